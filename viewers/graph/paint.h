/* Draws a laid-out graph with Cairo: the same picture on screen and in every exported format. */
#pragma once

#include "viewers/graph/focus.h"
#include "viewers/graph/layout.h"

/* It keeps the text that it has shaped, and belongs to the thread that made it. */
typedef struct Painter Painter;

typedef struct Scene {
    Graph *graph;
    const Layout *layout;
    const Focus *focus; /* or NULL */
    bool dark;
    /* On screen: the part to draw, and the zoom, which decides how much detail is worth drawing. */
    bool is_partial;
    LayoutBox visible;
    double zoom;
} Scene;

Painter *painter_new(void);
void painter_free(Painter *painter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Painter, painter_free)

/* `cr` is in the layout's coordinates. The background is the caller's. */
void painter_draw(Painter *painter, cairo_t *cr, const Scene *scene);

/* The opaque background inside so many loops. */
GdkRGBA paint_shade_colour(uint32_t depth, bool dark);
/* The three corners of a route's arrowhead. */
void paint_arrow_corners(const Route *route, double line_width, LayoutPoint corners[3]);
/* A branch is labelled where it leaves, and a case where it arrives. */
LayoutPoint paint_label_place(const GraphEdge *edge, const Route *route);

/* As 0xRRGGBB. */
static inline guint32 paint_rgb(GdkRGBA colour) {
    return (guint32)(colour.red * 255) << 16 | (guint32)(colour.green * 255) << 8 |
           (guint32)(colour.blue * 255);
}
