/* Rows are made once for all that changes together, and only while they can be seen. */
#include "app/window/problems.h"

#include "app/settings.h"
#include "app/window/dialogs.h"
#include "viewers/job.h"
#include "viewers/typeset.h"

#define MAX_ROWS 50

typedef struct Problem {
    Compilation *compilation;
    const Diagnostic *diagnostic;
} Problem;

struct _MijharProblems {
    AdwBin parent_instance;
    MijharModel *model;
    GPtrArray *build; /* compilations */
    GArray *shown;    /* a Problem for each row, which keeps its compilation alive */
    guint idle;

    GtkStack *stack;
    GtkListBox *list;
    GtkLabel *remainder;
};

G_DEFINE_FINAL_TYPE(MijharProblems, mijhar_problems, ADW_TYPE_BIN)

enum {
    GO_TO,
    EDIT_FILE,
    COUNTED,
    N_SIGNALS,
};

static guint signals[N_SIGNALS];

static Location locate(const Problem *problem, Span span) {
    return source_locate(&problem->compilation->unit.sources, span.start);
}

static const char *path_of(const SourceFile *file) {
    return file->canonical != NULL ? file->canonical : file->path;
}

static void clear_problem(gpointer problem) {
    job_discard(((Problem *)problem)->compilation);
}

/* Two sources that include one header report its faults twice. */
static void collect_from(Compilation *compilation, GArray *problems, GHashTable *seen) {
    VEC_EACH(i, compilation->unit.diagnostics.list) {
        Problem problem = {compilation, compilation->unit.diagnostics.list.items[i]};
        Location place = locate(&problem, problem.diagnostic->span);
        char *key = g_strdup_printf("%s:%u:%s", place.file != NULL ? path_of(place.file) : "",
                                    place.offset, problem.diagnostic->message);
        if (!g_hash_table_add(seen, key))
            continue;
        compilation_ref(compilation);
        g_array_append_val(problems, problem);
    }
}

static int errors_first(gconstpointer a, gconstpointer b) {
    return ((const Problem *)b)->diagnostic->is_error - ((const Problem *)a)->diagnostic->is_error;
}

/* What a build found does not belong with a document of some other program. */
static gboolean was_built(MijharProblems *self, const SourceFile *file) {
    for (guint i = 0; file != NULL && i < self->build->len; i++) {
        const SourceSet *sources = &((Compilation *)self->build->pdata[i])->unit.sources;
        VEC_EACH(j, sources->files)
            if (g_str_equal(path_of(sources->files.items[j]), path_of(file)))
                return TRUE;
    }
    return FALSE;
}

static GArray *collect(MijharProblems *self) {
    GArray *problems = g_array_new(FALSE, FALSE, sizeof(Problem));
    g_array_set_clear_func(problems, clear_problem);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Compilation *latest = self->model != NULL ? mijhar_model_get_latest(self->model) : NULL;
    if (latest != NULL)
        collect_from(latest, problems, seen);
    gboolean shows_build = latest == NULL || was_built(self, latest->unit.file);
    for (guint i = 0; shows_build && i < self->build->len; i++)
        collect_from(self->build->pdata[i], problems, seen);
    g_array_sort(problems, errors_first);
    return problems;
}

static const Problem *problem_of(MijharProblems *self, GtkWidget *inner) {
    GtkWidget *row = gtk_widget_get_ancestor(inner, GTK_TYPE_LIST_BOX_ROW);
    return &g_array_index(self->shown, Problem, gtk_list_box_row_get_index(GTK_LIST_BOX_ROW(row)));
}

static void go_to_span(MijharProblems *self, const Problem *problem, Span span) {
    Location place = locate(problem, span);
    if (place.file != NULL && !place.file->is_library)
        g_signal_emit(self, signals[GO_TO], 0, path_of(place.file), place.line, place.column);
}

static void on_row_activated(MijharProblems *self, GtkWidget *row) {
    const Problem *problem = problem_of(self, row);
    go_to_span(self, problem, problem->diagnostic->span);
}

static gboolean on_note_activated(MijharProblems *self, const char *index, GtkWidget *label) {
    const Problem *problem = problem_of(self, label);
    go_to_span(self, problem,
               problem->diagnostic->notes.items[g_ascii_strtoull(index, NULL, 10)].span);
    return GDK_EVENT_STOP;
}

