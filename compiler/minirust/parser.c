/* Functions, types, blocks and statements, by recursive descent. Declarations get their symbols
 * here; a mention of a name keeps the Name in `syntax` for the checker. */
#include "minirust/parser.h"

#define MAX_QUOTED 40

Diagnostic *sq_syntax_error(SqParser *parser, Span span, const char *format, ...) {
    bool is_quiet = parser->is_lost || parser->has_given_up || sq_at(parser, SQ_INVALID);
    parser->is_lost = true;
    if (is_quiet)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error = diag_vreport(parser->sq->diagnostics, DIAG_SYNTAX, span, format, arguments);
    va_end(arguments);
    return error;
}

Diagnostic *sq_unexpected(SqParser *parser, const char *what) {
    Span span = parser->token->span;
    if (sq_at(parser, SQ_END))
        return sq_syntax_error(parser, (Span){parser->previous_end, parser->previous_end},
                               _("expected %s, but the file ends"), what);
    uint32_t length = 0;
    const char *text = source_span_text(&parser->sq->unit->sources, span, &length);
    g_autofree char *found =
        g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, length), MAX_QUOTED));
    return sq_syntax_error(parser, span, _("expected %s, found `%s`"), what, found);
}

/* What is missing is reported where it belongs: just after the token before it. */
static void report_missing(SqParser *parser, SqTokenKind kind, bool is_safe_to_insert) {
    const char *sign = sq_spelling(kind);
    Span place = {parser->previous_end, parser->previous_end};
    Diagnostic *error = sq_syntax_error(parser, place, _("expected `%s` here"), sign);
    if (is_safe_to_insert)
        diag_fix(parser->sq->diagnostics, error, "insert-sign", place, sign, _("Write `%s`"), sign);
}

bool sq_expect(SqParser *parser, SqTokenKind kind) {
    if (sq_accept(parser, kind))
        return true;
    report_missing(parser, kind, false);
    return false;
}

bool sq_accept_borrow(SqParser *parser, bool *is_mutable) {
    *is_mutable = false;
    if (sq_at(parser, SQ_AND_AND)) {
        parser->token->kind = SQ_AMPERSAND;
        parser->previous_end = ++parser->token->span.start;
        return true;
    }
    if (!sq_accept(parser, SQ_AMPERSAND))
        return false;
    *is_mutable = sq_accept(parser, SQ_MUT);
    return true;
}

static void give_up(SqParser *parser) {
    parser->has_given_up = parser->is_lost = true;
    while (!sq_at(parser, SQ_END))
        sq_advance(parser);
}

bool sq_reach_depth(SqParser *parser, uint32_t depth) {
    parser->deepest = MAX(parser->deepest, depth);
    if (depth <= TREE_MAX_DEPTH)
        return true;
    if (!parser->has_given_up)
        diag_report(parser->sq->diagnostics, DIAG_SYNTAX, parser->token->span,
                    _("this is nested more than %s deep"), NUMBER(TREE_MAX_DEPTH));
    give_up(parser);
    return false;
}

static bool should_stop(SqParser *parser) {
    if (diag_is_full(parser->sq->diagnostics) || cancel_is_raised(parser->sq->unit->cancel))
        give_up(parser);
    return sq_at(parser, SQ_END);
}

static const Type *parse_type(SqParser *parser) {
    uint32_t start = parser->token->span.start;
    VEC(bool) layers = {0};
    bool is_mutable = false;
    while (sq_accept_borrow(parser, &is_mutable))
        VEC_PUSH(parser->sq->arena, layers, is_mutable);

    const Type *type = &type_error;
    if (sq_at(parser, SQ_I32) || sq_at(parser, SQ_BOOL)) {
        type = sq_advance(parser)->kind == SQ_I32 ? &type_i32 : &type_bool;
    } else if (sq_at(parser, SQ_NAME)) {
        const SqToken *word = sq_advance(parser);
        diag_hint(parser->sq->diagnostics,
                  SQ_ERROR(parser->sq, word->span, _("there is no type `%s`"), word->name->text),
                  _("the types are `i32`, `bool` and references to them"));
    } else {
        sq_unexpected(parser, _("a type"));
    }
    while (layers.count > 0)
        type = sq_reference(parser->sq, type, VEC_POP(layers), sq_span_from(parser, start));
    return type;
}

