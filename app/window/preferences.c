/* Rows bound to GSettings keys. */
#include "app/window/preferences.h"

#include "app/settings.h"
#include "base/i18n.h"
#include "viewers/typeset.h"

struct _MijharPreferences {
    AdwPreferencesWindow parent_instance;
    GSettings *settings;

    AdwComboRow *style;
    GtkFontChooser *font;
    GtkWidget *tab_width;
    AdwPreferencesGroup *editor;
};

G_DEFINE_FINAL_TYPE(MijharPreferences, mijhar_preferences, ADW_TYPE_PREFERENCES_WINDOW)

static const struct {
    const char *key;
    const char *title;
} switches[] = {
    {"all-warnings", N_("Warn of unused variables, narrowing and the like")},
    {"wrap", N_("Wrap long lines")},
    {"auto-pair", N_("Close brackets and quotes")},
    {"auto-complete", N_("Suggest while typing")},
    {"line-colours", N_("Colour lines like what they compile to")},
    {"show-symbols", N_("Show the bar of symbols")},
    {"show-invisibles", N_("Show invisible direction marks")},
};

static void on_style_chosen(MijharPreferences *self) {
    g_settings_set_enum(self->settings, "style", (int)adw_combo_row_get_selected(self->style));
}

static void show_font(MijharPreferences *self) {
    g_autofree char *font = g_settings_get_string(self->settings, "font");
    gtk_font_chooser_set_font(self->font, *font != '\0' ? font : TYPESET_CODE_FAMILY " 12");
}

static void on_font_chosen(MijharPreferences *self) {
    g_autofree char *font = gtk_font_chooser_get_font(self->font);
    g_settings_set_string(self->settings, "font", font);
}

static void on_font_reset(MijharPreferences *self) {
    g_settings_reset(self->settings, "font");
    show_font(self);
}

GtkWindow *mijhar_preferences_new(GSettings *settings) {
    MijharPreferences *self = g_object_new(MIJHAR_TYPE_PREFERENCES, NULL);
    self->settings = g_object_ref(settings);
    adw_combo_row_set_selected(self->style, g_settings_get_enum(settings, "style"));
    g_signal_connect_swapped(self->style, "notify::selected", G_CALLBACK(on_style_chosen), self);
    show_font(self);
    g_settings_bind(settings, "tab-width", self->tab_width, "value", G_SETTINGS_BIND_DEFAULT);
    for (guint i = 0; i < G_N_ELEMENTS(switches); i++) {
        GtkWidget *toggle = preferences_add_switch(self->editor, _(switches[i].title));
        g_settings_bind(settings, switches[i].key, toggle, "active", G_SETTINGS_BIND_DEFAULT);
    }
    return GTK_WINDOW(self);
}

GtkWidget *preferences_add_switch(AdwPreferencesGroup *group, const char *title) {
    GtkWidget *toggle = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
    AdwActionRow *row =
        g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "activatable-widget", toggle, NULL);
    adw_action_row_add_suffix(row, toggle);
    adw_preferences_group_add(group, GTK_WIDGET(row));
    return toggle;
}

static void mijhar_preferences_finalize(GObject *object) {
    g_object_unref(MIJHAR_PREFERENCES(object)->settings);
    G_OBJECT_CLASS(mijhar_preferences_parent_class)->finalize(object);
}

static void mijhar_preferences_class_init(MijharPreferencesClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = mijhar_preferences_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/preferences.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharPreferences, style);
    gtk_widget_class_bind_template_child(widget_class, MijharPreferences, font);
    gtk_widget_class_bind_template_child(widget_class, MijharPreferences, tab_width);
    gtk_widget_class_bind_template_child(widget_class, MijharPreferences, editor);
    gtk_widget_class_bind_template_callback(widget_class, on_font_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_font_reset);
}

static void mijhar_preferences_init(MijharPreferences *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
