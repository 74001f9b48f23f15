/* The editor widget: its properties, and the wiring of the buffer and the model to its parts. */
#include "assets.h"
#include "editor-private.h"

#define DIRECTION_SAMPLE 8192 /* characters searched for the first word of IR */

enum {
    PROP_LANGUAGE = 1,
    PROP_FONT,
    PROP_ZOOM,
    PROP_TAB_WIDTH,
    PROP_WRAP,
    PROP_SHOW_INVISIBLES,
    PROP_LINE_COLOURS,
    PROP_SHOW_SYMBOLS,
    PROP_AUTO_PAIR,
    PROP_AUTO_COMPLETE,
    PROP_LINE,
    PROP_COLUMN,
    PROP_COUNT,
};

static const struct {
    const char *name;
    size_t offset;
    gboolean initially;
} SWITCHES[PROP_COUNT] = {
    [PROP_WRAP] = {"wrap", offsetof(MijharEditor, wraps), FALSE},
    [PROP_SHOW_INVISIBLES] = {"show-invisibles", offsetof(MijharEditor, shows_invisibles), FALSE},
    [PROP_LINE_COLOURS] = {"line-colours", offsetof(MijharEditor, shows_line_colours), TRUE},
    [PROP_SHOW_SYMBOLS] = {"show-symbols", offsetof(MijharEditor, shows_symbols), TRUE},
    [PROP_AUTO_PAIR] = {"auto-pair", offsetof(MijharEditor, pairs_brackets), TRUE},
    [PROP_AUTO_COMPLETE] = {"auto-complete", offsetof(MijharEditor, completes), TRUE},
};

/* Those that the Arabic layout hides, mirrors or lacks. */
static const char *const SYMBOLS[] = {"{", "}", "[", "]", "(", ")", "<", ">",  "&",
                                      "|", "#", "؛", "،", ":", "_", "'", "\"", "\\"};

static GParamSpec *properties[PROP_COUNT];

G_DEFINE_FINAL_TYPE(MijharEditor, mijhar_editor, GTK_TYPE_WIDGET)

void editor_say(MijharEditor *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_signal_emit_by_name(self, "message", text);
}

const Unit *editor_require_unit(MijharEditor *self) {
    if (!self->analysis.is_fresh)
        analysis_check(&self->analysis);
    if (!self->analysis.is_fresh)
        editor_say(self, _("The text is still being compiled. Try again in a moment."));
    return analysis_unit(&self->analysis);
}

gboolean editor_is_dark(void) {
    return adw_style_manager_get_dark(adw_style_manager_get_default());
}

/* IR may be written with either set of names, so its first word outside comments decides. */
static GtkTextDirection find_direction(MijharEditor *self) {
    if (self->language == NULL)
        return gtk_widget_get_default_direction();
    if (strcmp(self->language->id, "ir") == 0) {
        GtkTextIter start, end;
        gtk_text_buffer_get_start_iter(self->buffer, &start);
        gtk_text_buffer_get_iter_at_offset(self->buffer, &end, DIRECTION_SAMPLE);
        g_autofree char *sample = gtk_text_iter_get_slice(&start, &end);
        g_auto(GStrv) lines = g_strsplit(sample, "\n", -1);
        for (char **line = lines; *line != NULL; line++) {
            gunichar first = g_utf8_get_char(g_strchug(*line));
            if (g_unichar_isalpha(first))
                return first < 0x80 ? GTK_TEXT_DIR_LTR : GTK_TEXT_DIR_RTL;
        }
    }
    return self->language->is_right_to_left ? GTK_TEXT_DIR_RTL : GTK_TEXT_DIR_LTR;
}

static void place_gutter(MijharEditor *self, GtkTextDirection direction) {
    GtkSourceGutter *side = gtk_source_view_get_gutter(
        GTK_SOURCE_VIEW(self->view),
        direction == GTK_TEXT_DIR_RTL ? GTK_TEXT_WINDOW_RIGHT : GTK_TEXT_WINDOW_LEFT);
    GtkWidget *old = self->gutter != NULL ? gtk_widget_get_parent(GTK_WIDGET(self->gutter)) : NULL;
    if (old == GTK_WIDGET(side))
        return;
    if (old != NULL)
        gtk_source_gutter_remove(GTK_SOURCE_GUTTER(old), self->gutter);
    self->gutter = gutter_new(self);
    gtk_source_gutter_insert(side, self->gutter, 0);
}

