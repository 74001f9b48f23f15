/* Edits of the control-flow graph that keep phis right. */
#pragma once

#include "ir/edit.h"

/* Drops the entries for `pred` from the phis of `block`. */
void ir_phis_drop(IrBlock *block, const IrBlock *pred);
/* Makes the entries for `old_pred` in the phis of `block` come from `new_pred`. */
void ir_phis_rename(IrBlock *block, const IrBlock *old_pred, IrBlock *new_pred);
/* Points every edge from `from` to `old_target` at `new_target`. Phis are the caller's. */
void ir_retarget(IrBlock *from, const IrBlock *old_target, IrBlock *new_target);
/* Replaces a block's terminator by a jump to one of its targets. */
void ir_fold_terminator(IrBlock *block, IrBlock *target);
/* Puts a new block on the edges from `from` to `to`. */
IrBlock *ir_split_edge(IrBlock *from, IrBlock *to, IrBlockRole role);
/* Moves `first` and all after it to a new block, and ends the old one in a jump to it. */
IrBlock *ir_split_block(IrInst *first, IrBlockRole role);
/* Gives its own reason. Says whether there were any. */
bool ir_remove_unreachable_blocks(IrFunction *function);
