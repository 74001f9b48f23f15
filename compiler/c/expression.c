/* The grammar of expressions, from postfix operators to the comma (C17 6.5). The rules about their
 * operands are in operator.c, object.c and call.c. */
#include "c/parser.h"

static Node *cast_expression(Parser *p);
static Node *unary_expression(Parser *p);

static Node *call(Parser *p, Node *callee) {
    uint32_t mark = p->pending.count;
    c_push(p, callee);
    c_descend(p);
    for (bool has_more = !c_at(p, TK_CLOSE_PAREN); has_more; has_more = c_accept(p, TK_COMMA))
        c_push(p, c_assignment_expression(p));
    p->depth--;
    bool was_cut = p->is_recovering || !c_at(p, TK_CLOSE_PAREN);
    c_close(p, TK_CLOSE_PAREN);
    p->effects++;
    Node *node = c_collect(p, NODE_CALL, callee->span, mark);
    return was_cut ? c_spoil(p, node) : c_check_call(p, node);
}

static Node *member(Parser *p, Node *base, const Token *access) {
    Token name = p->token;
    if (c_accept(p, TK_NAME))
        return c_member(p, base, access, &name);
    c_expected(p, _("the name of a member"));
    return c_spoil(p, C_NODE(p, NODE_ERROR, c_span_from(p, base->span), NULL, base));
}

static Node *postfix_operator(Parser *p, Node *node) {
    Token token = p->token;
    c_advance(p);
    if (token.kind == TK_OPEN_PAREN)
        return call(p, node);
    if (token.kind == TK_DOT || token.kind == TK_ARROW)
        return member(p, node, &token);
    if (token.kind != TK_OPEN_BRACKET)
        return c_increment(p, token.kind == TK_INCREMENT ? OP_INCREMENT : OP_DECREMENT, node,
                           c_span_from(p, node->span), true);
    c_descend(p);
    Node *index = c_expression(p);
    p->depth--;
    c_close(p, TK_CLOSE_BRACKET);
    return c_subscript(p, node, index, c_span_from(p, node->span));
}

static inline Node *postfix_operators(Parser *p, Node *node) {
    while ((p->token.kind >= TK_DOT && p->token.kind <= TK_DECREMENT) || c_at(p, TK_OPEN_PAREN) ||
           c_at(p, TK_OPEN_BRACKET)) {
        node = postfix_operator(p, node);
        c_add_link(p);
    }
    return node;
}

/* An unnamed object: a static one at file scope, else a local that is set each time it is met. */
static Node *compound_literal(Parser *p, const Type *type, Span start) {
    bool is_static = p->function.entity == NULL && p->unevaluated == 0;
    if (type->kind != TYPE_ARRAY && !c_require_complete(p, type, c_span_from(p, start)))
        type = c_basic(p, C_ERROR);
    Node *list = c_initializer(p, type, is_static), *object;
    Span span = c_span_from(p, start);
    type = type->kind == TYPE_ARRAY ? list->type : type;
    Node *node = C_NODE(p, NODE_FORM, span, type, list);
    if (c_is_error(type))
        return c_spoil(p, node);
    Node *variable = c_temporary(p, list, type, &object);
    if (is_static) {
        variable->symbol->storage = STORAGE_INTERNAL;
        variable->symbol->initializer = list;
    } else {
        const Type *pointer = c_pointer(&p->types, type);
        Node *address = C_NODE(p, NODE_ADDRESS, span, pointer, object);
        object = C_NODE(p, NODE_DEREF, span, type,
                        C_NODE(p, NODE_BLOCK, span, pointer, variable, address));
    }
    node->flags = NODE_LVALUE;
    return postfix_operators(p, c_form(p, node, N_("Compound literal"), NULL, object));
}

static bool at_parenthesized_type(Parser *p) {
    return c_at(p, TK_OPEN_PAREN) && c_starts_specifiers(c_peek(p));
}

static const Type *parenthesized_type(Parser *p) {
    c_expect(p, TK_OPEN_PAREN);
    const Type *type = c_type_name(p);
    c_close(p, TK_CLOSE_PAREN);
    return type;
}

Node *c_size_form(Parser *p, Node *node, const char *label, const Type *subject, uint64_t value) {
    if (c_is_error(subject))
        return c_spoil(p, node);
    node->type = p->types.size;
    node->flags = NODE_INTEGER_CONSTANT;
    const char *detail = p->unit->options.keeps_index ? c_type_text(p, subject) : NULL;
    return c_form(p, node, label, detail,
                  node_integer(p->arena, node->span, node->type, (int64_t)value));
}

