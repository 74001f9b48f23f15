/* Run is a build to a temporary executable, and then a process on a terminal. */
#include "app/run/runner.h"

#include "app/run/build.h"
#include "app/run/process.h"
#include "driver/toolchain.h"

struct _MijharRunner {
    GObject parent_instance;
    MijharWorkspace *workspace;
    MijharTranscript *transcript;
    RunnerState state;
    Outcome outcome;
    Build *build;
    GCancellable *cancellable;
    GStrv arguments; /* NULL when it is only to be built */
    char *folder;
    Process *process;
    gboolean is_stopping;
    gboolean has_exited; /* by itself, with this wait status */
    int status;
    gboolean is_right_to_left;
};

G_DEFINE_FINAL_TYPE(MijharRunner, mijhar_runner, G_TYPE_OBJECT)

static guint changed;

static void enter(MijharRunner *self, RunnerState state) {
    self->state = state;
    g_signal_emit(self, changed, 0);
}

static void abandon(MijharRunner *self) {
    g_cancellable_cancel(self->cancellable);
    g_clear_object(&self->cancellable);
    g_clear_pointer(&self->process, process_free);
    g_clear_pointer(&self->build, build_unref);
    g_clear_pointer(&self->arguments, g_strfreev);
    g_clear_pointer(&self->folder, g_free);
    self->is_stopping = FALSE;
}

static void end_with(MijharRunner *self, Outcome outcome) {
    if (outcome.kind != OUTCOME_FAULTY_SOURCE)
        abandon(self);
    outcome_clear(&self->outcome);
    self->outcome = outcome;
    enter(self, RUNNER_IDLE);
}

static void end(MijharRunner *self, OutcomeKind kind, const char *sentence) {
    end_with(self, (Outcome){kind, g_utf8_make_valid(sentence, -1)});
}

static void on_output(const char *bytes, gsize size, gpointer data) {
    mijhar_transcript_feed(MIJHAR_RUNNER(data)->transcript, bytes, size);
}

static Outcome explain_exit(MijharRunner *self) {
    g_autofree char *tail = mijhar_transcript_dup_tail(self->transcript);
    return outcome_of_exit(self->status, tail);
}

void mijhar_runner_reword(MijharRunner *self) {
    if (self->has_exited)
        end_with(self, explain_exit(self));
}

static void on_exited(int status, gpointer data) {
    MijharRunner *self = data;
    mijhar_transcript_finish(self->transcript);
    if (self->is_stopping) {
        end(self, OUTCOME_STOPPED, _("The program was stopped."));
        return;
    }
    self->has_exited = TRUE;
    self->status = status;
    Outcome outcome = explain_exit(self);
    if (outcome.location != NULL)
        mijhar_transcript_link(self->transcript, outcome.location);
    end_with(self, outcome);
}

static gboolean launch(MijharRunner *self, GError **error) {
    if (!g_file_test(self->folder, G_FILE_TEST_IS_DIR)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                    _("The working folder `%s` does not exist."), self->folder);
        return FALSE;
    }
    g_autoptr(GPtrArray) starter =
        toolchain_run_command(self->build->options.front_end.target, self->build->output, error);
    if (starter == NULL)
        return FALSE;
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    for (guint i = 0; i < starter->len && starter->pdata[i] != NULL; i++)
        g_strv_builder_add(words, starter->pdata[i]);
    g_strv_builder_addv(words, (const char **)self->arguments);
    g_auto(GStrv) command = g_strv_builder_end(words);
    self->process = process_start((const char *const *)command, self->folder,
                                  (ProcessListener){on_output, on_exited, self}, error);
    return self->process != NULL;
}

/* The first line of a linker's complaint says what failed, and the rest is its own output. */
static void fail(MijharRunner *self, const GError *error) {
    g_auto(GStrv) parts = g_strsplit(error->message, "\n", 2);
    if (parts[1] != NULL)
        mijhar_transcript_remark(self->transcript, parts[1]);
    gboolean is_faulty = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA);
    end(self, is_faulty ? OUTCOME_FAULTY_SOURCE : OUTCOME_FAILURE, parts[0]);
}

static void on_built(GObject *source, GAsyncResult *result, gpointer data) {
    g_autoptr(GError) error = NULL;
    gboolean is_built = build_run_finish(result, &error);
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    MijharRunner *self = data;
    if (is_built && self->arguments == NULL) {
        g_autofree char *sentence = g_strdup_printf(_("Built `%s`."), self->build->output);
        end(self, OUTCOME_SUCCESS, sentence);
    } else if (is_built && launch(self, &error)) {
        enter(self, RUNNER_RUNNING);
    } else {
        fail(self, error);
    }
}

