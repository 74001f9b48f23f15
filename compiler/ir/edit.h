/* The functions through which IR changes. They keep use lists and predecessors right, drop stale
 * analyses and, when the function is watched, record each change under the current reason. */
#pragma once

#include "base/i18n.h"
#include "ir/ir.h"

/* Gives the reason for the edits that follow, as a translated sentence. When nobody watches, the
 * arguments are not even evaluated.
 *
 *     IR_BECAUSE(function, _("%s is never used"), ir_quote(function, &inst->value));
 *     ir_remove(inst); */
#define IR_BECAUSE(function, ...)                      \
    do {                                               \
        if (G_UNLIKELY((function)->journal != NULL))   \
            ir_record_reason((function), __VA_ARGS__); \
    } while (0)

/* Says why an instruction was left as it is. */
#define IR_MISSED(function, inst, ...)                         \
    do {                                                       \
        if (G_UNLIKELY((function)->journal != NULL))           \
            ir_record_missed((function), (inst), __VA_ARGS__); \
    } while (0)

void ir_record_reason(IrFunction *function, const char *format, ...) G_GNUC_PRINTF(2, 3);
void ir_record_missed(IrFunction *function, const IrInst *inst, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* For the arguments of the two macros alone: a value, a block or a whole instruction as it is
 * printed now, and a variable by its source name if it has one; all between backticks. */
const char *ir_quote(IrFunction *function, const IrValue *value);
const char *ir_quote_block(IrFunction *function, const IrBlock *block);
const char *ir_quote_inst(IrFunction *function, const IrInst *inst);
const char *ir_quote_variable(IrFunction *function, const IrValue *value);

/* A new instruction, in no block, whose operands and blocks are yet to be set. Until it is
 * inserted its fields may be written directly. */
IrInst *ir_inst_new(IrFunction *function, IrOp op, IrType type, uint32_t operand_count,
                    uint32_t block_count, Span span);
/* A copy for `function`, in no block, with the same operands and blocks; constants are interned
 * anew. A copy into another function has no origin, and its other operands are left NULL. */
IrInst *ir_inst_clone(IrFunction *function, const IrInst *inst);

/* Puts a new instruction before `before`, or at the end of the block if that is NULL. */
void ir_insert(IrInst *inst, IrBlock *block, IrInst *before);
void ir_move(IrInst *inst, IrBlock *block, IrInst *before);
/* Removes an instruction and clears its operands. Remaining users must go too, before the pass
 * ends. Removing a terminator leaves the phis of its targets alone. */
void ir_remove(IrInst *inst);

void ir_set_operand(IrInst *inst, uint32_t index, IrValue *value);
/* Call before writing `op`, `type`, `operand_type`, `predicate`, `flags`, `scale` or `count` of an
 * inserted instruction. */
void ir_touch(IrInst *inst);
void ir_replace_uses(IrValue *old, IrValue *replacement);
/* Replaces every use, removes the instruction, and records what took its place. */
void ir_replace(IrInst *inst, IrValue *replacement);

/* Sets one target of a terminator, or the block that a phi's operand comes from. Predecessors
 * follow; the phis of the old and new targets are the caller's to mend. */
void ir_set_block(IrInst *inst, uint32_t index, IrBlock *block);
void ir_phi_add(IrInst *phi, IrValue *value, IrBlock *pred);
/* The last operand takes the place of the removed one. */
void ir_phi_remove(IrInst *phi, uint32_t index);

/* A new empty block after `after`, or at the end if that is NULL. */
IrBlock *ir_block_new(IrFunction *function, IrBlockRole role, IrBlock *after, Span span);
/* Moves a block after `after`, or to the front, as the new entry, if that is NULL. */
void ir_block_move(IrBlock *block, IrBlock *after);
/* Removes a block, its instructions and its entries in its successors' phis. Blocks that still
 * jump to it must go too, before the pass ends. */
void ir_block_remove(IrBlock *block);

IrLocal *ir_variable_new(IrFunction *function, IrType type, Span span);
