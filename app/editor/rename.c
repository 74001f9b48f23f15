/* The Rename command: asks for a name, has a worker thread find the edits, and makes them. */
#include "editor-private.h"
#include "renaming.h"

static void try_renaming(GTask *task, gpointer editor, gpointer data, GCancellable *cancellable) {
    renaming_work_out(data);
    g_task_return_boolean(task, TRUE);
}

static void on_tried(GObject *source, GAsyncResult *result, gpointer data) {
    MijharEditor *self = data;
    if (!g_task_propagate_boolean(G_TASK(result), NULL))
        return; /* the editor is gone */
    const Renaming *renaming = g_task_get_task_data(G_TASK(result));
    const Unit *unit = &((Compilation *)renaming->compilations->pdata[0])->unit;
    if (renaming->objection != NULL) {
        g_auto(GStrv) parts = g_strsplit(renaming->objection, "`", -1);
        g_autofree char *plain = g_strjoinv("", parts);
        editor_say(self, "%s", plain);
        return;
    }
    if (!mijhar_editor_replace_text(self, unit->file->text,
                                    renaming_text_after(renaming, unit->file)))
        return;
    editor_say(self, PLURAL("Renamed in %s place.", "Renamed in %s places.", renaming->count),
               NUMBER(renaming->count));
    g_autoptr(GList) edits = g_hash_table_get_values(renaming->edits);
    for (GList *each = edits; each != NULL; each = each->next) {
        const FileEdit *edit = each->data;
        if (edit->file != unit->file && edit->file->canonical != NULL)
            g_signal_emit_by_name(self, "edit-file", edit->file->canonical, edit->file->text,
                                  edit->after);
    }
}

/* The symbol at the caret if it can be renamed; otherwise NULL, with a message. */
static const Symbol *find_symbol(MijharEditor *self) {
    const Unit *unit = editor_require_unit(self);
    if (unit == NULL)
        return NULL;
    GtkTextIter caret = buffer_caret(self->buffer);
    const Reference *name = unit_reference_at(unit, analysis_position(&self->analysis, &caret));
    const SourceFile *home =
        name != NULL ? source_file_at(&unit->sources, name->symbol->span.start) : NULL;
    if (unit->diagnostics.error_count > 0)
        editor_say(self, _("Fix the errors first, or some uses of the name could be missed."));
    else if (name == NULL)
        editor_say(self, _("Put the caret on a name to rename it."));
    else if (name->symbol->is_library || home == NULL || home->is_library)
        editor_say(self, _("This is part of the built-in library."));
    else
        return name->symbol;
    return NULL;
}

static gboolean is_one_word(const char *text) {
    for (const char *at = text; *at != '\0'; at = g_utf8_next_char(at))
        if (!is_word_character(g_utf8_get_char(at)))
            return FALSE;
    return *text != '\0' && !g_unichar_isdigit(g_utf8_get_char(text));
}

static void on_name_given(MijharEditor *self, const char *name) {
    const Symbol *symbol = find_symbol(self);
    if (symbol == NULL || strcmp(name, symbol->name->text) == 0)
        return;
    if (!is_one_word(name)) {
        editor_say(self, _("A name is one word, and does not start with a digit."));
        return;
    }
    Renaming *renaming = renaming_new(mijhar_model_get_latest(self->model), symbol, name);
    g_signal_emit_by_name(self, "list-program", renaming->sources, renaming->texts);
    g_autoptr(GTask) task = g_task_new(NULL, self->cancellable, on_tried, self);
    g_task_set_task_data(task, renaming, (GDestroyNotify)renaming_free);
    g_task_run_in_thread(task, try_renaming);
}

void rename_start(MijharEditor *self) {
    const Symbol *symbol = find_symbol(self);
    if (symbol != NULL)
        card_ask(self->card, _("New Name"), symbol->name->text, on_name_given);
}
