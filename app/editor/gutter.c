/* Line numbers and problem marks, on the side where lines start. GtkSourceView's own are always on
 * the left, and in Latin digits. */
#include "editor-private.h"
#include "viewers/palette.h"

#define MARK_WIDTH 20
#define MARK_SIZE 12
#define PADDING 6
#define KEPT_NUMBERS 256 /* more than a window shows */

#define MIJHAR_TYPE_GUTTER (mijhar_gutter_get_type())
G_DECLARE_FINAL_TYPE(MijharGutter, mijhar_gutter, MIJHAR, GUTTER, GtkSourceGutterRenderer)

typedef struct Number {
    Digits digits;
    PangoLayout *layout;
} Number;

struct _MijharGutter {
    GtkSourceGutterRenderer parent;
    MijharEditor *editor;
    int digit_count;
    Number numbers[KEPT_NUMBERS];
};

G_DEFINE_FINAL_TYPE(MijharGutter, mijhar_gutter, GTK_SOURCE_TYPE_GUTTER_RENDERER)

static gboolean is_on_the_right(MijharGutter *self) {
    return gtk_widget_get_direction(GTK_WIDGET(self->editor->view)) == GTK_TEXT_DIR_RTL;
}

static PangoLayout *number_layout(MijharGutter *self, guint64 number) {
    Digits digits = digits_unsigned(number, is_on_the_right(self) && i18n_is_arabic());
    Number *kept = &self->numbers[number % KEPT_NUMBERS];
    if (kept->layout == NULL || strcmp(kept->digits.text, digits.text) != 0) {
        g_clear_object(&kept->layout);
        *kept = (Number){digits, gtk_widget_create_pango_layout(GTK_WIDGET(self), digits.text)};
    }
    return kept->layout;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline) {
    MijharGutter *self = MIJHAR_GUTTER(widget);
    PangoLayout *digit = number_layout(self, 8);
    int width;
    pango_layout_get_pixel_size(digit, &width, NULL);
    *minimum = *natural = orientation == GTK_ORIENTATION_HORIZONTAL
                              ? MARK_WIDTH + self->digit_count * width + PADDING
                              : 0;
}

static void snapshot_mark(MijharGutter *self, GtkSnapshot *snapshot, gboolean is_error) {
    GtkIconTheme *theme = gtk_icon_theme_get_for_display(gtk_widget_get_display(GTK_WIDGET(self)));
    g_autoptr(GtkIconPaintable) icon = gtk_icon_theme_lookup_icon(
        theme, is_error ? "dialog-error-symbolic" : "dialog-warning-symbolic", NULL, MARK_SIZE,
        gtk_widget_get_scale_factor(GTK_WIDGET(self)), GTK_TEXT_DIR_NONE, 0);
    GdkRGBA ink = palette_ink(is_error ? INK_RED : INK_ORANGE, editor_is_dark());
    gtk_symbolic_paintable_snapshot_symbolic(GTK_SYMBOLIC_PAINTABLE(icon), snapshot, MARK_SIZE,
                                             MARK_SIZE, (GdkRGBA[]){ink, ink, ink, ink}, 4);
}

static void snapshot_line(GtkSourceGutterRenderer *renderer, GtkSnapshot *snapshot,
                          GtkSourceGutterLines *lines, guint line) {
    MijharGutter *self = MIJHAR_GUTTER(renderer);
    int full_width = gtk_widget_get_width(GTK_WIDGET(self)), y, width, height;
    gtk_source_gutter_lines_get_line_yrange(
        lines, line, GTK_SOURCE_GUTTER_RENDERER_ALIGNMENT_MODE_CELL, &y, &height);
    /* Thousands of lines that GTK has yet to measure can lie in view, with no height. */
    if (height == 0)
        return;
    PangoLayout *number = number_layout(self, line + 1);
    y += gtk_text_view_get_pixels_above_lines(gtk_source_gutter_lines_get_view(lines));
    pango_layout_get_pixel_size(number, &width, &height);

    gboolean is_current = gtk_source_gutter_lines_is_cursor(lines, line);
    GdkRGBA ink = palette_wash(is_current ? INK_TEXT : INK_DIM, 0.8F, editor_is_dark());
    int x = full_width - width - (is_on_the_right(self) ? MARK_WIDTH : PADDING);
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(x, y));
    gtk_snapshot_append_layout(snapshot, number, &ink);

    GtkTextIter start;
    gtk_source_gutter_lines_get_iter_at_line(lines, &start, line);
    GtkTextTag *problem = problems_on_line(self->editor, &start);
    if (problem != NULL) {
        int inset = (MARK_WIDTH - MARK_SIZE) / 2, drop = (height - MARK_SIZE) / 2;
        int mark_x = is_on_the_right(self) ? full_width - MARK_SIZE - inset : inset;
        gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(mark_x - x, drop));
        snapshot_mark(self, snapshot, problem == self->editor->problems.error);
    }
    gtk_snapshot_restore(snapshot);
}

static gboolean query_activatable(GtkSourceGutterRenderer *renderer, GtkTextIter *line,
                                  GdkRectangle *area) {
    return TRUE;
}

/* A click shows the line's problems, or else selects the line. */
static void activate(GtkSourceGutterRenderer *renderer, GtkTextIter *line, GdkRectangle *area,
                     guint button, GdkModifierType state, int presses) {
    MijharEditor *editor = MIJHAR_GUTTER(renderer)->editor;
    GtkTextIter start = iter_line_start(line), next = start;
    gtk_text_iter_forward_line(&next);
    gtk_widget_grab_focus(GTK_WIDGET(editor));
    if (!card_list_problems(editor->card, &start, FALSE))
        gtk_text_buffer_select_range(editor->buffer, &start, &next);
}

static void count_digits(MijharGutter *self) {
    int digits = 2;
    for (int lines = gtk_text_buffer_get_line_count(self->editor->buffer); lines > 99; lines /= 10)
        digits++;
    if (digits != self->digit_count)
        gtk_widget_queue_resize(GTK_WIDGET(self));
    self->digit_count = digits;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

GtkSourceGutterRenderer *gutter_new(MijharEditor *editor) {
    MijharGutter *self = g_object_new(MIJHAR_TYPE_GUTTER, NULL);
    self->editor = editor;
    count_digits(self);
    g_signal_connect_object(editor->buffer, "changed", G_CALLBACK(count_digits), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(editor->buffer, "cursor-moved", G_CALLBACK(gtk_widget_queue_draw), self,
                            G_CONNECT_SWAPPED);
    return GTK_SOURCE_GUTTER_RENDERER(self);
}

static void finalize(GObject *object) {
    for (guint i = 0; i < KEPT_NUMBERS; i++)
        g_clear_object(&MIJHAR_GUTTER(object)->numbers[i].layout);
    G_OBJECT_CLASS(mijhar_gutter_parent_class)->finalize(object);
}

static void mijhar_gutter_class_init(MijharGutterClass *class) {
    GtkSourceGutterRendererClass *renderer_class = GTK_SOURCE_GUTTER_RENDERER_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->measure = measure;
    renderer_class->snapshot_line = snapshot_line;
    renderer_class->query_activatable = query_activatable;
    renderer_class->activate = activate;
}

static void mijhar_gutter_init(MijharGutter *self) {
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), "default");
}
