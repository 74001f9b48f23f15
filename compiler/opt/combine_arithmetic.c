/* The rules of instcombine for arithmetic. Integers wrap, so the laws of a ring hold; for reals
 * only rewrites that are exact for every value do. */
#include <math.h>

#include "ir/evaluate.h"
#include "opt/combine.h"
#include "opt/range_tests.h"

static IrValue *with_constant(Combiner *c, IrOp op, IrValue *a, uint64_t bits) {
    return combine_binary(c, op, a, combine_constant(c, bits));
}

static bool is_all_ones(const IrValue *value) {
    return opt_is_constant(value) && opt_unsigned(value) == opt_type_mask(value->type);
}

/* If `value` is `op` of `known` and something else, in either order, that something else. */
static IrValue *other_operand(const IrValue *value, IrOp op, const IrValue *known) {
    const IrInst *inst = ir_as_op(value, op);
    if (inst == NULL)
        return NULL;
    if (ir_operand(inst, 0) == known)
        return ir_operand(inst, 1);
    return ir_operand(inst, 1) == known ? ir_operand(inst, 0) : NULL;
}

static IrValue *join_constants(Combiner *c) {
    static const char *const identities[] = {
        [IR_ADD] = "(x + a) + b = x + (a + b)", [IR_MUL] = "(x * a) * b = x * (a * b)",
        [IR_AND] = "(x & a) & b = x & (a & b)", [IR_OR] = "(x | a) | b = x | (a | b)",
        [IR_XOR] = "(x ^ a) ^ b = x ^ (a ^ b)",
    };
    IrOp op = c->inst->op;
    const IrInst *inner = opt_as_op_with_constant(c->a, op);
    if (inner == NULL || !opt_is_constant(c->b))
        return NULL;
    IrScalar joined;
    ir_evaluate_binary(op, c->type, ir_scalar_of(ir_operand(inner, 1)), ir_scalar_of(c->b),
                       &joined);
    return BY_RULE(c, identities[op], with_constant(c, op, ir_operand(inner, 0), joined.bits));
}

/* Whether the counts of a left and a right shift add up to the width, and never both mean none. */
static bool counts_complement(const IrValue *left, const IrValue *right, IrOp joiner) {
    unsigned width = ir_type_bits(left->type);
    if (opt_is_constant(left) && opt_is_constant(right))
        return opt_unsigned(left) % width != 0 &&
               (opt_unsigned(left) + opt_unsigned(right)) % width == 0;
    const IrInst *sub = ir_as_op(right, IR_SUB);
    const IrInst *negation = ir_as_op(right, IR_NEG);
    if (joiner != IR_OR)
        return false;
    if (negation != NULL)
        return ir_operand(negation, 0) == left;
    return sub != NULL && ir_is_int(ir_operand(sub, 0), width) && ir_operand(sub, 1) == left;
}

static IrValue *find_rotation(Combiner *c) {
    bool is_left_first = ir_as_op(c->a, IR_SHL) != NULL;
    const IrInst *left = ir_as_op(is_left_first ? c->a : c->b, IR_SHL);
    const IrInst *right = ir_as_op(is_left_first ? c->b : c->a, IR_SHR);
    if (left == NULL || right == NULL || ir_type_is_signed(right->value.type) ||
        ir_type_bits(c->type) < 32 || ir_operand(left, 0) != ir_operand(right, 0))
        return NULL;
    IrValue *count = ir_operand(left, 1);
    if (!counts_complement(count, ir_operand(right, 1), c->inst->op) &&
        !counts_complement(ir_operand(right, 1), count, c->inst->op))
        return NULL;
    return BY_RULE(c, "x << n | x >> (width - n) = rotate(x, n)",
                   combine_binary(c, IR_ROTATE, ir_operand(left, 0), count));
}

static IrValue *combine_add(Combiner *c) {
    if (ir_is_int(c->b, 0))
        return BY_RULE(c, "x + 0 = x", c->a);
    for (unsigned side = 0; side < 2; side++) {
        IrValue *term = side == 0 ? c->a : c->b;
        IrValue *other = side == 0 ? c->b : c->a;
        const IrInst *inst = ir_as_inst(term);
        if (inst != NULL && inst->op == IR_NEG)
            return BY_RULE(c, "x + -y = x - y",
                           combine_binary(c, IR_SUB, other, ir_operand(inst, 0)));
        if (inst != NULL && inst->op == IR_SUB && ir_operand(inst, 1) == other)
            return BY_RULE(c, "(x - y) + y = x", ir_operand(inst, 0));
    }
    const IrInst *sub = ir_as_op(c->a, IR_SUB);
    if (sub != NULL && opt_is_constant(c->b) && opt_is_constant(ir_operand(sub, 0))) {
        IrValue *sum = combine_constant(c, opt_unsigned(ir_operand(sub, 0)) + opt_unsigned(c->b));
        return BY_RULE(c, "(a - x) + b = (a + b) - x",
                       combine_binary(c, IR_SUB, sum, ir_operand(sub, 1)));
    }
    return find_rotation(c);
}

