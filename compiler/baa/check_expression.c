/* Names, places and the other expressions that are not operators or calls. */
#include "baa/checker.h"

static Node *check_text(Checker *c, Node *node) {
    const char *utf8 = (const char *)node->bytes->data;
    size_t count = g_utf8_strlen(utf8, -1);
    int64_t *packed = ARENA_ARRAY(c->arena, int64_t, count + 1);
    for (size_t i = 0; i < count; i++, utf8 = g_utf8_next_char(utf8))
        packed[i] = baa_pack_character(g_utf8_get_char(utf8));
    Bytes bytes = {(const uint8_t *)packed, (count + 1) * sizeof *packed};
    node->bytes = arena_copy(c->arena, &bytes, sizeof bytes);
    node->type = &baa_type_text;
    return node;
}

Node *baa_bind_name(Checker *c, Node *node, Symbol *symbol) {
    ((Declaration *)symbol->front_end)->is_used = true;
    baa_mention(c, node->span, symbol);
    node->kind = NODE_NAME;
    node->symbol = symbol;
    node->type = symbol->type;
    return node;
}

/* Built-ins that take a format, a type or the caller's place are no ordinary functions. */
static Symbol *find_built_in(Checker *c, Node *node, const Name *name) {
    Symbol *symbol = baa_find_in_library(c, name);
    if (symbol != NULL &&
        (symbol->type->param_count == 0 ||
         (symbol->type->params[symbol->type->param_count - 1] != c->bytes_pointer &&
          symbol->type->params[0] != c->bytes_pointer)))
        return symbol;
    baa_error(c, node->span, _("`%s` can only be called"), name->text);
    return NULL;
}

static Node *check_name(Checker *c, Node *node) {
    Name *name = node->syntax;
    Symbol *symbol = baa_find_value(c, name);
    if (symbol == NULL && baa_meanings(c->unit, name)->built_in != NULL)
        symbol = find_built_in(c, node, name);
    else if (symbol == NULL)
        baa_report_unknown_name(c, (Mention){name, node->span}, false);
    return symbol != NULL ? baa_bind_name(c, node, symbol) : baa_faulty(node);
}

static Node *guard_pointer(Checker *c, Node *pointer, Span where) {
    return baa_has_check(c, CHECK_NULL) ? baa_guard(c, pointer, "افحص_مؤشر", NULL, where) : pointer;
}

static Node *check_enumerator(Checker *c, Node *node, Symbol *owner) {
    const Mention *mention = node->syntax;
    baa_bind_name(c, node->children[0], owner);
    Symbol *enumerator = baa_find_member(c, owner->type, mention->name);
    if (enumerator == NULL) {
        baa_report_unknown_member(c, owner->type, *mention);
        return baa_faulty(node);
    }
    baa_mention(c, mention->span, enumerator);
    baa_mean(c, node, N_("Enumerator"),
             node_integer(c->arena, node->span, owner->type, enumerator->value));
    node->form->detail = enumerator->name->text;
    return node;
}

/* The enumeration that a name before a colon stands for, unless a variable hides it. */
static Symbol *find_enumeration(Checker *c, const Node *operand) {
    if ((int)operand->kind != SYNTAX_NAME)
        return NULL;
    const Symbol *value = baa_find_value(c, operand->syntax);
    if (value != NULL && value->kind != SYMBOL_FUNCTION)
        return NULL;
    Symbol *type = baa_find_type(c, operand->syntax);
    return type != NULL && baa_is_enum(type->type) ? type : NULL;
}

