/* What the parser hands to the checker. Functions and tags may be used before their definition, so
 * the whole file is parsed first, into the nodes of the typed tree. Those that wait for a name or a
 * type have a kind from here, until the checker gives them their real one. */
#pragma once

#include "baa/preprocessor.h"

#define BAA_ENTRY_POINT "الرئيسية"

/* Comments list the children, then what `Node.syntax` points at. */
enum {
    SYNTAX_NAME = NODE_KIND_COUNT, /* Name */
    SYNTAX_MEMBER,                 /* operand; Mention */
    SYNTAX_CAST,                   /* operand; TypeSyntax */
    SYNTAX_SIZE,                   /* an expression or a SYNTAX_TYPE */
    SYNTAX_TYPE,                   /* TypeSyntax */
    SYNTAX_BRACES,                 /* expressions, braces and designators */
    SYNTAX_DESIGNATOR,             /* value; Mention */
    SYNTAX_PRINT,                  /* value */
    SYNTAX_READ,                   /* variable */
    /* Each of these has a Declaration. */
    SYNTAX_VARIABLE, /* [initializer]; parameters, fields and enumerators too */
    SYNTAX_FUNCTION, /* parameters, a free place if it is variadic, [body] */
    SYNTAX_ALIAS,
    SYNTAX_TAG, /* fields or enumerators */
};

enum {
    NODE_FAULTY = NODE_FIRST_PRIVATE_FLAG,       /* holds a syntax error: say no more about it */
    NODE_LITERAL = NODE_FIRST_PRIVATE_FLAG << 1, /* an integer literal, or arithmetic on such */
};

typedef struct Mention {
    Name *name; /* NULL if it is missing */
    Span span;
} Mention;

typedef struct TypeSyntax TypeSyntax;

/* `kind` is a type's keyword, TOK_NAME for an alias, TOK_STAR, TOK_OPEN_BRACKET, TOK_FUNCTION or
 * TOK_INVALID. */
struct TypeSyntax {
    TokenKind kind;
    bool is_variadic;
    Span span;          /* of the name, where there is one */
    TypeSyntax *target; /* what is pointed at, the element, or the result */
    TypeSyntax *next;   /* the following parameter */
    union {
        Name *name;
        Node *length; /* NULL if it is left out */
        TypeSyntax *params;
    };
};

typedef enum Qualifier {
    QUALIFIER_CONST = 1 << 0,
    QUALIFIER_STATIC = 1 << 1,
    QUALIFIER_EXTERN = 1 << 2,
} Qualifier;

typedef enum __attribute__((packed)) Progress {
    UNRESOLVED,
    RESOLVING,
    RESOLVED,
} Progress;

/* A symbol's `front_end` is the declaration that defines it, or else its first. */
typedef struct Declaration {
    Mention mention;
    TypeSyntax *syntax; /* of a function, its result; of a tag, only the keyword */
    Node *node;
    uint8_t qualifiers;
    bool has_faulty_body;
    bool is_variadic;

    /* The checker's. */
    Progress progress;
    bool is_used;
    uint32_t order; /* among the top-level declarations; for a local, the depth of its scope */
    uint32_t first_order; /* that of the first declaration of the symbol */
    Symbol *symbol;
    Symbol *hidden; /* the local of the same name in an outer scope */
    Node *constant; /* the value of a ثابت, if it is known */
} Declaration;

/* An operator's node keeps the operator's own span until it is checked. */
static inline void baa_set_operator_span(Node *node, Span span) {
    node->offset = (uint64_t)span.end << 32 | span.start;
}

static inline Span baa_operator_span(const Node *node) {
    return (Span){(uint32_t)node->offset, (uint32_t)(node->offset >> 32)};
}

/* A NODE_PROGRAM. `is_whole` is false if some of the text, which may declare names, was not read.
 */
Node *baa_parse(Unit *unit, bool *is_whole);
/* The one top-level declaration at a position in the library. */
Node *baa_parse_library_declaration(Unit *unit, uint32_t position);