static Node *size_of(Parser *p, Span start, bool is_alignment) {
    const Type *type = NULL;
    Node *operand = NULL;
    p->unevaluated++;
    if (is_alignment || at_parenthesized_type(p)) {
        Span open = p->token.span;
        type = parenthesized_type(p);
        if (!is_alignment && c_at(p, TK_OPEN_BRACE))
            operand = compound_literal(p, type, open);
    } else {
        operand = unary_expression(p);
    }
    p->unevaluated--;
    Node *node =
        node_with(p->arena, NODE_FORM, c_span_from(p, start), NULL, operand != NULL, &operand);
    type = operand != NULL ? operand->type : type;
    if (operand != NULL && (operand->flags & NODE_BIT_FIELD) != 0) {
        c_error(p, node->span, _("a bit-field has no address or size of its own"));
        return c_spoil(p, node);
    }
    if (c_is_error(type) || !c_require_complete(p, type, node->span))
        return c_spoil(p, node);
    return is_alignment ? c_size_form(p, node, N_("Alignment of"), type, type_align(type))
                        : c_size_form(p, node, N_("Size of"), type, type_size(type));
}

static Node *prefix_expression(Parser *p) {
    static const Operator operators[TK_COUNT] = {
        [TK_PLUS] = OP_PLUS,     [TK_MINUS] = OP_NEGATE,        [TK_BANG] = OP_NOT,
        [TK_TILDE] = OP_BIT_NOT, [TK_INCREMENT] = OP_INCREMENT, [TK_DECREMENT] = OP_DECREMENT};
    TokenKind kind = p->token.kind;
    Span start = p->token.span;
    Operator op = operators[kind];
    if (op == OP_NONE && kind != TK_AMPERSAND && kind != TK_STAR && kind != TK_SIZEOF &&
        kind != TK_ALIGNOF)
        return postfix_operators(p, c_primary_expression(p));
    c_advance(p);
    if (kind == TK_SIZEOF || kind == TK_ALIGNOF)
        return size_of(p, start, kind == TK_ALIGNOF);
    Node *operand = cast_expression(p);
    Span span = c_span_from(p, start);
    if (op == OP_NONE)
        return kind == TK_STAR ? c_dereference(p, operand, span) : c_address(p, operand, span);
    return op >= OP_INCREMENT ? c_increment(p, op, operand, span, false)
                              : c_unary(p, op, operand, span);
}

static Node *typed_expression(Parser *p) {
    Span start = p->token.span;
    const Type *type = parenthesized_type(p);
    if (c_at(p, TK_OPEN_BRACE))
        return compound_literal(p, type, start);
    Node *operand = cast_expression(p);
    return c_cast(p, operand, type, c_span_from(p, start));
}

static inline Node *nested(Parser *p, Node *(*read)(Parser *p)) {
    c_descend(p);
    uint32_t outer = c_begin_chain(p);
    Node *node = read(p);
    c_end_chain(p, outer);
    p->depth--;
    return node;
}

static Node *unary_expression(Parser *p) {
    return nested(p, prefix_expression);
}

static Node *cast_expression(Parser *p) {
    return at_parenthesized_type(p) ? nested(p, typed_expression) : unary_expression(p);
}

static Node *binary_expression(Parser *p, unsigned weakest) {
    uint32_t outer = c_begin_chain(p);
    Node *left = cast_expression(p);
    while (c_infixes[p->token.kind].precedence >= weakest) {
        Infix infix = c_infixes[p->token.kind];
        c_advance(p);
        left = c_binary(p, infix.op, left, binary_expression(p, infix.precedence + 1u));
        c_add_link(p);
    }
    c_end_chain(p, outer);
    return left;
}

Node *c_conditional_expression(Parser *p) {
    Node *test = binary_expression(p, PRECEDENCE_OR);
    if (!c_accept(p, TK_QUESTION))
        return test;
    Node *then = nested(p, c_expression);
    c_expect(p, TK_COLON);
    return c_choice(p, test, then, nested(p, c_conditional_expression));
}

Node *c_assignment_expression(Parser *p) {
    Node *target = c_conditional_expression(p);
    TokenKind kind = p->token.kind;
    if (kind < TK_ASSIGN || kind > TK_OR_ASSIGN)
        return target;
    c_advance(p);
    uint32_t effects = p->effects;
    Node *value = nested(p, c_assignment_expression);
    return c_assign(p, c_infixes[kind].op, target, value, p->effects != effects);
}

Node *c_expression(Parser *p) {
    uint32_t outer = c_begin_chain(p);
    Node *node = c_assignment_expression(p);
    while (c_accept(p, TK_COMMA)) {
        node = c_binary(p, OP_COMMA, node, c_assignment_expression(p));
        c_add_link(p);
    }
    c_end_chain(p, outer);
    return node;
}
