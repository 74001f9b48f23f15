/* The systems we generate code for. */
#pragma once

#include <stdbool.h>

typedef enum Target {
    TARGET_LINUX,
    TARGET_WINDOWS,
} Target;

const char *target_name(Target target);
bool target_from_name(const char *name, Target *target);
