/* Baa's types in terms of the tree's. They are interned, so equal types are the same pointer. */
#pragma once

#include "tree/tree.h"

typedef enum Flavor {
    FLAVOR_PLAIN,
    FLAVOR_CHAR,        /* an integer that holds a packed character */
    FLAVOR_TEXT,        /* a pointer to characters */
    FLAVOR_NULL,        /* the pointer `عدم` */
    FLAVOR_VARIADIC,    /* a function whose last parameter points at the extra arguments */
    FLAVOR_HOLDS_CONST, /* an aggregate with a ثابت field somewhere inside */
} Flavor;

extern const Type baa_type_char, baa_type_text, baa_type_null;

typedef struct TypeTable {
    Arena *arena;
    GHashTable *types;
} TypeTable;

void baa_type_table_init(TypeTable *table, Arena *arena);
void baa_type_table_clear(TypeTable *table);
/* The one type equal to `shape`, which is a pointer, an array or a function. */
const Type *baa_intern_type(TypeTable *table, Type shape);
const Type *baa_pointer_to(TypeTable *table, const Type *target);

/* What an integer-like type computes as. */
const Type *baa_promote(const Type *type);
const Type *baa_common_type(const Type *a, const Type *b);

void baa_write_type(GString *out, const Type *type);
void baa_write_declaration(GString *out, const Symbol *symbol);

static inline bool baa_is_error(const Type *type) {
    return type->kind == TYPE_ERROR;
}

static inline bool baa_is_enum(const Type *type) {
    return type->kind == TYPE_INTEGER && type->record != NULL;
}

/* One of the eight integer types; `type_is_integral` is true for all that are integer-like. */
static inline bool baa_is_integer(const Type *type) {
    return type->kind == TYPE_INTEGER && type->record == NULL && type->flavor == FLAVOR_PLAIN;
}

static inline bool baa_is_function_pointer(const Type *type) {
    return type->kind == TYPE_POINTER && type->target->kind == TYPE_FUNCTION;
}

/* Neither a text nor a function pointer; `عدم` is one. */
static inline bool baa_is_object_pointer(const Type *type) {
    return type->kind == TYPE_POINTER && type != &baa_type_text && !baa_is_function_pointer(type);
}

/* The parameters that a caller writes. */
static inline uint32_t baa_named_parameters(const Type *function) {
    return function->param_count - (function->flavor == FLAVOR_VARIADIC);
}
