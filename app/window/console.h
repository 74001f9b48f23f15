/* A runner's transcript, over a line that takes input while the program runs and then says how it
 * ended.
 *
 * Signals: go-to (path, uint line, uint column) */
#pragma once

#include "app/run/runner.h"

#define MIJHAR_TYPE_CONSOLE (mijhar_console_get_type())
G_DECLARE_FINAL_TYPE(MijharConsole, mijhar_console, MIJHAR, CONSOLE, GtkBox)

/* Once. */
void mijhar_console_set_runner(MijharConsole *self, MijharRunner *runner);
