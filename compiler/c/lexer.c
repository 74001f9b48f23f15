/* Translation phases 1 to 3. The rare text with line splices or trigraphs is copied without them
 * first, so the scanner itself never looks for either. */
#include "c/lexer.h"

static char trigraph_at(const char *at) {
    static const char keys[] = "=(/)'<!>-", values[] = "#[\\]^{|}~";
    const char *key = at[0] == '?' && at[1] == '?' && at[2] != '\0' ? strchr(keys, at[2]) : NULL;
    return key != NULL ? values[key - keys] : '\0';
}

static bool needs_cleaning(const char *text) {
    for (const char *at = strstr(text, "??"); at != NULL; at = strstr(at + 1, "??")) {
        if (trigraph_at(at) != '\0')
            return true;
    }
    return strstr(text, "\\\n") != NULL;
}

static void clean(Lexer *lexer, Arena *arena, const char *text) {
    char *cleaned = arena_alloc(arena, strlen(text) + 1);
    uint32_t length = 0;
    for (const char *at = text; *at != '\0';) {
        char trigraph = trigraph_at(at);
        char letter = trigraph != '\0' ? trigraph : *at;
        at += trigraph != '\0' ? 3 : 1;
        bool is_splice = letter == '\\' && *at == '\n';
        if (is_splice)
            at++;
        else
            cleaned[length++] = letter;
        if (is_splice || trigraph != '\0')
            VEC_PUSH(arena, lexer->splices, (Splice){length, (uint32_t)(at - text) - length});
    }
    lexer->text = lexer->at = cleaned;
}

Lexer c_lexer(Arena *arena, NameTable *names, const char *text, uint32_t base) {
    Lexer lexer = {
        .text = text, .at = text, .base = base, .names = names, .flags = TOKEN_STARTS_LINE};
    if (needs_cleaning(text))
        clean(&lexer, arena, text);
    return lexer;
}

/* Positions are asked for in order. */
static inline uint32_t position_of(Lexer *lexer, const char *at) {
    uint32_t offset = (uint32_t)(at - lexer->text);
    if (G_LIKELY(lexer->splices.count == 0))
        return lexer->base + offset;
    const Splice *splices = lexer->splices.items;
    uint32_t passed = lexer->passed_splices;
    while (passed < lexer->splices.count && splices[passed].offset <= offset)
        passed++;
    lexer->passed_splices = passed;
    return lexer->base + offset + (passed > 0 ? splices[passed - 1].shift : 0);
}

static const char *skip_comment(Lexer *lexer, const char *at) {
    if (at[1] == '/')
        return strchrnul(at, '\n');
    const char *close = strstr(at + 2, "*/");
    if (close != NULL)
        return close + 2;
    uint32_t start = position_of(lexer, at);
    lexer->unclosed_comment = (Span){start, start + 2};
    return at + strlen(at);
}

static inline bool starts_comment(const char *at) {
    return at[0] == '/' && (at[1] == '/' || at[1] == '*');
}

static inline const char *skip_space(Lexer *lexer) {
    for (const char *at = lexer->at;;) {
        if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v') {
            at++;
        } else if (*at == '\n' && !lexer->ends_at_line) {
            lexer->flags |= TOKEN_STARTS_LINE;
            at++;
        } else if (starts_comment(at) && !lexer->keeps_comments) {
            at = skip_comment(lexer, at);
        } else {
            if (at != lexer->at)
                lexer->flags |= TOKEN_FOLLOWS_SPACE;
            return at;
        }
    }
}

gunichar c_universal_character(const char *text, const char **end) {
    if (text[0] != '\\' || (text[1] != 'u' && text[1] != 'U'))
        return 0;
    const char *at = text + 2;
    gunichar letter = 0;
    for (int digits = text[1] == 'u' ? 4 : 8; digits > 0; digits--) {
        if (!g_ascii_isxdigit(*at))
            return 0;
        letter = letter << 4 | (gunichar)g_ascii_xdigit_value(*at++);
    }
    bool is_basic = letter < 0xA0 && letter != '$' && letter != '@' && letter != '`';
    if (is_basic || !g_unichar_validate(letter))
        return 0;
    *end = at;
    return letter;
}

static inline bool is_ascii_word_byte(char byte) {
    return g_ascii_isalnum(byte) || byte == '_';
}

