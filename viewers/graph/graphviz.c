/* Layout by Graphviz's dot. It is given empty boxes and never any text, and a graph without cycles:
 * an edge that goes up is turned over here, so that a loop's header stays above its body. */
#include "viewers/graph/engines.h"

#include <gvc.h>
#include <math.h>

#define POINTS_PER_INCH_OF_DOT 72.0
#define LABEL_DISTANCE 15

typedef struct DotGraph {
    const Graph *graph;
    Agraph_t *root;
    Agraph_t **clusters; /* for each loop header */
    Agnode_t **nodes;
    Agedge_t **edges;
} DotGraph;

static void set_inches(void *object, char *name, double points) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    agset(object, name,
          g_ascii_formatd(text, sizeof text, "%.4f", points / POINTS_PER_INCH_OF_DOT));
}

static Agraph_t *open_graph(void) {
    static const struct {
        int kind;
        char *name;
        char *value;
    } defaults[] = {
        {AGRAPH, "nodesep", "0.45"}, {AGRAPH, "ranksep", "0.6"}, {AGRAPH, "margin", "14"},
        {AGRAPH, "nslimit", "8"},    {AGRAPH, "mclimit", "0.5"}, {AGNODE, "shape", "box"},
        {AGNODE, "fixedsize", "1"},  {AGNODE, "label", ""},      {AGNODE, "width", "1"},
        {AGNODE, "height", "1"},     {AGEDGE, "dir", "forward"}, {AGEDGE, "arrowsize", "0.8"},
        {AGEDGE, "weight", "4"},     {AGEDGE, "style", ""},
    };
    Agraph_t *root = agopen("graph", Agdirected, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(defaults); i++)
        agattr(root, defaults[i].kind, defaults[i].name, defaults[i].value);
    return root;
}

static Agraph_t *cluster_of(DotGraph *dot, uint32_t header) {
    if (header == GRAPH_NONE)
        return dot->root;
    if (dot->clusters[header] == NULL) {
        g_autofree char *name = g_strdup_printf("cluster%u", header);
        Agraph_t *outer = cluster_of(dot, dot->graph->nodes[header].block->parent_loop);
        dot->clusters[header] = agsubg(outer, name, TRUE);
    }
    return dot->clusters[header];
}

static void describe(DotGraph *dot, const Ranking *ranking) {
    const Graph *graph = dot->graph;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        g_autofree char *name = g_strdup_printf("%u", i);
        dot->nodes[i] = agnode(cluster_of(dot, graph->nodes[i].loop), name, TRUE);
        set_inches(dot->nodes[i], "width", graph->nodes[i].width);
        set_inches(dot->nodes[i], "height", graph->nodes[i].height);
    }
    VEC_EACH(i, graph->edges) {
        const GraphEdge *edge = &graph->edges.items[i];
        bool goes_up = ranking->ranks[edge->to] < ranking->ranks[edge->from];
        Agnode_t *upper = dot->nodes[goes_up ? edge->to : edge->from];
        Agnode_t *lower = dot->nodes[goes_up ? edge->from : edge->to];
        dot->edges[i] = agedge(dot->root, upper, lower, NULL, TRUE);
        if (goes_up) {
            agset(dot->edges[i], "dir", "back");
            agset(dot->edges[i], "weight", "1");
            uint32_t exit = layout_loop_exit(graph, edge->to);
            if (exit != GRAPH_NONE && ranking->ranks[exit] > ranking->ranks[edge->from])
                agset(agedge(dot->root, lower, dot->nodes[exit], NULL, TRUE), "style", "invis");
        }
    }
}

static LayoutPoint read_point(pointf at) {
    return (LayoutPoint){at.x, -at.y};
}

