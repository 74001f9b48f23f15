/* Output gathers in a string and enters the buffer a few times a second. A text view measures every
 * line it is given, so during a flood the buffer gets only a glimpse of the end, and the rest when
 * the flood is over. */
#include "app/run/transcript.h"

#include "app/run/terminal.h"
#include "base/i18n.h"

#define MAX_LINES 10000
#define MAX_CHARACTERS 500000
/* Pango's work on a paragraph is more than linear. */
#define MAX_LINE_CHARACTERS 1000
#define TAIL_LINES 12
#define FLUSH_MS 30
#define FLOOD_FLUSH_MS 150
#define FLOOD_BYTES 2048
#define GLIMPSE_LINES 50
#define GLIMPSE_CHARACTERS 3000

struct _MijharTranscript {
    GtkTextBuffer parent_instance;
    Terminal terminal;
    GString *pending;
    gsize fresh_bytes;  /* that have come since the buffer last changed */
    int glimpse_length; /* the characters at the buffer's end that are still in `pending` */
    guint timeout;
};

G_DEFINE_FINAL_TYPE(MijharTranscript, mijhar_transcript, GTK_TYPE_TEXT_BUFFER)

/* Takes a little more than is asked for, so that trim_buffer notices a loss. */
static const char *find_tail(const GString *text, guint most_lines, guint most_characters) {
    const char *start = text->str + text->len;
    guint lines = 0;
    for (guint kept = 0; start > text->str && kept <= most_characters && lines <= most_lines;
         kept++) {
        start = g_utf8_prev_char(start);
        lines += *start == '\n';
    }
    return start;
}

static void trim_pending(GString *pending) {
    g_string_erase(pending, 0, find_tail(pending, MAX_LINES, MAX_CHARACTERS) - pending->str);
}

static void trim_buffer(MijharTranscript *self) {
    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(self);
    int lines = gtk_text_buffer_get_line_count(buffer) - MAX_LINES;
    int characters = gtk_text_buffer_get_char_count(buffer) - MAX_CHARACTERS;
    if (lines <= 0 && characters <= 0)
        return;
    GtkTextIter start, cut;
    gtk_text_buffer_get_iter_at_offset(buffer, &cut, MAX(characters, 0));
    gtk_text_iter_set_line(&cut, MAX(gtk_text_iter_get_line(&cut), lines) + 1);
    gtk_text_buffer_get_start_iter(buffer, &start);
    gtk_text_buffer_delete(buffer, &start, &cut);
    g_autofree char *remark = g_strconcat(_("Earlier output is not shown."), "\n", NULL);
    gtk_text_buffer_insert_with_tags_by_name(buffer, &start, remark, -1, "remark", NULL);
}

static GString *break_long_lines(const char *text, int column) {
    GString *out = g_string_new(NULL);
    for (const char *at = text; *at != '\0'; at = g_utf8_next_char(at)) {
        column = *at == '\n' ? 0 : column + 1;
        if (column > MAX_LINE_CHARACTERS) {
            g_string_append_c(out, '\n');
            column = 1;
        }
        g_string_append_len(out, at, g_utf8_next_char(at) - at);
    }
    return out;
}

/* Puts the text in the place of the glimpse, and gives the characters it took. */
static int show(MijharTranscript *self, const char *text) {
    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(self);
    GtkTextIter end;
    gtk_text_buffer_get_end_iter(buffer, &end);
    GtkTextIter start = end;
    gtk_text_iter_backward_chars(&start, self->glimpse_length);
    if (self->terminal.erases_line)
        gtk_text_iter_set_line_offset(&start, 0);
    gtk_text_buffer_delete(buffer, &start, &end);
    self->terminal.erases_line = FALSE;
    self->fresh_bytes = 0;

    g_autoptr(GString) lines = break_long_lines(text, gtk_text_iter_get_line_offset(&end));
    gtk_text_buffer_insert(buffer, &end, lines->str, (int)lines->len);
    return (int)g_utf8_strlen(lines->str, -1);
}

static void flush(MijharTranscript *self) {
    trim_pending(self->pending);
    show(self, self->pending->str);
    self->glimpse_length = 0;
    g_string_truncate(self->pending, 0);
    trim_buffer(self);
}

