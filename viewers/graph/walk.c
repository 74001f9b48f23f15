/* Up and Down go through a block's instructions and on along its edges; Left and Right go to the
 * block on that side. */
#include "viewers/graph/walk.h"

#include <math.h>

#include "viewers/graph/paint.h"
#include "viewers/typeset.h"

#define MAX_NAMED 6

Place walk_to_point(const Graph *graph, const Layout *layout, LayoutPoint point) {
    for (uint32_t i = 0; i < graph->node_count; i++) {
        LayoutBox box = layout->nodes[i];
        if (!layout_boxes_meet(box, (LayoutBox){point.x, point.y}))
            continue;
        double line = (point.y - box.y - graph_line_offset(0)) / GRAPH_LINE_HEIGHT;
        bool is_on_line = line >= 0 && line < graph->nodes[i].line_count;
        return (Place){i, is_on_line ? (uint32_t)line : GRAPH_NONE};
    }
    return (Place){GRAPH_NONE, GRAPH_NONE};
}

static LayoutPoint offset_between(const Layout *layout, uint32_t from, uint32_t to) {
    LayoutBox a = layout->nodes[from], b = layout->nodes[to];
    return (LayoutPoint){b.x + b.width / 2 - a.x - a.width / 2,
                         b.y + b.height / 2 - a.y - a.height / 2};
}

/* The nearest block at the other end of an edge. Back edges come last, so that a walk ends. */
static uint32_t follow_edge(const Graph *graph, const Layout *layout, uint32_t node,
                            bool forwards) {
    uint32_t best = node;
    double nearest = G_MAXDOUBLE;
    VEC_EACH(i, graph->edges) {
        const GraphEdge *edge = &graph->edges.items[i];
        uint32_t other = forwards ? edge->to : edge->from;
        if ((forwards ? edge->from : edge->to) != node || other == node)
            continue;
        LayoutPoint offset = offset_between(layout, node, other);
        double distance = hypot(offset.x, offset.y) + edge->is_back * layout->height;
        if (distance < nearest) {
            nearest = distance;
            best = other;
        }
    }
    return best;
}

static uint32_t find_beside(const Graph *graph, const Layout *layout, uint32_t node, int side) {
    uint32_t best = node;
    double nearest = G_MAXDOUBLE;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        LayoutPoint offset = offset_between(layout, node, i);
        double distance = offset.x * side + 8 * fabs(offset.y);
        if (offset.x * side > layout->nodes[node].width / 2 && distance < nearest) {
            nearest = distance;
            best = i;
        }
    }
    return best;
}

static Place step_down(const Graph *graph, const Layout *layout, Place at) {
    uint32_t next = at.line == GRAPH_NONE ? 0 : at.line + 1;
    if (next < graph->nodes[at.node].line_count)
        return (Place){at.node, next};
    uint32_t below = follow_edge(graph, layout, at.node, true);
    return below == at.node ? at : (Place){below, GRAPH_NONE};
}

static Place step_up(const Graph *graph, const Layout *layout, Place at) {
    if (at.line < graph->nodes[at.node].line_count)
        return (Place){at.node, at.line == 0 ? GRAPH_NONE : at.line - 1};
    uint32_t above = follow_edge(graph, layout, at.node, false);
    uint32_t count = above == at.node ? 0 : graph->nodes[above].line_count;
    return (Place){above, count == 0 ? GRAPH_NONE : count - 1};
}

bool walk_by_key(const Graph *graph, const Layout *layout, guint key, Place *place) {
    bool was_nowhere = place->node == GRAPH_NONE;
    Place at = was_nowhere ? (Place){0, GRAPH_NONE} : *place;
    switch (key) {
    case GDK_KEY_Down:
        at = step_down(graph, layout, at);
        break;
    case GDK_KEY_Up:
        at = step_up(graph, layout, at);
        break;
    case GDK_KEY_Left:
    case GDK_KEY_Right:
        at = (Place){find_beside(graph, layout, at.node, key == GDK_KEY_Left ? -1 : 1), GRAPH_NONE};
        break;
    case GDK_KEY_Page_Down:
    case GDK_KEY_Page_Up:
        at = (Place){follow_edge(graph, layout, at.node, key == GDK_KEY_Page_Down), GRAPH_NONE};
        break;
    case GDK_KEY_Home:
    case GDK_KEY_End:
        *place = (Place){key == GDK_KEY_Home ? 0 : graph->node_count - 1, GRAPH_NONE};
        return true;
    case GDK_KEY_Escape:
        *place = (Place){GRAPH_NONE, GRAPH_NONE};
        return !was_nowhere;
    default:
        return false;
    }
    *place = was_nowhere ? (Place){0, GRAPH_NONE} : at;
    return true;
}

