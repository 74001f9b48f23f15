/* Makes the nodes of arithmetic, with their bounds, in the forms that are cheapest on vectors. */
#include "opt/vector/vectorizer.h"

#define MAX_NODES 256

Bounds bounds_of_type(IrType type) {
    Exact count = (Exact)1 << ir_type_bits(type);
    return ir_type_is_signed(type) ? (Bounds){-count / 2, count / 2 - 1} : (Bounds){0, count - 1};
}

IrType bounds_type(Bounds bounds) {
    for (unsigned size = 1; size <= 8; size *= 2) {
        IrType type = ir_integer_type(size);
        if (bounds_fit(bounds, type))
            return type;
        if (bounds_fit(bounds, ir_type_unsigned(type)))
            return ir_type_unsigned(type);
    }
    return IR_VOID;
}

bool node_does_the_same(const Node *a, const Node *b) {
    return a->op == b->op && a->kind == b->kind && a->predicate == b->predicate &&
           a->type == b->type && a->value == b->value && a->amount == b->amount &&
           a->bounds.low == b->bounds.low && a->bounds.high == b->bounds.high;
}

static bool are_equal(const Node *a, const Node *b) {
    return a->operands[0] == b->operands[0] && a->operands[1] == b->operands[1] &&
           a->operands[2] == b->operands[2] && node_does_the_same(a, b);
}

static bool is_condition(const Node *node) {
    return node->bounds.low == -1 && node->bounds.high == 0;
}

/* A condition is cheap to resize, so it has a say only among conditions. */
static uint8_t source_size_of(const Node *node) {
    uint8_t sizes[2] = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(node->operands) && node->operands[i] != NULL; i++) {
        uint8_t *size = &sizes[is_condition(node->operands[i])];
        *size = MAX(*size, node->operands[i]->source_size);
    }
    return MIN(sizes[0] != 0 ? sizes[0] : sizes[1], ir_type_size(node->type));
}

Node *node_make(Vectorizer *v, Node fields) {
    if (fields.kind != NODE_INVARIANT && fields.stream == NULL && !ir_type_is_real(fields.type) &&
        fields.bounds.low == fields.bounds.high)
        return node_constant(v, fields.bounds.low);
    for (uint32_t i = 0; i < v->nodes.count && fields.stream == NULL; i++)
        if (are_equal(v->nodes.items[i], &fields))
            return v->nodes.items[i];
    if (v->nodes.count == MAX_NODES)
        vector_refuse(v, v->latch->last, OBSTACLE_LENGTH);
    Node *node = arena_copy(v->arena, &fields, sizeof fields);
    node->origin = v->reading;
    node->index = v->nodes.count;
    node->source_size = MAX(node->source_size, source_size_of(node));
    for (size_t i = 0; i < G_N_ELEMENTS(node->operands) && node->operands[i] != NULL; i++)
        node->is_carried |= node->operands[i]->is_carried;
    VEC_PUSH(v->arena, v->nodes, node);
    return node;
}

Node *node_constant(Vectorizer *v, Exact number) {
    return node_make(v, (Node){NODE_INVARIANT, .type = IR_I64, .bounds = {number, number}});
}

static Exact wrapped(IrType type, Exact number) {
    int64_t bits = ir_wrap(type, (int64_t)number);
    return ir_type_is_signed(type) ? (Exact)bits : (Exact)(uint64_t)bits;
}

Node *node_unwrapped(Node *node, unsigned bits) {
    while (node->kind == NODE_WRAP && ir_type_bits(node->type) >= bits)
        node = node->operands[0];
    return node;
}

Node *node_read_as(Vectorizer *v, Node *node, IrType type) {
    if (ir_type_is_real(type) || bounds_fit(node->bounds, type))
        return node;
    node = node_unwrapped(node, ir_type_bits(type));
    if (bounds_fit(node->bounds, type))
        return node;
    if (node_is_constant(node))
        return node_constant(v, wrapped(type, node->bounds.low));
    Node fields = {NODE_WRAP, .type = type, .operands = {node}, .bounds = bounds_of_type(type)};
    if (node->kind == NODE_INVARIANT && ir_type_size(type) <= ir_type_size(node->type))
        fields =
            (Node){NODE_INVARIANT, .type = type, .value = node->value, .bounds = fields.bounds};
    return node_make(v, fields);
}

/* The bounds of a result that is wrapped to the width of the type. */
static Bounds within(IrType type, Bounds bounds) {
    bool fits =
        bounds_fit(bounds, ir_type_signed(type)) || bounds_fit(bounds, ir_type_unsigned(type));
    return fits ? bounds : bounds_of_type(type);
}

