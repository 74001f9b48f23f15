/* Call-frame information, worked out from the prologues and epilogues in their final order. */
#include "x86/frame.h"

static void change(const Frame *frame, Unwinding *state, Unwinding next, UnwindRules *rules) {
    rules->count = 0;
    if (next.base != state->base || next.offset != state->offset) {
        UnwindRuleKind kind = next.base != state->base ? UNWIND_BASE : UNWIND_OFFSET;
        rules->items[rules->count++] = (UnwindRule){kind, next.base, next.offset};
    }
    EACH_REG(reg, next.saved ^ state->saved) {
        UnwindRuleKind kind = (next.saved & REG_BIT(reg)) != 0 ? UNWIND_SAVED : UNWIND_RESTORED;
        rules->items[rules->count++] = (UnwindRule){kind, reg, frame_save_offset(frame, reg)};
    }
    *state = next;
}

void unwind_enter_block(const Frame *frame, const MBlock *block, Unwinding *state,
                        UnwindRules *rules) {
    Unwinding next = UNWINDING_AT_ENTRY;
    if (!block->is_frameless && !block->opens_frame) {
        Operand top = frame_memory(frame, 0);
        next =
            (Unwinding){top.reg, top.value, frame->saved | (frame->has_pointer ? REG_BIT(RBP) : 0)};
    }
    change(frame, state, next, rules);
}

void unwind_pass_inst(const Frame *frame, const MInst *inst, Unwinding *state, UnwindRules *rules) {
    Unwinding next = *state;
    int32_t growth = 0;
    switch (inst->op) {
    case M_PUSH:
        next.saved |= REG_BIT(inst->regs[SOURCE]);
        growth = 8;
        break;
    case M_POP:
        next.saved &= ~REG_BIT(inst->regs[DESTINATION]);
        growth = -8;
        break;
    case M_SUB:
    case M_ADD:
        growth = inst->op == M_SUB ? inst->immediate : -inst->immediate;
        break;
    case M_MOV:
        next.base = RBP;
        break;
    default:
        break;
    }
    if (next.base == RSP)
        next.offset += growth;
    else if (inst->op == M_LEAVE || (next.saved & REG_BIT(RBP)) == 0)
        next = UNWINDING_AT_ENTRY;
    change(frame, state, next, rules);
}

unsigned unwind_reg_number(Reg reg) {
    static const uint8_t numbers[] = {0, 2, 1, 3, 7, 6, 4, 5};
    return reg < R8 ? numbers[reg - RAX] : reg - RAX;
}
