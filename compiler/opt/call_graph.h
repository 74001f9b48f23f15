/* The direct calls between the functions of a module. */
#pragma once

#include "opt/pass.h"

typedef struct CallNode {
    IrInstVec calls;           /* those that name their callee, in the order of the blocks */
    VEC(IrFunction *) callees; /* once for each call, or other use of their addresses */
    uint32_t reference_count;  /* calls to it, and other uses in code */
    uint32_t rank;             /* its place in `bottom_up` */
} CallNode;

typedef struct CallGraph {
    CallNode *nodes;             /* by function id */
    VEC(IrFunction *) bottom_up; /* those with bodies; callees first, but for recursion */
} CallGraph;

CallGraph call_graph_new(const IrModule *module, Arena *arena);
