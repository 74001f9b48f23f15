/* GtkTextView still believes that each line runs the way of its first letter, whatever bidi.c makes
 * of it. So movement is done here in logical order, and horizontal scrolling, which GTK anchors at
 * the left, is anchored where the lines start. */
#include "code-view.h"

#include "bidi.h"
#include "text.h"
#include "viewers/controls.h"

#define DEFAULT_FAMILY "DejaVu Sans Mono"
#define DEFAULT_POINTS 11.0
#define CARET_MARGIN 48
#define COMMENT_TAG "gtksourceview:context-classes:comment"

struct _MijharCodeView {
    GtkSourceView parent;
    GtkCssProvider *style;
    ProseSyntax syntax;
    GtkTextTag *invisible;
    LinePainter painter;
    gpointer painter_data;

    GtkTextMark *target; /* what is to be scrolled into view */
    gboolean has_target;
    gboolean centres_target;
    double scrolled_width; /* the hidden width when the view was last allocated */
    guint scroll_source;
};

G_DEFINE_FINAL_TYPE(MijharCodeView, mijhar_code_view, GTK_SOURCE_TYPE_VIEW)

static GtkTextBuffer *buffer_of(MijharCodeView *self) {
    return gtk_text_view_get_buffer(GTK_TEXT_VIEW(self));
}

static gboolean is_right_to_left(MijharCodeView *self) {
    return gtk_widget_get_direction(GTK_WIDGET(self)) == GTK_TEXT_DIR_RTL;
}

/* While any line is unmeasured, GTK puts a scroll off until some line changes. Showing a mark
 * counts as a change. */
static void centre_on_target(MijharCodeView *self) {
    gtk_text_view_scroll_to_mark(GTK_TEXT_VIEW(self), self->target, 0, TRUE, 0.5, 0.4);
    gtk_text_mark_set_visible(self->target, TRUE);
    gtk_text_mark_set_visible(self->target, FALSE);
}

static gboolean scroll_to_target(gpointer data) {
    MijharCodeView *self = data;
    GtkTextView *view = data;
    self->scroll_source = 0;
    if (gtk_widget_get_width(data) == 0)
        return G_SOURCE_REMOVE; /* the first allocation asks again */

    GtkTextIter target;
    GdkRectangle strong, weak, visible;
    gtk_text_buffer_get_iter_at_mark(buffer_of(self), &target, self->target);
    gtk_text_view_get_cursor_locations(view, &target, &strong, &weak);
    gtk_text_view_get_visible_rect(view, &visible);
    if (self->centres_target &&
        (strong.y < visible.y || strong.y + strong.height > visible.y + visible.height))
        centre_on_target(self);
    gtk_adjustment_clamp_page(gtk_scrollable_get_hadjustment(data), strong.x - CARET_MARGIN,
                              strong.x + CARET_MARGIN);
    self->has_target = self->centres_target = FALSE;
    return G_SOURCE_REMOVE;
}

/* After GTK has measured the lines and done its own scrolling. */
static void queue_scroll(MijharCodeView *self) {
    if (self->has_target && self->scroll_source == 0)
        self->scroll_source =
            g_idle_add_full(GTK_TEXT_VIEW_PRIORITY_VALIDATE - 1, scroll_to_target, self, NULL);
}

static void aim_at(MijharCodeView *self, const GtkTextIter *place) {
    gtk_text_buffer_move_mark(buffer_of(self), self->target, place);
    self->has_target = TRUE;
    queue_scroll(self);
}

void mijhar_code_view_reveal(MijharCodeView *self, const GtkTextIter *place) {
    self->centres_target = TRUE;
    aim_at(self, place);
}

static void on_caret_moved(MijharCodeView *self) {
    GtkTextIter caret = buffer_caret(buffer_of(self));
    if (is_right_to_left(self) && !self->centres_target)
        aim_at(self, &caret);
}

/* Keeps the distance from the right edge when the widest line or the window changes. */
static void on_scroll_range_changed(MijharCodeView *self, GtkAdjustment *adjustment) {
    double hidden = gtk_adjustment_get_upper(adjustment) - gtk_adjustment_get_page_size(adjustment);
    double growth = hidden - self->scrolled_width;
    self->scrolled_width = hidden;
    if (is_right_to_left(self) && growth > 0)
        gtk_adjustment_set_value(adjustment, gtk_adjustment_get_value(adjustment) + growth);
}

