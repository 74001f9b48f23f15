#include "ir/evaluate.h"

#include <math.h>

static IrScalar integer(IrType type, uint64_t bits) {
    return (IrScalar){.bits = ir_wrap(ir_type_signed(type), (int64_t)bits)};
}

/* A double has enough digits that rounding its result to a float is the float operation. */
static IrScalar real(IrType type, double value) {
    return (IrScalar){.real = type == IR_F32 ? (float)value : value};
}

static double real_binary(IrOp op, double a, double b) {
    return op == IR_ADD ? a + b : op == IR_SUB ? a - b : op == IR_MUL ? a * b : a / b;
}

static uint64_t divide(IrOp op, IrType type, int64_t a, int64_t b) {
    if (!ir_type_is_signed(type))
        return op == IR_DIV ? (uint64_t)a / (uint64_t)b : (uint64_t)a % (uint64_t)b;
    if (b == -1)
        return op == IR_DIV ? -(uint64_t)a : 0;
    return (uint64_t)(op == IR_DIV ? a / b : a % b);
}

static uint64_t multiply_high(IrType type, int64_t a, int64_t b) {
    if (ir_type_is_signed(type))
        return (uint64_t)((__int128)a * b >> ir_type_bits(type));
    return (uint64_t)((unsigned __int128)(uint64_t)a * (uint64_t)b >> ir_type_bits(type));
}

static uint64_t integer_binary(IrOp op, IrType type, int64_t a, int64_t b) {
    uint64_t x = (uint64_t)a, y = (uint64_t)b;
    unsigned width = ir_type_bits(type), count = y & (width - 1);
    switch (op) {
    case IR_ADD:
        return x + y;
    case IR_SUB:
        return x - y;
    case IR_MUL:
        return x * y;
    case IR_MUL_HIGH:
        return multiply_high(type, a, b);
    case IR_AND:
        return x & y;
    case IR_OR:
        return x | y;
    case IR_XOR:
        return x ^ y;
    case IR_SHL:
        return x << count;
    case IR_SHR:
        return ir_type_is_signed(type) ? (uint64_t)(a >> count) : x >> count;
    case IR_ROTATE:
        x = (uint64_t)ir_wrap(ir_type_unsigned(type), a);
        return count == 0 ? x : x << count | x >> (width - count);
    default:
        return divide(op, type, a, b);
    }
}

bool ir_evaluate_binary(IrOp op, IrType type, IrScalar a, IrScalar b, IrScalar *result) {
    if (ir_type_is_real(type)) {
        *result = real(type, real_binary(op, a.real, b.real));
        return true;
    }
    int64_t x = ir_wrap(type, a.bits), y = ir_wrap(type, b.bits);
    if ((op == IR_DIV || op == IR_REM) && y == 0)
        return false;
    *result = integer(type, integer_binary(op, type, x, y));
    return true;
}

IrScalar ir_evaluate_unary(IrOp op, IrType type, IrScalar a) {
    switch (op) {
    case IR_NEG:
        return ir_type_is_real(type) ? (IrScalar){.real = -a.real}
                                     : integer(type, -(uint64_t)a.bits);
    case IR_NOT:
        return integer(type, ~(uint64_t)a.bits);
    case IR_SQRT:
        return real(type, sqrt(a.real));
    default:
        return a;
    }
}

static uint64_t truncate_real(double value) {
    return value >= -0x1p63 && value < 0x1p63 ? (uint64_t)(int64_t)value : (uint64_t)INT64_MIN;
}

IrScalar ir_evaluate_cast(IrType from, IrScalar a, IrType to) {
    if (ir_type_is_real(from)) {
        if (ir_type_is_real(to))
            return real(to, a.real);
        if (to == IR_U64 && a.real >= 0x1p63)
            return integer(to, truncate_real(a.real - 0x1p63) ^ (uint64_t)INT64_MIN);
        return integer(to, truncate_real(a.real));
    }
    int64_t value = ir_wrap(from, a.bits);
    if (to == IR_F32)
        return real(to, from == IR_U64 ? (float)(uint64_t)value : (float)value);
    if (to == IR_F64)
        return real(to, from == IR_U64 ? (double)(uint64_t)value : (double)value);
    return integer(to, (uint64_t)value);
}

