/* Its children are the three forms, widest first; only the first that fits is shown. */
#include "viewers/switcher.h"

#include "viewers/controls.h"

#define ROW_COUNT 2

struct _MijharSwitcher {
    GtkWidget parent_instance;
    GtkWidget *arrows[ROW_COUNT][VIEW_COUNT];
    GtkWidget *buttons[ROW_COUNT][VIEW_COUNT];
};

G_DEFINE_FINAL_TYPE(MijharSwitcher, mijhar_switcher, GTK_TYPE_WIDGET)

GtkWidget *mijhar_switcher_new(GtkWidget *menu) {
    GtkWidget *self = g_object_new(MIJHAR_TYPE_SWITCHER, "hexpand", TRUE, NULL);
    controls_add(self, menu);
    return self;
}

void mijhar_switcher_update(MijharSwitcher *self, MijharModel *model, ViewId second) {
    for (guint row = 0; row < ROW_COUNT; row++) {
        for (ViewId id = 0; id < VIEW_COUNT; id++) {
            gtk_widget_set_visible(self->buttons[row][id], catalogue_offers(id, model));
            gtk_widget_set_visible(self->arrows[row][id], id > 0 && catalogue_offers(id, model));
            controls_set_class(self->buttons[row][id], "beside", id == second);
        }
    }
}

static int least_size(GtkWidget *widget, GtkOrientation orientation) {
    int least = 0;
    gtk_widget_measure(widget, orientation, -1, &least, NULL, NULL, NULL);
    return least;
}

static void mijhar_switcher_measure(GtkWidget *widget, GtkOrientation orientation, int for_size,
                                    int *minimum, int *natural, int *minimum_baseline,
                                    int *natural_baseline) {
    *natural = 0;
    for (GtkWidget *form = gtk_widget_get_first_child(widget); form != NULL;
         form = gtk_widget_get_next_sibling(form)) {
        *minimum = least_size(form, orientation);
        *natural = MAX(*natural, *minimum);
    }
    if (orientation == GTK_ORIENTATION_VERTICAL)
        *minimum = *natural;
}

static void mijhar_switcher_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    bool has_chosen = false;
    for (GtkWidget *form = gtk_widget_get_first_child(widget); form != NULL;
         form = gtk_widget_get_next_sibling(form)) {
        bool is_shown = !has_chosen && least_size(form, GTK_ORIENTATION_HORIZONTAL) <= width;
        has_chosen |= is_shown;
        gtk_widget_set_child_visible(form, is_shown);
        if (is_shown)
            gtk_widget_allocate(form, width, height, -1, NULL);
    }
}

static void mijhar_switcher_dispose(GObject *object) {
    controls_remove_children(object);
    G_OBJECT_CLASS(mijhar_switcher_parent_class)->dispose(object);
}

static void mijhar_switcher_class_init(MijharSwitcherClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_switcher_dispose;
    GTK_WIDGET_CLASS(klass)->measure = mijhar_switcher_measure;
    GTK_WIDGET_CLASS(klass)->size_allocate = mijhar_switcher_size_allocate;
}

static void mijhar_switcher_init(MijharSwitcher *self) {
    for (guint row = 0; row < ROW_COUNT; row++) {
        GtkWidget *box = controls_add(self, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0));
        gtk_widget_add_css_class(box, "explorer-pipeline");
        for (ViewId id = 0; id < VIEW_COUNT; id++) {
            const ViewInfo *info = catalogue_at(id);
            self->arrows[row][id] =
                controls_add(box, gtk_label_new(i18n_is_arabic() ? "\u200f›" : "›"));
            self->buttons[row][id] =
                controls_add(box, g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label",
                                               _(row == 0 ? info->title : info->short_title),
                                               "has-frame", FALSE, "focus-on-click", FALSE,
                                               "action-target", g_variant_new_string(info->name),
                                               "action-name", "explorer.view", NULL));
            if (row > 0)
                controls_describe(self->buttons[row][id], _(info->title));
        }
    }
}
