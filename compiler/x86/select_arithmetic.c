/* Arithmetic on integers and reals. */
#include "x86/select.h"

static const MOp integer_ops[IR_OP_COUNT] = {
    [IR_ADD] = M_ADD, [IR_SUB] = M_SUB, [IR_MUL] = M_IMUL,   [IR_AND] = M_AND,
    [IR_OR] = M_OR,   [IR_XOR] = M_XOR, [IR_SHL] = M_SHL,    [IR_SHR] = M_SHR,
    [IR_NEG] = M_NEG, [IR_NOT] = M_NOT, [IR_ROTATE] = M_ROL,
};

static const MOp real_ops[IR_OP_COUNT] = {
    [IR_ADD] = M_ADDS, [IR_SUB] = M_SUBS, [IR_MUL] = M_MULS, [IR_DIV] = M_DIVS};

/* Whether the result is the variable's next value, under this name or on its way to another. */
static bool replaces(const IrInst *inst, const IrValue *variable) {
    const IrUse *use = inst->value.uses;
    const Name *name = ir_as_local(variable)->name;
    for (unsigned i = 0; use != NULL && i < 4; use = use->next, i++) {
        const IrLocal *assigned = use->user->op == IR_ASSIGN ? use->user->variable : NULL;
        if (assigned != NULL &&
            (&assigned->value == variable || (name != NULL && assigned->name == name)))
            return true;
    }
    return false;
}

/* How well an operand serves as the one that the operation overwrites. */
static int destination_merit(const Selector *selector, const IrInst *inst, const IrValue *value) {
    if (value->kind >= IR_VALUE_CONSTANT)
        return 0;
    if (isel_foldable_load(selector, value, isel_size(value->type)) != NULL)
        return 3;
    if (value->kind == IR_VALUE_VARIABLE)
        return replaces(inst, value) ? 6 : ir_has_one_use(value) ? 5 : 2;
    const IrInst *definition = ir_as_inst(value);
    const MLoop *loop = definition != NULL ? selector->blocks[definition->block->id]->loop : NULL;
    bool dies_here = selector->values[value->id].reg == NO_REG && loop == selector->block->loop;
    return dies_here ? 4 : 1;
}

static void order_operands(const Selector *selector, const IrInst *inst, const IrValue **a,
                           const IrValue **b) {
    *a = ir_operand(inst, 0);
    *b = ir_operand(inst, 1);
    if (inst->op == IR_SUB || inst->op == IR_DIV || isel_is_immediate(*b))
        return;
    int first = destination_merit(selector, inst, *a);
    int second = destination_merit(selector, inst, *b);
    /* A value that lives on is better copied and combined with memory than the other way round. */
    if (MAX(first, second) == 3 && MIN(first, second) > 0 ? second < first : second > first) {
        *a = ir_operand(inst, 1);
        *b = ir_operand(inst, 0);
    }
}

void isel_multiply_by(Selector *selector, Reg to, const IrValue *value, int64_t factor,
                      unsigned size) {
    int shift = factor > 0 ? __builtin_ctzll(factor) : 0;
    int64_t odd = factor >> shift;
    if (odd == 3 || odd == 5 || odd == 9) {
        Reg reg = isel_reg(selector, value);
        isel_emit(selector, M_LEA, size, in_reg(to), at_indexed(reg, reg, odd - 1));
        ISEL_BECAUSE(selector, _("`lea` multiplies by %s faster than `imul` does"), NUMBER(odd));
    } else if (odd == 1) {
        isel_move(selector, to, value);
    } else if (fits_int32(factor)) {
        Operand source = isel_reg_or_memory(selector, value, size);
        isel_emit(selector, M_IMUL_BY, size, in_reg(to), source)->immediate = (int32_t)factor;
        return;
    } else {
        Operand source = isel_reg_or_memory(selector, value, size);
        isel_move_integer(selector, to, factor, size);
        isel_emit(selector, M_IMUL, size, in_reg(to), source);
        return;
    }
    if (shift > 0) {
        isel_emit(selector, M_SHL, size, in_reg(to), immediate(shift));
        ISEL_BECAUSE(selector, _("A shift multiplies by a power of two"));
    }
}

