/* Values, conversions and constant expressions (C17 6.3, 6.5.4, 6.5.16.1, 6.6). */
#include "c/parser.h"
#include "tree/constant.h"

static Node *refuse(Parser *p, Node *node) {
    return c_spoil(p, C_NODE(p, NODE_ERROR, node->span, NULL, node));
}

static Node *known_address(Parser *p, const Node *name, Constant value) {
    const Type *bytes = c_pointer(&p->types, c_basic(p, C_CHAR));
    Node *object =
        value.text != NULL ? (Node *)value.text : node_name(p->arena, name->span, value.symbol);
    Node *sum = C_NODE(p, NODE_BINARY, name->span, bytes,
                       C_NODE(p, NODE_ADDRESS, name->span, bytes, object),
                       node_integer(p->arena, name->span, p->types.difference, value.scalar.bits));
    sum->op = OP_ADD;
    return node_convert(p->arena, sum, name->type);
}

/* As gcc does, a static initializer may use a constant variable that has its value already. */
static Node *known_value(Parser *p, Node *name) {
    const Symbol *symbol = name->symbol;
    Constant value;
    if (symbol->kind != SYMBOL_VARIABLE || !symbol->is_const || symbol->initializer == NULL ||
        !type_is_scalar(symbol->type) || !constant_evaluate(symbol->initializer, &value))
        return name;
    Node *literal = value.symbol != NULL || value.text != NULL
                        ? known_address(p, name, value)
                        : node_integer(p->arena, name->span, name->type, value.scalar.bits);
    if (name->type->kind == TYPE_REAL) {
        literal->kind = NODE_REAL;
        literal->real = value.scalar.real;
    }
    Node *node = C_NODE(p, NODE_FORM, name->span, name->type, name);
    node->flags = NODE_IMPLICIT;
    return c_form(p, node, N_("Known value"), NULL, literal);
}

static Node *read_bit_field(Parser *p, Node *member) {
    Node *value = c_extract_bits(p, member->field, c_storage_unit(p, member));
    Node *node = C_NODE(p, NODE_FORM, member->span, value->type, member);
    node->flags = NODE_IMPLICIT;
    return c_form(p, node, N_("Bit-field"), NULL, value);
}

Node *c_value(Parser *p, Node *node) {
    const Type *type = node->type;
    if (G_UNLIKELY((node->flags & NODE_BIT_FIELD) != 0))
        return read_bit_field(p, node);
    if (type_is_record(type))
        return c_require_complete(p, type, node->span) ? node : refuse(p, node);
    if (type->kind == TYPE_FUNCTION)
        return node_convert(p->arena, node, c_pointer(&p->types, type));
    if (type->kind != TYPE_ARRAY)
        return p->wants_constant && node->kind == NODE_NAME ? known_value(p, node) : node;
    c_check_addressable(p, node);
    return node_convert(p->arena, node, c_pointer(&p->types, type->target));
}

Node *c_condition(Parser *p, Node *node) {
    node = c_value(p, node);
    if (type_is_scalar(node->type) || c_is_error(node->type))
        return node;
    c_error(p, node->span, _("a condition must be a number or a pointer, not `%s`"),
            c_type_text(p, node->type));
    return refuse(p, node);
}

Node *c_convert(Parser *p, Node *node, const Type *type) {
    const Type *from = node->type;
    type = c_unqualified(type);
    if (from == type || c_is_error(from) || c_is_error(type) ||
        (from->kind == type->kind && c_compatible(c_unqualified(from), type)))
        return node;
    Node *converted = node_convert(p->arena, node, type);
    if (type_is_integral(type))
        converted->flags |= node->flags & NODE_INTEGER_CONSTANT;
    return converted;
}

bool c_is_integer_constant(const Node *node, int64_t *value) {
    return (node->flags & NODE_INTEGER_CONSTANT) != 0 && constant_integer(node, value);
}

