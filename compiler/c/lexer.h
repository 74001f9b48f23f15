/* Cuts one text into preprocessing tokens. It reports nothing, because a faulty token is no error
 * in a group that `#if` skips or in a macro that is never used. */
#pragma once

#include "c/token.h"

/* From `offset` on, the lexer's text lies `shift` bytes before the written one. */
typedef struct Splice {
    uint32_t offset;
    uint32_t shift;
} Splice;

typedef struct Lexer {
    const char *text; /* with lines joined and trigraphs replaced; ends in NUL */
    const char *at;
    uint32_t base; /* the position of text[0] */
    NameTable *names;
    VEC(Splice) splices;
    uint32_t passed_splices;
    uint8_t flags;      /* for the next token */
    uint8_t file_flags; /* for every token */
    bool ends_at_line;  /* gives TK_END at the end of the line, as a directive needs */
    bool keeps_comments;
    Span unclosed_comment;
} Lexer;

/* `text` ends in NUL. It and the arena must outlast the tokens. */
Lexer c_lexer(Arena *arena, NameTable *names, const char *text, uint32_t base);
void c_lex(Lexer *lexer, Token *token);
/* Reads `<name>` or `"name"` as one TK_STRING, if that is what comes next. */
bool c_lex_header_name(Lexer *lexer, Token *token);
/* The character of the `\u` or `\U` escape at `text`, or 0 if C does not allow it there. */
gunichar c_universal_character(const char *text, const char **end);
