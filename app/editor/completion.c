/* The list of proposals under the caret. It opens as a word is typed and inserts nothing by itself:
 * Tab or a click takes a proposal, and Enter does only after the arrows or an explicit request have
 * shown that one is wanted. A few rows are reused as the list scrolls. */
#include "editor-private.h"
#include "proposals.h"
#include "viewers/typeset.h"

#define ROW_COUNT 7
#define LETTERS_TO_OPEN 2

typedef struct Row {
    GtkWidget *box;
    GtkWidget *badge;
    GtkWidget *word;
    GtkWidget *signature;
} Row;

struct Completion {
    MijharEditor *editor;
    GtkWidget *popup;
    Row rows[ROW_COUNT];
    GtkWidget *details;
    GArray *proposals; /* NULL while hidden */
    int first;         /* the proposal in the top row */
    int current;
    gboolean is_wanted;
    gboolean is_typing; /* a key is changing the text */
    guint refresh_source;
};

static const Proposal *proposal_at(Completion *completion, int index) {
    return &g_array_index(completion->proposals, Proposal, index);
}

void completion_hide(Completion *completion) {
    g_clear_handle_id(&completion->refresh_source, g_source_remove);
    g_clear_pointer(&completion->proposals, g_array_unref);
    completion->is_wanted = completion->is_typing = FALSE;
    gtk_widget_set_visible(completion->popup, FALSE);
}

static void set_code(Completion *completion, GtkWidget *label, const char *code) {
    g_autofree char *markup = language_code_markup(completion->editor->language, code);
    gtk_label_set_markup(GTK_LABEL(label), markup);
}

static void fill_row(Completion *completion, const Row *row, int index) {
    const Proposal *proposal = proposal_at(completion, index);
    gboolean is_name = proposal->kind != PROPOSAL_KEYWORD && proposal->kind != PROPOSAL_SNIPPET;
    const char *letter = proposal->kind == PROPOSAL_SNIPPET ? "…" : "k";
    const char *state = completion->is_wanted ? "chosen" : "first";
    gtk_label_set_text(GTK_LABEL(row->badge),
                       is_name ? symbol_kind_letter(proposal->symbol_kind) : letter);
    gtk_widget_set_css_classes(
        row->badge,
        (const char *[]){"symbol-badge",
                         is_name ? symbol_kind_class(proposal->symbol_kind) : "keyword", NULL});
    gtk_widget_set_css_classes(
        row->box, (const char *[]){"proposal", index == completion->current ? state : NULL, NULL});
    set_code(completion, row->word, proposal->word);
    set_code(completion, row->signature, proposal->signature != NULL ? proposal->signature : "");
}

static void show_rows(Completion *completion) {
    int count = completion->proposals->len;
    GtkTextDirection direction = gtk_widget_get_direction(GTK_WIDGET(completion->editor->view));
    completion->first =
        CLAMP(completion->first, completion->current - ROW_COUNT + 1, completion->current);
    for (int i = 0; i < ROW_COUNT; i++) {
        const Row *row = &completion->rows[i];
        gtk_widget_set_visible(row->box, completion->first + i < count);
        gtk_widget_set_direction(row->box, direction);
        gtk_widget_set_direction(row->word, direction);
        gtk_widget_set_direction(row->signature, direction);
        if (completion->first + i < count)
            fill_row(completion, row, completion->first + i);
    }
    const Proposal *current = proposal_at(completion, completion->current);
    gtk_widget_set_visible(completion->details, current->description != NULL);
    if (current->description != NULL) {
        g_autofree char *code =
            language_code_markup(completion->editor->language, current->signature);
        g_autofree char *sentence = typeset_markup(current->description);
        g_autofree char *markup = g_strconcat(code, "\n", sentence, NULL);
        gtk_label_set_markup(GTK_LABEL(completion->details), markup);
    }
}

