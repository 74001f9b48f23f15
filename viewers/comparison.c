/* A comparison has a model of its own that follows a document's text, so that choosing settings, a
 * function or a step here never disturbs that document. */
#include "viewers/comparison.h"

#include "viewers/controls.h"
#include "viewers/what_if.h"

#define MOST_FUNCTIONS 200 /* in the menu */
#define NO_DOCUMENT G_MAXUINT
#define SAME_DOCUMENT (G_MAXUINT - 1)

struct _MijharComparison {
    GtkWidget parent_instance;

    MijharModel *primary;
    MijharModel *follower; /* NULL with no comparison */
    bool is_other_document;
    GListModel *documents;
    GtkLabel *source_label;
    GtkLabel *function_label;
    GtkWidget *functions;
    GtkWidget *what_if;
};

G_DEFINE_FINAL_TYPE(MijharComparison, mijhar_comparison, GTK_TYPE_WIDGET)

static guint changed_signal;

static char *document_name(MijharModel *model) {
    const char *path = mijhar_model_get_options(model).path;
    return g_path_get_basename(path != NULL ? path : "");
}

static void show_choice(MijharComparison *self) {
    g_autofree char *text = NULL;
    g_autofree char *function = NULL;
    if (self->follower == NULL)
        text = g_strdup(_("Compare…"));
    else
        text = (self->is_other_document ? document_name : what_if_summary)(self->follower);
    if (self->follower != NULL)
        g_object_get(self->follower, "function", &function, NULL);
    gtk_label_set_label(self->source_label, text);
    gtk_label_set_label(self->function_label, function);
    gtk_widget_set_visible(self->functions, self->is_other_document);
    gtk_widget_set_visible(self->what_if, self->follower != NULL);
}

void mijhar_comparison_start(MijharComparison *self, MijharModel *document) {
    g_autoptr(MijharModel) former = g_steal_pointer(&self->follower);
    if (former != NULL)
        g_signal_handlers_disconnect_by_data(former, self);
    self->is_other_document = document != NULL && document != self->primary;
    if (document != NULL) {
        self->follower = mijhar_model_new_follower(document, self->primary);
        guint level = mijhar_model_get_options(document).opt.level;
        if (!self->is_other_document)
            g_object_set(self->follower, "level", level == 0 ? 2 : 0, NULL);
        else if (mijhar_model_get_step(self->primary) > 0)
            mijhar_model_set_step(self->follower, mijhar_model_get_step(self->primary));
        g_signal_connect_object(self->follower, "notify", G_CALLBACK(show_choice), self,
                                G_CONNECT_SWAPPED);
    }
    mijhar_what_if_set_model(MIJHAR_WHAT_IF(self->what_if), self->follower);
    controls_offer_properties(self, "follower", self->follower, (const char *[]){"function", NULL});
    show_choice(self);
    g_signal_emit(self, changed_signal, 0);
}

void mijhar_comparison_set_primary(MijharComparison *self, MijharModel *model) {
    g_set_object(&self->primary, model);
    mijhar_comparison_start(self, NULL);
}

void mijhar_comparison_set_documents(MijharComparison *self, GListModel *models) {
    g_set_object(&self->documents, models);
}

MijharModel *mijhar_comparison_get_model(MijharComparison *self) {
    return self->follower != NULL ? self->follower : self->primary;
}

static void on_chosen(GtkWidget *widget, const char *action, GVariant *parameter) {
    MijharComparison *self = MIJHAR_COMPARISON(widget);
    guint position = g_variant_get_uint32(parameter);
    g_autoptr(MijharModel) other =
        position < SAME_DOCUMENT ? g_list_model_get_item(self->documents, position) : NULL;
    mijhar_comparison_start(self, position == SAME_DOCUMENT ? self->primary : other);
}

static void fill_sources(GtkMenuButton *button, gpointer data) {
    MijharComparison *self = data;
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) others = g_menu_new();
    controls_menu_append(menu, _("No Comparison"), "compare.with",
                         g_variant_new_uint32(NO_DOCUMENT));
    controls_menu_append(menu, _("This Document With Other Settings"), "compare.with",
                         g_variant_new_uint32(SAME_DOCUMENT));
    for (guint i = 0; self->documents != NULL && i < g_list_model_get_n_items(self->documents);
         i++) {
        g_autoptr(MijharModel) model = g_list_model_get_item(self->documents, i);
        g_autofree char *name = document_name(model);
        if (model != self->primary)
            controls_menu_append(others, name, "compare.with", g_variant_new_uint32(i));
    }
    g_menu_append_section(menu, NULL, G_MENU_MODEL(others));
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void fill_functions(GtkMenuButton *button, gpointer data) {
    const Compilation *good = mijhar_model_get_good(MIJHAR_COMPARISON(data)->follower);
    g_autoptr(GMenu) menu = g_menu_new();
    for (guint i = 0; good != NULL && i < MIN(good->functions.count, MOST_FUNCTIONS); i++) {
        const char *name = good->functions.items[i].name;
        controls_menu_append(menu, name, "follower.function", g_variant_new_string(name));
    }
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void mijhar_comparison_dispose(GObject *object) {
    MijharComparison *self = MIJHAR_COMPARISON(object);
    controls_remove_children(self);
    g_clear_object(&self->primary);
    g_clear_object(&self->follower);
    g_clear_object(&self->documents);
    G_OBJECT_CLASS(mijhar_comparison_parent_class)->dispose(object);
}

static void mijhar_comparison_class_init(MijharComparisonClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_comparison_dispose;
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(klass), GTK_TYPE_BOX_LAYOUT);
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "compare.with", "u", on_chosen);
    changed_signal = g_signal_new("changed", MIJHAR_TYPE_COMPARISON, G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 0);
}

static void mijhar_comparison_init(MijharComparison *self) {
    GtkMenuButton *sources =
        controls_add(self, controls_menu_button(_("What to Compare With"), &self->source_label));
    gtk_menu_button_set_create_popup_func(sources, fill_sources, self, NULL);
    self->functions =
        controls_add(self, controls_menu_button(_("Function"), &self->function_label));
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(self->functions), fill_functions, self,
                                          NULL);
    self->what_if = controls_add(self, g_object_new(MIJHAR_TYPE_WHAT_IF, NULL));
    show_choice(self);
}
