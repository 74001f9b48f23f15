#include "cli/build.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <sys/resource.h>

#include "cli/dump.h"
#include "cli/report.h"

static Status report_error(const GError *error) {
    return report_failure(STATUS_TOOLCHAIN, "%s", error->message);
}

static Status status_of(const Compilation *compilation) {
    VEC_EACH(i, compilation->unit.diagnostics.list) {
        if (compilation->unit.diagnostics.list.items[i]->kind == DIAG_INTERNAL)
            return STATUS_INTERNAL;
    }
    return compilation_has_errors(compilation) ? STATUS_SOURCE : STATUS_OK;
}

char *build_scratch_path(Build *build, const char *name, GError **error) {
    if (build->scratch == NULL)
        build->scratch = scratch_folder_new(error);
    return build->scratch != NULL ? g_build_filename(build->scratch, name, NULL) : NULL;
}

static char *with_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    bool has_one = dot != NULL && dot > path && strchr(dot, '/') == NULL && dot[-1] != '/';
    return g_strdup_printf("%.*s%s", (int)(has_one ? (size_t)(dot - path) : strlen(path)), path,
                           extension);
}

/* Refuses to write over anything that was read as source. */
static Status check_output(const Build *build, const char *path) {
    GStatBuf output, input;
    if (g_stat(path, &output) != 0 || !S_ISREG(output.st_mode))
        return STATUS_OK;
    for (guint i = 0; i < build->compilations->len; i++) {
        const SourceSet *sources = &((Compilation *)build->compilations->pdata[i])->unit.sources;
        VEC_EACH(j, sources->files) {
            const SourceFile *file = sources->files.items[j];
            bool is_snippet = i == 0 && j == 0 && build->options->compile.text != NULL;
            if (!file->is_library && !is_snippet && g_stat(file->path, &input) == 0 &&
                input.st_dev == output.st_dev && input.st_ino == output.st_ino)
                return report_failure(
                    STATUS_USAGE,
                    _("the output would overwrite the source `%s`; choose another with `-o`"),
                    path);
        }
    }
    return STATUS_OK;
}

static Status write_text(const Build *build, const char *path, const GString *text) {
    if (strcmp(path, "-") == 0) {
        fwrite(text->str, 1, text->len, stdout);
        return STATUS_OK;
    }
    g_autoptr(GError) error = NULL;
    Status status = check_output(build, path);
    if (status == STATUS_OK && !files_write(path, text->str, text->len, false, &error))
        return report_error(error);
    return status;
}

static CompileOptions options_for(const Build *build, guint index, Stage goal) {
    const Options *options = build->options;
    CompileOptions compile = options->compile;
    compile.path = options->sources->pdata[index];
    compile.goal = goal;
    if (index > 0)
        compile.text = NULL;
    compile.front_end.is_snippet = compile.text != NULL;
    compile.front_end.is_to_be_run =
        options->mode >= MODE_RUN || (options->mode == MODE_LINK && !options->emits_ir);
    compile.x86.wants_text = options->mode == MODE_ASSEMBLY || options->is_verbose;
    return compile;
}

/* Compiles a source that has been read once already, and may have been a pipe. */
static Compilation *compile_again(const Build *build, guint index, CompileOptions options) {
    const Compilation *first = build->compilations->pdata[index];
    if (options.text == NULL)
        options.text = first->unit.file->text;
    options.warnings = 0;
    Compilation *again = compile(&options);
    if (compilation_has_errors(again))
        report_text(&again->unit, build->options->has_colour);
    return again;
}

