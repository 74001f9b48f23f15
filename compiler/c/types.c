/* Makes C's types and relates them: compatibility, composites and conversions (C17 6.2.7, 6.3.1).
 */
#include "c/types.h"

static CType *new_type(Types *types, Type shape, uint32_t weight) {
    CType *made = ARENA_NEW(types->arena, CType);
    made->type = shape;
    made->weight = weight;
    return made;
}

static uint32_t weight_of(const Type *type) {
    return ((const CType *)type)->weight;
}

void c_types_init(Types *types, Arena *arena, Target target) {
    bool is_windows = target == TARGET_WINDOWS;
    const Type *const shapes[C_BASIC_COUNT] = {
        [C_ERROR] = &type_error,
        [C_VOID] = &type_void,
        [C_BOOL] = &type_bool,
        [C_CHAR] = &type_i8,
        [C_SIGNED_CHAR] = &type_i8,
        [C_UNSIGNED_CHAR] = &type_u8,
        [C_SHORT] = &type_i16,
        [C_UNSIGNED_SHORT] = &type_u16,
        [C_INT] = &type_i32,
        [C_UNSIGNED] = &type_u32,
        [C_LONG] = is_windows ? &type_i32 : &type_i64,
        [C_UNSIGNED_LONG] = is_windows ? &type_u32 : &type_u64,
        [C_LONG_LONG] = &type_i64,
        [C_UNSIGNED_LONG_LONG] = &type_u64,
        [C_FLOAT] = &type_f32,
        [C_DOUBLE] = &type_f64,
    };
    types->arena = arena;
    for (Flavor flavor = 0; flavor < C_BASIC_COUNT; flavor++) {
        Type *type = &new_type(types, *shapes[flavor], 1)->type;
        type->flavor = flavor;
        types->basic[flavor] = type;
    }
    types->size = types->basic[is_windows ? C_UNSIGNED_LONG_LONG : C_UNSIGNED_LONG];
    types->difference = types->basic[is_windows ? C_LONG_LONG : C_LONG];
}

static CType *variant_of(Types *types, const Type *type) {
    CType *variant = arena_copy(types->arena, type, sizeof(CType));
    variant->pointer = NULL;
    return variant;
}

const Type *c_qualified(Types *types, const Type *type, unsigned qualifiers) {
    if ((qualifiers & ~type->qualifiers) == 0 || c_is_error(type))
        return type;
    if (type->kind == TYPE_ARRAY)
        return c_array(types, c_qualified(types, type->target, qualifiers), type->length);
    CType *variant = variant_of(types, type);
    variant->type.qualifiers |= qualifiers;
    variant->unqualified = c_unqualified(type);
    return &variant->type;
}

const Type *c_aliased(Types *types, const Type *type, const Name *alias) {
    CType *variant = variant_of(types, type);
    variant->alias = alias;
    variant->alias_qualifiers = type->qualifiers;
    return &variant->type;
}

const Type *c_pointer(Types *types, const Type *target) {
    CType *owner = (CType *)target;
    if (c_is_error(target))
        return target;
    if (owner->pointer == NULL) {
        Type shape = {TYPE_POINTER, .width = 8, .flavor = C_DERIVED, .target = target};
        owner->pointer = &new_type(types, shape, owner->weight + 1)->type;
    }
    return owner->pointer;
}

const Type *c_array(Types *types, const Type *element, uint64_t length) {
    if (c_is_error(element))
        return element;
    if (length > INT64_MAX / MAX(type_size(element), 1))
        return NULL;
    Type shape = {TYPE_ARRAY, .flavor = C_DERIVED, .target = element, .length = length};
    return &new_type(types, shape, weight_of(element) + 1)->type;
}

const Type *c_function(Types *types, const Type *result, const Type *shape) {
    uint64_t weight = weight_of(result) + 1;
    for (uint32_t i = 0; i < shape->param_count; i++)
        weight += weight_of(shape->params[i]);
    Type *type = &new_type(types, *shape, (uint32_t)MIN(weight, INT32_MAX))->type;
    type->kind = TYPE_FUNCTION;
    type->target = result;
    return type;
}

Type *c_tagged(Types *types, TypeKind kind, const Name *tag, Span span) {
    Type shape =
        kind == TYPE_INTEGER ? *types->basic[C_UNSIGNED] : (Type){kind, .flavor = C_DERIVED};
    CRecord *record = ARENA_NEW(types->arena, CRecord);
    record->record = (Record){.tag = tag, .span = span, .align = 1};
    shape.record = &record->record;
    return &new_type(types, shape, 1)->type;
}

