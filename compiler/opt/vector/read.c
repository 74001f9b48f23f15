/* Reads the body of a loop into nodes. Both sides of a branch are computed, and a phi where they
 * meet becomes a select. */
#include "opt/vector/vectorizer.h"

/* The type in which nodes compute what has this type in the IR. */
static IrType computed_type(IrType type) {
    return type == IR_I1 ? IR_I64 : type == IR_PTR ? IR_U64 : type;
}

static Node *refuse(Vectorizer *v, IrInst *inst) {
    vector_refuse(v, inst, OBSTACLE_MISSING);
    return node_constant(v, 0);
}

static Node *as_condition(Vectorizer *v, Node *bit) {
    return node_arithmetic(v, IR_NEG, IR_I64, bit, NULL);
}

static Node *lowest_bit(Vectorizer *v, Node *node) {
    return node_arithmetic(v, IR_AND, IR_I64, node, node_constant(v, 1));
}

static Node *read_invariant(Vectorizer *v, IrValue *value) {
    IrType type = ir_type_signed(computed_type(value->type));
    Node fields = {NODE_INVARIANT, .type = type, .value = value};
    if (ir_type_is_real(type))
        return node_make(v, fields);
    if (opt_is_constant(value))
        return node_constant(v, value->type == IR_I1 ? -opt_signed(value) : opt_signed(value));
    Interval interval = vector_interval_of(value);
    fields.bounds = (Bounds){interval.low, interval.high};
    Node *node = node_make(v, fields);
    return value->type == IR_I1 ? as_condition(v, node) : node;
}

static Node *read_series(Vectorizer *v, IrValue *value, const Linear *linear) {
    IrType type = ir_type_signed(value->type);
    Node fields = {NODE_SERIES, .type = type, .value = value,
                   .amount = ir_wrap(type, (int64_t)linear->stride),
                   .bounds = bounds_of_type(type)};
    Exact first = ir_wrap(type, (int64_t)linear->constant);
    Exact last = first + (Exact)fields.amount * ((Exact)v->trips - 1);
    Bounds known = {MIN(first, last), MAX(first, last)};
    if (linear->count == 0 && v->trips > 0 && bounds_fit(known, type))
        fields.bounds = known;
    return node_make(v, fields);
}

static Node *reaches(Vectorizer *v, const IrBlock *start, const IrBlock *block);

/* When control, having come to `start`, goes from `from` to `to`. */
static Node *takes_edge(Vectorizer *v, const IrBlock *start, const IrBlock *from,
                        const IrBlock *to) {
    Node *condition = reaches(v, start, from);
    if (from->last->op == IR_JUMP || ir_successor(from, 0) == ir_successor(from, 1))
        return condition;
    Node *test = vector_node_of(v, ir_operand(from->last, 0));
    if (ir_successor(from, 1) == to)
        test = node_arithmetic(v, IR_NOT, IR_I64, test, NULL);
    return node_arithmetic(v, IR_AND, IR_I64, condition, test);
}

static Node *reaches(Vectorizer *v, const IrBlock *start, const IrBlock *block) {
    if (block == start || vector_always_runs(v, block))
        return node_constant(v, -1);
    Node *condition = node_constant(v, 0);
    VEC_EACH(i, block->preds)
        condition = node_arithmetic(v, IR_OR, IR_I64, condition,
                                    takes_edge(v, start, block->preds.items[i], block));
    return condition;
}

static Node *read_phi(Vectorizer *v, IrInst *phi) {
    IrType type = computed_type(phi->value.type);
    if (phi->block == v->loop->header)
        return node_make(v, (Node){NODE_CARRIED, .type = type, .value = &phi->value,
                                   .bounds = bounds_of_type(type), .is_carried = true});
    if (phi->block == v->inner) {
        Node *node =
            node_make(v, (Node){NODE_RECURRENT, .type = type, .value = &phi->value,
                                .bounds = bounds_of_type(type), .source_size = ir_type_size(type)});
        VEC_PUSH(v->arena, v->recurrences, (Recurrence){node});
        return node;
    }
    if (v->inner != NULL)
        return vector_node_of(v, ir_operand(phi, phi->operand_count > 1 &&
                                                     ir_dominates(v->inner, ir_block_at(phi, 1))));
    /* The edge from the latest block has the longest condition, and needs none. */
    uint32_t latest = 0;
    for (uint32_t i = 1; i < phi->operand_count; i++)
        latest = ir_block_at(phi, i)->order > ir_block_at(phi, latest)->order ? i : latest;
    Node *chosen = vector_node_of(v, ir_operand(phi, latest));
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        if (i == latest)
            continue;
        Node *condition = takes_edge(v, phi->block->idom, ir_block_at(phi, i), phi->block);
        chosen = node_select(v, type, condition, vector_node_of(v, ir_operand(phi, i)), chosen);
    }
    return chosen;
}

