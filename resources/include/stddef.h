/* Common definitions. */
#pragma once

#include <bits/common.h>

typedef __INT64_TYPE__ ptrdiff_t;
typedef double max_align_t;

#define offsetof(type, member) __builtin_offsetof(type, member)
