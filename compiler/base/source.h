/* Source files and spans. The files of a compilation lie end to end in one 32-bit address space,
 * so a span is two numbers and needs no file. */
#pragma once

#include "base/decode.h"
#include "base/map.h"
#include "base/vec.h"

#define SOURCE_MAX_BYTES (64u << 20)

/* From `start` up to `end`, exclusive. Position 0 is in no file: all zeroes is "nowhere". */
typedef struct Span {
    uint32_t start;
    uint32_t end;
} Span;

typedef struct SourceFile {
    const char *path;      /* as given or as found */
    const char *canonical; /* absolute and normalised; NULL when not from the file system */
    const char *text;      /* valid UTF-8 with LF line ends, followed by 8 NULs */
    uint32_t length;
    uint32_t base; /* the position of text[0] */
    TextFormat format;
    bool is_library;   /* embedded in the compiler */
    const char *saved; /* the bytes on disk where they differ from `text`, else NULL */
    size_t saved_size;
    uint32_t *line_starts; /* offsets into `text` */
    uint32_t line_count;
} SourceFile;

typedef struct SourceSet {
    Arena arena;
    VEC(SourceFile *) files; /* the first is the one being compiled */
    GHashTable *overlays;    /* borrowed or NULL: canonical path -> unsaved text */
    Span undecodable;        /* the first bad byte, when source_load has just refused an encoding */
    Map by_path;
} SourceSet;

typedef struct Location {
    const SourceFile *file; /* NULL for "nowhere" */
    uint32_t line;          /* from 1 */
    uint32_t column;        /* from 1, in bytes */
    uint32_t offset;        /* into the file's text */
} Location;

/* Reads and decodes a file, or takes its overlay. A file read before is not read again. The error
 * names the file. */
const SourceFile *source_load(SourceSet *sources, const char *path, GError **error);
/* Whether source_load would find something there. */
bool source_exists(const SourceSet *sources, const char *path);
/* Copies valid UTF-8 with LF line ends. */
const SourceFile *source_add_text(SourceSet *sources, const char *path, const char *text,
                                  size_t length, bool is_library);
void source_set_free(SourceSet *sources);

const SourceFile *source_file_at(const SourceSet *sources, uint32_t position);
Location source_locate(const SourceSet *sources, uint32_t position);
/* The text of a line, counted from 1, without its LF. */
const char *source_line(const SourceFile *file, uint32_t line, uint32_t *length);
/* What a span covers; it does not end in NUL. */
const char *source_span_text(const SourceSet *sources, Span span, uint32_t *length);
/* Where an offset into the text lies in the file as it was saved. */
size_t source_saved_offset(const SourceFile *file, uint32_t offset);

static inline Span span_in(const SourceFile *file, uint32_t start, uint32_t end) {
    return (Span){file->base + start, file->base + end};
}

static inline bool span_is_set(Span span) {
    return span.start != 0;
}

/* From the start of `first` to the end of `last`; just `first` if they are out of order. */
static inline Span span_join(Span first, Span last) {
    return last.end < first.end ? first : (Span){first.start, last.end};
}

static inline bool span_contains(Span outer, Span inner) {
    return outer.start <= inner.start && inner.end <= outer.end;
}

static inline bool span_equal(Span a, Span b) {
    return a.start == b.start && a.end == b.end;
}
