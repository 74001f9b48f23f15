/* Global value numbering over the dominator tree: a computation gives way to an equal one that
 * dominates it. Equal phis of one block, and calls that touch no memory, count too. Needs SSA form.
 *
 * Briggs, Cooper and Simpson, "Value Numbering", 1997. */
#include "opt/effects.h"
#include "opt/expressions.h"

static bool has_number(const Optimizer *optimizer, const IrInst *inst) {
    if (inst->op == IR_CALL)
        return inst->value.type != IR_VOID &&
               effects_are_none(effects_of_call(optimizer->effects, inst));
    return inst->op <= IR_PHI;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Expressions table = expressions_new(optimizer->scratch, function->inst_count);
    ir_need_dominators(function);
    for (IrBlock *block = function->first; block != NULL; block = opt_next_dominated(block)) {
        IR_EACH_INST(inst, block) {
            if (!has_number(optimizer, inst))
                continue;
            /* In preorder, an entry that does not dominate this block dominates no later one. */
            IrInst **earlier = expressions_slot(&table, inst);
            if (*earlier == NULL || !ir_dominates((*earlier)->block, block)) {
                *earlier = inst;
                continue;
            }
            IR_BECAUSE(
                function,
                _("%s has the same value as %s, which is computed in %s on every path to here"),
                ir_quote(function, &inst->value), ir_quote(function, &(*earlier)->value),
                ir_quote_block(function, (*earlier)->block));
            ir_replace(inst, &(*earlier)->value);
        }
    }
}

const Pass gvn_pass = {
    {"gvn", "ترقيم_القيم_العالمية",
     N_("Finds equal computations anywhere in the function. If one lies on every path to the other, which is what the dominator tree shows, the later one is removed.")},
    run,
};
