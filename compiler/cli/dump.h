/* The explorer's views as text. */
#pragma once

#include "driver/compilation.h"

void dump_tokens(GString *out, const Unit *unit);
void dump_tree(GString *out, const Unit *unit);
/* These three need a compilation that watched every function. */
void dump_steps(GString *out, const Compilation *compilation, const OptOptions *options);
void dump_passes(GString *out, const Compilation *compilation);
void dump_registers(GString *out, const Compilation *compilation);
