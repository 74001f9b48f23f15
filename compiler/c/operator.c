/* The operators that compute a value: what operands they take, how those are converted, and the
 * type of the result (C17 6.5.3.3, 6.5.5 to 6.5.15, 6.5.17). */
#include "c/parser.h"

static bool is_pointer(const Node *node) {
    return node->type->kind == TYPE_POINTER;
}

Node *c_unary(Parser *p, Operator op, Node *operand, Span span) {
    operand = c_value(p, operand);
    const Type *type = operand->type;
    Node *node = C_NODE(p, NODE_UNARY, span, c_basic(p, C_INT), operand);
    node->op = op;
    bool is_valid = op == OP_NOT       ? type_is_scalar(type)
                    : op == OP_BIT_NOT ? type_is_integral(type)
                                       : type_is_arithmetic(type);
    if (!is_valid) {
        if (!c_is_error(type))
            c_error(p, span, _("`%s` cannot be applied to `%s`"), operator_text(op),
                    c_type_text(p, type));
        return c_spoil(p, node);
    }
    if (op != OP_NOT) {
        node->type = c_promoted(&p->types, type);
        node->children[0] = c_convert(p, operand, node->type);
    }
    node->flags = operand->flags & NODE_INTEGER_CONSTANT;
    return node;
}

bool c_check_steps(Parser *p, const Type *pointer, Span span) {
    if (c_is_complete(pointer->target))
        return true;
    c_error(p, span,
            _("`%s` cannot be used in arithmetic, because what it points at has no known size"),
            c_type_text(p, pointer));
    return false;
}

static void convert_pair(Parser *p, Node **pair, const Type *type) {
    pair[0] = c_convert(p, pair[0], type);
    pair[1] = c_convert(p, pair[1], type);
}

/* The type that two operands, at least one a pointer, are compared or chosen as; or NULL. */
static const Type *common_pointer(Parser *p, const Node *left, const Node *right) {
    const Type *a = left->type, *b = right->type, *target;
    if (is_pointer(left) && c_is_null_pointer(right))
        return c_unqualified(a);
    if (is_pointer(right) && c_is_null_pointer(left))
        return c_unqualified(b);
    if (!is_pointer(left) || !is_pointer(right))
        return NULL;
    if (c_targets_agree(a, b))
        target = c_composite(&p->types, c_unqualified(a->target), c_unqualified(b->target));
    else if (c_meet_through_void(a, b))
        target = c_basic(p, C_VOID);
    else
        return NULL;
    return c_pointer(&p->types,
                     c_qualified(&p->types, target, a->target->qualifiers | b->target->qualifiers));
}

/* Each of the following converts the operands and gives the result's type, or NULL. */

static const Type *arithmetic(Parser *p, Node *node) {
    Node **operands = node->children;
    const Type *a = operands[0]->type, *b = operands[1]->type;
    bool takes_reals = node->op <= OP_DIV || node->op >= OP_EQ;
    if (!takes_reals && (!type_is_integral(a) || !type_is_integral(b)))
        return NULL;
    if (node->op == OP_SHL || node->op == OP_SHR) {
        operands[1] = c_convert(p, operands[1], c_promoted(&p->types, b));
        operands[0] = c_convert(p, operands[0], c_promoted(&p->types, a));
        return c_promoted(&p->types, a);
    }
    const Type *common = c_common_type(&p->types, a, b);
    if (node->op >= OP_EQ)
        c_warn_of_mixed_signs(p, operands[0], operands[1], node->span);
    convert_pair(p, operands, common);
    return node->op >= OP_EQ ? c_basic(p, C_INT) : common;
}

