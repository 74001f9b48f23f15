/* The parser's tools: the stream of tokens, errors and recovery from them, and making nodes. After
 * a syntax error nothing more is reported until a closing bracket, a `;` or a new statement. */
#include "c/parser.h"

#include "base/spelling.h"

/* Punctuation that is easily typed for C's, and what was meant. */
static const struct {
    gunichar letter;
    TokenKind kind;
} look_alikes[] = {{0x061B, TK_SEMICOLON}, {0x060C, TK_COMMA}, {0x061F, TK_QUESTION},
                   {0x066A, TK_PERCENT},   {0x2212, TK_MINUS}, {0x00D7, TK_STAR}};

/* Attributes that change what a program means; all others are hints, and are ignored. */
static const char *const refused_attributes[] = {
    "alias",  "aligned", "cleanup", "constructor", "destructor",  "mode",
    "ms_abi", "packed",  "section", "sysv_abi",    "vector_size", "weak"};

/* Reports a stray character whose meaning is plain and repairs it. False if it is to be dropped. */
static bool repair_stray(Parser *p, Token *token) {
    gunichar letter = g_utf8_get_char(token->text);
    if (g_unichar_type(letter) == G_UNICODE_FORMAT || g_unichar_isspace(letter)) {
        Diagnostic *error =
            c_report(&p->pp, DIAG_SYNTAX, token->span,
                     _("the invisible character U+%04X cannot stand in C code"), letter);
        diag_fix(p->diagnostics, error, "remove-character", token->span,
                 g_unichar_isspace(letter) ? " " : "", _("Remove it"));
        return false;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(look_alikes); i++) {
        if (letter != look_alikes[i].letter)
            continue;
        const char *meant = c_spellings[look_alikes[i].kind];
        Diagnostic *error = c_report(&p->pp, DIAG_SYNTAX, token->span, _("C writes `%s`, not `%s`"),
                                     meant, c_token_quote(&p->pp.scratch, token));
        diag_fix(p->diagnostics, error, "replace-character", token->span, meant,
                 _("Replace it with `%s`"), meant);
        token->kind = look_alikes[i].kind;
    }
    return true;
}

static void check_attribute(Parser *p, const Token *name) {
    g_autofree char *bare = g_strstrip(g_strdelimit(g_strdup(name->name->text), "_", ' '));
    g_strdelimit(bare, " ", '_');
    for (size_t i = 0; i < G_N_ELEMENTS(refused_attributes); i++) {
        if (strcmp(bare, refused_attributes[i]) == 0)
            c_error(p, name->span, _("the attribute `%s` is not supported"), bare);
    }
}

static void skip_attributes(Parser *p, Span start) {
    int64_t depth = 0;
    Token token;
    do {
        c_next_token(&p->pp, &token);
        depth += (token.kind == TK_OPEN_PAREN) - (token.kind == TK_CLOSE_PAREN);
        if (token.kind == TK_NAME && depth == 2)
            check_attribute(p, &token);
    } while (depth > 0 && token.kind != TK_END);
    if (depth != 0 || token.kind != TK_CLOSE_PAREN)
        c_report(&p->pp, DIAG_SYNTAX, start,
                 _("`__attribute__` needs a list in double parentheses"));
}

static inline void fetch(Parser *p, Token *token) {
    for (;;) {
        c_next_token(&p->pp, token);
        if (token->kind == TK_NAME && token->name->tag != 0)
            token->kind = (TokenKind)token->name->tag;
        if (p->unit->options.keeps_index && token->length > 0 &&
            (token->flags & TOKEN_FROM_LIBRARY) == 0)
            c_show_token(p->unit, token);
        if (G_UNLIKELY(token->kind == TK_ATTRIBUTE))
            skip_attributes(p, token->span);
        else if (G_LIKELY(token->kind != TK_STRAY) || repair_stray(p, token))
            return;
    }
}

void c_advance(Parser *p) {
    p->previous = p->token.span;
    p->position++;
    if (p->has_next)
        p->token = p->next;
    else
        fetch(p, &p->token);
    p->has_next = false;
}

const Token *c_peek(Parser *p) {
    if (!p->has_next)
        fetch(p, &p->next);
    p->has_next = true;
    return &p->next;
}

Diagnostic *c_syntax_error(Parser *p, Span span, const char *format, ...) {
    if (p->is_recovering || p->is_doubtful)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error = c_vreport(&p->pp, DIAG_SYNTAX, span, format, arguments);
    va_end(arguments);
    return error;
}

