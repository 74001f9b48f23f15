/* Specifiers of structs, unions and enumerations, and their tags (C17 6.7.2.1 to 6.7.2.3). */
#include "c/parser.h"

static void add_member_name(Parser *p, const Type *type, const Field *named, uint32_t index) {
    void **slot = map_slot(&p->pp.scratch, &c_record(type)->members, map_key(named->name));
    if (*slot == NULL) {
        *slot = GSIZE_TO_POINTER(index + 1);
        return;
    }
    Diagnostic *error =
        c_error(p, named->span, _("there is already a member named `%s`"), named->name->text);
    c_note_earlier(p, error, c_find_member(type, named->name)->span);
}

/* Makes the field at `index` the way to `field`, or to all the members of an anonymous one. */
static void add_member_names(Parser *p, const Type *type, const Field *field, uint32_t index) {
    if (field->name != NULL) {
        add_member_name(p, type, field, index);
    } else if (type_is_record(field->type)) {
        VEC_EACH(i, field->type->record->fields)
            add_member_names(p, type, &field->type->record->fields.items[i], index);
    }
}

static bool check_member_type(Parser *p, const Type *type, const Field *field) {
    CRecord *record = c_record(type);
    const Type *element = c_innermost_element(field->type);
    bool is_flexible = field->type->kind == TYPE_ARRAY && field->type->length == 0;
    if ((!is_flexible && !c_require_complete(p, field->type, field->span)) ||
        !c_require_storable(p, field->type, field->span))
        return false;
    bool holds_flexible = type_is_record(element) && c_record(element)->has_flexible_member;
    bool is_struct = type->kind == TYPE_STRUCT;
    if (is_struct && record->has_flexible_member) {
        c_error(p, field->span, _("nothing can follow a flexible array member"));
        record->has_flexible_member = false;
    } else if (is_flexible && (!is_struct || record->members.count == 0)) {
        c_error(p, field->span, _("a flexible array member must follow other members of a struct"));
        return false;
    } else if (is_struct && holds_flexible) {
        c_error(p, field->span,
                _("`%s` has a flexible array member, so it cannot be part of an array or a struct"),
                c_type_text(p, element));
        return false;
    }
    if (type_is_record(element)) {
        if (c_record(element)->depth >= C_MAX_RECORD_DEPTH) {
            c_stop_at_limit(&p->pp, field->span, _("this nests more than %s deep"),
                            C_MAX_RECORD_DEPTH);
            return false;
        }
        record->depth = MAX(record->depth, c_record(element)->depth + 1);
        record->has_const_member |= c_record(element)->has_const_member;
        record->record.has_volatile_member |= element->record->has_volatile_member;
    }
    record->has_flexible_member |= is_flexible || holds_flexible;
    record->has_const_member |= (element->qualifiers & TYPE_CONST) != 0;
    record->record.has_volatile_member |= (element->qualifiers & TYPE_VOLATILE) != 0;
    return true;
}

/* The field's symbol keeps the declared type; the field gets that of the unit it is stored in. */
static void read_bit_width(Parser *p, Field *field) {
    static const Flavor units[] = {[1] = C_UNSIGNED_CHAR,
                                   [2] = C_UNSIGNED_SHORT,
                                   [4] = C_UNSIGNED,
                                   [8] = C_UNSIGNED_LONG_LONG};
    const Type *type = field->type;
    Node *written = c_conditional_expression(p);
    int64_t width, least = field->name != NULL,
                   most = type->kind == TYPE_BOOL ? 1 : 8 * type->width;
    if (!c_require_integer_constant(p, written, &width) || c_is_error(type))
        return;
    if (!type_is_integral(type)) {
        c_error(p, field->span, _("a bit-field must have an integer type"));
    } else if (width < least || width > most) {
        c_error(p, written->span, _("the width of this bit-field must be from %s to %s"),
                NUMBER(least), NUMBER(most));
    } else {
        c_entity(field->symbol)->is_bit_field = true;
        c_entity(field->symbol)->bit_width = (uint8_t)width;
        field->type = c_qualified(&p->types, c_basic(p, units[type->width]), type->qualifiers);
    }
}

