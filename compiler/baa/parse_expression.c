/* Expressions, by precedence climbing, and initializers. Nothing is folded. */
#include "baa/parser.h"
#include "baa/types.h"

static Node *parse_unary(Parser *p);

static Node *make_leaf(Parser *p, int kind, const Type *type) {
    Span span = p->token.span;
    baa_advance(p);
    Node *node = baa_make_node(p, kind, span, 0, NULL, NULL);
    node->type = type;
    return node;
}

static Node *make_integer(Parser *p, const Type *type, int64_t value) {
    Node *node = make_leaf(p, NODE_INTEGER, type);
    node->integer = value;
    return node;
}

static Node *make_error(Parser *p) {
    Node *node = node_new(p->arena, NODE_ERROR, (Span){p->previous.end, p->previous.end}, 0);
    node->type = &type_error;
    return node;
}

/* Inside brackets a colon no longer ends a `حالة` label. */
static Node *parse_enclosed(Parser *p) {
    bool was_in_label = p->is_in_label;
    p->is_in_label = false;
    Node *node = baa_parse_expression(p);
    p->is_in_label = was_in_label;
    return node;
}

static Node *parse_type_or_expression(Parser *p) {
    if (!baa_at_type_operand(p))
        return parse_enclosed(p);
    Span start = p->token.span;
    TypeSyntax *type = baa_parse_dimensions(p, baa_parse_type(p));
    Node *node = baa_make_node(p, SYNTAX_TYPE, start, 0, NULL, NULL);
    node->syntax = type;
    return node;
}

static Node *parse_size(Parser *p) {
    Span start = p->token.span;
    baa_advance(p);
    Node *operand = baa_expect(p, TOK_OPEN_PAREN) ? parse_type_or_expression(p) : make_error(p);
    baa_expect(p, TOK_CLOSE_PAREN);
    return baa_make_node(p, SYNTAX_SIZE, start, 1, operand, NULL);
}

static Node *parse_cast(Parser *p) {
    Span start = p->token.span;
    baa_advance(p);
    if (!baa_expect(p, TOK_LT))
        return make_error(p);
    TypeSyntax *type = baa_parse_type(p);
    bool has_operand = baa_expect(p, TOK_GT) && baa_expect(p, TOK_OPEN_PAREN);
    Node *operand = has_operand ? parse_enclosed(p) : make_error(p);
    baa_expect(p, TOK_CLOSE_PAREN);
    Node *node = baa_make_node(p, SYNTAX_CAST, start, 1, operand, NULL);
    node->syntax = type;
    return node;
}

static Node *parse_parenthesized(Parser *p) {
    Span start = p->token.span;
    baa_advance(p);
    if (baa_is_type_keyword(p->token.kind) && !baa_at(p, TOK_VOID) &&
        !(p->token.name->tag & TAG_SKIPPED)) {
        diag_hint(&p->unit->diagnostics, baa_expected(p, _("a value")),
                  _("A cast is written `كـ<نوع>(قيمة)`."));
        return make_error(p);
    }
    Node *node = parse_enclosed(p);
    baa_expect(p, TOK_CLOSE_PAREN);
    node->flags |= NODE_PARENTHESIZED;
    if (node->count > 0)
        node->span = span_join(start, p->previous);
    return node;
}

static Node *parse_name(Parser *p) {
    Name *name = p->token.name;
    Node *node = make_leaf(p, SYNTAX_NAME, NULL);
    node->syntax = name;
    return node;
}

/* `ك<صحيح>(س)`: no type follows a name and a bracket, so the name is a misspelt keyword. */
static Node *parse_name_or_misspelt_keyword(Parser *p) {
    Name *name = p->token.name;
    if (name->length > strlen("حَجْم") || name->tag & TAG_NO_KEYWORD || p->pp.is_library)
        return parse_name(p);
    TokenKind keyword = baa_misspelt_keyword(name);
    TokenKind bracket = keyword == TOK_CAST ? TOK_LT : TOK_OPEN_PAREN;
    if ((keyword != TOK_CAST && keyword != TOK_SIZEOF) || baa_peek(p, 1)->kind != bracket)
        return parse_name(p);
    TokenKind inside = baa_peek(p, 2)->kind;
    if (!baa_is_type_keyword(inside) || (inside == TOK_VOID && baa_peek(p, 3)->kind != TOK_STAR))
        return parse_name(p);
    baa_correct_token(p, keyword);
    return keyword == TOK_CAST ? parse_cast(p) : parse_size(p);
}

