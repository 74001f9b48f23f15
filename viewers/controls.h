/* Small widgets and wiring that the explorer's bars have in common. Texts come translated. */
#pragma once

#include <gtk/gtk.h>

/* Loads the explorer's style sheet, once. */
void controls_load_style(void);
bool controls_are_dark(void);
void controls_redraw_with_theme(gpointer widget);
/* Adds an event controller whose handler gets the widget first. */
void controls_listen(gpointer widget, gpointer controller, const char *signal, GCallback handler);

/* Appends the child to a box, and gives it back. */
gpointer controls_add(gpointer box, gpointer child);
GtkWidget *controls_bar(void);
/* A label that starts where reading starts and is cut short when there is no room; its tooltip
 * then has all of it. */
GtkWidget *controls_label(const char *text, const char *css_class);
GtkWidget *controls_wrapped_label(const char *css_class);
/* A dim, centred sentence for a place that is empty. */
GtkWidget *controls_message(const char *text);
void controls_set_class(gpointer widget, const char *css_class, bool is_on);
/* Shows a sentence with code in `backticks`. */
void controls_set_sentence(gpointer label, const char *sentence);
/* Sets the tooltip and the accessible name, and gives the widget back. */
gpointer controls_describe(gpointer widget, const char *text);
/* A flat button of the given type with an icon; `action` may be NULL. */
GtkWidget *controls_icon_button(GType type, const char *icon, const char *text, const char *action);
/* A flat menu button whose label, given back in `label`, can be cut short. */
GtkWidget *controls_menu_button(const char *text, GtkLabel **label);
/* Linked buttons that set a numeric action to their positions; `labels` ends in NULL. */
GtkWidget *controls_choice(const char *action, const char *const *labels);
/* Adds an action that flips a flag, or holds a number, and calls `changed` with `owner`. */
void controls_add_flag(gpointer group, const char *name, gboolean initial, GCallback changed,
                       gpointer owner);
void controls_add_number(gpointer group, const char *name, guint initial, GCallback changed,
                         gpointer owner);
/* The state of either kind. */
guint controls_get_state(gpointer group, const char *name);
/* A menu item whose label is the user's text, in which `_` is no mnemonic. */
void controls_menu_append(GMenu *menu, const char *label, const char *action, GVariant *target);
/* Offers an object's properties to the widget's children as actions; `names` ends in NULL. A NULL
 * object takes them away. */
void controls_offer_properties(gpointer widget, const char *prefix, gpointer object,
                               const char *const *names);
/* Unparents all the children of a widget that is being disposed. */
void controls_remove_children(gpointer widget);
/* For a text view in a scrolled window, which may measure lines and scroll as it is drawn. The bars
 * hear of that after the frame: otherwise they would miss it, with a warning. */
void controls_hold_scroll_bars(gpointer view);
