/* Edits only note what they touched and why. When the step closes, the touched instructions are
 * printed again, and the notes that still make a difference become its changes. */
#include "ir/journal.h"

#include "ir/edit.h"
#include "ir/history_step.h"
#include "ir/snapshot.h"

typedef struct Entry {
    ChangeKind kind;
    uint32_t id;
    union {
        const IrInst *inst;
        const IrBlock *block;
    };
    const char *reason;
} Entry;

/* Where the last snapshot has an instruction or a block, and what the open step did to it. */
typedef struct Record {
    Place place;
    uint32_t replacement;
    uint8_t kinds; /* a bit for each kind of note seen so far, while the step closes */
} Record;

struct Journal {
    History *history;
    IrNames names;
    LineWriter writer;
    GPtrArray *lines; /* the present line of each instruction, by id */
    GArray *insts;    /* of Record, by id */
    GArray *blocks;   /* likewise */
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

static const Line **line_slot(const Journal *journal, uint32_t id) {
    return (const Line **)&journal->lines->pdata[id];
}

static Record *record_of(const Journal *journal, ChangeKind kind, uint32_t id) {
    return &g_array_index(change_is_of_block(kind) ? journal->blocks : journal->insts, Record, id);
}

static void cover_ids(const IrFunction *function) {
    g_ptr_array_set_size(function->journal->lines, (gint)function->id_limit);
    g_array_set_size(function->journal->insts, function->id_limit);
    g_array_set_size(function->journal->blocks, function->block_id_limit);
}

static void print_line(Journal *journal, const IrInst *inst) {
    const Line **slot = line_slot(journal, inst->value.id);
    ir_write_inst(&journal->writer, inst, journal->names);
    if (*slot != NULL && strcmp((*slot)->text, journal->writer.text->str) == 0) {
        line_restart(&journal->writer);
        return;
    }
    Line *line = line_finish(&journal->writer, &journal->history->arena);
    line->id = inst->value.id;
    line->origin = inst->origin;
    line->span = inst->span;
    *slot = line;
}

/* Takes the snapshot, and brings up to date the places of all that is in it. */
static const Snapshot *take_snapshot(IrFunction *function, const Snapshot *previous,
                                     const bool *is_touched) {
    Journal *journal = function->journal;
    const Snapshot *snapshot =
        snapshot_take(&journal->history->arena, function, journal->names,
                      (SnapshotNews){previous, line_slot(journal, 0), is_touched});
    const IrBlock *block = function->first;
    for (uint32_t i = 0; i < snapshot->block_count; i++, block = block->next) {
        g_array_index(journal->blocks, Record, block->id).place = (Place){NULL, block->id, i};
        if (previous != NULL && !is_touched[block->id])
            continue;
        uint32_t index = 0;
        IR_EACH_INST(inst, block) {
            g_array_index(journal->insts, Record, inst->value.id).place =
                (Place){*line_slot(journal, inst->value.id), block->id, index++};
        }
    }
    return snapshot;
}

History *journal_start(IrFunction *function, IrNames names) {
    Journal *journal = function->journal = g_new0(Journal, 1);
    History *history = journal->history = g_new0(History, 1);
    history->function_name = arena_strdup(&history->arena, function->symbol.name->text);
    history->span = function->symbol.span;
    journal->names = names;
    line_writer_init(&journal->writer, true);
    journal->lines = g_ptr_array_new();
    journal->insts = g_array_new(FALSE, TRUE, sizeof(Record));
    journal->blocks = g_array_new(FALSE, TRUE, sizeof(Record));
    cover_ids(function);
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block)
            print_line(journal, inst);
    }
    history_add_step(history, &lowering, take_snapshot(function, NULL, NULL), &(ChangeVec){0});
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
    g_array_unref(journal->insts);
    g_array_unref(journal->blocks);
    arena_free(&journal->step_arena);
    g_free(journal);
}

void journal_note_inst(Journal *journal, const IrInst *inst, ChangeKind kind) {
    VEC_PUSH(&journal->step_arena, journal->entries,
             (Entry){kind, inst->value.id, .inst = inst, journal->reason});
}

void journal_note_block(Journal *journal, const IrBlock *block, ChangeKind kind) {
    VEC_PUSH(&journal->step_arena, journal->entries,
             (Entry){kind, block->id, .block = block, journal->reason});
}

void journal_note_replacement(IrFunction *function, const IrInst *inst,
                              const IrValue *replacement) {
    if (replacement->kind > IR_VALUE_VARIABLE || replacement == &inst->value)
        return;
    if (function->journal->insts->len < function->id_limit)
        cover_ids(function);
    record_of(function->journal, CHANGE_REMOVED, inst->value.id)->replacement = replacement->id;
}

