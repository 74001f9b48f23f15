/* Turns nodes into vectors. Accesses are built in their order, and all else when it is first used.
 * A node whose lanes are wider than the narrowest takes several vectors. */
#include "opt/vector/emitter.h"

static unsigned part_count(const Emitter *e, unsigned size) {
    return e->v->width * e->v->group * size / IR_VECTOR_SIZE;
}

/* The signed type if it holds the bounds, else the unsigned one. */
static IrType lane_for(Bounds bounds, unsigned size) {
    IrType lane = ir_integer_type(size);
    return bounds_fit(bounds, lane) ? lane : ir_type_unsigned(lane);
}

/* For an instruction to which the sign is all the same. */
static IrType plain_lane(const Node *node, unsigned size) {
    return ir_type_is_real(node->type) ? node->type : ir_integer_type(size);
}

Parts emit_widened(Emitter *e, const Parts *parts, IrType from, IrType to) {
    Parts wide = {2 * parts->count};
    for (unsigned i = 0; i < wide.count; i++)
        wide.vectors[i] = emit_conversion(e, i % 2 == 0 ? IR_WIDEN_LOW : IR_WIDEN_HIGH, from, to,
                                          parts->vectors[i / 2], NULL);
    return wide;
}

static Parts narrowed(Emitter *e, IrOp op, const Parts *parts, IrType from, IrType to) {
    Parts narrow = {parts->count / 2};
    for (size_t i = 0; i < narrow.count; i++)
        narrow.vectors[i] =
            emit_conversion(e, op, from, to, parts->vectors[2 * i], parts->vectors[2 * i + 1]);
    return narrow;
}

static Parts resize(Emitter *e, const Node *node, unsigned size) {
    if (size > node->size) {
        IrType to = ir_integer_type(size);
        to = node->bounds.low < 0 ? to : ir_type_unsigned(to);
        return emit_widened(e, emit_node(e, node, size / 2), (IrType)(to - 1), to);
    }
    IrType from = ir_integer_type(2 * size);
    IrType to = lane_for(node->bounds, size);
    bool packs = node->is_exact && bounds_fit(node->bounds, to) &&
                 ir_vector_op_exists(IR_PACK, IR_EQ, ir_vector_type(from), ir_vector_type(to));
    return narrowed(e, packs ? IR_PACK : IR_NARROW, emit_node(e, node, 2 * size), from, to);
}

static Parts splat(Emitter *e, const Node *node, unsigned size) {
    IrType lane = plain_lane(node, size);
    Parts parts = {part_count(e, size), {NULL}};
    if (node_is_constant(node)) {
        parts.vectors[0] = emit_constant(e, lane, node->bounds.low);
    } else {
        IrValue *value =
            emit_scalar_cast(e, node->value->type, emit_uniform(e, node->value), node->type);
        parts.vectors[0] =
            emit_operation(e, IR_SPLAT, lane, emit_scalar_cast(e, node->type, value, lane), NULL);
    }
    for (unsigned i = 1; i < parts.count; i++)
        parts.vectors[i] = parts.vectors[0];
    return parts;
}

static Parts series(Emitter *e, const Node *node) {
    Vectorizer *v = e->v;
    IrType lane = ir_integer_type(node->size);
    Exact step = v->is_backward ? -(Exact)node->amount : node->amount;
    IrValue *first = e->places != NULL ? vector_first_value(v, &e->places->before, node->value)
                                       : &e->stand_ins[LEVEL_FIXED];
    first = emit_scalar_cast(e, node->type, first, lane);
    if (v->is_backward)
        first = emit_scalar(e, IR_ADD, lane, first,
                            ir_const_int(v->function, lane, (int64_t)(-step * (v->width - 1))));
    first =
        emit_operation(e, IR_SERIES, lane, first, ir_const_int(v->function, lane, (int64_t)step));
    IrValue *phi = emit_phi(e, LEVEL_LOOP, lane, first);
    Parts parts = {part_count(e, node->size), {phi}};
    for (unsigned i = 1; i < parts.count; i++)
        parts.vectors[i] = emit_operation(
            e, IR_ADD, lane, phi, emit_constant(e, lane, step * i * (IR_VECTOR_SIZE / node->size)));
    return parts;
}

static Parts reversed(Emitter *e, const Parts *parts, IrType lane) {
    Parts result = {parts->count};
    for (unsigned i = 0; i < result.count; i++)
        result.vectors[i] =
            emit_operation(e, IR_REVERSE, lane, parts->vectors[result.count - 1 - i], NULL);
    return result;
}

