/* What the pure instructions compute. Constant folding, static initializers and the interpreter
 * all ask here, so they cannot disagree. */
#pragma once

#include "ir/ir.h"

/* Held as in an IrConstant: integers sign-extended, reals of either size as a double. */
typedef union IrScalar {
    int64_t bits;
    double real;
} IrScalar;

/* IR_ADD to IR_ROTATE. False for an integer division by zero. */
bool ir_evaluate_binary(IrOp op, IrType type, IrScalar a, IrScalar b, IrScalar *result);
/* IR_NEG to IR_COPY. */
IrScalar ir_evaluate_unary(IrOp op, IrType type, IrScalar a);
IrScalar ir_evaluate_cast(IrType from, IrScalar a, IrType to);
IrScalar ir_evaluate_bitcast(IrScalar a, IrType to);
bool ir_evaluate_cmp(IrPredicate predicate, IrType type, IrScalar a, IrScalar b);
/* Any pure instruction, given the values of its operands. False if it would trap. */
bool ir_evaluate(const IrInst *inst, const IrScalar *operands, IrScalar *result);

IrScalar ir_scalar_read(IrType type, const void *memory);
void ir_scalar_write(IrType type, IrScalar scalar, void *memory);
IrValue *ir_const_scalar(IrFunction *function, IrType type, IrScalar scalar);

static inline IrScalar ir_scalar_of(const IrValue *constant) {
    return (IrScalar){.bits = ((const IrConstant *)constant)->bits};
}
