/* Keeps the tabs and the workspace's documents alike, whichever of the two changes, and points the
 * panes that all documents share at the active one. */
#include "app/window/saving.h"
#include "app/window/window-private.h"

static MijharPage *page_of_tab(AdwTabPage *tab) {
    return MIJHAR_PAGE(adw_tab_page_get_child(tab));
}

static MijharDocument *document_of_tab(AdwTabPage *tab) {
    return mijhar_page_get_document(page_of_tab(tab));
}

static AdwTabPage *tab_of_document(MijharWindow *self, MijharDocument *document) {
    for (int i = 0; i < adw_tab_view_get_n_pages(self->tabs); i++)
        if (document_of_tab(adw_tab_view_get_nth_page(self->tabs, i)) == document)
            return adw_tab_view_get_nth_page(self->tabs, i);
    return NULL;
}

MijharEditor *mijhar_window_get_editor(MijharWindow *self) {
    AdwTabPage *tab = tab_of_document(self, mijhar_window_get_document(self));
    return tab != NULL ? mijhar_page_get_editor(page_of_tab(tab)) : NULL;
}

static gboolean activate_source(MijharWindow *self, const char *path) {
    if (g_str_equal(path, mijhar_document_get_source_path(mijhar_window_get_document(self))))
        return TRUE;
    const GPtrArray *documents = mijhar_workspace_get_documents(self->workspace);
    for (guint i = 0; i < documents->len; i++) {
        if (g_str_equal(path, mijhar_document_get_source_path(documents->pdata[i]))) {
            mijhar_workspace_activate(self->workspace, documents->pdata[i]);
            return TRUE;
        }
    }
    g_autoptr(GError) error = NULL;
    if (mijhar_workspace_open(self->workspace, path, &error) == NULL)
        mijhar_workspace_say(self->workspace, "%s", error->message);
    return error == NULL;
}

void mijhar_window_go_to(MijharWindow *self, const char *path, guint line, guint column) {
    if (activate_source(self, path))
        mijhar_editor_reveal(mijhar_window_get_editor(self), line, column);
}

void mijhar_window_edit_file(MijharWindow *self, const char *path, const char *before,
                             const char *after) {
    g_autoptr(MijharDocument) previous = g_object_ref(mijhar_window_get_document(self));
    if (activate_source(self, path))
        mijhar_editor_replace_text(mijhar_window_get_editor(self), before, after);
    if (tab_of_document(self, previous) != NULL)
        mijhar_workspace_activate(self->workspace, previous);
}

static void list_program(MijharWindow *self, GPtrArray *sources, GHashTable *texts) {
    const GPtrArray *chosen =
        mijhar_program_get_sources(mijhar_workspace_get_program(self->workspace));
    for (guint i = 0; i < chosen->len; i++)
        g_ptr_array_add(sources, g_strdup(chosen->pdata[i]));
    g_autoptr(GHashTable) unsaved = mijhar_workspace_dup_overlays(self->workspace, NULL);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, unsaved);
    for (gpointer path, text; g_hash_table_iter_next(&iter, &path, &text);)
        g_hash_table_insert(texts, g_strdup(path), g_strdup(text));
}

static void on_editor_message(MijharWindow *self, const char *text) {
    mijhar_workspace_say(self->workspace, "%s", text);
}

static void on_open_text(MijharWindow *self, const char *name, const char *text) {
    mijhar_workspace_add(self->workspace, mijhar_document_new(name, text));
}

static void label_tab(AdwTabPage *tab) {
    MijharDocument *document = document_of_tab(tab);
    const char *path = mijhar_document_get_path(document);
    const char *name = mijhar_document_get_name(document);
    g_autofree char *title =
        g_strconcat(mijhar_document_is_modified(document) ? "• " : "", name, NULL);
    g_autofree char *place = g_filename_display_name(path != NULL ? path : name);
    g_autofree char *tooltip = g_markup_escape_text(place, -1);
    adw_tab_page_set_title(tab, title);
    adw_tab_page_set_tooltip(tab, tooltip);
    adw_tab_page_set_needs_attention(tab, mijhar_document_get_notice(document) > NOTICE_EXAMPLE);
}

static void on_added(MijharWindow *self, MijharDocument *document) {
    MijharPage *page = mijhar_page_new(document, self->settings);
    g_object_connect(mijhar_page_get_editor(page), "swapped-signal::open-location",
                     mijhar_window_go_to, self, "swapped-signal::edit-file",
                     mijhar_window_edit_file, self, "swapped-signal::list-program", list_program,
                     self, "swapped-signal::message", on_editor_message, self, NULL);
    self->is_syncing_tabs = TRUE;
    AdwTabPage *tab = adw_tab_view_append(self->tabs, GTK_WIDGET(page));
    self->is_syncing_tabs = FALSE;
    g_signal_connect_object(document, "changed", G_CALLBACK(label_tab), tab, G_CONNECT_SWAPPED);
    label_tab(tab);
}

