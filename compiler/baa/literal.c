/* Numbers, texts and characters. */
#include "baa/lexer.h"

#define ARABIC_DECIMAL_POINT "٫"

/* The value of the digit at `*at`, which is then passed; or -1. */
static inline int take_digit(const char **at) {
    const uint8_t *bytes = (const uint8_t *)*at;
    if (bytes[0] >= 0x80 && bytes[0] != 0xD9)
        bytes = (const uint8_t *)baa_skip_invisible(*at);
    if (bytes[0] >= '0' && bytes[0] <= '9') {
        *at = (const char *)bytes + 1;
        return bytes[0] - '0';
    }
    if (bytes[0] != 0xD9 && bytes[0] != 0xDB)
        return -1;
    unsigned digit = bytes[1] - (bytes[0] == 0xD9 ? 0xA0u : 0xB0u);
    if (digit > 9)
        return -1;
    *at = (const char *)bytes + 2;
    return (int)digit;
}

/* Where the fraction starts, or NULL if a dot here ends the statement. */
static const char *find_fraction(const char *at) {
    at = baa_skip_invisible(at);
    if (*at == '.')
        at++;
    else if (at[0] == ARABIC_DECIMAL_POINT[0] && at[1] == ARABIC_DECIMAL_POINT[1])
        at += 2;
    else
        return NULL;
    const char *digits = at;
    return take_digit(&digits) >= 0 ? at : NULL;
}

static const char *append_digits(GString *out, const char *at) {
    for (int digit; (digit = take_digit(&at)) >= 0;)
        g_string_append_c(out, '0' + digit);
    return at;
}

static void lex_real(Lexer *lexer, Token *token, const char *fraction) {
    g_autoptr(GString) digits = g_string_new(NULL);
    append_digits(digits, lexer->at);
    g_string_append_c(digits, '.');
    lexer->at = append_digits(digits, fraction);
    token->kind = TOK_REAL;
    token->real = g_ascii_strtod(digits->str, NULL);
}

static void refuse_suffix(Lexer *lexer, Token *token, const char *start) {
    while (g_ascii_isalpha(*lexer->at) || *lexer->at == '_' || take_digit(&lexer->at) >= 0)
        if (g_ascii_isalpha(*lexer->at) || *lexer->at == '_')
            lexer->at++;
    Diagnostic *error = baa_lexer_error(lexer, start, lexer->at, _("This is not a valid number"));
    diag_hint(&lexer->unit->diagnostics, error,
              _("Numbers are decimal, with no prefix, suffix, exponent or separator."));
    token->kind = TOK_INVALID;
}

void baa_lex_number(Lexer *lexer, Token *token) {
    const char *start = lexer->at;
    const char *at = start;
    int64_t value = 0;
    bool overflows = false;
    for (int digit; (digit = take_digit(&at)) >= 0;) {
        overflows |= __builtin_mul_overflow(value, 10, &value);
        overflows |= __builtin_add_overflow(value, digit, &value);
    }
    const char *fraction = find_fraction(at);
    if (fraction != NULL) {
        lex_real(lexer, token, fraction);
    } else {
        lexer->at = at;
        token->kind = overflows ? TOK_INVALID : TOK_INTEGER;
        token->integer = value;
    }
    if (g_ascii_isalpha(*lexer->at) || *lexer->at == '_') {
        refuse_suffix(lexer, token, start);
    } else if (token->kind == TOK_INVALID) {
        Diagnostic *error = baa_lexer_error(lexer, start, at, _("This integer is too large"));
        diag_hint(&lexer->unit->diagnostics, error, _("The largest is %s."), NUMBER(INT64_MAX));
    }
}

static bool is_fancy_single_quote(gunichar letter) {
    return letter == 0x2018 || letter == 0x2019 || letter == 0x2039 || letter == 0x203A;
}

bool baa_is_fancy_quote(gunichar letter) {
    return letter == 0xAB || letter == 0xBB || (letter >= 0x201C && letter <= 0x201E) ||
           is_fancy_single_quote(letter);
}

typedef struct Escape {
    gunichar letter;
    char value;
    char latin; /* how C spells it */
    const char *spelling;
} Escape;

static const Escape escapes[] = {
    {0x0633, '\n', 'n', "\\س"},
    {0x062A, '\t', 't', "\\ت"},
    {0x0631, '\r', 'r', "\\ر"},
    {ARABIC_ZERO, 0, '0', "\\٠"},
    {'\\', '\\'},
    {'"', '"'},
    {'\'', '\''},
};

