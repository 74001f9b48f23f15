/* Makes a graph from a snapshot. Text is measured by counting the columns of the fixed-width font,
 * so the work is linear and needs no Pango. */
#include "viewers/graph/graph.h"

#include <math.h>

#include "viewers/job.h"
#include "viewers/typeset.h"

#define COLUMN_WIDTH (GRAPH_FONT_SIZE * 0.603)
#define MAX_COLUMNS 72
/* Widths go in steps, so that most edits leave the shape, and with it the layout, as it was. */
#define COLUMN_STEP 4
#define MAX_LISTED 4

/* Beyond either, instructions are left out unless they are asked for. */
#define MAX_DETAILED_BLOCKS 200
#define MAX_DETAILED_INSTRUCTIONS 5000

/* Stops at the limit. `end`, which may be NULL, gets the first byte that was not counted. */
static uint32_t count_columns(const char *text, const char **end) {
    uint32_t columns = 0;
    for (; *text != '\0' && columns < MAX_COLUMNS - 1; text = g_utf8_next_char(text)) {
        gunichar letter = (guchar)*text < 0x80 ? (guchar)*text : g_utf8_get_char(text);
        bool is_plain = letter < 0x300 || (letter >= 0x620 && letter <= 0x64A);
        columns += is_plain ? 1 : g_unichar_iszerowidth(letter) ? 0 : 1 + g_unichar_iswide(letter);
    }
    if (end != NULL)
        *end = text;
    return columns;
}

/* Cuts between pieces, so that none is left in part. */
static const Line *cut_line(Arena *arena, const Line *line, uint32_t length) {
    Line *cut = arena_copy(arena, line, sizeof *line);
    for (cut->piece_count = 0; cut->piece_count < line->piece_count; cut->piece_count++) {
        const Piece *piece = &line->pieces[cut->piece_count];
        if (piece->start + piece->length > length) {
            length = MIN(length, piece->start);
            break;
        }
    }
    cut->text = arena_printf(arena, "%.*s…", (int)length, line->text);
    return cut;
}

static void measure(Arena *arena, GraphNode *node) {
    uint32_t columns = count_columns(node->block->label, NULL);
    node->lines = ARENA_ARRAY(arena, const Line *, node->line_count);
    for (uint32_t i = 0; i < node->line_count; i++) {
        const Line *line = node->block->lines[i];
        const char *end = NULL;
        uint32_t wanted = count_columns(line->text, &end);
        node->lines[i] = *end == '\0' ? line : cut_line(arena, line, end - line->text);
        columns = MAX(columns, wanted);
    }
    if (node->caption != NULL)
        columns = MAX(columns, count_columns(node->caption, NULL));
    columns += -columns % COLUMN_STEP;

    uint32_t rows = node->line_count + (node->caption != NULL);
    node->width = (uint32_t)ceil(columns * COLUMN_WIDTH) + GRAPH_GUTTER + 3 * GRAPH_PADDING;
    node->height =
        rows > 0 ? (uint32_t)graph_line_offset(rows) + GRAPH_PADDING : GRAPH_HEADER_HEIGHT;
}

const char *graph_list_separator(void) {
    return i18n_is_arabic() ? "، " : ", ";
}

static const char *describe_frontier(Graph *graph, const SnapshotBlock *block) {
    if (block->frontier_count == 0)
        return NULL;
    g_autoptr(GString) list = g_string_new(NULL);
    for (uint32_t i = 0; i < block->frontier_count && i <= MAX_LISTED; i++) {
        const char *label = graph->snapshot->blocks[block->frontier[i]].label;
        g_string_append(list, i > 0 ? graph_list_separator() : "");
        g_string_append(list, i < MAX_LISTED ? label : "…");
    }
    return arena_printf(&graph->arena, _("frontier: %s"), list->str);
}

