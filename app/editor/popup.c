/* Panels that float beside a place in the text. They are children of an overlay, not windows, so
 * they cannot leave the editor, and they extend in the direction that the code is read. */
#include "editor-private.h"

#define ANCHOR "mijhar-anchor"
#define MARGIN 6
#define MAX_WIDTH 560

GtkViewport *popup_viewport(GtkWidget *popup) {
    return GTK_VIEWPORT(gtk_scrolled_window_get_child(GTK_SCROLLED_WINDOW(popup)));
}

static GdkRectangle anchor_area(MijharEditor *self, GtkWidget *popup) {
    GtkTextView *view = GTK_TEXT_VIEW(self->view);
    GtkTextIter place;
    GdkRectangle area;
    gtk_text_buffer_get_iter_at_mark(self->buffer, &place,
                                     g_object_get_data(G_OBJECT(popup), ANCHOR));
    gtk_text_view_get_cursor_locations(view, &place, &area, NULL);
    gtk_text_view_buffer_to_window_coords(view, GTK_TEXT_WINDOW_WIDGET, area.x, area.y, &area.x,
                                          &area.y);
    return area;
}

static gboolean on_get_position(MijharEditor *self, GtkWidget *popup, GdkRectangle *box) {
    if (!gtk_widget_get_visible(popup))
        return FALSE;
    GdkRectangle anchor = anchor_area(self, popup);
    int width = gtk_widget_get_width(GTK_WIDGET(self->overlay));
    int height = gtk_widget_get_height(GTK_WIDGET(self->overlay));
    int top = CLAMP(anchor.y - 2, 0, height),
        bottom = CLAMP(anchor.y + anchor.height + 2, 0, height);
    GtkWidget *content = gtk_viewport_get_child(popup_viewport(popup));

    int least_width, least_height, wanted;
    gtk_widget_measure(popup, GTK_ORIENTATION_HORIZONTAL, -1, &least_width, NULL, NULL, NULL);
    gtk_widget_measure(popup, GTK_ORIENTATION_VERTICAL, -1, &least_height, NULL, NULL, NULL);
    gtk_widget_measure(content, GTK_ORIENTATION_HORIZONTAL, -1, NULL, &wanted, NULL, NULL);
    box->width = MAX(least_width, MIN(wanted, MIN(MAX_WIDTH, width - 2 * MARGIN)));
    gtk_widget_measure(content, GTK_ORIENTATION_VERTICAL, box->width, NULL, &wanted, NULL, NULL);

    int room_below = height - bottom - MARGIN, room_above = top - MARGIN;
    gboolean is_below = wanted <= room_below || room_below >= room_above;
    box->height = MAX(least_height, MIN(wanted, is_below ? room_below : room_above));
    box->y = is_below ? bottom : top - box->height;

    gboolean rtl = gtk_widget_get_direction(GTK_WIDGET(self->view)) == GTK_TEXT_DIR_RTL;
    int x = rtl ? anchor.x + 2 * MARGIN - box->width : anchor.x - 2 * MARGIN;
    box->x = MAX(0, MIN(MAX(x, MARGIN), width - MARGIN - box->width));
    return TRUE;
}

static gboolean reposition(GtkWidget *overlay, GdkFrameClock *clock, gpointer data) {
    gtk_widget_queue_allocate(overlay);
    return G_SOURCE_REMOVE;
}

/* Scrolling may come in the middle of an allocation, when no other can be asked for. */
static void on_scrolled(GtkWidget *overlay) {
    for (GtkWidget *popup = gtk_widget_get_last_child(overlay); popup != NULL;
         popup = gtk_widget_get_prev_sibling(popup))
        if (gtk_widget_has_css_class(popup, "floating") && gtk_widget_get_visible(popup))
            gtk_widget_add_tick_callback(overlay, reposition, NULL, NULL);
}

void popups_install(MijharEditor *self) {
    GtkScrollable *view = GTK_SCROLLABLE(self->view);
    g_signal_connect_object(gtk_scrollable_get_hadjustment(view), "value-changed",
                            G_CALLBACK(on_scrolled), self->overlay, G_CONNECT_SWAPPED);
    g_signal_connect_object(gtk_scrollable_get_vadjustment(view), "value-changed",
                            G_CALLBACK(on_scrolled), self->overlay, G_CONNECT_SWAPPED);
    g_signal_connect_swapped(self->overlay, "get-child-position", G_CALLBACK(on_get_position),
                             self);
}

GtkWidget *popup_new(MijharEditor *self, GtkWidget *content) {
    GtkWidget *viewport =
        g_object_new(GTK_TYPE_VIEWPORT, "child", content, "scroll-to-focus", TRUE, NULL);
    GtkWidget *popup = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", viewport, "visible", FALSE,
                                    "hscrollbar-policy", GTK_POLICY_NEVER, "vscrollbar-policy",
                                    GTK_POLICY_EXTERNAL, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    GtkTextIter caret = buffer_caret(self->buffer);
    g_object_set_data(G_OBJECT(popup), ANCHOR,
                      gtk_text_buffer_create_mark(self->buffer, NULL, &caret, TRUE));
    gtk_widget_add_css_class(popup, "floating");
    gtk_overlay_add_overlay(self->overlay, popup);
    return popup;
}

void popup_show(MijharEditor *self, GtkWidget *popup, const GtkTextIter *place) {
    gtk_text_buffer_move_mark(self->buffer, g_object_get_data(G_OBJECT(popup), ANCHOR), place);
    gtk_widget_set_visible(popup, TRUE);
    gtk_widget_queue_allocate(GTK_WIDGET(self->overlay));
}
