/* The base of the views. */
#include "viewers/view.h"

typedef struct MijharViewPrivate {
    MijharModel *model;
    GSignalGroup *model_signals;
    GtkWidget *box;
    GtkWidget *message;
    bool is_outdated;
    bool has_missed_selection;
    bool is_empty;
} MijharViewPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(MijharView, mijhar_view, GTK_TYPE_WIDGET)

static MijharViewPrivate *private_of(gpointer self) {
    return mijhar_view_get_instance_private(MIJHAR_VIEW(self));
}

static const char *rebuild(MijharView *self, MijharModel *model) {
    MijharViewClass *klass = MIJHAR_VIEW_GET_CLASS(self);
    if (model == NULL || mijhar_model_get_latest(model) == NULL)
        return "";
    if (!klass->shows_latest && mijhar_model_get_good(model) == NULL)
        return _("This view appears once the errors in the source are fixed.");
    return klass->rebuild(self, model);
}

static void show_message(MijharView *self, const char *message) {
    MijharViewPrivate *priv = private_of(self);
    priv->is_empty = message != NULL;
    gtk_widget_set_visible(priv->box, !priv->is_empty);
    gtk_widget_set_visible(priv->message,
                           priv->is_empty && !MIJHAR_VIEW_GET_CLASS(self)->hides_when_empty);
    if (priv->is_empty)
        controls_set_sentence(priv->message, message);
}

static void catch_up(MijharView *self) {
    MijharViewPrivate *priv = private_of(self);
    MijharViewClass *klass = MIJHAR_VIEW_GET_CLASS(self);
    bool was_outdated = priv->is_outdated;
    bool has_missed_selection = priv->has_missed_selection;
    priv->is_outdated = false;
    if (was_outdated)
        show_message(self, rebuild(self, priv->model));
    if (priv->is_empty)
        return;
    priv->has_missed_selection = false;
    if (klass->follow_selection != NULL && (was_outdated || has_missed_selection))
        klass->follow_selection(self, priv->model,
                                has_missed_selection && !mijhar_view_is_sender(self));
}

void mijhar_view_refresh(gpointer self) {
    private_of(self)->is_outdated = true;
    if (gtk_widget_get_mapped(self))
        catch_up(self);
}

static void on_step_changed(MijharView *self) {
    if (MIJHAR_VIEW_GET_CLASS(self)->follows_step)
        mijhar_view_refresh(self);
}

static void on_selection_changed(MijharView *self) {
    private_of(self)->has_missed_selection = true;
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        catch_up(self);
}

void mijhar_view_set_model(MijharView *self, MijharModel *model) {
    static const char *const settings[] = {"asm-syntax", "step", NULL};
    MijharViewPrivate *priv = private_of(self);
    if (!g_set_object(&priv->model, model))
        return;
    g_signal_group_set_target(priv->model_signals, model);
    controls_offer_properties(self, "model", model, settings);
    priv->has_missed_selection = true;
    mijhar_view_refresh(self);
}

MijharModel *mijhar_view_get_model(gpointer self) {
    return private_of(self)->model;
}

GtkWidget *mijhar_view_get_box(gpointer self) {
    return private_of(self)->box;
}

GtkWidget *mijhar_view_add_bar(gpointer self) {
    GtkWidget *bar = controls_add(private_of(self)->box, controls_bar());
    controls_add(private_of(self)->box, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    return bar;
}

void mijhar_view_select(gpointer self, Span span, uint32_t inst, uint32_t block) {
    MijharSelection selection = {span, inst, block, self};
    if (MIJHAR_VIEW_GET_CLASS(self)->shows_latest)
        mijhar_model_select(private_of(self)->model, selection);
    else
        mijhar_model_select_good(private_of(self)->model, selection);
}

bool mijhar_view_is_sender(gpointer self) {
    return mijhar_model_get_selection(private_of(self)->model)->sender == self;
}

const char *mijhar_view_no_function(void) {
    return _("Write a function to see what the compiler makes of it.");
}

static void mijhar_view_map(GtkWidget *widget) {
    catch_up(MIJHAR_VIEW(widget));
    GTK_WIDGET_CLASS(mijhar_view_parent_class)->map(widget);
}

static void mijhar_view_dispose(GObject *object) {
    MijharViewPrivate *priv = private_of(object);
    controls_remove_children(object);
    g_clear_object(&priv->model_signals);
    g_clear_object(&priv->model);
    G_OBJECT_CLASS(mijhar_view_parent_class)->dispose(object);
}

static void mijhar_view_class_init(MijharViewClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_view_dispose;
    GTK_WIDGET_CLASS(klass)->map = mijhar_view_map;
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(klass), GTK_TYPE_BIN_LAYOUT);
}

static void mijhar_view_init(MijharView *self) {
    MijharViewPrivate *priv = private_of(self);
    priv->is_outdated = true;
    priv->box = controls_add(self, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    priv->message = controls_add(self, controls_message(""));

    GSignalGroup *group = priv->model_signals = g_signal_group_new(MIJHAR_TYPE_MODEL);
    g_signal_group_connect_swapped(group, "compiled", G_CALLBACK(mijhar_view_refresh), self);
    g_signal_group_connect_swapped(group, "profile-changed", G_CALLBACK(mijhar_view_refresh), self);
    g_signal_group_connect_swapped(group, "step-changed", G_CALLBACK(on_step_changed), self);
    g_signal_group_connect_swapped(group, "selection-changed", G_CALLBACK(on_selection_changed),
                                   self);
}
