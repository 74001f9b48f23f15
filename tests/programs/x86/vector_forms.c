/* Expressions that the vectorizer rewrites or computes in narrow lanes, each beside its near
 * misses. Bytes take every pair of values; wider operands lie round the edges of each width. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT 65536

uint8_t u8s[2][COUNT];
int8_t i8s[2][COUNT];
uint16_t u16s[2][COUNT];
int16_t i16s[2][COUNT];
int32_t i32s[2][COUNT];
int64_t i64s[2][COUNT];
double reals[2][COUNT];
int k = 9;

#define OVER(operands, statement)                             \
    for (int i = 0; i < COUNT; i++) {                         \
        int64_t x = operands[0][i], y = operands[1][i];       \
        int a = operands[0][i], b = operands[1][i];           \
        statement;                                            \
    }
#define MAP(name, Result, operands, ...)                      \
    uint64_t name(void) {                                     \
        static Result results[COUNT];                         \
        uint64_t sum = 0;                                     \
        OVER(operands, results[i] = (__VA_ARGS__))            \
        for (int i = 0; i < COUNT; i++)                       \
            sum = (sum ^ sum >> 40) * 1000003 + results[i];   \
        return sum;                                           \
    }
#define FOLD(name, Result, start, operands, ...)              \
    uint64_t name(void) {                                     \
        Result s = start;                                     \
        OVER(operands, __VA_ARGS__)                           \
        return s;                                             \
    }

#define FORMS                                                                     \
    MAP(limit_equal, uint8_t, u8s, a > 200 ? 200 : a)                             \
    MAP(limit_above, uint8_t, u8s, a > 200 ? 201 : a)                             \
    MAP(limit_two_above, uint8_t, u8s, a > 200 ? 202 : a)                         \
    MAP(limit_below, uint8_t, u8s, a > 200 ? 199 : a)                             \
    MAP(floor_below, int8_t, i8s, a < -9 ? -10 : a)                               \
    MAP(floor_two_below, int8_t, i8s, a < -9 ? -11 : a)                           \
    MAP(floor_above, int8_t, i8s, a < -9 ? -8 : a)                                \
    MAP(clamp, uint8_t, i16s, a < 0 ? 0 : a > 255 ? 255 : a)                      \
    MAP(clamp_too_wide, uint8_t, i16s, a < -1 ? -1 : a > 256 ? 256 : a)           \
    MAP(clamp_crossed, int16_t, i16s, a < 5 ? 5 : a > 4 ? 4 : a)                  \
    MAP(clamp_to_words, int16_t, i32s, a > 32768 ? 32768 : a < 0 ? 0 : a)         \
    MAP(magnitude, int32_t, i32s, a < 0 ? -a : a)                                 \
    MAP(magnitude_of_byte, int16_t, i8s, a < 1 ? -a : a)                          \
    MAP(almost_magnitude, int16_t, i8s, a < 2 ? -a : a)                           \
    MAP(distance, int32_t, i16s, abs(a - b))                                      \
    MAP(average, uint8_t, u8s, (a + b + 1) >> 1)                                  \
    MAP(average_of_words, uint16_t, u16s, (a + 1 + b) / 2)                        \
    MAP(average_down, uint8_t, u8s, (a + b) >> 1)                                 \
    MAP(average_with_sign, int8_t, i8s, (a + b + 1) >> 1)                         \
    MAP(small_quotient, uint8_t, u8s, a * b / 255)                                \
    MAP(largest_quotient, uint16_t, u16s, a / 7 + b % 1000)                       \
    MAP(long_quotient, uint16_t, u8s, (x * 200 + y) / 9)                          \
    MAP(signed_quotient, int32_t, i32s, a / 7 - b % 10)                           \
    MAP(product, int32_t, i16s, a * b)                                            \
    MAP(unsigned_product, int32_t, u16s, a * b)                                   \
    MAP(middle_bits, uint8_t, i16s, (a * b) >> 8)                                 \
    MAP(higher_bits, uint8_t, i16s, (a * b) >> 9)                                 \
    MAP(sign_bits, int16_t, i8s, (a >> 9) + (b << 9))                             \
    MAP(far_shift, uint8_t, i8s, (x >> (k + 11)) + (y >> (k - 8)))                \
    MAP(long_shift, int64_t, i64s, ((x << 20) ^ y) >> 3)                          \
    MAP(mixed_signs, uint8_t, u8s, (int8_t)a < b ? 3 : (uint8_t)(a + b) > a)      \
    MAP(truncated, int32_t, reals, a)                                             \
    FOLD(dot, int32_t, 5, i16s, s += a * b)                                       \
    FOLD(long_dot, int64_t, 5, i16s, s += x * y)                                  \
    FOLD(long_dot_of_bytes, int64_t, 5, i8s, s += a * b)                          \
    FOLD(sum_of_words, int64_t, 5, u16s, s += a)                                  \
    FOLD(sum_with_sign, int64_t, 5, i8s, s -= a)                                  \
    FOLD(distances, uint16_t, 5, u8s, s += abs(a - b) + (a > 9))                  \
    FOLD(three_ways, int32_t, 5, i32s, if (a > 0) s += a; else if (a < 0) s -= b) \
    FOLD(never_larger, int32_t, -999, i8s, if (a > 127 - k + 9 && b > s) s = b)   \
    FOLD(largest_unsigned, uint32_t, 5, i16s, s = (uint32_t)a > s ? a : s)        \
    FOLD(common_bits, int64_t, -1, i8s, s &= a | -128)                            \
    FOLD(odd_product, uint16_t, 3, u8s, s *= a * b | 1)

FORMS

static int32_t edge(unsigned number) {
    static const uint32_t edges[] = {0, 0x80, 0x100, 0x8000, 0xFFFF8000, 0x10000, 0x80000000, -128};
    return edges[number % 8] + number / 8 % 16 - 8;
}

int main(void) {
    for (int i = 0; i < COUNT; i++) {
        for (int side = 0; side < 2; side++) {
            int byte = i >> 8 * side & 255;
            i8s[side][i] = u8s[side][i] = byte;
            i32s[side][i] = byte < 128 ? edge(byte) : i * 2654435761u;
            /* Neighbours are equal at first, so that their products add up to the most. */
            i16s[side][i] = i < 64 ? -32768 : i32s[side][i];
            u16s[side][i] = side == 0 ? i : i32s[side][i];
            i64s[side][i] = i32s[side][i] * 0x10001235LL;
            reals[side][i] = i32s[side][i] * (i % 50 == 0 ? 7.7 : 0.7);
        }
    }
#undef MAP
#undef FOLD
#define MAP(name, ...) printf("%s %llx\n", #name, (unsigned long long)name());
#define FOLD MAP
    FORMS
    return 0;
}