static void on_fix_clicked(MijharProblems *self, GtkWidget *button) {
    const Problem *problem = problem_of(self, button);
    const Fix *fix = g_object_get_data(G_OBJECT(button), "fix");
    Location place = locate(problem, fix->span);
    g_autoptr(GString) after = g_string_new(place.file->text);
    g_string_erase(after, place.offset, fix->span.end - fix->span.start);
    g_string_insert(after, place.offset, fix->text);
    go_to_span(self, problem, fix->span);
    g_signal_emit(self, signals[EDIT_FILE], 0, path_of(place.file), place.file->text, after->str);
}

static GtkWidget *new_sentence(const char *markup, const char *css_class) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "wrap",
                                    TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0, NULL);
    if (css_class != NULL)
        gtk_widget_add_css_class(label, css_class);
    return label;
}

static GtkWidget *new_explanation(MijharProblems *self, const Diagnostic *diagnostic) {
    GtkBox *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "valign",
                               GTK_ALIGN_CENTER, NULL);
    g_autofree char *message = dialogs_markup(diagnostic->message);
    gtk_box_append(box, new_sentence(message, NULL));
    if (diagnostic->hint != NULL) {
        g_autofree char *hint = dialogs_markup(diagnostic->hint);
        gtk_box_append(box, new_sentence(hint, "dim-label"));
    }
    VEC_EACH(i, diagnostic->notes) {
        g_autofree char *note = dialogs_markup(diagnostic->notes.items[i].message);
        g_autofree char *link = g_strdup_printf("<a href='%u'>%s</a>", i, note);
        GtkWidget *label = new_sentence(link, NULL);
        g_signal_connect_swapped(label, "activate-link", G_CALLBACK(on_note_activated), self);
        gtk_box_append(box, label);
    }
    return GTK_WIDGET(box);
}

static GtkWidget *new_fix_button(MijharProblems *self, const Fix *fix) {
    g_autofree char *title = dialogs_markup(fix->title);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", title, "use-markup", TRUE, "ellipsize",
                                    PANGO_ELLIPSIZE_END, NULL);
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "child", label, "valign", GTK_ALIGN_CENTER, NULL);
    g_object_set_data(G_OBJECT(button), "fix", (gpointer)fix);
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_fix_clicked), self);
    return button;
}

static GtkWidget *new_row(MijharProblems *self, const Problem *problem) {
    const Diagnostic *diagnostic = problem->diagnostic;
    GtkBox *row = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 10));
    GtkWidget *icon = gtk_image_new_from_icon_name(
        diagnostic->is_error ? "dialog-error-symbolic" : "dialog-warning-symbolic");
    gtk_widget_add_css_class(icon, diagnostic->is_error ? "error" : "warning");
    gtk_widget_set_tooltip_text(icon, diagnostic->is_error ? _("Error") : _("Warning"));
    gtk_box_append(row, icon);
    gtk_box_append(row, new_explanation(self, diagnostic));
    VEC_EACH(i, diagnostic->fixes)
        if (span_is_set(diagnostic->fixes.items[i].span))
            gtk_box_append(row, new_fix_button(self, &diagnostic->fixes.items[i]));
    if (diagnostic->guess.text != NULL)
        gtk_box_append(row, new_fix_button(self, &diagnostic->guess));

    Location place = locate(problem, diagnostic->span);
    if (place.file != NULL) {
        g_autofree char *name = g_filename_display_basename(place.file->path);
        g_autofree char *isolated = g_strconcat(TYPESET_FSI, name, TYPESET_PDI, NULL);
        g_autofree char *text = g_strdup_printf(_("Line %s of %s"), NUMBER(place.line), isolated);
        GtkWidget *label = gtk_label_new(text);
        gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_MIDDLE);
        gtk_widget_add_css_class(label, "dim-label");
        gtk_widget_set_hexpand(label, TRUE);
        gtk_widget_set_halign(label, GTK_ALIGN_END);
        gtk_box_append(row, label);
    }
    return GTK_WIDGET(row);
}

