/* A simple layout in linear time, for graphs too large for Graphviz. Rows start at one side, and a
 * block stands no nearer to that side than its dominator. An edge to the next row crosses the gap
 * between the two; any other runs along a lane beside the rows, shared by all that have its target
 * and direction. */
#include "viewers/graph/engines.h"

#define NODE_GAP 28
#define ROW_GAP 64
#define LANE_GAP 8
/* Neighbours in a row cross the gap below them at different heights. */
#define TRACKS 4
#define TRACK_GAP 5
#define MAX_LANES 48

typedef struct Row {
    double top;
    double height;
    double filled;
    uint32_t count;
} Row;

/* The rows that the long edges into a node pass, from above or from below. */
typedef struct Trunk {
    bool is_used;
    uint32_t first;
    uint32_t last;
    uint32_t lane;
    struct Trunk *next; /* with the same first row */
} Trunk;

typedef struct Layers {
    Layout *layout;
    const Graph *graph;
    const uint32_t *ranks;
    uint32_t row_count;
    Row *rows;
    uint8_t *tracks; /* for each node */
    Trunk *trunks;   /* two for each node */
} Layers;

static void place_nodes(Layers *layers) {
    const Graph *graph = layers->graph;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        Row *row = &layers->rows[layers->ranks[i]];
        row->height = MAX(row->height, graph->nodes[i].height);
    }
    for (uint32_t i = 1; i < layers->row_count; i++)
        layers->rows[i].top = layers->rows[i - 1].top + layers->rows[i - 1].height + ROW_GAP;

    Layout *layout = layers->layout;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        uint32_t index = graph->by_preorder[i];
        const GraphNode *node = &graph->nodes[index];
        Row *row = &layers->rows[layers->ranks[index]];
        double x = row->filled;
        if (node->block->idom != GRAPH_NONE)
            x = MAX(x, layout->nodes[node->block->idom].x);
        layout->nodes[index] = (LayoutBox){x, row->top, node->width, node->height};
        layers->tracks[index] = TRACKS - 1 - row->count++ % TRACKS;
        row->filled = x + node->width + NODE_GAP;
        if (node->loop == GRAPH_NONE)
            continue;
        LayoutBox cell = {x - NODE_GAP / 2.0, row->top - ROW_GAP / 2.0, node->width + NODE_GAP,
                          row->height + ROW_GAP};
        VEC_PUSH(&layout->arena, layout->shades, (Shade){cell, node->block->loop_depth});
    }
}

/* NULL for an edge to the next row. */
static Trunk *trunk_of(const Layers *layers, const GraphEdge *edge) {
    uint32_t from = layers->ranks[edge->from], to = layers->ranks[edge->to];
    return to == from + 1 ? NULL : &layers->trunks[2 * edge->to + (to <= from)];
}

/* Gives each trunk the nearest lane that is free. When none is, they share the last. */
static void assign_lanes(Layers *layers) {
    const Graph *graph = layers->graph;
    VEC_EACH(i, graph->edges) {
        const GraphEdge *edge = &graph->edges.items[i];
        Trunk *trunk = trunk_of(layers, edge);
        if (trunk == NULL)
            continue;
        uint32_t leaves = layers->ranks[edge->from] + 1, enters = layers->ranks[edge->to];
        if (!trunk->is_used)
            *trunk = (Trunk){true, enters, enters};
        trunk->first = MIN(trunk->first, leaves);
        trunk->last = MAX(trunk->last, leaves);
    }

    g_autofree Trunk **starting = g_new0(Trunk *, layers->row_count);
    for (uint32_t i = 0; i < 2 * graph->node_count; i++) {
        Trunk *trunk = &layers->trunks[i];
        if (trunk->is_used) {
            trunk->next = starting[trunk->first];
            starting[trunk->first] = trunk;
        }
    }
    uint32_t free_from[MAX_LANES] = {0};
    for (uint32_t row = 0; row < layers->row_count; row++) {
        for (Trunk *trunk = starting[row]; trunk != NULL; trunk = trunk->next) {
            while (trunk->lane < MAX_LANES - 1 && free_from[trunk->lane] > row)
                trunk->lane++;
            free_from[trunk->lane] = trunk->last + 1;
        }
    }
}

static void route_edge(Layers *layers, uint32_t index) {
    const GraphEdge *edge = &layers->graph->edges.items[index];
    const GraphNode *source = &layers->graph->nodes[edge->from];
    const Row *row = &layers->rows[layers->ranks[edge->from]];
    const Trunk *trunk = trunk_of(layers, edge);
    LayoutBox from = layers->layout->nodes[edge->from], to = layers->layout->nodes[edge->to];

    /* Of two edges, the one that goes nearer the lanes leaves nearer them. */
    double share = 0.5;
    if (source->edge_count == 2) {
        const GraphEdge *other = edge + (index == source->first_edge ? 1 : -1);
        double own_x = trunk != NULL ? -1 : to.x;
        double other_x = trunk_of(layers, other) != NULL ? -1 : layers->layout->nodes[other->to].x;
        share = own_x < other_x || (own_x == other_x && edge < other) ? 0.25 : 0.75;
    }
    LayoutPoint start = {from.x + from.width * share, from.y + from.height};
    LayoutPoint tip = {to.x + to.width / 2, to.y};
    if (trunk == NULL && start.x > to.x + ARROW_LENGTH && start.x < to.x + to.width - ARROW_LENGTH)
        tip.x = start.x;

    LayoutPoint points[6] = {start};
    uint32_t count = 1;
    double turn = row->top + row->height + ROW_GAP * 0.37 + TRACK_GAP * layers->tracks[edge->from];
    points[count++] = (LayoutPoint){start.x, turn};
    if (trunk != NULL) {
        double lane = -NODE_GAP - (double)trunk->lane * LANE_GAP;
        points[count++] = (LayoutPoint){lane, turn};
        turn = to.y - ROW_GAP * 0.28;
        points[count++] = (LayoutPoint){lane, turn};
    }
    points[count++] = (LayoutPoint){tip.x, turn};
    points[count++] = (LayoutPoint){tip.x, tip.y - ARROW_LENGTH};
    layers->layout->routes[index] = (Route){
        .points = arena_copy(&layers->layout->arena, points, count * sizeof *points),
        .count = count,
        .tip = tip,
        .near_source = {start.x, start.y + ROW_GAP * 0.18},
        .near_target = {tip.x, tip.y - ROW_GAP * 0.27},
    };
}

void lay_out_in_layers(Layout *layout, const Graph *graph, const Ranking *ranking) {
    g_autofree Row *rows = g_new0(Row, ranking->count);
    g_autofree Trunk *trunks = g_new0(Trunk, 2 * (size_t)graph->node_count);
    g_autofree uint8_t *tracks = g_new0(uint8_t, graph->node_count);
    Layers layers = {layout, graph, ranking->ranks, ranking->count, rows, tracks, trunks};
    place_nodes(&layers);
    assign_lanes(&layers);
    VEC_EACH(i, graph->edges)
        route_edge(&layers, i);
}
