/* Loops that are vectorized, run for every short length and every small distance between their
 * arrays. The memory that they may touch ends where a block from malloc does, which the interpreter
 * watches; with PAGES it ends before a page that cannot be read. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SIZE 1024

typedef int16_t Triple[3];
typedef uint8_t Pair[2];
typedef uint32_t WidePair[2];
typedef int64_t Loop(void *to, void *from, int n);

int32_t table[60] = {3, 1, 4, 1, 5, 9, 2, 6, [28] = 5, 3, 5, 8, 9, [57] = 7, 9, 3};

#define LOOP(name, To, From, ...)                     \
    int64_t name(void *target, void *source, int n) { \
        To *a = target;                               \
        From *b = source;                             \
        int64_t s = n;                                \
        __VA_ARGS__;                                  \
        return s;                                     \
    }
#define UP for (int i = 0; i < n; i++)
#define DOWN for (int i = n - 1; i >= 0; i--)

LOOP(bytes, uint8_t, uint8_t, UP a[i] = b[i] * 3 + (a[i] >> 2))
LOOP(backward, int16_t, int16_t, DOWN a[i] = b[i] - a[i] + i)
LOOP(mirrored, int8_t, int8_t, UP a[i] = b[n - 1 - i] >> 3)
LOOP(store_first, int32_t, int32_t, UP { a[i] = i * 5; s += b[i]; })
LOOP(two_stores, int32_t, int32_t, UP { a[i] = i; b[i] = -i; })
LOOP(widening, int64_t, int16_t, UP a[i] = b[i] * 5 + 1)
LOOP(clamped, uint8_t, int32_t, UP { int x = b[i] >> 22; a[i] = x < 0 ? 0 : x > 255 ? 255 : x; })
LOOP(either, int32_t, uint32_t, UP { if (b[i] > 0x90000000u) a[i] = b[i] / 7; else a[i] = ~b[i]; })
LOOP(walking, uint64_t, uint64_t, for (uint64_t *end = a + n; a != end; a++) *a ^= *b++ << 7)
LOOP(last_value, int32_t, int32_t, UP a[i] = s = b[i] + 9)
LOOP(skipping, uint8_t, uint8_t, for (int i = 0; i < (n + 1) / 2; i++) s += b[2 * i + !(n & 1)])
LOOP(distance, uint8_t, uint8_t, UP s += abs(a[i] - b[i]))
LOOP(product, int16_t, int16_t, int t = 0; UP t += a[i] * b[i]; s = t)
LOOP(smallest, int8_t, uint16_t, s = 60000; UP s = b[i] < s ? b[i] : s)
LOOP(narrow_sum, int8_t, int8_t, int8_t t = 3; UP t -= b[i]; s = t)
LOOP(unsigned_index, int32_t, int32_t, unsigned k = -n; UP a[i] = b[k + i + n] + 1)
LOOP(wrapping_count, int16_t, int16_t, for (uint8_t k = 230; k != (uint8_t)(230 + n); k++) s += *b++)
LOOP(fields, Triple, Triple, UP { a[i][2] -= b[i][2]; a[i][0] -= b[i][0]; a[i][1] -= b[i][1]; })
LOOP(pairs, WidePair, Pair, UP { a[i][0] = b[i][0] << 9; a[i][1] = b[i][1] << 9; })
LOOP(looks_ahead, int32_t, int32_t, UP if ((b[i] > 0) & ((int16_t)(i + n) < 60)) s += table[i + n])
LOOP(windows, int16_t, int16_t, int m = n % 5; for (int i = 0; i <= n - m - !m; i++) {
    int t = i;
    for (int k = 0; k < m; k++)
        t = t * 3 + b[i + k] * a[k];
    s += t;
})
LOOP(floats, float, float, UP a[i] = b[i] < a[i] ? b[i] : -a[i])
LOOP(unordered, int64_t, double, UP a[i] = !(b[i] >= 0.0) + 2 * (b[i] != b[i]))

#define CASE(name, To, From) {#name, name, sizeof(To), sizeof(From)}

static const struct Case {
    const char *name;
    Loop *loop;
    int to_size;
    int from_size;
} cases[] = {
    CASE(bytes, uint8_t, uint8_t),          CASE(backward, int16_t, int16_t),
    CASE(mirrored, int8_t, int8_t),         CASE(store_first, int32_t, int32_t),
    CASE(two_stores, int32_t, int32_t),     CASE(widening, int64_t, int16_t),
    CASE(clamped, uint8_t, int32_t),        CASE(either, int32_t, uint32_t),
    CASE(walking, uint64_t, uint64_t),      CASE(last_value, int32_t, int32_t),
    CASE(skipping, uint8_t, uint8_t),       CASE(distance, uint8_t, uint8_t),
    CASE(product, int16_t, int16_t),        CASE(smallest, int8_t, uint16_t),
    CASE(narrow_sum, int8_t, int8_t),       CASE(unsigned_index, int32_t, int32_t),
    CASE(wrapping_count, int16_t, int16_t), CASE(floats, float, float),
    CASE(unordered, int64_t, double),       CASE(fields, Triple, Triple),
    CASE(windows, int16_t, int16_t),        CASE(pairs, WidePair, Pair),
    CASE(looks_ahead, int32_t, int32_t),
};

#ifdef PAGES
void *mmap(void *, size_t, int, int, int, long);
int mprotect(void *, size_t, int);

static char *allocate(void) {
    char *pages = mmap(NULL, 8192, 3, 0x22, -1, 0);
    return mprotect(pages + 4096, 4096, 0) == 0 ? pages + 4096 - SIZE : NULL;
}
#else
static char *allocate(void) {
    return malloc(SIZE);
}
#endif

static uint64_t pattern[SIZE / 8];

/* The later of the two arrays ends with the memory. */
static uint64_t run(const struct Case *c, char *memory, int n, int distance) {
    int end = n * c->to_size > distance + n * c->from_size ? n * c->to_size
                                                           : distance + n * c->from_size;
    char *to = memory + SIZE - end;
    memcpy(memory, pattern, SIZE);
    uint64_t sum = c->loop(to, to + distance, n);
    int untouched = (SIZE - end + (distance < 0 ? distance : 0)) / 8;
    sum += memcmp(memory, pattern, 8 * untouched) != 0;
    for (int i = untouched; i < SIZE / 8; i++)
        sum = (sum ^ sum >> 31) * 1000003 + ((uint64_t *)memory)[i];
    return sum;
}

int main(int argc, char **argv) {
    static const uint64_t specials[] = {0, 0x8000000080000000, 0x7FF800007FC00000, -1,
                                        0x8000000000000000};
    int step = argc > 1 ? atoi(argv[1]) : 1;
    uint64_t state = 1;
    char *memory = allocate();
    for (int i = 0; i < SIZE / 8; i++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        pattern[i] = state >> 62 == 0 ? specials[(state >> 32) % 5] : state;
    }
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        uint64_t sum = 0;
        for (int n = 0; n <= 50; n++)
            for (int distance = -300 + n % step; distance <= 300; distance += step)
                sum = sum * 31 + run(&cases[k], memory, n, distance);
        printf("%s %llx\n", cases[k].name, (unsigned long long)sum);
    }
    return 0;
}
