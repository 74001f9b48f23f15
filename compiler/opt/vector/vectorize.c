/* Vectorization: a counted loop does several iterations at once, one in each lane of a
 * 16-byte vector. Needs SSA form, rotated loops and LICM before it. The parts are listed in
 * vectorizer.h. In any other innermost loop, neighbouring fields may share vectors: see packs.h.
 *
 * Allen and Kennedy, "Automatic Translation of FORTRAN Programs to Vector Form", 1987; Nuzman and
 * Henderson, "Multi-platform Auto-vectorization", 2006. */
#include "opt/vector/packs.h"
#include "opt/vector/vectorizer.h"

#define MAX_BLOCKS 10
#define MAX_LENGTH 128
/* A loop over an array this short mostly covers a part of it, just after scalar stores to it. */
#define FEW_TRIPS 16
#define LONG_ROW_BYTES 3072
#define CONFLICTING_ROW_BYTES 512
#define OBSTACLE_JUMP_BACK \
    N_("The loop is not vectorized, because %s is not the only way back to an earlier block")

/* Costs are roughly in machine instructions. */
enum {
    COUNTING_COST = 2, /* of a loop's step and test */
    BRANCH_COST = 3,   /* within the body, where it may be mispredicted */
    TEST_COST = 3,
    MISS_COST = 6,
    ENTRY_COST = 8, /* of counting the iterations, and of resuming the scalar loop */
    MAX_BODY_COST = 400,
    INNER_TRIPS = 8, /* a guess */
    MAX_JAMMED_COST = 48,
    MAX_JAMMED_BYTES = 64,
};

/* A cycle with two entries is no loop, so an innermost loop may still hold one. */
static bool has_plain_shape(Vectorizer *v) {
    const IrLoop *loop = v->loop;
    if (loop->size != (v->inner != NULL ? 2 : 1))
        return false;
    VEC_EACH(i, loop->blocks) {
        const IrBlock *block = loop->blocks.items[i];
        if (i == MAX_BLOCKS)
            return vector_refuse(v, v->latch->last, OBSTACLE_LENGTH);
        if (block != v->latch && loop->latches.count == 1 && loop_is_left_from(loop, block))
            return vector_refuse(
                v, block->last,
                N_("The loop is not vectorized, because %s can leave it before an iteration ends"));
        for (uint32_t k = 0; k < block->preds.count && i > 0 && block != v->inner; k++)
            if (block->preds.items[k]->order >= block->order)
                return vector_refuse(v, block->preds.items[k]->last, OBSTACLE_JUMP_BACK);
    }
    if (loop->latches.count > 1)
        return vector_refuse(v, v->latch->last, OBSTACLE_JUMP_BACK);
    return loop_is_left_from(loop, v->latch) ||
           vector_refuse(v, v->latch->last, OBSTACLE_UNCOUNTED);
}

/* Whether a phi takes a sum or a product, on one path at least. */
static bool takes_arithmetic(const IrValue *next) {
    const IrInst *inst = ir_as_inst(next);
    if (inst == NULL || (inst->op != IR_PHI && inst->op != IR_SELECT))
        return inst != NULL && inst->op <= IR_MUL;
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        const IrInst *side = ir_as_inst(ir_operand(inst, i));
        if (side != NULL && side->op <= IR_MUL)
            return true;
    }
    return false;
}

static const char *obstacle_in(const Vectorizer *v, const IrInst *inst) {
    uint64_t step;
    if (inst->op == IR_PHI && inst->block == v->loop->header && !vector_find_step(v, inst, &step)) {
        if (ir_type_is_real(inst->value.type) && takes_arithmetic(ir_phi_value(inst, v->latch)))
            return N_("The loop is not vectorized, because %s carries a real, and regrouping "
                      "reals would change their rounding");
        if (!ir_type_is_integer(inst->value.type) || inst->value.type == IR_I1)
            return OBSTACLE_DEPENDENCE;
    }
    if (inst->op == IR_CALL || (inst->flags & IR_VOLATILE))
        return N_("The loop is not vectorized, because each iteration must do %s by itself");
    bool is_plain = inst->op == IR_STORE || inst->op == IR_JUMP || inst->op == IR_BRANCH ||
                    !ir_has_effect(inst);
    if (!is_plain || ir_is_on_vectors(inst))
        return OBSTACLE_MISSING;
    return NULL;
}

