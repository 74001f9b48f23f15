/* Offers keys and clicks to the editor's parts before the view sees them. */
#include "editor-private.h"

#define COMMAND_MODIFIERS (GDK_CONTROL_MASK | GDK_ALT_MASK | GDK_SUPER_MASK)

static void follow_caret(MijharEditor *self) {
    gtk_text_view_scroll_mark_onscreen(GTK_TEXT_VIEW(self->view),
                                       gtk_text_buffer_get_insert(self->buffer));
}

static gboolean type_character(MijharEditor *self, gunichar character) {
    if (gtk_text_view_get_overwrite(GTK_TEXT_VIEW(self->view)))
        return FALSE;
    return typing_character(self->typing, character,
                            self->pairs_brackets && self->language != NULL);
}

void keys_type(MijharEditor *self, const char *text) {
    if (g_utf8_strlen(text, -1) != 1 || !type_character(self, g_utf8_get_char(text))) {
        gtk_text_buffer_begin_user_action(self->buffer);
        gtk_text_buffer_delete_selection(self->buffer, TRUE, TRUE);
        gtk_text_buffer_insert_at_cursor(self->buffer, text, -1);
        gtk_text_buffer_end_user_action(self->buffer);
    }
    follow_caret(self);
    gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

static gboolean edit_with_key(MijharEditor *self, guint key) {
    gunichar character = gdk_keyval_to_unicode(key);
    if (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter) {
        typing_new_line(self->typing);
        return TRUE;
    }
    if (key != GDK_KEY_BackSpace && (character == 0 || g_unichar_iscntrl(character)))
        return FALSE;
    completion_expect_typing(self->completion, character);
    return key == GDK_KEY_BackSpace ? typing_backspace(self->typing)
                                    : type_character(self, character);
}

/* A modifier, or a movement that cannot reach the end of a long text. */
static gboolean stays_near(guint key) {
    return (key >= GDK_KEY_Home && key <= GDK_KEY_Page_Down) ||
           (key >= GDK_KEY_Shift_L && key <= GDK_KEY_Hyper_R);
}

static gboolean on_key(MijharEditor *self, guint key, guint code, GdkModifierType state) {
    if (!stays_near(key))
        mijhar_buffer_finish_loading(MIJHAR_BUFFER(self->buffer));
    if (self->is_composing || (state & COMMAND_MODIFIERS) != 0 ||
        !gtk_text_view_get_editable(GTK_TEXT_VIEW(self->view)))
        return FALSE;
    if ((state & GDK_SHIFT_MASK) == 0 && completion_key(self->completion, key))
        return TRUE;
    if (key == GDK_KEY_Escape)
        return card_hide(self->card) || mijhar_find_bar_close(self->find_bar);
    card_hide(self->card);
    if (!edit_with_key(self, key))
        return FALSE;
    follow_caret(self);
    return TRUE;
}

static void on_preedit(MijharEditor *self, const char *text) {
    self->is_composing = *text != '\0';
}

static gboolean is_control_held(gpointer controller) {
    return (gtk_event_controller_get_current_event_state(controller) & GDK_CONTROL_MASK) != 0;
}

static void on_click(MijharEditor *self, int presses, double x, double y, GtkGesture *gesture) {
    GtkTextView *view = GTK_TEXT_VIEW(self->view);
    GtkTextIter place;
    int left, top;
    completion_hide(self->completion);
    card_hide(self->card);
    gtk_text_view_window_to_buffer_coords(view, GTK_TEXT_WINDOW_WIDGET, x, y, &left, &top);
    if (!gtk_text_view_get_iter_at_location(view, &place, left, top))
        return;

    guint button = gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture));
    if (button == GDK_BUTTON_SECONDARY && !gtk_text_buffer_get_has_selection(self->buffer)) {
        gtk_text_buffer_place_cursor(self->buffer, &place); /* what the menu will act on */
    } else if (button == GDK_BUTTON_PRIMARY && is_control_held(gesture)) {
        gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_CLAIMED);
        gtk_text_buffer_place_cursor(self->buffer, &place);
        g_action_group_activate_action(G_ACTION_GROUP(self->actions), "go-to-definition", NULL);
    }
}

static gboolean on_wheel(MijharEditor *self, double dx, double dy, GtkEventController *wheel) {
    if (!is_control_held(wheel) || dy == 0)
        return FALSE;
    g_action_group_activate_action(G_ACTION_GROUP(self->actions), dy < 0 ? "zoom-in" : "zoom-out",
                                   NULL);
    return TRUE;
}

static void on_focus_left(MijharEditor *self) {
    completion_hide(self->completion);
}

static void capture(MijharEditor *self, gpointer controller, const char *signal,
                    GCallback handler) {
    gtk_event_controller_set_name(controller, signal);
    gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_CAPTURE);
    g_signal_connect_object(controller, signal, handler, self, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(GTK_WIDGET(self->view), controller);
}

void keys_install(MijharEditor *self) {
    capture(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
    capture(self, gtk_event_controller_focus_new(), "leave", G_CALLBACK(on_focus_left));
    capture(self, g_object_new(GTK_TYPE_GESTURE_CLICK, "button", 0, NULL), "pressed",
            G_CALLBACK(on_click));
    capture(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
            G_CALLBACK(on_wheel));
    g_signal_connect_swapped(self->view, "preedit-changed", G_CALLBACK(on_preedit), self);
}
