/* Lays out a program from its tokens alone, so it works on text with errors and sees macros as they
 * are written. A statement gets a line and a block is indented; within a statement the writer's own
 * line breaks stay, as do comments and single blank lines. */
#include "baa/layout.h"

#include "baa/lexer.h"

#define INDENT 4

typedef enum Bracket {
    BRACKET_BLOCK,
    BRACKET_SWITCH, /* its labels are indented once, and its statements twice */
    BRACKET_LIST,   /* values, enumerators or assembly: the writer's lines stay */
    BRACKET_PAREN,
    BRACKET_HEADER, /* the parentheses of a compound statement */
    BRACKET_CAST,
} Bracket;

typedef struct Open {
    Bracket bracket;
    uint32_t indent;  /* of the line that opened it */
    TokenKind opener; /* of the statement that it is in */
} Open;

typedef struct Layout {
    Lexer lexer;
    GString *out;
    VEC(Open) open;
    Token previous;
    Token token;
    TokenKind opener;     /* the first token of this statement; TOK_END between statements */
    Bracket closed;       /* what the previous token closed, if it closed anything */
    uint32_t line_indent; /* of the line being written */
    uint32_t hanging;     /* bodies without braces that this statement is in */
    bool ends_line;       /* the next token starts a line */
    bool is_tight;        /* no space follows the previous token */
    bool is_declaration;  /* only a type has been seen in this declaration or parameter */
    bool is_head;         /* this top-level statement has had no `=` */
} Layout;

static const Open *innermost(const Layout *l) {
    return l->open.count > 0 ? &VEC_LAST(l->open) : NULL;
}

static bool is_among_statements(const Layout *l) {
    return innermost(l) == NULL || innermost(l)->bracket <= BRACKET_SWITCH;
}

static bool is_in_list(const Layout *l) {
    return innermost(l) != NULL && innermost(l)->bracket == BRACKET_LIST;
}

static bool is_closing(TokenKind kind) {
    return kind == TOK_CLOSE_PAREN || kind == TOK_CLOSE_BRACE || kind == TOK_CLOSE_BRACKET;
}

static bool ends_operand(TokenKind kind) {
    return kind <= TOK_CHARACTER || kind == TOK_TRUE || kind == TOK_FALSE || kind == TOK_VOID ||
           kind == TOK_CLOSE_PAREN || kind == TOK_CLOSE_BRACKET;
}

static uint32_t indent_for(const Layout *l, TokenKind kind) {
    enum {
        DEEPEST = 60
    };
    const Open *open = innermost(l);
    if (open != NULL && is_closing(kind))
        return open->indent;
    uint32_t indent = open != NULL ? open->indent + 1 : 0;
    if (open != NULL && open->bracket == BRACKET_SWITCH && kind != TOK_CASE && kind != TOK_DEFAULT)
        indent++;
    if (is_among_statements(l))
        indent += l->hanging + (l->opener != TOK_END);
    return MIN(indent, DEEPEST);
}

static void start_line(Layout *l, uint32_t indent, bool after_blank) {
    if (l->out->len > 0)
        g_string_append(l->out, after_blank ? "\n\n" : "\n");
    g_string_append_printf(l->out, "%*s", (int)(indent * INDENT), "");
    l->line_indent = indent;
}

static void append_trimmed(GString *out, const char *start, const char *end) {
    while (end > start && g_ascii_isspace(end[-1]))
        end--;
    g_string_append_len(out, start, end - start);
}

/* Writes the comments between two tokens, and gives how many line ends follow the last. */
static uint32_t write_comments(Layout *l, const char *at, const char *end) {
    uint32_t line_ends = 0;
    while (at < end) {
        if (*at != '/') {
            line_ends += *at++ == '\n';
            continue;
        }
        bool is_block = at[1] == '*';
        const char *closing = is_block ? strstr(at + 2, "*/") : NULL;
        const char *stop = closing != NULL ? closing + 2 : is_block ? end : strchrnul(at, '\n');
        TokenKind next = is_closing(l->token.kind) ? TOK_NAME : l->token.kind;
        if (line_ends > 0 || l->out->len == 0)
            start_line(l, indent_for(l, next), line_ends > 1);
        else
            g_string_append_c(l->out, ' ');
        append_trimmed(l->out, at, stop);
        l->ends_line = true;
        line_ends = 0;
        at = stop;
    }
    return line_ends;
}

static TokenKind peek(const Layout *l, int distance) {
    Lexer ahead = l->lexer;
    Token token = l->token;
    for (; distance > 0; distance--)
        baa_lex(&ahead, &token);
    return token.kind;
}

static bool is_type_star(const Layout *l) {
    if (l->token.kind != TOK_STAR)
        return false;
    TokenKind next = peek(l, 1);
    return l->is_declaration || baa_is_type_keyword(l->previous.kind) || next == TOK_CLOSE_PAREN ||
           next == TOK_GT || next == TOK_COMMA;
}

