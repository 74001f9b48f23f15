/* YAPL's three-address code, for a 16-bit machine, read straight into IR. */
#pragma once

#include "tree/unit.h"

extern const Language yapl_language;
