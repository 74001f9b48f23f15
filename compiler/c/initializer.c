/* Initializers (C17 6.7.9). Each pair of braces becomes one list of values at byte offsets. Within
 * it, a stack of cursors follows designators and elided braces into the members. */
#include "c/parser.h"
#include "tree/constant.h"

/* A byte that bit-fields share, as the expression for all that were given so far. */
typedef struct SharedByte {
    uint64_t offset; /* in the whole object */
    Node *value;
} SharedByte;

typedef struct Initializer {
    bool is_static;
    Map shared_bytes;
    VEC(SharedByte *) shared_in_order;
    uint64_t shared_end;
    Map chosen_members; /* a union's offset and depth -> the Field that was last given a value */
} Initializer;

/* One pair of braces. Its cursors lie on the parser's stack, from `root` on. */
typedef struct Braces {
    Initializer *whole;
    uint32_t root;
    uint64_t offset; /* in the whole object */
    uint64_t length; /* how many elements were reached */
} Braces;

/* What a cursor points at. */
typedef struct Place {
    const Type *type;
    uint64_t offset; /* from the start of the braces */
    const Field *bit_field;
} Place;

static Node *braced(Parser *p, Initializer *whole, const Type *type, uint64_t offset);

static bool is_aggregate(const Type *type) {
    return type->kind == TYPE_ARRAY || type_is_record(type);
}

static Node *element(Parser *p, Span span, uint64_t offset, Node *value) {
    Node *node = C_NODE(p, NODE_ELEMENT, span, value->type, value);
    node->offset = offset;
    return node;
}

static bool is_string_for(const Node *value, const Type *type) {
    return value->kind == NODE_TEXT && type->kind == TYPE_ARRAY &&
           type->target->kind == TYPE_INTEGER;
}

static Node *string_value(Parser *p, Node *text, const Type *type) {
    const Type *letter = text->type->target, *wanted = c_unqualified(type->target);
    uint64_t length = text->type->length;
    if (letter->width == 1 ? wanted->width != 1 : !c_compatible(letter, wanted)) {
        c_error(p, text->span, _("`%s` is needed here, not `%s`"), c_type_text(p, type),
                c_type_text(p, text->type));
    } else if (type->length > 0 && type->length < length - 1) {
        c_error(p, text->span, _("this string is too long for `%s`"), c_type_text(p, type));
    } else {
        text->type = type->length > 0 ? type : c_array(&p->types, type->target, length);
        return text;
    }
    return c_spoil(p, C_NODE(p, NODE_ERROR, text->span, NULL, text));
}

static void check_constant(Parser *p, const Node *value, uint32_t errors) {
    if (p->diagnostics->error_count > errors || c_is_error(value->type) || p->is_recovering)
        return;
    const Node *culprit = constant_check_initializer(value);
    if (culprit != NULL)
        c_error(p, culprit->span,
                _("a variable that is `static` or outside a function needs a constant value"));
    else
        c_check_overflow(p, value);
}

/* An expression as the whole value of something of `type`. */
static Node *single_value(Parser *p, const Initializer *whole, Node *value, const Type *type) {
    if (is_string_for(value, type))
        return string_value(p, value, type);
    if (type->kind == TYPE_ARRAY) {
        if (!c_is_error(value->type))
            c_error(p, value->span, _("an array takes its first values from a list in braces"));
        return c_spoil(p, C_NODE(p, NODE_ERROR, value->span, NULL, value));
    }
    uint32_t errors = p->diagnostics->error_count;
    value = c_convert_as_assigned(p, value, type);
    if (whole->is_static && !c_is_error(type))
        check_constant(p, value, errors);
    return value;
}

static Node **shared_byte(Parser *p, Initializer *whole, uint64_t offset, Span span) {
    void **slot = map_slot(&p->pp.scratch, &whole->shared_bytes, offset);
    if (*slot == NULL) {
        *slot = arena_copy(&p->pp.scratch, &(SharedByte){offset}, sizeof(SharedByte));
        VEC_PUSH(&p->pp.scratch, whole->shared_in_order, *slot);
    }
    SharedByte *byte = *slot;
    if (byte->value == NULL)
        byte->value = node_integer(p->arena, span, c_basic(p, C_UNSIGNED_CHAR), 0);
    return &byte->value;
}