static bool has_plain_body(Vectorizer *v) {
    unsigned length = 0;
    VEC_EACH(i, v->loop->blocks) {
        IR_EACH_INST(inst, v->loop->blocks.items[i]) {
            const char *obstacle = obstacle_in(v, inst);
            if (obstacle != NULL)
                return vector_refuse(v, inst, obstacle);
            if (++length > MAX_LENGTH)
                return vector_refuse(v, v->latch->last, OBSTACLE_LENGTH);
        }
    }
    return true;
}

static unsigned scalar_cost_of(const Vectorizer *v, const IrInst *inst) {
    if (inst->value.type != IR_VOID && inst->value.uses == NULL)
        return 0;
    switch (inst->op) {
    case IR_PHI:
    case IR_OFFSET:
    case IR_JUMP:
        return 0;
    case IR_CAST:
        return ir_type_is_real(inst->operand_type) || ir_type_is_real(inst->value.type) ? 2
               : inst->operand_type == IR_I1                                            ? 2
                                                                                        : 0;
    case IR_DIV:
    case IR_SQRT:
        return DIVISION_COST;
    case IR_MUL_HIGH:
        return 3;
    case IR_BRANCH:
        return inst->block == v->latch || v->inner != NULL ? 0 : BRANCH_COST;
    default:
        return 1;
    }
}

/* A block that does not always run is taken to run half the time. */
static unsigned scalar_cost(const Vectorizer *v) {
    unsigned halves = 0;
    VEC_EACH(i, v->loop->blocks)
        IR_EACH_INST(inst, v->loop->blocks.items[i])
            if (inst->block != v->inner)
                halves += scalar_cost_of(v, inst) * (vector_always_runs(v, inst->block) ? 2 : 1);
    return halves / 2;
}

/* A load that walks down a column takes a new cache line each time. Rows that are a large power of
 * two apart also evict one another, and very long ones take a page each. */
static unsigned column_cost(const IrInst *load) {
    for (const IrInst *step = ir_as_op(ir_operand(load, 0), IR_OFFSET);
         step != NULL && step->block == load->block;
         step = ir_as_op(ir_operand(step, 0), IR_OFFSET)) {
        const IrInst *shift = opt_as_op_with_constant(ir_operand(step, 1), IR_SHL);
        const IrInst *product = opt_as_op_with_constant(ir_operand(step, 1), IR_MUL);
        uint64_t row =
            (uint64_t)step->scale * (product != NULL ? opt_unsigned(ir_operand(product, 1)) : 1)
            << (shift != NULL ? opt_unsigned(ir_operand(shift, 1)) % 64 : 0);
        if (row >= LONG_ROW_BYTES || row % CONFLICTING_ROW_BYTES == 0)
            return MISS_COST;
    }
    return 1;
}

/* Of the instructions of the inner loop that are uniform, or of the others. */
static unsigned inner_cost(const Vectorizer *v, bool is_uniform) {
    unsigned cost = 0;
    for (const IrInst *inst = v->inner != NULL ? v->inner->first : NULL; inst != NULL;
         inst = inst->next)
        if (vector_is_uniform(v, &inst->value) == is_uniform)
            cost += scalar_cost_of(v, inst) +
                    (inst->op == IR_LOAD && !is_uniform ? column_cost(inst) : 0);
    return cost;
}

/* Each iteration of an inner loop waits for the one before, and uses a part of a cache line. More
 * lanes mend both, as long as they fit the registers and leave no more iterations over. */
static VectorCost jam_more_lanes(Vectorizer *v, VectorCost cost) {
    unsigned bytes = 0;
    VEC_EACH(i, v->recurrences)
        bytes += v->recurrences.items[i].node->size;
    while (bytes > 0 && 2 * v->width * bytes <= MAX_JAMMED_BYTES && v->width < IR_VECTOR_SIZE &&
           2 * cost.inner <= MAX_JAMMED_COST && v->obstacle == NULL &&
           (v->trips > 0 && !v->leaves_last ? (v->trips & v->width) == 0 && v->trips > v->width
                                            : v->width == 2)) {
        v->width *= 2;
        cost = vector_emit(v, NULL);
    }
    return cost;
}

