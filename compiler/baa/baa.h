/* The front end for Baa: lexer, preprocessor, parser, checker, and the embedded library. */
#pragma once

#include "tree/unit.h"

extern const Language baa_language;