static void add_member(Parser *p, const Type *type, const Declarator *declarator, Span start) {
    const Token *name = &declarator->name;
    Entity *entity =
        name->kind == TK_NAME
            ? c_indexed_entity(p, SYMBOL_FIELD, name, declarator->type)
            : c_new_entity(p, SYMBOL_FIELD, NULL, declarator->type, c_span_from(p, start));
    Symbol *symbol = &entity->symbol;
    Field field = {symbol->name, symbol->type, .span = symbol->span, .symbol = symbol,
                   .is_const = (symbol->type->qualifiers & TYPE_CONST) != 0};
    if (!check_member_type(p, type, &field))
        field.type = c_basic(p, C_ERROR);
    if (c_accept(p, TK_COLON))
        read_bit_width(p, &field);
    VEC_PUSH(p->arena, type->record->fields, field);
    add_member_names(p, type, &field, type->record->fields.count - 1);

    Node *node = node_new(p->arena, NODE_FORM, c_span_from(p, start), 0);
    node->type = symbol->type;
    c_push(p, c_form(p, node, N_("Field"), field.name != NULL ? field.name->text : NULL, NULL));
}

static void read_members(Parser *p, const Type *type) {
    Specifiers specifiers = c_specifiers(p);
    c_allow_storage(p, &specifiers, TK_END);
    if (specifiers.definition != NULL)
        c_push(p, specifiers.definition);
    if (c_at(p, TK_SEMICOLON) && specifiers.definition != NULL && type_is_record(specifiers.type) &&
        specifiers.type->record->tag == NULL) {
        add_member(p, type, &(Declarator){.type = specifiers.type}, specifiers.span);
    } else {
        Span start = specifiers.span;
        for (bool has_more = true; has_more; start = p->token.span) {
            Declarator declarator = {.type = specifiers.type};
            if (!c_at(p, TK_COLON))
                declarator = c_declarator(p, specifiers.type, NAMING_REQUIRED);
            if (declarator.name.kind == TK_NAME || c_at(p, TK_COLON))
                add_member(p, type, &declarator, start);
            has_more = c_accept(p, TK_COMMA);
        }
    }
    c_end_statement(p);
}

static void read_record_body(Parser *p, const Type *type) {
    uint32_t errors = p->diagnostics->error_count;
    while (!c_at(p, TK_CLOSE_BRACE) && !c_at(p, TK_END)) {
        uint64_t position = p->position;
        if (c_at(p, TK_STATIC_ASSERT))
            c_push(p, c_static_assertion(p));
        else
            read_members(p, type);
        c_recover(p, position);
    }
    if (c_expect(p, TK_CLOSE_BRACE) && c_record(type)->members.count == 0 &&
        p->diagnostics->error_count == errors)
        c_error(p, type->record->span, _("`%s` needs at least one named member"),
                c_type_text(p, type));
    c_lay_out(p, type);
}

static Symbol *read_enumerator(Parser *p, int64_t value) {
    Token name = p->token;
    uint32_t mark = p->pending.count;
    c_advance(p);
    bool is_huge = false;
    if (c_accept(p, TK_ASSIGN)) {
        Node *written = c_conditional_expression(p);
        c_push(p, written);
        if (!c_require_integer_constant(p, written, &value))
            value = 0;
        is_huge = value < 0 && !written->type->is_signed;
    }
    if (is_huge || value != (int32_t)value) {
        c_error(p, name.span, _("the value of `%s` does not fit in an `int`"), name.name->text);
        value = 0;
    }
    Symbol *symbol = &c_declare(p, SYMBOL_ENUMERATOR, &name, c_basic(p, C_INT))->symbol;
    symbol->value = value;
    Node *node = c_collect(p, NODE_FORM, name.span, mark);
    c_push(p, c_form(p, node, N_("Enumerator"), name.name->text, NULL));
    return symbol;
}

