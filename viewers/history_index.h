/* What the main thread asks of a whole history, worked out beforehand on the worker. */
#pragma once

#include <gtk/gtk.h>

#include "ir/history.h"
#include "tree/unit.h"

typedef struct Birth {
    Span span;
    bool has_happened;
} Birth;

typedef struct HistoryIndex {
    Arena arena;
    VEC(Birth) insts; /* both by id */
    VEC(bool) blocks;
    GtkBitset *coded_lines; /* those of the compiled file that became instructions, from 1 */
} HistoryIndex;

HistoryIndex *history_index_new(const History *history, const Unit *unit);
void history_index_free(HistoryIndex *index);

/* Whether any step has an instruction of this id, and it was born of this span. */
bool history_index_has_inst(const HistoryIndex *index, uint32_t id, Span span);
bool history_index_has_block(const HistoryIndex *index, uint32_t id);
