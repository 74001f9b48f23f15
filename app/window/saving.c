/* One task walks a queue of documents. Each question suspends it, and the answer resumes or ends
 * it. */
#include "app/window/saving.h"

#include <adwaita.h>

#include "app/window/dialogs.h"

typedef struct Saving {
    MijharWorkspace *workspace;
    GQueue documents; /* the head is the one being saved */
    char *path;
    TextFormat format;
} Saving;

static void save_next(GTask *task);
static void choose_path(GTask *task);
static void write_file(GTask *task);

static void saving_free(gpointer data) {
    Saving *saving = data;
    g_queue_clear_full(&saving->documents, g_object_unref);
    g_object_unref(saving->workspace);
    g_free(saving->path);
    g_free(saving);
}

static Saving *saving_of(GTask *task) {
    return g_task_get_task_data(task);
}

static MijharDocument *document_of(GTask *task) {
    return g_queue_peek_head(&saving_of(task)->documents);
}

static void end(GTask *task, gboolean is_done) {
    g_task_return_boolean(task, is_done);
    g_object_unref(task);
}

static void on_answer(AdwMessageDialog *dialog, const char *answer, GTask *task) {
    g_signal_handlers_disconnect_by_data(dialog, task);
    if (g_str_equal(answer, "save")) {
        save_next(task);
    } else if (g_str_equal(answer, "save-as")) {
        choose_path(task);
    } else if (g_str_equal(answer, "overwrite")) {
        write_file(task);
    } else if (g_str_equal(answer, "convert")) {
        saving_of(task)->format = (TextFormat){.line_end = saving_of(task)->format.line_end};
        write_file(task);
    } else {
        end(task, g_str_equal(answer, "discard"));
    }
}

typedef struct Answer {
    const char *id;
    const char *label;
} Answer;

/* Besides Cancel there is a safe answer, and perhaps one that loses something. */
static void ask(GTask *task, const char *heading, const char *body, Answer losing, Answer safe) {
    g_autofree char *markup = dialogs_markup(body);
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(g_task_get_source_object(task), heading, markup));
    adw_message_dialog_set_body_use_markup(dialog, TRUE);
    adw_message_dialog_add_response(dialog, "cancel", _("Cancel"));
    if (losing.id != NULL) {
        adw_message_dialog_add_response(dialog, losing.id, losing.label);
        adw_message_dialog_set_response_appearance(dialog, losing.id, ADW_RESPONSE_DESTRUCTIVE);
    }
    adw_message_dialog_add_response(dialog, safe.id, safe.label);
    adw_message_dialog_set_response_appearance(dialog, safe.id, ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, safe.id);
    adw_message_dialog_set_close_response(dialog, "cancel");
    g_signal_connect(dialog, "response", G_CALLBACK(on_answer), task);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void report_failure(GTask *task, const GError *error) {
    gboolean is_encoding = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA);
    g_autofree char *body =
        g_strconcat(error->message, "\n\n", _("Your text is still in the editor."), NULL);
    ask(task, _("Not Saved"), body, (Answer){0},
        is_encoding ? (Answer){"convert", _("Save as UTF-8")} : (Answer){"save-as", _("Save As…")});
}

static void write_file(GTask *task) {
    Saving *saving = saving_of(task);
    g_autoptr(GError) error = NULL;
    MijharDocument *owner = mijhar_workspace_find(saving->workspace, saving->path);
    if (owner != NULL && owner != document_of(task))
        g_set_error(&error, G_IO_ERROR, G_IO_ERROR_BUSY, _("`%s` is open in another tab."),
                    mijhar_document_get_name(owner));
    if (error != NULL ||
        !mijhar_document_save(document_of(task), saving->path, saving->format, &error)) {
        report_failure(task, error);
        return;
    }
    mijhar_workspace_add_recent(saving->workspace, saving->path);
    g_object_unref(g_queue_pop_head(&saving->documents));
    save_next(task);
}