bool c_is_complete(const Type *type) {
    if (type->record != NULL)
        return type->record->is_complete;
    if (type->kind == TYPE_ARRAY)
        return type->length > 0;
    return type->kind != TYPE_VOID && type->kind != TYPE_FUNCTION;
}

/* Whether a call with no prototype in sight could pass the arguments that these parameters take. */
static bool takes_promoted_arguments(const Type *function) {
    for (uint32_t i = 0; i < function->param_count; i++) {
        Flavor flavor = function->params[i]->flavor;
        if ((flavor >= C_BOOL && flavor < C_INT) || flavor == C_FLOAT)
            return false;
    }
    return !function->is_variadic;
}

static bool parameters_agree(const Type *a, const Type *b) {
    if (a->flavor == C_NO_PROTOTYPE || b->flavor == C_NO_PROTOTYPE)
        return takes_promoted_arguments(a) && takes_promoted_arguments(b);
    if (a->param_count != b->param_count || a->is_variadic != b->is_variadic)
        return false;
    for (uint32_t i = 0; i < a->param_count; i++) {
        if (!c_compatible(a->params[i], b->params[i]))
            return false;
    }
    return true;
}

bool c_compatible(const Type *a, const Type *b) {
    if (a == b || c_is_error(a) || c_is_error(b))
        return true;
    if (a->kind != b->kind || a->qualifiers != b->qualifiers)
        return false;
    switch (a->kind) {
    case TYPE_POINTER:
        return c_compatible(a->target, b->target);
    case TYPE_ARRAY:
        return (a->length == b->length || a->length == 0 || b->length == 0) &&
               c_compatible(a->target, b->target);
    case TYPE_FUNCTION:
        return c_compatible(a->target, b->target) && parameters_agree(a, b);
    default:
        return a->flavor == b->flavor &&
               (a->record == b->record || a->record == NULL || b->record == NULL);
    }
}

static const Type *composite_function(Types *types, const Type *a, const Type *b) {
    const Type *result = c_composite(types, a->target, b->target);
    if (a->flavor == C_NO_PROTOTYPE || b->flavor == C_NO_PROTOTYPE)
        return c_function(types, result, a->flavor == C_NO_PROTOTYPE ? b : a);
    Type shape = *a;
    shape.params = ARENA_ARRAY(types->arena, const Type *, a->param_count);
    for (uint32_t i = 0; i < a->param_count; i++)
        shape.params[i] = c_composite(types, a->params[i], b->params[i]);
    return c_function(types, result, &shape);
}

const Type *c_composite(Types *types, const Type *a, const Type *b) {
    if (a == b || a->target == NULL || b->target == NULL)
        return c_is_error(a) ? b : a;
    if (a->kind == TYPE_FUNCTION)
        return composite_function(types, a, b);
    const Type *target = c_composite(types, a->target, b->target);
    if (target == a->target && a->length >= b->length)
        return a;
    if (a->kind == TYPE_ARRAY)
        return c_array(types, target, MAX(a->length, b->length));
    return c_qualified(types, c_pointer(types, target), a->qualifiers);
}

const Type *c_promoted(const Types *types, const Type *type) {
    if (!type_is_arithmetic(type))
        return c_unqualified(type);
    return types->basic[MAX(type->flavor, C_INT)];
}

const Type *c_common_type(const Types *types, const Type *a, const Type *b) {
    const Type *high = types->basic[MAX(MAX(a->flavor, b->flavor), C_INT)];
    const Type *low = types->basic[MAX(MIN(a->flavor, b->flavor), C_INT)];
    bool loses_range = high->kind == TYPE_INTEGER && high->is_signed && !low->is_signed &&
                       high->width == low->width;
    return loses_range ? types->basic[high->flavor + 1] : high;
}

const Type *c_innermost_element(const Type *type) {
    while (type->kind == TYPE_ARRAY)
        type = type->target;
    return type;
}

const Field *c_find_member(const Type *type, const Name *name) {
    size_t number = GPOINTER_TO_SIZE(map_get(&c_record(type)->members, map_key(name)));
    return number > 0 ? &type->record->fields.items[number - 1] : NULL;
}
