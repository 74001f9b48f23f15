/* A pane of the explorer. */
#include "viewers/pane.h"

#include "viewers/controls.h"
#include "viewers/steps.h"

struct _MijharPane {
    GtkWidget parent_instance;

    MijharModel *model;
    GSignalGroup *model_signals;
    ViewId shown;
    GtkWidget *views[VIEW_COUNT];
    GtkWidget *stack;
    GtkWidget *banner;
};

G_DEFINE_FINAL_TYPE(MijharPane, mijhar_pane, GTK_TYPE_WIDGET)

/* What is wrong with a compilation that was kept in spite of its errors, or NULL. */
static char *describe_fault(const Compilation *compilation) {
    if (compilation->failed_step != NULL)
        return g_strdup_printf(_("The pass `%s` failed verification. This is a fault in the "
                                 "compiler; the steps up to it are shown."),
                               steps_name(compilation->failed_step));
    VEC_EACH(i, compilation->unit.diagnostics.list) {
        if (compilation->unit.diagnostics.list.items[i]->is_error)
            return g_strdup(compilation->unit.diagnostics.list.items[i]->message);
    }
    return NULL;
}

static void show_state(MijharPane *self) {
    const Compilation *good = self->model != NULL ? mijhar_model_get_good(self->model) : NULL;
    bool shows_good = good != NULL && !catalogue_at(self->shown)->shows_latest;
    bool is_stale = shows_good && good != mijhar_model_get_latest(self->model);
    g_autofree char *text = NULL;
    if (is_stale)
        text = g_strdup(_("The source has errors. This is the last version that compiled."));
    else if (shows_good)
        text = describe_fault(good);
    if (text != NULL)
        controls_set_sentence(self->banner, text);
    gtk_widget_set_visible(self->banner, text != NULL);
    controls_set_class(self->banner, "fault", !is_stale);
    controls_set_class(self->stack, "explorer-stale", is_stale);
}

GtkWidget *mijhar_pane_get_view(MijharPane *self, ViewId id) {
    if (self->views[id] == NULL) {
        self->views[id] = catalogue_new_view(id);
        catalogue_set_model(self->views[id], self->model);
        gtk_stack_add_child(GTK_STACK(self->stack), self->views[id]);
    }
    return self->views[id];
}

void mijhar_pane_show(MijharPane *self, MijharModel *model, ViewId id) {
    if (g_set_object(&self->model, model)) {
        g_signal_group_set_target(self->model_signals, model);
        for (guint i = 0; i < VIEW_COUNT; i++)
            if (self->views[i] != NULL)
                catalogue_set_model(self->views[i], model);
    }
    self->shown = id;
    if (model != NULL)
        gtk_stack_set_visible_child(GTK_STACK(self->stack), mijhar_pane_get_view(self, id));
    show_state(self);
}

static void mijhar_pane_dispose(GObject *object) {
    MijharPane *self = MIJHAR_PANE(object);
    controls_remove_children(self);
    g_clear_object(&self->model_signals);
    g_clear_object(&self->model);
    G_OBJECT_CLASS(mijhar_pane_parent_class)->dispose(object);
}

static void mijhar_pane_class_init(MijharPaneClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_pane_dispose;
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(klass), GTK_TYPE_BIN_LAYOUT);
}

static void mijhar_pane_init(MijharPane *self) {
    self->model_signals = g_signal_group_new(MIJHAR_TYPE_MODEL);
    g_signal_group_connect_swapped(self->model_signals, "compiled", G_CALLBACK(show_state), self);
    self->stack = g_object_new(GTK_TYPE_STACK, "hhomogeneous", FALSE, "vhomogeneous", FALSE,
                               "vexpand", TRUE, NULL);
    /* The banner comes and goes with each keystroke, so it floats and moves nothing. */
    self->banner = controls_wrapped_label("explorer-banner");
    g_object_set(self->banner, "visible", FALSE, "valign", GTK_ALIGN_END, "can-target", FALSE,
                 "xalign", 0.5, NULL);
    gtk_overlay_add_overlay(
        controls_add(self, g_object_new(GTK_TYPE_OVERLAY, "child", self->stack, NULL)),
        self->banner);
}
