/* Replaces division by a constant with multiplication by its reciprocal, and takes a remainder from
 * the quotient when both are computed. A test of divisibility needs neither. Needs SSA form.
 *
 * Granlund and Montgomery, "Division by Invariant Integers using Multiplication", 1994. */
#include "opt/division.h"

#include "opt/rewrite.h"

#define MAX_USES_SEARCHED 16

typedef unsigned __int128 Wide;

/* x / divisor is (x * multiplier) >> (width + shift). The multiplier may need width + 1 bits. */
typedef struct Reciprocal {
    Wide multiplier;
    unsigned shift;
} Reciprocal;

typedef struct Expansion {
    IrBuilder builder;
    IrType type;
    unsigned width;
} Expansion;

/* For dividends of `precision` bits, and a divisor above 2 and below half the type's range. */
static Reciprocal reciprocal_of(uint64_t divisor, unsigned width, unsigned precision) {
    unsigned shift = 64 - __builtin_clzll(divisor - 1);
    Wide power = (Wide)1 << (width + shift);
    Wide low = power / divisor;
    Wide high = (power + (power >> precision)) / divisor;
    for (; low / 2 < high / 2 && shift > 0; shift--) {
        low /= 2;
        high /= 2;
    }
    return (Reciprocal){high, shift};
}

bool division_is_cheaper_unsigned(uint64_t divisor, unsigned width) {
    return divisor % 2 == 0 || divisor == 1 ||
           reciprocal_of(divisor, width, width).multiplier >> width == 0;
}

static IrValue *apply(Expansion *e, IrOp op, IrValue *a, IrValue *b) {
    return ir_build_binary(&e->builder, op, e->type, a, b);
}

static IrValue *constant(const Expansion *e, uint64_t bits) {
    return ir_const_int(e->builder.function, e->type, (int64_t)bits);
}

static IrValue *shift_right(Expansion *e, IrType type, IrValue *a, unsigned count) {
    return count > 0 ? ir_build_binary(&e->builder, IR_SHR, type, a, constant(e, count)) : a;
}

static IrValue *divide_unsigned(Expansion *e, IrValue *x, uint64_t divisor) {
    if (opt_is_power_of_two(divisor))
        return shift_right(e, e->type, x, __builtin_ctzll(divisor));
    if (divisor >> (e->width - 1) != 0)
        return ir_build_cast(&e->builder, IR_I1,
                             ir_build_cmp(&e->builder, IR_UGE, e->type, x, constant(e, divisor)),
                             e->type);
    unsigned precision = MAX(g_bit_storage(opt_possible_bits(x)), g_bit_storage(divisor));
    Reciprocal reciprocal = reciprocal_of(divisor, e->width, precision);
    if (reciprocal.multiplier >> e->width != 0 && divisor % 2 == 0) {
        unsigned zeroes = __builtin_ctzll(divisor);
        x = shift_right(e, e->type, x, zeroes);
        reciprocal = reciprocal_of(divisor >> zeroes, e->width, e->width - zeroes);
    }
    IrValue *high = apply(e, IR_MUL_HIGH, x, constant(e, (uint64_t)reciprocal.multiplier));
    if (reciprocal.multiplier >> e->width == 0)
        return shift_right(e, e->type, high, reciprocal.shift);
    IrValue *half = shift_right(e, e->type, apply(e, IR_SUB, x, high), 1);
    return shift_right(e, e->type, apply(e, IR_ADD, half, high), reciprocal.shift - 1);
}

/* What makes a shift by `count` round towards zero: 2^count - 1 for a negative number, else 0. */
static IrValue *rounding_bias(Expansion *e, IrValue *x, unsigned count) {
    IrValue *sign = count > 1 ? shift_right(e, e->type, x, e->width - 1) : x;
    return shift_right(e, ir_type_unsigned(e->type), sign, e->width - count);
}

static IrValue *divide_signed(Expansion *e, IrValue *x, uint64_t magnitude) {
    if (magnitude == 1)
        return x;
    if (opt_is_power_of_two(magnitude)) {
        unsigned count = __builtin_ctzll(magnitude);
        return shift_right(e, e->type, apply(e, IR_ADD, rounding_bias(e, x, count), x), count);
    }
    Reciprocal reciprocal = reciprocal_of(magnitude, e->width, e->width - 1);
    IrValue *high = apply(e, IR_MUL_HIGH, x, constant(e, (uint64_t)reciprocal.multiplier));
    if (reciprocal.multiplier >> (e->width - 1) != 0)
        high = apply(e, IR_ADD, high, x);
    high = shift_right(e, e->type, high, reciprocal.shift);
    return apply(e, IR_SUB, high, shift_right(e, e->type, x, e->width - 1));
}

static IrValue *remainder_from(Expansion *e, IrValue *x, IrValue *quotient, IrValue *divisor) {
    bool is_shift = opt_is_constant(divisor) && opt_is_power_of_two(opt_unsigned(divisor));
    IrValue *product =
        is_shift ? apply(e, IR_SHL, quotient, constant(e, __builtin_ctzll(opt_unsigned(divisor))))
                 : apply(e, IR_MUL, quotient, divisor);
    return apply(e, IR_SUB, x, product);
}

static IrValue *signed_low_bits(Expansion *e, IrValue *x, uint64_t power) {
    IrValue *bias = rounding_bias(e, x, __builtin_ctzll(power));
    IrValue *bits = apply(e, IR_AND, apply(e, IR_ADD, bias, x), constant(e, power - 1));
    return apply(e, IR_SUB, bits, bias);
}

/* Modulo 2^64, by Newton's method: each round doubles the bits that are right. */
static uint64_t inverse_of(uint64_t odd) {
    uint64_t inverse = odd;
    while (odd * inverse != 1)
        inverse *= 2 - odd * inverse;
    return inverse;
}

