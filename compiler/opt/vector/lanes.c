/* Chooses the lanes of each node, from the results backwards. A node needs only the bits that its
 * users read, or those that its bounds fill if they are fewer; but it stays as wide as what it is
 * computed from, since narrowing one result costs less than narrowing two operands.
 *
 * Stephenson, Babb and Amarasinghe, "Bitwidth Analysis with Application to Silicon Compilation",
 * 2000. */
#include "opt/vector/vectorizer.h"

static unsigned size_for_bits(unsigned bits) {
    return bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8;
}

static unsigned size_to_hold(Bounds bounds) {
    return ir_type_size(bounds_type(bounds));
}

static void demand(Node *node, unsigned bits) {
    node->demanded = MAX(node->demanded, MIN(bits, ir_type_bits(node->type)));
}

static unsigned settle(Node *node, unsigned size, unsigned least) {
    bool lacks_64_bits = node_is(node, IR_MUL) || node_is(node, IR_MIN) || node_is(node, IR_MAX) ||
                         (node_is(node, IR_CMP) && node->predicate != IR_EQ);
    unsigned natural = MIN(MAX(least, node->source_size), lacks_64_bits ? 4 : 8);
    return node->size = MIN(MAX(size, natural), ir_type_size(node->type));
}

/* The next three give how many bits of the operands are needed. */

static unsigned plan_low_bits(Node *node, unsigned least) {
    unsigned size = size_for_bits(node->demanded);
    if (node->source_size != 0)
        size = MIN(size, size_to_hold(node->bounds));
    settle(node, MAX(size, node_is(node, IR_MUL) ? 2 : 1), least);
    node->is_exact = size_to_hold(node->bounds) <= node->size;
    return node->is_exact ? 8u * node->size : node->demanded;
}

static unsigned plan_right_shift(Node *node, unsigned least) {
    Bounds bounds = node->operands[0]->bounds;
    unsigned whole = size_to_hold(bounds);
    if (node->value != NULL) {
        IrType type = bounds_type(bounds);
        return 8 * settle(node, MAX(ir_type_is_signed(type) ? whole : 2 * whole, 2), least);
    }
    unsigned reach = node->demanded + node->amount;
    settle(node, MIN(whole, size_for_bits(reach)), least);
    /* Lanes of 64 bits have no shift that keeps the sign. */
    node->is_exact = whole <= node->size && !(node->size == 8 && bounds.low < 0 && reach <= 64);
    return node->is_exact ? 8u * node->size : reach;
}

static unsigned plan_node(Node *node, unsigned least) {
    node->size = ir_type_size(node->type);
    node->is_exact = true;
    if (node->kind != NODE_OPERATION)
        return ir_type_is_real(node->type) ? 64 : plan_low_bits(node, least);
    if (ir_type_is_real(node->type) || node->stream != NULL || node->op == IR_MUL_HIGH ||
        node->op == IR_BITCAST || ir_type_is_real(node->operands[0]->type) ||
        (node->op == IR_SHL && node->value != NULL)) {
        if (node->op == IR_CAST && node->type == IR_I64 && node->demanded <= 32) {
            node->size = 4;
            node->is_exact = false;
        }
        return node->op == IR_CAST ? 32 : 8u * node->size;
    }
    if (node->op == IR_SHR)
        return plan_right_shift(node, least);
    if (node->op != IR_CMP && node->op < IR_MIN)
        return plan_low_bits(node, least);
    Bounds operands = bounds_join(node->operands[0]->bounds, node->operands[1]->bounds);
    return 8 * settle(node, size_to_hold(operands), least);
}

/* Only a sum or a product can outgrow what goes into it. */
static IrType accumulator_lane(const Reduction *reduction) {
    const Node *step = reduction->step;
    if (reduction->op == IR_ADD || reduction->op == IR_MUL ||
        step->size >= ir_type_size(reduction->type))
        return reduction->type;
    IrType lane = ir_integer_type(step->size);
    bool is_signed = bounds_fit(step->bounds, lane) && (lane != IR_I8 || step->bounds.low < 0);
    return is_signed ? lane : ir_type_unsigned(lane);
}

void vector_choose_lanes(Vectorizer *v) {
    unsigned least = v->streams.count > 0 ? 8 : 4;
    unsigned backward = 0;
    VEC_EACH(i, v->streams) {
        least = MIN(least, v->streams.items[i]->size);
        backward += v->streams.items[i]->is_backward;
    }
    VEC_EACH(i, v->reductions) {
        const Reduction *reduction = &v->reductions.items[i];
        demand(reduction->step, ir_type_bits(reduction->type));
        least = MIN(least, ir_type_size(reduction->type));
    }
    VEC_EACH(i, v->recurrences) {
        const Recurrence *recurrence = &v->recurrences.items[i];
        unsigned bits = ir_type_bits(recurrence->node->type);
        demand(recurrence->node, bits);
        demand(recurrence->start, bits);
        demand(recurrence->next, bits);
    }
    unsigned narrowest = v->streams.count > 0 ? least : 8;
    for (uint32_t i = v->nodes.count; i-- > 0;) {
        Node *node = v->nodes.items[i];
        if (node_is(node, IR_STORE) && !node->is_overwritten)
            demand(node, 64);
        if (node->demanded == 0)
            continue;
        unsigned bits = plan_node(node, least);
        for (size_t k = 0; k < G_N_ELEMENTS(node->operands) && node->operands[k] != NULL; k++)
            demand(node->operands[k], node_is(node, IR_SELECT) && k == 0 ? 64 : bits);
        if (node->kind != NODE_INVARIANT)
            narrowest = MIN(narrowest, node_is(node, IR_CAST) ? 4 : node->size);
    }
    VEC_EACH(i, v->reductions) {
        Reduction *reduction = &v->reductions.items[i];
        reduction->lane = accumulator_lane(reduction);
        narrowest = MIN(narrowest, ir_type_size(reduction->lane));
    }
    v->width = MAX(IR_VECTOR_SIZE / narrowest >> __builtin_ctz(v->group), 1);
    v->is_backward = 2 * backward > v->streams.count;
}
