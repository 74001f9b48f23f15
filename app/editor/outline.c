/* Lists what the text declares at its top level, with the members of its types. Only the rows that
 * differ are replaced after a compilation, so the list keeps its place, and none while it is
 * hidden. */
#include "editor-private.h"
#include "viewers/job.h"

typedef struct Entry {
    Span span;
    SymbolKind kind;
    gboolean is_member;
    const char *name;
    const Symbol *symbol; /* NULL where the language has no symbols */
} Entry;

struct _MijharOutline {
    GtkWidget parent;
    GtkWidget *pages;
    GtkStringList *rows; /* a key for each entry, which changes when its row has to */
    MijharEditor *editor;
    GSignalGroup *model_signals;
    Compilation *listed;
    GArray *entries;
};

G_DEFINE_FINAL_TYPE(MijharOutline, mijhar_outline, GTK_TYPE_WIDGET)

static int compare_entries(gconstpointer a, gconstpointer b) {
    uint32_t first = ((const Entry *)a)->span.start, second = ((const Entry *)b)->span.start;
    return (first > second) - (first < second);
}

static gboolean is_outlined(const Unit *unit, const Symbol *symbol) {
    if (symbol->name == NULL || source_file_at(&unit->sources, symbol->span.start) != unit->file)
        return FALSE;
    if (symbol->kind == SYMBOL_PARAMETER || symbol->kind == SYMBOL_LABEL)
        return FALSE;
    return symbol->kind != SYMBOL_VARIABLE || !span_is_set(symbol->scope) ||
           (symbol->storage != STORAGE_AUTOMATIC &&
            symbol->scope.end >= unit->file->base + unit->file->length);
}

static void collect_entries(GArray *entries, const Compilation *compilation) {
    const Unit *unit = &compilation->unit;
    VEC_EACH(i, unit->symbols) {
        const Symbol *symbol = unit->symbols.items[i];
        if (!is_outlined(unit, symbol))
            continue;
        gboolean is_member = symbol->kind == SYMBOL_FIELD || symbol->kind == SYMBOL_ENUMERATOR;
        Entry entry = {symbol->span, symbol->kind, is_member, symbol->name->text, symbol};
        g_array_append_val(entries, entry);
    }
    for (uint32_t i = 0; unit->symbols.count == 0 && i < compilation->functions.count; i++) {
        const FunctionEntry *function = &compilation->functions.items[i];
        Entry entry = {function->span, SYMBOL_FUNCTION, FALSE, function->name};
        g_array_append_val(entries, entry);
    }
    g_array_sort(entries, compare_entries);
}

static void replace_rows(MijharOutline *self) {
    g_autoptr(GPtrArray) keys = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < self->entries->len; i++) {
        const Entry *entry = &g_array_index(self->entries, Entry, i);
        g_ptr_array_add(keys, g_strdup_printf("%d %s", entry->kind, entry->name));
    }
    guint first = 0, old_end = g_list_model_get_n_items(G_LIST_MODEL(self->rows));
    while (first < MIN(old_end, keys->len) &&
           strcmp(gtk_string_list_get_string(self->rows, first), keys->pdata[first]) == 0)
        first++;
    while (first < MIN(old_end, keys->len) &&
           strcmp(gtk_string_list_get_string(self->rows, old_end - 1),
                  keys->pdata[keys->len - 1]) == 0) {
        g_ptr_array_remove_index(keys, keys->len - 1);
        old_end--;
    }
    g_ptr_array_add(keys, NULL);
    gtk_string_list_splice(self->rows, first, old_end - first, (const char **)keys->pdata + first);
}

static void refresh(MijharOutline *self) {
    if (!gtk_widget_get_mapped(GTK_WIDGET(self))) {
        g_array_set_size(self->entries, 0);
        g_clear_pointer(&self->listed, job_discard);
        return;
    }
    Compilation *latest =
        self->editor != NULL ? mijhar_model_get_latest(self->editor->model) : NULL;
    g_clear_pointer(&self->listed, job_discard);
    self->listed = latest != NULL ? compilation_ref(latest) : NULL;
    g_array_set_size(self->entries, 0);
    if (latest != NULL && latest->unit.file != NULL)
        collect_entries(self->entries, latest);
    replace_rows(self);
    gtk_stack_set_visible_child_name(GTK_STACK(self->pages),
                                     self->entries->len > 0 ? "list" : "empty");
}

static const Entry *entry_at(MijharOutline *self, guint position) {
    return position < self->entries->len ? &g_array_index(self->entries, Entry, position) : NULL;
}

