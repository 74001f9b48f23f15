/* `mijhar --export`, which needs no display. */
#pragma once

#include "app/launch.h"
#include "driver/compilation.h"

/* Gives the exit status. */
int export_run(const Launch *launch);

/* Whether the function and the step that were asked for exist; if not, it says so on stderr.
 * `history` is the watched function's, or NULL. */
gboolean export_check_place(const Launch *launch, const History *history);
