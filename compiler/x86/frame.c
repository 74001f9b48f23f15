/* The stack frame. From high addresses to low: stack arguments, the return address, saved general
 * registers, the canary, saved SSE registers, variables and spills, outgoing arguments. Its size is
 * fixed, so every slot is a constant away from rsp, or from rbp in unoptimized code. */
#include "x86/frame.h"

#include "x86/module.h"

#define PAGE_SIZE 4096
#define LARGEST_FRAME (INT32_MAX - (1 << 25))

static RegSet find_saved(const MFunction *function) {
    RegSet written = 0;
    VEC_EACH(index, function->code) {
        const MInst *inst = &function->code.items[index];
        written |= inst->regs[DESTINATION] != NO_REG ? REG_BIT(inst->regs[DESTINATION]) : 0;
        if (inst_has(inst, OP_IMPLICIT))
            written |= machine_implicit_writes(function, inst);
    }
    return written & ~function->abi->caller_saved;
}

/* Small slots lie near the register that addresses them, where an offset takes one byte. Arrays
 * lie next to the canary, so that overrunning one reaches it before any other variable. */
static unsigned rank_of(const Frame *frame, const Slot *slot) {
    bool small_first = frame->has_pointer && !frame->has_canary;
    return slot->kind == SLOT_CANARY ? 0 : (slot->size <= 8) == small_first ? 1 : 2;
}

static uint64_t lay_out_slots(MFunction *function) {
    Frame *frame = &function->frame;
    uint64_t depth = frame_pushed_size(frame);
    if ((frame->saved & SSE_REGS) != 0) {
        depth = align_up(depth, 16) + 16 * (uint64_t)__builtin_popcount(frame->saved & SSE_REGS);
        frame->sse_save_offset = -(int32_t)depth;
    }
    for (unsigned rank = 0; rank < 3; rank++) {
        VEC_EACH(i, function->slots) {
            Slot *slot = &function->slots.items[i];
            if (slot->kind == SLOT_INCOMING_ARGUMENTS || rank_of(frame, slot) != rank)
                continue;
            depth = align_up(depth + MIN(slot->size, LARGEST_FRAME), slot->align);
            slot->offset = -(int32_t)MIN(depth, LARGEST_FRAME);
        }
    }
    bool is_aligned = frame->has_calls || (frame->saved & SSE_REGS) != 0;
    return align_up(depth + frame->outgoing, is_aligned ? 16 : 8);
}

Operand frame_memory(const Frame *frame, int32_t offset) {
    return frame->has_pointer ? at_reg(RBP, offset + 16)
                              : at_reg(RSP, offset + (int32_t)frame->size);
}

static void resolve_slots(MFunction *function) {
    Operand top = frame_memory(&function->frame, 0);
    VEC_EACH(index, function->code) {
        MInst *inst = &function->code.items[index];
        if (inst->anchor != ANCHOR_SLOT)
            continue;
        inst->anchor = ANCHOR_NONE;
        inst->regs[BASE] = top.reg;
        inst->offset += top.value + function->slots.items[inst->ref].offset;
        inst->ref = 0;
        MACHINE_BECAUSE(function, inst,
                        _("The slot now has its place in the frame, counted from `%s`"),
                        reg_name(top.reg, 8));
    }
}

typedef struct FrameWriter {
    MFunction *function;
    uint32_t like;
} FrameWriter;

static void add(FrameWriter *writer, MOp op, Operand to, Operand from, const char *reason) {
    MFunction *function = writer->function;
    MInst inst = inst_make(op, op == M_MOVAPS ? 16 : 8, to, from);
    inst.flags = INST_FRAME;
    const MInst *added = machine_append(function, &function->code, inst, writer->like);
    MACHINE_BECAUSE(function, added, "%s", _(reason));
}

static void transfer_sse(FrameWriter *writer, bool saves) {
    const Frame *frame = &writer->function->frame;
    EACH_REG(reg, frame->saved & SSE_REGS) {
        Operand memory = frame_memory(frame, frame_save_offset(frame, reg));
        add(writer, M_MOVAPS, saves ? memory : in_reg(reg), saves ? in_reg(reg) : memory,
            N_("On Windows the caller expects this SSE register to be left as it was"));
    }
}

