/* What the stages of the mini-Rust front end share: the marks they leave on nodes and symbols, the
 * types, and each stage's entry. */
#pragma once

#include "tree/unit.h"

#define SQ_MAX_REFERENCE_DEPTH 64

enum {
    SQ_NODE_TERMINATED = NODE_FIRST_PRIVATE_FLAG, /* a statement that has its `;` */
    SQ_NODE_MUTABLE = NODE_FIRST_PRIVATE_FLAG << 1,
    SQ_NODE_DIVERGES = NODE_FIRST_PRIVATE_FLAG << 2, /* control never reaches its end */
    SQ_NODE_FAULTY = NODE_FIRST_PRIVATE_FLAG << 3,   /* a block that could not all be read */
};

enum {
    SQ_SYMBOL_MUTABLE = 1 << 0,
    SQ_SYMBOL_DEFERRED = 1 << 1,     /* declared without a value */
    SQ_SYMBOL_EXITS_WITH_0 = 1 << 2, /* a `main` with no result, though its type has one */
    SQ_SYMBOL_TAKES_PLACE = 1 << 3,  /* its last argument, which is implicit, says where it is */
    SQ_SYMBOL_FAULTY = 1 << 4,       /* a function whose signature could not all be read */
};

typedef struct Sq {
    Unit *unit;
    Arena *arena;
    Diagnostics *diagnostics;
    Map references[2]; /* by mutability: target -> type, so that equal types are one pointer */
    Map functions;     /* name -> symbol */
    Symbol *panic;
} Sq;

typedef VEC(Node *) SqNodes;

#define SQ_ERROR(sq, span, ...) diag_report((sq)->diagnostics, DIAG_SEMANTIC, span, __VA_ARGS__)

/* types.c */

/* The error type if the target is that, or if it nests too deep, which is reported at `span`. */
const Type *sq_reference(Sq *sq, const Type *target, bool is_mutable, Span span);
void sq_write_type(GString *out, const Type *type);
void sq_write_declaration(GString *out, const Symbol *symbol);
const char *sq_type_text(Sq *sq, const Type *type);

static inline bool sq_is_reference(const Type *type) {
    return type != NULL && type->kind == TYPE_POINTER;
}

static inline bool sq_is_mutable_reference(const Type *type) {
    return sq_is_reference(type) && !(type->flavor & 1);
}

/* As the program sees them. */
static inline const Type *sq_result_of(const Symbol *function) {
    return function->flags & SQ_SYMBOL_EXITS_WITH_0 ? &type_void : function->type->target;
}

static inline uint32_t sq_parameter_count(const Symbol *function) {
    return function->type->param_count - ((function->flags & SQ_SYMBOL_TAKES_PLACE) != 0);
}

/* The stages, in order. The last two take a checked function, faulty or not. */

Node *sq_parse(Sq *sq);
void sq_check(Sq *sq, Node *program);
void sq_check_initialization(Sq *sq, const Node *body);
void sq_check_borrows(Sq *sq, const Node *function);

/* The error of a second assignment to a variable that is not `mut`. */
void sq_report_reassignment(Sq *sq, const Node *assignment);

/* library.c */

extern const BuiltIn sq_built_ins[];
/* Puts the built-in functions among `sq->functions`. */
void sq_declare_library(Sq *sq);
/* An implicit text, "FILE:LINE:COLUMN: message". */
Node *sq_place_text(Sq *sq, Span span, const char *message);
/* The divisor, made to end the program with a message when it is zero. */
Node *sq_guard_divisor(Sq *sq, Node *divisor, Span division);
/* A hidden variable that takes the node's value. */
Node *sq_temporary(Sq *sq, Node *value);
