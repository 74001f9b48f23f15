/* What each function of a module, and each well-known one of the C library, may read and write. */
#pragma once

#include "opt/pass.h"

/* Some memory other than a function's own frame. */
typedef struct Reach {
    uint64_t globals; /* those named directly: a bit for each id, modulo 64 */
    bool has_shared;  /* one of them can be reached through a pointer too */
    bool has_pointed; /* anything that a pointer can reach */
} Reach;

typedef struct Effects {
    Reach reads;
    Reach writes;
    bool allocates; /* two calls differ even so */
} Effects;

typedef enum __attribute__((packed)) LibraryKind {
    LIBRARY_UNKNOWN,
    LIBRARY_PURE,
    LIBRARY_SQUARE_ROOT,
    LIBRARY_ABSOLUTE,
    LIBRARY_TABLE_FINDER, /* gives where glibc points to a table of the locale; cannot fail */
    LIBRARY_CHARACTER,    /* of ctype.h */
    LIBRARY_READER,       /* only reads, through its arguments */
    LIBRARY_STREAM,       /* of stdio.h; as a leaf, unless the program has given it functions */
    LIBRARY_LEAF,         /* never calls back into the program */
    LIBRARY_ALLOCATOR,    /* gives a new object */
    LIBRARY_COPY,         /* memcpy */
    LIBRARY_FILL,         /* memset */
} LibraryKind;

/* Optimizing a function adds nothing that its callers could observe, so a summary stays true. */
const ModuleEffects *effects_summarize(IrModule *module, Arena *arena);

/* These take a NULL summary, and then assume the worst. */
Effects effects_of_call(const ModuleEffects *summary, const IrInst *call);
LibraryKind effects_library_kind(const ModuleEffects *summary, const IrInst *call);
/* Whether the result is null or in memory that was allocated during the call. */
bool effects_gives_new_object(const ModuleEffects *summary, const IrInst *call);
/* Whether no pointer that came from outside a function can point into the global. */
bool effects_is_private(const ModuleEffects *summary, const IrGlobal *global);

/* Of an instruction that may touch anything. */
Effects effects_unknown(void);
/* Says whether that changed `to`. */
bool effects_add(Effects *to, Effects more);

static inline uint64_t effects_global_bit(const IrValue *global) {
    return (uint64_t)1 << global->id % 64;
}

static inline bool reach_is_empty(Reach reach) {
    return reach.globals == 0 && !reach.has_pointed;
}

static inline bool effects_are_none(Effects effects) {
    return reach_is_empty(effects.reads) && reach_is_empty(effects.writes) && !effects.allocates;
}
