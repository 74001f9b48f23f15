/* Turns the text into tokens. Block comments nest, and names may be in any script. */
#include "minirust/lexer.h"

const char *const sq_keywords[] = {
    "fn",     "let",    "mut",  "if",    "else", "while", "break", "continue",
    "return", "extern", "true", "false", "i32",  "bool",  NULL,
};

static const char *const signs[] = {
    "->", "&&", "||", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*",
    "/",  "%",  "!",  "&",  "=",  "(",  ")",  "{", "}", ",", ":", ";",
};
G_STATIC_ASSERT(G_N_ELEMENTS(signs) == SQ_TOKEN_KIND_COUNT - SQ_ARROW);

typedef struct Lexer {
    Unit *unit;
    const char *at;
    bool is_at_line_start;
} Lexer;

const char *sq_spelling(SqTokenKind kind) {
    return kind >= SQ_ARROW ? signs[kind - SQ_ARROW] : sq_keywords[kind - SQ_FN];
}

static Span span_from(const Lexer *lexer, const char *start) {
    const SourceFile *file = lexer->unit->file;
    return span_in(file, start - file->text, lexer->at - file->text);
}

static void skip_block_comment(Lexer *lexer) {
    const char *start = lexer->at;
    lexer->at += 2;
    Span opening = span_from(lexer, start);
    for (uint32_t depth = 1; depth > 0; lexer->at++) {
        if (*lexer->at == '\0') {
            Diagnostics *diagnostics = &lexer->unit->diagnostics;
            diag_hint(diagnostics,
                      diag_report(diagnostics, DIAG_SYNTAX, opening, _("this comment never ends")),
                      _("comments nest, so each `/*` needs its own `*/`"));
            return;
        }
        bool opens = lexer->at[0] == '/' && lexer->at[1] == '*';
        if (opens || (lexer->at[0] == '*' && lexer->at[1] == '/')) {
            depth += opens ? 1 : -1;
            lexer->at++;
        }
    }
}

static void skip_space(Lexer *lexer) {
    for (;;) {
        const char *at = lexer->at;
        gunichar letter = g_utf8_get_char(at);
        lexer->is_at_line_start |= letter == '\n';
        if (at[0] == '/' && at[1] == '/')
            lexer->at = strchrnul(at, '\n');
        else if (at[0] == '/' && at[1] == '*')
            skip_block_comment(lexer);
        else if (g_unichar_isspace(letter) || g_unichar_type(letter) == G_UNICODE_FORMAT)
            lexer->at = g_utf8_next_char(at);
        else
            return;
    }
}

static bool continues_word(const char *at) {
    if ((guchar)*at < 0x80)
        return *at == '_' || g_ascii_isalnum(*at);
    return g_unichar_isalnum(g_utf8_get_char(at)) || g_unichar_ismark(g_utf8_get_char(at));
}

static int digit_at(const char *at) {
    return g_unichar_digit_value(g_utf8_get_char(at));
}

static void read_number(Lexer *lexer, SqToken *token) {
    const char *start = lexer->at;
    token->kind = SQ_NUMBER;
    for (; continues_word(lexer->at) || (*lexer->at == '.' && digit_at(lexer->at + 1) >= 0);
         lexer->at = g_utf8_next_char(lexer->at)) {
        int digit = digit_at(lexer->at);
        if (digit >= 0)
            token->number = MIN(token->number * 10 + digit, UINT32_MAX);
        else if (*lexer->at != '_')
            token->kind = SQ_INVALID;
    }
    if (token->kind == SQ_INVALID)
        diag_report(&lexer->unit->diagnostics, DIAG_SYNTAX, span_from(lexer, start),
                    _("a number must be whole and decimal, with no suffix"));
}

static void read_word(Lexer *lexer, SqToken *token) {
    const char *start = lexer->at;
    while (continues_word(lexer->at))
        lexer->at = g_utf8_next_char(lexer->at);
    token->name = name_intern(&lexer->unit->names, start, lexer->at - start);
    token->kind = token->name->tag != 0 ? token->name->tag : SQ_NAME;
}

