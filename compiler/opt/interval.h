/* Interval arithmetic on integers, read as signed whatever their type says. */
#pragma once

#include "opt/rewrite.h"

typedef struct Interval {
    int64_t low;
    int64_t high; /* inclusive */
} Interval;

static inline Interval interval_full(IrType type) {
    int64_t high = (int64_t)(opt_type_mask(type) >> 1);
    return type == IR_I1 ? (Interval){0, 1} : (Interval){-high - 1, high};
}

static inline bool interval_equal(Interval a, Interval b) {
    return a.low == b.low && a.high == b.high;
}

static inline Interval interval_join(Interval a, Interval b) {
    return (Interval){MIN(a.low, b.low), MAX(a.high, b.high)};
}

/* Of a pure instruction with an integer result. Those of its other operands are not looked at. */
Interval interval_evaluate(const IrInst *inst, const Interval *operands);
/* What is left of `a` where `a predicate b` holds; `a` itself if nothing would be. */
Interval interval_narrow(Interval a, IrPredicate predicate, Interval b);
bool interval_always(Interval a, IrPredicate predicate, Interval b);
/* For the same two integers. */
bool interval_predicate_implies(IrPredicate known, IrPredicate asked);
