/* Instructions on vectors. A load is never folded into an operation, since SSE2 would want its
 * address to be a multiple of 16. Those that move or convert lanes are in select_lanes.c. */
#include "ir/vector.h"
#include "x86/select.h"

/* By the lane type, from IR_I8 to IR_F64. */
#define BY_WIDTH(b, w, d, q) b, w, d, q, b, w, d, q
static const MOp machine_ops[IR_AVERAGE + 1][IR_F64 - IR_I8 + 1] = {
    [IR_ADD] = {BY_WIDTH(M_PADDB, M_PADDW, M_PADDD, M_PADDQ), M_ADDPS, M_ADDPD},
    [IR_SUB] = {BY_WIDTH(M_PSUBB, M_PSUBW, M_PSUBD, M_PSUBQ), M_SUBPS, M_SUBPD},
    [IR_MUL] = {BY_WIDTH(0, M_PMULLW, 0, 0), M_MULPS, M_MULPD},
    [IR_DIV] = {[IR_F32 - IR_I8] = M_DIVPS, M_DIVPD},
    [IR_MUL_HIGH] = {[IR_I16 - IR_I8] = M_PMULHW, [IR_U16 - IR_I8] = M_PMULHUW},
    [IR_AND] = {BY_WIDTH(M_PAND, M_PAND, M_PAND, M_PAND)},
    [IR_OR] = {BY_WIDTH(M_POR, M_POR, M_POR, M_POR)},
    [IR_XOR] = {BY_WIDTH(M_PXOR, M_PXOR, M_PXOR, M_PXOR)},
    [IR_SHL] = {BY_WIDTH(0, M_PSLLW, M_PSLLD, M_PSLLQ)},
    [IR_SHR] = {0, M_PSRAW, M_PSRAD, 0, 0, M_PSRLW, M_PSRLD, M_PSRLQ},
    [IR_SQRT] = {[IR_F32 - IR_I8] = M_SQRTPS, M_SQRTPD},
    [IR_MIN] = {0, M_PMINSW, [IR_U8 - IR_I8] = M_PMINUB, [IR_F32 - IR_I8] = M_MINPS, M_MINPD},
    [IR_MAX] = {0, M_PMAXSW, [IR_U8 - IR_I8] = M_PMAXUB, [IR_F32 - IR_I8] = M_MAXPS, M_MAXPD},
    [IR_AVERAGE] = {[IR_U8 - IR_I8] = M_PAVGB, M_PAVGW},
};

MOp isel_packed_op(IrOp op, IrType type) {
    return machine_ops[op][type - IR_I8X16];
}

MInst *isel_packed(Selector *selector, MOp op, Reg to, Operand source) {
    MInst *inst = isel_emit(selector, op, IR_VECTOR_SIZE, in_reg(to), source);
    if (inst_has(inst, OP_CONVERTS))
        inst->source_size = IR_VECTOR_SIZE;
    return inst;
}

Reg isel_packed_copy(Selector *selector, Reg from) {
    Reg to = isel_temporary(selector, true);
    isel_copy(selector, to, from, IR_VECTOR_SIZE);
    return to;
}

Reg isel_shuffled(Selector *selector, Reg from, int order) {
    Reg to = isel_temporary(selector, true);
    isel_packed(selector, M_PSHUFD, to, in_reg(from))->immediate = order;
    return to;
}

Operand isel_lanes_constant(Selector *selector, unsigned size, uint64_t first, uint64_t step) {
    uint64_t halves[2];
    for (size_t offset = 0; offset < IR_VECTOR_SIZE; offset += size, first += step)
        memcpy((uint8_t *)halves + offset, &first, size);
    return at_anchor(ANCHOR_SYMBOL, module_wide_constant(selector->x86, halves[0], halves[1]), 0);
}

void isel_two_vectors(Selector *selector, MOp op, Reg to, const IrValue *a, const IrValue *b) {
    Operand source = in_reg(isel_reg(selector, b));
    isel_seed(selector, to, a);
    isel_packed(selector, op, to, source);
}

/* Whether the result had better start as this operand than as the other. */
static bool is_better_seed(const IrValue *value, const IrValue *other, const IrInst *user) {
    if (other->kind == IR_VALUE_VARIABLE && ir_has_one_use(other))
        return false;
    const IrInst *inst = ir_as_inst(value);
    return value->kind == IR_VALUE_VARIABLE
               ? ir_has_one_use(value)
               : inst != NULL && inst->block == user->block && ir_has_one_use(value);
}

