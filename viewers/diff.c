/* Merges two snapshots. The recorded changes tell what moved; all else that is in both keeps its
 * order, so one linear walk aligns them. */
#include "viewers/diff.h"

/* What is known of an instruction or a block, by its id. */
typedef struct Fate {
    const Line *before;
    const SnapshotBlock *block_before; /* for a block, itself */
    const SnapshotBlock *block_after;
    const Change *change; /* the last */
    uint32_t step;
    uint32_t index_before;
    uint32_t first_missed; /* one more than its index, or 0 */
    bool has_moved;
} Fate;

typedef struct Merger {
    Diff *diff;
    DiffOptions options;
    Arena scratch;
    VEC(Fate) insts;
    VEC(Fate) blocks;
    const Step *last_step;
    uint32_t *next_missed;
    bool is_translation; /* from IR to machine code */
    DiffRow owed;        /* the reason for the last rows, still to be written */
} Merger;

static Fate *inst_fate(Merger *m, uint32_t id) {
    if (G_UNLIKELY(m->insts.count <= id))
        VEC_GROW_TO(&m->scratch, m->insts, 2 * id + 1);
    return &m->insts.items[id];
}

static Fate *block_fate(Merger *m, uint32_t id) {
    if (G_UNLIKELY(m->blocks.count <= id))
        VEC_GROW_TO(&m->scratch, m->blocks, 2 * id + 1);
    return &m->blocks.items[id];
}

static void note_places(Merger *m) {
    for (uint32_t b = 0; b < m->diff->before->block_count; b++) {
        const SnapshotBlock *block = &m->diff->before->blocks[b];
        *block_fate(m, block->id) = (Fate){.block_before = block, .index_before = b};
        for (uint32_t i = 0; i < block->line_count; i++)
            *inst_fate(m, block->lines[i]->id) =
                (Fate){.before = block->lines[i], .block_before = block, .index_before = i};
    }
    for (uint32_t b = 0; b < m->diff->after->block_count; b++) {
        const SnapshotBlock *block = &m->diff->after->blocks[b];
        block_fate(m, block->id)->block_after = block;
        for (uint32_t i = 0; i < block->line_count; i++)
            inst_fate(m, block->lines[i]->id)->block_after = block;
    }
}

static void note_changes(Merger *m, const History *history) {
    for (uint32_t s = m->options.from + 1; s <= m->options.to; s++) {
        const Step *step = &history->steps.items[s];
        for (uint32_t i = 0; i < step->change_count; i++) {
            const Change *change = &step->changes[i];
            Fate *fate = change->kind >= CHANGE_BLOCK_ADDED ? block_fate(m, change->id)
                                                            : inst_fate(m, change->id);
            fate->change = change;
            fate->step = s;
            fate->has_moved |= change->kind == CHANGE_MOVED || change->kind == CHANGE_BLOCK_MOVED;
        }
    }
    /* Those of no instruction that is left are listed under id 0, at the top. */
    m->next_missed = ARENA_ARRAY(&m->scratch, uint32_t, m->last_step->missed_count);
    for (uint32_t i = m->last_step->missed_count; i-- > 0;) {
        uint32_t id = m->last_step->missed[i].id;
        Fate *fate = inst_fate(m, inst_fate(m, id)->block_after != NULL ? id : 0);
        m->next_missed[i] = fate->first_missed;
        fate->first_missed = i + 1;
    }
}

static void pay_reason(Merger *m) {
    if (m->owed.reason != NULL && m->options.shows_reasons)
        VEC_PUSH(&m->diff->arena, m->diff->rows, m->owed);
    m->owed.reason = NULL;
}

