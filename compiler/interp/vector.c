/* Instructions on vectors, one lane at a time. A vector lies in two slots as it would in memory. */
#include "ir/vector.h"
#include "interp/machine.h"

typedef struct Vector {
    uint8_t bytes[IR_VECTOR_SIZE];
} Vector;

typedef struct Operation {
    const IrInst *inst;
    IrType from; /* of the operands' lanes */
    IrType to;
    unsigned count; /* of the result's lanes */
    const IrScalar *const *operands;
} Operation;

/* The lanes of the second operand follow those of the first. */
static IrScalar lane_at(const Operation *o, unsigned operand, unsigned lane) {
    size_t offset = (size_t)lane * ir_type_size(o->from);
    const uint8_t *bytes = (const uint8_t *)o->operands[operand + offset / IR_VECTOR_SIZE];
    return ir_scalar_read(o->from, bytes + offset % IR_VECTOR_SIZE);
}

static int64_t integer_at(const Operation *o, unsigned operand, unsigned lane) {
    return ir_wrap(o->from, lane_at(o, operand, lane).bits);
}

static IrScalar integer(int64_t bits) {
    return (IrScalar){.bits = bits};
}

static IrScalar extremum(const Operation *o, unsigned lane) {
    IrScalar a = lane_at(o, 0, lane), b = lane_at(o, 1, lane);
    IrPredicate less = o->from == IR_U8 ? IR_ULT : IR_LT;
    IrPredicate predicate = o->inst->op == IR_MIN ? less : ir_predicate_swapped(less);
    return ir_evaluate_cmp(predicate, o->from, a, b) ? a : b;
}

static IrScalar saturated(const Operation *o, int64_t value) {
    int64_t most = ((int64_t)1 << (ir_type_bits(o->to) - ir_type_is_signed(o->to))) - 1;
    return integer(CLAMP(value, ir_type_is_signed(o->to) ? -most - 1 : 0, most));
}

/* Each lane of the result sums over the narrower lanes that lie where it does. */
static IrScalar sum_of_group(const Operation *o, unsigned lane) {
    unsigned group = ir_type_size(o->to) / ir_type_size(o->from);
    int64_t sum = 0;
    for (unsigned i = lane * group; i < (lane + 1) * group; i++) {
        int64_t a = integer_at(o, 0, i), b = integer_at(o, 1, i);
        sum += o->inst->op == IR_DOT_PAIRS ? a * b : ABS(a - b);
    }
    return integer(sum);
}

static IrScalar as_for_scalars(const Operation *o, unsigned lane) {
    IrOp op = o->inst->op;
    IrScalar a = lane_at(o, 0, lane), result;
    if (op >= IR_NEG)
        return ir_evaluate_unary(op, o->to, a);
    IrScalar b = op == IR_SHL || op == IR_SHR ? *o->operands[1] : lane_at(o, 1, lane);
    ir_evaluate_binary(op, o->to, a, b, &result);
    return result;
}

static IrScalar compute_lane(const Operation *o, unsigned lane) {
    switch (o->inst->op) {
    case IR_CMP:
        return integer(-(int64_t)ir_evaluate_cmp(o->inst->predicate, o->from, lane_at(o, 0, lane),
                                                 lane_at(o, 1, lane)));
    case IR_MIN:
    case IR_MAX:
        return extremum(o, lane);
    case IR_AVERAGE:
        return integer((integer_at(o, 0, lane) + integer_at(o, 1, lane) + 1) / 2);
    case IR_SERIES:
        return integer(
            (int64_t)((uint64_t)o->operands[0]->bits + lane * (uint64_t)o->operands[1]->bits));
    case IR_SLIDE:
        lane += (unsigned)o->operands[1]->bits;
        return lane < o->count ? lane_at(o, 0, lane) : integer(0);
    case IR_SPLAT:
        return *o->operands[0];
    case IR_REVERSE:
        return lane_at(o, 0, o->count - 1 - lane);
    case IR_CAST:
    case IR_WIDEN_LOW:
    case IR_NARROW:
        return ir_evaluate_cast(o->from, lane_at(o, 0, lane), o->to);
    case IR_WIDEN_HIGH:
        return ir_evaluate_cast(o->from, lane_at(o, 0, o->count + lane), o->to);
    case IR_PACK:
        return saturated(o, integer_at(o, 0, lane));
    case IR_DOT_PAIRS:
    case IR_SUM_DISTANCES:
        return sum_of_group(o, lane);
    default:
        return as_for_scalars(o, lane);
    }
}

static Vector compute(const IrInst *inst, const IrScalar *const *operands) {
    IrType type = inst->value.type;
    Operation o = {inst, ir_lane_type(ir_written_type(inst)), ir_lane_type(type),
                   ir_lane_count(type), operands};
    Vector result;
    for (size_t lane = 0; lane < o.count; lane++)
        ir_scalar_write(o.to, compute_lane(&o, lane), &result.bytes[lane * ir_type_size(o.to)]);
    return result;
}

static void *checked(Machine *m, const IrScalar *root, const IrScalar *address, bool is_write) {
    memory_check(m, (uintptr_t)root->bits, (uintptr_t)address->bits, IR_VECTOR_SIZE, is_write);
    return pointer_of(*address);
}

void vector_execute(Machine *m, const IrInst *inst, const IrScalar *const *operands,
                    IrScalar *result) {
    const IrScalar *a = operands[0], *b = operands[1], *c = operands[2];
    switch (inst->op) {
    case IR_LOAD:
        memcpy(result, checked(m, c, a, false), IR_VECTOR_SIZE);
        break;
    case IR_STORE:
        memcpy(checked(m, c, b, true), a, IR_VECTOR_SIZE);
        break;
    case IR_COPY:
    case IR_BITCAST:
    case IR_ASSIGN:
        memmove(result, a, IR_VECTOR_SIZE);
        break;
    case IR_SELECT:
        for (size_t half = 0; half < 2; half++)
            result[half].bits = (a[half].bits & b[half].bits) | (~a[half].bits & c[half].bits);
        break;
    case IR_FIRST_LANE:
        *result = ir_scalar_read(inst->value.type, a);
        break;
    default:
        memcpy(result, compute(inst, operands).bytes, IR_VECTOR_SIZE);
    }
}
