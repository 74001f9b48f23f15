#include "ir/edit.h"

#include "ir/analysis.h"
#include "ir/journal.h"
#include "ir/uses.h"

static void note_inst(const IrInst *inst, ChangeKind kind) {
    if (inst->block == NULL)
        return;
    IrFunction *function = inst->block->function;
    function->edit_count++;
    if (G_UNLIKELY(function->journal != NULL))
        journal_note_inst(function->journal, inst, kind);
}

static void note_block(const IrBlock *block, ChangeKind kind) {
    IrFunction *function = block->function;
    function->edit_count++;
    function->valid_analyses = 0;
    if (G_UNLIKELY(function->journal != NULL))
        journal_note_block(function->journal, block, kind);
}

static IrBlockList *block_list_new(IrFunction *function, uint32_t count, uint32_t capacity) {
    IrBlockList *list =
        arena_alloc(ir_graph_arena(function), sizeof(IrBlockList) + capacity * sizeof(IrBlock *));
    list->count = count;
    list->capacity = capacity;
    return list;
}

IrInst *ir_inst_new(IrFunction *function, IrOp op, IrType type, uint32_t operand_count,
                    uint32_t block_count, Span span) {
    /* A phi has as much room for operands as for blocks, and nearly always needs two. */
    uint32_t room = op == IR_PHI ? MAX(operand_count, 2) : operand_count;
    IrInst *inst = ir_inst_alloc(function, op, type, room, span);
    inst->operand_count = operand_count;
    for (uint32_t i = 0; i < room; i++)
        inst->operands[i] = (IrUse){.user = inst};
    if (op == IR_PHI)
        inst->list = block_list_new(function, operand_count, room);
    else if (block_count > 0)
        inst->list = block_list_new(function, block_count, block_count);
    return inst;
}

IrInst *ir_inst_clone(IrFunction *function, const IrInst *inst) {
    bool is_foreign = inst->block != NULL && inst->block->function != function;
    uint32_t block_count = ir_op_has_blocks(inst->op) ? ir_block_count(inst) : 0;
    IrInst *copy = ir_inst_new(function, inst->op, inst->value.type, inst->operand_count,
                               block_count, inst->span);
    copy->operand_type = inst->operand_type;
    copy->predicate = inst->predicate;
    copy->flags = inst->flags;
    copy->origin = is_foreign ? 0 : inst->value.id;
    copy->scale = inst->scale; /* the whole union */
    if (!ir_op_has_blocks(inst->op))
        copy->count = inst->count;
    for (uint32_t i = 0; i < block_count; i++)
        copy->list->blocks[i] = ir_block_at(inst, i);

    for (uint32_t i = 0; i < inst->operand_count; i++) {
        IrValue *value = ir_operand(inst, i);
        if (is_foreign && ir_tracks_uses(value))
            continue;
        const IrConstant *constant = is_foreign && value != NULL ? ir_as_constant(value) : NULL;
        if (constant != NULL)
            value = ir_type_is_real(value->type)
                        ? ir_const_real(function, value->type, constant->real)
                        : ir_const_int(function, value->type, constant->bits);
        ir_use_link(&copy->operands[i], value);
    }
    return copy;
}

static void add_pred(IrBlock *target, IrBlock *pred) {
    VEC_PUSH(ir_graph_arena(pred->function), target->preds, pred);
}

/* Looks from both ends, since passes tend to take a large join apart in order. */
static void remove_pred(IrBlock *target, const IrBlock *pred) {
    IrBlock **preds = target->preds.items;
    for (uint32_t low = 0, high = target->preds.count; low < high--; low++) {
        if (preds[low] == pred || preds[high] == pred) {
            preds[preds[low] == pred ? low : high] = VEC_LAST(target->preds);
            target->preds.count--;
            return;
        }
    }
}

static void connect_edges(const IrInst *terminator) {
    IrBlock *block = terminator->block;
    block->function->valid_analyses = 0;
    for (uint32_t i = 0; i < ir_block_count(terminator); i++) {
        IrBlock *target = ir_block_at(terminator, i);
        if (target != NULL &&
            (i == 0 || target->preds.count == 0 || VEC_LAST(target->preds) != block))
            add_pred(target, block);
    }
}

