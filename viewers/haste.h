/* A result that just misses a frame waits a whole frame for the next, and the window is drawn
 * twice. So the main loop waits a moment for work that is expected to be quick. */
#pragma once

#include <gio/gio.h>

/* All the waiting before one frame, in microseconds: less than a frame. */
#define HASTE_PATIENCE 16000

/* On the main thread, for a task that has gone to a worker. It returns at once: the wait comes
 * after the events in hand, and before the frame. */
void haste_expect(GTask *task);
/* On the worker, once it has returned the task's result. */
void haste_announce(GTask *task);
