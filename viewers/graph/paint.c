/* Draws loops, then edges, then blocks, then the small labels. On screen only what is visible is
 * drawn, and text that is too small to read is drawn as bars. */
#include "viewers/graph/paint.h"

#include <math.h>

#include "viewers/typeset.h"

#define CORNER_RADIUS 6
#define TAG_FONT_SIZE 10
#define TAG_HEIGHT 14
#define TAG_REACH 80 /* how far a label may stick out of what it belongs to */

#define READABLE_ZOOM 0.3
#define OUTLINED_ZOOM 0.12
#define MAX_KEPT_TEXTS 3000
/* A great many edges can cross the window along one track; more would add nothing to see. */
#define MAX_PASSING_EDGES 400
#define MAX_DRAWN_EDGES 3000

typedef enum Face {
    FACE_CODE,
    FACE_HEADING,
    FACE_TAG,
    FACE_COUNT,
} Face;

struct Painter {
    PangoContext *context;
    PangoFontDescription *fonts[FACE_COUNT];
    GHashTable *texts[FACE_COUNT]; /* text -> PangoLayout */
    GHashTable *lines;             /* the same, for instructions */
    bool dark;                     /* these three are what the layouts were made for */
    bool is_code_rtl;
    bool is_mirrored;

    cairo_t *cr; /* these three last for one call */
    const Graph *graph;
    const Scene *scene;
};

