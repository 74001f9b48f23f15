/* A snapshot, or what a step did to it, as an HTML listing. A very long one is cut short, and says
 * so. */
#pragma once

#include "ir/history.h"

void changes_write_listing(GString *out, const Snapshot *snapshot);
/* The changed lines among a few of their neighbours, with the reasons numbered. */
void changes_write_step(GString *out, const Snapshot *before, const Step *step);
