/* The rules of instcombine. Each function gives the value that replaces the instruction, or NULL if
 * no rule applies. Instructions are in canonical form, and not all of their operands are constant.
 */
#pragma once

#include "opt/rewrite.h"

typedef struct Combiner {
    Optimizer *optimizer;
    IrFunction *function;
    IrInst *inst;
    IrType type; /* of the instruction */
    IrValue *a;  /* its first two operands */
    IrValue *b;
    IrBuilder builder; /* ready once a rule is announced */
} Combiner;

/* Names the identity that the next edits rely on. */
void combine_announce(Combiner *combiner, const char *identity);

/* Announces the identity, and only then evaluates the replacement. */
#define BY_RULE(combiner, identity, ...) (combine_announce((combiner), (identity)), (__VA_ARGS__))

IrValue *combine_integer(Combiner *combiner);
IrValue *combine_real(Combiner *combiner);
IrValue *combine_cast(Combiner *combiner);
IrValue *combine_compare(Combiner *combiner);
IrValue *combine_select(Combiner *combiner);
IrValue *combine_offset(Combiner *combiner);
IrValue *combine_call(Combiner *combiner);

/* These three work in the type of the instruction. */
static inline IrValue *combine_constant(const Combiner *combiner, uint64_t bits) {
    return ir_const_int(combiner->function, combiner->type, (int64_t)bits);
}

static inline IrValue *combine_unary(Combiner *combiner, IrOp op, IrValue *a) {
    return ir_build_unary(&combiner->builder, op, combiner->type, a);
}

static inline IrValue *combine_binary(Combiner *combiner, IrOp op, IrValue *a, IrValue *b) {
    return ir_build_binary(&combiner->builder, op, combiner->type, a, b);
}
