/* The two layout methods. Each fills in the nodes, routes and shades of a layout, left to right and
 * in any range of coordinates; layout.c then frames and mirrors it. */
#pragma once

#include "viewers/graph/layout.h"

#define ARROW_LENGTH 8

/* The row of each node. Every edge goes down but those that close a cycle. */
typedef struct Ranking {
    uint32_t *ranks;
    uint32_t count;
} Ranking;

/* Where control goes when the test at the head of a loop fails, or GRAPH_NONE. It is ranked below
 * the loop rather than beside it, since a pane is narrow. */
uint32_t layout_loop_exit(const Graph *graph, uint32_t header);

/* False if Graphviz fails. Threads take turns, because Graphviz has global state. */
bool lay_out_with_graphviz(Layout *layout, const Graph *graph, const Ranking *ranking);
void lay_out_in_layers(Layout *layout, const Graph *graph, const Ranking *ranking);
