/* Parent and child share a scratch folder: `job` and `input` go in, `result` and `profile` come
 * out. The child compiles the same text with the same options, and so has the same ids. */
#include "driver/profile_run.h"

#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/paths.h"
#include "driver/files.h"
#include "driver/languages.h"
#include "interp/interp.h"

/* Path, text, language, overlays, include folders, defines, disabled passes, run-time checks,
 * level, last step, unrolling. */
#define JOB_TYPE "(aymssa(ays)aayaayaayuuub)"
/* Outcome, status, message, span. */
#define RESULT_TYPE "(uimsuu)"
#define POLL_MILLISECONDS 100
#define GRACE_MICROSECONDS (2 * G_USEC_PER_SEC)

static GVariant *list_variant(const char *const *list) {
    return g_variant_new_bytestring_array(list, list != NULL ? -1 : 0);
}

static GVariant *job_variant(const CompileOptions *options) {
    GVariantBuilder overlays = G_VARIANT_BUILDER_INIT((const GVariantType *)"a(ays)");
    if (options->overlays != NULL) {
        GHashTableIter each;
        g_hash_table_iter_init(&each, options->overlays);
        for (gpointer path, text; g_hash_table_iter_next(&each, &path, &text);)
            g_variant_builder_add(&overlays, "(^ays)", path, text);
    }
    return g_variant_new(
        "(^aymss@a(ays)@aay@aay@aayuuub)", options->path, options->text,
        options->language != NULL ? options->language->id : "", g_variant_builder_end(&overlays),
        list_variant(options->front_end.include_dirs), list_variant(options->front_end.defines),
        list_variant(options->opt.disabled), options->front_end.runtime_checks, options->opt.level,
        options->opt.stop_after, options->opt.unrolls_loops);
}

static bool save_variant(const char *folder, const char *name, GVariant *floating, GError **error) {
    g_autoptr(GVariant) value = g_variant_ref_sink(floating);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return files_write(path, g_variant_get_data(value), g_variant_get_size(value), false, error);
}

static GVariant *load_variant(const char *folder, const char *name, const char *type) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    char *data;
    gsize size;
    if (!g_file_get_contents(path, &data, &size, NULL))
        return NULL;
    return g_variant_ref_sink(
        g_variant_new_from_data(G_VARIANT_TYPE(type), data, size, FALSE, g_free, data));
}

static Compilation *compile_job(GVariant *job) {
    CompileOptions options = compile_options_default();
    g_autoptr(GVariantIter) unsaved = NULL;
    g_autofree const char **include_dirs = NULL, **defines = NULL, **disabled = NULL;
    const char *language;
    gboolean unrolls;
    g_variant_get(job, "(^&aym&s&sa(ays)^a&ay^a&ay^a&ayuuub)", &options.path, &options.text,
                  &language, &unsaved, &include_dirs, &defines, &disabled,
                  &options.front_end.runtime_checks, &options.opt.level, &options.opt.stop_after,
                  &unrolls);
    g_autoptr(GHashTable) overlays = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (char *path, *text; g_variant_iter_next(unsaved, "(^ays)", &path, &text);)
        g_hash_table_insert(overlays, path, text);
    options.language = language_by_id(language);
    options.overlays = overlays;
    options.front_end.include_dirs = include_dirs;
    options.front_end.defines = defines;
    options.front_end.is_to_be_run = true;
    options.opt.disabled = disabled;
    options.opt.unrolls_loops = unrolls;
    options.goal = STAGE_OPTIMIZED;
    return compile(&options);
}

int profile_serve(const char *folder) {
    g_autoptr(GVariant) job = load_variant(folder, "job", JOB_TYPE);
    if (job == NULL)
        return 1;
    g_autoptr(Compilation) compilation = compile_job(job);
    InterpResult result = {INTERP_REFUSED, 1, _("the program has errors")};
    for (uint32_t i = compilation->unit.diagnostics.list.count; i-- > 0;) {
        const Diagnostic *diagnostic = compilation->unit.diagnostics.list.items[i];
        if (diagnostic->is_error)
            result = (InterpResult){INTERP_REFUSED, 1, diagnostic->message, 0, diagnostic->span};
    }
    if (!compilation_has_errors(compilation) && chdir(folder) == 0) {
        InterpUnit unit = {compilation->unit.module, &compilation->unit.sources};
        g_autofree char *profile = g_build_filename(folder, "profile", NULL);
        result = interp_run(&unit, 1, (char *[]){"program", NULL}, profile);
    }
    fflush(NULL);
    GVariant *report = g_variant_new(RESULT_TYPE, result.outcome, result.status, result.message,
                                     result.span.start, result.span.end);
    _exit(save_variant(folder, "result", report, NULL) ? 0 : 1);
}

