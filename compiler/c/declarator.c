/* Declarators and type names (C17 6.7.6, 6.7.7). A declarator reads from its name outwards, and its
 * type is built from the specifiers inwards, so the steps are stacked and then applied in reverse.
 */
#include "c/parser.h"

static void read_declarator(Parser *p, Declarator *declarator, Naming naming);

static void add_step(Parser *p, Derivation step) {
    step.span = c_span_from(p, step.span);
    VEC_PUSH(&p->pp.scratch, p->derivations, step);
}

bool c_require_complete(Parser *p, const Type *type, Span span) {
    if (c_is_complete(type))
        return true;
    Diagnostic *error =
        c_error(p, span,
                type->kind == TYPE_FUNCTION
                    ? _("`%s` is a function type, but that of an object is needed here")
                    : _("the size of `%s` is not known here"),
                c_type_text(p, type));
    if (type->record != NULL)
        diag_note(p->diagnostics, error, type->record->span, _("it is declared here"));
    return false;
}

bool c_require_storable(Parser *p, const Type *type, Span span) {
    if (type != NULL && type_size(type) <= TYPE_MAX_SIZE)
        return true;
    c_error(p, span, _("this is too large: an object can have up to %s bytes"),
            NUMBER(TYPE_MAX_SIZE));
    return false;
}

static void read_length(Parser *p, Derivation *step) {
    Node *length = c_value(p, c_assignment_expression(p));
    int64_t value = 1;
    step->length = 1;
    if (type_is_integral(length->type) && (length->flags & NODE_INTEGER_CONSTANT) == 0)
        step->is_variable_length = true;
    else if (!c_require_integer_constant(p, length, &value))
        step->kind = TYPE_ERROR;
    else if (value == 0 || (value < 0 && length->type->is_signed))
        c_error(p, length->span, _("the length of an array must be greater than zero"));
    else
        step->length = (uint64_t)value;
}

static void read_brackets(Parser *p) {
    Derivation step = {TYPE_ARRAY, .span = p->token.span};
    c_advance(p);
    bool is_static = c_accept(p, TK_STATIC);
    step.qualifiers = (uint8_t)c_qualifiers(p);
    is_static = is_static || c_accept(p, TK_STATIC);
    step.needs_parameter = is_static || step.qualifiers != 0;
    if (!is_static && c_at(p, TK_STAR) && c_peek(p)->kind == TK_CLOSE_BRACKET)
        step.is_variable_length = c_accept(p, TK_STAR);
    else if (is_static || !c_at(p, TK_CLOSE_BRACKET))
        read_length(p, &step);
    c_close(p, TK_CLOSE_BRACKET);
    add_step(p, step);
}

static Node *read_parameter(Parser *p) {
    Specifiers specifiers = c_specifiers(p);
    c_allow_storage(p, &specifiers, TK_REGISTER);
    Declarator declarator = c_declarator(p, specifiers.type, NAMING_PARAMETER);
    Node *node = node_new(p->arena, NODE_VARIABLE, c_span_from(p, specifiers.span), 1);
    const Type *type = declarator.type;
    if (type->kind == TYPE_VOID) {
        c_error(p, node->span, _("`void` must stand alone in a list of parameters"));
        type = c_basic(p, C_ERROR);
    }
    Entity *entity = declarator.name.kind == TK_NAME
                         ? c_declare(p, SYMBOL_PARAMETER, &declarator.name, type)
                         : c_new_entity(p, SYMBOL_PARAMETER, NULL, type, node->span);
    entity->is_register = specifiers.storage == TK_REGISTER;
    node->symbol = &entity->symbol;
    return node;
}

static bool accept_void(Parser *p) {
    const Declared *declared = c_at(p, TK_NAME) ? c_lookup(p->token.name) : NULL;
    bool is_alias = declared != NULL && c_starts_specifiers(&p->token) &&
                    declared->type->kind == TYPE_VOID && declared->type->qualifiers == 0;
    if (!c_at(p, TK_VOID) && !is_alias)
        return false;
    TokenKind next = c_peek(p)->kind;
    bool is_alone =
        next == TK_CLOSE_PAREN || next == TK_OPEN_BRACE || next == TK_SEMICOLON || next == TK_END;
    return is_alone && c_accept(p, p->token.kind);
}

static void read_parameter_list(Parser *p, Type *shape) {
    if (c_at(p, TK_CLOSE_PAREN)) {
        shape->flavor = C_NO_PROTOTYPE;
        return;
    }
    if (accept_void(p))
        return;
    if (c_at(p, TK_NAME) && !c_starts_specifiers(&p->token) && !p->pp.lacks_header &&
        (c_peek(p)->kind == TK_COMMA || c_peek(p)->kind == TK_CLOSE_PAREN)) {
        Diagnostic *error = c_syntax_error(p, p->token.span, _("the parameter `%s` has no type"),
                                           p->token.name->text);
        diag_hint(p->diagnostics, error, _("old-style lists of parameters are not supported"));
        p->is_doubtful = true;
    }
    do {
        c_push(p, read_parameter(p));
        if (!c_accept(p, TK_COMMA))
            return;
    } while (!c_accept(p, TK_ELLIPSIS));
    shape->is_variadic = true;
}