Diagnostic *c_error(Parser *p, Span span, const char *format, ...) {
    if (p->is_recovering)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error = c_vreport(&p->pp, DIAG_SEMANTIC, span, format, arguments);
    va_end(arguments);
    return error;
}

Diagnostic *c_warn(Parser *p, DiagnosticKind kind, Span span, const char *format, ...) {
    if (p->is_recovering || !diag_wants(p->diagnostics, kind) ||
        source_file_at(&p->unit->sources, span.start)->is_library)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *warning = c_vreport(&p->pp, kind, span, format, arguments);
    va_end(arguments);
    return warning;
}

void c_note_earlier(Parser *p, Diagnostic *error, Span span) {
    diag_note(p->diagnostics, error, span, _("the earlier one is here"));
}

void c_suggest(Parser *p, Diagnostic *error, const Token *name, const Suggestion *suggestion) {
    if (suggestion->best == NULL)
        return;
    diag_hint(p->diagnostics, error, _("did you mean `%s`?"), suggestion->best);
    if ((name->flags & TOKEN_FROM_MACRO) != 0)
        return;
    if (suggestion->distance > 0)
        diag_guess(p->diagnostics, error, name->span, suggestion->best);
    else
        diag_fix(p->diagnostics, error, "replace-name", name->span, suggestion->best,
                 _("Replace it with `%s`"), suggestion->best);
}

const char *c_type_text(Parser *p, const Type *type) {
    g_autoptr(GString) text = g_string_new(NULL);
    c_write_type(text, type);
    return arena_strdup(p->arena, text->str);
}

static Diagnostic *report_unexpected(Parser *p, const char *what) {
    const Token *token = &p->token;
    const char *text = c_token_quote(&p->pp.scratch, token);
    if (token->kind == TK_END)
        return c_syntax_error(p, span_is_set(p->previous) ? p->previous : token->span,
                              _("expected %s, but the text ends"), what);
    if (token->kind == TK_UNCLOSED)
        return c_syntax_error(p, token->span, _("this quote is not closed on its line"));
    if (token->kind != TK_STRAY)
        return c_syntax_error(p, token->span, _("expected %s, not `%s`"), what, text);
    if (token->length == 0)
        return NULL; /* it stands for a macro call that was reported */
    gunichar letter = g_utf8_get_char(text);
    Diagnostic *error = c_syntax_error(p, token->span, _("`%s` (U+%04X) cannot stand in C code"),
                                       g_unichar_iscntrl(letter) ? "\uFFFD" : text, letter);
    if (g_unichar_isdigit(letter))
        diag_hint(p->diagnostics, error, _("C writes numbers with the digits `0123456789`"));
    return error;
}

Diagnostic *c_expected(Parser *p, const char *what) {
    Diagnostic *error = p->is_recovering ? NULL : report_unexpected(p, what);
    p->is_recovering = true;
    return error;
}

bool c_expect(Parser *p, TokenKind kind) {
    if (c_accept(p, kind))
        return true;
    c_expected(p, arena_printf(&p->pp.scratch, "`%s`", c_spellings[kind]));
    return false;
}

static bool starts_line(const Parser *p) {
    const SourceSet *sources = &p->unit->sources;
    return source_locate(sources, p->token.span.start).line !=
           source_locate(sources, p->previous.end).line;
}

/* Reports a token that is plainly missing after the last one, and goes on as if it were there. */
static void insert_missing(Parser *p, TokenKind kind) {
    const char *text = c_spellings[kind];
    Diagnostic *error = c_syntax_error(p, p->previous, _("a `%s` is missing after this"), text);
    diag_fix(p->diagnostics, error, "insert-token", (Span){p->previous.end, p->previous.end}, text,
             _("Insert `%s`"), text);
}

static bool is_opener(TokenKind kind) {
    return kind == TK_OPEN_PAREN || kind == TK_OPEN_BRACKET || kind == TK_OPEN_BRACE;
}

static bool is_closer(TokenKind kind) {
    return kind == TK_CLOSE_PAREN || kind == TK_CLOSE_BRACKET || kind == TK_CLOSE_BRACE;
}

/* Whether the search for a closing bracket should give up here. */
static bool ends_brackets(const Parser *p, TokenKind closer) {
    bool is_brace = c_at(p, TK_OPEN_BRACE) || c_at(p, TK_CLOSE_BRACE);
    return c_at(p, TK_END) || c_at(p, TK_SEMICOLON) || c_at(p, TK_UNCLOSED) ||
           (is_brace && closer != TK_CLOSE_BRACE);
}

