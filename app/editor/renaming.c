/* No rule of any language is repeated here: each source that knows the symbol is analyzed with the
 * new name, which is accepted only if there are no errors and every name still means what it did.
 */
#include "renaming.h"

#include "base/i18n.h"

static void file_edit_free(gpointer data) {
    FileEdit *edit = data;
    g_array_unref(edit->mentions);
    g_free(edit->after);
    g_free(edit);
}

Renaming *renaming_new(Compilation *compilation, const Symbol *symbol, const char *name) {
    Renaming *renaming = g_new0(Renaming, 1);
    renaming->symbol = symbol;
    renaming->name = g_utf8_normalize(name, -1, G_NORMALIZE_NFKC);
    renaming->sources = g_ptr_array_new_with_free_func(g_free);
    renaming->texts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    renaming->compilations = g_ptr_array_new_with_free_func((GDestroyNotify)compilation_unref);
    g_ptr_array_add(renaming->compilations, compilation_ref(compilation));
    renaming->edits = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, file_edit_free);
    return renaming;
}

void renaming_free(Renaming *renaming) {
    g_hash_table_unref(renaming->edits);
    g_ptr_array_unref(renaming->compilations);
    g_hash_table_unref(renaming->texts);
    g_ptr_array_unref(renaming->sources);
    g_free(renaming->name);
    g_free(renaming->objection);
    g_free(renaming);
}

static const Unit *unit_at(const Renaming *renaming, guint index) {
    return &((Compilation *)renaming->compilations->pdata[index])->unit;
}

