/* Lays C out from its tokens alone, so that it also works on a text with errors: one statement a
 * line, braces on the line of their statement, four spaces a level. Line breaks inside a statement,
 * single blank lines, comments and directives stay as they were written. */
#include "c/format.h"

#include "c/lexer.h"

#define INDENT 4
#define MAX_LEVELS 40

typedef enum BracketKind {
    BRACKET_BLOCK,
    BRACKET_DO,
    BRACKET_MEMBERS, /* of a struct or union */
    BRACKET_VALUES,  /* braces of an initializer or an enumeration */
    BRACKET_PARENTHESES,
    BRACKET_CONDITION, /* the parentheses of a statement */
} BracketKind;

typedef struct Bracket {
    BracketKind kind;
    unsigned level;   /* of the line that opened it */
    unsigned hanging; /* of the statement that it is part of */
    TokenKind head;   /* the token before it, or the keyword of its statement */
} Bracket;

typedef struct Formatter {
    const char *text;
    GString *out;
    Arena arena;
    VEC(Bracket) brackets;   /* the first stands for the file */
    VEC(Bracket) open_ifs;   /* those that an `else` may follow; `level` counts brackets */
    Token last, before_last; /* comments aside */
    Bracket closed;          /* the bracket that was closed last */
    uint32_t written_end;    /* of what was copied last */
    unsigned level;          /* of the current line */
    unsigned hanging;        /* how many bodies without braces are open */
    unsigned questions;      /* `?` that await their `:` */
    bool wants_line;
    bool starts_statement;
    bool starts_body;
    bool is_label;
    bool is_glued; /* the last token takes no space after it */
} Formatter;

static bool is_type_word(TokenKind kind) {
    return kind >= TK_VOID && kind <= TK_NORETURN;
}

static bool is_in_statements(const Formatter *f) {
    return VEC_LAST(f->brackets).kind <= BRACKET_MEMBERS;
}

static bool is_mid_statement(const Formatter *f) {
    return !f->starts_statement && !f->starts_body;
}

/* Parentheses that belong to no call, declarator or keyword. */
static bool follows_grouping(const Formatter *f) {
    TokenKind head = f->closed.head;
    return f->last.kind == TK_CLOSE_PAREN && f->closed.kind == BRACKET_PARENTHESES &&
           head != TK_NAME && head < TK_SIZEOF;
}

static bool follows_cast(const Formatter *f) {
    return follows_grouping(f) &&
           (is_type_word(f->before_last.kind) || f->before_last.kind == TK_STAR);
}

static bool follows_operand(const Formatter *f) {
    TokenKind kind = f->last.kind;
    if (!is_mid_statement(f))
        return false;
    if (kind == TK_INCREMENT || kind == TK_DECREMENT)
        return !f->is_glued;
    return (kind >= TK_NAME && kind <= TK_STRING) || kind == TK_CLOSE_PAREN ||
           kind == TK_CLOSE_BRACKET || kind == TK_FUNCTION_NAME;
}

/* Without the declarations, `a *b` and `(a) -b` can only be told by how they were spaced. */
static bool is_prefix(const Formatter *f, const Token *token, const Token *next) {
    TokenKind kind = token->kind;
    if (kind == TK_BANG || kind == TK_TILDE)
        return true;
    if (kind == TK_INCREMENT || kind == TK_DECREMENT)
        return !follows_operand(f);
    if (kind != TK_STAR && kind != TK_AMPERSAND && kind != TK_MINUS && kind != TK_PLUS)
        return false;
    if (!follows_operand(f) || follows_cast(f))
        return true;
    bool is_lopsided = ((token->flags ^ next->flags) & TOKEN_FOLLOWS_SPACE) != 0;
    bool is_tagged = f->before_last.kind >= TK_STRUCT && f->before_last.kind <= TK_ENUM;
    return kind == TK_STAR && f->last.kind == TK_NAME &&
           (is_lopsided || is_tagged || next->kind == TK_CLOSE_PAREN || next->kind == TK_COMMA);
}

