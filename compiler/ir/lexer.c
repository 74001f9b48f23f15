#include "ir/lexer.h"

#include "ir/words.h"

typedef struct Lexer {
    const SourceFile *file;
    Diagnostics *diagnostics;
    const char *at;
    GString *text;
} Lexer;

static Span span_from(const Lexer *lexer, const char *start) {
    return span_in(lexer->file, (uint32_t)(start - lexer->file->text),
                   (uint32_t)(lexer->at - lexer->file->text));
}

static gunichar peek(const Lexer *lexer) {
    return g_utf8_get_char(lexer->at);
}

static gunichar take(Lexer *lexer) {
    gunichar c = peek(lexer);
    lexer->at = g_utf8_next_char(lexer->at);
    return c;
}

static bool is_invisible(gunichar c) {
    return c >= 0x80 && g_unichar_type(c) == G_UNICODE_FORMAT;
}

static void skip_blanks(Lexer *lexer) {
    while (*lexer->at != '\n' && (g_unichar_isspace(peek(lexer)) || is_invisible(peek(lexer))))
        take(lexer);
    if (g_str_has_prefix(lexer->at, "//") || *lexer->at == ';')
        lexer->at += strcspn(lexer->at, "\n");
}

static bool read_quoted(Lexer *lexer) {
    const char *start = lexer->at++;
    while (*lexer->at != '"' && *lexer->at != '\n' && *lexer->at != '\0') {
        const char *c = lexer->at;
        if (*c == '\\' && c[1] == 'x' && g_ascii_isxdigit(c[2]) && g_ascii_isxdigit(c[3])) {
            g_string_append_c(lexer->text,
                              (char)(g_ascii_xdigit_value(c[2]) * 16 + g_ascii_xdigit_value(c[3])));
            lexer->at += 4;
        } else if (*c == '\\' && c[1] != '\0' && strchr("nt\"\\", c[1]) != NULL) {
            g_string_append_c(lexer->text, c[1] == 'n' ? '\n' : c[1] == 't' ? '\t' : c[1]);
            lexer->at += 2;
        } else {
            g_string_append_c(lexer->text, *lexer->at++);
        }
    }
    if (*lexer->at != '"') {
        diag_report(lexer->diagnostics, DIAG_SYNTAX, span_from(lexer, start),
                    _("this text has no closing quote"));
        return false;
    }
    lexer->at++;
    return true;
}

static void read_name(Lexer *lexer) {
    while (ir_is_name_character(peek(lexer)) || is_invisible(peek(lexer))) {
        gunichar c = take(lexer);
        if (!is_invisible(c))
            g_string_append_unichar(lexer->text, c);
    }
}

static void read_number(Lexer *lexer) {
    for (gunichar c = peek(lexer), previous = 0;; previous = take(lexer), c = peek(lexer)) {
        bool is_sign = (c == '-' || c == '+') && (previous == 0 || previous == 'e');
        if (!is_sign && c != U'٫' && !ir_is_name_character(c))
            return;
        int digit = g_unichar_digit_value(c);
        g_string_append_unichar(lexer->text, digit >= 0  ? '0' + (gunichar)digit
                                             : c == U'٫' ? '.'
                                                         : c);
    }
}

static IrTokenKind read_token(Lexer *lexer) {
    const char *start = lexer->at;
    gunichar c = peek(lexer);
    if (c == '"')
        return read_quoted(lexer) ? IR_TOKEN_TEXT : IR_TOKEN_INVALID;
    if (g_unichar_isdigit(c) || (c == '-' && g_unichar_isdigit(g_utf8_get_char(start + 1)))) {
        read_number(lexer);
        return IR_TOKEN_NUMBER;
    }
    if (g_str_has_prefix(start, "->") || g_str_has_prefix(start, "...")) {
        lexer->at += c == '-' ? 2 : 3;
        g_string_append_len(lexer->text, start, lexer->at - start);
        return IR_TOKEN_MARK;
    }
    if (ir_is_name_character(c)) {
        read_name(lexer);
        return IR_TOKEN_WORD;
    }
    take(lexer);
    if (c == '\n')
        return IR_TOKEN_LINE_END;
    if ((c == '%' || c == '@') && (*lexer->at == '"' || ir_is_name_character(peek(lexer)))) {
        if (*lexer->at != '"')
            read_name(lexer);
        else if (!read_quoted(lexer))
            return IR_TOKEN_INVALID;
        return c == '%' ? IR_TOKEN_LOCAL : IR_TOKEN_SYMBOL;
    }
    if (c == U'،' || (c < 0x80 && strchr(",=:+()[]{}", (int)c) != NULL)) {
        g_string_append_c(lexer->text, c == U'،' ? ',' : (char)c);
        return IR_TOKEN_MARK;
    }
    diag_report(lexer->diagnostics, DIAG_SYNTAX, span_from(lexer, start),
                _("the character `%.*s` has no meaning here"), (int)(lexer->at - start), start);
    lexer->at += strcspn(lexer->at, "\n");
    return IR_TOKEN_INVALID;
}

const IrToken *ir_lex(const SourceFile *file, Arena *arena, Diagnostics *diagnostics) {
    g_autoptr(GString) text = g_string_new(NULL);
    Lexer lexer = {file, diagnostics, file->text, text};
    VEC(IrToken) tokens = {0};
    for (skip_blanks(&lexer); *lexer.at != '\0' && !diag_is_full(diagnostics);
         skip_blanks(&lexer)) {
        const char *start = lexer.at;
        g_string_truncate(text, 0);
        IrTokenKind kind = read_token(&lexer);
        if (kind == IR_TOKEN_LINE_END && (tokens.count == 0 || VEC_LAST(tokens).kind == kind))
            continue;
        VEC_PUSH(arena, tokens,
                 (IrToken){kind, (uint32_t)text->len, span_from(&lexer, start),
                           arena_strndup(arena, text->str, text->len)});
    }
    if (tokens.count == 0 || VEC_LAST(tokens).kind != IR_TOKEN_LINE_END)
        VEC_PUSH(arena, tokens, (IrToken){IR_TOKEN_LINE_END, 0, span_from(&lexer, lexer.at), ""});
    VEC_PUSH(arena, tokens, (IrToken){IR_TOKEN_END, 0, span_from(&lexer, lexer.at), ""});
    return tokens.items;
}
