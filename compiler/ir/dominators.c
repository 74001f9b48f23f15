/* Reverse postorder, dominators and dominance frontiers, after Cooper, Harvey and Kennedy,
 * "A Simple, Fast Dominance Algorithm". */
#include "ir/analysis.h"

typedef struct Visit {
    IrBlock *block;
    uint32_t successors_left;
} Visit;

void ir_need_order(IrFunction *function) {
    if (function->valid_analyses & IR_ANALYSIS_ORDER)
        return;
    function->valid_analyses |= IR_ANALYSIS_ORDER;
    function->order.count = 0;
    if (function->first == NULL)
        return;
    IR_EACH_BLOCK(block, function) {
        block->order = IR_UNREACHED;
        ir_fetch(block->last, 0);
    }

    /* Successors are taken last first, so that the order follows the source where it can. */
    g_autofree Visit *stack = g_new(Visit, function->block_count);
    uint32_t depth = 0;
    function->first->order = 0;
    stack[depth++] = (Visit){function->first, ir_successor_count(function->first)};
    while (depth > 0) {
        Visit *top = &stack[depth - 1];
        if (top->successors_left == 0) {
            VEC_PUSH(&function->arena, function->order, top->block);
            depth--;
            continue;
        }
        IrBlock *next = ir_successor(top->block, --top->successors_left);
        if (next->order == IR_UNREACHED) {
            next->order = 0;
            stack[depth++] = (Visit){next, ir_successor_count(next)};
        }
    }

    IrBlock **order = function->order.items;
    for (uint32_t low = 0, high = function->order.count; low < high--; low++) {
        IrBlock *swapped = order[low];
        order[low] = order[high];
        order[high] = swapped;
        order[low]->order = low;
        order[high]->order = high;
    }
}

/* Of the predecessors seen so far; the entry is its own dominator meanwhile. A walk stops where
 * an earlier one for this block passed, which keeps a join of many edges linear. */
static IrBlock *common_dominator(const IrBlock *block, uint32_t stamp) {
    IrBlock *common = NULL;
    VEC_EACH(i, block->preds) {
        IrBlock *other = block->preds.items[i];
        if (other->order == IR_UNREACHED || other->idom == NULL)
            continue;
        if (common == NULL)
            common = other;
        while (other != common && other->dom_enter != stamp) {
            IrBlock **deeper = other->order > common->order ? &other : &common;
            (*deeper)->dom_enter = stamp;
            *deeper = (*deeper)->idom;
        }
    }
    return common;
}

static void number_tree(IrBlock *root) {
    uint32_t clock = 0;
    for (IrBlock *block = root; block != NULL;) {
        block->dom_enter = clock++;
        if (block->dom_child != NULL) {
            block = block->dom_child;
            continue;
        }
        block->dom_leave = clock;
        while (block != NULL && block->dom_sibling == NULL) {
            block = block->idom;
            if (block != NULL)
                block->dom_leave = clock;
        }
        if (block != NULL)
            block = block->dom_sibling;
    }
}

/* Says whether any changed. */
static bool refine_dominators(IrFunction *function, uint32_t *stamp) {
    bool changed = false;
    for (uint32_t i = 1; i < function->order.count; i++) {
        IrBlock *block = function->order.items[i];
        ir_fetch(block, IR_FETCH_AHEAD);
        IrBlock *idom = common_dominator(block, ++*stamp);
        changed |= idom != block->idom;
        block->idom = idom;
    }
    return changed;
}

void ir_need_dominators(IrFunction *function) {
    if (function->valid_analyses & IR_ANALYSIS_DOMINATORS)
        return;
    ir_need_order(function);
    function->valid_analyses |= IR_ANALYSIS_DOMINATORS;
    if (function->first == NULL)
        return;
    IR_EACH_BLOCK(block, function) {
        block->idom = block->dom_child = block->dom_sibling = NULL;
        block->dom_enter = block->dom_leave = 0;
    }

    IrBlock *entry = function->first;
    entry->idom = entry;
    for (uint32_t stamp = 0; refine_dominators(function, &stamp);)
        continue;
    entry->idom = NULL;

    for (uint32_t i = function->order.count; i-- > 1;) {
        IrBlock *block = function->order.items[i];
        block->dom_sibling = block->idom->dom_child;
        block->idom->dom_child = block;
    }
    number_tree(entry);
}

IrBlockVec *ir_frontiers(IrFunction *function, Arena *arena) {
    ir_need_dominators(function);
    IrBlockVec *frontiers = ARENA_ARRAY(arena, IrBlockVec, function->block_id_limit);
    VEC_EACH(i, function->order) {
        IrBlock *join = function->order.items[i];
        VEC_EACH(j, join->preds) {
            IrBlock *runner = join->preds.items[j];
            if (runner->order == IR_UNREACHED)
                continue;
            for (; runner != join->idom; runner = runner->idom) {
                IrBlockVec *frontier = &frontiers[runner->id];
                if (frontier->count > 0 && VEC_LAST(*frontier) == join)
                    break;
                VEC_PUSH(arena, *frontier, join);
            }
        }
    }
    return frontiers;
}
