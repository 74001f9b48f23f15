/* type = ( primitive | alias | ("تعداد" | "هيكل" | "اتحاد") name ) { "*" }
 *      | "دالة" "(" [ type { "," type } [ "," "..." ] ] ")" "-" ">" type */
#include "baa/parser.h"

TypeSyntax *baa_new_type_syntax(Parser *p, TokenKind kind, Span span, TypeSyntax *target) {
    TypeSyntax *type = ARENA_NEW(p->arena, TypeSyntax);
    *type = (TypeSyntax){.kind = kind, .span = span, .target = target};
    return type;
}

/* A lone name is left to the checker, which knows whether it is an alias or a variable. */
bool baa_at_type_operand(Parser *p) {
    if (baa_is_type_keyword(p->token.kind))
        return true;
    if (!baa_at(p, TOK_NAME))
        return false;
    if (baa_is_word(&p->token, TOK_FUNCTION) && baa_peek(p, 1)->kind == TOK_OPEN_PAREN)
        return baa_after_parentheses(p, 1) == TOK_MINUS;
    uint32_t distance = 1;
    while (baa_peek(p, distance)->kind == TOK_STAR)
        distance++;
    TokenKind after = baa_peek(p, distance)->kind;
    if (distance == 1)
        return after == TOK_NAME || (after == TOK_OPEN_BRACKET && p->token.name->tag & TAG_ALIAS &&
                                     !(p->token.name->tag & TAG_VARIABLE));
    return after == TOK_CLOSE_PAREN;
}

static TypeSyntax *parse_function_type(Parser *p) {
    TypeSyntax *type = baa_new_type_syntax(p, TOK_FUNCTION, p->token.span, NULL);
    baa_take_word(p);
    baa_expect(p, TOK_OPEN_PAREN);
    TypeSyntax **last = &type->params;
    if (!baa_at(p, TOK_CLOSE_PAREN)) {
        do {
            type->is_variadic = type->params != NULL && baa_accept(p, TOK_ELLIPSIS);
            if (type->is_variadic)
                break;
            *last = baa_parse_type(p);
            last = &(*last)->next;
        } while (!p->is_lost && baa_accept(p, TOK_COMMA));
    }
    if (baa_expect(p, TOK_CLOSE_PAREN) && !(baa_accept(p, TOK_MINUS) && baa_accept(p, TOK_GT)))
        baa_expected(p, _("`->` and the type of the result"));
    type->target =
        p->is_lost ? baa_new_type_syntax(p, TOK_INVALID, type->span, NULL) : baa_parse_type(p);
    return type;
}

static TypeSyntax *parse_base_type(Parser *p) {
    if (baa_at(p, TOK_NAME) && !(p->token.name->tag & TAG_ALIAS) && !p->pp.is_library) {
        TokenKind keyword = baa_misspelt_keyword(p->token.name);
        if (baa_is_type_keyword(keyword) || keyword == TOK_FUNCTION)
            baa_correct_token(p, keyword);
    }
    if (baa_is_word(&p->token, TOK_FUNCTION) && baa_peek(p, 1)->kind == TOK_OPEN_PAREN)
        return parse_function_type(p);
    TypeSyntax *type = baa_new_type_syntax(p, p->token.kind, p->token.span, NULL);
    if (type->kind != TOK_NAME && !baa_is_type_keyword(type->kind)) {
        baa_expected(p, _("a type"));
        type->kind = TOK_INVALID;
        return type;
    }
    type->name = p->token.name;
    baa_advance(p);
    if (type->kind >= TOK_ENUM) {
        Mention tag = baa_expect_name(p);
        type->name = tag.name;
        type->span = tag.span;
        if (tag.name == NULL)
            type->kind = TOK_INVALID;
    }
    return type;
}

TypeSyntax *baa_parse_type(Parser *p) {
    uint32_t depth = p->depth;
    baa_descend(p);
    TypeSyntax *type = parse_base_type(p);
    while (baa_accept(p, TOK_STAR)) {
        baa_descend(p);
        type = baa_new_type_syntax(p, TOK_STAR, p->previous, type);
    }
    p->depth = depth;
    return type;
}

/* { "[" [length] "]" }: the first is the outermost array. */
TypeSyntax *baa_parse_dimensions(Parser *p, TypeSyntax *element) {
    uint32_t depth = p->depth;
    TypeSyntax *outermost = element;
    for (TypeSyntax **place = &outermost; !p->is_lost && baa_accept(p, TOK_OPEN_BRACKET);) {
        baa_descend(p);
        TypeSyntax *array = baa_new_type_syntax(p, TOK_OPEN_BRACKET, p->previous, element);
        if (!baa_at(p, TOK_CLOSE_BRACKET))
            array->length = baa_parse_expression(p);
        baa_expect(p, TOK_CLOSE_BRACKET);
        array->span = span_join(array->span, p->previous);
        *place = array;
        place = &array->target;
    }
    p->depth = depth;
    return outermost;
}
