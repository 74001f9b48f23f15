#include "x86/watch.h"

#include "ir/analysis.h"
#include "ir/edit.h"
#include "ir/journal.h"

static const StepInfo stages[MACHINE_STAGE_COUNT] = {
    {"instruction-selection", "اختيار_التعليمات",
     N_("Replaces the IR by x86-64 instructions that use as many virtual registers as they like. "
        "Several IR instructions often become one: address arithmetic and loads fold into "
        "operands, and a comparison joins its branch."),
     true},
    {"coalescing", "دمج_السجلات",
     N_("Merges two virtual registers when one is copied to the other and they are never needed "
        "at the same time. Most copies that leaving SSA form added go away here."),
     true},
    {"register-allocation", "تخصيص_السجلات",
     N_("Gives each value a real register, scanning the live ranges in order. When registers run "
        "out, the value that is needed least is spilled to the stack, outside loops if possible."),
     true},
    {"frame", "بناء_الإطار",
     N_("Lays out the stack frame, and adds the prologue that builds it and the epilogue that "
        "releases it. A path that needs no frame skips both."),
     true},
    {"block-layout", "ترتيب_الكتل",
     N_("Puts the blocks in their final order, so that the likely path runs straight on and needs "
        "as few jumps as possible."),
     true},
    {"peephole", "التحسين_الموضعي",
     N_("Looks at one or two instructions at a time, and replaces them by a shorter or faster "
        "form with the same effect."),
     true},
};

const StepInfo *x86_stage_at(uint32_t index) {
    return index < MACHINE_STAGE_COUNT ? &stages[index] : NULL;
}

void watch_start(MFunction *function) {
    IrFunction *ir = function->ir;
    Watcher *watcher = function->watcher = ARENA_NEW(function->scratch, Watcher);
    *watcher = (Watcher){function, journal_history(ir), journal_names(ir),
                         .values = ARENA_ARRAY(function->scratch, WatchedValue, ir->id_limit)};
    line_writer_init(&watcher->writer, true);
    for (uint32_t i = 0; i < ir->signature->count; i++)
        watcher->values[ir->params[i]->value.id].value = &ir->params[i]->value;
    VEC_EACH(i, ir->variables)
        watcher->values[ir->variables.items[i]->value.id].value = &ir->variables.items[i]->value;
    IR_EACH_BLOCK(block, ir) {
        IR_EACH_INST(inst, block)
            watcher->values[inst->value.id].value = &inst->value;
    }
}

void watch_stop(MFunction *function) {
    line_writer_clear(&function->watcher->writer);
}

InstPrinter watch_printer(const MFunction *function, LineWriter *writer) {
    IrNames names = function->watcher != NULL ? function->watcher->names : IR_NAMES_ENGLISH;
    return (InstPrinter){writer, function->x86, function, false, names};
}

const char *watch_variable(const MFunction *function, Reg reg) {
    const IrValue *value = function->watcher->values[machine_reg(function, reg)->value].value;
    const Name *name = value != NULL ? ir_value_name(value) : NULL;
    return name != NULL ? name->text : NULL;
}

const char *watch_reg_name(const MFunction *function, Reg reg, Arena *arena) {
    InstPrinter printer = watch_printer(function, &function->watcher->writer);
    print_reg(&printer, reg, 8, 0);
    return line_finish_text(printer.writer, arena);
}

const char *watch_quote_reg(const MFunction *function, Reg reg) {
    const char **quote = &function->watcher->quotes[reg - FIRST_VIRTUAL];
    if (*quote == NULL) {
        const char *name = watch_reg_name(function, reg, function->scratch);
        const char *variable = watch_variable(function, reg);
        *quote = variable != NULL ? arena_printf(function->scratch, "`%s` (`%s`)", name, variable)
                                  : arena_printf(function->scratch, "`%s`", name);
    }
    return *quote;
}

const char *watch_quote_inst(const MFunction *function, const MInst *inst) {
    g_auto(LineWriter) writer;
    line_writer_init(&writer, false);
    InstPrinter printer = watch_printer(function, &writer);
    print_inst(&printer, inst);
    return arena_printf(function->scratch, "`%s`", writer.text->str);
}