static void set_up_child(gpointer unused) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static GSubprocess *spawn_child(const char *folder, GError **error) {
    g_autofree char *baa = paths_find("bin/baa", "compiler/baa");
    if (baa == NULL) {
        g_set_error_literal(error, G_FILE_ERROR, G_FILE_ERROR_NOENT,
                            _("the `baa` command was not found beside Mijhar"));
        return NULL;
    }
    g_autofree char *input = g_build_filename(folder, "input", NULL);
    g_auto(GStrv) environment = i18n_user_environment();
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
    g_subprocess_launcher_set_environ(launcher, environment);
    g_subprocess_launcher_set_stdin_file_path(launcher, input);
    g_subprocess_launcher_set_child_setup(launcher, set_up_child, NULL, NULL);
    return g_subprocess_launcher_spawn(launcher, error, baa, "--profile-job", folder, "--language",
                                       i18n_is_arabic() ? "ar" : "en", NULL);
}

static gboolean keep_waking(gpointer unused) {
    return G_SOURCE_CONTINUE;
}

/* Reads until the child closes its output. A cancelled child is asked to stop, then made to. */
static char *collect_output(GSubprocess *child, GCancellable *cancellable) {
    g_autofree char *identifier = g_strdup(g_subprocess_get_identifier(child));
    pid_t group = identifier != NULL ? (pid_t)g_ascii_strtoll(identifier, NULL, 10) : 0;
    GPollableInputStream *pipe = G_POLLABLE_INPUT_STREAM(g_subprocess_get_stdout_pipe(child));
    g_autoptr(GMainContext) context = g_main_context_new();
    GSource *wakers[] = {g_pollable_input_stream_create_source(pipe, NULL),
                         g_timeout_source_new(POLL_MILLISECONDS)};
    for (size_t i = 0; i < G_N_ELEMENTS(wakers); i++) {
        g_source_set_callback(wakers[i], keep_waking, NULL, NULL);
        g_source_attach(wakers[i], context);
        g_source_unref(wakers[i]);
    }

    g_autoptr(GString) output = g_string_new(NULL);
    gint64 deadline = 0;
    for (;;) {
        char buffer[8192];
        g_autoptr(GError) error = NULL;
        gssize size =
            g_pollable_input_stream_read_nonblocking(pipe, buffer, sizeof buffer, NULL, &error);
        if (size == 0 || (size < 0 && error->code != G_IO_ERROR_WOULD_BLOCK) ||
            (deadline != 0 && g_get_monotonic_time() > deadline))
            break;
        if (size > 0)
            g_string_append_len(output, buffer,
                                MIN(size, (gssize)(PROFILE_RUN_MAX_OUTPUT - output->len)));
        if (deadline == 0 && group > 0 && g_cancellable_is_cancelled(cancellable)) {
            kill(-group, SIGTERM);
            deadline = g_get_monotonic_time() + GRACE_MICROSECONDS;
        }
        if (size < 0)
            g_main_context_iteration(context, TRUE);
    }
    if (deadline != 0)
        kill(-group, SIGKILL);
    return g_utf8_make_valid(output->str, (gssize)output->len);
}

static void read_result(ProfileRun *run, const char *folder, bool was_cancelled) {
    g_autofree char *profile = g_build_filename(folder, "profile", NULL);
    g_autoptr(GVariant) result = load_variant(folder, "result", RESULT_TYPE);
    run->profile = profile_load(profile, NULL);
    guint32 outcome = was_cancelled ? INTERP_STOPPED : INTERP_FAULTED;
    if (result != NULL)
        g_variant_get(result, RESULT_TYPE, &outcome, &run->status, &run->fault,
                      &run->fault_span.start, &run->fault_span.end);
    else if (!was_cancelled)
        run->fault = g_strdup(_("the program ended its process before it could be counted"));
    run->was_stopped = outcome == INTERP_STOPPED;
}

ProfileRun *profile_run(const CompileOptions *options, const char *input, GCancellable *cancellable,
                        GError **error) {
    if (options->front_end.target != TARGET_LINUX) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                            _("the interpreter runs only code for Linux"));
        return NULL;
    }
    g_autoptr(ScratchFolder) folder = scratch_folder_new(error);
    if (folder == NULL || !save_variant(folder, "job", job_variant(options), error))
        return NULL;
    g_autofree char *input_path = g_build_filename(folder, "input", NULL);
    if (!files_write(input_path, input, input != NULL ? strlen(input) : 0, false, error))
        return NULL;
    g_autoptr(GSubprocess) child = spawn_child(folder, error);
    if (child == NULL)
        return NULL;

    ProfileRun *run = g_new0(ProfileRun, 1);
    run->output = collect_output(child, cancellable);
    if (!g_subprocess_wait(child, cancellable, NULL)) {
        g_subprocess_force_exit(child);
        g_subprocess_wait(child, NULL, NULL);
    }
    read_result(run, folder, g_cancellable_is_cancelled(cancellable));
    return run;
}

void profile_run_free(ProfileRun *run) {
    g_clear_pointer(&run->profile, profile_free);
    g_free(run->output);
    g_free(run->fault);
    g_free(run);
}
