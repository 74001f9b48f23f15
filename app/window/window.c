/* The window's parts and layout. Its tabs, actions and status bar have files of their own. */
#include "app/settings.h"
#include "app/window/dialogs.h"
#include "app/window/saving.h"
#include "app/window/window-private.h"

#define TOAST_SECONDS 7
#define EDITOR_SHARE 0.36
#define PANEL_SHARE 0.24
#define BARS_HEIGHT 80
#define HANDLE_HEIGHT 1

G_DEFINE_FINAL_TYPE(MijharWindow, mijhar_window, ADW_TYPE_APPLICATION_WINDOW)

static guint closed;

MijharDocument *mijhar_window_get_document(MijharWindow *self) {
    return mijhar_workspace_get_active(self->workspace);
}

void mijhar_window_show_panel(MijharWindow *self, const char *name) {
    g_action_group_change_action_state(G_ACTION_GROUP(self), "panel", g_variant_new_string(name));
}

static void store_panel_height(MijharWindow *self) {
    int height = gtk_widget_get_height(GTK_WIDGET(self->panel));
    if (gtk_widget_get_visible(GTK_WIDGET(self->panel)) && height > 0)
        g_settings_set_int(self->settings, "panel-height", height);
}

/* The panel comes back as high as it was, however the window has changed since. */
void mijhar_window_reveal_panel(MijharWindow *self, gboolean is_shown) {
    if (is_shown == gtk_widget_get_visible(GTK_WIDGET(self->panel)))
        return;
    store_panel_height(self);
    int width = 0, room = gtk_widget_get_height(GTK_WIDGET(self->rows));
    if (room == 0) {
        gtk_window_get_default_size(GTK_WINDOW(self), &width, &room);
        room -= BARS_HEIGHT;
    }
    int height = g_settings_get_int(self->settings, "panel-height");
    if (height <= 0)
        height = (int)(room * PANEL_SHARE);
    gtk_paned_set_position(self->rows, MAX(room - height - HANDLE_HEIGHT, 0));
    gtk_widget_set_visible(GTK_WIDGET(self->panel), is_shown);
}

void mijhar_window_show_views(MijharWindow *self, const char *view, const char *second_view) {
    if (view != NULL)
        g_object_set(self->explorer, "view", view, NULL);
    if (second_view != NULL)
        g_object_set(self->explorer, "second-view", second_view, NULL);
}

gboolean mijhar_window_open(MijharWindow *self, GFile *file, GError **error) {
    const char *path = g_file_peek_path(file);
    if (path == NULL) {
        g_autofree char *name = g_file_get_parse_name(file);
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                    _("Cannot open `%s`: it is not on this computer."), name);
        return FALSE;
    }
    if (!g_file_test(path, G_FILE_TEST_IS_DIR))
        return mijhar_workspace_open(self->workspace, path, error) != NULL;
    mijhar_workspace_set_folder(self->workspace, path);
    mijhar_workspace_add_recent(self->workspace, path);
    gtk_stack_set_visible_child(self->sidebar, GTK_WIDGET(self->folder));
    adw_flap_set_reveal_flap(self->flap, TRUE);
    return TRUE;
}

void mijhar_window_open_or_complain(MijharWindow *self, GFile *file) {
    g_autoptr(GError) error = NULL;
    if (!mijhar_window_open(self, file, &error))
        mijhar_workspace_say(self->workspace, "%s", error->message);
}

void mijhar_window_open_example(MijharWindow *self, const Example *example) {
    const GPtrArray *documents = mijhar_workspace_get_documents(self->workspace);
    MijharDocument *untouched = NULL;
    for (guint i = 0; i < documents->len; i++)
        if (mijhar_document_get_example(documents->pdata[i]) == example &&
            !mijhar_document_is_modified(documents->pdata[i]))
            untouched = documents->pdata[i];
    mijhar_workspace_add(self->workspace, mijhar_document_new_for_example(example));
    mijhar_workspace_remove(self->workspace, untouched);
    mijhar_window_show_views(self, example->view,
                             example->second_view != NULL ? example->second_view : "");
}

static void on_message(MijharWindow *self, const char *sentence) {
    g_autofree char *markup = dialogs_markup(sentence);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "wrap",
                                    TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    adw_toast_overlay_add_toast(self->toasts, g_object_new(ADW_TYPE_TOAST, "custom-title", label,
                                                           "timeout", TOAST_SECONDS, NULL));
}

static gboolean on_drop(MijharWindow *self, const GValue *value) {
    for (const GSList *file = g_value_get_boxed(value); file != NULL; file = file->next)
        mijhar_window_open_or_complain(self, file->data);
    return TRUE;
}

