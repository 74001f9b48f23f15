/* How a build or a run ended, in words. */
#pragma once

#include <glib.h>

typedef enum OutcomeKind {
    OUTCOME_NONE,
    OUTCOME_SUCCESS,
    OUTCOME_STOPPED,
    OUTCOME_FAILURE,
    OUTCOME_CRASH,
    OUTCOME_FAULTY_SOURCE,
} OutcomeKind;

/* All zeroes is none. */
typedef struct Outcome {
    OutcomeKind kind;
    char *sentence; /* with code in `backticks` */
    char *location; /* as the program printed it; NULL if it is not known */
    char *path;
    guint line;
    guint column;
} Outcome;

/* From a wait status and the last lines that the program wrote. */
Outcome outcome_of_exit(int status, const char *tail);
void outcome_clear(Outcome *outcome);
