/* Small steps through a text buffer. */
#pragma once

#include <gtk/gtk.h>

GtkTextIter buffer_caret(GtkTextBuffer *buffer);
/* The whole text, for g_free. */
char *buffer_text(GtkTextBuffer *buffer);
/* Removes a tag at a cost that depends on where it is used, not on the size of the buffer. */
void buffer_clear_tag(GtkTextBuffer *buffer, GtkTextTag *tag);
/* The character before a place, or 0. */
gunichar iter_previous_char(const GtkTextIter *place);
GtkTextIter iter_word_start(const GtkTextIter *place);
GtkTextIter iter_word_end(const GtkTextIter *place);
GtkTextIter iter_line_start(const GtkTextIter *place);
GtkTextIter iter_line_end(const GtkTextIter *place);
/* Past the blanks that start the line. */
GtkTextIter iter_indent_end(const GtkTextIter *place);
