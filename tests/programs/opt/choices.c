// Choices among constants, and the C library's classes of characters.
// test_optimizer.py reads the comments before each function.
#include <ctype.h>
#include <math.h>
#include <stdio.h>

int calls;

// does switch-tables: only choose constants
int roman(char c) {
    switch (c) { case 'i': return 1; case 'v': return 5; case 'x': return 10; case 'l': return 50; case 'c': return -100; }
    return 0;
}

// does switch-tables: only choose constants
double two_results(long n) {
    short days = 31; double rate = 0.5;
    switch (n) { case -2: days = 28; break; case 1: case 3: days = -30; rate = 2; break; case 4: rate = -0.25; break; case 7: break; }
    return days * rate;
}

// does switch-tables: only choose constants
const char *named(unsigned n) {
    switch (n) { case 1: return "one"; case 2: return "two"; case 3: return 0; case 4: return "four"; }
    calls++;
    return "many";
}

// does switch-tables: only choose constants
int at_the_end(unsigned n) {
    int x = n;
    switch (n) { case -4u: x = 9; break; case -3u: x = 2; break; case -2u: x = 7; break; case -1u: x = 1; break; }
    return x;
}

// leaves switch-tables
int with_a_hole(int n) { switch (n) { case 1: return 4; case 2: return 9; case 4: return 1; case 5: return 7; } return n * 3; }

// leaves switch-tables
int with_an_effect(int n) { switch (n) { case 1: return 4; case 2: calls++; return 9; case 3: return 1; case 4: return 7; } return 0; }

// leaves switch-tables
int sparse(int n) { switch (n) { case 1: return 4; case 100: return 9; case -100: return 1; case 4: return 7; } return 0; }

// does if-chains: one switch can replace
int dispatched(int op, int x) {
    if (op == 1) x += 5; else if (op == 2 || op == -3) calls++; else if (op == 4) { } else if (op == 5) return x * x;
    else if (op == 9) x = 0; else if (op != 6) { if (op == 1) x = 77; else if (op == 12) x = -x; } else x ^= calls;
    return x;
}

// does if-chains: one switch can replace
// does switch-tables: only choose constants
int spelled(long n) {
    if (n == 0) return 4; if (n == 1) return 3; if (n == 2) return 3; if (n == 3) return 5; if (n == 4) return 4; if (n == 6) return 3;
    return -1;
}

// leaves if-chains
int interrupted(int n) {
    if (n == 0) return 4; if (n == 1) return 3; if (n == 2) return 3; calls++; if (n == 3) return 5; if (n == 4) return 4; if (n == 6) return 3;
    return -1;
}

// does range-tests: one bit of a mask
void vowel(char c) { if (c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u') calls += 3; }

// does range-tests: one bit of a mask
void none_of(long n) { if (n != -3 && n != 60 && n != 0 && n != 7 && n != 61) calls += 5; }

// does range-tests: one bit of a mask
void separator(unsigned char c) { if (c == ' ' || c == '\t' || c == 63 || c == 0) calls += 7; }

// leaves range-tests
void far_apart(int n) { if (n == 1 || n == 65 || n == 2 || n == 130) calls += 11; }

// does instcombine: isxdigit(c) =
// does instcombine: is_class(c) =
int classes(int c) {
    return !isdigit(c) | !islower(c) << 1 | !isupper(c) << 2 | !isprint(c) << 3 | !isalpha(c) << 4 | !isalnum(c) << 5 | !isxdigit(c) << 6 | !isspace(c) << 7 | !ispunct(c) << 8;
}

// does instcombine: tolower(c) =
// does instcombine: toupper(c) =
int cases(char c) { return (char)tolower(c) * 256 + toupper((unsigned char)c); }

// The number that stands for true is the library's own.
int same_truth(int c) { int (*volatile test)(int) = isalpha; return isalpha(c) == test(c); }

// The library does not always round a square as a product does.
// leaves instcombine
double squared(double x) { return pow(x, 2); }

// does division: only compared with zero
int leap(int year) { return year % 4 == 0 && (year % 100 != 0 || year % 400u == 0); }

struct Node { int key; struct Node *left, *right; } leaves[2] = {{-9}, {70}}, root = {3, leaves, leaves + 1};

// does if-conversion: a select replaces the jump
int descended(int key) { struct Node *n = &root; while (n->key == 3) n = key < n->key ? n->left : n->right; return n->key; }

// does if-conversion: a select replaces the jump
void twisted(int *p, int y) { *p = y >> 1; if (y & 1) *p ^= 77; }

// leaves if-conversion
void read_between(int *p, int *q, int y) { *p = y; if (*q & 1) *p = 77; }

int main(void) {
    unsigned long digest = 0;
    for (int n = -140; n < 270; n++) {
        const char *name = named(n);
        vowel(n);
        none_of(n);
        separator(n);
        far_apart(n);
        digest = digest * 31 + roman(n) + (long)(8 * two_results(n)) + (name ? name[1] : 1) + at_the_end(n);
        digest = digest * 31 + with_a_hole(n) + with_an_effect(n) + sparse(n);
        digest = digest * 31 + calls + cases(n) + (long)squared(n / 2.0);
        digest = digest * 33 + dispatched(n, n + 2);
        digest = digest * 15 + spelled(n) + interrupted(n);
        int cell = 0;
        twisted(&cell, n);
        digest = digest * 31 + cell + leap(n * 20) + descended(n);
        read_between(&cell, &cell, n);
        digest += cell;
        if (n >= EOF && n < 256) digest = digest * 31 + classes(n) + same_truth(n);
        if (n % 32 == 0) printf("%lu\n", digest);
    }
    printf("%lu %g\n", digest, two_results(1L << 32 | 1));
    return 0;
}
