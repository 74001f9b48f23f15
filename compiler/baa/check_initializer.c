/* Lists in braces. A struct or union names its fields. An array's inner braces start a new row, as
 * in C; if they do not fit its shape they are ignored, and the values are taken in order. */
#include "baa/checker.h"

static bool is_braces(const Node *node) {
    return (int)node->kind == SYNTAX_BRACES;
}

static bool is_designator(const Node *node) {
    return (int)node->kind == SYNTAX_DESIGNATOR;
}

static Node *make_element(Checker *c, Node *value, uint64_t offset) {
    Node *element = baa_implicit(c, NODE_ELEMENT, value->span, value->type, NODES(value));
    element->offset = offset;
    return element;
}

/* Checks what is inside a faulty list, for the index. */
static Node *check_loosely(Checker *c, Node *node) {
    if (!is_braces(node) && !is_designator(node))
        return baa_check_expression(c, node);
    c->context.muted++;
    for (uint32_t i = 0; i < node->count; i++)
        node->children[i] = check_loosely(c, node->children[i]);
    c->context.muted--;
    return baa_faulty(node);
}

static Node *check_field(Checker *c, Node *item, const Type *type, Map *seen) {
    if (!is_designator(item)) {
        const char *hint = _("Name each field, as in `{حقل: قيمة}`.");
        return baa_refuse(c, check_loosely(c, item), hint, _("This value names no field"));
    }
    const Mention *mention = item->syntax;
    const Field *field = baa_find_member(c, type, mention->name);
    if (field == NULL) {
        baa_report_unknown_member(c, type, *mention);
        return check_loosely(c, item);
    }
    baa_mention(c, mention->span, field->symbol);
    void **earlier = map_slot(c->arena, seen, map_key(field));
    if (*earlier != NULL)
        baa_error(c, mention->span, _("The field `%s` already has a value"), field->name->text);
    *earlier = item;
    const Type *field_type = field->type;
    item->children[0] = baa_check_initializer(c, item->children[0], &field_type);
    item->kind = NODE_ELEMENT;
    item->type = field->type;
    item->offset = field->offset;
    return item;
}

static Node *check_record_list(Checker *c, Node *list, const Type *type) {
    Map seen = {0};
    list->kind = NODE_LIST;
    list->type = type;
    for (uint32_t i = 0; i < list->count; i++) {
        bool is_positional = !is_designator(list->children[i]);
        list->children[i] = check_field(c, list->children[i], type, &seen);
        if (is_positional)
            break;
    }
    return list;
}

/* `لون:أحمر` was parsed as giving أحمر to a field لون; puts the two names together again. */
static Node *rejoin(Checker *c, Node *designator) {
    const Mention *owner = designator->syntax;
    Node *leaf = designator->children[0];
    while (!(leaf->flags & NODE_PARENTHESIZED) &&
           (leaf->kind == NODE_BINARY || leaf->kind == NODE_INDEX || leaf->kind == NODE_CALL ||
            (int)leaf->kind == SYNTAX_MEMBER || leaf->flags & NODE_POSTFIX)) {
        leaf->span = span_join(owner->span, leaf->span);
        leaf = leaf->children[0];
    }
    if ((int)leaf->kind != SYNTAX_NAME || leaf->flags & NODE_PARENTHESIZED)
        return baa_refuse(c, check_loosely(c, designator), NULL,
                          _("Only a struct or a union has fields to name"));
    Node *name = node_new(c->arena, (NodeKind)SYNTAX_NAME, owner->span, 0);
    name->syntax = owner->name;
    Node *member = node_with(c->arena, (NodeKind)SYNTAX_MEMBER, span_join(owner->span, leaf->span),
                             NULL, NODES(name));
    member->syntax = arena_copy(c->arena, &(Mention){leaf->syntax, leaf->span}, sizeof(Mention));
    *leaf = *member;
    return designator->children[0];
}

/* An array seen as a run of its innermost elements, the leaves. */
typedef struct Shape {
    const Type *leaf;
    uint64_t leaf_size;
    bool has_rows;
    bool ignores_braces;
} Shape;

static uint64_t leaves_in(const Shape *shape, const Type *type) {
    return type_size(type) / shape->leaf_size;
}

