/* One child process runs at a time; `advance` starts whichever run the current step still lacks. */
#include "viewers/run_bar.h"

#include "driver/profile_run.h"

struct _MijharRunBar {
    MijharView parent_instance;

    GtkLabel *status;
    GtkWidget *stop_button;
    GtkWidget *again_button;
    GtkWidget *fault_button;
    GtkLabel *fault_label;
    GtkTextBuffer *output;
    GtkTextBuffer *input;

    MijharModel *model; /* weak: with `version`, what the runs are of */
    guint version;
    GHashTable *runs; /* step -> ProfileRun, whose profile the model has taken */
    bool is_armed;
    GCancellable *running;
    Span fault_span;
};

G_DEFINE_FINAL_TYPE(MijharRunBar, mijhar_run_bar, MIJHAR_TYPE_VIEW)

typedef struct Request {
    Recipe *recipe;
    char *input;
} Request;

static void request_free(gpointer data) {
    Request *request = data;
    recipe_free(request->recipe);
    g_free(request->input);
    g_free(request);
}

/* The step whose IR stands for the current one. */
static guint runnable_step(MijharModel *model) {
    return MIN(mijhar_model_get_step(model), mijhar_model_get_good(model)->ir_step_count);
}

static bool can_run(MijharModel *model) {
    return mijhar_model_is_current(model) && mijhar_model_get_good(model) != NULL &&
           mijhar_model_get_good(model) == mijhar_model_get_latest(model);
}

static const ProfileRun *run_of(MijharRunBar *self, guint step) {
    return g_hash_table_lookup(self->runs, GUINT_TO_POINTER(step));
}

/* What is running is stopped, and its result will be ignored. */
static void abandon_run(MijharRunBar *self) {
    g_cancellable_cancel(self->running);
    g_clear_object(&self->running);
    self->is_armed = false;
}

static void run_in_child(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    const Request *request = data;
    g_autoptr(GError) error = NULL;
    ProfileRun *run = profile_run(&request->recipe->options, request->input, cancellable, &error);
    if (run == NULL) {
        run = g_new0(ProfileRun, 1);
        run->fault = g_strdup(error->message);
    }
    /* It may be stopped before it has started, or counted anything. */
    run->was_stopped |= run->profile == NULL && g_cancellable_is_cancelled(cancellable);
    g_task_return_pointer(task, run, (GDestroyNotify)profile_run_free);
}

static void on_run_done(GObject *source, GAsyncResult *result, gpointer bar) {
    g_autoptr(MijharRunBar) self = bar;
    const Request *request = g_task_get_task_data(G_TASK(result));
    g_autoptr(ProfileRun) run = g_task_propagate_pointer(G_TASK(result), NULL);
    if (g_task_get_cancellable(G_TASK(result)) != self->running)
        return;
    g_clear_object(&self->running);
    MijharModel *model = mijhar_view_get_model(self);
    if (model == self->model && mijhar_model_get_version(model) == self->version) {
        guint step = request->recipe->options.opt.stop_after;
        Profile *profile = g_steal_pointer(&run->profile);
        self->is_armed &= !run->was_stopped && profile != NULL;
        g_hash_table_insert(self->runs, GUINT_TO_POINTER(step), g_steal_pointer(&run));
        mijhar_model_set_profile(model, step, profile);
    }
    mijhar_view_refresh(self);
}

static void advance(MijharRunBar *self, MijharModel *model) {
    guint step = runnable_step(model);
    if (step > 0 && run_of(self, step) != NULL)
        step--;
    if (!self->is_armed || self->running != NULL || run_of(self, step) != NULL)
        return;
    Request *request = g_new(Request, 1);
    request->recipe = mijhar_model_new_recipe(model, step);
    g_object_get(self->input, "text", &request->input, NULL);
    self->running = g_cancellable_new();
    /* Not as the source: the worker may be the last to let go of the task, and so of the bar. */
    g_autoptr(GTask) task = g_task_new(NULL, self->running, on_run_done, g_object_ref(self));
    g_task_set_check_cancellable(task, FALSE);
    g_task_set_task_data(task, request, request_free);
    g_task_run_in_thread(task, run_in_child);
}