/* Neighbouring rows with one reason share the row that gives it. */
static void add_row(Merger *m, DiffRow row, const Fate *fate) {
    if (row.state != DIFF_SAME && fate->change != NULL) {
        row.reason = fate->change->reason;
        row.step = fate->step;
    }
    bool is_quiet = row.state == DIFF_MOVED_AWAY || (m->is_translation && row.after == NULL);
    if (is_quiet || g_strcmp0(row.reason, m->owed.reason) != 0)
        pay_reason(m);
    if (row.state != DIFF_SAME && row.state != DIFF_FORMER && !is_quiet)
        VEC_PUSH(&m->diff->arena, m->diff->stops, m->diff->rows.count);
    VEC_PUSH(&m->diff->arena, m->diff->rows, row);
    if (!is_quiet) {
        m->owed = row;
        m->owed.kind = DIFF_REASON;
    }
}

static void add_missed(Merger *m, uint32_t id, const Line *line, const SnapshotBlock *block) {
    for (uint32_t i = inst_fate(m, id)->first_missed; i != 0; i = m->next_missed[i - 1]) {
        if (!m->options.shows_reasons)
            return;
        pay_reason(m);
        VEC_PUSH(&m->diff->arena, m->diff->stops, m->diff->rows.count);
        VEC_PUSH(&m->diff->arena, m->diff->rows,
                 (DiffRow){DIFF_MISSED, DIFF_SAME, m->options.to, NULL, line, block,
                           m->last_step->missed[i - 1].reason});
    }
}

static bool stays(const Fate *fate) {
    return fate->block_before != NULL && fate->block_after != NULL && !fate->has_moved &&
           fate->block_before->id == fate->block_after->id;
}

/* Writes the lines that left the block, from `*next` up to `end` or the first that stays. */
static void add_departures(Merger *m, const SnapshotBlock *block, uint32_t *next, uint32_t end) {
    for (; block != NULL && *next < MIN(end, block->line_count); ++*next) {
        const Line *line = block->lines[*next];
        const Fate *fate = inst_fate(m, line->id);
        if (stays(fate))
            return;
        DiffState state = fate->block_after != NULL ? DIFF_MOVED_AWAY : DIFF_REMOVED;
        add_row(m, (DiffRow){DIFF_LINE, state, .before = line, .block = block}, fate);
    }
}

static void add_line(Merger *m, const SnapshotBlock *block, const Line *line) {
    const Fate *fate = inst_fate(m, line->id);
    DiffRow row = {DIFF_LINE, DIFF_SAME, .before = fate->before, .after = line, .block = block};
    if (fate->before == NULL)
        row.state = DIFF_ADDED;
    else if (!stays(fate))
        row.state = DIFF_MOVED_HERE;
    else if (fate->before != line && strcmp(fate->before->text, line->text) != 0)
        row.state = DIFF_CHANGED;
    if (row.state == DIFF_CHANGED && !m->options.is_split) {
        DiffRow former = row;
        former.state = DIFF_FORMER;
        add_row(m, former, fate);
    }
    add_row(m, row, fate);
    add_missed(m, line->id, line, block);
}

static void add_block(Merger *m, const SnapshotBlock *block) {
    const Fate fate = *block_fate(m, block->id);
    const SnapshotBlock *before = fate.block_before;
    DiffState state = before == NULL             ? DIFF_ADDED
                      : fate.block_after == NULL ? DIFF_REMOVED
                      : fate.has_moved           ? DIFF_MOVED_HERE
                                                 : DIFF_SAME;
    add_row(m, (DiffRow){DIFF_LABEL, state, .block = block}, &fate);
    uint32_t next = 0;
    for (uint32_t i = 0; fate.block_after != NULL && i < block->line_count; i++) {
        const Line *line = block->lines[i];
        /* A new line follows the one it came from. */
        const Fate origin = *inst_fate(m, line->origin);
        uint32_t end = m->is_translation ? 0 : UINT32_MAX;
        if (before != NULL && origin.block_before == before && origin.block_after == NULL &&
            inst_fate(m, line->id)->before == NULL)
            end = origin.index_before + 1;
        add_departures(m, before, &next, end);
        if (stays(inst_fate(m, line->id)))
            next++;
        add_line(m, block, line);
    }
    add_departures(m, before, &next, UINT32_MAX);
}

