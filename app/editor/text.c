/* Small steps through a text buffer. */
#include "text.h"

#include "prose.h"

GtkTextIter buffer_caret(GtkTextBuffer *buffer) {
    GtkTextIter caret;
    gtk_text_buffer_get_iter_at_mark(buffer, &caret, gtk_text_buffer_get_insert(buffer));
    return caret;
}

char *buffer_text(GtkTextBuffer *buffer) {
    GtkTextIter start, end;
    gtk_text_buffer_get_bounds(buffer, &start, &end);
    return gtk_text_buffer_get_text(buffer, &start, &end, TRUE);
}

void buffer_clear_tag(GtkTextBuffer *buffer, GtkTextTag *tag) {
    GtkTextIter start;
    gtk_text_buffer_get_start_iter(buffer, &start);
    while (gtk_text_iter_has_tag(&start, tag) || gtk_text_iter_forward_to_tag_toggle(&start, tag)) {
        GtkTextIter end = start;
        gtk_text_iter_forward_to_tag_toggle(&end, tag);
        gtk_text_buffer_remove_tag(buffer, tag, &start, &end);
        start = end;
    }
}

gunichar iter_previous_char(const GtkTextIter *place) {
    GtkTextIter before = *place;
    return gtk_text_iter_backward_char(&before) ? gtk_text_iter_get_char(&before) : 0;
}

GtkTextIter iter_word_start(const GtkTextIter *place) {
    GtkTextIter start = *place;
    while (is_word_character(iter_previous_char(&start)))
        gtk_text_iter_backward_char(&start);
    return start;
}

GtkTextIter iter_word_end(const GtkTextIter *place) {
    GtkTextIter end = *place;
    while (is_word_character(gtk_text_iter_get_char(&end)))
        gtk_text_iter_forward_char(&end);
    return end;
}

GtkTextIter iter_line_start(const GtkTextIter *place) {
    GtkTextIter start = *place;
    gtk_text_iter_set_line_offset(&start, 0);
    return start;
}

GtkTextIter iter_line_end(const GtkTextIter *place) {
    GtkTextIter end = *place;
    if (!gtk_text_iter_ends_line(&end))
        gtk_text_iter_forward_to_line_end(&end);
    return end;
}

GtkTextIter iter_indent_end(const GtkTextIter *place) {
    GtkTextIter end = iter_line_start(place);
    while (gtk_text_iter_get_char(&end) == ' ' || gtk_text_iter_get_char(&end) == '\t')
        gtk_text_iter_forward_char(&end);
    return end;
}
