/* Words may hold dots and colons, as in `ADD.W`, `.loop:` and `PTR:node`. A comment runs from `;`
 * to the end of the line. */
#include "yapl/scanner.h"

#define MAX_QUOTED 40

static uint32_t position(const YaplScanner *scanner, const char *at) {
    const SourceFile *file = scanner->program->unit->file;
    return file->base + (uint32_t)(at - file->text);
}

static bool continues_word(const char *at) {
    if ((guchar)*at >= 0x80)
        return g_unichar_isalnum(g_utf8_get_char(at)) || g_unichar_ismark(g_utf8_get_char(at));
    return g_ascii_isalnum(*at) || (*at != '\0' && strchr("_.:$#", *at) != NULL);
}

static bool is_blank(const char *at) {
    gunichar letter = g_utf8_get_char(at);
    return letter != '\n' &&
           (g_unichar_isspace(letter) || g_unichar_type(letter) == G_UNICODE_FORMAT);
}

static bool ends_line(const char *at) {
    return *at == '\0' || *at == '\n' || *at == ';';
}

static void set_token(YaplScanner *scanner, YaplTokenKind kind, const char *start,
                      const char *end) {
    scanner->token = (YaplToken){
        kind, {position(scanner, start), position(scanner, end)}, start, (uint32_t)(end - start)};
    scanner->at = end;
}

static void scan(YaplScanner *scanner) {
    const char *start = scanner->at;
    while (is_blank(start))
        start = g_utf8_next_char(start);
    const char *end = start;
    YaplTokenKind kind = YAPL_END_OF_LINE;
    if (*start == '"') {
        kind = YAPL_TEXT;
        for (end++; *end != '\0' && *end != '\n' && *end != '"'; end++)
            end += *end == '\\' && (end[1] == '"' || end[1] == '\\');
        end += *end == '"';
    } else if (continues_word(start)) {
        kind = g_ascii_isdigit(*start) ? YAPL_NUMBER : YAPL_WORD;
        while (continues_word(end))
            end = g_utf8_next_char(end);
    } else if (!ends_line(start)) {
        kind = YAPL_SIGN;
        end = g_utf8_next_char(start);
    }
    set_token(scanner, kind, start, end);
}

YaplToken yapl_take(YaplScanner *scanner, TokenClass token_class) {
    YaplToken token = scanner->token;
    Unit *unit = scanner->program->unit;
    if (token.kind == YAPL_END_OF_LINE)
        return token;
    if (unit->options.keeps_index)
        VEC_PUSH(&unit->arena, unit->tokens,
                 (ShownToken){token.span, token_class, .length = token.length, .text = token.text});
    scanner->line.end = token.span.end;
    scan(scanner);
    return token;
}

YaplToken yapl_take_run(YaplScanner *scanner, TokenClass token_class, bool to_line_end) {
    const char *start = scanner->token.text, *end = start;
    for (const char *at = start; !ends_line(at) && (to_line_end || !is_blank(at));) {
        bool is_kept = !is_blank(at);
        at = g_utf8_next_char(at);
        end = is_kept ? at : end;
    }
    set_token(scanner, end > start ? YAPL_WORD : YAPL_END_OF_LINE, start, end);
    return yapl_take(scanner, token_class);
}

bool yapl_next_line(YaplScanner *scanner) {
    const Unit *unit = scanner->program->unit;
    while (scanner->token.kind != YAPL_END_OF_LINE)
        yapl_take(scanner, TOKEN_INVALID);
    if (diag_is_full(&unit->diagnostics) || cancel_is_raised(unit->cancel))
        return false;
    for (scan(scanner); scanner->token.kind == YAPL_END_OF_LINE; scan(scanner)) {
        scanner->at = strchrnul(scanner->at, '\n');
        if (*scanner->at == '\0')
            return false;
        scanner->at++;
    }
    scanner->line = scanner->token.span;
    scanner->has_failed = false;
    return true;
}

bool yapl_at(const YaplScanner *scanner, const char *text) {
    const YaplToken *token = &scanner->token;
    return token->text[0] == text[0] && token->length == strlen(text) &&
           memcmp(token->text, text, token->length) == 0;
}

bool yapl_accept(YaplScanner *scanner, const char *text) {
    if (!yapl_at(scanner, text))
        return false;
    yapl_take(scanner, *text == '#'                       ? TOKEN_DIRECTIVE
                       : scanner->token.kind == YAPL_WORD ? TOKEN_KEYWORD
                       : strchr("=+-", *text) != NULL     ? TOKEN_OPERATOR
                                                          : TOKEN_PUNCTUATION);
    return true;
}

Diagnostic *yapl_fail(YaplScanner *scanner, Span span, const char *format, ...) {
    if (scanner->has_failed)
        return NULL;
    scanner->has_failed = true;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error =
        diag_vreport(scanner->program->diagnostics, DIAG_SYNTAX, span, format, arguments);
    va_end(arguments);
    return error;
}

static const char *quote(YaplScanner *scanner, const char *text, uint32_t length) {
    const char *end = text;
    for (int i = 0; i < MAX_QUOTED && end < text + length; i++)
        end = g_utf8_next_char(end);
    return arena_printf(scanner->program->arena, "%.*s%s", (int)(end - text), text,
                        end < text + length ? "…" : "");
}

