/* Turns what a program writes to its terminal into plain text. The bytes may be cut anywhere. */
#pragma once

#include <glib.h>

typedef enum TerminalState {
    TERMINAL_TEXT,
    TERMINAL_ESCAPE,
    TERMINAL_CONTROL_SEQUENCE,
    TERMINAL_CONTROL_STRING,
} TerminalState;

/* All zeroes is a fresh one. */
typedef struct Terminal {
    TerminalState state;
    char partial[4]; /* the first bytes of a letter */
    guint partial_length;
    gboolean has_returned; /* a CR has come, and what follows it has not */
    gboolean erases_line;  /* the unfinished line that was taken earlier has been overwritten */
} Terminal;

/* Appends valid UTF-8, with U+FFFD for bytes that are not. Escape sequences are dropped. Text after
 * a CR replaces its line, and a backspace takes back a letter that is still in `out`. */
void terminal_feed(Terminal *terminal, const char *bytes, gsize size, GString *out);
/* No more will come. */
void terminal_finish(Terminal *terminal, GString *out);
