/* Writes down when keys arrive, when frames are painted and how long the main thread is kept from
 * both, if MIJHAR_TRACE names a file. docs/performance.md gives the format. */
#pragma once

#include "app/documents/workspace.h"

/* Once, before the first window is made. The trace lasts as long as the workspace. */
void trace_start(GtkApplication *application, MijharWorkspace *workspace);
