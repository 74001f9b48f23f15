/* Expressions, by precedence climbing. Blocks, `if`, `while` and the jumps are expressions too.
 * What is Rust but not mini-Rust is refused with what to write instead. */
#include "minirust/parser.h"

static const struct {
    Operator op;
    uint8_t precedence;
} binary_operators[SQ_TOKEN_KIND_COUNT] = {
    [SQ_OR_OR] = {OP_OR, 1},     [SQ_AND_AND] = {OP_AND, 2},      [SQ_EQUAL] = {OP_EQ, 3},
    [SQ_NOT_EQUAL] = {OP_NE, 3}, [SQ_LESS] = {OP_LT, 4},          [SQ_LESS_EQUAL] = {OP_LE, 4},
    [SQ_GREATER] = {OP_GT, 4},   [SQ_GREATER_EQUAL] = {OP_GE, 4}, [SQ_PLUS] = {OP_ADD, 5},
    [SQ_MINUS] = {OP_SUB, 5},    [SQ_STAR] = {OP_MUL, 6},         [SQ_SLASH] = {OP_DIV, 6},
    [SQ_PERCENT] = {OP_REM, 6},
};

static Node *make(SqParser *parser, NodeKind kind, uint32_t start, uint32_t count,
                  Node *const *children) {
    return node_with(parser->sq->arena, kind, sq_span_from(parser, start), NULL, count, children);
}

static Node *nothing(SqParser *parser) {
    return make(parser, NODE_ERROR, parser->previous_end, 0, NULL);
}

static Node *parse_number(SqParser *parser, bool is_negated) {
    const SqToken *token = sq_advance(parser);
    if (token->number > (int64_t)INT32_MAX + is_negated)
        diag_hint(parser->sq->diagnostics,
                  SQ_ERROR(parser->sq, token->span, _("this number is too large for `i32`")),
                  _("an `i32` runs from `-2147483648` to `2147483647`"));
    return node_integer(parser->sq->arena, token->span, &type_i32, (int32_t)token->number);
}

static bool refuse_larger_rust(SqParser *parser, const SqToken *word) {
    static const struct {
        const char *word;
        SqTokenKind next;
        const char *hint;
    } forms[] = {
        {"loop", SQ_OPEN_BRACE, N_("write `while true { }`")},
        {"for", SQ_NAME, N_("write a `while` loop with a counter")},
        {"match", SQ_NAME, N_("write a chain of `if` and `else if`")},
        {"println", SQ_BANG, N_("call `print_int` or `print_bool`")},
        {"print", SQ_BANG, N_("call `print_int` or `print_bool`")},
        {"assert", SQ_BANG, N_("call `assert`, `assert_eq_int` or `assert_eq_bool`")},
        {"assert_eq", SQ_BANG, N_("call `assert`, `assert_eq_int` or `assert_eq_bool`")},
    };
    for (size_t i = 0; word == parser->statement && i < G_N_ELEMENTS(forms); i++) {
        if (!sq_at(parser, forms[i].next) || parser->token->starts_line ||
            !g_str_equal(word->name->text, forms[i].word))
            continue;
        diag_hint(parser->sq->diagnostics,
                  sq_syntax_error(parser, word->span, _("mini-Rust has no `%s%s`"), forms[i].word,
                                  forms[i].next == SQ_BANG ? "!" : ""),
                  "%s", _(forms[i].hint));
        return true;
    }
    return false;
}

static Node *parse_name_or_call(SqParser *parser) {
    const SqToken *word = sq_advance(parser);
    if (refuse_larger_rust(parser, word))
        return nothing(parser);
    Node *name = node_new(parser->sq->arena, NODE_NAME, word->span, 0);
    name->syntax = word->name;
    if (!sq_accept(parser, SQ_OPEN))
        return name;

    SqNodes children = {0};
    VEC_PUSH(parser->sq->arena, children, name);
    while (!sq_at(parser, SQ_CLOSE) && !parser->is_lost) {
        Node *argument = sq_parse_expression(parser);
        VEC_PUSH(parser->sq->arena, children, argument);
        if (!sq_accept(parser, SQ_COMMA))
            break;
    }
    bool is_whole = !parser->is_lost && sq_expect(parser, SQ_CLOSE);
    Node *call = make(parser, NODE_CALL, word->span.start, children.count, children.items);
    call->flags |= is_whole ? 0 : SQ_NODE_FAULTY;
    return call;
}

static Node *parse_parenthesized(SqParser *parser) {
    const SqToken *opening = sq_advance(parser);
    if (sq_accept(parser, SQ_CLOSE))
        return make(parser, NODE_BLOCK, opening->span.start, 0, NULL);
    Node *inner = sq_parse_expression(parser);
    inner->flags |= NODE_PARENTHESIZED;
    if (!parser->is_lost)
        sq_expect(parser, SQ_CLOSE);
    return inner;
}

static Node *parse_return(SqParser *parser) {
    uint32_t start = sq_advance(parser)->span.start;
    SqTokenKind next = parser->token->kind;
    bool has_value = next != SQ_END && (next < SQ_CLOSE || next == SQ_OPEN_BRACE);
    Node *value = has_value ? sq_parse_expression(parser) : NULL;
    return make(parser, NODE_RETURN, start, 1, &value);
}

