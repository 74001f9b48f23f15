/* A group of rows for each language that has examples. */
#include "app/window/gallery.h"

#include "app/documents/examples.h"
#include "app/settings.h"
#include "app/window/dialogs.h"
#include "driver/languages.h"

struct _MijharGallery {
    AdwWindow parent_instance;
    AdwPreferencesPage *page;
};

G_DEFINE_FINAL_TYPE(MijharGallery, mijhar_gallery, ADW_TYPE_WINDOW)

static void on_activated(GtkWidget *row, const Example *example) {
    GtkWindow *self = GTK_WINDOW(gtk_widget_get_root(row));
    gtk_widget_activate_action(GTK_WIDGET(gtk_window_get_transient_for(self)), "win.example", "s",
                               example->file);
    gtk_window_close(self);
}

static GtkWidget *new_row(const Example *example) {
    g_autofree char *title = dialogs_markup(_(example->title));
    g_autofree char *summary = dialogs_markup(_(example->summary));
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "subtitle", summary,
                                     "activatable", TRUE, NULL);
    g_signal_connect(row, "activated", G_CALLBACK(on_activated), (gpointer)example);
    return GTK_WIDGET(row);
}

GtkWindow *mijhar_gallery_new(GtkWindow *parent) {
    return g_object_new(MIJHAR_TYPE_GALLERY, "transient-for", parent, NULL);
}

static void mijhar_gallery_class_init(MijharGalleryClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/gallery.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharGallery, page);
}

static void mijhar_gallery_init(MijharGallery *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    const Language *previous = NULL;
    AdwPreferencesGroup *group = NULL;
    for (guint i = 0; example_at(i) != NULL; i++) {
        g_autoptr(GBytes) text = example_load(example_at(i));
        const Language *language =
            language_for_file(example_at(i)->file, g_bytes_get_data(text, NULL));
        if (language != previous) {
            group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _(language->title), NULL);
            adw_preferences_page_add(self->page, group);
            previous = language;
        }
        adw_preferences_group_add(group, new_row(example_at(i)));
    }
}
