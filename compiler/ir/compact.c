/* What has been copied points at its copy by `prev`, and belongs nowhere any more. */
#include "ir/compact.h"

#include "ir/analysis.h"
#include "ir/uses.h"

/* Fewer stay in the cache however they lie. */
#define FEWEST_INSTRUCTIONS (2 * IR_LARGE_FUNCTION)
/* It is worth doing once one instruction has gone for every so many that are left. */
#define CHURN 4

typedef struct Compactor {
    IrFunction *function;
    Arena scratch;
    VEC(IrUse *) early; /* copied before the instruction that they use */
} Compactor;

static IrBlock *copy_of_block(const IrBlock *old) {
    return old->prev;
}

static void copy_blocks(IrFunction *function) {
    IrBlock *old = function->first;
    function->first = function->last = NULL;
    for (; old != NULL; old = old->next) {
        IrBlock *copy = arena_alloc_raw(&function->graph_arena, sizeof(IrBlock));
        *copy = (IrBlock){old->id,
                          old->origin,
                          old->number,
                          old->role,
                          .label = old->label,
                          .span = old->span,
                          .function = function,
                          .prev = function->last,
                          .order = IR_UNREACHED};
        *(copy->prev != NULL ? &copy->prev->next : &function->first) = copy;
        function->last = old->prev = copy;
    }
}

static void copy_preds(IrFunction *function, IrBlock *copy, const IrBlock *old) {
    copy->preds.count = copy->preds.capacity = old->preds.count;
    copy->preds.items =
        arena_alloc_raw(&function->graph_arena, old->preds.count * sizeof(IrBlock *));
    VEC_EACH(i, old->preds)
        copy->preds.items[i] = copy_of_block(old->preds.items[i]);
}

static IrBlockList *copy_block_list(Arena *arena, const IrBlockList *old) {
    IrBlockList *list = arena_alloc_raw(arena, sizeof *list + old->capacity * sizeof(IrBlock *));
    *list = *old;
    for (uint32_t i = 0; i < old->count; i++)
        list->blocks[i] = copy_of_block(old->blocks[i]);
    return list;
}

static void copy_operand(Compactor *compactor, IrUse *use, IrValue *value) {
    const IrInst *definition = ir_as_inst(value);
    if (definition == NULL) {
        ir_use_link(use, value);
    } else if (definition->block == NULL) {
        ir_use_link(use, &definition->prev->value);
    } else {
        use->value = value;
        VEC_PUSH(&compactor->scratch, compactor->early, use);
    }
}

static void copy_inst(Compactor *compactor, IrInst *old, IrBlock *block) {
    IrFunction *function = compactor->function;
    Arena *arena = ir_op_is_terminator(old->op) ? &function->graph_arena : &function->code_arena;
    uint32_t room = old->op == IR_PHI ? old->list->capacity : old->operand_count;
    IrInst *copy = arena_alloc_raw(arena, sizeof(IrInst) + room * sizeof(IrUse));
    *copy = *old;
    copy->value.uses = NULL;
    copy->operands = (IrUse *)(copy + 1);
    copy->block = block;
    copy->prev = block->last;
    copy->next = NULL;
    *(block->last != NULL ? &block->last->next : &block->first) = copy;
    block->last = old->prev = copy;
    old->block = NULL;

    for (uint32_t i = 0; i < old->operand_count; i++) {
        copy->operands[i].user = copy;
        copy_operand(compactor, &copy->operands[i], ir_operand(old, i));
    }
    if (ir_op_has_blocks(old->op) && old->list != NULL)
        copy->list = copy_block_list(arena, old->list);
}

static void compact(IrFunction *function) {
    Arena old_code = function->code_arena;
    Arena old_graph = function->graph_arena;
    function->code_arena = function->graph_arena = (Arena){0};
    for (uint32_t i = 0; i < function->signature->count; i++)
        function->params[i]->value.uses = NULL;
    VEC_EACH(i, function->variables)
        function->variables.items[i]->value.uses = NULL;

    Compactor compactor = {function};
    const IrBlock *old = function->first;
    copy_blocks(function);
    for (; old != NULL; old = old->next) {
        copy_preds(function, copy_of_block(old), old);
        IR_EACH_INST(inst, old)
            copy_inst(&compactor, inst, copy_of_block(old));
    }
    VEC_EACH(i, compactor.early) {
        IrUse *use = compactor.early.items[i];
        ir_use_link(use, &ir_as_inst(use->value)->prev->value);
    }
    arena_free(&compactor.scratch);
    arena_free(&old_code);
    arena_free(&old_graph);
    function->valid_analyses = 0;
    function->order.count = function->loops.count = 0;
}

void ir_compact_if_scattered(IrFunction *function) {
    if (function->inst_count < FEWEST_INSTRUCTIONS ||
        function->churn < function->inst_count / CHURN)
        return;
    compact(function);
    function->churn = 0;
}
