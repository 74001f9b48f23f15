/* Sinking: moves a pure instruction down to the one branch that uses it, so that the other paths do
 * not pay for it. Needs SSA form. Nothing moves into a loop, but a comparison with a constant
 * is repeated at each branch on it.
 *
 * Knoop, Rüthing and Steffen, "Partial Dead Code Elimination", 1994. */
#include "opt/rewrite.h"

#define MAX_USES 8
#define MAX_CLIMB 16

/* The nearest block that dominates every use, or NULL if that is the instruction's own or far. */
static IrBlock *common_block(const IrInst *inst) {
    IrBlock *common = NULL;
    unsigned budget = MAX_USES + MAX_CLIMB;
    for (const IrUse *use = inst->value.uses; use != NULL; use = use->next) {
        IrBlock *block = opt_use_block(use);
        if (block == inst->block || budget-- == 0)
            return NULL;
        for (common = common != NULL ? common : block; !ir_dominates(common, block);
             common = common->idom)
            if (budget-- == 0)
                return NULL;
    }
    return common != inst->block ? common : NULL;
}

/* Only to a successor that has no other way in: further down, the operands would live too long. */
static IrBlock *destination(const IrInst *inst) {
    const IrBlock *home = inst->block;
    IrBlock *block = common_block(inst);
    for (unsigned i = 0; block != NULL && block->idom != home; i++)
        block = i < MAX_CLIMB ? block->idom : NULL;
    if (block == NULL || block->preds.count != 1)
        return NULL;
    return block->loop == NULL || ir_loop_contains(block->loop, home) ? block : NULL;
}

/* Outside the loop it would need last iteration's value of a phi beside the next one. */
static bool extends_carried_value(const IrInst *inst, const IrBlock *target) {
    const IrLoop *loop = inst->block->loop;
    for (uint32_t i = 0; i < inst->operand_count && loop != target->loop; i++) {
        const IrInst *phi = ir_as_op(ir_operand(inst, i), IR_PHI);
        if (phi != NULL && phi->block == loop->header)
            return true;
    }
    return false;
}

/* Keeping the outcome takes a register, just as keeping the operand does, and more instructions. */
static void repeat_comparison(IrInst *branch) {
    IrFunction *function = branch->block->function;
    IrInst *cmp = opt_as_op_with_constant(ir_operand(branch, 0), IR_CMP);
    if (cmp == NULL || cmp->block == branch->block || ir_type_is_real(cmp->operand_type) ||
        opt_signed(ir_operand(cmp, 1)) != (int32_t)opt_signed(ir_operand(cmp, 1)))
        return;
    IR_BECAUSE(function, _("Comparing again in %s costs less than keeping %s in a register"),
               ir_quote_block(function, branch->block), ir_quote(function, &cmp->value));
    IrInst *copy = ir_inst_clone(function, cmp);
    ir_insert(copy, branch->block, branch);
    ir_set_operand(branch, 0, &copy->value);
    if (cmp->value.uses == NULL)
        ir_remove(cmp);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    ir_need_loops(function);
    VEC_EACH(i, function->order) {
        IrBlock *block = function->order.items[i];
        if (ir_successor_count(block) < 2)
            continue;
        if (block->last->op == IR_BRANCH)
            repeat_comparison(block->last);
        for (IrInst *inst = block->last->prev, *earlier; inst != NULL; inst = earlier) {
            earlier = inst->prev;
            ir_fetch(inst, IR_FETCH_AHEAD);
            IrBlock *target = opt_is_speculable(inst) ? destination(inst) : NULL;
            if (target == NULL || extends_carried_value(inst, target))
                continue;
            IR_BECAUSE(function,
                       _("%s is needed only on the path through %s, so it is computed there"),
                       ir_quote(function, &inst->value), ir_quote_block(function, target));
            ir_move(inst, target, ir_first_non_phi(target));
        }
    }
}

const Pass sink_pass = {
    {"sink", "تأخير_الحساب",
     N_("A value that only one side of a branch needs is computed on that side, so the other side does not pay for it.")},
    run,
    .accepts_vectors = true,
};
