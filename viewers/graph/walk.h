/* Getting about a laid-out graph by pointer and keyboard, and saying what is there. */
#pragma once

#include "viewers/graph/layout.h"

/* A block, and one of its instructions or GRAPH_NONE for the whole of it. */
typedef struct Place {
    uint32_t node;
    uint32_t line;
} Place;

Place walk_to_point(const Graph *graph, const Layout *layout, LayoutPoint point);
/* False if the key means nothing here. */
bool walk_by_key(const Graph *graph, const Layout *layout, guint key, Place *place);

/* Both give Pango markup for g_free. The first is NULL where there is nothing to add to what is
 * drawn. The second tells what a block dominates, and its frontier, each behind its colour. */
char *walk_describe(const Graph *graph, Place place);
char *walk_describe_dominance(const Graph *graph, uint32_t node, bool dark);
