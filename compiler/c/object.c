/* The operators that name an object or change one: `&`, `*`, subscripts, members, assignments and
 * increments (C17 6.5.2, 6.5.3, 6.5.16). */
#include "base/spelling.h"
#include "c/parser.h"

void c_check_addressable(Parser *p, const Node *object) {
    const Node *whole = object;
    while (whole->kind == NODE_MEMBER && whole->children[0]->type->kind != TYPE_POINTER)
        whole = whole->children[0];
    if (whole->kind == NODE_NAME && c_entity(whole->symbol)->is_register)
        c_error(p, object->span, _("`%s` is a `register` variable, so it has no address"),
                whole->symbol->name->text);
}

Node *c_address(Parser *p, Node *operand, Span span) {
    const Type *type = operand->type;
    Node *node = C_NODE(p, NODE_ADDRESS, span, c_pointer(&p->types, type), operand);
    bool is_object =
        (operand->flags & NODE_LVALUE) != 0 &&
        (type->kind != TYPE_VOID || operand->kind == NODE_DEREF || type->qualifiers != 0);
    if (c_is_error(type))
        return c_spoil(p, node);
    if ((operand->flags & NODE_BIT_FIELD) != 0) {
        c_error(p, span, _("a bit-field has no address or size of its own"));
    } else if (!is_object && type->kind != TYPE_FUNCTION) {
        c_error(p, operand->span, _("this is a value, not an object, so it has no address"));
    } else {
        c_check_addressable(p, operand);
        return node;
    }
    return c_spoil(p, node);
}

Node *c_dereference(Parser *p, Node *operand, Span span) {
    operand = c_value(p, operand);
    const Type *type = operand->type;
    Node *node = C_NODE(p, NODE_DEREF, span, type->target, operand);
    if (type->kind != TYPE_POINTER) {
        if (!c_is_error(type))
            c_error(p, span, _("`%s` cannot be applied to `%s`"), "*", c_type_text(p, type));
        return c_spoil(p, node);
    }
    node->flags = type->target->kind != TYPE_FUNCTION ? NODE_LVALUE : 0;
    return node;
}

/* The tree indexes an array as it is, without making it a pointer. */
static Node *subscript_operand(Parser *p, Node *node) {
    if (node->type->kind != TYPE_ARRAY)
        return c_value(p, node);
    c_check_addressable(p, node);
    return node;
}

Node *c_subscript(Parser *p, Node *base, Node *index, Span span) {
    base = subscript_operand(p, base);
    index = subscript_operand(p, index);
    Node *node = base->type->target == NULL && index->type->target != NULL
                     ? C_NODE(p, NODE_INDEX, span, index->type->target, index, base)
                     : C_NODE(p, NODE_INDEX, span, base->type->target, base, index);
    const Node *sequence = node->children[0], *position = node->children[1];
    if (c_is_error(base->type) || c_is_error(index->type))
        return c_spoil(p, node);
    if (node->type == NULL) {
        c_error(p, base->span, _("`%s` is not an array"), c_type_text(p, base->type));
    } else if (!type_is_integral(position->type)) {
        c_error(p, position->span, _("an integer is needed here, not `%s`"),
                c_type_text(p, position->type));
    } else if (c_check_steps(p, sequence->type, span)) {
        node->flags = NODE_LVALUE;
        return node;
    }
    return c_spoil(p, node);
}

static void offer_members(Suggestion *suggestion, const Type *type) {
    VEC_EACH(i, type->record->fields) {
        const Field *field = &type->record->fields.items[i];
        if (field->name != NULL)
            suggestion_offer(suggestion, field->name->text);
        else if (type_is_record(field->type))
            offer_members(suggestion, field->type);
    }
}

