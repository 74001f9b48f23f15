/* The library, written in Baa and embedded in the compiler. */
#pragma once

#include "tree/unit.h"

#define BAA_STANDARD_HEADER "baalib.baahd"

/* What programs may call without a declaration; ends in a NULL name. */
extern const BuiltIn baa_built_ins[];

/* One of the embedded files, added to the unit's sources. */
const SourceFile *baa_library_file(Unit *unit, const char *name);
/* Notes in each name of the library where it is declared, and parses nothing. */
void baa_index_library(Unit *unit);
/* What a C function that the library declares is called on the target. */
const char *baa_library_link_name(Target target, const char *name);
