#include "ir/vector.h"

#include "ir/evaluate.h"

/* Sets of lane types. */
enum {
    I8 = 1 << IR_I8,
    I16 = 1 << IR_I16,
    I32 = 1 << IR_I32,
    U8 = 1 << IR_U8,
    U16 = 1 << IR_U16,
    U32 = 1 << IR_U32,
    U64 = 1 << IR_U64,
    F32 = 1 << IR_F32,
    F64 = 1 << IR_F64,
    BYTES = I8 | U8,
    WORDS = I16 | U16,
    DOUBLE_WORDS = I32 | U32,
    QUAD_WORDS = 1 << IR_I64 | U64,
    INTEGERS = BYTES | WORDS | DOUBLE_WORDS | QUAD_WORDS,
    REALS = F32 | F64,
    ANY = INTEGERS | REALS,
};

/* For the ops that do not convert. */
static const uint16_t lanes_of[IR_OFFSET] = {
    [IR_ADD] = ANY,
    [IR_SUB] = ANY,
    [IR_MUL] = WORDS | DOUBLE_WORDS | QUAD_WORDS | REALS,
    [IR_DIV] = REALS,
    [IR_MUL_HIGH] = WORDS | DOUBLE_WORDS,
    [IR_AND] = INTEGERS,
    [IR_OR] = INTEGERS,
    [IR_XOR] = INTEGERS,
    [IR_SHL] = WORDS | DOUBLE_WORDS | QUAD_WORDS,
    [IR_SHR] = WORDS | DOUBLE_WORDS | U64,
    [IR_NEG] = ANY,
    [IR_NOT] = INTEGERS,
    [IR_SQRT] = REALS,
    [IR_COPY] = ANY,
    [IR_SELECT] = ANY,
    [IR_MIN] = U8 | I16 | REALS,
    [IR_MAX] = U8 | I16 | REALS,
    [IR_AVERAGE] = U8 | U16,
    [IR_SERIES] = INTEGERS,
    [IR_SLIDE] = ANY,
    [IR_SPLAT] = ANY,
    [IR_REVERSE] = ANY,
};

static const struct {
    IrOp op;
    uint16_t from;
    uint16_t to;
} conversions[] = {
    {IR_CAST, I32, F32},
    {IR_CAST, F32, DOUBLE_WORDS},
    {IR_BITCAST, ANY, ANY},
    {IR_WIDEN_LOW, BYTES, WORDS},
    {IR_WIDEN_LOW, WORDS, DOUBLE_WORDS},
    {IR_WIDEN_LOW, DOUBLE_WORDS, QUAD_WORDS},
    {IR_WIDEN_LOW, I32 | F32, F64},
    {IR_NARROW, WORDS, BYTES},
    {IR_NARROW, DOUBLE_WORDS, WORDS},
    {IR_NARROW, QUAD_WORDS, DOUBLE_WORDS},
    {IR_NARROW, F64, DOUBLE_WORDS | F32},
    {IR_PACK, I16, BYTES},
    {IR_PACK, I32, I16},
    {IR_DOT_PAIRS, I16, I32},
    {IR_SUM_DISTANCES, U8, U64},
};

static bool is_among(IrType vector, unsigned lanes) {
    return ir_type_is_vector(vector) && (lanes >> ir_lane_type(vector) & 1) != 0;
}

static bool comparison_exists(IrPredicate predicate, IrType type) {
    if (is_among(type, REALS))
        return predicate < IR_ULT;
    bool is_strict = predicate == IR_LT || predicate == IR_GT;
    return is_among(type, predicate == IR_EQ ? INTEGERS : is_strict ? INTEGERS & ~QUAD_WORDS : 0);
}

bool ir_vector_op_exists(IrOp op, IrPredicate predicate, IrType from, IrType to) {
    if (op == IR_CMP)
        return comparison_exists(predicate, from) && to == ir_condition_type(from);
    if (op == IR_FIRST_LANE)
        return is_among(from, ANY) && ir_types_agree(ir_lane_type(from), to);
    if (!ir_op_converts(op))
        return op < IR_OFFSET && is_among(to, lanes_of[op]);
    for (size_t i = 0; i < G_N_ELEMENTS(conversions); i++) {
        if (conversions[i].op == (op == IR_WIDEN_HIGH ? IR_WIDEN_LOW : op) &&
            is_among(from, conversions[i].from) && is_among(to, conversions[i].to))
            return true;
    }
    return false;
}

IrType ir_operand_type(IrOp op, IrType type, uint32_t index) {
    if (op == IR_SELECT && index == 0)
        return ir_condition_type(type);
    if (op == IR_SLIDE && index == 1)
        return IR_I64;
    bool is_count = (op == IR_SHL || op == IR_SHR) && index == 1;
    return is_count || op == IR_SPLAT || op == IR_SERIES ? ir_lane_type(type) : type;
}

uint64_t ir_const_half(const IrValue *constant) {
    IrType lane = ir_lane_type(constant->type);
    uint64_t half = 0;
    for (size_t offset = 0; offset < sizeof half; offset += ir_type_size(lane))
        ir_scalar_write(lane, ir_scalar_of(constant), (uint8_t *)&half + offset);
    return half;
}

bool ir_vector_inst_fits(const IrInst *inst) {
    IrType type = ir_written_type(inst);
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        if (!ir_types_agree(ir_operand(inst, i)->type, ir_operand_type(inst->op, type, i)))
            return false;
    }
    if (inst->op != IR_SERIES && inst->op != IR_SLIDE)
        return true;
    const IrConstant *step = ir_as_constant(ir_operand(inst, 1));
    return step != NULL && (inst->op == IR_SERIES || (uint64_t)step->bits < ir_lane_count(type));
}
