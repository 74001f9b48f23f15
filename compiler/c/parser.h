/* The parser descends C's grammar and checks as it goes, because what a name means decides how the
 * text after it is read. Every node that it returns has its type; a faulty one has the error type,
 * about which nothing more is said. */
#pragma once

#include "c/preprocessor.h"
#include "c/types.h"

#define C_MAX_RECORD_DEPTH 256

enum {
    NODE_LVALUE = NODE_FIRST_PRIVATE_FLAG,
    NODE_INTEGER_CONSTANT = NODE_FIRST_PRIVATE_FLAG << 1, /* made as C17 6.6 asks of one */
    NODE_BIT_FIELD = NODE_FIRST_PRIVATE_FLAG << 2,        /* a member that is yet to be read */
};

/* A name in a scope. */
typedef struct Declared {
    Name *name;
    Entity *entity;
    const Type *type; /* as far as the declarations in sight tell it */
    uint32_t depth;   /* 0 for the file */
    bool is_tag;
    struct Declared *shadowed;
} Declared;

/* A loop or a switch. */
typedef struct Breakable {
    struct Breakable *loop; /* the innermost of each, itself included, or NULL */
    struct Breakable *selection;
    bool is_broken;
    bool is_continued;
    const Type *type; /* of a switch's value */
    Map cases;        /* value -> node */
    Node *default_label;
} Breakable;

typedef struct FunctionState {
    Entity *entity; /* NULL outside a function */
    const Type *type;
    Breakable *breakable;
    VEC(Entity *) labels;
    bool is_reachable;
    bool has_warned; /* about the unreachable code here */
} FunctionState;

typedef struct Parameters {
    Type shape; /* of the function, without its result */
    Node **nodes;
    Declared **scope; /* all that the list declares, to be seen again in the body */
    uint32_t scope_count;
} Parameters;

/* One step from a declared name out to its specifiers: a pointer, an array or a function. */
typedef struct Derivation {
    TypeKind kind;
    uint8_t qualifiers;
    bool needs_parameter; /* brackets that only a parameter's first ones may be like */
    bool is_variable_length;
    Span span;
    uint64_t length;
    Parameters *parameters;
} Derivation;

/* Where brace elision and designators stand in one aggregate. */
typedef struct Cursor {
    const Type *type;
    uint64_t offset; /* from the start of the braces */
    uint64_t index;  /* of the element or field */
} Cursor;

typedef struct Parser {
    Unit *unit;
    Arena *arena;
    Diagnostics *diagnostics;
    Preprocessor pp;
    Types types;

    Token token;
    Token next;
    bool has_next;
    Span previous;
    uint64_t position;  /* how many tokens were passed */
    bool is_recovering; /* after a syntax error: all errors are muted */
    bool is_doubtful;   /* after an unknown name, which may be a type: syntax errors are muted */
    bool lacks_brace;   /* a missing `}` was already blamed */
    uint32_t depth;
    uint32_t deepest;

    VEC(Node *) pending; /* the children of all lists in progress */
    VEC(Derivation) derivations;
    VEC(Cursor) cursors;
    VEC(Declared *) declared;
    uint32_t scope_depth;
    VEC(Entity *) linked;
    FunctionState function;
    uint32_t unevaluated; /* how many operators around here do not evaluate their operand */
    uint32_t effects;     /* counts calls and assignments */
    bool wants_constant;  /* in the initializer of a static object */
} Parser;

