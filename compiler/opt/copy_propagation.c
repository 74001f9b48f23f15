/* Copy propagation: uses the source of each copy in its place. A phi that can give only one value
 * is a copy too. Needs SSA form.
 *
 * Braun, Buchwald, Hack, Leißa, Mallon and Zwinkau, "Simple and Efficient Construction of Static
 * Single Assignment Form", 2013, for the removal of trivial phis. */
#include "opt/pass.h"

/* The one value other than itself that a phi takes, or NULL. */
static IrValue *only_value(const IrInst *phi) {
    IrValue *only = NULL;
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        IrValue *value = ir_operand(phi, i);
        if (value == &phi->value || value == only)
            continue;
        if (only != NULL)
            return NULL;
        only = value;
    }
    return only;
}

/* Phis that were passed already and may now be trivial are added to `again`. */
static void propagate(Optimizer *optimizer, IrInst *inst, uint32_t reached, IrInstVec *again) {
    IrFunction *function = inst->block->function;
    IrValue *source = inst->op == IR_COPY ? ir_operand(inst, 0) : only_value(inst);
    if (source == NULL)
        return;
    for (const IrUse *use = inst->value.uses; use != NULL; use = use->next)
        if (use->user->op == IR_PHI && use->user->block->order <= reached)
            VEC_PUSH(optimizer->scratch, *again, use->user);
    IR_BECAUSE(function,
               inst->op == IR_COPY ? _("%s is a copy of %s, which can be used directly")
                                   : _("The phi %s is %s on every path, so it chooses nothing"),
               ir_quote(function, &inst->value), ir_quote(function, source));
    ir_replace(inst, source);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IrInstVec again = {0};
    ir_need_order(function);
    VEC_EACH(i, function->order) {
        IR_EACH_INST(inst, function->order.items[i])
            if (inst->op == IR_COPY || inst->op == IR_PHI)
                propagate(optimizer, inst, i, &again);
        while (again.count > 0) {
            IrInst *phi = VEC_POP(again);
            if (phi->block != NULL)
                propagate(optimizer, phi, i, &again);
        }
    }
}

const Pass copy_propagation_pass = {
    {"copy-propagation", "نشر_النسخ",
     N_("After `a = b`, whatever reads `a` can read `b` instead, and the copy is not needed. A phi that receives the same value on every path is such a copy too.")},
    run,
};