/* Braces that name fields belong to one struct, but a row may start with a variable's field. */
static bool is_leaf(Checker *c, const Shape *shape, const Node *item) {
    if (!is_braces(item))
        return true;
    if (!type_is_record(shape->leaf) || item->count == 0 || !is_designator(item->children[0]))
        return false;
    const Name *name = ((const Mention *)item->children[0]->syntax)->name;
    return !shape->has_rows || baa_find_member(c, shape->leaf, name) != NULL ||
           baa_find_value(c, name) == NULL;
}

/* The largest part of an array that starts `position` leaves into it. */
static const Type *part_at(const Shape *shape, const Type *array, uint64_t position) {
    const Type *part = array->target;
    while (part->kind == TYPE_ARRAY && position % leaves_in(shape, part) != 0)
        part = part->target;
    return part;
}

static bool braces_fit(Checker *c, const Shape *shape, const Node *list, const Type *array) {
    uint64_t position = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        const Node *item = list->children[i];
        const Type *part = is_leaf(c, shape, item) ? shape->leaf : part_at(shape, array, position);
        if (part->kind == TYPE_ARRAY ? !braces_fit(c, shape, item, part)
                                     : !is_leaf(c, shape, item) && !type_is_record(part))
            return false;
        position += leaves_in(shape, part);
    }
    return array->length == 0 || position <= leaves_in(shape, array);
}

static Node *check_leaf(Checker *c, const Shape *shape, Node *item) {
    const Type *type = shape->leaf;
    if (is_designator(item) && (int)(item = rejoin(c, item))->kind == SYNTAX_DESIGNATOR)
        return item;
    return baa_check_initializer(c, item, &type);
}

/* Gives how many leaves the list covers. `array` is NULL where braces are ignored. */
static uint64_t fill(Checker *c, const Shape *shape, Node *list, const Type *array) {
    uint64_t position = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        Node *item = list->children[i];
        const Type *part = is_leaf(c, shape, item) ? shape->leaf
                           : shape->ignores_braces ? NULL
                                                   : part_at(shape, array, position);
        uint64_t covered = 1;
        if (part == shape->leaf) {
            item = check_leaf(c, shape, item);
        } else {
            covered = fill(c, shape, item, part);
            item->type = part != NULL ? part : baa_array_of(c, shape->leaf, covered, item->span);
            covered = part != NULL ? leaves_in(shape, part) : covered;
        }
        list->children[i] = make_element(c, item, position * shape->leaf_size);
        position += covered;
    }
    list->kind = NODE_LIST;
    return position;
}

static Node *check_array_list(Checker *c, Node *list, const Type **type) {
    const Type *array = *type;
    Shape shape = {array, .has_rows = array->target->kind == TYPE_ARRAY};
    while (shape.leaf->kind == TYPE_ARRAY)
        shape.leaf = shape.leaf->target;
    shape.leaf_size = type_size(shape.leaf);
    if (shape.leaf_size == 0)
        return check_loosely(c, list);
    shape.ignores_braces = !braces_fit(c, &shape, list, array);
    uint64_t count = fill(c, &shape, list, array);
    uint64_t row = leaves_in(&shape, array->target);
    list->type = array;
    if (array->length == 0 && count == 0) {
        *type = &type_error;
        return baa_refuse(c, list, NULL, _("The length of an array must be above zero"));
    }
    if (array->length == 0)
        list->type = *type = baa_array_of(c, array->target, (count + row - 1) / row, list->span);
    else if (count > leaves_in(&shape, array))
        baa_refuse(c, list, NULL, _("Too many values: `%s` has room for %s"),
                   baa_type_text_of(c, array), NUMBER(leaves_in(&shape, array)));
    return list;
}

Node *baa_check_initializer(Checker *c, Node *node, const Type **type) {
    if (baa_is_error(*type))
        return check_loosely(c, node);
    if (is_braces(node) && (*type)->kind == TYPE_ARRAY)
        return check_array_list(c, node, type);
    if (is_braces(node) && type_is_record(*type))
        return check_record_list(c, node, *type);
    if (is_braces(node))
        return baa_refuse(c, check_loosely(c, node), NULL,
                          _("`%s` takes one value, without braces"), baa_type_text_of(c, *type));
    if ((*type)->kind != TYPE_ARRAY)
        return baa_convert(c, baa_check_value(c, node), *type, USE_STORE);
    if ((*type)->length == 0)
        *type = &type_error;
    return baa_refuse(c, check_loosely(c, node), NULL,
                      _("The values of an array stand in braces, as in `{١، ٢}`"));
}