static Bounds product_bounds(IrType type, Bounds a, Bounds b) {
    Bounds result = {0};
    for (unsigned corner = 0; corner < 4; corner++) {
        Exact product;
        if (__builtin_mul_overflow(corner & 1 ? a.high : a.low, corner & 2 ? b.high : b.low,
                                   &product))
            return bounds_of_type(type);
        result = corner == 0 ? (Bounds){product, product}
                             : bounds_join(result, (Bounds){product, product});
    }
    return result;
}

static Bounds bitwise_bounds(IrOp op, Bounds a, Bounds b) {
    Bounds both = bounds_join(a, b);
    if (op == IR_AND && (a.low >= 0 || b.low >= 0))
        return (Bounds){0, MIN(a.low >= 0 ? a.high : b.high, b.low >= 0 ? b.high : a.high)};
    Exact power = 1;
    while (power <= both.high || -power > both.low)
        power *= 2;
    return (Bounds){both.low < 0 ? -power : 0, power - 1};
}

static Bounds arithmetic_bounds(IrOp op, IrType type, Bounds a, Bounds b) {
    switch (op) {
    case IR_ADD:
        return (Bounds){a.low + b.low, a.high + b.high};
    case IR_SUB:
        return (Bounds){a.low - b.high, a.high - b.low};
    case IR_MUL:
        return product_bounds(type, a, b);
    case IR_NEG:
        return (Bounds){-a.high, -a.low};
    case IR_NOT:
        return (Bounds){-a.high - 1, -a.low - 1};
    default:
        return bitwise_bounds(op, a, b);
    }
}

/* SSE2 multiplies wide lanes slowly or not at all. */
static Node *multiply_by_shifts(Vectorizer *v, IrType type, Node *a, const Node *factor) {
    if (!node_is_constant(factor) || factor->bounds.low < 2 || factor->bounds.low > INT32_MAX)
        return NULL;
    uint64_t number = (uint64_t)factor->bounds.low;
    uint64_t lowest = number & -number;
    bool is_difference = __builtin_popcountll(number) > 2;
    uint64_t rest = is_difference ? number + lowest : number - lowest;
    bool is_narrow = a->source_size != 0 && a->source_size <= 2;
    if (rest != 0 && (!opt_is_power_of_two(rest) || is_narrow || rest > opt_type_mask(type)))
        return NULL;
    Node *low = node_shift(v, IR_SHL, type, a, __builtin_ctzll(lowest));
    if (rest == 0)
        return low;
    return node_arithmetic(v, is_difference ? IR_SUB : IR_ADD, type,
                           node_shift(v, IR_SHL, type, a, __builtin_ctzll(rest)), low);
}

static Node *simplify(Vectorizer *v, IrOp op, IrType type, Node *a, Node *b) {
    if (op == IR_NOT || op == IR_NEG)
        return node_is(a, op) && ir_type_size(a->type) >= ir_type_size(type) ? a->operands[0]
                                                                             : NULL;
    if (op == IR_MUL)
        return node_is_number(b, 1) ? a : multiply_by_shifts(v, type, a, b);
    if (node_is_number(b, op == IR_AND ? -1 : 0))
        return a;
    if (op == IR_AND && node_is_number(b, 1) && node_is(a, IR_NEG) &&
        a->operands[0]->bounds.low == 0 && a->operands[0]->bounds.high == 1)
        return a->operands[0];
    if (op == IR_OR && node_is_number(b, -1))
        return b;
    if ((op == IR_AND || op == IR_OR) && node_is(a, IR_NOT) && node_is(b, IR_NOT) &&
        is_condition(a) && is_condition(b)) {
        Node *inverse =
            node_arithmetic(v, op == IR_AND ? IR_OR : IR_AND, type, a->operands[0], b->operands[0]);
        return node_arithmetic(v, IR_NOT, type, inverse, NULL);
    }
    bool are_opposite =
        (node_is(a, IR_NOT) && a->operands[0] == b) || (node_is(b, IR_NOT) && b->operands[0] == a);
    return op == IR_OR && are_opposite && is_condition(a) && is_condition(b) ? node_constant(v, -1)
                                                                             : NULL;
}

Node *node_arithmetic(Vectorizer *v, IrOp op, IrType type, Node *a, Node *b) {
    if (ir_type_is_real(type))
        return node_make(v, (Node){.op = op, .type = type, .operands = {a, b}});
    if (b != NULL && node_is_constant(a) && !node_is_constant(b) && op != IR_SUB)
        return node_arithmetic(v, op, type, b, a);
    if (b != NULL && node_is_constant(b))
        b = node_read_as(v, b, ir_type_signed(type));
    Node *simpler = simplify(v, op, type, a, b);
    if (simpler != NULL)
        return simpler;
    Bounds bounds = arithmetic_bounds(op, type, a->bounds, b != NULL ? b->bounds : a->bounds);
    return node_make(
        v, (Node){.op = op, .type = type, .operands = {a, b}, .bounds = within(type, bounds)});
}