static Parts access_memory(Emitter *e, const Node *node) {
    bool is_reversed = node->stream->is_backward != e->v->is_backward;
    Parts parts = {part_count(e, node->size)};
    if (node->op == IR_STORE)
        parts = *emit_node(e, node->operands[0], node->size);
    if (node->op == IR_STORE && is_reversed)
        parts = reversed(e, &parts, node->type);
    for (unsigned i = 0; i < parts.count; i++)
        parts.vectors[i] = emit_access(e, node->stream, i, node->type, parts.vectors[i]);
    return node->op == IR_LOAD && is_reversed ? reversed(e, &parts, node->type) : parts;
}

/* Between the two kinds of real, or one of them and 32-bit integers. */
static Parts convert(Emitter *e, const Node *node) {
    const Node *source = node->operands[0];
    IrType from = ir_type_is_real(source->type) ? source->type : IR_I32;
    IrType to = plain_lane(node, node->size);
    Parts parts = *emit_node(e, source, ir_type_size(from));
    if (node->size > ir_type_size(from))
        return emit_widened(e, &parts, from, to);
    if (node->size < ir_type_size(from))
        return narrowed(e, IR_NARROW, &parts, from, to);
    for (unsigned i = 0; i < parts.count; i++)
        parts.vectors[i] = emit_conversion(e, IR_CAST, from, to, parts.vectors[i], NULL);
    return parts;
}

/* In lanes narrower than its type, a count beyond the last bit must not wrap round. */
static IrValue *shift_by_variable(Emitter *e, const Node *node, IrValue *a) {
    IrType lane = lane_for(node->bounds, node->size);
    IrValue *count = node->value;
    if (node->size < ir_type_size(node->type)) {
        IrFunction *function = e->v->function;
        IrType type = ir_type_unsigned(node->type);
        count = emit_scalar(e, IR_AND, type, count,
                            ir_const_int(function, type, ir_type_bits(type) - 1));
        count = emit_scalar(e, IR_MIN, type, count,
                            ir_const_int(function, type, ir_type_bits(lane) - 1));
        count = emit_scalar_cast(e, type, count, lane);
    }
    return emit_operation(e, node->op, node->bounds.low < 0 ? lane : ir_type_unsigned(lane), a,
                          count);
}

static IrValue *shift(Emitter *e, const Node *node, IrValue *a) {
    IrType lane = ir_integer_type(node->size);
    unsigned bits = ir_type_bits(lane);
    if (node->value != NULL)
        return shift_by_variable(e, node, a);
    if (node->op == IR_SHR && node->is_exact && node->bounds.low < 0)
        return emit_shift(e, IR_SHR, lane, a, MIN(node->amount, bits - 1));
    if (node->amount >= bits)
        return emit_constant(e, lane, 0);
    return emit_shift(e, node->op, ir_type_unsigned(lane), a, node->amount);
}

static bool is_product_of_words(const Node *node) {
    return node_is(node, IR_MUL) && node->size == 4 && !ir_type_is_real(node->type) &&
           bounds_fit(bounds_join(node->operands[0]->bounds, node->operands[1]->bounds), IR_I16);
}

/* One `dot_pairs` multiplies them, once the upper halves of either factor are zero. */
static IrValue *multiply_words(Emitter *e, const Node *node, IrValue *a, IrValue *b) {
    if (node->operands[0]->bounds.low < 0 && node->operands[1]->bounds.low < 0)
        b = emit_operation(e, IR_AND, IR_I32, b, emit_constant(e, IR_I32, UINT16_MAX));
    a = emit_conversion(e, IR_BITCAST, IR_I32, IR_I16, a, NULL);
    b = emit_conversion(e, IR_BITCAST, IR_I32, IR_I16, b, NULL);
    return emit_conversion(e, IR_DOT_PAIRS, IR_I16, IR_I32, a, b);
}

/* The lanes in which the two operands keep their order. */
static IrType ordered_lane(const Node *node) {
    Bounds both = bounds_join(node->operands[0]->bounds, node->operands[1]->bounds);
    if (ir_type_is_real(node->operands[0]->type))
        return node->operands[0]->type;
    if (node->op == IR_AVERAGE || (node->op != IR_CMP && node->size == 1 && both.low >= 0))
        return ir_type_unsigned(ir_integer_type(node->size));
    return lane_for(both, node->size);
}

static IrValue *compute_part(Emitter *e, const Node *node, IrValue *const *in) {
    IrType lane = plain_lane(node, node->size);
    switch (node->op) {
    case IR_MUL_HIGH:
        return emit_operation(e, node->op, node->type, in[0], in[1]);
    case IR_SHL:
    case IR_SHR:
        return shift(e, node, in[0]);
    case IR_BITCAST:
        return emit_conversion(e, node->op, plain_lane(node->operands[0], node->size), lane, in[0],
                               NULL);
    case IR_CMP:
        return emit_compare(e, node->predicate, ordered_lane(node), in[0], in[1]);
    case IR_SELECT:
        return emit_select(e, lane, in[0], in[1], in[2]);
    case IR_MIN ... IR_AVERAGE:
        return emit_combination(e, node->op, ordered_lane(node), in[0], in[1]);
    default:
        return is_product_of_words(node) ? multiply_words(e, node, in[0], in[1])
                                         : emit_operation(e, node->op, lane, in[0], in[1]);
    }
}

