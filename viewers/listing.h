/* Rows, of which only the visible ones are ever drawn. It holds no rows itself: it
 * asks its source. It has a cursor that follows the keys and the pointer, and copies a range of
 * rows as plain text. */
#pragma once

#include "viewers/pen.h"

#define LISTING_NO_ROW G_MAXUINT

/* Each function gets the view that owns the listing. All but the first three may be NULL. */
typedef struct ListingSource {
    void (*draw_row)(gpointer view, Pen *pen, guint row);
    /* The row as text to copy or to speak, with no direction marks. */
    void (*write_row)(gpointer view, GString *out, guint row);
    /* The cursor was moved to the row. */
    void (*choose)(gpointer view, const Hit *hit);
    /* A double click or Enter. */
    void (*activate)(gpointer view, const Hit *hit);
    /* The arrow key that points along the line, or the other; false to scroll sideways instead. */
    bool (*expand)(gpointer view, guint row, bool opens);
    /* Markup for a tooltip, for g_free; or NULL. */
    char *(*explain)(gpointer view, const Hit *hit);
    /* Whether a click there goes somewhere. */
    bool (*is_link)(gpointer view, const Hit *hit);
    /* One row that stays at the top. */
    void (*draw_heading)(gpointer view, Pen *pen);
    /* What crosses rows; the pen stands on row `first`, and `end` is past the last visible one. */
    void (*draw_over)(gpointer view, Pen *pen, guint first, guint end);
    /* For rows that may be taller than the pen's height. The pen draws nothing. */
    double (*measure_row)(gpointer view, Pen *pen, guint row);
} ListingSource;

#define MIJHAR_TYPE_LISTING (mijhar_listing_get_type())
G_DECLARE_FINAL_TYPE(MijharListing, mijhar_listing, MIJHAR, LISTING, GtkWidget)

/* Appends the listing to `box`, in a scrolled window. */
MijharListing *mijhar_listing_new(const ListingSource *source, gpointer view, const char *label,
                                  GtkWidget *box);
/* The rows have changed. The scroll position is kept. */
void mijhar_listing_reset(MijharListing *self, guint count, bool rtl);
guint mijhar_listing_get_cursor(MijharListing *self);
/* Moves the cursor without telling the source. */
void mijhar_listing_show_cursor(MijharListing *self, guint row, bool reveals);
/* Moves the cursor as the user would. */
void mijhar_listing_choose(MijharListing *self, guint row);
bool mijhar_listing_shows(MijharListing *self, guint row);
/* Scrolls only if the row is out of sight. */
void mijhar_listing_reveal(MijharListing *self, guint row);
/* Likewise sideways, for a position counted in characters. */
void mijhar_listing_reveal_column(MijharListing *self, double column);
/* Before a reset: `row` of the new rows is to appear where `former_row` does now. */
void mijhar_listing_hold_place(MijharListing *self, guint former_row, guint row);
void mijhar_listing_scroll_to(MijharListing *self, guint top_row);
/* Rows `first` to `end` as text, for g_free. */
char *mijhar_listing_get_text(MijharListing *self, guint first, guint end);
/* The markup of the tooltip for a place: in full what is cut off there, then what the source has to
 * say. For g_free; NULL if there is neither. */
char *mijhar_listing_explain(MijharListing *self, Hit hit);
