/* The order of blocks, and a guess at how often each runs. When optimizing, a block comes after
 * all that jump forward to it, every loop is in one piece, and paths that cannot return come last.
 * Otherwise the order is the IR's, which is the source's. */
#include "ir/analysis.h"
#include "x86/machine.h"

#define LOOP_WEIGHT 8.0f
#define COLD_WEIGHT (1.0f / 64)
#define HEAVIEST 1e12f

typedef struct Ordering {
    MFunction *function;
    IrBlock **order;
    MBlock **blocks;   /* this and the next two go by the index in reverse postorder */
    uint32_t *waiting; /* forward predecessors not yet placed */
    bool *is_cold;
    MLoop **loops;
    IrBlockVec *ready; /* for each loop, and last for the blocks in none */
    IrBlockVec cold;
} Ordering;

static MBlock *add_block(MFunction *function, IrBlock **order, IrBlock *source) {
    MBlock *block = machine_new_block(function, NULL, source->role);
    block->id = source->id;
    block->shown_number = source->number;
    block->label = source->label;
    block->span = source->span;
    order[block->number] = source;
    return block;
}

static bool is_header(const IrBlock *block) {
    return block->loop != NULL && block->loop->header == block;
}

static IrBlockVec *ready_in(const Ordering *ordering, const IrLoop *loop) {
    return &ordering->ready[loop != NULL ? loop->index : ordering->function->ir->loops.count];
}

static bool enters_loop(const IrBlock *from, const IrBlock *block) {
    const IrBlock *next = block->last->op == IR_JUMP ? ir_successor(block, 0) : block;
    return is_header(next) && next->order > from->order && !ir_loop_contains(next->loop, from);
}

/* A branch is taken half the time, unless a side leaves the loop, is cold, or skips a loop. */
static float share_of(const Ordering *ordering, const IrBlock *from, const IrBlock *block) {
    uint32_t count = ir_successor_count(from);
    if (block->preds.count != 1 || count < 2)
        return 1;
    if (count > 2)
        return 0.25f;
    const IrBlock *other = ir_successor(from, ir_successor(from, 0) == block);
    bool leaves = from->loop != NULL && !ir_loop_contains(from->loop, other);
    if (leaves || ordering->is_cold[other->order])
        return 1;
    if (enters_loop(from, block) == enters_loop(from, other))
        return 0.5f;
    return enters_loop(from, block) ? 0.75f : 0.25f;
}

/* From the immediate dominator's weight alone, so that no error adds up along a long function. */
static float weight_of(const Ordering *ordering, const IrBlock *block) {
    const IrBlock *from = block->idom;
    if (from == NULL)
        return 1;
    float weight = ordering->blocks[from->order]->weight * share_of(ordering, from, block);
    const IrLoop *loop = from->loop;
    for (; loop != NULL && !ir_loop_contains(loop, block); loop = loop->parent)
        weight = ordering->blocks[loop->header->order]->weight / LOOP_WEIGHT;
    float around = loop != NULL ? ordering->blocks[loop->header->order]->weight : 1;
    weight = MAX(weight, around / LOOP_WEIGHT);
    if (ordering->is_cold[block->order])
        return COLD_WEIGHT;
    return is_header(block) ? MIN(weight * LOOP_WEIGHT, HEAVIEST) : weight;
}

/* A number is seldom equal to one particular other, unless that is zero. */
static bool is_seldom_true(const IrInst *branch) {
    const IrInst *cmp = branch->op == IR_BRANCH ? ir_as_op(ir_operand(branch, 0), IR_CMP) : NULL;
    return cmp != NULL && cmp->predicate == IR_EQ && !ir_is_int(ir_operand(cmp, 1), 0);
}

static bool goes_on_when_false(const IrBlock *block) {
    return enters_loop(block, ir_successor(block, 1)) ||
           (is_seldom_true(block->last) && !enters_loop(block, ir_successor(block, 0)));
}