/* `pmuludq` multiplies the even lanes into 64 bits; the odd ones are moved there for a second. */
static void multiply_32(Selector *selector, const IrInst *inst, Reg to) {
    Reg a = isel_reg(selector, ir_operand(inst, 0));
    Reg b = isel_reg(selector, ir_operand(inst, 1));
    bool is_uniform = ir_operand(inst, 1)->kind == IR_VALUE_CONSTANT ||
                      ir_as_op(ir_operand(inst, 1), IR_SPLAT) != NULL;
    Reg odd = isel_shuffled(selector, a, LANES(1, 1, 3, 3));
    isel_packed(selector, M_PMULUDQ, odd,
                in_reg(is_uniform ? b : isel_shuffled(selector, b, LANES(1, 1, 3, 3))));
    Reg even = isel_packed_copy(selector, a);
    isel_packed(selector, M_PMULUDQ, even, in_reg(b));
    isel_packed(selector, M_SHUFPS, even, in_reg(odd))->immediate =
        inst->op == IR_MUL ? LANES(0, 2, 0, 2) : LANES(1, 3, 1, 3);
    isel_packed(selector, M_PSHUFD, to, in_reg(even))->immediate = LANES(0, 2, 1, 3);
    if (inst->op == IR_MUL || inst->value.type == IR_U32X4)
        return;
    /* Read without its sign, a negative factor has added the other one to the upper half. */
    for (uint32_t i = 0; i < 2; i++) {
        const IrConstant *constant = ir_as_constant(ir_operand(inst, i));
        if (constant != NULL && constant->bits >= 0)
            continue;
        Reg excess = i == 0 ? b : a;
        if (constant == NULL) {
            Reg sign = isel_packed_copy(selector, i == 0 ? a : b);
            isel_packed(selector, M_PSRAD, sign, immediate(31));
            isel_packed(selector, M_PAND, sign, in_reg(excess));
            excess = sign;
        }
        isel_packed(selector, M_PSUBD, to, in_reg(excess));
    }
}

/* From the three products of halves that reach the lower 64 bits. */
static void multiply_64(Selector *selector, const IrInst *inst, Reg to) {
    Reg factors[2];
    Reg crossed[2];
    for (uint32_t i = 0; i < 2; i++)
        factors[i] = isel_reg(selector, ir_operand(inst, i));
    for (uint32_t i = 0; i < 2; i++) {
        crossed[i] = isel_shuffled(selector, factors[i], LANES(1, 1, 3, 3));
        isel_packed(selector, M_PMULUDQ, crossed[i], in_reg(factors[!i]));
    }
    isel_packed(selector, M_PADDQ, crossed[0], in_reg(crossed[1]));
    isel_packed(selector, M_PSLLQ, crossed[0], immediate(32));
    isel_copy(selector, to, factors[1], IR_VECTOR_SIZE);
    isel_packed(selector, M_PMULUDQ, to, in_reg(factors[0]));
    isel_packed(selector, M_PADDQ, to, in_reg(crossed[0]));
}

static void select_binary(Selector *selector, const IrInst *inst, Reg to) {
    MOp op = isel_packed_op(inst->op, inst->value.type);
    const IrValue *a = ir_operand(inst, 0);
    const IrValue *b = ir_operand(inst, 1);
    for (uint32_t i = 0; i < 2 && inst->op == IR_AND; i++) {
        const IrInst *inverse = isel_sole(selector, ir_operand(inst, i), IR_NOT);
        if (inverse != NULL) {
            isel_two_vectors(selector, M_PANDN, to, ir_operand(inverse, 0), i == 0 ? b : a);
            return;
        }
    }
    bool commutes = ir_op_is_commutative(inst->op) ||
                    (inst->op >= IR_MIN && !ir_type_is_real(ir_lane_type(inst->value.type)));
    if (op == M_NOTHING)
        (ir_types_agree(inst->value.type, IR_I64X2) ? multiply_64 : multiply_32)(selector, inst,
                                                                                 to);
    else if (commutes && is_better_seed(b, a, inst))
        isel_two_vectors(selector, op, to, b, a);
    else
        isel_two_vectors(selector, op, to, a, b);
}