static void apply_properties(MijharEditor *self) {
    if (self->buffer == NULL)
        return;
    gtk_source_buffer_set_language(GTK_SOURCE_BUFFER(self->buffer),
                                   assets_highlighting(self->language));
    GtkTextDirection direction = find_direction(self);
    mijhar_code_view_set_look(self->view, direction, self->font, self->zoom);
    mijhar_code_view_show_invisibles(self->view, self->shows_invisibles);
    gtk_widget_set_direction(self->scroller, direction);
    gtk_source_view_set_tab_width(GTK_SOURCE_VIEW(self->view), self->tab_width);
    gtk_text_view_set_wrap_mode(GTK_TEXT_VIEW(self->view),
                                self->wraps ? GTK_WRAP_WORD_CHAR : GTK_WRAP_NONE);
    place_gutter(self, direction);
    gtk_widget_set_visible(self->symbol_bar, self->shows_symbols && direction == GTK_TEXT_DIR_RTL);
    commands_update(self);
    gtk_widget_queue_draw(GTK_WIDGET(self->view));
}

static void on_dark_changed(MijharEditor *self) {
    gtk_source_buffer_set_style_scheme(GTK_SOURCE_BUFFER(self->buffer),
                                       assets_scheme(editor_is_dark()));
    problems_update(self);
    link_set_colours(self);
    link_update(self);
}

static gboolean end_pacing_tick(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
    MIJHAR_EDITOR(widget)->pacing_tick = 0;
    return G_SOURCE_REMOVE;
}

/* With no compositor to pace it, GTK keeps to the beat of its last animation, and the views' frame
 * may have to wait a beat and a half after the key's. An animation of one tick starts a new beat.
 */
static void restart_frame_pacing(MijharEditor *self) {
    if (self->pacing_tick == 0)
        self->pacing_tick =
            gtk_widget_add_tick_callback(GTK_WIDGET(self), end_pacing_tick, NULL, NULL);
}

static void on_text_changed(MijharEditor *self) {
    restart_frame_pacing(self);
    self->analysis.is_fresh = FALSE;
    self->waiting_command = NULL;
    card_hide(self->card);
    link_text_changed(self);
}

static void on_caret_moved(MijharEditor *self) {
    self->waiting_command = NULL;
    link_caret_moved(self);
    completion_caret_moved(self->completion);
    g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_LINE]);
    g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_COLUMN]);
}

static void on_compiled(MijharEditor *self) {
    analysis_check(&self->analysis);
    if (find_direction(self) != gtk_widget_get_direction(GTK_WIDGET(self->view)))
        apply_properties(self);
    problems_update(self);
    link_update(self);
    commands_resume(self);
}

static void follow(MijharEditor *self, gpointer source, const char *signal,
                   void (*handler)(MijharEditor *)) {
    g_signal_connect_object(source, signal, G_CALLBACK(handler), self, G_CONNECT_SWAPPED);
}

static void redraw(MijharEditor *self) {
    gtk_widget_queue_draw(GTK_WIDGET(self->view));
}

GtkWidget *mijhar_editor_new(GtkSourceBuffer *buffer, MijharModel *model) {
    MijharEditor *self = g_object_new(MIJHAR_TYPE_EDITOR, NULL);
    self->buffer = g_object_ref(GTK_TEXT_BUFFER(buffer));
    self->model = g_object_ref(model);
    self->analysis = (Analysis){self->buffer, model};
    mijhar_code_view_set_buffer(self->view, buffer);
    mijhar_find_bar_set_view(self->find_bar, self->view);

    self->typing = typing_new(self->view);
    self->card = card_new(self);
    self->completion = completion_new(self);
    popups_install(self);
    problems_init(self);
    link_init(self);
    keys_install(self);
    commands_install(self);

    follow(self, buffer, "changed", on_text_changed);
    follow(self, buffer, "cursor-moved", on_caret_moved);
    follow(self, model, "compiled", on_compiled);
    follow(self, model, "selection-changed", link_selection_changed);
    follow(self, model, "step-changed", redraw);
    follow(self, model, "profile-changed", redraw);
    follow(self, adw_style_manager_get_default(), "notify::dark", on_dark_changed);

    apply_properties(self);
    analysis_check(&self->analysis);
    on_dark_changed(self);
    return GTK_WIDGET(self);
}

