/* Instruction buffers, identities, and the graph of machine blocks. */
#include "x86/machine.h"

void inst_buffer_reserve(InstBuffer *buffer, uint32_t more) {
    if (buffer->capacity - buffer->count >= more)
        return;
    buffer->capacity = MAX(buffer->count + more + 256, buffer->capacity + buffer->capacity / 2);
    buffer->items = g_renew(MInst, buffer->items, buffer->capacity);
    arena_advise(buffer->items, buffer->capacity * sizeof(MInst));
}

void machine_swap_buffers(MFunction *function) {
    InstBuffer old = function->code;
    function->code = function->spare;
    function->spare = old;
    function->spare.count = 0;
}

uint32_t machine_note(MFunction *function, uint32_t origin, Span span) {
    VEC_PUSH(function->scratch, function->notes, (InstNote){.origin = origin, .span = span});
    return function->notes.count - 1;
}

MInst *machine_append(MFunction *function, InstBuffer *buffer, MInst inst, uint32_t like) {
    if (function->keeps_notes) {
        InstNote model = function->notes.items[like];
        inst.note = machine_note(function, model.origin, model.span);
    }
    MInst *added = inst_buffer_add(buffer);
    *added = inst;
    return added;
}

void machine_record_reason(MFunction *function, const MInst *inst, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    function->notes.items[inst->note].reason = arena_vprintf(function->scratch, format, arguments);
    va_end(arguments);
}

MBlock *machine_new_block(MFunction *function, const MBlock *like, IrBlockRole role) {
    MBlock *block = ARENA_NEW(function->scratch, MBlock);
    block->number = function->blocks.count;
    block->role = role;
    block->weight = 1;
    if (like != NULL) {
        block->id = function->block_id_limit++;
        block->shown_number = ++function->last_block_number;
        block->loop = like->loop;
        block->weight = like->weight;
        block->span = like->span;
        block->is_cold = like->is_cold;
    }
    VEC_PUSH(function->scratch, function->blocks, block);
    return block;
}

void machine_place_block(MFunction *function, MBlock *block, MBlock *after) {
    MBlock **link = after != NULL ? &after->next : &function->first;
    block->prev = after;
    block->next = *link;
    *link = block;
    *(block->next != NULL ? &block->next->prev : &function->last) = block;
}

void machine_unplace_block(MFunction *function, MBlock *block) {
    *(block->prev != NULL ? &block->prev->next : &function->first) = block->next;
    *(block->next != NULL ? &block->next->prev : &function->last) = block->prev;
}

/* Whether the block before this one could fall into it. */
static bool is_fallen_into(const MBlock *block) {
    const MBlockList *successors = &block->prev->successors;
    for (uint32_t i = 0; i < MIN(successors->count, 3); i++) {
        if (successors->items[i] == block)
            return true;
    }
    return successors->items == NULL; /* an edge block that is not linked yet */
}

MBlock *machine_new_edge_block(MFunction *function, MBlock *from, MBlock *to) {
    bool is_back = to->loop != NULL && to->loop->first == to && to->loop->last == from;
    MBlock *block =
        machine_new_block(function, to->weight < from->weight ? to : from, IR_BLOCK_EDGE);
    MBlock *after = function->last;
    if (is_back || from->next == to)
        after = from;
    else if (!is_fallen_into(to))
        after = to->prev;
    machine_place_block(function, block, after);
    return block;
}

void machine_targets(MFunction *function, InstBuffer *code, const MBlock *block, TargetRefs *refs) {
    refs->count = 0;
    MInst *first = &code->items[block->first];
    for (MInst *inst = &code->items[block->end - 1];; inst--) {
        if (inst->op == M_JMP_TABLE) {
            JumpTable *table = &function->tables.items[inst->immediate];
            for (uint32_t i = 0; i < table->count; i++)
                VEC_PUSH(function->scratch, *refs, &table->targets[i]);
        } else if (inst->op == M_JMP || inst->op == M_JCC) {
            VEC_PUSH(function->scratch, *refs, &inst->ref);
        }
        if (inst == first || inst[-1].op != M_JCC)
            return;
    }
}

static MBlock **new_list(MFunction *function, uint32_t count) {
    return arena_alloc_raw(function->scratch, sizeof(MBlock *) * count);
}

void machine_link(MFunction *function) {
    TargetRefs refs = {0};
    EACH_BLOCK(block, function) {
        block->predecessors.count = 0;
        block->mark = UINT32_MAX;
    }
    EACH_BLOCK(block, function) {
        machine_targets(function, &function->code, block, &refs);
        block->successors = (MBlockList){new_list(function, refs.count), 0};
        VEC_EACH(i, refs) {
            MBlock *target = function->blocks.items[*refs.items[i]];
            if (target->mark == block->number)
                continue;
            target->mark = block->number;
            target->predecessors.count++;
            block->successors.items[block->successors.count++] = target;
        }
    }
    EACH_BLOCK(block, function)
    block->predecessors = (MBlockList){new_list(function, block->predecessors.count), 0};
    EACH_BLOCK(block, function) {
        VEC_EACH(i, block->successors) {
            MBlockList *list = &block->successors.items[i]->predecessors;
            list->items[list->count++] = block;
        }
    }
}

uint32_t machine_block_length(const MFunction *function, const MBlock *block, uint32_t limit) {
    uint32_t length = 0;
    for (uint32_t i = block->first; i < block->end && length <= limit; i++)
        length += function->code.items[i].op != M_NOTHING;
    return length;
}

#define KEEP_VEC(arena, vec) \
    ((vec).items = arena_copy((arena), (vec).items, sizeof(*(vec).items) * (vec).count))

MFunction *machine_keep(const MFunction *function, Arena *arena) {
    MFunction *kept = arena_copy(arena, function, sizeof(MFunction));
    KEEP_VEC(arena, kept->notes);
    KEEP_VEC(arena, kept->slots);
    KEEP_VEC(arena, kept->assembly);
    KEEP_VEC(arena, kept->tables);
    VEC_EACH(i, kept->tables) {
        JumpTable *table = &kept->tables.items[i];
        table->targets = arena_copy(arena, table->targets, sizeof(uint32_t) * table->count);
    }
    uint32_t count = 0;
    EACH_BLOCK(block, function)
    count += machine_block_length(function, block, UINT32_MAX - 1);
    kept->code = (InstBuffer){arena_alloc_raw(arena, sizeof(MInst) * count), 0, count};
    kept->blocks.items = ARENA_ARRAY(arena, MBlock *, function->blocks.count);
    kept->first = kept->last = NULL;
    kept->watcher = NULL;
    EACH_BLOCK(block, function) {
        MBlock *copy = kept->blocks.items[block->number] = arena_copy(arena, block, sizeof(MBlock));
        machine_place_block(kept, copy, kept->last);
        copy->loop = NULL;
        copy->successors = copy->predecessors = (MBlockList){0};
        copy->first = kept->code.count;
        EACH_INST(inst, function, block) {
            if (inst->op != M_NOTHING)
                kept->code.items[kept->code.count++] = *inst;
        }
        copy->end = kept->code.count;
    }
    return kept;
}
