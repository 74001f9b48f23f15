/* Interprets the IR of one step in a child `baa` process, and brings back its counts. */
#pragma once

#include <gio/gio.h>

#include "driver/compilation.h"
#include "interp/profile.h"

#define PROFILE_RUN_MAX_OUTPUT (64u << 10)

typedef struct ProfileRun {
    Profile *profile; /* NULL if the program could not start; take it with g_steal_pointer */
    char *output;     /* the first PROFILE_RUN_MAX_OUTPUT bytes it printed, as valid UTF-8 */
    int status;
    bool was_stopped; /* the counts are those so far */
    char *fault;      /* why it failed or was refused, translated; NULL if it ended by itself */
    Span fault_span;  /* in any compilation of the same sources */
} ProfileRun;

/* Runs the IR after `options->opt.stop_after` steps, with `input` (or NULL) as standard input, in
 * a scratch folder. It blocks, so call it on a worker thread. Cancelling stops the program and
 * still gives a result. NULL means that the child could not be run at all. */
ProfileRun *profile_run(const CompileOptions *options, const char *input, GCancellable *cancellable,
                        GError **error);
void profile_run_free(ProfileRun *run);

/* The child's side, behind `baa --profile-job=FOLDER`. */
int profile_serve(const char *folder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(ProfileRun, profile_run_free)
