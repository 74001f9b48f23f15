/* The vocabulary of IR text, in Arabic and English, for the printer and the parser. */
#pragma once

#include "ir/ir.h"

/* Indexed by IrNames. */
typedef const char *const IrWord[2];

typedef enum IrKeyword {
    IR_WORD_FUNCTION,
    IR_WORD_GLOBAL,
    IR_WORD_EXTERNAL,
    IR_WORD_INTERNAL,
    IR_WORD_LIBRARY,
    IR_WORD_CONSTANT,
    IR_WORD_LITERAL,
    IR_WORD_NO_RETURN,
    IR_WORD_LINK_NAME,
    IR_WORD_TARGET,
    IR_WORD_ARRAY,
    IR_WORD_AGGREGATE,
    IR_WORD_RESULT,
    IR_WORD_BYTES,
    IR_WORD_TEXT,
    IR_WORD_TO,
    IR_WORD_CHARACTER,
    IR_WORD_VOLATILE,
    IR_WORD_TAIL,
    IR_WORD_VARIABLE,
    IR_WORD_TEMPORARY,
    IR_WORD_PARAMETER,
    IR_WORD_COMMA,
    IR_WORD_COUNT,
} IrKeyword;

extern IrWord ir_op_words[IR_OP_COUNT];
extern IrWord ir_type_words[IR_TYPE_COUNT];
extern IrWord ir_predicate_words[IR_PREDICATE_COUNT];
extern IrWord ir_role_words[IR_BLOCK_ROLE_COUNT];
extern IrWord ir_keywords[IR_WORD_COUNT];

/* Whether a character can be part of a name that is not quoted. */
bool ir_is_name_character(gunichar character);
/* What a symbol links as unless its text says otherwise: `main` for the Arabic entry point. */
const char *ir_usual_link_name(const char *name);
/* An element of a `text` datum: the character's UTF-8, and above that its length. */
uint64_t ir_pack_character(gunichar character);
