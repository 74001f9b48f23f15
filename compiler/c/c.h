/* The C front end: C17 text, through an in-process preprocessor, to the typed tree. */
#pragma once

#include "tree/unit.h"

extern const Language c_language;
