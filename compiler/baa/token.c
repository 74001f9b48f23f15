/* The table of tokens, near misses of keywords, and the packing of characters. */
#include "baa/token.h"

#include "base/spelling.h"

const TokenInfo baa_tokens[TOK_KIND_COUNT] = {
    [TOK_INT] = {"صحيح"},
    [TOK_I8] = {"ص٨"},
    [TOK_I16] = {"ص١٦"},
    [TOK_I32] = {"ص٣٢"},
    [TOK_I64] = {"ص٦٤"},
    [TOK_U8] = {"ط٨"},
    [TOK_U16] = {"ط١٦"},
    [TOK_U32] = {"ط٣٢"},
    [TOK_U64] = {"ط٦٤"},
    [TOK_DOUBLE] = {"عشري"},
    [TOK_FLOAT] = {"عشري٣٢"},
    [TOK_CHAR] = {"حرف"},
    [TOK_STRING] = {"نص"},
    [TOK_BOOL] = {"منطقي"},
    [TOK_VOID] = {"عدم"},
    [TOK_ENUM] = {"تعداد"},
    [TOK_STRUCT] = {"هيكل"},
    [TOK_UNION] = {"اتحاد"},
    [TOK_CONST] = {"ثابت"},
    [TOK_STATIC] = {"ساكن"},
    [TOK_IF] = {"إذا"},
    [TOK_ELSE] = {"وإلا"},
    [TOK_WHILE] = {"طالما"},
    [TOK_FOR] = {"لكل"},
    [TOK_SWITCH] = {"اختر"},
    [TOK_CASE] = {"حالة"},
    [TOK_DEFAULT] = {"افتراضي"},
    [TOK_BREAK] = {"توقف"},
    [TOK_CONTINUE] = {"استمر"},
    [TOK_RETURN] = {"إرجع"},
    [TOK_PRINT] = {"اطبع"},
    [TOK_READ] = {"اقرأ"},
    [TOK_ASM] = {"مجمع"},
    [TOK_SIZEOF] = {"حجم"},
    [TOK_CAST] = {"كـ"},
    [TOK_TRUE] = {"صواب"},
    [TOK_FALSE] = {"خطأ"},
    [TOK_EXTERN] = {"خارجي"},
    [TOK_ALIAS] = {"نوع"},
    [TOK_FUNCTION] = {"دالة"},
    [TOK_DOT] = {"."},
    [TOK_ELLIPSIS] = {"..."},
    [TOK_COMMA] = {"،"},
    [TOK_SEMICOLON] = {"؛"},
    [TOK_LATIN_SEMICOLON] = {";"},
    [TOK_COLON] = {":"},
    [TOK_OPEN_PAREN] = {"("},
    [TOK_CLOSE_PAREN] = {")"},
    [TOK_OPEN_BRACE] = {"{"},
    [TOK_CLOSE_BRACE] = {"}"},
    [TOK_OPEN_BRACKET] = {"["},
    [TOK_CLOSE_BRACKET] = {"]"},
    [TOK_TILDE] = {"~"},
    [TOK_BANG] = {"!"},
    [TOK_INCREMENT] = {"++"},
    [TOK_DECREMENT] = {"--"},
    [TOK_ASSIGN] = {"="},
    [TOK_STAR] = {"*", OP_MUL, 10},
    [TOK_SLASH] = {"/", OP_DIV, 10},
    [TOK_PERCENT] = {"%", OP_REM, 10},
    [TOK_PLUS] = {"+", OP_ADD, 9},
    [TOK_MINUS] = {"-", OP_SUB, 9},
    [TOK_SHL] = {"<<", OP_SHL, 8},
    [TOK_SHR] = {">>", OP_SHR, 8},
    [TOK_LT] = {"<", OP_LT, 7},
    [TOK_LE] = {"<=", OP_LE, 7},
    [TOK_GT] = {">", OP_GT, 7},
    [TOK_GE] = {">=", OP_GE, 7},
    [TOK_EQ] = {"==", OP_EQ, 6},
    [TOK_NE] = {"!=", OP_NE, 6},
    [TOK_AMPERSAND] = {"&", OP_BIT_AND, 5},
    [TOK_CARET] = {"^", OP_BIT_XOR, 4},
    [TOK_BAR] = {"|", OP_BIT_OR, 3},
    [TOK_AND] = {"&&", OP_AND, 2},
    [TOK_OR] = {"||", OP_OR, 1},
    [TOK_PLUS_ASSIGN] = {"+=", OP_ADD},
    [TOK_MINUS_ASSIGN] = {"-=", OP_SUB},
    [TOK_STAR_ASSIGN] = {"*=", OP_MUL},
    [TOK_SLASH_ASSIGN] = {"/=", OP_DIV},
    [TOK_PERCENT_ASSIGN] = {"%=", OP_REM},
};