static Parts compute(Emitter *e, const Node *node) {
    if (node->kind == NODE_SERIES)
        return series(e, node);
    if (node->kind == NODE_WRAP)
        return *emit_node(e, node->operands[0], node->size);
    if (node->stream != NULL)
        return access_memory(e, node);
    if (node->op == IR_CAST)
        return convert(e, node);
    const Parts *operands[3] = {NULL};
    for (size_t k = 0; k < G_N_ELEMENTS(operands) && node->operands[k] != NULL; k++)
        operands[k] = emit_node(e, node->operands[k], node->size);
    Parts parts = {part_count(e, node->size)};
    for (unsigned i = 0; i < parts.count; i++) {
        IrValue *in[3] = {NULL};
        for (size_t k = 0; k < G_N_ELEMENTS(operands) && operands[k] != NULL; k++)
            in[k] = operands[k]->vectors[i];
        parts.vectors[i] = compute_part(e, node, in);
    }
    return parts;
}

const Parts *emit_node(Emitter *e, const Node *node, unsigned size) {
    Parts **known = &e->parts[node->index][__builtin_ctz(size)];
    if (*known != NULL)
        return *known;
    IrInst *user = e->origin;
    e->origin = node->origin;
    Parts parts = node->kind == NODE_INVARIANT ? splat(e, node, size)
                  : size == node->size         ? compute(e, node)
                                               : resize(e, node, size);
    e->origin = user;
    return *known = arena_copy(e->v->arena, &parts, sizeof parts);
}

/* Last of all, so that the old lanes and the new can share a register. */
static void advance_series(Emitter *e, const Node *node) {
    const Parts *parts = e->parts[node->index][__builtin_ctz(node->size)];
    IrType lane = ir_integer_type(node->size);
    if (parts == NULL)
        return;
    e->origin = node->origin;
    IrValue *stride = emit_constant(e, lane, (Exact)node->amount * e->v->width);
    emit_close_phi(e, parts->vectors[0],
                   emit_operation(e, IR_ADD, lane, parts->vectors[0], stride));
}

/* Those of the blocks from `first` up to `end`, in reverse postorder. */
static void emit_accesses(Emitter *e, uint32_t first, uint32_t end) {
    VEC_EACH(i, e->v->nodes) {
        const Node *node = e->v->nodes.items[i];
        if (node->stream != NULL && node->demanded > 0 &&
            node->stream->inst->block->order - first < end - first)
            emit_node(e, node, node->size);
    }
}

static void emit_inner_loop(Emitter *e) {
    Vectorizer *v = e->v;
    VEC_EACH(i, v->recurrences) {
        const Node *node = v->recurrences.items[i].node;
        Parts phis = *emit_node(e, v->recurrences.items[i].start, node->size);
        e->origin = node->origin;
        for (unsigned k = 0; k < phis.count; k++)
            phis.vectors[k] = emit_phi(e, LEVEL_INNER, node->type, phis.vectors[k]);
        e->parts[node->index][__builtin_ctz(node->size)] = arena_copy(v->arena, &phis, sizeof phis);
    }
    VEC_EACH(i, v->recurrences) {
        const Node *node = v->recurrences.items[i].node;
        const Parts *next = emit_node(e, v->recurrences.items[i].next, node->size);
        for (unsigned k = 0; k < next->count; k++)
            emit_close_phi(e, emit_node(e, node, node->size)->vectors[k], next->vectors[k]);
    }
}

VectorCost vector_emit(Vectorizer *v, VectorPlaces *places) {
    Emitter e = {v, places, .stand_ins = {{IR_VALUE_PARAM}, {IR_VALUE_PARAM}, {IR_VALUE_PARAM}}};
    e.parts = arena_alloc(v->arena, v->nodes.count * sizeof *e.parts);
    uint32_t middle = v->inner != NULL ? v->inner->order : 0;
    emit_accesses(&e, 0, middle);
    emit_inner_loop(&e);
    e.is_past_inner = true;
    emit_accesses(&e, middle, IR_UNREACHED);
    VEC_EACH(i, v->reductions)
        emit_reduction(&e, &v->reductions.items[i]);
    VEC_EACH(i, v->nodes)
        if (v->nodes.items[i]->kind == NODE_SERIES && v->nodes.items[i]->demanded > 0)
            advance_series(&e, v->nodes.items[i]);
    return e.cost;
}
