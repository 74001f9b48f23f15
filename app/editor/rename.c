/* Renames a symbol wherever the compilation mentions it. No rule of any language is repeated here:
 * the renamed program is analyzed on a worker thread, and accepted only if it has no errors and
 * every name in it still means what it did. */
#include "editor-private.h"

typedef struct Renaming {
    Compilation *original;
    const Symbol *symbol;
    char *name;
    GHashTable *texts; /* SourceFile -> its new text */
    guint count;
    char *objection; /* why it cannot be done, or NULL */
} Renaming;

static void renaming_free(gpointer data) {
    Renaming *renaming = data;
    compilation_unref(renaming->original);
    g_hash_table_unref(renaming->texts);
    g_free(renaming->name);
    g_free(renaming->objection);
    g_free(renaming);
}

static char *comparable(const char *text, gssize length) {
    g_autofree char *normal = g_utf8_normalize(text, length, G_NORMALIZE_NFKC);
    GString *visible = g_string_new(NULL);
    for (const char *at = normal; at != NULL && *at != '\0'; at = g_utf8_next_char(at))
        if (g_unichar_type(g_utf8_get_char(at)) != G_UNICODE_FORMAT)
            g_string_append_unichar(visible, g_utf8_get_char(at));
    return g_string_free(visible, FALSE);
}

static int compare_spans(gconstpointer a, gconstpointer b) {
    uint32_t first = ((const Span *)a)->start, second = ((const Span *)b)->start;
    return (first > second) - (first < second);
}

/* In order. A mention that a macro made has the macro's text, and is left out. */
static GArray *find_mentions(const Unit *unit, const Symbol *symbol) {
    GArray *spans = g_array_new(FALSE, FALSE, sizeof(Span));
    g_autofree char *name = comparable(symbol->name->text, -1);
    VEC_EACH(i, unit->references) {
        Reference reference = unit->references.items[i];
        if (reference.symbol != symbol || !span_is_set(reference.span))
            continue;
        uint32_t length;
        const char *text = source_span_text(&unit->sources, reference.span, &length);
        g_autofree char *written = comparable(text, length);
        if (strcmp(written, name) == 0)
            g_array_append_val(spans, reference.span);
    }
    g_array_sort(spans, compare_spans);
    return spans;
}

static void rewrite_files(Renaming *renaming) {
    const Unit *unit = &renaming->original->unit;
    g_autoptr(GArray) spans = find_mentions(unit, renaming->symbol);
    for (guint i = 0; i < spans->len;) {
        const SourceFile *file =
            source_file_at(&unit->sources, g_array_index(spans, Span, i).start);
        GString *text = g_string_new(NULL);
        uint32_t copied = 0;
        for (; i < spans->len && g_array_index(spans, Span, i).end <= file->base + file->length;
             i++) {
            Span span = g_array_index(spans, Span, i);
            if (span.start - file->base < copied)
                continue; /* mentioned twice */
            g_string_append_len(text, file->text + copied, span.start - file->base - copied);
            g_string_append(text, renaming->name);
            copied = span.end - file->base;
            renaming->count++;
        }
        g_string_append(text, file->text + copied);
        g_hash_table_insert(renaming->texts, (gpointer)file, g_string_free(text, FALSE));
    }
}

static const char *text_after(const Renaming *renaming, const SourceFile *file) {
    const char *text = g_hash_table_lookup(renaming->texts, file);
    return text != NULL ? text : file->text;
}

static Compilation *analyze_renamed(const Renaming *renaming) {
    const Unit *unit = &renaming->original->unit;
    g_autoptr(GHashTable) overlays = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) folders = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    VEC_EACH(i, unit->sources.files) {
        const SourceFile *file = unit->sources.files.items[i];
        if (file->canonical == NULL || file == unit->file)
            continue;
        g_hash_table_insert(overlays, (gpointer)file->canonical,
                            (gpointer)text_after(renaming, file));
        g_ptr_array_add(folders, g_path_get_dirname(file->canonical));
    }
    CompileOptions options = compile_options_default();
    options.path = unit->file->path;
    options.text = text_after(renaming, unit->file);
    options.language = unit->language;
    options.overlays = overlays;
    options.goal = STAGE_ANALYZED;
    options.front_end.target = unit->options.target;
    options.front_end.include_dirs = (const char *const *)folders->pdata;
    options.front_end.keeps_index = true;
    return compile(&options);
}

