/* Puts the vector loop in front of the scalar one, which stays for the iterations that are left
 * over, and for all of them if a test fails:
 *
 *     tests ──▶ vector loop ──▶ any left? ──▶ exit
 *       └───────▶ remainder ◀──────┘           ▲
 *                     └──▶ scalar loop ────────┘ */
#include "opt/vector/vectorizer.h"

typedef struct Rebuilder {
    Vectorizer *v;
    IrBuilder builder;
    IrValue *count; /* of the iterations that the vector loop does */
    VEC(IrValue *) tests;
    bool is_hopeless;
} Rebuilder;

/* The phi of the header that takes this value from the latch, or NULL. */
static IrInst *receiving_phi(const Vectorizer *v, const IrValue *value) {
    IR_EACH_PHI(phi, v->loop->header)
        if (ir_phi_value(phi, v->latch) == value)
            return phi;
    return NULL;
}

static bool is_used_outside(const Vectorizer *v, const IrInst *inst) {
    for (const IrUse *use = inst->value.uses; use != NULL; use = use->next)
        if (!ir_loop_contains(v->loop, use->user->block))
            return true;
    return false;
}

/* The vector loop knows only what the phis would be next. */
void vector_find_results(Vectorizer *v) {
    VEC_EACH(i, v->loop->blocks)
        IR_EACH_INST(inst, v->loop->blocks.items[i])
            v->leaves_last |= is_used_outside(v, inst) && receiving_phi(v, &inst->value) == NULL;
}

static IrValue *number(const Rebuilder *r, int64_t bits) {
    return ir_const_int(r->v->function, IR_I64, bits);
}

static IrValue *apply(Rebuilder *r, IrOp op, IrValue *a, IrValue *b) {
    if (op == IR_MUL && ir_is_int(b, 0))
        return b;
    if (ir_is_int(b, op == IR_MUL) && op != IR_AND)
        return a;
    return vector_folded(r->v->function, ir_build_binary(&r->builder, op, IR_U64, a, b));
}

static IrValue *cast(Rebuilder *r, IrType from, IrValue *a, IrType to) {
    return vector_folded(r->v->function, ir_build_cast(&r->builder, from, a, to));
}

static IrValue *compare(Rebuilder *r, IrPredicate predicate, IrValue *a, IrValue *b) {
    return vector_folded(r->v->function, ir_build_cmp(&r->builder, predicate, a->type, a, b));
}

static void require(Rebuilder *r, IrValue *condition) {
    r->is_hopeless |= ir_is_int(condition, 0);
    if (!opt_is_constant(condition))
        VEC_PUSH(r->v->arena, r->tests, condition);
}

static void require_no_wrapping(Rebuilder *r, const Extension *extension) {
    IrType type = extension->cast->operand_type;
    IrValue *first = vector_first_value(r->v, &r->builder, ir_operand(extension->cast, 0));
    Bounds all = bounds_of_type(type);
    first = cast(r, type, first, IR_I64);
    IrValue *room = extension->stride > 0 ? apply(r, IR_SUB, number(r, (int64_t)all.high), first)
                                          : apply(r, IR_SUB, first, number(r, (int64_t)all.low));
    unsigned shift = ABS(extension->stride) > 1 ? g_bit_storage(ABS(extension->stride) - 1) : 0;
    IrValue *steps = apply(r, IR_ADD, r->count, number(r, r->v->leaves_last ? 0 : -1));
    require(r, compare(r, IR_ULE, steps, apply(r, IR_SHR, room, number(r, shift))));
}

static IrValue *first_address(Rebuilder *r, const Stream *stream) {
    IrValue *first = vector_first_value(r->v, &r->builder, alias_accessed_address(stream->inst));
    return cast(r, IR_PTR, first, IR_U64);
}

static void require_within_object(Rebuilder *r, const Stream *stream) {
    IrValue *last = number(r, (int64_t)(alias_object_size(stream->object) - stream->size));
    IrValue *offset = first_address(r, stream);
    offset = apply(r, IR_SUB, offset, cast(r, IR_PTR, stream->object, IR_U64));
    require(r, compare(r, IR_ULE, offset, last));
    IrValue *room = stream->is_backward ? offset : apply(r, IR_SUB, last, offset);
    room = apply(r, IR_SHR, room, number(r, __builtin_ctz(stream->size)));
    require(r, compare(r, IR_ULE, apply(r, IR_ADD, r->count, number(r, -1)), room));
}

