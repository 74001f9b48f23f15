/* The editor's actions. */
#include "editor-private.h"

static const int ZOOM_LEVELS[] = {50, 67, 80, 90, 100, 110, 125, 150, 175, 200, 250, 300};

static void find(MijharEditor *self) {
    mijhar_find_bar_open(self->find_bar, FALSE);
}

static void replace(MijharEditor *self) {
    mijhar_find_bar_open(self->find_bar, TRUE);
}

static void find_next(MijharEditor *self) {
    mijhar_find_bar_step(self->find_bar, TRUE);
}

static void find_previous(MijharEditor *self) {
    mijhar_find_bar_step(self->find_bar, FALSE);
}

/* Takes digits of any script. */
static int read_number(const char **text) {
    gint64 value = 0;
    for (; g_unichar_isdigit(g_utf8_get_char(*text)); *text = g_utf8_next_char(*text))
        value = MIN(value * 10 + g_unichar_digit_value(g_utf8_get_char(*text)), G_MAXINT);
    return value;
}

static void on_line_given(MijharEditor *self, const char *text) {
    int line = read_number(&text), column = 1;
    if (*text == ':') {
        text++;
        column = read_number(&text);
    }
    if (line == 0 || *text != '\0') {
        editor_say(self, _("Enter a line number, or a line and a column with a colon between."));
        return;
    }
    GtkTextIter place;
    gtk_text_buffer_get_iter_at_line_offset(self->buffer, &place, line - 1, MAX(column, 1) - 1);
    editor_go_to(self, &place);
}

static void go_to_line(MijharEditor *self) {
    GtkTextIter caret = buffer_caret(self->buffer);
    card_ask(self->card, _("Go to Line"), NUMBER(gtk_text_iter_get_line(&caret) + 1),
             on_line_given);
}

static void toggle_comment(MijharEditor *self) {
    typing_toggle_comment(self->buffer, self->language->line_comment);
}

static void complete(MijharEditor *self) {
    completion_request(self->completion);
}

static void show_hover(MijharEditor *self) {
    GtkTextIter caret = buffer_caret(self->buffer);
    GtkTextIter word = iter_word_start(&caret);
    if (editor_require_unit(self) != NULL && !card_describe(self->card, &word))
        editor_say(self, _("There is nothing to describe here."));
}

/* A line that quotes the name of one of the compilation's files is what includes it. */
static const SourceFile *file_named_on_line(const Unit *unit, const GtkTextIter *place) {
    GtkTextIter start = iter_line_start(place), end = iter_line_end(place);
    g_autofree char *line = gtk_text_iter_get_slice(&start, &end);
    g_auto(GStrv) parts = g_strsplit_set(line, "\"</>", -1);
    VEC_EACH(i, unit->sources.files) {
        const SourceFile *file = unit->sources.files.items[i];
        g_autofree char *name = g_path_get_basename(file->path);
        if (file != unit->file && g_strv_contains((const char *const *)parts, name))
            return file;
    }
    return NULL;
}

static void go_to_definition(MijharEditor *self) {
    const Unit *unit = editor_require_unit(self);
    if (unit == NULL)
        return;
    GtkTextIter caret = buffer_caret(self->buffer), word = iter_word_start(&caret);
    const Reference *name = unit_reference_at(unit, analysis_position(&self->analysis, &caret));
    const SourceFile *included = file_named_on_line(unit, &caret);
    if (name != NULL && !name->symbol->is_library && span_is_set(name->symbol->span))
        mijhar_editor_reveal_span(self, name->symbol->span);
    else if (included != NULL)
        mijhar_editor_reveal_span(self, span_in(included, 0, 0));
    else if (!card_describe(self->card, &word))
        editor_say(self, _("No definition was found here."));
}

static void quick_fix(MijharEditor *self) {
    GtkTextIter caret = buffer_caret(self->buffer);
    if (editor_require_unit(self) != NULL && !card_list_problems(self->card, &caret, TRUE))
        editor_say(self, _("There is no problem on this line."));
}

static void next_problem(MijharEditor *self) {
    problems_step(self, TRUE);
}

static void previous_problem(MijharEditor *self) {
    problems_step(self, FALSE);
}

