#include "opt/interval.h"

typedef __int128 Wide;

/* The whole type, if the result may have wrapped. */
static Interval fit(IrType type, Wide low, Wide high) {
    Interval full = interval_full(type);
    return low >= full.low && high <= full.high ? (Interval){(int64_t)low, (int64_t)high} : full;
}

static Interval multiply(IrType type, Interval a, Interval b) {
    Wide corners[] = {(Wide)a.low * b.low, (Wide)a.low * b.high, (Wide)a.high * b.low,
                      (Wide)a.high * b.high};
    return fit(type, MIN(MIN(corners[0], corners[1]), MIN(corners[2], corners[3])),
               MAX(MAX(corners[0], corners[1]), MAX(corners[2], corners[3])));
}

static Interval divide(IrOp op, IrType type, Interval a, Interval b) {
    bool is_exact = a.low >= 0 || ir_type_is_signed(type);
    if (b.low <= 0)
        return interval_full(type);
    if (op == IR_REM) {
        int64_t high = is_exact ? CLAMP(a.high, 0, b.high - 1) : b.high - 1;
        return (Interval){is_exact && a.low < 0 ? 1 - b.high : 0, high};
    }
    if (!is_exact)
        return fit(type, 0, opt_type_mask(type) / (uint64_t)b.low);
    return (Interval){MIN(a.low / b.low, a.low / b.high), MAX(a.high / b.low, a.high / b.high)};
}

static Interval shift(IrOp op, IrType type, Interval a, Interval count) {
    bool is_exact = a.low >= 0 || ir_type_is_signed(type);
    if (count.low != count.high)
        return op == IR_SHR && is_exact ? (Interval){MIN(a.low, 0), MAX(a.high, 0)}
                                        : interval_full(type);
    unsigned bits = (uint64_t)count.low % ir_type_bits(type);
    if (op == IR_SHL)
        return fit(type, a.low * ((Wide)1 << bits), a.high * ((Wide)1 << bits));
    return is_exact ? (Interval){a.low >> bits, a.high >> bits}
                    : fit(type, 0, opt_type_mask(type) >> bits);
}

static Interval combine_bits(IrOp op, IrType type, Interval a, Interval b) {
    if (op == IR_AND && (a.low >= 0 || b.low >= 0))
        return (Interval){0, MIN(a.low >= 0 ? a.high : INT64_MAX, b.low >= 0 ? b.high : INT64_MAX)};
    if (a.low < 0 || b.low < 0)
        return interval_full(type);
    return fit(type, 0, ((Wide)1 << g_bit_storage(MAX(a.high, b.high))) - 1);
}

static Interval convert(IrType from, IrType to, Interval a) {
    if (!ir_type_is_integer(from))
        return interval_full(to);
    if (a.low < 0 && !ir_type_is_signed(from) && ir_type_bits(from) < ir_type_bits(to))
        return fit(to, 0, opt_type_mask(from));
    return fit(to, a.low, a.high);
}

Interval interval_evaluate(const IrInst *inst, const Interval *operands) {
    IrType type = inst->value.type;
    Interval a = operands[0];
    switch (inst->op) {
    case IR_ADD:
        return fit(type, (Wide)a.low + operands[1].low, (Wide)a.high + operands[1].high);
    case IR_SUB:
        return fit(type, (Wide)a.low - operands[1].high, (Wide)a.high - operands[1].low);
    case IR_MUL:
        return multiply(type, a, operands[1]);
    case IR_DIV:
    case IR_REM:
        return divide(inst->op, type, a, operands[1]);
    case IR_AND:
    case IR_OR:
    case IR_XOR:
        return combine_bits(inst->op, type, a, operands[1]);
    case IR_SHL:
    case IR_SHR:
        return shift(inst->op, type, a, operands[1]);
    case IR_NEG:
        return fit(type, -(Wide)a.high, -(Wide)a.low);
    case IR_CAST:
        return convert(inst->operand_type, type, a);
    case IR_SELECT:
        return interval_join(operands[1], operands[2]);
    default:
        return interval_full(type);
    }
}

static IrPredicate as_signed(IrPredicate predicate) {
    return predicate >= IR_ULT ? predicate - (IR_ULT - IR_LT) : predicate;
}

Interval interval_narrow(Interval a, IrPredicate predicate, Interval b) {
    Wide low = a.low;
    Wide high = a.high;
    if ((predicate == IR_ULT || predicate == IR_ULE) && b.low >= 0)
        low = MAX(low, 0);
    else if (predicate >= IR_ULT && (a.low < 0 || b.low < 0))
        return a;
    predicate = as_signed(predicate);
    if (predicate == IR_NE && b.low == b.high) {
        low += low == b.low;
        high -= high == b.low;
    }
    if (predicate == IR_EQ || predicate == IR_LT || predicate == IR_LE)
        high = MIN(high, (Wide)b.high - (predicate == IR_LT));
    if (predicate == IR_EQ || predicate == IR_GT || predicate == IR_GE)
        low = MAX(low, (Wide)b.low + (predicate == IR_GT));
    return low <= high ? (Interval){(int64_t)low, (int64_t)high} : a;
}

bool interval_always(Interval a, IrPredicate predicate, Interval b) {
    if (predicate >= IR_ULT && (a.low < 0 || b.low < 0))
        return false;
    switch (as_signed(predicate)) {
    case IR_EQ:
        return a.low == b.high && a.high == b.low;
    case IR_NE:
        return a.high < b.low || a.low > b.high;
    case IR_LT:
        return a.high < b.low;
    case IR_LE:
        return a.high <= b.low;
    case IR_GT:
        return a.low > b.high;
    default:
        return a.low >= b.high;
    }
}

bool interval_predicate_implies(IrPredicate known, IrPredicate asked) {
    /* A bit for each outcome: equal, then less or greater as signed, each with either as unsigned.
     */
    static const uint8_t outcomes[IR_PREDICATE_COUNT] = {0x01, 0x1E, 0x06, 0x07, 0x18,
                                                         0x19, 0x0A, 0x0B, 0x14, 0x15};
    return (outcomes[known] & ~outcomes[asked]) == 0;
}
