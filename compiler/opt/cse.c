/* Common subexpression elimination within each block; gvn.c looks across blocks. Needs SSA form.
 *
 * Cocke and Schwartz, "Programming Languages and Their Compilers", 1970. */
#include "opt/expressions.h"

static void run(Optimizer *optimizer, IrFunction *function) {
    Expressions table = {0};
    uint32_t room = 0;
    ir_need_order(function);
    VEC_EACH(i, function->order) {
        IrBlock *block = function->order.items[i];
        uint32_t count = 0;
        IR_EACH_INST(inst, block)
            count += ir_op_is_pure(inst->op);
        if (count < 2)
            continue;
        if (count > room)
            table = expressions_new(optimizer->scratch, room = 2 * count);
        expressions_clear(&table, count);
        IR_EACH_INST(inst, block) {
            if (!ir_op_is_pure(inst->op))
                continue;
            IrInst **earlier = expressions_slot(&table, inst);
            if (*earlier == NULL) {
                *earlier = inst;
                continue;
            }
            IR_BECAUSE(function, _("%s repeats the computation of %s, earlier in the same block"),
                       ir_quote(function, &inst->value), ir_quote(function, &(*earlier)->value));
            ir_replace(inst, &(*earlier)->value);
        }
    }
}

const Pass cse_pass = {
    {"cse", "حذف_المكرر",
     N_("When a block computes the same operation on the same operands twice, the second computation is removed and the first result is used again.")},
    run,
};