void mijhar_editor_set_language(MijharEditor *self, const Language *language) {
    g_object_set(self, "language", language, NULL);
}

GActionGroup *mijhar_editor_get_actions(MijharEditor *self) {
    return G_ACTION_GROUP(self->actions);
}

GtkSourceView *mijhar_editor_get_view(MijharEditor *self) {
    return GTK_SOURCE_VIEW(self->view);
}

void editor_go_to(MijharEditor *self, const GtkTextIter *place) {
    gtk_text_buffer_place_cursor(self->buffer, place);
    mijhar_code_view_reveal(self->view, place);
    gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

void mijhar_editor_reveal(MijharEditor *self, guint line, guint column) {
    GtkTextIter place;
    mijhar_buffer_finish_loading(MIJHAR_BUFFER(self->buffer));
    gtk_text_buffer_get_iter_at_line(self->buffer, &place, CLAMP(line, 1, G_MAXINT) - 1);
    while (!gtk_text_iter_ends_line(&place) &&
           (guint)gtk_text_iter_get_line_index(&place) + 1 < column)
        gtk_text_iter_forward_char(&place);
    editor_go_to(self, &place);
}

void mijhar_editor_reveal_span(MijharEditor *self, Span span) {
    const Compilation *latest = mijhar_model_get_latest(self->model);
    Location at = latest != NULL ? source_locate(&latest->unit.sources, span.start) : (Location){0};
    if (at.file == NULL)
        return;
    if (at.file == latest->unit.file)
        mijhar_editor_reveal(self, at.line, at.column);
    else if (at.file->is_library || at.file->canonical == NULL)
        editor_say(self, _("This is part of the built-in library."));
    else
        g_signal_emit_by_name(self, "open-location", at.file->canonical, at.line, at.column);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
    MijharEditor *self = MIJHAR_EDITOR(object);
    GtkTextIter caret = buffer_caret(gtk_text_view_get_buffer(GTK_TEXT_VIEW(self->view)));
    switch (id) {
    case PROP_LANGUAGE:
        g_value_set_pointer(value, (gpointer)self->language);
        break;
    case PROP_FONT:
        g_value_set_string(value, self->font);
        break;
    case PROP_ZOOM:
        g_value_set_int(value, self->zoom);
        break;
    case PROP_TAB_WIDTH:
        g_value_set_uint(value, self->tab_width);
        break;
    case PROP_LINE:
        g_value_set_uint(value, gtk_text_iter_get_line(&caret) + 1);
        break;
    case PROP_COLUMN:
        g_value_set_uint(value, gtk_text_iter_get_line_offset(&caret) + 1);
        break;
    default:
        g_value_set_boolean(value, G_STRUCT_MEMBER(gboolean, self, SWITCHES[id].offset));
    }
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
    MijharEditor *self = MIJHAR_EDITOR(object);
    switch (id) {
    case PROP_LANGUAGE:
        self->language = g_value_get_pointer(value);
        break;
    case PROP_FONT:
        g_free(self->font);
        self->font = g_value_get_string(value) != NULL ? g_value_dup_string(value) : g_strdup("");
        break;
    case PROP_ZOOM:
        self->zoom = g_value_get_int(value);
        break;
    case PROP_TAB_WIDTH:
        self->tab_width = g_value_get_uint(value);
        break;
    default:
        G_STRUCT_MEMBER(gboolean, self, SWITCHES[id].offset) = g_value_get_boolean(value);
    }
    apply_properties(self);
}

static gboolean grab_focus(GtkWidget *widget) {
    return gtk_widget_grab_focus(GTK_WIDGET(MIJHAR_EDITOR(widget)->view));
}

/* The buffer may outlive the editor, and so may the gutter, which GtkSourceView keeps alive. */
static void leave_buffer(MijharEditor *self) {
    GtkTextTag *tags[] = {self->link.selected, self->link.at_caret, self->problems.error,
                          self->problems.warning};
    g_signal_handlers_disconnect_by_data(self->buffer, self->gutter);
    mijhar_code_view_show_invisibles(self->view, FALSE);
    for (guint i = 0; i < G_N_ELEMENTS(tags); i++)
        gtk_text_tag_table_remove(gtk_text_buffer_get_tag_table(self->buffer), tags[i]);
}

static void dispose(GObject *object) {
    MijharEditor *self = MIJHAR_EDITOR(object);
    g_cancellable_cancel(self->cancellable);
    if (self->buffer != NULL) {
        g_signal_handlers_disconnect_by_data(self->buffer, self);
        g_signal_handlers_disconnect_by_data(self->model, self);
        g_clear_object(&self->actions);
        link_clear(self);
        leave_buffer(self);
    }
    /* The parts outlive their widgets, which report the loss of the pointer and the focus. */
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self))) != NULL;)
        gtk_widget_unparent(child);
    gtk_widget_dispose_template(GTK_WIDGET(self), MIJHAR_TYPE_EDITOR);
    g_clear_pointer(&self->completion, completion_free);
    g_clear_pointer(&self->card, card_free);
    g_clear_pointer(&self->typing, typing_free);
    g_clear_pointer(&self->font, g_free);
    g_clear_object(&self->cancellable);
    g_clear_object(&self->buffer);
    g_clear_object(&self->model);
    G_OBJECT_CLASS(mijhar_editor_parent_class)->dispose(object);
}