/* low < distance < high, as one unsigned comparison. */
static void require_separation(Rebuilder *r, const Separation *separation) {
    int64_t a = (int64_t)separation->a->address.stride;
    int64_t b = (int64_t)separation->b->address.stride;
    int64_t falling = a != b ? MAX(b, 0) - MIN(a, 0) : 0;
    int64_t rising = a != b ? MAX(a, 0) - MIN(b, 0) : 0;
    IrValue *distance = first_address(r, separation->b);
    distance = apply(r, IR_SUB, distance, first_address(r, separation->a));
    distance = apply(r, IR_ADD, distance, apply(r, IR_MUL, r->count, number(r, falling)));
    distance = apply(r, IR_ADD, distance, number(r, -separation->low - 1));
    IrValue *length = apply(r, IR_ADD, apply(r, IR_MUL, r->count, number(r, falling + rising)),
                            number(r, separation->high - separation->low - 1));
    require(r, compare(r, IR_UGE, distance, length));
}

/* The first test is the one that a short loop fails. */
static void build_tests(Rebuilder *r) {
    Vectorizer *v = r->v;
    IrValue *is_valid;
    IrValue *trips = vector_count_trips(v, &r->builder, &is_valid);
    require(r, compare(r, IR_UGE, trips, number(r, (int64_t)v->least_trips)));
    require(r, is_valid);
    if (v->guard != NULL) {
        bool enters_if_true = ir_dominates(ir_block_at(v->guard, 0), v->inner);
        IrValue *condition = ir_operand(v->guard, 0);
        require(r,
                enters_if_true ? condition : ir_build_unary(&r->builder, IR_NOT, IR_I1, condition));
    }
    trips = apply(r, IR_ADD, trips, number(r, -(int64_t)v->leaves_last));
    r->count = apply(r, IR_AND, trips, number(r, -(int64_t)v->width));
    VEC_EACH(i, v->streams)
        if (v->streams.items[i]->object != NULL)
            require_within_object(r, v->streams.items[i]);
    VEC_EACH(i, v->extensions)
        require_no_wrapping(r, &v->extensions.items[i]);
    VEC_EACH(i, v->separations)
        require_separation(r, &v->separations.items[i]);
}

static IrValue *advanced(Rebuilder *r, IrValue *first, IrValue *steps, int64_t stride) {
    if (first->type == IR_PTR)
        return ir_build_offset(&r->builder, first, steps, stride);
    IrValue *distance = cast(r, IR_U64, apply(r, IR_MUL, steps, number(r, stride)), first->type);
    return vector_folded(r->v->function,
                         ir_build_binary(&r->builder, IR_ADD, first->type, distance, first));
}

/* What a phi of the header is after the vector loop. */
static IrValue *resumed_value(Rebuilder *r, const IrInst *phi) {
    const Vectorizer *v = r->v;
    uint64_t step = 0;
    VEC_EACH(i, v->reductions)
        if (v->reductions.items[i].phi == phi)
            return v->reductions.items[i].result;
    vector_find_step(v, phi, &step);
    return advanced(r, ir_phi_value(phi, v->preheader), r->count, (int64_t)step);
}

static IrBlock *new_block(const Rebuilder *r, IrBlockRole role) {
    const IrBlock *header = r->v->loop->header;
    IrBlock *block = ir_block_new(r->v->function, role, header->prev, header->span);
    block->origin = header->id;
    return block;
}

static IrBuilder builder_in(const Rebuilder *r, IrBlock *block) {
    IrBuilder builder = ir_builder_at_end(block, r->v->latch->last->span);
    builder.origin = r->v->latch->last->value.id;
    return builder;
}

/* Leaves the builder in the block after it. */
static void build_vector_loop(Rebuilder *r, IrBlock *before) {
    Vectorizer *v = r->v;
    IrBlock *body = new_block(r, IR_BLOCK_VECTOR);
    IrBlock *inner = v->inner != NULL ? new_block(r, IR_BLOCK_VECTOR) : body;
    IrBlock *rest = v->inner != NULL ? new_block(r, IR_BLOCK_STEP) : body;
    IrBlock *after = new_block(r, IR_BLOCK_EXIT);
    VectorPlaces places = {builder_in(r, before), builder_in(r, body), builder_in(r, inner),
                           builder_in(r, rest), builder_in(r, after)};
    IrInst *counter = ir_build_phi(&places.body, IR_I64);
    places.counter = &counter->value;
    vector_emit(v, &places);
    if (v->inner != NULL)
        vector_close_inner_loop(v, &places);
    r->builder = builder_in(r, before);
    ir_build_jump(&r->builder, body);
    r->builder = builder_in(r, rest);
    IrValue *next =
        ir_build_binary(&r->builder, IR_ADD, IR_I64, places.counter, number(r, v->width));
    ir_phi_add(counter, number(r, 0), before);
    ir_phi_add(counter, next, rest);
    ir_build_branch(&r->builder, compare(r, IR_ULT, next, r->count), body, after);
    r->builder = builder_in(r, after);
}