static void append_dominated(GString *text, const GraphNode *node) {
    const SnapshotBlock *block = node->block;
    if (!block->is_reachable) {
        g_string_append_printf(text, _("`%s` cannot be reached."), block->label);
        return;
    }
    uint32_t others = node->subtree_size - 1;
    if (others == 0)
        g_string_append_printf(text, _("`%s` dominates only itself."), block->label);
    else
        g_string_append_printf(
            text,
            PLURAL("`%s` dominates %s other block.", "`%s` dominates %s other blocks.", others),
            block->label, NUMBER(others));
}

static void append_frontier(GString *text, const Graph *graph, const SnapshotBlock *block) {
    if (block->frontier_count == 0) {
        g_string_append(text, _("Its frontier is empty."));
        return;
    }
    g_autoptr(GString) names = g_string_new(NULL);
    for (uint32_t i = 0; i < MIN(block->frontier_count, MAX_NAMED); i++)
        g_string_append_printf(names, "%s`%s`", i > 0 ? graph_list_separator() : "",
                               graph->nodes[block->frontier[i]].block->label);
    if (block->frontier_count > MAX_NAMED)
        g_string_append(names, " …");
    g_string_append_printf(text, _("Its frontier is %s."), names->str);
}

char *walk_describe_dominance(const Graph *graph, uint32_t node, bool dark) {
    g_autoptr(GString) text = g_string_new(NULL);
    append_dominated(text, &graph->nodes[node]);
    g_autofree char *dominated = typeset_markup(text->str);
    append_frontier(g_string_truncate(text, 0), graph, graph->nodes[node].block);
    g_autofree char *frontier = typeset_markup(text->str);
    return g_strdup_printf(
        "<span color='#%06x'>■</span>\u00a0%s  <span color='#%06x'>■</span>\u00a0%s",
        paint_rgb(palette_ink(INK_BLUE, dark)), dominated, paint_rgb(palette_ink(INK_PINK, dark)),
        frontier);
}

/* Why the step changed an instruction or added a block; NULL if it did not. */
static const char *find_reason(const Graph *graph, uint32_t id, bool is_block) {
    const Step *step = &graph->history->steps.items[graph->step];
    for (uint32_t i = 0; i < step->change_count; i++) {
        const Change *change = &step->changes[i];
        if (change->id == id && (change->kind >= CHANGE_BLOCK_ADDED) == is_block)
            return change->reason;
    }
    return NULL;
}

/* The whole of an instruction that is cut short, and why it changed. */
static char *describe_line(const Graph *graph, const GraphNode *node, uint32_t index) {
    const Line *line = node->block->lines[index];
    const char *reason =
        graph_line_mark(graph, line) != MARK_NONE ? find_reason(graph, line->id, false) : NULL;
    g_autofree char *why = reason != NULL ? typeset_markup(reason) : NULL;
    if (node->lines[index] == line)
        return g_steal_pointer(&why);
    g_autofree char *whole = typeset_line_markup(line, graph->is_code_rtl, true);
    return g_strjoin("\n", whole, why, NULL);
}

char *walk_describe(const Graph *graph, Place place) {
    const GraphNode *node = &graph->nodes[place.node];
    if (place.line < node->line_count)
        return describe_line(graph, node, place.line);
    g_autoptr(GString) text = g_string_new(NULL);
    append_dominated(text, node);
    append_frontier(g_string_append_c(text, '\n'), graph, node->block);
    if (node->block->loop != GRAPH_NONE)
        g_string_append_printf(
            g_string_append_c(text, '\n'), _("It is in the loop headed by `%s`, at depth %s."),
            graph->nodes[node->block->loop].block->label, NUMBER(node->block->loop_depth));
    if (graph->busiest > 0)
        g_string_append_printf(g_string_append_c(text, '\n'), _("Times run: %s"),
                               NUMBER(node->count));
    const char *reason =
        node->mark == MARK_ADDED ? find_reason(graph, node->block->id, true) : NULL;
    if (reason != NULL)
        g_string_append_printf(text, "\n%s", reason);
    return typeset_markup(text->str);
}
