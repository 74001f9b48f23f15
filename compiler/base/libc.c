#include "base/libc.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <stddef.h>

void *libc_symbol(const char *name) {
    void *libm = dlopen(LIBM_SO, RTLD_NOW); /* which brings libc with it */
    void *own = libm != NULL ? dlsym(libm, name) : NULL;
    /* The executable may have its own copy of a variable, and that is the one libc uses. */
    void *in_use = own != NULL ? dlsym(RTLD_DEFAULT, name) : NULL;
    return in_use != NULL ? in_use : own;
}