static void write_counts(GString *out, const Profile *before, const Profile *after,
                         const char *function) {
    guint64 now = profile_instructions(after, function);
    guint64 was = before != NULL ? profile_instructions(before, function) : now;
    if (was != now)
        g_string_append_printf(out, i18n_is_arabic() ? "%s ← " : "%s → ", NUMBER(was));
    g_string_append_printf(out, "<b>%s</b>", NUMBER(now));
    guint64 percent = was > 0 ? (now > was ? now - was : was - now) * 100.0 / was + 0.5 : 0;
    if (percent == 0)
        return;
    g_autofree char *change =
        g_strconcat(now > was ? "+" : "−", NUMBER(percent), i18n_is_arabic() ? "٪" : "%", NULL);
    g_autofree char *markup =
        palette_markup(now > was ? INK_RED : INK_GREEN, controls_are_dark(), change);
    g_string_append_printf(out, " %s", markup);
}

static char *describe_counts(MijharRunBar *self, MijharModel *model, const ProfileRun *run) {
    guint step = runnable_step(model);
    const Profile *after = mijhar_model_get_profile(model, step);
    const ProfileRun *earlier = step > 0 ? run_of(self, step - 1) : NULL;
    bool compares = earlier != NULL && !earlier->was_stopped && !run->was_stopped;
    const Profile *before = compares ? mijhar_model_get_profile(model, step - 1) : NULL;
    if (after == NULL)
        return g_strdup(run->was_stopped ? _("Stopped before it began.")
                                         : _("The program could not be run."));
    GString *out = g_string_new(run->was_stopped ? _("Stopped after:") : _("Executed:"));
    write_counts(g_string_append_c(out, ' '), before, after, NULL);
    const History *history = mijhar_model_get_history(model);
    if (history != NULL) {
        g_string_append_printf(out, "  |  %s ", _("in this function:"));
        write_counts(out, before, after, history->function_name);
        if (profile_instructions(after, history->function_name) == 0)
            g_string_append_printf(out, " %s", _("(inlined, or never called)"));
    }
    if (run->status != 0 && run->fault == NULL && !run->was_stopped)
        g_string_append_printf(g_string_append(out, "  |  "), _("exit status %s"),
                               NUMBER(run->status));
    return g_string_free(out, FALSE);
}

static void show_fault(MijharRunBar *self, MijharModel *model, const ProfileRun *run) {
    bool has_fault = run != NULL && run->fault != NULL && !run->was_stopped;
    gtk_widget_set_visible(self->fault_button, has_fault);
    if (!has_fault)
        return;
    self->fault_span = run->fault_span;
    guint line = locate_line(&mijhar_model_get_good(model)->unit, run->fault_span);
    g_autofree char *text = line != 0 ? g_strdup_printf(_("Line %s: %s"), NUMBER(line), run->fault)
                                      : g_strdup(run->fault);
    controls_set_sentence(self->fault_label, text);
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharRunBar *self = MIJHAR_RUN_BAR(view);
    if (model != self->model) { /* the bar comes back with its own document */
        abandon_run(self);
        return "";
    }
    if (mijhar_model_get_version(model) != self->version) {
        abandon_run(self);
        g_hash_table_remove_all(self->runs);
    }
    advance(self, model);
    const ProfileRun *run = run_of(self, runnable_step(model));
    g_autofree char *status = NULL;
    if (run != NULL)
        status = describe_counts(self, model, run);
    else if (self->running != NULL)
        status = g_strdup(_("Running in the interpreter…"));
    else
        status = g_strdup(can_run(model) ? _("This version has not been run.")
                                         : _("Fix the errors to run the program."));
    gtk_label_set_markup(self->status, status);
    gtk_widget_set_tooltip_markup(GTK_WIDGET(self->status), status);
    gtk_text_buffer_set_text(self->output, run != NULL && run->output != NULL ? run->output : "",
                             -1);
    show_fault(self, model, run);
    gtk_widget_set_visible(self->stop_button, self->running != NULL);
    gtk_widget_set_visible(self->again_button, self->running == NULL);
    return NULL;
}

static void forget_runs(MijharRunBar *self) {
    abandon_run(self);
    g_autoptr(GList) steps = g_hash_table_get_keys(self->runs);
    g_hash_table_remove_all(self->runs);
    for (GList *step = steps; step != NULL && self->model != NULL; step = step->next)
        mijhar_model_set_profile(self->model, GPOINTER_TO_UINT(step->data), NULL);
}

void mijhar_run_bar_start(MijharRunBar *self) {
    MijharModel *model = mijhar_view_get_model(self);
    if (model == NULL)
        return;
    forget_runs(self);
    g_set_weak_pointer(&self->model, model);
    self->version = mijhar_model_get_version(model);
    self->is_armed = can_run(model);
    gtk_widget_set_visible(GTK_WIDGET(self), TRUE);
    mijhar_view_refresh(self);
}

