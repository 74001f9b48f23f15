/* Unary, binary and updating operators, and conditions. */
#include "baa/checker.h"

static const char *operand_hint(const Type *type, Operator op) {
    if (type == &baa_type_text && op == OP_ADD)
        return _("Texts are joined with `دمج_نص`.");
    if (type == &baa_type_text && op >= OP_EQ && op <= OP_GE)
        return _("The contents of texts are compared with `قارن_نص`.");
    if (type->kind == TYPE_POINTER && (op == OP_NOT || op == OP_AND || op == OP_OR))
        return _("Compare it with `عدم`.");
    if (type->kind == TYPE_REAL && op != OP_NOT)
        return _("Convert it with `كـ<صحيح>(...)`.");
    return NULL;
}

static Node *refuse_operand(Checker *c, Node *node, const Type *type) {
    return baa_refuse(c, node, operand_hint(type, node->op), _("`%s` does not apply to `%s`"),
                      operator_text(node->op), baa_type_text_of(c, type));
}

static Node *refuse_operands(Checker *c, Node *node) {
    const Type *left = node->children[0]->type, *right = node->children[1]->type;
    const char *hint = operand_hint(left, node->op);
    return baa_refuse(c, node, hint != NULL ? hint : operand_hint(right, node->op),
                      _("`%s` does not apply to `%s` and `%s`"), operator_text(node->op),
                      baa_type_text_of(c, left), baa_type_text_of(c, right));
}

Node *baa_check_condition(Checker *c, Node *node) {
    bool is_faulty = node->flags & NODE_FAULTY;
    c->context.muted += is_faulty;
    node = baa_check_value(c, node);
    if (!type_is_integral(node->type) && !baa_is_error(node->type))
        baa_refuse(c, node,
                   node->type->kind == TYPE_POINTER ? _("Compare it with `عدم`.")
                   : node->type->kind == TYPE_REAL  ? _("Compare it with a number.")
                                                    : NULL,
                   _("`%s` cannot be a condition"), baa_type_text_of(c, node->type));
    c->context.muted -= is_faulty;
    return node;
}

Node *baa_check_unary(Checker *c, Node *node) {
    Node *operand = node->children[0] = baa_check_value(c, node->children[0]);
    const Type *type = operand->type;
    if (baa_is_error(type))
        return baa_faulty(node);
    if (node->op == OP_NEGATE ? !type_is_arithmetic(type) : !type_is_integral(type))
        return refuse_operand(c, node, type);
    node->type = node->op == OP_NOT ? &type_bool : baa_promote(type);
    if (node->op != OP_NOT)
        node->children[0] = baa_coerce(c, operand, node->type);
    return node;
}

static Node *balance(Checker *c, Node *node, const Type *type) {
    node->children[0] = baa_coerce(c, node->children[0], type);
    node->children[1] = baa_coerce(c, node->children[1], type);
    node->type = type;
    return node;
}

/* Whether the operand is known here, so that no run-time check need look at it. */
static bool is_known(const Checker *c, const Node *operand, int64_t *value) {
    return (operand->flags & NODE_LITERAL || c->context.wants_constant) &&
           constant_integer(operand, value);
}

static Node *type_shift(Checker *c, Node *node) {
    Node *count = node->children[1];
    if (count->type == &baa_type_char || count->type == &type_bool)
        count = baa_coerce(c, count, &type_i32);
    int64_t value;
    bool is_valid = is_known(c, count, &value) && (uint64_t)value < 64;
    if (!is_valid && count->flags & NODE_LITERAL)
        baa_error(c, count->span, _("A shift count lies between zero and %s"), NUMBER(63));
    else if (!is_valid && baa_has_check(c, CHECK_SHIFT))
        count = baa_guard(c, count, "افحص_إزاحة", NULL, baa_operator_span(node));
    node->type = baa_promote(node->children[0]->type);
    node->children[0] = baa_coerce(c, node->children[0], node->type);
    node->children[1] = count;
    return node;
}

/* Arithmetic on literals is typed as the literal that it comes to. */
static Node *type_as_literal(Checker *c, Node *node) {
    int64_t value;
    node->flags |= NODE_LITERAL;
    if (node->type == &type_i32 || !constant_integer(node, &value) || value != (int32_t)value)
        return node;
    node = node_convert(c->arena, node, &type_i32);
    node->flags |= NODE_LITERAL;
    return node;
}

static Node *type_arithmetic(Checker *c, Node *node) {
    Node *left = node->children[0], *right = node->children[1];
    const Type *type = baa_common_type(left->type, right->type);
    bool is_literal = left->flags & right->flags & NODE_LITERAL && node->op <= OP_REM;
    bool divides = (node->op == OP_DIV || node->op == OP_REM) && type != &type_f64;
    int64_t divisor = 0;
    bool is_safe = !divides || (is_known(c, right, &divisor) && divisor != 0);
    if (!is_safe && is_literal)
        return baa_refuse(c, node, NULL, _("Division by zero"));
    balance(c, node, type);
    if (!is_safe && baa_has_check(c, CHECK_DIVISION))
        node->children[1] =
            baa_guard(c, node->children[1], node->op == OP_DIV ? "افحص_قسمة" : "افحص_باقي", NULL,
                      baa_operator_span(node));
    return is_literal ? type_as_literal(c, node) : node;
}

static bool is_small_literal(const Node *node) {
    if (node->kind != NODE_INTEGER)
        return false;
    int64_t value =
        node->type == &baa_type_char ? baa_unpack_character(node->integer) : node->integer;
    return value >= 0 && value < 0x80;
}

