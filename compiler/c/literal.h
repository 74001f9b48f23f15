/* The values of numbers, character constants and string literals. Each reader gives NULL, or a
 * translated message that says what is wrong. */
#pragma once

#include "c/token.h"

typedef struct Number {
    bool is_real;
    bool is_float; /* has the suffix f */
    bool is_decimal;
    bool is_unsigned;
    uint8_t long_count;
    uint64_t integer;
    double real;
} Number;

typedef enum LiteralPrefix {
    PREFIX_NONE,
    PREFIX_UTF8,
    PREFIX_UTF16,
    PREFIX_UTF32,
    PREFIX_WIDE,
} LiteralPrefix;

typedef VEC(uint8_t) ByteBuffer;

const char *c_read_number(const Token *token, Number *number);

LiteralPrefix c_literal_prefix(const Token *token);
/* The size of one element. */
unsigned c_prefix_width(LiteralPrefix prefix, Target target);
/* Appends what stands between the quotes as elements of `width` bytes, with no terminator. */
const char *c_read_quoted(Arena *arena, const Token *token, unsigned width, ByteBuffer *bytes);
const char *c_read_character(Arena *arena, const Token *token, Target target, int64_t *value);