static IrValue *combine_sub(Combiner *c) {
    if (c->a == c->b)
        return BY_RULE(c, "x - x = 0", combine_constant(c, 0));
    if (ir_is_int(c->a, 0))
        return BY_RULE(c, "0 - x = -x", combine_unary(c, IR_NEG, c->b));
    IrValue *rest = other_operand(c->a, IR_ADD, c->b);
    if (rest != NULL)
        return BY_RULE(c, "(x + y) - y = x", rest);
    rest = other_operand(c->b, IR_ADD, c->a);
    if (rest != NULL)
        return BY_RULE(c, "x - (x + y) = -y", combine_unary(c, IR_NEG, rest));
    const IrInst *right = ir_as_inst(c->b);
    if (right != NULL && right->op == IR_NEG)
        return BY_RULE(c, "x - -y = x + y", combine_binary(c, IR_ADD, c->a, ir_operand(right, 0)));
    if (right != NULL && right->op == IR_SUB && ir_operand(right, 0) == c->a)
        return BY_RULE(c, "x - (x - y) = y", ir_operand(right, 1));
    return NULL;
}

static IrValue *combine_mul(Combiner *c) {
    if (!opt_is_constant(c->b))
        return NULL;
    uint64_t factor = opt_unsigned(c->b);
    if (factor == 0)
        return BY_RULE(c, "x * 0 = 0", c->b);
    if (factor == 1)
        return BY_RULE(c, "x * 1 = x", c->a);
    if (is_all_ones(c->b))
        return BY_RULE(c, "x * -1 = -x", combine_unary(c, IR_NEG, c->a));
    if (opt_is_power_of_two(factor))
        return BY_RULE(c, "x * 2ⁿ = x << n",
                       with_constant(c, IR_SHL, c->a, __builtin_ctzll(factor)));
    const IrInst *negation = ir_as_op(c->a, IR_NEG);
    if (negation != NULL)
        return BY_RULE(c, "-x * a = x * -a",
                       with_constant(c, IR_MUL, ir_operand(negation, 0), -factor));
    return NULL;
}

static IrValue *combine_division(Combiner *c) {
    if (!opt_is_constant(c->b))
        return NULL;
    bool is_quotient = c->inst->op == IR_DIV;
    bool is_signed = ir_type_is_signed(c->type);
    uint64_t divisor = opt_unsigned(c->b);
    if (divisor == 1 || (is_signed && is_all_ones(c->b))) {
        if (!is_quotient)
            return BY_RULE(c, "x % ±1 = 0", combine_constant(c, 0));
        return divisor == 1 ? BY_RULE(c, "x / 1 = x", c->a)
                            : BY_RULE(c, "x / -1 = -x", combine_unary(c, IR_NEG, c->a));
    }
    if (is_signed || !opt_is_power_of_two(divisor))
        return NULL;
    if (is_quotient)
        return BY_RULE(c, "x / 2ⁿ = x >> n",
                       with_constant(c, IR_SHR, c->a, __builtin_ctzll(divisor)));
    return BY_RULE(c, "x % 2ⁿ = x & (2ⁿ - 1)", with_constant(c, IR_AND, c->a, divisor - 1));
}

static IrValue *join_bounds(Combiner *c, bool is_inside) {
    RangeTest test;
    if (!range_test_join(c->a, is_inside, c->b, is_inside, &test))
        return NULL;
    return BY_RULE(c, "(a <= x & x <= b) = (unsigned x - a <= b - a)",
                   range_test_build(&c->builder, &test, is_inside));
}

static IrValue *combine_and(Combiner *c) {
    if (c->a == c->b)
        return BY_RULE(c, "x & x = x", c->a);
    if (!opt_is_constant(c->b))
        return join_bounds(c, true);
    uint64_t possible = opt_possible_bits(c->a);
    if ((possible & opt_unsigned(c->b)) == 0)
        return BY_RULE(c, "x & ~bits(x) = 0", combine_constant(c, 0));
    if ((possible & ~opt_unsigned(c->b)) == 0)
        return BY_RULE(c, "x & bits(x) = x", c->a);
    return NULL;
}

static IrValue *combine_or(Combiner *c) {
    if (c->a == c->b)
        return BY_RULE(c, "x | x = x", c->a);
    if (ir_is_int(c->b, 0))
        return BY_RULE(c, "x | 0 = x", c->a);
    if (is_all_ones(c->b))
        return BY_RULE(c, "x | ~0 = ~0", c->b);
    return c->type == IR_I1 ? join_bounds(c, false) : find_rotation(c);
}

