/* The instructions that fill the lanes of a vector, move them, or convert them. */
#include "ir/vector.h"
#include "x86/select.h"

static unsigned lane_size(IrType vector) {
    return ir_type_size(ir_lane_type(vector));
}

static MOp interleave_op(unsigned size, bool is_high) {
    return (is_high ? M_PUNPCKHBW : M_PUNPCKLBW) + __builtin_ctz(size);
}

static void select_splat(Selector *selector, const IrInst *inst, Reg to) {
    const IrValue *value = ir_operand(inst, 0);
    unsigned size = lane_size(inst->value.type);
    Operand source = in_reg(isel_reg(selector, value));
    if (!ir_type_is_real(value->type)) {
        isel_emit(selector, M_TO_SSE, MAX(size, 4), in_reg(to), source);
        source = in_reg(to);
    }
    for (; size < 4; size *= 2)
        isel_packed(selector, interleave_op(size, false), to, source);
    MInst *spread = isel_packed(selector, M_PSHUFD, to, source);
    spread->source_size = size;
    spread->immediate = size == 4 ? LANES(0, 0, 0, 0) : LANES(0, 1, 0, 1);
}

static void select_series(Selector *selector, const IrInst *inst, Reg to) {
    const IrConstant *first = ir_as_constant(ir_operand(inst, 0));
    Operand steps =
        isel_lanes_constant(selector, lane_size(inst->value.type), first != NULL ? first->bits : 0,
                            ir_as_constant(ir_operand(inst, 1))->bits);
    if (first != NULL) {
        isel_packed(selector, M_MOVUPS, to, steps);
        return;
    }
    select_splat(selector, inst, to);
    isel_packed(selector, isel_packed_op(IR_ADD, inst->value.type), to, steps);
}

static void select_reverse(Selector *selector, const IrInst *inst, Reg to) {
    unsigned size = lane_size(inst->value.type);
    isel_packed(selector, M_PSHUFD, to, in_reg(isel_reg(selector, ir_operand(inst, 0))))
        ->immediate = size == 4 ? LANES(3, 2, 1, 0) : LANES(2, 3, 0, 1);
    if (size >= 4)
        return;
    isel_packed(selector, M_PSHUFLW, to, in_reg(to))->immediate = LANES(3, 2, 1, 0);
    isel_packed(selector, M_PSHUFHW, to, in_reg(to))->immediate = LANES(3, 2, 1, 0);
    if (size == 2)
        return;
    Reg lowered = isel_packed_copy(selector, to);
    isel_packed(selector, M_PSRLW, lowered, immediate(8));
    isel_packed(selector, M_PSLLW, to, immediate(8));
    isel_packed(selector, M_POR, to, in_reg(lowered));
}

/* A real stays in an SSE register, whose other lanes do not matter, so one shuffle brings any. */
static void select_first_lane(Selector *selector, const IrInst *inst, Reg to) {
    const IrValue *value = ir_operand(inst, 0);
    if (!ir_type_is_real(inst->value.type)) {
        isel_emit(selector, M_FROM_SSE, isel_size(inst->value.type), in_reg(to),
                  in_reg(isel_reg(selector, value)));
        return;
    }
    const IrInst *slide = isel_sole(selector, value, IR_SLIDE);
    int first = 0;
    if (slide != NULL) {
        first = (int)ir_as_constant(ir_operand(slide, 1))->bits * (int)lane_size(value->type) / 4;
        value = ir_operand(slide, 0);
    }
    isel_packed(selector, M_PSHUFD, to, in_reg(isel_reg(selector, value)))->immediate =
        LANES(first, (first + 1) % 4, 0, 0);
}

/* Each lane is interleaved with its upper half: zeros, or copies of its sign. */
static void select_widen(Selector *selector, const IrInst *inst, Reg to) {
    const IrValue *value = ir_operand(inst, 0);
    IrType lane = ir_lane_type(inst->operand_type);
    unsigned size = ir_type_size(lane);
    bool is_high = inst->op == IR_WIDEN_HIGH;
    if (inst->value.type == IR_F64X2) {
        Reg from = isel_reg(selector, value);
        isel_packed(selector, lane == IR_F32 ? M_CVTPS2PD : M_CVTDQ2PD, to,
                    in_reg(is_high ? isel_shuffled(selector, from, LANES(2, 3, 2, 3)) : from));
    } else if (!ir_type_is_signed(lane)) {
        isel_two_vectors(selector, interleave_op(size, is_high), to, value,
                         &(IrConstant){{IR_VALUE_CONSTANT, IR_I8X16}}.value);
    } else if (size < 4) {
        isel_seed(selector, to, value);
        isel_packed(selector, interleave_op(size, is_high), to, in_reg(to));
        isel_packed(selector, size == 1 ? M_PSRAW : M_PSRAD, to, immediate(8 * (int32_t)size));
    } else {
        isel_seed(selector, to, value);
        Reg signs = isel_packed_copy(selector, to);
        isel_packed(selector, M_PSRAD, signs, immediate(31));
        isel_packed(selector, interleave_op(size, is_high), to, in_reg(signs));
    }
}

