/* The editor's tests: a real widget on a real display, with the real compiler behind it. */
#include "desk.h"

#include <adwaita.h>

#include "app/editor/buffer.h"
#include "driver/languages.h"

static void on_message(Desk *desk, const char *text) {
    g_string_append_printf(desk->heard, "%s\n", text);
}

static void on_open_location(Desk *desk, const char *path, guint line, guint column) {
    g_string_append_printf(desk->heard, "open %s:%u:%u\n", strrchr(path, '/') + 1, line, column);
}

static void on_edit_file(Desk *desk, const char *path, const char *before, const char *after) {
    g_string_append_printf(desk->heard, "edit %s: %s\n", strrchr(path, '/') + 1, after);
}

static const char *keep(gpointer owner, char *text) {
    g_object_set_data_full(owner, "kept", text, g_free);
    return text;
}

void desk_settle(Desk *desk) {
    GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(desk->window));
    for (int i = 0; i < 2; i++) {
        gint64 frame = gdk_frame_clock_get_frame_counter(clock);
        gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
        WAIT_FOR(gdk_frame_clock_get_frame_counter(clock) > frame);
        while (g_main_context_iteration(NULL, FALSE))
            continue;
    }
}

void desk_set(Desk *desk, const char *text) {
    g_autoptr(GString) plain = g_string_new(text);
    const char *bar = strchr(text, '|');
    GtkTextIter caret;
    g_string_replace(plain, "|", "", 1);
    gtk_text_buffer_begin_irreversible_action(desk->buffer);
    gtk_text_buffer_set_text(desk->buffer, plain->str, -1);
    gtk_text_buffer_end_irreversible_action(desk->buffer);
    gtk_text_buffer_get_iter_at_offset(desk->buffer, &caret,
                                       bar != NULL ? g_utf8_pointer_to_offset(text, bar) : 0);
    gtk_text_buffer_place_cursor(desk->buffer, &caret);
    g_string_truncate(desk->heard, 0);
}

Desk *desk_open(const char *path, const char *text) {
    Desk *desk = g_new0(Desk, 1);
    desk->path = path;
    desk->heard = g_string_new(NULL);
    desk->model = mijhar_model_new();
    desk->buffer = GTK_TEXT_BUFFER(mijhar_buffer_new(""));
    desk->editor = MIJHAR_EDITOR(mijhar_editor_new(GTK_SOURCE_BUFFER(desk->buffer), desk->model));
    desk->view = GTK_TEXT_VIEW(mijhar_editor_get_view(desk->editor));
    mijhar_editor_set_language(desk->editor, language_for_file(path, text));
    g_signal_connect_swapped(desk->editor, "message", G_CALLBACK(on_message), desk);
    g_signal_connect_swapped(desk->editor, "open-location", G_CALLBACK(on_open_location), desk);
    g_signal_connect_swapped(desk->editor, "edit-file", G_CALLBACK(on_edit_file), desk);
    desk_set(desk, text);
    desk->window = g_object_new(GTK_TYPE_WINDOW, "default-width", 520, "default-height", 360,
                                "child", desk->editor, NULL);
    gtk_window_present(desk->window);
    gtk_widget_grab_focus(GTK_WIDGET(desk->editor));
    WAIT_FOR(gtk_widget_get_width(GTK_WIDGET(desk->view)) > 0);
    desk_settle(desk);
    return desk;
}

void desk_close(Desk *desk) {
    g_object_add_weak_pointer(G_OBJECT(desk->editor), (gpointer *)&desk->editor);
    gtk_window_destroy(desk->window);
    g_assert_null(desk->editor);
    g_object_unref(desk->buffer);
    g_object_unref(desk->model);
    g_string_free(desk->heard, TRUE);
    g_free(desk);
}

void desk_compile(Desk *desk) {
    g_autofree char *text = NULL;
    g_object_get(desk->buffer, "text", &text, NULL);
    mijhar_model_set_source(desk->model, desk->path, text, NULL);
    WAIT_FOR(mijhar_model_is_current(desk->model));
}

/* GTK lets no program make a key event, so the editor's controller is called, and then what the
 * view would have done. */
void desk_press(Desk *desk, guint key) {
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(desk->view));
    gboolean is_handled = FALSE;
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);
        if (g_strcmp0(gtk_event_controller_get_name(controller), "key-pressed") == 0)
            g_signal_emit_by_name(controller, "key-pressed", key, 0, 0, &is_handled);
    }
    char text[8] = {0};
    g_unichar_to_utf8(gdk_keyval_to_unicode(key), text);
    if (!is_handled && key == GDK_KEY_BackSpace)
        g_signal_emit_by_name(desk->view, "backspace");
    else if (!is_handled && (guchar)text[0] >= ' ')
        gtk_text_buffer_insert_interactive_at_cursor(desk->buffer, text, -1, TRUE);
}

void desk_type(Desk *desk, const char *text) {
    for (; *text != '\0'; text = g_utf8_next_char(text)) {
        guint key = gdk_unicode_to_keyval(g_utf8_get_char(text));
        desk_press(desk, *text == '\n' ? GDK_KEY_Return : *text == '\b' ? GDK_KEY_BackSpace : key);
        while (g_main_context_iteration(NULL, FALSE))
            continue;
    }
}

void desk_do(Desk *desk, const char *action) {
    g_action_group_activate_action(mijhar_editor_get_actions(desk->editor), action, NULL);
}

void desk_answer(Desk *desk, const char *text) {
    GtkWidget *entry = gtk_window_get_focus(desk->window);
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
    g_signal_emit_by_name(entry, "activate");
}

const char *desk_text(Desk *desk) {
    g_autofree char *text = NULL;
    int caret;
    g_object_get(desk->buffer, "text", &text, "cursor-position", &caret, NULL);
    GString *marked = g_string_new(text);
    g_string_insert_c(marked, g_utf8_offset_to_pointer(text, caret) - text, '|');
    return keep(desk->buffer, g_string_free(marked, FALSE));
}

static void collect_labels(GtkWidget *widget, GString *out) {
    if (!gtk_widget_get_mapped(widget))
        return;
    if (GTK_IS_LABEL(widget)) {
        for (const char *at = gtk_label_get_text(GTK_LABEL(widget)); *at; at = g_utf8_next_char(at))
            if (g_unichar_type(g_utf8_get_char(at)) != G_UNICODE_FORMAT)
                g_string_append_unichar(out, g_utf8_get_char(at));
        g_string_append_c(out, '\n');
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child))
        collect_labels(child, out);
}

const char *desk_labels(gpointer widget) {
    GString *out = g_string_new(NULL);
    collect_labels(widget, out);
    return keep(widget, g_string_free(out, FALSE));
}

static GtkWidget *find_widget(GtkWidget *widget, GType type, int *index) {
    if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type) && (*index)-- == 0)
        return widget;
    GtkWidget *found = NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL && found == NULL;
         child = gtk_widget_get_next_sibling(child))
        found = find_widget(child, type, index);
    return found;
}

gpointer desk_find(gpointer widget, GType type, int index) {
    GtkWidget *found = find_widget(widget, type, &index);
    g_assert_nonnull(found);
    return found;
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    i18n_init("en");
    gtk_disable_setlocale();
    adw_init();
    gtk_source_init();
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-cursor-blink",
                 FALSE, NULL);
    add_layout_tests();
    add_typing_tests();
    add_help_tests();
    return g_test_run();
}
