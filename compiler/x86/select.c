/* The walk of instruction selection: see select.h. */
#include "x86/select.h"

#include "x86/watch.h"

void isel_note(Selector *selector, MInst *inst) {
    inst->note = machine_note(selector->function, selector->origin, selector->span);
}

MBlock *isel_new_block(Selector *selector, IrBlockRole role) {
    MBlock *block = machine_new_block(selector->function, selector->block, role);
    block->span = selector->span;
    return block;
}

void isel_start_block(Selector *selector, MBlock *block) {
    *inst_buffer_add(&selector->function->spare) = (MInst){.op = M_LABEL, .ref = block->number};
}

void isel_jump(Selector *selector, const MBlock *target) {
    isel_emit(selector, M_JMP, 0, NO_OPERAND, to_block(target));
}

void isel_jump_if(Selector *selector, Condition condition, const MBlock *target) {
    isel_emit(selector, M_JCC, 0, NO_OPERAND, to_block(target))->condition = condition;
}

static void add_variable_slot(Selector *selector, const IrInst *alloca) {
    MFunction *function = selector->function;
    unsigned element = MAX(ir_type_size(alloca->operand_type), 1);
    Slot slot = {SLOT_VARIABLE, .element = alloca->operand_type, .size = alloca->count * element,
                 .name = alloca->name, .span = alloca->span};
    slot.align = slot.size >= 16 ? 16 : element;
    selector->values[alloca->value.id].slot = machine_new_slot(function, slot) + 1;
    if (alloca->count > 1 && function->options->stack_protector == STACK_PROTECTOR_ARRAYS)
        function->frame.has_canary = true;
}

/* A variable that is assigned only on the way into one block behaves like the phi that it was.
 * `assign` is the first of a run of assignments and copies; it gives what follows the run. */
static const IrInst *find_homes(Selector *selector, const IrInst *assign, bool *is_irregular) {
    const IrInst *after = assign;
    while (after->op == IR_ASSIGN || after->op == IR_COPY)
        after = after->next;
    const IrBlock *target = after->op == IR_JUMP ? ir_block_at(after, 0) : NULL;
    for (; assign != after; assign = assign->next) {
        if (assign->op != IR_ASSIGN)
            continue;
        uint32_t id = assign->variable->value.id;
        const IrBlock **home = &selector->values[id].home;
        is_irregular[id] |= target == NULL || (*home != NULL && *home != target);
        *home = is_irregular[id] ? NULL : target;
    }
    return after;
}

static void survey(Selector *selector, IrBlock *const *order, uint32_t count) {
    MFunction *function = selector->function;
    bool *is_irregular = ARENA_ARRAY(function->scratch, bool, function->ir->id_limit);
    uint32_t epoch = 0;
    for (uint32_t i = 0; i < count; i++) {
        selector->blocks[order[i]->id] = function->blocks.items[i];
        const IrInst *run_end = NULL;
        for (const IrInst *inst = order[i]->first; inst != NULL; inst = ir_walk_on(inst)) {
            selector->values[inst->value.id].epoch = epoch;
            epoch += inst->op > IR_LOAD || (inst->flags & IR_VOLATILE) != 0;
            if (inst == run_end)
                run_end = NULL;
            if (inst->op == IR_ALLOCA && inst->value.uses != NULL)
                add_variable_slot(selector, inst);
            else if (inst->op == IR_ASSIGN && run_end == NULL && function->optimizes)
                run_end = find_homes(selector, inst, is_irregular);
        }
    }
}

/* Users that are selected later, being placed earlier, have not asked for its register yet. */
static bool has_user_above(const Selector *selector, const IrInst *inst) {
    for (const IrUse *use = inst->value.uses; use != NULL; use = use->next) {
        const IrBlock *block = use->user->block;
        if (block == inst->block || block == NULL || selector->blocks[block->id] == NULL)
            continue;
        if (selector->blocks[block->id]->number < selector->block->number)
            return true;
    }
    return false;
}

