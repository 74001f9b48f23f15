/* Turns written types into types, and defines enumerations, structs and unions. */
#include "baa/checker.h"

static const Type *const primitives[TOK_KIND_COUNT] = {
    [TOK_INT] = &type_i64,       [TOK_I8] = &type_i8,           [TOK_I16] = &type_i16,
    [TOK_I32] = &type_i32,       [TOK_I64] = &type_i64,         [TOK_U8] = &type_u8,
    [TOK_U16] = &type_u16,       [TOK_U32] = &type_u32,         [TOK_U64] = &type_u64,
    [TOK_DOUBLE] = &type_f64,    [TOK_FLOAT] = &type_f64,       [TOK_BOOL] = &type_bool,
    [TOK_CHAR] = &baa_type_char, [TOK_STRING] = &baa_type_text, [TOK_VOID] = &type_void,
    [TOK_INVALID] = &type_error,
};

/* Baa gives each tag's type a number of its own, in the `length` that only arrays use. */
static uint64_t member_key(const Type *type, const Name *name) {
    return (uint64_t)name->index << 32 | type->length;
}

void *baa_find_member(Checker *c, const Type *type, const Name *name) {
    return name != NULL ? map_get(&c->members, member_key(type, name)) : NULL;
}

bool baa_holds_const(const Type *type) {
    while (type->kind == TYPE_ARRAY)
        type = type->target;
    return type->flavor == FLAVOR_HOLDS_CONST;
}

const Type *baa_complete(Checker *c, const Type *type, Span span) {
    if (type->kind == TYPE_VOID) {
        baa_hint(c, baa_error(c, span, _("There is no value of type `عدم`")),
                 _("`عدم` is only the result of a function, or the target of a pointer."));
        return &type_error;
    }
    if (!type_is_record(type) || type->record->is_complete)
        return type;
    Declaration *declaration = map_get(&c->tags, map_key(type));
    if (declaration->progress == RESOLVING)
        baa_hint(c, baa_error(c, span, _("`%s` would contain itself"), baa_type_text_of(c, type)),
                 _("Use a pointer to it."));
    baa_resolve(c, declaration);
    return type->record->is_complete ? type : &type_error;
}

const Type *baa_array_of(Checker *c, const Type *element, uint64_t length, Span span) {
    if (baa_is_error(element))
        return element;
    if (length > TYPE_MAX_SIZE / MAX(type_size(element), 1)) {
        Diagnostic *error =
            baa_error(c, span, _("This array is larger than %s bytes"), NUMBER(TYPE_MAX_SIZE));
        baa_hint(c, error, _("Take large memory from `حجز_ذاكرة`."));
        return &type_error;
    }
    return baa_intern_type(&c->types,
                           (Type){.kind = TYPE_ARRAY, .target = element, .length = length});
}

static const Type *resolve_array(Checker *c, const TypeSyntax *syntax) {
    const Type *element =
        baa_complete(c, baa_resolve_type(c, syntax->target), syntax->target->span);
    Node *length = syntax->length;
    if (length == NULL) {
        baa_hint(c, baa_error(c, syntax->span, _("This array needs a length")),
                 _("Only the first length of an array with a list of values may be left out."));
        return &type_error;
    }
    int64_t value;
    if (!baa_check_constant(c, &length, _("The length of an array"), &value))
        return &type_error;
    if (value <= 0) {
        baa_error(c, length->span, _("The length of an array must be above zero"));
        return &type_error;
    }
    return baa_array_of(c, element, value, syntax->span);
}

/* `params` must have room for one more. */
const Type *baa_function_type(Checker *c, const Type *result, const Type **params, uint32_t count,
                              bool is_variadic, bool is_c) {
    Type shape = {.kind = TYPE_FUNCTION, .target = result, .params = params, .param_count = count};
    shape.is_variadic = is_variadic && is_c;
    if (is_variadic && !is_c) {
        shape.flavor = FLAVOR_VARIADIC;
        params[shape.param_count++] = c->void_pointer;
    }
    return baa_intern_type(&c->types, shape);
}

/* Aggregates are completed at the call, so a struct may hold a function that takes it. */
static const Type *resolve_function_pointer(Checker *c, const TypeSyntax *syntax) {
    uint32_t count = 0;
    for (const TypeSyntax *param = syntax->params; param != NULL; param = param->next)
        count++;
    const Type **params = ARENA_ARRAY(c->arena, const Type *, count + 1);
    const Type *result = baa_resolve_type(c, syntax->target);
    bool is_faulty = baa_is_error(result);
    count = 0;
    for (const TypeSyntax *param = syntax->params; param != NULL; param = param->next) {
        const Type *type = baa_resolve_type(c, param);
        params[count] = type->kind == TYPE_VOID ? baa_complete(c, type, param->span) : type;
        is_faulty |= baa_is_error(params[count++]);
    }
    if (is_faulty)
        return &type_error;
    return baa_pointer_to(&c->types,
                          baa_function_type(c, result, params, count, syntax->is_variadic, false));
}

