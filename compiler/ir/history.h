/* What happened to a watched function, step by step. It is plain data that outlives the IR it
 * describes. Snapshots share the lines that did not change, so two lines with one id differ
 * exactly when their pointers do. */
#pragma once

#include "ir/line.h"

typedef enum EdgeKind {
    EDGE_JUMP,
    EDGE_TRUE,
    EDGE_FALSE,
    EDGE_CASE,
    EDGE_DEFAULT,
} EdgeKind;

typedef struct SnapshotEdge {
    uint32_t target; /* an index into the snapshot's blocks */
    EdgeKind kind;
    bool is_back;
    int64_t case_value;
} SnapshotEdge;

#define SNAPSHOT_NONE UINT32_MAX

/* Machine code fills in only the members up to `line_count`. */
typedef struct SnapshotBlock {
    uint32_t id;
    const char *label;
    Span span;
    const Line **lines;
    uint32_t line_count;

    const SnapshotEdge *edges;
    uint32_t edge_count;
    bool is_reachable;
    uint32_t idom;        /* this and the next three are block indices, or SNAPSHOT_NONE */
    uint32_t loop;        /* the header of its innermost loop; a header's is itself */
    uint32_t parent_loop; /* for a header, the header of the enclosing loop */
    const uint32_t *frontier;
    uint32_t frontier_count;
    uint32_t loop_depth;
} SnapshotBlock;

typedef struct Snapshot {
    /* Machine instructions and new machine blocks take their ids from above the IR's limits. */
    bool is_machine_code;
    const Line *signature;
    const SnapshotBlock *blocks; /* in layout order; none once the function is removed */
    uint32_t block_count;
    uint32_t inst_count;
} Snapshot;

typedef enum ChangeKind {
    CHANGE_ADDED,
    CHANGE_REMOVED,
    CHANGE_MOVED,
    CHANGE_REWRITTEN, /* an instruction can be both moved and rewritten */
    CHANGE_BLOCK_ADDED,
    CHANGE_BLOCK_REMOVED,
    CHANGE_BLOCK_MOVED,
} ChangeKind;

/* The net effect of a step on one instruction or block. */
typedef struct Change {
    ChangeKind kind;
    uint32_t id;
    uint32_t block;       /* the id of the instruction's block, afterwards unless it was removed */
    uint32_t index;       /* its place in that block, or a block's in the function, likewise */
    const Line *before;   /* NULL for blocks and when added */
    const Line *after;    /* NULL for blocks and when removed */
    uint32_t replacement; /* the value that stands for a removed instruction, or 0 */
    const char *reason;   /* changes made together share the pointer; code is in `backticks` */
} Change;

/* An optimization that was considered and not made. */
typedef struct Missed {
    uint32_t id;
    Span span;
    const char *reason;
} Missed;

typedef struct ChangeCounts {
    uint32_t added;
    uint32_t removed;
    uint32_t moved;
    uint32_t rewritten;
    uint32_t blocks;
} ChangeCounts;

/* A pass or a stage of the back end. */
typedef struct StepInfo {
    const char *name;        /* English, as --disable-pass takes it: "constant-folding" */
    const char *arabic_name; /* "طي_الثوابت" */
    const char *explanation; /* untranslated: a few sentences for a student */
    bool is_required;        /* it cannot be switched off */
} StepInfo;

typedef struct Step {
    const StepInfo *info;
    const Snapshot *snapshot; /* after the step; the previous one's pointer if nothing changed */
    const Change *changes;    /* in the order they were made */
    uint32_t change_count;
    const Missed *missed;
    uint32_t missed_count;
    ChangeCounts counts;
} Step;

typedef struct History {
    Arena arena;
    const char *function_name;
    Span span;
    VEC(Step) steps; /* step 0 is the lowered IR; the machine-level stages come last */
} History;

/* What a stage that does not edit IR has left. */
typedef struct StageEnd {
    const StepInfo *info;
    const Snapshot *snapshot; /* a line that did not change is the last snapshot's own */
    uint32_t id_limit;        /* this and the next are above the ids of both snapshots */
    uint32_t block_id_limit;
    const char *(*explain)(const Change *change, void *context); /* gives its reason */
    void *context;
} StageEnd;

/* Appends a step whose changes are the differences from the last snapshot. */
void history_add_stage(History *history, const StageEnd *end);
void history_free(History *history);