static void set_path(GTask *task, const char *path) {
    Saving *saving = saving_of(task);
    g_free(saving->path);
    saving->path = g_strdup(path);
    saving->format = mijhar_document_get_format(document_of(task));
}

static void on_path_chosen(GObject *window, GAsyncResult *result, gpointer task) {
    g_autofree char *path = dialogs_choose_path_finish(result);
    if (path == NULL) {
        end(task, FALSE);
        return;
    }
    set_path(task, path);
    write_file(task);
}

static void choose_path(GTask *task) {
    MijharDocument *document = document_of(task);
    MijharProgram *folder = mijhar_workspace_get_folder(saving_of(task)->workspace);
    g_autofree char *near = folder != NULL && mijhar_document_get_path(document) == NULL
                                ? g_build_filename(mijhar_program_get_folder(folder),
                                                   mijhar_document_get_name(document), NULL)
                                : g_strdup(mijhar_document_get_source_path(document));
    mijhar_workspace_activate(saving_of(task)->workspace, document);
    dialogs_choose_async(g_task_get_source_object(task), GTK_FILE_CHOOSER_ACTION_SAVE,
                         _("Save under another name"), near, on_path_chosen, task);
}

static void save_next(GTask *task) {
    MijharDocument *document = document_of(task);
    if (document == NULL) {
        end(task, TRUE);
        return;
    }
    set_path(task, mijhar_document_get_path(document));
    if (saving_of(task)->path == NULL) {
        choose_path(task);
    } else if (mijhar_document_would_overwrite(document)) {
        g_autofree char *body = g_strdup_printf(
            _("Another program has changed `%s`. Saving over it loses those changes."),
            mijhar_document_get_name(document));
        ask(task, _("Changed on Disk"), body, (Answer){"overwrite", _("Overwrite")},
            (Answer){"save-as", _("Save As…")});
    } else {
        write_file(task);
    }
}

static GTask *begin(GtkWindow *window, MijharWorkspace *workspace, GAsyncReadyCallback callback,
                    gpointer data) {
    Saving *saving = g_new0(Saving, 1);
    saving->workspace = g_object_ref(workspace);
    GTask *task = g_task_new(window, NULL, callback, data);
    g_task_set_task_data(task, saving, saving_free);
    return task;
}

void saving_save_async(GtkWindow *window, MijharWorkspace *workspace, MijharDocument *document,
                       gboolean asks_for_path, GAsyncReadyCallback callback, gpointer data) {
    GTask *task = begin(window, workspace, callback, data);
    if (mijhar_document_is_modified(document) || mijhar_document_get_path(document) == NULL ||
        asks_for_path)
        g_queue_push_tail(&saving_of(task)->documents, g_object_ref(document));
    if (asks_for_path)
        choose_path(task);
    else
        save_next(task);
}

void saving_confirm_close_async(GtkWindow *window, MijharWorkspace *workspace,
                                const GPtrArray *documents, GAsyncReadyCallback callback,
                                gpointer data) {
    GTask *task = begin(window, workspace, callback, data);
    GQueue *unsaved = &saving_of(task)->documents;
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < documents->len; i++) {
        if (!mijhar_document_is_modified(documents->pdata[i]))
            continue;
        g_queue_push_tail(unsaved, g_object_ref(documents->pdata[i]));
        g_string_append_printf(names, "\n`%s`", mijhar_document_get_name(documents->pdata[i]));
    }
    if (unsaved->length == 0) {
        end(task, TRUE);
        return;
    }
    g_string_prepend(names, PLURAL("This document has changes that will be lost unless saved:",
                                   "These documents have changes that will be lost unless saved:",
                                   unsaved->length));
    ask(task, _("Save Changes?"), names->str, (Answer){"discard", _("Discard")},
        (Answer){"save", _("Save")});
}

gboolean saving_finish(GAsyncResult *result) {
    return g_task_propagate_boolean(G_TASK(result), NULL);
}
