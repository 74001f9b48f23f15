/* The two verifiers. Each gives the first fault it finds, or one with a NULL message. */
#pragma once

#include "ir/ir.h"

typedef struct IrFault {
    const char *message; /* translated, in the arena */
    Span span;
} IrFault;

/* Shape: terminators, operand counts and types, phis against predecessors, calls, use lists. */
IrFault ir_verify(IrFunction *function, Arena *arena);
/* For a well-formed function: every definition dominates its uses. */
IrFault ir_verify_ssa(IrFunction *function, Arena *arena);
