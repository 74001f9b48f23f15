#include "base/target.h"

#include <string.h>

static const char *const names[] = {
    [TARGET_LINUX] = "x86_64-linux",
    [TARGET_WINDOWS] = "x86_64-windows",
};

const char *target_name(Target target) {
    return names[target];
}

bool target_from_name(const char *name, Target *target) {
    for (Target each = TARGET_LINUX; each <= TARGET_WINDOWS; each++) {
        if (strcmp(name, names[each]) == 0) {
            *target = each;
            return true;
        }
    }
    return false;
}
