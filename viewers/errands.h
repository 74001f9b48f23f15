/* What a view has a worker prepare when the function is too large for the main thread. One errand
 * runs at a time and only the newest waits, so a held key never piles them up. */
#pragma once

#include "viewers/model.h"

/* A function with more instructions than this is worth an errand. */
#define ERRAND_INSTRUCTIONS 20000

typedef struct ErrandKind {
    void (*work)(gpointer order); /* on a worker */
    /* On the main thread, unless the errand was replaced or cancelled. */
    void (*deliver)(gpointer view, gpointer order);
    GDestroyNotify free;
} ErrandKind;

typedef struct Errand Errand;

/* A member of the view, which its errands keep alive. All zeroes is none. */
typedef struct Errands {
    Errand *running;
    Errand *waiting;
} Errands;

/* Takes the order, and cancels earlier ones. Until it is delivered the model is busy, and what is
 * now its good compilation stays alive. */
void errands_send(Errands *errands, const ErrandKind *kind, gpointer view, MijharModel *model,
                  gpointer order);
void errands_cancel(Errands *errands);
