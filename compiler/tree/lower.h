/* The one lowering from the typed tree to IR. Every variable lives in memory, for mem2reg to
 * promote, and nothing is folded but static initializers and the types of literals. */
#pragma once

#include "tree/unit.h"

typedef void FunctionLowered(IrFunction *function, void *context);

/* Lowers a unit that has no errors into `unit->module`. `lowered`, which may be NULL, is called as
 * each body is finished and may drop it. A frame too large to address is reported. */
void lower_unit(Unit *unit, FunctionLowered *lowered, void *context);