/* Only `extern "C"` has a use for one; elsewhere the parser says so. */
static void read_text(Lexer *lexer, SqToken *token) {
    const char *at = lexer->at + 1;
    while (*at != '\0' && *at != '\n' && *at != '"')
        at += *at == '\\' && (at[1] == '"' || at[1] == '\\') ? 2 : 1;
    lexer->at = at + (*at == '"');
    token->kind = SQ_TEXT;
}

static void read_sign(Lexer *lexer, SqToken *token) {
    const char *start = lexer->at;
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (signs[i][0] == start[0] && (signs[i][1] == '\0' || signs[i][1] == start[1])) {
            token->kind = SQ_ARROW + i;
            lexer->at += strlen(signs[i]);
            return;
        }
    }

    gunichar letter = g_utf8_get_char(start);
    while (g_utf8_get_char(lexer->at) == letter)
        lexer->at = g_utf8_next_char(lexer->at);
    g_autofree char *shown = g_unichar_isgraph(letter) && letter != '`'
                                 ? g_strndup(start, g_utf8_next_char(start) - start)
                                 : g_strdup_printf("U+%04X", letter);
    Diagnostics *diagnostics = &lexer->unit->diagnostics;
    Span span = span_from(lexer, start);
    Diagnostic *error =
        diag_report(diagnostics, DIAG_SYNTAX, span, _("`%s` has no meaning in mini-Rust"), shown);
    /* The Arabic keyboard gives these two, and what was meant is clear. */
    token->kind = letter == 0x061B ? SQ_SEMICOLON : letter == 0x060C ? SQ_COMMA : SQ_INVALID;
    if (token->kind != SQ_INVALID)
        diag_fix(diagnostics, error, "replace-sign", span, sq_spelling(token->kind),
                 _("Write `%s`"), sq_spelling(token->kind));
}

static TokenClass class_of(SqTokenKind kind) {
    static const TokenClass first[] = {[SQ_NAME] = TOKEN_NAME,
                                       [SQ_NUMBER] = TOKEN_INTEGER,
                                       [SQ_TEXT] = TOKEN_TEXT,
                                       [SQ_INVALID] = TOKEN_INVALID};
    if (kind < SQ_FN)
        return first[kind];
    if (kind < SQ_ARROW)
        return kind >= SQ_I32 ? TOKEN_TYPE : TOKEN_KEYWORD;
    return kind == SQ_ARROW || kind >= SQ_OPEN ? TOKEN_PUNCTUATION : TOKEN_OPERATOR;
}

static void show_token(Unit *unit, const SqToken *token, const char *text) {
    ShownToken shown = {token->span, class_of(token->kind),
                        .length = token->span.end - token->span.start, .text = text};
    if (token->kind == SQ_NUMBER && token->number < UINT32_MAX)
        shown.value = arena_printf(&unit->arena, "%" G_GINT64_FORMAT, token->number);
    VEC_PUSH(&unit->arena, unit->tokens, shown);
}

GArray *sq_lex(Unit *unit) {
    for (uint32_t i = 0; sq_keywords[i] != NULL; i++)
        name_of(&unit->names, sq_keywords[i])->tag = SQ_FN + i;
    GArray *tokens = g_array_new(FALSE, FALSE, sizeof(SqToken));
    Lexer lexer = {unit, unit->file->text};
    for (;;) {
        skip_space(&lexer);
        const char *start = lexer.at;
        SqToken token = {SQ_END, lexer.is_at_line_start};
        lexer.is_at_line_start = false;
        if (*start == '"')
            read_text(&lexer, &token);
        else if (digit_at(start) >= 0)
            read_number(&lexer, &token);
        else if (continues_word(start))
            read_word(&lexer, &token);
        else if (*start != '\0')
            read_sign(&lexer, &token);
        token.span = span_from(&lexer, start);
        g_array_append_val(tokens, token);
        if (token.kind == SQ_END)
            return tokens;
        if (unit->options.keeps_index)
            show_token(unit, &token, start);
    }
}
