/* Analyses of the control-flow graph. The first three keep their results in the function and its
 * blocks, and do nothing while those are still valid. After an edit to the graph the old results
 * stay readable until the next call; a new block is unreached and in no loop. */
#pragma once

#include "ir/ir.h"

#define IR_UNREACHED UINT32_MAX

/* The bits of a function's `valid_analyses`. */
typedef enum IrAnalysis {
    IR_ANALYSIS_ORDER = 1 << 0,
    IR_ANALYSIS_DOMINATORS = 1 << 1,
    IR_ANALYSIS_LOOPS = 1 << 2,
    IR_ANALYSIS_SNAPSHOT = 1 << 3, /* the graph is the one in the last snapshot */
} IrAnalysis;

/* A natural loop. Cycles with more than one entry are not loops. */
struct IrLoop {
    IrBlock *header;
    IrLoop *parent;
    uint32_t index;  /* in the function's `loops` */
    uint32_t depth;  /* 1 for an outermost loop */
    uint32_t height; /* how many levels of loops it holds */
    uint32_t enter;  /* it and the loops inside it are numbered from here */
    uint32_t size;   /* and are this many */
    bool has_children;
    VEC(IrBlock *) blocks; /* in reverse postorder, header first, inner loops included */
    VEC(IrBlock *) latches;
};

/* `function->order`, the reachable blocks in reverse postorder, and `block->order`. */
void ir_need_order(IrFunction *function);
/* The order, and each reachable block's place in the dominator tree. */
void ir_need_dominators(IrFunction *function);
/* Dominators, `block->loop`, and `function->loops` with inner loops before outer ones. */
void ir_need_loops(IrFunction *function);

/* For reachable blocks. A block dominates itself. */
static inline bool ir_dominates(const IrBlock *a, const IrBlock *b) {
    return a->dom_enter <= b->dom_enter && b->dom_leave <= a->dom_leave;
}

static inline bool ir_loop_contains(const IrLoop *loop, const IrBlock *block) {
    const IrLoop *inner = block->loop;
    return inner != NULL && inner->enter - loop->enter < loop->size;
}

static inline uint32_t ir_loop_depth(const IrBlock *block) {
    return block->loop != NULL ? block->loop->depth : 0;
}

typedef VEC(IrBlock *) IrBlockVec;
typedef VEC(IrValue *) IrValueVec;

/* The dominance frontier of every block, indexed by block id. */
IrBlockVec *ir_frontiers(IrFunction *function, Arena *arena);
/* The SSA values live on entry to every block, its own phis aside, indexed by block id. */
IrValueVec *ir_live_in(IrFunction *function, Arena *arena);
