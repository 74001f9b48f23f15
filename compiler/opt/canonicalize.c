/* Canonicalization: gives one spelling to instructions that have several, so that the other passes
 * need to recognize only that one. Needs SSA form. Arithmetic on reals keeps its operand order,
 * which decides between two NaNs.
 *
 * Cocke and Schwartz, "Programming Languages and Their Compilers", 1970. */
#include "opt/rewrite.h"

static bool move_constant_right(IrFunction *function, IrInst *inst) {
    IrValue *left = ir_operand(inst, 0);
    IrValue *right = ir_operand(inst, 1);
    if (!opt_is_constant(left) || opt_is_constant(right))
        return false;
    if (inst->op != IR_CMP && ir_type_is_real(inst->value.type))
        return false;
    IR_BECAUSE(function,
               _("The constant %s goes to the second place in %s, where passes look for it"),
               ir_quote(function, left), ir_quote(function, &inst->value));
    ir_touch(inst);
    if (inst->op == IR_CMP)
        inst->predicate = ir_predicate_swapped(inst->predicate);
    ir_set_operand(inst, 0, right);
    ir_set_operand(inst, 1, left);
    return true;
}

static bool add_instead_of_subtracting(IrFunction *function, IrInst *sub) {
    IrValue *right = ir_operand(sub, 1);
    if (!opt_is_constant(right) || ir_type_is_real(sub->value.type))
        return false;
    IR_BECAUSE(function,
               _("%s subtracts the constant %s, which is the same as adding its negative"),
               ir_quote(function, &sub->value), ir_quote(function, right));
    ir_touch(sub);
    sub->op = IR_ADD;
    ir_set_operand(sub, 1, ir_const_int(function, sub->value.type, -opt_unsigned(right)));
    return true;
}

static bool compare_strictly(IrFunction *function, IrInst *cmp) {
    IrType type = cmp->operand_type;
    IrValue *bound = ir_operand(cmp, 1);
    bool is_upper = cmp->predicate == IR_LE || cmp->predicate == IR_ULE;
    bool is_lower = cmp->predicate == IR_GE || cmp->predicate == IR_UGE;
    if (!(is_upper || is_lower) || !opt_is_constant(bound) || !ir_type_is_integer(type) ||
        type == IR_I1)
        return false;
    /* Zero is left alone: a processor compares with it for free. */
    uint64_t mask = opt_type_mask(type);
    uint64_t least = cmp->predicate < IR_ULT ? mask / 2 + 1 : 0;
    uint64_t extreme = (is_upper ? least - 1 : least) & mask;
    if (opt_unsigned(bound) == extreme || opt_unsigned(bound) == 0)
        return false;
    IrValue *next = ir_const_int(function, type, opt_unsigned(bound) + (is_upper ? 1 : -1));
    IR_BECAUSE(function, _("Among integers, a bound that includes %s is one that excludes %s"),
               ir_quote(function, bound), ir_quote(function, next));
    ir_touch(cmp);
    cmp->predicate--; /* each strict predicate comes just before its loose one */
    ir_set_operand(cmp, 1, next);
    return true;
}

static bool offset_in_bytes(IrFunction *function, IrInst *offset) {
    IrValue *index = ir_operand(offset, 1);
    if (!opt_is_constant(index) || offset->scale == 1)
        return false;
    IrValue *bytes = ir_const_int(function, IR_I64, opt_unsigned(index) * (uint64_t)offset->scale);
    IR_BECAUSE(function, _("The constant index of %s is written as a distance of %s bytes"),
               ir_quote(function, &offset->value), ir_quote(function, bytes));
    ir_touch(offset);
    offset->scale = 1;
    ir_set_operand(offset, 1, bytes);
    return true;
}

static bool branch_on_positive(IrFunction *function, IrInst *branch) {
    IrInst *negation = ir_as_op(ir_operand(branch, 0), IR_NOT);
    if (negation == NULL)
        return false;
    IR_BECAUSE(function,
               _("The branch tests %s itself and exchanges its targets, so it needs no negation"),
               ir_quote(function, ir_operand(negation, 0)));
    IrBlock *if_true = ir_block_at(branch, 0);
    ir_set_operand(branch, 0, ir_operand(negation, 0));
    ir_set_block(branch, 0, ir_block_at(branch, 1));
    ir_set_block(branch, 1, if_true);
    opt_remove_if_unused(&negation->value);
    return true;
}

bool opt_canonicalize(IrFunction *function, IrInst *inst) {
    switch (inst->op) {
    case IR_SUB:
        return add_instead_of_subtracting(function, inst);
    case IR_CMP: {
        bool was_swapped = move_constant_right(function, inst);
        return compare_strictly(function, inst) || was_swapped;
    }
    case IR_OFFSET:
        return offset_in_bytes(function, inst);
    case IR_BRANCH:
        return branch_on_positive(function, inst);
    default:
        return opt_is_associative(inst->op) && move_constant_right(function, inst);
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IR_EACH_BLOCK(block, function)
        IR_EACH_INST(inst, block)
            opt_canonicalize(function, inst);
}

const Pass canonicalize_pass = {
    {"canonicalize", "توحيد_الـIR",
     N_("One computation can be written in several ways, such as `2 + x` and `x + 2`. This pass picks one standard form for each. Nothing gets faster yet, but later passes find more matches.")},
    run,
};
