/* What the parts of the vectorizer share. For each loop they work in this order, and only the last
 * changes the function:
 *
 *   counting.c    what grows by a fixed amount in each iteration, and how many iterations there are
 *   nest.c        for a loop around another, what is the same in all its lanes
 *   streams.c     the memory accesses, and whether iterations are independent
 *   read.c        the body as a graph of nodes with no branches, made and simplified by nodes.c
 *   reductions.c  sums and the like
 *   groups.c      fields of an element that are all treated alike
 *   lanes.c       how wide a lane each node needs
 *   emit.c        the vector instructions, at first only to count their cost
 *   rebuild.c     the tests, the vector loop, and the way into the remaining iterations */
#pragma once

#include "ir/vector.h"
#include "opt/interval.h"
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_TERMS 4
#define DIVISION_COST 8 /* of reals, on scalars and vectors alike */

typedef struct Term {
    IrValue *value; /* as it is in the first iteration */
    uint64_t factor;
} Term;

/* In iteration k: the terms + constant + k * stride, wrapped to the value's type. */
typedef struct Linear {
    uint64_t constant;
    uint64_t stride;
    uint32_t count;
    Term terms[MAX_TERMS];
} Linear;

/* A narrow value that is extended stays linear only until it wraps. */
typedef enum Extensions {
    EXTENSIONS_REFUSED,
    EXTENSIONS_TESTED,
    EXTENSIONS_INDEX, /* likewise, but a signed 32-bit index is trusted */
    EXTENSIONS_INNER, /* likewise, and terms may change in an inner loop */
} Extensions;

typedef struct Extension {
    IrInst *cast;
    int64_t stride;
} Extension;

/* A load or a store that moves by `size` bytes in each iteration, or by a group of such. */
typedef struct Stream {
    IrInst *inst;
    Linear address;
    unsigned size; /* more than its type's, for a load that skips elements */
    bool is_backward;
    IrValue *object; /* for a load made in advance: what a test must show it to stay in */
    const struct Stream *leader; /* the first that is a constant distance away; maybe itself */
} Stream;

/* Two leaders interfere if low < b - a < high. Where their strides differ, the bounds also move
 * apart with the number of iterations. */
typedef struct Separation {
    const Stream *a;
    const Stream *b;
    int64_t low;
    int64_t high;
} Separation;

typedef __int128 Exact __attribute__((aligned(8))); /* as arenas align */

typedef struct Bounds {
    Exact low;
    Exact high;
} Bounds;

typedef enum NodeKind {
    NODE_OPERATION,
    NODE_INVARIANT, /* uniform `value` as `type`; a constant integer is just its bounds */
    NODE_SERIES,    /* `value`, which grows by `amount` */
    NODE_CARRIED,   /* `value`, the phi of a reduction */
    NODE_RECURRENT, /* `value`, a phi of the inner loop */
    NODE_WRAP,      /* the operand's low bits, read as `type` */
} NodeKind;

/* An integer node is a mathematical integer within `bounds`, which fit `type` with one sign or the
 * other. It stands for any IR value that has its low bits, so casts mostly vanish, and any lane
 * that is wide enough can hold it. A condition is -1 or 0. */
typedef struct Node {
    NodeKind kind;
    IrOp op;
    IrPredicate predicate;
    IrType type;
    struct Node *operands[3];
    IrValue *value; /* for a shift, a count that is not constant */
    int64_t amount; /* or the constant count */
    const Stream *stream;
    Bounds bounds;
    IrInst *origin;
    uint32_t index;
    uint8_t source_size; /* of the widest lanes that it is computed from; 0 if none are loaded */
    bool is_carried;     /* it depends on a NODE_CARRIED */
    bool is_overwritten; /* a store that another one makes too */

    /* Set by lanes.c. */
    uint8_t demanded; /* how many low bits are used */
    uint8_t size;     /* of its lanes */
    bool is_exact;    /* they hold the whole integer, and not only the demanded bits */
} Node;

typedef struct Reduction {
    IrInst *phi;
    IrOp op;     /* IR_ADD, IR_MUL, a bitwise op, IR_MIN or IR_MAX */
    IrType type; /* with the sign of a minimum or a maximum */
    Node *step;  /* what one iteration contributes */
    IrType lane; /* in which it is accumulated */
    IrValue *result;
} Reduction;

