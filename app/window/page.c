/* A notice asks without standing in the way: the text under it can be read and edited. */
#include "app/window/page.h"

#include "app/editor/code-view.h"
#include "app/settings.h"
#include "app/window/dialogs.h"

struct _MijharPage {
    GtkBox parent_instance;
    MijharDocument *document;
    MijharEditor *editor;
    const Language *language;

    GtkWidget *notice;
    GtkLabel *notice_label;
    GtkWidget *answers;
    GtkButton *accept_button;
    GtkButton *dismiss_button;
    GtkWidget *close_button;
};

G_DEFINE_FINAL_TYPE(MijharPage, mijhar_page, GTK_TYPE_BOX)

static const struct {
    const char *sentence;
    const char *accept;
    const char *action;
    const char *dismiss;
} notices[] = {
    [NOTICE_RECOVERED] = {N_("This text was not saved when Mijhar last ended, and has been "
                             "recovered."),
                          N_("Discard"), "win.discard-recovered", N_("Keep It")},
    [NOTICE_CHANGED_ON_DISK] = {N_("Another program has changed this file."), N_("Reload"),
                                "win.reload", N_("Keep My Text")},
    [NOTICE_GONE_FROM_DISK] = {N_("This file has been deleted or moved."), N_("Save"), "win.save",
                               N_("Ignore")},
};

static void show_notice(MijharPage *self) {
    Notice notice = mijhar_document_get_notice(self->document);
    const Example *example = mijhar_document_get_example(self->document);
    gboolean is_question = notice > NOTICE_EXAMPLE;
    gtk_widget_set_visible(self->notice, notice != NOTICE_NONE);
    if (notice == NOTICE_NONE)
        return;
    g_autofree char *markup =
        dialogs_markup(_(is_question ? notices[notice].sentence : example->summary));
    gtk_label_set_markup(self->notice_label, markup);
    gtk_widget_set_visible(self->answers, is_question);
    gtk_widget_set_visible(self->close_button, !is_question);
    if (!is_question)
        return;
    gtk_button_set_label(self->accept_button, _(notices[notice].accept));
    gtk_actionable_set_action_name(GTK_ACTIONABLE(self->accept_button), notices[notice].action);
    gtk_button_set_label(self->dismiss_button, _(notices[notice].dismiss));
}

static void on_document_changed(MijharPage *self) {
    if (self->language != mijhar_document_get_language(self->document)) {
        self->language = mijhar_document_get_language(self->document);
        mijhar_editor_set_language(self->editor, self->language);
    }
    show_notice(self);
}

static void on_dismissed(MijharPage *self) {
    mijhar_document_dismiss_notice(self->document);
    gtk_widget_grab_focus(GTK_WIDGET(self->editor));
}

static gboolean reveal_caret(gpointer data) {
    GtkTextView *view = data;
    if (!gtk_widget_get_mapped(data) ||
        gtk_adjustment_get_value(gtk_scrollable_get_vadjustment(data)) > 0)
        return G_SOURCE_REMOVE;
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(view);
    GtkTextIter caret;
    gtk_text_buffer_get_iter_at_mark(buffer, &caret, gtk_text_buffer_get_insert(buffer));
    mijhar_code_view_reveal(MIJHAR_CODE_VIEW(view), &caret);
    return G_SOURCE_REMOVE;
}

/* The caret may be far down already: in a restored session, or after a change of language. Its
 * place is known only once GTK has measured the lines. */
static void on_first_shown(MijharPage *self) {
    g_signal_handlers_disconnect_by_func(self, on_first_shown, NULL);
    g_idle_add_full(G_PRIORITY_DEFAULT_IDLE, reveal_caret,
                    g_object_ref(mijhar_editor_get_view(self->editor)), g_object_unref);
}

MijharPage *mijhar_page_new(MijharDocument *document, GSettings *settings) {
    static const char *const preferences[] = {"font",         "zoom",         "tab-width",
                                              "wrap",         "auto-pair",    "auto-complete",
                                              "line-colours", "show-symbols", "show-invisibles"};
    MijharPage *self = g_object_new(MIJHAR_TYPE_PAGE, NULL);
    self->document = g_object_ref(document);
    self->editor = MIJHAR_EDITOR(mijhar_editor_new(mijhar_document_get_buffer(document),
                                                   mijhar_document_get_model(document)));
    gtk_widget_set_vexpand(GTK_WIDGET(self->editor), TRUE);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->editor));
    for (guint i = 0; i < G_N_ELEMENTS(preferences); i++)
        g_settings_bind(settings, preferences[i], self->editor, preferences[i],
                        G_SETTINGS_BIND_NO_SENSITIVITY);
    g_signal_connect_swapped(document, "changed", G_CALLBACK(on_document_changed), self);
    on_document_changed(self);
    g_signal_connect(self, "map", G_CALLBACK(on_first_shown), NULL);
    return self;
}

MijharDocument *mijhar_page_get_document(MijharPage *self) {
    return self->document;
}

MijharEditor *mijhar_page_get_editor(MijharPage *self) {
    return self->editor;
}

static void mijhar_page_dispose(GObject *object) {
    MijharPage *self = MIJHAR_PAGE(object);
    if (self->document != NULL)
        g_signal_handlers_disconnect_by_data(self->document, self);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(mijhar_page_parent_class)->dispose(object);
}

static void mijhar_page_class_init(MijharPageClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = mijhar_page_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/page.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharPage, notice);
    gtk_widget_class_bind_template_child(widget_class, MijharPage, notice_label);
    gtk_widget_class_bind_template_child(widget_class, MijharPage, answers);
    gtk_widget_class_bind_template_child(widget_class, MijharPage, accept_button);
    gtk_widget_class_bind_template_child(widget_class, MijharPage, dismiss_button);
    gtk_widget_class_bind_template_child(widget_class, MijharPage, close_button);
    gtk_widget_class_bind_template_callback(widget_class, on_dismissed);
}

static void mijhar_page_init(MijharPage *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
