/* The built-ins that walk the extra arguments of a variadic function. The caller lays them out in
 * 8-byte slots and passes their address in a hidden last parameter; a cursor points at the next. */
#include "baa/checker.h"

/* The cursor, or NULL after an error. */
static Node *check_cursor(Checker *c, Node *node, uint32_t argument_count) {
    const char *name = node->children[0]->form->detail;
    if (node->count - 1 != argument_count) {
        Diagnostic *error =
            baa_error(c, node->span, _("Wrong number of arguments: %s instead of %s"),
                      NUMBER(node->count - 1), NUMBER(argument_count));
        diag_hint(&c->unit->diagnostics, error, _("It is declared as `%s`."),
                  baa_meanings(c->unit, name_of(&c->unit->names, name))->built_in->signature);
        return NULL;
    }
    Node *cursor = node->children[1] = baa_check_target(c, node->children[1]);
    if (c->function == NULL || c->extra_arguments == NULL)
        baa_error(c, node->span, _("`%s` belongs in a function whose parameters end in `...`"),
                  name);
    else if (cursor->kind == NODE_NAME && baa_is_object_pointer(cursor->type))
        return cursor;
    else if (!baa_is_error(cursor->type))
        baa_error(c, cursor->span, _("The cursor must be a variable of type `عدم*`"));
    return NULL;
}

static Node *set_cursor(Checker *c, Node *node, Node *cursor, Node *value) {
    baa_mean(c, node, N_("Call"),
             baa_implicit(c, NODE_ASSIGN, node->span, cursor->type,
                          NODES(cursor, baa_coerce(c, value, cursor->type))));
    node->type = &type_void;
    return node;
}

Node *baa_check_variadic_start(Checker *c, Node *node) {
    Node *cursor = check_cursor(c, node, 2);
    if (cursor == NULL)
        return baa_faulty(node);
    const Node *function = c->function->node;
    const Symbol *last =
        function->count > 2 ? function->children[function->count - 3]->symbol : NULL;
    Node *anchor = node->children[2] = baa_check_expression(c, node->children[2]);
    if (last != NULL && !baa_is_error(anchor->type) &&
        (anchor->kind != NODE_NAME || anchor->symbol->name != last->name))
        baa_error(c, anchor->span, _("This must be the last named parameter, `%s`"),
                  last->name->text);
    return set_cursor(c, node, cursor, node_name(c->arena, node->span, c->extra_arguments));
}

Node *baa_check_variadic_end(Checker *c, Node *node) {
    Node *cursor = check_cursor(c, node, 1);
    if (cursor == NULL)
        return baa_faulty(node);
    return set_cursor(c, node, cursor, node_integer(c->arena, node->span, cursor->type, 0));
}

/* *(slot *)cursor++ */
static Node *take_slot(Checker *c, Node *cursor, const Type *slot, Span span) {
    const Type *pointer = baa_pointer_to(&c->types, slot);
    Node *old = baa_implicit(c, NODE_OLD_VALUE, span, cursor->type, 0, NULL);
    Node *next = baa_implicit(
        c, NODE_BINARY, span, pointer,
        NODES(baa_coerce(c, old, pointer), node_integer(c->arena, span, &type_i64, 1)));
    next->op = OP_ADD;
    Node *step = baa_implicit(c, NODE_UPDATE, span, cursor->type, NODES(cursor, NULL));
    step->op = OP_INCREMENT;
    step->flags |= NODE_POSTFIX;
    step->update = baa_coerce(c, next, cursor->type);
    return baa_implicit(c, NODE_DEREF, span, slot, NODES(baa_coerce(c, step, pointer)));
}

Node *baa_check_variadic_next(Checker *c, Node *node) {
    Node *cursor = check_cursor(c, node, 2);
    if (cursor == NULL)
        return baa_faulty(node);
    Node *operand = node->children[2];
    const Type *type = baa_check_type_operand(c, operand);
    if (type != NULL && baa_is_error(type))
        return baa_faulty(node);
    if (type == NULL || !type_is_scalar(type) || baa_is_function_pointer(type)) {
        baa_error(c, operand->span,
                  _("The type of a number, a character, a text or a pointer belongs here"));
        return baa_faulty(node);
    }
    Node *slot = take_slot(c, cursor, type_is_integral(type) ? &type_i64 : type, node->span);
    return baa_mean(c, node, N_("Call"), baa_coerce(c, slot, type));
}
