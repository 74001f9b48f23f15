/* The types of the typed tree, with C's layout. A front end gives its own types (Baa's characters
 * and texts, C's `long` and `long long`, Rust's references) a kind here and tells them apart by
 * `flavor`. */
#pragma once

#include "ir/ir.h"

/* Every object can be reached with a 32-bit displacement. */
#define TYPE_MAX_SIZE ((uint64_t)INT32_MAX - 4096)

typedef struct Type Type;
typedef struct Symbol Symbol;

typedef enum __attribute__((packed)) TypeKind {
    TYPE_ERROR, /* of something already reported: say no more about it */
    TYPE_VOID,
    TYPE_BOOL,
    TYPE_INTEGER, /* enumerations too */
    TYPE_REAL,
    TYPE_POINTER,
    TYPE_ARRAY,
    TYPE_STRUCT,
    TYPE_UNION,
    TYPE_FUNCTION,
} TypeKind;

typedef enum TypeQualifier {
    TYPE_CONST = 1 << 0,
    TYPE_VOLATILE = 1 << 1,
    TYPE_RESTRICT = 1 << 2,
} TypeQualifier;

typedef struct Field {
    const Name *name; /* NULL for an anonymous member */
    const Type *type;
    uint64_t offset;
    Span span;
    Symbol *symbol; /* for the index, or NULL */
    bool is_const;
} Field;

/* The body of a struct, union or enumeration. Qualified copies of the type share it, so it can be
 * completed after they are made. */
typedef struct Record {
    const Name *tag;
    Span span;
    bool is_complete;
    bool has_volatile_member; /* at any depth */
    bool is_classified;       /* this and the next are the lowering's */
    uint16_t integer_bytes;
    uint32_t align;
    uint64_t size;
    VEC(Field) fields;
    VEC(Symbol *) enumerators;
} Record;

struct Type {
    TypeKind kind;
    uint8_t width; /* a scalar's size in bytes */
    bool is_signed;
    bool is_variadic; /* by the C convention */
    uint8_t qualifiers;
    uint8_t flavor;     /* the front end's */
    const Type *target; /* what is pointed at, the element, or the result */
    uint64_t length;    /* of an array; 0 if unknown */
    Record *record;
    const Type **params;
    uint32_t param_count;
};

extern const Type type_error, type_void, type_bool, type_i8, type_i16, type_i32, type_i64, type_u8,
    type_u16, type_u32, type_u64, type_f32, type_f64;

/* None of these interns: a front end compares types by its own rules. */
Type *type_copy(Arena *arena, const Type *type);
Type *type_pointer(Arena *arena, const Type *target);
/* NULL if it would exceed TYPE_MAX_SIZE. */
Type *type_array(Arena *arena, const Type *element, uint64_t length);
/* Copies `params`. */
Type *type_function(Arena *arena, const Type *result, const Type *const *params, uint32_t count);
/* An incomplete struct or union. */
Type *type_record(Arena *arena, TypeKind kind, const Name *tag, Span span);
/* Gives the fields their offsets and completes the type. False if it is too large. */
bool type_lay_out(const Type *type);

uint64_t type_size(const Type *type);
uint32_t type_align(const Type *type);
/* The IR type of a scalar; IR_PTR for what is handled by its address. */
IrType type_to_ir(const Type *type);

static inline bool type_is_record(const Type *type) {
    return type->kind == TYPE_STRUCT || type->kind == TYPE_UNION;
}

static inline bool type_is_integral(const Type *type) {
    return type->kind == TYPE_BOOL || type->kind == TYPE_INTEGER;
}

static inline bool type_is_arithmetic(const Type *type) {
    return type_is_integral(type) || type->kind == TYPE_REAL;
}

static inline bool type_is_scalar(const Type *type) {
    return type_is_arithmetic(type) || type->kind == TYPE_POINTER;
}
