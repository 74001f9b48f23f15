/* Applies what the compiler worked out to the buffer, as one undo step, and only to the text that
 * it was worked out from. Just the words and blanks that differ are replaced, so that marks, the
 * caret and the scroll position stay where they are. */
#include "editor-private.h"

/* Past this many, separate edits cost more than they save. */
#define MAX_EDITS 2000

typedef struct Edit {
    int start; /* characters into the old text */
    int end;
    const char *text; /* does not end in NUL */
    int length;
} Edit;

typedef struct Reader {
    const char *at;
    const char *end;
} Reader;

static void skip_blanks(Reader *reader) {
    while (reader->at < reader->end && g_unichar_isspace(g_utf8_get_char(reader->at)))
        reader->at = g_utf8_next_char(reader->at);
}

static void skip_token(Reader *reader) {
    const char *start = reader->at;
    while (reader->at < reader->end && is_word_character(g_utf8_get_char(reader->at)))
        reader->at = g_utf8_next_char(reader->at);
    if (reader->at == start && start < reader->end)
        reader->at = g_utf8_next_char(start);
}

static void drop_common_end(Reader *old, Reader *new) {
    const char *end = old->end;
    while (old->end > old->at && new->end > new->at && old->end[-1] == new->end[-1])
        old->end--, new->end--;
    while (old->end < end && (*old->end & 0xC0) == 0x80)
        old->end++, new->end++;
}

/* Reads both texts in step. A new layout or a new name keeps them in step to the end; any other
 * change still comes out right, in more edits. */
static GArray *find_edits(const char *before, const char *after) {
    GArray *edits = g_array_new(FALSE, FALSE, sizeof(Edit));
    Reader old = {before, before + strlen(before)}, new = {after, after + strlen(after)};
    drop_common_end(&old, &new);
    int offset = 0;
    for (gboolean blanks = TRUE; old.at < old.end || new.at < new.end; blanks = !blanks) {
        const char *was = old.at, *becomes = new.at;
        (blanks ? skip_blanks : skip_token)(&old);
        (blanks ? skip_blanks : skip_token)(&new);
        Edit edit = {offset, offset + g_utf8_strlen(was, old.at - was), becomes, new.at - becomes};
        if (old.at - was != edit.length || memcmp(was, becomes, edit.length) != 0)
            g_array_append_val(edits, edit);
        offset = edit.end;
    }
    return edits;
}

static int offset_after_edits(const GArray *edits, int offset) {
    int shift = 0;
    for (guint i = 0; i < edits->len && g_array_index(edits, Edit, i).start < offset; i++) {
        Edit edit = g_array_index(edits, Edit, i);
        int length = g_utf8_strlen(edit.text, edit.length);
        if (offset < edit.end)
            return edit.start + shift + MIN(offset - edit.start, length);
        shift += length - (edit.end - edit.start);
    }
    return offset + shift;
}

static void apply_edit(GtkTextBuffer *buffer, Edit edit) {
    GtkTextIter start, end;
    gtk_text_buffer_get_iter_at_offset(buffer, &start, edit.start);
    gtk_text_buffer_get_iter_at_offset(buffer, &end, edit.end);
    gtk_text_buffer_delete(buffer, &start, &end);
    gtk_text_buffer_insert(buffer, &start, edit.text, edit.length);
}

gboolean mijhar_editor_replace_text(MijharEditor *self, const char *before, const char *after) {
    mijhar_buffer_finish_loading(MIJHAR_BUFFER(self->buffer));
    if (strcmp(mijhar_buffer_peek(MIJHAR_BUFFER(self->buffer)), before) != 0) {
        editor_say(self, _("The text changed in the meantime, so it was left as it is."));
        return FALSE;
    }
    g_autoptr(GArray) edits = find_edits(before, after);
    GtkTextIter caret = buffer_caret(self->buffer);
    int offset = offset_after_edits(edits, gtk_text_iter_get_offset(&caret));

    gtk_text_buffer_begin_user_action(self->buffer);
    if (edits->len > MAX_EDITS)
        apply_edit(self->buffer, (Edit){0, -1, after, strlen(after)});
    else
        for (guint i = edits->len; i-- > 0;)
            apply_edit(self->buffer, g_array_index(edits, Edit, i));
    gtk_text_buffer_get_iter_at_offset(self->buffer, &caret, offset);
    gtk_text_buffer_place_cursor(self->buffer, &caret);
    gtk_text_buffer_end_user_action(self->buffer);
    mijhar_code_view_reveal(self->view, &caret);
    return TRUE;
}

static gboolean fix_other_file(MijharEditor *self, const Unit *unit, const Fix *fix) {
    Location at = source_locate(&unit->sources, fix->span.start);
    if (at.file == NULL || at.file->canonical == NULL)
        return FALSE;
    g_autoptr(GString) after = g_string_new(at.file->text);
    g_string_erase(after, at.offset, fix->span.end - fix->span.start);
    g_string_insert(after, at.offset, fix->text);
    g_signal_emit_by_name(self, "edit-file", at.file->canonical, at.file->text, after->str);
    return TRUE;
}

gboolean mijhar_editor_apply_fix(MijharEditor *self, const Fix *fix) {
    const Unit *unit = editor_require_unit(self);
    GtkTextIter start, end;
    if (unit == NULL)
        return FALSE;
    if (!analysis_range(&self->analysis, fix->span, &start, &end))
        return fix_other_file(self, unit, fix);

    gtk_text_buffer_begin_user_action(self->buffer);
    gtk_text_buffer_delete(self->buffer, &start, &end);
    gtk_text_buffer_insert(self->buffer, &start, fix->text, -1);
    gtk_text_buffer_end_user_action(self->buffer);
    editor_go_to(self, &start);
    return TRUE;
}