static void add_nodes(Graph *graph) {
    graph->nodes = ARENA_ARRAY(&graph->arena, GraphNode, graph->node_count);
    VEC_RESERVE(&graph->arena, graph->keys, graph->snapshot->inst_count);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const SnapshotBlock *block = &graph->snapshot->blocks[i];
        GraphNode *node = &graph->nodes[i];
        node->block = block;
        node->line_count = graph->shows_instructions ? block->line_count : 0;
        node->loop = graph->kind == GRAPH_CONTROL_FLOW ? block->loop : GRAPH_NONE;
        if (graph->kind == GRAPH_DOMINATORS)
            node->caption = describe_frontier(graph, block);
        graph->loop_count += block->loop == i;
        *map_slot(&graph->arena, &graph->node_by_id, block->id) = node;
        measure(&graph->arena, node);
        for (uint32_t l = 0; l < block->line_count; l++)
            VEC_PUSH(&graph->arena, graph->keys, row_key_of(block->lines[l], i, ROW_KEY_LINE));
    }
}

/* Numbers the dominator forest, in which each unreachable block is a root of its own. */
static void number_dominators(Graph *graph) {
    uint32_t count = graph->node_count;
    GraphNode *nodes = graph->nodes;
    g_autofree uint32_t *waiting = g_new0(uint32_t, count);
    g_autofree uint32_t *heaviest = g_new0(uint32_t, count);
    g_autofree uint32_t *next_free = g_new0(uint32_t, count);
    g_autofree uint32_t *leaves_first = g_new0(uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        heaviest[i] = GRAPH_NONE;
        if (nodes[i].block->idom != GRAPH_NONE)
            waiting[nodes[i].block->idom]++;
    }

    uint32_t known = 0;
    for (uint32_t i = count; i-- > 0;) {
        if (waiting[i] == 0)
            leaves_first[known++] = i;
    }
    for (uint32_t i = 0; i < known; i++) {
        uint32_t child = leaves_first[i], parent = nodes[child].block->idom;
        uint32_t size = ++nodes[child].subtree_size;
        if (parent == GRAPH_NONE)
            continue;
        nodes[parent].subtree_size += size;
        if (heaviest[parent] == GRAPH_NONE || size >= nodes[heaviest[parent]].subtree_size)
            heaviest[parent] = child;
        if (--waiting[parent] == 0)
            leaves_first[known++] = parent;
    }

    uint32_t next_root = 0;
    graph->by_preorder = ARENA_ARRAY(&graph->arena, uint32_t, count);
    for (uint32_t i = known; i-- > 0;) {
        uint32_t index = leaves_first[i], parent = nodes[index].block->idom;
        GraphNode *node = &nodes[index];
        if (parent != GRAPH_NONE && heaviest[parent] == index) {
            node->preorder = nodes[parent].preorder + 1;
        } else {
            uint32_t *next = parent == GRAPH_NONE ? &next_root : &next_free[parent];
            node->preorder = *next;
            *next += node->subtree_size;
        }
        next_free[index] = node->preorder + 1;
        if (heaviest[index] != GRAPH_NONE)
            next_free[index] += nodes[heaviest[index]].subtree_size;
        graph->by_preorder[node->preorder] = index;
    }
}

static const char *edge_label(Graph *graph, const SnapshotEdge *edge) {
    switch (edge->kind) {
    case EDGE_TRUE:
        return _("yes");
    case EDGE_FALSE:
        return _("no");
    case EDGE_DEFAULT:
        return _("otherwise");
    case EDGE_CASE:
        return arena_strdup(&graph->arena, NUMBER(edge->case_value));
    default:
        return NULL;
    }
}

/* The edge that each node last received, and how many of its source's edges that stands for. */
typedef struct Arrival {
    uint32_t edge;
    uint32_t merged;
} Arrival;

static void add_flow_edge(Graph *graph, uint32_t from, const SnapshotEdge *edge, Arrival *arrival) {
    if (arrival->merged == 0 || graph->edges.items[arrival->edge].from != from) {
        *arrival = (Arrival){graph->edges.count, 1};
        VEC_PUSH(
            &graph->arena, graph->edges,
            (GraphEdge){from, edge->target, edge->kind, edge->is_back, edge_label(graph, edge)});
        return;
    }
    GraphEdge *earlier = &graph->edges.items[arrival->edge];
    if (edge->kind == EDGE_FALSE)
        earlier->kind = EDGE_JUMP;
    if (++arrival->merged <= MAX_LISTED + 1) {
        const char *more = arrival->merged <= MAX_LISTED ? edge_label(graph, edge) : "…";
        earlier->label =
            arena_printf(&graph->arena, "%s%s%s", earlier->label, graph_list_separator(), more);
    }
}

