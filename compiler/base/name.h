/* Interned names: equal texts share one Name, so names compare by pointer. */
#pragma once

#include "base/arena.h"

typedef struct Name {
    uint32_t hash;
    uint32_t length;
    uint32_t index; /* dense, in order of interning: a key for side tables */
    uint32_t tag;   /* the front end's, for keywords; starts at zero */
    void *binding;  /* the front end's, for what the name means now; starts as NULL */
    char text[];    /* ends in NUL */
} Name;

/* All zeroes is an empty table. */
typedef struct NameTable {
    Arena arena;
    Name **slots;
    uint32_t capacity;
    uint32_t count;
} NameTable;

Name *name_intern(NameTable *table, const char *text, size_t length);
Name *name_of(NameTable *table, const char *text);
void name_table_free(NameTable *table);
