/* Takes the snapshots of a function's history. */
#pragma once

#include "ir/history.h"
#include "ir/print.h"

/* What the journal knows of the function since its last snapshot. */
typedef struct SnapshotNews {
    const Snapshot *previous; /* or NULL */
    const Line *const *lines; /* the line of every instruction, by id */
    const bool *is_touched;   /* by block id: whether its lines may differ from before */
} SnapshotNews;

/* Arrays that are the same as in the previous snapshot are shared. */
Snapshot *snapshot_take(Arena *arena, IrFunction *function, IrNames names, SnapshotNews news);