/* The loop's own test, as the last of the vector iterations would have made it. */
static IrValue *has_iterations_left(Rebuilder *r) {
    Vectorizer *v = r->v;
    if (v->leaves_last || v->trips > 0)
        return ir_const_int(v->function, IR_I1, v->leaves_last || v->trips % v->width != 0);
    IrValue *first = vector_first_value(v, &r->builder, v->tested);
    IrValue *steps = apply(r, IR_ADD, r->count, number(r, -1));
    return compare(r, v->predicate, advanced(r, first, steps, v->tested_stride), v->bound);
}

/* Sends the uses after the loop of a phi's next value through a phi in `exit`. */
static void merge_result(Rebuilder *r, const IrInst *phi, IrValue *resumed, IrBlock *exit) {
    const Vectorizer *v = r->v;
    IrInst *next = ir_as_inst(ir_phi_value(phi, v->latch));
    if (!is_used_outside(v, next))
        return;
    IrBuilder builder = ir_builder_before(next);
    builder.block = exit;
    IrInst *merged = ir_build_phi(&builder, phi->value.type);
    merged->name = phi->name;
    IR_EACH_USE(use, &next->value)
        if (!ir_loop_contains(v->loop, use->user->block))
            ir_set_operand(use->user, use - use->user->operands, &merged->value);
    ir_phi_add(merged, &next->value, v->latch);
    ir_phi_add(merged, resumed, r->builder.block);
}

/* `skip` is where the tests go when they fail, or NULL. */
static void join_scalar_loop(Rebuilder *r, IrBlock *skip) {
    Vectorizer *v = r->v;
    IrBlock *header = v->loop->header;
    IrValue *goes_on = has_iterations_left(r);
    IrBlock *remainder = new_block(r, IR_BLOCK_REMAINDER);
    IrBlock *exit = NULL;
    if (!ir_is_int(goes_on, 1))
        exit = ir_split_edge(v->latch, ir_successor(v->latch, ir_successor(v->latch, 0) == header),
                             IR_BLOCK_JOIN);
    IrBuilder builder = builder_in(r, remainder);
    IR_EACH_PHI(phi, header) {
        uint32_t entry = ir_phi_index(phi, v->preheader);
        IrValue *resumed = resumed_value(r, phi);
        IrInst *start = ir_build_phi(&builder, phi->value.type);
        start->name = phi->name;
        if (skip != NULL)
            ir_phi_add(start, ir_operand(phi, entry), skip);
        if (!ir_is_int(goes_on, 0))
            ir_phi_add(start, resumed, r->builder.block);
        if (exit != NULL)
            merge_result(r, phi, resumed, exit);
        ir_set_operand(phi, entry, &start->value);
        ir_set_block(phi, entry, remainder);
    }
    ir_build_jump(&builder, header);
    if (opt_is_constant(goes_on))
        ir_build_jump(&r->builder, exit != NULL ? exit : remainder);
    else
        ir_build_branch(&r->builder, goes_on, remainder, exit);
    if (skip != NULL) {
        builder = builder_in(r, skip);
        ir_build_jump(&builder, remainder);
    }
}

bool vector_rebuild(Vectorizer *v) {
    Rebuilder r = {v, loop_builder_before(v->loop, v->latch->last)};
    IrBlock *block = v->preheader;
    const IrInst *last_old = block->last->prev;
    build_tests(&r);
    if (r.is_hopeless) {
        while (block->last->prev != last_old)
            ir_remove(block->last->prev);
        return false;
    }
    v->function->has_vectors = true;
    IrBlock *skip = r.tests.count > 0 ? new_block(&r, IR_BLOCK_EDGE) : NULL;
    ir_remove(block->last);
    VEC_EACH(i, r.tests) {
        r.builder = builder_in(&r, block);
        block = new_block(&r, i + 1 < r.tests.count ? IR_BLOCK_TEST : IR_BLOCK_PREHEADER);
        ir_build_branch(&r.builder, r.tests.items[i], block, skip);
    }
    build_vector_loop(&r, block);
    join_scalar_loop(&r, skip);
    return true;
}
