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

// does range-tests: one bit of a mask
void vowel(char c) { if (c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u') calls += 3; }

// does range-tests: one bit of a mask
void none_of(long n) { if (n != -3 && n != 60 && n != 0 && n != 7 && n != 61) calls += 5; }

// does range-tests: one bit of a mask
void separator(unsigned char c) { if (c == ' ' || c == '\t' || c == 63 || c == 0) calls += 7; }

// leaves range-tests
void far_apart(int n) { if (n == 1 || n == 65 || n == 2 || n == 130) calls += 11; }

// does instcombine: isalnum(c) =
// does instcombine: isspace(c) =
int classes(int c) {
    return !isdigit(c) | !islower(c) << 1 | !isupper(c) << 2 | !isprint(c) << 3 | !isalpha(c) << 4 | !isalnum(c) << 5 | !isxdigit(c) << 6 | !isspace(c) << 7 | !ispunct(c) << 8;
}

// does instcombine: tolower(c) =
// does instcombine: toupper(c) =
int cases(char c) { return (char)tolower(c) * 256 + toupper((unsigned char)c); }

// The number that stands for true is the library's own.
int same_truth(int c) { int (*volatile test)(int) = isalpha; return isalpha(c) == test(c); }

// does instcombine: pow(x, 2) = x * x
double powers(double x) { return pow(x, 2) + pow(x, 3); }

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
        digest = digest * 31 + calls + cases(n) + (long)powers(n / 2.0);
        if (n >= EOF && n < 256) digest = digest * 31 + classes(n) + same_truth(n);
        if (n % 32 == 0) printf("%lu\n", digest);
    }
    printf("%lu %g\n", digest, two_results(1L << 32 | 1));
    return 0;
}