/* The packing instructions saturate, so the lanes are brought into range first. */
static void narrow_integers(Selector *selector, const IrInst *inst, Reg to) {
    unsigned size = lane_size(inst->operand_type);
    Reg halves[] = {to, isel_temporary(selector, true)};
    for (uint32_t i = 0; i < 2; i++) {
        isel_move(selector, halves[i], ir_operand(inst, i));
        if (size == 2) {
            isel_packed(selector, M_PAND, halves[i], isel_lanes_constant(selector, 2, 0xff, 0));
        } else if (size == 4) {
            isel_packed(selector, M_PSLLD, halves[i], immediate(16));
            isel_packed(selector, M_PSRAD, halves[i], immediate(16));
        }
    }
    MOp op = size == 2 ? M_PACKUSWB : size == 4 ? M_PACKSSDW : M_SHUFPS;
    isel_packed(selector, op, to, in_reg(halves[1]))->immediate = size == 8 ? LANES(0, 2, 0, 2) : 0;
}

static void truncate_lane_by_lane(Selector *selector, Reg to, const Reg *from, unsigned size) {
    Reg lanes[4];
    for (unsigned i = 0; i < G_N_ELEMENTS(lanes); i++) {
        unsigned word = i * size / 4;
        Reg real = isel_shuffled(selector, from[word / 4], LANES(word % 4, (word + 1) % 4, 0, 0));
        Operand integer = in_reg(isel_temporary(selector, false));
        lanes[i] = i == 0 ? to : isel_temporary(selector, true);
        isel_emit(selector, M_REAL_TO_INT, 8, integer, in_reg(real))->source_size = size;
        isel_emit(selector, M_TO_SSE, 4, in_reg(lanes[i]), integer);
    }
    isel_packed(selector, M_PUNPCKLDQ, to, in_reg(lanes[1]));
    isel_packed(selector, M_PUNPCKLDQ, lanes[2], in_reg(lanes[3]));
    isel_packed(selector, M_PUNPCKLQDQ, to, in_reg(lanes[2]));
}

/* The processor gives the minimum for what does not fit 32 bits, where a cast keeps the low half
 * of 64. So if the minimum turns up, the lanes are converted again as scalars. */
static void mend_truncation(Selector *selector, Reg to, const Reg *from, unsigned size) {
    MBlock *slow = isel_new_block(selector, IR_BLOCK_THEN);
    MBlock *done = isel_new_block(selector, IR_BLOCK_JOIN);
    Reg is_minimum = isel_packed_copy(selector, to);
    Operand found = in_reg(isel_temporary(selector, false));
    slow->is_cold = true;
    slow->weight /= 64;
    isel_packed(selector, M_PCMPEQD, is_minimum, isel_lanes_constant(selector, 4, 1u << 31, 0));
    isel_emit(selector, M_PMOVMSKB, 4, found, in_reg(is_minimum))->source_size = IR_VECTOR_SIZE;
    isel_emit(selector, M_TEST, 4, found, found);
    ISEL_BECAUSE(selector, _("A real that does not fit 32 bits is converted the slow way"));
    isel_jump_if(selector, CC_NE, slow);
    isel_jump(selector, done);
    isel_start_block(selector, slow);
    truncate_lane_by_lane(selector, to, from, size);
    isel_jump(selector, done);
    isel_start_block(selector, done);
}

/* IR_CAST, or IR_NARROW of two vectors of doubles. */
static void convert_reals(Selector *selector, const IrInst *inst, Reg to) {
    bool is_to_real = inst->value.type == IR_F32X4;
    Reg from[2] = {isel_reg(selector, ir_operand(inst, 0))};
    if (inst->op == IR_CAST) {
        isel_packed(selector, is_to_real ? M_CVTDQ2PS : M_CVTTPS2DQ, to, in_reg(from[0]));
    } else {
        Reg upper = isel_temporary(selector, true);
        from[1] = isel_reg(selector, ir_operand(inst, 1));
        isel_packed(selector, is_to_real ? M_CVTPD2PS : M_CVTTPD2DQ, to, in_reg(from[0]));
        isel_packed(selector, is_to_real ? M_CVTPD2PS : M_CVTTPD2DQ, upper, in_reg(from[1]));
        isel_packed(selector, M_PUNPCKLQDQ, to, in_reg(upper));
    }
    if (!is_to_real)
        mend_truncation(selector, to, from, lane_size(inst->operand_type));
}

static MOp combining_op(const IrInst *inst) {
    if (inst->op != IR_PACK)
        return inst->op == IR_DOT_PAIRS ? M_PMADDWD : M_PSADBW;
    IrType type = inst->value.type;
    return type == IR_U8X16 ? M_PACKUSWB : type == IR_I8X16 ? M_PACKSSWB : M_PACKSSDW;
}

void isel_lanes(Selector *selector, const IrInst *inst, Reg to) {
    const IrValue *value = ir_operand(inst, 0);
    switch (inst->op) {
    case IR_BITCAST:
        isel_seed(selector, to, value);
        break;
    case IR_SPLAT:
        select_splat(selector, inst, to);
        break;
    case IR_SERIES:
        select_series(selector, inst, to);
        break;
    case IR_SLIDE:
        isel_seed(selector, to, value);
        isel_packed(selector, M_PSRLDQ, to,
                    immediate((int32_t)(ir_as_constant(ir_operand(inst, 1))->bits *
                                        lane_size(inst->value.type))));
        break;
    case IR_REVERSE:
        select_reverse(selector, inst, to);
        break;
    case IR_FIRST_LANE:
        select_first_lane(selector, inst, to);
        break;
    case IR_WIDEN_LOW:
    case IR_WIDEN_HIGH:
        select_widen(selector, inst, to);
        break;
    case IR_CAST:
    case IR_NARROW:
        if (inst->op == IR_CAST || inst->operand_type == IR_F64X2)
            convert_reals(selector, inst, to);
        else
            narrow_integers(selector, inst, to);
        break;
    default:
        isel_two_vectors(selector, combining_op(inst), to, value, ir_operand(inst, 1));
    }
}
