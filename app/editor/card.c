/* The floating card that describes what is under the pointer or the caret: problems with their
 * fixes, declarations, types and library functions. It also asks for a line or a name. */
#include "editor-private.h"
#include "viewers/typeset.h"

#define HOVER_DELAY_MS 450
#define LEAVE_DELAY_MS 250
#define FIX_KEY "mijhar-fix"

struct Card {
    MijharEditor *editor;
    GtkWidget *popup;
    GtkWidget *content;
    GtkWidget *first_button;
    Compilation *shown; /* what the buttons' fixes belong to */
    CardAnswer answer;
    gboolean follows_pointer;
    graphene_point_t pointer;
    guint hover_source;
};

static gboolean holds_focus(Card *card) {
    return gtk_widget_get_focus_child(card->popup) != NULL;
}

gboolean card_hide(Card *card) {
    g_clear_handle_id(&card->hover_source, g_source_remove);
    if (!gtk_widget_get_visible(card->popup))
        return FALSE;
    card->answer = NULL;
    if (holds_focus(card))
        gtk_widget_grab_focus(GTK_WIDGET(card->editor));
    gtk_widget_set_visible(card->popup, FALSE);
    return TRUE;
}

static void start_afresh(Card *card) {
    card_hide(card);
    /* A new box, since one that GTK has seen empty no longer grows for text that wraps. */
    card->content = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_widget_add_css_class(card->content, "card-content");
    gtk_viewport_set_child(popup_viewport(card->popup), card->content);
    g_clear_pointer(&card->shown, compilation_unref);
    if (card->editor->analysis.is_fresh)
        card->shown = compilation_ref(mijhar_model_get_latest(card->editor->model));
    card->first_button = NULL;
    card->follows_pointer = FALSE;
}

static gboolean is_empty(Card *card) {
    return gtk_widget_get_first_child(card->content) == NULL;
}

static gboolean show_at(Card *card, const GtkTextIter *place) {
    if (is_empty(card))
        return FALSE;
    completion_hide(card->editor->completion);
    popup_show(card->editor, card->popup, place);
    return TRUE;
}

static void add_separator(Card *card) {
    if (!is_empty(card))
        gtk_box_append(GTK_BOX(card->content), gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
}

/* Takes the markup. */
static GtkWidget *label_new(char *markup) {
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "wrap", TRUE, "wrap-mode",
                     PANGO_WRAP_WORD_CHAR, "xalign", 0.0F, "hexpand", TRUE, NULL);
    g_free(markup);
    return label;
}

static void add_sentence(Card *card, const char *sentence, const char *style) {
    GtkWidget *label = label_new(typeset_markup(sentence));
    gtk_widget_add_css_class(label, style);
    gtk_box_append(GTK_BOX(card->content), label);
}

static void add_code(Card *card, const char *code) {
    add_separator(card);
    gtk_box_append(GTK_BOX(card->content),
                   label_new(language_code_markup(card->shown->unit.language, code)));
}

static void on_fix_clicked(Card *card, GObject *button) {
    MijharEditor *editor = card->editor;
    card_hide(card);
    /* The card closes when the text changes, so the fix is of this text. */
    mijhar_editor_apply_fix(editor, g_object_get_data(button, FIX_KEY));
}

static void add_fix(Card *card, const Fix *fix) {
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "child", label_new(typeset_markup(fix->title)), "halign",
                     GTK_ALIGN_START, "focus-on-click", FALSE, NULL);
    g_object_set_data(G_OBJECT(button), FIX_KEY, (gpointer)fix);
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_fix_clicked), card);
    gtk_widget_add_css_class(button, "suggested-action");
    gtk_box_append(GTK_BOX(card->content), button);
    if (card->first_button == NULL)
        card->first_button = button;
}

static void add_place(Card *card, const char *what, Span span) {
    const Unit *unit = &card->shown->unit;
    Location at = source_locate(&unit->sources, span.start);
    if (at.file == NULL)
        return;
    g_autofree char *file = g_path_get_basename(at.file->path);
    g_autofree char *sentence =
        at.file == unit->file
            ? g_strdup_printf(_("%s (line %s)"), what, NUMBER(at.line))
            : g_strdup_printf(_("%s (`%s`, line %s)"), what, file, NUMBER(at.line));
    add_sentence(card, sentence, "dim-label");
}

