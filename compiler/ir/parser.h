/* What the parts of the IR parser share: tokens and types (parse_type.c), the module (parse.c),
 * function bodies (parse_body.c) and instructions (parse_inst.c).
 *
 * A line is the unit of recovery. After its first error nothing more of it is consumed or
 * reported, so callers need to check `has_failed` only before they act or loop. */
#pragma once

#include "ir/builder.h"
#include "ir/evaluate.h"
#include "ir/parse.h"
#include "ir/words.h"

/* Of one object, all of a function's locals, or all globals. */
#define IR_PARSE_MAX_BYTES ((uint64_t)1 << 30)

typedef struct Register {
    IrValue *value;
    uint32_t definitions;
    uint32_t number; /* UINT32_MAX unless its name is one that the printer would give */
    const Name *name;
} Register;

/* A use of a register, filled in when the function ends. */
typedef struct PendingUse {
    IrInst *inst;
    uint32_t index;
    const IrToken *token;
} PendingUse;

typedef struct IrParser {
    IrModule *module;
    Diagnostics *diagnostics;
    Arena scratch;
    const IrToken *at;
    bool has_failed;

    IrBuilder builder;
    Map registers;
    Map blocks;
    VEC(PendingUse) uses;
    uint64_t frame_size;
} IrParser;

/* A type as written: a scalar, an array of them, or an aggregate passed by value. */
typedef struct WrittenType {
    IrParamType param;
    uint64_t count;
} WrittenType;

void parser_fail(IrParser *p, DiagnosticKind kind, Span span, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
void parser_expected(IrParser *p, const char *what);
bool parser_at(const IrParser *p, IrTokenKind kind);
bool parser_at_mark(const IrParser *p, const char *mark);
/* Whether the line goes on, and not with this closing mark. */
bool parser_continues(const IrParser *p, const char *closer);
bool parser_accept(IrParser *p, const char *mark);
void parser_expect(IrParser *p, const char *mark);
/* An empty token after an error. */
const IrToken *parser_take(IrParser *p, IrTokenKind kind, const char *what);
/* The index of the next word in a table, which is consumed; or -1. */
int parser_accept_word(IrParser *p, IrWord *words, int count);
bool parser_accept_keyword(IrParser *p, IrKeyword keyword);
/* Reports anything left on the line, and goes to the next. */
void parser_end_line(IrParser *p);
/* Goes to the next line without a word. */
void parser_skip_line(IrParser *p);

bool parser_at_type(const IrParser *p);
WrittenType parse_written_type(IrParser *p);
/* A scalar type other than void. */
IrType parse_scalar_type(IrParser *p);
/* That, or a vector type. */
IrType parse_value_type(IrParser *p);
IrScalar parse_scalar(IrParser *p, IrType type);
uint64_t parse_size(IrParser *p);
/* Checks what the printer could not have written, and makes a signature. */
IrSignature *parser_signature(IrParser *p, IrType result, const IrParamType *params, uint32_t count,
                              uint32_t fixed_count, Span span);

/* NULL after reporting an unknown one. */
IrSymbol *parser_symbol(IrParser *p, const IrToken *token);
Register *parser_register(IrParser *p, const IrToken *token);
IrBlock *parse_block_name(IrParser *p);
/* From the line after the opening brace. `names` has a token, or NULL, for each parameter. */
void parse_body(IrParser *p, IrFunction *function, const IrToken *const *names);
/* A new instruction that is in no block; NULL after an error. */
IrInst *parse_instruction(IrParser *p, bool has_result);
