/* Constant folding: computes the instructions whose operands are all constants, and the loads from
 * constant globals. Needs SSA form. A division by zero stays, to trap when the program runs.
 *
 * Allen and Cocke, "A Catalogue of Optimizing Transformations", 1971. */
#include "opt/rewrite.h"

static const char *reason_for(const IrInst *inst) {
    if (inst->op == IR_LOAD)
        return _("%s is always %s, because it is loaded from data that never changes");
    return inst->operand_count == 1 ? _("%s is always %s, because its operand is a constant")
                                    : _("%s is always %s, because both operands are constants");
}

static void run(Optimizer *optimizer, IrFunction *function) {
    ir_need_order(function);
    VEC_EACH(i, function->order) {
        IR_EACH_INST(inst, function->order.items[i]) {
            IrValue *constant = opt_fold(function, inst);
            if (constant != NULL) {
                IR_BECAUSE(function, reason_for(inst), ir_quote(function, &inst->value),
                           ir_quote(function, constant));
                ir_replace(inst, constant);
            } else if (function->journal != NULL && ir_may_trap(inst) &&
                       ir_is_int(ir_operand(inst, 1), 0)) {
                IR_MISSED(function, inst, _("%s divides by zero, which must fail at run time"),
                          ir_quote(function, &inst->value));
            }
        }
    }
}

const Pass constant_folding_pass = {
    {"constant-folding", "طي_الثوابت",
     N_("When all the operands of an instruction are constants, the compiler computes the result now, so the program need not. One result often makes the next instruction constant too.")},
    run,
};
