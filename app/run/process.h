/* A user's program, running on a pseudo-terminal in a session of its own. */
#pragma once

#include <gio/gio.h>

typedef struct Process Process;

/* Both are called on the main thread. `exited` comes after the last output, with a wait status, and
 * may free the process. */
typedef struct ProcessListener {
    void (*wrote)(const char *bytes, gsize size, gpointer data);
    void (*exited)(int status, gpointer data);
    gpointer data;
} ProcessListener;

Process *process_start(const char *const *arguments, const char *folder, ProcessListener listener,
                       GError **error);
/* As if it were typed, and Enter pressed. */
void process_send_line(Process *process, const char *line);
void process_end_input(Process *process);
/* Ends the whole process group; `exited` follows. */
void process_kill(Process *process);
/* Kills it if it is running. The listener hears no more. */
void process_free(Process *process);