static gboolean is_worth_opening(Completion *completion, const GtkTextIter *start,
                                 const GtkTextIter *caret) {
    MijharEditor *editor = completion->editor;
    int letters = gtk_text_iter_get_offset(caret) - gtk_text_iter_get_offset(start);
    if (mijhar_code_view_is_in_prose(editor->view, caret) ||
        (letters > 0 && g_unichar_isdigit(gtk_text_iter_get_char(start))))
        return FALSE;
    return letters >= (completion->proposals != NULL ? 1 : LETTERS_TO_OPEN) ||
           proposals_follows_selector(editor->language, start);
}

static void refresh(Completion *completion, gboolean is_requested) {
    MijharEditor *editor = completion->editor;
    GtkTextIter caret = buffer_caret(editor->buffer), start = iter_word_start(&caret);
    g_autofree char *typed = gtk_text_iter_get_slice(&start, &caret);
    g_autoptr(GArray) found = is_requested || is_worth_opening(completion, &start, &caret)
                                  ? proposals_find(&editor->analysis, editor->language)
                                  : NULL;
    gboolean was_wanted = completion->is_wanted;
    if (found == NULL || found->len == 0 ||
        (found->len == 1 && !is_requested && g_array_index(found, Proposal, 0).snippet == NULL &&
         strcmp(g_array_index(found, Proposal, 0).word, typed) == 0)) {
        completion_hide(completion);
        return;
    }
    g_clear_handle_id(&completion->refresh_source, g_source_remove);
    g_clear_pointer(&completion->proposals, g_array_unref);
    completion->proposals = g_steal_pointer(&found);
    completion->first = completion->current = 0;
    completion->is_typing = FALSE;
    completion->is_wanted = is_requested || was_wanted;
    show_rows(completion);
    card_hide(editor->card);
    popup_show(editor, completion->popup, &start);
}

void completion_request(Completion *completion) {
    gtk_widget_grab_focus(GTK_WIDGET(completion->editor));
    refresh(completion, TRUE);
}

static gboolean on_typed(gpointer data) {
    Completion *completion = data;
    completion->refresh_source = 0;
    refresh(completion, FALSE);
    return G_SOURCE_REMOVE;
}

void completion_expect_typing(Completion *completion, gunichar character) {
    MijharEditor *editor = completion->editor;
    gboolean is_deleting = character == '\b';
    if (!is_deleting && !is_word_character(character))
        completion_hide(completion);
    gboolean may_open = editor->completes && editor->language != NULL && !is_deleting;
    completion->is_typing = may_open || completion->proposals != NULL;
}

/* The list is made after the key has been drawn, and once for a burst of keys. */
void completion_caret_moved(Completion *completion) {
    if (!completion->is_typing)
        completion_hide(completion);
    else if (completion->refresh_source == 0)
        completion->refresh_source =
            g_idle_add_full(GDK_PRIORITY_REDRAW + 1, on_typed, completion, NULL);
}

static void take_proposal(Completion *completion, int index) {
    MijharEditor *editor = completion->editor;
    g_autoptr(GArray) proposals = g_steal_pointer(&completion->proposals);
    const Proposal *proposal = &g_array_index(proposals, Proposal, index);
    GtkTextIter caret = buffer_caret(editor->buffer), start = iter_word_start(&caret);
    completion_hide(completion);
    gtk_text_buffer_begin_user_action(editor->buffer);
    gtk_text_buffer_delete(editor->buffer, &start, &caret);
    if (proposal->snippet != NULL)
        gtk_source_view_push_snippet(GTK_SOURCE_VIEW(editor->view), proposal->snippet, &start);
    else
        gtk_text_buffer_insert(editor->buffer, &start, proposal->word, -1);
    gtk_text_buffer_end_user_action(editor->buffer);
}

static void move_by(Completion *completion, int rows) {
    completion->current = CLAMP(completion->current + rows, 0, (int)completion->proposals->len - 1);
    completion->is_wanted = TRUE;
    show_rows(completion);
}

