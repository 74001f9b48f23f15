/* GtkSourceView does the searching, a slice at a time. To ignore vowel marks and hamza, the text
 * sought becomes a regular expression in which each letter stands for all that fold to it. */
#include "find-bar.h"

#include "assets.h"
#include "base/spelling.h"
#include "text.h"

#define IGNORED "[\\p{Mn}\\p{Cf}\\x{0640}]*"

struct _MijharFindBar {
    GtkWidget parent;
    GtkRevealer *revealer;
    GtkEditable *sought;
    GtkEditable *replacement;
    GtkLabel *count;
    GtkToggleButton *replaces;
    GtkCheckButton *folds;
    GtkCheckButton *matches_case;
    GtkCheckButton *whole_words;

    MijharCodeView *view;
    GtkTextBuffer *buffer;
    GtkSourceSearchContext *search; /* NULL while closed, so that edits cost nothing */
    GCancellable *step;
};

G_DEFINE_FINAL_TYPE(MijharFindBar, mijhar_find_bar, GTK_TYPE_WIDGET)

static void append_folding_letter(GString *pattern, gunichar letter) {
    gunichar folded = spelling_fold_letter(letter);
    if (folded == 0)
        return;
    g_string_append_printf(pattern, "[\\x{%x}", letter);
    for (gunichar other = 0x0600; other <= 0x06FF; other++)
        if (other != letter && spelling_fold_letter(other) == folded)
            g_string_append_printf(pattern, "\\x{%x}", other);
    g_string_append(pattern, "]" IGNORED);
}

static char *pattern_for(const char *text, gboolean folds, gboolean whole_words) {
    GString *pattern = g_string_new(NULL);
    for (const char *at = text; *at != '\0'; at = g_utf8_next_char(at)) {
        if (folds)
            append_folding_letter(pattern, g_utf8_get_char(at));
        else
            g_string_append_printf(pattern, "\\x{%x}", g_utf8_get_char(at));
    }
    if (whole_words && pattern->len > 0) {
        g_string_prepend(pattern, "(?<![\\w\\p{M}])");
        g_string_append(pattern, "(?![\\w\\p{M}])");
    }
    return g_string_free(pattern, FALSE);
}

static void show_count(MijharFindBar *self) {
    if (self->search == NULL)
        return;
    GtkTextIter start, end;
    gtk_text_buffer_get_selection_bounds(self->buffer, &start, &end);
    int total = gtk_source_search_context_get_occurrences_count(self->search);
    int index = gtk_source_search_context_get_occurrence_position(self->search, &start, &end);
    gboolean is_seeking = *gtk_editable_get_text(self->sought) != '\0' && total >= 0;
    /* Translators: the place of one match among all that were found. */
    g_autofree char *text = g_strdup_printf(_("%s of %s"), NUMBER(MAX(index, 0)), NUMBER(total));
    gtk_label_set_text(self->count, is_seeking ? text : "");
    if (is_seeking && total == 0)
        gtk_widget_add_css_class(GTK_WIDGET(self->sought), "error");
    else
        gtk_widget_remove_css_class(GTK_WIDGET(self->sought), "error");
}

/* Both directions finish alike. */
static void on_found(GObject *search, GAsyncResult *result, gpointer data) {
    MijharFindBar *self = data;
    GtkTextIter start, end;
    if (!gtk_source_search_context_forward_finish(GTK_SOURCE_SEARCH_CONTEXT(search), result, &start,
                                                  &end, NULL, NULL))
        return; /* also when cancelled, and then the bar may be gone */
    gtk_text_buffer_select_range(self->buffer, &start, &end);
    mijhar_code_view_reveal(self->view, &start);
    show_count(self);
}

static void cancel_step(MijharFindBar *self) {
    g_cancellable_cancel(self->step);
    g_clear_object(&self->step);
}

static void seek(MijharFindBar *self, const GtkTextIter *from, gboolean forward) {
    cancel_step(self);
    self->step = g_cancellable_new();
    (forward ? gtk_source_search_context_forward_async : gtk_source_search_context_backward_async)(
        self->search, from, self->step, on_found, self);
}

static void update_search(MijharFindBar *self) {
    GtkSourceSearchSettings *settings = gtk_source_search_context_get_settings(self->search);
    g_autofree char *pattern =
        pattern_for(gtk_editable_get_text(self->sought), gtk_check_button_get_active(self->folds),
                    gtk_check_button_get_active(self->whole_words));
    cancel_step(self);
    g_object_set(settings, "regex-enabled", TRUE, "wrap-around", TRUE, "case-sensitive",
                 gtk_check_button_get_active(self->matches_case), "search-text", pattern, NULL);
    show_count(self);
}

static void on_search_changed(MijharFindBar *self) {
    if (self->search == NULL)
        return;
    GtkTextIter start, end;
    update_search(self);
    gtk_text_buffer_get_selection_bounds(self->buffer, &start, &end);
    seek(self, &start, TRUE);
}

static void start_searching(MijharFindBar *self) {
    gtk_revealer_set_reveal_child(self->revealer, TRUE);
    if (self->search != NULL)
        return;
    self->search = gtk_source_search_context_new(GTK_SOURCE_BUFFER(self->buffer), NULL);
    g_signal_connect_object(self->search, "notify::occurrences-count", G_CALLBACK(show_count), self,
                            G_CONNECT_SWAPPED);
    update_search(self);
}