static gboolean on_query_tooltip(GtkWidget *row, int x, int y, gboolean by_keyboard,
                                 GtkTooltip *tooltip, GtkListItem *item) {
    MijharOutline *self = MIJHAR_OUTLINE(gtk_widget_get_ancestor(row, MIJHAR_TYPE_OUTLINE));
    const Entry *entry = entry_at(self, gtk_list_item_get_position(item));
    g_autofree char *code = entry != NULL && entry->symbol != NULL
                                ? unit_declaration_text(&self->listed->unit, entry->symbol)
                                : NULL;
    if (code == NULL)
        return FALSE;
    g_autofree char *markup = language_code_markup(self->listed->unit.language, code);
    gtk_tooltip_set_markup(tooltip, markup);
    return TRUE;
}

static void on_setup(MijharOutline *self, GtkListItem *item) {
    GtkWidget *row = g_object_new(GTK_TYPE_BOX, "spacing", 8, "has-tooltip", TRUE, NULL);
    gtk_box_append(GTK_BOX(row), g_object_new(GTK_TYPE_LABEL, "valign", GTK_ALIGN_CENTER, NULL));
    gtk_box_append(GTK_BOX(row),
                   g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
    g_signal_connect_object(row, "query-tooltip", G_CALLBACK(on_query_tooltip), item, 0);
    gtk_list_item_set_child(item, row);
}

static void on_bind(MijharOutline *self, GtkListItem *item) {
    const Entry *entry = entry_at(self, gtk_list_item_get_position(item));
    GtkWidget *row = gtk_list_item_get_child(item), *badge = gtk_widget_get_first_child(row);
    if (entry == NULL)
        return;
    gtk_widget_set_margin_start(row, entry->is_member ? 18 : 0);
    gtk_label_set_text(GTK_LABEL(badge), symbol_kind_letter(entry->kind));
    gtk_widget_set_css_classes(
        badge, (const char *[]){"symbol-badge", symbol_kind_class(entry->kind), NULL});
    gtk_label_set_text(GTK_LABEL(gtk_widget_get_last_child(row)), entry->name);
}

static void on_activate(MijharOutline *self, guint position) {
    const Entry *entry = entry_at(self, position);
    if (entry != NULL && self->editor != NULL)
        mijhar_editor_reveal_span(self->editor, entry->span);
}

GtkWidget *mijhar_outline_new(void) {
    return g_object_new(MIJHAR_TYPE_OUTLINE, NULL);
}

void mijhar_outline_set_editor(MijharOutline *self, MijharEditor *editor) {
    g_set_weak_pointer(&self->editor, editor);
    g_signal_group_set_target(self->model_signals, editor != NULL ? editor->model : NULL);
    refresh(self);
}

static void dispose(GObject *object) {
    MijharOutline *self = MIJHAR_OUTLINE(object);
    g_clear_weak_pointer(&self->editor);
    g_clear_object(&self->model_signals);
    g_clear_pointer(&self->pages, gtk_widget_unparent);
    g_clear_pointer(&self->entries, g_array_unref);
    g_clear_pointer(&self->listed, job_discard);
    G_OBJECT_CLASS(mijhar_outline_parent_class)->dispose(object);
}

static void mijhar_outline_class_init(MijharOutlineClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(class), GTK_TYPE_BIN_LAYOUT);
}

static void mijhar_outline_init(MijharOutline *self) {
    self->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    self->rows = gtk_string_list_new(NULL);
    self->model_signals = g_signal_group_new(MIJHAR_TYPE_MODEL);
    g_signal_group_connect_swapped(self->model_signals, "compiled", G_CALLBACK(refresh), self);
    g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);

    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect_swapped(factory, "setup", G_CALLBACK(on_setup), self);
    g_signal_connect_swapped(factory, "bind", G_CALLBACK(on_bind), self);
    GtkWidget *list = gtk_list_view_new(
        GTK_SELECTION_MODEL(gtk_no_selection_new(G_LIST_MODEL(self->rows))), factory);
    gtk_list_view_set_single_click_activate(GTK_LIST_VIEW(list), TRUE);
    gtk_widget_add_css_class(list, "navigation-sidebar");
    gtk_widget_add_css_class(list, "outline");
    gtk_accessible_update_property(GTK_ACCESSIBLE(list), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Outline"), -1);
    g_signal_connect_swapped(list, "activate", G_CALLBACK(on_activate), self);

    GtkWidget *empty = g_object_new(GTK_TYPE_LABEL, "label", _("Nothing is declared yet"), "wrap",
                                    TRUE, "justify", GTK_JUSTIFY_CENTER, NULL);
    gtk_widget_add_css_class(empty, "dim-label");
    self->pages = gtk_stack_new();
    gtk_stack_add_named(GTK_STACK(self->pages), empty, "empty");
    gtk_stack_add_named(GTK_STACK(self->pages),
                        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", list, "hscrollbar-policy",
                                     GTK_POLICY_NEVER, "vexpand", TRUE, NULL),
                        "list");
    gtk_widget_set_parent(self->pages, GTK_WIDGET(self));
}
