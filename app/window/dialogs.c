/* GTK 4.8 has no asynchronous file dialog of its own. */
#include "app/window/dialogs.h"

#include "driver/languages.h"
#include "viewers/typeset.h"

static void add_filters(GtkFileChooser *chooser) {
    g_autoptr(GtkFileFilter) sources = gtk_file_filter_new();
    gtk_file_filter_set_name(sources, _("Source files"));
    for (guint i = 0; language_at(i) != NULL; i++)
        for (const char *const *extension = language_at(i)->extensions; *extension; extension++)
            gtk_file_filter_add_suffix(sources, *extension + 1);
    gtk_file_chooser_add_filter(chooser, sources);

    g_autoptr(GtkFileFilter) all = gtk_file_filter_new();
    gtk_file_filter_set_name(all, _("All files"));
    gtk_file_filter_add_pattern(all, "*");
    gtk_file_chooser_add_filter(chooser, all);
}

static void on_response(GtkFileChooser *chooser, int response, gpointer data) {
    g_autoptr(GTask) task = data;
    /* Another command may have switched the language, and so replaced the window. */
    gboolean is_wanted =
        response == GTK_RESPONSE_ACCEPT && gtk_widget_get_realized(g_task_get_source_object(task));
    GListModel *files = is_wanted ? gtk_file_chooser_get_files(chooser) : NULL;
    g_task_return_pointer(task, files, g_object_unref);
}

void dialogs_choose_async(GtkWindow *parent, GtkFileChooserAction action, const char *title,
                          const char *near, GAsyncReadyCallback callback, gpointer data) {
    gboolean is_saving = action == GTK_FILE_CHOOSER_ACTION_SAVE;
    GtkFileChooserNative *dialog = gtk_file_chooser_native_new(
        title, parent, action, is_saving ? _("Save") : _("Open"), _("Cancel"));
    GtkFileChooser *chooser = GTK_FILE_CHOOSER(dialog);
    g_autofree char *folder_path = g_path_get_dirname(near);
    g_autoptr(GFile) folder = g_file_new_for_path(folder_path);
    g_autofree char *name = g_filename_display_basename(near);
    if (g_file_test(folder_path, G_FILE_TEST_IS_DIR))
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    if (is_saving)
        gtk_file_chooser_set_current_name(chooser, name);
    if (action == GTK_FILE_CHOOSER_ACTION_OPEN) {
        gtk_file_chooser_set_select_multiple(chooser, TRUE);
        add_filters(chooser);
    }
    GTask *task = g_task_new(parent, NULL, callback, data);
    g_task_set_task_data(task, dialog, g_object_unref);
    g_signal_connect(dialog, "response", G_CALLBACK(on_response), task);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}

GListModel *dialogs_choose_finish(GAsyncResult *result) {
    return g_task_propagate_pointer(G_TASK(result), NULL);
}

char *dialogs_choose_path_finish(GAsyncResult *result) {
    g_autoptr(GListModel) files = dialogs_choose_finish(result);
    g_autoptr(GFile) file = files != NULL ? g_list_model_get_item(files, 0) : NULL;
    return file != NULL ? g_file_get_path(file) : NULL;
}

char *dialogs_markup(const char *sentence) {
    g_autofree char *valid = g_utf8_make_valid(sentence, -1);
    return typeset_markup(valid);
}

char *dialogs_folder_label(const char *path) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GFile) home = g_file_new_for_path(g_get_home_dir());
    g_autoptr(GFile) file = g_file_new_for_path(folder);
    gboolean is_at_home = g_file_equal(file, home) || g_file_has_prefix(file, home);
    g_autofree char *shown =
        g_filename_display_name(folder + (is_at_home ? strlen(g_file_peek_path(home)) : 0));
    /* The mark after each slash keeps Arabic names from changing places. */
    g_autoptr(GString) ordered = g_string_new(shown);
    g_string_replace(ordered, "/", "/" TYPESET_LRM, 0);
    return g_strconcat(TYPESET_LRI, is_at_home ? "~" : "", ordered->str, TYPESET_PDI, NULL);
}

char *dialogs_file_label(const char *path) {
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *folder = dialogs_folder_label(path);
    return g_strconcat(i18n_is_arabic() ? TYPESET_RLM : TYPESET_LRM, TYPESET_FSI, name, TYPESET_PDI,
                       " — ", folder, NULL);
}

char *dialogs_program_label(MijharWorkspace *workspace) {
    const GPtrArray *sources = mijhar_program_get_sources(mijhar_workspace_get_program(workspace));
    if (sources->len == 0)
        return g_strconcat(TYPESET_FSI,
                           mijhar_document_get_name(mijhar_workspace_get_active(workspace)),
                           TYPESET_PDI, NULL);
    GString *names = g_string_new(NULL);
    for (guint i = 0; i < sources->len; i++) {
        g_autofree char *name = g_filename_display_basename(sources->pdata[i]);
        g_string_append_printf(names, "%s" TYPESET_FSI "%s" TYPESET_PDI, i > 0 ? " + " : "", name);
    }
    return g_string_free(names, FALSE);
}