static void add_flow_edges(Graph *graph) {
    g_autofree Arrival *arrivals = g_new0(Arrival, graph->node_count);
    for (uint32_t from = 0; from < graph->node_count; from++) {
        GraphNode *node = &graph->nodes[from];
        node->first_edge = graph->edges.count;
        for (uint32_t i = 0; i < node->block->edge_count; i++) {
            const SnapshotEdge *edge = &node->block->edges[i];
            add_flow_edge(graph, from, edge, &arrivals[edge->target]);
        }
        node->edge_count = graph->edges.count - node->first_edge;
    }
}

static void add_tree_edges(Graph *graph) {
    for (uint32_t from = 0; from < graph->node_count; from++) {
        GraphNode *node = &graph->nodes[from];
        node->first_edge = graph->edges.count;
        for (uint32_t at = node->preorder + 1; at < node->preorder + node->subtree_size;) {
            uint32_t child = graph->by_preorder[at];
            VEC_PUSH(&graph->arena, graph->edges, (GraphEdge){from, child, EDGE_JUMP});
            at += graph->nodes[child].subtree_size;
        }
        node->edge_count = graph->edges.count - node->first_edge;
    }
}

static void mark_change(Graph *graph, const Change *change) {
    bool is_of_block = change->kind >= CHANGE_BLOCK_ADDED;
    GraphNode *node = map_get(&graph->node_by_id, is_of_block ? change->id : change->block);
    if (node == NULL || change->kind == CHANGE_BLOCK_MOVED)
        return;
    if (change->kind == CHANGE_BLOCK_ADDED)
        node->mark = MARK_ADDED;
    else if (node->mark == MARK_NONE)
        node->mark = MARK_CHANGED;

    node->changes.added += change->kind == CHANGE_ADDED;
    node->changes.removed += change->kind == CHANGE_REMOVED;
    node->changes.moved += change->kind == CHANGE_MOVED;
    node->changes.rewritten += change->kind == CHANGE_REWRITTEN;
    if (change->after == NULL)
        return;
    Mark mark = change->kind == CHANGE_ADDED   ? MARK_ADDED
                : change->kind == CHANGE_MOVED ? MARK_MOVED
                                               : MARK_CHANGED;
    *map_slot(&graph->arena, &graph->line_marks, change->id) = GUINT_TO_POINTER(mark);
}

void graph_add_counts(Graph *graph, const Profile *profile) {
    const char *function = graph->history->function_name;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        GraphNode *node = &graph->nodes[i];
        node->count = profile_block_count(profile, function, node->block->id);
        graph->busiest = MAX(graph->busiest, node->count);
    }
    if (graph->kind != GRAPH_CONTROL_FLOW)
        return;
    VEC_EACH(i, graph->edges) {
        GraphEdge *edge = &graph->edges.items[i];
        edge->count = profile_edge_count(profile, function, graph->nodes[edge->from].block->id,
                                         graph->nodes[edge->to].block->id);
    }
}

Graph *graph_new(const GraphRequest *request, Compilation *owner) {
    const History *history = request->history;
    uint32_t shown = MIN(request->step, history->steps.count - 1);
    while (shown > 0 && history->steps.items[shown].snapshot->is_machine_code)
        shown--;
    const Step *step = &history->steps.items[shown];

    Graph *graph = g_atomic_rc_box_new0(Graph);
    graph->owner = owner != NULL ? compilation_ref(owner) : NULL;
    graph->history = history;
    graph->snapshot = step->snapshot;
    graph->kind = request->kind;
    graph->step = shown;
    graph->is_mirrored = i18n_is_arabic();
    graph->is_code_rtl = typeset_is_rtl(step->snapshot);
    graph->node_count = step->snapshot->block_count;
    graph->shows_instructions = request->detail == GRAPH_DETAIL_INSTRUCTIONS;
    if (request->detail == GRAPH_DETAIL_AUTOMATIC && request->kind == GRAPH_CONTROL_FLOW) {
        graph->is_abridged = graph->node_count > MAX_DETAILED_BLOCKS ||
                             step->snapshot->inst_count > MAX_DETAILED_INSTRUCTIONS;
        graph->shows_instructions = !graph->is_abridged;
    }

    add_nodes(graph);
    number_dominators(graph);
    if (graph->kind == GRAPH_CONTROL_FLOW)
        add_flow_edges(graph);
    else
        add_tree_edges(graph);
    for (uint32_t i = 0; shown == request->step && i < step->change_count; i++)
        mark_change(graph, &step->changes[i]);
    if (request->profile != NULL)
        graph_add_counts(graph, request->profile);
    return graph;
}