static bool is_wanted(Selector *selector, const IrInst *inst) {
    if (inst->op > IR_LOAD)
        return true;
    if (inst->op == IR_ALLOCA)
        return false;
    if (isel_result(selector, inst) != NO_REG)
        return true;
    bool may_trap = (inst->op == IR_DIV || inst->op == IR_REM) && ir_may_trap(inst);
    if (may_trap || (inst->flags & IR_VOLATILE) != 0)
        return true;
    return !selector->function->optimizes &&
           (inst->value.uses == NULL || has_user_above(selector, inst));
}

static void select_assign(Selector *selector, const IrInst *inst) {
    isel_move(selector, isel_own_reg(selector, &inst->variable->value), ir_operand(inst, 0));
    VEC_LAST(selector->function->spare).flags |= INST_ASSIGNS;
}

static void select_load(Selector *selector, const IrInst *inst) {
    Operand memory = isel_address(selector, ir_operand(inst, 0));
    isel_load(selector, isel_result(selector, inst), memory, inst->value.type);
    if ((inst->flags & IR_VOLATILE) != 0)
        VEC_LAST(selector->function->spare).flags |= INST_VOLATILE;
}

static void select_copy(Selector *selector, const IrInst *inst) {
    isel_move(selector, isel_result(selector, inst), ir_operand(inst, 0));
}

static void select_mem_copy(Selector *selector, const IrInst *inst) {
    Operand to = isel_address(selector, ir_operand(inst, 0));
    isel_copy_memory(selector, to, isel_address(selector, ir_operand(inst, 1)), inst->count);
}

static void select_mem_zero(Selector *selector, const IrInst *inst) {
    isel_zero_memory(selector, isel_address(selector, ir_operand(inst, 0)), inst->count);
}

static void select_jump(Selector *selector, const IrInst *inst) {
    isel_jump(selector, selector->blocks[ir_block_at(inst, 0)->id]);
}

static void select_bare(Selector *selector, const IrInst *inst) {
    isel_emit(selector, inst->op == IR_NOP ? M_NOP : M_UD2, 0, NO_OPERAND, NO_OPERAND);
}

static void (*const selectors[IR_OP_COUNT])(Selector *, const IrInst *) = {
    [IR_ADD... IR_ROTATE] = isel_binary,
    [IR_NEG... IR_SQRT] = isel_unary,
    [IR_COPY] = select_copy,
    [IR_CAST] = isel_cast,
    [IR_BITCAST] = isel_bitcast,
    [IR_CMP] = isel_compare,
    [IR_SELECT] = isel_select,
    [IR_OFFSET] = isel_offset,
    [IR_LOAD] = select_load,
    [IR_STORE] = isel_store,
    [IR_MEM_COPY] = select_mem_copy,
    [IR_MEM_ZERO] = select_mem_zero,
    [IR_ASSIGN] = select_assign,
    [IR_CALL] = isel_call,
    [IR_VA_START] = isel_va_start,
    [IR_VA_ARG] = isel_va_arg,
    [IR_ASM] = isel_assembly,
    [IR_NOP] = select_bare,
    [IR_TIMESTAMP] = isel_timestamp,
    [IR_JUMP] = select_jump,
    [IR_BRANCH] = isel_branch,
    [IR_SWITCH] = isel_switch,
    [IR_RETURN] = isel_return,
    [IR_UNREACHABLE] = select_bare,
};

static void start_chunk(Selector *selector, const IrInst *root, Span span) {
    MFunction *function = selector->function;
    VEC_PUSH(function->scratch, selector->chunks, function->spare.count);
    selector->root = root;
    selector->span = span;
    selector->origin = root != NULL ? root->value.id : 0;
    selector->epoch = root != NULL ? selector->values[root->value.id].epoch : 0;
}

