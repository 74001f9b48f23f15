/* The pointer surgery under edit.c and builder.c. It is inline because lowering spends its time
 * here. */
#pragma once

#include "ir/ir.h"

static inline bool ir_tracks_uses(const IrValue *value) {
    return value != NULL && value->kind <= IR_VALUE_VARIABLE;
}

static inline void ir_use_link(IrUse *use, IrValue *value) {
    use->value = value;
    if (!ir_tracks_uses(value))
        return;
    use->next = value->uses;
    use->link = &value->uses;
    if (use->next != NULL)
        use->next->link = &use->next;
    value->uses = use;
}

static inline void ir_use_unlink(IrUse *use) {
    if (ir_tracks_uses(use->value)) {
        *use->link = use->next;
        if (use->next != NULL)
            use->next->link = use->link;
    }
    use->value = NULL;
}

/* A function that has had this many instructions keeps the rest where they can be compacted, and
 * its graph apart, so that walking it does not miss the cache at every block. */
#define IR_LARGE_FUNCTION 4096

static inline Arena *ir_graph_arena(IrFunction *function) {
    return function->id_limit > IR_LARGE_FUNCTION ? &function->graph_arena : &function->arena;
}

static inline Arena *ir_code_arena(IrFunction *function) {
    return function->id_limit > IR_LARGE_FUNCTION ? &function->code_arena : &function->arena;
}

/* With its operands, still uninitialized, right behind it. */
static inline IrInst *ir_inst_alloc(IrFunction *function, IrOp op, IrType type,
                                    uint32_t operand_count, Span span) {
    Arena *arena = ir_op_is_terminator(op) ? ir_graph_arena(function) : ir_code_arena(function);
    IrInst *inst = arena_alloc_raw(arena, sizeof(IrInst) + operand_count * sizeof(IrUse));
    inst->value = (IrValue){IR_VALUE_INST, type, function->id_limit++};
    inst->op = op;
    inst->operand_type = IR_VOID;
    inst->predicate = IR_EQ;
    inst->flags = 0;
    inst->operand_count = operand_count;
    inst->operands = (IrUse *)(inst + 1);
    inst->block = NULL;
    inst->prev = inst->next = NULL;
    inst->span = span;
    inst->number = type != IR_VOID ? function->number_limit++ : 0;
    inst->origin = 0;
    inst->name = NULL;
    inst->count = 0;
    return inst;
}

static inline void ir_inst_link(IrInst *inst, IrBlock *block, IrInst *before) {
    inst->block = block;
    inst->next = before;
    inst->prev = before != NULL ? before->prev : block->last;
    *(inst->prev != NULL ? &inst->prev->next : &block->first) = inst;
    *(before != NULL ? &before->prev : &block->last) = inst;
    block->function->inst_count++;
    block->function->edit_count++;
}
