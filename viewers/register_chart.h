/* A register report as rows and lanes. It is made on the worker, like the report. */
#pragma once

#include "viewers/row_key.h"
#include "x86/report.h"

/* A place is a register, then a slot, then one of a few for values that are computed again. */
#define CHART_REGISTER_COUNT 32

/* The report rows from a range's first segment to its last. */
typedef struct RangeExtent {
    uint32_t first;
    uint32_t last;
} RangeExtent;

typedef struct RegisterChart {
    Arena arena;
    const RegisterReport *report;
    uint32_t *listing_rows;    /* by report row: a block's label takes a row of its own */
    VEC(uint32_t) report_rows; /* the other way; a label gives the row below it */
    RowKey *keys;              /* by report row */
    RangeExtent *extents;      /* by range */
    uint8_t *idle_lanes;       /* by range: which "recomputed" place it takes */
    uint32_t *lane_of_place;
    VEC(uint32_t) place_of_lane;
    VEC(uint32_t) range_of_value; /* one more than its index, or 0 */
    uint32_t most_pressure;
    uint32_t spilled_count;
} RegisterChart;

RegisterChart *register_chart_new(const RegisterReport *report);
void register_chart_free(RegisterChart *chart);

uint32_t register_chart_place(const RegisterChart *chart, const LiveRange *range,
                              const RangeSegment *segment);
/* The range that an IR value was coalesced into, or NULL. */
const LiveRange *register_chart_find(const RegisterChart *chart, uint32_t value);