/* The letter beyond ASCII at `*at`, which it passes, if a name may have it there; else 0. */
static gunichar take_wide_letter(const char **at, bool is_first) {
    const char *end = g_utf8_next_char(*at);
    gunichar letter =
        (guchar) * *at >= 0x80 ? g_utf8_get_char(*at) : c_universal_character(*at, &end);
    bool continues = g_unichar_isdigit(letter) || g_unichar_ismark(letter) || letter == 0x200C ||
                     letter == 0x200D;
    if (letter == 0 || !(g_unichar_isalpha(letter) || (continues && !is_first)))
        return 0;
    *at = end;
    return letter;
}

/* A name with letters beyond ASCII, which may be written as escapes. */
static const char *scan_wide_name(Lexer *lexer, const char *at, Token *token) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (;;) {
        gunichar letter =
            is_ascii_word_byte(*at) ? (gunichar)*at++ : take_wide_letter(&at, text->len == 0);
        if (letter == 0)
            break;
        g_string_append_unichar(text, letter);
    }
    if (text->len == 0) {
        token->kind = TK_STRAY;
        return g_utf8_next_char(at);
    }
    token->kind = TK_NAME;
    token->name = name_intern(lexer->names, text->str, text->len);
    return at;
}

static const char *scan_quoted(const char *at, Token *token) {
    char quote = *at++;
    for (; *at != quote; at++) {
        if (*at == '\n' || *at == '\0') {
            token->kind = TK_UNCLOSED;
            return at;
        }
        if (*at == '\\' && at[1] != '\n' && at[1] != '\0')
            at++;
    }
    token->kind = quote == '"' ? TK_STRING : TK_CHARACTER;
    return at + 1;
}

static bool is_literal_prefix(const char *start, const char *quote) {
    if (quote - start == 2)
        return start[0] == 'u' && start[1] == '8' && *quote == '"';
    return quote - start == 1 && (*start == 'L' || *start == 'u' || *start == 'U');
}

static inline const char *scan_name(Lexer *lexer, const char *start, Token *token) {
    const char *at = start;
    while (is_ascii_word_byte(*at))
        at++;
    if (G_UNLIKELY((guchar)*at >= 0x80 || *at == '\\'))
        return scan_wide_name(lexer, start, token);
    if (G_UNLIKELY(*at == '"' || *at == '\'') && is_literal_prefix(start, at))
        return scan_quoted(at, token);
    token->kind = TK_NAME;
    token->name = name_intern(lexer->names, start, (size_t)(at - start));
    return at;
}

static const char *scan_number(const char *at, Token *token) {
    token->kind = TK_NUMBER;
    for (at++;;) {
        bool follows_exponent = (at[-1] | 0x20) == 'e' || (at[-1] | 0x20) == 'p';
        if (is_ascii_word_byte(*at) || *at == '.' ||
            ((*at == '+' || *at == '-') && follows_exponent))
            at++;
        else if ((guchar)*at < 0x80 || take_wide_letter(&at, false) == 0)
            return at;
    }
}

/* The punctuators that start with a byte: alone, doubled, before `=`, and doubled before `=`. */
static const struct {
    TokenKind alone, doubled, assigning, doubled_assigning;
} punctuators[128] = {
    ['('] = {TK_OPEN_PAREN},
    [')'] = {TK_CLOSE_PAREN},
    ['['] = {TK_OPEN_BRACKET},
    [']'] = {TK_CLOSE_BRACKET},
    ['{'] = {TK_OPEN_BRACE},
    ['}'] = {TK_CLOSE_BRACE},
    [';'] = {TK_SEMICOLON},
    [','] = {TK_COMMA},
    [':'] = {TK_COLON},
    ['?'] = {TK_QUESTION},
    ['.'] = {TK_DOT},
    ['~'] = {TK_TILDE},
    ['#'] = {TK_HASH, TK_PASTE},
    ['='] = {TK_ASSIGN, TK_EQUAL},
    ['!'] = {TK_BANG, TK_END, TK_NOT_EQUAL},
    ['*'] = {TK_STAR, TK_END, TK_MUL_ASSIGN},
    ['/'] = {TK_SLASH, TK_END, TK_DIV_ASSIGN},
    ['%'] = {TK_PERCENT, TK_END, TK_REM_ASSIGN},
    ['^'] = {TK_CARET, TK_END, TK_XOR_ASSIGN},
    ['+'] = {TK_PLUS, TK_INCREMENT, TK_ADD_ASSIGN},
    ['-'] = {TK_MINUS, TK_DECREMENT, TK_SUB_ASSIGN},
    ['&'] = {TK_AMPERSAND, TK_AND, TK_AND_ASSIGN},
    ['|'] = {TK_BAR, TK_OR, TK_OR_ASSIGN},
    ['<'] = {TK_LESS, TK_SHL, TK_LESS_EQUAL, TK_SHL_ASSIGN},
    ['>'] = {TK_GREATER, TK_SHR, TK_GREATER_EQUAL, TK_SHR_ASSIGN},
};

