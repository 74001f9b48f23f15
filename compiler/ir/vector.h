/* Which instructions take which vectors: those that SSE2 has, or can make of a few of its own. */
#pragma once

#include "ir/ir.h"

#define IR_VECTOR_SIZE 16

/* Whether the op exists for operands of one vector type and a result of another type, or the same.
 * The predicate matters only to IR_CMP. */
bool ir_vector_op_exists(IrOp op, IrPredicate predicate, IrType from, IrType to);
/* Whether all the types and constants of a pure instruction on vectors are right. */
bool ir_vector_inst_fits(const IrInst *inst);

/* The type of an operand of a pure instruction that is written with the type `type`. */
IrType ir_operand_type(IrOp op, IrType type, uint32_t index);

/* Eight bytes of a constant vector. */
uint64_t ir_const_half(const IrValue *constant);

static inline unsigned ir_lane_count(IrType vector) {
    return IR_VECTOR_SIZE / ir_type_size(ir_lane_type(vector));
}

/* For a lane of any integer type but I1, or a real one. */
static inline IrType ir_vector_type(IrType lane) {
    return (IrType)(lane - IR_I8 + IR_I8X16);
}

/* The signed integer type of 1, 2, 4 or 8 bytes. */
static inline IrType ir_integer_type(unsigned size) {
    return (IrType)(IR_I8 + __builtin_ctz(size));
}

/* What comparing two values of a type gives. */
static inline IrType ir_condition_type(IrType type) {
    if (!ir_type_is_vector(type))
        return IR_I1;
    return ir_vector_type(ir_integer_type(ir_type_size(ir_lane_type(type))));
}