/* [mut] name [: type], as a NODE_VARIABLE; NULL if there is no name. */
static Node *parse_binding(SqParser *parser, SymbolKind kind, uint32_t start) {
    bool is_mutable = sq_accept(parser, SQ_MUT);
    if (!sq_at(parser, SQ_NAME)) {
        sq_unexpected(parser, _("a name"));
        return NULL;
    }
    const SqToken *word = sq_advance(parser);
    Symbol *symbol = symbol_new(parser->sq->arena, kind, word->name, NULL, word->span);
    symbol->flags = is_mutable ? SQ_SYMBOL_MUTABLE : 0;
    symbol->is_defined = true;
    if (kind == SYMBOL_PARAMETER)
        symbol->type = sq_expect(parser, SQ_COLON) ? parse_type(parser) : &type_error;
    else if (sq_accept(parser, SQ_COLON))
        symbol->type = parse_type(parser);
    Node *node = node_new(parser->sq->arena, NODE_VARIABLE, sq_span_from(parser, start), 1);
    node->symbol = symbol;
    return node;
}

static bool at_statement_word(const SqParser *parser) {
    SqTokenKind kind = parser->token->kind;
    return kind == SQ_LET || kind == SQ_FN || kind == SQ_WHILE || kind == SQ_RETURN ||
           (kind == SQ_IF && parser->token->starts_line);
}

static Node *parse_let(SqParser *parser) {
    uint32_t start = sq_advance(parser)->span.start;
    Node *node = parse_binding(parser, SYMBOL_VARIABLE, start);
    if (node == NULL)
        return node_new(parser->sq->arena, NODE_ERROR, sq_span_from(parser, start), 0);
    if (!parser->is_lost && sq_accept(parser, SQ_ASSIGN))
        node->children[0] = sq_parse_expression(parser);
    if (!parser->is_lost && !sq_accept(parser, SQ_SEMICOLON)) {
        bool ends_here = (parser->token->starts_line && !sq_at(parser, SQ_INVALID)) ||
                         at_statement_word(parser) || sq_at(parser, SQ_CLOSE_BRACE) ||
                         sq_at(parser, SQ_END);
        report_missing(parser, SQ_SEMICOLON, ends_here);
        parser->is_lost = !ends_here;
    }
    node->span = sq_span_from(parser, start);
    node->flags |= SQ_NODE_TERMINATED;
    if (parser->is_lost && node->children[0] == NULL)
        node->children[0] = node_new(parser->sq->arena, NODE_ERROR, node->span, 0);
    return node;
}

/* Goes to the next statement, over any braces that open on the way. */
static void recover(SqParser *parser) {
    for (uint32_t open = 0; !sq_at(parser, SQ_END) && !sq_at(parser, SQ_FN);) {
        if (open == 0 && (sq_at(parser, SQ_CLOSE_BRACE) || at_statement_word(parser)))
            break;
        SqTokenKind kind = sq_advance(parser)->kind;
        open += (kind == SQ_OPEN_BRACE) - (kind == SQ_CLOSE_BRACE);
        bool ends_block = kind == SQ_CLOSE_BRACE && !sq_at(parser, SQ_ELSE);
        if (open == 0 && (kind == SQ_SEMICOLON || ends_block))
            break;
    }
    parser->is_lost = sq_at(parser, SQ_END);
}

