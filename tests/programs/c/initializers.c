/* Designators, elided braces, overriding and compound literals, static and automatic alike. */
#include "show.h"

struct pair { short a, b; };
struct nest { struct pair pairs[2]; char name[4]; union { int whole; char first; }; };
struct variant {
    short tag;
    union { long long whole; struct pair pair; struct { unsigned low : 4, high : 4; }; unsigned bits : 8; } as;
};

/* A value for another member starts the union afresh. */
#define SWITCHED(storage)                                                                 \
    storage struct variant deep = {1, .as.whole = -1, .as.pair.b = 2, .as.pair.a = 3};    \
    storage struct variant braced = {.as.pair.a = 1, .as = {-1}, .tag = 2, .as.pair.b = 3}; \
    storage struct variant fields = {.as.bits = 255, .as.low = 1}, in_order = {1, -1, .as.high = 2}; \
    storage struct variant back = {.as.pair = {1, 2}, .as.whole = -1, .as.pair.a = 4};    \
    SHOW(deep.as.pair.a * 10 + deep.as.pair.b); SHOW(braced.as.pair.a); SHOW(+fields.as.high); \
    SHOW(+in_order.as.low); SHOW(back.as.pair.b); SHOW(deep.tag + braced.tag + in_order.tag)

#define CASES(storage)                                                              \
    storage short flat[2][3] = {1, 2, 3, 4}, ragged[][2] = {{1}, 2, 3, {4, 5,},};   \
    storage char sparse[] = {[5] = 1, 2, [1] = 3, 4, [5] = 6};                      \
    storage struct pair pairs[] = {[1].b = 1, 2, 3, [0] = {.b = 4}};                \
    storage struct nest elided = {1, 2, 3, 4, "ab", 5}, zero = {0};                 \
    storage struct nest resumed = {.pairs[0].b = 1, {2, 3}, {'x'}, {6}};            \
    storage struct nest again = {.pairs = {{1, 2}, {3, 4}}, .pairs[0] = {5}, .pairs[1].a = 6}; \
    storage struct nest patched = {.name = "abc", .name[1] = 'X', .whole = 7};      \
    storage int scalar = {5};                                                       \
    BYTES(flat); BYTES(ragged); BYTES(sparse); BYTES(pairs); BYTES(elided); BYTES(zero); \
    BYTES(resumed); BYTES(again); BYTES(patched); BYTES(scalar)

static int *literal = (int[]){1, 2, 3};
static const struct pair *pointed = &(struct pair){.b = 9};
static void *self = &self;

static int table[4] = {5, 6, 7, 8};
static const long long address = (long long)&table[1];
static const char *const word = "word" + 1, *const nothing = 0;
static int *const second = table + 1;
static long long same_address = address;
static const char *words[] = {word, word + 1, nothing};
static int *third = &second[1], is_before = second < &table[3], is_after = table >= second;

static void statics(void) { CASES(static); SWITCHED(static); }
static void automatics(void) { CASES(auto); SWITCHED(auto); }

int main(void) {
    statics();
    automatics();
    struct pair one = {1, 2}, copy = one;
    struct nest from_values = {one, copy, {one.a + 'a'}, .whole = one.b};
    BYTES(from_values);
    for (int i = 0; i < 2; i++) {
        int fresh[3] = {i}, *p = (int[2]){i};
        SHOW(fresh[2]++ + p[1]++); SHOW(++(int){i});
    }
    SHOW(same_address == (long long)(table + 1)); SHOW(*third); SHOW(is_before); SHOW(is_after);
    TEXT(words[0]); TEXT(words[1]); SHOW(words[2] == 0);
    literal[1] += 5;
    SHOW(literal[1]); SHOW(pointed->b); SHOW(self == &self); SHOW((struct pair){3, 4}.b);
    TEXT((char[]){"abc"} + 1);
}
