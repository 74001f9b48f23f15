/* Builds single operations on vectors, out of several where SSE2 lacks them, and counts the cost.
 */
#include "ir/evaluate.h"
#include "opt/vector/emitter.h"

static unsigned cost_of(IrOp op, IrType from, IrType to) {
    switch (op) {
    case IR_BITCAST:
        return 0;
    case IR_MUL:
    case IR_MUL_HIGH:
        return ir_type_is_real(to) || ir_type_size(to) == 2 ? 1 : 5 + ir_type_size(to) / 2;
    case IR_DIV:
    case IR_SQRT:
        return DIVISION_COST;
    case IR_NEG:
    case IR_SPLAT:
    case IR_SERIES:
    case IR_WIDEN_LOW:
    case IR_WIDEN_HIGH:
        return 2;
    case IR_SELECT:
        return 3;
    case IR_CMP:
        return from == IR_I64 || from == IR_U64 ? 3 : 1;
    case IR_REVERSE:
        return ir_type_size(to) >= 4 ? 1 : ir_type_size(to) == 2 ? 3 : 6;
    case IR_CAST:
        return ir_type_is_real(to) ? 1 : 5;
    case IR_NARROW:
        if (from == IR_F64)
            return ir_type_is_real(to) ? 4 : 8;
        return ir_type_size(from) == 8 ? 1 : ir_type_size(from) == 4 ? 5 : 3;
    default:
        return 1;
    }
}

static Level level_of(const Emitter *e, const IrValue *value) {
    const IrInst *inst = ir_as_inst(value);
    const VectorPlaces *places = e->places;
    if (places == NULL)
        return value == &e->stand_ins[LEVEL_INNER]  ? LEVEL_INNER
               : value == &e->stand_ins[LEVEL_LOOP] ? LEVEL_LOOP
                                                    : LEVEL_FIXED;
    if (inst != NULL && (inst->block == places->body.block || inst->block == places->rest.block))
        return LEVEL_LOOP;
    return inst != NULL && inst->block == places->inner.block ? LEVEL_INNER : LEVEL_FIXED;
}

static IrBuilder *builder_for(const Emitter *e, Level level) {
    VectorPlaces *places = e->places;
    IrBuilder *builders[] = {&places->before, e->is_past_inner ? &places->rest : &places->body,
                             &places->inner};
    IrBuilder *builder = e->is_finishing ? &places->after : builders[level];
    builder->span = e->origin->span;
    builder->origin = e->origin->value.id;
    return builder;
}

/* Gives the stand-in for the result. */
static IrValue *charge(Emitter *e, Level level, unsigned cost) {
    unsigned *totals[] = {&e->cost.once, &e->cost.each, &e->cost.inner};
    *totals[e->is_finishing ? LEVEL_FIXED : level] += cost;
    return &e->stand_ins[level];
}

static IrValue *emit(Emitter *e, IrOp op, IrPredicate predicate, IrType from, IrType to,
                     IrValue *const *operands) {
    Level level = LEVEL_FIXED;
    for (uint32_t i = 0; i < ir_op_arity(op); i++)
        level = MAX(level, level_of(e, operands[i]));
    level = e->is_past_inner ? MIN(level, LEVEL_LOOP) : level;
    IrType type = op == IR_FIRST_LANE ? to : ir_vector_type(to);
    if (e->places == NULL) {
        if (!ir_vector_op_exists(op, predicate, ir_vector_type(from), type))
            vector_refuse(e->v, e->origin, OBSTACLE_MISSING);
        return charge(e, level, cost_of(op, from, to));
    }
    IrInst *inst = ir_build(builder_for(e, level), op, type, ir_op_arity(op), operands);
    if (op == IR_CMP || ir_op_converts(op))
        inst->operand_type = ir_vector_type(from);
    inst->predicate = predicate;
    return &inst->value;
}

IrValue *emit_conversion(Emitter *e, IrOp op, IrType from, IrType to, IrValue *a, IrValue *b) {
    if (op == IR_BITCAST && ir_types_agree(from, to))
        return a;
    return emit(e, op, IR_EQ, from, to, (IrValue *[]){a, b});
}

IrValue *emit_operation(Emitter *e, IrOp op, IrType lane, IrValue *a, IrValue *b) {
    if (op == IR_SPLAT && opt_is_constant(a))
        return ir_const_splat(e->v->function, ir_vector_type(lane), a);
    if (op == IR_XOR && opt_is_constant(a) && opt_is_constant(b))
        return emit_constant(e, lane, opt_signed(a) ^ opt_signed(b));
    return emit(e, op, IR_EQ, lane, lane, (IrValue *[]){a, b});
}

IrValue *emit_constant(const Emitter *e, IrType lane, Exact number) {
    return ir_const_scalar(e->v->function, ir_vector_type(lane), (IrScalar){(int64_t)number});
}

IrValue *emit_shift(Emitter *e, IrOp op, IrType lane, IrValue *a, unsigned count) {
    unsigned bits = ir_type_bits(lane);
    if (op == IR_SHR && (lane == IR_I8 || lane == IR_I64)) {
        if (lane == IR_I8 && count == bits - 1)
            return emit_compare(e, IR_LT, lane, a, emit_constant(e, lane, 0));
        IrValue *sign = emit_constant(e, lane, (Exact)1 << (bits - 1 - count));
        a = emit_shift(e, op, ir_type_unsigned(lane), a, count);
        return emit_operation(e, IR_SUB, lane, emit_operation(e, IR_XOR, lane, a, sign), sign);
    }
    if (op == IR_SHL && count == 1)
        return emit_operation(e, IR_ADD, lane, a, a);
    if (bits > 8)
        return emit_operation(e, op, lane, a, ir_const_int(e->v->function, lane, count));
    /* Bytes are shifted in pairs, and what crosses from one to the other is cleared. */
    a = emit_shift(e, op, IR_U16, emit_conversion(e, IR_BITCAST, lane, IR_U16, a, NULL), count);
    return emit_operation(e, IR_AND, lane, emit_conversion(e, IR_BITCAST, IR_U16, lane, a, NULL),
                          emit_constant(e, lane, op == IR_SHL ? 0xFF << count : 0xFF >> count));
}

