/* The "win" actions. docs/app.md lists them. */
#include "app/run/build.h"
#include "app/window/dialogs.h"
#include "app/window/gallery.h"
#include "app/window/program-dialog.h"
#include "app/window/saving.h"
#include "app/window/window-private.h"
#include "driver/languages.h"

#define LEVEL_COUNT 3

static MijharWorkspace *workspace_of(gpointer self) {
    return MIJHAR_WINDOW(self)->workspace;
}

static void on_new(GSimpleAction *action, GVariant *id, gpointer self) {
    const Language *language = language_by_id(g_variant_get_string(id, NULL));
    if (language != NULL)
        mijhar_workspace_add_new(workspace_of(self), language);
}

static void on_files_chosen(GObject *self, GAsyncResult *result, gpointer data) {
    g_autoptr(GListModel) files = dialogs_choose_finish(result);
    for (guint i = 0; files != NULL && i < g_list_model_get_n_items(files); i++) {
        g_autoptr(GFile) file = g_list_model_get_item(files, i);
        mijhar_window_open_or_complain(MIJHAR_WINDOW(self), file);
    }
}

static void on_open(GSimpleAction *action, GVariant *parameter, gpointer self) {
    dialogs_choose_async(self, GTK_FILE_CHOOSER_ACTION_OPEN, _("Open a file"),
                         mijhar_document_get_source_path(mijhar_window_get_document(self)),
                         on_files_chosen, NULL);
}

static void on_open_folder(GSimpleAction *action, GVariant *parameter, gpointer self) {
    dialogs_choose_async(self, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, _("Open a folder"),
                         mijhar_document_get_source_path(mijhar_window_get_document(self)),
                         on_files_chosen, NULL);
}

static void on_open_uri(GSimpleAction *action, GVariant *uri, gpointer self) {
    g_autoptr(GFile) file = g_file_new_for_uri(g_variant_get_string(uri, NULL));
    mijhar_window_open_or_complain(self, file);
}

static void on_close_folder(GSimpleAction *action, GVariant *parameter, gpointer self) {
    mijhar_workspace_set_folder(workspace_of(self), NULL);
}

static void on_examples(GSimpleAction *action, GVariant *parameter, gpointer self) {
    gtk_window_present(mijhar_gallery_new(self));
}

static void on_example(GSimpleAction *action, GVariant *file, gpointer self) {
    const Example *example = example_by_file(g_variant_get_string(file, NULL));
    if (example != NULL)
        mijhar_window_open_example(self, example);
}

static void on_save(GSimpleAction *action, GVariant *parameter, gpointer self) {
    gboolean asks_for_path = g_str_equal(g_action_get_name(G_ACTION(action)), "save-as");
    saving_save_async(self, workspace_of(self), mijhar_window_get_document(self), asks_for_path,
                      NULL, NULL);
}

static void on_reload(GSimpleAction *action, GVariant *parameter, gpointer self) {
    g_autoptr(GError) error = NULL;
    if (!mijhar_document_reload(mijhar_window_get_document(self), &error))
        mijhar_workspace_say(workspace_of(self), "%s", error->message);
}

static void on_close_document(GSimpleAction *action, GVariant *parameter, gpointer self) {
    AdwTabView *tabs = MIJHAR_WINDOW(self)->tabs;
    adw_tab_view_close_page(tabs, adw_tab_view_get_selected_page(tabs));
}

/* Goes back to the file, if there is one to go back to. */
static void on_discard_recovered(GSimpleAction *action, GVariant *parameter, gpointer self) {
    MijharDocument *document = mijhar_window_get_document(self);
    if (mijhar_document_get_path(document) == NULL || !mijhar_document_reload(document, NULL))
        on_close_document(action, parameter, self);
}

static void on_run(GSimpleAction *action, GVariant *parameter, gpointer self) {
    mijhar_runner_run(MIJHAR_WINDOW(self)->runner);
}

static void on_run_checked(GSimpleAction *action, GVariant *parameter, gpointer self) {
    g_object_set(mijhar_workspace_get_program(workspace_of(self)), "runtime-checks", CHECK_ALL,
                 NULL);
    on_run(action, parameter, self);
}

static void on_stop(GSimpleAction *action, GVariant *parameter, gpointer self) {
    mijhar_runner_stop(MIJHAR_WINDOW(self)->runner);
}

static void on_output_chosen(GObject *self, GAsyncResult *result, gpointer data) {
    g_autofree char *path = dialogs_choose_path_finish(result);
    if (path == NULL)
        return;
    g_object_set(mijhar_workspace_get_program(workspace_of(self)), "output", path, NULL);
    mijhar_runner_build(MIJHAR_WINDOW(self)->runner, path);
}

static void on_build(GSimpleAction *action, GVariant *parameter, gpointer self) {
    g_autofree char *output = NULL;
    g_object_get(mijhar_workspace_get_program(workspace_of(self)), "output", &output, NULL);
    if (output == NULL) {
        g_autofree char *name = build_default_name(workspace_of(self));
        g_autofree char *folder =
            g_path_get_dirname(mijhar_document_get_source_path(mijhar_window_get_document(self)));
        output = g_build_filename(folder, name, NULL);
    }
    dialogs_choose_async(self, GTK_FILE_CHOOSER_ACTION_SAVE, _("Build an executable"), output,
                         on_output_chosen, NULL);
}

static void on_program_settings(GSimpleAction *action, GVariant *parameter, gpointer self) {
    gtk_window_present(mijhar_program_dialog_new(self, workspace_of(self)));
}

