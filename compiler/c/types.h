/* The types of C, on top of the tree's. Every Type that this front end makes is the start of a
 * CType, and every Record the start of a CRecord. */
#pragma once

#include "tree/tree.h"

/* A type's `flavor`. The integers are in order of rank, each unsigned one after its signed twin.
 * An enumeration has the flavor of the integer type that it is compatible with. */
typedef enum Flavor {
    C_ERROR,
    C_VOID,
    C_BOOL,
    C_CHAR,
    C_SIGNED_CHAR,
    C_UNSIGNED_CHAR,
    C_SHORT,
    C_UNSIGNED_SHORT,
    C_INT,
    C_UNSIGNED,
    C_LONG,
    C_UNSIGNED_LONG,
    C_LONG_LONG,
    C_UNSIGNED_LONG_LONG,
    C_FLOAT,
    C_DOUBLE,
    C_BASIC_COUNT,
    C_DERIVED = C_BASIC_COUNT,
    C_NO_PROTOTYPE, /* a function declared with `()` */
} Flavor;

typedef struct CType {
    Type type;
    uint32_t weight;          /* how many types it is made of, which bounds any walk over it */
    uint8_t alias_qualifiers; /* those that the alias stands for */
    const Name *alias;        /* the typedef name that it was written as, or NULL */
    const Type *unqualified;  /* NULL if that is itself */
    const Type *pointer;      /* to it, once one was needed */
} CType;

typedef struct CRecord {
    Record record;
    bool is_being_defined;
    bool has_const_member;
    bool has_flexible_member;
    uint32_t depth; /* of records within records */
    Map members;    /* name -> 1 + the index of the field that is or contains it */
} CRecord;

/* The symbol of anything but a macro. */
typedef struct Entity {
    Symbol symbol;
    bool is_used;
    bool is_register;
    bool is_inline_only; /* every declaration at file scope says `inline` and not `extern` */
    bool is_bit_field;
    uint8_t bit_width;
    uint8_t bit_shift;
    Span private_use;  /* the first thing in a function that an inline-only one may not have */
    Node **parameters; /* a function's, for their names; may be NULL */
} Entity;

typedef struct Types {
    Arena *arena;
    const Type *basic[C_BASIC_COUNT];
    const Type *size;       /* size_t */
    const Type *difference; /* ptrdiff_t */
} Types;

void c_types_init(Types *types, Arena *arena, Target target);

/* What is derived from the error type is the error type, but for a function. */
const Type *c_qualified(Types *types, const Type *type, unsigned qualifiers);
const Type *c_aliased(Types *types, const Type *type, const Name *alias);
const Type *c_pointer(Types *types, const Type *target);
/* NULL if not even `sizeof` could tell its size. It may be too large for an object. */
const Type *c_array(Types *types, const Type *element, uint64_t length);
/* Keeps `shape->params`. */
const Type *c_function(Types *types, const Type *result, const Type *shape);
/* An incomplete struct, union or, for TYPE_INTEGER, enumeration. */
Type *c_tagged(Types *types, TypeKind kind, const Name *tag, Span span);

/* An object type whose size is known. */
bool c_is_complete(const Type *type);
bool c_compatible(const Type *a, const Type *b);
/* Of compatible types, the one that says all that either does. */
const Type *c_composite(Types *types, const Type *a, const Type *b);
const Type *c_promoted(const Types *types, const Type *type);
/* By the usual arithmetic conversions. */
const Type *c_common_type(const Types *types, const Type *a, const Type *b);
/* What an array is finally made of; any other type itself. */
const Type *c_innermost_element(const Type *type);
/* The field that has the name, or the anonymous member that contains it; or NULL. */
const Field *c_find_member(const Type *type, const Name *name);

/* describe.c */
void c_write_type(GString *out, const Type *type);
void c_write_declaration(GString *out, const Symbol *symbol);

static inline const Type *c_unqualified(const Type *type) {
    return type->qualifiers == 0 ? type : ((const CType *)type)->unqualified;
}

static inline CRecord *c_record(const Type *type) {
    return (CRecord *)type->record;
}

static inline Entity *c_entity(Symbol *symbol) {
    return (Entity *)symbol;
}

static inline bool c_is_error(const Type *type) {
    return type->kind == TYPE_ERROR;
}
