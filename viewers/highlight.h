/* What the selection means for lines of IR or machine code. A view starts it, offers it the span of
 * each of its lines, and then asks about them. */
#pragma once

#include "viewers/view.h"

typedef enum Emphasis {
    EMPHASIS_NONE,
    EMPHASIS_RELATED, /* from the selected source or instruction, or in the selected block */
    EMPHASIS_EXACT,   /* from exactly the selected source */
    EMPHASIS_PRIMARY, /* the selected instruction itself */
} Emphasis;

typedef struct Highlight {
    SpanMatch match;
    uint32_t inst;
    uint32_t block;
    uint32_t value; /* the one whose definition and uses light up */
    uint32_t label; /* likewise for a block */
} Highlight;

/* `clicked` is the piece of the view's own last click; it counts if the view made the selection. */
Highlight highlight_start(gpointer view, const Piece *clicked);
/* `block` is the id of the line's block. */
Emphasis highlight_line(const Highlight *highlight, const Line *line, uint32_t block);
/* Takes the line as the one that best stands for the selection, so that its value lights up. */
void highlight_settle(Highlight *highlight, const Line *line);
void highlight_draw(Pen *pen, Emphasis emphasis);
/* A PieceMarker whose context is a Highlight. */
GdkRGBA highlight_mark(const Line *line, const Piece *piece, gconstpointer context);

/* Finds the row of the strongest emphasis: the first, but the last of a run of exact ones, which
 * is the one that gives the result. All zeroes is none yet. */
typedef struct BestRow {
    guint row;
    Emphasis emphasis;
} BestRow;

static inline void best_row_offer(BestRow *best, guint row, Emphasis emphasis) {
    if (emphasis > best->emphasis ||
        (emphasis == EMPHASIS_EXACT && best->emphasis == emphasis && row == best->row + 1))
        *best = (BestRow){row, emphasis};
}