static Node *check_member(Checker *c, Node *node) {
    const Mention *mention = node->syntax;
    Symbol *enumeration = find_enumeration(c, node->children[0]);
    if (enumeration != NULL)
        return check_enumerator(c, node, enumeration);
    Node *operand = node->children[0] = baa_check_value(c, node->children[0]);
    bool is_pointer = operand->type->kind == TYPE_POINTER && type_is_record(operand->type->target);
    const Type *type =
        is_pointer ? baa_complete(c, operand->type->target, node->span) : operand->type;
    if (baa_is_error(type))
        return baa_faulty(node);
    if (!type_is_record(type))
        return baa_refuse(c, node, NULL, _("`%s` has no fields"), baa_type_text_of(c, type));
    const Field *field = baa_find_member(c, type, mention->name);
    if (field == NULL) {
        baa_report_unknown_member(c, type, *mention);
        return baa_faulty(node);
    }
    if (is_pointer)
        node->children[0] = guard_pointer(c, operand, operand->span);
    baa_mention(c, mention->span, field->symbol);
    node->kind = NODE_MEMBER;
    node->field = field;
    node->type = field->type;
    return node;
}

static Node *check_array_index(Checker *c, Node *index, const Node *array) {
    uint64_t length = array->type->length;
    int64_t value;
    if ((index->flags & NODE_LITERAL || c->context.wants_constant) &&
        constant_integer(index, &value)) {
        if ((uint64_t)value < length)
            return index;
        if (index->flags & NODE_LITERAL) {
            Diagnostic *error =
                baa_error(c, index->span, _("The index %s is outside the array"), NUMBER(value));
            diag_hint(&c->unit->diagnostics, error, _("Its indices run from zero to %s."),
                      NUMBER(length - 1));
            return index;
        }
    }
    if (!baa_has_check(c, CHECK_BOUNDS))
        return index;
    return baa_guard(c, index, "افحص_فهرس", node_integer(c->arena, index->span, &type_i64, length),
                     array->span);
}

static const Type *pointed_type(Checker *c, Node *node, const Type *pointer) {
    if (pointer->target->kind != TYPE_VOID)
        return baa_complete(c, pointer->target, node->span);
    return baa_refuse(c, node, _("Cast it to a pointer to some type first."),
                      _("`%s` points at nothing that can be read or written"),
                      baa_type_text_of(c, pointer))
        ->type;
}

static Node *check_index(Checker *c, Node *node) {
    Node *base = baa_check_expression(c, node->children[0]);
    if (base->type->kind != TYPE_ARRAY)
        base = baa_use_value(c, base);
    Node *index = baa_check_value(c, node->children[1]);
    node->children[0] = base;
    node->children[1] = index;
    const Type *type = base->type;
    if (baa_is_error(type))
        return baa_faulty(node);
    if (type->kind != TYPE_ARRAY && (type->kind != TYPE_POINTER || baa_is_function_pointer(type)))
        return baa_refuse(c, node,
                          base->kind == NODE_INDEX ? _("There is one index too many.") : NULL,
                          _("`%s` cannot be indexed"), baa_type_text_of(c, type));
    if (!baa_is_error(index->type) && (!type_is_integral(index->type) || baa_is_enum(index->type)))
        baa_refuse(c, index, _("Convert it with `كـ<صحيح>(...)`."),
                   _("An index is an integer, not `%s`"), baa_type_text_of(c, index->type));
    if (baa_is_error(index->type))
        return baa_faulty(node);
    if (!baa_is_integer(index->type))
        index = baa_coerce(c, index, &type_i32);
    node->children[1] = type->kind == TYPE_ARRAY ? check_array_index(c, index, base) : index;
    if (type->kind == TYPE_POINTER)
        node->children[0] = guard_pointer(c, base, base->span);
    node->type = pointed_type(c, node, type);
    return node;
}

static Node *check_dereference(Checker *c, Node *node) {
    Node *pointer = node->children[0] = baa_check_value(c, node->children[0]);
    if (baa_is_error(pointer->type))
        return baa_faulty(node);
    if (!baa_is_object_pointer(pointer->type))
        return baa_refuse(c, node, NULL, _("`*` needs a pointer to a value, not `%s`"),
                          baa_type_text_of(c, pointer->type));
    node->children[0] = guard_pointer(c, pointer, baa_operator_span(node));
    node->type = pointed_type(c, node, pointer->type);
    return node;
}

static bool is_inside_operand(const Node *node) {
    return (node->kind == NODE_MEMBER || node->kind == NODE_INDEX) &&
           node->children[0]->type->kind != TYPE_POINTER;
}