static Node *reinterpret(Vectorizer *v, Node *a, IrType to) {
    return node_make(v, (Node){.op = IR_BITCAST,
                               .type = to,
                               .operands = {a},
                               .bounds = ir_type_is_real(to) ? (Bounds){0} : bounds_of_type(to),
                               .source_size = ir_type_size(to)});
}

static Node *read_cast(Vectorizer *v, IrInst *inst, Node *a) {
    IrType from = inst->operand_type;
    IrType to = inst->value.type;
    if (ir_types_agree(from, to))
        return a;
    a = from == IR_I1 ? lowest_bit(v, a) : node_read_as(v, a, computed_type(from));
    if (ir_type_is_real(to)) {
        if (!ir_type_is_real(from) && !bounds_fit(a->bounds, IR_I32))
            return refuse(v, inst);
        return node_make(
            v, (Node){.op = IR_CAST, .type = to, .operands = {a}, .source_size = ir_type_size(to)});
    }
    if (ir_type_is_real(from)) {
        IrType type = ir_type_size(to) == 8 ? IR_I64 : IR_I32;
        if (to == IR_U64)
            return refuse(v, inst);
        a = node_make(v, (Node){.op = IR_CAST,
                                .type = type,
                                .operands = {a},
                                .bounds = bounds_of_type(type),
                                .source_size = 4});
    }
    return to == IR_I1 ? as_condition(v, lowest_bit(v, a)) : a;
}

static Node *read_shift(Vectorizer *v, IrInst *inst, Node *a) {
    IrType type = inst->value.type;
    IrValue *count = ir_operand(inst, 1);
    unsigned bits = ir_type_bits(type);
    if (!loop_is_invariant(v->loop, count) || (inst->op == IR_ROTATE && !opt_is_constant(count)))
        return refuse(v, inst);
    if (!opt_is_constant(count)) {
        a = inst->op == IR_SHR ? node_read_as(v, a, type) : a;
        Bounds bounds =
            inst->op == IR_SHR ? bounds_join(a->bounds, (Bounds){0}) : bounds_of_type(type);
        return node_make(
            v,
            (Node){
                .op = inst->op, .type = type, .operands = {a}, .value = count, .bounds = bounds});
    }
    unsigned places = opt_unsigned(count) % bits;
    if (inst->op != IR_ROTATE)
        return node_shift(v, inst->op, type, a, places);
    return node_arithmetic(
        v, IR_OR, type, node_shift(v, IR_SHL, type, a, places),
        node_shift(v, IR_SHR, ir_type_unsigned(type), a, (bits - places) % bits));
}

static Node *read_comparison(Vectorizer *v, IrInst *inst, Node *a, Node *b) {
    IrPredicate predicate = inst->predicate;
    if (inst->operand_type == IR_I1)
        return node_compare(v, predicate, IR_I8, lowest_bit(v, a), lowest_bit(v, b));
    if (inst->operand_type == IR_PTR && predicate > IR_NE)
        return refuse(v, inst);
    return node_compare(v, predicate, computed_type(inst->operand_type), a, b);
}

static Node *read_operation(Vectorizer *v, IrInst *inst) {
    IrOp op = inst->op;
    IrType type = computed_type(inst->value.type);
    bool is_logic = (op >= IR_AND && op <= IR_XOR) || op == IR_NOT || op >= IR_COPY;
    if (op == IR_OFFSET || op == IR_REM || (op == IR_DIV && !ir_type_is_real(type)) ||
        (inst->value.type == IR_I1 && !is_logic))
        return refuse(v, inst);
    Node *in[3] = {0};
    for (uint32_t i = 0; i < inst->operand_count; i++)
        in[i] = vector_node_of(v, ir_operand(inst, i));
    if (v->obstacle != NULL)
        return in[0];
    switch (op) {
    case IR_MUL_HIGH:
        return node_multiply_high(v, type, in[0], in[1]);
    case IR_SHL ... IR_ROTATE:
        return read_shift(v, inst, in[0]);
    case IR_COPY:
        return in[0];
    case IR_CAST:
        return read_cast(v, inst, in[0]);
    case IR_BITCAST:
        return reinterpret(v, in[0], type);
    case IR_CMP:
        return read_comparison(v, inst, in[0], in[1]);
    case IR_SELECT:
        return node_select(v, type, in[0], in[1], in[2]);
    default:
        return node_arithmetic(v, op, type, in[0], in[1]);
    }
}

