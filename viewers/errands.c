/* A running errand cannot be stopped; cancelling it only drops its result. */
#include "viewers/errands.h"

#include "viewers/job.h"

struct Errand {
    Errands *owner;
    const ErrandKind *kind;
    gpointer view;
    MijharModel *model;
    Compilation *compilation;
    gpointer order;
    bool is_cancelled;
};

static void start_waiting(Errands *errands);

static void errand_free(Errand *errand) {
    errand->kind->free(errand->order);
    job_discard(errand->compilation);
    mijhar_model_release(errand->model);
    g_object_unref(errand->model);
    g_object_unref(errand->view);
    g_free(errand);
}

static void run_errand(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    Errand *errand = data;
    errand->kind->work(errand->order);
    g_task_return_boolean(task, TRUE);
}

static void on_errand_done(GObject *source, GAsyncResult *result, gpointer data) {
    Errand *errand = data;
    errand->owner->running = NULL;
    if (!errand->is_cancelled)
        errand->kind->deliver(errand->view, errand->order);
    start_waiting(errand->owner);
    errand_free(errand);
}

static void start_waiting(Errands *errands) {
    if (errands->running != NULL || errands->waiting == NULL)
        return;
    errands->running = g_steal_pointer(&errands->waiting);
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_errand_done, errands->running);
    g_task_set_task_data(task, errands->running, NULL);
    g_task_run_in_thread(task, run_errand);
}

void errands_send(Errands *errands, const ErrandKind *kind, gpointer view, MijharModel *model,
                  gpointer order) {
    mijhar_model_hold(model);
    errands_cancel(errands);
    errands->waiting = g_new(Errand, 1);
    *errands->waiting = (Errand){errands,
                                 kind,
                                 g_object_ref(view),
                                 g_object_ref(model),
                                 compilation_ref(mijhar_model_get_good(model)),
                                 order};
    start_waiting(errands);
}

void errands_cancel(Errands *errands) {
    if (errands->running != NULL)
        errands->running->is_cancelled = true;
    g_clear_pointer(&errands->waiting, errand_free);
}