/* Braces start their object afresh. */
static void forget_shared_bytes(Initializer *whole, uint64_t offset, uint64_t size) {
    if (offset >= whole->shared_end)
        return;
    for (uint64_t i = 0; i < MIN(size, whole->shared_in_order.count); i++) {
        SharedByte *byte = size < whole->shared_in_order.count
                               ? map_get(&whole->shared_bytes, offset + i)
                               : whole->shared_in_order.items[i];
        if (byte != NULL && byte->offset - offset < size)
            byte->value = NULL;
    }
}

/* A bit-field's unit may overlap its neighbours, so it is written as just the bytes that it
 * touches. Each repeats the bit-fields given before it. */
static Node *bit_field_element(Parser *p, const Braces *braces, Place place, Node *written) {
    const Field *field = place.bit_field;
    Span span = written->span;
    Node *value = written, *variable = NULL;
    int64_t number;
    if (constant_integer(written, &number))
        value = node_integer(p->arena, span, written->type, number);
    else
        variable = c_temporary(p, written, c_unqualified(place.type), &value);
    uint32_t mark = p->pending.count;
    unsigned first = c_entity(field->symbol)->bit_shift / 8u;
    for (unsigned i = first; i < field->type->width; i++) {
        uint64_t offset = braces->offset + place.offset + i;
        Node **shared = shared_byte(p, braces->whole, offset, span);
        Node *byte = c_insert_byte(p, field, i, *shared, value);
        if (byte == NULL)
            break;
        if (constant_integer(byte, &number))
            byte = node_integer(p->arena, span, byte->type, number);
        else
            c_add_link(p);
        *shared = byte;
        braces->whole->shared_end = MAX(braces->whole->shared_end, offset + 1);
        if (i == first && variable != NULL)
            byte = C_NODE(p, NODE_BLOCK, span, byte->type, variable, byte);
        c_push(p, element(p, span, i - first, byte));
    }
    Node *bytes = c_collect(p, NODE_LIST, span, mark);
    bytes->type = c_array(&p->types, c_basic(p, C_UNSIGNED_CHAR), bytes->count);
    Node *form = C_NODE(p, NODE_FORM, span, bytes->type, written);
    form->flags = NODE_IMPLICIT;
    return element(p, span, place.offset + first,
                   c_form(p, form, N_("Bit-field"), field->name->text, bytes));
}

/* Moves past unnamed bit-fields; false if the cursor is at the end of its aggregate. */
static bool settle(Cursor *cursor) {
    const Type *type = cursor->type;
    if (type->kind == TYPE_ARRAY)
        return type->length == 0 || cursor->index < type->length;
    for (; cursor->index < type->record->fields.count; cursor->index++) {
        const Field *field = &type->record->fields.items[cursor->index];
        if (field->name != NULL || !c_entity(field->symbol)->is_bit_field)
            return true;
    }
    return false;
}

static void move_on(Cursor *cursor) {
    cursor->index = cursor->type->kind == TYPE_UNION ? UINT32_MAX : cursor->index + 1;
}

static Place place_of(const Cursor *cursor) {
    const Type *type = cursor->type;
    if (type->kind == TYPE_ARRAY)
        return (Place){type->target, cursor->offset + cursor->index * type_size(type->target)};
    const Field *field = &type->record->fields.items[cursor->index];
    bool is_bit_field = c_entity(field->symbol)->is_bit_field;
    return (Place){is_bit_field ? field->symbol->type : field->type, cursor->offset + field->offset,
                   is_bit_field ? field : NULL};
}

static void enter(Parser *p, Place place) {
    VEC_PUSH(&p->pp.scratch, p->cursors, (Cursor){place.type, place.offset});
}

static bool designate_member(Parser *p, const Type *type) {
    Token name = p->token;
    if (!c_accept(p, TK_NAME)) {
        c_expected(p, _("the name of a member"));
        return false;
    }
    for (;; type = VEC_LAST(p->cursors).type) {
        const Field *field = c_require_member(p, type, &name);
        if (field == NULL)
            return false;
        VEC_LAST(p->cursors).index = (uint64_t)(field - type->record->fields.items);
        if (field->name != NULL)
            return true;
        enter(p, place_of(&VEC_LAST(p->cursors)));
    }
}

