/* Whatever any step holds is in the lowered IR, or was added by a change. */
#include "viewers/history_index.h"

static void note_inst(HistoryIndex *index, const Line *line) {
    if (index->insts.count <= line->id)
        VEC_GROW_TO(&index->arena, index->insts, 2 * line->id + 1);
    if (!index->insts.items[line->id].has_happened)
        index->insts.items[line->id] = (Birth){line->span, true};
}

static void note_block(HistoryIndex *index, uint32_t id) {
    if (index->blocks.count <= id)
        VEC_GROW_TO(&index->arena, index->blocks, 2 * id + 1);
    index->blocks.items[id] = true;
}

static void note_lowered(HistoryIndex *index, const Snapshot *lowered, const Unit *unit) {
    uint32_t line_start = 0, line_length = 0; /* of the last one found: the next is often there */
    for (uint32_t b = 0; b < lowered->block_count; b++) {
        note_block(index, lowered->blocks[b].id);
        for (uint32_t i = 0; i < lowered->blocks[b].line_count; i++) {
            const Line *line = lowered->blocks[b].lines[i];
            note_inst(index, line);
            if (line->span.start - line_start < line_length)
                continue;
            Location at = source_locate(&unit->sources, line->span.start);
            if (at.file != unit->file)
                continue;
            gtk_bitset_add(index->coded_lines, at.line);
            line_start = line->span.start - (at.column - 1);
            source_line(at.file, at.line, &line_length);
        }
    }
}

HistoryIndex *history_index_new(const History *history, const Unit *unit) {
    HistoryIndex *index = g_new0(HistoryIndex, 1);
    index->coded_lines = gtk_bitset_new_empty();
    note_lowered(index, history->steps.items[0].snapshot, unit);
    VEC_EACH(s, history->steps) {
        const Step *step = &history->steps.items[s];
        for (uint32_t i = 0; i < step->change_count; i++) {
            if (step->changes[i].kind == CHANGE_ADDED)
                note_inst(index, step->changes[i].after);
            else if (step->changes[i].kind == CHANGE_BLOCK_ADDED)
                note_block(index, step->changes[i].id);
        }
    }
    return index;
}

void history_index_free(HistoryIndex *index) {
    if (index == NULL)
        return;
    gtk_bitset_unref(index->coded_lines);
    arena_free(&index->arena);
    g_free(index);
}

bool history_index_has_inst(const HistoryIndex *index, uint32_t id, Span span) {
    return id < index->insts.count && index->insts.items[id].has_happened &&
           span_equal(index->insts.items[id].span, span);
}

bool history_index_has_block(const HistoryIndex *index, uint32_t id) {
    return id < index->blocks.count && index->blocks.items[id];
}