/* False, after an error, unless the node is a place that is not ثابت. */
static bool require_variable_place(Checker *c, Node *node, bool is_written) {
    const Node *part = node;
    while (is_inside_operand(part) && !(part->kind == NODE_MEMBER && part->field->is_const))
        part = part->children[0];
    const Symbol *symbol = part->kind == NODE_NAME     ? part->symbol
                           : part->kind == NODE_MEMBER ? part->field->symbol
                                                       : NULL;
    if (symbol != NULL && symbol->is_const) {
        const char *name = symbol->name->text;
        Diagnostic *error =
            is_written ? baa_error(c, node->span, _("`%s` is `ثابت` and cannot be changed"), name)
                       : baa_error(c, node->span,
                                   _("`%s` is `ثابت`, so its address cannot be taken"), name);
        diag_note(&c->unit->diagnostics, error, symbol->span, _("It is declared here"));
        return false;
    }
    if (symbol != NULL ? symbol->kind != SYMBOL_FUNCTION
                       : part->kind == NODE_INDEX || part->kind == NODE_DEREF)
        return true;
    baa_error(c, node->span, "%s",
              is_written ? _("Only a variable, an element, a field or `*م` can be changed")
                         : _("Only a variable, an element, a field or `*م` has an address"));
    return false;
}

static Node *refuse_whole_array(Checker *c, Node *node) {
    const char *hint = node->kind == NODE_INDEX
                           ? _("Give it an index for each of its dimensions.")
                           : _("Use one element, or the address of the first, as in `&قيم[٠]`.");
    return baa_refuse(c, node, hint, _("An array cannot be used as a whole"));
}

Node *baa_check_target(Checker *c, Node *node) {
    node = baa_check_expression(c, node);
    if (baa_is_error(node->type))
        return node;
    if (node->type->kind == TYPE_ARRAY)
        return refuse_whole_array(c, node);
    if (node->kind == NODE_INDEX && node->children[0]->type == &baa_type_text)
        return baa_refuse(c, node, _("Build a new text, or use an array of `حرف`."),
                          _("The characters of a `نص` cannot be changed"));
    if (!require_variable_place(c, node, true))
        return baa_faulty(node);
    if (baa_holds_const(node->type))
        return baa_refuse(c, node, NULL, _("`%s` has a `ثابت` field, so it cannot be assigned"),
                          baa_type_text_of(c, node->type));
    return node;
}

static Node *check_address(Checker *c, Node *node) {
    Node *place = node->children[0] = baa_check_expression(c, node->children[0]);
    if (place->type->kind == TYPE_ARRAY && place->kind != NODE_INDEX)
        refuse_whole_array(c, place);
    if (baa_is_error(place->type) ||
        (place->type->kind != TYPE_FUNCTION && !require_variable_place(c, place, false)))
        return baa_faulty(node);
    /* Taking an address reads nothing, so its pointer may be null. */
    while (is_inside_operand(place))
        place = place->children[0];
    if (place->count > 0)
        place->children[0] = baa_unguarded(place->children[0]);
    node->type = baa_pointer_to(&c->types, node->children[0]->type);
    return node;
}

static Node *check_assignment(Checker *c, Node *node) {
    Node *target = node->children[0] = baa_check_target(c, node->children[0]);
    node->children[1] =
        baa_convert(c, baa_check_value(c, node->children[1]), target->type, USE_STORE);
    node->type = target->type;
    return node;
}

const Type *baa_check_type_operand(Checker *c, Node *node) {
    if ((int)node->kind == SYNTAX_TYPE) {
        node->type = baa_resolve_type(c, node->syntax);
    } else if ((int)node->kind == SYNTAX_NAME && baa_find_value(c, node->syntax) == NULL &&
               baa_find_type(c, node->syntax) != NULL) {
        node->type = baa_resolve_type(
            c, &(TypeSyntax){.kind = TOK_NAME, .span = node->span, .name = node->syntax});
    } else {
        return NULL;
    }
    node_make_form(c->arena, node, N_("Type"), NULL);
    return node->type;
}

