/* The checker's state, shared by its files. It types the parsed tree in place.
 *
 * A function that checks a node gives the node to put in its place. A faulty expression has the
 * error type, about which nothing more is said. Top-level declarations are resolved on demand,
 * which serves both use before definition and the library. */
#pragma once

#include "baa/syntax.h"
#include "baa/types.h"
#include "tree/constant.h"

/* Where in the program the checker is. */
typedef struct Context {
    uint32_t order; /* of the top-level declaration; later globals and aliases cannot be seen */
    uint32_t muted; /* above zero inside text that the parser already refused */
    bool in_library;
    bool wants_constant; /* a ثابت stands for its value, and characters are converted at once */
} Context;

/* The loop or switch that `توقف` would leave. */
typedef struct Breakable {
    bool is_left; /* by a reachable `توقف` */
    bool in_loop;
} Breakable;

typedef struct Checker {
    Unit *unit;
    Arena *arena;
    TypeTable types;
    const Type *bytes_pointer; /* ط٨*, also the type of a C string */
    const Type *void_pointer;
    bool is_whole; /* all the text was read, so a name that is not found is not declared */
    Context context;
    uint32_t resolving; /* how many top-level declarations wait for another */
    VEC(Declaration *) top_level;
    VEC(Declaration *) library_bodies; /* not checked yet */
    Map members;                       /* by tag and name: a Field, or an enumerator's Symbol */
    Map tags;                          /* the Declaration of each type that has a tag */
    uint32_t tag_count;
    VEC(const Name *) macros; /* gathered for the first suggestion */
    bool has_gathered_macros;

    Declaration *function;
    Symbol *extra_arguments; /* the hidden parameter of a variadic function */
    VEC(Symbol *) locals;
    uint32_t scope_depth;
    Span scope;
    Breakable *breakable;
    bool is_reachable;
} Checker;

/* What it takes to close a scope. */
typedef struct Scope {
    uint32_t local_count;
    Span outer;
} Scope;

/* Checks `unit->tree`. */
void baa_check(Unit *unit, bool is_whole);