static void add_problem(Card *card, const Diagnostic *problem) {
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    GtkWidget *icon = gtk_image_new_from_icon_name(problem->is_error ? "dialog-error-symbolic"
                                                                     : "dialog-warning-symbolic");
    gtk_widget_add_css_class(icon, problem->is_error ? "error" : "warning");
    gtk_box_append(GTK_BOX(row), icon);
    gtk_box_append(GTK_BOX(row), label_new(typeset_markup(problem->message)));
    add_separator(card);
    gtk_box_append(GTK_BOX(card->content), row);
    if (problem->hint != NULL)
        add_sentence(card, problem->hint, "dim-label");
    VEC_EACH(i, problem->notes)
        add_place(card, problem->notes.items[i].message, problem->notes.items[i].span);
    VEC_EACH(i, problem->fixes)
        add_fix(card, &problem->fixes.items[i]);
    if (problem->guess.text != NULL)
        add_fix(card, &problem->guess);
}

/* Those that touch a range. `anchor` is moved to the first of them. */
static void add_problems(Card *card, const GtkTextIter *from, const GtkTextIter *to,
                         GtkTextIter *anchor) {
    const Diagnostics *diagnostics = &card->shown->unit.diagnostics;
    VEC_EACH(i, diagnostics->list) {
        GtkTextIter start, end;
        if (!problem_range(card->editor, diagnostics->list.items[i], &start, &end) ||
            gtk_text_iter_compare(&end, from) < 0 || gtk_text_iter_compare(&start, to) > 0)
            continue;
        if (is_empty(card))
            *anchor = start;
        add_problem(card, diagnostics->list.items[i]);
    }
}

static void add_meaning(Card *card, const GtkTextIter *place) {
    const Unit *unit = &card->shown->unit;
    GtkTextIter start = iter_word_start(place), end = iter_word_end(place);
    g_autofree char *word = gtk_text_iter_get_slice(&start, &end);
    uint32_t position = analysis_position(&card->editor->analysis, place);
    gboolean is_word = !gtk_text_iter_equal(place, &end);
    const Reference *name = is_word ? unit_reference_at(unit, position) : NULL;
    const BuiltIn *built_in = is_word ? language_built_in(unit->language, word) : NULL;
    const Node *expression = unit_expression_at(unit, position);
    const SourceFile *home =
        name != NULL ? source_file_at(&unit->sources, name->symbol->span.start) : NULL;
    gboolean is_own = home != NULL && !home->is_library && !name->symbol->is_library;
    g_autofree char *code = NULL;

    if (built_in != NULL && !is_own && !mijhar_code_view_is_in_prose(card->editor->view, place)) {
        add_code(card, built_in->signature);
        if (built_in->description != NULL)
            add_sentence(card, _(built_in->description), "body");
    } else if (name != NULL && (code = unit_declaration_text(unit, name->symbol)) != NULL) {
        add_code(card, code);
        if (is_own)
            add_place(card, _("Declared"), name->symbol->span);
    } else if (expression != NULL && (code = unit_type_text(unit, expression->type)) != NULL) {
        add_code(card, code);
        add_sentence(card, node_label(expression), "dim-label");
    }
}

gboolean card_describe(Card *card, const GtkTextIter *place) {
    GtkTextIter anchor = iter_word_start(place);
    start_afresh(card);
    if (card->shown == NULL)
        return FALSE;
    add_problems(card, place, place, &anchor);
    add_meaning(card, place);
    return show_at(card, &anchor);
}

gboolean card_list_problems(Card *card, const GtkTextIter *line, gboolean takes_focus) {
    GtkTextIter start = iter_line_start(line), end = iter_line_end(line), anchor = start;
    start_afresh(card);
    if (card->shown != NULL)
        add_problems(card, &start, &end, &anchor);
    if (!show_at(card, &anchor))
        return FALSE;
    if (takes_focus && card->first_button != NULL)
        gtk_widget_grab_focus(card->first_button);
    return TRUE;
}

