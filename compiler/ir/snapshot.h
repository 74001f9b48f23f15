/* Takes the snapshots of a function's history. */
#pragma once

#include "ir/history.h"
#include "ir/print.h"

/* `lines` gives the line of every instruction, by id. Arrays that are the same as in `previous`,
 * which may be NULL, are shared. */
Snapshot *snapshot_take(Arena *arena, IrFunction *function, IrNames names, const Line *const *lines,
                        const Snapshot *previous);
