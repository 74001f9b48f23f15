/* The virtual listing. Its width is that of the widest row drawn since the rows last changed, since
 * measuring every row would cost what drawing only the visible ones saves. */
#include "viewers/listing.h"

#include <math.h>

#include "base/i18n.h"
#include "viewers/controls.h"

#define MARGIN 12

enum {
    PROP_HADJUSTMENT = 1,
    PROP_VADJUSTMENT,
    PROP_HSCROLL_POLICY,
    PROP_VSCROLL_POLICY
};

struct _MijharListing {
    GtkWidget parent_instance;

    const ListingSource *source;
    gpointer view;
    Typecase typecase;
    GtkWidget *menu;

    guint count;
    bool rtl;
    guint cursor;
    guint anchor;       /* the other end of the range to copy */
    guint wanted_row;   /* to reveal once there is a size */
    guint revealed_row; /* if in sight, it stays so when the listing shrinks */
    double former_page_height;

    GtkAdjustment *adjustments[2]; /* by orientation */
    double scroll[2];              /* from the top, and from where reading starts */
    double extent;
    guint publish_idle;
    bool is_publishing;
    bool is_extent_stale;
};

G_DEFINE_FINAL_TYPE_WITH_CODE(MijharListing, mijhar_listing, GTK_TYPE_WIDGET,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_SCROLLABLE, NULL))

static Typecase *get_typecase(MijharListing *self) {
    if (self->typecase.context == NULL)
        typecase_init(&self->typecase, gtk_widget_get_pango_context(GTK_WIDGET(self)));
    return &self->typecase;
}

static double row_height(MijharListing *self) {
    return get_typecase(self)->row_height;
}

static double heading_height(MijharListing *self) {
    return self->source->draw_heading != NULL ? row_height(self) + 1 : 0;
}

static double page_height(MijharListing *self) {
    return MAX(gtk_widget_get_height(GTK_WIDGET(self)) - heading_height(self), 0);
}

static double row_top(MijharListing *self, guint row) {
    return heading_height(self) + row * row_height(self) -
           round(self->scroll[GTK_ORIENTATION_VERTICAL]);
}

static double page_size(MijharListing *self, GtkOrientation axis) {
    return axis == GTK_ORIENTATION_VERTICAL ? page_height(self)
                                            : gtk_widget_get_width(GTK_WIDGET(self));
}

static double content_size(MijharListing *self, GtkOrientation axis) {
    double size =
        axis == GTK_ORIENTATION_VERTICAL ? self->count * row_height(self) + MARGIN : self->extent;
    return MAX(size, page_size(self, axis));
}

static void publish_scroll(gpointer data) {
    MijharListing *self = data;
    self->publish_idle = 0;
    self->is_publishing = true;
    for (guint axis = 0; axis < 2; axis++) {
        double page = page_size(self, axis), upper = content_size(self, axis);
        bool is_flipped = axis == GTK_ORIENTATION_HORIZONTAL && self->rtl;
        if (self->adjustments[axis] != NULL)
            gtk_adjustment_configure(self->adjustments[axis],
                                     is_flipped ? upper - page - self->scroll[axis]
                                                : self->scroll[axis],
                                     0, upper, row_height(self), page * 0.9, page);
    }
    self->is_publishing = false;
}

/* The scroll bars hear of it later: one that appears during allocation or drawing leaves its
 * ancestors without an allocation. An idle would wait while GTK measures a long text. */
static void queue_publish(MijharListing *self) {
    if (self->publish_idle == 0)
        self->publish_idle = g_timeout_add_once(0, publish_scroll, self);
}