Node *vector_node_of(Vectorizer *v, IrValue *value) {
    if (vector_is_uniform(v, value))
        return read_invariant(v, value);
    Node *node = map_get(&v->nodes_by_id, value->id);
    if (node != NULL)
        return node;
    IrInst *user = v->reading;
    IrInst *inst = v->reading = ir_as_inst(value);
    Linear linear;
    if (vector_find_linear(v, value, EXTENSIONS_REFUSED, &linear))
        node = value->type != IR_PTR ? read_series(v, value, &linear) : refuse(v, inst);
    else
        node = inst->op == IR_PHI ? read_phi(v, inst) : read_operation(v, inst);
    v->reading = user;
    return *map_slot(v->arena, &v->nodes_by_id, value->id) = node;
}

static Node *access_node(Vectorizer *v, IrOp op, IrType type, const Stream *stream, Node *stored) {
    Bounds bounds = type == IR_I1 ? (Bounds){0, 1} : bounds_of_type(computed_type(type));
    return node_make(v, (Node){.op = op,
                               .type = type == IR_I1 ? IR_U8 : computed_type(type),
                               .operands = {stored},
                               .stream = stream,
                               .bounds = ir_type_is_real(type) ? (Bounds){0} : bounds,
                               .source_size = stream->size});
}

static Node *read_load(Vectorizer *v, const Stream *stream) {
    IrType type = stream->inst->value.type;
    unsigned size = ir_type_size(type);
    Node *node;
    if (size == stream->size) {
        node = access_node(v, IR_LOAD, type, stream, NULL);
        return type == IR_I1 ? as_condition(v, node) : node;
    }
    IrType wide = ir_integer_type(stream->size);
    node = access_node(v, IR_LOAD, wide, stream, NULL);
    if (type == IR_I1)
        return as_condition(v, lowest_bit(v, node));
    if (type == IR_U8 && wide != IR_I64)
        return node_arithmetic(v, IR_AND, wide, node, node_constant(v, UINT8_MAX));
    return ir_type_is_real(type) ? reinterpret(v, node, type) : node_read_as(v, node, type);
}

/* A store on one side of a branch keeps the other lanes as they are; the other side stores those.
 */
static Node *read_store(Vectorizer *v, const Stream *stream, Node *last_access) {
    IrType type = stream->inst->operand_type;
    Node *value = vector_node_of(v, ir_operand(stream->inst, 0));
    Node *condition = reaches(v, v->loop->header, stream->inst->block);
    value = type == IR_I1 ? lowest_bit(v, value) : value;
    if (!node_is_number(condition, -1)) {
        bool follows_twin = last_access != NULL && node_is(last_access, IR_STORE) &&
                            vector_is_further_by(last_access->stream, stream, 0) &&
                            ir_types_agree(last_access->stream->inst->operand_type, type);
        Node *old = follows_twin
                        ? last_access->operands[0]
                        : access_node(v, IR_LOAD, type == IR_I1 ? IR_U8 : type, stream, NULL);
        if (follows_twin)
            last_access->is_overwritten = true;
        value = node_select(v, computed_type(type), condition, value, old);
    }
    if (value->is_carried)
        vector_refuse(v, stream->inst, OBSTACLE_DEPENDENCE);
    return access_node(v, IR_STORE, type, stream, value);
}

bool vector_read_body(Vectorizer *v) {
    Node *last_store = NULL;
    for (uint32_t i = 0; i < v->streams.count && v->obstacle == NULL; i++) {
        const Stream *stream = v->streams.items[i];
        v->reading = stream->inst;
        last_store = stream->inst->op == IR_STORE ? read_store(v, stream, last_store) : NULL;
        if (last_store == NULL) {
            Node *loaded = read_load(v, stream);
            *map_slot(v->arena, &v->nodes_by_id, stream->inst->value.id) = loaded;
        }
    }
    return v->obstacle == NULL;
}