void baa_intern_keywords(NameTable *names) {
    for (int kind = TOK_INT; kind <= TOK_FUNCTION; kind++)
        name_of(names, baa_tokens[kind].text)->tag = kind;
}

/* The next letter that counts, or 0 at the end. */
static gunichar next_folded(const char **text) {
    gunichar folded = 0;
    while (folded == 0 && **text != '\0') {
        folded = spelling_fold_letter(g_utf8_get_char(*text));
        *text = g_utf8_next_char(*text);
    }
    return folded;
}

static bool folds_alike(const char *a, const char *b) {
    gunichar letter;
    do {
        letter = next_folded(&a);
        if (letter != next_folded(&b))
            return false;
    } while (letter != 0);
    return true;
}

TokenKind baa_misspelt_keyword(Name *name) {
    if (name->tag & (TAG_NO_KEYWORD | TAG_KEYWORD) || strchr(name->text, '_') != NULL)
        return TOK_NAME;
    for (int kind = TOK_INT; kind <= TOK_FUNCTION; kind++)
        if (folds_alike(name->text, baa_tokens[kind].text))
            return kind;
    name->tag |= TAG_NO_KEYWORD;
    return TOK_NAME;
}

TokenClass baa_token_class(TokenKind kind) {
    static const TokenClass classes[] = {
        [TOK_NAME] = TOKEN_NAME,       [TOK_END] = TOKEN_INVALID,
        [TOK_INVALID] = TOKEN_INVALID, [TOK_DIRECTIVE] = TOKEN_DIRECTIVE,
        [TOK_INTEGER] = TOKEN_INTEGER, [TOK_REAL] = TOKEN_REAL,
        [TOK_TEXT] = TOKEN_TEXT,       [TOK_CHARACTER] = TOKEN_CHARACTER,
    };
    if (kind < TOK_INT)
        return classes[kind];
    if (baa_is_type_keyword(kind))
        return TOKEN_TYPE;
    if (kind < TOK_DOT)
        return TOKEN_KEYWORD;
    return kind < TOK_PLUS ? TOKEN_PUNCTUATION : TOKEN_OPERATOR;
}

void baa_offer_spelling(Unit *unit, Diagnostic *diagnostic, Span span, const char *right,
                        bool is_certain) {
    diag_hint(&unit->diagnostics, diagnostic, _("Did you mean `%s`?"), right);
    if (is_certain)
        diag_fix(&unit->diagnostics, diagnostic, "fix-spelling", span, right, _("Write `%s`"),
                 right);
    else
        diag_guess(&unit->diagnostics, diagnostic, span, right);
}

int64_t baa_pack_character(int64_t code_point) {
    if (code_point == 0)
        return 0;
    bool is_scalar = code_point > 0 && code_point <= 0x10FFFF && g_unichar_validate(code_point);
    uint8_t bytes[6];
    int count = g_unichar_to_utf8(is_scalar ? code_point : 0xFFFD, (char *)bytes);
    int64_t packed = (int64_t)count << 32;
    for (int i = 0; i < count; i++)
        packed |= (int64_t)bytes[i] << (8 * i);
    return packed;
}

int64_t baa_unpack_character(int64_t packed) {
    char bytes[8] = {0};
    for (int i = 0; i < 4; i++)
        bytes[i] = (char)(packed >> (8 * i));
    return g_utf8_get_char(bytes);
}
