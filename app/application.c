/* Start-up, the command line, the language, and the actions of the whole application. */
#include "app/application.h"

#include <glib-unix.h>

#include "app/documents/session.h"
#include "app/export.h"
#include "app/inspect.h"
#include "app/keyboard.h"
#include "app/screenshot.h"
#include "app/settings.h"
#include "app/shortcuts.h"
#include "app/trace.h"
#include "app/window/about.h"
#include "app/window/preferences.h"
#include "app/window/window.h"

struct _MijharApplication {
    AdwApplication parent_instance;
    const Launch *launch; /* of this process */
    GSettings *settings;
    MijharWorkspace *workspace;
    MijharRunner *runner;
    Session *session; /* NULL for a screenshot, which leaves no trace */
    MijharWindow *window;
    guint inspector;
    guint language_switch;
    int status;
};

G_DEFINE_FINAL_TYPE(MijharApplication, mijhar_application, ADW_TYPE_APPLICATION)

static const char *current_language(void) {
    return i18n_is_arabic() ? "ar" : "en";
}

static void configure_model(MijharApplication *self, MijharDocument *document) {
    gboolean warns = g_settings_get_boolean(self->settings, "all-warnings");
    g_object_set(mijhar_document_get_model(document), "ir-names",
                 i18n_is_arabic() ? IR_NAMES_ARABIC : IR_NAMES_ENGLISH, "warnings",
                 warns ? WARNINGS_ALL : WARNINGS_DEFAULT, NULL);
}

static void configure_models(MijharApplication *self) {
    const GPtrArray *documents = mijhar_workspace_get_documents(self->workspace);
    for (guint i = 0; i < documents->len; i++)
        configure_model(self, documents->pdata[i]);
}

static void on_closed(MijharApplication *self) {
    if (self->session != NULL)
        session_discard_edits(self->session);
    g_application_quit(G_APPLICATION(self));
}

static void make_window(MijharApplication *self) {
    gtk_widget_set_default_direction(i18n_is_arabic() ? GTK_TEXT_DIR_RTL : GTK_TEXT_DIR_LTR);
    self->window =
        mijhar_window_new(GTK_APPLICATION(self), self->workspace, self->runner, self->settings);
    g_signal_connect_swapped(self->window, "closed", G_CALLBACK(on_closed), self);
}

static void destroy_window(MijharApplication *self) {
    mijhar_window_store_layout(self->window);
    gtk_window_destroy(GTK_WINDOW(g_steal_pointer(&self->window)));
}

/* Only the widgets are made anew, so undo history and a running program are kept. */
static void switch_language(gpointer data) {
    MijharApplication *self = data;
    self->language_switch = 0;
    g_autoptr(GVariant) wanted = g_action_group_get_action_state(G_ACTION_GROUP(self), "language");
    if (g_str_equal(g_variant_get_string(wanted, NULL), current_language()))
        return;
    g_application_hold(G_APPLICATION(self));
    destroy_window(self);
    i18n_init(g_variant_get_string(wanted, NULL));
    configure_models(self);
    mijhar_workspace_recompile(self->workspace);
    mijhar_runner_reword(self->runner);
    make_window(self);
    gtk_window_present(GTK_WINDOW(self->window));
    g_application_release(G_APPLICATION(self));
}

static void on_language(GSimpleAction *action, GVariant *language, gpointer data) {
    MijharApplication *self = data;
    const char *name = g_variant_get_string(language, NULL);
    if (!g_str_equal(name, "ar") && !g_str_equal(name, "en"))
        return;
    g_simple_action_set_state(action, language);
    /* The menu that asked is about to be destroyed, and must first finish with its click. */
    if (self->language_switch == 0)
        self->language_switch = g_idle_add_once(switch_language, self);
}

static void on_language_chosen(GSimpleAction *action, GVariant *language, gpointer data) {
    g_action_change_state(G_ACTION(action), language);
    g_autoptr(GVariant) accepted = g_action_get_state(G_ACTION(action));
    g_settings_set_value(MIJHAR_APPLICATION(data)->settings, "language", accepted);
}

static void present_dialog(MijharApplication *self, GtkWindow *dialog) {
    g_object_set(dialog, "transient-for", self->window, "modal", TRUE, "destroy-with-parent", TRUE,
                 NULL);
    gtk_window_present(dialog);
}

static void on_preferences(GSimpleAction *action, GVariant *parameter, gpointer self) {
    present_dialog(self, mijhar_preferences_new(MIJHAR_APPLICATION(self)->settings));
}

