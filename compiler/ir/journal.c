/* Edits only note what they touched and why. When the step closes, the touched instructions are
 * printed again, and the notes that still make a difference become its changes. */
#include "ir/journal.h"

#include "ir/edit.h"
#include "ir/history_step.h"
#include "ir/snapshot.h"

typedef struct Entry {
    ChangeKind kind;
    uint32_t id;
    const IrInst *inst; /* NULL for a block */
    uint32_t replacement;
    const char *reason;
} Entry;

struct Journal {
    History *history;
    IrNames names;
    LineWriter writer;
    GPtrArray *lines; /* the present line of each instruction, by id */
    Arena step_arena; /* emptied when a step closes */
    const char *reason;
    VEC(Entry) entries;
    VEC(Missed) missed;
};

static const StepInfo lowering = {
    "lowering",
    "التخفيض",
    N_("The syntax tree becomes basic blocks of simple instructions. Nothing is optimized yet: "
       "every variable has a place in memory, and each mention of it is a load or a store."),
    true,
};

static void print_line(Journal *journal, const IrInst *inst) {
    const Line **slot = (const Line **)&journal->lines->pdata[inst->value.id];
    ir_write_inst(&journal->writer, inst, journal->names);
    if (*slot != NULL && strcmp((*slot)->text, journal->writer.text->str) == 0) {
        line_finish(&journal->writer, &journal->step_arena);
        return;
    }
    Line *line = line_finish(&journal->writer, &journal->history->arena);
    line->id = inst->value.id;
    line->origin = inst->origin;
    line->span = inst->span;
    *slot = line;
}

static Snapshot *take_snapshot(IrFunction *function, const Snapshot *previous) {
    Journal *journal = function->journal;
    return snapshot_take(&journal->history->arena, function, journal->names,
                         (const Line *const *)journal->lines->pdata, previous);
}

History *journal_start(IrFunction *function, IrNames names) {
    Journal *journal = function->journal = g_new0(Journal, 1);
    History *history = journal->history = g_new0(History, 1);
    history->function_name = arena_strdup(&history->arena, function->symbol.name->text);
    history->span = function->symbol.span;
    journal->names = names;
    line_writer_init(&journal->writer, true);
    journal->lines = g_ptr_array_new();
    g_ptr_array_set_size(journal->lines, (gint)function->id_limit);
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block)
            print_line(journal, inst);
    }
    history_add_step(history, &lowering, take_snapshot(function, NULL), &(ChangeVec){0});
    return history;
}

History *journal_history(const IrFunction *function) {
    return function->journal != NULL ? function->journal->history : NULL;
}

IrNames journal_names(const IrFunction *function) {
    return function->journal->names;
}

void journal_stop(IrFunction *function) {
    Journal *journal = g_steal_pointer(&function->journal);
    if (journal == NULL)
        return;
    line_writer_clear(&journal->writer);
    g_ptr_array_unref(journal->lines);
    arena_free(&journal->step_arena);
    g_free(journal);
}

void journal_note_inst(Journal *journal, const IrInst *inst, ChangeKind kind) {
    VEC_PUSH(&journal->step_arena, journal->entries,
             (Entry){kind, inst->value.id, inst, 0, journal->reason});
}

void journal_note_block(Journal *journal, const IrBlock *block, ChangeKind kind) {
    VEC_PUSH(&journal->step_arena, journal->entries,
             (Entry){kind, block->id, NULL, 0, journal->reason});
}

void journal_note_replacement(Journal *journal, const IrInst *inst, const IrValue *replacement) {
    Entry *removal = &VEC_LAST(journal->entries);
    if (removal->inst == inst && replacement->kind <= IR_VALUE_VARIABLE)
        removal->replacement = replacement->id;
}

/* Whether a note of this kind is part of the step's net effect. */
static bool still_holds(ChangeKind kind, const Place *before, const Place *after) {
    switch (kind) {
    case CHANGE_ADDED:
    case CHANGE_BLOCK_ADDED:
        return !before->exists && after->exists;
    case CHANGE_REMOVED:
    case CHANGE_BLOCK_REMOVED:
        return before->exists && !after->exists;
    case CHANGE_REWRITTEN:
        return before->exists && after->exists && before->line != after->line;
    default:
        return before->exists && after->exists;
    }
}

/* A value may be replaced by one that the same step replaces in turn. */
static uint32_t final_replacement(uint32_t *replacements, uint32_t id) {
    uint32_t last = replacements[id];
    while (last != 0 && replacements[last] != 0)
        last = replacements[last];
    while (replacements[id] != 0 && replacements[id] != last) {
        uint32_t next = replacements[id];
        replacements[id] = last;
        id = next;
    }
    return last;
}

