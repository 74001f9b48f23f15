/* Where the nodes, edges and loops of a graph go. A layout depends on the graph's shape alone, so
 * it serves every graph with the same digest. It never changes once it is made. */
#pragma once

#include "viewers/graph/graph.h"

#define LAYOUT_MARGIN 24

typedef struct LayoutPoint {
    double x;
    double y;
} LayoutPoint;

typedef struct LayoutBox {
    double x;
    double y;
    double width;
    double height;
} LayoutBox;

/* From the source to the base of the arrowhead, whose point is `tip`. */
typedef struct Route {
    LayoutPoint *points; /* in a curved layout a start and then Bézier triples, else corners */
    uint32_t count;
    LayoutPoint tip;
    LayoutPoint near_source; /* places for a label */
    LayoutPoint near_target;
    LayoutBox bounds;
} Route;

/* Background that lies inside `depth` loops. */
typedef struct Shade {
    LayoutBox box;
    uint32_t depth;
} Shade;

typedef struct Layout {
    Arena arena;
    double width;
    double height;
    bool is_curved; /* by Graphviz, not by the simple method */
    LayoutBox *nodes;
    Route *routes;
    VEC(Shade) shades; /* outer ones first */
} Layout;

/* Equal for graphs of one shape. Free it with g_free. */
char *layout_digest(const Graph *graph);
/* Whether Graphviz, which cannot be stopped, is sure to be quick with this graph. */
bool layout_suits_graphviz(const Graph *graph);

/* By Graphviz if that suits the graph, and else by the simple method, in linear time. */
Layout *layout_new(const Graph *graph);
/* The same on the one layout thread. A request that is cancelled before its turn costs nothing. */
void layout_new_async(Graph *graph, GCancellable *cancellable, GAsyncReadyCallback callback,
                      gpointer data);
Layout *layout_new_finish(GAsyncResult *result, GError **error);

Layout *layout_ref(Layout *layout);
void layout_unref(Layout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Layout, layout_unref)

static inline bool layout_boxes_meet(LayoutBox a, LayoutBox b) {
    return a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height &&
           b.y <= a.y + a.height;
}

static inline LayoutBox layout_box_grown(LayoutBox box, double by) {
    return (LayoutBox){box.x - by, box.y - by, box.width + 2 * by, box.height + 2 * by};
}
