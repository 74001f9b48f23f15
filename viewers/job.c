/* Compiles drafts off the main thread. */
#include "viewers/job.h"

#include <malloc.h>

/* The verifiers cost about as much as the passes, so only texts up to this size get them. */
#define VERIFIED_BYTES 8192
/* The memory of a smaller text's compilation stays in the heap, for the next. */
#define TRIMMED_BYTES (1 << 20)

Outcome *outcome_ref(Outcome *outcome) {
    return outcome != NULL ? g_atomic_rc_box_acquire(outcome) : NULL;
}

static void discard_compilation(gpointer compilation, gpointer unused) {
    const SourceFile *file = ((Compilation *)compilation)->unit.file;
    bool is_large = file != NULL && file->length > TRIMMED_BYTES;
    compilation_unref(compilation);
    if (is_large)
        malloc_trim(0);
}

static gpointer new_discarder(gpointer unused) {
    return g_thread_pool_new(discard_compilation, NULL, 1, FALSE, NULL);
}

void job_discard(Compilation *compilation) {
    static GOnce discarder = G_ONCE_INIT;
    g_thread_pool_push(g_once(&discarder, new_discarder, NULL), compilation, NULL);
}

static void outcome_clear(gpointer data) {
    Outcome *outcome = data;
    job_discard(outcome->compilation);
    asm_index_free(outcome->asm_index);
    draft_unref(outcome->draft);
    g_free(outcome->wanted_function);
}

void outcome_unref(Outcome *outcome) {
    if (outcome != NULL)
        g_atomic_rc_box_release_full(outcome, outcome_clear);
}

static Outcome *compile_draft(const Job *job, Draft *draft) {
    CompileOptions options = recipe_options_for(job->recipe, draft);
    options.opt.verifies = options.x86.verifies = strlen(draft->text) <= VERIFIED_BYTES;
    options.front_end.keeps_index = true;
    options.watch = WATCH_ONE;
    options.watched_name = job->function;
    options.wants_listing = true;

    Outcome *outcome = g_atomic_rc_box_new0(Outcome);
    outcome->draft = draft_ref(draft);
    outcome->settings_version = job->settings_version;
    outcome->wanted_function = g_strdup(job->function);
    const Compilation *compilation = outcome->compilation = compile(&options);
    if (compilation->listing != NULL)
        outcome->asm_index = asm_index_new(
            compilation->listing, compilation->watched != NULL ? compilation->watched->name : NULL);
    return outcome;
}

/* A fault of the compiler itself still leaves steps worth showing. */
static bool is_worth_showing(const Compilation *compilation) {
    const Diagnostics *diagnostics = &compilation->unit.diagnostics;
    VEC_EACH(i, diagnostics->list) {
        if (diagnostics->list.items[i]->is_error &&
            diagnostics->list.items[i]->kind != DIAG_INTERNAL)
            return false;
    }
    return true;
}

static bool is_outdated(const Outcome *good, const Job *job) {
    const FunctionEntry *watched = good->compilation->watched;
    return good->settings_version != job->settings_version ||
           (g_strcmp0(good->wanted_function, job->function) != 0 && watched != NULL &&
            g_strcmp0(watched->name, job->function) != 0);
}

static void replace_outcome(Outcome **slot, Outcome *outcome) {
    outcome_unref(*slot);
    *slot = outcome;
}

static void run_job(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    Job *job = data;
    Outcome *latest = compile_draft(job, job->recipe->draft);
    const SourceFile *file = latest->compilation->unit.file;
    if (job->latest != NULL)
        job->since_previous = text_shift_between(job->latest->compilation->unit.file, file);
    replace_outcome(&job->latest, latest);

    if (is_worth_showing(latest->compilation)) {
        replace_outcome(&job->good, outcome_ref(latest));
    } else if (job->good != NULL) {
        if (is_outdated(job->good, job)) {
            Outcome *again = compile_draft(job, job->good->draft);
            if (is_worth_showing(again->compilation))
                replace_outcome(&job->good, again);
            else
                outcome_unref(again);
        }
        job->since_good = text_shift_between(job->good->compilation->unit.file, file);
    }
    g_task_return_boolean(task, TRUE);
}

void job_start(Job *job, GAsyncReadyCallback done) {
    g_autoptr(GTask) task = g_task_new(NULL, NULL, done, job);
    g_task_set_task_data(task, job, NULL);
    g_task_run_in_thread(task, run_job);
}

void job_free(Job *job) {
    recipe_free(job->recipe);
    g_free(job->function);
    outcome_unref(job->latest);
    outcome_unref(job->good);
    g_free(job);
}