static void add_removed_blocks(Merger *m, uint32_t *next) {
    for (; *next < m->diff->before->block_count; ++*next) {
        const SnapshotBlock *block = &m->diff->before->blocks[*next];
        if (stays(block_fate(m, block->id)))
            return;
        if (block_fate(m, block->id)->block_after == NULL)
            add_block(m, block);
    }
}

static RowKey key_of(const DiffRow *row) {
    if (row->kind == DIFF_LABEL)
        return (RowKey){.block = row->block->id, .kind = ROW_KEY_LABEL};
    if (row->kind != DIFF_LINE)
        return (RowKey){0};
    bool is_echo = row->state == DIFF_FORMER || row->state == DIFF_MOVED_AWAY;
    return row_key_of(diff_row_line(row), row->block->id, is_echo ? ROW_KEY_ECHO : ROW_KEY_LINE);
}

void diff_build(Diff *diff, const History *history, DiffOptions options) {
    arena_reset(&diff->arena);
    *diff = (Diff){diff->arena, history->steps.items[options.from].snapshot,
                   history->steps.items[options.to].snapshot};
    Merger m = {diff, options, .last_step = &history->steps.items[options.to],
                .is_translation = diff->before->is_machine_code != diff->after->is_machine_code};
    note_places(&m);
    note_changes(&m, history);
    /* Enough for the diff of one step, where a change adds at most a line and a reason. */
    VEC_RESERVE(&diff->arena, diff->rows,
                1 + diff->after->block_count + diff->after->inst_count + m.last_step->missed_count +
                    (options.from < options.to ? 2 * m.last_step->change_count : 0));

    if (diff->after->signature != NULL)
        VEC_PUSH(&diff->arena, diff->rows,
                 (DiffRow){DIFF_SIGNATURE, .before = diff->before->signature,
                           .after = diff->after->signature});
    add_missed(&m, 0, NULL, NULL);
    uint32_t next = 0;
    for (uint32_t b = 0; b < diff->after->block_count; b++) {
        add_removed_blocks(&m, &next);
        if (stays(block_fate(&m, diff->after->blocks[b].id)))
            next++;
        add_block(&m, &diff->after->blocks[b]);
    }
    add_removed_blocks(&m, &next);
    pay_reason(&m);
    arena_free(&m.scratch);
    diff->keys = arena_alloc_raw(&diff->arena, diff->rows.count * sizeof(RowKey));
    VEC_EACH(i, diff->rows)
        diff->keys[i] = key_of(&diff->rows.items[i]);
}

void diff_clear(Diff *diff) {
    arena_free(&diff->arena);
    *diff = (Diff){0};
}

bool diff_row_is_earlier(const DiffRow *row) {
    return row->state == DIFF_REMOVED || row->state == DIFF_FORMER || row->state == DIFF_MOVED_AWAY;
}

const Line *diff_row_line(const DiffRow *row) {
    return diff_row_is_earlier(row) ? row->before : row->after;
}

static bool pieces_equal(const Line *a, uint32_t i, const Line *b, uint32_t j) {
    return a->pieces[i].length == b->pieces[j].length &&
           memcmp(a->text + a->pieces[i].start, b->text + b->pieces[j].start,
                  a->pieces[i].length) == 0;
}

bool diff_piece_changed(const Line *line, const Piece *piece, const Line *other) {
    uint32_t index = piece - line->pieces;
    if (line->piece_count == other->piece_count)
        return !pieces_equal(line, index, other, index);
    uint32_t shorter = MIN(line->piece_count, other->piece_count);
    uint32_t prefix = 0, suffix = 0;
    while (prefix < shorter && pieces_equal(line, prefix, other, prefix))
        prefix++;
    while (prefix + suffix < shorter && pieces_equal(line, line->piece_count - suffix - 1, other,
                                                     other->piece_count - suffix - 1))
        suffix++;
    return index >= prefix && index < line->piece_count - suffix;
}
