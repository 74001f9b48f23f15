/* Instruction combining: rewrites an instruction, with those that feed it, by an algebraic
 * identity. The rules are in the combine_*.c files. Needs SSA form. One sweep in reverse postorder
 * meets operands before their users, and steps back only over what a rule has just built.
 *
 * McKeeman, "Peephole Optimization", 1965. */
#include "opt/combine.h"

#define REWRITES_PER_INSTRUCTION 8

void combine_announce(Combiner *combiner, const char *identity) {
    IrFunction *function = combiner->function;
    combiner->builder = ir_builder_before(combiner->inst);
    IR_BECAUSE(function, _("%s is simplified by the identity `%s`"),
               ir_quote_inst(function, combiner->inst), identity);
}

static IrValue *apply_rules(Combiner *combiner) {
    switch (combiner->inst->op) {
    case IR_COPY:
        return BY_RULE(combiner, "copy(x) = x", combiner->a);
    case IR_CAST:
    case IR_BITCAST:
        return combine_cast(combiner);
    case IR_CMP:
        return combine_compare(combiner);
    case IR_SELECT:
        return combine_select(combiner);
    case IR_OFFSET:
        return combine_offset(combiner);
    case IR_CALL:
        return combine_call(combiner);
    default:
        return ir_type_is_real(combiner->type) ? combine_real(combiner) : combine_integer(combiner);
    }
}

static IrValue *replacement_for(Combiner *combiner, IrInst *inst) {
    IrFunction *function = combiner->function;
    IrValue *constant = opt_fold(function, inst);
    if (constant != NULL) {
        IR_BECAUSE(function, _("%s is always %s, now that its operands are known"),
                   ir_quote(function, &inst->value), ir_quote(function, constant));
        return constant;
    }
    opt_canonicalize(function, inst);
    if (!ir_op_is_pure(inst->op) && inst->op != IR_CALL)
        return NULL;
    combiner->inst = inst;
    combiner->type = inst->value.type;
    combiner->a = ir_operand(inst, 0);
    combiner->b = inst->operand_count > 1 ? ir_operand(inst, 1) : NULL;
    return apply_rules(combiner);
}

/* Gives the instruction at which the sweep goes on. */
static IrInst *replace(IrInst *inst, IrValue *replacement, uint32_t first_new_id) {
    IrInst *resume = inst->next;
    for (IrInst *built = inst->prev; built != NULL && built->value.id >= first_new_id;
         built = built->prev)
        resume = built;
    IrInst *result = ir_as_inst(replacement);
    if (result != NULL && replacement->id >= first_new_id && ir_op_has_name(result->op))
        result->name = ir_value_name(&inst->value);

    IrValue *operands[3];
    uint32_t count = MIN(inst->operand_count, G_N_ELEMENTS(operands));
    for (uint32_t i = 0; i < count; i++)
        operands[i] = ir_operand(inst, i);
    ir_replace(inst, replacement);
    for (uint32_t i = 0; i < count; i++)
        opt_remove_if_unused(operands[i]);
    return resume;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Combiner combiner = {optimizer, function};
    uint64_t budget = (uint64_t)function->inst_count * REWRITES_PER_INSTRUCTION;
    ir_need_order(function);
    VEC_EACH(i, function->order) {
        for (IrInst *inst = function->order.items[i]->first; inst != NULL && budget > 0;) {
            uint32_t first_new_id = function->id_limit;
            IrValue *replacement = inst->op != IR_PHI && !ir_is_on_vectors(inst)
                                       ? replacement_for(&combiner, inst)
                                       : NULL;
            budget -= replacement != NULL;
            inst = replacement != NULL ? replace(inst, replacement, first_new_id) : inst->next;
        }
    }
}

const Pass instcombine_pass = {
    {"instcombine", "دمج_التعليمات",
     N_("Applies small identities of algebra: `x + 0` is `x`, `x * 8` is a shift, and `(x + 1) + 2` is `x + 3`. Each rewrite leaves fewer or cheaper instructions.")},
    run,
    .accepts_vectors = true,
};