typedef struct Recurrence {
    Node *node;
    Node *start;
    Node *next;
} Recurrence;

typedef struct Vectorizer {
    IrFunction *function;
    Arena *arena;
    const IrLoop *loop;
    IrBlock *preheader;
    IrBlock *latch;
    IrBlock *inner;       /* the one block of a loop inside it, or NULL */
    const char *obstacle; /* an untranslated sentence about `culprit` */
    IrInst *culprit;

    /* The loop goes on while `tested predicate bound`. */
    IrValue *tested;
    IrValue *bound;
    IrPredicate predicate;
    int64_t tested_stride;
    uint64_t trips;   /* 0 if it is not known */
    bool leaves_last; /* the last iteration must be a scalar one */

    const IrInst *guard; /* a branch round the inner loop, or NULL */
    Map uniform;         /* the instructions that are so, by id */
    VEC(Recurrence) recurrences;

    VEC(Extension) extensions;
    VEC(Stream *) streams;
    VEC(Separation) separations;
    unsigned group; /* how many neighbouring fields an iteration stores; mostly 1 */

    VEC(Node *) nodes; /* operands before their users, and accesses in their order */
    Map nodes_by_id;
    IrInst *reading;
    VEC(Reduction) reductions;

    unsigned width;   /* iterations at a time */
    bool is_backward; /* the first lane is for the last of them */
    uint64_t least_trips;
    Map first_values;
    Map current_values;
} Vectorizer;

/* The obstacles that several parts meet. */
#define OBSTACLE_MISSING N_("The loop is not vectorized, because SSE2 cannot do %s on vectors")
#define OBSTACLE_DEPENDENCE \
    N_("The loop is not vectorized, because %s depends on an iteration just before")
#define OBSTACLE_STRIDE \
    N_("The loop is not vectorized, because %s does not go through consecutive elements")
#define OBSTACLE_UNCOUNTED \
    N_("The loop that ends in %s is not vectorized, because its iterations cannot be counted in advance")
#define OBSTACLE_LENGTH N_("The loop that ends in %s is too long to be vectorized")

/* Notes the first reason why the loop is left alone, and gives false. */
static inline bool vector_refuse(Vectorizer *v, IrInst *culprit, const char *obstacle) {
    if (v->obstacle == NULL) {
        v->obstacle = obstacle;
        v->culprit = culprit;
    }
    return false;
}

static inline bool vector_always_runs(const Vectorizer *v, const IrBlock *block) {
    return v->inner != NULL || ir_dominates(block, v->latch);
}

/* Where the vector loop is built. With no inner loop, `body` and `rest` are one block. */
typedef struct VectorPlaces {
    IrBuilder before;
    IrBuilder body;
    IrBuilder inner;
    IrBuilder rest;
    IrBuilder after;
    IrValue *counter; /* of scalar iterations, from zero */
} VectorPlaces;

/* counting.c */

/* By how much a phi of the header grows in each iteration, if that is constant. */
bool vector_find_step(const Vectorizer *v, const IrInst *phi, uint64_t *step);
Interval vector_interval_of(const IrValue *value);
bool vector_find_linear(Vectorizer *v, IrValue *value, Extensions extensions, Linear *linear);
bool vector_have_same_terms(const Linear *a, const Linear *b);
bool vector_find_test(Vectorizer *v);
/* These build scalar instructions, unless the result is a constant. */
IrValue *vector_folded(IrFunction *function, IrValue *built);
IrValue *vector_first_value(Vectorizer *v, IrBuilder *builder, IrValue *linear);
/* As a U64, no more than the number of iterations, provided that `*is_valid` holds. */
IrValue *vector_count_trips(Vectorizer *v, IrBuilder *builder, IrValue **is_valid);

/* nest.c */