static void install_properties(GObjectClass *class) {
    const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS;
    const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
    properties[PROP_LANGUAGE] = g_param_spec_pointer("language", NULL, NULL, flags);
    properties[PROP_FONT] = g_param_spec_string("font", NULL, NULL, "", flags);
    properties[PROP_ZOOM] = g_param_spec_int("zoom", NULL, NULL, 10, 1000, 100, flags);
    properties[PROP_TAB_WIDTH] = g_param_spec_uint("tab-width", NULL, NULL, 1, 32, 4, flags);
    properties[PROP_LINE] = g_param_spec_uint("line", NULL, NULL, 1, G_MAXUINT, 1, read_only);
    properties[PROP_COLUMN] = g_param_spec_uint("column", NULL, NULL, 1, G_MAXUINT, 1, read_only);
    for (int id = PROP_WRAP; id <= PROP_AUTO_COMPLETE; id++)
        properties[id] =
            g_param_spec_boolean(SWITCHES[id].name, NULL, NULL, SWITCHES[id].initially, flags);
    g_object_class_install_properties(class, PROP_COUNT, properties);
}

static void mijhar_editor_class_init(MijharEditorClass *class) {
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->get_property = get_property;
    object_class->set_property = set_property;
    object_class->dispose = dispose;
    widget_class->grab_focus = grab_focus;
    install_properties(object_class);

    g_signal_new("open-location", MIJHAR_TYPE_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_UINT, G_TYPE_UINT);
    g_signal_new("edit-file", MIJHAR_TYPE_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_STRING, G_TYPE_STRING);
    g_signal_new("list-program", MIJHAR_TYPE_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_POINTER);
    g_signal_new("message", MIJHAR_TYPE_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 1, G_TYPE_STRING);

    assets_install();
    g_type_ensure(MIJHAR_TYPE_CODE_VIEW);
    g_type_ensure(MIJHAR_TYPE_FIND_BAR);
    gtk_widget_class_set_css_name(widget_class, "editor");
    gtk_widget_class_set_template_from_resource(widget_class, EDITOR_RESOURCES "/editor.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharEditor, overlay);
    gtk_widget_class_bind_template_child(widget_class, MijharEditor, scroller);
    gtk_widget_class_bind_template_child(widget_class, MijharEditor, view);
    gtk_widget_class_bind_template_child(widget_class, MijharEditor, find_bar);
    gtk_widget_class_bind_template_child(widget_class, MijharEditor, symbols);
    gtk_widget_class_bind_template_child(widget_class, MijharEditor, symbol_bar);
}

static void mijhar_editor_init(MijharEditor *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_scrolled_window_set_vadjustment(GTK_SCROLLED_WINDOW(self->scroller),
                                        mijhar_code_view_new_vertical_range(self->view));
    self->cancellable = g_cancellable_new();
    gtk_widget_set_direction(self->symbols, GTK_TEXT_DIR_RTL);
    for (size_t i = 0; i < G_N_ELEMENTS(SYMBOLS); i++) {
        /* The mark makes a bracket face the way it will in the code. */
        g_autofree char *label = g_strconcat("\u200f", SYMBOLS[i], NULL);
        g_autofree char *tip = g_strdup_printf(_("Insert %s"), label);
        GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", label, "has-frame", FALSE,
                                         "focus-on-click", FALSE, "tooltip-text", tip, NULL);
        gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", SYMBOLS[i]);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "editor.insert");
        gtk_box_append(GTK_BOX(self->symbols), button);
    }
}
