/* A loop that does the same to each field of an element, as to the x, y and z of a point, is a loop
 * over the fields that has been unrolled. The code of the first field then serves for all, and the
 * lanes are fields rather than iterations.
 *
 * Rosen, Nuzman and Zaks, "Loop-Aware SLP in GCC", 2007. */
#include "opt/vector/vectorizer.h"

#define MAX_VISITS 512

/* Whether `b` is for field `field` what `a` is for the first. */
static bool correspond(const Node *a, const Node *b, unsigned field, unsigned *visits) {
    if (a == NULL || b == NULL)
        return a == b;
    if (++*visits > MAX_VISITS || a->kind == NODE_SERIES || !node_does_the_same(a, b) ||
        (a->stream != NULL &&
         !vector_is_further_by(a->stream, b->stream, (int64_t)field * a->stream->size)))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(a->operands); i++)
        if (!correspond(a->operands[i], b->operands[i], field, visits))
            return false;
    return true;
}

/* The store that is some fields away and is not yet in a group, or NULL. */
static Node *store_beside(const Vectorizer *v, const Node *store, int64_t fields) {
    VEC_EACH(i, v->nodes) {
        Node *other = v->nodes.items[i];
        if (node_is(other, IR_STORE) && !other->is_overwritten &&
            vector_is_further_by(store->stream, other->stream, fields * store->stream->size))
            return other;
    }
    return NULL;
}

static bool refuse(Vectorizer *v, const Stream *stream) {
    return vector_refuse(v, stream->inst, OBSTACLE_STRIDE);
}

static bool absorb_group(Vectorizer *v, const Node *first) {
    for (unsigned field = 1; field < v->group; field++) {
        Node *store = store_beside(v, first, field);
        unsigned visits = 0;
        if (store == NULL)
            return refuse(v, first->stream);
        if (!correspond(first, store, field, &visits))
            return vector_refuse(
                v, store->stream->inst,
                N_("The loop is not vectorized, because %s does not treat its field like the first one"));
        store->is_overwritten = true;
    }
    return true;
}

/* The fields may come in any order, so nothing may follow a store to its own address. */
static bool stores_come_last(Vectorizer *v) {
    for (uint32_t later = 1; later < v->streams.count; later++) {
        for (uint32_t earlier = 0; earlier < later; earlier++) {
            const Stream *store = v->streams.items[earlier];
            if (store->inst->op == IR_STORE &&
                vector_is_further_by(store, v->streams.items[later], 0))
                return refuse(v, store);
        }
    }
    return true;
}

static void mark_streams(const Node *node, Vectorizer *v, Map *kept) {
    if (node->stream != NULL)
        *map_slot(v->arena, kept, map_key(node->stream)) = v;
    for (size_t i = 0; i < G_N_ELEMENTS(node->operands) && node->operands[i] != NULL; i++)
        mark_streams(node->operands[i], v, kept);
}

bool vector_merge_groups(Vectorizer *v) {
    if (v->reductions.count > 0)
        return vector_refuse(
            v, v->reductions.items[0].phi,
            N_("The loop is not vectorized, because its lanes would be fields, while %s needs one for each iteration"));
    if (!stores_come_last(v))
        return false;
    Map kept = {0};
    VEC_EACH(i, v->nodes) {
        const Node *node = v->nodes.items[i];
        if (!node_is(node, IR_STORE) || node->is_overwritten || store_beside(v, node, -1) != NULL)
            continue;
        if (!absorb_group(v, node))
            return false;
        mark_streams(node, v, &kept);
    }
    VEC_EACH(i, v->nodes) {
        const Node *node = v->nodes.items[i];
        if (node_is(node, IR_STORE) && !node->is_overwritten &&
            map_get(&kept, map_key(node->stream)) == NULL)
            return refuse(v, node->stream);
    }
    uint32_t count = 0;
    VEC_EACH(i, v->streams)
        if (map_get(&kept, map_key(v->streams.items[i])) != NULL)
            v->streams.items[count++] = v->streams.items[i];
    v->streams.count = count;
    return true;
}
