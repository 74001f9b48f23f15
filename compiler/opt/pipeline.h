/* The optimizer: a table of passes for each level, run one step at a time. */
#pragma once

#include "base/cancel.h"
#include "ir/history.h"
#include "ir/verify.h"

#define OPT_ALL_STEPS UINT32_MAX

typedef struct OptOptions {
    unsigned level;
    bool unrolls_loops;
    const char *const *disabled; /* pass names; ends in NULL; may be NULL */
    uint32_t stop_after;         /* how many steps to run, or OPT_ALL_STEPS */
    bool verifies;               /* run both verifiers after every step */
    const Cancel *cancel;
} OptOptions;

typedef struct OptResult {
    uint32_t steps_run;
    const StepInfo *failed_step; /* the one after which `fault` was found, or NULL */
    const IrFunction *failed_function;
    IrFault fault;
} OptResult;

/* Every pass once, in the order of first use; NULL past the last. */
const StepInfo *opt_pass_at(uint32_t index);
/* How many steps these options give, `stop_after` aside. The last leaves SSA form. A pass that is
 * switched off keeps its step and changes nothing, so numbers do not shift. */
uint32_t opt_step_count(const OptOptions *options);
/* Steps count from 1. */
const StepInfo *opt_step_info(const OptOptions *options, uint32_t step);

/* Runs the steps, closing each in the journal of every watched function. */
OptResult opt_run(IrModule *module, const OptOptions *options, Arena *arena);
/* Takes a function out of SSA form, as the last step does; for IR that stopped short of it. */
void opt_leave_ssa(IrFunction *function);
