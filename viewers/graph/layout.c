/* Ranks a graph, chooses the layout method that is safe for it, and frames the result. */
#include "viewers/graph/engines.h"

#include <math.h>

#include "viewers/haste.h"

/* dot's time grows faster than the square of the nodes and of the points where edges cross rows,
 * and it keeps lengths in 16 bits. Within these it takes about a quarter of a second at most. */
#define GRAPHVIZ_MAX_NODES 250
#define GRAPHVIZ_MAX_EDGE_ROWS 1000
#define GRAPHVIZ_MAX_LOOP_DEPTH 12
#define GRAPHVIZ_MAX_LENGTH 60000
#define QUICK_NODES 100 /* so many take it a few milliseconds */

uint32_t layout_loop_exit(const Graph *graph, uint32_t header) {
    const GraphNode *node = &graph->nodes[header];
    for (uint32_t i = 0; node->loop == header && node->edge_count == 2 && i < 2; i++) {
        const GraphEdge *edge = &graph->edges.items[node->first_edge + i];
        if (!edge->is_back && graph->nodes[edge->to].block->loop_depth < node->block->loop_depth)
            return edge->to;
    }
    return GRAPH_NONE;
}

/* Depth first from every node in turn, without recursion. A loop comes before its exit. */
static uint32_t *reverse_postorder(const Graph *graph) {
    uint32_t count = graph->node_count, unplaced = count;
    uint32_t *order = g_new0(uint32_t, count);
    g_autofree uint32_t *stack = g_new(uint32_t, count);
    g_autofree uint32_t *followed = g_new0(uint32_t, count);
    g_autofree bool *is_seen = g_new0(bool, count);
    for (uint32_t root = 0; root < count; root++) {
        uint32_t depth = 0;
        if (!is_seen[root])
            stack[depth++] = root;
        is_seen[root] = true;
        while (depth > 0) {
            uint32_t top = stack[depth - 1];
            const GraphNode *node = &graph->nodes[top];
            uint32_t exit = layout_loop_exit(graph, top);
            if (exit != GRAPH_NONE && !is_seen[exit]) {
                is_seen[exit] = true;
                stack[depth++] = exit;
                continue;
            }
            if (followed[top] == node->edge_count) {
                order[--unplaced] = stack[--depth];
                continue;
            }
            const GraphEdge *edge = &graph->edges.items[node->first_edge + followed[top]++];
            if (!edge->is_back && !is_seen[edge->to]) {
                is_seen[edge->to] = true;
                stack[depth++] = edge->to;
            }
        }
    }
    return order;
}

/* By the longest path from the top. */
static Ranking rank_nodes(const Graph *graph) {
    Ranking ranking = {g_new0(uint32_t, graph->node_count)};
    g_autofree uint32_t *order = reverse_postorder(graph);
    g_autofree bool *is_ranked = g_new0(bool, graph->node_count);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const GraphNode *node = &graph->nodes[order[i]];
        uint32_t below = ranking.ranks[order[i]] + 1;
        is_ranked[order[i]] = true;
        ranking.count = MAX(ranking.count, below);
        for (uint32_t j = 0; j < node->edge_count; j++) {
            const GraphEdge *edge = &graph->edges.items[node->first_edge + j];
            uint32_t to = edge->is_back ? layout_loop_exit(graph, edge->to) : edge->to;
            if (to != GRAPH_NONE && !is_ranked[to])
                ranking.ranks[to] = MAX(ranking.ranks[to], below);
        }
    }
    return ranking;
}

static bool suits_graphviz(const Graph *graph, const Ranking *ranking) {
    if (graph->node_count == 0 || graph->node_count > GRAPHVIZ_MAX_NODES)
        return false;
    uint64_t edge_rows = 0;
    VEC_EACH(i, graph->edges) {
        const GraphEdge *edge = &graph->edges.items[i];
        edge_rows += labs((long)ranking->ranks[edge->to] - (long)ranking->ranks[edge->from]);
    }
    uint64_t width = 0;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const GraphNode *node = &graph->nodes[i];
        width += node->width;
        if (node->height > GRAPHVIZ_MAX_LENGTH ||
            (node->loop != GRAPH_NONE && node->block->loop_depth > GRAPHVIZ_MAX_LOOP_DEPTH))
            return false;
    }
    return edge_rows <= GRAPHVIZ_MAX_EDGE_ROWS && width / 2 <= GRAPHVIZ_MAX_LENGTH;
}

bool layout_suits_graphviz(const Graph *graph) {
    Ranking ranking = rank_nodes(graph);
    bool suits = suits_graphviz(graph, &ranking);
    g_free(ranking.ranks);
    return suits;
}

char *layout_digest(const Graph *graph) {
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_MD5);
    uint32_t head[] = {graph->is_mirrored, graph->node_count};
    g_checksum_update(sum, (const guchar *)head, sizeof head);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const GraphNode *node = &graph->nodes[i];
        uint32_t words[] = {node->width, node->height, node->loop, node->edge_count};
        g_checksum_update(sum, (const guchar *)words, sizeof words);
    }
    VEC_EACH(i, graph->edges)
        g_checksum_update(sum, (const guchar *)&graph->edges.items[i].to, sizeof(uint32_t));
    return g_strdup(g_checksum_get_string(sum));
}

