/* The IR that the tree's operators stand for, for the lowering and for constant evaluation. */
#pragma once

#include "tree/tree.h"

static inline bool operator_compares(Operator op) {
    return op >= OP_EQ && op <= OP_GE;
}

/* OP_ADD to OP_SHR. */
static inline IrOp operator_ir_op(Operator op) {
    static const IrOp ops[] = {
        [OP_ADD] = IR_ADD, [OP_SUB] = IR_SUB,     [OP_MUL] = IR_MUL,   [OP_DIV] = IR_DIV,
        [OP_REM] = IR_REM, [OP_BIT_AND] = IR_AND, [OP_BIT_OR] = IR_OR, [OP_BIT_XOR] = IR_XOR,
        [OP_SHL] = IR_SHL, [OP_SHR] = IR_SHR,
    };
    return ops[op];
}

static inline IrPredicate operator_predicate(Operator op, IrType type) {
    IrPredicate predicate = (IrPredicate)(op - OP_EQ + IR_EQ);
    bool is_unsigned = !ir_type_is_signed(type) && !ir_type_is_real(type);
    return is_unsigned && op >= OP_LT ? (IrPredicate)(predicate - IR_LT + IR_ULT) : predicate;
}

/* A pointer, or an array that stands for one. */
static inline bool type_is_address(const Type *type) {
    return type->kind == TYPE_POINTER || type->kind == TYPE_ARRAY;
}

/* How far a pointer moves for each element; a byte if they have no size. */
static inline int64_t type_stride(const Type *pointer) {
    return (int64_t)MAX(type_size(pointer->target), 1);
}
