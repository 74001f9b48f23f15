/* The parser's tools: looking ahead, reporting, recovering, and building nodes. */
#include "baa/parser.h"

void baa_advance(Parser *p) {
    p->previous = p->token.span;
    p->consumed++;
    if (p->ahead_count == 0) {
        baa_next_token(&p->pp, &p->token);
        return;
    }
    p->token = p->ahead[p->ahead_first];
    p->ahead_first = (p->ahead_first + 1) % LOOKAHEAD;
    p->ahead_count--;
}

const Token *baa_peek(Parser *p, uint32_t distance) {
    static const Token too_far = {.kind = TOK_END};
    if (distance == 0)
        return &p->token;
    if (distance > LOOKAHEAD)
        return &too_far;
    for (; p->ahead_count < distance; p->ahead_count++)
        baa_next_token(&p->pp, &p->ahead[(p->ahead_first + p->ahead_count) % LOOKAHEAD]);
    return &p->ahead[(p->ahead_first + distance - 1) % LOOKAHEAD];
}

TokenKind baa_after_parentheses(Parser *p, uint32_t distance) {
    for (uint32_t open = 0;; distance++) {
        TokenKind kind = baa_peek(p, distance)->kind;
        if (kind == TOK_END || kind == TOK_DOT || kind == TOK_OPEN_BRACE)
            return TOK_END;
        open += (kind == TOK_OPEN_PAREN) - (kind == TOK_CLOSE_PAREN);
        if (open == 0)
            return baa_peek(p, distance + 1)->kind;
    }
}

static void stop(Parser *p) {
    p->pp.has_stopped = true;
    p->ahead_count = 0;
    p->token.kind = TOK_END;
}

Diagnostic *baa_mistake(Parser *p, Span span, const char *format, ...) {
    bool follows = p->is_lost || p->last_mistake == p->consumed + 1 || baa_at(p, TOK_INVALID) ||
                   (baa_at(p, TOK_END) && p->pp.has_stopped);
    p->mistakes++;
    p->last_mistake = p->consumed + 1;
    if (follows)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error = diag_vreport(&p->unit->diagnostics, DIAG_SYNTAX, span, format, arguments);
    va_end(arguments);
    p->pp.has_stopped |= diag_is_full(&p->unit->diagnostics);
    return error;
}

void baa_refuse_depth(Parser *p) {
    if (!p->pp.has_stopped) {
        Diagnostics *diagnostics = &p->unit->diagnostics;
        Diagnostic *error =
            diag_report(diagnostics, DIAG_SYNTAX, p->token.span,
                        _("The program nests more than %s levels deep"), NUMBER(TREE_MAX_DEPTH));
        diag_hint(diagnostics, error,
                  _("A chain of operators or of `وإلا إذا` counts as nesting. Split it up."));
    }
    p->mistakes++;
    stop(p);
}

static Diagnostic *report_expected(Parser *p, const char *what) {
    enum {
        LONGEST_QUOTED = 60
    };
    if (baa_at(p, TOK_END))
        return baa_mistake(p, (Span){p->previous.end, p->previous.end},
                           _("Expected %s, but the file ends here"), what);
    uint32_t length;
    const char *text = source_span_text(&p->unit->sources, p->token.span, &length);
    if (length > LONGEST_QUOTED || memchr(text, '\n', length) != NULL)
        return baa_mistake(p, p->token.span, _("Expected %s"), what);
    g_autofree char *found = g_strndup(text, length);
    return baa_mistake(p, p->token.span, _("Expected %s, but found `%s`"), what, found);
}

Diagnostic *baa_expected(Parser *p, const char *what) {
    Diagnostic *error = report_expected(p, what);
    p->is_lost = true;
    return error;
}

static bool starts_statement(TokenKind kind) {
    return kind >= TOK_INT && kind <= TOK_ASM && kind != TOK_VOID;
}