/* False, with no obstacle, for a nest of another shape. */
bool vector_find_nest(Vectorizer *v);
bool vector_is_uniform(const Vectorizer *v, const IrValue *value);
bool vector_is_inner_counter(const Vectorizer *v, const IrInst *phi);
IrValue *vector_inner_start(const Vectorizer *v, const IrInst *phi);
/* Reads what the phis of the inner loop take, once all their users have been read. */
bool vector_close_recurrences(Vectorizer *v);
/* Builds a uniform or a linear value as it is in the first of the iterations at hand. */
IrValue *vector_current_value(Vectorizer *v, VectorPlaces *places, IrValue *value);
void vector_close_inner_loop(Vectorizer *v, VectorPlaces *places);

/* streams.c */

bool vector_find_streams(Vectorizer *v);
/* Whether `b` is always this many bytes after `a`. */
bool vector_is_further_by(const Stream *a, const Stream *b, int64_t bytes);
/* How many iterations fit in the smallest array that is known to hold a stream. */
uint64_t vector_most_trips(const Vectorizer *v);
bool vector_prove_independence(Vectorizer *v, Aliases *aliases);

/* nodes.c */

Bounds bounds_of_type(IrType type);

static inline bool bounds_fit(Bounds bounds, IrType type) {
    Bounds room = bounds_of_type(type);
    return bounds.low >= room.low && bounds.high <= room.high;
}

static inline Bounds bounds_join(Bounds a, Bounds b) {
    return (Bounds){MIN(a.low, b.low), MAX(a.high, b.high)};
}

/* The narrowest type that holds them, signed if either would do. */
IrType bounds_type(Bounds bounds);

static inline bool node_is(const Node *node, IrOp op) {
    return node->kind == NODE_OPERATION && node->op == op;
}

static inline bool node_is_constant(const Node *node) {
    return node->kind == NODE_INVARIANT && node->value == NULL;
}

static inline bool node_is_number(const Node *node, Exact number) {
    return node_is_constant(node) && node->bounds.low == number;
}

/* To their operands, whatever those are. */
bool node_does_the_same(const Node *a, const Node *b);
/* The node with these fields, which is new unless there is an equal one. */
Node *node_make(Vectorizer *v, Node fields);
Node *node_constant(Vectorizer *v, Exact number);
Node *node_read_as(Vectorizer *v, Node *node, IrType type);
/* A node with the same low `bits`, and no wrapping that leaves those alone. */
Node *node_unwrapped(Node *node, unsigned bits);
/* IR_ADD, IR_SUB, IR_MUL, a bitwise op, IR_NEG or IR_NOT; for reals also IR_DIV and IR_SQRT. */
Node *node_arithmetic(Vectorizer *v, IrOp op, IrType type, Node *a, Node *b);
Node *node_shift(Vectorizer *v, IrOp op, IrType type, Node *a, unsigned count);
Node *node_multiply_high(Vectorizer *v, IrType type, Node *a, Node *b);
Node *node_extremum(Vectorizer *v, IrOp op, IrType type, Node *a, Node *b);

/* conditions.c */

Node *node_compare(Vectorizer *v, IrPredicate predicate, IrType type, Node *a, Node *b);
Node *node_select(Vectorizer *v, IrType type, Node *condition, Node *a, Node *b);

/* read.c */

bool vector_read_body(Vectorizer *v);
Node *vector_node_of(Vectorizer *v, IrValue *value);

/* reductions.c */

bool vector_find_reductions(Vectorizer *v);
/* What leaves the other operand of a reduction as it is. */
Exact vector_identity(IrOp op, IrType type);

/* groups.c */

/* Leaves only the stores and the streams of first fields. */
bool vector_merge_groups(Vectorizer *v);

/* lanes.c */

/* Also sets `width` and `is_backward`. */
void vector_choose_lanes(Vectorizer *v);

/* emit.c */

typedef struct VectorCost {
    unsigned each;  /* roughly in machine instructions, for one vector iteration */
    unsigned inner; /* and for each iteration of its inner loop */
    unsigned once;
} VectorCost;

/* With no places it builds nothing, and may find an obstacle. */
VectorCost vector_emit(Vectorizer *v, VectorPlaces *places);

/* rebuild.c */

void vector_find_results(Vectorizer *v);
/* False, with nothing changed, if one of the tests turns out never to hold. */
bool vector_rebuild(Vectorizer *v);
