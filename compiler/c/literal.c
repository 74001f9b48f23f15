/* Reads the spelling of literals, for the parser and for `#if` alike. */
#include "c/literal.h"

#include <locale.h>
#include <stdlib.h>

#include "c/lexer.h"

static const char *skip_digits(const char *at, const char *end, bool is_hex) {
    while (at < end && (is_hex ? g_ascii_isxdigit(*at) : g_ascii_isdigit(*at)))
        at++;
    return at;
}

static bool is_letter(const char *at, const char *end, char lower) {
    return at < end && g_ascii_tolower(*at) == lower;
}

/* Rounding through a double first could give the wrong neighbour. */
static float read_float(const char *text) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    float value = strtof_l(text, NULL, plain);
    freelocale(plain);
    return value;
}

static const char *read_real(const char *start, const char *end, bool is_hex, Number *number) {
    const char *digits = start + (is_hex ? 2 : 0);
    const char *at = skip_digits(digits, end, is_hex);
    if (at < end && *at == '.')
        at = skip_digits(at + 1, end, is_hex);
    if (at == digits || (at == digits + 1 && *digits == '.'))
        return _("this number has no digits");
    if (is_letter(at, end, is_hex ? 'p' : 'e')) {
        at += at + 1 < end && (at[1] == '+' || at[1] == '-') ? 2 : 1;
        if (at == end || !g_ascii_isdigit(*at))
            return _("the exponent of this number has no digits");
        at = skip_digits(at, end, false);
    } else if (is_hex) {
        return _("a hexadecimal real number needs an exponent, such as `p0`");
    }
    if (is_letter(at, end, 'l') && at + 1 == end)
        return _("`long double` is not supported");
    number->is_real = true;
    number->is_float = is_letter(at, end, 'f');
    if (at + number->is_float != end)
        return _("this number has an invalid suffix");
    number->real = number->is_float ? read_float(start) : g_ascii_strtod(start, NULL);
    return NULL;
}

static bool read_integer_suffix(const char *at, const char *end, Number *number) {
    number->is_unsigned = is_letter(at, end, 'u');
    at += number->is_unsigned;
    if (is_letter(at, end, 'l')) {
        number->long_count = at + 1 < end && at[1] == at[0] ? 2 : 1;
        at += number->long_count;
    }
    if (!number->is_unsigned && is_letter(at, end, 'u')) {
        number->is_unsigned = true;
        at++;
    }
    return at == end;
}

const char *c_read_number(const Token *token, Number *number) {
    const char *start = token->text, *end = start + token->length;
    bool is_hex = *start == '0' && is_letter(start + 1, end, 'x');
    const char *digits = start + (is_hex ? 2 : 0);
    const char *suffix = skip_digits(digits, end, is_hex);
    *number = (Number){.is_decimal = *start != '0'};
    if (suffix < end && (*suffix == '.' || is_letter(suffix, end, is_hex ? 'p' : 'e')))
        return read_real(start, end, is_hex, number);
    if (suffix == digits)
        return _("this number has no digits");
    if (!read_integer_suffix(suffix, end, number))
        return _("this number has an invalid suffix");

    uint64_t base = is_hex ? 16 : number->is_decimal ? 10 : 8;
    bool overflows = false;
    for (const char *at = digits; at < suffix; at++) {
        uint64_t digit = (uint64_t)(*at <= '9' ? *at - '0' : (*at | 0x20) - 'a' + 10);
        if (digit >= base)
            return _("a number that starts with `0` is octal, so it cannot have an `8` or a `9`");
        overflows |= __builtin_mul_overflow(number->integer, base, &number->integer);
        overflows |= __builtin_add_overflow(number->integer, digit, &number->integer);
    }
    if (overflows || (number->is_decimal && !number->is_unsigned && number->integer > INT64_MAX))
        return _("this number is too large for any type it could have");
    return NULL;
}

LiteralPrefix c_literal_prefix(const Token *token) {
    switch (token->text[0]) {
    case 'L':
        return PREFIX_WIDE;
    case 'U':
        return PREFIX_UTF32;
    case 'u':
        return token->text[1] == '8' ? PREFIX_UTF8 : PREFIX_UTF16;
    default:
        return PREFIX_NONE;
    }
}