static void flush_when_due(gpointer data) {
    MijharTranscript *self = data;
    self->timeout = 0;
    if (self->fresh_bytes <= FLOOD_BYTES) {
        flush(self);
        return;
    }
    self->glimpse_length = show(self, find_tail(self->pending, GLIMPSE_LINES, GLIMPSE_CHARACTERS));
    self->timeout = g_timeout_add_once(FLOOD_FLUSH_MS, flush_when_due, self);
}

void mijhar_transcript_feed(MijharTranscript *self, const char *bytes, gsize size) {
    terminal_feed(&self->terminal, bytes, size, self->pending);
    self->fresh_bytes += size;
    if (self->pending->len > (gsize)8 * MAX_CHARACTERS)
        trim_pending(self->pending);
    if (self->timeout == 0)
        self->timeout = g_timeout_add_once(FLUSH_MS, flush_when_due, self);
}

void mijhar_transcript_finish(MijharTranscript *self) {
    g_clear_handle_id(&self->timeout, g_source_remove);
    terminal_finish(&self->terminal, self->pending);
    flush(self);
    self->terminal = (Terminal){0};
}

void mijhar_transcript_clear(MijharTranscript *self) {
    mijhar_transcript_finish(self);
    gtk_text_buffer_set_text(GTK_TEXT_BUFFER(self), "", 0);
}

void mijhar_transcript_remark(MijharTranscript *self, const char *text) {
    GtkTextIter end;
    mijhar_transcript_finish(self);
    gtk_text_buffer_get_end_iter(GTK_TEXT_BUFFER(self), &end);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autofree char *line =
        g_strconcat(gtk_text_iter_starts_line(&end) ? "" : "\n", valid, "\n", NULL);
    gtk_text_buffer_insert_with_tags_by_name(GTK_TEXT_BUFFER(self), &end, line, -1, "remark", NULL);
}

char *mijhar_transcript_dup_tail(MijharTranscript *self) {
    GtkTextIter start, end;
    gtk_text_buffer_get_end_iter(GTK_TEXT_BUFFER(self), &end);
    start = end;
    gtk_text_iter_backward_lines(&start, TAIL_LINES);
    return gtk_text_iter_get_text(&start, &end);
}

void mijhar_transcript_link(MijharTranscript *self, const char *text) {
    GtkTextIter from, start, end;
    gtk_text_buffer_get_end_iter(GTK_TEXT_BUFFER(self), &from);
    if (!gtk_text_iter_backward_search(&from, text, 0, &start, &end, NULL))
        return;
    gtk_text_buffer_apply_tag_by_name(GTK_TEXT_BUFFER(self), TRANSCRIPT_LINK, &start, &end);
    /* In an Arabic line, a path's first slash would otherwise be drawn at its far end. */
    gtk_text_buffer_insert(GTK_TEXT_BUFFER(self), &start, "\u200e", -1);
}

MijharTranscript *mijhar_transcript_new(void) {
    /* Both colours read on light and on dark. */
    MijharTranscript *self = g_object_new(MIJHAR_TYPE_TRANSCRIPT, "enable-undo", FALSE, NULL);
    gtk_text_buffer_create_tag(GTK_TEXT_BUFFER(self), "remark", "foreground", "#86858b", NULL);
    gtk_text_buffer_create_tag(GTK_TEXT_BUFFER(self), TRANSCRIPT_LINK, "foreground", "#3584e4",
                               "underline", PANGO_UNDERLINE_SINGLE, NULL);
    return self;
}

static void mijhar_transcript_finalize(GObject *object) {
    MijharTranscript *self = MIJHAR_TRANSCRIPT(object);
    g_clear_handle_id(&self->timeout, g_source_remove);
    g_string_free(self->pending, TRUE);
    G_OBJECT_CLASS(mijhar_transcript_parent_class)->finalize(object);
}

static void mijhar_transcript_class_init(MijharTranscriptClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_transcript_finalize;
}

static void mijhar_transcript_init(MijharTranscript *self) {
    self->pending = g_string_new(NULL);
}
