/* White space, names and operators. Names of plain Arabic and Latin letters are interned straight
 * from the text; only others are decoded, cleaned of invisible marks and normalised. */
#include "baa/lexer.h"

#define ARABIC_COMMA 0x060C
#define ARABIC_SEMICOLON 0x061B
#define ARABIC_LETTER_MARK 0x061C
#define ARABIC_PERCENT 0x066A

Diagnostic *baa_lexer_error(Lexer *lexer, const char *start, const char *end, const char *format,
                            ...) {
    if (lexer->is_quiet)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = diag_vreport(&lexer->unit->diagnostics, DIAG_SYNTAX,
                                          baa_lexer_span(lexer, start, end), format, arguments);
    va_end(arguments);
    return diagnostic;
}

static bool is_arabic(gunichar letter) {
    return letter >= 0x0600 && letter <= 0x06FF;
}

static bool is_invisible(gunichar letter) {
    return is_arabic(letter) ? letter == ARABIC_LETTER_MARK
                             : g_unichar_type(letter) == G_UNICODE_FORMAT;
}

const char *baa_skip_invisible(const char *at) {
    while ((uint8_t)*at >= 0x80 && (uint8_t)*at != 0xD9 && is_invisible(g_utf8_get_char(at)))
        at = g_utf8_next_char(at);
    return at;
}

/* U+0621 to U+064A: the letters and the tatweel, which normalisation leaves alone. */
static inline bool is_plain_letter(const uint8_t *at) {
    return (at[0] == 0xD8 && at[1] >= 0xA1) || (at[0] == 0xD9 && at[1] <= 0x8A);
}

static inline bool is_arabic_digit(const uint8_t *at) {
    return at[0] == 0xD9 && at[1] >= 0xA0 && at[1] <= 0xA9;
}

static inline bool is_ascii_delimiter(uint8_t byte) {
    static const bool delimiters[128] = {
        ['.'] = 1, [','] = 1, ['+'] = 1, ['-'] = 1, ['='] = 1, [':'] = 1,  ['('] = 1,
        [')'] = 1, ['{'] = 1, ['}'] = 1, ['['] = 1, [']'] = 1, ['!'] = 1,  ['<'] = 1,
        ['>'] = 1, ['*'] = 1, ['/'] = 1, ['%'] = 1, ['&'] = 1, ['|'] = 1,  ['^'] = 1,
        ['~'] = 1, ['"'] = 1, [';'] = 1, ['#'] = 1, [127] = 1, ['\''] = 1,
    };
    return byte <= ' ' || delimiters[byte];
}

static bool ends_name(gunichar letter) {
    if (letter < 0x80)
        return is_ascii_delimiter(letter);
    if (is_arabic(letter))
        return letter == ARABIC_COMMA || letter == ARABIC_SEMICOLON || letter == ARABIC_PERCENT;
    return g_unichar_isspace(letter) || g_unichar_iscntrl(letter) || baa_is_fancy_quote(letter);
}

static bool starts_name(gunichar letter) {
    return is_arabic(letter) ? !ends_name(letter) : letter == '_' || g_unichar_isalpha(letter);
}

static inline bool skip_space(Lexer *lexer) {
    bool saw_line_end = false;
    const char *at = lexer->at;
    for (;;) {
        uint8_t byte = *at;
        if (byte == ' ') {
            at++;
        } else if (byte == '\n' && !lexer->is_one_line) {
            saw_line_end = true;
            at++;
        } else if (byte < 0x80) {
            if (byte == '/' && *baa_skip_invisible(at + 1) == '/')
                at = strchrnul(at, '\n');
            else if (byte >= '\t' && byte <= '\r' && byte != '\n')
                at++;
            else
                break;
        } else {
            if (byte == 0xD9 || is_plain_letter((const uint8_t *)at))
                break;
            gunichar letter = g_utf8_get_char(at);
            if (!is_invisible(letter) && !g_unichar_isspace(letter) && letter != 0x85)
                break;
            at = g_utf8_next_char(at);
        }
    }
    lexer->at = at;
    return saw_line_end;
}

bool baa_skip_space(Lexer *lexer) {
    return skip_space(lexer);
}