/* Whether the mentions of one program pair off with those of the other, symbol for symbol. */
static gboolean binds_alike(const Unit *old, const Unit *new) {
    if (old->references.count != new->references.count)
        return FALSE;
    g_autoptr(GHashTable) partners = g_hash_table_new(NULL, NULL);
    VEC_EACH(i, old->references) {
        Symbol *was = old->references.items[i].symbol, *is = new->references.items[i].symbol;
        Symbol *known = g_hash_table_lookup(partners, was);
        if (known != NULL ? known != is : g_hash_table_contains(partners, is))
            return FALSE;
        g_hash_table_insert(partners, was, is);
        g_hash_table_insert(partners, is, was);
    }
    return TRUE;
}

static void try_renaming(GTask *task, gpointer editor, gpointer data, GCancellable *cancellable) {
    Renaming *renaming = data;
    rewrite_files(renaming);
    g_autoptr(Compilation) renamed = analyze_renamed(renaming);
    VEC_EACH(i, renamed->unit.diagnostics.list) {
        const Diagnostic *problem = renamed->unit.diagnostics.list.items[i];
        if (problem->is_error && renaming->objection == NULL)
            renaming->objection =
                g_strdup_printf(_("Not renamed, as it would cause an error: %s"), problem->message);
    }
    if (renaming->objection == NULL && !binds_alike(&renaming->original->unit, &renamed->unit))
        renaming->objection = g_strdup_printf(
            _("Not renamed: “%s” already means something else here."), renaming->name);
    g_task_return_boolean(task, TRUE);
}

static void on_tried(GObject *source, GAsyncResult *result, gpointer data) {
    MijharEditor *self = data;
    if (!g_task_propagate_boolean(G_TASK(result), NULL))
        return; /* the editor is gone */
    const Renaming *renaming = g_task_get_task_data(G_TASK(result));
    const Unit *unit = &renaming->original->unit;
    if (renaming->objection != NULL) {
        g_auto(GStrv) parts = g_strsplit(renaming->objection, "`", -1);
        g_autofree char *plain = g_strjoinv("", parts);
        editor_say(self, "%s", plain);
        return;
    }
    if (!mijhar_editor_replace_text(self, unit->file->text, text_after(renaming, unit->file)))
        return;
    editor_say(self, PLURAL("Renamed in %s place.", "Renamed in %s places.", renaming->count),
               NUMBER(renaming->count));
    VEC_EACH(i, unit->sources.files) {
        const SourceFile *file = unit->sources.files.items[i];
        if (file != unit->file && file->canonical != NULL &&
            g_hash_table_contains(renaming->texts, file))
            g_signal_emit_by_name(self, "edit-file", file->canonical, file->text,
                                  text_after(renaming, file));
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
    Renaming *renaming = g_new0(Renaming, 1);
    renaming->original = compilation_ref(mijhar_model_get_latest(self->model));
    renaming->symbol = symbol;
    renaming->name = g_utf8_normalize(name, -1, G_NORMALIZE_NFKC);
    renaming->texts = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autoptr(GTask) task = g_task_new(NULL, self->cancellable, on_tried, self);
    g_task_set_task_data(task, renaming, renaming_free);
    g_task_run_in_thread(task, try_renaming);
}

void rename_start(MijharEditor *self) {
    const Symbol *symbol = find_symbol(self);
    if (symbol != NULL)
        card_ask(self->card, _("New Name"), symbol->name->text, on_name_given);
}