/* A file that is gone has no check box left to untick. */
static void forget_missing_sources(MijharRunner *self) {
    MijharProgram *program = mijhar_workspace_get_program(self->workspace);
    const GPtrArray *sources = mijhar_program_get_sources(program);
    for (guint i = sources->len; i > 0; i--) {
        g_autofree char *path = g_strdup(sources->pdata[i - 1]);
        if (g_file_test(path, G_FILE_TEST_EXISTS) ||
            mijhar_workspace_find(self->workspace, path) != NULL)
            continue;
        mijhar_workspace_say(self->workspace, _("`%s` is gone, and has left the program."), path);
        mijhar_program_set_source(program, path, FALSE);
    }
}

static gboolean begin(MijharRunner *self) {
    abandon(self);
    outcome_clear(&self->outcome);
    mijhar_transcript_clear(self->transcript);
    forget_missing_sources(self);
    self->has_exited = FALSE;
    MijharDocument *document = mijhar_workspace_get_active(self->workspace);
    const Language *language = mijhar_document_get_language(document);
    self->is_right_to_left = language != NULL && language->is_right_to_left;
    if (mijhar_workspace_get_program(self->workspace) != mijhar_document_get_program(document) ||
        path_is_source(mijhar_document_get_source_path(document)))
        return TRUE;
    g_autofree char *sentence = g_strdup_printf(
        _("`%s` is not a program. Open its folder and choose the sources to build."),
        mijhar_document_get_name(document));
    end(self, OUTCOME_FAILURE, sentence);
    return FALSE;
}

static void start_build(MijharRunner *self, const char *output) {
    self->build = build_new(self->workspace, output);
    self->cancellable = g_cancellable_new();
    build_run_async(self->build, self->cancellable, on_built, self);
    enter(self, RUNNER_BUILDING);
}

static char *choose_folder(MijharRunner *self, MijharProgram *program) {
    char *folder = NULL;
    g_object_get(program, "working-folder", &folder, NULL);
    if (folder == NULL)
        folder = g_strdup(mijhar_program_get_folder(program));
    MijharDocument *document = mijhar_workspace_get_active(self->workspace);
    return folder != NULL ? folder : g_path_get_dirname(mijhar_document_get_source_path(document));
}

void mijhar_runner_run(MijharRunner *self) {
    if (!begin(self))
        return;
    g_autoptr(GError) error = NULL;
    MijharProgram *program = mijhar_workspace_get_program(self->workspace);
    self->folder = choose_folder(self, program);
    self->arguments = mijhar_program_split_arguments(program, &error);
    if (self->arguments != NULL)
        start_build(self, NULL);
    else
        fail(self, error);
}

void mijhar_runner_build(MijharRunner *self, const char *output) {
    if (!begin(self))
        return;
    if (path_is_source(output) || mijhar_workspace_find(self->workspace, output) != NULL) {
        g_autofree char *sentence =
            g_strdup_printf(_("`%s` is a source file. Choose another name."), output);
        end(self, OUTCOME_FAILURE, sentence);
        return;
    }
    start_build(self, output);
}

void mijhar_runner_stop(MijharRunner *self) {
    if (self->state == RUNNER_BUILDING) {
        end(self, OUTCOME_STOPPED, _("The build was stopped."));
    } else if (self->state == RUNNER_RUNNING) {
        self->is_stopping = TRUE;
        process_kill(self->process);
    }
}

void mijhar_runner_send_line(MijharRunner *self, const char *line) {
    if (self->process != NULL)
        process_send_line(self->process, line);
}

void mijhar_runner_end_input(MijharRunner *self) {
    if (self->process != NULL)
        process_end_input(self->process);
}

RunnerState mijhar_runner_get_state(MijharRunner *self) {
    return self->state;
}

gboolean mijhar_runner_is_right_to_left(MijharRunner *self) {
    return self->is_right_to_left;
}

const Outcome *mijhar_runner_get_outcome(MijharRunner *self) {
    return &self->outcome;
}

MijharTranscript *mijhar_runner_get_transcript(MijharRunner *self) {
    return self->transcript;
}

const GPtrArray *mijhar_runner_get_faulty_compilations(MijharRunner *self) {
    return self->outcome.kind == OUTCOME_FAULTY_SOURCE ? self->build->compilations : NULL;
}

MijharRunner *mijhar_runner_new(MijharWorkspace *workspace) {
    MijharRunner *self = g_object_new(MIJHAR_TYPE_RUNNER, NULL);
    self->workspace = g_object_ref(workspace);
    return self;
}

static void mijhar_runner_dispose(GObject *object) {
    MijharRunner *self = MIJHAR_RUNNER(object);
    abandon(self);
    outcome_clear(&self->outcome);
    g_clear_object(&self->transcript);
    g_clear_object(&self->workspace);
    G_OBJECT_CLASS(mijhar_runner_parent_class)->dispose(object);
}

static void mijhar_runner_class_init(MijharRunnerClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_runner_dispose;
    changed = g_signal_new("changed", MIJHAR_TYPE_RUNNER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                           G_TYPE_NONE, 0);
}

static void mijhar_runner_init(MijharRunner *self) {
    self->transcript = mijhar_transcript_new();
}