static bool closes_cast(const Layout *l) {
    return l->token.kind == TOK_GT && l->previous.kind != TOK_MINUS && innermost(l) != NULL &&
           innermost(l)->bracket == BRACKET_CAST;
}

/* Whether the two tokens would be read as others if they touched. */
static bool would_merge(const Layout *l) {
    TokenKind before = l->previous.kind, kind = l->token.kind;
    if (before == TOK_DOT || before == TOK_ELLIPSIS)
        return kind != TOK_CLOSE_PAREN;
    if (before < TOK_PLUS || kind < TOK_PLUS)
        return false;
    char last = baa_tokens[before].text[strlen(baa_tokens[before].text) - 1];
    char first = baa_tokens[kind].text[0];
    return first == '=' || (first == last && strchr("+-&|<>/", first) != NULL) ||
           (last == '/' && first == '*');
}

static bool wants_space(const Layout *l, bool had_space) {
    TokenKind before = l->previous.kind;
    if (would_merge(l))
        return true;
    if (l->is_tight)
        return false;
    switch (l->token.kind) {
    case TOK_DOT:
    case TOK_COMMA:
    case TOK_SEMICOLON:
    case TOK_LATIN_SEMICOLON:
    case TOK_CLOSE_PAREN:
    case TOK_CLOSE_BRACKET:
    case TOK_OPEN_BRACKET:
        return false;
    case TOK_COLON:
    case TOK_CLOSE_BRACE:
        return l->opener == TOK_ASM && is_in_list(l);
    case TOK_OPEN_PAREN:
        return before == TOK_PRINT
                   ? had_space
                   : before != TOK_SIZEOF && (!ends_operand(before) || l->closed == BRACKET_HEADER);
    case TOK_INCREMENT:
    case TOK_DECREMENT:
        return !ends_operand(before) || l->closed == BRACKET_HEADER;
    case TOK_GT:
        return before != TOK_MINUS && !closes_cast(l);
    default:
        return !is_type_star(l);
    }
}

static Bracket classify_brace(const Layout *l) {
    if (!is_among_statements(l) || l->previous.kind == TOK_ASSIGN || l->opener == TOK_ASM ||
        (l->opener == TOK_ENUM && l->previous.kind == TOK_NAME))
        return BRACKET_LIST;
    return l->opener == TOK_SWITCH ? BRACKET_SWITCH : BRACKET_BLOCK;
}

static void end_statement(Layout *l) {
    l->opener = TOK_END;
    l->hanging = 0;
    l->ends_line = true;
}

static void open_bracket(Layout *l, Bracket bracket) {
    bool is_block = bracket <= BRACKET_SWITCH;
    Layout statement = *l;
    statement.opener = TOK_END;
    uint32_t indent =
        is_block ? MIN(l->line_indent, indent_for(&statement, TOK_NAME)) : l->line_indent;
    VEC_PUSH(&l->lexer.unit->arena, l->open, (Open){bracket, indent, l->opener});
    l->is_tight = l->opener != TOK_ASM || bracket != BRACKET_LIST;
    if (is_block)
        end_statement(l);
}

static void close_bracket(Layout *l) {
    if (l->open.count == 0) {
        l->ends_line = l->token.kind == TOK_CLOSE_BRACE;
        return;
    }
    Open open = VEC_POP(l->open);
    l->closed = open.bracket;
    l->is_tight = open.bracket == BRACKET_CAST;
    bool ends_item = open.bracket == BRACKET_LIST && is_among_statements(l) &&
                     (open.opener == TOK_ENUM || open.opener == TOK_ASM) && peek(l, 1) != TOK_DOT;
    if (open.bracket <= BRACKET_SWITCH || ends_item)
        end_statement(l);
}

static void pass_colon(Layout *l, bool space_follows) {
    bool is_label = is_among_statements(l) && (l->opener == TOK_CASE || l->opener == TOK_DEFAULT);
    if (is_label && (l->previous.kind != TOK_NAME || space_follows || peek(l, 1) != TOK_NAME)) {
        end_statement(l);
        l->ends_line = peek(l, 1) != TOK_OPEN_BRACE;
    } else {
        l->is_tight =
            !is_in_list(l) || (l->opener != TOK_ASM && !space_follows && peek(l, 1) == TOK_NAME);
    }
}

