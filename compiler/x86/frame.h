/* Places in a finished frame, and what an unwinder must be told about it. Offsets count from the
 * stack pointer as it was before the call. */
#pragma once

#include "x86/machine.h"

/* The return address and the general registers that the prologue pushes. */
uint32_t frame_pushed_size(const Frame *frame);
int32_t frame_save_offset(const Frame *frame, Reg reg);
Operand frame_memory(const Frame *frame, int32_t offset);

/* How to find the caller's frame from some instruction. */
typedef struct Unwinding {
    Reg base;
    int32_t offset;
    RegSet saved;
} Unwinding;

#define UNWINDING_AT_ENTRY ((Unwinding){RSP, 8})

typedef enum UnwindRuleKind {
    UNWIND_BASE,   /* the caller's frame is at `reg` plus `offset` */
    UNWIND_OFFSET, /* only the offset changes */
    UNWIND_SAVED,  /* `reg` is kept at `offset` */
    UNWIND_RESTORED,
} UnwindRuleKind;

typedef struct UnwindRule {
    UnwindRuleKind kind;
    Reg reg;
    int32_t offset;
} UnwindRule;

typedef struct UnwindRules {
    UnwindRule items[REG_COUNT + 1];
    uint32_t count;
} UnwindRules;

/* Each brings `state` up to date and gives the rules that say so. */
void unwind_enter_block(const Frame *frame, const MBlock *block, Unwinding *state,
                        UnwindRules *rules);
void unwind_pass_inst(const Frame *frame, const MInst *inst, Unwinding *state, UnwindRules *rules);

/* A general register's number in DWARF. */
unsigned unwind_reg_number(Reg reg);
