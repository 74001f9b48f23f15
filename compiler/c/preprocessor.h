/* The preprocessor gives the parser one token at a time. directive.c reads files and obeys their
 * directives, macro.c defines and expands macros, and condition.c evaluates `#if`. */
#pragma once

#include "c/lexer.h"

#define C_MAX_INCLUDE_DEPTH 200
#define C_MAX_INCLUDED_BYTES (128u << 20) /* counting each inclusion */
#define C_MAX_MACRO_DEPTH 1000            /* calls within the arguments of calls */
#define C_MAX_MACRO_WORK 8000000          /* tokens moved and bytes pasted */

typedef enum __attribute__((packed)) MacroKind {
    MACRO_OBJECT,
    MACRO_FUNCTION,
    MACRO_FILE,
    MACRO_LINE,
    MACRO_PRAGMA,
} MacroKind;

typedef struct Macro {
    Symbol symbol;
    MacroKind kind;
    bool is_variadic; /* its last parameter is __VA_ARGS__ */
    bool is_active;   /* being expanded, so its name is not */
    VEC(Name *) parameters;
    Tokens body;
} Macro;

/* All that a name means at this point of the text. `Name.binding` points at it. */
typedef struct Binding {
    Macro *macro;
    uint32_t parameter; /* from 1, while a macro that has it is being defined */
    bool was_reported;  /* as undeclared */
    struct Declared *ordinary;
    struct Declared *tag;
    struct Entity *linked; /* the function or variable of this name that has linkage */
    struct Entity *label;
} Binding;

typedef struct Inclusion {
    Lexer lexer;
    const SourceFile *file;
    uint32_t outer_conditionals;
    int64_t line_shift;        /* by `#line` */
    const char *presumed_name; /* likewise: a string literal, or NULL */
} Inclusion;

typedef struct Conditional {
    Span span;
    bool was_taken;
    bool has_else;
} Conditional;

/* Tokens that are read before the file: a macro's replacement, or with no macro a list that is
 * expanded on its own and ends in TK_END. */
typedef struct Expansion {
    Tokens tokens;
    uint32_t next;
    Macro *macro;
    uint8_t spacing; /* TOKEN_FOLLOWS_SPACE if a space is left over after its last token */
} Expansion;

typedef struct Range {
    uint32_t start;
    uint32_t end;
} Range;

typedef struct MacroArgument {
    Range written;
    Range expanded;
    bool is_expanded;
    uint8_t spacing; /* left over after the expanded tokens */
} MacroArgument;

typedef struct Preprocessor {
    Unit *unit;
    Arena scratch; /* for what does not outlast the analysis */
    bool has_stopped;
    bool lacks_header; /* so undeclared names are no news */
    VEC(Inclusion) inclusions;
    VEC(Conditional) conditionals;
    Map included_once;
    Map headers; /* embedded ones, by name */
    uint64_t included_bytes;

    VEC(Expansion) expansions;
    VEC(MacroArgument) arguments; /* of all calls in progress */
    VEC(Tokens) spare_lists;
    Token unread; /* looked at for a `(` */
    bool has_unread;
    uint8_t spacing; /* left to the next token by the expansions that just ended */
    uint32_t macro_depth;
    uint64_t macro_work;
} Preprocessor;

/* Starts on the unit's file, after the predefined macros and `prelude`. */
void c_preprocessor_start(Preprocessor *pp, Unit *unit, const char *prelude);
/* The next token after expansion; TK_END for ever at the end. */
void c_next_token(Preprocessor *pp, Token *token);

/* Reports an error, unless the analysis has stopped; too many stop it. */
Diagnostic *c_report(Preprocessor *pp, DiagnosticKind kind, Span span, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
Diagnostic *c_vreport(Preprocessor *pp, DiagnosticKind kind, Span span, const char *format,
                      va_list arguments) G_GNUC_PRINTF(4, 0);
/* Reports a limit, with a %s for its value, and ends the text there. */
void c_stop_at_limit(Preprocessor *pp, Span span, const char *format, uint64_t limit);
/* The smallest span around both, or `first` if they are in different files. */
Span c_span_cover(const Preprocessor *pp, Span first, Span last);
/* Indexes a mention of a symbol, if the token is written where its span says. */
void c_add_reference(Unit *unit, const Token *token, Symbol *symbol);
void c_add_symbol(Unit *unit, const Token *token, Symbol *symbol);

static inline Binding *c_binding(Preprocessor *pp, Name *name) {
    if (name->binding == NULL)
        name->binding = ARENA_NEW(&pp->unit->arena, Binding);
    return name->binding;
}

static inline Macro *c_find_macro(const Name *name) {
    return name->binding != NULL ? ((Binding *)name->binding)->macro : NULL;
}

/* directive.c */
void c_read_file_token(Preprocessor *pp, Token *token);

/* macro.c. A directive's tokens end in TK_END. */
void c_define_special_macros(Preprocessor *pp);
void c_define_macro(Preprocessor *pp, const Token *line);
/* Whether a macro's name stands there, and one that may be defined and undefined if `changes`. */
bool c_check_macro_name(Preprocessor *pp, const Token *token, bool changes);
void c_write_macro(GString *out, const Macro *macro);

/* expansion.c */
Tokens c_take_list(Preprocessor *pp);
void c_return_list(Preprocessor *pp, Tokens list);
/* Gives TOKEN_FOLLOWS_SPACE if the list ends in a space and macros that came to nothing. */
uint8_t c_expand_list(Preprocessor *pp, Token *tokens, uint32_t count, Tokens *result);
/* The spellings, with a space where there was any. */
void c_write_tokens(GString *out, const Token *tokens, uint32_t count);

/* condition.c */
bool c_evaluate_condition(Preprocessor *pp, Token *line);
