/* The explorer pane. */
#include "viewers/explorer.h"

#include "viewers/graph/view.h"

enum {
    PROP_MODEL = 1,
    PROP_VIEW,
    PROP_SECOND_VIEW
};

struct _MijharExplorer {
    GtkWidget parent_instance;
    MijharModel *model;
    char *views[2];
    GtkWidget *graph;
    GSimpleActionGroup *actions;
};

G_DEFINE_FINAL_TYPE(MijharExplorer, mijhar_explorer, GTK_TYPE_WIDGET)

GtkWidget *mijhar_explorer_new(void) {
    return g_object_new(MIJHAR_TYPE_EXPLORER, NULL);
}

void mijhar_explorer_set_model(MijharExplorer *self, MijharModel *model) {
    g_set_object(&self->model, model);
    mijhar_graph_view_set_model(MIJHAR_GRAPH_VIEW(self->graph), model);
}

GActionGroup *mijhar_explorer_get_actions(MijharExplorer *self) {
    return G_ACTION_GROUP(self->actions);
}

void mijhar_explorer_set_documents(MijharExplorer *self, GListModel *models) {
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
    MijharExplorer *self = MIJHAR_EXPLORER(object);
    if (id == PROP_MODEL) {
        mijhar_explorer_set_model(self, g_value_get_object(value));
        return;
    }
    g_free(self->views[id - PROP_VIEW]);
    self->views[id - PROP_VIEW] = g_value_dup_string(value);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
    MijharExplorer *self = MIJHAR_EXPLORER(object);
    if (id == PROP_MODEL)
        g_value_set_object(value, self->model);
    else
        g_value_set_string(value, self->views[id - PROP_VIEW]);
}

static void dispose(GObject *object) {
    MijharExplorer *self = MIJHAR_EXPLORER(object);
    g_clear_pointer(&self->graph, gtk_widget_unparent);
    g_clear_object(&self->model);
    g_clear_object(&self->actions);
    g_clear_pointer(&self->views[0], g_free);
    g_clear_pointer(&self->views[1], g_free);
    G_OBJECT_CLASS(mijhar_explorer_parent_class)->dispose(object);
}

static void mijhar_explorer_class_init(MijharExplorerClass *klass) {
    GObjectClass *c = G_OBJECT_CLASS(klass);
    c->set_property = set_property;
    c->get_property = get_property;
    c->dispose = dispose;
    GParamFlags flags = G_PARAM_READWRITE | G_PARAM_CONSTRUCT;
    g_object_class_install_property(
        c, PROP_MODEL, g_param_spec_object("model", NULL, NULL, MIJHAR_TYPE_MODEL, flags));
    g_object_class_install_property(c, PROP_VIEW,
                                    g_param_spec_string("view", NULL, NULL, "ir", flags));
    g_object_class_install_property(c, PROP_SECOND_VIEW,
                                    g_param_spec_string("second-view", NULL, NULL, "", flags));
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(klass), GTK_TYPE_BIN_LAYOUT);
}

static void mijhar_explorer_init(MijharExplorer *self) {
    self->actions = g_simple_action_group_new();
    self->graph = mijhar_graph_view_new(NULL, GRAPH_CONTROL_FLOW);
    gtk_widget_set_parent(self->graph, GTK_WIDGET(self));
}
