/* The rules of instcombine for conversions and addresses. An address ends
 * as a variable part with one constant distance outermost, which is what an operand can hold. */
#include "opt/combine.h"

#define MAX_INDEX_USES 8

static IrValue *cast(Combiner *c, IrType from, IrValue *value) {
    return ir_build_cast(&c->builder, from, value, c->type);
}

static IrValue *join_integer_casts(Combiner *c, const IrInst *inner) {
    IrType first = inner->operand_type;
    IrType middle = c->inst->operand_type;
    IrValue *source = ir_operand(inner, 0);
    if (ir_type_bits(c->type) < ir_type_bits(middle))
        return BY_RULE(c, "truncate(convert(x)) = convert(x)", cast(c, first, source));
    if (ir_type_bits(first) < ir_type_bits(middle)) {
        if (ir_type_is_signed(first) && !ir_type_is_signed(middle))
            return NULL;
        return BY_RULE(c, "extend(extend(x)) = extend(x)", cast(c, first, source));
    }
    uint64_t kept = opt_type_mask(middle) >> ir_type_is_signed(middle);
    if ((opt_possible_bits(source) & ~kept) != 0)
        return NULL;
    return BY_RULE(c, "extend(truncate(small)) = small", cast(c, first, source));
}

/* The value in the narrow type, if that takes no instruction; else NULL. */
static IrValue *narrowed(Combiner *c, IrValue *value) {
    if (opt_is_constant(value))
        return combine_constant(c, opt_unsigned(value));
    const IrInst *extension = opt_as_extension(value);
    return extension != NULL && ir_types_agree(extension->operand_type, c->type)
               ? ir_operand(extension, 0)
               : NULL;
}

static IrValue *narrow_arithmetic(Combiner *c, const IrInst *wide) {
    if (!ir_types_agree(c->type, IR_I32) || !ir_has_one_use(c->a) ||
        ir_type_bits(wide->value.type) < 64 ||
        !(opt_is_associative(wide->op) || wide->op == IR_SUB))
        return NULL;
    IrValue *a = narrowed(c, ir_operand(wide, 0));
    IrValue *b = narrowed(c, ir_operand(wide, 1));
    if (a == NULL || b == NULL)
        return NULL;
    return BY_RULE(c, "truncate(extend(x) + extend(y)) = x + y", combine_binary(c, wide->op, a, b));
}

IrValue *combine_cast(Combiner *c) {
    IrType from = c->inst->operand_type;
    const IrInst *inner = ir_as_inst(c->a);
    if (ir_types_agree(from, c->type))
        return BY_RULE(c, "convert(x) = x", c->a);
    if (inner == NULL)
        return NULL;
    bool is_integer = ir_type_is_integer(from) && ir_type_is_integer(c->type);
    if (inner->op != c->inst->op)
        return is_integer ? narrow_arithmetic(c, inner) : NULL;
    if (is_integer && ir_type_is_integer(inner->operand_type))
        return join_integer_casts(c, inner);
    bool is_lossless = inner->op == IR_BITCAST || from == IR_PTR || c->type == IR_PTR;
    if (is_lossless && ir_types_agree(inner->operand_type, c->type))
        return BY_RULE(c, "convert_back(convert(x)) = x", ir_operand(inner, 0));
    return NULL;
}

static IrValue *at_distance(Combiner *c, IrValue *pointer, uint64_t bytes) {
    return ir_build_offset(&c->builder, pointer, ir_const_int(c->function, IR_I64, (int64_t)bytes),
                           1);
}

/* Whether the value would be left unused if every address did without it. */
static bool is_only_an_index(const IrValue *value) {
    unsigned count = 0;
    for (const IrUse *use = value->uses; use != NULL; use = use->next)
        if (use->user->op != IR_OFFSET || ++count > MAX_INDEX_USES)
            return false;
    return true;
}

/* Alias analysis takes an address to move by whole elements. That is false of a part of an index
 * that is in range only because it wraps. */
static bool is_moderate(const IrValue *value) {
    if (opt_is_constant(value))
        return opt_signed(value) == (int32_t)opt_signed(value);
    return opt_as_extension(value) != NULL || opt_possible_bits(value) <= UINT32_MAX;
}

static IrValue *combine_index(Combiner *c, const IrInst *index) {
    uint64_t scale = (uint64_t)c->inst->scale;
    if (index->op > IR_SHL || !opt_is_constant(ir_operand(index, 1)) ||
        !is_moderate(ir_operand(index, 1)))
        return NULL;
    IrValue *variable = ir_operand(index, 0);
    uint64_t constant = opt_unsigned(ir_operand(index, 1));
    if (index->op == IR_ADD && is_only_an_index(c->b)) {
        combine_announce(c, "&p[i + a] = &p[i] + a");
        return at_distance(c, ir_build_offset(&c->builder, c->a, variable, c->inst->scale),
                           constant * scale);
    }
    if (index->op != IR_SHL && (index->op != IR_MUL || !is_moderate(variable)))
        return NULL;
    scale = index->op == IR_SHL ? scale << constant % 64 : scale * constant;
    if (scale == 0 || scale > INT32_MAX ||
        !(opt_is_free_scale((int64_t)scale) || ir_has_one_use(c->b)))
        return NULL;
    return BY_RULE(c, "p + (i * a) * size = p + i * (a * size)",
                   ir_build_offset(&c->builder, c->a, variable, (int64_t)scale));
}

IrValue *combine_offset(Combiner *c) {
    if (ir_is_int(c->b, 0) || c->inst->scale == 0)
        return BY_RULE(c, "p + 0 = p", c->a);
    const IrInst *inner = opt_as_op_with_constant(c->a, IR_OFFSET);
    if (inner == NULL)
        return ir_as_inst(c->b) != NULL ? combine_index(c, ir_as_inst(c->b)) : NULL;
    IrValue *base = ir_operand(inner, 0);
    uint64_t distance = opt_unsigned(ir_operand(inner, 1)) * (uint64_t)inner->scale;
    if (opt_is_constant(c->b))
        return BY_RULE(c, "(p + a) + b = p + (a + b)",
                       at_distance(c, base, distance + opt_unsigned(c->b)));
    combine_announce(c, "(p + a) + i = (p + i) + a");
    return at_distance(c, ir_build_offset(&c->builder, base, c->b, c->inst->scale), distance);
}