Painter *painter_new(void) {
    Painter *painter = g_new0(Painter, 1);
    painter->context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    /* Unhinted text has one width at every zoom. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(painter->context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(painter->context, FALSE);

    static const char *const faces[FACE_COUNT] = {
        [FACE_CODE] = TYPESET_CODE_FAMILY ",Monospace " G_STRINGIFY(GRAPH_FONT_SIZE) "px",
        [FACE_HEADING] = TYPESET_CODE_FAMILY ",Monospace Bold " G_STRINGIFY(GRAPH_FONT_SIZE) "px",
        [FACE_TAG] = "DejaVu Sans,Sans Bold " G_STRINGIFY(TAG_FONT_SIZE) "px",
    };
    for (Face face = 0; face < FACE_COUNT; face++) {
        painter->fonts[face] = pango_font_description_from_string(faces[face]);
        painter->texts[face] =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    }
    painter->lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    return painter;
}

void painter_free(Painter *painter) {
    for (Face face = 0; face < FACE_COUNT; face++) {
        pango_font_description_free(painter->fonts[face]);
        g_hash_table_unref(painter->texts[face]);
    }
    g_hash_table_unref(painter->lines);
    g_object_unref(painter->context);
    g_free(painter);
}

static PangoLayout *keep_new_layout(Painter *painter, GHashTable *table, gpointer key, Face face) {
    if (g_hash_table_size(table) >= MAX_KEPT_TEXTS)
        g_hash_table_remove_all(table);
    PangoLayout *layout = pango_layout_new(painter->context);
    pango_layout_set_font_description(layout, painter->fonts[face]);
    pango_layout_set_single_paragraph_mode(layout, TRUE);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    g_hash_table_insert(table, key, layout);
    return layout;
}

static PangoLayout *shape_text(Painter *painter, Face face, const char *text) {
    PangoLayout *layout = g_hash_table_lookup(painter->texts[face], text);
    if (layout == NULL) {
        layout = keep_new_layout(painter, painter->texts[face], g_strdup(text), face);
        const Graph *graph = painter->graph;
        typeset_text(layout, text, face == FACE_HEADING ? graph->is_code_rtl : graph->is_mirrored);
    }
    return layout;
}

static PangoLayout *shape_line(Painter *painter, const Line *line) {
    PangoLayout *layout = g_hash_table_lookup(painter->lines, line->text);
    if (layout == NULL) {
        layout = keep_new_layout(painter, painter->lines, g_strdup(line->text), FACE_CODE);
        typeset_line(layout, line, painter->graph->is_code_rtl, painter->dark);
    }
    return layout;
}

static void use_colour(Painter *painter, GdkRGBA colour) {
    gdk_cairo_set_source_rgba(painter->cr, &colour);
}

static void use_ink(Painter *painter, Ink ink, float alpha) {
    use_colour(painter, palette_wash(ink, alpha, painter->dark));
}

/* `alignment` runs from 0 at the left of the box to 1 at its right. */
static void show_text(Painter *painter, PangoLayout *layout, LayoutBox box, double alignment) {
    PangoRectangle extent;
    pango_layout_get_extents(layout, NULL, &extent);
    if (pango_units_to_double(extent.width) > box.width + 1 || pango_layout_is_ellipsized(layout)) {
        pango_layout_set_width(layout, pango_units_from_double(box.width));
        pango_layout_get_extents(layout, NULL, &extent);
    }
    double spare = box.width - pango_units_to_double(extent.width);
    double baseline = box.y + box.height / 2 + GRAPH_FONT_SIZE * 0.29;
    cairo_move_to(painter->cr, box.x + spare * alignment - pango_units_to_double(extent.x),
                  baseline - pango_units_to_double(pango_layout_get_baseline(layout)));
    pango_cairo_show_layout(painter->cr, layout);
    cairo_new_path(painter->cr);
}

static bool is_visible(const Painter *painter, LayoutBox box, double reach) {
    return !painter->scene->is_partial ||
           layout_boxes_meet(layout_box_grown(box, reach), painter->scene->visible);
}

static bool is_zoomed_to(const Painter *painter, double zoom) {
    return !painter->scene->is_partial || painter->scene->zoom >= zoom;
}

/* Cairo's coordinates overflow far outside the window, and it would dash all of a long line. */
static LayoutPoint bring_near(const Painter *painter, LayoutPoint point) {
    if (!painter->scene->is_partial)
        return point;
    LayoutBox near = layout_box_grown(painter->scene->visible, TAG_REACH);
    return (LayoutPoint){CLAMP(point.x, near.x, near.x + near.width),
                         CLAMP(point.y, near.y, near.y + near.height)};
}

static void trace_box(Painter *painter, LayoutBox box, double radius) {
    LayoutPoint a = bring_near(painter, (LayoutPoint){box.x, box.y});
    LayoutPoint b = bring_near(painter, (LayoutPoint){box.x + box.width, box.y + box.height});
    cairo_t *cr = painter->cr;
    if (radius == 0 || !is_zoomed_to(painter, READABLE_ZOOM)) {
        cairo_rectangle(cr, a.x, a.y, b.x - a.x, b.y - a.y);
        return;
    }
    cairo_new_sub_path(cr);
    cairo_arc(cr, b.x - radius, a.y + radius, radius, -G_PI_2, 0);
    cairo_arc(cr, b.x - radius, b.y - radius, radius, 0, G_PI_2);
    cairo_arc(cr, a.x + radius, b.y - radius, radius, G_PI_2, G_PI);
    cairo_arc(cr, a.x + radius, a.y + radius, radius, G_PI, 3 * G_PI_2);
    cairo_close_path(cr);
}

static void fill_box(Painter *painter, LayoutBox box, double radius, GdkRGBA colour) {
    use_colour(painter, colour);
    trace_box(painter, box, radius);
    cairo_fill(painter->cr);
}

static void stroke(Painter *painter, double width, bool is_dashed) {
    static const double dashes[] = {6, 4};
    double thinnest = painter->scene->is_partial ? 0.6 / painter->scene->zoom : 0;
    is_dashed = is_dashed && is_zoomed_to(painter, OUTLINED_ZOOM);
    cairo_set_dash(painter->cr, dashes, is_dashed ? G_N_ELEMENTS(dashes) : 0, 0);
    cairo_set_line_width(painter->cr, MAX(width, thinnest));
    cairo_stroke(painter->cr);
}

GdkRGBA paint_shade_colour(uint32_t depth, bool dark) {
    GdkRGBA paper = palette_ink(INK_BACKGROUND, dark), ink = palette_ink(INK_TEAL, dark);
    float share = 0.36F * (1 - powf(0.8F, (float)depth));
    return (GdkRGBA){paper.red + share * (ink.red - paper.red),
                     paper.green + share * (ink.green - paper.green),
                     paper.blue + share * (ink.blue - paper.blue), 1};
}

static void draw_shades(Painter *painter) {
    const Layout *layout = painter->scene->layout;
    VEC_EACH(i, layout->shades) {
        const Shade *shade = &layout->shades.items[i];
        if (is_visible(painter, shade->box, 0))
            fill_box(painter, layout_box_grown(shade->box, 0.5),
                     layout->is_curved ? 2 * CORNER_RADIUS : 0,
                     paint_shade_colour(shade->depth, painter->dark));
    }
}

void paint_arrow_corners(const Route *route, double line_width, LayoutPoint corners[3]) {
    LayoutPoint base = route->points[route->count - 1], tip = route->tip;
    double length = MAX(hypot(tip.x - base.x, tip.y - base.y), 1), half = 2.8 + line_width / 2;
    LayoutPoint side = {(base.y - tip.y) / length * half, (tip.x - base.x) / length * half};
    corners[0] = tip;
    corners[1] = (LayoutPoint){base.x + side.x, base.y + side.y};
    corners[2] = (LayoutPoint){base.x - side.x, base.y - side.y};
}

LayoutPoint paint_label_place(const GraphEdge *edge, const Route *route) {
    return edge->kind == EDGE_CASE || edge->kind == EDGE_DEFAULT ? route->near_target
                                                                 : route->near_source;
}

static void trace_route(Painter *painter, const Route *route) {
    const LayoutPoint *p = route->points;
    if (painter->scene->layout->is_curved) {
        cairo_move_to(painter->cr, p[0].x, p[0].y);
        for (uint32_t i = 1; i + 2 < route->count; i += 3)
            cairo_curve_to(painter->cr, p[i].x, p[i].y, p[i + 1].x, p[i + 1].y, p[i + 2].x,
                           p[i + 2].y);
        return;
    }
    for (uint32_t i = 0; i < route->count; i++) {
        LayoutPoint corner = bring_near(painter, p[i]);
        cairo_line_to(painter->cr, corner.x, corner.y);
    }
}

static void draw_edge(Painter *painter, const GraphEdge *edge, const Route *route) {
    const Graph *graph = painter->graph;
    const Focus *focus = painter->scene->focus;
    if (edge->count > 0) {
        use_colour(painter, palette_heat(edge->count, graph->busiest, painter->dark));
        trace_route(painter, route);
        stroke(painter, 4 + 6 * log1p((double)edge->count) / log1p((double)graph->busiest), false);
    }
    bool is_selected = focus != NULL && (edge->from == focus->node || edge->to == focus->node);
    bool never_ran = graph->kind == GRAPH_CONTROL_FLOW && graph->busiest > 0 && edge->count == 0;
    double width = is_selected ? 2.2 : 1.3;
    use_ink(painter, graph_edge_ink(edge), never_ran ? 0.4F : 1);
    trace_route(painter, route);
    stroke(painter, width, edge->is_back);

    if (!is_visible(painter, (LayoutBox){route->tip.x, route->tip.y}, TAG_REACH) ||
        !is_zoomed_to(painter, OUTLINED_ZOOM))
        return;
    LayoutPoint corners[3];
    paint_arrow_corners(route, width, corners);
    for (size_t i = 0; i < G_N_ELEMENTS(corners); i++)
        cairo_line_to(painter->cr, corners[i].x, corners[i].y);
    cairo_fill(painter->cr);
}

/* Edges are chosen by how many of their ends are in sight, most first. */
static void draw_edges(Painter *painter) {
    const Layout *layout = painter->scene->layout;
    uint32_t drawn_by_ends[3] = {0};
    VEC_EACH(i, painter->graph->edges) {
        const GraphEdge *edge = &painter->graph->edges.items[i];
        if (!is_visible(painter, layout->routes[i].bounds, CORNER_RADIUS))
            continue;
        int ends = is_visible(painter, layout->nodes[edge->from], TAG_REACH) +
                   is_visible(painter, layout->nodes[edge->to], TAG_REACH);
        uint32_t most = ends == 2 ? MAX_DRAWN_EDGES : MAX_PASSING_EDGES;
        if (!painter->scene->is_partial || layout->is_curved || drawn_by_ends[ends]++ < most)
            draw_edge(painter, edge, &layout->routes[i]);
    }
}

/* A small label whose `alignment`, from 0 at its left to 1 at its right, lies on the point. */
static void draw_tag(Painter *painter, const char *text, LayoutPoint at, double alignment, Ink ink,
                     bool is_solid) {
    if (text == NULL || !is_visible(painter, (LayoutBox){at.x, at.y}, TAG_REACH))
        return;
    PangoLayout *layout = shape_text(painter, FACE_TAG, text);
    int text_width = 0;
    pango_layout_get_pixel_size(layout, &text_width, NULL);
    double width = text_width + 2 * GRAPH_PADDING;
    LayoutBox box = {at.x - width * alignment, at.y - TAG_HEIGHT / 2.0, width, TAG_HEIGHT};
    fill_box(painter, box, CORNER_RADIUS,
             is_solid ? palette_ink(ink, painter->dark)
                      : palette_wash(INK_BACKGROUND, 0.92F, painter->dark));
    use_ink(painter, is_solid ? INK_BACKGROUND : ink, 1);
    box.y -= 0.5;
    show_text(painter, layout, box, 0.5);
}

/* The part of a row that holds its text, or else the gutter before it. */
static LayoutBox part_of_row(const Painter *painter, LayoutBox row, bool wants_gutter) {
    bool rtl = painter->graph->is_code_rtl;
    if (wants_gutter)
        return (LayoutBox){rtl ? row.x + row.width - GRAPH_GUTTER : row.x, row.y, GRAPH_GUTTER,
                           row.height};
    return (LayoutBox){row.x + (rtl ? GRAPH_PADDING : GRAPH_GUTTER), row.y,
                       row.width - GRAPH_GUTTER - GRAPH_PADDING, row.height};
}

static void draw_line(Painter *painter, const Line *line, LayoutBox row) {
    const Graph *graph = painter->graph;
    const Focus *focus = painter->scene->focus;
    Mark mark = graph_line_mark(graph, line);
    if (focus != NULL && focus_has_line(focus, line)) {
        fill_box(painter, row, 0, palette_selection(painter->dark));
    } else if (mark != MARK_NONE) {
        fill_box(painter, row, 0, palette_wash(graph_mark_ink(mark), 0.16F, painter->dark));
    } else if (focus != NULL && graph->owner != NULL && span_is_set(line->span)) {
        const Unit *unit = &graph->owner->unit;
        Location location = source_locate(&unit->sources, line->span.start);
        LayoutBox gutter = layout_box_grown(part_of_row(painter, row, true), -GRAPH_PADDING);
        GdkRGBA colour = palette_source_line(location.line, painter->dark);
        colour.alpha *= 4;
        if (location.file == unit->file)
            fill_box(painter, (LayoutBox){gutter.x + 3, row.y, 4, row.height}, 0, colour);
    }

    LayoutBox text = part_of_row(painter, row, false);
    if (!is_zoomed_to(painter, READABLE_ZOOM)) {
        double length = MIN(g_utf8_strlen(line->text, -1) * GRAPH_FONT_SIZE * 0.55, text.width);
        LayoutBox bar = {text.x + (text.width - length) * graph->is_code_rtl,
                         row.y + row.height / 3, length, row.height / 3};
        fill_box(painter, bar, 0, palette_wash(INK_DIM, 0.5F, painter->dark));
        return;
    }
    use_ink(painter, INK_TEXT, 1);
    show_text(painter, shape_line(painter, line), text, graph->is_code_rtl);
    if (mark != MARK_NONE) {
        use_ink(painter, graph_mark_ink(mark), 1);
        show_text(painter, shape_text(painter, FACE_CODE, graph_mark_sign(mark)),
                  part_of_row(painter, row, true), 0.5);
    }
}

static void draw_contents(Painter *painter, const GraphNode *node, LayoutBox box) {
    uint32_t first = 0, end = node->line_count;
    if (painter->scene->is_partial) {
        LayoutBox visible = painter->scene->visible;
        double top = (visible.y - box.y - graph_line_offset(0)) / GRAPH_LINE_HEIGHT;
        first = (uint32_t)CLAMP(top, 0, end);
        end = (uint32_t)CLAMP(top + visible.height / GRAPH_LINE_HEIGHT + 1, 0, end);
    }
    for (uint32_t i = first; i < end; i++)
        draw_line(painter, node->lines[i],
                  (LayoutBox){box.x, box.y + graph_line_offset(i), box.width, GRAPH_LINE_HEIGHT});
    if (!is_zoomed_to(painter, READABLE_ZOOM))
        return;

    LayoutBox heading = {box.x, box.y, box.width, GRAPH_HEADER_HEIGHT};
    use_ink(painter, node->block->is_reachable ? INK_TEXT : INK_DIM, 1);
    show_text(painter, shape_text(painter, FACE_HEADING, node->block->label),
              layout_box_grown(heading, -2 * GRAPH_PADDING),
              node->line_count > 0 ? painter->graph->is_code_rtl : 0.5);
    if (node->caption != NULL) {
        LayoutBox row = {box.x, box.y + graph_line_offset(node->line_count), box.width,
                         GRAPH_LINE_HEIGHT};
        use_ink(painter, INK_DIM, 1);
        show_text(painter, shape_text(painter, FACE_CODE, node->caption), row, 0.5);
    }
}

static GdkRGBA heading_colour(const Painter *painter, const GraphNode *node, Relation relations) {
    if (relations & RELATION_SELECTED)
        return palette_wash(INK_BLUE, 0.42F, painter->dark);
    if (relations & RELATION_FRONTIER)
        return palette_wash(INK_PINK, 0.3F, painter->dark);
    if (relations & RELATION_DOMINATED)
        return palette_wash(INK_BLUE, 0.2F, painter->dark);
    if (node->count > 0)
        return palette_heat(node->count, painter->graph->busiest, painter->dark);
    return palette_wash(INK_DIM, 0.15F, painter->dark);
}

static void draw_outlines(Painter *painter, const GraphNode *node, LayoutBox box,
                          Relation relations) {
    bool is_selected = relations & RELATION_SELECTED;
    bool is_marked = node->mark != MARK_NONE;
    use_ink(painter, is_selected ? INK_BLUE : graph_mark_ink(node->mark),
            is_selected || is_marked ? 1 : 0.7F);
    trace_box(painter, box, CORNER_RADIUS);
    stroke(painter, is_selected ? 2.4 : is_marked ? 1.8 : 1, !node->block->is_reachable);
    if (relations & RELATION_FRONTIER) {
        use_ink(painter, INK_PINK, 1);
        trace_box(painter, layout_box_grown(box, 4), CORNER_RADIUS + 4);
        stroke(painter, 1.8, true);
    }
}

static void draw_node(Painter *painter, uint32_t index) {
    const GraphNode *node = &painter->graph->nodes[index];
    const Focus *focus = painter->scene->focus;
    Relation relations = focus != NULL ? focus->relations[index] : 0;
    LayoutBox box = painter->scene->layout->nodes[index];
    if (relations & RELATION_MATCH)
        fill_box(painter, layout_box_grown(box, 7), CORNER_RADIUS + 7,
                 (GdkRGBA){0.96F, 0.8F, 0.1F, 0.75F});
    fill_box(painter, box, CORNER_RADIUS, palette_ink(INK_BACKGROUND, painter->dark));
    if (node->count > 0) {
        GdkRGBA heat = palette_heat(node->count, painter->graph->busiest, painter->dark);
        heat.alpha /= 4; /* faint under the code, and strong in the heading */
        fill_box(painter, box, CORNER_RADIUS, heat);
    }
    if (!is_zoomed_to(painter, OUTLINED_ZOOM)) {
        GdkRGBA colour = heading_colour(painter, node, relations);
        if (relations == 0 && node->mark != MARK_NONE)
            colour = palette_wash(graph_mark_ink(node->mark), 0.3F, painter->dark);
        colour.alpha = MIN(colour.alpha * 2.5F, 1);
        fill_box(painter, box, 0, colour);
        return;
    }

    cairo_save(painter->cr);
    trace_box(painter, (LayoutBox){box.x, box.y, box.width, GRAPH_HEADER_HEIGHT}, 0);
    cairo_clip(painter->cr);
    fill_box(painter, box, CORNER_RADIUS, heading_colour(painter, node, relations));
    cairo_restore(painter->cr);
    draw_contents(painter, node, box);
    draw_outlines(painter, node, box, relations);
}

static void draw_tags(Painter *painter) {
    const Graph *graph = painter->graph;
    const Layout *layout = painter->scene->layout;
    VEC_EACH(i, graph->edges) {
        const GraphEdge *edge = &graph->edges.items[i];
        LayoutPoint at = paint_label_place(edge, &layout->routes[i]);
        if (!is_visible(painter, (LayoutBox){at.x, at.y}, TAG_REACH))
            continue;
        g_autofree char *text = graph_describe_edge(edge);
        draw_tag(painter, text, at, 0.5, graph_edge_ink(edge), false);
    }
    double far_side = graph->is_code_rtl ? 0 : 1;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const GraphNode *node = &graph->nodes[i];
        LayoutBox box = layout->nodes[i];
        if (!is_visible(painter, box, TAG_REACH))
            continue;
        double x = box.x - CORNER_RADIUS + far_side * (box.width + 2 * CORNER_RADIUS);
        g_autofree char *changes = graph_describe_changes(node);
        draw_tag(painter, changes, (LayoutPoint){x, box.y - 2}, far_side,
                 graph_mark_ink(node->mark), true);
        if (graph->busiest > 0) {
            g_autofree char *count = g_strconcat("×", NUMBER(node->count), NULL);
            draw_tag(painter, count, (LayoutPoint){x, box.y + box.height + 1}, far_side,
                     node->count > 0 ? INK_TEXT : INK_DIM, true);
        }
    }
}

static void forget_stale_text(Painter *painter, const Scene *scene) {
    const Graph *graph = painter->graph = scene->graph;
    if (painter->dark == scene->dark && painter->is_code_rtl == graph->is_code_rtl &&
        painter->is_mirrored == graph->is_mirrored)
        return;
    g_hash_table_remove_all(painter->lines);
    for (Face face = 0; face < FACE_COUNT; face++)
        g_hash_table_remove_all(painter->texts[face]);
    painter->is_code_rtl = graph->is_code_rtl;
    painter->is_mirrored = graph->is_mirrored;
    painter->dark = scene->dark;
}

void painter_draw(Painter *painter, cairo_t *cr, const Scene *scene) {
    forget_stale_text(painter, scene);
    painter->cr = cr;
    painter->scene = scene;
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    draw_shades(painter);
    draw_edges(painter);
    for (uint32_t i = 0; i < scene->graph->node_count; i++) {
        if (is_visible(painter, scene->layout->nodes[i], 2 * CORNER_RADIUS))
            draw_node(painter, i);
    }
    if (is_zoomed_to(painter, READABLE_ZOOM))
        draw_tags(painter);
}