const Field *c_require_member(Parser *p, const Type *type, const Token *name) {
    if (c_is_error(type) || (type_is_record(type) && !c_require_complete(p, type, name->span)))
        return NULL;
    const Field *field = type_is_record(type) ? c_find_member(type, name->name) : NULL;
    if (field != NULL && field->name != NULL)
        c_add_reference(p->unit, name, field->symbol);
    if (field != NULL)
        return field;
    Diagnostic *error = c_error(p, name->span, _("`%s` has no member named `%s`"),
                                c_type_text(p, type), name->name->text);
    Suggestion suggestion = {.wanted = name->name->text};
    if (error != NULL && type_is_record(type))
        offer_members(&suggestion, type);
    c_suggest(p, error, name, &suggestion);
    return NULL;
}

/* Reports `.` for `->` or the reverse; the member is then looked for as was meant. */
static void report_wrong_access(Parser *p, const Type *type, const Token *access) {
    const char *meant = access->kind == TK_DOT ? "->" : ".";
    Diagnostic *error = c_error(p, access->span, _("the members of `%s` are reached with `%s`"),
                                c_type_text(p, type), meant);
    if ((access->flags & TOKEN_FROM_MACRO) == 0)
        diag_fix(p->diagnostics, error, "replace-operator", access->span, meant,
                 _("Replace it with `%s`"), meant);
}

Node *c_member(Parser *p, Node *base, const Token *access, const Token *name) {
    if (access->kind == TK_ARROW)
        base = c_value(p, base);
    Span span = c_span_from(p, base->span);
    bool is_indirect = base->type->kind == TYPE_POINTER && type_is_record(base->type->target);
    const Type *type = is_indirect ? base->type->target : base->type;
    if (type_is_record(type) && is_indirect != (access->kind == TK_ARROW))
        report_wrong_access(p, base->type, access);
    uint16_t lvalue = is_indirect ? NODE_LVALUE : base->flags & NODE_LVALUE;
    for (;;) {
        Node *node = C_NODE(p, NODE_MEMBER, span, NULL, base);
        const Field *field = node->field = c_require_member(p, type, name);
        if (field == NULL || c_is_error(field->type))
            return c_spoil(p, node);
        type = node->type = c_qualified(&p->types, field->symbol->type, type->qualifiers);
        node->flags = lvalue | (c_entity(field->symbol)->is_bit_field ? NODE_BIT_FIELD : 0);
        if (field->name != NULL)
            return node;
        node->flags |= NODE_IMPLICIT;
        base = node;
    }
}

static bool check_modifiable(Parser *p, const Node *target) {
    const Type *type = target->type;
    if (c_is_error(type))
        return false;
    if ((target->flags & NODE_LVALUE) == 0) {
        c_error(p, target->span,
                _("this is not a variable or other object, so it cannot be changed"));
    } else if (type->kind == TYPE_ARRAY) {
        c_error(p, target->span, _("an array cannot be changed as a whole"));
    } else if ((type->qualifiers & TYPE_CONST) != 0) {
        Diagnostic *error = c_error(p, target->span, _("this is `const`, so it cannot be changed"));
        if (target->kind == NODE_NAME)
            diag_note(p->diagnostics, error, target->symbol->span, _("it is declared here"));
    } else if (type_is_record(type) && c_record(type)->has_const_member) {
        c_error(p, target->span, _("`%s` has a `const` member, so it cannot be changed as a whole"),
                c_type_text(p, type));
    } else {
        return c_require_complete(p, type, target->span);
    }
    return false;
}

Node *c_temporary(Parser *p, Node *value, const Type *type, Node **name) {
    const Name *text = name_of(&p->unit->names, "temporary");
    Node *variable = C_NODE(p, NODE_VARIABLE, value->span, NULL, value);
    variable->symbol = &c_new_entity(p, SYMBOL_VARIABLE, text, type, value->span)->symbol;
    variable->symbol->is_defined = true;
    *name = node_name(p->arena, value->span, variable->symbol);
    return variable;
}