/* As lines above are measured, GTK moves the view down before it widens the range, so the move may
 * be cut short and the text jump. This runs first, while the view still has the place it wanted. */
static void finish_cut_scroll(GtkTextView *view, GtkAdjustment *range) {
    GdkRectangle wanted;
    gtk_text_view_get_visible_rect(view, &wanted);
    double page = gtk_adjustment_get_page_size(range), upper = gtk_adjustment_get_upper(range);
    if (wanted.y + page <= upper)
        return;
    GtkTextIter end;
    int y, height;
    gtk_text_buffer_get_end_iter(gtk_text_view_get_buffer(view), &end);
    gtk_text_view_get_line_yrange(view, &end, &y, &height);
    int bottom = y + height + gtk_text_view_get_bottom_margin(view);
    if (bottom > upper) {
        gtk_adjustment_set_upper(range, bottom);
        gtk_adjustment_set_value(range, wanted.y);
    }
}

GtkAdjustment *mijhar_code_view_new_vertical_range(MijharCodeView *self) {
    GtkAdjustment *range = gtk_adjustment_new(0, 0, 0, 0, 0, 0);
    g_signal_connect_object(range, "value-changed", G_CALLBACK(finish_cut_scroll), self,
                            G_CONNECT_SWAPPED);
    return range;
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    MijharCodeView *self = MIJHAR_CODE_VIEW(widget);
    GTK_WIDGET_CLASS(mijhar_code_view_parent_class)->size_allocate(widget, width, height, baseline);
    on_scroll_range_changed(self, gtk_scrollable_get_hadjustment(GTK_SCROLLABLE(self)));
    queue_scroll(self);
}

/* Lines are highlighted as they are first drawn, which may change their size. */
static void snapshot_view(GtkWidget *widget, GtkSnapshot *snapshot) {
    controls_hold_scroll_bars(widget);
    GTK_WIDGET_CLASS(mijhar_code_view_parent_class)->snapshot(widget, snapshot);
}

typedef enum CharacterClass {
    CLASS_EDGE, /* a line break, or either end of the text */
    CLASS_BLANK,
    CLASS_WORD,
    CLASS_SYMBOL,
} CharacterClass;

static CharacterClass class_beside(const GtkTextIter *place, int step) {
    gunichar character = step > 0 ? gtk_text_iter_get_char(place) : iter_previous_char(place);
    if (character == 0 || character == '\n')
        return CLASS_EDGE;
    if (g_unichar_isspace(character))
        return CLASS_BLANK;
    return is_word_character(character) ? CLASS_WORD : CLASS_SYMBOL;
}

static void skip_word(GtkTextIter *place, int step) {
    if (class_beside(place, step) == CLASS_EDGE)
        gtk_text_iter_forward_chars(place, step);
    while (class_beside(place, step) == CLASS_BLANK)
        gtk_text_iter_forward_chars(place, step);
    CharacterClass run = class_beside(place, step);
    while (run != CLASS_EDGE && class_beside(place, step) == run)
        gtk_text_iter_forward_chars(place, step);
}

static void move_cursor(GtkTextView *view, GtkMovementStep step, int count, gboolean extend) {
    GtkTextViewClass *parent = GTK_TEXT_VIEW_CLASS(mijhar_code_view_parent_class);
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(view);
    int forward = is_right_to_left(MIJHAR_CODE_VIEW(view)) ? -count : count;
    if (step == GTK_MOVEMENT_VISUAL_POSITIONS) {
        parent->move_cursor(view, GTK_MOVEMENT_LOGICAL_POSITIONS, forward, extend);
    } else if (step == GTK_MOVEMENT_WORDS) {
        GtkTextIter caret = buffer_caret(buffer);
        for (int i = 0; i < ABS(forward); i++)
            skip_word(&caret, forward > 0 ? 1 : -1);
        if (extend)
            gtk_text_buffer_move_mark(buffer, gtk_text_buffer_get_insert(buffer), &caret);
        else
            gtk_text_buffer_place_cursor(buffer, &caret);
        gtk_text_view_scroll_mark_onscreen(view, gtk_text_buffer_get_insert(buffer));
    } else {
        parent->move_cursor(view, step, count, extend);
    }
}

