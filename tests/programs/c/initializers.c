/* Designators, elided braces, overriding and compound literals, static and automatic alike. */
#include "show.h"

struct pair { short a, b; };
struct nest { struct pair pairs[2]; char name[4]; union { int whole; char first; }; };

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

static void statics(void) { CASES(static); }
static void automatics(void) { CASES(auto); }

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
    literal[1] += 5;
    SHOW(literal[1]); SHOW(pointed->b); SHOW(self == &self); SHOW((struct pair){3, 4}.b);
    TEXT((char[]){"abc"} + 1);
}