static Name *read_unusual_name(Lexer *lexer) {
    enum {
        LONGEST_NORMALISED = 4096
    }; /* sorting a run of marks takes quadratic time */
    g_autoptr(GString) visible = g_string_new(NULL);
    for (const char *at = lexer->at; !ends_name(g_utf8_get_char(at));) {
        gunichar letter = g_utf8_get_char(at);
        at = g_utf8_next_char(at);
        if (!is_invisible(letter)) {
            g_string_append_unichar(visible, letter);
            lexer->at = at;
        }
    }
    if (visible->len > LONGEST_NORMALISED)
        return name_of(&lexer->unit->names, visible->str);
    g_autofree char *normal = g_utf8_normalize(visible->str, -1, G_NORMALIZE_NFKC);
    return name_of(&lexer->unit->names, normal);
}

static inline Name *read_name(Lexer *lexer) {
    const char *start = lexer->at;
    const uint8_t *at = (const uint8_t *)start;
    for (;;) {
        if (*at < 0x80) {
            if (is_ascii_delimiter(*at))
                break;
            at++;
        } else if (is_plain_letter(at) || is_arabic_digit(at)) {
            at += 2;
        } else if (ends_name(g_utf8_get_char((const char *)at))) {
            break;
        } else {
            return read_unusual_name(lexer);
        }
    }
    lexer->at = (const char *)at;
    return name_intern(&lexer->unit->names, start, lexer->at - start);
}

static inline void lex_name(Lexer *lexer, Token *token) {
    token->name = read_name(lexer);
    TokenKind keyword = token->name->tag & TAG_KEYWORD;
    token->kind = keyword < TOK_EXTERN ? keyword : TOK_NAME;
}

static inline bool take(Lexer *lexer, char wanted) {
    const char *at = (uint8_t)*lexer->at < 0x80 ? lexer->at : baa_skip_invisible(lexer->at);
    if (*at != wanted)
        return false;
    lexer->at = at + 1;
    return true;
}

/* What an ASCII sign is alone, doubled, and before `=`. */
typedef struct Sign {
    TokenKind alone, doubled, with_equals;
} Sign;

static const Sign signs[128] = {
    ['.'] = {TOK_DOT},
    [','] = {TOK_COMMA},
    [';'] = {TOK_LATIN_SEMICOLON},
    [':'] = {TOK_COLON},
    ['('] = {TOK_OPEN_PAREN},
    [')'] = {TOK_CLOSE_PAREN},
    ['{'] = {TOK_OPEN_BRACE},
    ['}'] = {TOK_CLOSE_BRACE},
    ['['] = {TOK_OPEN_BRACKET},
    [']'] = {TOK_CLOSE_BRACKET},
    ['^'] = {TOK_CARET},
    ['~'] = {TOK_TILDE},
    ['+'] = {TOK_PLUS, TOK_INCREMENT, TOK_PLUS_ASSIGN},
    ['-'] = {TOK_MINUS, TOK_DECREMENT, TOK_MINUS_ASSIGN},
    ['*'] = {TOK_STAR, 0, TOK_STAR_ASSIGN},
    ['/'] = {TOK_SLASH, 0, TOK_SLASH_ASSIGN},
    ['%'] = {TOK_PERCENT, 0, TOK_PERCENT_ASSIGN},
    ['&'] = {TOK_AMPERSAND, TOK_AND},
    ['|'] = {TOK_BAR, TOK_OR},
    ['<'] = {TOK_LT, TOK_SHL, TOK_LE},
    ['>'] = {TOK_GT, TOK_SHR, TOK_GE},
    ['='] = {TOK_ASSIGN, TOK_EQ},
    ['!'] = {TOK_BANG, 0, TOK_NE},
};

/* The first character is already passed. */
static inline TokenKind finish_sign(Lexer *lexer, uint8_t first) {
    const Sign *sign = &signs[first];
    if (sign->doubled && take(lexer, first))
        return sign->doubled;
    if (sign->with_equals && take(lexer, '='))
        return sign->with_equals;
    if (first == '.' && *lexer->at != '\n') {
        const char *after_one = lexer->at;
        bool has_second = take(lexer, '.');
        if (has_second && take(lexer, '.'))
            return TOK_ELLIPSIS;
        lexer->at = after_one;
    }
    return sign->alone;
}

