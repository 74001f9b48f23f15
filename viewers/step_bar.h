/* The step bar: the timeline, the buttons that walk it, and what the current step did. */
#pragma once

#include "viewers/view.h"

#define MIJHAR_TYPE_STEP_BAR (mijhar_step_bar_get_type())
G_DECLARE_FINAL_TYPE(MijharStepBar, mijhar_step_bar, MIJHAR, STEP_BAR, MijharView)

/* `command` is first-step, previous-step, play, next-step, last-step or run-step. It works while
 * hidden. */
void mijhar_step_bar_command(MijharStepBar *self, const char *command);
/* Leaves out what does not fit beside a second bar. */
void mijhar_step_bar_set_compact(MijharStepBar *self, bool is_compact);