/* Adds a statement to those of a block, and says whether it was read without fault. */
static bool parse_statement(SqParser *parser, SqNodes *statements) {
    if (sq_accept(parser, SQ_SEMICOLON))
        return true;
    const SqToken *first = parser->statement = parser->token;
    Node *node = sq_at(parser, SQ_LET)  ? parse_let(parser)
                 : sq_at_braced(parser) ? sq_parse_braced(parser)
                                        : sq_parse_expression(parser);
    VEC_PUSH(parser->sq->arena, *statements, node);
    if (sq_at(parser, SQ_INVALID) && !parser->token->starts_line)
        parser->is_lost = true;
    if (!parser->is_lost) {
        if (sq_accept(parser, SQ_SEMICOLON))
            node->flags |= SQ_NODE_TERMINATED;
        return true;
    }
    node->flags |= SQ_NODE_TERMINATED;
    if (parser->token == first)
        sq_advance(parser);
    recover(parser);
    return false;
}

Node *sq_parse_block(SqParser *parser) {
    Sq *sq = parser->sq;
    Span opening = parser->token->span;
    if (!sq_reach_depth(parser, parser->depth + 1) || !sq_expect(parser, SQ_OPEN_BRACE))
        return node_new(sq->arena, NODE_ERROR, (Span){opening.start, opening.start}, 0);
    parser->is_lost = false;
    parser->depth++;
    SqNodes statements = {0};
    bool is_sound = true;
    while (!should_stop(parser) && !sq_at(parser, SQ_CLOSE_BRACE) && !sq_at(parser, SQ_FN))
        is_sound &= parse_statement(parser, &statements);
    parser->depth--;
    if (!sq_accept(parser, SQ_CLOSE_BRACE)) {
        is_sound = false;
        Diagnostic *error = sq_syntax_error(parser, opening, _("this `{` is never closed"));
        if (sq_at(parser, SQ_FN))
            diag_note(sq->diagnostics, error, parser->token->span,
                      _("a function cannot stand inside a block"));
    }
    Node *block = node_with(sq->arena, NODE_BLOCK, sq_span_from(parser, opening.start), NULL,
                            statements.count, statements.items);
    block->flags |= is_sound ? 0 : SQ_NODE_FAULTY;
    return block;
}

/* `children` has the parameters, and gets the body. */
static Node *make_function(Sq *sq, const SqToken *word, SqNodes *children, const Type *result,
                           Node *body, Span span) {
    const Type **params = ARENA_ARRAY(sq->arena, const Type *, children->count);
    VEC_EACH(i, *children)
        params[i] = children->items[i]->symbol->type;
    const Type *type = type_function(sq->arena, result, params, children->count);
    VEC_PUSH(sq->arena, *children, body);
    Node *node = node_with(sq->arena, NODE_FUNCTION, span, NULL, children->count, children->items);
    Symbol *symbol = symbol_new(sq->arena, SYMBOL_FUNCTION, word->name, type, word->span);
    symbol->storage = STORAGE_EXTERNAL;
    symbol->is_defined = body != NULL;
    symbol->definition = body != NULL ? node : NULL;
    symbol->front_end = node;
    node->symbol = symbol;
    return node;
}

static const Type *parse_signature(SqParser *parser, SqNodes *parameters) {
    if (!sq_expect(parser, SQ_OPEN))
        return &type_error;
    while (!sq_at(parser, SQ_CLOSE) && !parser->is_lost) {
        Node *parameter = parse_binding(parser, SYMBOL_PARAMETER, parser->token->span.start);
        if (parameter != NULL)
            VEC_PUSH(parser->sq->arena, *parameters, parameter);
        if (!sq_accept(parser, SQ_COMMA))
            break;
    }
    if (!sq_expect(parser, SQ_CLOSE))
        return &type_error;
    if (!sq_accept(parser, SQ_ARROW))
        return &type_void;
    if (sq_accept(parser, SQ_OPEN))
        return sq_expect(parser, SQ_CLOSE) ? &type_void : &type_error;
    return parse_type(parser);
}