/* Whether two tokens would be read differently with nothing between them. */
static bool would_join(const Token *left, const Token *right) {
    if (left->kind == TK_NUMBER)
        return right->kind >= TK_ELLIPSIS && right->kind != TK_COLON;
    g_autofree char *text = g_strdup_printf("%.*s%.*s..", (int)left->length, token_text(left),
                                            (int)MIN(right->length, 4), token_text(right));
    if (left->kind < TK_OPEN_PAREN || token_is_word(left) || !g_utf8_validate(text, -1, NULL))
        return false;
    if (left->kind != TK_DOT || right->kind != TK_DOT)
        text[strlen(text) - 2] = '\0';
    Lexer lexer = {.text = text, .at = text, .keeps_comments = true};
    Token token;
    c_lex(&lexer, &token);
    return token.length != left->length;
}

static BracketKind brace_kind(const Formatter *f) {
    TokenKind last = f->last.kind, keyword = last == TK_NAME ? f->before_last.kind : last;
    if (keyword == TK_STRUCT || keyword == TK_UNION)
        return BRACKET_MEMBERS;
    bool is_literal = last == TK_CLOSE_PAREN && f->closed.kind == BRACKET_PARENTHESES &&
                      f->closed.head != TK_NAME && f->closed.head != TK_CLOSE_PAREN;
    if (!is_in_statements(f) || keyword == TK_ENUM || last == TK_ASSIGN || is_literal)
        return BRACKET_VALUES;
    return last == TK_DO ? BRACKET_DO : BRACKET_BLOCK;
}

static bool wants_space(const Formatter *f, const Token *token) {
    TokenKind last = f->last.kind;
    if (last == TK_STRAY || token->kind == TK_STRAY || last == TK_HASH || token->kind == TK_HASH)
        return (token->flags & TOKEN_FOLLOWS_SPACE) != 0;
    if (f->is_glued)
        return false;
    switch (token->kind) {
    case TK_SEMICOLON:
    case TK_COMMA:
    case TK_CLOSE_PAREN:
    case TK_CLOSE_BRACKET:
    case TK_CLOSE_BRACE:
        return false;
    case TK_OPEN_BRACKET:
    case TK_DOT:
    case TK_ARROW:
    case TK_INCREMENT:
    case TK_DECREMENT:
        return !follows_operand(f) && !(is_type_word(last) && token->kind == TK_OPEN_BRACKET);
    case TK_OPEN_PAREN:
        return !follows_operand(f) && last < TK_SIZEOF;
    case TK_COLON:
        return !f->is_label || f->questions > 0;
    case TK_OPEN_BRACE:
        return last != TK_CLOSE_PAREN || brace_kind(f) != BRACKET_VALUES;
    case TK_NAME:
    case TK_NUMBER:
        return !follows_grouping(f); /* only a cast can stand there */
    default:
        return !follows_cast(f);
    }
}

static unsigned count_breaks(const Formatter *f, const Token *token) {
    unsigned count = 0;
    for (uint32_t i = f->written_end; i < token->span.start; i++)
        count += f->text[i] == '\n';
    return count;
}

static bool ends_in(const Formatter *f, char byte) {
    return f->out->len > 0 && f->out->str[f->out->len - 1] == byte;
}

static void start_line(Formatter *f, const Token *token, unsigned level) {
    if (ends_in(f, '\\'))
        g_string_append_c(f->out, ' '); /* or the two lines would be spliced */
    if (f->out->len > 0)
        g_string_append(f->out, count_breaks(f, token) > 1 ? "\n\n" : "\n");
    g_string_append_printf(f->out, "%*s", (int)(INDENT * MIN(level, MAX_LEVELS)), "");
    f->wants_line = false;
}

static void copy(Formatter *f, Span span) {
    g_string_append_len(f->out, f->text + span.start, span.end - span.start);
    f->written_end = span.end;
}

static unsigned inner_level(const Formatter *f) {
    const Bracket *bracket = &VEC_LAST(f->brackets);
    if (f->brackets.count == 1 || is_in_statements(f))
        return bracket->level + (f->brackets.count > 1) + f->hanging + is_mid_statement(f);
    return bracket->level + 1;
}