/* A mask of the low 8, 16 or 32 bits is an extension, which needs no copy. */
static bool select_mask(Selector *selector, Reg to, const IrValue *value, const IrValue *mask) {
    const IrConstant *constant = ir_as_constant(mask);
    if (constant == NULL ||
        (constant->bits != 0xff && constant->bits != 0xffff && constant->bits != 0xffffffff))
        return false;
    const IrInst *load = isel_foldable_load(selector, value, ir_type_size(value->type));
    Operand source = load != NULL ? isel_address(selector, ir_operand(load, 0))
                                  : in_reg(isel_reg(selector, value));
    MInst *inst = isel_emit(selector, M_MOVZX, 4, in_reg(to), source);
    inst->source_size = __builtin_popcountll(constant->bits) / 8;
    ISEL_BECAUSE(selector, _("The mask keeps whole low bytes, which is a zero extension"));
    return true;
}

/* As in `hash * 31`, where each step waits for the one before: two quick instructions beat `imul`.
 */
static bool select_near_power(Selector *selector, Reg to, const IrValue *value, int64_t factor,
                              unsigned size) {
    bool is_above = ((factor - 1) & (factor - 2)) == 0;
    if (factor < 15 || (!is_above && (factor & (factor + 1)) != 0) ||
        value->kind != IR_VALUE_VARIABLE)
        return false;
    Reg reg = isel_reg(selector, value);
    isel_copy(selector, to, reg, size);
    isel_emit(selector, M_SHL, size, in_reg(to),
              immediate(__builtin_ctzll(factor + (is_above ? -1 : 1))));
    ISEL_BECAUSE(selector, _("A shift multiplies by a power of two"));
    isel_emit(selector, is_above ? M_ADD : M_SUB, size, in_reg(to), in_reg(reg));
    return true;
}

static void select_two_address(Selector *selector, const IrInst *inst) {
    Reg to = isel_result(selector, inst);
    bool is_real = ir_type_is_real(inst->value.type);
    unsigned size = isel_size(inst->value.type);
    const IrValue *a;
    const IrValue *b;
    order_operands(selector, inst, &a, &b);
    if (!is_real && inst->op == IR_MUL && isel_is_immediate(b)) {
        if (!select_near_power(selector, to, a, ir_as_constant(b)->bits, size))
            isel_multiply_by(selector, to, a, ir_as_constant(b)->bits, size);
        return;
    }
    if (inst->op == IR_AND && select_mask(selector, to, a, b))
        return;
    if (!is_real && inst->op == IR_ADD && isel_add_as_lea(selector, inst))
        return;
    MOp op = (is_real ? real_ops : integer_ops)[inst->op];
    if (op == M_MULS && b->kind == IR_VALUE_CONSTANT && ir_as_constant(b)->real == 2) {
        op = M_ADDS;
        b = a;
    }
    Operand source = a == b ? in_reg(to) : isel_any(selector, b, size);
    isel_seed(selector, to, a);
    isel_emit(selector, op, size, in_reg(to), source);
}

static MOp shift_op(const IrInst *inst) {
    return inst->op == IR_SHR && ir_type_is_signed(inst->value.type) ? M_SAR
                                                                     : integer_ops[inst->op];
}

static bool is_narrow_product(const IrInst *product) {
    return ir_type_size(product->value.type) == 4 && isel_is_immediate(ir_operand(product, 1));
}

/* The upper half of a 32-bit product, shifted further. It needs neither `rax` nor `rdx`. */
static void select_narrow_product(Selector *selector, Reg to, const IrInst *product, int shift) {
    IrType type = product->value.type;
    int64_t factor = ir_const_as(ir_operand(product, 1), type);
    Operand wide = in_reg(isel_temporary(selector, false));
    isel_extend(selector, wide.reg, ir_operand(product, 0), type, 8);
    if (fits_int32(factor)) {
        isel_emit(selector, M_IMUL_BY, 8, in_reg(to), wide)->immediate = (int32_t)factor;
    } else {
        isel_move_integer(selector, to, factor, 8);
        isel_emit(selector, M_IMUL, 8, in_reg(to), wide);
    }
    isel_emit(selector, ir_type_is_signed(type) ? M_SAR : M_SHR, 8, in_reg(to),
              immediate(32 + shift))
        ->source_size = 1;
}