static const char *insertion_id(TokenKind kind) {
    static const char *const ids[TOK_KIND_COUNT] = {
        [TOK_DOT] = "insert-dot",
        [TOK_SEMICOLON] = "insert-semicolon",
        [TOK_CLOSE_PAREN] = "insert-right-paren",
        [TOK_CLOSE_BRACKET] = "insert-right-bracket",
        [TOK_OPEN_BRACE] = "insert-left-brace",
        [TOK_CLOSE_BRACE] = "insert-right-brace",
    };
    return ids[kind];
}

static void report_missing(Parser *p, TokenKind kind) {
    Diagnostics *diagnostics = &p->unit->diagnostics;
    const char *text = baa_tokens[kind].text;
    char quoted[32];
    g_snprintf(quoted, sizeof quoted, "`%s`", text);
    Diagnostic *error = report_expected(p, quoted);
    if (baa_at(p, TOK_ASSIGN) && kind == TOK_CLOSE_PAREN) {
        diag_hint(diagnostics, error, _("An assignment is not a value. To compare, write `==`."));
        return;
    }
    if (kind == TOK_DOT)
        diag_hint(diagnostics, error, _("Every statement ends with a dot."));
    if (insertion_id(kind) != NULL && !baa_at(p, TOK_COMMA))
        diag_fix(diagnostics, error, insertion_id(kind), (Span){p->previous.end, p->previous.end},
                 text, _("Insert `%s`"), text);
}

bool baa_expect(Parser *p, TokenKind kind) {
    if (baa_accept(p, kind))
        return true;
    report_missing(p, kind);
    p->is_lost = true;
    return false;
}

Mention baa_expect_name(Parser *p) {
    Mention mention = {p->token.name, p->token.span};
    if (baa_accept(p, TOK_NAME))
        return mention;
    TokenKind next = baa_peek(p, 1)->kind;
    bool is_meant_as_name = next >= TOK_DOT && (next <= TOK_OPEN_BRACKET || next == TOK_ASSIGN);
    if (baa_is_keyword(p->token.kind) && !p->token.starts_line && is_meant_as_name) {
        Diagnostic *error = baa_mistake(
            p, mention.span, _("`%s` is a keyword and cannot be a name"), mention.name->text);
        diag_hint(&p->unit->diagnostics, error, _("Choose another name."));
        /* From here on it is a name wherever the keyword would make no sense. */
        mention.name->tag |= TAG_SKIPPED;
        baa_advance(p);
        return mention;
    }
    baa_expected(p, _("a name"));
    return (Mention){NULL, {p->previous.end, p->previous.end}};
}

void baa_correct_token(Parser *p, TokenKind right) {
    const char *text = baa_tokens[right].text;
    Token *token = &p->token;
    bool is_word = token->kind == TOK_NAME;
    uint32_t length;
    const char *wrong = source_span_text(&p->unit->sources, token->span, &length);
    Diagnostic *error =
        diag_report(&p->unit->diagnostics, DIAG_SYNTAX, token->span, _("Write `%s` here, not `%s`"),
                    text, arena_strndup(p->arena, wrong, length));
    diag_fix(&p->unit->diagnostics, error, is_word ? "fix-spelling" : "replace-punctuation",
             token->span, text, _("Write `%s`"), text);
    p->pp.has_stopped |= diag_is_full(&p->unit->diagnostics);
    token->kind = is_word && right >= TOK_EXTERN ? TOK_NAME : right;
    if (is_word)
        token->name = name_of(&p->unit->names, text);
}

/* Whether what follows the current name rules out that it is a name. */
static bool must_be_keyword(Parser *p, TokenKind keyword) {
    uint32_t tag = p->token.name->tag;
    switch (baa_peek(p, 1)->kind) {
    case TOK_OPEN_PAREN: {
        TokenKind after = baa_after_parentheses(p, 1);
        if (after == TOK_END)
            return keyword >= TOK_IF && keyword <= TOK_SWITCH && !(tag & TAG_VARIABLE);
        return after != TOK_DOT && after != TOK_COLON && after != TOK_OPEN_BRACKET &&
               after != TOK_CLOSE_PAREN && after != TOK_SEMICOLON;
    }
    case TOK_COLON:
        return keyword == TOK_DEFAULT && !(tag & (TAG_VARIABLE | TAG_ENUM));
    case TOK_OPEN_BRACKET:
    case TOK_INCREMENT:
    case TOK_DECREMENT:
        return !(tag & (TAG_VARIABLE | TAG_ALIAS));
    case TOK_NAME:
    case TOK_STAR:
        return !(tag & TAG_ALIAS);
    default:
        return keyword < TOK_SIZEOF;
    }
}

