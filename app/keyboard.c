/* GTK looks for a shortcut's letter in the keymap's other layouts, which fails when Arabic is the
 * only one, and for keys such as Shift+Z that give Latin punctuation in it. Here a key pressed with
 * Ctrl or Alt is read as a Latin layout would read it, and offered to the same shortcuts, in the
 * same order, as GTK would have tried. */
#include "app/keyboard.h"

#include <gtk/gtk.h>

#define KEYCODE_OF_A 38
#define MAX_LAYOUTS 4
#define COMMAND_MODIFIERS (GDK_CONTROL_MASK | GDK_ALT_MASK)

typedef struct Press {
    guint plain; /* keyvals, without Shift and with it */
    guint shifted;
    GdkModifierType modifiers;
} Press;

/* The American layout by evdev's key codes, which X11 and Wayland share. */
static const struct {
    guint first_keycode;
    const char *plain;
    const char *shifted;
} rows[] = {
    {10, "1234567890-=", "!@#$%^&*()_+"},
    {24, "qwertyuiop[]", "QWERTYUIOP{}"},
    {38, "asdfghjkl;'`", "ASDFGHJKL:\"~"},
    {51, "\\zxcvbnm,./", "|ZXCVBNM<>?"},
};

static guint keyval_of(GdkDisplay *display, guint keycode, GdkModifierType state, int layout) {
    guint keyval = 0;
    gdk_display_translate_key(display, keycode, state, layout, &keyval, NULL, NULL, NULL);
    return keyval;
}

static gboolean is_latin(GdkDisplay *display, int layout) {
    guint keyval = keyval_of(display, KEYCODE_OF_A, 0, layout);
    return GDK_KEY_a <= keyval && keyval <= GDK_KEY_z;
}

/* By the user's own Latin layout, if there is one. */
static gboolean read_as_latin(GdkDisplay *display, guint keycode, Press *press) {
    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        guint column = keycode - rows[i].first_keycode;
        if (column >= strlen(rows[i].plain))
            continue;
        press->plain = rows[i].plain[column];
        press->shifted = rows[i].shifted[column];
        for (int layout = MAX_LAYOUTS - 1; layout >= 0; layout--) {
            if (!is_latin(display, layout))
                continue;
            press->plain = keyval_of(display, keycode, 0, layout);
            press->shifted = keyval_of(display, keycode, GDK_SHIFT_MASK, layout);
        }
        return TRUE;
    }
    return FALSE;
}

static gboolean matches(GtkShortcutTrigger *trigger, const Press *press) {
    if (GTK_IS_ALTERNATIVE_TRIGGER(trigger)) {
        GtkAlternativeTrigger *pair = GTK_ALTERNATIVE_TRIGGER(trigger);
        return matches(gtk_alternative_trigger_get_first(pair), press) ||
               matches(gtk_alternative_trigger_get_second(pair), press);
    }
    if (!GTK_IS_KEYVAL_TRIGGER(trigger))
        return FALSE;
    guint keyval = gtk_keyval_trigger_get_keyval(GTK_KEYVAL_TRIGGER(trigger));
    GdkModifierType modifiers = gtk_keyval_trigger_get_modifiers(GTK_KEYVAL_TRIGGER(trigger));
    return (keyval == press->plain && modifiers == press->modifiers) ||
           (keyval == press->shifted && (modifiers | GDK_SHIFT_MASK) == press->modifiers);
}

static gboolean try_shortcuts(GListModel *shortcuts, GtkWidget *widget, const Press *press) {
    for (guint i = 0; i < g_list_model_get_n_items(shortcuts); i++) {
        g_autoptr(GtkShortcut) shortcut = g_list_model_get_item(shortcuts, i);
        if (matches(gtk_shortcut_get_trigger(shortcut), press) &&
            gtk_shortcut_action_activate(gtk_shortcut_get_action(shortcut),
                                         GTK_SHORTCUT_ACTION_EXCLUSIVE, widget,
                                         gtk_shortcut_get_arguments(shortcut)))
            return TRUE;
    }
    return FALSE;
}

static gboolean try_widget(GtkWidget *widget, GtkPropagationPhase phase, const Press *press) {
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_SHORTCUT_CONTROLLER(controller) &&
            gtk_event_controller_get_propagation_phase(controller) == phase &&
            try_shortcuts(G_LIST_MODEL(controller), widget, press))
            return TRUE;
    }
    return FALSE;
}

static gboolean try_capturing(GtkWidget *widget, const Press *press) {
    return widget != NULL && (try_capturing(gtk_widget_get_parent(widget), press) ||
                              try_widget(widget, GTK_PHASE_CAPTURE, press));
}

static gboolean try_bubbling(GtkWidget *widget, const Press *press) {
    return widget != NULL && (try_widget(widget, GTK_PHASE_BUBBLE, press) ||
                              try_bubbling(gtk_widget_get_parent(widget), press));
}

static gboolean on_key_pressed(GtkEventController *controller, guint keyval, guint keycode,
                               GdkModifierType state) {
    GtkWidget *window = gtk_event_controller_get_widget(controller);
    GdkDisplay *display = gtk_widget_get_display(window);
    GdkEvent *event = gtk_event_controller_get_current_event(controller);
    Press press = {.modifiers = state & gtk_accelerator_get_default_mod_mask()};
    if ((state & COMMAND_MODIFIERS) == 0 ||
        is_latin(display, (int)gdk_key_event_get_layout(event)) ||
        !read_as_latin(display, keycode, &press))
        return GDK_EVENT_PROPAGATE;
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(window));
    GtkWidget *target = focus != NULL ? focus : window;
    return try_capturing(target, &press) || try_bubbling(target, &press);
}

static void on_windows_changed(GListModel *windows, guint position, guint removed, guint added) {
    for (guint i = position; i < position + added; i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        GtkEventController *keys = gtk_event_controller_key_new();
        gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
        g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key_pressed), NULL);
        gtk_widget_add_controller(window, keys);
    }
}

void keyboard_watch_windows(void) {
    g_signal_connect(gtk_window_get_toplevels(), "items-changed", G_CALLBACK(on_windows_changed),
                     NULL);
}
