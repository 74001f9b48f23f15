/* Our own IR as a source language, so that a `.ir` file gets every view. */
#pragma once

#include "tree/unit.h"

extern const Language ir_language;
