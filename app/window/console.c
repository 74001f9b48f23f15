/* A text view rather than a terminal widget, because only it joins lam and alef and gives each line
 * its own direction. */
#include "app/window/console.h"

#include "app/settings.h"
#include "app/window/dialogs.h"
#include "viewers/controls.h"

struct _MijharConsole {
    GtkBox parent_instance;
    MijharRunner *runner;
    GtkTextMark *end;
    gboolean follows; /* the end, as long as the user has not scrolled up */
    double last_value;

    GtkTextView *view;
    GtkAdjustment *scroll;
    GtkStack *footer;
    GtkEditable *input;
    GtkImage *outcome_icon;
    GtkLabel *outcome_label;
    GtkButton *place_button;
    GtkWidget *check_button;
};

G_DEFINE_FINAL_TYPE(MijharConsole, mijhar_console, GTK_TYPE_BOX)

static guint go_to;

static void show_outcome(MijharConsole *self, const Outcome *outcome) {
    static const struct {
        const char *icon;
        const char *classes[2];
    } looks[] = {
        [OUTCOME_NONE] = {"utilities-terminal-symbolic", {"dim-label"}},
        [OUTCOME_SUCCESS] = {"emblem-ok-symbolic", {"success"}},
        [OUTCOME_STOPPED] = {"media-playback-stop-symbolic", {"dim-label"}},
        [OUTCOME_FAILURE] = {"dialog-warning-symbolic", {"warning"}},
        [OUTCOME_CRASH] = {"dialog-error-symbolic", {"error"}},
        [OUTCOME_FAULTY_SOURCE] = {"dialog-error-symbolic", {"error"}},
    };
    gboolean is_building = mijhar_runner_get_state(self->runner) == RUNNER_BUILDING;
    const char *waiting = is_building ? _("Building…") : _("Press F5 to run the program.");
    g_autofree char *markup =
        dialogs_markup(outcome->sentence != NULL ? outcome->sentence : waiting);
    gtk_label_set_markup(self->outcome_label, markup);
    gtk_image_set_from_icon_name(self->outcome_icon, looks[outcome->kind].icon);
    gtk_widget_set_css_classes(GTK_WIDGET(self->outcome_icon),
                               (const char **)looks[outcome->kind].classes);
    gtk_widget_set_visible(self->check_button, outcome->kind == OUTCOME_CRASH);
    gtk_widget_set_visible(GTK_WIDGET(self->place_button), outcome->path != NULL);
    g_autofree char *place = g_strdup_printf(_("Go to Line %s"), NUMBER(outcome->line));
    gtk_button_set_label(self->place_button, place);
}

static void on_runner_changed(MijharConsole *self) {
    gboolean is_running = mijhar_runner_get_state(self->runner) == RUNNER_RUNNING;
    show_outcome(self, mijhar_runner_get_outcome(self->runner));
    gtk_stack_set_visible_child_name(self->footer, is_running ? "input" : "outcome");
    /* This decides only for lines with no letter, such as a row of numbers. */
    gtk_widget_set_direction(GTK_WIDGET(self->view), mijhar_runner_is_right_to_left(self->runner)
                                                         ? GTK_TEXT_DIR_NONE
                                                         : GTK_TEXT_DIR_LTR);
    if (is_running) {
        self->follows = TRUE;
        gtk_widget_grab_focus(GTK_WIDGET(self->input));
    }
}

static void go_to_failure(MijharConsole *self) {
    const Outcome *outcome = mijhar_runner_get_outcome(self->runner);
    if (outcome->path != NULL)
        g_signal_emit(self, go_to, 0, outcome->path, outcome->line, outcome->column);
}

static gboolean is_link_at(MijharConsole *self, double x, double y) {
    GtkTextTagTable *tags = gtk_text_buffer_get_tag_table(gtk_text_view_get_buffer(self->view));
    GtkTextIter iter;
    int left = 0, top = 0;
    gtk_text_view_window_to_buffer_coords(self->view, GTK_TEXT_WINDOW_WIDGET, (int)x, (int)y, &left,
                                          &top);
    return gtk_text_view_get_iter_at_location(self->view, &iter, left, top) &&
           gtk_text_iter_has_tag(&iter, gtk_text_tag_table_lookup(tags, TRANSCRIPT_LINK));
}

