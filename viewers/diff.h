/* The difference between two steps of a function, as rows to show. Lines are matched by identity,
 * never by text. */
#pragma once

#include "ir/history.h"
#include "viewers/row_key.h"

typedef enum __attribute__((packed)) DiffKind {
    DIFF_SIGNATURE,
    DIFF_LABEL,
    DIFF_LINE,
    DIFF_REASON, /* for the changed rows above it */
    DIFF_MISSED, /* an optimization not made, of the line above it */
} DiffKind;

typedef enum __attribute__((packed)) DiffState {
    DIFF_SAME,
    DIFF_ADDED,
    DIFF_REMOVED,
    DIFF_CHANGED,
    DIFF_FORMER, /* in a unified diff, how the changed line below it read */
    DIFF_MOVED_AWAY,
    DIFF_MOVED_HERE,
} DiffState;

typedef struct DiffRow {
    DiffKind kind;
    DiffState state;
    uint32_t step; /* the one that `reason` is from */
    const Line *before;
    const Line *after;
    const SnapshotBlock *block;
    const char *reason;
} DiffRow;

typedef struct DiffOptions {
    uint32_t from;
    uint32_t to; /* not before `from` */
    bool is_split;
    bool shows_reasons;
} DiffOptions;

typedef struct Diff {
    Arena arena;
    const Snapshot *before;
    const Snapshot *after;
    VEC(DiffRow) rows;
    RowKey *keys;        /* one for each row */
    VEC(uint32_t) stops; /* the row of each change and each missed optimization */
} Diff;

/* Replaces what `diff` held. All zeroes is an empty one. */
void diff_build(Diff *diff, const History *history, DiffOptions options);
void diff_clear(Diff *diff);

/* Whether the row's one line, where only one is shown, is the earlier one. */
bool diff_row_is_earlier(const DiffRow *row);
/* That line; NULL for a label. */
const Line *diff_row_line(const DiffRow *row);
/* Whether a piece of one version of a line has no counterpart in the other. */
bool diff_piece_changed(const Line *line, const Piece *piece, const Line *other);
