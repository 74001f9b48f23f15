/* Streams the tokens of a file with its includes, macros and conditions applied. */
#pragma once

#include "baa/lexer.h"

/* A file or a macro's value that is being read. */
typedef struct Frame {
    Lexer lexer;
    const SourceFile *file;
    Macro *macro; /* NULL for a file */
} Frame;

typedef struct Condition {
    Span span;
    bool is_active;
    bool else_is_active;
    bool has_else;
} Condition;

typedef struct Preprocessor {
    Unit *unit;
    Frame frame;
    VEC(Frame) outer;
    VEC(Condition) conditions;
    bool is_library; /* no macros, and nothing for the index */
    bool is_skipping;
    bool has_stopped; /* at a limit: the rest of the text is not read */
    bool lacks_include;
    Token use; /* of the outermost macro being expanded */
    uint32_t expanded_tokens;
    uint64_t included_bytes;
} Preprocessor;

/* Starts at `offset` in the file. */
void baa_preprocessor_init(Preprocessor *pp, Unit *unit, const SourceFile *file, uint32_t offset);
void baa_next_token(Preprocessor *pp, Token *token);

/* include.c */
/* Reads the path that follows `#تضمين` and loads the file. NULL after an error. */
const SourceFile *baa_read_include(Preprocessor *pp, Span *path_span);
bool baa_is_standard_header(const SourceFile *file);
