/* The words of a graph's status line. */
#include "viewers/graph/status.h"

#include "viewers/controls.h"
#include "viewers/graph/paint.h"
#include "viewers/graph/walk.h"
#include "viewers/typeset.h"

static void append_key(GString *out, Ink ink, const char *sign, const char *meaning) {
    g_string_append_printf(out, "   <span color='#%06x'>%s</span>\u00a0%s",
                           paint_rgb(palette_ink(ink, controls_are_dark())), sign, meaning);
}

static void append_summary(GString *out, const Graph *graph) {
    g_string_append_printf(out, PLURAL("%s block", "%s blocks", graph->node_count),
                           NUMBER(graph->node_count));
    if (graph->kind == GRAPH_DOMINATORS) {
        g_string_append_printf(out, "%s%s", graph_list_separator(),
                               _("each under the nearest one that every path to it passes"));
    } else if (graph->loop_count > 0) {
        g_string_append(out, graph_list_separator());
        g_string_append_printf(out, PLURAL("%s loop", "%s loops", graph->loop_count),
                               NUMBER(graph->loop_count));
        append_key(out, INK_TEAL, "▒", _("loop"));
        append_key(out, INK_BLUE, "╍╍", _("back edge"));
    }
}

static void append_notices(GString *out, const GraphStatus *status) {
    const Graph *graph = status->graph;
    if (graph->is_abridged || status->is_simple)
        g_string_append_printf(out, "<b>%s</b> ",
                               !status->is_simple ? _("Large function: labels only.")
                               : graph->is_abridged
                                   ? _("Large function: labels only, in a simple layout.")
                                   : _("Large function: a simple layout."));
    if (graph->step < MIN(status->step, graph->history->steps.count - 1))
        g_string_append_printf(out, "<b>%s</b> ", _("This is the graph after the last IR step."));
}

char *status_markup(const GraphStatus *status) {
    GString *text = g_string_new(i18n_is_arabic() ? TYPESET_RLM : TYPESET_LRM);
    const Focus *focus = status->focus;
    append_notices(text, status);
    if (status->is_searched) {
        guint matches = focus->matches->len;
        g_string_append_printf(text, PLURAL("%s block matches", "%s blocks match", matches),
                               NUMBER(matches));
    } else if (focus->node != GRAPH_NONE) {
        g_autofree char *dominance =
            walk_describe_dominance(status->graph, focus->node, controls_are_dark());
        g_string_append(text, dominance);
    } else {
        append_summary(text, status->graph);
    }
    return g_string_free(text, FALSE);
}
