/* Natural loops. Headers are visited inner first, and each claims the blocks from which its
 * latches are reached, stepping over the loops already found. */
#include "ir/analysis.h"

/* While loops are being found, `outermost` is a union-find forest over their indices. */
typedef struct Finder {
    IrFunction *function;
    IrBlockVec work;
    VEC(IrLoop *) outermost;
} Finder;

static IrLoop *outermost_of(Finder *finder, IrLoop *loop) {
    IrLoop **up = finder->outermost.items;
    while (up[loop->index] != loop)
        loop = up[loop->index] = up[up[loop->index]->index];
    return loop;
}

static void push_preds(Finder *finder, const IrBlock *block) {
    VEC_EACH(i, block->preds) {
        if (block->preds.items[i]->order != IR_UNREACHED)
            VEC_PUSH(&finder->function->loop_arena, finder->work, block->preds.items[i]);
    }
}

static void find_loop(Finder *finder, IrBlock *header) {
    Arena *arena = &finder->function->loop_arena;
    IrLoop *loop = NULL;
    VEC_EACH(i, header->preds) {
        IrBlock *pred = header->preds.items[i];
        if (pred->order == IR_UNREACHED || !ir_dominates(header, pred))
            continue;
        if (loop == NULL)
            loop = ARENA_NEW(arena, IrLoop);
        VEC_PUSH(arena, loop->latches, pred);
        VEC_PUSH(arena, finder->work, pred);
    }
    if (loop == NULL)
        return;
    loop->header = header;
    loop->index = finder->function->loops.count;
    header->loop = loop;
    VEC_PUSH(arena, finder->function->loops, loop);
    VEC_PUSH(arena, finder->outermost, loop);

    while (finder->work.count > 0) {
        IrBlock *block = VEC_POP(finder->work);
        if (block->loop == NULL) {
            block->loop = loop;
            push_preds(finder, block);
            continue;
        }
        IrLoop *inner = outermost_of(finder, block->loop);
        if (inner != loop) {
            inner->parent = finder->outermost.items[inner->index] = loop;
            loop->has_children = true;
            push_preds(finder, inner->header);
        }
    }
}

/* Gives each nest a run of numbers, so that containment is one comparison. */
static void number_nests(IrFunction *function) {
    uint32_t outermost_total = 0;
    VEC_EACH(i, function->loops) {
        IrLoop *loop = function->loops.items[i];
        uint32_t *total = loop->parent != NULL ? &loop->parent->size : &outermost_total;
        loop->enter = *total;
        *total += ++loop->size;
        if (loop->parent != NULL)
            loop->parent->height = MAX(loop->parent->height, loop->height + 1);
    }
    for (uint32_t i = function->loops.count; i-- > 0;) {
        IrLoop *loop = function->loops.items[i];
        loop->enter += loop->parent != NULL ? loop->parent->enter + 1 : 0;
    }
}

void ir_need_loops(IrFunction *function) {
    if (function->valid_analyses & IR_ANALYSIS_LOOPS)
        return;
    ir_need_dominators(function);
    function->valid_analyses |= IR_ANALYSIS_LOOPS;
    arena_reset(&function->loop_arena);
    memset(&function->loops, 0, sizeof function->loops);
    IR_EACH_BLOCK(block, function)
        block->loop = NULL;

    Finder finder = {.function = function};
    for (uint32_t i = function->order.count; i-- > 0;) {
        ir_fetch(function->order.items[i], -IR_FETCH_AHEAD);
        ir_fetch(function->order.items[i]->preds.items, -IR_FETCH_AHEAD);
        find_loop(&finder, function->order.items[i]);
    }
    number_nests(function);

    VEC_EACH(i, function->order) {
        IrBlock *block = function->order.items[i];
        IrLoop *own = block->loop;
        if (own != NULL && own->header == block)
            own->depth = own->parent != NULL ? own->parent->depth + 1 : 1;
        for (IrLoop *loop = own; loop != NULL; loop = loop->parent)
            VEC_PUSH(&function->loop_arena, loop->blocks, block);
    }
}
