/* Comparisons, and the branches and conditional moves that read their flags directly. */
#include "x86/select.h"

static const Condition conditions[IR_PREDICATE_COUNT] = {CC_E,  CC_NE, CC_L,  CC_LE, CC_G,
                                                         CC_GE, CC_B,  CC_BE, CC_A,  CC_AE};

/* Only "above" is false for a NaN, so "less" is asked the other way round. */
static Test compare_reals(Selector *selector, const IrInst *cmp) {
    IrPredicate predicate = cmp->predicate;
    bool swaps = predicate == IR_LT || predicate == IR_LE;
    unsigned size = ir_type_size(cmp->operand_type);
    Reg left = isel_reg(selector, ir_operand(cmp, swaps));
    Operand right = isel_reg_or_memory(selector, ir_operand(cmp, !swaps), size);
    isel_emit(selector, M_UCOMIS, size, in_reg(left), right);
    if (predicate <= IR_NE)
        return (Test){conditions[predicate], true};
    return (Test){predicate == IR_LT || predicate == IR_GT ? CC_A : CC_AE};
}

static void test_bits(Selector *selector, const IrInst *masking, unsigned size) {
    Operand mask = isel_reg_or_immediate(selector, ir_operand(masking, 1));
    isel_emit(selector, M_TEST, size, isel_reg_or_memory(selector, ir_operand(masking, 0), size),
              mask);
    ISEL_BECAUSE(selector, _("`test` checks the masked bits without keeping them"));
}

static Test compare_integers(Selector *selector, const IrInst *cmp) {
    IrPredicate predicate = cmp->predicate;
    const IrValue *a = ir_operand(cmp, 0);
    const IrValue *b = ir_operand(cmp, 1);
    if (cmp->operand_type == IR_PTR && predicate >= IR_LT && predicate <= IR_GE)
        predicate = (IrPredicate)(predicate - IR_LT + IR_ULT);
    if (isel_is_immediate(a)) {
        a = ir_operand(cmp, 1);
        b = ir_operand(cmp, 0);
        predicate = ir_predicate_swapped(predicate);
    }
    unsigned size = ir_type_size(cmp->operand_type);
    const IrInst *masking = isel_sole(selector, a, IR_AND);
    if (masking != NULL && ir_is_int(b, 0)) {
        test_bits(selector, masking, size);
        return (Test){conditions[predicate]};
    }
    Operand right = isel_any(selector, b, size);
    Operand left = right.kind == OPERAND_MEMORY ? in_reg(isel_reg(selector, a))
                                                : isel_reg_or_memory(selector, a, size);
    isel_emit(selector, M_CMP, size, left, right);
    return (Test){conditions[predicate]};
}

static Test compare(Selector *selector, const IrInst *cmp) {
    return (ir_type_is_real(cmp->operand_type) ? compare_reals : compare_integers)(selector, cmp);
}

/* The comparison behind a condition, unless it was hoisted out of this loop. */
static const IrInst *fusable(const Selector *selector, const IrValue *condition) {
    const IrInst *cmp = isel_foldable(selector, condition, IR_CMP);
    return cmp != NULL && selector->blocks[cmp->block->id]->loop == selector->block->loop ? cmp
                                                                                          : NULL;
}

static Test test_value(Selector *selector, const IrValue *condition) {
    isel_emit(selector, M_CMP, 1, isel_reg_or_memory(selector, condition, 1), immediate(0));
    return (Test){CC_NE};
}

static Test test_condition(Selector *selector, const IrValue *condition) {
    const IrInst *cmp = fusable(selector, condition);
    if (cmp == NULL)
        return test_value(selector, condition);
    /* A comparison that is made more than once must not load its operands each time. */
    uint32_t epoch = selector->epoch;
    if (!ir_has_one_use(condition))
        selector->epoch = NO_EPOCH;
    Test test = compare(selector, cmp);
    selector->epoch = epoch;
    ISEL_BECAUSE(selector, _("The comparison leaves its result in the flags, where it is used"));
    return test;
}

void isel_compare(Selector *selector, const IrInst *inst) {
    Operand to = in_reg(isel_result(selector, inst));
    Test test = compare(selector, inst);
    isel_emit(selector, M_SET, 1, to, NO_OPERAND)->condition = test.condition;
    if (test.needs_parity) {
        bool is_equal = test.condition == CC_E;
        Operand parity = in_reg(isel_temporary(selector, false));
        isel_emit(selector, M_SET, 1, parity, NO_OPERAND)->condition = is_equal ? CC_NP : CC_P;
        isel_emit(selector, is_equal ? M_AND : M_OR, 1, to, parity);
    }
}