IrScalar ir_evaluate_bitcast(IrScalar a, IrType to) {
    if (ir_type_size(to) == sizeof(double))
        return a;
    uint32_t bits;
    ir_scalar_write(to == IR_F32 ? IR_I32 : IR_F32, a, &bits);
    return ir_scalar_read(to, &bits);
}

bool ir_evaluate_cmp(IrPredicate predicate, IrType type, IrScalar a, IrScalar b) {
    int order;
    if (ir_type_is_real(type)) {
        if (isunordered(a.real, b.real))
            return predicate == IR_NE;
        order = (a.real > b.real) - (a.real < b.real);
    } else if (predicate >= IR_ULT || type == IR_PTR) {
        /* Sign extension keeps the unsigned order. */
        order = ((uint64_t)a.bits > (uint64_t)b.bits) - ((uint64_t)a.bits < (uint64_t)b.bits);
    } else {
        order = (a.bits > b.bits) - (a.bits < b.bits);
    }
    /* For each predicate, a bit for less, equal and greater. */
    static const uint8_t holds[IR_PREDICATE_COUNT] = {2, 5, 1, 3, 4, 6, 1, 3, 4, 6};
    return holds[predicate] >> (order + 1) & 1;
}

bool ir_evaluate(const IrInst *inst, const IrScalar *operands, IrScalar *result) {
    IrType type = inst->value.type;
    switch (inst->op) {
    case IR_NEG:
    case IR_NOT:
    case IR_SQRT:
    case IR_COPY:
        *result = ir_evaluate_unary(inst->op, type, operands[0]);
        return true;
    case IR_CAST:
        *result = ir_evaluate_cast(inst->operand_type, operands[0], type);
        return true;
    case IR_BITCAST:
        *result = ir_evaluate_bitcast(operands[0], type);
        return true;
    case IR_CMP:
        result->bits =
            ir_evaluate_cmp(inst->predicate, inst->operand_type, operands[0], operands[1]);
        return true;
    case IR_SELECT:
        *result = operands[operands[0].bits != 0 ? 1 : 2];
        return true;
    case IR_OFFSET:
        *result = integer(IR_PTR, (uint64_t)operands[0].bits +
                                      (uint64_t)operands[1].bits * (uint64_t)inst->scale);
        return true;
    default:
        return ir_evaluate_binary(inst->op, type, operands[0], operands[1], result);
    }
}

/* A NaN is moved by its bits: converting would change a signalling one, and a float that is only
 * copied must arrive as it left. */
static IrScalar widen_float(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    if (!isnan(value))
        return (IrScalar){.real = value};
    uint64_t wide = (uint64_t)(bits >> 31) << 63 | 0x7FFull << 52 | (bits & 0x7FFFFFull) << 29;
    return (IrScalar){.bits = (int64_t)wide};
}

static uint32_t narrow_float(IrScalar scalar) {
    uint64_t wide = (uint64_t)scalar.bits;
    if (isnan(scalar.real))
        return (uint32_t)(wide >> 63 << 31 | 0xFFu << 23 | (wide >> 29 & 0x7FFFFF));
    float value = (float)scalar.real;
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

IrScalar ir_scalar_read(IrType type, const void *memory) {
    uint64_t bits = 0;
    memcpy(&bits, memory, ir_type_size(type));
    return type == IR_F32 ? widen_float((uint32_t)bits) : integer(type, bits);
}

void ir_scalar_write(IrType type, IrScalar scalar, void *memory) {
    uint64_t bits = type == IR_F32 ? narrow_float(scalar) : (uint64_t)scalar.bits;
    memcpy(memory, &bits, ir_type_size(type));
}

IrValue *ir_const_scalar(IrFunction *function, IrType type, IrScalar scalar) {
    IrType lane = ir_lane_type(type);
    IrValue *constant = ir_type_is_real(lane) ? ir_const_real(function, lane, scalar.real)
                                              : ir_const_int(function, lane, scalar.bits);
    return lane == type ? constant : ir_const_splat(function, type, constant);
}