static void update_scroll(MijharListing *self) {
    for (guint axis = 0; axis < 2 && page_height(self) > 0; axis++)
        self->scroll[axis] =
            CLAMP(self->scroll[axis], 0, content_size(self, axis) - page_size(self, axis));
    queue_publish(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_scrolled(MijharListing *self, GtkAdjustment *adjustment) {
    if (self->is_publishing)
        return;
    bool is_vertical = adjustment == self->adjustments[GTK_ORIENTATION_VERTICAL];
    double value = gtk_adjustment_get_value(adjustment);
    if (!is_vertical && self->rtl)
        value =
            gtk_adjustment_get_upper(adjustment) - gtk_adjustment_get_page_size(adjustment) - value;
    self->scroll[is_vertical] = value;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void scroll_to(MijharListing *self, GtkOrientation axis, double position) {
    self->scroll[axis] = MAX(position, 0);
    update_scroll(self);
}

static Pen new_pen(MijharListing *self, GtkSnapshot *snapshot) {
    Typecase *typecase = get_typecase(self);
    return (Pen){.snapshot = snapshot,
                 .typecase = typecase,
                 .rtl = self->rtl,
                 .dark = controls_are_dark(),
                 .cell = typecase->cell,
                 .height = typecase->row_height,
                 .width = gtk_widget_get_width(GTK_WIDGET(self)),
                 .scroll = round(self->scroll[GTK_ORIENTATION_HORIZONTAL])};
}

static void draw_cursor(MijharListing *self, Pen *pen, guint row) {
    if (self->anchor != self->cursor && row >= MIN(self->anchor, self->cursor) &&
        row <= MAX(self->anchor, self->cursor))
        pen_fill_row(pen, palette_wash(INK_BLUE, 0.16F, pen->dark));
    if (row == self->cursor && gtk_widget_has_focus(GTK_WIDGET(self)))
        pen_rule_row(pen, palette_wash(INK_BLUE, 0.6F, pen->dark));
}

static void mijhar_listing_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    MijharListing *self = MIJHAR_LISTING(widget);
    Pen pen = new_pen(self, snapshot);
    double top = self->scroll[GTK_ORIENTATION_VERTICAL];
    guint first = MIN(top / pen.height, self->count);
    guint end = MIN(ceil((top + page_height(self)) / pen.height), self->count);

    gtk_snapshot_push_clip(
        snapshot, &GRAPHENE_RECT_INIT(0, heading_height(self), pen.width, page_height(self)));
    for (guint row = first; row < end; row++) {
        pen.top = row_top(self, row);
        self->source->draw_row(self->view, &pen, row);
        draw_cursor(self, &pen, row);
    }
    pen.top = row_top(self, first);
    if (self->source->draw_over != NULL && first < end)
        self->source->draw_over(self->view, &pen, first, end);
    gtk_snapshot_pop(snapshot);

    if (self->source->draw_heading != NULL && self->count > 0) {
        pen.top = 0;
        self->source->draw_heading(self->view, &pen);
        pen_box(&pen, GRAPHENE_RECT_INIT(pen.scroll, pen.height, pen.width, 1), 0,
                palette_wash(INK_DIM, 0.25F, pen.dark));
    }
    double extent = pen.extent > pen.width ? pen.extent + MARGIN : 0;
    if (extent > self->extent || (self->is_extent_stale && pen.scroll == 0)) {
        self->extent = extent;
        self->is_extent_stale = false;
        queue_publish(self);
    }
}

static void mijhar_listing_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    MijharListing *self = MIJHAR_LISTING(widget);
    double top = row_top(self, self->revealed_row) - heading_height(self);
    if (self->wanted_row == LISTING_NO_ROW && top >= 0 &&
        top + row_height(self) <= self->former_page_height)
        self->wanted_row = self->revealed_row;
    self->former_page_height = page_height(self);
    self->is_extent_stale = true;
    update_scroll(self);
    if (self->wanted_row != LISTING_NO_ROW)
        mijhar_listing_reveal(self, self->wanted_row);
    if (self->menu != NULL)
        gtk_popover_present(GTK_POPOVER(self->menu));
}

void mijhar_listing_reset(MijharListing *self, guint count, bool rtl) {
    if (rtl != self->rtl)
        self->scroll[GTK_ORIENTATION_HORIZONTAL] = 0;
    self->is_extent_stale = true;
    self->count = count;
    self->rtl = rtl;
    self->anchor = self->cursor = self->cursor < count ? self->cursor : LISTING_NO_ROW;
    update_scroll(self);
}

guint mijhar_listing_get_cursor(MijharListing *self) {
    return self->cursor;
}

char *mijhar_listing_get_text(MijharListing *self, guint first, guint end) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint row = first; row < MIN(end, self->count); row++) {
        self->source->write_row(self->view, text, row);
        g_string_append_c(text, '\n');
    }
    return g_utf8_make_valid(text->str, text->len);
}

