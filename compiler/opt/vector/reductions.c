/* Finds, for a value that is carried round the loop, the one operation that updates it and what
 * each iteration contributes. Integer operations of these kinds may be regrouped freely. */
#include "opt/vector/vectorizer.h"

#define MAX_VISITS 64

typedef struct Finder {
    Vectorizer *v;
    Reduction *reduction;
    bool has_op;
    unsigned visits;
} Finder;

static bool is_extremum(IrOp op) {
    return op == IR_MIN || op == IR_MAX;
}

Exact vector_identity(IrOp op, IrType type) {
    if (is_extremum(op))
        return op == IR_MIN ? bounds_of_type(type).high : bounds_of_type(type).low;
    return op == IR_AND ? -1 : op == IR_MUL;
}

/* A minimum must compare whole values of the accumulator, always with one sign. */
static bool admits(Finder *finder, const Node *node) {
    Reduction *reduction = finder->reduction;
    IrOp op = node->op == IR_SUB ? IR_ADD : node->op;
    if (node->kind != NODE_OPERATION || (!opt_is_associative(op) && !is_extremum(op)) ||
        node->operands[0]->is_carried == node->operands[1]->is_carried ||
        (node->op == IR_SUB && node->operands[1]->is_carried))
        return false;
    Bounds operands = bounds_join(node->operands[0]->bounds, node->operands[1]->bounds);
    if (!finder->has_op) {
        reduction->op = op;
        if (is_extremum(op) && operands.low >= 0)
            reduction->type = ir_type_unsigned(reduction->type);
    }
    finder->has_op = true;
    return op == reduction->op && (!is_extremum(op) || bounds_fit(operands, reduction->type));
}

/* Sets `*step` so that the node is `accumulator op *step`, or to NULL for the accumulator alone. */
static bool find_step(Finder *finder, Node *node, Node **step) {
    Vectorizer *v = finder->v;
    const Reduction *reduction = finder->reduction;
    IrType type = reduction->type;
    node = node_unwrapped(node, ir_type_bits(type));
    *step = NULL;
    if (node->kind == NODE_CARRIED)
        return node->value == &reduction->phi->value;
    if (!node->is_carried || ir_type_is_real(node->type) ||
        ir_type_size(node->type) < ir_type_size(type) || ++finder->visits > MAX_VISITS)
        return false;
    if (node_is(node, IR_SELECT)) {
        Node *sides[2];
        if (node->operands[0]->is_carried || !find_step(finder, node->operands[1], &sides[0]) ||
            !find_step(finder, node->operands[2], &sides[1]) || !finder->has_op)
            return false;
        Node *nothing = node_constant(v, vector_identity(reduction->op, reduction->type));
        *step = node_select(v, reduction->type, node->operands[0],
                            sides[0] != NULL ? sides[0] : nothing,
                            sides[1] != NULL ? sides[1] : nothing);
        return true;
    }
    if (!admits(finder, node))
        return false;
    bool is_second_carried = node->operands[1]->is_carried;
    Node *more = node->operands[!is_second_carried];
    Node *earlier;
    if (!find_step(finder, node->operands[is_second_carried], &earlier))
        return false;
    if (earlier == NULL)
        *step = node->op == IR_SUB ? node_arithmetic(v, IR_NEG, type, more, NULL) : more;
    else if (is_extremum(node->op))
        *step = node_extremum(v, node->op, reduction->type,
                              node_read_as(v, earlier, reduction->type), more);
    else
        *step = node_arithmetic(v, node->op, type, earlier, more);
    return true;
}

static bool find_reduction(Vectorizer *v, IrInst *phi) {
    Reduction reduction = {phi, .type = ir_type_signed(phi->value.type)};
    Finder finder = {v, &reduction};
    Node *next = vector_node_of(v, ir_phi_value(phi, v->latch));
    v->reading = phi;
    if (v->obstacle != NULL || !find_step(&finder, next, &reduction.step) || reduction.step == NULL)
        return vector_refuse(v, phi, OBSTACLE_DEPENDENCE);
    if (is_extremum(reduction.op))
        reduction.step = node_read_as(v, reduction.step, reduction.type);
    VEC_PUSH(v->arena, v->reductions, reduction);
    return true;
}

bool vector_find_reductions(Vectorizer *v) {
    IR_EACH_PHI(phi, v->loop->header) {
        uint64_t step;
        if (!vector_find_step(v, phi, &step) && !find_reduction(v, phi))
            return false;
    }
    return v->obstacle == NULL;
}