static void on_shortcuts(GSimpleAction *action, GVariant *parameter, gpointer self) {
    present_dialog(self, shortcuts_window_new());
}

static void on_about(GSimpleAction *action, GVariant *parameter, gpointer self) {
    present_dialog(self, about_window_new());
}

static void on_quit(GSimpleAction *action, GVariant *parameter, gpointer self) {
    gtk_window_close(GTK_WINDOW(MIJHAR_APPLICATION(self)->window));
}

static void add_actions(MijharApplication *self) {
    const GActionEntry entries[] = {
        {"language", on_language_chosen, "s", i18n_is_arabic() ? "'ar'" : "'en'", on_language},
        {"preferences", on_preferences},
        {"shortcuts", on_shortcuts},
        {"about", on_about},
        {"quit", on_quit},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
    shortcuts_install(GTK_APPLICATION(self));
}

static void apply_style(MijharApplication *self) {
    static const AdwColorScheme schemes[] = {ADW_COLOR_SCHEME_DEFAULT, ADW_COLOR_SCHEME_FORCE_LIGHT,
                                             ADW_COLOR_SCHEME_FORCE_DARK};
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       schemes[g_settings_get_enum(self->settings, "style")]);
}

/* Nobody can be asked, so unsaved text stays in its drafts. */
static gboolean on_signal(gpointer self) {
    g_application_quit(self);
    return G_SOURCE_CONTINUE;
}

static void mijhar_application_startup(GApplication *application) {
    MijharApplication *self = MIJHAR_APPLICATION(application);
    if (!gtk_init_check()) {
        g_printerr("mijhar: %s\n", _("There is no display. Only `--export` works without one."));
        exit(EXIT_FAILURE);
    }
    G_APPLICATION_CLASS(mijhar_application_parent_class)->startup(application);
    gtk_source_init();
    gtk_window_set_default_icon_name(APPLICATION_ID);
    g_set_application_name(_("Mijhar"));
    keyboard_watch_windows();
    add_actions(self);
    g_signal_connect_object(self->settings, "changed::style", G_CALLBACK(apply_style), self,
                            G_CONNECT_SWAPPED);
    apply_style(self);
    g_unix_signal_add(SIGTERM, on_signal, self);
    g_unix_signal_add(SIGINT, on_signal, self);
    g_unix_signal_add(SIGHUP, on_signal, self);

    self->workspace = mijhar_workspace_new();
    self->runner = mijhar_runner_new(self->workspace);
    trace_start(GTK_APPLICATION(self), self->workspace);
    g_signal_connect_swapped(self->workspace, "added", G_CALLBACK(configure_model), self);
    g_signal_connect_object(self->settings, "changed::all-warnings", G_CALLBACK(configure_models),
                            self, G_CONNECT_SWAPPED);
    if (self->launch->screenshot != NULL)
        g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
    make_window(self);
    if (self->launch->screenshot == NULL)
        self->session = session_restore(self->workspace);
    self->inspector = inspect_register(GTK_APPLICATION(self), self->workspace, self->runner);
}

static void mijhar_application_shutdown(GApplication *application) {
    MijharApplication *self = MIJHAR_APPLICATION(application);
    g_clear_handle_id(&self->language_switch, g_source_remove);
    if (self->inspector != 0)
        g_dbus_connection_unregister_object(g_application_get_dbus_connection(application),
                                            self->inspector);
    g_signal_handlers_disconnect_by_data(self->settings, self);
    g_clear_pointer(&self->session, session_free);
    destroy_window(self);
    /* This ends the user's program, whoever else still holds the runner. */
    g_object_run_dispose(G_OBJECT(self->runner));
    g_clear_object(&self->runner);
    g_clear_object(&self->workspace);
    G_APPLICATION_CLASS(mijhar_application_parent_class)->shutdown(application);
}

static void mijhar_application_activate(GApplication *application) {
    MijharApplication *self = MIJHAR_APPLICATION(application);
    if (mijhar_workspace_get_active(self->workspace) == NULL) {
        mijhar_window_open_example(self->window, example_at(0));
        mijhar_workspace_mark_placeholder(self->workspace);
    }
    gtk_window_present(GTK_WINDOW(self->window));
}

static void on_screenshot_taken(GObject *source, GAsyncResult *result, gpointer data) {
    MijharApplication *self = data;
    MijharModel *model = mijhar_document_get_model(mijhar_workspace_get_active(self->workspace));
    g_autoptr(GError) error = NULL;
    if (!screenshot_take_finish(result, &error)) {
        g_printerr("mijhar: %s\n", error->message);
        self->status = EXIT_FAILURE;
    } else if (!export_check_place(self->launch, mijhar_model_get_history(model))) {
        self->status = LAUNCH_USAGE_STATUS;
    }
    g_application_quit(G_APPLICATION(self));
}