void mijhar_listing_show_cursor(MijharListing *self, guint row, bool reveals) {
    if (reveals)
        mijhar_listing_reveal(self, row);
    self->anchor = self->cursor = row < self->count ? row : LISTING_NO_ROW;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

bool mijhar_listing_shows(MijharListing *self, guint row) {
    double top = row_top(self, row) - heading_height(self);
    return row < self->count && top >= 0 && top + row_height(self) <= page_height(self);
}

void mijhar_listing_reveal(MijharListing *self, guint row) {
    self->revealed_row = row;
    self->wanted_row = page_height(self) > 0 ? LISTING_NO_ROW : row;
    if (page_height(self) > 0 && row < self->count && !mijhar_listing_shows(self, row))
        scroll_to(self, GTK_ORIENTATION_VERTICAL,
                  (row - floor(page_height(self) / 3 / row_height(self))) * row_height(self));
}

void mijhar_listing_reveal_column(MijharListing *self, double column) {
    double x = column * get_typecase(self)->cell;
    double width = gtk_widget_get_width(GTK_WIDGET(self));
    double shown = x - self->scroll[GTK_ORIENTATION_HORIZONTAL];
    if (width == 0 || (shown >= 0 && shown < width * 0.7))
        return;
    self->extent = MAX(self->extent, x + width * 0.6);
    scroll_to(self, GTK_ORIENTATION_HORIZONTAL, x < width * 0.7 ? 0 : x - width * 0.4);
}

void mijhar_listing_hold_place(MijharListing *self, guint former_row, guint row) {
    self->revealed_row = row;
    self->scroll[GTK_ORIENTATION_VERTICAL] += ((double)row - former_row) * row_height(self);
}

void mijhar_listing_scroll_to(MijharListing *self, guint top_row) {
    scroll_to(self, GTK_ORIENTATION_VERTICAL, top_row * row_height(self));
}

static void move_cursor(MijharListing *self, const Hit *hit, bool extends) {
    self->cursor = hit->row;
    if (!extends || self->anchor == LISTING_NO_ROW)
        self->anchor = hit->row;
    double top = hit->row * row_height(self);
    double scroll = self->scroll[GTK_ORIENTATION_VERTICAL];
    if (page_height(self) > 0)
        scroll_to(self, GTK_ORIENTATION_VERTICAL,
                  MIN(top, MAX(scroll, top + row_height(self) - page_height(self))));
    g_autofree char *text = mijhar_listing_get_text(self, hit->row, hit->row + 1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, text,
                                   -1);
    if (!extends)
        self->source->choose(self->view, hit);
}

void mijhar_listing_choose(MijharListing *self, guint row) {
    if (row >= self->count)
        return;
    mijhar_listing_reveal(self, row);
    move_cursor(self, &(Hit){row, -1}, false);
}

static bool hit_test(MijharListing *self, double x, double y, Hit *hit) {
    double row = floor((y - row_top(self, 0)) / row_height(self));
    if (y < heading_height(self) || row < 0 || row >= self->count)
        return false;
    Pen pen = new_pen(self, NULL);
    *hit = (Hit){row, pen.scroll + (self->rtl ? pen.width - x : x)};
    pen.probe = hit;
    self->source->draw_row(self->view, &pen, hit->row);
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
            move_cursor(self, &hit, gdk_event_get_modifier_state(event) & GDK_SHIFT_MASK);
    }
    if (wants_menu)
        show_menu(self, x, y);
}

