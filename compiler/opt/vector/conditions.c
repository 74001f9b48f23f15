/* Makes the nodes of comparisons and selects. Choosing by a mask takes three instructions, so a
 * select is turned into a minimum, a magnitude or a plain `and` where it can be. */
#include "opt/vector/vectorizer.h"

/* Integers are compared only by IR_EQ and IR_LT. */
Node *node_compare(Vectorizer *v, IrPredicate predicate, IrType type, Node *a, Node *b) {
    Node fields = {.op = IR_CMP, .predicate = predicate, .operands = {a, b}, .bounds = {-1, 0}};
    if (ir_type_is_real(type)) {
        fields.type = ir_integer_type(fields.source_size = ir_type_size(type));
        return node_make(v, fields);
    }
    bool is_unsigned = predicate >= IR_ULT;
    predicate -= is_unsigned ? IR_ULT - IR_LT : 0;
    fields.type = is_unsigned ? ir_type_unsigned(type) : ir_type_signed(type);
    if (predicate <= IR_NE && a->bounds.low >= 0 && !bounds_fit(a->bounds, fields.type))
        fields.type = ir_type_unsigned(type);
    bool swaps = predicate == IR_GT || predicate == IR_LE;
    a = fields.operands[swaps] = node_read_as(v, a, fields.type);
    b = fields.operands[!swaps] = node_read_as(v, b, fields.type);
    fields.predicate = predicate <= IR_NE ? IR_EQ : IR_LT;
    fields.source_size = ir_type_size(bounds_type(bounds_join(a->bounds, b->bounds)));
    Node *test = node_make(v, fields);
    bool is_opposite = predicate == IR_NE || predicate == IR_LE || predicate == IR_GE;
    return is_opposite ? node_arithmetic(v, IR_NOT, IR_I64, test, NULL) : test;
}

/* Whether they are the same in the bits of the type. */
static bool are_alike(Node *a, Node *b, IrType type) {
    unsigned bits = ir_type_bits(type);
    a = node_unwrapped(a, bits);
    b = node_unwrapped(b, bits);
    if (a->kind != NODE_INVARIANT || b->kind != NODE_INVARIANT || a->value != b->value)
        return a == b;
    if (node_is_constant(a))
        return ((uint64_t)(a->bounds.low - b->bounds.low) & opt_type_mask(type)) == 0;
    return MIN(ir_type_bits(a->type), ir_type_bits(b->type)) >= bits;
}

static bool is_extremum_with_constant(const Node *node, IrOp op, const Node *x) {
    return node_is(node, op) && node->operands[0] == x && node_is_constant(node->operands[1]);
}

/* For `low < high ? a : b`. A constant bound may be one off, as canonical forms leave it, and the
 * other operand may have been clamped from the other side already. */
static Node *as_extremum(Vectorizer *v, IrType type, const Node *test, Node *a, Node *b) {
    for (unsigned i = 0; i < 4; i++) {
        bool is_limit_low = i & 1;
        bool is_limit_chosen = i & 2;
        IrOp op = is_limit_low == is_limit_chosen ? IR_MIN : IR_MAX;
        Node *x = test->operands[is_limit_low];
        Node *limit = test->operands[!is_limit_low];
        Node *for_x = is_limit_chosen ? b : a;
        Node *for_limit = is_limit_chosen ? a : b;
        if (node_is_constant(limit) && !are_alike(for_limit, limit, type))
            limit = node_constant(v, limit->bounds.low + (is_limit_low ? 1 : -1));
        if (node_is_constant(x) || !are_alike(for_limit, limit, type) ||
            !bounds_fit(limit->bounds, test->type))
            continue;
        if (are_alike(for_x, x, type))
            return node_extremum(v, op, test->type, x, limit);
        if (node_is_constant(limit) &&
            is_extremum_with_constant(for_x, op == IR_MIN ? IR_MAX : IR_MIN, x) &&
            bounds_fit(for_x->bounds, test->type)) {
            Exact room = limit->bounds.low - for_x->operands[1]->bounds.low;
            if (op == IR_MIN ? room >= 0 : room <= 0)
                return node_extremum(v, op, test->type, for_x, limit);
        }
    }
    return NULL;
}

static bool is_difference(const Node *node, const Node *a, const Node *b) {
    return node_is(node, IR_SUB) && node->operands[0] == a && node->operands[1] == b &&
           node->bounds.low == a->bounds.low - b->bounds.high &&
           node->bounds.high == a->bounds.high - b->bounds.low && ir_type_size(node->type) >= 4;
}