static void go_to_place(MijharApplication *self, const Launch *launch) {
    MijharDocument *document = mijhar_workspace_get_active(self->workspace);
    MijharModel *model = mijhar_document_get_model(document);
    if (launch->level >= 0)
        g_object_set(model, "level", (guint)launch->level, NULL);
    if (launch->function != NULL)
        g_object_set(model, "pinned", TRUE, "function", launch->function, NULL);
    if (launch->step >= 0 || launch->pass != NULL)
        mijhar_document_seek_pass(document, launch->pass);
    if (launch->step >= 0)
        mijhar_model_set_step(model, launch->step);
    mijhar_window_show_views(self->window, launch->view, launch->second_view);
}

static int open_files(MijharApplication *self, const Launch *launch,
                      GApplicationCommandLine *command_line) {
    int status = EXIT_SUCCESS;
    for (char **name = launch->files; name != NULL && *name != NULL; name++) {
        g_autoptr(GFile) file = g_application_command_line_create_file_for_arg(command_line, *name);
        g_autoptr(GError) error = NULL;
        if (mijhar_window_open(self->window, file, &error))
            continue;
        g_application_command_line_printerr(command_line, "mijhar: %s\n", error->message);
        mijhar_workspace_say(self->workspace, "%s", error->message);
        status = EXIT_FAILURE;
    }
    if (launch->example != NULL)
        mijhar_window_open_example(self->window, example_by_file(launch->example));
    return status;
}

static int mijhar_application_command_line(GApplication *application,
                                           GApplicationCommandLine *command_line) {
    MijharApplication *self = MIJHAR_APPLICATION(application);
    g_auto(GStrv) arguments = g_application_command_line_get_arguments(command_line, NULL);
    g_auto(Launch) launch;
    if (!launch_parse(&launch, arguments, NULL))
        return LAUNCH_USAGE_STATUS;
    int status = open_files(self, &launch, command_line);
    if (launch.width > 0)
        gtk_window_set_default_size(GTK_WINDOW(self->window), launch.width, launch.height);
    if (launch.language != NULL)
        g_action_group_change_action_state(G_ACTION_GROUP(self), "language",
                                           g_variant_new_string(launch.language));
    if (self->launch->screenshot != NULL && status != EXIT_SUCCESS) {
        g_application_quit(application);
        return status;
    }
    g_application_activate(application);
    go_to_place(self, &launch);
    if (self->launch->screenshot != NULL)
        screenshot_take_async(
            GTK_WINDOW(self->window),
            mijhar_document_get_model(mijhar_workspace_get_active(self->workspace)),
            self->launch->screenshot, on_screenshot_taken, self);
    return g_application_command_line_get_is_remote(command_line) ? status : EXIT_SUCCESS;
}

int mijhar_application_run(const Launch *launch, int argc, char **argv) {
    g_autoptr(GSettings) settings = settings_new(launch->screenshot == NULL);
    if (settings == NULL) {
        g_printerr("mijhar: %s\n", _("Mijhar is not fully installed: its settings are missing."));
        return EXIT_FAILURE;
    }
    g_autofree char *preferred = g_settings_get_string(settings, "language");
    if (launch->language == NULL && g_getenv("MIJHAR_LANGUAGE") == NULL)
        i18n_init(preferred);

    GApplicationFlags flags = G_APPLICATION_HANDLES_COMMAND_LINE;
    if (launch->screenshot != NULL)
        flags |= G_APPLICATION_NON_UNIQUE;
    g_autoptr(MijharApplication) self = g_object_new(MIJHAR_TYPE_APPLICATION, "application-id",
                                                     APPLICATION_ID, "flags", flags, NULL);
    self->launch = launch;
    self->settings = settings;
    int status = g_application_run(G_APPLICATION(self), argc, argv);
    return MAX(status, self->status);
}

static void mijhar_application_class_init(MijharApplicationClass *klass) {
    GApplicationClass *application_class = G_APPLICATION_CLASS(klass);
    application_class->startup = mijhar_application_startup;
    application_class->shutdown = mijhar_application_shutdown;
    application_class->activate = mijhar_application_activate;
    application_class->command_line = mijhar_application_command_line;
}

static void mijhar_application_init(MijharApplication *self) {
}
