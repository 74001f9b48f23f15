/* Building the vector loop: single instructions (instructions.c), nodes (emit.c) and reductions
 * (accumulate.c). A trial goes through the same motions with stand-ins for the values, so the cost
 * is that of the code that would be built. */
#pragma once

#include "opt/vector/vectorizer.h"

#define MAX_PARTS 24 /* three fields of 16 iterations, in 64-bit lanes */

/* A node's lanes for all the iterations at hand, in as many vectors as they fill. */
typedef struct Parts {
    unsigned count;
    IrValue *vectors[MAX_PARTS];
} Parts;

/* How often a value changes. */
typedef enum Level {
    LEVEL_FIXED,
    LEVEL_LOOP,
    LEVEL_INNER,
    LEVEL_COUNT,
} Level;

typedef struct Emitter {
    Vectorizer *v;
    VectorPlaces *places; /* NULL in a trial */
    IrInst *origin;
    VectorCost cost;
    bool is_past_inner;
    bool is_finishing; /* what is built goes after the loop */
    IrValue stand_ins[LEVEL_COUNT];
    Parts *(*parts)[4]; /* by node, and by the logarithm of the lanes' size */
    Map addresses;      /* by leader */
} Emitter;

/* instructions.c. Types are those of lanes. What has only invariant operands goes before the loop.
 */

IrValue *emit_conversion(Emitter *e, IrOp op, IrType from, IrType to, IrValue *a, IrValue *b);
IrValue *emit_operation(Emitter *e, IrOp op, IrType lane, IrValue *a, IrValue *b);
IrValue *emit_constant(const Emitter *e, IrType lane, Exact number);
IrValue *emit_shift(Emitter *e, IrOp op, IrType lane, IrValue *a, unsigned count);
IrValue *emit_compare(Emitter *e, IrPredicate predicate, IrType lane, IrValue *a, IrValue *b);
IrValue *emit_select(Emitter *e, IrType lane, IrValue *mask, IrValue *a, IrValue *b);
/* Also where SSE2 has no minimum or maximum. */
IrValue *emit_combination(Emitter *e, IrOp op, IrType lane, IrValue *a, IrValue *b);
/* These three work on scalars. */
IrValue *emit_uniform(Emitter *e, IrValue *value);
IrValue *emit_scalar_cast(Emitter *e, IrType from, IrValue *a, IrType to);
IrValue *emit_scalar(Emitter *e, IrOp op, IrType type, IrValue *a, IrValue *b);
/* A value that is carried round the loop, or the inner one: its start, and then its next value. */
IrValue *emit_phi(Emitter *e, Level level, IrType lane, IrValue *start);
void emit_close_phi(const Emitter *e, IrValue *phi, IrValue *next);
/* A load, or a store of `value`, at one part of a stream. */
IrValue *emit_access(Emitter *e, const Stream *stream, unsigned part, IrType lane, IrValue *value);

/* emit.c */

const Parts *emit_node(Emitter *e, const Node *node, unsigned size);
Parts emit_widened(Emitter *e, const Parts *parts, IrType from, IrType to);

/* accumulate.c */

void emit_reduction(Emitter *e, Reduction *reduction);
