/* The virtual listing. Its width is that of the widest row drawn since the rows last changed, since
 * measuring every row would cost what drawing only the visible ones saves. Likewise a row that is
 * out of sight is taken to be as high as when it was last drawn. */
#include <math.h>

#include "viewers/controls.h"
#include "viewers/listing_private.h"

#define MARGIN 12

enum {
    PROP_HADJUSTMENT = 1,
    PROP_VADJUSTMENT,
    PROP_HSCROLL_POLICY,
    PROP_VSCROLL_POLICY
};

G_DEFINE_FINAL_TYPE_WITH_CODE(MijharListing, mijhar_listing, GTK_TYPE_WIDGET,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_SCROLLABLE, NULL))

static Typecase *get_typecase(MijharListing *self) {
    if (self->typecase.context == NULL) {
        typecase_init(&self->typecase, gtk_widget_get_pango_context(GTK_WIDGET(self)));
        self->heights.usual = self->typecase.row_height;
    }
    return &self->typecase;
}

static double row_height(MijharListing *self) {
    return get_typecase(self)->row_height;
}

/* From the top of the first row. */
static double row_offset(MijharListing *self, guint row) {
    get_typecase(self);
    return row_heights_top(&self->heights, row);
}

static guint row_at_offset(MijharListing *self, double offset) {
    get_typecase(self);
    return MIN(row_heights_row_at(&self->heights, offset), self->count);
}

static double heading_height(MijharListing *self) {
    return self->source->draw_heading != NULL ? row_height(self) + 1 : 0;
}

static double page_height(MijharListing *self) {
    return MAX(gtk_widget_get_height(GTK_WIDGET(self)) - heading_height(self), 0);
}

double listing_row_top(MijharListing *self, guint row) {
    return heading_height(self) + row_offset(self, row) -
           round(self->scroll[GTK_ORIENTATION_VERTICAL]);
}

static double page_size(MijharListing *self, GtkOrientation axis) {
    return axis == GTK_ORIENTATION_VERTICAL ? page_height(self)
                                            : gtk_widget_get_width(GTK_WIDGET(self));
}

