/* The work that a model hands to its worker thread, and what comes back. */
#pragma once

#include <gio/gio.h>

#include "viewers/asm_index.h"
#include "viewers/history_index.h"
#include "viewers/locate.h"
#include "viewers/recipe.h"
#include "viewers/register_chart.h"

/* Whether it is of so long a text that nothing should keep it alive without need. */
bool job_is_huge(const Compilation *compilation);
/* Drops a reference on another thread, since freeing a large compilation takes long. */
void job_discard(Compilation *compilation);

/* A compilation with what was prepared from it. Likewise shared. */
typedef struct Outcome {
    Draft *draft;
    guint settings_version;
    char *wanted_function; /* the one that was asked for, which need not exist */
    Compilation *compilation;
    AsmIndex *asm_index; /* each of these three may be NULL */
    HistoryIndex *history_index;
    RegisterChart *register_chart;
    gint64 duration; /* of making it all, in microseconds */
} Outcome;

Outcome *outcome_ref(Outcome *outcome);
void outcome_unref(Outcome *outcome);

typedef struct Job {
    /* Given, and owned by the job. */
    Recipe *recipe;
    guint settings_version;
    char *function;
    gpointer owner; /* not a reference: the model clears it when it goes */

    /* The model's outcomes, which the job replaces. When the draft has errors, `good` is the last
     * draft without any, compiled again if the settings or the function have changed. */
    Outcome *latest;
    Outcome *good;
    TextShift since_previous; /* from the text of the former `latest` */
    TextShift since_good;
} Job;

/* Runs the job on a worker; `done` gets the job as its data, and must free it. */
void job_start(Job *job, GAsyncReadyCallback done);
void job_free(Job *job);
