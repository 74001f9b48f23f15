/* Jump threading: where the outcome of a block's test is settled by the edge that control arrives
 * on, that edge gets its own copy of the block, without the test. Needs SSA form. Loop headers are
 * left alone, so no loop gains a second entry.
 *
 * Mueller and Whalley, "Avoiding Conditional Branches by Code Replication", 1995. */
#include "opt/clone.h"
#include "opt/interval.h"

#define MAX_COST 6
#define MAX_PREDECESSORS 32
#define MAX_PHIS 16
#define MAX_DEPTH 3
#define MAX_EARLIER_TESTS 3

/* The constant that a value has in `block` when control comes from `pred`, or NULL. */
static IrValue *value_from(IrValue *value, const IrBlock *block, const IrBlock *pred,
                           unsigned depth) {
    const IrInst *inst = ir_as_inst(value);
    if (inst == NULL || inst->block != block)
        return opt_is_constant(value) ? value : NULL;
    if (inst->op == IR_PHI)
        return opt_is_constant(ir_phi_value(inst, pred)) ? ir_phi_value(inst, pred) : NULL;
    if (!ir_op_is_pure(inst->op) || depth == 0)
        return NULL;
    IrValue *operands[3];
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        operands[i] = value_from(ir_operand(inst, i), block, pred, depth - 1);
        if (operands[i] == NULL)
            return NULL;
    }
    return opt_fold_with(block->function, inst, operands);
}

/* A value as `pred` knows it, or NULL if `block` has yet to compute it. */
static const IrValue *seen_from(const IrValue *value, const IrBlock *block, const IrBlock *pred) {
    const IrInst *inst = ir_as_inst(value);
    if (inst == NULL || inst->block != block)
        return value;
    return inst->op == IR_PHI ? ir_phi_value(inst, pred) : NULL;
}

/* The target of the block's branch, if it follows from the outcome of an earlier condition. */
static IrBlock *implied_target(const IrBlock *block, const IrBlock *pred, const IrValue *earlier,
                               bool held) {
    const IrValue *test = ir_operand(block->last, 0);
    if (seen_from(test, block, pred) == earlier)
        return ir_successor(block, !held);
    const IrInst *known = ir_as_op(earlier, IR_CMP);
    const IrInst *asked = ir_as_op(test, IR_CMP);
    if (known == NULL || asked == NULL || ir_type_is_real(asked->operand_type))
        return NULL;
    for (uint32_t i = 0; i < 2; i++)
        if (seen_from(ir_operand(asked, i), block, pred) != ir_operand(known, i))
            return NULL;
    IrPredicate fact = held ? known->predicate : ir_predicate_negated(known->predicate);
    if (interval_predicate_implies(fact, asked->predicate))
        return ir_successor(block, 0);
    return interval_predicate_implies(fact, ir_predicate_negated(asked->predicate))
               ? ir_successor(block, 1)
               : NULL;
}

static IrBlock *known_target(const IrBlock *block, const IrBlock *pred) {
    const IrValue *constant = value_from(ir_operand(block->last, 0), block, pred, MAX_DEPTH);
    if (constant != NULL)
        return opt_target_for(block->last, constant);
    const IrBlock *from = pred;
    const IrBlock *to = block;
    for (unsigned i = 0; i < MAX_EARLIER_TESTS && block->last->op == IR_BRANCH; i++) {
        const IrInst *branch = from->last;
        if (branch->op == IR_BRANCH && ir_block_at(branch, 0) != ir_block_at(branch, 1)) {
            IrBlock *target =
                implied_target(block, pred, ir_operand(branch, 0), ir_block_at(branch, 0) == to);
            if (target != NULL)
                return target;
        }
        if (from->preds.count != 1)
            break;
        to = from;
        from = from->preds.items[0];
    }
    return NULL;
}

static bool is_candidate(const IrBlock *block) {
    if ((block->last->op != IR_BRANCH && block->last->op != IR_SWITCH) || block->preds.count < 2 ||
        block->preds.count > MAX_PREDECESSORS)
        return false;
    VEC_EACH(i, block->preds)
        if (block->preds.items[i]->order >= block->order)
            return false;
    uint32_t length = 0;
    for (const IrInst *inst = block->first; inst != NULL; inst = inst->next)
        if (++length > MAX_PHIS + MAX_COST)
            return false;
    return true;
}

/* Branching where a condition is computed spares keeping it as a value. */
static bool only_branches_on_phi(const IrBlock *block) {
    const IrInst *phi = ir_as_op(ir_operand(block->last, 0), IR_PHI);
    return block->last->op == IR_BRANCH && phi != NULL && phi->block == block &&
           ir_first_non_phi(block) == block->last;
}

static void explain(const IrBlock *block, const IrBlock *pred, const IrBlock *target) {
    IrFunction *function = block->function;
    if (target != NULL)
        IR_BECAUSE(function,
                   _("Coming from %s, the test in %s always leads to %s, so that path skips it"),
                   ir_quote_block(function, pred), ir_quote_block(function, block),
                   ir_quote_block(function, target));
    else
        IR_BECAUSE(function, _("%s can branch on its own condition instead of passing it on to %s"),
                   ir_quote_block(function, pred), ir_quote_block(function, block));
}

static void thread_block(Optimizer *optimizer, IrBlock *block, uint32_t *budget) {
    bool is_sealed = false;
    for (uint32_t i = block->preds.count; i-- > 0 && *budget > 0;) {
        IrBlock *pred = block->preds.items[i];
        IrBlock *target = known_target(block, pred);
        if (target == NULL && !(pred->last->op == IR_JUMP && only_branches_on_phi(block)))
            continue;
        explain(block, pred, target);
        if (!is_sealed && (clone_cost(block) > MAX_COST || !clone_seal_block(block)))
            return;
        is_sealed = true;
        pred = clone_place_on_edge(pred, block);
        clone_into_predecessor(block, pred, optimizer->scratch);
        if (target != NULL) {
            IrValue *test = ir_operand(pred->last, 0);
            ir_fold_terminator(pred, target);
            if (ir_as_inst(test) != NULL && ir_as_inst(test)->block == pred)
                opt_remove_if_unused(test);
        }
        --*budget;
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    uint32_t budget = function->block_count;
    ir_need_dominators(function);
    VEC_EACH(i, function->order)
        if (is_candidate(function->order.items[i]))
            thread_block(optimizer, function->order.items[i], &budget);
    ir_remove_unreachable_blocks(function);
}

const Pass jump_threading_pass = {
    {"jump-threading", "تمرير_القفزات",
     N_("Sometimes the path by which control reaches a test already settles it, as after a function that returns true or false is inlined. Such a path is sent straight to its destination.")},
    run,
};
