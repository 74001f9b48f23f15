/* The file dialogs, threads and messages around picture.h and the report. */
#include "viewers/graph/saving.h"

#include <adwaita.h>

#include "viewers/graph/picture.h"
#include "viewers/graph/view.h"
#include "viewers/typeset.h"

typedef struct Job {
    GtkWidget *parent;
    MijharModel *model;
    Graph *graph; /* NULL for a report */
    Compilation *compilation;
    const History *history;
    char *extension; /* with its dot, for a name that is given none */
    char *path;
} Job;

static Job *job_new(GtkWidget *parent, MijharModel *model, Graph *graph) {
    Job *job = g_new0(Job, 1);
    job->parent = g_object_ref(parent);
    job->model = g_object_ref(model);
    job->graph = graph != NULL ? graph_ref(graph) : NULL;
    job->compilation = compilation_ref(graph != NULL ? graph->owner : mijhar_model_get_good(model));
    job->history = graph != NULL ? graph->history : mijhar_model_get_history(model);
    return job;
}

static void job_free(Job *job) {
    g_object_unref(job->parent);
    g_object_unref(job->model);
    g_clear_pointer(&job->graph, graph_unref);
    compilation_unref(job->compilation);
    g_free(job->extension);
    g_free(job->path);
    g_free(job);
}

/* The job is freed by `done`, because its widget must be released on the main thread. */
static void job_start(Job *job, GTaskThreadFunc work, GAsyncReadyCallback done) {
    mijhar_model_hold(job->model);
    g_autoptr(GTask) task = g_task_new(NULL, NULL, done, job);
    g_task_set_task_data(task, job, NULL);
    g_task_run_in_thread(task, work);
}

static void job_finish(Job *job) {
    mijhar_model_release(job->model);
    job_free(job);
}

static void toast(GtkWidget *parent, const char *sentence) {
    GtkWidget *overlay = gtk_widget_get_ancestor(parent, ADW_TYPE_TOAST_OVERLAY);
    g_autofree char *markup = typeset_markup(sentence);
    if (overlay != NULL)
        adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(overlay), adw_toast_new(markup));
}

static void show_failure(GtkWidget *parent, const GError *error) {
    g_autofree char *markup = typeset_markup(error->message);
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(
        adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(parent)), _("Export Failed"), NULL));
    adw_message_dialog_set_body_use_markup(dialog, TRUE);
    adw_message_dialog_set_body(dialog, markup);
    adw_message_dialog_add_response(dialog, "close", _("Close"));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void write_file(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    const Job *job = data;
    GError *error = NULL;
    if (job->graph != NULL ? picture_save(job->graph, job->path, &error)
                           : graph_export_report(job->compilation, job->history, job->path, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void on_written(GObject *source, GAsyncResult *result, gpointer data) {
    Job *job = data;
    g_autoptr(GError) error = NULL;
    g_autofree char *name = g_filename_display_basename(job->path);
    g_autofree char *sentence = g_strdup_printf(_("Exported to `%s`"), name);
    if (g_task_propagate_boolean(G_TASK(result), &error))
        toast(job->parent, sentence);
    else
        show_failure(job->parent, error);
    job_finish(job);
}

/* The dialog has not asked about replacing a file of the completed name, so none is replaced. */
static char *complete_path(GFile *file, const char *extension) {
    g_autofree char *path = g_file_get_path(file);
    g_autofree char *name = g_file_get_basename(file);
    if (path == NULL || strchr(name, '.') != NULL)
        return g_steal_pointer(&path);
    g_autofree char *completed = g_strconcat(path, extension, NULL);
    return g_file_test(completed, G_FILE_TEST_EXISTS) ? g_steal_pointer(&path)
                                                      : g_steal_pointer(&completed);
}

static void on_response(GtkFileChooser *dialog, int response, Job *job) {
    g_autoptr(GFile) file =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(dialog) : NULL;
    job->path = file != NULL ? complete_path(file, job->extension) : NULL;
    g_object_unref(dialog);
    if (job->path != NULL)
        job_start(job, write_file, on_written);
    else
        job_free(job);
}

static void ask_for_path(Job *job, const char *title, const char *what, const char *extension) {
    GtkFileChooserNative *dialog =
        gtk_file_chooser_native_new(title, GTK_WINDOW(gtk_widget_get_root(job->parent)),
                                    GTK_FILE_CHOOSER_ACTION_SAVE, _("Export"), _("Cancel"));
    job->extension = g_strdup(extension);
    g_autofree char *name = g_strconcat(job->history->function_name, "-", what, extension, NULL);
    gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(dialog), g_strdelimit(name, "/", '_'));
    g_signal_connect(dialog, "response", G_CALLBACK(on_response), job);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}

void saving_export_graph(GtkWidget *parent, MijharModel *model, Graph *graph, const char *path) {
    Job *job = job_new(parent, model, graph);
    job->path = g_strdup(path);
    job_start(job, write_file, on_written);
}

void saving_ask_to_export_graph(GtkWidget *parent, MijharModel *model, Graph *graph,
                                const char *extension) {
    /* Translators: these two end the name of an exported file. */
    const char *what = graph->kind == GRAPH_CONTROL_FLOW ? _("flow") : _("dominators");
    ask_for_path(job_new(parent, model, graph), _("Export as SVG, PNG, PDF or DOT"), what,
                 extension);
}

void mijhar_graph_export_report(GtkWidget *parent, MijharModel *model) {
    /* Translators: this ends the name of an exported file. */
    const char *what = _("steps");
    if (model != NULL && mijhar_model_get_history(model) != NULL)
        ask_for_path(job_new(parent, model, NULL), _("Export Report"), what, ".html");
}

static void render_image(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    const Job *job = data;
    g_autoptr(Layout) layout = layout_new(job->graph);
    cairo_surface_t *surface = picture_render(job->graph, layout);
    int height = cairo_image_surface_get_height(surface);
    size_t stride = cairo_image_surface_get_stride(surface);
    cairo_surface_flush(surface);
    g_autoptr(GBytes) pixels =
        g_bytes_new_with_free_func(cairo_image_surface_get_data(surface), stride * height,
                                   (GDestroyNotify)cairo_surface_destroy, surface);
    g_task_return_pointer(task,
                          gdk_memory_texture_new(cairo_image_surface_get_width(surface), height,
                                                 GDK_MEMORY_DEFAULT, pixels, stride),
                          g_object_unref);
}

static void on_rendered(GObject *source, GAsyncResult *result, gpointer data) {
    Job *job = data;
    g_autoptr(GdkTexture) texture = g_task_propagate_pointer(G_TASK(result), NULL);
    gdk_clipboard_set_texture(gtk_widget_get_clipboard(job->parent), texture);
    toast(job->parent, _("The graph was copied"));
    job_finish(job);
}

void saving_copy_image(GtkWidget *parent, MijharModel *model, Graph *graph) {
    job_start(job_new(parent, model, graph), render_image, on_rendered);
}

void saving_copy_dot(GtkWidget *parent, const Graph *graph) {
    g_autoptr(GString) text = g_string_new(NULL);
    picture_write_dot(text, graph);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(parent), text->str);
    toast(parent, _("The graph was copied"));
}