static void make_rows(MijharProblems *self, GArray *problems) {
    GtkListBoxRow *row = NULL;
    while ((row = gtk_list_box_get_row_at_index(self->list, 0)) != NULL)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    g_array_unref(self->shown);
    self->shown = g_array_ref(problems);
    for (guint i = 0; i < MIN(problems->len, MAX_ROWS); i++)
        gtk_list_box_append(self->list, new_row(self, &g_array_index(problems, Problem, i)));
    g_autofree char *remainder =
        g_strdup_printf(_("Only the first %s are shown."), NUMBER(MAX_ROWS));
    gtk_label_set_text(self->remainder, remainder);
    gtk_widget_set_visible(GTK_WIDGET(self->remainder), problems->len > MAX_ROWS);
    gtk_stack_set_visible_child_name(self->stack, problems->len > 0 ? "list" : "none");
}

static void refresh(gpointer data) {
    MijharProblems *self = data;
    self->idle = 0;
    g_autoptr(GArray) problems = collect(self);
    guint errors = 0;
    for (guint i = 0; i < problems->len; i++)
        errors += g_array_index(problems, Problem, i).diagnostic->is_error;
    g_signal_emit(self, signals[COUNTED], 0, errors, problems->len - errors);
    gboolean is_seen = gtk_widget_get_mapped(GTK_WIDGET(self));
    if (!is_seen)
        g_array_set_size(problems, 0); /* hidden rows would keep an old compilation alive */
    if (is_seen || self->shown->len > 0)
        make_rows(self, problems);
}

/* An idle would wait for as long as GTK takes to measure the lines of a long text. */
static void queue_refresh(MijharProblems *self) {
    if (self->idle == 0)
        self->idle = g_timeout_add_once(0, refresh, self);
}

static void forget_model(MijharProblems *self) {
    if (self->model != NULL)
        g_signal_handlers_disconnect_by_data(self->model, self);
    g_clear_object(&self->model);
}

void mijhar_problems_set_model(MijharProblems *self, MijharModel *model) {
    forget_model(self);
    self->model = g_object_ref(model);
    g_signal_connect_swapped(model, "compiled", G_CALLBACK(queue_refresh), self);
    queue_refresh(self);
}

void mijhar_problems_set_build(MijharProblems *self, const GPtrArray *compilations) {
    if (compilations == NULL && self->build->len == 0)
        return;
    g_ptr_array_set_size(self->build, 0);
    for (guint i = 0; compilations != NULL && i < compilations->len; i++)
        g_ptr_array_add(self->build, compilation_ref(compilations->pdata[i]));
    queue_refresh(self);
}

static void mijhar_problems_dispose(GObject *object) {
    MijharProblems *self = MIJHAR_PROBLEMS(object);
    forget_model(self);
    g_clear_handle_id(&self->idle, g_source_remove);
    g_clear_pointer(&self->build, g_ptr_array_unref);
    g_clear_pointer(&self->shown, g_array_unref);
    G_OBJECT_CLASS(mijhar_problems_parent_class)->dispose(object);
}

static void mijhar_problems_class_init(MijharProblemsClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = mijhar_problems_dispose;
    signals[GO_TO] = g_signal_new("go-to", MIJHAR_TYPE_PROBLEMS, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_UINT, G_TYPE_UINT);
    signals[EDIT_FILE] =
        g_signal_new("edit-file", MIJHAR_TYPE_PROBLEMS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                     G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_STRING, G_TYPE_STRING);
    signals[COUNTED] = g_signal_new("counted", MIJHAR_TYPE_PROBLEMS, G_SIGNAL_RUN_LAST, 0, NULL,
                                    NULL, NULL, G_TYPE_NONE, 2, G_TYPE_UINT, G_TYPE_UINT);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/problems.ui");
    gtk_widget_class_bind_template_child(widget_class, MijharProblems, stack);
    gtk_widget_class_bind_template_child(widget_class, MijharProblems, list);
    gtk_widget_class_bind_template_child(widget_class, MijharProblems, remainder);
    gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
    gtk_widget_class_bind_template_callback(widget_class, queue_refresh);
}

static void mijhar_problems_init(MijharProblems *self) {
    self->build = g_ptr_array_new_with_free_func((GDestroyNotify)compilation_unref);
    self->shown = g_array_new(FALSE, FALSE, sizeof(Problem));
    gtk_widget_init_template(GTK_WIDGET(self));
}