static void parse_function(SqParser *parser, SqNodes *items, bool has_body) {
    uint32_t start = sq_advance(parser)->span.start;
    parser->is_lost = false;
    if (!sq_at(parser, SQ_NAME)) {
        sq_unexpected(parser, _("a name"));
        return;
    }
    const SqToken *word = sq_advance(parser);
    SqNodes children = {0};
    const Type *result = parse_signature(parser, &children);
    if (!parser->is_lost && !sq_at(parser, has_body ? SQ_OPEN_BRACE : SQ_SEMICOLON))
        report_missing(parser, has_body ? SQ_OPEN_BRACE : SQ_SEMICOLON, !has_body);
    /* Without all of its parameters, a body would be full of false errors. */
    bool is_faulty = parser->is_lost;
    Node *body = has_body && !is_faulty ? sq_parse_block(parser) : NULL;
    if (!has_body)
        sq_accept(parser, SQ_SEMICOLON);
    Node *node =
        make_function(parser->sq, word, &children, result, body, sq_span_from(parser, start));
    node->symbol->flags = is_faulty ? SQ_SYMBOL_FAULTY : 0;
    VEC_PUSH(parser->sq->arena, *items, node);
}

/* extern ["C"] { fn name(...) -> type; ... } */
static void parse_extern(SqParser *parser, SqNodes *items) {
    sq_advance(parser);
    parser->is_lost = false;
    sq_accept(parser, SQ_TEXT);
    if (!sq_expect(parser, SQ_OPEN_BRACE))
        return;
    while (sq_at(parser, SQ_FN))
        parse_function(parser, items, false);
    sq_expect(parser, SQ_CLOSE_BRACE);
}

static bool defines_main(const SqParser *parser) {
    for (const SqToken *token = parser->token; token->kind != SQ_END; token++) {
        if (token->kind == SQ_FN && token[1].kind == SQ_NAME &&
            g_str_equal(token[1].name->text, "main"))
            return true;
    }
    return false;
}

static Node *wrap_in_main(Sq *sq, const SqNodes *statements, bool is_sound) {
    Span span = span_in(sq->unit->file, 0, sq->unit->file->length);
    Node *body = node_with(sq->arena, NODE_BLOCK, span, NULL, statements->count, statements->items);
    body->flags = NODE_IMPLICIT | (is_sound ? 0 : SQ_NODE_FAULTY);
    SqToken word = {.span = {span.start, span.start}, .name = name_of(&sq->unit->names, "main")};
    Node *function = make_function(sq, &word, &(SqNodes){0}, &type_i32, body, span);
    function->flags |= NODE_IMPLICIT;
    return function;
}

Node *sq_parse(Sq *sq) {
    g_autoptr(GArray) tokens = sq_lex(sq->unit);
    SqParser parser = {sq, (SqToken *)tokens->data, .previous_end = sq->unit->file->base};
    bool wraps = sq->unit->options.is_snippet && !defines_main(&parser), is_sound = true;
    SqNodes items = {0}, statements = {0};
    while (!should_stop(&parser)) {
        if (sq_at(&parser, SQ_FN)) {
            parse_function(&parser, &items, true);
        } else if (sq_at(&parser, SQ_EXTERN)) {
            parse_extern(&parser, &items);
        } else if (wraps && !parser.is_lost) {
            is_sound &= parse_statement(&parser, &statements);
        } else {
            diag_hint(sq->diagnostics, sq_unexpected(&parser, "`fn`"),
                      _("a file holds only functions; statements go inside `fn main() { }`"));
            sq_advance(&parser);
        }
    }
    if (wraps) {
        Node *entry = wrap_in_main(sq, &statements, is_sound && !parser.is_lost);
        VEC_PUSH(sq->arena, items, entry);
    }
    return node_with(sq->arena, NODE_PROGRAM, span_in(sq->unit->file, 0, sq->unit->file->length),
                     NULL, items.count, items.items);
}