static void add_prologue(FrameWriter *writer) {
    MFunction *function = writer->function;
    const Frame *frame = &function->frame;
    if (frame->has_pointer) {
        add(writer, M_PUSH, NO_OPERAND, in_reg(RBP), N_("The caller's frame pointer is saved"));
        add(writer, M_MOV, in_reg(RBP), in_reg(RSP), N_("`rbp` points at this function's frame"));
    }
    EACH_REG(reg, frame->saved & GENERAL_REGS)
    add(writer, M_PUSH, NO_OPERAND, in_reg(reg),
        N_("The function uses this register, and its caller expects it to be left as it was"));
    Operand room = immediate((int32_t)(frame->size - frame_pushed_size(frame)));
    if (function->abi->is_windows && room.value >= PAGE_SIZE) {
        const char *reason =
            N_("Windows grows the stack a page at a time, so each page is touched");
        add(writer, M_MOV, in_reg(RAX), room, reason);
        add(writer, M_CALL, NO_OPERAND,
            to_symbol(module_runtime_symbol(function->x86, "___chkstk_ms")), reason);
    }
    if (room.value > 0)
        add(writer, M_SUB, in_reg(RSP), room,
            N_("Room is made for the frame, keeping the stack aligned for calls"));
    transfer_sse(writer, true);
}

static void add_epilogue(FrameWriter *writer) {
    const Frame *frame = &writer->function->frame;
    int32_t room = (int32_t)(frame->size - frame_pushed_size(frame));
    const char *restored = N_("The caller's value of this register is restored");
    if (frame->has_pointer && frame->saved == 0) {
        add(writer, M_LEAVE, NO_OPERAND, NO_OPERAND, N_("The frame is released"));
        return;
    }
    transfer_sse(writer, false);
    if (room > 0)
        add(writer, M_ADD, in_reg(RSP), immediate(room), N_("The frame is released"));
    for (Reg reg = R15; reg >= RAX; reg--) {
        if ((frame->saved & REG_BIT(reg)) != 0)
            add(writer, M_POP, in_reg(reg), NO_OPERAND, restored);
    }
    if (frame->has_pointer)
        add(writer, M_POP, in_reg(RBP), NO_OPERAND, restored);
}

static void append_stretch(MFunction *function, uint32_t first, uint32_t end) {
    InstBuffer *code = &function->code;
    inst_buffer_reserve(code, end - first);
    memcpy(code->items + code->count, code->items + first, sizeof(MInst) * (end - first));
    code->count += end - first;
}

static void open_frame(MFunction *function, MBlock *block) {
    FrameWriter writer = {function};
    if (function->keeps_notes)
        writer.like = machine_note(function, 0, function->ir->symbol.span);
    uint32_t first = function->code.count;
    add_prologue(&writer);
    append_stretch(function, block->first, block->end);
    block->first = first;
    block->end = function->code.count;
    block->opens_frame = true;
}

static void close_frame(MFunction *function, MBlock *block) {
    FrameWriter writer = {function, machine_last_inst(function, block)->note};
    uint32_t first = function->code.count;
    append_stretch(function, block->first, block->end - 1);
    add_epilogue(&writer);
    append_stretch(function, block->end - 1, block->end);
    block->first = first;
    block->end = function->code.count;
}

void machine_build_frame(MFunction *function) {
    Frame *frame = &function->frame;
    frame->saved = find_saved(function);
    uint64_t size = lay_out_slots(function);
    if (size >= LARGEST_FRAME) {
        module_fail(function->x86, _("The frame of `%s` is too large to address"),
                    function->ir->symbol.name->text);
        return;
    }
    frame->size = (uint32_t)size;
    MBlockList starts = machine_shrink_wrap(function);
    resolve_slots(function);
    if (frame->size == 8)
        return;
    VEC_EACH(i, starts)
        open_frame(function, starts.items[i]);
    EACH_BLOCK(block, function) {
        if (!block->is_frameless && inst_leaves_function(machine_last_inst(function, block)))
            close_frame(function, block);
    }
}

uint32_t frame_pushed_size(const Frame *frame) {
    return 8 * (1 + frame->has_pointer + (uint32_t)__builtin_popcount(frame->saved & GENERAL_REGS));
}

int32_t frame_save_offset(const Frame *frame, Reg reg) {
    RegSet below = frame->saved & (REG_BIT(reg) - 1);
    if (reg >= XMM0)
        return frame->sse_save_offset + 16 * __builtin_popcount(below & SSE_REGS);
    if (reg == RBP && frame->has_pointer)
        return -16;
    return -8 * (2 + frame->has_pointer + __builtin_popcount(below));
}