/* Flipping their top bits puts unsigned integers in signed order. */
IrValue *emit_compare(Emitter *e, IrPredicate predicate, IrType lane, IrValue *a, IrValue *b) {
    if (predicate != IR_EQ && lane != ir_type_signed(lane)) {
        IrValue *top = emit_constant(e, lane, (Exact)1 << (ir_type_bits(lane) - 1));
        a = emit_operation(e, IR_XOR, lane, a, top);
        b = emit_operation(e, IR_XOR, lane, b, top);
    }
    return emit(e, IR_CMP, predicate, ir_type_signed(lane), ir_integer_type(ir_type_size(lane)),
                (IrValue *[]){a, b});
}

IrValue *emit_select(Emitter *e, IrType lane, IrValue *mask, IrValue *a, IrValue *b) {
    return emit(e, IR_SELECT, IR_EQ, lane, lane, (IrValue *[]){mask, a, b});
}

IrValue *emit_combination(Emitter *e, IrOp op, IrType lane, IrValue *a, IrValue *b) {
    IrType type = ir_vector_type(lane);
    if ((op != IR_MIN && op != IR_MAX) || ir_vector_op_exists(op, IR_EQ, type, type))
        return emit_operation(e, op, lane, a, b);
    return emit_select(e, lane, emit_compare(e, op == IR_MIN ? IR_LT : IR_GT, lane, b, a), b, a);
}

IrValue *emit_uniform(Emitter *e, IrValue *value) {
    if (e->places != NULL)
        return vector_current_value(e->v, e->places, value);
    if (loop_is_invariant(e->v->loop, value))
        return value;
    return &e->stand_ins[ir_as_inst(value)->block == e->v->inner ? LEVEL_INNER : LEVEL_LOOP];
}

IrValue *emit_scalar_cast(Emitter *e, IrType from, IrValue *a, IrType to) {
    if (e->places == NULL)
        return a;
    return vector_folded(e->v->function,
                         ir_build_cast(builder_for(e, level_of(e, a)), from, a, to));
}

IrValue *emit_scalar(Emitter *e, IrOp op, IrType type, IrValue *a, IrValue *b) {
    if (e->places == NULL)
        return charge(e, LEVEL_FIXED, 1);
    IrBuilder *builder = builder_for(e, LEVEL_FIXED);
    if (op != IR_MIN && op != IR_MAX)
        return vector_folded(e->v->function, ir_build_binary(builder, op, type, a, b));
    IrPredicate less = ir_type_is_signed(type) ? IR_LT : IR_ULT;
    IrPredicate predicate = op == IR_MIN ? less : ir_predicate_swapped(less);
    return ir_build_select(builder, type, ir_build_cmp(builder, predicate, type, a, b), a, b);
}

IrValue *emit_phi(Emitter *e, Level level, IrType lane, IrValue *start) {
    const VectorPlaces *places = e->places;
    if (places == NULL)
        return &e->stand_ins[level];
    IrBuilder builder = *builder_for(e, level);
    builder.block = level == LEVEL_INNER ? places->inner.block : places->body.block;
    IrInst *phi = ir_build_phi(&builder, ir_vector_type(lane));
    ir_phi_add(phi, start, level == LEVEL_INNER ? places->body.block : places->before.block);
    return &phi->value;
}

void emit_close_phi(const Emitter *e, IrValue *phi, IrValue *next) {
    if (e->places != NULL)
        ir_phi_add(ir_as_inst(phi), next, builder_for(e, level_of(e, phi))->block);
}

/* In the first of the iterations at hand. */
static IrValue *leader_address(Emitter *e, const Stream *leader) {
    Vectorizer *v = e->v;
    IrValue *address = alias_accessed_address(leader->inst);
    if (leader->inst->block == v->inner)
        return vector_current_value(v, e->places, address);
    void **moving = map_slot(v->arena, &e->addresses, map_key(leader));
    if (*moving == NULL) {
        IrValue *first = vector_first_value(v, builder_for(e, LEVEL_FIXED), address);
        *moving = ir_build_offset(builder_for(e, LEVEL_LOOP), first, e->places->counter,
                                  (int64_t)leader->address.stride);
    }
    return *moving;
}

IrValue *emit_access(Emitter *e, const Stream *stream, unsigned part, IrType lane, IrValue *value) {
    const Vectorizer *v = e->v;
    Level level = stream->inst->block == v->inner ? LEVEL_INNER : LEVEL_LOOP;
    if (e->places == NULL)
        return charge(e, level, 1);
    IrValue *address = leader_address(e, stream->leader);
    IrBuilder *builder = builder_for(e, level);
    int64_t offset = (int64_t)(stream->address.constant - stream->leader->address.constant) +
                     (int64_t)part * IR_VECTOR_SIZE -
                     (stream->is_backward ? (int64_t)(v->width - 1) * stream->size : 0);
    if (offset != 0)
        address = ir_build_offset(builder, address, ir_const_int(v->function, IR_I64, offset), 1);
    if (value == NULL)
        return ir_build_load(builder, ir_vector_type(lane), address);
    return &ir_build_store(builder, ir_vector_type(lane), value, address)->value;
}