static void print_times(const char *path, const Compilation *compilation) {
    int64_t total = 0;
    fprintf(stderr, "[TIME] file=%s", path);
    VEC_EACH(i, compilation->times) {
        const PhaseTime *time = &compilation->times.items[i];
        fprintf(stderr, " %s=%.6f", time->name, (double)time->microseconds / 1e6);
        total += time->microseconds;
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    const IrModule *module = compilation->unit.module;
    size_t ir_bytes = module != NULL ? module->arena.reserved + module->spare.reserved : 0;
    for (uint32_t i = 0; module != NULL && i < module->functions.count; i++)
        ir_bytes += module->functions.items[i]->arena.reserved +
                    module->functions.items[i]->graph_arena.reserved +
                    module->functions.items[i]->code_arena.reserved;
    fprintf(stderr, " total=%.6f\n[MEM] tree_bytes=%zu ir_bytes=%zu peak_rss_kb=%ld\n",
            (double)total / 1e6, compilation->unit.arena.reserved, ir_bytes, usage.ru_maxrss);
}

static Stage goal_of(const Options *options) {
    if (options->mode >= MODE_CHECK && options->mode <= MODE_DUMP)
        return STAGE_ANALYZED;
    return options->mode == MODE_INTERPRET ? STAGE_OPTIMIZED : STAGE_GENERATED;
}

static bool uses_cache(const Options *options) {
    return options->is_incremental && (options->mode <= MODE_OBJECT || options->mode == MODE_RUN);
}

/* A source is always analyzed, so that its warnings are given and its includes looked up afresh.
 * The cache spares the rest. */
static Compilation *compile_source(Build *build, guint index) {
    const Options *options = build->options;
    CompileOptions wanted = options_for(build, index, goal_of(options));
    wanted.front_end.keeps_index = (options->dumps & (DUMP_TOKENS | DUMP_TREE)) != 0;
    bool is_cached = false;
    g_autoptr(Compilation) analyzed = NULL;
    if (uses_cache(options)) {
        CompileOptions analysis = wanted;
        analysis.goal = STAGE_ANALYZED;
        analyzed = compile(&analysis);
        g_autofree char *path = cache_path(options, &analyzed->unit);
        is_cached = !compilation_has_errors(analyzed) && g_file_test(path, G_FILE_TEST_IS_REGULAR);
    }
    g_array_append_val(build->cache_hits, is_cached);
    if (options->is_verbose)
        fprintf(stderr, is_cached ? _("Reusing the object of %s\n") : _("Compiling %s\n"),
                wanted.path);
    return is_cached ? g_steal_pointer(&analyzed) : compile(&wanted);
}

static Status compile_sources(Build *build) {
    const Options *options = build->options;
    Status status = STATUS_OK;
    for (guint i = 0; i < options->sources->len; i++) {
        Compilation *compilation = compile_source(build, i);
        g_ptr_array_add(build->compilations, compilation);
        if (!options->is_json)
            report_text(&compilation->unit, options->has_colour);
        if (options->times_phases)
            print_times(options->sources->pdata[i], compilation);
        status = MAX(status, status_of(compilation));
    }
    if (options->is_json)
        report_json(options, build->compilations);
    return status;
}

/* Unless --stop-after says otherwise: as lowered, or as optimized and still in SSA form. */
static Status append_ir(const Build *build, guint index, bool is_optimized, GString *out) {
    CompileOptions options = options_for(build, index, STAGE_OPTIMIZED);
    if (options.opt.stop_after == OPT_ALL_STEPS)
        options.opt.stop_after = is_optimized ? opt_step_count(&options.opt) - 1 : 0;
    g_autoptr(Compilation) compilation = compile_again(build, index, options);
    if (!compilation_has_errors(compilation))
        ir_print_module(out, compilation->unit.module, options.ir_names);
    return status_of(compilation);
}

static Status append_history(const Build *build, guint index, GString *out) {
    unsigned dumps = build->options->dumps;
    CompileOptions options = options_for(build, index, STAGE_OPTIMIZED);
    if ((dumps & DUMP_REGISTERS) ||
        ((dumps & DUMP_PASSES) && options.opt.stop_after > opt_step_count(&options.opt)))
        options.goal = STAGE_GENERATED;
    options.watch = WATCH_ALL;
    g_autoptr(Compilation) compilation = compile_again(build, index, options);
    if (dumps & DUMP_STEPS)
        dump_steps(out, compilation, &options.opt);
    if (dumps & DUMP_PASSES)
        dump_passes(out, compilation);
    if (dumps & DUMP_REGISTERS)
        dump_registers(out, compilation);
    return status_of(compilation);
}

/* The tokens and the partial tree are shown for a faulty source too. */
static Status print_dumps(const Build *build, guint index) {
    const Compilation *compilation = build->compilations->pdata[index];
    unsigned dumps = build->options->dumps;
    g_autoptr(GString) out = g_string_new(NULL);
    if (dumps & DUMP_TOKENS)
        dump_tokens(out, &compilation->unit);
    if (dumps & DUMP_TREE)
        dump_tree(out, &compilation->unit);
    Status status = status_of(compilation);
    if (status == STATUS_OK && (dumps & DUMP_IR))
        status = append_ir(build, index, false, out);
    if (status == STATUS_OK && (dumps & DUMP_OPTIMIZED_IR))
        status = append_ir(build, index, true, out);
    if (status == STATUS_OK && (dumps & (DUMP_STEPS | DUMP_PASSES | DUMP_REGISTERS)))
        status = append_history(build, index, out);
    write_text(build, "-", out);
    return status;
}

/* What -o names if the mode makes files of this kind, else the source's name. */
static char *output_for(const Build *build, guint index, Mode mode, const char *extension) {
    const Options *options = build->options;
    return options->mode == mode && options->output != NULL
               ? g_strdup(options->output)
               : with_extension(options->sources->pdata[index], extension);
}

static Status emit_ir(const Build *build, guint index) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *path = output_for(build, index, MODE_DUMP, ".ir");
    Status status = append_ir(build, index, false, text);
    return status != STATUS_OK ? status : write_text(build, path, text);
}

static Status emit_assembly(const Build *build, guint index) {
    const Compilation *compilation = build->compilations->pdata[index];
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *path = output_for(build, index, MODE_ASSEMBLY, ".s");
    x86_write_assembly(compilation->x86, text);
    return write_text(build, path, text);
}

