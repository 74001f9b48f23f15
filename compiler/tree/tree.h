/* The typed syntax tree that every front end produces. It shows what was written: nothing is
 * folded, and what a checker adds is marked implicit.
 *
 * The lowering knows no language. So a checked tree spells out every conversion, and a construct
 * that only one language has is a NODE_FORM, which shows its written children and lowers as its
 * `meaning`. Operands are evaluated left to right. */
#pragma once

#include "tree/type.h"

/* Front ends refuse text that nests deeper, a chain of operators or of `else if` counting as
 * nesting. Compilations run on a stack that is large enough for it. */
#define TREE_MAX_DEPTH 10000

typedef struct Node Node;

/* Comments list the children. One in [brackets] may be NULL. */
typedef enum __attribute__((packed)) NodeKind {
    NODE_ERROR, /* whatever was parsed of something faulty */
    NODE_FORM,  /* any, shown but not lowered; see `form` */

    NODE_PROGRAM,  /* declarations */
    NODE_FUNCTION, /* a NODE_VARIABLE for each parameter, then [body]; `symbol` */
    /* [initializer]; `symbol`. An automatic variable gets its value here, if it has one; the
     * initializer of a static one is lowered from its symbol. */
    NODE_VARIABLE,

    /* Statements. An expression may stand for one. */
    NODE_BLOCK,   /* statements; with a type other than void, the last is its value */
    NODE_IF,      /* condition, then, [else]; with a type other than void it has a value */
    NODE_WHILE,   /* condition, body */
    NODE_DO,      /* body, condition */
    NODE_FOR,     /* [start], [condition], [step], body */
    NODE_SWITCH,  /* integer, body */
    NODE_CASE,    /* [label as written], statements; `integer`; of equal labels the first wins */
    NODE_DEFAULT, /* statements */
    NODE_BREAK,
    NODE_CONTINUE,
    NODE_RETURN, /* [value] */
    NODE_GOTO,   /* `symbol` */
    NODE_LABEL,  /* statements; `symbol` */
    NODE_ASM,    /* outputs, then inputs, all integers or pointers; `assembly` */

    /* Expressions. A condition is any scalar, true unless it is zero. */
    NODE_INTEGER, /* `integer`: also a boolean, a character or a null pointer */
    NODE_REAL,    /* `real` */
    /* `bytes`, terminator included. With an array type it is that array, with a pointer type the
     * address of it. Equal ones share their storage. */
    NODE_TEXT,
    NODE_NAME,  /* `symbol`. A function or array used as a value gives its address. */
    NODE_UNARY, /* operand; `op` */
    /* left, right; `op`. The operands have one type, but for shifts, && and ||, and for a pointer
     * plus or minus any integer. A pointer minus a pointer counts elements. The result of a test
     * is 0 or 1 of the node's type. */
    NODE_BINARY,
    /* operand: between scalars as in C, an array or function to its address, anything to void */
    NODE_CONVERT,
    NODE_ADDRESS, /* operand; one that is not an object is put in a temporary first */
    NODE_DEREF,   /* pointer */
    NODE_INDEX,   /* array or pointer, any integer */
    NODE_MEMBER,  /* aggregate or pointer to one; `field` */
    NODE_ASSIGN,  /* target, value of the same type; gives the value */
    /* target, [value as written]; `op`. For `+=`, `++` and their kin: stores `update`, in which
     * NODE_OLD_VALUE reads the target. Gives the new value, or the old with NODE_POSTFIX. */
    NODE_UPDATE,
    NODE_OLD_VALUE,
    NODE_CALL, /* function or pointer to one, arguments of their final types */
    /* NODE_ELEMENTs: the value of an array or aggregate, whose other bytes are zero. Outside an
     * initializer it is a temporary object. */
    NODE_LIST,
    NODE_ELEMENT,   /* value; `offset` in bytes from the start of its list; a later one overrides */
    NODE_INTRINSIC, /* operands; `intrinsic` */
    NODE_KIND_COUNT,
} NodeKind;

typedef enum __attribute__((packed)) Operator {
    OP_NONE,
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_DIV,
    OP_REM,
    OP_BIT_AND,
    OP_BIT_OR,
    OP_BIT_XOR,
    OP_SHL,
    OP_SHR,
    OP_EQ,
    OP_NE,
    OP_LT,
    OP_LE,
    OP_GT,
    OP_GE,
    OP_AND,
    OP_OR,
    OP_COMMA,
    OP_PLUS,
    OP_NEGATE,
    OP_NOT,
    OP_BIT_NOT,
    OP_INCREMENT,
    OP_DECREMENT,
    OP_COUNT,
} Operator;