/* Those that follow no pattern: the digraphs, the arrow and the dots. */
static const char *scan_irregular(const char *at, Token *token) {
    static const struct {
        const char *text;
        TokenKind kind;
    } irregulars[] = {{"->", TK_ARROW},         {"...", TK_ELLIPSIS},  {"<:", TK_OPEN_BRACKET},
                      {":>", TK_CLOSE_BRACKET}, {"<%", TK_OPEN_BRACE}, {"%>", TK_CLOSE_BRACE},
                      {"%:%:", TK_PASTE},       {"%:", TK_HASH}};
    for (size_t i = 0; i < G_N_ELEMENTS(irregulars); i++) {
        size_t length = strlen(irregulars[i].text);
        if (strncmp(at, irregulars[i].text, length) == 0) {
            token->kind = irregulars[i].kind;
            return at + length;
        }
    }
    return NULL;
}

static inline const char *scan_punctuator(const char *at, Token *token) {
    if (at[1] == '>' || at[1] == '.' || at[1] == ':' || at[1] == '%') {
        const char *end = scan_irregular(at, token);
        if (end != NULL)
            return end;
    }
    __auto_type kinds = &punctuators[(guchar)*at];
    if (at[1] == *at && kinds->doubled != TK_END) {
        bool assigns = at[2] == '=' && kinds->doubled_assigning != TK_END;
        token->kind = assigns ? kinds->doubled_assigning : kinds->doubled;
        return at + (assigns ? 3 : 2);
    }
    if (at[1] == '=' && kinds->assigning != TK_END) {
        token->kind = kinds->assigning;
        return at + 2;
    }
    token->kind = kinds->alone != TK_END ? kinds->alone : TK_STRAY;
    return at + 1;
}

static inline const char *scan(Lexer *lexer, const char *at, Token *token) {
    if (g_ascii_isdigit(*at) || (*at == '.' && g_ascii_isdigit(at[1])))
        return scan_number(at, token);
    if (is_ascii_word_byte(*at) || (guchar)*at >= 0x80 || *at == '\\')
        return scan_name(lexer, at, token);
    if (*at == '"' || *at == '\'')
        return scan_quoted(at, token);
    if (*at == '\0' || *at == '\n') {
        token->kind = TK_END;
        return at;
    }
    if (starts_comment(at)) {
        token->kind = TK_COMMENT;
        return skip_comment(lexer, at);
    }
    return scan_punctuator(at, token);
}

static inline void finish(Lexer *lexer, Token *token, const char *start, const char *end) {
    token->flags = lexer->flags | lexer->file_flags;
    token->length = token->kind == TK_NAME ? token->name->length : (uint32_t)(end - start);
    token->span.start = position_of(lexer, start);
    token->span.end = end > start ? position_of(lexer, end - 1) + 1 : token->span.start;
    lexer->flags = 0;
    lexer->at = end;
}

void c_lex(Lexer *lexer, Token *token) {
    const char *start = skip_space(lexer);
    token->text = start;
    finish(lexer, token, start, scan(lexer, start, token));
}

bool c_lex_header_name(Lexer *lexer, Token *token) {
    const char *start = lexer->at = skip_space(lexer);
    if (*start != '<' && *start != '"')
        return false;
    const char *close = start + 1 + strcspn(start + 1, *start == '<' ? ">\n" : "\"\n");
    if (*close == '\n' || *close == '\0')
        return false;
    *token = (Token){.kind = TK_STRING, .text = start};
    finish(lexer, token, start, close + 1);
    return true;
}