bool c_is_null_pointer(const Node *node) {
    const Type *type = node->type;
    int64_t value;
    if (node->kind == NODE_CONVERT && type->kind == TYPE_POINTER &&
        type->target->kind == TYPE_VOID && type->target->qualifiers == 0)
        node = node->children[0];
    return c_is_integer_constant(node, &value) && value == 0;
}

/* Follows signed sums and products down to their operands. False if it is not all numbers. */
static bool fold_signed(const Node *node, int64_t *value, const Node **overflow) {
    bool is_operator = node->kind == NODE_BINARY || node->kind == NODE_UNARY;
    bool may_overflow =
        node->op == OP_ADD || node->op == OP_SUB || node->op == OP_MUL || node->op == OP_NEGATE;
    if (!is_operator || !may_overflow || node->type->kind != TYPE_INTEGER ||
        !node->type->is_signed || !type_is_integral(node->children[0]->type))
        return type_is_integral(node->type) && constant_integer(node, value);
    int64_t left = 0, right;
    if ((node->count == 2 && !fold_signed(node->children[0], &left, overflow)) ||
        !fold_signed(node->children[node->count - 1], &right, overflow))
        return false;
    bool wraps = node->op == OP_ADD   ? __builtin_add_overflow(left, right, value)
                 : node->op == OP_MUL ? __builtin_mul_overflow(left, right, value)
                                      : __builtin_sub_overflow(left, right, value);
    if (*overflow == NULL && (wraps || (node->type->width == 4 && *value != (int32_t)*value)))
        *overflow = node;
    return true;
}

bool c_check_overflow(Parser *p, const Node *node) {
    const Node *overflow = NULL;
    int64_t value;
    while (node->kind == NODE_CONVERT)
        node = node->children[0];
    if (node->kind == NODE_BINARY || node->kind == NODE_UNARY)
        fold_signed(node, &value, &overflow);
    if (overflow != NULL)
        c_error(p, overflow->span, _("this constant overflows `%s`"),
                c_type_text(p, overflow->type));
    return overflow == NULL;
}

bool c_require_integer_constant(Parser *p, const Node *node, int64_t *value) {
    if (c_is_integer_constant(node, value))
        return c_check_overflow(p, node);
    if (!c_is_error(node->type))
        c_error(p, node->span, _("an integer constant is needed here"));
    return false;
}

/* Whether a value is plainly one that `type` can hold. */
static bool surely_fits(const Node *node, const Type *type) {
    Constant constant;
    while (node->kind == NODE_CONVERT && (node->flags & NODE_IMPLICIT) != 0)
        node = node->children[0];
    const Type *from = node->type;
    if (node->op >= OP_EQ && node->op <= OP_OR)
        return true;
    if (from->kind == TYPE_REAL)
        return type->kind == TYPE_REAL &&
               (from->width <= type->width || constant_evaluate(node, &constant));
    if (type->kind == TYPE_REAL)
        return true;
    int64_t value;
    if (!c_is_integer_constant(node, &value))
        return from->is_signed == type->is_signed ? from->width <= type->width
                                                  : !from->is_signed && from->width < type->width;
    unsigned bits = 8u * type->width - type->is_signed;
    if (value < 0 && from->is_signed)
        return type->is_signed && value >> bits == -1;
    return bits == 64 || (uint64_t)value >> bits == 0;
}

void c_warn_of_mixed_signs(Parser *p, const Node *left, const Node *right, Span span) {
    if (!diag_wants(p->diagnostics, WARN_SIGNED_UNSIGNED_COMPARE))
        return;
    const Type *common = c_common_type(&p->types, left->type, right->type);
    if (common->kind == TYPE_INTEGER && !common->is_signed &&
        !(surely_fits(left, common) && surely_fits(right, common)))
        c_warn(p, WARN_SIGNED_UNSIGNED_COMPARE, span,
               _("`%s` is compared with `%s`, so a negative value counts as a large one"),
               c_type_text(p, left->type), c_type_text(p, right->type));
}