static void place(Ordering *ordering, IrBlock *source) {
    MFunction *function = ordering->function;
    MBlock *block = add_block(function, ordering->order, source);
    ordering->blocks[source->order] = block;
    block->is_cold = ordering->is_cold[source->order];
    block->weight = weight_of(ordering, source);
    if (is_header(source)) {
        const IrLoop *parent = source->loop->parent;
        MLoop *loop = ordering->loops[source->loop->index] = ARENA_NEW(function->scratch, MLoop);
        *loop = (MLoop){parent != NULL ? ordering->loops[parent->index] : NULL, block, block,
                        source->loop->depth};
    }
    block->loop = source->loop != NULL ? ordering->loops[source->loop->index] : NULL;

    /* What is pushed last comes next. */
    uint32_t count = ir_successor_count(source);
    bool prefers_false = count == 2 && goes_on_when_false(source);
    for (uint32_t i = 0; i < count; i++) {
        IrBlock *next = ir_successor(source, prefers_false ? i : count - 1 - i);
        if (next->order <= source->order || --ordering->waiting[next->order] > 0)
            continue;
        IrBlockVec *ready = ready_in(ordering, is_header(next) ? next->loop->parent : next->loop);
        if (ordering->is_cold[next->order])
            ready = &ordering->cold;
        VEC_PUSH(function->scratch, *ready, next);
    }
}

/* Counts forward edges, and finds the blocks from which every path ends in IR_UNREACHABLE. */
static void survey(Ordering *ordering) {
    const IrFunction *ir = ordering->function->ir;
    for (uint32_t index = ir->order.count; index-- > 0;) {
        const IrBlock *block = ir->order.items[index];
        bool is_cold = ir_successor_count(block) > 0 || block->last->op == IR_UNREACHABLE;
        for (uint32_t i = 0; i < ir_successor_count(block); i++) {
            const IrBlock *next = ir_successor(block, i);
            ordering->waiting[next->order] += next->order > index;
            is_cold = is_cold && next->order > index && ordering->is_cold[next->order];
        }
        ordering->is_cold[index] = is_cold;
    }
    if (ordering->is_cold[0])
        memset(ordering->is_cold, 0, ir->order.count);
}

static void order_by_loops(MFunction *function, IrBlock **order) {
    IrFunction *ir = function->ir;
    Arena *arena = function->scratch;
    Ordering ordering = {
        .function = function,
        .order = order,
        .blocks = ARENA_ARRAY(arena, MBlock *, ir->order.count),
        .waiting = ARENA_ARRAY(arena, uint32_t, ir->order.count),
        .is_cold = ARENA_ARRAY(arena, bool, ir->order.count),
        .loops = ARENA_ARRAY(arena, MLoop *, ir->loops.count),
        .ready = ARENA_ARRAY(arena, IrBlockVec, ir->loops.count + 1),
    };
    survey(&ordering);
    place(&ordering, ir->first);
    for (const IrLoop *loop = NULL;;) {
        IrBlockVec *ready = ready_in(&ordering, loop);
        if (ready->count > 0) {
            IrBlock *block = VEC_POP(*ready);
            place(&ordering, block);
            loop = block->loop;
        } else if (loop != NULL) {
            loop = loop->parent;
        } else if (ordering.cold.count > 0) {
            place(&ordering, VEC_POP(ordering.cold));
        } else {
            return;
        }
    }
}

IrBlock **machine_order_blocks(MFunction *function) {
    IrFunction *ir = function->ir;
    if (function->optimizes)
        ir_need_loops(ir);
    else
        ir_need_order(ir);
    IrBlock **order = ARENA_ARRAY(function->scratch, IrBlock *, ir->order.count);
    if (function->optimizes) {
        order_by_loops(function, order);
        return order;
    }
    IR_EACH_BLOCK(block, ir) {
        if (block->order != IR_UNREACHED)
            add_block(function, order, block);
    }
    return order;
}