static bool designate_element(Parser *p, const Type *type) {
    Node *written = c_conditional_expression(p);
    int64_t index;
    c_close(p, TK_CLOSE_BRACKET);
    if (c_is_error(type) || !c_require_integer_constant(p, written, &index))
        return false;
    if (type->kind != TYPE_ARRAY) {
        c_error(p, written->span, _("`%s` is not an array"), c_type_text(p, type));
        return false;
    }
    if ((uint64_t)index >= (type->length > 0 ? type->length : TYPE_MAX_SIZE)) {
        c_error(p, written->span, _("this index is outside `%s`"), c_type_text(p, type));
        return false;
    }
    VEC_LAST(p->cursors).index = (uint64_t)index;
    return true;
}

static bool is_flexible(Parser *p, const Type *type) {
    if (type->kind != TYPE_ARRAY || type->length > 0)
        return false;
    c_error(p, p->token.span, _("a flexible array member cannot have an initializer"));
    return true;
}

static bool at_designator(const Parser *p) {
    return c_at(p, TK_DOT) || c_at(p, TK_OPEN_BRACKET);
}

static bool read_designators(Parser *p, const Braces *braces) {
    bool is_valid = true;
    p->cursors.count = braces->root + 1;
    for (bool is_first = true; at_designator(p); is_first = false) {
        if (is_valid && !is_first) {
            enter(p, place_of(&VEC_LAST(p->cursors)));
            is_valid = !is_flexible(p, VEC_LAST(p->cursors).type);
        }
        const Type *type = is_valid ? VEC_LAST(p->cursors).type : c_basic(p, C_ERROR);
        bool is_member = c_at(p, TK_DOT);
        c_advance(p);
        is_valid = is_member ? designate_member(p, type) : designate_element(p, type);
    }
    return c_expect(p, TK_ASSIGN) && is_valid;
}

/* Moves to the next place in order, leaving the aggregates that are full. */
static bool find_next(Parser *p, const Braces *braces) {
    if (!is_aggregate(VEC_LAST(p->cursors).type))
        return false;
    while (!settle(&VEC_LAST(p->cursors))) {
        if (p->cursors.count == braces->root + 1) {
            c_error(p, p->token.span, _("too many values for `%s`"),
                    c_type_text(p, VEC_LAST(p->cursors).type));
            return false;
        }
        p->cursors.count--;
        move_on(&VEC_LAST(p->cursors));
    }
    return true;
}

/* Descends to the first place, from the cursor's on, that an expression can fill whole. */
static bool elide_braces(Parser *p, const Node *value, Place *place) {
    while (is_aggregate(place->type) && !is_string_for(value, place->type) &&
           !(type_is_record(place->type) && place->type->record == value->type->record)) {
        enter(p, *place);
        if (c_is_error(value->type) || !settle(&VEC_LAST(p->cursors)))
            return false;
        *place = place_of(&VEC_LAST(p->cursors));
    }
    return true;
}

/* A value for another member starts a union afresh. Looks at the cursors from `first` on. */
static void choose_members(Parser *p, const Braces *braces, uint32_t first, Span span) {
    for (uint32_t i = first; i < p->cursors.count; i++) {
        const Cursor *cursor = &p->cursors.items[i];
        if (cursor->type->kind != TYPE_UNION)
            continue;
        uint64_t offset = braces->offset + cursor->offset;
        Field *member = &cursor->type->record->fields.items[cursor->index];
        void **chosen = map_slot(&p->pp.scratch, &braces->whole->chosen_members,
                                 offset * (C_MAX_RECORD_DEPTH + 1) + c_record(cursor->type)->depth);
        if (*chosen != NULL && *chosen != member) {
            forget_shared_bytes(braces->whole, offset, type_size(cursor->type));
            Node *zero = node_with(p->arena, NODE_LIST, span, cursor->type, 0, NULL);
            Node *reset = element(p, span, cursor->offset, zero);
            zero->flags = reset->flags = NODE_IMPLICIT;
            c_push(p, reset);
        }
        *chosen = member;
    }
}

static Node *any_value(Parser *p, Initializer *whole) {
    return c_at(p, TK_OPEN_BRACE) ? braced(p, whole, c_basic(p, C_ERROR), 0)
                                  : c_assignment_expression(p);
}

