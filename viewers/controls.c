/* The explorer's common controls and its style sheet. */
#include "viewers/controls.h"

#include <adwaita.h>

#include "viewers/typeset.h"

static const char style_sheet[] =
    ".explorer-bar { padding: 3px 6px; border-spacing: 3px; }"
    ".explorer-bar > button, .explorer-bar menubutton > button,"
    ".explorer-choice > button { min-height: 24px; padding-top: 2px; padding-bottom: 2px; }"
    ".explorer-bar > menubutton > button, .explorer-choice > button, .explorer-note {"
    "  font-weight: normal; font-size: 0.9em; }"
    ".explorer-choice > button { padding-left: 10px; padding-right: 10px; }"
    ".explorer-pipeline > button { min-height: 26px; padding: 2px 7px; font-weight: normal;"
    "  font-size: 0.9em; border-radius: 8px; }"
    ".explorer-pipeline > button:checked { background: @accent_bg_color; color: @accent_fg_color; }"
    ".explorer-pipeline > button.beside { box-shadow: inset 0 0 0 1px @accent_bg_color; }"
    ".explorer-pipeline > label { opacity: 0.4; margin: 0 1px 2px; }"
    ".explorer-banner { padding: 3px 12px; min-height: 28px; font-size: 0.9em;"
    "  background: mix(@window_bg_color, @warning_bg_color, 0.3); }"
    ".explorer-banner.fault { background: mix(@window_bg_color, @error_bg_color, 0.3); }"
    "timeline { margin: 0 10px 2px; }"
    "timeline:focus-visible { outline: 2px solid alpha(@accent_color, 0.5); }"
    ".explorer-title { font-weight: bold; }"
    ".explorer-stale { opacity: 0.5; }"
    ".explorer-lesson { padding: 4px 12px; border-radius: 0; font-weight: normal;"
    "  background: alpha(@accent_bg_color, 0.08); }"
    ".explorer-life > row { padding: 3px 12px; }"
    ".explorer-life > row.current { background: alpha(@accent_bg_color, 0.14); }"
    "menubutton.altered > button { color: @accent_color;"
    "  background: alpha(@accent_bg_color, 0.18); }";

void controls_load_style(void) {
    static gsize is_loaded;
    if (!g_once_init_enter(&is_loaded))
        return;
    g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
    gtk_css_provider_load_from_data(provider, style_sheet, -1);
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    g_once_init_leave(&is_loaded, 1);
}

bool controls_are_dark(void) {
    return adw_style_manager_get_dark(adw_style_manager_get_default());
}

void controls_redraw_with_theme(gpointer widget) {
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), widget, G_CONNECT_SWAPPED);
}

typedef struct HeldBar {
    GtkAdjustment *adjustment;
    GtkWidget *range; /* the part of the bar that listens to it */
    double value;
} HeldBar;

static gboolean release_bar(gpointer data) {
    g_autofree HeldBar *held = data;
    g_signal_handlers_unblock_matched(held->adjustment, G_SIGNAL_MATCH_DATA, 0, 0, NULL, NULL,
                                      held->range);
    g_object_thaw_notify(G_OBJECT(held->adjustment));
    if (gtk_adjustment_get_value(held->adjustment) != held->value)
        g_signal_emit_by_name(held->adjustment, "changed");
    g_object_unref(held->adjustment);
    g_object_unref(held->range);
    return G_SOURCE_REMOVE;
}

static void hold_bar(GtkWidget *bar) {
    GtkAdjustment *adjustment = gtk_scrollbar_get_adjustment(GTK_SCROLLBAR(bar));
    HeldBar held = {g_object_ref(adjustment), g_object_ref(gtk_widget_get_first_child(bar)),
                    gtk_adjustment_get_value(adjustment)};
    g_object_freeze_notify(G_OBJECT(adjustment));
    g_signal_handlers_block_matched(adjustment, G_SIGNAL_MATCH_DATA, 0, 0, NULL, NULL, held.range);
    g_idle_add_full(G_PRIORITY_HIGH, release_bar, g_memdup2(&held, sizeof held), NULL);
}

void controls_hold_scroll_bars(gpointer view) {
    GtkScrolledWindow *scroller = GTK_SCROLLED_WINDOW(gtk_widget_get_parent(view));
    hold_bar(gtk_scrolled_window_get_hscrollbar(scroller));
    hold_bar(gtk_scrolled_window_get_vscrollbar(scroller));
}

void controls_listen(gpointer widget, gpointer controller, const char *signal, GCallback handler) {
    g_signal_connect_swapped(controller, signal, handler, widget);
    gtk_widget_add_controller(widget, controller);
}

gpointer controls_add(gpointer box, gpointer child) {
    gtk_widget_insert_before(child, box, NULL);
    return child;
}

GtkWidget *controls_bar(void) {
    GtkWidget *bar = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_widget_add_css_class(bar, "explorer-bar");
    return bar;
}