const MInst *watch_by_note(const MFunction *function) {
    MInst *insts = ARENA_ARRAY(function->scratch, MInst, function->notes.count);
    EACH_BLOCK(block, function) {
        EACH_INST(inst, function, block)
        insts[inst->note] = *inst;
    }
    return insts;
}

/* What became of an IR instruction. */
static const char *explain_selected(const Watcher *watcher, uint32_t id) {
    Arena *arena = &watcher->history->arena;
    IrFunction *ir = watcher->function->ir;
    const WatchedValue *watched = &watcher->values[id];
    const IrInst *inst = watched->value != NULL ? ir_as_inst(watched->value) : NULL;
    if (watched->line_count == 1)
        return arena_printf(arena, _("It becomes `%s`"), watched->first_line->text);
    if (watched->line_count > 1)
        return arena_printf(arena, _("It becomes several instructions, starting with `%s`"),
                            watched->first_line->text);
    if (inst == NULL)
        return _("The IR gives way to machine code");
    if (inst->block->order == IR_UNREACHED)
        return _("No path leads here, so it needs no code");
    if (inst->op == IR_RETURN)
        return _("The function that was called last returns in its place");
    if (watched->reg != NO_REG)
        return _("The value is in its register already, so it needs no instruction");
    if (inst->value.uses == NULL)
        return _("Nothing uses it, so it needs no code");
    if (inst->op == IR_ALLOCA)
        return _("It becomes a slot in the stack frame, which needs no instruction");
    return arena_printf(arena, _("It needs no instruction of its own: it is folded into %s"),
                        journal_quote_line(ir, inst->value.uses->user));
}

static const char *explain_registers(const Watcher *watcher, uint32_t note) {
    const MInst *before = &watcher->unallocated[note];
    const MInst *after = &watcher->shown.items[note].inst;
    LineWriter *writer = &watcher->function->watcher->writer;
    const char *clauses[PLACE_COUNT];
    unsigned count = 0;
    for (unsigned place = 0; place < PLACE_COUNT; place++) {
        if (!reg_is_virtual(before->regs[place]) || after->regs[place] == NO_REG ||
            (place > 0 && before->regs[place] == before->regs[place - 1]))
            continue;
        clauses[count++] = arena_printf(watcher->function->scratch, _("%1$s is in `%2$s` here"),
                                        watch_quote_reg(watcher->function, before->regs[place]),
                                        reg_name(after->regs[place], 8));
    }
    for (unsigned i = 0; i < count; i++) {
        line_put(writer, i > 0 ? ". " : "");
        line_put(writer, clauses[i]);
    }
    return line_finish_text(writer, &watcher->history->arena);
}

/* Why machine code was selected for an IR instruction. */
static const char *explain_purpose(const Watcher *watcher, WatchedValue *origin) {
    if (origin->value == NULL)
        return _("The calling convention asks for it");
    if (origin->purpose == NULL)
        origin->purpose =
            arena_printf(&watcher->history->arena,
                         origin->line_count > 1 ? _("It is part of %s") : _("It carries out %s"),
                         journal_quote_line(watcher->function->ir, ir_as_inst(origin->value)));
    return origin->purpose;
}

static const char *explain_block(const Watcher *watcher, ChangeKind kind) {
    if (kind == CHANGE_BLOCK_REMOVED)
        return _("Nothing jumps to this block any more");
    if (kind == CHANGE_BLOCK_MOVED)
        return watcher->stage == MACHINE_SELECTION
                   ? _("Blocks are put in the order in which they run, with each loop in one piece")
                   : _("Blocks that seldom run are moved out of the way of those that often do");
    return watcher->stage == MACHINE_SELECTION
               ? _("The machine needs a branch for what was one instruction in the IR")
               : _("Code that belongs to one edge alone gets a block of its own");
}