Graph *graph_ref(Graph *graph) {
    return g_atomic_rc_box_acquire(graph);
}

static void graph_clear(gpointer data) {
    Graph *graph = data;
    arena_free(&graph->arena);
    g_clear_pointer(&graph->owner, job_discard);
}

void graph_unref(Graph *graph) {
    g_atomic_rc_box_release_full(graph, graph_clear);
}

uint32_t graph_find_block(const Graph *graph, uint32_t id) {
    const GraphNode *node = map_get(&graph->node_by_id, id);
    return node != NULL ? (uint32_t)(node - graph->nodes) : GRAPH_NONE;
}

Mark graph_line_mark(const Graph *graph, const Line *line) {
    return GPOINTER_TO_UINT(map_get(&graph->line_marks, line->id));
}

Ink graph_mark_ink(Mark mark) {
    static const ChangeKind kinds[] = {[MARK_ADDED] = CHANGE_ADDED,
                                       [MARK_MOVED] = CHANGE_MOVED,
                                       [MARK_CHANGED] = CHANGE_REWRITTEN};
    return mark == MARK_NONE ? INK_DIM : palette_change_ink(kinds[mark]);
}

const char *graph_mark_sign(Mark mark) {
    static const char *const signs[] = {
        [MARK_NONE] = "", [MARK_ADDED] = "+", [MARK_MOVED] = "↕", [MARK_CHANGED] = "~"};
    return signs[mark];
}

Ink graph_edge_ink(const GraphEdge *edge) {
    if (edge->kind == EDGE_TRUE || edge->kind == EDGE_FALSE)
        return edge->kind == EDGE_TRUE ? INK_GREEN : INK_RED;
    return edge->is_back ? INK_BLUE : INK_DIM;
}

char *graph_describe_changes(const GraphNode *node) {
    if (node->mark == MARK_NONE)
        return NULL;
    if (node->mark == MARK_ADDED)
        return g_strdup(_("new"));
    const struct {
        const char *sign;
        uint32_t count;
    } parts[] = {
        {"+", node->changes.added},
        {"−", node->changes.removed},
        {"~", node->changes.rewritten},
        {"↕", node->changes.moved},
    };
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (parts[i].count > 0)
            g_string_append_printf(text, "%s%s%s", text->len > 0 ? " " : "", parts[i].sign,
                                   NUMBER(parts[i].count));
    }
    return g_string_free(text, FALSE);
}

char *graph_describe_edge(const GraphEdge *edge) {
    if (edge->count == 0 || edge->label == NULL)
        return g_strdup(edge->label);
    return g_strdup_printf("%s ×%s", edge->label, NUMBER(edge->count));
}

const char *graph_step_name(const Step *step) {
    return i18n_is_arabic() ? step->info->arabic_name : step->info->name;
}

char *graph_title(const Graph *graph) {
    g_autofree char *function =
        g_strdup_printf(TYPESET_FSI "%s" TYPESET_PDI, graph->history->function_name);
    const char *name = graph_step_name(&graph->history->steps.items[graph->step]);
    if (graph->kind == GRAPH_CONTROL_FLOW)
        return g_strdup_printf(_("Control flow of %s, step %s: %s"), function, NUMBER(graph->step),
                               name);
    return g_strdup_printf(_("Dominators of %s, step %s: %s"), function, NUMBER(graph->step), name);
}
