/* What would not change in an innermost loop if its stores missed the memory that it reads at fixed
 * addresses. Such a value is called steady. Loop versioning tests the supposition at run time. */
#pragma once

#include "opt/loop.h"

/* The test at the bottom of a loop, `tested predicate bound`, by which it goes on. */
typedef struct SteadyTest {
    IrValue *tested; /* NULL if the iterations cannot be counted */
    int64_t step;    /* of `tested`: 1 or -1 */
    IrPredicate predicate;
    IrValue *bound;
} SteadyTest;

typedef struct Steady {
    const IrLoop *loop;
    LoopMemory memory;
    uint8_t *marks; /* by id */
    SteadyTest test;
} Steady;

/* For a loop that has no calls and is left only from its one latch, with `memory` collected and
 * `marks` clear. Says whether any load is steady. Every store that may overlap such a load then has
 * a stride, and unless all those are zero the loop has a test. */
bool steady_find(Steady *steady);
/* Of an instruction in the loop. A steady phi is so only if its two operands are equal. */
bool steady_holds(const Steady *steady, const IrInst *inst);
/* By how many bytes the address of a write moves in each iteration. */
bool steady_find_stride(const Steady *steady, const LoopAccess *write, int64_t *stride);

static inline IrValue *steady_written_address(const LoopAccess *write) {
    return ir_operand(write->inst, write->inst->op == IR_STORE);
}
