/* IR values as machine operands: what may be folded, and how constants get into registers. */
#include "ir/analysis.h"
#include "ir/evaluate.h"
#include "ir/vector.h"
#include "x86/select.h"

/* A constant that is loaded once before a loop. If registers run short, the allocator drops it and
 * loads it again where it is used. */
struct Hoisted {
    MInst inst;
    uint32_t place;
    Hoisted *next;
};

/* Whether a value that `user` read is still the same at any place that `user` dominates. */
static bool is_stable(const Selector *selector, const IrValue *value, const IrInst *user) {
    if (value->kind != IR_VALUE_VARIABLE)
        return true;
    const IrBlock *home = selector->values[value->id].home;
    return home != NULL && ir_dominates(home, user->block);
}

static bool is_movable(const Selector *selector, const IrInst *inst) {
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        if (!is_stable(selector, ir_operand(inst, i), inst))
            return false;
    }
    return inst->block == selector->root->block || selector->function->optimizes;
}

const IrInst *isel_foldable(const Selector *selector, const IrValue *value, IrOp op) {
    const IrInst *inst = ir_as_op(value, op);
    return inst != NULL && is_movable(selector, inst) ? inst : NULL;
}

const IrInst *isel_sole(const Selector *selector, const IrValue *value, IrOp op) {
    const IrInst *inst = isel_foldable(selector, value, op);
    return inst != NULL && ir_has_one_use(value) && inst->block == selector->root->block ? inst
                                                                                         : NULL;
}

const IrInst *isel_foldable_load(const Selector *selector, const IrValue *value, unsigned size) {
    const IrInst *load = ir_as_op(value, IR_LOAD);
    if (load == NULL || !ir_has_one_use(value) || ir_type_size(value->type) != size)
        return NULL;
    bool is_current = selector->values[value->id].epoch == selector->epoch;
    return is_current && (load->flags & IR_VOLATILE) == 0 ? load : NULL;
}

bool isel_is_immediate(const IrValue *value) {
    const IrConstant *constant = ir_as_constant(value);
    return constant != NULL && !isel_is_sse(value->type) && fits_int32(constant->bits);
}

Reg isel_own_reg(Selector *selector, const IrValue *value) {
    Reg *reg = &selector->values[value->id].reg;
    if (*reg == NO_REG) {
        *reg = isel_temporary(selector, isel_is_sse(value->type));
        VirtualReg *info = machine_reg(selector->function, *reg);
        info->value = value->id;
        info->is_variable = value->kind == IR_VALUE_VARIABLE;
    }
    return *reg;
}

static MInst integer_inst(int64_t bits, unsigned size) {
    Operand low = immediate((int32_t)bits);
    if (size <= 4 || bits == (uint32_t)bits)
        return inst_make(M_MOV, 4, NO_OPERAND, low);
    if (fits_int32(bits))
        return inst_make(M_MOV, 8, NO_OPERAND, low);
    MInst inst = inst_make(M_MOVABS, 8, NO_OPERAND, low);
    inst.offset = (int32_t)(bits >> 32);
    return inst;
}

Operand isel_real_constant(Selector *selector, IrType type, double real) {
    uint64_t bits = 0;
    ir_scalar_write(type, (IrScalar){.real = real}, &bits);
    return at_anchor(ANCHOR_SYMBOL, module_constant(selector->x86, bits, ir_type_size(type)), 0);
}

static bool needs_pointer(const Selector *selector, uint32_t number) {
    const MSymbol *symbol = &selector->x86->symbols.items[number];
    if (selector->x86->abi->is_windows && symbol_is_function(symbol))
        return false; /* the linker makes a thunk */
    return module_is_preemptible(selector->x86, symbol_linkage(symbol));
}

static MInst symbol_inst(Selector *selector, uint32_t symbol) {
    if (!needs_pointer(selector, symbol))
        return inst_make(M_LEA, 8, NO_OPERAND, at_anchor(ANCHOR_SYMBOL, symbol, 0));
    selector->x86->symbols.items[symbol].has_pointer = true;
    return inst_make(M_MOV, 8, NO_OPERAND, at_anchor(ANCHOR_POINTER, symbol, 0));
}

static bool is_computed(const Selector *selector, const IrValue *value) {
    return value->kind < IR_VALUE_CONSTANT && selector->values[value->id].slot == 0;
}