/* GTK would decompose the letter under a vowel mark, and take its hamza instead of the mark. */
static void backspace(GtkTextView *view) {
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(view);
    GtkTextIter caret = buffer_caret(buffer), before = caret;
    gunichar last = iter_previous_char(&caret);
    gboolean is_plain = g_unichar_get_script(last) == G_UNICODE_SCRIPT_ARABIC ||
                        g_unichar_ismark(last) || g_unichar_type(last) == G_UNICODE_FORMAT;
    if (!is_plain || gtk_text_buffer_get_has_selection(buffer)) {
        GTK_TEXT_VIEW_CLASS(mijhar_code_view_parent_class)->backspace(view);
        return;
    }
    gtk_text_iter_backward_char(&before);
    gtk_text_buffer_delete_interactive(buffer, &before, &caret, gtk_text_view_get_editable(view));
    gtk_text_view_scroll_mark_onscreen(view, gtk_text_buffer_get_insert(buffer));
}

static void snapshot_layer(GtkTextView *view, GtkTextViewLayer layer, GtkSnapshot *snapshot) {
    MijharCodeView *self = MIJHAR_CODE_VIEW(view);
    GTK_TEXT_VIEW_CLASS(mijhar_code_view_parent_class)->snapshot_layer(view, layer, snapshot);
    if (layer != GTK_TEXT_VIEW_LAYER_BELOW_TEXT || self->painter == NULL)
        return;
    GdkRectangle visible;
    GtkTextIter line;
    int y, height;
    gtk_text_view_get_visible_rect(view, &visible);
    gtk_text_view_get_line_at_y(view, &line, visible.y, NULL);
    do {
        gtk_text_view_get_line_yrange(view, &line, &y, &height);
        self->painter(snapshot, gtk_text_iter_get_line(&line),
                      &GRAPHENE_RECT_INIT(visible.x, y, visible.width, height), self->painter_data);
    } while (height > 0 && y + height < visible.y + visible.height &&
             gtk_text_iter_forward_line(&line));
}

void mijhar_code_view_set_painter(MijharCodeView *self, LinePainter painter, gpointer data) {
    self->painter = painter;
    self->painter_data = data;
}

static void tag_invisibles(MijharCodeView *self, int offset, const char *text, const char *end) {
    for (const char *at = text; at < end; at = g_utf8_next_char(at), offset++) {
        if ((guchar)*at < 0x80 || g_unichar_type(g_utf8_get_char(at)) != G_UNICODE_FORMAT)
            continue;
        GtkTextIter start, after;
        gtk_text_buffer_get_iter_at_offset(buffer_of(self), &start, offset);
        gtk_text_buffer_get_iter_at_offset(buffer_of(self), &after, offset + 1);
        gtk_text_buffer_apply_tag(buffer_of(self), self->invisible, &start, &after);
    }
}

static void on_inserted(MijharCodeView *self, GtkTextIter *end, const char *text, int length) {
    if (self->invisible != NULL)
        tag_invisibles(self, gtk_text_iter_get_offset(end) - g_utf8_strlen(text, length), text,
                       text + length);
}

void mijhar_code_view_show_invisibles(MijharCodeView *self, gboolean show) {
    GtkTextBuffer *buffer = buffer_of(self);
    if (show == (self->invisible != NULL))
        return;
    if (!show) {
        gtk_text_tag_table_remove(gtk_text_buffer_get_tag_table(buffer),
                                  g_steal_pointer(&self->invisible));
        return;
    }
    self->invisible = gtk_text_buffer_create_tag(buffer, NULL, "show-spaces", PANGO_SHOW_IGNORABLES,
                                                 "background", "rgba(255,120,0,0.3)", NULL);
    g_autofree char *text = buffer_text(buffer);
    tag_invisibles(self, 0, text, text + strlen(text));
}

ProseSyntax mijhar_code_view_get_syntax(MijharCodeView *self) {
    return self->syntax;
}

