/* Vectors within one iteration, for a loop whose iterations cannot share them. Stores to
 * neighbouring fields form a pack, and so do their operands for as long as they are alike.
 *
 *   packs.c        finds the packs, and decides whether they are safe and worth it
 *   packs_build.c  replaces them by instructions on vectors
 *
 * Larsen and Amarasinghe, "Exploiting Superword Level Parallelism with Multimedia Instruction
 * Sets", 2000. */
#pragma once

#include "ir/vector.h"
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_PACK_LANES 4

typedef enum PackKind {
    PACK_INSTRUCTIONS, /* alike, and each in no other pack */
    PACK_INVARIANTS,
    PACK_REPEATED, /* one value in every lane */
} PackKind;

typedef struct Pack {
    PackKind kind;
    IrType type; /* of a lane */
    unsigned count;
    IrValue *lanes[MAX_PACK_LANES];
    struct Pack *operands[2];
    /* The vector instruction stands at the first of its loads, or at the last of any other lanes.
     */
    const struct Member *place;
    IrValue *vector;
} Pack;

/* What becomes of a packed instruction. */
typedef enum Fate {
    FATE_REMOVED,
    FATE_EXTRACTED, /* its other users read the lane */
    FATE_KEPT,
} Fate;

/* An instruction of the run. */
typedef struct Member {
    IrInst *inst;
    uint32_t position;
    Access access; /* of a load or a store */
    Pack *pack;
    unsigned lane;
    Fate fate;
} Member;

/* For one run of instructions with no effect but plain loads and stores. */
typedef struct Packer {
    const IrLoop *loop;
    Aliases *aliases;
    Arena *arena;
    Map members; /* by id */
    VEC(Member *) accesses;
    VEC(Pack *) packs; /* operands before their users */
} Packer;

static inline Member *packs_member(const Packer *packer, const IrValue *value) {
    return value->kind == IR_VALUE_INST ? map_get(&packer->members, value->id) : NULL;
}

/* For an innermost loop with a preheader. */
void packs_vectorize(const IrLoop *loop, Aliases *aliases, Arena *arena);
void packs_build(const Packer *packer);
