/* Compiles drafts off the main thread. */
#include "viewers/job.h"

#include <malloc.h>

#include "base/stack.h"
#include "viewers/haste.h"
#include "viewers/heap.h"

/* The verifiers cost about as much as the passes, so only texts up to this size get them. */
#define VERIFIED_BYTES 8192
/* The memory of a smaller text's compilation stays in the heap, for the next. */
#define HUGE_BYTES (1 << 20)
/* Texts up to this size take turns on the resident thread; a longer one would keep the rest
 * waiting. */
#define RESIDENT_BYTES (256 << 10)
/* Its heap grows until it holds two compilations, the one shown and the next. In small pages, that
 * would make the first keys take three times as long as the rest. */
#define RESIDENT_HEAP_MEGABYTES 48

Outcome *outcome_ref(Outcome *outcome) {
    return outcome != NULL ? g_atomic_rc_box_acquire(outcome) : NULL;
}

typedef struct Litter {
    GDestroyNotify free;
    gpointer data;
} Litter;

static void free_litter(gpointer data, gpointer unused) {
    g_autofree Litter *litter = data;
    litter->free(litter->data);
}

static gpointer new_discarder(gpointer unused) {
    return g_thread_pool_new(free_litter, NULL, 1, FALSE, NULL);
}

static void discard(gpointer data, GDestroyNotify free) {
    static GOnce discarder = G_ONCE_INIT;
    Litter litter = {free, data};
    g_thread_pool_push(g_once(&discarder, new_discarder, NULL), g_memdup2(&litter, sizeof litter),
                       NULL);
}

bool job_is_huge(const Compilation *compilation) {
    return compilation->unit.file != NULL && compilation->unit.file->length > HUGE_BYTES;
}

static void drop_compilation(gpointer compilation) {
    bool is_huge = job_is_huge(compilation);
    compilation_unref(compilation);
    if (is_huge)
        malloc_trim(0);
}

void job_discard(Compilation *compilation) {
    discard(compilation, drop_compilation);
}

static void outcome_free(gpointer data) {
    g_autofree Outcome *outcome = data;
    asm_index_free(outcome->asm_index);
    history_index_free(outcome->history_index);
    register_chart_free(outcome->register_chart);
    draft_unref(outcome->draft);
    g_free(outcome->wanted_function);
    drop_compilation(outcome->compilation);
}

static void outcome_clear(gpointer outcome) {
    discard(g_memdup2(outcome, sizeof(Outcome)), outcome_free);
}

void outcome_unref(Outcome *outcome) {
    if (outcome != NULL)
        g_atomic_rc_box_release_full(outcome, outcome_clear);
}

static void index_outcome(Outcome *outcome) {
    const Compilation *compilation = outcome->compilation;
    const FunctionEntry *watched = compilation->watched;
    if (compilation->listing != NULL)
        outcome->asm_index =
            asm_index_new(compilation->listing, watched != NULL ? watched->name : NULL);
    if (watched != NULL && watched->history != NULL && watched->history->steps.count > 0)
        outcome->history_index = history_index_new(watched->history, &compilation->unit);
    if (watched != NULL && watched->registers != NULL)
        outcome->register_chart = register_chart_new(watched->registers);
}

static Outcome *compile_draft(const Job *job, Draft *draft) {
    gint64 start = g_get_monotonic_time();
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
    outcome->compilation = compile(&options);
    index_outcome(outcome);
    outcome->duration = g_get_monotonic_time() - start;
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
    haste_announce(task);
}

/* A heap belongs to a thread, so a thread that stays finds the pages of the last compilation but
 * one, where a new thread would fault in others. */
G_GNUC_NORETURN static void *serve(void *queue) {
    heap_prefer_huge_pages(RESIDENT_HEAP_MEGABYTES);
    for (;;) {
        g_autoptr(GTask) task = g_async_queue_pop(queue);
        Job *job = g_task_get_task_data(task);
        job->recipe->options.has_large_stack = true;
        run_job(task, NULL, job, NULL);
    }
}

static gpointer reside(gpointer queue) {
    stack_run_large(serve, queue);
    return NULL;
}

static gpointer new_resident(gpointer unused) {
    GAsyncQueue *queue = g_async_queue_new();
    g_thread_unref(g_thread_new("compiler", reside, queue));
    return queue;
}

void job_start(Job *job, GAsyncReadyCallback done) {
    static GOnce resident = G_ONCE_INIT;
    g_autoptr(GTask) task = g_task_new(NULL, NULL, done, job);
    g_task_set_task_data(task, job, NULL);
    if (job->good != NULL && job->good->duration < HASTE_PATIENCE)
        haste_expect(task);
    if (strnlen(job->recipe->draft->text, RESIDENT_BYTES) < RESIDENT_BYTES)
        g_async_queue_push(g_once(&resident, new_resident, NULL), g_steal_pointer(&task));
    else
        g_task_run_in_thread(task, run_job);
}

void job_free(Job *job) {
    recipe_free(job->recipe);
    g_free(job->function);
    outcome_unref(job->latest);
    outcome_unref(job->good);
    g_free(job);
}