static void select_shift(Selector *selector, const IrInst *inst) {
    Reg to = isel_result(selector, inst);
    IrType type = inst->value.type;
    int32_t mask = (int32_t)ir_type_bits(type) - 1;
    const IrValue *count = ir_operand(inst, 1);
    const IrInst *product = inst->op == IR_SHR && count->kind == IR_VALUE_CONSTANT
                                ? isel_sole(selector, ir_operand(inst, 0), IR_MUL_HIGH)
                                : NULL;
    if (product != NULL && product->value.type == type && is_narrow_product(product)) {
        select_narrow_product(selector, to, product, (int)(ir_as_constant(count)->bits & mask));
        return;
    }
    if (inst->op == IR_SHR && ir_type_size(type) < 4)
        isel_extend(selector, to, ir_operand(inst, 0), type, 4);
    else
        isel_seed(selector, to, ir_operand(inst, 0));

    Operand source = in_reg(RCX);
    if (count->kind == IR_VALUE_CONSTANT) {
        source = immediate((int32_t)(ir_as_constant(count)->bits & mask));
    } else {
        /* The processor masks the count itself. */
        const IrInst *masked = isel_sole(selector, count, IR_AND);
        if (masked != NULL && ir_is_int(ir_operand(masked, 1), mask))
            count = ir_operand(masked, 0);
        isel_copy(selector, RCX, isel_reg(selector, count), 4);
        ISEL_BECAUSE(selector, _("A shift by a variable takes its count from `cl`"));
        if (mask < 31)
            isel_emit(selector, M_AND, 4, in_reg(RCX), immediate(mask));
    }
    unsigned size = inst->op == IR_ROTATE ? ir_type_size(type) : isel_size(type);
    isel_emit(selector, shift_op(inst), size, in_reg(to), source)->source_size = 1;
}

static void divide(Selector *selector, const IrInst *inst, Reg divisor) {
    IrType type = inst->value.type;
    unsigned size = isel_size(type);
    isel_extend(selector, RAX, ir_operand(inst, 0), type, size);
    ISEL_BECAUSE(selector, _("A division takes its dividend from `rdx:rax`"));
    if (ir_type_is_signed(type))
        isel_emit(selector, M_SIGN_FILL, size, NO_OPERAND, NO_OPERAND);
    else
        isel_move_integer(selector, RDX, 0, 4);
    isel_emit(selector, ir_type_is_signed(type) ? M_IDIV : M_DIV, size, NO_OPERAND,
              in_reg(divisor));
    isel_copy(selector, isel_result(selector, inst), inst->op == IR_DIV ? RAX : RDX, size);
}

static void divide_by_minus_one(Selector *selector, const IrInst *inst) {
    Reg to = isel_result(selector, inst);
    if (inst->op == IR_REM) {
        isel_move_integer(selector, to, 0, 4);
        return;
    }
    isel_move(selector, to, ir_operand(inst, 0));
    isel_emit(selector, M_NEG, isel_size(inst->value.type), in_reg(to), NO_OPERAND);
}

/* `idiv` traps on the minimum over -1, so that divisor takes a path of its own. */
static void select_division(Selector *selector, const IrInst *inst) {
    IrType type = inst->value.type;
    const IrValue *right = ir_operand(inst, 1);
    bool may_overflow = ir_type_is_signed(type) && ir_type_size(type) >= 4;
    if (may_overflow && ir_is_int(right, -1)) {
        divide_by_minus_one(selector, inst);
        return;
    }
    Reg divisor = isel_widened(selector, right, type);
    if (!may_overflow || right->kind == IR_VALUE_CONSTANT) {
        divide(selector, inst, divisor);
        return;
    }
    MBlock *usual = isel_new_block(selector, IR_BLOCK_ELSE);
    MBlock *rare = isel_new_block(selector, IR_BLOCK_THEN);
    MBlock *done = isel_new_block(selector, IR_BLOCK_JOIN);
    rare->is_cold = true;
    rare->weight /= 64;
    isel_emit(selector, M_CMP, ir_type_size(type), in_reg(divisor), immediate(-1));
    ISEL_BECAUSE(selector, _("`idiv` would trap on the minimum over -1, so -1 is handled apart"));
    isel_jump_if(selector, CC_E, rare);
    isel_jump(selector, usual);
    isel_start_block(selector, rare);
    divide_by_minus_one(selector, inst);
    isel_jump(selector, done);
    isel_start_block(selector, usual);
    divide(selector, inst, divisor);
    isel_jump(selector, done);
    isel_start_block(selector, done);
}

