/* Turns the edits of a watched function into its history. */
#pragma once

#include "ir/history.h"
#include "ir/print.h"

/* Starts watching, with the present IR as step 0. The caller owns the history, which must stay
 * until journal_stop. */
History *journal_start(IrFunction *function, IrNames names);
/* Closes a step. Does nothing for a function that is not watched. */
void journal_end_step(IrFunction *function, const StepInfo *info);
/* For a back end to add its stages to; NULL for a function that is not watched. */
History *journal_history(const IrFunction *function);
IrNames journal_names(const IrFunction *function);
/* As ir_quote_inst, for an instruction that has not changed since the last step. */
const char *journal_quote_line(IrFunction *function, const IrInst *inst);
void journal_stop(IrFunction *function);

/* For edit.c. */
void journal_note_inst(Journal *journal, const IrInst *inst, ChangeKind kind);
void journal_note_block(Journal *journal, const IrBlock *block, ChangeKind kind);
void journal_note_replacement(IrFunction *function, const IrInst *inst, const IrValue *replacement);