static Node *check_size(Checker *c, Node *node) {
    const Type *type = baa_check_type_operand(c, node->children[0]);
    if (type == NULL) {
        node->children[0] = baa_check_expression(c, node->children[0]);
        type = node->children[0]->type;
    }
    type = baa_complete(c, type, node->children[0]->span);
    if (baa_is_error(type))
        return baa_faulty(node);
    uint64_t size = type->kind == TYPE_FUNCTION ? type_size(c->void_pointer) : type_size(type);
    return baa_mean(c, node, N_("Size"), node_integer(c->arena, node->span, &type_i64, size));
}

Node *baa_check_expression(Checker *c, Node *node) {
    switch ((int)node->kind) {
    case SYNTAX_NAME:
        return check_name(c, node);
    case NODE_BINARY:
        return baa_check_binary(c, node);
    case NODE_INTEGER:
    case NODE_REAL:
        return node;
    case NODE_TEXT:
        return check_text(c, node);
    case SYNTAX_MEMBER:
        return check_member(c, node);
    case NODE_INDEX:
        return check_index(c, node);
    case NODE_DEREF:
        return check_dereference(c, node);
    case NODE_ADDRESS:
        return check_address(c, node);
    case NODE_UNARY:
        return baa_check_unary(c, node);
    case NODE_ASSIGN:
        return check_assignment(c, node);
    case NODE_UPDATE:
        return baa_check_update(c, node);
    case NODE_CALL:
        return baa_check_call(c, node);
    case SYNTAX_CAST:
        return baa_check_cast(c, node);
    case SYNTAX_SIZE:
        return check_size(c, node);
    case SYNTAX_TYPE:
        return baa_refuse(c, node, NULL, _("A value belongs here, not a type"));
    default:
        return baa_faulty(node);
    }
}

static Node *use_name(Checker *c, Node *node) {
    const Symbol *symbol = node->symbol;
    const Node *constant = ((Declaration *)symbol->front_end)->constant;
    if (constant == NULL || !(c->context.wants_constant || symbol->is_library))
        return node;
    Node *value = arena_copy(c->arena, constant, sizeof *constant);
    value->span = node->span;
    return baa_wrap(c, node, N_("Constant"), value);
}

static Node *guard_character(Checker *c, Node *node) {
    Node *text = node->children[0];
    Node *call = baa_call_library(c, "افحص_حرف", node->span,
                                  NODES(text, node->children[1], baa_location(c, text->span)));
    return baa_wrap(c, node, N_("Run-time check"), call);
}

Node *baa_use_value(Checker *c, Node *node) {
    switch (node->type->kind) {
    case TYPE_ARRAY:
        return refuse_whole_array(c, node);
    case TYPE_VOID:
        return baa_refuse(c, node, NULL, _("This function returns no value"));
    case TYPE_FUNCTION:
        return node_convert(c->arena, node, baa_pointer_to(&c->types, node->type));
    case TYPE_ERROR:
        return node;
    default:
        break;
    }
    if (node->kind == NODE_NAME && node->symbol->is_const)
        return use_name(c, node);
    if (node->kind == NODE_INDEX && node->children[0]->type == &baa_type_text &&
        baa_has_check(c, CHECK_BOUNDS))
        return guard_character(c, node);
    return node;
}

Node *baa_check_value(Checker *c, Node *node) {
    return baa_use_value(c, baa_check_expression(c, node));
}

bool baa_check_constant(Checker *c, Node **node, const char *what, int64_t *value) {
    Context outer = c->context;
    c->context.wants_constant = true;
    c->context.muted += ((*node)->flags & NODE_FAULTY) != 0;
    Node *checked = *node = baa_check_value(c, *node);
    bool is_constant = type_is_integral(checked->type) && constant_integer(checked, value);
    if (is_constant && checked->type == &baa_type_char)
        *value = baa_unpack_character(*value);
    if (!is_constant && !baa_is_error(checked->type))
        baa_refuse(c, checked, _("Build it from literals, enumerators, `حجم` and `ثابت` values."),
                   _("%s must be a constant integer"), what);
    c->context = outer;
    return is_constant;
}