void mijhar_find_bar_open(MijharFindBar *self, gboolean replaces) {
    GtkTextIter start, end;
    if (gtk_text_buffer_get_selection_bounds(self->buffer, &start, &end) &&
        gtk_text_iter_get_line(&start) == gtk_text_iter_get_line(&end)) {
        g_autofree char *selected = gtk_text_iter_get_slice(&start, &end);
        gtk_editable_set_text(self->sought, selected);
    }
    gtk_toggle_button_set_active(self->replaces, replaces);
    start_searching(self);
    gtk_widget_grab_focus(GTK_WIDGET(self->sought));
    gtk_editable_select_region(self->sought, 0, -1);
}

gboolean mijhar_find_bar_close(MijharFindBar *self) {
    if (self->search == NULL)
        return FALSE;
    cancel_step(self);
    gtk_source_search_context_set_highlight(self->search, FALSE);
    g_clear_object(&self->search);
    gtk_widget_grab_focus(GTK_WIDGET(self->view));
    gtk_revealer_set_reveal_child(self->revealer, FALSE);
    return TRUE;
}

void mijhar_find_bar_step(MijharFindBar *self, gboolean forward) {
    if (*gtk_editable_get_text(self->sought) == '\0') {
        mijhar_find_bar_open(self, gtk_toggle_button_get_active(self->replaces));
        return;
    }
    GtkTextIter start, end;
    start_searching(self);
    gtk_text_buffer_get_selection_bounds(self->buffer, &start, &end);
    seek(self, forward ? &end : &start, forward);
}

static void replace(MijharFindBar *self, gboolean all) {
    if (self->search == NULL)
        return;
    /* Backslashes are escaped, and GtkSourceView reads escapes only beside a reference to a group.
     * There is no group, so this one adds nothing. */
    g_autoptr(GString) text = g_string_new(gtk_editable_get_text(self->replacement));
    g_string_replace(text, "\\", "\\\\", 0);
    g_string_append(text, "\\g<1>");
    GtkTextIter start, end;
    cancel_step(self);
    if (all) {
        gtk_source_search_context_replace_all(self->search, text->str, -1, NULL);
        return;
    }
    gtk_text_buffer_get_selection_bounds(self->buffer, &start, &end);
    gboolean is_replaced =
        gtk_source_search_context_replace(self->search, &start, &end, text->str, -1, NULL);
    seek(self, is_replaced ? &end : &start, TRUE);
}

static void on_action(GtkWidget *widget, const char *name, GVariant *parameter) {
    MijharFindBar *self = MIJHAR_FIND_BAR(widget);
    if (g_str_has_prefix(name, "find.replace"))
        replace(self, strcmp(name, "find.replace-all") == 0);
    else if (strcmp(name, "find.close") == 0)
        mijhar_find_bar_close(self);
    else
        mijhar_find_bar_step(self, strcmp(name, "find.next") == 0);
}

static void on_entered(MijharFindBar *self, GtkEditable *entry) {
    if (entry == self->replacement)
        replace(self, FALSE);
    else
        mijhar_find_bar_step(self, TRUE);
}

void mijhar_find_bar_set_view(MijharFindBar *self, MijharCodeView *view) {
    self->view = view;
    self->buffer = gtk_text_view_get_buffer(GTK_TEXT_VIEW(view));
}

static void dispose(GObject *object) {
    MijharFindBar *self = MIJHAR_FIND_BAR(object);
    cancel_step(self);
    g_clear_object(&self->search);
    gtk_widget_dispose_template(GTK_WIDGET(self), MIJHAR_TYPE_FIND_BAR);
    G_OBJECT_CLASS(mijhar_find_bar_parent_class)->dispose(object);
}

static void mijhar_find_bar_class_init(MijharFindBarClass *class) {
    static const char *const actions[] = {"find.next", "find.previous", "find.replace",
                                          "find.replace-all", "find.close"};
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++)
        gtk_widget_class_install_action(widget, actions[i], NULL, on_action);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "find.close", NULL);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Return, GDK_SHIFT_MASK, "find.previous",
                                        NULL);

    gtk_widget_class_set_layout_manager_type(widget, GTK_TYPE_BIN_LAYOUT);
    gtk_widget_class_set_template_from_resource(widget, EDITOR_RESOURCES "/find-bar.ui");
    gtk_widget_class_bind_template_child(widget, MijharFindBar, revealer);
    gtk_widget_class_bind_template_child(widget, MijharFindBar, sought);
    gtk_widget_class_bind_template_child(widget, MijharFindBar, replacement);
    gtk_widget_class_bind_template_child(widget, MijharFindBar, count);
    gtk_widget_class_bind_template_child(widget, MijharFindBar, replaces);
    gtk_widget_class_bind_template_child(widget, MijharFindBar, folds);
    gtk_widget_class_bind_template_child(widget, MijharFindBar, matches_case);
    gtk_widget_class_bind_template_child(widget, MijharFindBar, whole_words);
    gtk_widget_class_bind_template_callback(widget, on_search_changed);
    gtk_widget_class_bind_template_callback(widget, on_entered);
}

static void mijhar_find_bar_init(MijharFindBar *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
