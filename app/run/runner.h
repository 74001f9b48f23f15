/* Builds and runs the workspace's program, one at a time, and keeps what came of it.
 *
 * Signals: changed (), when its state or its outcome does */
#pragma once

#include "app/documents/workspace.h"
#include "app/run/outcome.h"
#include "app/run/transcript.h"

#define MIJHAR_TYPE_RUNNER (mijhar_runner_get_type())
G_DECLARE_FINAL_TYPE(MijharRunner, mijhar_runner, MIJHAR, RUNNER, GObject)

typedef enum RunnerState {
    RUNNER_IDLE,
    RUNNER_BUILDING,
    RUNNER_RUNNING,
} RunnerState;

MijharRunner *mijhar_runner_new(MijharWorkspace *workspace);

/* Each of these two ends what was going on. */
void mijhar_runner_run(MijharRunner *self);
void mijhar_runner_build(MijharRunner *self, const char *output);
void mijhar_runner_stop(MijharRunner *self);
void mijhar_runner_send_line(MijharRunner *self, const char *line);
void mijhar_runner_end_input(MijharRunner *self);
/* Says how the program ended again, in the language of the moment. */
void mijhar_runner_reword(MijharRunner *self);

RunnerState mijhar_runner_get_state(MijharRunner *self);
/* Whether the program's language is. */
gboolean mijhar_runner_is_right_to_left(MijharRunner *self);
const Outcome *mijhar_runner_get_outcome(MijharRunner *self);
MijharTranscript *mijhar_runner_get_transcript(MijharRunner *self);
/* Those of the last build if its source was faulty, else NULL. */
const GPtrArray *mijhar_runner_get_faulty_compilations(MijharRunner *self);
