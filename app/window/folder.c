/* Each level is listed when it is opened, and follows the disk from then on. */
#include "app/window/folder.h"

#include "app/settings.h"

#define ATTRIBUTES "standard::name,standard::display-name,standard::type,standard::is-hidden"

struct _MijharFolder {
    AdwBin parent_instance;
    MijharWorkspace *workspace;

    GtkStack *stack;
    GtkLabel *name;
    GtkListView *tree;
};

G_DEFINE_FINAL_TYPE(MijharFolder, mijhar_folder, ADW_TYPE_BIN)

static guint file_activated;

static GFile *file_of(GFileInfo *info) {
    return G_FILE(g_file_info_get_attribute_object(info, "standard::file"));
}

static gboolean is_folder(gconstpointer info) {
    return g_file_info_get_file_type((GFileInfo *)info) == G_FILE_TYPE_DIRECTORY;
}

static gboolean is_shown(gpointer info, gpointer data) {
    return !g_file_info_get_is_hidden(info);
}

static int compare_entries(gconstpointer a, gconstpointer b, gpointer data) {
    if (is_folder(a) != is_folder(b))
        return is_folder(b) - is_folder(a);
    return g_utf8_collate(g_file_info_get_display_name((GFileInfo *)a),
                          g_file_info_get_display_name((GFileInfo *)b));
}

static GListModel *list_folder(GFile *folder) {
    GListModel *entries = G_LIST_MODEL(gtk_directory_list_new(ATTRIBUTES, folder));
    GListModel *shown = G_LIST_MODEL(gtk_filter_list_model_new(
        entries, GTK_FILTER(gtk_custom_filter_new(is_shown, NULL, NULL))));
    return G_LIST_MODEL(gtk_sort_list_model_new(
        shown, GTK_SORTER(gtk_custom_sorter_new(compare_entries, NULL, NULL))));
}

static GListModel *list_children(gpointer info, gpointer data) {
    return is_folder(info) ? list_folder(file_of(info)) : NULL;
}

static void on_toggled(GtkCheckButton *check, MijharFolder *self) {
    GtkWidget *expander = gtk_widget_get_ancestor(GTK_WIDGET(check), GTK_TYPE_TREE_EXPANDER);
    g_autoptr(GFileInfo) info = gtk_tree_expander_get_item(GTK_TREE_EXPANDER(expander));
    mijhar_program_set_source(mijhar_workspace_get_folder(self->workspace),
                              g_file_peek_path(file_of(info)), gtk_check_button_get_active(check));
}

static GtkWidget *new_check(MijharFolder *self, const char *path) {
    GtkWidget *check = gtk_check_button_new();
    gtk_check_button_set_active(
        GTK_CHECK_BUTTON(check),
        mijhar_program_has_source(mijhar_workspace_get_folder(self->workspace), path));
    gtk_widget_set_tooltip_text(check, _("Part of the program"));
    gtk_accessible_update_property(GTK_ACCESSIBLE(check), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Part of the program"), -1);
    g_signal_connect(check, "toggled", G_CALLBACK(on_toggled), self);
    return check;
}

static void on_bind(MijharFolder *self, GtkListItem *item) {
    GtkTreeListRow *row = gtk_list_item_get_item(item);
    g_autoptr(GFileInfo) info = gtk_tree_list_row_get_item(row);
    const char *path = g_file_peek_path(file_of(info));
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
    gtk_box_append(box, gtk_image_new_from_icon_name(is_folder(info) ? "folder-symbolic"
                                                                     : "text-x-generic-symbolic"));
    gtk_box_append(box, g_object_new(GTK_TYPE_LABEL, "label", g_file_info_get_display_name(info),
                                     "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "halign", GTK_ALIGN_START,
                                     "hexpand", TRUE, NULL));
    if (!is_folder(info) && path_is_source(path))
        gtk_box_append(box, new_check(self, path));
    gtk_list_item_set_child(
        item, g_object_new(GTK_TYPE_TREE_EXPANDER, "list-row", row, "child", box, NULL));
}

static void on_activated(MijharFolder *self, guint position) {
    g_autoptr(GtkTreeListRow) row =
        g_list_model_get_item(G_LIST_MODEL(gtk_list_view_get_model(self->tree)), position);
    g_autoptr(GFileInfo) info = gtk_tree_list_row_get_item(row);
    if (is_folder(info))
        gtk_tree_list_row_set_expanded(row, !gtk_tree_list_row_get_expanded(row));
    else
        g_signal_emit(self, file_activated, 0, file_of(info));
}

static void show_folder(MijharFolder *self) {
    MijharProgram *program = mijhar_workspace_get_folder(self->workspace);
    gtk_stack_set_visible_child_name(self->stack, program != NULL ? "tree" : "none");
    gtk_list_view_set_model(self->tree, NULL);
    if (program == NULL)
        return;
    g_autoptr(GFile) folder = g_file_new_for_path(mijhar_program_get_folder(program));
    g_autofree char *name = g_filename_display_basename(mijhar_program_get_folder(program));
    GtkTreeListModel *tree =
        gtk_tree_list_model_new(list_folder(folder), FALSE, FALSE, list_children, NULL, NULL);
    g_autoptr(GtkNoSelection) rows = gtk_no_selection_new(G_LIST_MODEL(tree));
    gtk_label_set_text(self->name, name);
    gtk_list_view_set_model(self->tree, GTK_SELECTION_MODEL(rows));
}

void mijhar_folder_set_workspace(MijharFolder *self, MijharWorkspace *workspace) {
    self->workspace = g_object_ref(workspace);
    g_signal_connect_swapped(workspace, "folder-changed", G_CALLBACK(show_folder), self);
    show_folder(self);
}

static void mijhar_folder_dispose(GObject *object) {
    MijharFolder *self = MIJHAR_FOLDER(object);
    if (self->workspace != NULL)
        g_signal_handlers_disconnect_by_data(self->workspace, self);
    g_clear_object(&self->workspace);
    G_OBJECT_CLASS(mijhar_folder_parent_class)->dispose(object);
}

static void mijhar_folder_class_init(MijharFolderClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = mijhar_folder_dispose;
    file_activated = g_signal_new("file-activated", MIJHAR_TYPE_FOLDER, G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 1, G_TYPE_FILE);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/folder.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharFolder, stack);
    gtk_widget_class_bind_template_child(widget_class, MijharFolder, name);
    gtk_widget_class_bind_template_child(widget_class, MijharFolder, tree);
    gtk_widget_class_bind_template_callback(widget_class, on_bind);
    gtk_widget_class_bind_template_callback(widget_class, on_activated);
}

static void mijhar_folder_init(MijharFolder *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