static const char *explain(const Change *change, void *context) {
    const Watcher *watcher = context;
    const MFunction *function = watcher->function;
    Arena *arena = &watcher->history->arena;
    if (change->kind >= CHANGE_BLOCK_ADDED)
        return explain_block(watcher, change->kind);
    if (change->id < function->first_inst_id)
        return explain_selected(watcher, change->id);
    uint32_t index = change->id - function->first_inst_id;
    const InstNote *note = &function->notes.items[index];
    if (note->reason != NULL)
        return arena_strdup(arena, note->reason);
    if (watcher->stage == MACHINE_ALLOCATION &&
        watcher->shown.items[index].inst.kinds[SOURCE] != OPERAND_BLOCK)
        return explain_registers(watcher, index);
    if (watcher->stage == MACHINE_ALLOCATION || watcher->stage == MACHINE_FRAME)
        return _("The jump now goes to the block that was put on its edge");
    if (watcher->stage != MACHINE_SELECTION)
        return _(
            "Its target had nothing but a jump left in it, so it goes straight to where that led");
    return explain_purpose(watcher, &watcher->values[note->origin]);
}

static const Line *line_of(const InstPrinter *printer, const MInst *inst) {
    Watcher *watcher = printer->function->watcher;
    ShownInst *shown = &watcher->shown.items[inst->note];
    if (shown->line != NULL && shown->inst.regs[DESTINATION] == inst->regs[DESTINATION] &&
        inst_same_source(&shown->inst, inst))
        return shown->line;
    shown->inst = *inst;
    print_inst(printer, inst);
    if (shown->line != NULL && strcmp(shown->line->text, printer->writer->text->str) == 0) {
        line_restart(printer->writer);
        return shown->line;
    }
    Line *line = line_finish(printer->writer, &watcher->history->arena);
    print_identify(printer->function, inst, line);
    return shown->line = line;
}

static void count_selected(const Watcher *watcher, const MBlock *block, const MInst *inst,
                           const Line *line) {
    WatchedValue *origin = &watcher->values[line->origin];
    bool is_hoisted = (inst->flags & INST_CONSTANT) != 0 && origin->value != NULL &&
                      origin->value->kind == IR_VALUE_INST &&
                      ir_as_inst(origin->value)->block->id != block->id;
    if (!is_hoisted && origin->line_count++ == 0)
        origin->first_line = line;
}

static void snapshot_block(const InstPrinter *printer, const MBlock *block, SnapshotBlock *out) {
    const MFunction *function = printer->function;
    Watcher *watcher = function->watcher;
    Arena *arena = &watcher->history->arena;
    const char **label = &watcher->labels.items[block->number];
    if (*label == NULL) {
        print_block_name(printer->writer->text, block, watcher->names);
        *label = line_finish_text(printer->writer, arena);
    }
    *out = (SnapshotBlock){block->id, *label, block->span,
                           arena_alloc_raw(arena, (block->end - block->first) * sizeof(Line *))};
    EACH_INST(inst, function, block) {
        if (inst->op == M_NOTHING)
            continue;
        const Line *line = out->lines[out->line_count++] = line_of(printer, inst);
        if (watcher->stage == MACHINE_SELECTION)
            count_selected(watcher, block, inst, line);
    }
}

void watch_record(MFunction *function, MachineStage stage) {
    Watcher *watcher = function->watcher;
    History *history = watcher->history;
    if (module_has_stopped(function->x86))
        return;
    watcher->stage = stage;
    if (stage == MACHINE_SELECTION)
        watcher->quotes = ARENA_ARRAY(function->scratch, const char *, function->regs.count);
    if (stage == MACHINE_COALESCING)
        watcher->unallocated = watch_by_note(function);
    VEC_GROW_TO(function->scratch, watcher->shown, function->notes.count);
    VEC_GROW_TO(function->scratch, watcher->labels, function->blocks.count);
    InstPrinter printer = watch_printer(function, &watcher->writer);
    SnapshotBlock *blocks =
        arena_alloc_raw(&history->arena, function->blocks.count * sizeof(SnapshotBlock));
    Snapshot *snapshot = ARENA_NEW(&history->arena, Snapshot);
    *snapshot = (Snapshot){true, VEC_LAST(history->steps).snapshot->signature, blocks};
    EACH_BLOCK(block, function) {
        snapshot_block(&printer, block, &blocks[snapshot->block_count]);
        snapshot->inst_count += blocks[snapshot->block_count++].line_count;
    }
    history_add_stage(history, &(StageEnd){&stages[stage], snapshot,
                                           function->first_inst_id + function->notes.count,
                                           function->block_id_limit, explain, watcher});
    VEC_EACH(i, function->notes)
        function->notes.items[i].reason = NULL;
    if (stage == MACHINE_FRAME)
        watch_frame(function);
}