/* Goes from the last note to the first, so that each change has the last reason given for it. */
static ChangeVec net_changes(IrFunction *function, const Snapshot *from, const Snapshot *to) {
    Journal *journal = function->journal;
    Arena *arena = &journal->step_arena;
    Places before = history_places(arena, from, function->id_limit, function->block_id_limit);
    Places after = history_places(arena, to, function->id_limit, function->block_id_limit);
    uint8_t *taken = ARENA_ARRAY(arena, uint8_t, MAX(function->id_limit, function->block_id_limit));
    uint32_t *replacements = ARENA_ARRAY(arena, uint32_t, function->id_limit);
    VEC_EACH(i, journal->entries) {
        const Entry *entry = &journal->entries.items[i];
        if (entry->replacement != 0 && entry->replacement != entry->id)
            replacements[entry->id] = entry->replacement;
    }

    Change *end = (Change *)arena_alloc_raw(arena, journal->entries.count * sizeof(Change)) +
                  journal->entries.count;
    Change *first = end;
    for (uint32_t i = journal->entries.count; i-- > 0;) {
        const Entry *entry = &journal->entries.items[i];
        const Place *old = &(entry->inst != NULL ? before.insts : before.blocks)[entry->id];
        const Place *new = &(entry->inst != NULL ? after.insts : after.blocks)[entry->id];
        if ((taken[entry->id] & 1u << entry->kind) || !still_holds(entry->kind, old, new))
            continue;
        taken[entry->id] |= 1u << entry->kind;
        *--first = history_change(entry->kind, entry->id, old, new);
        first->reason = entry->reason;
        if (entry->kind == CHANGE_REMOVED)
            first->replacement = final_replacement(replacements, entry->id);
    }
    return (ChangeVec){first, (uint32_t)(end - first)};
}

/* A function can be dropped whole, without taking its body apart. */
static void note_removal(IrFunction *function, const Snapshot *previous) {
    IR_BECAUSE(function, _("Nothing calls %s any more, so the function is removed"),
               ir_quote(function, &function->symbol.value));
    if (previous->block_count == 0)
        return;
    IR_EACH_BLOCK(block, function) {
        journal_note_block(function->journal, block, CHANGE_BLOCK_REMOVED);
        IR_EACH_INST(inst, block)
            journal_note_inst(function->journal, inst, CHANGE_REMOVED);
    }
}

void journal_end_step(IrFunction *function, const StepInfo *info) {
    Journal *journal = function->journal;
    if (journal == NULL)
        return;
    History *history = journal->history;
    const Snapshot *snapshot = VEC_LAST(history->steps).snapshot;
    if (function->symbol.is_removed && snapshot->block_count > 0)
        note_removal(function, snapshot);

    ChangeVec changes = {0};
    if (journal->entries.count > 0) {
        g_ptr_array_set_size(journal->lines, (gint)function->id_limit);
        bool *is_printed = ARENA_ARRAY(&journal->step_arena, bool, function->id_limit);
        VEC_EACH(i, journal->entries) {
            const IrInst *inst = journal->entries.items[i].inst;
            if (inst != NULL && inst->block != NULL && !is_printed[inst->value.id]) {
                is_printed[inst->value.id] = true;
                print_line(journal, inst);
            }
        }
        const Snapshot *next = take_snapshot(function, snapshot);
        changes = net_changes(function, snapshot, next);
        if (changes.count > 0)
            snapshot = next;
    }
    Step *step = history_add_step(history, info, snapshot, &changes);
    step->missed_count = journal->missed.count;
    step->missed =
        arena_copy(&history->arena, journal->missed.items, step->missed_count * sizeof(Missed));

    arena_reset(&journal->step_arena);
    memset(&journal->entries, 0, sizeof journal->entries);
    memset(&journal->missed, 0, sizeof journal->missed);
    journal->reason = NULL;
}

void ir_record_reason(IrFunction *function, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    function->journal->reason =
        arena_vprintf(&function->journal->history->arena, format, arguments);
    va_end(arguments);
}

void ir_record_missed(IrFunction *function, const IrInst *inst, const char *format, ...) {
    Journal *journal = function->journal;
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_vprintf(&journal->history->arena, format, arguments);
    va_end(arguments);
    VEC_PUSH(&journal->step_arena, journal->missed, (Missed){inst->value.id, inst->span, reason});
}

static LineWriter *open_quote(IrFunction *function) {
    line_put(&function->journal->writer, "`");
    return &function->journal->writer;
}

static const char *close_quote(IrFunction *function) {
    line_put(&function->journal->writer, "`");
    return line_finish(&function->journal->writer, &function->journal->step_arena)->text;
}

const char *ir_quote(IrFunction *function, const IrValue *value) {
    ir_write_value(open_quote(function), value, value->type, journal_names(function));
    return close_quote(function);
}

const char *ir_quote_block(IrFunction *function, const IrBlock *block) {
    ir_write_label(open_quote(function)->text, block, journal_names(function));
    return close_quote(function);
}

const char *ir_quote_inst(IrFunction *function, const IrInst *inst) {
    ir_write_inst(open_quote(function), inst, journal_names(function));
    return close_quote(function);
}

const char *ir_quote_variable(IrFunction *function, const IrValue *value) {
    const Name *name = ir_value_name(value);
    if (name == NULL)
        return ir_quote(function, value);
    line_put(open_quote(function), name->text);
    return close_quote(function);
}