/* report.c */
Diagnostic *baa_error(Checker *c, Span span, const char *format, ...) G_GNUC_PRINTF(3, 4);
Diagnostic *baa_warn(Checker *c, DiagnosticKind kind, Span span, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
void baa_hint(Checker *c, Diagnostic *diagnostic, const char *hint);
/* An error at the node, which gets the error type. `hint` may be NULL. */
Node *baa_refuse(Checker *c, Node *node, const char *hint, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
void baa_report_repeat(Checker *c, Mention mention, Span earlier);
/* Reports a name that means nothing here, with the likeliest reason. */
void baa_report_unknown_name(Checker *c, Mention mention, bool is_called);
void baa_report_unknown_type(Checker *c, const TypeSyntax *syntax);
void baa_report_unknown_member(Checker *c, const Type *type, Mention mention);
const char *baa_type_text_of(Checker *c, const Type *type);

static inline bool baa_wants_warning(const Checker *c, DiagnosticKind kind) {
    return diag_wants(&c->unit->diagnostics, kind) && !c->context.in_library;
}

static inline Node *baa_faulty(Node *node) {
    node->type = &type_error;
    return node;
}

/* scope.c */
Scope baa_open_scope(Checker *c, Span span);
void baa_close_scope(Checker *c, Scope scope);
Symbol *baa_new_symbol(Checker *c, SymbolKind kind, Declaration *declaration);
void baa_declare_local(Checker *c, Declaration *declaration);
void baa_declare_top_level(Checker *c, Declaration *declaration);
/* The variable or function that a name means here, resolved; NULL for a built-in or nothing. */
Symbol *baa_find_value(Checker *c, const Name *name);
/* An alias or a tag. */
Symbol *baa_find_type(Checker *c, const Name *name);
/* NULL if the library has no such function. */
Symbol *baa_find_in_library(Checker *c, const Name *name);
void baa_mention(Checker *c, Span span, Symbol *symbol);
void baa_warn_if_unused(Checker *c, const Symbol *symbol);

static inline bool baa_is_alias(const Symbol *symbol) {
    return symbol->kind == SYMBOL_TYPE && symbol->flags == SYNTAX_ALIAS;
}

/* check_type.c */
const Type *baa_resolve_type(Checker *c, const TypeSyntax *syntax);
/* The type with its size known, or the error type: for what is stored, passed or measured. */
const Type *baa_complete(Checker *c, const Type *type, Span span);
const Type *baa_array_of(Checker *c, const Type *element, uint64_t length, Span span);
const Type *baa_function_type(Checker *c, const Type *result, const Type **params, uint32_t count,
                              bool is_variadic, bool is_c);
void baa_resolve_tag(Checker *c, Declaration *declaration);
void *baa_find_member(Checker *c, const Type *type, const Name *name);
bool baa_holds_const(const Type *type);

/* check_declaration.c */
void baa_resolve(Checker *c, Declaration *declaration);
void baa_check_local(Checker *c, Node *node);

/* check_initializer.c: `*type` may be an array of unknown length, and is then completed. */
Node *baa_check_initializer(Checker *c, Node *node, const Type **type);

/* check_statement.c */
Node *baa_check_statement(Checker *c, Node *node);
void baa_check_body(Checker *c, Declaration *function);

/* check_expression.c */
/* Any expression: also a place, a whole array or the call of a عدم function. */
Node *baa_check_expression(Checker *c, Node *node);
/* An expression whose value is used. */
Node *baa_check_value(Checker *c, Node *node);
Node *baa_use_value(Checker *c, Node *node);
/* A place that is written to. */
Node *baa_check_target(Checker *c, Node *node);
Node *baa_bind_name(Checker *c, Node *node, Symbol *symbol);
/* A SYNTAX_TYPE, or a name that is an alias; NULL for anything else, which is left unchecked. */
const Type *baa_check_type_operand(Checker *c, Node *node);
/* False, after an error that calls it `what`, unless it is a constant integer-like value. */
bool baa_check_constant(Checker *c, Node **node, const char *what, int64_t *value);

/* check_operator.c */
Node *baa_check_unary(Checker *c, Node *node);
Node *baa_check_binary(Checker *c, Node *node);
Node *baa_check_update(Checker *c, Node *node);
Node *baa_check_condition(Checker *c, Node *node);

/* convert.c */
typedef enum Use {
    USE_STORE, /* in an initialiser, an assignment or `إرجع` */
    USE_ARGUMENT,
} Use;

/* Between any two scalars, asking no questions. */
Node *baa_coerce(Checker *c, Node *value, const Type *type);
/* An implicit conversion, if there is one. */
Node *baa_convert(Checker *c, Node *value, const Type *type, Use use);
Node *baa_check_cast(Checker *c, Node *node);
bool baa_pointers_match(const Type *a, const Type *b);

/* check_call.c */
Node *baa_check_call(Checker *c, Node *node);
/* The address of the 8-byte slots that hold the extra arguments of a Baa variadic call. */
Node *baa_pack_slots(Checker *c, Span span, Node *const *values, uint32_t count);

/* check_format.c: the arguments are checked already. */
Node *baa_check_format_call(Checker *c, Node *node, Symbol *function, bool is_input);

/* check_variadic.c */
Node *baa_check_variadic_start(Checker *c, Node *node);
Node *baa_check_variadic_next(Checker *c, Node *node);
Node *baa_check_variadic_end(Checker *c, Node *node);

/* meaning.c: builds the trees that Baa's own constructs stand for. */
Node *baa_implicit(Checker *c, NodeKind kind, Span span, const Type *type, uint32_t count,
                   Node *const *children);
/* Turns the node into a form, with the type of its meaning. */
Node *baa_mean(Checker *c, Node *node, const char *label, Node *meaning);
/* An implicit form over `written`. */
Node *baa_wrap(Checker *c, Node *written, const char *label, Node *meaning);
/* A call of a library function; the arguments are coerced to its parameters. */
Node *baa_call_library(Checker *c, const char *name, Span span, uint32_t count,
                       Node *const *arguments);
Node *baa_c_string(Checker *c, Span span, const char *text);
/* The UTF-8 of a checked text literal, in the arena. */
const char *baa_literal_utf8(Checker *c, const Node *literal);
/* The C string that says where a run-time failure happened. */
Node *baa_location(Checker *c, Span span);
/* Wraps an operand in a call of `guard` with it, `limit` unless that is NULL, and the location. */
Node *baa_guard(Checker *c, Node *operand, const char *guard, Node *limit, Span where);
Node *baa_unguarded(Node *node);
/* Makes `الرئيسية` the program's `main`. */
void baa_link_entry_point(Checker *c, Symbol *entry);

static inline bool baa_has_check(const Checker *c, RuntimeCheck check) {
    return (c->unit->options.runtime_checks & check) && !c->context.in_library &&
           c->function != NULL;
}

#define NODES(...) (sizeof((Node *[]){__VA_ARGS__}) / sizeof(Node *)), ((Node *[]){__VA_ARGS__})