static Node *parse_primary(Parser *p) {
    Token token = p->token;
    Node *node;
    switch (token.kind) {
    case TOK_NAME:
        return parse_name_or_misspelt_keyword(p);
    case TOK_INTEGER:
        node = make_integer(p, token.integer > INT32_MAX ? &type_i64 : &type_i32, token.integer);
        node->flags |= NODE_LITERAL;
        return node;
    case TOK_CHARACTER:
        return make_integer(p, &baa_type_char, baa_pack_character(token.integer));
    case TOK_TRUE:
    case TOK_FALSE:
        return make_integer(p, &type_bool, token.kind == TOK_TRUE);
    case TOK_VOID:
        return make_integer(p, &baa_type_null, 0);
    case TOK_REAL:
        node = make_leaf(p, NODE_REAL, &type_f64);
        node->real = token.real;
        return node;
    case TOK_TEXT:
        node = make_leaf(p, NODE_TEXT, NULL);
        node->bytes = token.text;
        return node;
    case TOK_OPEN_PAREN:
        return parse_parenthesized(p);
    case TOK_SIZEOF:
    case TOK_CAST:
        if (token.name->tag & TAG_SKIPPED)
            return parse_name(p);
        return token.kind == TOK_CAST ? parse_cast(p) : parse_size(p);
    default:
        if (baa_is_keyword(token.kind) && token.name->tag & TAG_SKIPPED)
            return parse_name(p);
        baa_expected(p, _("a value"));
        return make_error(p);
    }
}

static Node *parse_call(Parser *p, Node *callee) {
    bool takes_type = (int)callee->kind == SYNTAX_NAME &&
                      strcmp(((Name *)callee->syntax)->text, "معامل_تالي") == 0;
    uint32_t mark = p->pending.count;
    baa_push(p, callee);
    baa_advance(p);
    if (!baa_at(p, TOK_CLOSE_PAREN)) {
        do {
            bool may_be_type = takes_type && p->pending.count == mark + 2;
            baa_push(p, may_be_type ? parse_type_or_expression(p) : parse_enclosed(p));
        } while (!p->is_lost && baa_accept(p, TOK_COMMA));
    }
    baa_expect(p, TOK_CLOSE_PAREN);
    return baa_finish_node(p, NODE_CALL, callee->span, mark);
}

static Mention *keep_mention(Parser *p, Mention mention) {
    return arena_copy(p->arena, &mention, sizeof mention);
}

static Node *parse_member(Parser *p, Node *operand) {
    baa_advance(p);
    /* While a field is being typed, the next line must stay a statement of its own. */
    Mention field = {NULL, {p->previous.end, p->previous.end}};
    TokenKind after = baa_peek(p, 1)->kind;
    if (p->token.starts_line && (after == TOK_NAME || after == TOK_OPEN_PAREN))
        baa_expected(p, _("a name"));
    else
        field = baa_expect_name(p);
    Node *node = baa_make_node(p, SYNTAX_MEMBER, operand->span, 1, operand, NULL);
    node->syntax = keep_mention(p, field);
    return node;
}

/* In `حالة لون:أحمر:` the first colon selects an enumerator; in `حالة حد: س = ١.` it does not. */
static bool colon_ends_label(Parser *p, const Node *operand) {
    if ((int)operand->kind != SYNTAX_NAME || baa_peek(p, 1)->kind != TOK_NAME)
        return true;
    uint32_t tag = ((Name *)operand->syntax)->tag;
    if (tag & TAG_ENUM)
        return false;
    return tag & TAG_VARIABLE || baa_peek(p, 1)->starts_line || baa_peek(p, 2)->kind != TOK_COLON;
}

static Node *make_step(Parser *p, Span start, Token sign, Node *target) {
    Node *node = baa_make_node(p, NODE_UPDATE, start, 2, target, NULL);
    node->op = sign.kind == TOK_INCREMENT ? OP_INCREMENT : OP_DECREMENT;
    baa_set_operator_span(node, sign.span);
    return node;
}

/* A chain makes the tree deeper without any recursion here. */
static void lengthen_chain(Parser *p) {
    if (G_UNLIKELY(++p->deepest > TREE_MAX_DEPTH))
        baa_refuse_depth(p);
}

/* Other languages select a field with `.` or `->`. A dot is taken for that only where it cannot end
 * a statement and start another. */
static void correct_selector(Parser *p, const Node *operand) {
    if (operand->type != NULL || operand->kind == NODE_CALL || operand->kind == NODE_UPDATE)
        return;
    const Token *next = baa_peek(p, 1);
    if (next->span.start != p->token.span.end)
        return;
    if (baa_at(p, TOK_MINUS) && next->kind == TOK_GT) {
        Span arrow = span_join(p->token.span, next->span);
        baa_advance(p);
        p->token.span = arrow;
        baa_correct_token(p, TOK_COLON);
    } else if (baa_at(p, TOK_DOT) && next->kind == TOK_NAME) {
        TokenKind after = baa_peek(p, 2)->kind;
        if (operand->span.start == p->statement_start || after == TOK_DOT || after == TOK_COMMA ||
            after == TOK_CLOSE_PAREN || after == TOK_CLOSE_BRACKET ||
            (baa_tokens[after].precedence > 0 && after != TOK_STAR))
            baa_correct_token(p, TOK_COLON);
    }
}