static LayoutPoint point_on_curve(const Route *route, double along) {
    uint32_t segment = MIN((uint32_t)along, route->count / 3 - 1);
    const LayoutPoint *p = route->points + 3 * segment;
    double t = along - segment, u = 1 - t;
    double a = u * u * u, b = 3 * u * u * t, c = 3 * u * t * t, d = t * t * t;
    return (LayoutPoint){a * p[0].x + b * p[1].x + c * p[2].x + d * p[3].x,
                         a * p[0].y + b * p[1].y + c * p[2].y + d * p[3].y};
}

/* The first point of the curve that is clear of one end, going no further than its middle. */
static LayoutPoint point_near_end(const Route *route, bool from_start) {
    uint32_t segments = route->count / 3;
    LayoutPoint end = route->points[from_start ? 0 : route->count - 1], at = end;
    double wanted = from_start ? LABEL_DISTANCE : LABEL_DISTANCE - ARROW_LENGTH / 2.0;
    for (uint32_t i = 1; i <= 32 * segments && fabs(at.y - end.y) < wanted; i++)
        at = point_on_curve(route, from_start ? i / 64.0 : segments - i / 64.0);
    return at;
}

static bool read_route(Layout *layout, Route *route, Agedge_t *edge) {
    const splines *curves = ED_spl(edge);
    if (curves == NULL || curves->size != 1 || curves->list->size < 4)
        return false;
    const bezier *curve = curves->list;
    route->count = curve->size;
    route->points = ARENA_ARRAY(&layout->arena, LayoutPoint, route->count);
    for (uint32_t i = 0; i < route->count; i++)
        route->points[curve->sflag ? route->count - 1 - i : i] = read_point(curve->list[i]);
    route->tip = read_point(curve->sflag ? curve->sp : curve->ep);
    route->near_source = point_near_end(route, true);
    route->near_target = point_near_end(route, false);
    return true;
}

static void read_shades(Layout *layout, Agraph_t *outer, uint32_t depth) {
    for (int i = 1; i <= GD_n_cluster(outer); i++) {
        Agraph_t *cluster = GD_clust(outer)[i];
        boxf bounds = GD_bb(cluster);
        LayoutBox area = {bounds.LL.x, -bounds.UR.y, bounds.UR.x - bounds.LL.x,
                          bounds.UR.y - bounds.LL.y};
        VEC_PUSH(&layout->arena, layout->shades, (Shade){area, depth});
        read_shades(layout, cluster, depth + 1);
    }
}

static bool read_layout(Layout *layout, const DotGraph *dot) {
    const Graph *graph = dot->graph;
    VEC_EACH(i, graph->edges) {
        if (!read_route(layout, &layout->routes[i], dot->edges[i]))
            return false;
    }
    for (uint32_t i = 0; i < graph->node_count; i++) {
        LayoutPoint centre = read_point(ND_coord(dot->nodes[i]));
        double width = graph->nodes[i].width, height = graph->nodes[i].height;
        layout->nodes[i] = (LayoutBox){centre.x - width / 2, centre.y - height / 2, width, height};
    }
    read_shades(layout, dot->root, 1);
    return true;
}

bool lay_out_with_graphviz(Layout *layout, const Graph *graph, const Ranking *ranking) {
    static GMutex turn;
    static GVC_t *context; /* one for good: each new one leaks */
    g_mutex_lock(&turn);
    if (context == NULL) {
        context = gvContext();
        agseterr(AGMAX);
    }

    g_auto(Arena) scratch = {0};
    DotGraph dot = {
        .graph = graph,
        .root = open_graph(),
        .clusters = ARENA_ARRAY(&scratch, Agraph_t *, graph->node_count),
        .nodes = ARENA_ARRAY(&scratch, Agnode_t *, graph->node_count),
        .edges = ARENA_ARRAY(&scratch, Agedge_t *, graph->edges.count),
    };
    describe(&dot, ranking);
    bool is_done = gvLayout(context, dot.root, "dot") == 0 && read_layout(layout, &dot);
    gvFreeLayout(context, dot.root);
    agclose(dot.root);
    g_mutex_unlock(&turn);
    return is_done;
}
