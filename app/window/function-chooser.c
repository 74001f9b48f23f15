/* The list is filled only when it is opened, so thousands of functions cost a keystroke nothing. */
#include "app/window/function-chooser.h"

#include "app/settings.h"
#include "base/spelling.h"

struct _MijharFunctionChooser {
    AdwBin parent_instance;
    MijharModel *model;

    GtkMenuButton *button;
    GtkLabel *label;
    GtkEditable *search;
    GtkStringList *names;
};

G_DEFINE_FINAL_TYPE(MijharFunctionChooser, mijhar_function_chooser, ADW_TYPE_BIN)

static guint chosen;

static void show_function(MijharFunctionChooser *self) {
    const History *history = mijhar_model_get_history(self->model);
    gtk_label_set_text(self->label, history != NULL ? history->function_name : _("No function"));
    gtk_widget_set_sensitive(GTK_WIDGET(self->button), history != NULL);
}

static void fill(MijharFunctionChooser *self) {
    const Compilation *good = self->model != NULL ? mijhar_model_get_good(self->model) : NULL;
    g_autofree char *wanted = spelling_fold(gtk_editable_get_text(self->search));
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (guint i = 0; good != NULL && i < good->functions.count; i++) {
        g_autofree char *folded = spelling_fold(good->functions.items[i].name);
        if (strstr(folded, wanted) != NULL)
            g_ptr_array_add(names, (char *)good->functions.items[i].name);
    }
    gtk_string_list_splice(self->names, 0, g_list_model_get_n_items(G_LIST_MODEL(self->names)),
                           (const char *const *)names->pdata);
}

static void on_bind(MijharFunctionChooser *self, GtkListItem *item) {
    const char *name = gtk_string_object_get_string(gtk_list_item_get_item(item));
    gtk_list_item_set_child(item,
                            g_object_new(GTK_TYPE_LABEL, "label", name, "halign", GTK_ALIGN_START,
                                         "ellipsize", PANGO_ELLIPSIZE_END, NULL));
}

static void on_shown(MijharFunctionChooser *self) {
    gtk_editable_set_text(self->search, "");
    fill(self);
    gtk_widget_grab_focus(GTK_WIDGET(self->search));
}

static void pop_down(MijharFunctionChooser *self) {
    gtk_menu_button_popdown(self->button);
}

static void on_activated(MijharFunctionChooser *self, guint position) {
    g_autofree char *name = g_strdup(gtk_string_list_get_string(self->names, position));
    if (name == NULL)
        return;
    pop_down(self);
    /* The caret goes there too, or its next move would take the views back. */
    const Compilation *latest = mijhar_model_get_latest(self->model);
    VEC_EACH(i, latest->functions)
        if (g_str_equal(latest->functions.items[i].name, name))
            g_signal_emit(self, chosen, 0, latest->functions.items[i].span.start);
    g_object_set(self->model, "function", name, NULL);
}

static void on_search_activated(MijharFunctionChooser *self) {
    on_activated(self, 0);
}

void mijhar_function_chooser_pop_up(MijharFunctionChooser *self) {
    if (gtk_widget_is_sensitive(GTK_WIDGET(self->button)))
        gtk_menu_button_popup(self->button);
}

static void forget_model(MijharFunctionChooser *self) {
    if (self->model != NULL)
        g_signal_handlers_disconnect_by_data(self->model, self);
    g_clear_object(&self->model);
}

void mijhar_function_chooser_set_model(MijharFunctionChooser *self, MijharModel *model) {
    forget_model(self);
    self->model = g_object_ref(model);
    g_signal_connect_swapped(model, "compiled", G_CALLBACK(show_function), self);
    show_function(self);
}

static void mijhar_function_chooser_dispose(GObject *object) {
    forget_model(MIJHAR_FUNCTION_CHOOSER(object));
    G_OBJECT_CLASS(mijhar_function_chooser_parent_class)->dispose(object);
}

static void mijhar_function_chooser_class_init(MijharFunctionChooserClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = mijhar_function_chooser_dispose;
    chosen = g_signal_new("chosen", MIJHAR_TYPE_FUNCTION_CHOOSER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                          NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                RESOURCE_PATH "/ui/function-chooser.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharFunctionChooser, button);
    gtk_widget_class_bind_template_child(widget_class, MijharFunctionChooser, label);
    gtk_widget_class_bind_template_child(widget_class, MijharFunctionChooser, search);
    gtk_widget_class_bind_template_child(widget_class, MijharFunctionChooser, names);
    gtk_widget_class_bind_template_callback(widget_class, fill);
    gtk_widget_class_bind_template_callback(widget_class, pop_down);
    gtk_widget_class_bind_template_callback(widget_class, on_bind);
    gtk_widget_class_bind_template_callback(widget_class, on_shown);
    gtk_widget_class_bind_template_callback(widget_class, on_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_search_activated);
}

static void mijhar_function_chooser_init(MijharFunctionChooser *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