static void on_answered(Card *card, GtkEditable *entry) {
    CardAnswer answer = card->answer;
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(entry)));
    card_hide(card);
    if (answer != NULL)
        answer(card->editor, text);
}

void card_ask(Card *card, const char *title, const char *text, CardAnswer answer) {
    GtkTextIter caret = buffer_caret(card->editor->buffer), word = iter_word_start(&caret);
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", text, "width-chars", 18, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    g_signal_connect_swapped(entry, "activate", G_CALLBACK(on_answered), card);
    start_afresh(card);
    add_sentence(card, title, "heading");
    gtk_box_append(GTK_BOX(card->content), entry);
    show_at(card, &word);
    gtk_widget_grab_focus(entry);
    card->answer = answer;
}

static gboolean on_pointer_rested(gpointer data) {
    Card *card = data;
    GtkTextView *view = GTK_TEXT_VIEW(card->editor->view);
    GtkTextIter place;
    GdkRectangle text_area;
    int x, y;
    card->hover_source = 0;
    card_hide(card);
    gtk_text_view_window_to_buffer_coords(view, GTK_TEXT_WINDOW_WIDGET, card->pointer.x,
                                          card->pointer.y, &x, &y);
    gtk_text_view_get_visible_rect(view, &text_area);
    if (card->pointer.x < 0)
        return G_SOURCE_REMOVE;
    if (x < text_area.x || x >= text_area.x + text_area.width) {
        gtk_text_view_get_line_at_y(view, &place, y, NULL);
        card_list_problems(card, &place, FALSE);
    } else if (gtk_text_view_get_iter_at_position(view, &place, NULL, x, y) &&
               !g_unichar_isspace(gtk_text_iter_get_char(&place))) {
        card_describe(card, &place);
    }
    card->follows_pointer = TRUE;
    return G_SOURCE_REMOVE;
}

static void on_pointer_moved(Card *card, double x, double y, GtkEventController *motion) {
    gboolean is_shown = gtk_widget_get_visible(card->popup);
    /* GTK repeats the last motion whenever the layout changes. */
    if (graphene_point_near(&card->pointer, &GRAPHENE_POINT_INIT(x, y), 2) ||
        (is_shown && !card->follows_pointer))
        return;
    card->pointer = GRAPHENE_POINT_INIT(x, y);
    g_clear_handle_id(&card->hover_source, g_source_remove);
    if ((gtk_event_controller_get_current_event_state(motion) & GDK_BUTTON1_MASK) == 0)
        card->hover_source =
            g_timeout_add(is_shown ? LEAVE_DELAY_MS : HOVER_DELAY_MS, on_pointer_rested, card);
}

static void on_pointer_left(Card *card, GtkEventController *motion) {
    on_pointer_moved(card, -8, -8, motion);
}

static void on_pointer_on_card(Card *card) {
    g_clear_handle_id(&card->hover_source, g_source_remove);
    card->pointer = GRAPHENE_POINT_INIT(0, 0);
}

static gboolean on_key(Card *card, guint key) {
    return key == GDK_KEY_Escape && card_hide(card);
}

static GtkEventController *listen(Card *card, gpointer widget, GtkEventController *controller,
                                  const char *signal, GCallback handler) {
    g_signal_connect_swapped(controller, signal, handler, card);
    gtk_widget_add_controller(widget, controller);
    return controller;
}

Card *card_new(MijharEditor *editor) {
    Card *card = g_new0(Card, 1);
    card->editor = editor;
    card->popup = popup_new(editor, NULL);

    listen(card, card->popup, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
    GtkEventController *motions[] = {
        listen(card, editor->view, gtk_event_controller_motion_new(), "motion",
               G_CALLBACK(on_pointer_moved)),
        listen(card, card->popup, gtk_event_controller_motion_new(), "enter",
               G_CALLBACK(on_pointer_on_card)),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(motions); i++)
        g_signal_connect_swapped(motions[i], "leave", G_CALLBACK(on_pointer_left), card);
    return card;
}

void card_free(Card *card) {
    g_clear_handle_id(&card->hover_source, g_source_remove);
    g_clear_pointer(&card->shown, compilation_unref);
    g_free(card);
}