static void branch(Selector *selector, Test test, const MBlock *if_true, const MBlock *if_false) {
    if (test.needs_parity)
        isel_jump_if(selector, CC_P, test.condition == CC_E ? if_false : if_true);
    isel_jump_if(selector, test.condition, if_true);
    isel_jump(selector, if_false);
}

void isel_branch(Selector *selector, const IrInst *inst) {
    const IrValue *condition = ir_operand(inst, 0);
    const MBlock *if_true = selector->blocks[ir_block_at(inst, 0)->id];
    const MBlock *if_false = selector->blocks[ir_block_at(inst, 1)->id];
    const IrInst *negation = isel_sole(selector, condition, IR_NOT);
    if (negation != NULL)
        branch(selector, test_condition(selector, ir_operand(negation, 0)), if_false, if_true);
    else
        branch(selector, test_condition(selector, condition), if_true, if_false);
}

/* `minsd a, b` is exactly a < b ? a : b, NaNs and zeros included; likewise `maxsd`. */
static bool select_extremum(Selector *selector, const IrInst *inst) {
    const IrInst *cmp = ir_as_op(ir_operand(inst, 0), IR_CMP);
    const IrValue *chosen = ir_operand(inst, 1);
    const IrValue *other = ir_operand(inst, 2);
    if (cmp == NULL || (cmp->predicate != IR_LT && cmp->predicate != IR_GT) ||
        isel_foldable(selector, &cmp->value, IR_CMP) == NULL)
        return false;
    bool is_direct = ir_operand(cmp, 0) == chosen && ir_operand(cmp, 1) == other;
    if (!is_direct && (ir_operand(cmp, 0) != other || ir_operand(cmp, 1) != chosen))
        return false;
    Reg to = isel_result(selector, inst);
    unsigned size = ir_type_size(inst->value.type);
    Operand source = isel_reg_or_memory(selector, other, size);
    isel_move(selector, to, chosen);
    MOp op = (cmp->predicate == IR_LT) == is_direct ? M_MINS : M_MAXS;
    isel_emit(selector, op, size, in_reg(to), source);
    return true;
}

static void select_by_branch(Selector *selector, const IrInst *inst) {
    Reg to = isel_result(selector, inst);
    MBlock *chosen = isel_new_block(selector, IR_BLOCK_THEN);
    MBlock *done = isel_new_block(selector, IR_BLOCK_JOIN);
    isel_move(selector, to, ir_operand(inst, 2));
    branch(selector, test_condition(selector, ir_operand(inst, 0)), chosen, done);
    isel_start_block(selector, chosen);
    isel_move(selector, to, ir_operand(inst, 1));
    isel_jump(selector, done);
    isel_start_block(selector, done);
}

/* Whether the result should start as the value for true: a constant, which `cmov` cannot take, or
 * a variable, which the result most likely replaces. */
static bool starts_as_true(const IrValue *if_true, const IrValue *if_false) {
    if (if_false->kind == IR_VALUE_VARIABLE)
        return false;
    return if_true->kind == IR_VALUE_VARIABLE || if_true->kind >= IR_VALUE_CONSTANT;
}

void isel_select(Selector *selector, const IrInst *inst) {
    if (ir_type_is_real(inst->value.type)) {
        if (!select_extremum(selector, inst))
            select_by_branch(selector, inst);
        return;
    }
    Operand to = in_reg(isel_result(selector, inst));
    unsigned size = isel_size(inst->value.type);
    Test test = test_condition(selector, ir_operand(inst, 0));
    bool inverts = test.needs_parity ? test.condition == CC_E
                                     : starts_as_true(ir_operand(inst, 1), ir_operand(inst, 2));
    Operand source = in_reg(isel_reg(selector, ir_operand(inst, inverts ? 2 : 1)));
    isel_move(selector, to.reg, ir_operand(inst, inverts ? 1 : 2));
    Condition condition = inverts ? condition_negated(test.condition) : test.condition;
    isel_emit(selector, M_CMOV, size, to, source)->condition = condition;
    ISEL_BECAUSE(selector, _("A conditional move chooses the value without a jump to mispredict"));
    if (test.needs_parity)
        isel_emit(selector, M_CMOV, size, to, source)->condition = CC_P;
}
