/* Runs the program as it stands before and after the current step, in the interpreter, and shows
 * what the step bought. The counts go to the model, where the other views find their heat. */
#pragma once

#include "viewers/view.h"

#define MIJHAR_TYPE_RUN_BAR (mijhar_run_bar_get_type())
G_DECLARE_FINAL_TYPE(MijharRunBar, mijhar_run_bar, MIJHAR, RUN_BAR, MijharView)

/* Shows the bar and runs. Going to another step then runs that too, until the text or the settings
 * change: an edited program is never run unasked. */
void mijhar_run_bar_start(MijharRunBar *self);