/* The id of the block that now holds what a note is about, or 0 if it is gone. */
static uint32_t present_block(const IrFunction *function, const Entry *entry) {
    const IrBlock *block = change_is_of_block(entry->kind) ? entry->block : entry->inst->block;
    return block != NULL && block->function != NULL && ir_has_body(function) ? block->id : 0;
}

/* Whether a note of this kind is part of the step's net effect. */
static bool still_holds(ChangeKind kind, const Place *before, const Place *after) {
    switch (kind) {
    case CHANGE_ADDED:
    case CHANGE_BLOCK_ADDED:
        return before->block == 0 && after->block != 0;
    case CHANGE_REMOVED:
    case CHANGE_BLOCK_REMOVED:
        return before->block != 0 && after->block == 0;
    case CHANGE_REWRITTEN:
        return before->block != 0 && after->block != 0 && before->line != after->line;
    default:
        return before->block != 0 && after->block != 0;
    }
}

/* A value may be replaced by one that the same step replaces in turn. */
static uint32_t final_replacement(Record *records, uint32_t id) {
    uint32_t last = records[id].replacement;
    while (last != 0 && records[last].replacement != 0)
        last = records[last].replacement;
    while (records[id].replacement != 0 && records[id].replacement != last) {
        uint32_t next = records[id].replacement;
        records[id].replacement = last;
        id = next;
    }
    return last;
}

/* Goes from the last note to the first, so that each change has the last reason given for it. What
 * still exists has no index yet. */
static ChangeVec net_changes(IrFunction *function, bool *is_touched) {
    Journal *journal = function->journal;
    uint32_t count = journal->entries.count;
    Change *end = (Change *)arena_alloc_raw(&journal->step_arena, count * sizeof(Change)) + count;
    Change *first = end;
    for (uint32_t i = count; i-- > 0;) {
        const Entry *entry = &journal->entries.items[i];
        Record *record = record_of(journal, entry->kind, entry->id);
        if (record->kinds & 1u << entry->kind)
            continue;
        Place after = {.block = present_block(function, entry)};
        if (after.block != 0 && !change_is_of_block(entry->kind)) {
            if (record->kinds == 0)
                print_line(journal, entry->inst);
            after.line = *line_slot(journal, entry->id);
        }
        record->kinds |= 1u << entry->kind;
        is_touched[record->place.block] = is_touched[after.block] = true;
        if (!still_holds(entry->kind, &record->place, &after))
            continue;
        *--first = history_change(entry->kind, entry->id, &record->place, &after);
        first->reason = entry->reason;
        if (entry->kind == CHANGE_REMOVED)
            first->replacement = final_replacement((Record *)journal->insts->data, entry->id);
    }
    return (ChangeVec){first, (uint32_t)(end - first)};
}

/* Turns the notes into changes, and gives the snapshot after them. */
static const Snapshot *close_notes(IrFunction *function, const Snapshot *snapshot,
                                   ChangeVec *changes) {
    Journal *journal = function->journal;
    cover_ids(function);
    bool *is_touched = ARENA_ARRAY(&journal->step_arena, bool, function->block_id_limit);
    *changes = net_changes(function, is_touched);
    if (changes->count > 0)
        snapshot = take_snapshot(function, snapshot, is_touched);
    VEC_EACH(i, *changes) {
        Change *change = &changes->items[i];
        Place *place = &record_of(journal, change->kind, change->id)->place;
        change->index = place->index;
        if (change->kind == CHANGE_REMOVED || change->kind == CHANGE_BLOCK_REMOVED)
            *place = (Place){0};
    }
    VEC_EACH(i, journal->entries) {
        const Entry *entry = &journal->entries.items[i];
        Record *record = record_of(journal, entry->kind, entry->id);
        *record = (Record){record->place};
    }
    return snapshot;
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
    if (journal->entries.count > 0)
        snapshot = close_notes(function, snapshot, &changes);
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
    return line_finish_text(&function->journal->writer, &function->journal->step_arena);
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

const char *journal_quote_line(IrFunction *function, const IrInst *inst) {
    line_put(open_quote(function), (*line_slot(function->journal, inst->value.id))->text);
    return close_quote(function);
}

const char *ir_quote_variable(IrFunction *function, const IrValue *value) {
    const Name *name = ir_value_name(value);
    if (name == NULL)
        return ir_quote(function, value);
    line_put(open_quote(function), name->text);
    return close_quote(function);
}