static Node *parse_postfix(Parser *p) {
    Node *node = parse_primary(p);
    for (; !p->is_lost; lengthen_chain(p)) {
        if (baa_at(p, TOK_DOT) || baa_at(p, TOK_MINUS))
            correct_selector(p, node);
        if (baa_at(p, TOK_OPEN_PAREN) && node->type == NULL) {
            node = parse_call(p, node);
        } else if (baa_accept(p, TOK_OPEN_BRACKET)) {
            Node *index = parse_enclosed(p);
            baa_expect(p, TOK_CLOSE_BRACKET);
            node = baa_make_node(p, NODE_INDEX, node->span, 2, node, index);
        } else if (baa_at(p, TOK_COLON) && !(p->is_in_label && colon_ends_label(p, node))) {
            node = parse_member(p, node);
        } else if (baa_at(p, TOK_INCREMENT) || baa_at(p, TOK_DECREMENT)) {
            Token sign = p->token;
            baa_advance(p);
            node = make_step(p, node->span, sign, node);
            node->flags |= NODE_POSTFIX;
        } else {
            break;
        }
    }
    return node;
}

static Node *parse_unary(Parser *p) {
    static const struct {
        NodeKind kind;
        Operator op;
    } prefixes[TOK_KIND_COUNT] = {
        [TOK_MINUS] = {NODE_UNARY, OP_NEGATE},
        [TOK_BANG] = {NODE_UNARY, OP_NOT},
        [TOK_TILDE] = {NODE_UNARY, OP_BIT_NOT},
        [TOK_AMPERSAND] = {NODE_ADDRESS},
        [TOK_STAR] = {NODE_DEREF},
        [TOK_INCREMENT] = {NODE_UPDATE},
        [TOK_DECREMENT] = {NODE_UPDATE},
    };
    NodeKind kind = prefixes[p->token.kind].kind;
    if (kind == NODE_ERROR)
        return parse_postfix(p);
    Token sign = p->token;
    baa_advance(p);
    baa_descend(p);
    Node *operand = parse_unary(p);
    p->depth--;
    if (kind == NODE_UPDATE)
        return make_step(p, sign.span, sign, operand);
    Node *node = baa_make_node(p, kind, sign.span, 1, operand, NULL);
    node->op = prefixes[sign.kind].op;
    baa_set_operator_span(node, sign.span);
    return node;
}

static Node *parse_binary(Parser *p, int lowest) {
    uint32_t deepest_outside = p->deepest;
    p->deepest = p->depth;
    baa_descend(p);
    Node *left = parse_unary(p);
    while (baa_tokens[p->token.kind].precedence >= lowest && !p->is_lost) {
        const TokenInfo *info = &baa_tokens[p->token.kind];
        Span sign = p->token.span;
        baa_advance(p);
        Node *right = parse_binary(p, info->precedence + 1);
        left = baa_make_node(p, NODE_BINARY, left->span, 2, left, right);
        left->op = info->op;
        baa_set_operator_span(left, sign);
        lengthen_chain(p);
    }
    p->depth--;
    p->deepest = MAX(p->deepest, deepest_outside);
    return left;
}

Node *baa_parse_expression(Parser *p) {
    return parse_binary(p, 1);
}

/* `{أ: ب}` is always read as naming a field. If the list turns out to be an array's, the checker
 * joins the two names again. */
static Node *parse_list_item(Parser *p) {
    if (!baa_at(p, TOK_NAME) || baa_peek(p, 1)->kind != TOK_COLON)
        return baa_parse_initializer(p);
    Mention field = baa_expect_name(p);
    baa_advance(p);
    Node *value = baa_parse_initializer(p);
    Node *node = baa_make_node(p, SYNTAX_DESIGNATOR, field.span, 1, value, NULL);
    node->syntax = keep_mention(p, field);
    return node;
}

static void skip_rest_of_list(Parser *p) {
    for (uint32_t open = 1; open > 0 && !baa_at(p, TOK_END) && !baa_at(p, TOK_DOT);
         baa_advance(p)) {
        if (p->token.starts_line && baa_is_keyword(p->token.kind))
            return;
        open += baa_at(p, TOK_OPEN_BRACE) - baa_at(p, TOK_CLOSE_BRACE);
    }
}

Node *baa_parse_initializer(Parser *p) {
    Span start = p->token.span;
    if (!baa_accept(p, TOK_OPEN_BRACE))
        return baa_parse_expression(p);
    uint32_t mark = p->pending.count;
    baa_descend(p);
    while (!baa_at(p, TOK_CLOSE_BRACE)) {
        baa_push(p, parse_list_item(p));
        if (p->is_lost || !baa_accept(p, TOK_COMMA))
            break;
    }
    p->depth--;
    if (p->token.kind <= TOK_CHARACTER && !baa_at(p, TOK_END))
        baa_expected(p, "`،`");
    if (!baa_expect(p, TOK_CLOSE_BRACE))
        skip_rest_of_list(p);
    return baa_finish_node(p, SYNTAX_BRACES, start, mark);
}
