/* Copies code, within a function or into another, and keeps SSA form. */
#pragma once

#include "opt/pass.h"

typedef struct Cloner {
    IrFunction *function; /* that gets the copies */
    Arena *arena;
    Map values; /* by id; what is absent stands for itself */
    Map blocks;
    const IrInst *call; /* when inlining: the origin of copies from another function */
    bool takes_call_span;
} Cloner;

IrValue *clone_value(const Cloner *cloner, IrValue *value);
IrBlock *clone_block(const Cloner *cloner, IrBlock *block);
void clone_bind(Cloner *cloner, const IrValue *value, IrValue *copy);
/* Copies an instruction and binds it to the copy. A phi's operands are left as they were. */
void clone_inst(Cloner *cloner, const IrInst *inst, IrBlock *block, IrInst *before);
/* Copies blocks, given in reverse postorder, to after `after`, and gives the last copy. Phis that
 * are bound already are left out. The phis of blocks outside the set are the caller's to mend. */
IrBlock *clone_blocks(Cloner *cloner, IrBlock *const *blocks, uint32_t count, IrBlock *after);

/* How many instructions a copy of the block costs, or UINT32_MAX if it must not be copied. */
uint32_t clone_cost(const IrBlock *block);
/* Makes every use of the block's values from outside it go through a phi in one of the blocks that
 * it immediately dominates, so that it can be copied into its predecessors. The dominator tree may
 * be out of date by such copies of blocks that come earlier in reverse postorder. False, with
 * nothing changed, if it dominates too many blocks directly. */
bool clone_seal_block(IrBlock *block);
/* `pred` if it only jumps to the block, or else a new block between the two. */
IrBlock *clone_place_on_edge(IrBlock *pred, IrBlock *block);
/* Replaces the jump at the end of `pred` by a copy of the sealed block that it leads to. */
void clone_into_predecessor(IrBlock *block, IrBlock *pred, Arena *arena);
