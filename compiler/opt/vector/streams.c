/* The memory accesses of a loop. The vector loop makes each access for several iterations before it
 * goes on to the next, which is right unless one of those iterations needs an earlier one's. */
#include "opt/vector/vectorizer.h"

#define MAX_STREAMS 32
#define MAX_SEPARATIONS 12
#define MAX_LEADER_DISTANCE (1 << 28)
/* A load that straddles two stores this few bytes back waits until both are in the cache. */
#define STALL_DISTANCE 256

static bool is_store(const Stream *stream) {
    return stream->inst->op == IR_STORE;
}

static int64_t distance_between(const Stream *a, const Stream *b) {
    return (int64_t)(b->address.constant - a->address.constant);
}

static bool move_together(const Stream *a, const Stream *b) {
    return a->address.stride == b->address.stride &&
           vector_have_same_terms(&a->address, &b->address);
}

bool vector_is_further_by(const Stream *a, const Stream *b, int64_t bytes) {
    return move_together(a, b) && distance_between(a, b) == bytes;
}

static const Stream *leader_for(const Vectorizer *v, const Stream *stream) {
    VEC_EACH(i, v->streams) {
        const Stream *other = v->streams.items[i];
        uint64_t shifted = (uint64_t)distance_between(other, stream) + MAX_LEADER_DISTANCE;
        if (other->leader == other && other->inst->block != v->inner &&
            move_together(other, stream) && shifted < 2 * (uint64_t)MAX_LEADER_DISTANCE)
            return other;
    }
    return stream;
}

/* The first store decides whether the loop works on groups of fields. */
static void find_group(Vectorizer *v) {
    v->group = 1;
    VEC_EACH(i, v->streams) {
        const Stream *stream = v->streams.items[i];
        uint64_t fields = stream->address.stride / stream->size;
        if (!is_store(stream))
            continue;
        if (v->inner == NULL && ((fields >= 2 && fields <= 4) || fields == 8))
            v->group = fields;
        return;
    }
}

/* A load of every second, fourth or eighth element takes the gaps along. The gap after the last
 * element may not be there, so that one is left to the scalar loop. */
static bool check_stride(Vectorizer *v, Stream *stream) {
    uint64_t stride = stream->address.stride;
    bool always_runs = vector_always_runs(v, stream->inst->block);
    if (v->group > 1)
        return always_runs && stride == (uint64_t)v->group * stream->size;
    stream->is_backward = stride == -(uint64_t)stream->size;
    if (!is_store(stream) && always_runs && v->inner == NULL && stride > stream->size &&
        stride <= 8 && opt_is_power_of_two(stride)) {
        stream->size = stride;
        v->leaves_last = true;
    }
    return stride == stream->size || stream->is_backward;
}

static bool add_stream(Vectorizer *v, IrInst *inst) {
    Stream *stream = ARENA_NEW(v->arena, Stream);
    bool is_inner = inst->block == v->inner;
    uint32_t tested = v->extensions.count;
    Extensions extensions = is_inner                             ? EXTENSIONS_INNER
                            : vector_always_runs(v, inst->block) ? EXTENSIONS_INDEX
                                                                 : EXTENSIONS_TESTED;
    if (!vector_find_linear(v, alias_accessed_address(inst), extensions, &stream->address) ||
        (is_inner && v->extensions.count > tested))
        return vector_refuse(v, inst, OBSTACLE_STRIDE);
    stream->inst = inst;
    stream->size = ir_type_size(alias_accessed_type(inst));
    stream->leader = is_inner ? stream : leader_for(v, stream);
    VEC_PUSH(v->arena, v->streams, stream);
    return v->streams.count <= MAX_STREAMS ||
           vector_refuse(v, inst,
                         N_("The loop is not vectorized, because %s is one access too many"));
}

static bool block_covers(const Vectorizer *v, const IrBlock *block, const Stream *stream) {
    VEC_EACH(i, v->streams) {
        const Stream *other = v->streams.items[i];
        if (other->inst->block == block && vector_is_further_by(other, stream, 0) &&
            ir_type_size(alias_accessed_type(other->inst)) == stream->size &&
            (is_store(other) || !is_store(stream)))
            return true;
    }
    return false;
}

/* Whether every path to the end of the block accesses the element, and writes it if need be. */
static bool is_covered(const Vectorizer *v, const IrBlock *block, const Stream *stream) {
    if (block_covers(v, block, stream))
        return true;
    if (block == v->loop->header)
        return false;
    VEC_EACH(i, block->preds)
        if (!is_covered(v, block->preds.items[i], stream))
            return false;
    return true;
}

/* Whether constants alone show that the stream stays in its object. */
static bool is_always_within(const Vectorizer *v, const Stream *stream, const IrValue *object) {
    const Linear *address = &stream->address;
    uint64_t size = alias_object_size(object);
    uint64_t last = address->constant + (v->trips - 1) * address->stride;
    return v->trips > 0 && address->count == 1 && address->terms[0].value == object &&
           address->terms[0].factor == 1 && MAX(address->constant, last) <= size - stream->size;
}

/* Without branches, an access is made in every iteration. */
static bool may_always_run(Vectorizer *v, Stream *stream) {
    if (vector_always_runs(v, stream->inst->block) || is_covered(v, v->latch, stream))
        return true;
    IrValue *object = alias_root(alias_accessed_address(stream->inst));
    if (is_store(stream) || alias_object_size(object) < IR_VECTOR_SIZE)
        return vector_refuse(
            v, stream->inst,
            N_("The loop is not vectorized, because %s must not run in every iteration"));
    stream->object = is_always_within(v, stream, object) ? NULL : object;
    return true;
}

