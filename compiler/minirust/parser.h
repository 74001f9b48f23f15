/* The parser's state, shared by its two halves. After an error it stays quiet until it has found
 * the end of the statement, so one mistake gives one message. */
#pragma once

#include "minirust/front.h"
#include "minirust/lexer.h"

typedef struct SqParser {
    Sq *sq;
    SqToken *token;
    const SqToken *statement; /* the first token of the latest one */
    uint32_t previous_end;
    uint32_t depth;
    uint32_t deepest; /* that the expression being read has reached, chains included */
    bool is_lost;
    bool has_given_up;
} SqParser;

static inline bool sq_at(const SqParser *parser, SqTokenKind kind) {
    return parser->token->kind == kind;
}

static inline SqToken *sq_advance(SqParser *parser) {
    SqToken *token = parser->token;
    if (token->kind != SQ_END) {
        parser->previous_end = token->span.end;
        parser->token++;
    }
    return token;
}

static inline bool sq_accept(SqParser *parser, SqTokenKind kind) {
    return sq_at(parser, kind) && sq_advance(parser) != NULL;
}

/* From `start` to the end of the last token taken. */
static inline Span sq_span_from(const SqParser *parser, uint32_t start) {
    return (Span){start, MAX(start, parser->previous_end)};
}

/* NULL, with nothing reported, while the parser is lost. */
Diagnostic *sq_syntax_error(SqParser *parser, Span span, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* "expected `what`, found ...". */
Diagnostic *sq_unexpected(SqParser *parser, const char *what);
bool sq_expect(SqParser *parser, SqTokenKind kind);
/* Takes `&`, or the first half of `&&`, and then any `mut`. */
bool sq_accept_borrow(SqParser *parser, bool *is_mutable);
/* Gives up on the file if this depth is past the limit. */
bool sq_reach_depth(SqParser *parser, uint32_t depth);

Node *sq_parse_block(SqParser *parser);
Node *sq_parse_expression(SqParser *parser);
/* A block, `if` or `while`, which as a statement ends at its brace. */
Node *sq_parse_braced(SqParser *parser);

static inline bool sq_at_braced(const SqParser *parser) {
    return sq_at(parser, SQ_OPEN_BRACE) || sq_at(parser, SQ_IF) || sq_at(parser, SQ_WHILE);
}
