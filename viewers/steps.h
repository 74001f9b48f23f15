/* How the steps of a history are named and walked. */
#pragma once

#include "ir/history.h"

/* The pass's name in the user's language. */
const char *steps_name(const StepInfo *info);
/* Such as "7. constant-folding", for g_free. */
char *steps_title(const History *history, guint step);
/* The nearest step after `step`, or before it if `direction` is -1; `step` itself if there is none.
 * With `skips_unchanged`, only the first step and those with a change count. */
guint steps_neighbour(const History *history, guint step, int direction, bool skips_unchanged);
/* Markup for what a step did, as coloured signs and numbers, for g_free. */
char *steps_counts_markup(const Step *step, bool dark);
