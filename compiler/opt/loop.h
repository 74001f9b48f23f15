/* What the loop passes ask about a loop: its shape, its induction variables and its memory. */
#pragma once

#include "opt/alias.h"

/* Finds the loops, and gives each a preheader. Says whether there are any. */
bool loops_prepare(IrFunction *function);
/* The header's one predecessor outside the loop, if it jumps nowhere else; or NULL. */
IrBlock *loop_preheader(const IrLoop *loop);
/* Builds at the end of the preheader, with the span of `origin`. */
IrBuilder loop_builder_before(const IrLoop *loop, IrInst *origin);
/* The last block through which every iteration passes before it ends or leaves. */
IrBlock *loop_last_certain_block(const IrLoop *loop);
/* The one block with an edge out of the loop, or NULL. */
IrBlock *loop_only_exiting_block(const IrLoop *loop);
bool loop_is_left_from(const IrLoop *loop, const IrBlock *block);

/* Reading every loop of a deeper nest would take quadratic time, and outer loops matter least. */
static inline bool loop_is_worth_reading(const IrLoop *loop) {
    return loop->height < 12;
}

static inline bool loop_is_invariant(const IrLoop *loop, const IrValue *value) {
    const IrInst *inst = ir_as_inst(value);
    return inst == NULL || !ir_loop_contains(loop, inst->block);
}

/* A phi of the header that grows by the same amount in every iteration. */
typedef struct Induction {
    IrInst *phi;
    IrInst *next; /* phi + step */
    IrValue *start;
    IrValue *step;
} Induction;

/* For a loop with one way in and one latch. */
bool loop_find_induction(const IrLoop *loop, IrValue *value, Induction *induction);
/* Whether a test before the step keeps the variable from overflowing, read with this sign. */
bool loop_induction_never_wraps(const IrLoop *loop, const Induction *induction, bool is_signed);

/* The test that keeps a loop going: `tested predicate bound`. */
typedef struct LoopTest {
    Induction induction;
    IrValue *tested; /* the phi or its next value */
    IrPredicate predicate;
    IrValue *bound; /* invariant */
    IrBlock *block;
    IrBlock *stay;
    IrBlock *exit;
} LoopTest;

/* For a loop that is left only by such a test, made in every iteration. */
bool loop_find_test(const IrLoop *loop, LoopTest *test);

typedef struct LoopAccess {
    IrInst *inst;
    Access access;
    bool is_write;
} LoopAccess;

/* What a loop, with those inside it, does to memory. */
typedef struct LoopMemory {
    VEC(LoopAccess) accesses;
    Effects other;
    IrInst *writing_call; /* one of the instructions behind `other.writes` */
    bool has_calls;
    bool is_too_large; /* there are more accesses than are listed */
} LoopMemory;

/* Reuses the room that `memory` has. */
void loop_collect_memory(const IrLoop *loop, Aliases *aliases, bool with_reads, Arena *arena,
                         LoopMemory *memory);
/* An instruction of the loop that may write over the access, or NULL. */
IrInst *loop_find_writer(const LoopMemory *memory, const Access *access);