static void format(MijharEditor *self) {
    g_autofree char *before = buffer_text(self->buffer);
    g_autofree char *after = self->language->format(before);
    if (after == NULL)
        editor_say(self, _("This text cannot be formatted."));
    else if (strcmp(before, after) == 0)
        editor_say(self, _("The text is already formatted."));
    else
        mijhar_editor_replace_text(self, before, after);
}

static void zoom_in(MijharEditor *self) {
    size_t level = 0;
    while (level + 1 < G_N_ELEMENTS(ZOOM_LEVELS) && ZOOM_LEVELS[level] <= self->zoom)
        level++;
    g_object_set(self, "zoom", ZOOM_LEVELS[level], NULL);
}

static void zoom_out(MijharEditor *self) {
    size_t level = G_N_ELEMENTS(ZOOM_LEVELS) - 1;
    while (level > 0 && ZOOM_LEVELS[level] >= self->zoom)
        level--;
    g_object_set(self, "zoom", ZOOM_LEVELS[level], NULL);
}

static void zoom_reset(MijharEditor *self) {
    g_object_set(self, "zoom", 100, NULL);
}

static void insert(MijharEditor *self, GVariant *text) {
    keys_type(self, g_variant_get_string(text, NULL));
}

typedef struct Command {
    const char *name;
    void (*run)(MijharEditor *self);
    enum {
        NEEDS_TEXT,
        NEEDS_LANGUAGE,
        NEEDS_COMPILATION
    } needs;
} Command;

static const Command COMMANDS[] = {
    {"find", find},
    {"replace", replace},
    {"find-next", find_next},
    {"find-previous", find_previous},
    {"go-to-line", go_to_line},
    {"zoom-in", zoom_in},
    {"zoom-out", zoom_out},
    {"zoom-reset", zoom_reset},
    {"toggle-comment", toggle_comment, NEEDS_LANGUAGE},
    {"complete", complete, NEEDS_LANGUAGE},
    {"show-hover", show_hover, NEEDS_COMPILATION},
    {"go-to-definition", go_to_definition, NEEDS_COMPILATION},
    {"rename", rename_start, NEEDS_COMPILATION},
    {"quick-fix", quick_fix, NEEDS_COMPILATION},
    {"next-problem", next_problem, NEEDS_COMPILATION},
    {"previous-problem", previous_problem, NEEDS_COMPILATION},
    {"format", format, NEEDS_LANGUAGE},
};

/* A key pressed straight after typing waits for the compiler, unless the caret moves first. */
static void on_command(MijharEditor *self, GVariant *parameter, GAction *action) {
    const Command *command = COMMANDS;
    while (strcmp(command->name, g_action_get_name(action)) != 0)
        command++;
    if (command->needs != NEEDS_COMPILATION) {
        command->run(self);
        return;
    }
    self->waiting_command = command->run;
    analysis_check(&self->analysis);
    commands_resume(self);
}

void commands_resume(MijharEditor *self) {
    void (*run)(MijharEditor *) = self->waiting_command;
    if (run == NULL || !self->analysis.is_fresh)
        return;
    self->waiting_command = NULL;
    run(self);
}

static void add(MijharEditor *self, const char *name, const GVariantType *type, GCallback run) {
    g_autoptr(GSimpleAction) action = g_simple_action_new(name, type);
    g_signal_connect_object(action, "activate", run, self, G_CONNECT_SWAPPED);
    g_action_map_add_action(G_ACTION_MAP(self->actions), G_ACTION(action));
}

void commands_install(MijharEditor *self) {
    self->actions = g_simple_action_group_new();
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        add(self, COMMANDS[i].name, NULL, G_CALLBACK(on_command));
    add(self, "insert", G_VARIANT_TYPE_STRING, G_CALLBACK(insert));
    gtk_widget_insert_action_group(GTK_WIDGET(self), "editor", G_ACTION_GROUP(self->actions));
}

static void enable(MijharEditor *self, const char *name, gboolean enabled) {
    GAction *action = g_action_map_lookup_action(G_ACTION_MAP(self->actions), name);
    g_simple_action_set_enabled(G_SIMPLE_ACTION(action), enabled);
}

void commands_update(MijharEditor *self) {
    const Language *language = self->language;
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        enable(self, COMMANDS[i].name, language != NULL || COMMANDS[i].needs == NEEDS_TEXT);
    enable(self, "format", language != NULL && language->format != NULL);
    enable(self, "toggle-comment", language != NULL && language->line_comment != NULL);
}
