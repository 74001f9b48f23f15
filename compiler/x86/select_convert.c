/* Conversions. The processor converts only signed integers, so U64 takes a longer way. */
#include "x86/select.h"

#define TWO_TO_THE_63 9223372036854775808.0

static void integer_to_real(Selector *selector, Reg to, unsigned size, Operand from,
                            unsigned from_size) {
    isel_emit(selector, M_ZERO_SSE, size, in_reg(to), NO_OPERAND);
    ISEL_BECAUSE(selector, _("The conversion writes only part of the register; clearing it first "
                             "saves waiting for its old value"));
    isel_emit(selector, M_INT_TO_REAL, size, in_reg(to), from)->source_size = from_size;
}

/* A value with its top bit set is halved, keeping the lost bit for rounding, and doubled after. */
static void u64_to_real(Selector *selector, Reg to, unsigned size, Reg from) {
    MBlock *small = isel_new_block(selector, IR_BLOCK_THEN);
    MBlock *large = isel_new_block(selector, IR_BLOCK_ELSE);
    MBlock *done = isel_new_block(selector, IR_BLOCK_JOIN);
    large->is_cold = true;
    isel_emit(selector, M_TEST, 8, in_reg(from), in_reg(from));
    isel_jump_if(selector, CC_S, large);
    isel_jump(selector, small);

    isel_start_block(selector, large);
    Operand half = in_reg(isel_temporary(selector, false));
    Operand low = in_reg(isel_temporary(selector, false));
    isel_copy(selector, half.reg, from, 8);
    isel_emit(selector, M_SHR, 8, half, immediate(1));
    isel_copy(selector, low.reg, from, 8);
    isel_emit(selector, M_AND, 8, low, immediate(1));
    isel_emit(selector, M_OR, 8, half, low);
    integer_to_real(selector, to, size, half, 8);
    isel_emit(selector, M_ADDS, size, in_reg(to), in_reg(to));
    isel_jump(selector, done);

    isel_start_block(selector, small);
    integer_to_real(selector, to, size, in_reg(from), 8);
    isel_jump(selector, done);
    isel_start_block(selector, done);
}

static void select_to_real(Selector *selector, Reg to, IrType type, const IrValue *value,
                           IrType from) {
    unsigned size = ir_type_size(type);
    if (from == IR_U64 || from == IR_PTR) {
        u64_to_real(selector, to, size, isel_reg(selector, value));
    } else if (from == IR_I32 || from == IR_I64) {
        unsigned from_size = ir_type_size(from);
        integer_to_real(selector, to, size, isel_reg_or_memory(selector, value, from_size),
                        from_size);
    } else {
        Reg wide = isel_temporary(selector, false);
        isel_extend(selector, wide, value, from, 8);
        integer_to_real(selector, to, size, in_reg(wide), 8);
    }
}

/* From 2^63 up, that much is taken off before the conversion and its bit is set after. */
static void real_to_u64(Selector *selector, Reg to, Reg from, IrType type) {
    unsigned size = ir_type_size(type);
    Operand limit = isel_real_constant(selector, type, TWO_TO_THE_63);
    Operand lowered = in_reg(isel_temporary(selector, true));
    Operand large = in_reg(isel_temporary(selector, false));
    Operand top_bit = in_reg(isel_temporary(selector, false));
    isel_copy(selector, lowered.reg, from, size);
    isel_emit(selector, M_SUBS, size, lowered, limit);
    isel_emit(selector, M_REAL_TO_INT, 8, large, lowered)->source_size = size;
    isel_move_integer(selector, top_bit.reg, INT64_MIN, 8);
    isel_emit(selector, M_XOR, 8, large, top_bit);
    isel_emit(selector, M_REAL_TO_INT, 8, in_reg(to), in_reg(from))->source_size = size;
    isel_emit(selector, M_UCOMIS, size, in_reg(from), limit);
    isel_emit(selector, M_CMOV, 8, in_reg(to), large)->condition = CC_AE;
}

static void select_from_real(Selector *selector, Reg to, IrType type, const IrValue *value,
                             IrType from) {
    unsigned from_size = ir_type_size(from);
    if (type == IR_U64) {
        real_to_u64(selector, to, isel_reg(selector, value), from);
    } else if (!ir_type_is_real(type)) {
        Operand source = isel_reg_or_memory(selector, value, from_size);
        isel_emit(selector, M_REAL_TO_INT, 8, in_reg(to), source)->source_size = from_size;
    } else {
        isel_seed(selector, to, value);
        if (type != from)
            isel_emit(selector, M_REAL_TO_REAL, ir_type_size(type), in_reg(to), in_reg(to))
                ->source_size = from_size;
    }
}

void isel_cast(Selector *selector, const IrInst *inst) {
    Reg to = isel_result(selector, inst);
    const IrValue *value = ir_operand(inst, 0);
    IrType type = inst->value.type;
    IrType from = inst->operand_type;
    if (ir_type_is_real(from))
        select_from_real(selector, to, type, value, from);
    else if (ir_type_is_real(type))
        select_to_real(selector, to, type, value, from);
    else if (ir_type_size(type) > ir_type_size(from))
        isel_extend(selector, to, value, from, isel_size(type));
    else
        isel_move(selector, to, value);
    if (type == IR_I1 && from != IR_I1)
        isel_emit(selector, M_AND, 4, in_reg(to), immediate(1));
}

/* A real whose bits are masked, as by fabs, need not leave its register. */
static bool select_masked_real(Selector *selector, const IrInst *inst) {
    const IrInst *masking = isel_sole(selector, ir_operand(inst, 0), IR_AND);
    const IrConstant *mask = masking != NULL ? ir_as_constant(ir_operand(masking, 1)) : NULL;
    const IrInst *bits =
        mask != NULL ? isel_foldable(selector, ir_operand(masking, 0), IR_BITCAST) : NULL;
    if (bits == NULL)
        return false;
    Reg to = isel_result(selector, inst);
    uint32_t symbol = module_constant(selector->x86, (uint64_t)mask->bits, 16);
    isel_seed(selector, to, ir_operand(bits, 0));
    isel_emit(selector, M_PAND, 16, in_reg(to), at_anchor(ANCHOR_SYMBOL, symbol, 0));
    return true;
}

void isel_bitcast(Selector *selector, const IrInst *inst) {
    IrType type = inst->value.type;
    if (ir_type_is_real(type) && select_masked_real(selector, inst))
        return;
    Operand source = in_reg(isel_reg(selector, ir_operand(inst, 0)));
    isel_emit(selector, ir_type_is_real(type) ? M_TO_SSE : M_FROM_SSE, ir_type_size(type),
              in_reg(isel_result(selector, inst)), source);
}
