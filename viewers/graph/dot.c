/* A graph as Graphviz source. Labels are plain quoted strings, because Graphviz sets the coloured
 * spans of an HTML label from left to right; direction marks keep each line in order. */
#include "viewers/graph/paint.h"
#include "viewers/graph/picture.h"
#include "viewers/typeset.h"

/* Older Graphviz reads no single string longer than 16 KiB, but joins any number with `+`. */
#define MAX_RUN 2048

static void append_escaped(GString *out, const char *text) {
    size_t run_start = out->len;
    for (; *text != '\0'; text++) {
        if (out->len - run_start > MAX_RUN && (*text & 0xC0) != 0x80) {
            g_string_append(out, "\" + \"");
            run_start = out->len;
        }
        if (*text == '"' || *text == '\\')
            g_string_append_c(out, '\\');
        if (*text == '&')
            g_string_append(out, "&amp;");
        else
            g_string_append_c(out, g_ascii_iscntrl(*text) ? ' ' : *text);
    }
}

static void append_directed(GString *out, const char *text, bool rtl) {
    g_string_append(out, rtl ? TYPESET_RLI : "");
    append_escaped(out, text);
    g_string_append(out, rtl ? TYPESET_PDI : "");
}

static void append_colour(GString *out, const char *name, GdkRGBA colour) {
    g_string_append_printf(out, "%s=\"#%06x\"", name, paint_rgb(colour));
}

static void write_node(GString *out, const Graph *graph, const GraphNode *node) {
    const char *line_end = node->line_count == 0 ? "\\n" : graph->is_code_rtl ? "\\r" : "\\l";
    g_string_append_printf(out, "    b%u [label=\"", node->block->id);
    append_directed(out, node->block->label, graph->is_code_rtl);
    g_autoptr(GString) text = g_string_new(NULL);
    for (uint32_t i = 0; i < node->line_count; i++) {
        g_string_append_printf(out, "%s\"\n        + \"", line_end);
        g_string_assign(text, "  ");
        typeset_append_isolated(text, node->block->lines[i], graph->is_code_rtl);
        append_directed(out, text->str, graph->is_code_rtl);
    }
    g_string_append(out, line_end);
    if (node->caption != NULL)
        append_directed(out, node->caption, graph->is_mirrored);
    g_string_append(out, "\", ");
    append_colour(out, "color", palette_ink(graph_mark_ink(node->mark), FALSE));
    if (node->mark != MARK_NONE)
        g_string_append(out, ", penwidth=2");
    if (!node->block->is_reachable)
        g_string_append(out, ", style=\"rounded,filled,dashed\"");
    if (graph->busiest > 0)
        g_string_append_printf(out, ", xlabel=\"×%s\"", NUMBER(node->count));
    g_string_append(out, "];\n");
}

static void write_edge(GString *out, const Graph *graph, const GraphEdge *edge) {
    g_string_append_printf(out, "    b%u -> b%u [", graph->nodes[edge->from].block->id,
                           graph->nodes[edge->to].block->id);
    GdkRGBA colour = palette_ink(graph_edge_ink(edge), FALSE);
    append_colour(out, "color", colour);
    g_autofree char *label = graph_describe_edge(edge);
    if (label != NULL) {
        g_string_append(out, ", label=\" ");
        append_directed(out, label, graph->is_mirrored);
        g_string_append(out, " \", ");
        append_colour(out, "fontcolor", colour);
    }
    g_string_append(out, edge->is_back ? ", style=dashed];\n" : "];\n");
}

/* For each header, the list of what lies directly in its loop; the last list is of the loops that
 * lie in none. */
typedef struct Nesting {
    uint32_t *first;
    uint32_t *next;
} Nesting;

static void write_loop(GString *out, const Graph *graph, const Nesting *nesting, uint32_t header) {
    const SnapshotBlock *block = graph->nodes[header].block;
    g_string_append_printf(out, "    subgraph cluster_%u { label=\"\"; style=\"rounded,filled\"; ",
                           block->id);
    append_colour(out, "color", paint_shade_colour(block->loop_depth, false));
    g_string_append_printf(out, "; b%u;", block->id);
    for (uint32_t i = nesting->first[header]; i != GRAPH_NONE; i = nesting->next[i]) {
        if (graph->nodes[i].loop == i)
            write_loop(g_string_append_c(out, '\n'), graph, nesting, i);
        else
            g_string_append_printf(out, " b%u;", graph->nodes[i].block->id);
    }
    g_string_append(out, " }");
}

static void write_loops(GString *out, const Graph *graph) {
    uint32_t count = graph->node_count;
    g_autofree uint32_t *first = g_new(uint32_t, count + 1);
    g_autofree uint32_t *next = g_new(uint32_t, count);
    for (uint32_t i = 0; i <= count; i++)
        first[i] = GRAPH_NONE;
    for (uint32_t i = count; i-- > 0;) {
        const GraphNode *node = &graph->nodes[i];
        if (node->loop == GRAPH_NONE)
            continue;
        uint32_t outer = MIN(node->loop == i ? node->block->parent_loop : node->loop, count);
        next[i] = first[outer];
        first[outer] = i;
    }
    for (uint32_t i = first[count]; i != GRAPH_NONE; i = next[i]) {
        write_loop(out, graph, &(Nesting){first, next}, i);
        g_string_append_c(out, '\n');
    }
}

void picture_write_dot(GString *out, const Graph *graph) {
    g_autofree char *title = graph_title(graph);
    g_string_append(out, "digraph {\n    labelloc=t; fontname=\"DejaVu Sans\"; label=\"");
    append_directed(out, title, graph->is_mirrored);
    g_string_append(out, "\";\n"
                         "    node [shape=box, style=\"rounded,filled\", fillcolor=white, "
                         "fontname=\"" TYPESET_CODE_FAMILY "\", fontsize=11];\n"
                         "    edge [fontname=\"DejaVu Sans\", fontsize=10];\n");
    for (uint32_t i = 0; i < graph->node_count; i++)
        write_node(out, graph, &graph->nodes[i]);
    write_loops(out, graph);
    VEC_EACH(i, graph->edges)
        write_edge(out, graph, &graph->edges.items[i]);
    g_string_append(out, "}\n");
}