/* Reads one value into its place, unless it was read already. False once the place is lost. */
static bool read_item(Parser *p, Braces *braces, Node *value) {
    Span start = value != NULL ? value->span : p->token.span;
    bool is_designated = value == NULL && at_designator(p);
    bool is_placed = is_designated ? read_designators(p, braces) : find_next(p, braces);
    Place place = is_placed ? place_of(&VEC_LAST(p->cursors)) : (Place){0};
    if (!is_placed || is_flexible(p, place.type)) {
        c_push(p, value != NULL ? value : any_value(p, braces->whole));
        return false;
    }
    braces->length = MAX(braces->length, p->cursors.items[braces->root].index + 1);
    uint32_t entered = p->cursors.count;
    choose_members(p, braces, is_designated ? braces->root : entered - 1, start);
    if (value == NULL && c_at(p, TK_OPEN_BRACE)) {
        value = braced(p, braces->whole, place.type, braces->offset + place.offset);
    } else {
        value = value != NULL ? value : c_assignment_expression(p);
        if (!elide_braces(p, value, &place)) {
            c_push(p, value);
            return false;
        }
        choose_members(p, braces, entered, start);
        value = single_value(p, braces->whole, value, place.type);
    }
    Node *item = place.bit_field != NULL && type_is_integral(value->type)
                     ? bit_field_element(p, braces, place, value)
                     : element(p, start, place.offset, value);
    item->span = c_span_from(p, start);
    c_push(p, item);
    move_on(&VEC_LAST(p->cursors));
    return true;
}

static bool has_more_items(Parser *p) {
    return c_accept(p, TK_COMMA) && !c_at(p, TK_CLOSE_BRACE);
}

/* `first` is the first value, if it was read already. */
static Node *list(Parser *p, Braces braces, const Type *type, Span start, Node *first) {
    uint32_t mark = p->pending.count;
    enter(p, (Place){type});
    do {
        if (!read_item(p, &braces, first)) {
            p->cursors.count = braces.root;
            enter(p, (Place){c_basic(p, C_ERROR)});
        }
        first = NULL;
    } while (has_more_items(p));
    bool is_lost = c_is_error(VEC_LAST(p->cursors).type);
    p->cursors.count = braces.root;
    c_close(p, TK_CLOSE_BRACE);
    Node *node = c_collect(p, NODE_LIST, start, mark);
    node->type = type;
    if (type->kind == TYPE_ARRAY && type->length == 0 && !is_lost)
        node->type = c_array(&p->types, type->target, braces.length);
    return is_lost || !c_require_storable(p, node->type, node->span) ? c_spoil(p, node) : node;
}

/* Braces around the one value of a scalar, or around a string. */
static Node *close_single(Parser *p, Node *value, const Type *type) {
    if (has_more_items(p)) {
        c_error(p, p->token.span, _("too many values for `%s`"), c_type_text(p, type));
        p->is_recovering = true;
    }
    c_close(p, TK_CLOSE_BRACE);
    return value;
}

static Node *braced(Parser *p, Initializer *whole, const Type *type, uint64_t offset) {
    Span start = p->token.span;
    Node *node;
    c_advance(p);
    c_descend(p);
    uint32_t outer = c_begin_chain(p);
    if (c_at(p, TK_CLOSE_BRACE)) {
        Diagnostic *error = c_syntax_error(p, span_join(start, p->token.span),
                                           _("a list in braces cannot be empty"));
        diag_fix(p->diagnostics, error, "insert-token", (Span){start.end, start.end}, "0",
                 _("Insert `%s`"), "0");
        c_advance(p);
        node = c_spoil(p, c_collect(p, NODE_ERROR, start, p->pending.count));
    } else if (type_is_scalar(type)) {
        node = c_at(p, TK_OPEN_BRACE) ? braced(p, whole, type, offset)
                                      : single_value(p, whole, c_assignment_expression(p), type);
        node = close_single(p, node, type);
    } else {
        Node *first = c_at(p, TK_STRING) ? c_assignment_expression(p) : NULL;
        forget_shared_bytes(whole, offset, type_size(type));
        node = first != NULL && is_string_for(first, type)
                   ? close_single(p, string_value(p, first, type), type)
                   : list(p, (Braces){whole, p->cursors.count, offset}, type, start, first);
    }
    c_end_chain(p, outer);
    p->depth--;
    return node;
}

Node *c_initializer(Parser *p, const Type *type, bool is_static) {
    Initializer whole = {is_static};
    bool wanted_constant = p->wants_constant;
    p->wants_constant = is_static;
    Node *node = c_at(p, TK_OPEN_BRACE) ? braced(p, &whole, type, 0)
                                        : single_value(p, &whole, c_assignment_expression(p), type);
    p->wants_constant = wanted_constant;
    return node;
}
