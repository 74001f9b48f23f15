/* What the selection means for lines of IR or machine code. A view starts it, has it search its
 * rows, and then asks about them. */
#pragma once

#include "viewers/row_key.h"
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
/* The row that best stands for the selection, or LISTING_NO_ROW. Row `i` has key `order[i]`, or
 * key `i` if there is no `order`. */
guint highlight_search(Highlight *highlight, const RowKey *keys, const uint32_t *order, guint first,
                       guint end);
Emphasis highlight_row(const Highlight *highlight, const RowKey *key);
/* Takes the line as the one that best stands for the selection, so that its value lights up. */
void highlight_settle(Highlight *highlight, const Line *line);
void highlight_draw(Pen *pen, Emphasis emphasis);
/* A PieceMarker whose context is a Highlight. */
GdkRGBA highlight_mark(const Line *line, const Piece *piece, gconstpointer context);
