/* Bit-fields as shifts and masks on the unsigned unit that holds them, so that nothing after the
 * front end needs to know of them. */
#include "c/parser.h"

static Node *apply(Parser *p, Operator op, Node *left, uint64_t right) {
    if (right == 0 && (op == OP_SHL || op == OP_SHR))
        return left;
    uint64_t bits = left->type->width == 4 ? (uint32_t)right : right;
    Node *constant = node_integer(p->arena, left->span, left->type, (int64_t)bits);
    Node *node = C_NODE(p, NODE_BINARY, left->span, left->type, left, constant);
    node->op = op;
    return node;
}

static Node *merge(Parser *p, Node *old, Node *bits, uint64_t mask) {
    Node *kept = apply(p, OP_BIT_AND, c_convert(p, old, bits->type), ~mask);
    Node *node =
        C_NODE(p, NODE_BINARY, bits->span, bits->type, apply(p, OP_BIT_AND, bits, mask), kept);
    node->op = OP_BIT_OR;
    return c_convert(p, node, old->type);
}

/* The type in which the field's unit is worked on. */
static const Type *work_type(const Parser *p, const Field *field, bool is_signed) {
    return c_basic(p, (field->type->width == 8 ? C_LONG_LONG : C_INT) + !is_signed);
}

static uint64_t mask_of(const Entity *entity) {
    return UINT64_MAX >> (64 - entity->bit_width) << entity->bit_shift;
}

static Node *in_place(Parser *p, const Field *field, Node *value) {
    Node *bits = c_convert(p, value, work_type(p, field, false));
    return apply(p, OP_SHL, bits, c_entity(field->symbol)->bit_shift);
}

Node *c_storage_unit(Parser *p, const Node *member) {
    const Type *type = c_qualified(&p->types, member->field->type, member->type->qualifiers);
    Node *unit = C_NODE(p, NODE_MEMBER, member->span, type, member->children[0]);
    unit->field = member->field;
    return unit;
}

Node *c_extract_bits(Parser *p, const Field *field, Node *unit) {
    const Entity *entity = c_entity(field->symbol);
    const Type *declared = entity->symbol.type;
    Node *bits = c_convert(p, unit, work_type(p, field, declared->is_signed));
    unsigned spare = 8u * bits->type->width - entity->bit_width;
    if (declared->is_signed)
        bits = apply(p, OP_SHR, apply(p, OP_SHL, bits, spare - entity->bit_shift), spare);
    else
        bits = apply(p, OP_BIT_AND, apply(p, OP_SHR, bits, entity->bit_shift),
                     mask_of(entity) >> entity->bit_shift);
    if (entity->bit_width > 32)
        return c_convert(p, bits, declared);
    return c_convert(
        p, bits, c_basic(p, entity->bit_width < 32 || declared->is_signed ? C_INT : C_UNSIGNED));
}

Node *c_insert_bits(Parser *p, const Field *field, Node *unit, Node *value) {
    return merge(p, unit, in_place(p, field, value), mask_of(c_entity(field->symbol)));
}

Node *c_insert_byte(Parser *p, const Field *field, unsigned index, Node *byte, Node *value) {
    uint64_t mask = mask_of(c_entity(field->symbol)) >> 8 * index & 0xFF;
    if (mask == 0)
        return NULL;
    return merge(p, byte, apply(p, OP_SHR, in_place(p, field, value), 8 * (uint64_t)index), mask);
}
