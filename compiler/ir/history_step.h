/* What the journal and history.c share in putting a step together. */
#pragma once

#include "ir/history.h"

/* Where a snapshot has an instruction or a block. */
typedef struct Place {
    bool exists;
    uint32_t block;
    uint32_t index;
    const Line *line;
} Place;

typedef struct Places {
    Place *insts; /* both by id */
    Place *blocks;
} Places;

typedef VEC(Change) ChangeVec;

Places history_places(Arena *arena, const Snapshot *snapshot, uint32_t id_limit,
                      uint32_t block_id_limit);
/* A change with all but its replacement and reason filled in. */
Change history_change(ChangeKind kind, uint32_t id, const Place *before, const Place *after);
/* Copies the changes. */
Step *history_add_step(History *history, const StepInfo *info, const Snapshot *snapshot,
                       const ChangeVec *changes);