static void write_comment(Formatter *f, const Token *token) {
    bool is_own_line = (token->flags & TOKEN_STARTS_LINE) != 0;
    if (is_own_line)
        start_line(f, token, inner_level(f) + f->starts_body);
    else
        g_string_append_c(f->out, ' ');
    copy(f, token->span);
    f->is_glued = false;
    f->wants_line |= token->text[1] == '/' || f->text[token->span.end] == '\n';
}

/* An `else` goes back to the level of its `if`. */
static void track_ifs(Formatter *f, const Token *token) {
    bool forgets = f->starts_statement && token->kind != TK_ELSE && token->kind != TK_WHILE;
    while (f->open_ifs.count > 0 && VEC_LAST(f->open_ifs).level + forgets > f->brackets.count)
        f->open_ifs.count--;
    if (token->kind == TK_ELSE && f->open_ifs.count > 0)
        f->hanging = VEC_POP(f->open_ifs).hanging;
    if (token->kind == TK_IF)
        VEC_PUSH(&f->arena, f->open_ifs,
                 (Bracket){.level = f->brackets.count, .hanging = f->hanging});
}

/* Whether the token shares the line of the `}` or the label directly before it. */
static bool stays_on_line(const Formatter *f, const Token *token) {
    TokenKind kind = token->kind;
    if (f->written_end != f->last.span.end)
        return false;
    if (f->last.kind == TK_COLON)
        return kind == TK_OPEN_BRACE;
    return f->last.kind == TK_CLOSE_BRACE && (kind == TK_ELSE || kind == TK_SEMICOLON ||
                                              (kind == TK_WHILE && f->closed.kind == BRACKET_DO));
}

/* Notes what a token begins: a body without braces, or a label. */
static void track_statement(Formatter *f, const Token *token, const Token *next) {
    TokenKind kind = token->kind;
    bool is_else_if = kind == TK_IF && f->last.kind == TK_ELSE;
    if (f->starts_body && kind != TK_OPEN_BRACE && kind != TK_SEMICOLON && !is_else_if) {
        f->hanging++;
        f->wants_line = true;
    }
    track_ifs(f, token);
    if (!is_mid_statement(f))
        f->is_label =
            VEC_LAST(f->brackets).kind != BRACKET_MEMBERS &&
            (kind == TK_CASE || kind == TK_DEFAULT || (kind == TK_NAME && next->kind == TK_COLON));
}

/* Writes the line break or the space that comes before a token. */
static void separate(Formatter *f, const Token *token) {
    TokenKind kind = token->kind;
    bool is_closer = (kind == TK_CLOSE_BRACE || kind == TK_CLOSE_PAREN) && f->brackets.count > 1;
    bool ends_head = kind == TK_OPEN_BRACE && is_in_statements(f) && is_mid_statement(f);
    bool keeps_break = count_breaks(f, token) > 0 && is_mid_statement(f) && !ends_head;
    bool breaks = (f->wants_line || (is_closer && is_in_statements(f))) && !stays_on_line(f, token);
    if (breaks || keeps_break || f->out->len == 0) {
        unsigned level = inner_level(f);
        bool is_outdented = level > 0 && (ends_head || (f->is_label && f->starts_statement));
        f->level = is_closer ? VEC_LAST(f->brackets).level : level - is_outdented;
        start_line(f, token, f->level);
    } else if (wants_space(f, token) || would_join(&f->last, token)) {
        g_string_append_c(f->out, ' ');
    }
}

static void open_bracket(Formatter *f, TokenKind kind) {
    TokenKind head = f->last.kind;
    Bracket bracket = {BRACKET_PARENTHESES, f->level, f->hanging, head};
    if (kind == TK_OPEN_BRACE)
        bracket.kind = brace_kind(f);
    else if (head == TK_IF || head == TK_WHILE || head == TK_FOR || head == TK_SWITCH)
        bracket.kind = BRACKET_CONDITION;
    if (bracket.kind <= BRACKET_MEMBERS) {

        bracket.level = head == TK_COLON ? f->level : inner_level(f) - is_mid_statement(f);
        f->hanging = 0;
    }
    VEC_PUSH(&f->arena, f->brackets, bracket);
}

