/* The rules of instcombine for comparisons and selects. */
#include "ir/evaluate.h"
#include "opt/combine.h"

static IrValue *truth(Combiner *c, bool holds) {
    return ir_const_int(c->function, IR_I1, holds);
}

static IrValue *compare(Combiner *c, IrPredicate predicate, IrValue *a, IrValue *b) {
    return ir_build_cmp(&c->builder, predicate, a->type, a, b);
}

static bool holds_for(const Combiner *c, int64_t left) {
    return ir_evaluate_cmp(c->inst->predicate, c->inst->operand_type, (IrScalar){.bits = left},
                           ir_scalar_of(c->b));
}

/* For a first operand that is one of two constants, by `condition`. */
static IrValue *compare_choice(Combiner *c, IrValue *condition, int64_t if_true, int64_t if_false) {
    combine_announce(c, "((c ? a : b) == a) = c");
    if (holds_for(c, if_true) == holds_for(c, if_false))
        return truth(c, holds_for(c, if_true));
    return holds_for(c, if_true) ? condition : combine_unary(c, IR_NOT, condition);
}

static IrValue *compare_extension(Combiner *c, const IrInst *extension) {
    IrType narrow = extension->operand_type;
    IrValue *right = NULL;
    const IrInst *other = opt_as_extension(c->b);
    if (narrow == IR_I1)
        return opt_is_constant(c->b) ? compare_choice(c, ir_operand(extension, 0), 1, 0) : NULL;
    if (other != NULL && other->operand_type == narrow)
        right = ir_operand(other, 0);
    else if (opt_is_constant(c->b) && ir_wrap(narrow, opt_signed(c->b)) == opt_signed(c->b))
        right = ir_const_int(c->function, narrow, opt_signed(c->b));
    /* Where the wide value is needed anyway, a narrow one beside it would cost a register. */
    if (right == NULL || !ir_has_one_use(c->a))
        return NULL;
    IrPredicate predicate = c->inst->predicate;
    if (!ir_type_is_signed(narrow) && predicate >= IR_LT && predicate <= IR_GE)
        predicate += IR_ULT - IR_LT;
    return BY_RULE(c, "(extend(x) < extend(y)) = (x < y)",
                   ir_build_cmp(&c->builder, predicate, narrow, ir_operand(extension, 0), right));
}

/* For == and != with a constant. */
static IrValue *compare_equal(Combiner *c, const IrInst *left) {
    IrPredicate predicate = c->inst->predicate;
    IrType type = left->value.type;
    uint64_t bound = opt_unsigned(c->b);
    if (left->op == IR_ALLOCA && bound == 0)
        return BY_RULE(c, "&x != null", truth(c, predicate == IR_NE));
    if (left->op > IR_XOR || !ir_has_one_use(c->a))
        return NULL;
    IrValue *x = ir_operand(left, 0);
    IrValue *y = ir_operand(left, 1);
    if ((left->op == IR_SUB || left->op == IR_XOR) && bound == 0)
        return BY_RULE(c, "(x - y == 0) = (x == y)", compare(c, predicate, x, y));
    if (!opt_is_constant(y))
        return NULL;
    if (left->op == IR_ADD)
        return BY_RULE(
            c, "(x + a == b) = (x == b - a)",
            compare(c, predicate, x, ir_const_int(c->function, type, bound - opt_unsigned(y))));
    if (left->op == IR_REM && bound == 0 && opt_is_power_of_two(opt_unsigned(y))) {
        IrValue *mask = ir_const_int(c->function, type, opt_unsigned(y) - 1);
        combine_announce(c, "(x % 2ⁿ == 0) = (x & (2ⁿ - 1) == 0)");
        return compare(c, predicate, ir_build_binary(&c->builder, IR_AND, type, x, mask), c->b);
    }
    if (left->op == IR_AND && y == c->b && opt_is_power_of_two(bound))
        return BY_RULE(
            c, "(x & 2ⁿ == 2ⁿ) = (x & 2ⁿ != 0)",
            compare(c, ir_predicate_negated(predicate), c->a, ir_const_zero(c->function, type)));
    return NULL;
}