static void on_dragged(MijharListing *self, double dx, double dy, GtkGestureDrag *gesture) {
    double x = 0, y = 0;
    gtk_gesture_drag_get_start_point(gesture, &x, &y);
    Hit hit;
    if ((fabs(dy) > row_height(self) / 2 || self->anchor != self->cursor) &&
        hit_test(self, x + dx, y + dy, &hit))
        move_cursor(self, &hit, true);
}

static void on_motion(MijharListing *self, double x, double y) {
    Hit hit;
    if (self->source->is_link == NULL)
        return;
    bool is_link = hit_test(self, x, y, &hit) && self->source->is_link(self->view, &hit);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), is_link ? "pointer" : NULL);
}

static gboolean mijhar_listing_query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard,
                                             GtkTooltip *tooltip) {
    MijharListing *self = MIJHAR_LISTING(widget);
    Hit hit = {self->cursor, -1};
    if (by_keyboard ? self->cursor == LISTING_NO_ROW : !hit_test(self, x, y, &hit))
        return FALSE;
    g_autofree char *markup = self->source->explain(self->view, &hit);
    gtk_tooltip_set_markup(tooltip, markup);
    return markup != NULL;
}

/* How many rows a key moves the cursor; 0 for any other key. */
static gint64 rows_for_key(MijharListing *self, guint key) {
    gint64 page = MAX(page_height(self) / row_height(self) - 1, 1);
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
        gint64 from = has_cursor ? (gint64)self->cursor
                                 : self->scroll[GTK_ORIENTATION_VERTICAL] / row_height(self) - 1;
        move_cursor(self, &(Hit){CLAMP(from + rows, 0, (gint64)self->count - 1), -1},
                    state & GDK_SHIFT_MASK);
    } else if (key == GDK_KEY_Left || key == GDK_KEY_Right) {
        bool is_forward = (key == GDK_KEY_Left) == self->rtl;
        if (!has_cursor || self->source->expand == NULL ||
            !self->source->expand(self->view, self->cursor, is_forward))
            scroll_to(self, GTK_ORIENTATION_HORIZONTAL,
                      self->scroll[GTK_ORIENTATION_HORIZONTAL] + (is_forward ? 48 : -48));
    } else if ((key == GDK_KEY_Return || key == GDK_KEY_KP_Enter) && has_cursor &&
               self->source->activate != NULL) {
        self->source->activate(self->view, &(Hit){self->cursor, -1});
    } else if (key == GDK_KEY_Menu) {
        show_menu(self, gtk_widget_get_width(GTK_WIDGET(self)) / 2.0,
                  mijhar_listing_shows(self, self->cursor) ? row_top(self, self->cursor + 1) : 0);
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

MijharListing *mijhar_listing_new(const ListingSource *source, gpointer view, const char *label,
                                  GtkWidget *box) {
    MijharListing *self = g_object_new(MIJHAR_TYPE_LISTING, "focusable", TRUE, "has-tooltip",
                                       source->explain != NULL, NULL);
    self->source = source;
    self->view = view;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    controls_add(box, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self, "hexpand", TRUE,
                                   "vexpand", TRUE, NULL));
    return self;
}

static void mijhar_listing_set_property(GObject *object, guint id, const GValue *value,
                                        GParamSpec *spec) {
    MijharListing *self = MIJHAR_LISTING(object);
    if (id > PROP_VADJUSTMENT)
        return;
    GtkAdjustment **slot = &self->adjustments[id == PROP_VADJUSTMENT];
    if (*slot != NULL)
        g_signal_handlers_disconnect_by_data(*slot, self);
    g_set_object(slot, g_value_get_object(value));
    if (*slot != NULL)
        g_signal_connect_object(*slot, "value-changed", G_CALLBACK(on_scrolled), self,
                                G_CONNECT_SWAPPED);
}

