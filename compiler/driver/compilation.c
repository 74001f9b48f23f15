#include "driver/compilation.h"

#include "base/stack.h"
#include "driver/languages.h"
#include "ir/journal.h"
#include "ir/words.h"
#include "tree/lower.h"

typedef struct Job {
    const CompileOptions *options;
    Compilation *result;
    Unit *unit;
    X86Options x86;
    int64_t phase_start;
} Job;

CompileOptions compile_options_default(void) {
    return (CompileOptions){
        .warnings = WARNINGS_DEFAULT,
        .goal = STAGE_GENERATED,
        .opt = {.level = 1, .stop_after = OPT_ALL_STEPS},
        .watched_offset = UINT32_MAX,
    };
}

static void end_phase(Job *job, const char *name) {
    int64_t now = g_get_monotonic_time();
    VEC_PUSH(&job->unit->arena, job->result->times, (PhaseTime){name, now - job->phase_start});
    job->phase_start = now;
}

static bool can_go_on(const Job *job) {
    return !compilation_has_errors(job->result) && !cancel_is_raised(job->options->cancel);
}

static void read_source(Job *job) {
    const CompileOptions *options = job->options;
    Unit *unit = job->unit;
    if (options->text == NULL) {
        unit->file = diag_load_source(&unit->diagnostics, &unit->sources, options->path, (Span){0});
        return;
    }
    TextFormat format;
    size_t length;
    g_autoptr(GError) error = NULL;
    g_autofree char *text =
        text_decode(options->text, strlen(options->text), &length, &format, &error);
    if (text == NULL || length > SOURCE_MAX_BYTES) {
        diag_report(&unit->diagnostics, DIAG_SYNTAX, (Span){0}, _("cannot read `%s`: %s"),
                    options->path, text == NULL ? error->message : _("it is too large"));
        return;
    }
    unit->file = source_add_text(&unit->sources, options->path, text, length, false);
    diag_check_source(&unit->diagnostics, unit->file);
}

static void analyze(Job *job) {
    Unit *unit = job->unit;
    read_source(job);
    end_phase(job, "read");
    unit->language = job->options->language;
    if (unit->language == NULL || unit->language == language_by_id("ir"))
        unit->language = language_for_file(unit->language != NULL ? ".ir" : job->options->path,
                                           unit->file != NULL ? unit->file->text : NULL);
    if (unit->language == NULL)
        unit->language = language_at(0);
    if (unit->file != NULL)
        unit->language->analyze(unit);
    diag_sort(&unit->diagnostics, &unit->sources);
    end_phase(job, "analyze");
}

static void report_fault(Job *job, const char *step, const IrFunction *function, IrFault fault) {
    diag_report(&job->unit->diagnostics, DIAG_INTERNAL, fault.span,
                _("the IR of `%s` is wrong after the step `%s`: %s"), function->symbol.name->text,
                step, fault.message);
}

static bool verify_lowered(Job *job, IrFunction *function) {
    IrFault fault = ir_verify(function, &job->unit->arena);
    if (fault.message == NULL)
        fault = ir_verify_ssa(function, &job->unit->arena);
    if (fault.message != NULL)
        report_fault(job, "lowering", function, fault);
    return fault.message == NULL;
}

static X86Module *machine_module(Job *job) {
    if (job->result->x86 == NULL)
        job->result->x86 = x86_module_new(job->unit->module, &job->unit->sources, &job->x86);
    return job->result->x86;
}

static void generate_at_once(IrFunction *function, void *data) {
    Job *job = data;
    if (job->options->opt.verifies && !verify_lowered(job, function))
        return;
    x86_add_function(machine_module(job), function);
}

/* With nothing to optimize or show, each function goes from tree to machine code while it is
 * still in the cache, and its memory serves the next. */
static bool can_stream(const Job *job) {
    const CompileOptions *options = job->options;
    return job->unit->module == NULL && options->opt.level == 0 &&
           options->watch == WATCH_NOTHING && options->goal == STAGE_GENERATED;
}

static int watch_rank(const Job *job, const IrSymbol *symbol) {
    const CompileOptions *options = job->options;
    uint64_t position = (uint64_t)job->unit->file->base + options->watched_offset;
    if (g_strcmp0(options->watched_name, symbol->name->text) == 0)
        return 4;
    if (symbol->span.start <= position && position <= symbol->span.end)
        return 3;
    if (g_ascii_strcasecmp(ir_usual_link_name(symbol->name->text), "main") == 0)
        return 2;
    return 1;
}

static IrFunction *function_of(const Job *job, const FunctionEntry *entry) {
    return job->unit->module->functions.items[entry->index];
}