gboolean completion_key(Completion *completion, guint key) {
    gboolean is_enter = key == GDK_KEY_Return || key == GDK_KEY_KP_Enter;
    gboolean takes = key == GDK_KEY_Tab || (is_enter && completion->is_wanted);
    if (takes && completion->refresh_source != 0)
        refresh(completion, FALSE);
    if (completion->proposals != NULL && takes) {
        take_proposal(completion, completion->current);
        return TRUE;
    }
    if (completion->proposals != NULL && (key == GDK_KEY_Down || key == GDK_KEY_Up)) {
        move_by(completion, key == GDK_KEY_Down ? 1 : -1);
        return TRUE;
    }
    gboolean was_shown = completion->proposals != NULL;
    gboolean is_movement = key >= GDK_KEY_Home && key <= GDK_KEY_End;
    if (is_enter || is_movement || key == GDK_KEY_Escape)
        completion_hide(completion);
    return was_shown && key == GDK_KEY_Escape;
}

static void on_row_clicked(Completion *completion, int presses, double x, double y,
                           GtkEventController *click) {
    for (int i = 0; i < ROW_COUNT && completion->proposals != NULL; i++)
        if (completion->rows[i].box == gtk_event_controller_get_widget(click))
            take_proposal(completion, completion->first + i);
}

static gboolean on_wheel(Completion *completion, double dx, double dy) {
    if (completion->proposals != NULL)
        move_by(completion, (int)dy);
    return TRUE;
}

static Row row_new(Completion *completion) {
    Row row = {
        g_object_new(GTK_TYPE_BOX, "spacing", 8, "accessible-role", GTK_ACCESSIBLE_ROLE_OPTION,
                     NULL),
        g_object_new(GTK_TYPE_LABEL, "valign", GTK_ALIGN_CENTER, NULL),
        g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL),
        g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 40,
                     "hexpand", TRUE, "xalign", 1.0F, "margin-start", 12, NULL),
    };
    gtk_widget_set_css_classes(row.signature, (const char *[]){"dim-label", "caption", NULL});
    gtk_box_append(GTK_BOX(row.box), row.badge);
    gtk_box_append(GTK_BOX(row.box), row.word);
    gtk_box_append(GTK_BOX(row.box), row.signature);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_swapped(click, "released", G_CALLBACK(on_row_clicked), completion);
    gtk_widget_add_controller(row.box, GTK_EVENT_CONTROLLER(click));
    return row;
}

Completion *completion_new(MijharEditor *editor) {
    Completion *completion = g_new0(Completion, 1);
    GtkWidget *list =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "width-request", 240,
                     "accessible-role", GTK_ACCESSIBLE_ROLE_LIST_BOX, NULL);
    gtk_widget_add_css_class(list, "proposals");
    for (int i = 0; i < ROW_COUNT; i++) {
        completion->rows[i] = row_new(completion);
        gtk_box_append(GTK_BOX(list), completion->rows[i].box);
    }
    completion->details =
        g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                     "max-width-chars", 40, "xalign", 0.0F, NULL);
    gtk_widget_add_css_class(completion->details, "proposal-details");
    gtk_box_append(GTK_BOX(list), completion->details);

    GtkEventController *wheel = gtk_event_controller_scroll_new(
        GTK_EVENT_CONTROLLER_SCROLL_VERTICAL | GTK_EVENT_CONTROLLER_SCROLL_DISCRETE);
    g_signal_connect_swapped(wheel, "scroll", G_CALLBACK(on_wheel), completion);
    gtk_widget_add_controller(list, wheel);
    completion->editor = editor;
    completion->popup = popup_new(editor, list);
    gtk_widget_set_can_focus(completion->popup, FALSE);
    return completion;
}

void completion_free(Completion *completion) {
    g_clear_handle_id(&completion->refresh_source, g_source_remove);
    g_clear_pointer(&completion->proposals, g_array_unref);
    g_free(completion);
}
