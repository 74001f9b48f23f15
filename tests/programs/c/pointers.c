/* Pointers, arrays, void, sizeof, declarators and function pointers. */
#include <stdlib.h>

#include "show.h"

typedef int Row[3], Unary(int), *Pointer;
static int grid[2][3] = {{1, 2}, {4, 5, 6}}, *middle = &grid[1][1], *after = grid[0] + 2;
static double *null = 0, *also_null = (void *)0, *third_null = 1 - 1;
static int calls;

static int negate(int n) { return -n; }
static Unary square;
static int square(int n) { return n * n; }
static int (*const table[])(int) = {negate, &square};
static int (*pick(int index))(int) { return table[index]; }
static int apply(int function(int), int n) { return function(n) + (*function)(n) + (**function)(1); }
static int (*last_row(int rows[static 2][3]))[3] { return rows + 1; }
static int sum(int count, const int values[const count]) { return count ? *values + sum(count - 1, values + 1) : 0; }
static int size_of_parameter(Row row) { Pointer same = row = 0; return sizeof same; }
static int *once(int *p) { calls++; return p; }
static void set(void *restrict target) { *(int *)target = 42; }

static void arithmetic(void) {
    long long values[5] = {10, 20, 30}, *p = values, *end = *(&values + 1);
    unsigned char two = 2;
    SHOW(*(p + 1)); SHOW(*(2 + p)); SHOW(two[p]); SHOW(end[-4]); SHOW(*(end - 3u)); SHOW(end - p);
    SHOW(p - end); SHOW(*p++); SHOW(*++p); SHOW(++*p); SHOW((*p)--); SHOW(*(p -= two)); SHOW(*(p += 4));
    SHOW(p < end); SHOW(p >= end); SHOW(p + 1 == end); SHOW(&p[1] != end); SHOW(&*p == p); SHOW(!p);
    SHOW(p && null); SHOW(null == 0); SHOW(0 != p); SHOW((char *)end - (char *)values);
    SHOW((unsigned long long)(int *)24); SHOW((long long)(char *)-1); SHOW((int)(size_t)(void *)7);
    SHOW(*(two ? p : 0)); SHOW((two ? (void *)p : end) == p); SHOW(also_null == third_null);
}

static void sizes(void) {
    int (((nested)))[2][3][4], *pointers[7], (*rows)[5] = 0, n = 0;
    SHOW(sizeof nested); SHOW(sizeof nested[0]); SHOW(sizeof **nested); SHOW(sizeof pointers);
    SHOW(sizeof *rows); SHOW(sizeof(nested + 0)); SHOW(sizeof &nested); SHOW(sizeof n++); SHOW(n);
    SHOW(sizeof(int *[3])); SHOW(sizeof(int (*)[3])); SHOW(sizeof(double (*[2])(void))); SHOW(sizeof(Row[2]));
    SHOW(sizeof(char[sizeof(int) * (int)2.5])); SHOW(sizeof sizeof n); SHOW(sizeof(n) + 1); SHOW(sizeof(int[]){1, 2});
    SHOW(sizeof(short[5000000000][1000000])); SHOW((long long)((char (*)[5000000000])rows + n + 3));
    SHOW(size_of_parameter(grid[0])); SHOW(sizeof(n, nested));
    { int Row = 2; SHOW(Row * Row); }
    { Row Pointer = {1}; Row: SHOW(sizeof Pointer); }
}

/* The ABI aligns an array of 16 bytes or more to 16. */
static void alignment(void) {
    static char odd, fixed[17], other_odd, other[16];
    char before, local[17], between, next[2][8];
    SHOW((size_t)fixed % 16 + (size_t)other % 16 + (size_t)local % 16 + (size_t)next % 16 + (size_t)grid % 16);
    SHOW(&odd != &other_odd && &before != &between);
}

int main(void) {
    int x = 1, *p = &x, **pp = &p;
    **pp += 2;
    *once(p) *= 5;
    once(p)[0]++;
    SHOW(x); SHOW(calls); SHOW(*middle); SHOW(*after); SHOW(1[grid][2]); SHOW((*last_row(grid))[0]);
    SHOW(sum(3, grid[1])); SHOW(apply(square, 3)); SHOW(pick(0)(4)); SHOW(pick(1) == square);
    set(&x), (void)x;
    x ? set(p) : (void)0;
    SHOW(x);
    int (*heap)[3] = calloc(4, sizeof *heap);
    heap[3][2] = 8;
    void *raw = realloc(heap, 8 * sizeof *heap);
    SHOW(((int *)raw)[11]); SHOW(&*raw == raw);
    free(raw);
    arithmetic();
    sizes();
    alignment();
}
