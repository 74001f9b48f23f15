/* The line under a graph: how it was simplified, and then its matches, the selected block's
 * dominance or a summary. */
#pragma once

#include "viewers/graph/focus.h"

typedef struct GraphStatus {
    const Graph *graph;
    const Focus *focus;
    guint step;     /* the one that was asked for */
    bool is_simple; /* its layout is not Graphviz's */
    bool is_searched;
} GraphStatus;

/* For g_free. */
char *status_markup(const GraphStatus *status);
