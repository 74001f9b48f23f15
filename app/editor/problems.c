/* Underlines the diagnostics of the fresh compilation. The underlines are tags, so they move with
 * the text until the next compilation replaces them. */
#include "editor-private.h"
#include "viewers/palette.h"

void problems_init(MijharEditor *self) {
    self->problems.warning =
        gtk_text_buffer_create_tag(self->buffer, NULL, "underline", PANGO_UNDERLINE_ERROR, NULL);
    self->problems.error =
        gtk_text_buffer_create_tag(self->buffer, NULL, "underline", PANGO_UNDERLINE_ERROR, NULL);
}

gboolean problem_range(MijharEditor *self, const Diagnostic *problem, GtkTextIter *start,
                       GtkTextIter *end) {
    if (!analysis_range(&self->analysis, problem->span, start, end))
        return FALSE;
    if (gtk_text_iter_get_line(end) > gtk_text_iter_get_line(start))
        *end = iter_line_end(start);
    if (!gtk_text_iter_equal(start, end))
        return TRUE;

    /* Something is missing here, so what it should have followed is underlined. */
    while (g_unichar_isspace(iter_previous_char(end)))
        gtk_text_iter_backward_char(end);
    *start = iter_word_start(end);
    if (gtk_text_iter_equal(start, end) && !gtk_text_iter_backward_char(start))
        gtk_text_iter_forward_char(end);
    return TRUE;
}

static void reset_tag(MijharEditor *self, GtkTextTag *tag, Ink ink) {
    GdkRGBA colour = palette_ink(ink, editor_is_dark());
    g_autoptr(GdkRGBA) old = NULL;
    buffer_clear_tag(self->buffer, tag);
    g_object_get(tag, "underline-rgba", &old, NULL);
    if (old == NULL || !gdk_rgba_equal(old, &colour))
        g_object_set(tag, "underline-rgba", &colour, NULL);
}

void problems_update(MijharEditor *self) {
    const Unit *unit = analysis_unit(&self->analysis);
    if (unit == NULL)
        return;
    reset_tag(self, self->problems.error, INK_RED);
    reset_tag(self, self->problems.warning, INK_ORANGE);
    VEC_EACH(i, unit->diagnostics.list) {
        const Diagnostic *problem = unit->diagnostics.list.items[i];
        GtkTextTag *tag = problem->is_error ? self->problems.error : self->problems.warning;
        GtkTextIter start, end;
        if (problem_range(self, problem, &start, &end))
            gtk_text_buffer_apply_tag(self->buffer, tag, &start, &end);
    }
    gtk_widget_queue_draw(GTK_WIDGET(self->gutter));
}

static gboolean line_has_tag(const GtkTextIter *line_start, GtkTextTag *tag) {
    GtkTextIter next = *line_start;
    return gtk_text_iter_has_tag(line_start, tag) ||
           (gtk_text_iter_forward_to_tag_toggle(&next, tag) &&
            gtk_text_iter_get_line(&next) == gtk_text_iter_get_line(line_start));
}

GtkTextTag *problems_on_line(MijharEditor *self, const GtkTextIter *line_start) {
    if (line_has_tag(line_start, self->problems.error))
        return self->problems.error;
    return line_has_tag(line_start, self->problems.warning) ? self->problems.warning : NULL;
}

void problems_step(MijharEditor *self, gboolean forward) {
    const Unit *unit = editor_require_unit(self);
    if (unit == NULL)
        return;
    GtkTextIter caret = buffer_caret(self->buffer), nearest, start, end;
    int size = gtk_text_buffer_get_char_count(self->buffer) + 1, least = G_MAXINT;
    VEC_EACH(i, unit->diagnostics.list) {
        if (!problem_range(self, unit->diagnostics.list.items[i], &start, &end))
            continue;
        int distance = gtk_text_iter_get_offset(&start) - gtk_text_iter_get_offset(&caret);
        distance = forward ? distance : -distance;
        if (distance <= 0)
            distance += size; /* around the end of the text */
        if (distance < least) {
            least = distance;
            nearest = start;
        }
    }
    if (least == G_MAXINT) {
        editor_say(self, _("This file has no problems."));
        return;
    }
    editor_go_to(self, &nearest);
    card_list_problems(self->card, &nearest, FALSE);
}