static void write_token(Formatter *f, const Token *token, const Token *next) {
    TokenKind kind = token->kind;
    bool is_unary = is_prefix(f, token, next), ends_statement = false, opens_body = false;
    track_statement(f, token, next);
    separate(f, token);
    copy(f, token->span);
    if (kind == TK_OPEN_BRACE || kind == TK_OPEN_PAREN || kind == TK_OPEN_BRACKET) {
        open_bracket(f, kind);
        ends_statement = is_in_statements(f);
    } else if ((kind == TK_CLOSE_BRACE || kind == TK_CLOSE_PAREN || kind == TK_CLOSE_BRACKET) &&
               f->brackets.count > 1) {
        f->closed = VEC_POP(f->brackets);
        f->hanging = f->closed.hanging;
        ends_statement = f->closed.kind < BRACKET_MEMBERS;
        opens_body = f->closed.kind == BRACKET_CONDITION;
    } else if (kind == TK_QUESTION || (kind == TK_COLON && f->questions > 0)) {
        f->questions += kind == TK_QUESTION ? 1 : -1;
    } else {
        ends_statement =
            is_in_statements(f) && (kind == TK_SEMICOLON || (kind == TK_COLON && f->is_label));
        opens_body = kind == TK_ELSE || kind == TK_DO;
    }
    if (ends_statement)
        f->hanging = f->questions = 0;
    f->wants_line = ends_statement || kind == TK_UNCLOSED;
    f->starts_statement = ends_statement;
    f->starts_body = opens_body && is_in_statements(f);
    f->is_glued = is_unary || kind == TK_OPEN_PAREN || kind == TK_OPEN_BRACKET || kind == TK_DOT ||
                  kind == TK_ARROW || kind == TK_OPEN_BRACE;
    f->before_last = f->last;
    f->last = *token;
}

/* Copies a directive whole. `next` is the token after its `#`, and then the one after the line. */
static void write_directive(Formatter *f, Lexer *lexer, Token hash, Token *next) {
    Span span = hash.span;
    for (; next->kind != TK_END && (next->flags & TOKEN_STARTS_LINE) == 0; c_lex(lexer, next))
        span.end = next->span.end;
    start_line(f, &hash, 0);
    copy(f, span);
    f->wants_line = true;
}

static void mark_keyword(Token *token) {
    if (token->kind == TK_NAME && token->name->tag != 0)
        token->kind = (TokenKind)token->name->tag;
}

char *c_format(const char *text) {
    Formatter f = {text, g_string_new(NULL), .starts_statement = true};
    NameTable names = {0};
    c_tag_keywords(&names);
    Lexer lexer = c_lexer(&f.arena, &names, text, 0);
    lexer.keeps_comments = true;
    VEC_PUSH(&f.arena, f.brackets, (Bracket){BRACKET_BLOCK});
    Token next;
    for (c_lex(&lexer, &next); next.kind != TK_END;) {
        Token token = next;
        mark_keyword(&token);
        c_lex(&lexer, &next);
        if (token.kind == TK_COMMENT && (next.kind == TK_HASH || next.kind == TK_COMMENT))
            next.flags |= token.flags & TOKEN_STARTS_LINE; /* a directive may follow comments */
        if (token.kind == TK_COMMENT)
            write_comment(&f, &token);
        else if (token.kind == TK_HASH && (token.flags & TOKEN_STARTS_LINE) != 0)
            write_directive(&f, &lexer, token, &next);
        else
            write_token(&f, &token, &next);
    }
    if (f.out->len > 0 && !ends_in(&f, '\n') && !ends_in(&f, '\\'))
        g_string_append_c(f.out, '\n');
    name_table_free(&names);
    arena_free(&f.arena);
    return g_string_free(f.out, false);
}