/* The value that `op` makes of the old one, as the target's type; NULL after an error. */
static Node *combine(Parser *p, Operator op, Node *old, Node *operand, const Type *type) {
    if (op == OP_NONE)
        return operand;
    if (!type_is_arithmetic(operand->type)) {
        c_error(p, old->span, _("`%s` cannot be applied to `%s` and `%s`"),
                arena_printf(&p->pp.scratch, "%s=", operator_text(op)), c_type_text(p, type),
                c_type_text(p, operand->type));
        return NULL;
    }
    Node *result = c_binary(p, op, old, operand);
    return c_is_error(result->type) ? NULL : c_convert(p, result, type);
}

/* A bit-field is changed by rewriting its whole unit. */
static Node *as_bit_field_update(Parser *p, Node *node) {
    Node *target = node->children[0], *unit = c_storage_unit(p, target);
    Node *update = C_NODE(p, NODE_UPDATE, node->span, c_unqualified(unit->type), unit, NULL);
    update->op = node->op;
    update->flags = node->flags;
    update->update = node->update;
    Node *meaning = c_extract_bits(p, target->field, update);
    node->type = meaning->type;
    const char *detail = operator_text(node->op);
    if (node->op < OP_INCREMENT)
        detail = arena_printf(p->arena, "%s=", node->op == OP_NONE ? "" : detail);
    return c_form(p, node, N_("Bit-field change"), detail, meaning);
}

/* Gives a NODE_UPDATE its `update`. A value that has effects may change the target, so it is
 * computed before the target is read. */
static Node *finish_update(Parser *p, Node *node, Operator op, Node *value, bool has_effects) {
    const Node *target = node->children[0];
    bool is_bit_field = (target->flags & NODE_BIT_FIELD) != 0;
    Node *old = node_new(p->arena, NODE_OLD_VALUE, node->span, 0), *variable = NULL;
    old->type = c_unqualified(is_bit_field ? target->field->type : target->type);
    if (has_effects)
        variable = c_temporary(p, value, c_unqualified(value->type), &value);
    Node *before = is_bit_field ? c_extract_bits(p, target->field, old) : old;
    Node *after = combine(p, op, before, value, node->type);
    if (after == NULL)
        return c_spoil(p, node);
    if (is_bit_field)
        after = c_insert_bits(p, target->field, old, after);
    node->update =
        has_effects ? C_NODE(p, NODE_BLOCK, node->span, old->type, variable, after) : after;
    return is_bit_field ? as_bit_field_update(p, node) : node;
}

Node *c_assign(Parser *p, Operator op, Node *target, Node *value, bool has_effects) {
    Span span = c_span_cover(&p->pp, target->span, value->span);
    const Type *type = c_unqualified(target->type);
    bool is_valid = check_modifiable(p, target);
    value = op == OP_NONE && is_valid ? c_convert_as_assigned(p, value, type) : c_value(p, value);
    Node *node = C_NODE(p, NODE_ASSIGN, span, type, target, value);
    p->effects++;
    if (!is_valid || c_is_error(value->type))
        return c_spoil(p, node);
    if (op == OP_NONE && (target->flags & NODE_BIT_FIELD) == 0)
        return node;
    node->kind = NODE_UPDATE;
    node->op = op;
    return finish_update(p, node, op, value, has_effects);
}

Node *c_increment(Parser *p, Operator op, Node *target, Span span, bool is_postfix) {
    Node *node = C_NODE(p, NODE_UPDATE, span, c_unqualified(target->type), target, NULL);
    node->op = op;
    node->flags = is_postfix ? NODE_POSTFIX : 0;
    p->effects++;
    if (!check_modifiable(p, target))
        return c_spoil(p, node);
    if (!type_is_scalar(node->type)) {
        c_error(p, span, _("`%s` cannot be applied to `%s`"), operator_text(op),
                c_type_text(p, node->type));
        return c_spoil(p, node);
    }
    Node *one = node_integer(p->arena, span, c_basic(p, C_INT), 1);
    return finish_update(p, node, op == OP_INCREMENT ? OP_ADD : OP_SUB, one, false);
}
