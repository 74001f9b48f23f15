// The passes over calls. test_optimizer.py reads the comments before each function.
#include <stdarg.h>
#include <stdio.h>

static int square(int x) { return x * x; }
static int apply(int (*f)(int), int x) { return f(f(x)); }

// does dead-symbols: the function is removed
static int only_called(int x) { return x ^ 5; }

int sum_of(int count, ...) {
    va_list rest;
    int sum = 0;
    va_start(rest, count);
    while (count-- > 0) sum += va_arg(rest, int);
    va_end(rest);
    return sum;
}

int big_frame(int i) { int a[1000]; a[i] = i; a[i + 1] = 2; return a[i] + a[i / 9 + i]; }

// does inline: `@square` is inlined
// does inline: its only call
int through_pointer(int x) { return apply(square, only_called(x)); }

// misses inline: variable number of arguments
// misses inline: frame too large
int not_inlined(int x) { return sum_of(3, x, 2, 3) + big_frame(x); }

int count_words(const char *text) { int n = 1; while (*text) n += *text++ == ' '; return n; }

// misses inline: may be moved out of the loop
// does licm: count_words
int per_word(const char *text) { int s = 0; for (int i = 0; i < count_words(text); i++) s += i; return s; }

// does inline: inlined into itself
void never_back(int n) { for (;; n++) if (n & 1) never_back(n + 3); }

// does tail-recursion: jump back to its start
long divisor(long a, long b) { return b == 0 ? a : divisor(b, a % b); }

// does tail-recursion: applied on return
long factorial(long n) { if (n < 2) return 1; return n * factorial(n - 1); }

// does inline: inlined into itself
long fibonacci(long n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

// leaves tail-recursion
long alternating(long n) { return n == 0 ? 0 : n - alternating(n - 1); }

// leaves tail-recursion
double harmonic(int n) { return n == 0 ? 0 : 1.0 / n + harmonic(n - 1); }

// misses tail-recursion: needs the frame to stay
int chained(int n, const int *above) {
    int here = *above + n;
    if (n == 0) return *above * 2;
    here *= 3;
    return chained(n - 1, n & 1 ? &here : above);
}

// does tail-calls: return straight to
int forwarding(int (*f)(int), int x) { if (x > 2) return f(x); return x; }

// misses tail-calls: needs the frame to stay
int lending(int (*f)(int, const int *), int x) { return f(x, &x); }

#define STIR(x) x = (x ^ x >> 7) * 31 + 5
unsigned stirred(unsigned x) {
    STIR(x), STIR(x), STIR(x), STIR(x), STIR(x), STIR(x), STIR(x), STIR(x);
    return x;
}

// misses inline: the limit at this call
unsigned stirred_once(unsigned x) { return stirred(x) + 1; }

// does inline: `@stirred` is inlined: it is called in a loop
unsigned stirred_often(unsigned x, int n) {
    while (n-- > 0) x = stirred_once(x);
    return x;
}

int main(void) {
    for (int n = 0; n < 9; n += 2) {
        printf("%d %d %ld %ld ", through_pointer(n), not_inlined(n), divisor(n * 6, 16), factorial(n));
        printf("%ld %ld %.17g ", fibonacci(n * 2), alternating(n), harmonic(n));
        printf("%d %u ", per_word("a b c d e f" + n), stirred_often(7, n));
        printf("%d %d\n", forwarding(square, n), lending(chained, n));
    }
    return 0;
}