static void on_stop(MijharRunBar *self) {
    self->is_armed = false;
    g_cancellable_cancel(self->running);
}

static void on_close(MijharRunBar *self) {
    forget_runs(self);
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}

static void on_fault_clicked(MijharRunBar *self) {
    mijhar_model_select(mijhar_view_get_model(self),
                        (MijharSelection){.span = self->fault_span, .sender = self});
}

/* Nothing keeps running where its Stop button cannot be seen. */
static void mijhar_run_bar_unmap(GtkWidget *widget) {
    GTK_WIDGET_CLASS(mijhar_run_bar_parent_class)->unmap(widget);
    if (MIJHAR_RUN_BAR(widget)->running != NULL)
        abandon_run(MIJHAR_RUN_BAR(widget));
    mijhar_view_refresh(widget);
}

static void mijhar_run_bar_finalize(GObject *object) {
    g_clear_weak_pointer(&MIJHAR_RUN_BAR(object)->model);
    g_hash_table_unref(MIJHAR_RUN_BAR(object)->runs);
    G_OBJECT_CLASS(mijhar_run_bar_parent_class)->finalize(object);
}

static void mijhar_run_bar_class_init(MijharRunBarClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_run_bar_finalize;
    GTK_WIDGET_CLASS(klass)->unmap = mijhar_run_bar_unmap;
    MijharViewClass *view_class = MIJHAR_VIEW_CLASS(klass);
    view_class->rebuild = rebuild;
    view_class->follows_step = true;
    view_class->hides_when_empty = true;
}

static GtkTextBuffer *add_text(GtkWidget *box, const char *title, bool is_editable, int height) {
    GtkTextView *view = g_object_new(GTK_TYPE_TEXT_VIEW, "editable", is_editable, "monospace", TRUE,
                                     "wrap-mode", GTK_WRAP_WORD_CHAR, "left-margin", 6,
                                     "right-margin", 6, "pixels-above-lines", 2, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    controls_add(box, controls_label(title, "heading"));
    controls_add(box, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view, "has-frame", TRUE,
                                   "width-request", 380, "height-request", height, NULL));
    return gtk_text_view_get_buffer(view);
}

static GtkWidget *add_button(MijharRunBar *self, GtkWidget *bar, const char *icon, const char *text,
                             void (*handler)(MijharRunBar *self)) {
    GtkWidget *button = controls_add(bar, controls_icon_button(GTK_TYPE_BUTTON, icon, text, NULL));
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(handler), self);
    return button;
}

static void mijhar_run_bar_init(MijharRunBar *self) {
    self->runs = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)profile_run_free);
    GtkWidget *bar = mijhar_view_add_bar(self);
    self->status = controls_add(bar, controls_label("", "explorer-note"));
    g_object_set(self->status, "hexpand", TRUE, "margin-start", 6, NULL);
    self->stop_button = add_button(self, bar, "media-playback-stop-symbolic", _("Stop"), on_stop);
    self->again_button =
        add_button(self, bar, "view-refresh-symbolic", _("Run Again"), mijhar_run_bar_start);

    GtkWidget *texts = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    self->output = add_text(texts, _("Output"), false, 170);
    self->input = add_text(texts, _("Input for the Next Run"), true, 56);
    GtkMenuButton *button =
        controls_add(bar, controls_icon_button(GTK_TYPE_MENU_BUTTON, "utilities-terminal-symbolic",
                                               _("Output and Input"), NULL));
    gtk_menu_button_set_direction(button, GTK_ARROW_UP);
    gtk_menu_button_set_popover(button, g_object_new(GTK_TYPE_POPOVER, "child", texts, NULL));
    add_button(self, bar, "window-close-symbolic", _("Close"), on_close);

    self->fault_label = GTK_LABEL(controls_wrapped_label("error"));
    self->fault_button = controls_add(mijhar_view_get_box(self),
                                      g_object_new(GTK_TYPE_BUTTON, "child", self->fault_label,
                                                   "tooltip-text", _("Show in the Source"), NULL));
    gtk_widget_add_css_class(self->fault_button, "explorer-lesson");
    g_signal_connect_swapped(self->fault_button, "clicked", G_CALLBACK(on_fault_clicked), self);
}