static void warn_of_narrowing(Parser *p, const Node *node, const Type *type) {
    const Type *from = node->type;
    bool shrinks =
        type->width < from->width || (from->kind == TYPE_REAL && type->kind != TYPE_REAL);
    if (shrinks && type->kind != TYPE_BOOL && diag_wants(p->diagnostics, WARN_IMPLICIT_NARROWING) &&
        !surely_fits(node, type))
        c_warn(p, WARN_IMPLICIT_NARROWING, node->span,
               _("converting `%s` to `%s` may change the value"), c_type_text(p, from),
               c_type_text(p, type));
}

bool c_targets_agree(const Type *a, const Type *b) {
    return c_compatible(c_unqualified(a->target), c_unqualified(b->target));
}

bool c_meet_through_void(const Type *a, const Type *b) {
    TypeKind first = a->target->kind, second = b->target->kind;
    return (first == TYPE_VOID && second != TYPE_FUNCTION) ||
           (second == TYPE_VOID && first != TYPE_FUNCTION);
}

static bool is_assignable(const Node *node, const Type *type, const char **hint) {
    const Type *from = node->type;
    if (type->kind != TYPE_POINTER) {
        if (from->kind == TYPE_POINTER && type->kind == TYPE_INTEGER)
            *hint = _("a pointer is not a number; is a `*` missing, or a cast?");
        return type_is_record(type) ? from->record == type->record
                                    : type->kind == TYPE_BOOL && from->kind == TYPE_POINTER;
    }
    if (c_is_null_pointer(node))
        return true;
    if (from->kind != TYPE_POINTER) {
        if (c_compatible(c_unqualified(from), c_unqualified(type->target)))
            *hint = _("is a `&` missing?");
        return false;
    }
    if (!c_targets_agree(from, type) && !c_meet_through_void(from, type))
        return false;
    *hint = _("that would drop a `const` or a `volatile` from what is pointed at");
    return (from->target->qualifiers & ~type->target->qualifiers) == 0;
}

Node *c_convert_as_assigned(Parser *p, Node *node, const Type *type) {
    node = c_value(p, node);
    const Type *from = node->type;
    const char *hint = NULL;
    if (type_is_arithmetic(from) && type_is_arithmetic(type)) {
        warn_of_narrowing(p, node, type);
    } else if (!c_is_error(from) && !c_is_error(type) && !is_assignable(node, type, &hint)) {
        Diagnostic *error = c_error(p, node->span, _("`%s` is needed here, not `%s`"),
                                    c_type_text(p, c_unqualified(type)), c_type_text(p, from));
        if (hint != NULL)
            diag_hint(p->diagnostics, error, "%s", hint);
        return refuse(p, node);
    }
    return c_convert(p, node, type);
}

static bool is_castable(const Node *operand, const Type *to) {
    const Type *from = operand->type;
    if (to->kind == TYPE_VOID)
        return true;
    if (!type_is_scalar(from) || !type_is_scalar(to))
        return false;
    if (from->kind == TYPE_POINTER && to->kind == TYPE_POINTER)
        return (from->target->kind == TYPE_FUNCTION) == (to->target->kind == TYPE_FUNCTION) ||
               c_is_null_pointer(operand);
    return (from->kind != TYPE_POINTER && to->kind != TYPE_POINTER) ||
           (from->kind != TYPE_REAL && to->kind != TYPE_REAL);
}

Node *c_cast(Parser *p, Node *operand, const Type *type, Span span) {
    operand = c_value(p, operand);
    Node *node = C_NODE(p, NODE_CONVERT, span, c_unqualified(type), operand);
    if (c_is_error(operand->type) || c_is_error(type))
        return c_spoil(p, node);
    if (!is_castable(operand, type)) {
        c_error(p, span, _("`%s` cannot be cast to `%s`"), c_type_text(p, operand->type),
                c_type_text(p, type));
        return c_spoil(p, node);
    }
    if (type_is_integral(type) &&
        (operand->kind == NODE_REAL || (operand->flags & NODE_INTEGER_CONSTANT) != 0))
        node->flags = NODE_INTEGER_CONSTANT;
    return node;
}
