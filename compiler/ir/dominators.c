/* Reverse postorder, dominators and dominance frontiers, after Cooper, Harvey and Kennedy,
 * "A Simple, Fast Dominance Algorithm". The searches jump about, so they run on a copy of the graph
 * in numbers, which stays in the cache when the blocks of a large function do not. */
#include "ir/analysis.h"

typedef VEC(uint32_t) Numbers;

/* Its edges are a stretch of one list. */
typedef struct Vertex {
    uint32_t first_edge;
    uint32_t edge_count;
    uint32_t mark;
    uint32_t idom;
} Vertex;

/* The vertices go by block id, with edges to their successors. */
static Numbers copy_successors(IrFunction *function, Arena *arena, Vertex *vertices,
                               IrBlock **blocks) {
    Numbers edges = {0};
    VEC_RESERVE(arena, edges, 2 * function->block_count);
    IR_EACH_BLOCK(block, function) {
        ir_fetch(block->last, IR_FETCH_AHEAD);
        block->order = IR_UNREACHED;
        blocks[block->id] = block;
        uint32_t count = ir_successor_count(block);
        vertices[block->id] = (Vertex){edges.count, count};
        for (uint32_t i = 0; i < count; i++)
            VEC_PUSH(arena, edges, ir_successor(block, i)->id);
    }
    return edges;
}

void ir_need_order(IrFunction *function) {
    if (function->valid_analyses & IR_ANALYSIS_ORDER)
        return;
    function->valid_analyses |= IR_ANALYSIS_ORDER;
    function->order.count = 0;
    if (function->first == NULL)
        return;
    g_auto(Arena) arena = {0};
    Vertex *vertices = arena_alloc_raw(&arena, function->block_id_limit * sizeof(Vertex));
    IrBlock **blocks = arena_alloc_raw(&arena, function->block_id_limit * sizeof(IrBlock *));
    Numbers edges = copy_successors(function, &arena, vertices, blocks);

    /* The stack grows from one end, and the finished blocks from the other. Successors are taken
     * last first, so that the order follows the source where it can. */
    uint32_t *ids = arena_alloc_raw(&arena, function->block_count * sizeof(uint32_t));
    uint32_t depth = 0, finished = function->block_count;
    vertices[ids[depth++] = function->first->id].mark = true;
    while (depth > 0) {
        Vertex *top = &vertices[ids[depth - 1]];
        if (top->edge_count == 0) {
            ids[--finished] = ids[--depth];
            continue;
        }
        uint32_t next = edges.items[top->first_edge + --top->edge_count];
        if (!vertices[next].mark)
            vertices[ids[depth++] = next].mark = true;
    }
    VEC_RESERVE(&function->arena, function->order, function->block_count);
    for (; finished < function->block_count; finished++) {
        blocks[ids[finished]]->order = function->order.count;
        function->order.items[function->order.count++] = blocks[ids[finished]];
    }
}

/* The vertices go by reverse postorder, with edges to their reachable predecessors. */
static Numbers copy_predecessors(const IrFunction *function, Arena *arena, Vertex *vertices) {
    Numbers edges = {0};
    VEC_RESERVE(arena, edges, 2 * function->block_count);
    VEC_EACH(i, function->order) {
        const IrBlock *block = function->order.items[i];
        ir_fetch(block, IR_FETCH_AHEAD);
        ir_fetch(block->preds.items, IR_FETCH_AHEAD);
        uint32_t first = edges.count;
        VEC_EACH(k, block->preds) {
            if (block->preds.items[k]->order != IR_UNREACHED)
                VEC_PUSH(arena, edges, block->preds.items[k]->order);
        }
        vertices[i] = (Vertex){first, edges.count - first, .idom = i == 0 ? 0 : IR_UNREACHED};
    }
    return edges;
}

/* Of the predecessors seen so far; the entry is its own dominator meanwhile. A walk stops where
 * an earlier one for this block passed, which keeps a join of many edges linear. */
static uint32_t common_dominator(Vertex *vertices, const uint32_t *preds, uint32_t count,
                                 uint32_t stamp) {
    uint32_t common = IR_UNREACHED;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = preds[i];
        if (vertices[other].idom == IR_UNREACHED)
            continue;
        if (common == IR_UNREACHED)
            common = other;
        while (other != common && vertices[other].mark != stamp) {
            uint32_t *deeper = other > common ? &other : &common;
            vertices[*deeper].mark = stamp;
            *deeper = vertices[*deeper].idom;
        }
    }
    return common;
}

static void find_dominators(Vertex *vertices, uint32_t count, const uint32_t *edges) {
    uint32_t stamp = 0;
    for (bool changed = true; changed;) {
        changed = false;
        for (Vertex *vertex = vertices + 1; vertex < vertices + count; vertex++) {
            uint32_t idom =
                common_dominator(vertices, edges + vertex->first_edge, vertex->edge_count, ++stamp);
            changed |= idom != vertex->idom;
            vertex->idom = idom;
        }
    }
}

typedef struct TreeNode {
    uint32_t descendants;
    uint32_t next_number; /* in preorder, for its next child */
    IrBlock *child;
    IrBlock *sibling;
} TreeNode;

static void build_tree(IrFunction *function, const Vertex *vertices, TreeNode *nodes) {
    IrBlock **order = function->order.items;
    for (uint32_t i = function->order.count; i-- > 1;) {
        TreeNode *parent = &nodes[vertices[i].idom];
        parent->descendants += nodes[i].descendants + 1;
        nodes[i].sibling = parent->child;
        parent->child = order[i];
    }
    VEC_EACH(i, function->order) {
        IrBlock *block = order[i];
        TreeNode *parent = &nodes[vertices[i].idom];
        ir_fetch(block, IR_FETCH_AHEAD);
        block->idom = i > 0 ? order[vertices[i].idom] : NULL;
        block->dom_child = nodes[i].child;
        block->dom_sibling = nodes[i].sibling;
        block->dom_enter = parent->next_number;
        parent->next_number = block->dom_leave = block->dom_enter + nodes[i].descendants + 1;
        nodes[i].next_number = block->dom_enter + 1;
    }
}

void ir_need_dominators(IrFunction *function) {
    if (function->valid_analyses & IR_ANALYSIS_DOMINATORS)
        return;
    ir_need_order(function);
    function->valid_analyses |= IR_ANALYSIS_DOMINATORS;
    if (function->first == NULL)
        return;
    if (function->order.count < function->block_count) {
        IR_EACH_BLOCK(block, function) {
            block->idom = block->dom_child = block->dom_sibling = NULL;
            block->dom_enter = block->dom_leave = 0;
        }
    }
    g_auto(Arena) arena = {0};
    uint32_t count = function->order.count;
    Vertex *vertices = arena_alloc_raw(&arena, count * sizeof(Vertex));
    find_dominators(vertices, count, copy_predecessors(function, &arena, vertices).items);
    build_tree(function, vertices, ARENA_ARRAY(&arena, TreeNode, count));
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
