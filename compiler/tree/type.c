#include "tree/type.h"

const Type type_error = {TYPE_ERROR};
const Type type_void = {TYPE_VOID};
const Type type_bool = {TYPE_BOOL, 1};
const Type type_i8 = {TYPE_INTEGER, 1, true};
const Type type_i16 = {TYPE_INTEGER, 2, true};
const Type type_i32 = {TYPE_INTEGER, 4, true};
const Type type_i64 = {TYPE_INTEGER, 8, true};
const Type type_u8 = {TYPE_INTEGER, 1};
const Type type_u16 = {TYPE_INTEGER, 2};
const Type type_u32 = {TYPE_INTEGER, 4};
const Type type_u64 = {TYPE_INTEGER, 8};
const Type type_f32 = {TYPE_REAL, 4, true};
const Type type_f64 = {TYPE_REAL, 8, true};

Type *type_copy(Arena *arena, const Type *type) {
    return arena_copy(arena, type, sizeof *type);
}

Type *type_pointer(Arena *arena, const Type *target) {
    return type_copy(arena, &(Type){TYPE_POINTER, 8, .target = target});
}

Type *type_array(Arena *arena, const Type *element, uint64_t length) {
    if (length > TYPE_MAX_SIZE / MAX(type_size(element), 1))
        return NULL;
    return type_copy(arena, &(Type){TYPE_ARRAY, .target = element, .length = length});
}

Type *type_function(Arena *arena, const Type *result, const Type *const *params, uint32_t count) {
    Type *type = type_copy(arena, &(Type){TYPE_FUNCTION, .target = result, .param_count = count});
    type->params = arena_copy(arena, params, count * sizeof *params);
    return type;
}

Type *type_record(Arena *arena, TypeKind kind, const Name *tag, Span span) {
    Record *record = ARENA_NEW(arena, Record);
    *record = (Record){.tag = tag, .span = span, .align = 1};
    return type_copy(arena, &(Type){kind, .record = record});
}

static uint64_t round_up(uint64_t size, uint32_t align) {
    return (size + align - 1) / align * align;
}

bool type_lay_out(const Type *type) {
    Record *record = type->record;
    uint64_t size = 0;
    record->align = 1;
    VEC_EACH(i, record->fields) {
        Field *field = &record->fields.items[i];
        uint32_t align = type_align(field->type);
        field->offset = type->kind == TYPE_UNION ? 0 : round_up(size, align);
        size = MAX(size, field->offset + MIN(type_size(field->type), TYPE_MAX_SIZE + 1));
        record->align = MAX(record->align, align);
    }
    size = round_up(size, record->align);
    record->size = MIN(size, TYPE_MAX_SIZE);
    record->is_complete = true;
    return size <= TYPE_MAX_SIZE;
}

uint64_t type_size(const Type *type) {
    uint64_t count = 1;
    for (; type->kind == TYPE_ARRAY; type = type->target)
        count *= type->length;
    return count * (type_is_record(type) ? type->record->size : type->width);
}

uint32_t type_align(const Type *type) {
    while (type->kind == TYPE_ARRAY)
        type = type->target;
    return MAX(type_is_record(type) ? type->record->align : type->width, 1);
}

IrType type_to_ir(const Type *type) {
    switch (type->kind) {
    case TYPE_ERROR:
    case TYPE_VOID:
        return IR_VOID;
    case TYPE_BOOL:
        return IR_I1;
    case TYPE_INTEGER:
        return (IrType)((type->is_signed ? IR_I8 : IR_U8) + __builtin_ctz(type->width));
    case TYPE_REAL:
        return type->width == 4 ? IR_F32 : IR_F64;
    default:
        return IR_PTR;
    }
}
