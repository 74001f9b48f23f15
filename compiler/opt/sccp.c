/* Sparse conditional constant propagation. Needs SSA form. A block is evaluated only once an edge
 * into it can be taken, and a phi listens only to such edges. The lattice has no "undefined" level:
 * operands are always evaluated before their users.
 *
 * Wegman and Zadeck, "Constant Propagation with Conditional Branches", 1991. */
#include "opt/rewrite.h"

typedef struct BlockState {
    bool is_reached;
    bool is_evaluated;
    bool takes_any_edge;
    IrBlock *only_target; /* while just one edge can be taken */
} BlockState;

typedef struct Solver {
    IrFunction *function;
    Arena *arena;
    IrValue **known; /* by id: a constant or a symbol, or the value itself if it varies */
    BlockState *blocks;
    IrInstVec changed;
    IrBlockVec entered; /* targets of edges that have just become possible */
} Solver;

static IrValue *known_value(const Solver *solver, IrValue *value) {
    return value->kind == IR_VALUE_INST ? solver->known[value->id] : value;
}

static bool is_fixed(const IrValue *value) {
    return value->kind >= IR_VALUE_CONSTANT;
}

static IrValue *evaluate_phi(const Solver *solver, IrInst *phi) {
    IrValue *only = NULL;
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        const BlockState *pred = &solver->blocks[ir_block_at(phi, i)->id];
        if (!pred->takes_any_edge && pred->only_target != phi->block)
            continue;
        IrValue *value = known_value(solver, ir_operand(phi, i));
        if (!is_fixed(value) || (only != NULL && value != only))
            return &phi->value;
        only = value;
    }
    return only;
}

static IrValue *evaluate(const Solver *solver, IrInst *inst) {
    if (inst->op == IR_PHI)
        return evaluate_phi(solver, inst);
    if (!ir_op_is_pure(inst->op))
        return &inst->value;
    IrValue *operands[3] = {known_value(solver, ir_operand(inst, 0))};
    if (!opt_is_constant(operands[0]))
        return &inst->value;
    for (uint32_t i = 1; i < inst->operand_count; i++)
        operands[i] = known_value(solver, ir_operand(inst, i));
    IrValue *result = inst->op == IR_SELECT ? operands[ir_is_int(operands[0], 0) ? 2 : 1]
                                            : opt_fold_with(solver->function, inst, operands);
    return result != NULL && is_fixed(result) ? result : &inst->value;
}

static void open_edges(Solver *solver, const IrInst *terminator) {
    BlockState *state = &solver->blocks[terminator->block->id];
    uint32_t count = ir_block_count(terminator);
    if (state->takes_any_edge || count == 0)
        return;
    const IrValue *test = count > 1 ? known_value(solver, ir_operand(terminator, 0)) : NULL;
    if (test != NULL && opt_is_constant(test)) {
        state->only_target = opt_target_for(terminator, test);
        VEC_PUSH(solver->arena, solver->entered, state->only_target);
        return;
    }
    state->takes_any_edge = true;
    for (uint32_t i = 0; i < count; i++)
        VEC_PUSH(solver->arena, solver->entered, ir_block_at(terminator, i));
}

static void evaluate_block(Solver *solver, IrBlock *block) {
    solver->blocks[block->id].is_evaluated = true;
    for (IrInst *inst = block->first; inst != block->last; inst = ir_walk_on(inst))
        solver->known[inst->value.id] = evaluate(solver, inst);
    open_edges(solver, block->last);
}

static void revisit(Solver *solver, IrInst *inst) {
    IrValue **known = &solver->known[inst->value.id];
    if (ir_op_is_terminator(inst->op)) {
        if (solver->blocks[inst->block->id].is_evaluated)
            open_edges(solver, inst);
    } else if (*known != NULL && *known != &inst->value && evaluate(solver, inst) != *known) {
        *known = &inst->value;
        VEC_PUSH(solver->arena, solver->changed, inst);
    }
}

/* Blocks after `position` in reverse postorder are left for the sweep to come to. */
static void settle(Solver *solver, uint32_t position) {
    while (solver->changed.count > 0 || solver->entered.count > 0) {
        if (solver->changed.count > 0) {
            for (const IrUse *use = VEC_POP(solver->changed)->value.uses; use != NULL;
                 use = use->next)
                revisit(solver, use->user);
            continue;
        }
        IrBlock *block = VEC_POP(solver->entered);
        BlockState *state = &solver->blocks[block->id];
        state->is_reached = true;
        if (state->is_evaluated) {
            IR_EACH_PHI(phi, block)
                revisit(solver, phi);
        } else if (block->order <= position) {
            evaluate_block(solver, block);
        }
    }
}

static void rewrite_block(const Solver *solver, IrBlock *block) {
    IrFunction *function = solver->function;
    const BlockState *state = &solver->blocks[block->id];
    IR_EACH_INST(inst, block) {
        IrValue *value = solver->known[inst->value.id];
        if (value == NULL || value == &inst->value)
            continue;
        IR_BECAUSE(function, _("%s is %s on every path that can really be taken"),
                   ir_quote(function, &inst->value), ir_quote(function, value));
        ir_replace(inst, value);
    }
    if (!state->takes_any_edge && state->only_target != NULL) {
        IR_BECAUSE(function, _("The test at the end of %s always leads to %s"),
                   ir_quote_block(function, block), ir_quote_block(function, state->only_target));
        ir_fold_terminator(block, state->only_target);
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Arena *arena = optimizer->scratch;
    Solver solver = {function, arena, ARENA_ARRAY(arena, IrValue *, function->id_limit),
                     ARENA_ARRAY(arena, BlockState, function->block_id_limit)};
    ir_need_order(function);
    solver.blocks[function->first->id].is_reached = true;
    VEC_EACH(i, function->order) {
        if (solver.blocks[function->order.items[i]->id].is_reached) {
            evaluate_block(&solver, function->order.items[i]);
            settle(&solver, i);
        }
    }
    IR_EACH_BLOCK(block, function)
        rewrite_block(&solver, block);
    ir_remove_unreachable_blocks(function);
}

const Pass sccp_pass = {
    {"sccp", "نشر_الثوابت_المتناثر",
     N_("Follows constants through phis and branches together. It assumes that a block never runs until it finds a way in, so it discovers constants that folding misses, and removes the branches that are never taken.")},
    run,
};
