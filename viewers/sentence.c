/* One layout, kept at the allocated width. */
#include "viewers/sentence.h"

#define LEAST_WIDTH 60

struct _MijharSentence {
    GtkWidget parent_instance;
    char *markup;
    PangoLayout *layout;
    bool has_stale_heights; /* GTK remembers those of an earlier text, for other widths */
    guint resize_source;
};

G_DEFINE_FINAL_TYPE(MijharSentence, mijhar_sentence, GTK_TYPE_WIDGET)

static int height_of(PangoLayout *layout) {
    int height = 0;
    pango_layout_get_pixel_size(layout, NULL, &height);
    return height;
}

static void queue_resize(gpointer data) {
    MijharSentence *self = data;
    self->resize_source = 0;
    self->has_stale_heights = false;
    gtk_widget_queue_resize(data);
}

void mijhar_sentence_set_markup(MijharSentence *self, const char *markup) {
    GtkWidget *widget = GTK_WIDGET(self);
    if (g_strcmp0(markup, self->markup) == 0)
        return;
    g_free(self->markup);
    self->markup = g_strdup(markup);
    int former_height = gtk_widget_get_mapped(widget) ? height_of(self->layout) : 0;
    pango_layout_set_markup(self->layout, markup, -1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   mijhar_sentence_get_text(self), -1);
    self->has_stale_heights = former_height > 0 && pango_layout_get_width(self->layout) > 0 &&
                              height_of(self->layout) == former_height;
    (self->has_stale_heights ? gtk_widget_queue_draw : gtk_widget_queue_resize)(widget);
}

const char *mijhar_sentence_get_text(MijharSentence *self) {
    return pango_layout_get_text(self->layout);
}

static int height_for_width(MijharSentence *self, int width) {
    if (width * PANGO_SCALE == pango_layout_get_width(self->layout))
        return height_of(self->layout);
    g_autoptr(PangoLayout) trial = pango_layout_copy(self->layout);
    /* GTK also asks about the least width or none, to learn how small the window may be. */
    if (width <= LEAST_WIDTH)
        pango_layout_set_text(trial, "", 0);
    pango_layout_set_width(trial, MAX(width, LEAST_WIDTH) * PANGO_SCALE);
    return height_of(trial);
}

static void mijhar_sentence_measure(GtkWidget *widget, GtkOrientation orientation, int for_size,
                                    int *minimum, int *natural, int *minimum_baseline,
                                    int *natural_baseline) {
    *minimum = *natural = orientation == GTK_ORIENTATION_HORIZONTAL
                              ? LEAST_WIDTH
                              : height_for_width(MIJHAR_SENTENCE(widget), for_size);
}

static GtkSizeRequestMode mijhar_sentence_get_request_mode(GtkWidget *widget) {
    return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void mijhar_sentence_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    MijharSentence *self = MIJHAR_SENTENCE(widget);
    if (self->has_stale_heights && width * PANGO_SCALE != pango_layout_get_width(self->layout) &&
        self->resize_source == 0)
        self->resize_source = g_timeout_add_once(0, queue_resize, self);
    pango_layout_set_width(self->layout, width * PANGO_SCALE);
    bool rtl = gtk_widget_get_direction(widget) == GTK_TEXT_DIR_RTL;
    pango_layout_set_alignment(self->layout, rtl ? PANGO_ALIGN_RIGHT : PANGO_ALIGN_LEFT);
}

static void mijhar_sentence_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    PangoLayout *layout = MIJHAR_SENTENCE(widget)->layout;
    int top = (gtk_widget_get_height(widget) - height_of(layout)) / 2;
    gtk_snapshot_render_layout(snapshot, gtk_widget_get_style_context(widget), 0, MAX(top, 0),
                               layout);
}

static gboolean mijhar_sentence_query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard,
                                              GtkTooltip *tooltip) {
    MijharSentence *self = MIJHAR_SENTENCE(widget);
    if (!pango_layout_is_ellipsized(self->layout))
        return FALSE;
    gtk_tooltip_set_markup(tooltip, self->markup);
    return TRUE;
}

GtkWidget *mijhar_sentence_new(const char *css_class, int most_lines) {
    MijharSentence *self = g_object_new(MIJHAR_TYPE_SENTENCE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self), css_class);
    if (most_lines > 0) {
        pango_layout_set_ellipsize(self->layout, PANGO_ELLIPSIZE_END);
        pango_layout_set_height(self->layout, -most_lines);
        gtk_widget_set_has_tooltip(GTK_WIDGET(self), TRUE);
    }
    return GTK_WIDGET(self);
}

static void mijhar_sentence_finalize(GObject *object) {
    MijharSentence *self = MIJHAR_SENTENCE(object);
    g_clear_handle_id(&self->resize_source, g_source_remove);
    g_object_unref(self->layout);
    g_free(self->markup);
    G_OBJECT_CLASS(mijhar_sentence_parent_class)->finalize(object);
}

static void mijhar_sentence_class_init(MijharSentenceClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = mijhar_sentence_finalize;
    widget_class->measure = mijhar_sentence_measure;
    widget_class->get_request_mode = mijhar_sentence_get_request_mode;
    widget_class->size_allocate = mijhar_sentence_size_allocate;
    widget_class->snapshot = mijhar_sentence_snapshot;
    widget_class->query_tooltip = mijhar_sentence_query_tooltip;
    gtk_widget_class_set_css_name(widget_class, "label");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_LABEL);
}

/* The layout follows the widget's context, and so its font. */
static void mijhar_sentence_init(MijharSentence *self) {
    self->layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);
    pango_layout_set_wrap(self->layout, PANGO_WRAP_WORD_CHAR);
}