static Status emit_object(Build *build, guint index) {
    const Options *options = build->options;
    const Compilation *compilation = build->compilations->pdata[index];
    g_autoptr(GError) error = NULL;
    g_autofree char *name = g_strdup_printf("%u.o", index);
    char *path = options->mode == MODE_OBJECT ? output_for(build, index, MODE_OBJECT, ".o")
                                              : build_scratch_path(build, name, &error);
    if (path == NULL)
        return report_error(error);
    g_ptr_array_add(build->objects, path);
    Status status = check_output(build, path);
    if (status != STATUS_OK)
        return status;

    g_autofree char *cached = uses_cache(options) ? cache_path(options, &compilation->unit) : NULL;
    bool is_written =
        compilation->x86 == NULL
            ? files_copy(cached, path, false, &error)
            : toolchain_write_object(&options->toolchain, compilation, path, &error) &&
                  (cached == NULL || cache_store(cached, path, &error));
    return is_written ? STATUS_OK : report_error(error);
}

static Status emit_files(Build *build, guint index) {
    const Options *options = build->options;
    const Compilation *compilation = build->compilations->pdata[index];
    bool makes_object = options->mode <= MODE_OBJECT || options->mode == MODE_RUN;
    bool keeps_assembly =
        options->is_verbose && options->mode <= MODE_OBJECT && compilation->x86 != NULL;
    Status status = options->emits_ir ? emit_ir(build, index) : STATUS_OK;
    if (status == STATUS_OK && (options->mode == MODE_ASSEMBLY || keeps_assembly))
        status = emit_assembly(build, index);
    if (status == STATUS_OK && makes_object)
        status = emit_object(build, index);
    return status;
}

/* `baa --emit-ir library.baa` has done its job, though there is no program to link. */
static bool wants_only_ir(const Build *build) {
    if (!build->options->emits_ir || build->options->output != NULL)
        return false;
    for (guint i = 0; i < build->compilations->len; i++) {
        const IrModule *module = ((Compilation *)build->compilations->pdata[i])->unit.module;
        for (uint32_t j = 0; module == NULL || j < module->functions.count; j++) {
            if (module == NULL ||
                strcmp(module->functions.items[j]->symbol.link_name->text, "main") == 0)
                return false;
        }
    }
    return true;
}

static Status link_program(Build *build, char **executable) {
    const Options *options = build->options;
    const char *usual = options->toolchain.target == TARGET_WINDOWS ? "out.exe" : "out";
    g_autoptr(GError) error = NULL;
    *executable = options->output != NULL     ? g_strdup(options->output)
                  : options->mode == MODE_RUN ? build_scratch_path(build, usual, &error)
                                              : g_strdup(usual);
    if (*executable == NULL)
        return report_error(error);
    Status status = check_output(build, *executable);
    if (status == STATUS_OK &&
        !toolchain_link_objects(&options->toolchain, (const char *const *)build->objects->pdata,
                                *executable, &error))
        return report_error(error);
    return status;
}

static Status make_outputs(Build *build, char **executable) {
    const Options *options = build->options;
    Status status = compile_sources(build);
    for (guint i = 0; options->dumps != 0 && i < options->sources->len; i++) {
        Status dumped = print_dumps(build, i);
        status = MAX(status, dumped);
    }
    for (guint i = 0; status == STATUS_OK && i < options->sources->len; i++)
        status = emit_files(build, i);
    if (status == STATUS_OK &&
        (options->mode == MODE_RUN || (options->mode == MODE_LINK && !wants_only_ir(build))))
        status = link_program(build, executable);

    g_autoptr(GError) error = NULL;
    if (status == STATUS_OK && options->manifest != NULL &&
        (status = check_output(build, options->manifest)) == STATUS_OK &&
        !manifest_write(build, *executable, &error))
        status = report_error(error);
    if (fflush(stdout) != 0 || ferror(stdout))
        return report_failure(STATUS_TOOLCHAIN, _("cannot write to standard output"));
    return status;
}

int build_all(const Options *options) {
    Build build = {
        .options = options,
        .compilations = g_ptr_array_new_with_free_func((GDestroyNotify)compilation_unref),
        .objects = g_ptr_array_new_null_terminated(1, g_free, TRUE),
        .cache_hits = g_array_new(FALSE, FALSE, sizeof(bool)),
    };
    gint64 start = g_get_monotonic_time();
    g_autofree char *executable = NULL;
    int status = (int)make_outputs(&build, &executable);
    if (options->is_verbose) {
        fputs(options->toolchain.log->str, stderr);
        fprintf(stderr, _("Finished in %.3f seconds\n"),
                (double)(g_get_monotonic_time() - start) / 1e6);
    }

    if (status == STATUS_OK && options->mode == MODE_RUN)
        status = run_executable(&build, executable);
    else if (status == STATUS_OK && options->mode == MODE_JIT)
        status = run_in_memory(&build);
    else if (status == STATUS_OK && options->mode == MODE_INTERPRET)
        status = run_interpreted(&build);

    g_ptr_array_unref(build.compilations);
    g_ptr_array_unref(build.objects);
    g_array_unref(build.cache_hits);
    g_clear_pointer(&build.scratch, scratch_folder_free);
    return status;
}
