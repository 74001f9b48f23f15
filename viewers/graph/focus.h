/* What stands out in a graph: the one selection, as nodes and lines, and the matches of a search.
 */
#pragma once

#include "viewers/graph/graph.h"
#include "viewers/locate.h"
#include "viewers/model.h"

/* How a block stands to the selected one. */
typedef enum Relation {
    RELATION_SELECTED = 1 << 0,
    RELATION_DOMINATED = 1 << 1,
    RELATION_FRONTIER = 1 << 2,
    RELATION_MATCH = 1 << 3,
} Relation;

typedef struct Focus {
    uint32_t node; /* the selected block, or GRAPH_NONE */
    uint32_t line; /* its first selected instruction, or GRAPH_NONE */
    uint32_t inst; /* the one selected instruction, or 0 for all that `source` stands for */
    SpanMatch source;
    uint8_t *relations; /* for each node */
    GArray *matches;    /* nodes, in order */
} Focus;

/* Each replaces its own part of the focus. After a change of graph, call both in this order. */
void focus_select(Focus *focus, const Graph *graph, MijharModel *model);
void focus_search(Focus *focus, const Graph *graph, const char *text);
void focus_clear(Focus *focus);

bool focus_has_line(const Focus *focus, const Line *line);