static void lex_directive(Lexer *lexer, Token *token) {
    const char *word = baa_skip_invisible(++lexer->at);
    token->kind = TOK_DIRECTIVE;
    token->name = NULL;
    if (starts_name(g_utf8_get_char(word))) {
        lexer->at = word;
        token->name = read_name(lexer);
    }
}

static void lex_stray(Lexer *lexer, Token *token, gunichar letter) {
    const char *start = lexer->at;
    while (g_utf8_get_char(lexer->at) == letter)
        lexer->at = g_utf8_next_char(lexer->at);
    char shown[16] = {0};
    if (g_unichar_isgraph(letter) && letter != '`')
        g_unichar_to_utf8(letter, shown);
    else
        g_snprintf(shown, sizeof shown, "U+%04X", letter);
    Diagnostic *error = baa_lexer_error(lexer, start, lexer->at,
                                        _("The character `%s` has no meaning here"), shown);
    if (letter == '?')
        diag_hint(&lexer->unit->diagnostics, error, _("Baa has no `?:` operator; use `إذا`."));
    token->kind = TOK_INVALID;
}

/* People bring block comments from C; all of one is one mistake. */
static void skip_block_comment(Lexer *lexer) {
    const char *start = lexer->at;
    const char *limit = lexer->is_one_line ? strchrnul(start, '\n') : NULL;
    const char *at = start + 2;
    while (*at != '\0' && at != limit && !(at[0] == '*' && at[1] == '/'))
        at++;
    lexer->at = *at == '*' ? at + 2 : at;
    Diagnostic *error = baa_lexer_error(lexer, start, start + 2, _("Baa has no block comments"));
    diag_hint(&lexer->unit->diagnostics, error, _("Start each line of the comment with `//`."));
}

static void lex_other(Lexer *lexer, Token *token) {
    gunichar letter = g_utf8_get_char(lexer->at);
    if (letter == '\0' || letter == '\n') {
        token->kind = TOK_END;
    } else if (letter == ARABIC_COMMA || letter == ARABIC_SEMICOLON) {
        token->kind = letter == ARABIC_COMMA ? TOK_COMMA : TOK_SEMICOLON;
        lexer->at += 2;
    } else if (letter == ARABIC_PERCENT) {
        lexer->at += 2;
        token->kind = finish_sign(lexer, '%');
    } else if (letter == '"' || letter == '\'' || baa_is_fancy_quote(letter)) {
        baa_lex_quoted(lexer, token);
    } else if (letter - '0' < 10 || letter - PERSIAN_ZERO < 10) {
        baa_lex_number(lexer, token);
    } else if (letter == '#') {
        lex_directive(lexer, token);
    } else if (starts_name(letter)) {
        lex_name(lexer, token);
    } else {
        lex_stray(lexer, token, letter);
    }
}

/* A slash and a star may divide by what a pointer points at, so their place decides. */
static inline bool at_block_comment(const Lexer *lexer, bool starts_line) {
    const char *at = lexer->at;
    if (at[0] != '/' || at[1] != '*')
        return false;
    const char *before = at;
    while (before > lexer->text && (before[-1] == ' ' || before[-1] == '\t'))
        before--;
    return before == lexer->text || (!starts_line && strchr(".{}", before[-1]) != NULL) ||
           (starts_line && (at[2] == ' ' || at[2] == '*' || at[2] == '\n'));
}

void baa_lex(Lexer *lexer, Token *token) {
    token->starts_line = lexer->at == lexer->text;
    token->starts_line |= skip_space(lexer);
    while (G_UNLIKELY(at_block_comment(lexer, token->starts_line))) {
        skip_block_comment(lexer);
        token->starts_line |= skip_space(lexer);
    }
    const char *start = lexer->at;
    const uint8_t *bytes = (const uint8_t *)start;
    token->is_unindented = token->starts_line && (start == lexer->text || start[-1] == '\n');
    token->shown = 0;
    if (*bytes < 0x80 && signs[*bytes].alone) {
        lexer->at++;
        token->kind = finish_sign(lexer, *bytes);
    } else if (is_plain_letter(bytes)) {
        lex_name(lexer, token);
    } else if (is_arabic_digit(bytes)) {
        baa_lex_number(lexer, token);
    } else {
        lex_other(lexer, token);
    }
    token->span = baa_lexer_span(lexer, start, lexer->at);
}