/* The instruction that gives a value that is not computed, as yet with no destination. */
static MInst constant_inst(Selector *selector, const IrValue *value) {
    if (value->kind > IR_VALUE_CONSTANT)
        return symbol_inst(selector, module_symbol(selector->x86, ir_as_symbol(value)));
    const IrConstant *constant = ir_as_constant(value);
    if (constant == NULL) {
        uint32_t slot = selector->values[value->id].slot - 1;
        return inst_make(M_LEA, 8, NO_OPERAND, at_anchor(ANCHOR_SLOT, slot, 0));
    }
    unsigned size = ir_type_size(value->type);
    if (!isel_is_sse(value->type))
        return integer_inst(constant->bits, size);
    if (constant->bits == 0)
        return inst_make(M_ZERO_SSE, size, NO_OPERAND, NO_OPERAND);
    Operand memory = ir_type_is_vector(value->type)
                         ? isel_lanes_constant(selector, 8, ir_const_half(value), 0)
                         : isel_real_constant(selector, value->type, constant->real);
    return inst_make(transfer_op(true, size), size, NO_OPERAND, memory);
}

static void emit_constant(Selector *selector, Reg to, MInst inst) {
    inst_set(&inst, DESTINATION, in_reg(to));
    inst.flags |= INST_CONSTANT;
    if (selector->function->keeps_notes)
        isel_note(selector, &inst);
    *inst_buffer_add(&selector->function->spare) = inst;
}

static Reg hoist(Selector *selector, MInst inst, bool is_real, const IrLoop *loop) {
    MFunction *function = selector->function;
    while (loop->parent != NULL)
        loop = loop->parent;
    uint32_t place = selector->blocks[loop->header->idom->id]->number;
    uint64_t key = (uint64_t)inst_wide_immediate(&inst) * 0x9e3779b97f4a7c15u +
                   ((uint64_t)inst.ref << 32) + ((uint64_t)place << 8) + inst.op + inst.anchor;
    inst.flags = INST_CONSTANT;
    void **entry = map_slot(function->scratch, &selector->hoisted_regs, key);
    const Hoisted *known = *entry;
    if (known != NULL && known->place == place && inst_same_source(&known->inst, &inst))
        return known->inst.regs[DESTINATION];

    Hoisted *hoisted = *entry = ARENA_NEW(function->scratch, Hoisted);
    inst_set(&inst, DESTINATION, in_reg(isel_temporary(selector, is_real)));
    if (function->keeps_notes)
        isel_note(selector, &inst);
    MACHINE_BECAUSE(function, &inst,
                    _("This constant is loaded once, before the loop that uses it"));
    *hoisted = (Hoisted){inst, place, selector->hoisted[place]};
    selector->hoisted[place] = hoisted;
    return inst.regs[DESTINATION];
}

void isel_emit_hoisted(Selector *selector) {
    const Hoisted *hoisted = selector->hoisted[selector->block->number];
    for (; hoisted != NULL; hoisted = hoisted->next)
        *inst_buffer_add(&selector->function->spare) = hoisted->inst;
}

static Reg constant_reg(Selector *selector, MInst inst, bool is_real) {
    if (selector->block->loop != NULL)
        return hoist(selector, inst, is_real, selector->root->block->loop);
    Reg reg = isel_temporary(selector, is_real);
    emit_constant(selector, reg, inst);
    return reg;
}

Reg isel_symbol_reg(Selector *selector, uint32_t symbol) {
    return constant_reg(selector, symbol_inst(selector, symbol), false);
}

Operand isel_symbol_memory(Selector *selector, uint32_t symbol, bool is_indexed) {
    const X86Module *x86 = selector->x86;
    if (!needs_pointer(selector, symbol)) {
        if (!is_indexed)
            return at_anchor(ANCHOR_SYMBOL, symbol, 0);
        if (x86->options.is_absolute && !x86->options.is_shared && !x86->abi->is_windows)
            return at_anchor(ANCHOR_ABSOLUTE, symbol, 0);
    }
    return at_reg(isel_symbol_reg(selector, symbol), 0);
}

/* Looks through casts that keep the low bits as they are. */
static const IrValue *without_truncation(const Selector *selector, const IrValue *value) {
    const IrInst *cast;
    while ((cast = ir_as_op(value, IR_CAST)) != NULL && selector->root != NULL) {
        IrType from = cast->operand_type;
        IrType to = value->type;
        if (isel_is_sse(from) || isel_is_sse(to) || to == IR_I1 ||
            ir_type_size(to) > ir_type_size(from))
            break;
        /* Among assignments a variable may have changed already. */
        const IrValue *source = ir_operand(cast, 0);
        bool is_assigning = selector->root->op == IR_ASSIGN || selector->root->op == IR_COPY;
        if (source->kind == IR_VALUE_VARIABLE && is_assigning)
            break;
        if (source->kind == IR_VALUE_CONSTANT || !is_movable(selector, cast))
            break;
        value = source;
    }
    return value;
}