/* parser.c: tokens, errors and nodes */
void c_advance(Parser *p);
const Token *c_peek(Parser *p);
/* Reports that `what`, already translated, should come here, and starts recovering. */
Diagnostic *c_expected(Parser *p, const char *what);
bool c_expect(Parser *p, TokenKind kind);
/* Expects the closing bracket, and recovers at it if it can. */
void c_close(Parser *p, TokenKind kind);
/* Expects `;`, and recovers at the next statement or declaration. */
void c_end_statement(Parser *p);
/* Called between the items of a list; `position` is where the last began. */
void c_recover(Parser *p, uint64_t position);
Diagnostic *c_syntax_error(Parser *p, Span span, const char *format, ...) G_GNUC_PRINTF(3, 4);
Diagnostic *c_error(Parser *p, Span span, const char *format, ...) G_GNUC_PRINTF(3, 4);
Diagnostic *c_warn(Parser *p, DiagnosticKind kind, Span span, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
void c_note_earlier(Parser *p, Diagnostic *error, Span span);
/* Offers the closest name, if any is close. */
struct Suggestion;
void c_suggest(Parser *p, Diagnostic *error, const Token *name,
               const struct Suggestion *suggestion);
const char *c_type_text(Parser *p, const Type *type);
/* Goes one level deeper, to be undone by `depth--`. Past the limit the text ends. */
void c_descend(Parser *p);
/* A chain such as `a + b + c` is read by a loop, but each link pushes all before it one deeper. */
uint32_t c_begin_chain(Parser *p);
void c_add_link(Parser *p);
void c_end_chain(Parser *p, uint32_t outer);
Span c_span_from(const Parser *p, Span start);
/* Makes the pending nodes from `mark` on the children of a node that began at `start`. */
Node *c_collect(Parser *p, NodeKind kind, Span start, uint32_t mark);
Node *c_form(Parser *p, Node *node, const char *label, const char *detail, Node *meaning);
/* Turns a node into one of the error type that keeps its children. */
Node *c_spoil(Parser *p, Node *node);

#define C_NODE(p, kind, span, type, ...)                                             \
    node_with((p)->arena, kind, span, type, G_N_ELEMENTS(((Node *[]){__VA_ARGS__})), \
              (Node *[]){__VA_ARGS__})

static inline bool c_at(const Parser *p, TokenKind kind) {
    return p->token.kind == kind;
}

static inline bool c_accept(Parser *p, TokenKind kind) {
    if (!c_at(p, kind))
        return false;
    c_advance(p);
    return true;
}

static inline const Type *c_basic(const Parser *p, Flavor flavor) {
    return p->types.basic[flavor];
}

static inline void c_push(Parser *p, Node *node) {
    VEC_PUSH(&p->pp.scratch, p->pending, node);
}

/* scope.c */
void c_open_scope(Parser *p);
void c_close_scope(Parser *p);
/* Puts a name in the innermost scope. */
void c_enter(Parser *p, Declared *declared);
Declared *c_bind(Parser *p, Name *name, Entity *entity, bool is_tag);
/* Not in the index. */
Entity *c_new_entity(Parser *p, SymbolKind kind, const Name *name, const Type *type, Span span);
Entity *c_indexed_entity(Parser *p, SymbolKind kind, const Token *name, const Type *type);
/* Declares something without linkage, which no other declaration in its scope may share. */
Entity *c_declare(Parser *p, SymbolKind kind, const Token *name, const Type *type);
void c_report_redeclaration(Parser *p, const Token *name, const Symbol *earlier);
void c_report_unknown_name(Parser *p, const Token *name, bool is_type);

static inline Declared *c_lookup(const Name *name) {
    return name->binding != NULL ? ((Binding *)name->binding)->ordinary : NULL;
}

/* specifiers.c and record.c */
typedef struct Specifiers {
    const Type *type;
    Span span;
    TokenKind storage;       /* its keyword, or TK_END */
    TokenKind function_word; /* `inline` or `_Noreturn`, if it has one */
    bool is_inline;
    bool never_returns;
    bool declares_tag; /* or enumerators: it needs no declarator */
    Node *definition;  /* of a struct, union or enumeration; or NULL */
} Specifiers;

bool c_starts_specifiers(const Token *token);
Specifiers c_specifiers(Parser *p);
/* Refuses a storage class other than `allowed`, and function specifiers. */
void c_allow_storage(Parser *p, const Specifiers *specifiers, TokenKind allowed);
unsigned c_qualifiers(Parser *p);
const Type *c_qualify(Parser *p, const Type *type, unsigned qualifiers, Span span);
const Type *c_tagged_specifier(Parser *p, Specifiers *specifiers);

/* layout.c */
void c_lay_out(Parser *p, const Type *type);

/* declarator.c */
typedef enum Naming {
    NAMING_REQUIRED,
    NAMING_PARAMETER, /* optional */
    NAMING_NONE,
} Naming;

typedef struct Declarator {
    Token name; /* TK_END if it has none */
    const Type *type;
    Parameters *parameters; /* if it declares a function by listing them */
} Declarator;

Declarator c_declarator(Parser *p, const Type *base, Naming naming);
const Type *c_type_name(Parser *p);
/* Reports an incomplete type. */
bool c_require_complete(Parser *p, const Type *type, Span span);

/* Reports a type, or NULL for one that could not be made, that is too large for an object. */
bool c_require_storable(Parser *p, const Type *type, Span span);

/* declaration.c and linkage.c */
bool c_starts_declaration(Parser *p);
/* Pushes a node for each thing it declares. */
void c_declaration(Parser *p, bool starts_loop);
Node *c_static_assertion(Parser *p);
Node *c_translation_unit(Parser *p);
/* The rest of the text as the body of `main`. */
Node *c_snippet(Parser *p);
Declared *c_declare_linked(Parser *p, const Specifiers *specifiers, const Declarator *declarator);
/* Notes the definition of a function or static object. A tentative one may be repeated. */
void c_define(Parser *p, Entity *entity, const Token *name, bool is_tentative);
/* Notes something that an inline definition may not have. */
void c_note_private_use(Parser *p, Span span);
void c_finish_linkage(Parser *p);

/* initializer.c. The result has the completed type. */
Node *c_initializer(Parser *p, const Type *type, bool is_static);

/* statement.c */
/* The items up to `closer`, in the scope that is open. The opening brace is passed. */
Node *c_function_body(Parser *p, Entity *entity, const Type *type, Span start, TokenKind closer);

/* expression.c and primary.c */
Node *c_expression(Parser *p);
Node *c_assignment_expression(Parser *p);
Node *c_conditional_expression(Parser *p);
Node *c_primary_expression(Parser *p);
Node *c_string_literal(Parser *p);
/* `size_t` constant shown as `label`. */
Node *c_size_form(Parser *p, Node *node, const char *label, const Type *subject, uint64_t value);

/* conversion.c */
/* What an operand gives: a bit-field is read, an array or function becomes its address. */
Node *c_value(Parser *p, Node *node);
/* A value that can be tested. */
Node *c_condition(Parser *p, Node *node);
/* Adds a conversion if the types differ; checks nothing. */
Node *c_convert(Parser *p, Node *node, const Type *type);
Node *c_convert_as_assigned(Parser *p, Node *node, const Type *type);
Node *c_cast(Parser *p, Node *operand, const Type *type, Span span);
/* Of two pointer types: whether they point at compatible types, qualifiers aside. */
bool c_targets_agree(const Type *a, const Type *b);
/* Likewise: whether one points at void and the other not at a function. */
bool c_meet_through_void(const Type *a, const Type *b);
bool c_is_null_pointer(const Node *node);
bool c_is_integer_constant(const Node *node, int64_t *value);
/* As above, and reports what is not one. */
bool c_require_integer_constant(Parser *p, const Node *node, int64_t *value);
/* Reports signed overflow in a constant expression. */
bool c_check_overflow(Parser *p, const Node *node);
void c_warn_of_mixed_signs(Parser *p, const Node *left, const Node *right, Span span);

/* operator.c */
Node *c_unary(Parser *p, Operator op, Node *operand, Span span);
Node *c_binary(Parser *p, Operator op, Node *left, Node *right);
/* Reports a pointer to something whose size is not known. */
bool c_check_steps(Parser *p, const Type *pointer, Span span);
Node *c_choice(Parser *p, Node *test, Node *then, Node *otherwise);

/* object.c: the operators that name or change an object, and calls */
/* Reports an object that is, or is part of, a `register` variable. */
void c_check_addressable(Parser *p, const Node *object);
Node *c_address(Parser *p, Node *operand, Span span);
Node *c_dereference(Parser *p, Node *operand, Span span);
Node *c_subscript(Parser *p, Node *base, Node *index, Span span);
Node *c_member(Parser *p, Node *base, const Token *access, const Token *name);
/* The field of that name, or what contains it; reports one that is missing. */
const Field *c_require_member(Parser *p, const Type *type, const Token *name);
/* `op` is OP_NONE for `=`. `has_effects` is about the value. */
Node *c_assign(Parser *p, Operator op, Node *target, Node *value, bool has_effects);
Node *c_increment(Parser *p, Operator op, Node *target, Span span, bool is_postfix);
/* Declares an unnamed local that holds `value`; `*name` reads it. */
Node *c_temporary(Parser *p, Node *value, const Type *type, Node **name);

/* call.c */
Node *c_check_call(Parser *p, Node *call);
Node *c_variadic_built_in(Parser *p);

/* bit_field.c */
/* The field's value, from the value of the unit that it is stored in. */
Node *c_extract_bits(Parser *p, const Field *field, Node *unit);
/* The unit, with the field replaced by `value`. */
Node *c_insert_bits(Parser *p, const Field *field, Node *unit, Node *value);
/* As above for one byte of the unit, counted from its start; NULL if the field has no bit there. */
Node *c_insert_byte(Parser *p, const Field *field, unsigned index, Node *byte, Node *value);
/* The member as its whole unit. */
Node *c_storage_unit(Parser *p, const Node *member);