static const Type *pointer_sum(Parser *p, Node *node) {
    Node **operands = node->children;
    bool is_reversed = !is_pointer(operands[0]);
    const Type *pointer = operands[is_reversed]->type, *other = operands[!is_reversed]->type;
    bool is_difference =
        node->op == OP_SUB && other->kind == TYPE_POINTER && c_targets_agree(pointer, other);
    if (!is_difference && (!type_is_integral(other) || (is_reversed && node->op == OP_SUB)))
        return NULL;
    if (!c_check_steps(p, pointer, node->span) ||
        (is_difference && !c_check_steps(p, other, node->span)))
        return c_basic(p, C_ERROR);
    return is_difference ? p->types.difference : c_unqualified(pointer);
}

static const Type *pointer_comparison(Parser *p, Node *node) {
    Node *left = node->children[0], *right = node->children[1];
    if (node->op >= OP_LT &&
        (!is_pointer(left) || !is_pointer(right) || !c_targets_agree(left->type, right->type) ||
         left->type->target->kind == TYPE_FUNCTION))
        return NULL;
    const Type *common = common_pointer(p, left, right);
    if (common == NULL)
        return NULL;
    convert_pair(p, node->children, common);
    return c_basic(p, C_INT);
}

static const Type *binary_type(Parser *p, Node *node) {
    const Type *a = node->children[0]->type, *b = node->children[1]->type;
    if (c_is_error(a) || c_is_error(b))
        return c_basic(p, C_ERROR);
    if (node->op == OP_COMMA)
        return c_unqualified(b);
    if (!type_is_scalar(a) || !type_is_scalar(b))
        return NULL;
    if (node->op == OP_AND || node->op == OP_OR)
        return c_basic(p, C_INT);
    if (a->kind != TYPE_POINTER && b->kind != TYPE_POINTER)
        return arithmetic(p, node);
    if (node->op == OP_ADD || node->op == OP_SUB)
        return pointer_sum(p, node);
    return node->op >= OP_EQ ? pointer_comparison(p, node) : NULL;
}

Node *c_binary(Parser *p, Operator op, Node *left, Node *right) {
    left = c_value(p, left);
    right = c_value(p, right);
    Node *node =
        C_NODE(p, NODE_BINARY, c_span_cover(&p->pp, left->span, right->span), NULL, left, right);
    node->op = op;
    node->type = binary_type(p, node);
    if (node->type == NULL)
        c_error(p, node->span, _("`%s` cannot be applied to `%s` and `%s`"), operator_text(op),
                c_type_text(p, left->type), c_type_text(p, right->type));
    if (node->type == NULL || c_is_error(node->type))
        return c_spoil(p, node);
    if (op != OP_COMMA)
        node->flags = left->flags & right->flags & NODE_INTEGER_CONSTANT;
    return node;
}

static const Type *choice_type(Parser *p, const Node *then, const Node *otherwise) {
    const Type *a = then->type, *b = otherwise->type;
    if (type_is_arithmetic(a) && type_is_arithmetic(b))
        return c_common_type(&p->types, a, b);
    if (is_pointer(then) || is_pointer(otherwise))
        return common_pointer(p, then, otherwise);
    return a->kind == b->kind && a->record == b->record ? c_unqualified(a) : NULL;
}

Node *c_choice(Parser *p, Node *test, Node *then, Node *otherwise) {
    test = c_condition(p, test);
    then = c_value(p, then);
    otherwise = c_value(p, otherwise);
    Span span = c_span_cover(&p->pp, c_span_cover(&p->pp, test->span, then->span), otherwise->span);
    Node *node = C_NODE(p, NODE_IF, span, NULL, test, then, otherwise);
    if (c_is_error(test->type) || c_is_error(then->type) || c_is_error(otherwise->type))
        return c_spoil(p, node);
    node->type = choice_type(p, then, otherwise);
    if (node->type == NULL) {
        c_error(p, span, _("`%s` cannot be applied to `%s` and `%s`"),
                "?:", c_type_text(p, then->type), c_type_text(p, otherwise->type));
        return c_spoil(p, node);
    }
    convert_pair(p, node->children + 1, node->type);
    node->flags = test->flags & then->flags & otherwise->flags & NODE_INTEGER_CONSTANT;
    return node;
}
