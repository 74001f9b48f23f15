/* Primary expressions: names, literals, parentheses, `_Generic` and `offsetof` (C17 6.4, 6.5.1). */
#include "c/literal.h"
#include "c/parser.h"

static Node *faulty(Parser *p, Span span) {
    return c_spoil(p, node_new(p->arena, NODE_ERROR, span, 0));
}

static Node *integer_constant(Parser *p, Span span, const Type *type, int64_t value) {
    Node *node = node_integer(p->arena, span, type, value);
    node->flags |= NODE_INTEGER_CONSTANT;
    return node;
}

/* The first type that the suffix and the base allow and that holds the value. */
static const Type *integer_type(const Parser *p, const Number *number) {
    for (Flavor flavor = C_INT + 2 * number->long_count;; flavor++) {
        const Type *type = c_basic(p, flavor);
        bool is_allowed =
            type->is_signed ? !number->is_unsigned : number->is_unsigned || !number->is_decimal;
        if (is_allowed && number->integer <= UINT64_MAX >> (64 - 8 * type->width + type->is_signed))
            return type;
    }
}

static Node *number(Parser *p, const Token *token) {
    Number value;
    const char *problem = c_read_number(token, &value);
    if (problem != NULL) {
        c_syntax_error(p, token->span, "%s", problem);
        return faulty(p, token->span);
    }
    if (!value.is_real)
        return integer_constant(p, token->span, integer_type(p, &value), (int64_t)value.integer);
    Node *node = node_new(p->arena, NODE_REAL, token->span, 0);
    node->type = c_basic(p, value.is_float ? C_FLOAT : C_DOUBLE);
    node->real = value.real;
    return node;
}

static const Type *element_type(const Parser *p, LiteralPrefix prefix) {
    unsigned width = c_prefix_width(prefix, p->unit->options.target);
    if (width == 4)
        return c_basic(p, prefix == PREFIX_WIDE ? C_INT : C_UNSIGNED);
    return c_basic(p, width == 2 ? C_UNSIGNED_SHORT : C_CHAR);
}

static Node *character(Parser *p, const Token *token) {
    int64_t value;
    const char *problem = c_read_character(&p->pp.scratch, token, p->unit->options.target, &value);
    if (problem != NULL)
        c_syntax_error(p, token->span, "%s", problem);
    LiteralPrefix prefix = c_literal_prefix(token);
    const Type *type = prefix == PREFIX_NONE ? c_basic(p, C_INT) : element_type(p, prefix);
    return integer_constant(p, token->span, type, value);
}

static Node *text_node(Parser *p, Span span, const Type *element, Bytes bytes) {
    Node *node = node_new(p->arena, NODE_TEXT, span, 0);
    node->type = c_array(&p->types, element, bytes.size / element->width);
    node->bytes = arena_copy(p->arena, &bytes, sizeof bytes);
    node->flags = NODE_LVALUE;
    return node;
}

Node *c_string_literal(Parser *p) {
    Tokens parts = c_take_list(&p->pp);
    LiteralPrefix prefix = PREFIX_NONE;
    for (; c_at(p, TK_STRING); c_advance(p)) {
        LiteralPrefix own = c_literal_prefix(&p->token);
        if (own != PREFIX_NONE && prefix != PREFIX_NONE && own != prefix)
            c_syntax_error(p, p->token.span, _("strings with different prefixes cannot be joined"));
        prefix = MAX(prefix, own);
        VEC_PUSH(&p->pp.scratch, parts, p->token);
    }
    const Type *element = element_type(p, prefix);
    Span span = c_span_from(p, parts.items[0].span);
    ByteBuffer bytes = {0};
    for (uint32_t i = 0; i < parts.count && !p->pp.has_stopped; i++) {
        const char *problem = c_read_quoted(p->arena, &parts.items[i], element->width, &bytes);
        if (problem != NULL)
            c_syntax_error(p, parts.items[i].span, "%s", problem);
    }
    for (unsigned i = 0; i < element->width; i++)
        VEC_PUSH(p->arena, bytes, 0);
    c_return_list(&p->pp, parts);
    return text_node(p, span, element, (Bytes){bytes.items, bytes.count});
}