static void on_motion(MijharConsole *self, double x, double y) {
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self->view),
                                    is_link_at(self, x, y) ? "pointer" : "text");
}

static void on_pressed(MijharConsole *self, int presses, double x, double y, GtkGesture *click) {
    if (!is_link_at(self, x, y))
        return;
    gtk_gesture_set_state(click, GTK_EVENT_SEQUENCE_CLAIMED);
    go_to_failure(self);
}

static void send_line(MijharConsole *self) {
    mijhar_runner_send_line(self->runner, gtk_editable_get_text(self->input));
    gtk_editable_set_text(self->input, "");
    self->follows = TRUE;
}

static void end_input(GtkWidget *widget, const char *action, GVariant *parameter) {
    MijharConsole *self = MIJHAR_CONSOLE(widget);
    if (*gtk_editable_get_text(self->input) != '\0')
        send_line(self);
    mijhar_runner_end_input(self->runner);
}

static void on_scrolled(MijharConsole *self) {
    double value = gtk_adjustment_get_value(self->scroll);
    double last =
        gtk_adjustment_get_upper(self->scroll) - gtk_adjustment_get_page_size(self->scroll);
    if (value >= last - 1)
        self->follows = TRUE;
    else if (value < self->last_value)
        self->follows = FALSE;
    self->last_value = value;
}

static void follow(MijharConsole *self) {
    if (self->follows && self->end != NULL)
        gtk_text_view_scroll_mark_onscreen(self->view, self->end);
}

/* Dropping old lines scrolls up too, but not by the user's wish. */
static void on_deleted(MijharConsole *self) {
    self->last_value = 0;
}

void mijhar_console_set_runner(MijharConsole *self, MijharRunner *runner) {
    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(mijhar_runner_get_transcript(runner));
    GtkTextIter end;
    gtk_text_buffer_get_end_iter(buffer, &end);
    self->runner = g_object_ref(runner);
    self->end = gtk_text_buffer_create_mark(buffer, NULL, &end, FALSE);
    self->follows = TRUE;
    gtk_text_view_set_buffer(self->view, buffer);
    g_signal_connect_swapped(buffer, "changed", G_CALLBACK(follow), self);
    g_signal_connect_swapped(buffer, "delete-range", G_CALLBACK(on_deleted), self);
    g_signal_connect_data(runner, "changed", G_CALLBACK(on_runner_changed), self, NULL,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    on_runner_changed(self);
    follow(self);
}

static void mijhar_console_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    controls_hold_scroll_bars(MIJHAR_CONSOLE(widget)->view);
    GTK_WIDGET_CLASS(mijhar_console_parent_class)->snapshot(widget, snapshot);
}

static void mijhar_console_dispose(GObject *object) {
    MijharConsole *self = MIJHAR_CONSOLE(object);
    if (self->runner != NULL) {
        GtkTextBuffer *buffer = gtk_text_mark_get_buffer(self->end);
        g_signal_handlers_disconnect_by_data(buffer, self);
        g_signal_handlers_disconnect_by_data(self->runner, self);
        gtk_text_buffer_delete_mark(buffer, g_steal_pointer(&self->end));
    }
    g_clear_object(&self->runner);
    G_OBJECT_CLASS(mijhar_console_parent_class)->dispose(object);
}

static void mijhar_console_class_init(MijharConsoleClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = mijhar_console_dispose;
    widget_class->snapshot = mijhar_console_snapshot;
    go_to = g_signal_new("go-to", MIJHAR_TYPE_CONSOLE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                         G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_UINT, G_TYPE_UINT);
    gtk_widget_class_install_action(widget_class, "console.end-input", NULL, end_input);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_d, GDK_CONTROL_MASK,
                                        "console.end-input", NULL);

    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/console.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, view);
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, scroll);
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, footer);
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, input);
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, outcome_icon);
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, outcome_label);
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, place_button);
    gtk_widget_class_bind_template_child(widget_class, MijharConsole, check_button);
    gtk_widget_class_bind_template_callback(widget_class, go_to_failure);
    gtk_widget_class_bind_template_callback(widget_class, send_line);
    gtk_widget_class_bind_template_callback(widget_class, on_motion);
    gtk_widget_class_bind_template_callback(widget_class, on_pressed);
    gtk_widget_class_bind_template_callback(widget_class, on_scrolled);
}

static void mijhar_console_init(MijharConsole *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
