/* Lets a test read the real window over D-Bus, when MIJHAR_INSPECT is set. docs/app.md describes
 * the interface. */
#pragma once

#include "app/documents/workspace.h"
#include "app/run/runner.h"

/* Gives the id to unregister it by, or 0. */
guint inspect_register(GtkApplication *application, MijharWorkspace *workspace,
                       MijharRunner *runner);
