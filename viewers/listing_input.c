/* The keys, the pointer, the menu and the tooltips of a listing. */
#include <math.h>

#include "base/i18n.h"
#include "viewers/controls.h"
#include "viewers/listing_private.h"

static bool hit_test(MijharListing *self, double x, double y, Hit *hit) {
    if (!listing_place_at(self, x, y, hit))
        return false;
    listing_probe(self, hit);
    return true;
}

static void show_menu(MijharListing *self, double x, double y) {
    if (self->menu == NULL) {
        g_autoptr(GMenu) menu = g_menu_new();
        g_menu_append(menu, _("Copy"), "listing.copy");
        g_menu_append(menu, _("Copy All"), "listing.copy-all");
        self->menu = gtk_popover_menu_new_from_model(G_MENU_MODEL(menu));
        gtk_popover_set_has_arrow(GTK_POPOVER(self->menu), FALSE);
        gtk_widget_set_parent(self->menu, GTK_WIDGET(self));
    }
    gtk_popover_set_pointing_to(GTK_POPOVER(self->menu), &(GdkRectangle){x, y, 1, 1});
    gtk_popover_popup(GTK_POPOVER(self->menu));
}

static void on_pressed(MijharListing *self, int presses, double x, double y, GtkGesture *gesture) {
    GdkEvent *event = gtk_event_controller_get_current_event(GTK_EVENT_CONTROLLER(gesture));
    bool wants_menu = gdk_event_triggers_context_menu(event);
    gtk_widget_grab_focus(GTK_WIDGET(self));
    Hit hit;
    if (hit_test(self, x, y, &hit) && !(wants_menu && self->anchor != self->cursor)) {
        if (presses == 2 && hit.row == self->cursor && self->source->activate != NULL)
            self->source->activate(self->view, &hit);
        else
            listing_move_cursor(self, &hit, gdk_event_get_modifier_state(event) & GDK_SHIFT_MASK);
    }
    if (wants_menu)
        show_menu(self, x, y);
}

static void on_dragged(MijharListing *self, double dx, double dy, GtkGestureDrag *gesture) {
    double x = 0, y = 0;
    gtk_gesture_drag_get_start_point(gesture, &x, &y);
    Hit hit;
    if ((fabs(dy) > self->heights.usual / 2 || self->anchor != self->cursor) &&
        hit_test(self, x + dx, y + dy, &hit))
        listing_move_cursor(self, &hit, true);
}

static void on_motion(MijharListing *self, double x, double y) {
    Hit hit;
    if (self->source->is_link == NULL)
        return;
    bool is_link = hit_test(self, x, y, &hit) && self->source->is_link(self->view, &hit);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), is_link ? "pointer" : NULL);
}

char *mijhar_listing_explain(MijharListing *self, Hit hit) {
    g_autoptr(GString) markup = hit.cut_off = g_string_new(NULL);
    listing_probe(self, &hit);
    g_autofree char *explanation =
        self->source->explain != NULL ? self->source->explain(self->view, &hit) : NULL;
    if (explanation != NULL && strstr(markup->str, explanation) == NULL)
        g_string_append(markup, explanation);
    return markup->len > 0 ? g_strdup(g_strchomp(markup->str)) : NULL;
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard,
                              GtkTooltip *tooltip) {
    MijharListing *self = MIJHAR_LISTING(widget);
    Hit hit = {self->cursor, -1};
    if (by_keyboard ? self->cursor == LISTING_NO_ROW : !listing_place_at(self, x, y, &hit))
        return FALSE;
    g_autofree char *markup = mijhar_listing_explain(self, hit);
    gtk_tooltip_set_markup(tooltip, markup);
    return markup != NULL;
}