static Node *function_name(Parser *p, Span span) {
    if (p->function.entity == NULL) {
        c_error(p, span, _("`%s` can only stand inside a function"), "__func__");
        return faulty(p, span);
    }
    const Name *name = p->function.entity->symbol.name;
    Node *text = text_node(p, span, c_qualified(&p->types, c_basic(p, C_CHAR), TYPE_CONST),
                           (Bytes){(const uint8_t *)name->text, name->length + 1});
    Node *node = node_new(p->arena, NODE_FORM, span, 0);
    node->type = text->type;
    node->flags = NODE_LVALUE;
    return c_form(p, node, N_("Function name"), name->text, text);
}

static Node *name(Parser *p, const Token *token) {
    const Declared *declared = c_lookup(token->name);
    if (declared == NULL) {
        c_report_unknown_name(p, token, false);
        return faulty(p, token->span);
    }
    Entity *entity = declared->entity;
    Symbol *symbol = &entity->symbol;
    c_add_reference(p->unit, token, symbol);
    if (symbol->kind == SYMBOL_TYPE) {
        c_error(p, token->span, _("`%s` is a type, not a value"), token->name->text);
        p->is_doubtful = true;
        return faulty(p, token->span);
    }
    Node *node = node_name(p->arena, token->span, symbol);
    node->type = declared->type;
    if (symbol->kind == SYMBOL_ENUMERATOR) {
        node->flags = NODE_INTEGER_CONSTANT;
        return c_form(p, node, N_("Enumerator"), token->name->text,
                      node_integer(p->arena, token->span, node->type, symbol->value));
    }
    entity->is_used |= symbol->kind != SYMBOL_FUNCTION || p->unevaluated == 0;
    if (symbol->storage == STORAGE_INTERNAL && !symbol->is_library &&
        entity == ((Binding *)token->name->binding)->linked)
        c_note_private_use(p, token->span);
    node->flags = symbol->kind != SYMBOL_FUNCTION ? NODE_LVALUE : 0;
    return node;
}

static Node *parenthesized(Parser *p, Span start) {
    Node *node = c_expression(p);
    c_close(p, TK_CLOSE_PAREN);
    node->flags |= NODE_PARENTHESIZED;
    node->span = c_span_cover(&p->pp, c_span_from(p, start), node->span);
    return node;
}

/* One association of `_Generic`, as a node of its type, or of none for `default`. */
static Node *association(Parser *p, uint32_t first) {
    Span start = p->token.span;
    const Type *type = c_accept(p, TK_DEFAULT) ? NULL : c_type_name(p);
    Span span = c_span_from(p, start);
    if (type != NULL && !c_require_complete(p, type, span))
        type = c_basic(p, C_ERROR);
    for (uint32_t i = first; i < p->pending.count && (type == NULL || !c_is_error(type)); i++) {
        const Type *other = p->pending.items[i]->type;
        if (type == NULL || other == NULL ? type == other
                                          : !c_is_error(other) && c_compatible(type, other)) {
            c_note_earlier(p,
                           c_error(p, span, _("the `_Generic` already has a choice for this type")),
                           p->pending.items[i]->span);
            break;
        }
    }
    c_expect(p, TK_COLON);
    Node *value = c_assignment_expression(p);
    Node *node = C_NODE(p, NODE_FORM, c_span_from(p, start), type, value);
    return c_form(p, node, N_("Choice"), type == NULL ? "default" : NULL, NULL);
}