gboolean mijhar_code_view_is_in_prose(MijharCodeView *self, const GtkTextIter *place) {
    GtkTextIter start = iter_line_start(place), last_break = start;
    g_autofree char *text = gtk_text_iter_get_slice(&start, place);
    gboolean in_comment = FALSE;
    if (self->syntax.has_block_comments && gtk_text_iter_backward_char(&last_break)) {
        GtkSourceBuffer *buffer = GTK_SOURCE_BUFFER(buffer_of(self));
        in_comment = gtk_source_buffer_iter_has_context_class(buffer, &last_break, "comment") &&
                     gtk_source_buffer_iter_has_context_class(buffer, &start, "comment");
    }
    return prose_is_open(self->syntax, text, in_comment);
}

static ProseSyntax syntax_of(GtkSourceLanguage *language) {
    if (language == NULL)
        return (ProseSyntax){0};
    const char *line = gtk_source_language_get_metadata(language, "line-comment-start");
    const char *block = gtk_source_language_get_metadata(language, "block-comment-start");
    return (ProseSyntax){block != NULL, g_strcmp0(line, ";") == 0};
}

void mijhar_code_view_set_look(MijharCodeView *self, GtkTextDirection direction, const char *font,
                               int zoom) {
    GtkSourceLanguage *language =
        gtk_source_buffer_get_language(GTK_SOURCE_BUFFER(buffer_of(self)));
    self->syntax = syntax_of(language);
    gtk_widget_set_direction(GTK_WIDGET(self), direction);

    g_autoptr(PangoFontDescription) description = pango_font_description_from_string(font);
    const char *chosen = pango_font_description_get_family(description);
    g_autofree char *family =
        g_strdelimit(g_strdup(chosen != NULL ? chosen : DEFAULT_FAMILY), "\"\\\n\r\f", ' ');
    double points = pango_units_to_double(pango_font_description_get_size(description));
    g_autofree char *marker =
        language != NULL ? bidi_marker_family(direction, self->syntax) : g_strdup("monospace");
    char size[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(size, sizeof size, "%.2f", (points > 0 ? points : DEFAULT_POINTS) * zoom / 100);
    g_autofree char *css = g_strdup_printf("textview { font-family: \"%s\", \"" DEFAULT_FAMILY
                                           "\", monospace, %s; font-size: %spt; }",
                                           family, marker, size);
    gtk_css_provider_load_from_data(self->style, css, -1);
}

/* The highlighter makes this tag when it first meets a comment. */
static void on_tag_added(MijharCodeView *self, GtkTextTag *tag) {
    g_autofree char *name = NULL;
    g_object_get(tag, "name", &name, NULL);
    if (g_strcmp0(name, COMMENT_TAG) == 0)
        bidi_mark_comment_tag(tag);
}

void mijhar_code_view_set_buffer(MijharCodeView *self, GtkSourceBuffer *buffer) {
    GtkTextBuffer *text = GTK_TEXT_BUFFER(buffer);
    GtkTextIter caret = buffer_caret(text);

    self->target = gtk_text_buffer_create_mark(text, NULL, &caret, FALSE);
    g_signal_connect_object(buffer, "cursor-moved", G_CALLBACK(on_caret_moved), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(buffer, "insert-text", G_CALLBACK(on_inserted), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_object(gtk_text_buffer_get_tag_table(text), "tag-added",
                            G_CALLBACK(on_tag_added), self, G_CONNECT_SWAPPED);
    /* Last, since the view's own handlers edit the buffer to fill in snippets. */
    gtk_text_view_set_buffer(GTK_TEXT_VIEW(self), text);
}

static void dispose(GObject *object) {
    MijharCodeView *self = MIJHAR_CODE_VIEW(object);
    g_clear_handle_id(&self->scroll_source, g_source_remove);
    g_clear_object(&self->style);
    G_OBJECT_CLASS(mijhar_code_view_parent_class)->dispose(object);
}

static void mijhar_code_view_class_init(MijharCodeViewClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot_view;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    GTK_TEXT_VIEW_CLASS(class)->move_cursor = move_cursor;
    GTK_TEXT_VIEW_CLASS(class)->backspace = backspace;
    GTK_TEXT_VIEW_CLASS(class)->snapshot_layer = snapshot_layer;
}

static void mijhar_code_view_init(MijharCodeView *self) {
    self->style = gtk_css_provider_new();
    gtk_style_context_add_provider(gtk_widget_get_style_context(GTK_WIDGET(self)),
                                   GTK_STYLE_PROVIDER(self->style),
                                   GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}