static void read_parameters(Parser *p, Span start) {
    Parameters *parameters = ARENA_NEW(&p->pp.scratch, Parameters);
    Type *shape = &parameters->shape;
    uint32_t mark = p->pending.count, outer = p->declared.count;
    shape->flavor = C_DERIVED;
    c_open_scope(p);
    read_parameter_list(p, shape);
    c_close(p, TK_CLOSE_PAREN);

    Node *list = c_collect(p, NODE_FORM, start, mark);
    parameters->nodes = list->children;
    shape->param_count = list->count;
    shape->params = ARENA_ARRAY(p->arena, const Type *, list->count);
    for (uint32_t i = 0; i < list->count; i++)
        shape->params[i] = c_unqualified(list->children[i]->symbol->type);
    parameters->scope_count = p->declared.count - outer;
    if (parameters->scope_count > 0)
        parameters->scope = arena_copy(&p->pp.scratch, p->declared.items + outer,
                                       parameters->scope_count * sizeof(Declared *));
    c_close_scope(p);
    add_step(p, (Derivation){TYPE_FUNCTION, .span = start, .parameters = parameters});
}

/* Whether the `(` here groups a declarator, rather than opening the parameters of an unnamed one.
 */
static bool at_grouping(Parser *p, Naming naming) {
    if (!c_at(p, TK_OPEN_PAREN))
        return false;
    return naming == NAMING_REQUIRED ||
           (c_peek(p)->kind != TK_CLOSE_PAREN && !c_starts_specifiers(c_peek(p)));
}

static void read_direct_declarator(Parser *p, Declarator *declarator, Naming naming) {
    if (at_grouping(p, naming)) {
        c_advance(p);
        read_declarator(p, declarator, naming);
        c_close(p, TK_CLOSE_PAREN);
    } else if (c_at(p, TK_NAME) && naming != NAMING_NONE) {
        declarator->name = p->token;
        c_advance(p);
    } else if (naming == NAMING_REQUIRED) {
        Diagnostic *error = c_expected(p, _("a name"));
        if (token_is_word(&p->token))
            diag_hint(p->diagnostics, error, _("`%s` is a keyword of C"), p->token.name->text);
        return;
    }
    for (;;) {
        Span start = p->token.span;
        if (c_at(p, TK_OPEN_BRACKET))
            read_brackets(p);
        else if (c_accept(p, TK_OPEN_PAREN))
            read_parameters(p, start);
        else
            return;
    }
}

static void read_declarator(Parser *p, Declarator *declarator, Naming naming) {
    Span start = p->token.span;
    c_descend(p);
    if (c_accept(p, TK_STAR)) {
        Derivation step = {TYPE_POINTER, (uint8_t)c_qualifiers(p), .span = start};
        read_declarator(p, declarator, naming);
        add_step(p, step);
    } else {
        read_direct_declarator(p, declarator, naming);
    }
    p->depth--;
}

/* `decays` is for a parameter's own brackets, which make a pointer. NULL after an error. */
static const Type *derive_array(Parser *p, const Type *element, const Derivation *step,
                                bool decays) {
    if (!c_require_complete(p, element, step->span))
        return NULL;
    const Type *array = c_array(&p->types, element, step->length);
    if (type_is_record(element) && c_record(element)->has_flexible_member)
        c_error(p, step->span,
                _("`%s` has a flexible array member, so it cannot be part of an array or a struct"),
                c_type_text(p, element));
    else if (array == NULL)
        c_require_storable(p, NULL, step->span);
    else if (decays)
        return c_qualified(&p->types, c_pointer(&p->types, element), step->qualifiers);
    else if (step->is_variable_length)
        diag_hint(
            p->diagnostics,
            c_error(p, step->span,
                    _("variable-length arrays are not supported: the length must be a constant")),
            _("name a fixed length with `#define` or `enum`, or allocate the array with `malloc`"));
    else if (step->needs_parameter)
        c_error(p, step->span,
                _("only a parameter's first brackets can hold `static` or qualifiers"));
    else
        return array;
    return NULL;
}

static const Type *derive(Parser *p, const Type *type, const Derivation *step, bool decays) {
    if (step->kind == TYPE_POINTER)
        return c_qualify(p, c_pointer(&p->types, type), step->qualifiers, step->span);
    if (step->kind != TYPE_FUNCTION)
        return step->kind == TYPE_ARRAY ? derive_array(p, type, step, decays) : NULL;
    if (type->kind == TYPE_ARRAY || type->kind == TYPE_FUNCTION) {
        c_error(p, step->span, _("a function cannot return `%s`, only a pointer to it"),
                c_type_text(p, type));
        type = c_basic(p, C_ERROR);
    }
    return c_function(&p->types, c_unqualified(type), &step->parameters->shape);
}

Declarator c_declarator(Parser *p, const Type *base, Naming naming) {
    Declarator declarator = {0};
    uint32_t mark = p->derivations.count;
    read_declarator(p, &declarator, naming);
    const Type *type = base;
    while (p->derivations.count > mark) {
        Derivation step = VEC_POP(p->derivations);
        type = derive(p, type, &step, naming == NAMING_PARAMETER && p->derivations.count == mark);
        declarator.parameters = step.parameters;
        if (type != NULL && ((const CType *)type)->weight > TREE_MAX_DEPTH) {
            c_stop_at_limit(&p->pp, step.span, _("this type has more than %s parts"),
                            TREE_MAX_DEPTH);
            declarator.parameters = NULL;
            type = NULL;
        }
        if (type == NULL)
            type = c_basic(p, C_ERROR);
    }
    if (naming == NAMING_PARAMETER && (type->kind == TYPE_ARRAY || type->kind == TYPE_FUNCTION))
        type = c_pointer(&p->types, type->kind == TYPE_ARRAY ? type->target : type);
    declarator.type = type;
    return declarator;
}

const Type *c_type_name(Parser *p) {
    Specifiers specifiers = c_specifiers(p);
    c_allow_storage(p, &specifiers, TK_END);
    return c_declarator(p, specifiers.type, NAMING_NONE).type;
}