/* `at` is the backslash. */
static char read_escape(Lexer *lexer, const char *at) {
    gunichar letter = g_utf8_get_char(at + 1);
    const Escape *meant = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(escapes); i++) {
        if (escapes[i].letter == letter)
            return escapes[i].value;
        if ((gunichar)escapes[i].latin == letter)
            meant = &escapes[i];
    }
    const char *end = g_utf8_next_char(at + 1);
    int length = g_unichar_isgraph(letter) ? (int)(end - at) : 1;
    Diagnostic *error = baa_lexer_error(lexer, at, end, _("Unknown escape `%.*s`"), length, at);
    if (meant != NULL)
        baa_offer_spelling(lexer->unit, error, baa_lexer_span(lexer, at, end), meant->spelling,
                           true);
    else
        diag_hint(&lexer->unit->diagnostics, error,
                  _("The escapes are `\\س`, `\\ت`, `\\ر`, `\\٠`, `\\\\`, `\\\"` and `\\'`."));
    return '?';
}

/* The closing quote, or NULL. */
static const char *find_closing(const char *at, char quote, bool is_fancy, bool is_one_line) {
    for (; *at != '\0' && !(is_one_line && *at == '\n'); at = g_utf8_next_char(at)) {
        if (*at == quote || (is_fancy && baa_is_fancy_quote(g_utf8_get_char(at))))
            return at;
        if (*at == '\\' && at[1] != '\0' && at[1] != '\n')
            at++;
    }
    return NULL;
}

/* A text may run over lines, but a quote with a word right behind it opens another text. */
static const char *find_plain_closing(const Lexer *lexer, const char *content, char quote) {
    const char *closing = find_closing(content, quote, false, true);
    if (closing != NULL || lexer->is_one_line)
        return closing;
    if (quote == '\'')
        return content[0] == '\n' && content[1] == '\'' ? content + 1 : NULL;
    closing = find_closing(content, quote, false, false);
    if (closing == NULL)
        return NULL;
    gunichar next = g_utf8_get_char(closing + 1);
    return g_unichar_isalnum(next) || next == '%' || next == '\\' ? NULL : closing;
}

static void refuse_fancy_quotes(Lexer *lexer, const char *start, const char *closing, char quote) {
    Unit *unit = lexer->unit;
    Diagnostic *error = baa_lexer_error(lexer, start, lexer->at,
                                        _("Write the straight quote `%c` on both sides"), quote);
    if (error == NULL)
        return;
    const char *content = g_utf8_next_char(start);
    const char *fixed =
        arena_printf(&unit->arena, "%c%.*s%c", quote, (int)(closing - content), content, quote);
    diag_fix(&unit->diagnostics, error, "straight-quotes", error->span, fixed,
             _("Use straight quotes"));
}

/* Gives the length, which counts any NUL inside. */
static size_t decode(Lexer *lexer, const char *at, const char *end, char *out) {
    size_t length = 0;
    while (at < end) {
        if (*at == '\\') {
            out[length++] = read_escape(lexer, at);
            at = g_utf8_next_char(at + 1);
        } else {
            out[length++] = *at++;
        }
    }
    out[length] = '\0';
    return length;
}

static void finish_character(Lexer *lexer, Token *token, const char *start, const char *value,
                             size_t length) {
    token->kind = TOK_CHARACTER;
    token->integer = g_utf8_get_char(value);
    if (length > 0 && g_utf8_next_char(value) == value + length)
        return;
    Diagnostic *error = baa_lexer_error(lexer, start, lexer->at,
                                        _("A character literal holds exactly one character"));
    diag_hint(&lexer->unit->diagnostics, error, _("A text stands between double quotes."));
    token->kind = TOK_INVALID;
}

void baa_lex_quoted(Lexer *lexer, Token *token) {
    const char *start = lexer->at;
    const char *content = g_utf8_next_char(start);
    char quote = *start == '\'' || is_fancy_single_quote(g_utf8_get_char(start)) ? '\'' : '"';
    const char *closing = *start == quote ? find_plain_closing(lexer, content, quote) : NULL;
    if (closing == NULL)
        closing = find_closing(content, quote, true, true);
    if (closing == NULL) {
        lexer->at = strchrnul(start, '\n');
        token->kind = TOK_INVALID;
        Diagnostic *error = baa_lexer_error(lexer, start, lexer->at, _("This quote is not closed"));
        diag_hint(&lexer->unit->diagnostics, error, _("End the literal with `%c`."), quote);
        return;
    }
    lexer->at = g_utf8_next_char(closing);
    if (*start != quote || *closing != quote)
        refuse_fancy_quotes(lexer, start, closing, quote);

    Arena *arena = &lexer->unit->arena;
    char *value = arena_alloc_raw(arena, closing - content + 1);
    size_t length = decode(lexer, content, closing, value);
    if (quote == '\'') {
        finish_character(lexer, token, start, value, length);
        return;
    }
    token->kind = TOK_TEXT;
    token->text = arena_copy(arena, &(Bytes){(uint8_t *)value, strlen(value) + 1}, sizeof(Bytes));
}
