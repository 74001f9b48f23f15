/* The tokens of IR text. */
#pragma once

#include "base/diagnostic.h"

typedef enum __attribute__((packed)) IrTokenKind {
    IR_TOKEN_WORD,
    IR_TOKEN_NUMBER,
    IR_TOKEN_TEXT,
    IR_TOKEN_LOCAL,   /* %name */
    IR_TOKEN_SYMBOL,  /* @name */
    IR_TOKEN_MARK,    /* punctuation; both commas are "," */
    IR_TOKEN_INVALID, /* already reported */
    IR_TOKEN_LINE_END,
    IR_TOKEN_END,
} IrTokenKind;

typedef struct IrToken {
    IrTokenKind kind;
    uint32_t length;
    Span span;
    const char *text; /* without sigil, quotes or escapes; a number has ASCII digits */
} IrToken;

/* The last token is IR_TOKEN_END, and the one before it ends a line. */
const IrToken *ir_lex(const SourceFile *file, Arena *arena, Diagnostics *diagnostics);
