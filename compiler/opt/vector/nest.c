/* A loop around an inner one that could not be vectorized, as when that sums reals or walks down a
 * column. The inner loop stays, and runs once for all the lanes, so it must run equally long for
 * each. What is the same in every lane, such as its counter, is *uniform* and remains scalar.
 *
 * Nuzman and Zaks, "Outer-Loop Vectorization: Revisited for Short SIMD Architectures", 2008. */
#include "opt/vector/vectorizer.h"

bool vector_is_uniform(const Vectorizer *v, const IrValue *value) {
    return loop_is_invariant(v->loop, value) || map_get(&v->uniform, value->id) != NULL;
}

IrValue *vector_inner_start(const Vectorizer *v, const IrInst *phi) {
    return ir_operand(phi, ir_block_at(phi, 0) == v->inner);
}

bool vector_is_inner_counter(const Vectorizer *v, const IrInst *phi) {
    const IrInst *next = phi->block == v->inner ? ir_as_inst(ir_phi_value(phi, v->inner)) : NULL;
    return next != NULL && (next->op == IR_ADD || next->op == IR_OFFSET) &&
           !ir_type_is_real(phi->value.type) && ir_operand(next, 0) == &phi->value &&
           loop_is_invariant(v->loop, ir_operand(next, 1));
}

static bool computes_uniform(const Vectorizer *v, const IrInst *inst) {
    if (inst->op == IR_PHI)
        return vector_is_inner_counter(v, inst) &&
               vector_is_uniform(v, vector_inner_start(v, inst));
    for (uint32_t i = 0; i < inst->operand_count; i++)
        if (!vector_is_uniform(v, ir_operand(inst, i)))
            return false;
    return ir_op_is_pure(inst->op) || inst->op == IR_LOAD;
}

/* The one branch that there may be skips the inner loop, on a condition that can be tested once. */
static bool admit_branch(Vectorizer *v, const IrInst *branch) {
    if (v->guard != NULL || branch->op != IR_BRANCH || !ir_dominates(branch->block, v->inner) ||
        !loop_is_invariant(v->loop, ir_operand(branch, 0)))
        return false;
    v->guard = branch;
    return ir_dominates(ir_block_at(branch, 0), v->inner) !=
           ir_dominates(ir_block_at(branch, 1), v->inner);
}

static bool admit_block(Vectorizer *v, const IrBlock *block) {
    bool is_on_path = ir_dominates(block, v->inner) || ir_dominates(v->inner, block) ||
                      ir_dominates(block, v->latch);
    if (!is_on_path)
        return block->first->op == IR_JUMP;
    IR_EACH_INST(inst, block) {
        if ((inst->op == IR_STORE && block == v->inner) ||
            (inst->op == IR_PHI && inst->operand_count > 2))
            return false;
        if (computes_uniform(v, inst))
            *map_slot(v->arena, &v->uniform, inst->value.id) = inst;
    }
    if (block == v->inner)
        return block->last->op == IR_BRANCH && vector_is_uniform(v, ir_operand(block->last, 0));
    return block == v->latch || block->last->op == IR_JUMP || admit_branch(v, block->last);
}

bool vector_find_nest(Vectorizer *v) {
    VEC_EACH(i, v->loop->blocks)
        if (!admit_block(v, v->loop->blocks.items[i]))
            return false;
    return v->inner != v->latch && (v->guard == NULL || !ir_dominates(v->inner, v->latch));
}

bool vector_close_recurrences(Vectorizer *v) {
    for (uint32_t i = 0; i < v->recurrences.count && v->obstacle == NULL; i++) {
        IrInst *phi = ir_as_inst(v->recurrences.items[i].node->value);
        v->reading = phi;
        Node *start = vector_node_of(v, vector_inner_start(v, phi));
        Node *next = vector_node_of(v, ir_phi_value(phi, v->inner));
        v->recurrences.items[i].start = start;
        v->recurrences.items[i].next = next;
        if (start->is_carried || next->is_carried || phi->value.type == IR_I1)
            vector_refuse(v, phi, OBSTACLE_DEPENDENCE);
    }
    return v->obstacle == NULL;
}

static IrBuilder builder_like(const Vectorizer *v, const VectorPlaces *places, const IrInst *inst) {
    IrBuilder builder = inst->block == v->inner                ? places->inner
                        : inst->block->order < v->inner->order ? places->body
                                                               : places->rest;
    builder.span = inst->span;
    builder.origin = inst->value.id;
    return builder;
}

static IrValue *current_outer_counter(Vectorizer *v, VectorPlaces *places, const IrInst *phi) {
    IrBuilder builder = builder_like(v, places, phi);
    IrValue *start = ir_phi_value(phi, v->preheader);
    IrType type = phi->value.type;
    uint64_t step = 0;
    vector_find_step(v, phi, &step);
    if (type == IR_PTR)
        return ir_build_offset(&builder, start, places->counter, (int64_t)step);
    IrValue *distance = ir_build_binary(&builder, IR_MUL, type,
                                        ir_build_cast(&builder, IR_I64, places->counter, type),
                                        ir_const_int(v->function, type, (int64_t)step));
    return ir_build_binary(&builder, IR_ADD, type, distance, start);
}

IrValue *vector_current_value(Vectorizer *v, VectorPlaces *places, IrValue *value) {
    const IrInst *inst = ir_as_inst(value);
    IrValue *copy =
        loop_is_invariant(v->loop, value) ? value : map_get(&v->current_values, value->id);
    if (copy != NULL)
        return copy;
    IrBuilder builder = builder_like(v, places, inst);
    if (inst->op == IR_PHI && inst->block == v->inner) {
        IrInst *phi = ir_build_phi(&builder, value->type);
        phi->name = inst->name;
        *map_slot(v->arena, &v->current_values, value->id) = phi;
        ir_phi_add(phi, vector_current_value(v, places, vector_inner_start(v, inst)),
                   places->body.block);
        return &phi->value;
    }
    if (inst->op == IR_PHI) {
        copy = current_outer_counter(v, places, inst);
    } else {
        IrInst *clone = ir_inst_clone(v->function, inst);
        for (uint32_t i = 0; i < inst->operand_count; i++)
            ir_set_operand(clone, i, vector_current_value(v, places, ir_operand(inst, i)));
        ir_insert(clone, builder.block, NULL);
        copy = &clone->value;
    }
    return *map_slot(v->arena, &v->current_values, value->id) = copy;
}

void vector_close_inner_loop(Vectorizer *v, VectorPlaces *places) {
    const IrInst *branch = v->inner->last;
    IrBlock *inner = places->inner.block;
    IrValue *test = vector_current_value(v, places, ir_operand(branch, 0));
    IR_EACH_PHI(phi, v->inner) {
        IrInst *copy = map_get(&v->current_values, phi->value.id);
        if (copy != NULL)
            ir_phi_add(copy, vector_current_value(v, places, ir_phi_value(phi, v->inner)), inner);
    }
    IrBuilder builder = builder_like(v, places, branch);
    bool stays_if_true = ir_block_at(branch, 0) == v->inner;
    ir_build_branch(&builder, test, stays_if_true ? inner : places->rest.block,
                    stays_if_true ? places->rest.block : inner);
    builder.block = places->body.block;
    ir_build_jump(&builder, inner);
}