/* Notes what the token that was just written means for the next. */
static void pass_token(Layout *l) {
    TokenKind kind = l->token.kind, before = l->previous.kind;
    bool follows_operand = ends_operand(before) && l->closed != BRACKET_HEADER;
    bool was_postfix = (before == TOK_INCREMENT || before == TOK_DECREMENT) && !l->is_tight;
    bool in_type = is_type_star(l), ends_cast = closes_cast(l);
    l->closed = BRACKET_PAREN;
    l->is_tight = l->ends_line = false;
    if (kind == TOK_OPEN_BRACE)
        open_bracket(l, classify_brace(l));
    else if (kind == TOK_OPEN_PAREN || kind == TOK_OPEN_BRACKET)
        open_bracket(l, before >= TOK_IF && before <= TOK_SWITCH && before != TOK_ELSE
                            ? BRACKET_HEADER
                            : BRACKET_PAREN);
    else if (kind == TOK_LT && before == TOK_CAST)
        open_bracket(l, BRACKET_CAST);
    else if (is_closing(kind) || ends_cast)
        close_bracket(l);
    else if (kind == TOK_DOT && is_among_statements(l))
        end_statement(l);
    else if (kind == TOK_COLON)
        pass_colon(l, g_ascii_isspace(*l->lexer.at));
    else if (kind == TOK_CAST || kind == TOK_TILDE || kind == TOK_BANG)
        l->is_tight = true;
    else if (kind == TOK_MINUS && peek(l, 1) == TOK_GT)
        l->is_tight = true;
    else if (kind == TOK_MINUS || kind == TOK_STAR || kind == TOK_AMPERSAND ||
             kind == TOK_INCREMENT || kind == TOK_DECREMENT)
        l->is_tight = !in_type && !follows_operand && !was_postfix;
}

/* A statement never starts with a product, and neither does a parameter. */
static void track_declaration(Layout *l, bool starts_statement) {
    TokenKind kind = l->token.kind, before = l->previous.kind;
    bool in_parameters = l->open.count == 1 && innermost(l)->bracket == BRACKET_PAREN &&
                         l->is_head && (before == TOK_OPEN_PAREN || before == TOK_COMMA);
    bool follows_keyword = (before >= TOK_ENUM && before <= TOK_STATIC) ||
                           (before == TOK_OPEN_PAREN && l->opener == TOK_FOR && l->open.count > 0 &&
                            innermost(l)->bracket == BRACKET_HEADER);
    if (kind != TOK_STAR)
        l->is_declaration =
            baa_is_type_keyword(kind) ||
            (kind == TOK_NAME && (starts_statement || in_parameters || follows_keyword));
    if (starts_statement || kind == TOK_ASSIGN)
        l->is_head = starts_statement && l->open.count == 0;
}

static void write_token(Layout *l, uint32_t line_ends, bool had_space, bool has_comment) {
    TokenKind kind = l->token.kind, before = l->previous.kind;
    bool starts_body =
        is_among_statements(l) && (l->closed == BRACKET_HEADER || before == TOK_ELSE);
    bool is_block = kind == TOK_OPEN_BRACE && classify_brace(l) != BRACKET_LIST;
    bool closes_block = kind == TOK_CLOSE_BRACE && is_among_statements(l);
    bool joins =
        !has_comment && before != TOK_DIRECTIVE &&
        ((is_block && l->opener != TOK_END) || (kind == TOK_ELSE && before == TOK_CLOSE_BRACE) ||
         (kind == TOK_IF && before == TOK_ELSE));
    bool breaks = !joins && (l->ends_line || line_ends > 0 || closes_block || l->out->len == 0);
    if (starts_body && !is_block) {
        l->opener = TOK_END;
        l->hanging += breaks;
    }
    TokenKind opener = l->opener;
    if (is_block)
        l->opener = TOK_END;
    if (breaks)
        start_line(l, indent_for(l, kind),
                   line_ends > 1 && !closes_block && before != TOK_OPEN_BRACE);
    else if (joins || wants_space(l, had_space))
        g_string_append_c(l->out, ' ');
    l->opener = opener == TOK_END ? kind : opener;
    g_string_append_len(l->out, l->lexer.text + l->token.span.start,
                        l->token.span.end - l->token.span.start);
    pass_token(l);
    track_declaration(l, opener == TOK_END);
}

/* A directive's line stays as it is, at the margin. */
static void write_directive(Layout *l, uint32_t line_ends) {
    uint32_t indent = l->line_indent;
    start_line(l, 0, line_ends > 1);
    l->line_indent = indent;
    l->lexer.at = strchrnul(l->lexer.at, '\n');
    append_trimmed(l->out, l->lexer.text + l->token.span.start, l->lexer.at);
    l->ends_line = true;
}

char *baa_lay_out(const char *text) {
    Unit scratch = {0};
    baa_intern_keywords(&scratch.names);
    Layout layout = {
        .lexer = {.unit = &scratch, .text = text, .at = text, .is_quiet = true},
        .out = g_string_new(NULL),
        .previous = {.kind = TOK_DOT},
        .opener = TOK_END,
    };
    for (Layout *l = &layout;; l->previous = l->token) {
        const char *gap = l->lexer.at;
        baa_lex(&l->lexer, &l->token);
        const char *start = text + l->token.span.start;
        size_t written = l->out->len;
        uint32_t line_ends = write_comments(l, gap, start);
        if (l->token.kind == TOK_END)
            break;
        if (l->token.kind == TOK_DIRECTIVE)
            write_directive(l, line_ends);
        else
            write_token(l, line_ends, start > gap, l->out->len > written);
    }
    if (layout.out->len > 0)
        g_string_append_c(layout.out, '\n');
    name_table_free(&scratch.names);
    arena_free(&scratch.arena);
    return g_string_free(layout.out, false);
}
