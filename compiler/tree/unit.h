/* What a front end is given, what it leaves, and how the rest of Mijhar sees a language. */
#pragma once

#include "base/cancel.h"
#include "base/diagnostic.h"
#include "tree/tree.h"

typedef struct Language Language;

typedef enum RuntimeCheck {
    CHECK_BOUNDS = 1 << 0,
    CHECK_NULL = 1 << 1,
    CHECK_DIVISION = 1 << 2,
    CHECK_SHIFT = 1 << 3,
    CHECK_ALL = (1 << 4) - 1,
} RuntimeCheck;

typedef struct FrontEndOptions {
    Target target;
    unsigned runtime_checks;
    const char *const *include_dirs; /* ends in NULL; may be NULL */
    const char *const *defines;      /* NAME or NAME=VALUE; likewise */
    bool is_snippet;                 /* wrap the text in an entry point if it has none */
    bool is_to_be_run;               /* refuse what can be explored but not linked or run */
    bool keeps_index;                /* fill in the tokens, symbols, references and borrows */
} FrontEndOptions;

typedef enum __attribute__((packed)) TokenClass {
    TOKEN_KEYWORD,
    TOKEN_TYPE,
    TOKEN_NAME,
    TOKEN_INTEGER,
    TOKEN_REAL,
    TOKEN_TEXT,
    TOKEN_CHARACTER,
    TOKEN_OPERATOR,
    TOKEN_PUNCTUATION,
    TOKEN_DIRECTIVE,
    TOKEN_INVALID,
} TokenClass;

/* A token as the parser saw it. One that a macro produced has the span of the macro's use. */
typedef struct ShownToken {
    Span span;
    TokenClass token_class;
    bool is_from_macro;
    uint32_t length;
    const char *text;  /* its spelling; does not end in NUL */
    const char *value; /* what a literal stands for, or NULL */
} ShownToken;

/* A mention of a name in the text, its declarations included. */
typedef struct Reference {
    Span span;
    Symbol *symbol;
} Reference;

typedef enum BorrowKind {
    BORROW_SCOPE, /* the life of the variable itself */
    BORROW_SHARED,
    BORROW_MUTABLE,
} BorrowKind;

/* One bar of the borrows view. */
typedef struct Borrow {
    BorrowKind kind;
    const char *name;   /* of the variable that lives or is lent */
    const char *holder; /* of the variable that holds the loan, or NULL */
    Span span;          /* the declaration or the borrow expression */
    Span extent;        /* how long it lasts */
    VEC(Note) conflicts;
} Borrow;

/* One source file with all it includes. */
typedef struct Unit {
    const Language *language;
    FrontEndOptions options;
    const Cancel *cancel;
    Arena arena;
    NameTable names;
    SourceSet sources;
    Diagnostics diagnostics;
    const SourceFile *file;

    Node *tree; /* a NODE_PROGRAM, partial after errors; library code is not in it */
    /* The functions and static variables to lower, in order; local statics too. Any other that
     * they mention is lowered with them, so a library costs only what is used. */
    VEC(Symbol *) definitions;
    IrModule *module; /* set by a reader that goes straight to IR */

    VEC(ShownToken) tokens; /* none from the embedded library */
    VEC(Symbol *) symbols;  /* all that the text declares */
    VEC(Reference) references;
    VEC(Borrow) borrows;
} Unit;

/* Something a language offers without a declaration. */
typedef struct BuiltIn {
    const char *name;
    const char *signature;
    const char *description; /* untranslated */
} BuiltIn;

struct Language {
    const char *id;                /* as -x takes it */
    const char *title;             /* untranslated */
    const char *const *extensions; /* with their dots; ends in NULL */
    bool is_right_to_left;
    bool has_borrows;
    const char *line_comment;
    const char *const *member_operators; /* what stands before a field's name; ends in NULL */
    const char *const *keywords;         /* ends in NULL */
    const BuiltIn *built_ins;            /* ends in a NULL name; may be NULL */

    /* Reads `unit->file`, reports what is wrong, and leaves a tree or a module. */
    void (*analyze)(Unit *unit);
    void (*write_type)(GString *out, const Type *type);
    /* A symbol's declaration, as a hover or an outline shows it. */
    void (*write_declaration)(GString *out, const Symbol *symbol);
    /* The text laid out afresh, with the same tokens and comments, for g_free. May be NULL. */
    char *(*format)(const char *text);
};

static inline void unit_add_reference(Unit *unit, Span span, Symbol *symbol) {
    if (unit->options.keeps_index)
        VEC_PUSH(&unit->arena, unit->references, (Reference){span, symbol});
}

/* Adds a newly declared symbol to the index, with the reference that declares it. */
static inline void unit_add_symbol(Unit *unit, Symbol *symbol) {
    if (unit->options.keeps_index)
        VEC_PUSH(&unit->arena, unit->symbols, symbol);
    unit_add_reference(unit, symbol->span, symbol);
}

/* Translated. */
const char *token_class_label(TokenClass token_class);
/* Releases all that the unit owns, its module included. */
void unit_clear(Unit *unit);