Diagnostic *yapl_expected(YaplScanner *scanner, const char *what) {
    const YaplToken *token = &scanner->token;
    if (token->kind == YAPL_END_OF_LINE)
        return yapl_fail(scanner, (Span){scanner->line.end, scanner->line.end},
                         _("expected %s, but the line ends"), what);
    return yapl_fail(scanner, token->span, _("expected %s, found `%s`"), what,
                     quote(scanner, token->text, token->length));
}

void yapl_expect(YaplScanner *scanner, const char *text) {
    if (!yapl_accept(scanner, text))
        yapl_expected(scanner, arena_printf(scanner->program->arena, "`%s`", text));
}

void yapl_expect_end(YaplScanner *scanner) {
    if (scanner->token.kind != YAPL_END_OF_LINE)
        yapl_expected(scanner, _("the end of the line"));
}

int32_t yapl_read_number(YaplScanner *scanner, int32_t least, int32_t most) {
    uint32_t start = scanner->token.span.start;
    bool is_negative = yapl_accept(scanner, "-");
    const YaplToken *token = &scanner->token;
    bool is_hexadecimal =
        token->length > 2 && token->text[0] == '0' && g_ascii_tolower(token->text[1]) == 'x';
    int base = is_hexadecimal ? 16 : 10;
    bool is_number = token->kind == YAPL_NUMBER;
    int64_t value = 0;
    for (uint32_t i = is_hexadecimal ? 2 : 0; is_number && i < token->length; i++) {
        int digit = g_ascii_xdigit_value(token->text[i]);
        is_number = digit >= 0 && digit < base;
        value = MIN(value * base + digit, INT32_MAX);
    }
    if (!is_number) {
        yapl_expected(scanner, _("a number"));
        return CLAMP(0, least, most);
    }
    Span span = {start, yapl_take(scanner, TOKEN_INTEGER).span.end};
    value = is_negative ? -value : value;
    if (value < least || value > most)
        yapl_fail(scanner, span, _("this must be from %s to %s"), NUMBER(least), NUMBER(most));
    return (int32_t)CLAMP(value, least, most);
}

YaplOperand yapl_read_name(YaplScanner *scanner) {
    if (scanner->token.kind != YAPL_WORD) {
        yapl_expected(scanner, _("a name"));
        return (YaplOperand){0};
    }
    YaplToken word = yapl_take(scanner, TOKEN_NAME);
    return (YaplOperand){
        word.span, name_intern(&scanner->program->unit->names, word.text, word.length), word.span};
}

/* Appends the byte that the text after a backslash stands for. Gives its length, or 0. */
static uint32_t read_escape(GString *out, const char *at) {
    static const char letters[] = "abfnrtv0\\\"'", meanings[] = "\a\b\f\n\r\t\v\0\\\"'";
    if (at[0] == 'x' && g_ascii_isxdigit(at[1]) && g_ascii_isxdigit(at[2])) {
        g_string_append_c(out, g_ascii_xdigit_value(at[1]) * 16 + g_ascii_xdigit_value(at[2]));
        return 3;
    }
    const char *letter = memchr(letters, *at, sizeof letters - 1);
    if (letter != NULL)
        g_string_append_c(out, meanings[letter - letters]);
    return letter != NULL;
}

YaplOperand yapl_read_text(YaplScanner *scanner) {
    if (scanner->token.kind != YAPL_TEXT) {
        yapl_expected(scanner, _("a quoted text"));
        return (YaplOperand){0};
    }
    YaplToken token = yapl_take(scanner, TOKEN_TEXT);
    g_autoptr(GString) bytes = g_string_new(NULL);
    uint32_t i = 1;
    for (; i < token.length && token.text[i] != '"'; i++) {
        uint32_t escape = token.text[i] == '\\' ? read_escape(bytes, token.text + i + 1) : 0;
        if (escape == 0 && token.text[i] == '\\')
            diag_hint(scanner->program->diagnostics,
                      yapl_fail(scanner, (Span){token.span.start + i, token.span.start + i + 1},
                                _("this escape is not known")),
                      _("any byte can be written as `\\x` and two hexadecimal digits"));
        else if (escape == 0)
            g_string_append_c(bytes, token.text[i]);
        i += escape;
    }
    if (i >= token.length)
        yapl_fail(scanner, token.span, _("this text has no closing quote"));
    return (YaplOperand){
        token.span,
        .text = {arena_copy(scanner->program->arena, bytes->str, bytes->len + 1), bytes->len}};
}

Node *yapl_node(YaplScanner *scanner, const char *label, const char *detail, Span span,
                const YaplNodes *children) {
    Unit *unit = scanner->program->unit;
    Node *node =
        node_with(&unit->arena, NODE_ERROR, span, NULL, children != NULL ? children->count : 0,
                  children != NULL ? children->items : NULL);
    if (scanner->has_failed)
        return node;
    node_make_form(&unit->arena, node, label, NULL);
    uint32_t length = 0;
    const char *text = source_span_text(&unit->sources, span, &length);
    node->form->detail = detail != NULL ? detail : quote(scanner, text, length);
    return node;
}
