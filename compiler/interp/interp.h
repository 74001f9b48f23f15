/* The IR interpreter. It runs the IR of any step, in SSA form or not, checks every memory access,
 * and reaches the C library through libffi.
 *
 * The program gets the whole process: its streams, its signals and its locale. So call this once,
 * in a child process that then exits. */
#pragma once

#include "ir/ir.h"

typedef struct InterpUnit {
    IrModule *module;
    const SourceSet *sources;
} InterpUnit;

typedef enum InterpOutcome {
    INTERP_EXITED,
    INTERP_FAULTED,  /* `status` is that of the signal that a built program would have had */
    INTERP_STOPPED,  /* by SIGTERM, while profiling */
    INTERP_REFUSED,  /* it has something that cannot be interpreted */
    INTERP_UNLINKED, /* a symbol is defined nowhere, or twice */
} InterpOutcome;

typedef struct InterpResult {
    InterpOutcome outcome;
    int status;
    const char *message; /* translated; these three unless it exited */
    uint32_t unit;
    Span span;
} InterpResult;

/* `argv` ends in NULL. With a `profile_path`, the counts of the first unit are written there
 * however the program ends. */
InterpResult interp_run(const InterpUnit *units, uint32_t count, char **argv,
                        const char *profile_path);
