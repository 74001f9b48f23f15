#include "ir/cfg.h"

#include "ir/analysis.h"
#include "ir/builder.h"

void ir_phis_drop(IrBlock *block, const IrBlock *pred) {
    IR_EACH_PHI(phi, block) {
        int index = ir_phi_index(phi, pred);
        if (index >= 0)
            ir_phi_remove(phi, (uint32_t)index);
    }
}

void ir_phis_rename(IrBlock *block, const IrBlock *old_pred, IrBlock *new_pred) {
    IR_EACH_PHI(phi, block) {
        int index = ir_phi_index(phi, old_pred);
        if (index >= 0)
            ir_set_block(phi, (uint32_t)index, new_pred);
    }
}

void ir_retarget(IrBlock *from, const IrBlock *old_target, IrBlock *new_target) {
    for (uint32_t i = 0; i < ir_successor_count(from); i++) {
        if (ir_successor(from, i) == old_target)
            ir_set_block(from->last, i, new_target);
    }
}

void ir_fold_terminator(IrBlock *block, IrBlock *target) {
    IrInst *old = block->last;
    for (uint32_t i = 0; i < ir_block_count(old); i++) {
        if (ir_block_at(old, i) != target)
            ir_phis_drop(ir_block_at(old, i), block);
    }
    IrBuilder builder = ir_builder_at_end(block, old->span);
    builder.origin = old->value.id;
    ir_remove(old);
    ir_build_jump(&builder, target);
}

IrBlock *ir_split_edge(IrBlock *from, IrBlock *to, IrBlockRole role) {
    IrBlock *after = to->prev != NULL && role == IR_BLOCK_PREHEADER ? to->prev : from;
    IrBlock *middle = ir_block_new(from->function, role, after, from->last->span);
    IrBuilder builder = ir_builder_at_end(middle, from->last->span);
    builder.origin = from->last->value.id;
    ir_retarget(from, to, middle);
    ir_build_jump(&builder, to);
    ir_phis_rename(to, from, middle);
    return middle;
}

IrBlock *ir_split_block(IrInst *first, IrBlockRole role) {
    IrBlock *head = first->block;
    IrBlock *tail = ir_block_new(head->function, role, head, first->span);
    tail->origin = head->id;
    for (IrInst *inst = first, *next; inst != NULL; inst = next) {
        next = inst->next;
        ir_move(inst, tail, NULL);
    }
    for (uint32_t i = 0; i < ir_successor_count(tail); i++)
        ir_phis_rename(ir_successor(tail, i), head, tail);
    IrBuilder builder = ir_builder_at_end(head, first->span);
    ir_build_jump(&builder, tail);
    return tail;
}

bool ir_remove_unreachable_blocks(IrFunction *function) {
    ir_need_order(function);
    if (function->order.count == function->block_count)
        return false;
    IR_EACH_BLOCK(block, function) {
        if (block->order != IR_UNREACHED)
            continue;
        IR_BECAUSE(function, _("No path from the entry reaches %s, so it can never run"),
                   ir_quote_block(function, block));
        ir_block_remove(block);
    }
    return true;
}