static void select_multiply_high(Selector *selector, const IrInst *inst) {
    IrType type = inst->value.type;
    if (is_narrow_product(inst)) {
        select_narrow_product(selector, isel_result(selector, inst), inst, 0);
        return;
    }
    Reg factor = isel_reg(selector, ir_operand(inst, 0));
    isel_move(selector, RAX, ir_operand(inst, 1));
    MOp op = ir_type_is_signed(type) ? M_IMUL_WIDE : M_MUL_WIDE;
    isel_emit(selector, op, isel_size(type), NO_OPERAND, in_reg(factor));
    isel_copy(selector, isel_result(selector, inst), RDX, isel_size(type));
}

void isel_binary(Selector *selector, const IrInst *inst) {
    if (ir_type_is_real(inst->value.type))
        select_two_address(selector, inst);
    else if (inst->op == IR_DIV || inst->op == IR_REM)
        select_division(selector, inst);
    else if (inst->op == IR_MUL_HIGH)
        select_multiply_high(selector, inst);
    else if (inst->op >= IR_SHL)
        select_shift(selector, inst);
    else
        select_two_address(selector, inst);
    if (inst->value.type == IR_I1 && inst->op <= IR_SUB)
        isel_emit(selector, M_AND, 4, in_reg(isel_result(selector, inst)), immediate(1));
}

void isel_unary(Selector *selector, const IrInst *inst) {
    Operand to = in_reg(isel_result(selector, inst));
    IrType type = inst->value.type;
    unsigned size = isel_size(type);
    isel_seed(selector, to.reg, ir_operand(inst, 0));
    if (inst->op == IR_SQRT) {
        isel_emit(selector, M_SQRTS, size, to, to);
    } else if (ir_type_is_real(type)) {
        uint32_t sign = module_constant(selector->x86, (uint64_t)1 << (8 * size - 1), 16);
        isel_emit(selector, M_XORPS, size, to, at_anchor(ANCHOR_SYMBOL, sign, 0));
    } else if (type != IR_I1) {
        isel_emit(selector, integer_ops[inst->op], size, to, NO_OPERAND);
    } else if (inst->op == IR_NOT) {
        isel_emit(selector, M_XOR, size, to, immediate(1));
    }
}

static bool loads_from(const Selector *selector, const IrValue *value, const IrValue *address) {
    const IrInst *load = isel_foldable_load(selector, value, ir_type_size(value->type));
    return load != NULL && ir_operand(load, 0) == address;
}

bool isel_update_in_place(Selector *selector, const IrInst *store) {
    const IrValue *address = ir_operand(store, 1);
    const IrInst *inst = ir_as_inst(ir_operand(store, 0));
    if (inst == NULL || integer_ops[inst->op] == M_NOTHING || inst->op == IR_MUL ||
        !ir_type_is_integer(inst->value.type) || inst->value.type == IR_I1 ||
        (store->flags & IR_VOLATILE) != 0 || isel_sole(selector, &inst->value, inst->op) == NULL)
        return false;
    const IrValue *other = inst->operand_count > 1 ? ir_operand(inst, 1) : NULL;
    if (!loads_from(selector, ir_operand(inst, 0), address)) {
        if (!ir_op_is_commutative(inst->op) || !loads_from(selector, other, address))
            return false;
        other = ir_operand(inst, 0);
    }
    bool is_shift = inst->op >= IR_SHL && inst->op <= IR_ROTATE;
    if (is_shift && !isel_is_immediate(other))
        return false;
    Operand source = other != NULL ? isel_reg_or_immediate(selector, other) : NO_OPERAND;
    if (is_shift)
        source.value &= (int32_t)ir_type_bits(inst->value.type) - 1;
    Operand memory = isel_address(selector, address);
    isel_emit(selector, shift_op(inst), ir_type_size(inst->value.type), memory, source);
    ISEL_BECAUSE(selector, _("One instruction loads the value, changes it and stores it back"));
    return true;
}
