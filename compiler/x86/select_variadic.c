/* The callee's side of C's variadic calls. On Windows a va_list is a pointer that walks the stack
 * arguments, which the register arguments join. Under System V it has the four members below. */
#include "x86/select.h"

enum {
    GENERAL_OFFSET = 0,
    SSE_OFFSET = 4,
    OVERFLOW_AREA = 8,
    SAVE_AREA = 16
};

#define GENERAL_SAVE_SIZE 48

void isel_save_variadic_registers(Selector *selector) {
    const Abi *abi = selector->x86->abi;
    uint32_t slot = abi->is_windows ? INCOMING_SLOT : selector->register_save_slot;
    for (uint32_t i = selector->named.general; i < abi->general_count; i++) {
        isel_emit(selector, M_MOV, 8, at_anchor(ANCHOR_SLOT, slot, (int32_t)(8 * i)),
                  in_reg(abi->general_arguments[i]));
        ISEL_BECAUSE(selector,
                     _("This register may hold a variadic argument, so it is put in memory"));
    }
    for (uint32_t i = selector->named.sse; i < abi->sse_count && !abi->is_windows; i++) {
        Operand memory = at_anchor(ANCHOR_SLOT, slot, (int32_t)(GENERAL_SAVE_SIZE + 16 * i));
        isel_emit(selector, M_MOVS, 8, memory, in_reg(XMM0 + i));
        ISEL_BECAUSE(selector,
                     _("This register may hold a variadic argument, so it is put in memory"));
    }
}

static void store_address(Selector *selector, Operand to, Operand of) {
    Operand address = in_reg(isel_temporary(selector, false));
    isel_emit(selector, M_LEA, 8, address, of);
    isel_emit(selector, M_MOV, 8, to, address);
}

void isel_va_start(Selector *selector, const IrInst *inst) {
    const ArgumentCursor *named = &selector->named;
    Operand list = isel_address(selector, ir_operand(inst, 0));
    Operand rest = at_anchor(ANCHOR_SLOT, INCOMING_SLOT, (int32_t)named->stack);
    const Abi *abi = selector->x86->abi;
    if (abi->is_windows) {
        store_address(selector, list,
                      displaced(rest, -8 * (int32_t)(abi->general_count - named->general)));
        return;
    }
    isel_emit(selector, M_MOV, 4, displaced(list, GENERAL_OFFSET),
              immediate((int32_t)(8 * named->general)));
    isel_emit(selector, M_MOV, 4, displaced(list, SSE_OFFSET),
              immediate((int32_t)(GENERAL_SAVE_SIZE + 16 * named->sse)));
    store_address(selector, displaced(list, OVERFLOW_AREA), rest);
    store_address(selector, displaced(list, SAVE_AREA),
                  at_anchor(ANCHOR_SLOT, selector->register_save_slot, 0));
}

/* Takes `size` bytes of the argument, from its byte `offset`, out of memory. */
static void fetch(Selector *selector, const IrInst *inst, Operand from, int32_t offset,
                  uint64_t size) {
    if (inst->value.type != IR_VOID)
        isel_load(selector, isel_own_reg(selector, &inst->value), from, inst->value.type);
    else
        isel_copy_memory(selector, displaced(isel_address(selector, ir_operand(inst, 1)), offset),
                         from, size);
}

/* Gives the next argument on the stack, and moves the pointer at `cursor` past it. */
static Operand advance(Selector *selector, Operand cursor, uint64_t size, unsigned align) {
    Operand pointer = in_reg(isel_temporary(selector, false));
    isel_emit(selector, M_MOV, 8, pointer, cursor);
    if (align > 8) {
        isel_emit(selector, M_ADD, 8, pointer, immediate(15));
        isel_emit(selector, M_AND, 8, pointer, immediate(-16));
    }
    store_address(selector, cursor, at_reg(pointer.reg, (int32_t)MAX(align_up(size, 8), 8)));
    return at_reg(pointer.reg, 0);
}

static void jump_unless_saved(Selector *selector, Operand offset, int32_t last, MBlock *overflow) {
    MBlock *saved = isel_new_block(selector, IR_BLOCK_THEN);
    isel_emit(selector, M_CMP, 4, offset, immediate(last));
    isel_jump_if(selector, CC_A, overflow);
    isel_jump(selector, saved);
    isel_start_block(selector, saved);
}

static void fetch_saved(Selector *selector, const IrInst *inst, Operand list, Passing passing) {
    for (unsigned part = 0; part < 2 && passing.regs[part] != NO_REG; part++) {
        bool is_real = passing.regs[part] >= XMM0;
        Operand offset = displaced(list, is_real ? SSE_OFFSET : GENERAL_OFFSET);
        Operand pointer = in_reg(isel_temporary(selector, false));
        isel_emit(selector, M_MOVZX, 4, pointer, offset)->source_size = 4;
        isel_emit(selector, M_ADD, 4, offset, immediate(is_real ? 16 : 8));
        isel_emit(selector, M_ADD, 8, pointer, displaced(list, SAVE_AREA));
        fetch(selector, inst, at_reg(pointer.reg, 0), (int32_t)(8 * part),
              MIN(passing.content - 8 * part, 8));
    }
}

void isel_va_arg(Selector *selector, const IrInst *inst) {
    const Abi *abi = selector->x86->abi;
    IrParamType type = {.type = inst->value.type};
    if (inst->value.type == IR_VOID)
        type = (IrParamType){IR_PTR, .aggregate = *inst->aggregate};
    uint64_t size = type.aggregate.size;
    selector->epoch = NO_EPOCH;
    ArgumentCursor needed = {0};
    Passing passing = abi_next_argument(abi, &needed, &type);
    Operand list = isel_address(selector, ir_operand(inst, 0));
    if (abi->is_windows) {
        Operand argument = advance(selector, list, 8, 8);
        if (size != passing.content)
            argument = at_reg(isel_load_bytes(selector, argument, 8, false), 0);
        fetch(selector, inst, argument, 0, size);
        return;
    }
    MBlock *done = isel_new_block(selector, IR_BLOCK_JOIN);
    if (passing.regs[0] != NO_REG) {
        MBlock *overflow = isel_new_block(selector, IR_BLOCK_ELSE);
        if (needed.general > 0)
            jump_unless_saved(selector, displaced(list, GENERAL_OFFSET),
                              (int32_t)(GENERAL_SAVE_SIZE - 8 * needed.general), overflow);
        if (needed.sse > 0)
            jump_unless_saved(selector, displaced(list, SSE_OFFSET),
                              (int32_t)(REGISTER_SAVE_SIZE - 16 * needed.sse), overflow);
        fetch_saved(selector, inst, list, passing);
        isel_jump(selector, done);
        isel_start_block(selector, overflow);
    }
    Operand cursor = displaced(list, OVERFLOW_AREA);
    fetch(selector, inst, advance(selector, cursor, size, type.aggregate.align), 0, size);
    isel_jump(selector, done);
    isel_start_block(selector, done);
}
