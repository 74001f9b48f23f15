/* Reads a YAPL file a line at a time. A line gets at most one error, and the next starts afresh. */
#pragma once

#include "yapl/program.h"

typedef VEC(Node *) YaplNodes;

typedef enum YaplTokenKind {
    YAPL_END_OF_LINE,
    YAPL_WORD,
    YAPL_NUMBER,
    YAPL_TEXT,
    YAPL_SIGN, /* any other character */
} YaplTokenKind;

typedef struct YaplToken {
    YaplTokenKind kind;
    Span span;
    const char *text;
    uint32_t length;
} YaplToken;

typedef struct YaplScanner {
    YaplProgram *program;
    const char *at; /* just after `token` */
    YaplToken token;
    Span line; /* from its first token to the last one taken */
    bool has_failed;
} YaplScanner;

/* Goes to the next line that has a token. False at the end, or when it is time to give up. */
bool yapl_next_line(YaplScanner *scanner);
/* Takes the current token, which the tokens view will show as being of this class. */
YaplToken yapl_take(YaplScanner *scanner, TokenClass token_class);
/* Takes all up to the next blank, or the rest of the line, as one token. */
YaplToken yapl_take_run(YaplScanner *scanner, TokenClass token_class, bool to_line_end);
bool yapl_at(const YaplScanner *scanner, const char *text);
bool yapl_accept(YaplScanner *scanner, const char *text);

/* NULL if the line has had its error. */
Diagnostic *yapl_fail(YaplScanner *scanner, Span span, const char *format, ...) G_GNUC_PRINTF(3, 4);
Diagnostic *yapl_expected(YaplScanner *scanner, const char *what);
void yapl_expect(YaplScanner *scanner, const char *text);
void yapl_expect_end(YaplScanner *scanner);

/* Each fails, and gives a harmless value, if what it wants is not there. */
int32_t yapl_read_number(YaplScanner *scanner, int32_t least, int32_t most);
YaplOperand yapl_read_name(YaplScanner *scanner);
YaplOperand yapl_read_text(YaplScanner *scanner);

/* A node that shows a span's text beside its label, or shows `detail` if that is not NULL. */
Node *yapl_node(YaplScanner *scanner, const char *label, const char *detail, Span span,
                const YaplNodes *children);
/* Reads the rest of a line of code into the function. */
void yapl_read_code(YaplScanner *scanner, YaplFunction *function, YaplNodes *body);
