/* Follows the variables that were declared without a value along every path: each must be assigned
 * before it is used and, unless it is `mut`, only once. */
#include "minirust/front.h"

/* What may hold of a variable at some point. Paths join by union, and where no path leads nothing
 * holds. */
enum {
    MAY_BE_UNSET = 1,
    MAY_BE_SET = 2,
};

typedef struct Loop {
    uint32_t count; /* the variables declared outside it */
    uint8_t *at_exit;
    uint8_t *at_repeat;
} Loop;

typedef struct Tracked {
    const Node *assignment; /* the latest */
    bool is_reported;
} Tracked;

typedef struct Flow {
    Sq *sq;
    Arena arena;
    Map slots; /* symbol -> its index below, plus one */
    VEC(uint8_t) states;
    VEC(Tracked) tracked;
    Loop *loop;
} Flow;

static void visit(Flow *flow, const Node *node);

void sq_report_reassignment(Sq *sq, const Node *assignment) {
    const Symbol *symbol = assignment->children[0]->symbol;
    const char *name = symbol->name->text;
    Diagnostic *error =
        SQ_ERROR(sq, assignment->span, _("cannot assign twice to immutable variable `%s`"), name);
    diag_note(sq->diagnostics, error, symbol->span, _("`%s` is declared here"), name);
    diag_hint(sq->diagnostics, error, _("declare it as `mut %s`"), name);
    diag_fix(sq->diagnostics, error, "make-mutable", (Span){symbol->span.start, symbol->span.start},
             "mut ", _("Make `%s` mutable"), name);
}

static uint8_t *copy_states(const Flow *flow) {
    return g_memdup2(flow->states.items, flow->states.count);
}

static void join(uint8_t *into, const uint8_t *from, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        into[i] |= from[i];
}

/* `states` is NULL for a point that cannot be reached. */
static void continue_from(Flow *flow, const uint8_t *states) {
    VEC_EACH(i, flow->states)
        flow->states.items[i] = states != NULL ? states[i] : 0;
}

/* Either branch may be NULL. */
static void visit_branches(Flow *flow, const Node *first, const Node *second) {
    g_autofree uint8_t *before = copy_states(flow);
    visit(flow, first);
    g_autofree uint8_t *after_first = copy_states(flow);
    continue_from(flow, before);
    visit(flow, second);
    join(flow->states.items, after_first, flow->states.count);
}

static void report_second_assignment(Flow *flow, Tracked *tracked) {
    if (!tracked->is_reported &&
        !(tracked->assignment->children[0]->symbol->flags & SQ_SYMBOL_MUTABLE)) {
        tracked->is_reported = true;
        sq_report_reassignment(flow->sq, tracked->assignment);
    }
}

static void visit_while(Flow *flow, const Node *node) {
    uint32_t count = flow->states.count;
    g_autofree uint8_t *at_entry = copy_states(flow);
    g_autofree uint8_t *at_exit = g_malloc0(count);
    g_autofree uint8_t *at_repeat = g_malloc0(count);
    const Node *condition = node->children[0];
    visit(flow, condition);
    if (condition->kind != NODE_INTEGER || condition->integer == 0)
        join(at_exit, flow->states.items, count);

    Loop *outer = flow->loop, loop = {count, at_exit, at_repeat};
    flow->loop = &loop;
    visit(flow, node->children[1]);
    flow->loop = outer;
    join(at_repeat, flow->states.items, count);
    for (uint32_t i = 0; i < count; i++) {
        if (!(at_repeat[i] & ~at_entry[i] & MAY_BE_SET))
            continue;
        report_second_assignment(flow, &flow->tracked.items[i]);
        at_exit[i] |= at_exit[i] != 0 ? MAY_BE_SET : 0;
    }
    continue_from(flow, at_exit);
}