/* Processors have fewer units for vectors than for integers, so a narrow win is none. */
static bool is_worthwhile(Vectorizer *v, VectorCost cost) {
    unsigned uniform = inner_cost(v, true);
    unsigned before = (scalar_cost(v) + INNER_TRIPS * (uniform + inner_cost(v, false))) * v->width;
    unsigned after = cost.each + COUNTING_COST + INNER_TRIPS * (uniform + cost.inner);
    if (4 * after > 3 * before || cost.each + cost.inner > MAX_BODY_COST)
        return vector_refuse(
            v, v->latch->last,
            N_("The loop that ends in %s is not vectorized, because that would gain too little"));
    unsigned tests = v->separations.count + v->extensions.count;
    unsigned overhead = cost.once + TEST_COST * tests + (v->trips == 0 ? ENTRY_COST : 1);
    v->least_trips = (uint64_t)v->width * (overhead / (before - after) + 1) + v->leaves_last;
    bool is_long_enough = v->trips > 0 ? v->trips >= v->least_trips
                                       : vector_most_trips(v) > MAX(2 * v->least_trips, FEW_TRIPS);
    return is_long_enough ||
           vector_refuse(
               v, v->latch->last,
               N_("The loop that ends in %s is not vectorized, because it has too few iterations"));
}

static bool plan(Vectorizer *v, Aliases *aliases) {
    if (!has_plain_body(v) || !vector_find_streams(v) || !vector_read_body(v) ||
        !vector_find_reductions(v) || !vector_close_recurrences(v) ||
        (v->group > 1 && !vector_merge_groups(v)))
        return false;
    vector_find_results(v);
    vector_choose_lanes(v);
    VectorCost cost = jam_more_lanes(v, vector_emit(v, NULL));
    return v->obstacle == NULL && vector_prove_independence(v, aliases) && is_worthwhile(v, cost);
}

static bool vectorize(Vectorizer *v, Aliases *aliases) {
    IrFunction *function = v->function;
    if (!plan(v, aliases)) {
        IR_MISSED(function, v->culprit, _(v->obstacle), ir_quote_inst(function, v->culprit));
        return false;
    }
    IR_BECAUSE(
        function,
        v->inner != NULL
            ? _("The loop at %s does %s iterations at once in the lanes of vectors, so the loop inside it runs once for all of them")
        : v->group > 1
            ? _("The loop at %s does the same to %s neighbouring fields, so they share the lanes of vectors")
        : v->separations.count > 0
            ? _("The loop at %s does %s iterations at once in the lanes of vectors, when a test shows that its arrays do not overlap")
            : _("The iterations of the loop at %s are independent, so %s of them are done at once in the lanes of vectors"),
        ir_quote_block(function, v->loop->header), NUMBER(v->group > 1 ? v->group : v->width));
    if (vector_rebuild(v))
        return true;
    IR_MISSED(function, v->latch->last,
              _("The loop at %s is not vectorized, because one of its indices wraps round"),
              ir_quote_block(function, v->loop->header));
    return false;
}

/* The inner loop has given its own reason, so a nest of the wrong shape needs none. */
static bool try_loop(const IrLoop *loop, IrBlock *inner, Aliases *aliases, Arena *arena) {
    IrFunction *function = loop->header->function;
    Vectorizer v = {function, arena, loop, loop_preheader(loop), loop->latches.items[0], inner};
    arena_reset(arena);
    if (has_plain_shape(&v) && vector_find_test(&v))
        return (inner == NULL || vector_find_nest(&v)) && vectorize(&v, aliases);
    if (inner == NULL)
        IR_MISSED(function, v.culprit, _(v.obstacle), ir_quote_inst(function, v.culprit));
    return false;
}

/* New blocks are in no loop, so what is known of the other loops that are tried stays true. */
static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    uint32_t edit_count = function->edit_count;
    Aliases aliases = aliases_new(optimizer, function);
    g_auto(Arena) arena = {0};
    VEC_EACH(i, function->loops) {
        const IrLoop *loop = function->loops.items[i];
        if (loop->has_children || try_loop(loop, NULL, &aliases, &arena))
            continue;
        if (loop->parent == NULL || loop->blocks.count > 1 ||
            !try_loop(loop->parent, loop->header, &aliases, &arena))
            packs_vectorize(loop, &aliases, &arena);
    }
    if (function->edit_count != edit_count)
        ir_remove_unreachable_blocks(function);
}

const Pass vectorize_pass = {
    {"vectorize", "التحويل_إلى_متجهات",
     N_("An SSE register holds several numbers side by side, in lanes, and one instruction works on all of them. If the iterations of a loop do not depend on one another, a new loop does 2 to 16 of them at a time, and the old loop does the few that are left.")},
    run,
};
