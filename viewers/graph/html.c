/* A graph's edges are SVG, and its blocks are HTML inside it, so the browser shapes the Arabic.
 * Coordinates are whole numbers, which no locale prints differently. */
#include "viewers/graph/html.h"

#include <math.h>

#include "viewers/graph/paint.h"

static const char *const ink_classes[] = {
    [INK_BACKGROUND] = "background",
    [INK_TEXT] = "text",
    [INK_DIM] = "dim",
    [INK_BLUE] = "blue",
    [INK_GREEN] = "green",
    [INK_RED] = "red",
    [INK_ORANGE] = "orange",
    [INK_PURPLE] = "purple",
    [INK_TEAL] = "teal",
    [INK_BROWN] = "brown",
    [INK_PINK] = "pink",
};

const char *html_ink_class(Ink ink) {
    return ink_classes[ink];
}

const char *html_direction(bool rtl) {
    return rtl ? "rtl" : "ltr";
}

static void write_variables(GString *out, bool dark) {
    g_string_append(out, ":root {");
    for (Ink ink = 0; ink < G_N_ELEMENTS(ink_classes); ink++)
        g_string_append_printf(out, " --%s: #%06x;", ink_classes[ink],
                               paint_rgb(palette_ink(ink, dark)));
    g_string_append(out, " }\n");
}

void html_write_palette(GString *out) {
    write_variables(out, false);
    g_string_append(out, "@media screen and (prefers-color-scheme: dark) { ");
    write_variables(out, true);
    g_string_append(out, "}\n");
    for (Ink ink = INK_DIM; ink < G_N_ELEMENTS(ink_classes); ink++)
        g_string_append_printf(out, ".%s { color: var(--%s); }\n", ink_classes[ink],
                               ink_classes[ink]);
}

void html_write_text(GString *out, const char *text, gssize length) {
    g_autofree char *valid = g_utf8_make_valid(text, length);
    g_autofree char *escaped = g_markup_escape_text(valid, -1);
    g_string_append(out, escaped);
}

void html_write_sentence(GString *out, const char *sentence) {
    g_auto(GStrv) parts = g_strsplit(sentence, "`", -1);
    for (guint i = 0; parts[i] != NULL; i++) {
        bool is_code = i % 2 == 1 && parts[i + 1] != NULL;
        g_string_append(out, is_code ? "<code dir='auto'>" : i % 2 == 1 ? "`" : "");
        html_write_text(out, parts[i], -1);
        g_string_append(out, is_code ? "</code>" : "");
    }
}

/* A sigil stands on the side where its line starts, whatever the script of the name. */
static bool follows_line(const Piece *piece) {
    return piece->role != PIECE_NUMBER && piece->role != PIECE_TEXT && piece->role != PIECE_COMMENT;
}

void html_write_line(GString *out, const Line *line, bool rtl, const char *class,
                     const char *sign) {
    g_string_append_printf(out, "<div class='line %s'><i>%s</i>", class, sign);
    uint32_t done = 0;
    for (uint32_t i = 0; i < line->piece_count; i++) {
        const Piece *piece = &line->pieces[i];
        const char *text = line->text + piece->start;
        bool is_arabic_number =
            piece->role == PIECE_NUMBER && (guchar)text[piece->length - 1] > 127;
        html_write_text(out, line->text + done, piece->start - done);
        g_string_append_printf(
            out, "<bdi class='%s'%s>", ink_classes[palette_piece_ink(piece->role)],
            rtl && (follows_line(piece) || is_arabic_number) ? " dir='rtl'" : "");
        html_write_text(out, text, piece->length);
        g_string_append(out, "</bdi>");
        done = piece->start + piece->length;
    }
    html_write_text(out, line->text + done, -1);
    g_string_append(out, "</div>\n");
}

static void write_box(GString *out, const char *element, LayoutBox box) {
    g_string_append_printf(out, "<%s x='%ld' y='%ld' width='%ld' height='%ld'>", element,
                           lround(box.x), lround(box.y), lround(box.width), lround(box.height));
}

static void write_points(GString *out, const LayoutPoint *points, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        g_string_append_printf(out, "%ld,%ld ", lround(points[i].x), lround(points[i].y));
}

static void write_edge(GString *out, const GraphEdge *edge, const Route *route, bool is_curved) {
    g_string_append_printf(out, "<g class='%s'><path%s d='M", ink_classes[graph_edge_ink(edge)],
                           edge->is_back ? " class='back'" : "");
    write_points(out, route->points, 1);
    g_string_append_c(out, is_curved ? 'C' : 'L');
    write_points(out, route->points + 1, route->count - 1);
    g_string_append(out, "'/><polygon points='");
    LayoutPoint corners[3];
    paint_arrow_corners(route, 1, corners);
    write_points(out, corners, G_N_ELEMENTS(corners));
    g_string_append(out, "'/>");
    if (edge->label != NULL) {
        LayoutPoint at = paint_label_place(edge, route);
        g_string_append_printf(out, "<text x='%ld' y='%ld'>", lround(at.x), lround(at.y));
        html_write_text(out, edge->label, -1);
        g_string_append(out, "</text>");
    }
    g_string_append(out, "</g>\n");
}

static void write_node(GString *out, const Graph *graph, const GraphNode *node, LayoutBox box) {
    static const char *const classes[] = {[MARK_NONE] = "",
                                          [MARK_ADDED] = "added",
                                          [MARK_MOVED] = "moved",
                                          [MARK_CHANGED] = "changed"};
    write_box(out, "foreignObject", box);
    g_string_append_printf(
        out, "<div dir='%s' class='block %s%s%s%s'><b>", html_direction(graph->is_code_rtl),
        ink_classes[graph_mark_ink(node->mark)], node->mark != MARK_NONE ? " marked" : "",
        node->block->is_reachable ? "" : " unreachable", node->line_count == 0 ? " brief" : "");
    html_write_text(out, node->block->label, -1);
    g_string_append(out, "</b>\n");
    for (uint32_t i = 0; i < node->line_count; i++) {
        Mark mark = graph_line_mark(graph, node->lines[i]);
        html_write_line(out, node->lines[i], graph->is_code_rtl, classes[mark],
                        graph_mark_sign(mark));
    }
    if (node->caption != NULL) {
        g_string_append(out, "<div class='note' dir='auto'>");
        html_write_text(out, node->caption, -1);
        g_string_append(out, "</div>");
    }
    g_string_append(out, "</div></foreignObject>\n");
}

void html_write_graph(GString *out, const Graph *graph, const Layout *layout) {
    long width = lround(layout->width), height = lround(layout->height);
    g_autofree char *title = graph_title(graph);
    g_string_append_printf(out, "<svg width='%ld' height='%ld' viewBox='0 0 %ld %ld' aria-label='",
                           width, height, width, height);
    html_write_text(out, title, -1);
    g_string_append(out, "'>\n");
    VEC_EACH(i, layout->shades) {
        write_box(out, layout->is_curved ? "rect class='loop' rx='12'" : "rect class='loop'",
                  layout->shades.items[i].box);
        g_string_append(out, "</rect>\n");
    }
    VEC_EACH(i, graph->edges)
        write_edge(out, &graph->edges.items[i], &layout->routes[i], layout->is_curved);
    for (uint32_t i = 0; i < graph->node_count; i++)
        write_node(out, graph, &graph->nodes[i], layout->nodes[i]);
    g_string_append(out, "</svg>\n");
}