/* A block may hold a new terminator beside its old one for a moment, and is then listed twice. */
static void disconnect_edges(const IrInst *terminator) {
    IrBlock *block = terminator->block;
    block->function->valid_analyses = 0;
    uint32_t count = ir_block_count(terminator);
    for (uint32_t i = 0; i < count; i++) {
        IrBlock *target = ir_block_at(terminator, i);
        if (target != NULL && !target->is_marked) {
            target->is_marked = true;
            remove_pred(target, block);
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        if (ir_block_at(terminator, i) != NULL)
            ir_block_at(terminator, i)->is_marked = false;
    }
}

static void attach(IrInst *inst, IrBlock *block, IrInst *before) {
    ir_inst_link(inst, block, before);
    if (ir_op_is_terminator(inst->op))
        connect_edges(inst);
}

static void detach(IrInst *inst) {
    IrBlock *block = inst->block;
    if (ir_op_is_terminator(inst->op))
        disconnect_edges(inst);
    *(inst->prev != NULL ? &inst->prev->next : &block->first) = inst->next;
    *(inst->next != NULL ? &inst->next->prev : &block->last) = inst->prev;
    block->function->inst_count--;
    inst->block = NULL;
}

void ir_insert(IrInst *inst, IrBlock *block, IrInst *before) {
    attach(inst, block, before);
    note_inst(inst, CHANGE_ADDED);
}

void ir_move(IrInst *inst, IrBlock *block, IrInst *before) {
    if (inst == before || (inst->block == block && inst->next == before))
        return;
    detach(inst);
    attach(inst, block, before);
    note_inst(inst, CHANGE_MOVED);
}

void ir_remove(IrInst *inst) {
    note_inst(inst, CHANGE_REMOVED);
    if (inst->block != NULL) {
        inst->block->function->churn++;
        detach(inst);
    }
    for (uint32_t i = 0; i < inst->operand_count; i++)
        ir_use_unlink(&inst->operands[i]);
}

void ir_set_operand(IrInst *inst, uint32_t index, IrValue *value) {
    IrUse *use = &inst->operands[index];
    if (use->value == value)
        return;
    note_inst(inst, CHANGE_REWRITTEN);
    ir_use_unlink(use);
    ir_use_link(use, value);
}

void ir_touch(IrInst *inst) {
    note_inst(inst, CHANGE_REWRITTEN);
}

void ir_replace_uses(IrValue *old, IrValue *replacement) {
    if (old == replacement)
        return;
    for (IrUse *use = old->uses, *next; use != NULL; use = next) {
        next = use->next;
        note_inst(use->user, CHANGE_REWRITTEN);
        ir_use_link(use, replacement);
    }
    old->uses = NULL;
}

void ir_replace(IrInst *inst, IrValue *replacement) {
    IrFunction *function = inst->block->function;
    ir_remove(inst);
    if (G_UNLIKELY(function->journal != NULL))
        journal_note_replacement(function, inst, replacement);
    ir_replace_uses(&inst->value, replacement);
}

static bool targets(const IrInst *terminator, const IrBlock *block) {
    for (uint32_t i = 0; i < ir_block_count(terminator); i++) {
        if (ir_block_at(terminator, i) == block)
            return true;
    }
    return false;
}

void ir_set_block(IrInst *inst, uint32_t index, IrBlock *block) {
    IrBlock *old = ir_block_at(inst, index);
    if (old == block)
        return;
    note_inst(inst, CHANGE_REWRITTEN);
    bool is_edge = inst->block != NULL && inst->op != IR_PHI;
    if (is_edge && !targets(inst, block))
        add_pred(block, inst->block);
    inst->list->blocks[index] = block;
    if (is_edge && old != NULL && !targets(inst, old))
        remove_pred(old, inst->block);
    if (is_edge)
        inst->block->function->valid_analyses = 0;
}

static void grow_phi(IrFunction *function, IrInst *phi) {
    uint32_t count = phi->operand_count;
    IrBlockList *list = block_list_new(function, count, count * 2);
    IrUse *operands = ARENA_ARRAY(ir_code_arena(function), IrUse, list->capacity);
    for (uint32_t i = 0; i < count; i++) {
        IrValue *value = ir_operand(phi, i);
        ir_use_unlink(&phi->operands[i]);
        operands[i].user = phi;
        ir_use_link(&operands[i], value);
        list->blocks[i] = ir_block_at(phi, i);
    }
    phi->operands = operands;
    phi->list = list;
}

void ir_phi_add(IrInst *phi, IrValue *value, IrBlock *pred) {
    note_inst(phi, CHANGE_REWRITTEN);
    if (phi->list->count == phi->list->capacity)
        grow_phi(phi->block != NULL ? phi->block->function : pred->function, phi);
    uint32_t index = phi->operand_count++;
    phi->list->blocks[phi->list->count++] = pred;
    phi->operands[index].user = phi;
    ir_use_link(&phi->operands[index], value);
}

void ir_phi_remove(IrInst *phi, uint32_t index) {
    note_inst(phi, CHANGE_REWRITTEN);
    uint32_t last = phi->list->count = --phi->operand_count;
    IrValue *moved = ir_operand(phi, last);
    ir_use_unlink(&phi->operands[last]);
    if (index != last) {
        ir_use_unlink(&phi->operands[index]);
        ir_use_link(&phi->operands[index], moved);
        phi->list->blocks[index] = ir_block_at(phi, last);
    }
}

static void link_block(IrBlock *block, IrBlock *after) {
    IrFunction *function = block->function;
    block->prev = after;
    block->next = after != NULL ? after->next : function->first;
    *(block->next != NULL ? &block->next->prev : &function->last) = block;
    *(after != NULL ? &after->next : &function->first) = block;
}

static void unlink_block(IrBlock *block) {
    IrFunction *function = block->function;
    *(block->prev != NULL ? &block->prev->next : &function->first) = block->next;
    *(block->next != NULL ? &block->next->prev : &function->last) = block->prev;
}

IrBlock *ir_block_new(IrFunction *function, IrBlockRole role, IrBlock *after, Span span) {
    if (function->arena.chunks == NULL) {
        function->arena = function->module->spare;
        function->module->spare = (Arena){0};
    }
    IrBlock *block = ARENA_NEW(ir_graph_arena(function), IrBlock);
    block->id = function->block_id_limit++;
    block->number = ++function->last_block_number;
    block->role = role;
    block->span = span;
    block->function = function;
    block->order = IR_UNREACHED;
    link_block(block, after != NULL ? after : function->last);
    function->block_count++;
    note_block(block, CHANGE_BLOCK_ADDED);
    return block;
}

void ir_block_move(IrBlock *block, IrBlock *after) {
    if (block == after || block->prev == after)
        return;
    unlink_block(block);
    link_block(block, after);
    note_block(block, CHANGE_BLOCK_MOVED);
}

void ir_block_remove(IrBlock *block) {
    note_block(block, CHANGE_BLOCK_REMOVED);
    for (uint32_t i = 0; i < ir_successor_count(block); i++) {
        IrBlock *successor = ir_successor(block, i);
        IR_EACH_PHI(phi, successor) {
            int index = ir_phi_index(phi, block);
            if (index >= 0)
                ir_phi_remove(phi, (uint32_t)index);
        }
    }
    IR_EACH_INST(inst, block)
        ir_remove(inst);
    unlink_block(block);
    block->function->block_count--;
    block->function = NULL;
}

IrLocal *ir_variable_new(IrFunction *function, IrType type, Span span) {
    IrLocal *variable = ARENA_NEW(&function->arena, IrLocal);
    variable->value = (IrValue){IR_VALUE_VARIABLE, type, function->id_limit++};
    variable->number = function->number_limit++;
    variable->span = span;
    VEC_PUSH(&function->arena, function->variables, variable);
    return variable;
}