Reg isel_reg(Selector *selector, const IrValue *value) {
    value = without_truncation(selector, value);
    if (is_computed(selector, value))
        return isel_own_reg(selector, value);
    return constant_reg(selector, constant_inst(selector, value), isel_is_sse(value->type));
}

Operand isel_reg_or_immediate(Selector *selector, const IrValue *value) {
    if (isel_is_immediate(value))
        return immediate((int32_t)ir_as_constant(value)->bits);
    return in_reg(isel_reg(selector, value));
}

Operand isel_reg_or_memory(Selector *selector, const IrValue *value, unsigned size) {
    const IrInst *load = isel_foldable_load(selector, value, size);
    if (load != NULL)
        return isel_address(selector, ir_operand(load, 0));
    if (value->kind == IR_VALUE_CONSTANT && ir_type_is_real(value->type))
        return isel_real_constant(selector, value->type, ir_as_constant(value)->real);
    return in_reg(isel_reg(selector, value));
}

Operand isel_any(Selector *selector, const IrValue *value, unsigned size) {
    if (isel_is_immediate(value))
        return immediate((int32_t)ir_as_constant(value)->bits);
    return isel_reg_or_memory(selector, value, size);
}

void isel_copy(Selector *selector, Reg to, Reg from, unsigned size) {
    MOp op = machine_reg_is_real(selector->function, to) ? M_MOVAPS : M_MOV;
    isel_emit(selector, op, size, in_reg(to), in_reg(from));
}

void isel_load(Selector *selector, Reg to, Operand memory, IrType type) {
    unsigned size = ir_type_size(type);
    if (size < 4)
        isel_emit(selector, M_MOVZX, 4, in_reg(to), memory)->source_size = size;
    else
        isel_emit(selector, transfer_op(isel_is_sse(type), size), size, in_reg(to), memory);
}

void isel_move_integer(Selector *selector, Reg to, int64_t bits, unsigned size) {
    emit_constant(selector, to, integer_inst(bits, size));
}

void isel_move(Selector *selector, Reg to, const IrValue *value) {
    if (is_computed(selector, value))
        isel_copy(selector, to, isel_reg(selector, value), isel_size(value->type));
    else
        emit_constant(selector, to, constant_inst(selector, value));
}

void isel_seed(Selector *selector, Reg to, const IrValue *value) {
    const IrInst *inst = ir_as_inst(value);
    bool is_free = inst != NULL && inst->op != IR_ALLOCA && inst->block == selector->root->block &&
                   ir_has_one_use(value) && value->uses->user == selector->root &&
                   isel_result(selector, inst) == NO_REG;
    /* A value that dies here is computed in the result's register to begin with. */
    if (is_free && without_truncation(selector, value) == value)
        selector->values[value->id].reg = to;
    else
        isel_move(selector, to, value);
}

/* Whether its last instruction writes a 32-bit register, which clears the upper half. */
static bool clears_upper_half(const IrValue *value) {
    const IrInst *inst = ir_as_inst(value);
    if (inst == NULL)
        return false;
    /* It may be part of a 64-bit shift of the whole product. */
    if (inst->op == IR_SHR && ir_as_op(ir_operand(inst, 0), IR_MUL_HIGH) != NULL)
        return !ir_type_is_signed(value->type) && isel_is_immediate(ir_operand(inst, 1));
    bool is_bitwise = inst->op >= IR_AND && inst->op <= IR_XOR;
    return inst->op == IR_LOAD || inst->op == IR_ADD || inst->op == IR_SUB || is_bitwise ||
           (inst->op >= IR_SHL && inst->op <= IR_ROTATE && isel_is_immediate(ir_operand(inst, 1)));
}

void isel_extend(Selector *selector, Reg to, const IrValue *value, IrType type, unsigned size) {
    unsigned from = ir_type_size(type);
    if (value->kind == IR_VALUE_CONSTANT) {
        isel_move_integer(selector, to, ir_const_as(value, type), size);
        return;
    }
    if (from >= size) {
        isel_move(selector, to, value);
        return;
    }
    Operand source = reg_is_virtual(to) ? isel_reg_or_memory(selector, value, from)
                                        : in_reg(isel_reg(selector, value));
    if (ir_type_is_signed(type))
        isel_emit(selector, M_MOVSX, size, in_reg(to), source)->source_size = from;
    else if (from == 4 && source.kind == OPERAND_REG && clears_upper_half(value))
        isel_copy(selector, to, source.reg, 8);
    else
        isel_emit(selector, M_MOVZX, 4, in_reg(to), source)->source_size = from;
}

Reg isel_widened(Selector *selector, const IrValue *value, IrType type) {
    if (ir_type_size(type) >= 4)
        return isel_reg(selector, value);
    Reg reg = isel_temporary(selector, false);
    isel_extend(selector, reg, value, type, 4);
    return reg;
}