/* The comparison with zero that is a remainder's only use, or NULL. */
static IrInst *zero_test_of(const IrInst *inst) {
    IrInst *user =
        inst->op == IR_REM && ir_has_one_use(&inst->value) ? inst->value.uses->user : NULL;
    return user != NULL && user->op == IR_CMP && user->predicate <= IR_NE &&
                   ir_is_int(ir_operand(user, 1), 0)
               ? user
               : NULL;
}

/* The inverse of an odd divisor takes its multiples, and nothing else, to the smallest numbers. A
 * rotation then makes a large number of any that lacks the divisor's low zero bits. */
static void test_divisibility(Expansion *e, IrInst *remainder, IrInst *test, uint64_t divisor) {
    IrFunction *function = e->builder.function;
    IR_BECAUSE(
        function,
        _("%s is only compared with zero, and one multiplication can test for a multiple of %s"),
        ir_quote(function, &remainder->value), ir_quote(function, ir_operand(remainder, 1)));
    unsigned zeroes = __builtin_ctzll(divisor);
    uint64_t mask = opt_type_mask(e->type);
    uint64_t limit = mask / divisor;
    IrValue *rank =
        apply(e, IR_MUL, ir_operand(remainder, 0), constant(e, inverse_of(divisor >> zeroes)));
    if (ir_type_is_signed(e->type)) {
        uint64_t negatives = mask / 2 / divisor;
        rank = apply(e, IR_ADD, rank, constant(e, negatives << zeroes));
        limit = 2 * negatives;
    }
    if (zeroes > 0)
        rank = apply(e, IR_ROTATE, rank, constant(e, e->width - zeroes));
    ir_touch(test);
    test->predicate = test->predicate == IR_EQ ? IR_ULE : IR_UGT;
    ir_set_operand(test, 1, constant(e, limit));
    ir_replace(remainder, rank);
}

static void expand(Expansion *e, IrInst *inst) {
    IrFunction *function = e->builder.function;
    IrValue *x = ir_operand(inst, 0);
    IrValue *divisor = ir_operand(inst, 1);
    bool is_signed = ir_type_is_signed(e->type);
    bool is_negative = is_signed && opt_signed(divisor) < 0;
    uint64_t magnitude = is_negative ? -(uint64_t)opt_signed(divisor) : opt_unsigned(divisor);
    IrInst *test = zero_test_of(inst);
    if (test != NULL && !opt_is_power_of_two(magnitude)) {
        test_divisibility(e, inst, test, magnitude);
        return;
    }
    IR_BECAUSE(function,
               _("%s divides by the constant %s, which multiplying and shifting do much faster"),
               ir_quote(function, &inst->value), ir_quote(function, divisor));
    IrValue *result;
    if (inst->op == IR_REM && is_signed && magnitude > 1 && opt_is_power_of_two(magnitude)) {
        result = signed_low_bits(e, x, magnitude);
    } else {
        result = (is_signed ? divide_signed : divide_unsigned)(e, x, magnitude);
        if (inst->op == IR_REM)
            result = remainder_from(e, x, result, constant(e, magnitude));
    }
    if (inst->op == IR_DIV && is_negative)
        result = ir_build_unary(&e->builder, IR_NEG, e->type, result);
    if (result != x)
        ir_as_inst(result)->name = inst->name;
    ir_replace(inst, result);
}

/* The other of a quotient and a remainder, later in the same block; or NULL. */
static IrInst *find_partner(const IrInst *inst) {
    unsigned budget = MAX_USES_SEARCHED;
    for (IrInst *later = inst->next; later != NULL && budget-- > 0; later = later->next)
        if (later->op == (inst->op == IR_DIV ? IR_REM : IR_DIV) &&
            later->value.type == inst->value.type && ir_operand(later, 0) == ir_operand(inst, 0) &&
            ir_operand(later, 1) == ir_operand(inst, 1))
            return later;
    return NULL;
}

/* Gives the instruction to go on after. Either of the two would trap as the first one does. */
static IrInst *share_division(Expansion *e, IrInst *first) {
    IrFunction *function = e->builder.function;
    IrInst *partner = find_partner(first);
    if (partner == NULL)
        return first;
    IrInst *quotient = first->op == IR_DIV ? first : partner;
    IrInst *remainder = first->op == IR_DIV ? partner : first;
    IR_BECAUSE(function,
               _("The remainder %s follows from the quotient %s, so one division is enough"),
               ir_quote(function, &remainder->value), ir_quote(function, &quotient->value));
    ir_move(quotient, first->block, first);
    e->builder = ir_builder_before(remainder);
    ir_replace(remainder, remainder_from(e, ir_operand(quotient, 0), &quotient->value,
                                         ir_operand(quotient, 1)));
    return quotient;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IR_EACH_BLOCK(block, function) {
        for (IrInst *inst = block->first, *next; inst != NULL; inst = next) {
            IrType type = inst->value.type;
            next = inst->next;
            if ((inst->op != IR_DIV && inst->op != IR_REM) || ir_type_is_real(type) ||
                ir_type_bits(type) < 32)
                continue;
            Expansion expansion = {ir_builder_before(inst), type, ir_type_bits(type)};
            if (ir_may_trap(inst))
                next = share_division(&expansion, inst)->next;
            else
                expand(&expansion, inst);
        }
    }
}

const Pass division_pass = {
    {"division", "تسريع_القسمة",
     N_("Division is the slowest arithmetic that a processor does. Dividing by a constant is replaced by multiplying by its scaled reciprocal and shifting, which gives exactly the same result.")},
    run,
};