static TokenKind keyword_of(const Symbol *symbol) {
    return baa_is_alias(symbol) ? TOK_NAME : ((Declaration *)symbol->front_end)->syntax->kind;
}

static const Type *resolve_named(Checker *c, const TypeSyntax *syntax) {
    Symbol *symbol = baa_find_type(c, syntax->name);
    Symbol *standard = baa_meanings(c->unit, syntax->name)->standard_alias;
    if (syntax->kind == TOK_NAME && standard != NULL && !baa_is_alias(symbol)) {
        baa_resolve(c, standard->front_end);
        symbol = standard;
    }
    if (symbol == NULL) {
        baa_report_unknown_type(c, syntax);
        return &type_error;
    }
    baa_mention(c, syntax->span, symbol);
    TokenKind keyword = keyword_of(symbol);
    if (keyword == syntax->kind)
        return symbol->type;
    const char *name = syntax->name->text;
    const char *right = keyword == TOK_NAME
                            ? name
                            : arena_printf(c->arena, "%s %s", baa_tokens[keyword].text, name);
    Diagnostic *error = baa_error(c, syntax->span, _("This type is written `%s`"), right);
    if (syntax->kind == TOK_NAME)
        diag_fix(&c->unit->diagnostics, error, "insert-keyword", syntax->span, right,
                 _("Write `%s`"), right);
    return symbol->type;
}

const Type *baa_resolve_type(Checker *c, const TypeSyntax *syntax) {
    switch (syntax->kind) {
    case TOK_STAR:
        return baa_pointer_to(&c->types, baa_resolve_type(c, syntax->target));
    case TOK_OPEN_BRACKET:
        return resolve_array(c, syntax);
    case TOK_FUNCTION:
        return resolve_function_pointer(c, syntax);
    default:
        return primitives[syntax->kind] != NULL ? primitives[syntax->kind]
                                                : resolve_named(c, syntax);
    }
}

static void show_declaration(Checker *c, Node *node, const char *label, const Symbol *symbol) {
    node_make_form(c->arena, node, label, NULL);
    node->form->detail = symbol->name->text;
}

/* NULL if the name is taken. */
static Symbol *declare_member(Checker *c, const Type *owner, Node *node, bool is_field) {
    Declaration *declaration = node->syntax;
    Symbol *symbol = baa_new_symbol(c, is_field ? SYMBOL_FIELD : SYMBOL_ENUMERATOR, declaration);
    show_declaration(c, node, is_field ? N_("Field") : N_("Enumerator"), symbol);
    symbol->type = !is_field ? owner
                             : baa_complete(c, baa_resolve_type(c, declaration->syntax),
                                            declaration->mention.span);
    node->type = symbol->type;
    void **slot = map_slot(c->arena, &c->members, member_key(owner, symbol->name));
    if (*slot != NULL) {
        baa_report_repeat(c, declaration->mention, ((Symbol *)*slot)->span);
        return NULL;
    }
    *slot = symbol;
    return symbol;
}

static void define_enumeration(Checker *c, const Type *type, const Node *node) {
    Record *record = type->record;
    for (uint32_t i = 0; i < node->count; i++) {
        Symbol *symbol = declare_member(c, type, node->children[i], false);
        if (symbol == NULL)
            continue;
        symbol->value = record->enumerators.count;
        VEC_PUSH(c->arena, record->enumerators, symbol);
    }
    record->size = record->align = 8;
    record->is_complete = true;
}

static void define_aggregate(Checker *c, Type *type, const Node *node) {
    Record *record = type->record;
    for (uint32_t i = 0; i < node->count; i++) {
        Symbol *symbol = declare_member(c, type, node->children[i], true);
        if (symbol == NULL)
            continue;
        if (symbol->is_const || baa_holds_const(symbol->type))
            type->flavor = FLAVOR_HOLDS_CONST;
        VEC_PUSH(c->arena, record->fields,
                 (Field){symbol->name, symbol->type, 0, symbol->span, symbol, symbol->is_const});
    }
    VEC_EACH(i, record->fields)
        *map_slot(c->arena, &c->members, member_key(type, record->fields.items[i].name)) =
            &record->fields.items[i];
    if (!type_lay_out(type)) {
        baa_error(c, record->span, _("`%s` is larger than %s bytes"), baa_type_text_of(c, type),
                  NUMBER(TYPE_MAX_SIZE));
        record->is_complete = false;
    }
}

void baa_resolve_tag(Checker *c, Declaration *declaration) {
    Symbol *symbol = declaration->symbol;
    Node *node = declaration->node;
    Type *type = (Type *)symbol->type;
    type->length = ++c->tag_count;
    if (node->count == 0)
        baa_error(c, symbol->span, _("`%s` needs at least one member"), baa_type_text_of(c, type));
    if (baa_is_enum(type))
        define_enumeration(c, type, node);
    else
        define_aggregate(c, type, node);
    const char *label = baa_is_enum(type)          ? N_("Enumeration")
                        : type->kind == TYPE_UNION ? N_("Union")
                                                   : N_("Struct");
    show_declaration(c, node, label, symbol);
}
