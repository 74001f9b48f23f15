/* Works out a change of name over a whole program. It touches no widget, so it may run on any
 * thread. */
#pragma once

#include "driver/compilation.h"

typedef struct FileEdit {
    const SourceFile *file;
    GArray *mentions; /* Span, from the start of the file */
    char *after;
} FileEdit;

typedef struct Renaming {
    const Symbol *symbol;
    char *name;
    GPtrArray *sources;      /* the paths of the program's sources */
    GHashTable *texts;       /* path -> unsaved text */
    GPtrArray *compilations; /* the symbol's own, then the others that know it */

    GHashTable *edits; /* path -> FileEdit */
    guint count;
    char *objection; /* why it cannot be done, or NULL */
} Renaming;

/* `sources` and `texts` start empty, for the caller to fill. */
Renaming *renaming_new(Compilation *compilation, const Symbol *symbol, const char *name);
void renaming_free(Renaming *renaming);
/* Fills in `edits` and `count`, or `objection`. */
void renaming_work_out(Renaming *renaming);
const char *renaming_text_after(const Renaming *renaming, const SourceFile *file);
