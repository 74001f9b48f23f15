/* Reductions on vectors: each lane accumulates a share, and the lanes are combined after the loop.
 * Which lane gets which share does not matter, so narrow terms of a sum are added in groups by the
 * instructions that do that, rather than widened. */
#include "opt/vector/emitter.h"

static Parts grouped(Emitter *e, IrOp op, const Node *a, const Node *b, IrType to) {
    IrType from = op == IR_DOT_PAIRS ? IR_I16 : IR_U8;
    IrType sum = op == IR_DOT_PAIRS ? IR_I32 : IR_U64;
    Parts parts = *emit_node(e, a, ir_type_size(from));
    for (unsigned i = 0; i < parts.count; i++) {
        IrValue *other = b != NULL ? emit_node(e, b, ir_type_size(from))->vectors[i]
                                   : emit_constant(e, from, op == IR_DOT_PAIRS);
        parts.vectors[i] = emit_conversion(e, op, from, sum, parts.vectors[i], other);
        if (op == IR_SUM_DISTANCES)
            parts.vectors[i] = emit_conversion(e, IR_BITCAST, sum, to, parts.vectors[i], NULL);
    }
    return ir_type_size(sum) < ir_type_size(to) ? emit_widened(e, &parts, sum, to) : parts;
}

static bool is_distance_of_bytes(const Node *node) {
    const Node *larger = node->operands[0];
    const Node *smaller = node->operands[1];
    return node_is(node, IR_SUB) && node_is(larger, IR_MAX) && node_is(smaller, IR_MIN) &&
           larger->operands[0] == smaller->operands[0] &&
           larger->operands[1] == smaller->operands[1] &&
           bounds_fit(bounds_join(larger->bounds, smaller->bounds), IR_U8);
}

static Parts terms_of_sum(Emitter *e, const Node *step, IrType lane) {
    unsigned size = ir_type_size(lane);
    if (step->kind == NODE_INVARIANT || e->v->width < 8)
        return *emit_node(e, step, size);
    if (size > 1 && step->size == 1 && bounds_fit(step->bounds, IR_U8)) {
        if (is_distance_of_bytes(step))
            return grouped(e, IR_SUM_DISTANCES, step->operands[0]->operands[0],
                           step->operands[0]->operands[1], lane);
        return grouped(e, IR_SUM_DISTANCES, step, NULL, lane);
    }
    if (size >= 4 && node_is(step, IR_MUL) && ir_type_size(step->type) >= 4 &&
        bounds_fit(bounds_join(step->operands[0]->bounds, step->operands[1]->bounds), IR_I16) &&
        (size == 4 || bounds_fit((Bounds){2 * step->bounds.low, 2 * step->bounds.high}, IR_I32)))
        return grouped(e, IR_DOT_PAIRS, step->operands[0], step->operands[1], lane);
    if (size >= 4 && step->size <= 2 && bounds_fit(step->bounds, IR_I16))
        return grouped(e, IR_DOT_PAIRS, step, NULL, lane);
    return *emit_node(e, step, size);
}

static IrValue *finish(Emitter *e, const Reduction *reduction, IrValue *shares) {
    IrType lane = reduction->lane;
    for (unsigned half = IR_VECTOR_SIZE / ir_type_size(lane) / 2; half > 0; half /= 2) {
        IrValue *upper =
            emit_operation(e, IR_SLIDE, lane, shares, ir_const_int(e->v->function, IR_I64, half));
        shares = emit_combination(e, reduction->op, lane, shares, upper);
    }
    IrValue *total = emit_conversion(e, IR_FIRST_LANE, lane, lane, shares, NULL);
    total = emit_scalar_cast(e, lane, total, reduction->type);
    return emit_scalar(e, reduction->op, reduction->type, total,
                       ir_phi_value(reduction->phi, e->v->preheader));
}

void emit_reduction(Emitter *e, Reduction *reduction) {
    IrType lane = reduction->lane;
    e->origin = ir_as_inst(ir_phi_value(reduction->phi, e->v->latch));
    Parts terms = reduction->op == IR_ADD ? terms_of_sum(e, reduction->step, lane)
                                          : *emit_node(e, reduction->step, ir_type_size(lane));
    for (; terms.count > 1; terms.count /= 2)
        for (size_t i = 0; i < terms.count / 2; i++)
            terms.vectors[i] = emit_combination(e, reduction->op, lane, terms.vectors[2 * i],
                                                terms.vectors[2 * i + 1]);
    IrValue *shares =
        emit_phi(e, LEVEL_LOOP, lane, emit_constant(e, lane, vector_identity(reduction->op, lane)));
    IrValue *next = emit_combination(e, reduction->op, lane, shares, terms.vectors[0]);
    emit_close_phi(e, shares, next);
    e->is_finishing = true;
    reduction->result = finish(e, reduction, next);
    e->is_finishing = false;
}