static void list_functions(Job *job) {
    Compilation *result = job->result;
    uint32_t chosen = 0;
    int best = 0;
    VEC_EACH(i, job->unit->module->functions) {
        const IrSymbol *symbol = &job->unit->module->functions.items[i]->symbol;
        if (symbol->linkage == IR_IMPORTED || symbol->is_library)
            continue;
        int rank = watch_rank(job, symbol);
        if (rank > best) {
            best = rank;
            chosen = result->functions.count;
        }
        VEC_PUSH(&job->unit->arena, result->functions,
                 (FunctionEntry){symbol->name->text, symbol->span, .index = i});
    }
    if (job->options->watch == WATCH_ONE && best > 0)
        result->watched = &result->functions.items[chosen];
    VEC_EACH(i, result->functions) {
        FunctionEntry *entry = &result->functions.items[i];
        if (job->options->watch == WATCH_ALL || entry == result->watched)
            entry->history = journal_start(function_of(job, entry), job->options->ir_names);
    }
}

static void optimize(Job *job) {
    IrModule *module = job->unit->module;
    OptOptions options = job->options->opt;
    options.cancel = job->options->cancel;
    VEC_EACH(i, module->functions) {
        if (options.verifies && !verify_lowered(job, module->functions.items[i]))
            return;
    }
    OptResult outcome = opt_run(module, &options, &job->unit->arena);
    job->result->ir_step_count = outcome.steps_run;
    job->result->failed_step = outcome.failed_step;
    if (outcome.failed_step != NULL)
        report_fault(job, outcome.failed_step->name, outcome.failed_function, outcome.fault);
    end_phase(job, "optimize");
}

static void generate_functions(Job *job) {
    IrModule *module = job->unit->module;
    bool stopped_short = job->result->ir_step_count < opt_step_count(&job->options->opt);
    VEC_EACH(i, module->functions) {
        IrFunction *function = module->functions.items[i];
        if (!ir_has_body(function) || !can_go_on(job))
            continue;
        if (stopped_short)
            opt_leave_ssa(function);
        x86_add_function(machine_module(job), function);
    }
}

static void finish_code(Job *job) {
    Compilation *result = job->result;
    x86_finish(machine_module(job));
    if (x86_fault(result->x86) != NULL) {
        diag_report(&job->unit->diagnostics, DIAG_INTERNAL, (Span){0}, "%s",
                    x86_fault(result->x86));
        return;
    }
    VEC_EACH(i, result->functions) {
        FunctionEntry *entry = &result->functions.items[i];
        if (entry->history != NULL)
            entry->registers = x86_register_report(result->x86, function_of(job, entry));
    }
    if (job->options->wants_listing && can_go_on(job))
        result->listing = x86_listing(result->x86);
    end_phase(job, "generate");
}

/* Says whether there is more to do. */
static bool reach(Job *job, Stage stage) {
    if (!can_go_on(job))
        return false;
    job->result->reached = stage;
    return job->options->goal > stage;
}

static void *run_stages(void *data) {
    Job *job = data;
    analyze(job);
    if (!reach(job, STAGE_ANALYZED))
        return NULL;

    bool streams = can_stream(job);
    if (job->unit->module == NULL)
        lower_unit(job->unit, streams ? generate_at_once : NULL, job);
    if (!can_go_on(job))
        return NULL;
    list_functions(job);
    end_phase(job, streams ? "lower+select" : "lower");

    if (!streams) {
        optimize(job);
        if (!reach(job, STAGE_OPTIMIZED))
            return NULL;
        generate_functions(job);
    }
    if (can_go_on(job))
        finish_code(job);
    reach(job, STAGE_GENERATED);
    return NULL;
}

Compilation *compile(const CompileOptions *options) {
    Compilation *result = g_atomic_rc_box_new0(Compilation);
    Unit *unit = &result->unit;
    unit->options = options->front_end;
    unit->cancel = options->cancel;
    unit->sources.overlays = options->overlays;
    unit->diagnostics.enabled = options->warnings;
    unit->diagnostics.warnings_are_errors = options->warnings_are_errors;

    Job job = {options, result, unit, options->x86, g_get_monotonic_time()};
    job.x86.level = options->opt.level;
    job.x86.cancel = options->cancel;
    job.x86.wants_text |= options->wants_listing;
    if (options->has_large_stack)
        run_stages(&job);
    else
        stack_run_large(run_stages, &job);

    VEC_EACH(i, result->functions)
        journal_stop(function_of(&job, &result->functions.items[i]));
    unit->options.include_dirs = unit->options.defines = NULL;
    unit->cancel = NULL;
    unit->sources.overlays = NULL;
    return result;
}

Compilation *compilation_ref(Compilation *compilation) {
    return g_atomic_rc_box_acquire(compilation);
}

static void compilation_clear(void *data) {
    Compilation *compilation = data;
    VEC_EACH(i, compilation->functions)
        history_free(compilation->functions.items[i].history);
    if (compilation->x86 != NULL)
        x86_module_free(compilation->x86);
    unit_clear(&compilation->unit);
}

void compilation_unref(Compilation *compilation) {
    g_atomic_rc_box_release_full(compilation, compilation_clear);
}