void baa_correct_keyword(Parser *p) {
    if (!baa_at(p, TOK_NAME) || p->pp.is_library || baa_is_assignment(baa_peek(p, 1)->kind))
        return;
    TokenKind keyword = baa_misspelt_keyword(p->token.name);
    if (keyword != TOK_NAME && keyword != TOK_CAST && must_be_keyword(p, keyword))
        baa_correct_token(p, keyword);
}

void baa_refuse_terminator(Parser *p) {
    if (!baa_at(p, TOK_DOT) && !baa_at(p, TOK_SEMICOLON) && !baa_at(p, TOK_LATIN_SEMICOLON))
        return;
    const char *text = baa_tokens[p->token.kind].text;
    Diagnostic *error = baa_mistake(p, p->token.span, _("No `%s` belongs here"), text);
    diag_fix(&p->unit->diagnostics, error, "remove-terminator", p->token.span, "", _("Remove `%s`"),
             text);
    baa_advance(p);
}

void baa_take_word(Parser *p) {
    if (p->token.shown != 0)
        p->unit->tokens.items[p->token.shown - 1].token_class = TOKEN_KEYWORD;
    baa_advance(p);
}

void baa_recover(Parser *p) {
    uint32_t open_braces = 0;
    for (; !baa_at(p, TOK_END); baa_advance(p)) {
        TokenKind kind = p->token.kind;
        if (kind == TOK_DOT || (kind == TOK_LATIN_SEMICOLON && baa_peek(p, 1)->starts_line)) {
            baa_advance(p);
            break;
        }
        if (p->token.starts_line &&
            (starts_statement(kind) || (kind == TOK_NAME && open_braces == 0)))
            break;
        if (kind == TOK_OPEN_BRACE && baa_peek(p, 1)->starts_line)
            break;
        if (kind == TOK_CLOSE_BRACE && open_braces == 0)
            break;
        open_braces += (kind == TOK_OPEN_BRACE) - (kind == TOK_CLOSE_BRACE);
        if (kind == TOK_NAME)
            p->token.name->tag |= TAG_SKIPPED;
    }
    p->is_lost = false;
}

void baa_end_statement(Parser *p) {
    if (!p->is_lost && (baa_at(p, TOK_SEMICOLON) || baa_at(p, TOK_LATIN_SEMICOLON)))
        baa_correct_token(p, TOK_DOT);
    if (baa_accept(p, TOK_DOT)) {
        p->is_lost = false;
        return;
    }
    bool is_only_the_dot = !p->is_lost && !baa_at(p, TOK_INVALID) &&
                           (p->token.starts_line || starts_statement(p->token.kind));
    report_missing(p, TOK_DOT);
    if (!is_only_the_dot)
        baa_recover(p);
}

static Node *allocate_node(Parser *p, int kind, Span start, uint32_t count) {
    Node *node = arena_alloc_raw(p->arena, sizeof(Node) + count * sizeof(Node *));
    *node = (Node){
        .kind = (NodeKind)kind,
        .count = count,
        .span = span_join(start, p->previous),
        .children = (Node **)(node + 1),
    };
    return node;
}

Node *baa_finish_node(Parser *p, int kind, Span start, uint32_t mark) {
    Node *node = allocate_node(p, kind, start, p->pending.count - mark);
    for (uint32_t i = 0; i < node->count; i++)
        node->children[i] = p->pending.items[mark + i];
    p->pending.count = mark;
    return node;
}

Node *baa_make_node(Parser *p, int kind, Span start, uint32_t count, Node *first, Node *second) {
    Node *node = allocate_node(p, kind, start, count);
    if (count > 0)
        node->children[0] = first;
    if (count > 1)
        node->children[1] = second;
    return node;
}
