// The passes over loops. test_optimizer.py reads the comments before each function.
int printf(const char *format, ...);
unsigned long strlen(const char *text);
void *memset(void *to, int byte, unsigned long size);

long total, limit = 6, grid[6][5], from[40], to[40];
long (*callback)(void);

long report(void) { return total; }

// does licm: is computed once, before the loop
// does loop-rotation: saves a jump
long invariant(long a, long b, long n) { long s = 0; for (long i = 0; i < n; i++) s ^= a * b + i; return s; }

// does licm: runs once, before the loop
long loaded(const long *p, long n) { long s = 0; for (long i = 0; i < n; i++) s += *p ^ i; return s; }

// does licm: strlen
long measured(const char *text) { long s = 0; for (unsigned long i = 0; i < strlen(text); i++) s += text[i]; return s; }

// misses licm: may change that memory
long shrinking(long *p) { long i = 0; for (; i < limit; i++) *p -= 1; return i; }

// misses licm: it can fail
long conditional(long a, long b, long *p, long n) {
    long s = 0;
    for (long i = 0; i < n; i++) { if (b > i) s += a / b; if (p != 0) s += *p; }
    return s;
}

// does loop-promotion: is kept in a variable
long promoted(long n) { for (long i = 0; i < n; i++) { total += i; if (total > 30) return i; } return -1; }

// misses loop-promotion: may use the same memory
// does loop-promotion: it is not loaded again
void aliased(long *p, long n) { for (long i = 0; i < n; i++) total += p[i & 0] + 1; }

// misses loop-promotion: a call there may use that memory
long observed(long n) { long s = 0; for (long i = 0; i < n; i++) { total++; s += callback(); } return s; }

// leaves loop-promotion
void maybe_null(long *p, long n) { for (long i = 0; i < n; i++) if (p != 0) *p += i; }

// does unroll: is always 3
long unrolled(long a) { for (int i = 0; i < 3; i++) a = a * a + i; return a; }

// does unroll: is always 4
long bottom_tested(long a) { int i = 0; do a = a * 3 + i; while (++i < 4); return a + i; }

// misses unroll: is not known to end
long wrapping(long a) { for (unsigned char i = 250; i != 100; i++) a += a % 7; return a; }

// does widening: cannot overflow
long widened(int n) { long s = 0; for (int i = 0; i < n; i++) s += from[i] * i + from[i + 1]; return s; }

// does widening: cannot overflow
long self_compared(int n) { long s = 0; for (int i = 0; i < n;) { int j = i++; s += from[j] + (j < i); } return s; }

// does widening: cannot overflow
// does carried-loads: in the iteration before
void running(long *p, int n) { for (int i = 1; i <= n; i++) p[i] = p[i - 1] * 3 + i; }

// leaves carried-loads
void disturbed(long *p, long *q, long n) { for (long i = 1; i < n; i++) { p[i] = p[i - 1] + 1; *q += 5; } }

// does reassociate: waits less
long smallest(long n) {
    long best = 99;
    for (long i = 0; i < n; i++) {
        long a = from[i] ^ 21, b = i * 7 + 9, c = best + 1;
        c = c < a ? c : a;
        best = b > c ? c : b;
    }
    return best;
}

// misses widening: might overflow
long overflowing(int start) { long s = 0; for (int i = start, k = 0; k < start % 5 + 2; i++, k++) s += i; return s; }

// does strength-reduction: an addition replaces the multiplication
// does reassociate: is regrouped
long column(long j, long n) { long s = 0; for (long i = 0; i < n; i++) s += grid[i][j]; return s; }

// does loop-idioms: memset
void filled(int start, int n) { for (int i = start; i < n; i++) to[i] = -1; }

// does loop-idioms: memcpy
void copied(long n) { for (long i = 0; i < n; i++) to[i] = from[i + 2]; }

// does loop-idioms: memset
long cleared_between(long n, long k) {
    static char flags[80];
    long s = 0;
    for (long round = 0; round < k; round++) {
        s += flags[1] + 1;
        flags[1] = 7;
        for (long i = 0; i < n; i++) flags[i] = 0;
    }
    return s;
}

// leaves loop-idioms
void smeared(long *p, long *q, long n) { for (long i = 0; i < n; i++) p[i] = q[i]; }

// leaves loop-idioms
void not_bytes(long n) { for (long i = 0; i < n; i++) to[i] = 1; }

// does loop-idioms: strlen
int length(const char *text) { int n = 1; while (text[n] != 0) n++; return n; }

// does loop-idioms: strlen
const char *end_of(const char *text) { while (*text) text++; return text; }

// leaves loop-idioms
long hashed(const char *text) { long s = 0; while (*text) s = s * 3 + *text++; return s; }

// does partial-unroll: once in every 4
long paired(long a) { long b = 1; for (long i = 0; i < 40; i++) { long c = a + from[i]; a = b; b = c; } return a; }

// leaves partial-unroll
long uneven(long a) { for (long i = 0; i < 39; i++) a = a * 3 + from[i]; return a; }

// does loop-idioms: always ends
long empty(long n) { for (long i = 0; i < n; i++) {} return n; }

long digest(void) { long s = 0; for (int i = 0; i < 40; i++) s = s * 3 + to[i]; return s; }

int main(void) {
    callback = report;
    memset(to, 1, sizeof to);
    for (int i = 0; i < 40; i++) grid[i % 6][i % 5] = from[i] = i * i;
    for (int n = 0; n < 7; n += 2) {
        long cell = n;
        printf("%ld %ld %ld ", invariant(3, 5, n), loaded(n ? &cell : 0, n), measured("abcdefg" + n));
        printf("%ld %ld ", shrinking(n == 2 ? &limit : &cell), conditional(9, n / 4, 0, n));
        printf("%ld ", promoted(n * 2));
        aliased(&total, n);
        maybe_null(0, n);
        printf("%ld %ld %ld %ld ", observed(n), unrolled(n), bottom_tested(n), wrapping(n));
        printf("%ld %ld %ld %ld ", widened(n), overflowing(2147483647 - n), column(n % 5, n), empty(n));
        filled(3, n * 5);
        printf("%ld %ld ", digest(), self_compared(n));
        copied(n * 3);
        smeared(to + 1, to, n);
        not_bytes(n / 2);
        printf("%d %d %ld ", length("abcdefg" + n), end_of("abcdefg" + n)[-1], hashed("abcdefg" + n));
        printf("%ld %ld %ld ", paired(n), uneven(n), cleared_between(n, 3));
        running(to + 9, n);
        disturbed(to + 20, to + 22, n);
        printf("%ld ", smallest(n));
        printf("%ld\n", digest());
    }
    return 0;
}
