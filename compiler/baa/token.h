/* Baa's tokens, and what the front end notes about each name. */
#pragma once

#include "tree/unit.h"

typedef enum __attribute__((packed)) TokenKind {
    TOK_NAME, /* zero, as is the tag of a name that is no keyword */
    TOK_END,
    TOK_INVALID, /* already reported */
    TOK_DIRECTIVE,
    TOK_INTEGER,
    TOK_REAL,
    TOK_TEXT,
    TOK_CHARACTER,

    TOK_INT,
    TOK_I8,
    TOK_I16,
    TOK_I32,
    TOK_I64,
    TOK_U8,
    TOK_U16,
    TOK_U32,
    TOK_U64,
    TOK_DOUBLE,
    TOK_FLOAT,
    TOK_CHAR,
    TOK_STRING,
    TOK_BOOL,
    TOK_VOID,
    TOK_ENUM,
    TOK_STRUCT,
    TOK_UNION,

    TOK_CONST,
    TOK_STATIC,
    TOK_IF,
    TOK_ELSE,
    TOK_WHILE,
    TOK_FOR,
    TOK_SWITCH,
    TOK_CASE,
    TOK_DEFAULT,
    TOK_BREAK,
    TOK_CONTINUE,
    TOK_RETURN,
    TOK_PRINT,
    TOK_READ,
    TOK_ASM,
    TOK_SIZEOF,
    TOK_CAST,
    TOK_TRUE,
    TOK_FALSE,

    /* Keywords only in their place; the lexer gives them as names. */
    TOK_EXTERN,
    TOK_ALIAS,
    TOK_FUNCTION,

    TOK_DOT,
    TOK_ELLIPSIS,
    TOK_COMMA,
    TOK_SEMICOLON,
    TOK_LATIN_SEMICOLON,
    TOK_COLON,
    TOK_OPEN_PAREN,
    TOK_CLOSE_PAREN,
    TOK_OPEN_BRACE,
    TOK_CLOSE_BRACE,
    TOK_OPEN_BRACKET,
    TOK_CLOSE_BRACKET,

    TOK_PLUS,
    TOK_MINUS,
    TOK_STAR,
    TOK_SLASH,
    TOK_PERCENT,
    TOK_AMPERSAND,
    TOK_BAR,
    TOK_CARET,
    TOK_SHL,
    TOK_SHR,
    TOK_EQ,
    TOK_NE,
    TOK_LT,
    TOK_LE,
    TOK_GT,
    TOK_GE,
    TOK_AND,
    TOK_OR,
    TOK_TILDE,
    TOK_BANG,
    TOK_INCREMENT,
    TOK_DECREMENT,
    TOK_ASSIGN,
    TOK_PLUS_ASSIGN,
    TOK_MINUS_ASSIGN,
    TOK_STAR_ASSIGN,
    TOK_SLASH_ASSIGN,
    TOK_PERCENT_ASSIGN,
    TOK_KIND_COUNT,
} TokenKind;

typedef struct Token {
    TokenKind kind;
    bool starts_line;
    bool is_unindented;
    uint32_t shown; /* 1 + its index in the unit's tokens, or 0 */
    Span span;
    union {
        Name *name;      /* also of a keyword, and of a directive unless it has none */
        int64_t integer; /* also a character's code point */
        double real;
        const Bytes *text; /* UTF-8, with its NUL */
    };
} Token;

typedef struct TokenInfo {
    const char *text;
    Operator op;        /* of a binary operator, or of the assignment made from one */
    uint8_t precedence; /* of a binary operator; higher binds tighter */
} TokenInfo;

extern const TokenInfo baa_tokens[TOK_KIND_COUNT];

/* The bits of Name.tag. */
enum {
    TAG_KEYWORD = 0xFF, /* a TokenKind */
    TAG_MACRO = 1 << 8,
    TAG_ALIAS = 1 << 9, /* this and the next two: declared as such in the text parsed so far */
    TAG_ENUM = 1 << 10,
    TAG_VARIABLE = 1 << 11,
    TAG_SKIPPED = 1 << 12,    /* seen in faulty text, which may have declared it */
    TAG_NO_KEYWORD = 1 << 13, /* known not to be a misspelt keyword */
};

typedef struct Macro Macro;

/* All that a name stands for; it hangs from Name.binding. The library has names of its own, at
 * index 1. */
typedef struct Meanings {
    Symbol *local;
    Symbol *global[2];
    Symbol *type[2];
    Symbol *standard_alias; /* from the standard header; the program's own names win over it */
    Macro *macro;
    const BuiltIn *built_in;
    uint32_t library_position; /* of a library declaration that is not parsed yet */
    uint32_t reported_in;      /* the last top-level declaration that missed the name */
} Meanings;

static inline Meanings *baa_meanings(Unit *unit, const Name *name) {
    if (G_UNLIKELY(name->binding == NULL))
        ((Name *)name)->binding = ARENA_NEW(&unit->arena, Meanings);
    return name->binding;
}

static inline bool baa_is_type_keyword(TokenKind kind) {
    return kind >= TOK_INT && kind <= TOK_UNION;
}

static inline bool baa_is_keyword(TokenKind kind) {
    return kind >= TOK_INT && kind <= TOK_FALSE;
}

static inline bool baa_is_assignment(TokenKind kind) {
    return kind >= TOK_ASSIGN;
}

/* Whether the token is the name that acts as this keyword in its place. */
static inline bool baa_is_word(const Token *token, TokenKind word) {
    return token->kind == TOK_NAME && (token->name->tag & TAG_KEYWORD) == word;
}

void baa_intern_keywords(NameTable *names);
/* The keyword that differs from the name only in easily mistaken letters, or TOK_NAME. */
TokenKind baa_misspelt_keyword(Name *name);
TokenClass baa_token_class(TokenKind kind);
/* Offers `right` in place of the word at `span`, with a fix if nothing else can be meant. */
void baa_offer_spelling(Unit *unit, Diagnostic *diagnostic, Span span, const char *right,
                        bool is_certain);

/* A حرف holds the UTF-8 bytes of a character in its low half, and their count above them. */
int64_t baa_pack_character(int64_t code_point);
int64_t baa_unpack_character(int64_t packed);