static double content_size(MijharListing *self, GtkOrientation axis) {
    double size =
        axis == GTK_ORIENTATION_VERTICAL ? row_offset(self, self->count) + MARGIN : self->extent;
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

static void settle_scroll(MijharListing *self) {
    for (guint axis = 0; axis < 2 && page_height(self) > 0; axis++)
        self->scroll[axis] =
            CLAMP(self->scroll[axis], 0, content_size(self, axis) - page_size(self, axis));
    queue_publish(self);
}

static void update_scroll(MijharListing *self) {
    settle_scroll(self);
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

void listing_scroll_to(MijharListing *self, GtkOrientation axis, double position) {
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

static double measure_row(MijharListing *self, guint row) {
    Pen pen = new_pen(self, NULL);
    return row_heights_set(&self->heights, row, self->source->measure_row(self->view, &pen, row));
}

/* Works outwards from a row that stays where it is, and says whether any height changed. */
static bool measure_around(MijharListing *self, guint steady) {
    double *scroll = &self->scroll[GTK_ORIENTATION_VERTICAL];
    bool has_changed = false;
    for (guint row = steady; row > 0 && row_offset(self, row) > *scroll; row--) {
        double growth = measure_row(self, row - 1);
        *scroll += growth;
        has_changed |= growth != 0;
    }
    for (guint row = steady;
         row < self->count && row_offset(self, row) < *scroll + page_height(self); row++)
        has_changed |= measure_row(self, row) != 0;
    return has_changed;
}

/* Just enough to bring all of the row into sight, or failing that its top. */
static double scroll_showing(MijharListing *self, guint row) {
    return MIN(row_offset(self, row), MAX(self->scroll[GTK_ORIENTATION_VERTICAL],
                                          row_offset(self, row + 1) - page_height(self)));
}

static void measure_page(MijharListing *self) {
    double *scroll = &self->scroll[GTK_ORIENTATION_VERTICAL];
    guint held = mijhar_listing_shows(self, self->steady_row) ? self->steady_row : LISTING_NO_ROW;
    self->steady_row = LISTING_NO_ROW;
    guint first_whole = *scroll > 0 ? MIN(row_at_offset(self, *scroll) + 1, self->count) : 0;
    while (measure_around(self, held != LISTING_NO_ROW ? held : first_whole)) {
        if (held != LISTING_NO_ROW)
            *scroll = scroll_showing(self, held);
        settle_scroll(self);
    }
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
    if (self->source->measure_row != NULL)
        measure_page(self);
    double top = self->scroll[GTK_ORIENTATION_VERTICAL];
    guint first = row_at_offset(self, top);
    guint end = MIN(row_at_offset(self, top + page_height(self) - 1) + 1, self->count);

    gtk_snapshot_push_clip(
        snapshot, &GRAPHENE_RECT_INIT(0, heading_height(self), pen.width, page_height(self)));
    for (guint row = first; row < end; row++) {
        pen.top = listing_row_top(self, row);
        pen.height = listing_row_top(self, row + 1) - pen.top;
        self->source->draw_row(self->view, &pen, row);
        draw_cursor(self, &pen, row);
    }
    pen.top = listing_row_top(self, first);
    pen.height = row_height(self);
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
    double top = listing_row_top(self, self->revealed_row) - heading_height(self);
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
    return row < self->count && listing_row_top(self, row) >= heading_height(self) &&
           listing_row_top(self, row + 1) <= heading_height(self) + page_height(self);
}

void mijhar_listing_reveal(MijharListing *self, guint row) {
    self->revealed_row = self->steady_row = row;
    self->wanted_row = page_height(self) > 0 ? LISTING_NO_ROW : row;
    if (page_height(self) > 0 && row < self->count && !mijhar_listing_shows(self, row))
        listing_scroll_to(self, GTK_ORIENTATION_VERTICAL,
                          row_offset(self, row) -
                              floor(page_height(self) / 3 / row_height(self)) * row_height(self));
}

void mijhar_listing_reveal_column(MijharListing *self, double column) {
    double x = column * get_typecase(self)->cell;
    double width = gtk_widget_get_width(GTK_WIDGET(self));
    double shown = x - self->scroll[GTK_ORIENTATION_HORIZONTAL];
    if (width == 0 || (shown >= 0 && shown < width * 0.7))
        return;
    self->extent = MAX(self->extent, x + width * 0.6);
    listing_scroll_to(self, GTK_ORIENTATION_HORIZONTAL, x < width * 0.7 ? 0 : x - width * 0.4);
}

void mijhar_listing_hold_place(MijharListing *self, guint former_row, guint row) {
    self->revealed_row = self->steady_row = row;
    self->scroll[GTK_ORIENTATION_VERTICAL] += row_offset(self, row) - row_offset(self, former_row);
}

void mijhar_listing_scroll_to(MijharListing *self, guint top_row) {
    listing_scroll_to(self, GTK_ORIENTATION_VERTICAL, row_offset(self, top_row));
}

void listing_move_cursor(MijharListing *self, const Hit *hit, bool extends) {
    self->cursor = self->steady_row = hit->row;
    if (!extends || self->anchor == LISTING_NO_ROW)
        self->anchor = hit->row;
    if (page_height(self) > 0)
        listing_scroll_to(self, GTK_ORIENTATION_VERTICAL, scroll_showing(self, hit->row));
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
    listing_move_cursor(self, &(Hit){row, -1}, false);
}

guint listing_first_row(MijharListing *self) {
    return row_at_offset(self, self->scroll[GTK_ORIENTATION_VERTICAL]);
}

guint listing_rows_in_page(MijharListing *self) {
    double bottom = self->scroll[GTK_ORIENTATION_VERTICAL] + page_height(self);
    return row_at_offset(self, bottom) - listing_first_row(self);
}

void listing_probe(MijharListing *self, Hit *hit) {
    Pen pen = new_pen(self, NULL);
    pen.probe = hit;
    self->source->draw_row(self->view, &pen, hit->row);
}

bool listing_place_at(MijharListing *self, double x, double y, Hit *hit) {
    Pen pen = new_pen(self, NULL);
    *hit = (Hit){row_at_offset(self, y - listing_row_top(self, 0)),
                 pen.scroll + (self->rtl ? pen.width - x : x)};
    return y >= heading_height(self) && hit->row < self->count;
}

MijharListing *mijhar_listing_new(const ListingSource *source, gpointer view, const char *label,
                                  GtkWidget *box) {
    MijharListing *self =
        g_object_new(MIJHAR_TYPE_LISTING, "focusable", TRUE, "has-tooltip", TRUE, NULL);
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

static void mijhar_listing_finalize(GObject *object) {
    row_heights_clear(&MIJHAR_LISTING(object)->heights);
    G_OBJECT_CLASS(mijhar_listing_parent_class)->finalize(object);
}

static void mijhar_listing_class_init(MijharListingClass *klass) {
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    object_class->set_property = mijhar_listing_set_property;
    object_class->get_property = mijhar_listing_get_property;
    object_class->dispose = mijhar_listing_dispose;
    object_class->finalize = mijhar_listing_finalize;
    g_object_class_override_property(object_class, PROP_HADJUSTMENT, "hadjustment");
    g_object_class_override_property(object_class, PROP_VADJUSTMENT, "vadjustment");
    g_object_class_override_property(object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
    g_object_class_override_property(object_class, PROP_VSCROLL_POLICY, "vscroll-policy");

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    widget_class->snapshot = mijhar_listing_snapshot;
    widget_class->size_allocate = mijhar_listing_size_allocate;
    widget_class->system_setting_changed = mijhar_listing_system_setting_changed;
    widget_class->realize = mijhar_listing_realize;
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_LIST);
    listing_input_class_init(widget_class);
}

static void mijhar_listing_init(MijharListing *self) {
    self->cursor = self->anchor = self->wanted_row = self->steady_row = LISTING_NO_ROW;
    row_heights_init(&self->heights);
    gtk_widget_set_overflow(GTK_WIDGET(self), GTK_OVERFLOW_HIDDEN);
    gtk_widget_add_css_class(GTK_WIDGET(self), "view");

    listing_input_init(self);
    g_signal_connect(self, "notify::has-focus", G_CALLBACK(gtk_widget_queue_draw), NULL);
    controls_redraw_with_theme(self);
}