static IrValue *combine_xor(Combiner *c) {
    if (c->a == c->b)
        return BY_RULE(c, "x ^ x = 0", combine_constant(c, 0));
    if (ir_is_int(c->b, 0))
        return BY_RULE(c, "x ^ 0 = x", c->a);
    if (is_all_ones(c->b))
        return BY_RULE(c, "x ^ ~0 = ~x", combine_unary(c, IR_NOT, c->a));
    IrValue *rest = other_operand(c->a, IR_XOR, c->b);
    if (rest == NULL)
        rest = other_operand(c->b, IR_XOR, c->a);
    return rest != NULL ? BY_RULE(c, "(x ^ y) ^ y = x", rest) : find_rotation(c);
}

static IrValue *join_shifts(Combiner *c, unsigned count) {
    IrOp op = c->inst->op;
    unsigned width = ir_type_bits(c->type);
    const IrInst *inner = opt_as_op_with_constant(c->a, op);
    if (inner == NULL || op == IR_ROTATE || (op == IR_SHR && inner->value.type != c->type))
        return NULL;
    unsigned total = count + opt_unsigned(ir_operand(inner, 1)) % width;
    combine_announce(c, op == IR_SHL ? "(x << a) << b = x << (a + b)"
                                     : "(x >> a) >> b = x >> (a + b)");
    if (total >= width && (op == IR_SHL || !ir_type_is_signed(c->type)))
        return combine_constant(c, 0);
    return with_constant(c, op, ir_operand(inner, 0), MIN(total, width - 1));
}

static IrValue *combine_shift(Combiner *c) {
    unsigned width = ir_type_bits(c->type);
    if (ir_is_int(c->a, 0))
        return BY_RULE(c, "shift(0, n) = 0", c->a);
    if (opt_is_constant(c->b)) {
        unsigned count = opt_unsigned(c->b) % width;
        return count == 0 ? BY_RULE(c, "shift(x, 0) = x", c->a) : join_shifts(c, count);
    }
    const IrInst *mask = opt_as_op_with_constant(c->b, IR_AND);
    if (mask != NULL && opt_unsigned(ir_operand(mask, 1)) % width == width - 1)
        return BY_RULE(c, "shift(x, n & (width - 1)) = shift(x, n)",
                       combine_binary(c, c->inst->op, c->a, ir_operand(mask, 0)));
    return NULL;
}

static IrValue *combine_negation(Combiner *c) {
    const IrInst *inner = ir_as_inst(c->a);
    IrOp op = c->inst->op;
    if (inner == NULL)
        return NULL;
    if (inner->op == op)
        return BY_RULE(c, op == IR_NEG ? "-(-x) = x" : "~~x = x", ir_operand(inner, 0));
    if (op == IR_NEG && inner->op == IR_SUB && ir_has_one_use(c->a))
        return BY_RULE(c, "-(x - y) = y - x",
                       combine_binary(c, IR_SUB, ir_operand(inner, 1), ir_operand(inner, 0)));
    if (op == IR_NOT && inner->op == IR_CMP &&
        (!ir_type_is_real(inner->operand_type) || inner->predicate <= IR_NE))
        return BY_RULE(c, "!(x < y) = x >= y",
                       ir_build_cmp(&c->builder, ir_predicate_negated(inner->predicate),
                                    inner->operand_type, ir_operand(inner, 0),
                                    ir_operand(inner, 1)));
    return NULL;
}

IrValue *combine_integer(Combiner *c) {
    static IrValue *(*const rules[])(Combiner *) = {
        [IR_ADD] = combine_add,      [IR_SUB] = combine_sub,      [IR_MUL] = combine_mul,
        [IR_DIV] = combine_division, [IR_REM] = combine_division, [IR_AND] = combine_and,
        [IR_OR] = combine_or,        [IR_XOR] = combine_xor,      [IR_SHL] = combine_shift,
        [IR_SHR] = combine_shift,    [IR_ROTATE] = combine_shift, [IR_NEG] = combine_negation,
        [IR_NOT] = combine_negation,
    };
    IrOp op = c->inst->op;
    IrValue *joined = opt_is_associative(op) ? join_constants(c) : NULL;
    return joined != NULL || rules[op] == NULL ? joined : rules[op](c);
}

IrValue *combine_real(Combiner *c) {
    IrOp op = c->inst->op;
    if (op == IR_NEG && ir_as_op(c->a, IR_NEG) != NULL)
        return BY_RULE(c, "-(-x) = x", ir_operand(ir_as_inst(c->a), 0));
    if (c->b == NULL || !opt_is_constant(c->b))
        return NULL;
    double right = ir_as_constant(c->b)->real;
    int exponent = 0;
    if (op == IR_MUL && right == 1)
        return BY_RULE(c, "x * 1 = x", c->a);
    /* Within these exponents the reciprocal is exact in either precision. */
    if (op == IR_DIV && fabs(frexp(right, &exponent)) == 0.5 && ABS(exponent) < 120)
        return BY_RULE(
            c, "x / 2ⁿ = x * 2⁻ⁿ",
            combine_binary(c, IR_MUL, c->a, ir_const_real(c->function, c->type, 1 / right)));
    return NULL;
}