/* As with gcc, an enumeration is unsigned unless it has a negative value. */
static void read_enumeration_body(Parser *p, Type *type) {
    int64_t next = 0;
    do {
        if (!c_at(p, TK_NAME)) {
            c_expected(p, _("a name"));
            break;
        }
        Symbol *enumerator = read_enumerator(p, next);
        VEC_PUSH(p->arena, type->record->enumerators, enumerator);
        next = enumerator->value + 1;
        if (enumerator->value < 0) {
            type->is_signed = true;
            type->flavor = C_INT;
        }
    } while (c_accept(p, TK_COMMA) && !c_at(p, TK_CLOSE_BRACE));
    c_close(p, TK_CLOSE_BRACE);
    type->record->size = type->record->align = type->width;
    type->record->is_complete = true;
}

/* The type that a tag names, declared now if it is new. `is_own` is for a definition or a bare
 * `struct tag;`, which mean the tag of this very scope. NULL after an error. */
static Type *resolve_tag(Parser *p, TypeKind kind, const Token *tag, bool is_own) {
    const Declared *declared = c_binding(&p->pp, tag->name)->tag;
    bool is_definition = c_at(p, TK_OPEN_BRACE);
    if (declared == NULL || (is_own && declared->depth != p->scope_depth)) {
        if (kind == TYPE_INTEGER && !is_definition) {
            c_error(p, tag->span, _("`enum %s` is not defined yet"), tag->name->text);
            return NULL;
        }
        Type *type = c_tagged(&p->types, kind, tag->name, tag->span);
        c_bind(p, tag->name, c_indexed_entity(p, SYMBOL_TYPE, tag, type), true);
        return type;
    }
    Symbol *symbol = &declared->entity->symbol;
    Type *type = (Type *)symbol->type;
    Diagnostic *error;
    c_add_reference(p->unit, tag, symbol);
    if (type->kind != kind) {
        error = c_error(p, tag->span, _("this tag already belongs to `%s`"), c_type_text(p, type));
    } else if (is_definition && (type->record->is_complete || c_record(type)->is_being_defined)) {
        error = c_error(p, tag->span, _("`%s` is already defined"), c_type_text(p, type));
    } else {
        if (is_definition)
            symbol->span = type->record->span = tag->span;
        return type;
    }
    c_note_earlier(p, error, symbol->span);
    return NULL;
}

static Node *read_definition(Parser *p, Type *type, Span start) {
    uint32_t mark = p->pending.count;
    c_advance(p);
    c_descend(p);
    c_record(type)->is_being_defined = true;
    if (type_is_record(type))
        read_record_body(p, type);
    else
        read_enumeration_body(p, type);
    c_record(type)->is_being_defined = false;
    p->depth--;
    const char *label = type->kind == TYPE_STRUCT  ? N_("Structure")
                        : type->kind == TYPE_UNION ? N_("Union")
                                                   : N_("Enumeration");
    const Name *tag = type->record->tag;
    return c_form(p, c_collect(p, NODE_FORM, start, mark), label, tag != NULL ? tag->text : NULL,
                  NULL);
}

const Type *c_tagged_specifier(Parser *p, Specifiers *specifiers) {
    TypeKind kind = c_at(p, TK_STRUCT)  ? TYPE_STRUCT
                    : c_at(p, TK_UNION) ? TYPE_UNION
                                        : TYPE_INTEGER;
    Span start = p->token.span;
    c_advance(p);
    Token tag = p->token;
    Type *type = NULL;
    if (c_accept(p, TK_NAME)) {
        bool stands_alone = c_at(p, TK_SEMICOLON) && kind != TYPE_INTEGER;
        type = resolve_tag(p, kind, &tag, stands_alone || c_at(p, TK_OPEN_BRACE));
        specifiers->declares_tag = true;
    } else if (!c_at(p, TK_OPEN_BRACE)) {
        c_expected(p, _("a name"));
    }
    if (!c_at(p, TK_OPEN_BRACE))
        return type != NULL ? type : c_basic(p, C_ERROR);
    if (type == NULL)
        type = c_tagged(&p->types, kind, NULL, start);
    specifiers->declares_tag |= kind == TYPE_INTEGER;
    specifiers->definition = read_definition(p, type, start);
    return type;
}
