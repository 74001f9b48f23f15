/* The state of the recursive-descent parser, shared by its files.
 *
 * After a syntax error the parser is `lost`: it reports nothing and builds what it can, until the
 * end of the statement or declaration, where it finds its place again. */
#pragma once

#include "baa/syntax.h"

#define LOOKAHEAD 256

typedef struct Parser {
    Unit *unit;
    Arena *arena;
    Preprocessor pp;
    Token token;
    Span previous;
    uint32_t consumed; /* how many tokens so far */
    Token ahead[LOOKAHEAD];
    uint32_t ahead_first;
    uint32_t ahead_count;
    VEC(Node *) pending; /* the children of the nodes being built */
    VEC(Node *) hoisted; /* declarations that stood in a function and belong outside */
    uint32_t depth;
    uint32_t deepest; /* the depth of the expression so far, counting its chains of operators */
    uint32_t statement_start; /* of an assignment or call being parsed, unless a macro began it */
    uint32_t mistakes;
    uint32_t last_mistake; /* `consumed` at that time, plus 1 */
    bool is_lost;
    bool is_in_label;
} Parser;

/* parser.c */
void baa_advance(Parser *p);
/* The token `distance` places on; 0 is the current one. It is TOK_END beyond LOOKAHEAD. */
const Token *baa_peek(Parser *p, uint32_t distance);
/* The kind of token after the parenthesis that closes the one at `distance`. */
TokenKind baa_after_parentheses(Parser *p, uint32_t distance);
/* An error that leaves the parser in its place. NULL if it follows from another. */
Diagnostic *baa_mistake(Parser *p, Span span, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Reports that `what` should stand at the current token, and makes the parser lost. */
Diagnostic *baa_expected(Parser *p, const char *what);
bool baa_expect(Parser *p, TokenKind kind);
Mention baa_expect_name(Parser *p);
/* Takes the `.`, or skips to where the next statement seems to start. */
void baa_end_statement(Parser *p);
void baa_recover(Parser *p);
/* Replaces the current token, with an error and a fix. */
void baa_correct_token(Parser *p, TokenKind right);
/* At the start of a statement or a type: corrects a name that can only be a misspelt keyword. */
void baa_correct_keyword(Parser *p);
/* Passes, with an error, a dot or semicolon behind a brace or a header. */
void baa_refuse_terminator(Parser *p);
/* Passes a name that is a keyword in this place. */
void baa_take_word(Parser *p);
void baa_refuse_depth(Parser *p);
/* A node from `start` to the last token, whose children are those pending above `mark`. */
Node *baa_finish_node(Parser *p, int kind, Span start, uint32_t mark);
/* A node from `start` to the last token, with up to two children. */
Node *baa_make_node(Parser *p, int kind, Span start, uint32_t count, Node *first, Node *second);

/* parse_type.c */
bool baa_at_type_operand(Parser *p);
TypeSyntax *baa_parse_type(Parser *p);
TypeSyntax *baa_parse_dimensions(Parser *p, TypeSyntax *element);
TypeSyntax *baa_new_type_syntax(Parser *p, TokenKind kind, Span span, TypeSyntax *target);

/* parse_expression.c */
Node *baa_parse_expression(Parser *p);
Node *baa_parse_initializer(Parser *p);

/* parse_statement.c */
Node *baa_parse_statement(Parser *p);
Node *baa_parse_block(Parser *p);

/* parse_declaration.c */
bool baa_at_declaration(Parser *p);
/* Whether a function's definition starts here. */
bool baa_at_function(Parser *p);
/* A variable, without what ends it. */
Node *baa_parse_variable(Parser *p);
Node *baa_parse_local_declaration(Parser *p);

static inline bool baa_at(const Parser *p, TokenKind kind) {
    return p->token.kind == kind;
}

static inline bool baa_accept(Parser *p, TokenKind kind) {
    if (p->token.kind != kind)
        return false;
    baa_advance(p);
    return true;
}

static inline void baa_push(Parser *p, Node *child) {
    VEC_PUSH(p->arena, p->pending, child);
}

/* Counts one level of nesting; `p->depth--` ends it. Past the limit the text ends. */
static inline void baa_descend(Parser *p) {
    if (++p->depth > p->deepest)
        p->deepest = p->depth;
    if (G_UNLIKELY(p->depth > TREE_MAX_DEPTH))
        baa_refuse_depth(p);
}

/* Flags the node if there were mistakes since the count was `mistakes`. */
static inline Node *baa_flag_if_faulty(const Parser *p, Node *node, uint32_t mistakes) {
    if (p->mistakes != mistakes)
        node->flags |= NODE_FAULTY;
    return node;
}
