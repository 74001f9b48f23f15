/* The tokens of mini-Rust. */
#pragma once

#include "tree/unit.h"

typedef enum __attribute__((packed)) SqTokenKind {
    SQ_END,
    SQ_NAME,
    SQ_NUMBER,
    SQ_TEXT,
    SQ_INVALID, /* already reported */

    SQ_FN, /* in the order of sq_keywords */
    SQ_LET,
    SQ_MUT,
    SQ_IF,
    SQ_ELSE,
    SQ_WHILE,
    SQ_BREAK,
    SQ_CONTINUE,
    SQ_RETURN,
    SQ_EXTERN,
    SQ_TRUE,
    SQ_FALSE,
    SQ_I32,
    SQ_BOOL,

    SQ_ARROW, /* the longer spellings come first */
    SQ_AND_AND,
    SQ_OR_OR,
    SQ_EQUAL,
    SQ_NOT_EQUAL,
    SQ_LESS_EQUAL,
    SQ_GREATER_EQUAL,
    SQ_LESS,
    SQ_GREATER,
    SQ_PLUS,
    SQ_MINUS,
    SQ_STAR,
    SQ_SLASH,
    SQ_PERCENT,
    SQ_BANG,
    SQ_AMPERSAND,
    SQ_ASSIGN,
    SQ_OPEN,
    SQ_CLOSE,
    SQ_OPEN_BRACE,
    SQ_CLOSE_BRACE,
    SQ_COMMA,
    SQ_COLON,
    SQ_SEMICOLON,
    SQ_TOKEN_KIND_COUNT,
} SqTokenKind;

typedef struct SqToken {
    SqTokenKind kind;
    bool starts_line;
    Span span;
    union {
        Name *name;
        int64_t number; /* one that is too large is held as UINT32_MAX */
    };
} SqToken;

extern const char *const sq_keywords[];

/* An array of SqToken that ends in SQ_END. */
GArray *sq_lex(Unit *unit);
/* Of a keyword or a sign. */
const char *sq_spelling(SqTokenKind kind);