/* How many rows a key moves the cursor; 0 for any other key. */
static gint64 rows_for_key(MijharListing *self, guint key) {
    gint64 page = MAX(listing_rows_in_page(self), 2) - 1;
    switch (key) {
    case GDK_KEY_Up:
        return -1;
    case GDK_KEY_Down:
        return 1;
    case GDK_KEY_Page_Up:
        return -page;
    case GDK_KEY_Page_Down:
        return page;
    case GDK_KEY_Home:
        return -(gint64)self->count;
    case GDK_KEY_End:
        return self->count;
    default:
        return 0;
    }
}

static gboolean on_key_pressed(MijharListing *self, guint key, guint code, GdkModifierType state) {
    if (self->count == 0 || (state & (GDK_ALT_MASK | GDK_CONTROL_MASK)) != 0)
        return FALSE;
    bool has_cursor = self->cursor != LISTING_NO_ROW;
    gint64 rows = rows_for_key(self, key);
    if (rows != 0) {
        gint64 from = has_cursor ? (gint64)self->cursor : (gint64)listing_first_row(self) - 1;
        listing_move_cursor(self, &(Hit){CLAMP(from + rows, 0, (gint64)self->count - 1), -1},
                            state & GDK_SHIFT_MASK);
    } else if (key == GDK_KEY_Left || key == GDK_KEY_Right) {
        bool is_forward = (key == GDK_KEY_Left) == self->rtl;
        if (!has_cursor || self->source->expand == NULL ||
            !self->source->expand(self->view, self->cursor, is_forward))
            listing_scroll_to(self, GTK_ORIENTATION_HORIZONTAL,
                              self->scroll[GTK_ORIENTATION_HORIZONTAL] + (is_forward ? 48 : -48));
    } else if ((key == GDK_KEY_Return || key == GDK_KEY_KP_Enter) && has_cursor &&
               self->source->activate != NULL) {
        self->source->activate(self->view, &(Hit){self->cursor, -1});
    } else if (key == GDK_KEY_Menu) {
        show_menu(self, gtk_widget_get_width(GTK_WIDGET(self)) / 2.0,
                  mijhar_listing_shows(self, self->cursor) ? listing_row_top(self, self->cursor + 1)
                                                           : 0);
    } else {
        return FALSE;
    }
    return TRUE;
}

static void copy_rows(GtkWidget *widget, const char *action, GVariant *parameter) {
    MijharListing *self = MIJHAR_LISTING(widget);
    bool is_all = self->cursor == LISTING_NO_ROW || g_str_has_suffix(action, "all");
    g_autofree char *text =
        mijhar_listing_get_text(self, is_all ? 0 : MIN(self->anchor, self->cursor),
                                is_all ? self->count : MAX(self->anchor, self->cursor) + 1);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(widget), text);
}

static void select_all(GtkWidget *widget, const char *action, GVariant *parameter) {
    MijharListing *self = MIJHAR_LISTING(widget);
    if (self->count == 0)
        return;
    self->anchor = self->count - 1;
    self->cursor = 0;
    gtk_widget_queue_draw(widget);
}

void listing_input_class_init(GtkWidgetClass *widget_class) {
    widget_class->query_tooltip = query_tooltip;
    gtk_widget_class_install_action(widget_class, "listing.copy", NULL, copy_rows);
    gtk_widget_class_install_action(widget_class, "listing.copy-all", NULL, copy_rows);
    gtk_widget_class_install_action(widget_class, "listing.select-all", NULL, select_all);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_c, GDK_CONTROL_MASK, "listing.copy",
                                        NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_a, GDK_CONTROL_MASK,
                                        "listing.select-all", NULL);
}

void listing_input_init(MijharListing *self) {
    GtkGesture *click = gtk_gesture_click_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
    controls_listen(self, click, "pressed", G_CALLBACK(on_pressed));
    controls_listen(self, gtk_gesture_drag_new(), "drag-update", G_CALLBACK(on_dragged));
    controls_listen(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    controls_listen(self, gtk_event_controller_key_new(), "key-pressed",
                    G_CALLBACK(on_key_pressed));
}
