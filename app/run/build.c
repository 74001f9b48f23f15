/* A build copies all it needs on the main thread, so editing may go on while it runs. */
#include "app/run/build.h"

#include <glib/gstdio.h>

#include "driver/toolchain.h"

char *build_default_name(MijharWorkspace *workspace) {
    MijharProgram *program = mijhar_workspace_get_program(workspace);
    const char *folder = mijhar_program_get_folder(program);
    MijharDocument *document = mijhar_workspace_get_active(workspace);
    g_autofree char *name = g_filename_display_basename(
        folder != NULL ? folder : mijhar_document_get_source_path(document));
    char *dot = strrchr(name, '.');
    if (folder == NULL && dot != NULL && dot != name)
        *dot = '\0';
    guint target = TARGET_LINUX;
    g_object_get(program, "target", &target, NULL);
    return g_strconcat(name, target == TARGET_WINDOWS ? ".exe" : "", NULL);
}

static void copy_options(Build *build, MijharModel *model) {
    CompileOptions shown = mijhar_model_get_options(model);
    build->disabled_passes = g_strdupv((char **)shown.opt.disabled);
    build->options = compile_options_default();
    build->options.front_end.target = shown.front_end.target;
    build->options.front_end.runtime_checks = shown.front_end.runtime_checks;
    build->options.opt.level = shown.opt.level;
    build->options.opt.unrolls_loops = shown.opt.unrolls_loops;
    build->options.opt.disabled = (const char *const *)build->disabled_passes;
    build->options.x86.registers = shown.x86.registers;
    build->options.front_end.is_to_be_run = true;
    build->options.cancel = &build->cancel;
}

Build *build_new(MijharWorkspace *workspace, const char *output) {
    MijharDocument *document = mijhar_workspace_get_active(workspace);
    const char *path = mijhar_document_get_source_path(document);
    const GPtrArray *chosen = mijhar_program_get_sources(mijhar_workspace_get_program(workspace));
    Build *build = g_atomic_rc_box_new0(Build);
    build->compilations = g_ptr_array_new_with_free_func((GDestroyNotify)compilation_unref);
    build->sources = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < chosen->len; i++)
        g_ptr_array_add(build->sources, g_strdup(chosen->pdata[i]));
    if (chosen->len == 0)
        g_ptr_array_add(build->sources, g_strdup(path));
    build->texts = mijhar_workspace_dup_overlays(workspace, document);
    g_hash_table_insert(build->texts, g_strdup(path), mijhar_document_dup_text(document));
    copy_options(build, mijhar_document_get_model(document));

    if (output == NULL)
        build->scratch_folder = g_dir_make_tmp("mijhar-XXXXXX", NULL);
    g_autofree char *name = build_default_name(workspace);
    build->output = build->scratch_folder != NULL
                        ? g_build_filename(build->scratch_folder, name, NULL)
                        : g_strdup(output);
    return build;
}

static void build_clear(gpointer data) {
    Build *build = data;
    if (build->scratch_folder != NULL) {
        g_unlink(build->output);
        g_rmdir(build->scratch_folder);
    }
    g_ptr_array_unref(build->compilations);
    g_ptr_array_unref(build->sources);
    g_hash_table_unref(build->texts);
    g_strfreev(build->disabled_passes);
    g_free(build->scratch_folder);
    g_free(build->output);
}

void build_unref(Build *build) {
    g_atomic_rc_box_release_full(build, build_clear);
}

static gboolean compile_sources(Build *build) {
    gboolean is_sound = TRUE;
    for (guint i = 0; i < build->sources->len; i++) {
        CompileOptions options = build->options;
        options.path = build->sources->pdata[i];
        options.text = g_hash_table_lookup(build->texts, options.path);
        options.overlays = build->texts;
        Compilation *compilation = compile(&options);
        g_ptr_array_add(build->compilations, compilation);
        is_sound &= compilation->reached == STAGE_GENERATED;
    }
    return is_sound;
}

static gboolean make(Build *build, GError **error) {
    if (build->output == NULL) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Cannot make a folder in `%s`."),
                    g_get_tmp_dir());
        return FALSE;
    }
    if (!compile_sources(build)) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                            _("The program has errors, so it was not built."));
        return FALSE;
    }
    Toolchain toolchain = {.target = build->options.front_end.target};
    return toolchain_link(&toolchain, (Compilation *const *)build->compilations->pdata,
                          build->compilations->len, build->output, error);
}

static void raise_cancel(GCancellable *cancellable, gpointer cancel) {
    cancel_raise(cancel);
}

static void run_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    Build *build = data;
    GError *error = NULL;
    gulong handler =
        g_cancellable_connect(cancellable, G_CALLBACK(raise_cancel), &build->cancel, NULL);
    gboolean is_made = make(build, &error);
    g_cancellable_disconnect(cancellable, handler);
    if (is_made)
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

void build_run_async(Build *build, GCancellable *cancellable, GAsyncReadyCallback callback,
                     gpointer data) {
    g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, data);
    g_task_set_task_data(task, g_atomic_rc_box_acquire(build), (GDestroyNotify)build_unref);
    g_task_run_in_thread(task, run_in_thread);
}

gboolean build_run_finish(GAsyncResult *result, GError **error) {
    return g_task_propagate_boolean(G_TASK(result), error);
}
