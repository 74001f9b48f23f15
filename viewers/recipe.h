/* What to compile, in a form that can cross to another thread. */
#pragma once

#include "driver/compilation.h"

/* A version of a document. It never changes, and is shared between threads. */
typedef struct Draft {
    char *path;
    char *text;
    GHashTable *overlays;
} Draft;

Draft *draft_new(const char *path, const char *text, GHashTable *overlays);
Draft *draft_ref(Draft *draft);
void draft_unref(Draft *draft);

/* Options that own what they point at, so that a thread can take them away. */
typedef struct Recipe {
    CompileOptions options;
    Draft *draft;
    char **disabled_passes;
    Cancel cancel;
} Recipe;

Recipe *recipe_new(CompileOptions options, Draft *draft);
/* The options with another draft as their source. */
CompileOptions recipe_options_for(const Recipe *recipe, const Draft *draft);
void recipe_free(Recipe *recipe);
