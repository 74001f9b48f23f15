/* What other passes need to know of division.c. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Whether dividing by this positive constant takes fewer instructions unsigned than signed. */
bool division_is_cheaper_unsigned(uint64_t divisor, unsigned width);