static void on_runner_changed(MijharWindow *self) {
    RunnerState previous = self->runner_state;
    self->runner_state = mijhar_runner_get_state(self->runner);
    gboolean is_faulty = mijhar_runner_get_outcome(self->runner)->kind == OUTCOME_FAULTY_SOURCE;
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
    if (previous == RUNNER_RUNNING &&
        (focus == NULL || gtk_widget_is_ancestor(focus, GTK_WIDGET(self->console))))
        gtk_widget_grab_focus(GTK_WIDGET(mijhar_window_get_editor(self)));
    if (previous != RUNNER_RUNNING || self->runner_state != RUNNER_IDLE)
        mijhar_window_show_panel(self, is_faulty ? "problems" : "console");
    mijhar_problems_set_build(self->problems, mijhar_runner_get_faulty_compilations(self->runner));
    mijhar_window_update_actions(self);
}

static void on_file_activated(MijharWindow *self, GFile *file) {
    mijhar_window_open_or_complain(self, file);
    if (adw_flap_get_folded(self->flap))
        adw_flap_set_reveal_flap(self->flap, FALSE);
}

static void on_function_chosen(MijharWindow *self, guint position) {
    mijhar_editor_reveal_span(mijhar_window_get_editor(self), (Span){position, position});
}

/* File monitors do not work on every file system. */
static void on_active_changed(MijharWindow *self) {
    if (gtk_window_is_active(GTK_WINDOW(self)) && mijhar_window_get_document(self) != NULL)
        mijhar_document_check_disk(mijhar_window_get_document(self));
}

static void on_close_answered(GObject *self, GAsyncResult *result, gpointer data) {
    if (saving_finish(result))
        g_signal_emit(self, closed, 0);
}

static gboolean mijhar_window_close_request(GtkWindow *window) {
    MijharWindow *self = MIJHAR_WINDOW(window);
    saving_confirm_close_async(window, self->workspace,
                               mijhar_workspace_get_documents(self->workspace), on_close_answered,
                               NULL);
    return GDK_EVENT_STOP;
}

void mijhar_window_store_layout(MijharWindow *self) {
    if (gtk_widget_get_width(GTK_WIDGET(self)) == 0)
        return;
    g_autofree char *view = NULL;
    g_autofree char *second_view = NULL;
    g_autoptr(GVariant) panel = g_action_group_get_action_state(G_ACTION_GROUP(self), "panel");
    int width = 0, height = 0;
    gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
    g_object_get(self->explorer, "view", &view, "second-view", &second_view, NULL);
    g_settings_set(self->settings, "window-size", "(ii)", width, height);
    g_settings_set_boolean(self->settings, "maximized", gtk_window_is_maximized(GTK_WINDOW(self)));
    g_settings_set_string(self->settings, "view", view);
    g_settings_set_string(self->settings, "second-view", second_view != NULL ? second_view : "");
    g_settings_set_value(self->settings, "panel", panel);
    g_settings_set_boolean(self->settings, "show-sidebar", adw_flap_get_reveal_flap(self->flap));
    g_settings_set_int(self->settings, "editor-width", gtk_paned_get_position(self->columns));
    store_panel_height(self);
}

static void restore_layout(MijharWindow *self) {
    g_autofree char *view = g_settings_get_string(self->settings, "view");
    g_autofree char *second_view = g_settings_get_string(self->settings, "second-view");
    int width = 0, height = 0;
    g_settings_get(self->settings, "window-size", "(ii)", &width, &height);
    gtk_window_set_default_size(GTK_WINDOW(self), MAX(width, 1), MAX(height, 1));
    if (g_settings_get_boolean(self->settings, "maximized"))
        gtk_window_maximize(GTK_WINDOW(self));
    mijhar_window_show_views(self, view, second_view);
    adw_flap_set_reveal_flap(self->flap, g_settings_get_boolean(self->settings, "show-sidebar"));
}

/* Only now is the size known that the command line asked for. */
static void mijhar_window_realize(GtkWidget *widget) {
    MijharWindow *self = MIJHAR_WINDOW(widget);
    g_autofree char *panel = g_settings_get_string(self->settings, "panel");
    int editor_width = g_settings_get_int(self->settings, "editor-width");
    int width = 0, height = 0;
    gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
    gtk_paned_set_position(self->columns,
                           editor_width > 0 ? editor_width : (int)(width * EDITOR_SHARE));
    mijhar_window_show_panel(self, panel);
    GTK_WIDGET_CLASS(mijhar_window_parent_class)->realize(widget);
}

/* A sidebar that is revealed before there is any width takes the focus. */
static void mijhar_window_map(GtkWidget *widget) {
    GTK_WIDGET_CLASS(mijhar_window_parent_class)->map(widget);
    gtk_widget_grab_focus(GTK_WIDGET(mijhar_window_get_editor(MIJHAR_WINDOW(widget))));
}

