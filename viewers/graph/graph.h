/* A function at one step as nodes and edges of known size, with what the step changed and how often
 * each part ran. A graph never changes once it is made, so threads may share it. */
#pragma once

#include "viewers/graph/export.h"
#include "viewers/palette.h"
#include "viewers/row_key.h"

/* Sizes are in points, which are pixels at a zoom of 1. */
#define GRAPH_FONT_SIZE 12
#define GRAPH_HEADER_HEIGHT 24
#define GRAPH_LINE_HEIGHT 18
#define GRAPH_PADDING 4
#define GRAPH_GUTTER 18

#define GRAPH_NONE SNAPSHOT_NONE

typedef enum Mark {
    MARK_NONE,
    MARK_ADDED,
    MARK_MOVED,
    MARK_CHANGED,
} Mark;

/* Node `i` is block `i` of the snapshot. */
typedef struct GraphNode {
    const SnapshotBlock *block;
    const char *caption; /* a last line that is not an instruction, or NULL */
    const Line **lines;  /* the instructions that are shown, cut short where they are long */
    uint32_t line_count;
    uint32_t width;
    uint32_t height;
    uint32_t loop;         /* the header of the innermost loop to shade, or GRAPH_NONE */
    uint32_t preorder;     /* its place in the dominator tree, larger subtrees first */
    uint32_t subtree_size; /* the blocks that it dominates, itself included */
    uint32_t first_edge;
    uint32_t edge_count;
    Mark mark;
    ChangeCounts changes;
    uint64_t count;
} GraphNode;

/* All the edges from one block to another. */
typedef struct GraphEdge {
    uint32_t from;
    uint32_t to;
    EdgeKind kind;
    bool is_back;
    const char *label; /* or NULL */
    uint64_t count;
} GraphEdge;

typedef struct Graph {
    Arena arena;
    Compilation *owner; /* keeps the history alive; or NULL */
    const History *history;
    const Snapshot *snapshot;
    GraphKind kind;
    uint32_t step; /* the one that is shown */
    bool is_mirrored;
    bool is_code_rtl;
    bool shows_instructions;
    bool is_abridged; /* it shows labels only because of its size */
    uint32_t node_count;
    GraphNode *nodes;
    uint32_t *by_preorder;
    VEC(GraphEdge) edges; /* in the order of their sources */
    uint32_t loop_count;
    uint64_t busiest; /* the highest count of a block; 0 without a profile */
    VEC(RowKey) keys; /* of every instruction in order, shown or not; `block` is its node */
    Map line_marks;
    Map node_by_id;
} Graph;

Graph *graph_new(const GraphRequest *request, Compilation *owner);
/* What `graph_new` does with a profile, for a graph made without one and not yet shared. */
void graph_add_counts(Graph *graph, const Profile *profile);
Graph *graph_ref(Graph *graph);
void graph_unref(Graph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Graph, graph_unref)

/* The node of a block id, or GRAPH_NONE. */
uint32_t graph_find_block(const Graph *graph, uint32_t id);
Mark graph_line_mark(const Graph *graph, const Line *line);
Ink graph_mark_ink(Mark mark);
const char *graph_mark_sign(Mark mark);
Ink graph_edge_ink(const GraphEdge *edge);
/* "+2 −1" for a node that the step changed, for g_free; else NULL. */
char *graph_describe_changes(const GraphNode *node);
/* What to write on an edge: its label and its count, for g_free; or NULL. */
char *graph_describe_edge(const GraphEdge *edge);
const char *graph_list_separator(void);
/* "Control flow of main, step 3: sccp", for g_free. */
char *graph_title(const Graph *graph);
const char *graph_step_name(const Step *step);

static inline bool graph_dominates(const Graph *graph, uint32_t a, uint32_t b) {
    return graph->nodes[b].preorder - graph->nodes[a].preorder < graph->nodes[a].subtree_size;
}

/* From the top of a node to the top of one of its lines. */
static inline double graph_line_offset(uint32_t line) {
    return GRAPH_HEADER_HEIGHT + GRAPH_PADDING + (double)line * GRAPH_LINE_HEIGHT;
}