typedef enum Intrinsic {
    INTRINSIC_NOP,
    INTRINSIC_TIMESTAMP,
    INTRINSIC_SQRT,     /* real */
    INTRINSIC_VA_START, /* address of the va_list */
    INTRINSIC_VA_ARG,   /* address of the va_list; gives the node's type */
} Intrinsic;

typedef enum NodeFlag {
    NODE_IMPLICIT = 1 << 0, /* added by the checker */
    NODE_POSTFIX = 1 << 1,
    NODE_PARENTHESIZED = 1 << 2,
    NODE_FIRST_PRIVATE_FLAG = 1 << 8, /* this and higher ones are the front end's */
} NodeFlag;

typedef struct Bytes {
    const uint8_t *data;
    uint64_t size;
} Bytes;

typedef struct Form {
    const char *label;  /* untranslated, such as N_("Print") */
    const char *detail; /* such as the name it declares, or NULL */
    Node *meaning;      /* NULL if it does nothing. It may share the written children. */
} Form;

struct Node {
    NodeKind kind;
    Operator op;
    uint16_t flags;
    uint32_t count;
    Span span;
    const Type *type; /* NULL for a statement, and before checking */
    Node **children;
    union {
        int64_t integer;
        double real;
        uint64_t offset;
        const Bytes *bytes;
        Symbol *symbol;
        const Field *field;
        Form *form;
        Node *update;
        const IrAssembly *assembly;
        Intrinsic intrinsic;
        void *syntax; /* a parser's note to its checker; none is left in a finished tree */
    };
};

typedef enum __attribute__((packed)) SymbolKind {
    SYMBOL_VARIABLE,
    SYMBOL_PARAMETER,
    SYMBOL_FUNCTION,
    SYMBOL_TYPE,
    SYMBOL_FIELD,
    SYMBOL_ENUMERATOR,
    SYMBOL_MACRO,
    SYMBOL_LABEL,
} SymbolKind;

typedef enum __attribute__((packed)) Storage {
    STORAGE_AUTOMATIC,
    STORAGE_INTERNAL, /* static, private to the file; local statics too */
    STORAGE_EXTERNAL, /* static, shared between files; imported unless `is_defined` */
} Storage;

struct Symbol {
    SymbolKind kind;
    Storage storage;
    bool is_defined;
    bool is_const;
    bool is_library;
    bool never_returns;
    uint16_t flags; /* the front end's */
    const Name *name;
    const Name *link_name; /* NULL if it is `name` */
    const Type *type;
    Span span;  /* of its name, in its definition if there is one */
    Span scope; /* where the name can be used; unset for the whole program */
    union {
        Node *definition;  /* a function's NODE_FUNCTION with the body */
        Node *initializer; /* a static variable's, or NULL */
        int64_t value;     /* an enumerator's */
    };
    void *front_end; /* the front end's */
    void *lowered;   /* the lowering's */
};

/* With `count` children, all NULL. */
Node *node_new(Arena *arena, NodeKind kind, Span span, uint32_t count);
/* With a copy of `children`. */
Node *node_with(Arena *arena, NodeKind kind, Span span, const Type *type, uint32_t count,
                Node *const *children);
Node *node_integer(Arena *arena, Span span, const Type *type, int64_t value);
Node *node_name(Arena *arena, Span span, Symbol *symbol);
/* An implicit NODE_CONVERT. */
Node *node_convert(Arena *arena, Node *operand, const Type *type);
/* Turns a node into a NODE_FORM, keeping its children. */
void node_make_form(Arena *arena, Node *node, const char *label, Node *meaning);
Symbol *symbol_new(Arena *arena, SymbolKind kind, const Name *name, const Type *type, Span span);

/* What a node lowers as: itself, or the meaning of a form. */
static inline const Node *node_meaning(const Node *node) {
    while (node != NULL && node->kind == NODE_FORM)
        node = node->form->meaning;
    return node;
}

/* For views; safe on a partial tree. The label is translated, such as "While loop". */
const char *node_label(const Node *node);
/* The operator, name or literal that tells the node from others of its kind; may be empty. */
void node_write_detail(GString *out, const Node *node, const SourceSet *sources);
const char *operator_text(Operator op);
