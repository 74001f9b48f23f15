/* The languages Mijhar reads. */
#pragma once

#include "tree/unit.h"

/* NULL past the last. The first is Baa. */
const Language *language_at(uint32_t index);
const Language *language_by_id(const char *id);
/* By extension, NULL for an unknown one. `text`, which may be NULL, tells the two kinds of .ir
 * apart. */
const Language *language_for_file(const char *path, const char *text);
