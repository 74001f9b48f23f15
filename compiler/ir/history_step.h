/* What the journal and history.c share in putting a step together. */
#pragma once

#include "ir/history.h"

/* Where a snapshot has an instruction or a block. */
typedef struct Place {
    const Line *line; /* NULL for a block */
    uint32_t block;   /* 0 if it has none */
    uint32_t index;
} Place;

typedef VEC(Change) ChangeVec;

static inline bool change_is_of_block(ChangeKind kind) {
    return kind >= CHANGE_BLOCK_ADDED;
}

/* A change with all but its replacement and reason filled in. */
Change history_change(ChangeKind kind, uint32_t id, const Place *before, const Place *after);
/* Copies the changes. */
Step *history_add_step(History *history, const StepInfo *info, const Snapshot *snapshot,
                       const ChangeVec *changes);