/* UINT32_MAX for anything but a variable that is being followed. */
static uint32_t slot_of(const Flow *flow, const Node *node) {
    if (node->kind != NODE_NAME)
        return UINT32_MAX;
    return GPOINTER_TO_UINT(map_get(&flow->slots, map_key(node->symbol))) - 1;
}

static void visit_use(Flow *flow, const Node *node) {
    uint32_t slot = slot_of(flow, node);
    if (slot == UINT32_MAX || flow->tracked.items[slot].is_reported)
        return;
    uint8_t state = flow->states.items[slot];
    /* One whose type was to come from its first assignment cannot be used earlier, even in vain. */
    bool is_untyped = node->type == &type_error && flow->tracked.items[slot].assignment == NULL;
    if (!(state & MAY_BE_UNSET) && !is_untyped)
        return;
    Sq *sq = flow->sq;
    const char *name = node->symbol->name->text;
    Diagnostic *error =
        state & MAY_BE_SET
            ? SQ_ERROR(sq, node->span, _("`%s` is used here, but is not initialized on every path"),
                       name)
            : SQ_ERROR(sq, node->span, _("`%s` is used before it is initialized"), name);
    diag_note(sq->diagnostics, error, node->symbol->span, _("`%s` is declared here"), name);
    flow->tracked.items[slot].is_reported = true;
}

static void visit_assignment(Flow *flow, const Node *node) {
    uint32_t slot = slot_of(flow, node->children[0]);
    visit(flow, node->children[1]);
    if (slot == UINT32_MAX) {
        visit(flow, node->children[0]);
        return;
    }
    uint8_t *state = &flow->states.items[slot];
    flow->tracked.items[slot].assignment = node;
    if (*state & MAY_BE_SET)
        report_second_assignment(flow, &flow->tracked.items[slot]);
    *state = *state != 0 ? MAY_BE_SET : 0;
}

static void finish_node(Flow *flow, const Node *node, uint32_t outer_count) {
    const Loop *loop = flow->loop;
    switch (node->kind) {
    case NODE_VARIABLE:
        if (!(node->symbol->flags & SQ_SYMBOL_DEFERRED))
            break;
        VEC_PUSH(&flow->arena, flow->states, MAY_BE_UNSET);
        VEC_PUSH(&flow->arena, flow->tracked, (Tracked){NULL});
        *map_slot(&flow->arena, &flow->slots, map_key(node->symbol)) =
            GUINT_TO_POINTER(flow->states.count);
        break;
    case NODE_BLOCK:
        flow->states.count = flow->tracked.count = outer_count;
        /* What could not be read may have been an assignment. */
        if (node->flags & SQ_NODE_FAULTY)
            continue_from(flow, NULL);
        break;
    case NODE_BREAK:
    case NODE_CONTINUE:
        if (loop != NULL)
            join(node->kind == NODE_BREAK ? loop->at_exit : loop->at_repeat, flow->states.items,
                 loop->count);
        continue_from(flow, NULL);
        break;
    case NODE_RETURN:
    case NODE_ERROR:
        continue_from(flow, NULL);
        break;
    default:
        visit_use(flow, node);
    }
}

static void visit(Flow *flow, const Node *node) {
    if (node == NULL)
        return;
    bool is_logical = node->kind == NODE_BINARY && (node->op == OP_AND || node->op == OP_OR);
    if (node->kind == NODE_IF || is_logical) {
        visit(flow, node->children[0]);
        visit_branches(flow, node->children[1], is_logical ? NULL : node->children[2]);
    } else if (node->kind == NODE_WHILE) {
        visit_while(flow, node);
    } else if (node->kind == NODE_ASSIGN) {
        visit_assignment(flow, node);
    } else {
        uint32_t outer_count = flow->states.count;
        for (uint32_t i = 0; i < node->count; i++)
            visit(flow, node->children[i]);
        finish_node(flow, node, outer_count);
    }
}

void sq_check_initialization(Sq *sq, const Node *body) {
    Flow flow = {sq};
    visit(&flow, body);
    arena_free(&flow.arena);
}
