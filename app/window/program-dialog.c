/* Rows bound to the properties of a MijharProgram. */
#include "app/window/program-dialog.h"

#include "app/settings.h"
#include "app/window/dialogs.h"
#include "app/window/preferences.h"

struct _MijharProgramDialog {
    AdwPreferencesWindow parent_instance;
    MijharProgram *program;

    AdwPreferencesGroup *running;
    AdwPreferencesGroup *checks;
    GtkWidget *arguments;
    AdwActionRow *folder;
    GtkWidget *reset_folder;
    GtkWidget *level;
    GtkWidget *target;
};

G_DEFINE_FINAL_TYPE(MijharProgramDialog, mijhar_program_dialog, ADW_TYPE_PREFERENCES_WINDOW)

static const struct {
    RuntimeCheck check;
    const char *title;
} checks[] = {
    {CHECK_BOUNDS, N_("Indices out of bounds")},
    {CHECK_NULL, N_("Null pointers")},
    {CHECK_DIVISION, N_("Division by zero")},
    {CHECK_SHIFT, N_("Shift counts out of range")},
};

static void show_folder(MijharProgramDialog *self) {
    g_autofree char *folder = NULL;
    g_object_get(self->program, "working-folder", &folder, NULL);
    g_autofree char *label =
        folder != NULL ? dialogs_file_label(folder) : g_strdup(_("Where the sources are"));
    g_autofree char *markup = g_markup_escape_text(label, -1);
    adw_action_row_set_subtitle(self->folder, markup);
    gtk_widget_set_visible(self->reset_folder, folder != NULL);
}

static void set_folder(MijharProgramDialog *self, const char *path) {
    g_object_set(self->program, "working-folder", path, NULL);
    show_folder(self);
}

static void on_folder_chosen(GObject *self, GAsyncResult *result, gpointer data) {
    g_autofree char *path = dialogs_choose_path_finish(result);
    if (path != NULL)
        set_folder(MIJHAR_PROGRAM_DIALOG(self), path);
}

static void on_choose_folder(MijharProgramDialog *self) {
    g_autofree char *near = g_build_filename(g_get_home_dir(), ".", NULL);
    dialogs_choose_async(GTK_WINDOW(self), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
                         _("Working folder"), near, on_folder_chosen, NULL);
}

static void on_reset_folder(MijharProgramDialog *self) {
    set_folder(self, NULL);
}

static gboolean bit_to_switch(GBinding *binding, const GValue *set, GValue *is_on, gpointer bit) {
    g_value_set_boolean(is_on, (g_value_get_uint(set) & GPOINTER_TO_UINT(bit)) != 0);
    return TRUE;
}

static gboolean switch_to_bit(GBinding *binding, const GValue *is_on, GValue *set, gpointer bit) {
    g_autoptr(GObject) program = g_binding_dup_source(binding);
    guint bits = 0;
    g_object_get(program, "runtime-checks", &bits, NULL);
    g_value_set_uint(set, g_value_get_boolean(is_on) ? bits | GPOINTER_TO_UINT(bit)
                                                     : bits & ~GPOINTER_TO_UINT(bit));
    return TRUE;
}

GtkWindow *mijhar_program_dialog_new(GtkWindow *parent, MijharWorkspace *workspace) {
    MijharProgramDialog *self =
        g_object_new(MIJHAR_TYPE_PROGRAM_DIALOG, "transient-for", parent, NULL);
    self->program = g_object_ref(mijhar_workspace_get_program(workspace));
    g_autofree char *sources = dialogs_program_label(workspace);
    g_autofree char *description = g_markup_escape_text(sources, -1);
    adw_preferences_group_set_description(self->running, description);
    show_folder(self);

    GBindingFlags flags = G_BINDING_SYNC_CREATE | G_BINDING_BIDIRECTIONAL;
    g_object_bind_property(self->program, "arguments", self->arguments, "text", flags);
    g_object_bind_property(self->program, "level", self->level, "selected", flags);
    g_object_bind_property(self->program, "target", self->target, "selected", flags);
    for (guint i = 0; i < G_N_ELEMENTS(checks); i++) {
        GtkWidget *toggle = preferences_add_switch(self->checks, _(checks[i].title));
        g_object_bind_property_full(self->program, "runtime-checks", toggle, "active", flags,
                                    bit_to_switch, switch_to_bit, GUINT_TO_POINTER(checks[i].check),
                                    NULL);
    }
    return GTK_WINDOW(self);
}

static void mijhar_program_dialog_finalize(GObject *object) {
    g_object_unref(MIJHAR_PROGRAM_DIALOG(object)->program);
    G_OBJECT_CLASS(mijhar_program_dialog_parent_class)->finalize(object);
}

static void mijhar_program_dialog_class_init(MijharProgramDialogClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = mijhar_program_dialog_finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                RESOURCE_PATH "/ui/program-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharProgramDialog, running);
    gtk_widget_class_bind_template_child(widget_class, MijharProgramDialog, checks);
    gtk_widget_class_bind_template_child(widget_class, MijharProgramDialog, arguments);
    gtk_widget_class_bind_template_child(widget_class, MijharProgramDialog, folder);
    gtk_widget_class_bind_template_child(widget_class, MijharProgramDialog, reset_folder);
    gtk_widget_class_bind_template_child(widget_class, MijharProgramDialog, level);
    gtk_widget_class_bind_template_child(widget_class, MijharProgramDialog, target);
    gtk_widget_class_bind_template_callback(widget_class, on_choose_folder);
    gtk_widget_class_bind_template_callback(widget_class, on_reset_folder);
}

static void mijhar_program_dialog_init(MijharProgramDialog *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
