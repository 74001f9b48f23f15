/* What listing.c, which places and draws the rows, shares with listing_input.c. */
#pragma once

#include "viewers/listing.h"
#include "viewers/row_heights.h"

struct _MijharListing {
    GtkWidget parent_instance;

    const ListingSource *source;
    gpointer view;
    Typecase typecase;
    GtkWidget *menu;

    guint count;
    bool rtl;
    RowHeights heights;
    guint cursor;
    guint anchor;       /* the other end of the range to copy */
    guint wanted_row;   /* to reveal once there is a size */
    guint revealed_row; /* if in sight, it stays so when the listing shrinks */
    guint steady_row;   /* keeps its place in the next frame, though rows above it grow */
    double former_page_height;

    GtkAdjustment *adjustments[2]; /* by orientation */
    double scroll[2];              /* from the top, and from where reading starts */
    double extent;
    guint publish_idle;
    bool is_publishing;
    bool is_extent_stale;
};

/* In the widget. */
double listing_row_top(MijharListing *self, guint row);
guint listing_first_row(MijharListing *self);
guint listing_rows_in_page(MijharListing *self);
/* False if no row lies under the point. */
bool listing_place_at(MijharListing *self, double x, double y, Hit *hit);
/* Fills in the rest of a hit whose place is set. */
void listing_probe(MijharListing *self, Hit *hit);
void listing_scroll_to(MijharListing *self, GtkOrientation axis, double position);
void listing_move_cursor(MijharListing *self, const Hit *hit, bool extends);

void listing_input_class_init(GtkWidgetClass *widget_class);
void listing_input_init(MijharListing *self);