/* The UTF-8 bytes in the low halves of packed characters are equal when their code points are, and
 * in order against one of ASCII. */
static bool compares_packed(const Node *node) {
    const Node *left = node->children[0], *right = node->children[1];
    if (left->type == &baa_type_char && right->type == &baa_type_char && node->op <= OP_NE)
        return true;
    return (left->type == &baa_type_char && is_small_literal(right)) ||
           (right->type == &baa_type_char && is_small_literal(left));
}

static void balance_packed(Checker *c, Node *node) {
    for (uint32_t i = 0; i < 2; i++)
        node->children[i] =
            node_convert(c->arena, baa_coerce(c, node->children[i], &baa_type_char), &type_u32);
}

static Node *type_comparison(Checker *c, Node *node) {
    const Type *left = node->children[0]->type, *right = node->children[1]->type;
    if (type_is_arithmetic(left) && type_is_arithmetic(right)) {
        if (baa_is_enum(left) && baa_is_enum(right) && left != right)
            return baa_refuse(c, node, NULL, _("`%s` and `%s` are different enumerations"),
                              baa_type_text_of(c, left), baa_type_text_of(c, right));
        const Type *common = baa_common_type(left, right);
        if (baa_wants_warning(c, WARN_SIGNED_UNSIGNED_COMPARE) && common != &type_f64 &&
            baa_promote(left)->is_signed != baa_promote(right)->is_signed)
            baa_warn(c, WARN_SIGNED_UNSIGNED_COMPARE, node->span,
                     _("This compares a signed with an unsigned value: `%s` and `%s`"),
                     baa_type_text_of(c, left), baa_type_text_of(c, right));
        if (compares_packed(node))
            balance_packed(c, node);
        else
            balance(c, node, common);
    } else if (baa_pointers_match(left, right) &&
               (node->op <= OP_NE ||
                (baa_is_object_pointer(left) && baa_is_object_pointer(right)))) {
        balance(c, node, left == &baa_type_null ? right : left);
    } else {
        return refuse_operands(c, node);
    }
    node->type = &type_bool;
    return node;
}

static Node *type_pointer_arithmetic(Checker *c, Node *node) {
    bool is_reversed = node->children[0]->type->kind != TYPE_POINTER;
    const Type *pointer = node->children[is_reversed]->type;
    Node **other = &node->children[!is_reversed];
    bool is_difference = node->op == OP_SUB && (*other)->type == pointer;
    bool is_offset = type_is_integral((*other)->type) && (node->op == OP_ADD || !is_reversed);
    if (!baa_is_object_pointer(pointer) || !(is_difference || is_offset))
        return refuse_operands(c, node);
    if (pointer->target->kind == TYPE_VOID)
        return baa_refuse(c, node, _("Cast it to `ط٨*` to count in bytes."),
                          _("`عدم*` has no arithmetic"));
    if (baa_is_error(baa_complete(c, pointer->target, node->span)))
        return baa_faulty(node);
    if (is_offset && !baa_is_integer((*other)->type))
        *other = baa_coerce(c, *other, &type_i32);
    node->type = is_difference ? &type_i64 : pointer;
    return node;
}

/* The operands are checked values. */
static Node *type_binary(Checker *c, Node *node) {
    const Type *left = node->children[0]->type, *right = node->children[1]->type;
    Operator op = node->op;
    if (baa_is_error(left) || baa_is_error(right))
        return baa_faulty(node);
    if (op >= OP_EQ && op <= OP_GE)
        return type_comparison(c, node);
    if (op <= OP_SUB && (left->kind == TYPE_POINTER || right->kind == TYPE_POINTER))
        return type_pointer_arithmetic(c, node);
    bool takes_reals = op <= OP_DIV || op >= OP_AND;
    if (takes_reals ? !type_is_arithmetic(left) || !type_is_arithmetic(right)
                    : !type_is_integral(left) || !type_is_integral(right))
        return refuse_operands(c, node);
    if (op >= OP_AND) {
        node->type = &type_bool;
        return node;
    }
    return op >= OP_SHL ? type_shift(c, node) : type_arithmetic(c, node);
}

Node *baa_check_binary(Checker *c, Node *node) {
    node->children[0] = baa_check_value(c, node->children[0]);
    node->children[1] = baa_check_value(c, node->children[1]);
    return type_binary(c, node);
}

Node *baa_check_update(Checker *c, Node *node) {
    Span sign = baa_operator_span(node);
    Node *target = node->children[0] = baa_check_target(c, node->children[0]);
    const Type *type = target->type;
    bool is_step = node->children[1] == NULL;
    Node *operand = is_step ? node_integer(c->arena, sign, &type_i32, 1)
                            : (node->children[1] = baa_check_value(c, node->children[1]));
    node->update = NULL;
    if (is_step && !type_is_integral(type) && !baa_is_object_pointer(type) && !baa_is_error(type))
        return refuse_operand(c, node, type);
    Node *old = baa_implicit(c, NODE_OLD_VALUE, target->span, type, 0, NULL);
    Node *result = baa_implicit(c, NODE_BINARY, node->span, NULL, NODES(old, operand));
    result->op = !is_step ? node->op : node->op == OP_INCREMENT ? OP_ADD : OP_SUB;
    baa_set_operator_span(result, sign);
    result = type_binary(c, result);
    node->update = is_step ? baa_coerce(c, result, type) : baa_convert(c, result, type, USE_STORE);
    node->type = node->update->type;
    return node;
}