static IrValue *compare_with_constant(Combiner *c) {
    IrPredicate predicate = c->inst->predicate;
    if (c->inst->operand_type == IR_I1)
        return compare_choice(c, c->a, 1, 0);
    if (predicate >= IR_ULT && ir_is_int(c->b, 0)) {
        combine_announce(c, "unsigned x >= 0");
        if (predicate == IR_ULT || predicate == IR_UGE)
            return truth(c, predicate == IR_UGE);
        return compare(c, predicate == IR_ULE ? IR_EQ : IR_NE, c->a, c->b);
    }
    if (ir_as_symbol(c->a) != NULL && ir_is_int(c->b, 0) && predicate <= IR_NE)
        return BY_RULE(c, "&x != null", truth(c, predicate == IR_NE));
    const IrInst *left = ir_as_inst(c->a);
    if (left == NULL)
        return NULL;
    if (left->op == IR_SELECT && opt_is_constant(ir_operand(left, 1)) &&
        opt_is_constant(ir_operand(left, 2)))
        return compare_choice(c, ir_operand(left, 0), opt_signed(ir_operand(left, 1)),
                              opt_signed(ir_operand(left, 2)));
    return predicate <= IR_NE ? compare_equal(c, left) : NULL;
}

IrValue *combine_compare(Combiner *c) {
    if (ir_type_is_real(c->inst->operand_type))
        return NULL;
    if (c->a == c->b)
        return BY_RULE(
            c, "x == x",
            truth(c, ir_evaluate_cmp(c->inst->predicate, IR_I64, (IrScalar){0}, (IrScalar){0})));
    const IrInst *extension = opt_as_extension(c->a);
    if (extension != NULL)
        return compare_extension(c, extension);
    return opt_is_constant(c->b) ? compare_with_constant(c) : NULL;
}

/* Whether `more` is `less` plus one. */
static bool is_successor(const IrValue *more, const IrValue *less) {
    if (opt_is_constant(more) && opt_is_constant(less))
        return ((opt_unsigned(more) - opt_unsigned(less)) & opt_type_mask(more->type)) == 1;
    const IrInst *add = ir_as_op(more, IR_ADD);
    return add != NULL && ir_operand(add, 0) == less && ir_is_int(ir_operand(add, 1), 1);
}

static IrValue *select_truth(Combiner *c, IrValue *if_true, IrValue *if_false) {
    bool is_first_known = opt_is_constant(if_true);
    if (!is_first_known && !opt_is_constant(if_false))
        return NULL;
    bool known = ir_is_int(is_first_known ? if_true : if_false, 1);
    combine_announce(c, known ? "(c ? true : x) = c | x" : "(c ? x : false) = c & x");
    IrValue *condition = is_first_known == known ? c->a : combine_unary(c, IR_NOT, c->a);
    return combine_binary(c, known ? IR_OR : IR_AND, condition,
                          is_first_known ? if_false : if_true);
}

IrValue *combine_select(Combiner *c) {
    IrValue *if_true = c->b;
    IrValue *if_false = ir_operand(c->inst, 2);
    if (opt_is_constant(c->a))
        return ir_is_int(c->a, 0) ? BY_RULE(c, "(false ? x : y) = y", if_false)
                                  : BY_RULE(c, "(true ? x : y) = x", if_true);
    if (if_true == if_false)
        return BY_RULE(c, "(c ? x : x) = x", if_true);
    const IrInst *negation = ir_as_op(c->a, IR_NOT);
    if (negation != NULL)
        return BY_RULE(
            c, "(!c ? x : y) = (c ? y : x)",
            ir_build_select(&c->builder, c->type, ir_operand(negation, 0), if_false, if_true));
    if (c->type == IR_I1)
        return select_truth(c, if_true, if_false);
    const IrInst *cmp = ir_as_op(c->a, IR_CMP);
    if (cmp != NULL && opt_is_real_magnitude(cmp, if_true, if_false))
        return BY_RULE(c, "(x < 0) = (-x > x)",
                       ir_build_select(&c->builder, c->type, compare(c, IR_GT, if_true, if_false),
                                       if_true, if_false));
    if (!ir_type_is_integer(c->type))
        return NULL;
    bool adds_if_true = is_successor(if_true, if_false);
    if (!adds_if_true && !is_successor(if_false, if_true))
        return NULL;
    combine_announce(c, "(c ? x + 1 : x) = x + c");
    IrValue *condition = adds_if_true ? c->a : ir_build_unary(&c->builder, IR_NOT, IR_I1, c->a);
    return combine_binary(c, IR_ADD, adds_if_true ? if_false : if_true,
                          ir_build_cast(&c->builder, IR_I1, condition, c->type));
}