static void select_block(Selector *selector, const IrBlock *block) {
    selector->block = selector->blocks[block->id];
    for (const IrInst *inst = block->last; inst != NULL; inst = ir_walk_back(inst)) {
        if (!is_wanted(selector, inst))
            continue;
        start_chunk(selector, inst, inst->span);
        if (inst == block->last)
            isel_emit_hoisted(selector);
        if (inst->op <= IR_LOAD)
            isel_own_reg(selector, &inst->value);
        if (G_UNLIKELY(ir_is_on_vectors(inst)) && ir_op_is_pure(inst->op))
            isel_vector(selector, inst);
        else
            selectors[inst->op](selector, inst);
    }
    start_chunk(selector, NULL, selector->function->ir->symbol.span);
    isel_start_block(selector, selector->block);
    if (selector->block->number == 0)
        isel_entry(selector);
}

static void open_block(MFunction *function, MBlock *block, uint32_t position) {
    if (function->last != NULL)
        function->last->end = position;
    block->first = position;
    machine_place_block(function, block, function->last);
    for (MLoop *loop = block->loop; loop != NULL; loop = loop->parent)
        loop->last = block;
}

/* Puts the chunks, which were made last to first, in their order. */
static void gather(Selector *selector) {
    MFunction *function = selector->function;
    inst_buffer_reserve(&function->code, function->spare.count);
    MInst *out = function->code.items;
    const MInst *end = function->spare.items + function->spare.count;
    for (uint32_t chunk = selector->chunks.count; chunk-- > 0;) {
        const MInst *start = function->spare.items + selector->chunks.items[chunk];
        for (const MInst *inst = start; inst < end; inst++) {
            if (inst->op == M_LABEL)
                open_block(function, function->blocks.items[inst->ref], out - function->code.items);
            else
                *out++ = *inst;
        }
        end = start;
    }
    function->last->end = function->code.count = out - function->code.items;
    function->spare.count = 0;
}

static void note_values(const Selector *selector) {
    MFunction *function = selector->function;
    uint32_t shown = 0;
    VEC_EACH(i, function->code) {
        const MInst *inst = &function->code.items[i];
        InstNote *note = &function->notes.items[inst->note];
        for (unsigned place = 0; place < PLACE_COUNT; place++) {
            Reg reg = inst->regs[place];
            if (!reg_is_virtual(reg))
                continue;
            if (machine_reg(function, reg)->number == 0)
                machine_reg(function, reg)->number = ++shown;
            bool is_result = selector->values[note->origin].reg == reg;
            note->values[place] = is_result ? note->origin : machine_reg(function, reg)->value;
        }
    }
}

void machine_select(MFunction *function) {
    const IrFunction *ir = function->ir;
    IrBlock **order = machine_order_blocks(function);
    uint32_t count = function->blocks.count;
    g_auto(Arena) tables = {0};
    Selector selector = {
        .function = function,
        .x86 = function->x86,
        .values = ARENA_ARRAY(&tables, ValueState, ir->id_limit),
        .blocks = ARENA_ARRAY(&tables, MBlock *, ir->block_id_limit),
        .hoisted = ARENA_ARRAY(function->scratch, Hoisted *, count),
        .block = function->blocks.items[0],
        .span = ir->symbol.span,
    };
    /* Growing by steps would leave as much again behind. */
    VEC_RESERVE(function->scratch, function->regs, ir->inst_count);
    VEC_RESERVE(&tables, selector.chunks, ir->inst_count + count + 1);
    inst_buffer_reserve(&function->spare, 2 * ir->inst_count);
    machine_new_slot(function, (Slot){.kind = SLOT_INCOMING_ARGUMENTS});
    survey(&selector, order, count);
    isel_plan_entry(&selector);
    start_chunk(&selector, NULL, ir->symbol.span);
    isel_canary_failure(&selector);
    for (uint32_t i = count; i-- > 0;)
        select_block(&selector, order[i]);
    gather(&selector);
    machine_link(function);
    if (function->keeps_notes)
        note_values(&selector);
    if (function->watcher != NULL) {
        for (uint32_t id = 0; id < ir->id_limit; id++)
            function->watcher->values[id].reg = selector.values[id].reg;
    }
}