static LayoutBox join_boxes(LayoutBox a, LayoutBox b) {
    double x = MIN(a.x, b.x), y = MIN(a.y, b.y);
    return (LayoutBox){x, y, MAX(a.x + a.width, b.x + b.width) - x,
                       MAX(a.y + a.height, b.y + b.height) - y};
}

static LayoutBox measure_routes_and_whole(Layout *layout, const Graph *graph) {
    LayoutBox whole = graph->node_count > 0 ? layout->nodes[0] : (LayoutBox){0};
    for (uint32_t i = 0; i < graph->node_count; i++)
        whole = join_boxes(whole, layout->nodes[i]);
    VEC_EACH(i, layout->shades)
        whole = join_boxes(whole, layout->shades.items[i].box);
    VEC_EACH(i, graph->edges) {
        Route *route = &layout->routes[i];
        route->bounds = (LayoutBox){route->tip.x, route->tip.y};
        for (uint32_t j = 0; j < route->count; j++) {
            LayoutPoint point = route->points[j];
            route->bounds = join_boxes(route->bounds, (LayoutBox){point.x, point.y});
        }
        whole = join_boxes(whole, route->bounds);
    }
    return layout_box_grown(whole, LAYOUT_MARGIN);
}

typedef struct Frame {
    LayoutBox whole;
    bool is_mirrored;
} Frame;

static void frame_box(const Frame *frame, LayoutBox *box) {
    box->x -= frame->whole.x;
    box->y -= frame->whole.y;
    if (frame->is_mirrored)
        box->x = frame->whole.width - box->x - box->width;
}

static void frame_point(const Frame *frame, LayoutPoint *point) {
    LayoutBox box = {point->x, point->y};
    frame_box(frame, &box);
    *point = (LayoutPoint){box.x, box.y};
}

static void frame_layout(Layout *layout, const Graph *graph) {
    Frame frame = {measure_routes_and_whole(layout, graph), graph->is_mirrored};
    layout->width = frame.whole.width;
    layout->height = frame.whole.height;
    for (uint32_t i = 0; i < graph->node_count; i++)
        frame_box(&frame, &layout->nodes[i]);
    VEC_EACH(i, layout->shades)
        frame_box(&frame, &layout->shades.items[i].box);
    VEC_EACH(i, graph->edges) {
        Route *route = &layout->routes[i];
        for (uint32_t j = 0; j < route->count; j++)
            frame_point(&frame, &route->points[j]);
        frame_point(&frame, &route->tip);
        frame_point(&frame, &route->near_source);
        frame_point(&frame, &route->near_target);
        frame_box(&frame, &route->bounds);
    }
}

Layout *layout_new(const Graph *graph) {
    Layout *layout = g_atomic_rc_box_new0(Layout);
    layout->nodes = ARENA_ARRAY(&layout->arena, LayoutBox, graph->node_count);
    layout->routes = ARENA_ARRAY(&layout->arena, Route, graph->edges.count);
    Ranking ranking = rank_nodes(graph);
    layout->is_curved =
        suits_graphviz(graph, &ranking) && lay_out_with_graphviz(layout, graph, &ranking);
    if (!layout->is_curved)
        lay_out_in_layers(layout, graph, &ranking);
    g_free(ranking.ranks);
    frame_layout(layout, graph);
    return layout;
}

static void run_request(gpointer data, gpointer unused) {
    g_autoptr(GTask) task = data;
    if (!g_task_return_error_if_cancelled(task))
        g_task_return_pointer(task, layout_new(g_task_get_task_data(task)),
                              (GDestroyNotify)layout_unref);
    haste_announce(task);
}

void layout_new_async(Graph *graph, GCancellable *cancellable, GAsyncReadyCallback callback,
                      gpointer data) {
    static GThreadPool *worker;
    if (g_once_init_enter(&worker))
        g_once_init_leave(&worker, g_thread_pool_new(run_request, NULL, 1, FALSE, NULL));
    GTask *task = g_task_new(NULL, cancellable, callback, data);
    g_task_set_task_data(task, graph_ref(graph), (GDestroyNotify)graph_unref);
    if (graph->node_count <= QUICK_NODES)
        haste_expect(task);
    g_thread_pool_push(worker, task, NULL);
}

Layout *layout_new_finish(GAsyncResult *result, GError **error) {
    return g_task_propagate_pointer(G_TASK(result), error);
}

Layout *layout_ref(Layout *layout) {
    return g_atomic_rc_box_acquire(layout);
}

static void layout_clear(gpointer data) {
    arena_free(&((Layout *)data)->arena);
}

void layout_unref(Layout *layout) {
    g_atomic_rc_box_release_full(layout, layout_clear);
}