static void select_shift(Selector *selector, const IrInst *inst, Reg to) {
    const IrValue *count = ir_operand(inst, 1);
    int32_t mask = (int32_t)ir_type_bits(count->type) - 1;
    Operand source;
    if (count->kind == IR_VALUE_CONSTANT) {
        source = immediate((int32_t)(ir_as_constant(count)->bits & mask));
    } else {
        Operand masked = in_reg(isel_temporary(selector, false));
        source = in_reg(isel_temporary(selector, true));
        isel_move(selector, masked.reg, count);
        isel_emit(selector, M_AND, 4, masked, immediate(mask));
        isel_emit(selector, M_TO_SSE, 4, source, masked);
    }
    isel_seed(selector, to, ir_operand(inst, 0));
    isel_packed(selector, isel_packed_op(inst->op, inst->value.type), to, source);
}

static void select_unary(Selector *selector, const IrInst *inst, Reg to) {
    IrType type = inst->value.type;
    unsigned size = ir_type_size(ir_lane_type(type));
    if (inst->op == IR_NEG && !ir_type_is_real(ir_lane_type(type))) {
        Operand source = in_reg(isel_reg(selector, ir_operand(inst, 0)));
        isel_packed(selector, M_ZERO_SSE, to, NO_OPERAND);
        isel_packed(selector, isel_packed_op(IR_SUB, type), to, source);
        return;
    }
    isel_seed(selector, to, ir_operand(inst, 0));
    uint64_t flipped = inst->op == IR_NOT ? UINT64_MAX : (uint64_t)1 << (8 * size - 1);
    if (inst->op == IR_SQRT)
        isel_packed(selector, isel_packed_op(IR_SQRT, type), to, in_reg(to));
    else
        isel_packed(selector, M_PXOR, to, isel_lanes_constant(selector, size, flipped, 0));
}

/* Reals have only "less", and integers only "greater". */
static void select_compare(Selector *selector, const IrInst *inst, Reg to) {
    static const uint8_t real_tests[] = {
        [IR_EQ] = 0, [IR_LT] = 1, [IR_GT] = 1, [IR_LE] = 2, [IR_GE] = 2, [IR_NE] = 4};
    IrType lane = ir_lane_type(inst->operand_type);
    IrPredicate predicate = inst->predicate;
    unsigned size = ir_type_size(lane);
    bool swaps = ir_type_is_real(lane) ? predicate >= IR_GT : predicate == IR_LT;
    MOp op = ir_type_is_real(lane)
                 ? (size == 4 ? M_CMPPS : M_CMPPD)
                 : (predicate == IR_EQ ? M_PCMPEQB : M_PCMPGTB) + __builtin_ctz(MIN(size, 4));
    isel_two_vectors(selector, op, to, ir_operand(inst, swaps), ir_operand(inst, !swaps));
    if (ir_type_is_real(lane))
        VEC_LAST(selector->function->spare).immediate = real_tests[predicate];
    else if (size == 8)
        isel_packed(selector, M_PAND, to, in_reg(isel_shuffled(selector, to, LANES(1, 0, 3, 2))));
}

/* b ^ ((a ^ b) & mask), which leaves the mask and `b` as they are. */
static void select_by_mask(Selector *selector, const IrInst *inst, Reg to) {
    Operand mask = in_reg(isel_reg(selector, ir_operand(inst, 0)));
    Operand otherwise = in_reg(isel_reg(selector, ir_operand(inst, 2)));
    isel_seed(selector, to, ir_operand(inst, 1));
    isel_packed(selector, M_PXOR, to, otherwise);
    isel_packed(selector, M_PAND, to, mask);
    isel_packed(selector, M_PXOR, to, otherwise);
    ISEL_BECAUSE(selector, _("The mask chooses the bits of each lane, with no jump"));
}

void isel_vector(Selector *selector, const IrInst *inst) {
    Reg to = isel_result(selector, inst);
    if (inst->op == IR_SHL || inst->op == IR_SHR)
        select_shift(selector, inst, to);
    else if (inst->op <= IR_XOR || (inst->op >= IR_MIN && inst->op <= IR_AVERAGE))
        select_binary(selector, inst, to);
    else if (inst->op <= IR_SQRT)
        select_unary(selector, inst, to);
    else if (inst->op == IR_COPY)
        isel_move(selector, to, ir_operand(inst, 0));
    else if (inst->op == IR_CMP)
        select_compare(selector, inst, to);
    else if (inst->op == IR_SELECT)
        select_by_mask(selector, inst, to);
    else
        isel_lanes(selector, inst, to);
}