void c_close(Parser *p, TokenKind kind) {
    if (!p->is_recovering && c_accept(p, kind))
        return;
    if (!p->is_recovering && (c_at(p, TK_SEMICOLON) || c_at(p, TK_OPEN_BRACE))) {
        insert_missing(p, kind);
        p->is_recovering = true;
    } else if (!p->is_recovering) {
        c_expect(p, kind);
    }
    for (uint32_t depth = 0; !ends_brackets(p, kind); c_advance(p)) {
        if (depth == 0 && c_accept(p, kind)) {
            p->is_recovering = false;
            return;
        }
        depth = depth + is_opener(p->token.kind) - (depth > 0 && is_closer(p->token.kind));
    }
}

static bool starts_statement(const Parser *p) {
    bool is_keyword = p->token.kind >= TK_IF && p->token.kind <= TK_GOTO && !c_at(p, TK_ELSE);
    return (is_keyword || c_starts_specifiers(&p->token)) && starts_line(p);
}

static void skip_statement(Parser *p) {
    for (uint32_t depth = 0; !c_at(p, TK_END);) {
        TokenKind kind = p->token.kind;
        if (depth == 0 && (kind == TK_CLOSE_BRACE || starts_statement(p)))
            break;
        c_advance(p);
        depth = depth + (kind == TK_OPEN_BRACE) - (kind == TK_CLOSE_BRACE);
        if (depth > 0)
            continue;
        if (kind == TK_CLOSE_BRACE)
            c_accept(p, TK_SEMICOLON);
        if (kind == TK_SEMICOLON || kind == TK_CLOSE_BRACE || kind == TK_UNCLOSED)
            break;
    }
    p->is_recovering = c_at(p, TK_END);
}

void c_end_statement(Parser *p) {
    if (c_accept(p, TK_SEMICOLON)) {
        p->is_recovering = false;
    } else if (!p->is_recovering && (c_at(p, TK_CLOSE_BRACE) || c_at(p, TK_END) ||
                                     (starts_line(p) && !c_at(p, TK_OPEN_BRACE)))) {
        insert_missing(p, TK_SEMICOLON);
        p->is_recovering = c_at(p, TK_END);
    } else {
        c_expect(p, TK_SEMICOLON);
        skip_statement(p);
    }
    p->is_doubtful = false;
}

void c_recover(Parser *p, uint64_t position) {
    if (p->position == position && !c_at(p, TK_OPEN_BRACE)) {
        p->is_recovering &=
            !c_at(p, TK_SEMICOLON) && !c_at(p, TK_CLOSE_BRACE) && !c_at(p, TK_UNCLOSED);
        c_advance(p);
    }
    if (p->is_recovering || p->position == position)
        skip_statement(p);
    p->is_doubtful = false;
}

static void check_depth(Parser *p) {
    if (G_LIKELY(p->deepest <= TREE_MAX_DEPTH))
        return;
    c_stop_at_limit(&p->pp, p->token.span, _("this nests more than %s deep"), TREE_MAX_DEPTH);
    p->token = (Token){TK_END, .span = p->token.span, .text = ""};
    p->has_next = false;
    p->is_recovering = true;
}

void c_descend(Parser *p) {
    p->depth++;
    p->deepest = MAX(p->deepest, p->depth);
    check_depth(p);
}

uint32_t c_begin_chain(Parser *p) {
    uint32_t outer = p->deepest;
    p->deepest = p->depth;
    return outer;
}

void c_add_link(Parser *p) {
    p->deepest++;
    check_depth(p);
}

void c_end_chain(Parser *p, uint32_t outer) {
    p->deepest = MAX(p->deepest, outer);
}

Span c_span_from(const Parser *p, Span start) {
    return p->previous.end <= start.start ? start : c_span_cover(&p->pp, start, p->previous);
}

Node *c_collect(Parser *p, NodeKind kind, Span start, uint32_t mark) {
    uint32_t count = p->pending.count - mark;
    p->pending.count = mark;
    if (count == 0)
        return node_new(p->arena, kind, c_span_from(p, start), 0);
    return node_with(p->arena, kind, c_span_from(p, start), NULL, count, p->pending.items + mark);
}

Node *c_form(Parser *p, Node *node, const char *label, const char *detail, Node *meaning) {
    node_make_form(p->arena, node, label, meaning);
    node->form->detail = detail;
    return node;
}

Node *c_spoil(Parser *p, Node *node) {
    node->kind = NODE_ERROR;
    node->type = c_basic(p, C_ERROR);
    node->flags = 0;
    return node;
}
