/* The tokens of C, as the lexer, the preprocessor and the parser share them. */
#pragma once

#include "tree/unit.h"

/* clang-format off */
/* The code tests ranges of these lists, so their order matters. */
#define C_PUNCTUATORS(X)                                                                           \
    X(OPEN_PAREN, "(") X(CLOSE_PAREN, ")") X(OPEN_BRACKET, "[") X(CLOSE_BRACKET, "]")              \
    X(OPEN_BRACE, "{") X(CLOSE_BRACE, "}") X(SEMICOLON, ";") X(COMMA, ",") X(ELLIPSIS, "...")      \
    X(HASH, "#") X(PASTE, "##") X(COLON, ":") X(QUESTION, "?") X(DOT, ".") X(ARROW, "->")          \
    X(INCREMENT, "++") X(DECREMENT, "--") X(TILDE, "~") X(BANG, "!") X(STAR, "*") X(SLASH, "/")    \
    X(PERCENT, "%") X(PLUS, "+") X(MINUS, "-") X(SHL, "<<") X(SHR, ">>") X(LESS, "<")              \
    X(GREATER, ">") X(LESS_EQUAL, "<=") X(GREATER_EQUAL, ">=") X(EQUAL, "==") X(NOT_EQUAL, "!=")   \
    X(AMPERSAND, "&") X(CARET, "^") X(BAR, "|") X(AND, "&&") X(OR, "||") X(ASSIGN, "=")            \
    X(MUL_ASSIGN, "*=") X(DIV_ASSIGN, "/=") X(REM_ASSIGN, "%=") X(ADD_ASSIGN, "+=")                \
    X(SUB_ASSIGN, "-=") X(SHL_ASSIGN, "<<=") X(SHR_ASSIGN, ">>=") X(AND_ASSIGN, "&=")              \
    X(XOR_ASSIGN, "^=") X(OR_ASSIGN, "|=")

/* Type specifiers, qualifiers, storage classes and function specifiers, then the others. */
#define C_KEYWORDS(X)                                                                              \
    X(VOID, "void") X(BOOL, "_Bool") X(CHAR, "char") X(SHORT, "short") X(INT, "int")               \
    X(LONG, "long") X(FLOAT, "float") X(DOUBLE, "double") X(SIGNED, "signed")                      \
    X(UNSIGNED, "unsigned") X(STRUCT, "struct") X(UNION, "union") X(ENUM, "enum")                  \
    X(COMPLEX, "_Complex") X(IMAGINARY, "_Imaginary") X(ATOMIC, "_Atomic") X(CONST, "const")       \
    X(VOLATILE, "volatile") X(RESTRICT, "restrict") X(TYPEDEF, "typedef") X(EXTERN, "extern")      \
    X(STATIC, "static") X(AUTO, "auto") X(REGISTER, "register") X(THREAD_LOCAL, "_Thread_local")   \
    X(ALIGNAS, "_Alignas") X(INLINE, "inline") X(NORETURN, "_Noreturn") X(IF, "if")                \
    X(ELSE, "else") X(WHILE, "while") X(DO, "do") X(FOR, "for") X(SWITCH, "switch")                \
    X(CASE, "case") X(DEFAULT, "default") X(BREAK, "break") X(CONTINUE, "continue")                \
    X(RETURN, "return") X(GOTO, "goto") X(SIZEOF, "sizeof") X(ALIGNOF, "_Alignof")                 \
    X(GENERIC, "_Generic") X(STATIC_ASSERT, "_Static_assert") X(FUNCTION_NAME, "__func__")

/* What the headers are built on, and what other compilers have made common. */
#define C_EXTENSIONS(X)                                                                            \
    X(VA_START, "__builtin_va_start") X(VA_ARG, "__builtin_va_arg")                                \
    X(OFFSETOF, "__builtin_offsetof") X(ASM, "__asm__") X(ATTRIBUTE, "__attribute__")
/* clang-format on */

#define C_TOKEN_KIND(kind, text) TK_##kind,

typedef enum __attribute__((packed)) TokenKind {
    TK_END,
    TK_NAME, /* keywords too, until the parser reads them */
    TK_NUMBER,
    TK_CHARACTER,
    TK_STRING,
    TK_STRAY,    /* a character that starts no token */
    TK_UNCLOSED, /* a quote and the rest of its line */
    TK_COMMENT,
    TK_PARAMETER, /* in a macro's body; `length` is its position */
    C_PUNCTUATORS(C_TOKEN_KIND) C_KEYWORDS(C_TOKEN_KIND) C_EXTENSIONS(C_TOKEN_KIND) TK_COUNT,
} TokenKind;

typedef enum TokenFlag {
    TOKEN_STARTS_LINE = 1 << 0,
    TOKEN_FOLLOWS_SPACE = 1 << 1,
    TOKEN_FROM_MACRO = 1 << 2, /* from a macro's body, so its span is that of the macro's use */
    TOKEN_FROM_LIBRARY = 1 << 3,
    TOKEN_NEVER_EXPANDS = 1 << 4,
} TokenFlag;

typedef struct Token {
    TokenKind kind;
    uint8_t flags;
    uint32_t length;
    Span span;
    union {
        Name *name;       /* of a name or a keyword */
        const char *text; /* of any other; does not end in NUL */
    };
} Token;

typedef VEC(Token) Tokens;

typedef enum Precedence {
    PRECEDENCE_NONE,
    PRECEDENCE_OR,
    PRECEDENCE_AND,
    PRECEDENCE_BIT_OR,
    PRECEDENCE_BIT_XOR,
    PRECEDENCE_BIT_AND,
    PRECEDENCE_EQUALITY,
    PRECEDENCE_ORDER,
    PRECEDENCE_SHIFT,
    PRECEDENCE_SUM,
    PRECEDENCE_PRODUCT,
} Precedence;

/* What a token does between two operands. A compound assignment has no precedence. */
typedef struct Infix {
    Operator op;
    uint8_t precedence;
} Infix;

extern const Infix c_infixes[TK_COUNT];
/* Of punctuators and keywords. */
extern const char *const c_spellings[TK_COUNT];

static inline bool token_is_word(const Token *token) {
    return token->kind == TK_NAME || token->kind >= TK_VOID;
}

static inline const char *token_text(const Token *token) {
    return token_is_word(token) ? token->name->text : token->text;
}

/* Makes `tag` of each keyword's name its kind. */
void c_tag_keywords(NameTable *names);
/* The spelling, cut short for a message. */
const char *c_token_quote(Arena *arena, const Token *token);
/* Adds a token to those that the unit shows. */
void c_show_token(Unit *unit, const Token *token);