uint64_t vector_most_trips(const Vectorizer *v) {
    uint64_t most = UINT64_MAX;
    VEC_EACH(i, v->streams) {
        const Stream *stream = v->streams.items[i];
        uint64_t size = alias_object_size(alias_root(alias_accessed_address(stream->inst)));
        if (size > 0)
            most = MIN(most, size / stream->size / v->group);
    }
    return most;
}

bool vector_find_streams(Vectorizer *v) {
    VEC_EACH(i, v->loop->blocks) {
        IR_EACH_INST(inst, v->loop->blocks.items[i]) {
            bool is_access = inst->op == IR_STORE || (inst->op == IR_LOAD && inst->value.uses);
            if (is_access && !vector_is_uniform(v, &inst->value) && !add_stream(v, inst))
                return false;
        }
    }
    find_group(v);
    VEC_EACH(i, v->streams)
        if (!check_stride(v, v->streams.items[i]))
            return vector_refuse(v, v->streams.items[i]->inst, OBSTACLE_STRIDE);
    VEC_EACH(i, v->streams)
        if (!may_always_run(v, v->streams.items[i]))
            return false;
    return true;
}

static bool are_in_different_objects(Aliases *aliases, const IrInst *a, const IrInst *b) {
    Access first = alias_access(aliases, alias_accessed_address(a), 1);
    Access second = alias_access(aliases, alias_accessed_address(b), 1);
    return first.object != second.object && !alias_may_overlap(&first, &second);
}

static Separation reversed(Separation separation) {
    return (Separation){separation.a, separation.b, -separation.high, -separation.low};
}

/* The distances from `a` to `b`, which follows it in the body, that are wrong or slow. */
static Separation interference(const Vectorizer *v, const Stream *a, const Stream *b) {
    if (a->address.stride != b->address.stride) {
        int64_t shift = (int64_t)(a->is_backward * a->size) - (int64_t)(b->is_backward * b->size);
        return (Separation){a, b, shift, shift};
    }
    if (v->group > 1) {
        int64_t span = MAX((int64_t)(v->width * a->address.stride), STALL_DISTANCE);
        return (Separation){a, b, -span, span};
    }
    Separation separation = {a, b, is_store(b) ? 0 : -STALL_DISTANCE, (int64_t)v->width * a->size};
    if (!is_store(a))
        separation.high = MAX(separation.high, STALL_DISTANCE);
    return a->is_backward ? reversed(separation) : separation;
}

static bool check_distance(Vectorizer *v, const Stream *a, const Stream *b) {
    Separation separation = interference(v, a, b);
    int64_t distance = distance_between(a, b);
    if (distance == 0 || distance <= separation.low || distance >= separation.high)
        return true;
    int64_t ahead = a->is_backward ? -distance : distance;
    if (v->group > 1 || (ahead > 0 && ahead < (int64_t)v->width * a->size))
        return vector_refuse(v, a->inst, OBSTACLE_DEPENDENCE);
    return distance % IR_VECTOR_SIZE == 0 ||
           vector_refuse(
               v, is_store(a) ? b->inst : a->inst,
               N_("The loop is not vectorized, because %s would have to wait for recent stores"));
}

/* One test serves all the accesses that follow two leaders. */
static bool add_separation(Vectorizer *v, const Stream *a, const Stream *b) {
    Separation wanted = interference(v, a, b);
    int64_t shift = distance_between(a->leader, a) - distance_between(b->leader, b);
    wanted = (Separation){a->leader, b->leader, wanted.low + shift, wanted.high + shift};
    VEC_EACH(i, v->separations) {
        Separation *known = &v->separations.items[i];
        bool is_reversed = known->a == wanted.b && known->b == wanted.a;
        if (!is_reversed && (known->a != wanted.a || known->b != wanted.b))
            continue;
        wanted = is_reversed ? reversed(wanted) : wanted;
        known->low = MIN(known->low, wanted.low);
        known->high = MAX(known->high, wanted.high);
        return true;
    }
    VEC_PUSH(v->arena, v->separations, wanted);
    return v->separations.count <= MAX_SEPARATIONS ||
           vector_refuse(
               v, is_store(a) ? a->inst : b->inst,
               N_("The loop is not vectorized, because %s may overlap too many other accesses"));
}

/* What an inner loop reads has no simple extent to test, and uniform loads are made at any time. */
static bool spares_nested_loads(Vectorizer *v, Aliases *aliases, const IrInst *store) {
    VEC_EACH(i, v->loop->blocks) {
        IR_EACH_INST(inst, v->loop->blocks.items[i]) {
            if (inst->op == IR_LOAD &&
                (inst->block == v->inner || vector_is_uniform(v, &inst->value)) &&
                !are_in_different_objects(aliases, store, inst))
                return vector_refuse(
                    v, inst,
                    N_("The loop is not vectorized, because %s may read what the loop stores"));
        }
    }
    return true;
}

bool vector_prove_independence(Vectorizer *v, Aliases *aliases) {
    for (uint32_t i = 0; i < v->streams.count && v->inner != NULL; i++)
        if (is_store(v->streams.items[i]) &&
            !spares_nested_loads(v, aliases, v->streams.items[i]->inst))
            return false;
    for (uint32_t later = 1; later < v->streams.count; later++) {
        for (uint32_t earlier = 0; earlier < later; earlier++) {
            const Stream *a = v->streams.items[earlier];
            const Stream *b = v->streams.items[later];
            if (!is_store(a) && !is_store(b))
                continue;
            if (move_together(a, b) ? !check_distance(v, a, b)
                                    : !are_in_different_objects(aliases, a->inst, b->inst) &&
                                          !add_separation(v, a, b))
                return false;
        }
    }
    return true;
}