static Node *generic_selection(Parser *p, Span start) {
    uint32_t mark = p->pending.count, errors = p->diagnostics->error_count;
    c_expect(p, TK_OPEN_PAREN);
    p->unevaluated++;
    Node *subject = c_value(p, c_assignment_expression(p)), *chosen = NULL;
    p->unevaluated--;
    c_push(p, subject);
    for (bool has_more = c_expect(p, TK_COMMA); has_more; has_more = c_accept(p, TK_COMMA)) {
        Node *choice = association(p, mark + 1);
        c_push(p, choice);
        c_add_link(p);
        if (choice->type == NULL ? chosen == NULL
                                 : c_compatible(choice->type, c_unqualified(subject->type)))
            chosen = choice->children[0];
    }
    c_close(p, TK_CLOSE_PAREN);
    Node *node = c_collect(p, NODE_FORM, start, mark);
    if (c_is_error(subject->type) || p->diagnostics->error_count > errors)
        return c_spoil(p, node);
    if (chosen == NULL) {
        c_error(p, subject->span, _("the `_Generic` has no choice for `%s`"),
                c_type_text(p, subject->type));
        return c_spoil(p, node);
    }
    if ((chosen->flags & NODE_BIT_FIELD) != 0)
        chosen = c_value(p, chosen);
    node->type = chosen->type;
    node->flags = chosen->flags & (NODE_LVALUE | NODE_INTEGER_CONSTANT);
    return c_form(p, node, N_("Selection by type"), NULL, chosen);
}

/* One `.member` of `offsetof`. Gives the member's type. */
static const Type *offset_member(Parser *p, const Type *type, uint64_t *offset) {
    Token member = p->token;
    if (!c_accept(p, TK_NAME)) {
        c_expected(p, _("the name of a member"));
        return c_basic(p, C_ERROR);
    }
    for (;;) {
        const Field *field = c_require_member(p, type, &member);
        if (field == NULL)
            return c_basic(p, C_ERROR);
        if (c_entity(field->symbol)->is_bit_field)
            c_error(p, member.span, _("a bit-field has no address or size of its own"));
        *offset += field->offset;
        type = field->type;
        if (field->name != NULL)
            return type;
    }
}

static const Type *offset_element(Parser *p, const Type *type, uint64_t *offset) {
    Node *written = c_expression(p);
    int64_t index;
    c_close(p, TK_CLOSE_BRACKET);
    if (type->kind != TYPE_ARRAY && !c_is_error(type))
        c_error(p, written->span, _("`%s` is not an array"), c_type_text(p, type));
    if (type->kind != TYPE_ARRAY || !c_require_integer_constant(p, written, &index))
        return c_basic(p, C_ERROR);
    *offset += (uint64_t)index * type_size(type->target);
    return type->target;
}

static Node *offset_of(Parser *p, Span start) {
    uint64_t offset = 0;
    c_expect(p, TK_OPEN_PAREN);
    const Type *record = c_type_name(p);
    c_expect(p, TK_COMMA);
    const Type *type = offset_member(p, record, &offset);
    for (bool is_member; (is_member = c_accept(p, TK_DOT)) || c_accept(p, TK_OPEN_BRACKET);)
        type = (is_member ? offset_member : offset_element)(p, type, &offset);
    c_close(p, TK_CLOSE_PAREN);
    Node *node = node_new(p->arena, NODE_FORM, c_span_from(p, start), 0);
    return c_size_form(p, node, N_("Offset in"), c_is_error(type) ? type : record, offset);
}

Node *c_primary_expression(Parser *p) {
    Token token = p->token;
    switch (token.kind) {
    case TK_NAME:
        c_advance(p);
        return name(p, &token);
    case TK_NUMBER:
        c_advance(p);
        return number(p, &token);
    case TK_CHARACTER:
        c_advance(p);
        return character(p, &token);
    case TK_STRING:
        return c_string_literal(p);
    case TK_OPEN_PAREN:
        c_advance(p);
        return parenthesized(p, token.span);
    case TK_GENERIC:
        c_advance(p);
        return generic_selection(p, token.span);
    case TK_FUNCTION_NAME:
        c_advance(p);
        return function_name(p, token.span);
    case TK_OFFSETOF:
        c_advance(p);
        return offset_of(p, token.span);
    case TK_VA_START:
    case TK_VA_ARG:
        return c_variadic_built_in(p);
    default:
        c_expected(p, _("an expression"));
        return faulty(p, span_is_set(p->previous) ? (Span){p->previous.end, p->previous.end}
                                                  : token.span);
    }
}
