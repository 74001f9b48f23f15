/* Where the rows of a listing lie. Only those known to be taller than usual take any memory, so a
 * row that was never in sight costs nothing. */
#pragma once

#include <glib.h>

typedef struct RowHeights {
    double usual;
    GArray *tall;
} RowHeights;

void row_heights_init(RowHeights *heights);
void row_heights_clear(RowHeights *heights);
double row_heights_top(const RowHeights *heights, guint row);
/* The rows go on for ever, and the first reaches up for ever. */
guint row_heights_row_at(const RowHeights *heights, double y);
/* Gives how much the row grew. */
double row_heights_set(RowHeights *heights, guint row, double height);