static void on_next_level(GSimpleAction *action, GVariant *parameter, gpointer self) {
    MijharProgram *program = mijhar_workspace_get_program(workspace_of(self));
    guint level = 0;
    g_object_get(program, "level", &level, NULL);
    g_object_set(program, "level", (level + 1) % LEVEL_COUNT, NULL);
}

static void on_choose_function(GSimpleAction *action, GVariant *parameter, gpointer self) {
    mijhar_function_chooser_pop_up(MIJHAR_WINDOW(self)->function_chooser);
}

static void on_panel_changed(GSimpleAction *action, GVariant *state, gpointer self) {
    GtkStack *panel = MIJHAR_WINDOW(self)->panel;
    GtkWidget *page = gtk_stack_get_child_by_name(panel, g_variant_get_string(state, NULL));
    if (page != NULL)
        gtk_stack_set_visible_child(panel, page);
    mijhar_window_reveal_panel(self, page != NULL);
    g_simple_action_set_state(action, state);
}

/* Asking for the panel that is shown hides it. */
static void on_panel(GSimpleAction *action, GVariant *name, gpointer self) {
    g_autoptr(GVariant) shown = g_action_get_state(G_ACTION(action));
    mijhar_window_show_panel(self,
                             g_variant_equal(shown, name) ? "" : g_variant_get_string(name, NULL));
}

static void on_next_pane(GSimpleAction *action, GVariant *parameter, gpointer data) {
    MijharWindow *self = data;
    GtkWidget *panes[] = {GTK_WIDGET(mijhar_window_get_editor(self)), GTK_WIDGET(self->explorer),
                          GTK_WIDGET(self->panel), GTK_WIDGET(self->sidebar)};
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
    guint next = 0;
    for (guint i = 0; focus != NULL && i < G_N_ELEMENTS(panes); i++)
        if (focus == panes[i] || gtk_widget_is_ancestor(focus, panes[i]))
            next = i + 1;
    for (; next > 0 && next < G_N_ELEMENTS(panes); next++)
        if (gtk_widget_get_mapped(panes[next]) &&
            gtk_widget_child_focus(panes[next], GTK_DIR_TAB_FORWARD))
            return;
    gtk_widget_grab_focus(panes[0]);
}

static void append_item(GMenu *menu, const char *label, const char *action, const char *target) {
    /* An underscore would mark a mnemonic. */
    g_autoptr(GString) literal = g_string_new(label);
    g_string_replace(literal, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(literal->str, NULL);
    g_menu_item_set_action_and_target(item, action, "s", target);
    g_menu_append_item(menu, item);
}

static void fill_recent_menu(MijharWindow *self) {
    const GPtrArray *recent = mijhar_workspace_get_recent(self->workspace);
    g_menu_remove_all(self->recent_menu);
    for (guint i = 0; i < recent->len; i++) {
        g_autofree char *uri = g_filename_to_uri(recent->pdata[i], NULL, NULL);
        g_autofree char *label = dialogs_file_label(recent->pdata[i]);
        append_item(self->recent_menu, label, "win.open-uri", uri);
    }
}

static void enable(MijharWindow *self, const char *name, gboolean is_enabled) {
    GAction *action = g_action_map_lookup_action(G_ACTION_MAP(self), name);
    g_simple_action_set_enabled(G_SIMPLE_ACTION(action), is_enabled);
}

void mijhar_window_update_actions(MijharWindow *self) {
    MijharDocument *document = mijhar_window_get_document(self);
    enable(self, "stop", mijhar_runner_get_state(self->runner) != RUNNER_IDLE);
    enable(self, "close-folder", mijhar_workspace_get_folder(self->workspace) != NULL);
    enable(self, "reload", document != NULL && mijhar_document_get_path(document) != NULL);
    if (document == NULL)
        return;
    g_autofree char *sources = dialogs_program_label(self->workspace);
    g_autofree char *tooltip = g_strdup_printf(_("Build and run %s (F5)"), sources);
    gtk_widget_set_tooltip_text(self->run_button, tooltip);
}

void mijhar_window_add_actions(MijharWindow *self) {
    static const GActionEntry entries[] = {
        {"new", on_new, "s"},
        {"open", on_open},
        {"open-uri", on_open_uri, "s"},
        {"open-folder", on_open_folder},
        {"close-folder", on_close_folder},
        {"examples", on_examples},
        {"example", on_example, "s"},
        {"save", on_save},
        {"save-as", on_save},
        {"reload", on_reload},
        {"discard-recovered", on_discard_recovered},
        {"close-document", on_close_document},
        {"run", on_run},
        {"run-checked", on_run_checked},
        {"stop", on_stop},
        {"build", on_build},
        {"program-settings", on_program_settings},
        {"next-level", on_next_level},
        {"choose-function", on_choose_function},
        {"panel", on_panel, "s", "''", on_panel_changed},
        {"next-pane", on_next_pane},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
    g_autoptr(GPropertyAction) sidebar =
        g_property_action_new("show-sidebar", self->flap, "reveal-flap");
    g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(sidebar));
    gtk_widget_insert_action_group(GTK_WIDGET(self), "explorer",
                                   mijhar_explorer_get_actions(self->explorer));

    for (guint i = 0; language_at(i) != NULL; i++)
        append_item(self->new_menu, _(language_at(i)->title), "win.new", language_at(i)->id);
    fill_recent_menu(self);
    g_signal_connect_swapped(self->workspace, "recent-changed", G_CALLBACK(fill_recent_menu), self);
    g_signal_connect_swapped(self->workspace, "changed", G_CALLBACK(mijhar_window_update_actions),
                             self);
    mijhar_window_update_actions(self);
}