static void on_removed(MijharWindow *self, MijharDocument *document) {
    AdwTabPage *tab = tab_of_document(self, document);
    g_signal_handlers_disconnect_by_data(document, tab);
    self->is_syncing_tabs = TRUE;
    adw_tab_view_close_page(self->tabs, tab);
    self->is_syncing_tabs = FALSE;
}

static void on_activated(MijharWindow *self) {
    MijharDocument *document = mijhar_window_get_document(self);
    MijharModel *model = mijhar_document_get_model(document);
    MijharEditor *editor = mijhar_window_get_editor(self);
    adw_tab_view_set_selected_page(self->tabs, tab_of_document(self, document));
    mijhar_explorer_set_model(self->explorer, model);
    mijhar_function_chooser_set_model(self->function_chooser, model);
    mijhar_problems_set_model(self->problems, model);
    mijhar_outline_set_editor(self->outline, editor);
    mijhar_window_follow(self, document, editor);

    gtk_widget_insert_action_group(GTK_WIDGET(self), "editor", mijhar_editor_get_actions(editor));
    static const char *const properties[] = {"level", "pinned"};
    for (guint i = 0; i < G_N_ELEMENTS(properties); i++) {
        g_autoptr(GPropertyAction) action =
            g_property_action_new(properties[i], model, properties[i]);
        g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
    }
    mijhar_window_update_actions(self);
    gtk_widget_grab_focus(GTK_WIDGET(editor));
}

static void on_tab_selected(MijharWindow *self) {
    AdwTabPage *tab = adw_tab_view_get_selected_page(self->tabs);
    if (tab != NULL && !self->is_syncing_tabs)
        mijhar_workspace_activate(self->workspace, document_of_tab(tab));
}

static void on_tab_reordered(MijharWindow *self, AdwTabPage *tab, int position) {
    mijhar_workspace_move(self->workspace, document_of_tab(tab), position);
}

static void on_close_answered(GObject *window, GAsyncResult *result, gpointer data) {
    g_autoptr(MijharDocument) document = data;
    MijharWindow *self = MIJHAR_WINDOW(window);
    if (saving_finish(result) && self->workspace != NULL)
        mijhar_workspace_remove(self->workspace, document);
}

/* A tab goes only when its document has left the workspace. */
static gboolean on_close_tab(MijharWindow *self, AdwTabPage *tab) {
    if (self->is_syncing_tabs)
        return GDK_EVENT_PROPAGATE;
    adw_tab_view_close_page_finish(self->tabs, tab, FALSE);
    g_autoptr(GPtrArray) documents = g_ptr_array_new();
    g_ptr_array_add(documents, document_of_tab(tab));
    saving_confirm_close_async(GTK_WINDOW(self), self->workspace, documents, on_close_answered,
                               g_object_ref(document_of_tab(tab)));
    return GDK_EVENT_STOP;
}

void mijhar_window_set_up_tabs(MijharWindow *self) {
    /* The editor needs these keys. */
    adw_tab_view_remove_shortcuts(self->tabs, ADW_TAB_VIEW_SHORTCUT_CONTROL_HOME |
                                                  ADW_TAB_VIEW_SHORTCUT_CONTROL_END |
                                                  ADW_TAB_VIEW_SHORTCUT_CONTROL_SHIFT_HOME |
                                                  ADW_TAB_VIEW_SHORTCUT_CONTROL_SHIFT_END);
    g_object_connect(self->tabs, "swapped-signal::notify::selected-page", on_tab_selected, self,
                     "swapped-signal::page-reordered", on_tab_reordered, self,
                     "swapped-signal::close-page", on_close_tab, self, NULL);
    g_object_connect(self->workspace, "swapped-signal::added", on_added, self,
                     "swapped-signal::removed", on_removed, self, "swapped-signal::activated",
                     on_activated, self, NULL);
    g_signal_group_connect_swapped(self->model_signals, "open-text", G_CALLBACK(on_open_text),
                                   self);

    const GPtrArray *documents = mijhar_workspace_get_documents(self->workspace);
    for (guint i = 0; i < documents->len; i++)
        on_added(self, documents->pdata[i]);
    if (documents->len > 0)
        on_activated(self);
}