/* |a - b|, where SSE2 has the minimum and the maximum. */
static Node *as_distance(Vectorizer *v, Node *a, Node *b) {
    Bounds both = bounds_join(a->bounds, b->bounds);
    if (!bounds_fit(both, IR_U8) && !bounds_fit(both, IR_I16))
        return NULL;
    Node *larger = node_extremum(v, IR_MAX, IR_I16, a, b);
    Node *smaller = node_extremum(v, IR_MIN, IR_I16, a, b);
    return node_make(v, (Node){.op = IR_SUB,
                               .type = IR_U16,
                               .operands = {larger, smaller},
                               .bounds = {0, both.high - both.low}});
}

/* For `low < high ? a : b`. */
static Node *as_magnitude(Vectorizer *v, IrType type, const Node *test, Node *a, Node *b) {
    Node *low = test->operands[0];
    Node *high = test->operands[1];
    if (is_difference(a, high, low) && is_difference(b, low, high))
        return as_distance(v, low, high);
    bool is_below = node_is_number(high, 0) || node_is_number(high, 1);
    Node *x = is_below ? low : high;
    const Node *negated = is_below ? a : b;
    if ((!is_below && !node_is_number(low, 0) && !node_is_number(low, -1)) ||
        !are_alike(is_below ? b : a, x, type) || !node_is(negated, IR_NEG) ||
        !are_alike(negated->operands[0], x, type) || !ir_types_agree(negated->type, type) ||
        !bounds_fit(x->bounds, ir_type_signed(type)))
        return NULL;
    Node *distance = node_is(x, IR_SUB) && is_difference(x, x->operands[0], x->operands[1])
                         ? as_distance(v, x->operands[0], x->operands[1])
                         : NULL;
    if (distance != NULL)
        return distance;
    Node *sign = node_shift(v, IR_SHR, ir_type_signed(type), x, ir_type_bits(type) - 1);
    return node_make(v, (Node){.op = IR_SUB,
                               .type = type,
                               .operands = {node_arithmetic(v, IR_XOR, type, x, sign), sign},
                               .bounds = {0, MAX(-x->bounds.low, x->bounds.high)}});
}

/* `minps a, b` is exactly a < b ? a : b, NaNs and zeros included. */
static Node *as_real_extremum(Vectorizer *v, const Node *test, Node *a, Node *b) {
    bool is_direct = test->operands[0] == a && test->operands[1] == b;
    if ((test->predicate != IR_LT && test->predicate != IR_GT) ||
        (!is_direct && (test->operands[0] != b || test->operands[1] != a)))
        return NULL;
    return node_extremum(v, (test->predicate == IR_LT) == is_direct ? IR_MIN : IR_MAX, a->type, a,
                         b);
}

static Node *simplify_integers(Vectorizer *v, IrType type, Node *test, Node *a, Node *b) {
    Node *simpler = NULL;
    if (node_is(test, IR_CMP) && test->predicate == IR_LT &&
        !ir_type_is_real(test->operands[0]->type)) {
        simpler = as_extremum(v, type, test, a, b);
        simpler = simpler != NULL ? simpler : as_magnitude(v, type, test, a, b);
    }
    /* The steps of a reduction are easier to find in selects. */
    if (simpler != NULL || a->is_carried || b->is_carried)
        return simpler;
    if (node_is_number(b, 0))
        return node_arithmetic(v, IR_AND, type, test, a);
    if (node_is_number(a, 0))
        return node_arithmetic(v, IR_AND, type, node_arithmetic(v, IR_NOT, IR_I64, test, NULL), b);
    return node_is_number(a, -1) ? node_arithmetic(v, IR_OR, type, test, b) : NULL;
}

Node *node_select(Vectorizer *v, IrType type, Node *condition, Node *a, Node *b) {
    if (node_is_constant(condition) || a == b)
        return node_is_number(condition, 0) ? b : a;
    if (node_is(condition, IR_NOT))
        return node_select(v, type, condition->operands[0], b, a);
    if (node_is(a, IR_SELECT) && a->operands[0] == condition && ir_types_agree(a->type, type))
        a = a->operands[1];
    if (node_is(b, IR_SELECT) && b->operands[0] == condition && ir_types_agree(b->type, type))
        b = b->operands[2];
    Node *simpler = !ir_type_is_real(type)       ? simplify_integers(v, type, condition, a, b)
                    : node_is(condition, IR_CMP) ? as_real_extremum(v, condition, a, b)
                                                 : NULL;
    if (simpler != NULL)
        return simpler;
    Bounds bounds = bounds_join(a->bounds, b->bounds);
    if (!bounds_fit(bounds, ir_type_signed(type)) && !bounds_fit(bounds, ir_type_unsigned(type)))
        bounds = bounds_of_type(type);
    return node_make(
        v, (Node){.op = IR_SELECT, .type = type, .operands = {condition, a, b}, .bounds = bounds});
}
