/* Several comparisons of one integer with constants, made into one. */
#pragma once

#include "opt/pass.h"

/* Holds for `span + 1` consecutive values from `first`, counted around the end of the type. */
typedef struct RangeTest {
    IrValue *value;
    uint64_t first;
    uint64_t span;
} RangeTest;

/* The test that both conditions have the wanted outcome, if they bound one value from both sides.
 */
bool range_test_join(const IrValue *a, bool a_holds, const IrValue *b, bool b_holds,
                     RangeTest *test);
IrValue *range_test_build(IrBuilder *builder, const RangeTest *test, bool is_inside);

/* The comparison, if the block branches on whether an integer equals a constant. */
IrInst *equality_test_of(const IrBlock *block);
/* These two are for such a block. */
IrBlock *equality_target(const IrBlock *block, bool is_equal);
/* The block that only it leads to, if that just compares the same value with another constant. */
IrBlock *equality_next_link(const IrBlock *block);