static const char *path_of(const SourceFile *file) {
    return file->canonical != NULL ? file->canonical : file->path;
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

/* A mention that a macro made has the macro's text, and is left out. */
static void add_mentions(Renaming *renaming, const Unit *unit, const Symbol *symbol) {
    g_autofree char *name = comparable(symbol->name->text, -1);
    VEC_EACH(i, unit->references) {
        Span span = unit->references.items[i].span;
        if (unit->references.items[i].symbol != symbol || !span_is_set(span))
            continue;
        const SourceFile *file = source_file_at(&unit->sources, span.start);
        Span mention = {span.start - file->base, span.end - file->base};
        g_autofree char *written = comparable(file->text + mention.start, span.end - span.start);
        if (strcmp(written, name) != 0)
            continue;
        FileEdit *edit = g_hash_table_lookup(renaming->edits, path_of(file));
        if (edit == NULL) {
            edit = g_new(FileEdit, 1);
            *edit = (FileEdit){file, g_array_new(FALSE, FALSE, sizeof(Span))};
            g_hash_table_insert(renaming->edits, (gpointer)path_of(file), edit);
        }
        g_array_append_val(edit->mentions, mention);
    }
}

static void rewrite(gpointer path, gpointer value, gpointer data) {
    Renaming *renaming = data;
    FileEdit *edit = value;
    GString *text = g_string_new(NULL);
    uint32_t copied = 0;
    g_array_sort(edit->mentions, compare_spans);
    for (guint i = 0; i < edit->mentions->len; i++) {
        Span mention = g_array_index(edit->mentions, Span, i);
        if (mention.start < copied)
            continue; /* mentioned twice */
        g_string_append_len(text, edit->file->text + copied, mention.start - copied);
        g_string_append(text, renaming->name);
        copied = mention.end;
        renaming->count++;
    }
    edit->after = g_string_free(g_string_append(text, edit->file->text + copied), FALSE);
}

const char *renaming_text_after(const Renaming *renaming, const SourceFile *file) {
    const FileEdit *edit = g_hash_table_lookup(renaming->edits, path_of(file));
    return edit != NULL && edit->after != NULL ? edit->after : file->text;
}

/* Puts the unit's files among the texts, as they stand with the edits made so far. */
static void take_texts(Renaming *renaming, const Unit *unit) {
    VEC_EACH(i, unit->sources.files) {
        const SourceFile *file = unit->sources.files.items[i];
        if (!file->is_library)
            g_hash_table_insert(renaming->texts, g_strdup(path_of(file)),
                                g_strdup(renaming_text_after(renaming, file)));
    }
}

/* With no language, the file's name decides. */
static Compilation *analyze(const Renaming *renaming, const char *path, const Language *language) {
    CompileOptions options = compile_options_default();
    options.path = path;
    options.text = g_hash_table_lookup(renaming->texts, path);
    options.language = language;
    options.overlays = renaming->texts;
    options.goal = STAGE_ANALYZED;
    options.front_end.target = unit_at(renaming, 0)->options.target;
    options.front_end.keeps_index = true;
    return compile(&options);
}

static bool is_linked_as(const Symbol *symbol, const char *name) {
    return symbol->storage == STORAGE_EXTERNAL && !symbol->is_library &&
           strcmp(symbol->name->text, name) == 0;
}

/* What another source calls the symbol: the linker joins them, or one header declares both. */
static const Symbol *find_twin(const Renaming *renaming, const Unit *other) {
    const Symbol *symbol = renaming->symbol;
    Location home = source_locate(&unit_at(renaming, 0)->sources, symbol->span.start);
    VEC_EACH(i, other->references) {
        Reference reference = other->references.items[i];
        if (reference.symbol->name == NULL ||
            strcmp(reference.symbol->name->text, symbol->name->text) != 0)
            continue;
        if (symbol->storage == STORAGE_EXTERNAL &&
            is_linked_as(reference.symbol, symbol->name->text))
            return reference.symbol;
        Location at = source_locate(&other->sources, reference.span.start);
        if (at.file != NULL && at.offset == home.offset &&
            strcmp(path_of(at.file), path_of(home.file)) == 0)
            return reference.symbol;
    }
    return NULL;
}

static char *name_is_taken(const Renaming *renaming) {
    return g_strdup_printf(_("Not renamed: “%s” already means something else here."),
                           renaming->name);
}

/* Adds the mentions in another source of the program. Gives an objection, or NULL. */
static char *add_source(Renaming *renaming, const char *path) {
    g_autoptr(Compilation) compilation = analyze(renaming, path, NULL);
    const Unit *unit = &compilation->unit;
    if (unit->file == NULL)
        return NULL;
    const Symbol *twin = find_twin(renaming, unit);
    bool is_external = renaming->symbol->storage == STORAGE_EXTERNAL;
    if (unit->diagnostics.error_count > 0 &&
        (twin != NULL || (is_external && strstr(unit->file->text, renaming->symbol->name->text)))) {
        g_autofree char *name = g_filename_display_basename(path);
        return g_strdup_printf(_("Not renamed: fix the errors in “%s” first."), name);
    }
    for (uint32_t i = 0; is_external && i < unit->references.count; i++)
        if (is_linked_as(unit->references.items[i].symbol, renaming->name))
            return name_is_taken(renaming);
    if (twin != NULL) {
        add_mentions(renaming, unit, twin);
        g_ptr_array_add(renaming->compilations, g_steal_pointer(&compilation));
    }
    return NULL;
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

/* Gives an objection, or NULL. */
static char *check_renamed(const Renaming *renaming, const Unit *unit) {
    g_autoptr(Compilation) renamed = analyze(renaming, path_of(unit->file), unit->language);
    VEC_EACH(i, renamed->unit.diagnostics.list) {
        const Diagnostic *problem = renamed->unit.diagnostics.list.items[i];
        if (problem->is_error)
            return g_strdup_printf(_("Not renamed, as it would cause an error: %s"),
                                   problem->message);
    }
    return binds_alike(unit, &renamed->unit) ? NULL : name_is_taken(renaming);
}

void renaming_work_out(Renaming *renaming) {
    const Unit *own = unit_at(renaming, 0);
    add_mentions(renaming, own, renaming->symbol);
    take_texts(renaming, own);
    for (guint i = 0; renaming->objection == NULL && i < renaming->sources->len; i++)
        if (strcmp(renaming->sources->pdata[i], path_of(own->file)) != 0)
            renaming->objection = add_source(renaming, renaming->sources->pdata[i]);

    g_hash_table_foreach(renaming->edits, rewrite, renaming);
    for (guint i = 0; i < renaming->compilations->len; i++)
        take_texts(renaming, unit_at(renaming, i));
    for (guint i = 0; renaming->objection == NULL && i < renaming->compilations->len; i++)
        renaming->objection = check_renamed(renaming, unit_at(renaming, i));
}