/* (x + y + 1) >> 1, in any order, for unsigned bytes or words. */
static Node *as_average(Vectorizer *v, const Node *sum) {
    for (unsigned i = 0; i < 6 && node_is(sum, IR_ADD); i++) {
        const Node *inner = sum->operands[i % 2];
        if (!node_is(inner, IR_ADD))
            continue;
        Node *terms[] = {sum->operands[!(i % 2)], inner->operands[0], inner->operands[1]};
        Node *x = terms[(i / 2 + 1) % 3];
        Node *y = terms[(i / 2 + 2) % 3];
        Bounds both = bounds_join(x->bounds, y->bounds);
        if (node_is_number(terms[i / 2], 1) && bounds_fit(both, IR_U16) &&
            MIN(ir_type_size(sum->type), ir_type_size(inner->type)) > 2 && sum->source_size <= 2)
            return node_make(
                v, (Node){.op = IR_AVERAGE, .type = IR_U16, .operands = {x, y}, .bounds = both});
    }
    return NULL;
}

/* Whether (x * multiplier) >> shift is x / divisor for every x from 0 to `most`. */
static bool divides(Exact multiplier, unsigned shift, Exact divisor, Exact most) {
    Exact excess = multiplier * divisor - ((Exact)1 << shift);
    return excess >= 0 && excess * most < (Exact)1 << shift;
}

/* A division by a constant has become a product as wide as its type. A small dividend can do with
 * a shorter reciprocal, in narrower lanes. */
static Node *as_narrow_quotient(Vectorizer *v, IrType type, Node *x, Exact multiplier,
                                unsigned shift) {
    if (multiplier <= 0 || shift > 96 || !bounds_fit(x->bounds, IR_U32))
        return NULL;
    Exact divisor = (((Exact)1 << shift) + multiplier - 1) / multiplier;
    if (divisor > UINT16_MAX || !divides(multiplier, shift, divisor, x->bounds.high))
        return NULL;
    for (IrType lane = IR_U16; lane < ir_type_unsigned(type); lane++) {
        unsigned bits = ir_type_bits(lane);
        for (unsigned extra = 0; extra < 16 && bounds_fit(x->bounds, lane); extra++) {
            Exact shorter = (((Exact)1 << (bits + extra)) + divisor - 1) / divisor;
            if (shorter >> bits == 0 && divides(shorter, bits + extra, divisor, x->bounds.high))
                return node_shift(v, IR_SHR, lane,
                                  node_multiply_high(v, lane, x, node_constant(v, shorter)), extra);
        }
    }
    return NULL;
}

Node *node_shift(Vectorizer *v, IrOp op, IrType type, Node *a, unsigned count) {
    if (count == 0)
        return a;
    Node fields = {.op = op, .type = type, .operands = {a}, .amount = count};
    if (op == IR_SHL) {
        Bounds power = {(Exact)1 << count, (Exact)1 << count};
        fields.bounds = within(type, product_bounds(type, a->bounds, power));
        return node_make(v, fields);
    }
    a = fields.operands[0] = node_read_as(v, a, type);
    Node *simpler = count == 1 ? as_average(v, a) : NULL;
    if (node_is(a, IR_MUL_HIGH) && node_is_constant(a->operands[1]))
        simpler = as_narrow_quotient(v, a->type, a->operands[0], a->operands[1]->bounds.low,
                                     ir_type_bits(a->type) + count);
    fields.bounds = (Bounds){a->bounds.low >> count, a->bounds.high >> count};
    return simpler != NULL ? simpler : node_make(v, fields);
}

Node *node_multiply_high(Vectorizer *v, IrType type, Node *a, Node *b) {
    unsigned bits = ir_type_bits(type);
    a = node_read_as(v, a, type);
    b = node_read_as(v, b, type);
    Node *simpler =
        node_is_constant(b) ? as_narrow_quotient(v, type, a, b->bounds.low, bits) : NULL;
    if (simpler != NULL)
        return simpler;
    Bounds bounds = bounds_of_type(type);
    if (bits < 64) {
        Bounds product = product_bounds(type, a->bounds, b->bounds);
        bounds = (Bounds){product.low >> bits, product.high >> bits};
    }
    return node_make(v,
                     (Node){.op = IR_MUL_HIGH, .type = type, .operands = {a, b}, .bounds = bounds});
}

Node *node_extremum(Vectorizer *v, IrOp op, IrType type, Node *a, Node *b) {
    Bounds x = a->bounds;
    Bounds y = b->bounds;
    Bounds bounds = op == IR_MIN ? (Bounds){MIN(x.low, y.low), MIN(x.high, y.high)}
                                 : (Bounds){MAX(x.low, y.low), MAX(x.high, y.high)};
    return node_make(v, (Node){.op = op, .type = type, .operands = {a, b}, .bounds = bounds});
}
