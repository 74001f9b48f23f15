/* The standard headers that are embedded in the compiler, and the macros that it predefines. */
#pragma once

#include "tree/unit.h"

/* NULL if there is none of that name. */
const SourceFile *c_load_header(SourceSet *sources, const char *name);
/* A list for a message, to be freed with g_free. */
char *c_header_names(void);
/* The name of a header that declares `name`, to be freed with g_free; or NULL. */
char *c_header_that_declares(const char *name);
/* As `#define` lines. */
void c_write_predefined_macros(GString *out, Target target);

/* library.c */
extern const BuiltIn c_built_ins[];
