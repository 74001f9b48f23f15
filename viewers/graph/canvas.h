/* The scrollable, zoomable surface of a graph view. It knows nothing of the model.
 *
 * It emits "picked" (node, line) for a click or a key; either may be GRAPH_NONE. */
#pragma once

#include "viewers/graph/paint.h"

#define MIJHAR_TYPE_GRAPH_CANVAS (mijhar_graph_canvas_get_type())
G_DECLARE_FINAL_TYPE(MijharGraphCanvas, mijhar_graph_canvas, MIJHAR, GRAPH_CANVAS, GtkWidget)

/* The focus is borrowed, and must suit whichever graph is shown. */
GtkWidget *mijhar_graph_canvas_new(const Focus *focus);

/* Shows a graph from its top. Both may be NULL. */
void mijhar_graph_canvas_show(MijharGraphCanvas *self, Graph *graph, Layout *layout);
/* Shows another state of the same function. The block with this id, or else the one nearest the
 * middle, stays where it is on screen. */
void mijhar_graph_canvas_replace(MijharGraphCanvas *self, Graph *graph, Layout *layout,
                                 uint32_t block);

/* Scrolls no more than is needed. `line` may be GRAPH_NONE. */
void mijhar_graph_canvas_reveal(MijharGraphCanvas *self, uint32_t node, uint32_t line);
void mijhar_graph_canvas_fit(MijharGraphCanvas *self);
double mijhar_graph_canvas_get_zoom(MijharGraphCanvas *self);
void mijhar_graph_canvas_set_zoom(MijharGraphCanvas *self, double zoom);
/* Where a node is, in the widget's coordinates. */
LayoutBox mijhar_graph_canvas_locate(MijharGraphCanvas *self, uint32_t node);
