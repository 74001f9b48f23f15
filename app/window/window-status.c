/* The title, and the status bar with its menu of encodings and line ends. */
#include "app/window/dialogs.h"
#include "app/window/window-private.h"

/* The targets of the menu's items. */
static const struct {
    const char *target;
    Encoding encoding;
    bool has_bom;
} encodings[] = {
    {"UTF-8", ENCODING_UTF8, false},
    {"UTF-8 BOM", ENCODING_UTF8, true},
    {"UTF-16LE", ENCODING_UTF16LE, true},
    {"UTF-16BE", ENCODING_UTF16BE, true},
    {"Windows-1256", ENCODING_WINDOWS_1256, false},
};
static const char *const line_ends[] = {
    [LINE_END_LF] = "LF", [LINE_END_CRLF] = "CRLF", [LINE_END_CR] = "CR"};

static void on_format_chosen(GSimpleAction *action, GVariant *parameter, gpointer self) {
    MijharDocument *document = mijhar_window_get_document(self);
    TextFormat format = mijhar_document_get_format(document);
    const char *target = g_variant_get_string(parameter, NULL);
    for (guint i = 0; i < G_N_ELEMENTS(encodings); i++)
        if (g_str_equal(target, encodings[i].target))
            format = (TextFormat){encodings[i].encoding, encodings[i].has_bom, format.line_end};
    for (guint i = 0; i < G_N_ELEMENTS(line_ends); i++)
        if (g_str_equal(target, line_ends[i]))
            format.line_end = i;
    mijhar_document_set_format(document, format);
}

static void show_format(MijharWindow *self, TextFormat format) {
    const char *encoding = NULL;
    for (guint i = 0; i < G_N_ELEMENTS(encodings); i++)
        if (encodings[i].encoding == format.encoding &&
            (encoding == NULL || encodings[i].has_bom == format.has_bom))
            encoding = encodings[i].target;
    g_action_group_change_action_state(self->format_actions, "encoding",
                                       g_variant_new_string(encoding));
    g_action_group_change_action_state(self->format_actions, "line-end",
                                       g_variant_new_string(line_ends[format.line_end]));
    g_autofree char *label = g_strconcat(encoding, " · ", line_ends[format.line_end], NULL);
    gtk_menu_button_set_label(self->format_button, label);
}

static void show_document(MijharWindow *self) {
    MijharDocument *document = mijhar_window_get_document(self);
    const char *path = mijhar_document_get_path(document);
    const Example *example = mijhar_document_get_example(document);
    const Language *language = mijhar_document_get_language(document);
    g_autofree char *folder = path != NULL ? dialogs_folder_label(path) : NULL;
    g_autofree char *title = g_strconcat(mijhar_document_is_modified(document) ? "• " : "",
                                         mijhar_document_get_name(document), NULL);
    g_autofree char *window_title = g_strconcat(title, " – ", _("Mijhar"), NULL);
    gtk_window_set_title(GTK_WINDOW(self), window_title);
    adw_window_title_set_title(self->title, title);
    adw_window_title_set_subtitle(self->title, example != NULL ? _(example->title)
                                               : path != NULL  ? folder
                                                               : _("Not saved yet"));
    gtk_label_set_text(self->language_label,
                       language != NULL ? _(language->title) : _("Plain text"));
    show_format(self, mijhar_document_get_format(document));
}

static void show_caret(MijharWindow *self) {
    g_autoptr(GObject) editor = g_signal_group_dup_target(self->editor_signals);
    guint line = 0, column = 0;
    g_object_get(editor, "line", &line, "column", &column, NULL);
    g_autofree char *text = g_strdup_printf(_("Line %s, column %s"), NUMBER(line), NUMBER(column));
    gtk_inscription_set_text(self->caret_label, text);
}

static void show_problem_count(MijharWindow *self, guint errors, guint warnings) {
    static const char *const classes[][2] = {{"success"}, {"warning"}, {"error"}};
    static const char *const icons[] = {"emblem-ok-symbolic", "dialog-warning-symbolic",
                                        "dialog-error-symbolic"};
    guint gravity = errors > 0 ? 2 : warnings > 0;
    g_autofree char *counted = g_strdup_printf("%s (%s)", _("Problems"), NUMBER(errors + warnings));
    gtk_label_set_text(self->problems_label, gravity > 0 ? counted : _("Problems"));
    /* Even the same icon would have the window laid out again, at every key. */
    if (gtk_widget_has_css_class(GTK_WIDGET(self->problems_icon), classes[gravity][0]))
        return;
    gtk_image_set_from_icon_name(self->problems_icon, icons[gravity]);
    gtk_widget_set_css_classes(GTK_WIDGET(self->problems_icon), (const char **)classes[gravity]);
}

/* What the last build found is out of date at the first edit. */
static void on_edited(MijharWindow *self) {
    mijhar_problems_set_build(self->problems, NULL);
}

void mijhar_window_follow(MijharWindow *self, MijharDocument *document, MijharEditor *editor) {
    g_signal_group_set_target(self->document_signals, document);
    g_signal_group_set_target(self->model_signals, mijhar_document_get_model(document));
    g_signal_group_set_target(self->editor_signals, editor);
    show_document(self);
    show_caret(self);
}

void mijhar_window_set_up_status(MijharWindow *self) {
    static const GActionEntry entries[] = {
        {"encoding", on_format_chosen, "s", "''"},
        {"line-end", on_format_chosen, "s", "''"},
    };
    self->format_actions = G_ACTION_GROUP(g_simple_action_group_new());
    g_action_map_add_action_entries(G_ACTION_MAP(self->format_actions), entries,
                                    G_N_ELEMENTS(entries), self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "format", self->format_actions);

    self->document_signals = g_signal_group_new(MIJHAR_TYPE_DOCUMENT);
    self->model_signals = g_signal_group_new(MIJHAR_TYPE_MODEL);
    self->editor_signals = g_signal_group_new(MIJHAR_TYPE_EDITOR);
    g_signal_group_connect_swapped(self->document_signals, "changed", G_CALLBACK(show_document),
                                   self);
    g_signal_group_connect_swapped(self->document_signals, "edited", G_CALLBACK(on_edited), self);
    g_signal_group_connect_swapped(self->editor_signals, "notify::line", G_CALLBACK(show_caret),
                                   self);
    g_signal_group_connect_swapped(self->editor_signals, "notify::column", G_CALLBACK(show_caret),
                                   self);
    g_signal_connect_swapped(self->problems, "counted", G_CALLBACK(show_problem_count), self);
}
