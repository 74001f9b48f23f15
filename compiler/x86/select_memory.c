/* Stores, and copies and fills of blocks of memory. */
#include "x86/select.h"

/* Above this a string instruction is shorter than a row of moves, and about as fast. */
#define LARGEST_UNROLLED 256
/* A small struct was probably just written field by field, and a load that spans two stores has to
 * wait for both to reach the cache. */
#define LARGEST_BY_WORDS 48

void isel_store_value(Selector *selector, Operand memory, const IrValue *value, unsigned size) {
    bool is_real = ir_type_is_real(value->type);
    if (is_real && value->kind == IR_VALUE_CONSTANT && ir_as_constant(value)->bits == 0)
        isel_emit(selector, M_MOV, size, memory, immediate(0));
    else
        isel_emit(selector, transfer_op(isel_is_sse(value->type), size), size, memory,
                  isel_reg_or_immediate(selector, value));
}

void isel_store(Selector *selector, const IrInst *inst) {
    if (!ir_is_on_vectors(inst) && isel_update_in_place(selector, inst))
        return;
    Operand memory = isel_address(selector, ir_operand(inst, 1));
    isel_store_value(selector, memory, ir_operand(inst, 0), ir_type_size(inst->operand_type));
}

/* The widest move that fits. */
static unsigned step_for(uint64_t size) {
    return size >= 16 ? 16 : 1u << (31 - __builtin_clz((unsigned)size));
}

static void load_general(Selector *selector, Reg to, Operand memory, unsigned size) {
    isel_load(selector, to, memory, (IrType)(IR_I8 + __builtin_ctz(size)));
}

static Reg address_in_reg(Selector *selector, Operand memory) {
    if (memory.anchor == ANCHOR_NONE && memory.index == NO_REG && memory.value == 0)
        return memory.reg;
    Reg reg = isel_temporary(selector, false);
    isel_emit(selector, M_LEA, 8, in_reg(reg), memory);
    return reg;
}

void isel_copy_memory(Selector *selector, Operand to, Operand from, uint64_t size) {
    if (size > LARGEST_UNROLLED) {
        Reg source = address_in_reg(selector, from);
        isel_copy(selector, RDI, address_in_reg(selector, to), 8);
        isel_copy(selector, RSI, source, 8);
        isel_move_integer(selector, RCX, (int64_t)size, 8);
        isel_emit(selector, M_REP_MOVS, 0, NO_OPERAND, NO_OPERAND);
        return;
    }
    for (uint64_t done = 0, step; done < size; done += step) {
        step = step_for(size <= LARGEST_BY_WORDS ? MIN(size - done, 8) : size - done);
        Reg part = isel_temporary(selector, step == 16);
        if (step == 16)
            isel_emit(selector, M_MOVUPS, 16, in_reg(part), displaced(from, (int32_t)done));
        else
            load_general(selector, part, displaced(from, (int32_t)done), step);
        isel_emit(selector, transfer_op(step == 16, step), step, displaced(to, (int32_t)done),
                  in_reg(part));
    }
}

void isel_zero_memory(Selector *selector, Operand to, uint64_t size) {
    if (size > LARGEST_UNROLLED) {
        isel_copy(selector, RDI, address_in_reg(selector, to), 8);
        isel_move_integer(selector, RCX, (int64_t)size, 8);
        isel_move_integer(selector, RAX, 0, 4);
        isel_emit(selector, M_REP_STOS, 0, NO_OPERAND, NO_OPERAND);
        return;
    }
    Operand zeros = NO_OPERAND;
    if (size >= 16) {
        zeros = in_reg(isel_temporary(selector, true));
        isel_emit(selector, M_ZERO_SSE, 16, zeros, NO_OPERAND)->flags |= INST_CONSTANT;
    }
    for (uint64_t done = 0, step; done < size; done += step) {
        step = step_for(size - done);
        isel_emit(selector, transfer_op(step == 16, step), step, displaced(to, (int32_t)done),
                  step == 16 ? zeros : immediate(0));
    }
}

Reg isel_load_bytes(Selector *selector, Operand memory, unsigned size, bool is_real) {
    Reg reg = isel_temporary(selector, is_real);
    unsigned step = step_for(size);
    if (is_real)
        isel_emit(selector, M_MOVS, step, in_reg(reg), memory);
    else
        load_general(selector, reg, memory, step);
    if (step < size && !is_real) {
        /* Two loads that overlap. */
        Operand high = in_reg(isel_temporary(selector, false));
        load_general(selector, high.reg, displaced(memory, (int32_t)(size - step)), step);
        isel_emit(selector, M_SHL, 8, high, immediate((int32_t)(8 * (size - step))));
        isel_emit(selector, M_OR, 8, in_reg(reg), high);
    }
    return reg;
}

void isel_store_bytes(Selector *selector, Operand memory, Reg from, unsigned size) {
    bool is_real = machine_reg_is_real(selector->function, from);
    unsigned step = step_for(size);
    isel_emit(selector, transfer_op(is_real, step), step, memory, in_reg(from));
    if (step < size && !is_real) {
        isel_emit(selector, M_SHR, 8, in_reg(from), immediate((int32_t)(8 * (size - step))));
        isel_emit(selector, M_MOV, step, displaced(memory, (int32_t)(size - step)), in_reg(from));
    }
}
