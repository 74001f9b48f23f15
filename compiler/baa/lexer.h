/* Turns text into tokens, one at a time, and goes on after a mistake. */
#pragma once

#include "baa/token.h"

#define ARABIC_ZERO 0x0660
#define PERSIAN_ZERO 0x06F0

typedef struct Lexer {
    Unit *unit;
    const char *text; /* valid UTF-8 that ends in NUL */
    const char *at;
    uint32_t base;    /* the position of text[0] */
    bool is_one_line; /* the end of the line is the end */
    bool is_quiet;    /* reports nothing */
} Lexer;

static inline Lexer baa_lexer_for(Unit *unit, const SourceFile *file) {
    return (Lexer){.unit = unit, .text = file->text, .at = file->text, .base = file->base};
}

static inline Span baa_lexer_span(const Lexer *lexer, const char *start, const char *end) {
    return (Span){lexer->base + (start - lexer->text), lexer->base + (end - lexer->text)};
}

void baa_lex(Lexer *lexer, Token *token);
/* Passes white space and comments. True if a line ended among them. */
bool baa_skip_space(Lexer *lexer);
/* Past any direction marks and other characters that do not show. */
const char *baa_skip_invisible(const char *at);
/* NULL if the lexer is quiet. */
Diagnostic *baa_lexer_error(Lexer *lexer, const char *start, const char *end, const char *format,
                            ...) G_GNUC_PRINTF(4, 5);

/* literal.c: each starts at the literal's first character. */
void baa_lex_number(Lexer *lexer, Token *token);
void baa_lex_quoted(Lexer *lexer, Token *token);
/* Curly and angle quotes, which word processors and Arabic keyboards give. */
bool baa_is_fancy_quote(gunichar letter);