MijharWindow *mijhar_window_new(GtkApplication *application, MijharWorkspace *workspace,
                                MijharRunner *runner, GSettings *settings) {
    MijharWindow *self = g_object_new(MIJHAR_TYPE_WINDOW, "application", application, NULL);
    self->workspace = g_object_ref(workspace);
    self->runner = g_object_ref(runner);
    self->settings = g_object_ref(settings);
    self->runner_state = mijhar_runner_get_state(runner);

    g_signal_connect_swapped(workspace, "message", G_CALLBACK(on_message), self);
    g_signal_connect_swapped(runner, "changed", G_CALLBACK(on_runner_changed), self);
    mijhar_console_set_runner(self->console, runner);
    mijhar_folder_set_workspace(self->folder, workspace);
    mijhar_explorer_set_documents(self->explorer, mijhar_workspace_get_models(workspace));
    mijhar_window_add_actions(self);
    mijhar_window_set_up_status(self);
    mijhar_window_set_up_tabs(self);
    restore_layout(self);
    g_signal_connect(self, "notify::is-active", G_CALLBACK(on_active_changed), NULL);
    return self;
}

static void mijhar_window_dispose(GObject *object) {
    MijharWindow *self = MIJHAR_WINDOW(object);
    if (self->workspace != NULL) {
        g_signal_handlers_disconnect_by_func(self, on_active_changed, NULL);
        g_signal_handlers_disconnect_by_data(self->workspace, self);
        g_signal_handlers_disconnect_by_data(self->runner, self);
        g_signal_handlers_disconnect_by_data(self->tabs, self);
        g_signal_handlers_disconnect_by_data(self->problems, self);
        mijhar_outline_set_editor(self->outline, NULL);
    }
    g_clear_object(&self->document_signals);
    g_clear_object(&self->model_signals);
    g_clear_object(&self->editor_signals);
    g_clear_object(&self->format_actions);
    g_clear_object(&self->workspace);
    g_clear_object(&self->runner);
    g_clear_object(&self->settings);
    G_OBJECT_CLASS(mijhar_window_parent_class)->dispose(object);
}

static void bind_template(GtkWidgetClass *widget_class) {
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/window.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, title);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, function_chooser);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, run_button);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, new_menu);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, recent_menu);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, toasts);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, flap);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, sidebar);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, folder);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, outline);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, tabs);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, columns);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, rows);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, explorer);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, panel);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, problems);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, console);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, problems_label);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, problems_icon);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, caret_label);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, language_label);
    gtk_widget_class_bind_template_child(widget_class, MijharWindow, format_button);
    gtk_widget_class_bind_template_callback(widget_class, on_file_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_function_chosen);
    gtk_widget_class_bind_template_callback(widget_class, mijhar_window_go_to);
    gtk_widget_class_bind_template_callback(widget_class, mijhar_window_edit_file);
}

static void mijhar_window_class_init(MijharWindowClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_window_dispose;
    GTK_WIDGET_CLASS(klass)->realize = mijhar_window_realize;
    GTK_WIDGET_CLASS(klass)->map = mijhar_window_map;
    GTK_WINDOW_CLASS(klass)->close_request = mijhar_window_close_request;
    closed = g_signal_new("closed", MIJHAR_TYPE_WINDOW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                          G_TYPE_NONE, 0);

    const GType parts[] = {
        MIJHAR_TYPE_CONSOLE,  MIJHAR_TYPE_DOCUMENT,         MIJHAR_TYPE_EDITOR,
        MIJHAR_TYPE_EXPLORER, MIJHAR_TYPE_FUNCTION_CHOOSER, MIJHAR_TYPE_FOLDER,
        MIJHAR_TYPE_MODEL,    MIJHAR_TYPE_OUTLINE,          MIJHAR_TYPE_PROBLEMS};
    /* The template needs their names, and the signal groups their signals. */
    for (guint i = 0; i < G_N_ELEMENTS(parts); i++)
        g_type_class_unref(g_type_class_ref(parts[i]));
    bind_template(GTK_WIDGET_CLASS(klass));
}

static gboolean swallow(GtkWidget *widget, GVariant *arguments, gpointer data) {
    return TRUE;
}

/* While our action for such a key is disabled, GTK would hide the caret or focus a divider. */
static void reserve_keys(GtkWidget *content) {
    GtkEventController *controller = gtk_shortcut_controller_new();
    gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_CAPTURE);
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(controller),
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string("F6|F7|F8|<Shift>F6|<Shift>F8"),
                         gtk_callback_action_new(swallow, NULL, NULL)));
    gtk_widget_add_controller(content, controller);
}

static void mijhar_window_init(MijharWindow *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    reserve_keys(GTK_WIDGET(self->toasts));
    /* Ahead of the editor, which would take a file for the text of its name. */
    GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(drop), GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(drop, "drop", G_CALLBACK(on_drop), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drop));
}