static Node *parse_atom(SqParser *parser) {
    const SqToken *token = parser->token;
    switch (token->kind) {
    case SQ_NUMBER:
        return parse_number(parser, false);
    case SQ_TRUE:
    case SQ_FALSE:
        sq_advance(parser);
        return node_integer(parser->sq->arena, token->span, &type_bool, token->kind == SQ_TRUE);
    case SQ_NAME:
        return parse_name_or_call(parser);
    case SQ_OPEN:
        return parse_parenthesized(parser);
    case SQ_RETURN:
        return parse_return(parser);
    case SQ_BREAK:
    case SQ_CONTINUE:
        sq_advance(parser);
        return make(parser, token->kind == SQ_BREAK ? NODE_BREAK : NODE_CONTINUE, token->span.start,
                    0, NULL);
    case SQ_TEXT:
        sq_syntax_error(parser, token->span, _("mini-Rust has no strings"));
        return nothing(parser);
    default:
        if (sq_at_braced(parser))
            return sq_parse_braced(parser);
        sq_unexpected(parser, _("an expression"));
        return nothing(parser);
    }
}

static Node *parse_unary(SqParser *parser) {
    uint32_t start = parser->token->span.start;
    bool is_mutable = false;
    NodeKind kind = NODE_UNARY;
    Operator op = OP_NONE;
    if (sq_accept_borrow(parser, &is_mutable))
        kind = NODE_ADDRESS;
    else if (sq_accept(parser, SQ_STAR))
        kind = NODE_DEREF;
    else if (sq_at(parser, SQ_MINUS) || sq_at(parser, SQ_BANG))
        op = sq_advance(parser)->kind == SQ_MINUS ? OP_NEGATE : OP_NOT;
    else
        return parse_atom(parser);

    Node *operand = !sq_reach_depth(parser, ++parser->depth)      ? nothing(parser)
                    : op == OP_NEGATE && sq_at(parser, SQ_NUMBER) ? parse_number(parser, true)
                                                                  : parse_unary(parser);
    parser->depth--;
    Node *node = make(parser, kind, start, 1, &operand);
    node->op = op;
    node->flags |= is_mutable ? SQ_NODE_MUTABLE : 0;
    return node;
}

static bool refuse_compound_assignment(SqParser *parser, const SqToken *sign) {
    if (!sq_at(parser, SQ_ASSIGN) || parser->token->span.start != sign->span.end)
        return false;
    const char *spelling = sq_spelling(sign->kind);
    diag_hint(parser->sq->diagnostics,
              sq_syntax_error(parser, span_join(sign->span, parser->token->span),
                              _("mini-Rust has no `%s%s`"), spelling, "="),
              _("write it out, as in `x = x %s 1`"), spelling);
    return true;
}

/* A chain leans to the left, so each operator sinks all that came before it one level. */
static Node *parse_binary(SqParser *parser, int weakest) {
    uint32_t start = parser->token->span.start, outer_deepest = parser->deepest;
    parser->deepest = parser->depth;
    Node *left = parse_unary(parser);
    while (!parser->is_lost && binary_operators[parser->token->kind].precedence >= weakest) {
        const SqToken *sign = sq_advance(parser);
        Node *right = refuse_compound_assignment(parser, sign)
                          ? nothing(parser)
                          : parse_binary(parser, binary_operators[sign->kind].precedence + 1);
        left = make(parser, NODE_BINARY, start, 2, (Node *[]){left, right});
        left->op = binary_operators[sign->kind].op;
        sq_reach_depth(parser, parser->deepest + 1);
    }
    parser->deepest = MAX(parser->deepest, outer_deepest);
    return left;
}

Node *sq_parse_expression(SqParser *parser) {
    uint32_t start = parser->token->span.start;
    Node *node =
        sq_reach_depth(parser, ++parser->depth) ? parse_binary(parser, 1) : nothing(parser);
    if (!parser->is_lost && sq_accept(parser, SQ_ASSIGN)) {
        Node *value = sq_parse_expression(parser);
        node = make(parser, NODE_ASSIGN, start, 2, (Node *[]){node, value});
    }
    parser->depth--;
    return node;
}

/* After a faulty condition the body is still read, for its own errors. */
static Node *parse_condition(SqParser *parser) {
    Node *condition = sq_parse_expression(parser);
    while (parser->is_lost && !sq_at(parser, SQ_END) && !parser->token->starts_line &&
           (parser->token->kind < SQ_OPEN_BRACE || sq_at(parser, SQ_COMMA)))
        sq_advance(parser);
    return condition;
}

Node *sq_parse_braced(SqParser *parser) {
    if (sq_at(parser, SQ_OPEN_BRACE))
        return sq_parse_block(parser);
    if (!sq_reach_depth(parser, parser->depth + 1))
        return nothing(parser);
    const SqToken *word = sq_advance(parser);
    parser->depth++;
    Node *children[3] = {parse_condition(parser)};
    children[1] = sq_parse_block(parser);
    if (word->kind == SQ_IF && !parser->is_lost && sq_accept(parser, SQ_ELSE))
        children[2] = sq_at(parser, SQ_IF) ? sq_parse_braced(parser) : sq_parse_block(parser);
    parser->depth--;
    return word->kind == SQ_IF ? make(parser, NODE_IF, word->span.start, 3, children)
                               : make(parser, NODE_WHILE, word->span.start, 2, children);
}
