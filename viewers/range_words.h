/* Live ranges in words. Each function gives a translated sentence with code in `backticks`, for
 * g_free. */
#pragma once

#include "x86/report.h"

/* The places that a value was kept in, in order. */
char *range_words_places(const RegisterReport *report, const LiveRange *range);
/* Which value a segment holds, where, and why there. */
char *range_words_segment(const RegisterReport *report, const LiveRange *range,
                          const RangeSegment *segment);
