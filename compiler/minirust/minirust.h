/* Mini-Rust: integers, booleans and references, with a lexical borrow checker. */
#pragma once

#include "tree/unit.h"

extern const Language minirust_language;