unsigned c_prefix_width(LiteralPrefix prefix, Target target) {
    if (prefix == PREFIX_WIDE)
        return target == TARGET_WINDOWS ? 2 : 4;
    return prefix == PREFIX_UTF32 ? 4 : prefix == PREFIX_UTF16 ? 2 : 1;
}

static void append_element(Arena *arena, ByteBuffer *bytes, uint64_t element, unsigned width) {
    for (unsigned i = 0; i < width; i++)
        VEC_PUSH(arena, *bytes, (uint8_t)(element >> 8 * i));
}

static void append_letter(Arena *arena, ByteBuffer *bytes, gunichar letter, unsigned width) {
    if (width == 1 && letter >= 0x80) {
        char encoded[6];
        for (int i = 0, length = g_unichar_to_utf8(letter, encoded); i < length; i++)
            append_element(arena, bytes, (uint8_t)encoded[i], 1);
    } else if (width == 2 && letter > 0xFFFF) {
        append_element(arena, bytes, 0xD800 + ((letter - 0x10000) >> 10), 2);
        append_element(arena, bytes, 0xDC00 + (letter & 0x3FF), 2);
    } else {
        append_element(arena, bytes, letter, width);
    }
}

/* A simple, octal or hexadecimal escape, whose backslash `*cursor` has passed. */
static bool read_escape(const char **cursor, uint64_t *value) {
    static const char keys[] = "'\"?\\abfnrtv", values[] = "'\"?\\\a\b\f\n\r\t\v";
    const char *start = *cursor, *at = start, *key = strchr(keys, *at);
    *value = 0;
    if (key != NULL) {
        *value = (uint64_t)values[key - keys];
        at++;
    } else if (*at == 'x' && g_ascii_isxdigit(at[1])) {
        for (at++; g_ascii_isxdigit(*at); at++)
            *value = MIN(*value, UINT32_MAX) << 4 | (uint64_t)g_ascii_xdigit_value(*at);
    } else {
        for (; at < start + 3 && *at >= '0' && *at <= '7'; at++)
            *value = *value << 3 | (uint64_t)(*at - '0');
    }
    *cursor = at;
    return at != start;
}

const char *c_read_quoted(Arena *arena, const Token *token, unsigned width, ByteBuffer *bytes) {
    const char *end = token->text + token->length - 1;
    for (const char *at = strchr(token->text, *end) + 1; at < end;) {
        if (*at != '\\') {
            append_letter(arena, bytes, g_utf8_get_char(at), width);
            at = g_utf8_next_char(at);
            continue;
        }
        gunichar letter = c_universal_character(at, &at);
        if (letter != 0) {
            append_letter(arena, bytes, letter, width);
            continue;
        }
        uint64_t value;
        at++;
        if (!read_escape(&at, &value))
            return arena_printf(arena, _("`\\%.*s` starts no valid escape sequence here"),
                                (int)(g_utf8_next_char(at) - at), at);
        if (value >> 8 * width != 0)
            return _("the value of this escape sequence does not fit in a character");
        append_element(arena, bytes, value, width);
    }
    return NULL;
}

const char *c_read_character(Arena *arena, const Token *token, Target target, int64_t *value) {
    LiteralPrefix prefix = c_literal_prefix(token);
    unsigned width = c_prefix_width(prefix, target);
    ByteBuffer bytes = {0};
    *value = 0;
    const char *problem = c_read_quoted(arena, token, width, &bytes);
    if (problem != NULL)
        return problem;
    if (bytes.count == 0)
        return _("a character constant cannot be empty");
    uint32_t bits = 0;
    if (prefix == PREFIX_NONE) {
        VEC_EACH(i, bytes)
            bits = bits << 8 | bytes.items[i];
        *value = bytes.count == 1 ? (int8_t)bits : (int32_t)bits;
    } else {
        memcpy(&bits, bytes.items + bytes.count - width, width);
        *value = prefix == PREFIX_WIDE ? (int64_t)(int32_t)bits : (int64_t)bits;
    }
    return NULL;
}