static gboolean show_cut_label(GtkLabel *label, int x, int y, gboolean by_keyboard,
                               GtkTooltip *tooltip) {
    if (!pango_layout_is_ellipsized(gtk_label_get_layout(label)))
        return FALSE;
    (gtk_label_get_use_markup(label) ? gtk_tooltip_set_markup
                                     : gtk_tooltip_set_text)(tooltip, gtk_label_get_label(label));
    return TRUE;
}

GtkWidget *controls_label(const char *text, const char *css_class) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "has-tooltip", TRUE, NULL);
    g_signal_connect(label, "query-tooltip", G_CALLBACK(show_cut_label), NULL);
    if (css_class != NULL)
        gtk_widget_add_css_class(label, css_class);
    return label;
}

GtkWidget *controls_wrapped_label(const char *css_class) {
    GtkWidget *label = controls_label("", css_class);
    g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_NONE, "wrap", TRUE, "wrap-mode",
                 PANGO_WRAP_WORD_CHAR, NULL);
    return label;
}

GtkWidget *controls_message(const char *text) {
    GtkWidget *label = controls_wrapped_label("dim-label");
    g_object_set(label, "label", text, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, "margin-start",
                 24, "margin-end", 24, NULL);
    return label;
}

void controls_set_class(gpointer widget, const char *css_class, bool is_on) {
    if (is_on)
        gtk_widget_add_css_class(widget, css_class);
    else
        gtk_widget_remove_css_class(widget, css_class);
}

void controls_set_sentence(gpointer label, const char *sentence) {
    g_autofree char *markup = typeset_markup(sentence);
    if (strcmp(markup, gtk_label_get_label(label)) != 0)
        gtk_label_set_markup(label, markup);
}

gpointer controls_describe(gpointer widget, const char *text) {
    gtk_widget_set_tooltip_text(widget, text);
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
    return widget;
}

GtkWidget *controls_icon_button(GType type, const char *icon, const char *text,
                                const char *action) {
    GtkWidget *button = g_object_new(type, "icon-name", icon, "has-frame", FALSE, "focus-on-click",
                                     FALSE, "valign", GTK_ALIGN_CENTER, NULL);
    if (action != NULL)
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
    return controls_describe(button, text);
}

GtkWidget *controls_menu_button(const char *text, GtkLabel **label) {
    *label = GTK_LABEL(controls_label("", NULL));
    return controls_describe(g_object_new(GTK_TYPE_MENU_BUTTON, "child", *label, "has-frame", FALSE,
                                          "always-show-arrow", TRUE, NULL),
                             text);
}

GtkWidget *controls_choice(const char *action, const char *const *labels) {
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_widget_add_css_class(box, "linked");
    gtk_widget_add_css_class(box, "explorer-choice");
    for (guint i = 0; labels[i] != NULL; i++)
        controls_add(box, g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", labels[i], "action-target",
                                       g_variant_new_uint32(i), "action-name", action,
                                       "focus-on-click", FALSE, NULL));
    return box;
}

static void add_stateful(gpointer group, GSimpleAction *action, GCallback changed, gpointer owner) {
    g_signal_connect_object(action, "notify::state", changed, owner, G_CONNECT_SWAPPED);
    g_action_map_add_action(group, G_ACTION(action));
    g_object_unref(action);
}

void controls_add_flag(gpointer group, const char *name, gboolean initial, GCallback changed,
                       gpointer owner) {
    add_stateful(group, g_simple_action_new_stateful(name, NULL, g_variant_new_boolean(initial)),
                 changed, owner);
}

void controls_add_number(gpointer group, const char *name, guint initial, GCallback changed,
                         gpointer owner) {
    add_stateful(
        group,
        g_simple_action_new_stateful(name, G_VARIANT_TYPE_UINT32, g_variant_new_uint32(initial)),
        changed, owner);
}

guint controls_get_state(gpointer group, const char *name) {
    g_autoptr(GVariant) state = g_action_group_get_action_state(group, name);
    return g_variant_is_of_type(state, G_VARIANT_TYPE_BOOLEAN) ? (guint)g_variant_get_boolean(state)
                                                               : g_variant_get_uint32(state);
}

void controls_menu_append(GMenu *menu, const char *label, const char *action, GVariant *target) {
    g_autoptr(GString) escaped = g_string_new(label);
    g_string_replace(escaped, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(escaped->str, NULL);
    g_menu_item_set_action_and_target_value(item, action, target);
    g_menu_append_item(menu, item);
}

void controls_offer_properties(gpointer widget, const char *prefix, gpointer object,
                               const char *const *names) {
    g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
    for (; object != NULL && *names != NULL; names++) {
        g_autoptr(GPropertyAction) action = g_property_action_new(*names, object, *names);
        g_action_map_add_action(G_ACTION_MAP(group), G_ACTION(action));
    }
    gtk_widget_insert_action_group(widget, prefix, G_ACTION_GROUP(group));
}

void controls_remove_children(gpointer widget) {
    for (GtkWidget *child; (child = gtk_widget_get_first_child(widget)) != NULL;)
        gtk_widget_unparent(child);
}
