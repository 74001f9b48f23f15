/* Tables about tokens, and their form for messages and views. */
#include "c/token.h"

#include "c/literal.h"

#define SPELLING(kind, text) [TK_##kind] = text,
#define MAX_QUOTED_BYTES 60

const char *const c_spellings[TK_COUNT] = {C_PUNCTUATORS(SPELLING) C_KEYWORDS(SPELLING)
                                               C_EXTENSIONS(SPELLING)};

const Infix c_infixes[TK_COUNT] = {
    [TK_STAR] = {OP_MUL, PRECEDENCE_PRODUCT},
    [TK_SLASH] = {OP_DIV, PRECEDENCE_PRODUCT},
    [TK_PERCENT] = {OP_REM, PRECEDENCE_PRODUCT},
    [TK_PLUS] = {OP_ADD, PRECEDENCE_SUM},
    [TK_MINUS] = {OP_SUB, PRECEDENCE_SUM},
    [TK_SHL] = {OP_SHL, PRECEDENCE_SHIFT},
    [TK_SHR] = {OP_SHR, PRECEDENCE_SHIFT},
    [TK_LESS] = {OP_LT, PRECEDENCE_ORDER},
    [TK_GREATER] = {OP_GT, PRECEDENCE_ORDER},
    [TK_LESS_EQUAL] = {OP_LE, PRECEDENCE_ORDER},
    [TK_GREATER_EQUAL] = {OP_GE, PRECEDENCE_ORDER},
    [TK_EQUAL] = {OP_EQ, PRECEDENCE_EQUALITY},
    [TK_NOT_EQUAL] = {OP_NE, PRECEDENCE_EQUALITY},
    [TK_AMPERSAND] = {OP_BIT_AND, PRECEDENCE_BIT_AND},
    [TK_CARET] = {OP_BIT_XOR, PRECEDENCE_BIT_XOR},
    [TK_BAR] = {OP_BIT_OR, PRECEDENCE_BIT_OR},
    [TK_AND] = {OP_AND, PRECEDENCE_AND},
    [TK_OR] = {OP_OR, PRECEDENCE_OR},
    [TK_MUL_ASSIGN] = {OP_MUL},
    [TK_DIV_ASSIGN] = {OP_DIV},
    [TK_REM_ASSIGN] = {OP_REM},
    [TK_ADD_ASSIGN] = {OP_ADD},
    [TK_SUB_ASSIGN] = {OP_SUB},
    [TK_SHL_ASSIGN] = {OP_SHL},
    [TK_SHR_ASSIGN] = {OP_SHR},
    [TK_AND_ASSIGN] = {OP_BIT_AND},
    [TK_XOR_ASSIGN] = {OP_BIT_XOR},
    [TK_OR_ASSIGN] = {OP_BIT_OR},
};

void c_tag_keywords(NameTable *names) {
    for (int kind = TK_VOID; kind < TK_COUNT; kind++)
        name_of(names, c_spellings[kind])->tag = kind;
}

const char *c_token_quote(Arena *arena, const Token *token) {
    const char *text = token_text(token);
    if (token->length <= MAX_QUOTED_BYTES)
        return arena_strndup(arena, text, token->length);
    const char *cut = g_utf8_find_prev_char(text, text + MAX_QUOTED_BYTES);
    return arena_printf(arena, "%.*s…", (int)(cut - text), text);
}

static TokenClass classify(const Token *token) {
    switch (token->kind) {
    case TK_NAME:
        return TOKEN_NAME;
    case TK_NUMBER:
        return TOKEN_INTEGER;
    case TK_CHARACTER:
        return TOKEN_CHARACTER;
    case TK_STRING:
        return TOKEN_TEXT;
    case TK_STRAY:
    case TK_UNCLOSED:
        return TOKEN_INVALID;
    default:
        if (token->kind >= TK_VOID)
            return token->kind <= TK_UNSIGNED ? TOKEN_TYPE : TOKEN_KEYWORD;
        return token->kind <= TK_COLON ? TOKEN_PUNCTUATION : TOKEN_OPERATOR;
    }
}

static void show_value(Unit *unit, const Token *token, ShownToken *shown) {
    Arena *arena = &unit->arena;
    Number number;
    int64_t code;
    if (token->kind == TK_CHARACTER &&
        c_read_character(arena, token, unit->options.target, &code) == NULL) {
        shown->value = arena_printf(arena, "%" G_GINT64_FORMAT, code);
    } else if (token->kind != TK_NUMBER || c_read_number(token, &number) != NULL) {
        shown->token_class = TOKEN_INVALID;
    } else if (number.is_real) {
        char text[G_ASCII_DTOSTR_BUF_SIZE];
        g_ascii_formatd(text, sizeof text, number.is_float ? "%.7g" : "%.15g", number.real);
        shown->token_class = TOKEN_REAL;
        shown->value = arena_strdup(arena, text);
    } else {
        shown->value = arena_printf(arena, "%" G_GUINT64_FORMAT, number.integer);
    }
}

void c_show_token(Unit *unit, const Token *token) {
    ShownToken shown = {token->span, classify(token), (token->flags & TOKEN_FROM_MACRO) != 0,
                        token->length, token_text(token)};
    if (token->kind == TK_NUMBER || token->kind == TK_CHARACTER)
        show_value(unit, token, &shown);
    VEC_PUSH(&unit->arena, unit->tokens, shown);
}
