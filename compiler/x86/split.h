/* Cutting intervals: what a register is worth to a value, and where a cut costs least. */
#pragma once

#include "x86/allocate.h"

/* What it would cost to take a value out of its register at some position. */
typedef struct Worth {
    float frequency; /* of the reload */
    float urgency;   /* that, for each step until the value is needed again */
} Worth;

Worth split_worth(const Allocation *allocation, const Interval *interval, uint32_t position);

/* Ends a part at a position inside it, and gives the rest. */
Part *split_part(Allocation *allocation, Part *part, uint32_t position);

/* The start of the outermost loop that holds `position` and starts after `after`; or NO_POSITION.
 */
uint32_t split_loop_start(const Allocation *allocation, uint32_t after, uint32_t position);

/* Where a part that holds a register should give it up, to leave it free at `position`. */
uint32_t split_spill_position(const Allocation *allocation, const Part *part, uint32_t position);

/* Leaves a part in memory at least past `position`, and gives what should then try for a register
 * again, or NULL. */
Part *split_for_reload(Allocation *allocation, Part *part, uint32_t position);
