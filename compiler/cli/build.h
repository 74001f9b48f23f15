/* One invocation that compiles: its sources, their compilations, and what becomes of them. */
#pragma once

#include "cli/options.h"
#include "driver/files.h"

typedef struct Build {
    const Options *options;
    GPtrArray *compilations; /* one for each source */
    GPtrArray *objects;      /* their paths; ends in NULL */
    GArray *cache_hits;      /* a bool for each source */
    ScratchFolder *scratch;  /* made when first needed */
} Build;

/* Does what the options ask, and gives the exit status: ours, or that of the program we ran. */
int build_all(const Options *options);
/* A path in the build's scratch folder, for g_free; NULL on failure. */
char *build_scratch_path(Build *build, const char *name, GError **error);

/* run.c */
int run_executable(Build *build, const char *executable);
int run_in_memory(Build *build);
int run_interpreted(Build *build);

/* cache.c: where the object of an analyzed source is kept, for g_free. The name is a digest of
 * the compiler, the options and every file that was read. */
char *cache_path(const Options *options, const Unit *unit);
bool cache_store(const char *path, const char *object, GError **error);
bool manifest_write(const Build *build, const char *output, GError **error);