static void mijhar_listing_get_property(GObject *object, guint id, GValue *value,
                                        GParamSpec *spec) {
    if (id > PROP_VADJUSTMENT)
        g_value_set_enum(value, GTK_SCROLL_MINIMUM);
    else
        g_value_set_object(value, MIJHAR_LISTING(object)->adjustments[id == PROP_VADJUSTMENT]);
}

static void mijhar_listing_system_setting_changed(GtkWidget *widget, GtkSystemSetting setting) {
    GTK_WIDGET_CLASS(mijhar_listing_parent_class)->system_setting_changed(widget, setting);
    typecase_clear(&MIJHAR_LISTING(widget)->typecase);
    gtk_widget_queue_allocate(widget);
}

/* A widget has its final font only once it is in a window. */
static void mijhar_listing_realize(GtkWidget *widget) {
    GTK_WIDGET_CLASS(mijhar_listing_parent_class)->realize(widget);
    typecase_clear(&MIJHAR_LISTING(widget)->typecase);
}

static void mijhar_listing_dispose(GObject *object) {
    MijharListing *self = MIJHAR_LISTING(object);
    g_clear_handle_id(&self->publish_idle, g_source_remove);
    g_clear_pointer(&self->menu, gtk_widget_unparent);
    g_clear_object(&self->adjustments[0]);
    g_clear_object(&self->adjustments[1]);
    typecase_clear(&self->typecase);
    G_OBJECT_CLASS(mijhar_listing_parent_class)->dispose(object);
}

static void mijhar_listing_class_init(MijharListingClass *klass) {
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    object_class->set_property = mijhar_listing_set_property;
    object_class->get_property = mijhar_listing_get_property;
    object_class->dispose = mijhar_listing_dispose;
    g_object_class_override_property(object_class, PROP_HADJUSTMENT, "hadjustment");
    g_object_class_override_property(object_class, PROP_VADJUSTMENT, "vadjustment");
    g_object_class_override_property(object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
    g_object_class_override_property(object_class, PROP_VSCROLL_POLICY, "vscroll-policy");

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    widget_class->snapshot = mijhar_listing_snapshot;
    widget_class->size_allocate = mijhar_listing_size_allocate;
    widget_class->query_tooltip = mijhar_listing_query_tooltip;
    widget_class->system_setting_changed = mijhar_listing_system_setting_changed;
    widget_class->realize = mijhar_listing_realize;
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_LIST);
    gtk_widget_class_install_action(widget_class, "listing.copy", NULL, copy_rows);
    gtk_widget_class_install_action(widget_class, "listing.copy-all", NULL, copy_rows);
    gtk_widget_class_install_action(widget_class, "listing.select-all", NULL, select_all);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_c, GDK_CONTROL_MASK, "listing.copy",
                                        NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_a, GDK_CONTROL_MASK,
                                        "listing.select-all", NULL);
}

static void mijhar_listing_init(MijharListing *self) {
    self->cursor = self->anchor = self->wanted_row = LISTING_NO_ROW;
    gtk_widget_set_overflow(GTK_WIDGET(self), GTK_OVERFLOW_HIDDEN);
    gtk_widget_add_css_class(GTK_WIDGET(self), "view");

    GtkGesture *click = gtk_gesture_click_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
    controls_listen(self, click, "pressed", G_CALLBACK(on_pressed));
    controls_listen(self, gtk_gesture_drag_new(), "drag-update", G_CALLBACK(on_dragged));
    controls_listen(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    controls_listen(self, gtk_event_controller_key_new(), "key-pressed",
                    G_CALLBACK(on_key_pressed));
    g_signal_connect(self, "notify::has-focus", G_CALLBACK(gtk_widget_queue_draw), NULL);
    controls_redraw_with_theme(self);
}
