/* A sorted array of the tall rows, with running totals. */
#include "viewers/row_heights.h"

typedef struct TallRow {
    guint row;
    double excess; /* over the usual height, of this row and all above it */
} TallRow;

void row_heights_init(RowHeights *heights) {
    *heights = (RowHeights){.tall = g_array_new(FALSE, FALSE, sizeof(TallRow))};
}

void row_heights_clear(RowHeights *heights) {
    g_clear_pointer(&heights->tall, g_array_unref);
}

static TallRow *tall_row(const RowHeights *heights, guint index) {
    return &g_array_index(heights->tall, TallRow, index);
}

static guint count_above(const RowHeights *heights, guint row) {
    guint low = 0, high = heights->tall->len;
    while (low < high) {
        guint middle = low + (high - low) / 2;
        if (tall_row(heights, middle)->row < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double excess_of_first(const RowHeights *heights, guint count) {
    return count > 0 ? tall_row(heights, count - 1)->excess : 0;
}

double row_heights_top(const RowHeights *heights, guint row) {
    return row * heights->usual + excess_of_first(heights, count_above(heights, row));
}

guint row_heights_row_at(const RowHeights *heights, double y) {
    guint low = 0, high = MAX(y, 0) / heights->usual;
    while (low < high) {
        guint middle = high - (high - low) / 2;
        if (row_heights_top(heights, middle) <= y)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

double row_heights_set(RowHeights *heights, guint row, double height) {
    guint index = count_above(heights, row);
    gboolean is_known = index < heights->tall->len && tall_row(heights, index)->row == row;
    double above = excess_of_first(heights, index);
    double growth = height - heights->usual - (excess_of_first(heights, index + is_known) - above);
    if (growth == 0)
        return 0;
    if (!is_known)
        g_array_insert_val(heights->tall, index, ((TallRow){row, above}));
    for (guint i = index; i < heights->tall->len; i++)
        tall_row(heights, i)->excess += growth;
    if (height == heights->usual)
        g_array_remove_index(heights->tall, index);
    return growth;
}
