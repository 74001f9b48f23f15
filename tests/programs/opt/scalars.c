// The passes over values and branches. test_optimizer.py reads the comments before each function.
int printf(const char *format, ...);

void touch(int *p) { *p += 1; }

// does mem2reg: Different values of `x` meet
int merged(int c) { int x = 1; if (c) x = c * 7; return x; }

// misses mem2reg: `x` stays in memory, because
int escaped(int x) { touch(&x); return x; }

// misses mem2reg: is volatile
int watched(int c) { volatile int x = c; x; return x; }

// does constant-folding: is always `6`, because both operands are constants
int product(void) { return 2 * 3; }

// misses constant-folding: divides by zero
// leaves dce
int by_zero(int c) { int zero = 0; if (c) 1 / zero; return 4; }

// does copy-propagation: is a copy of
int copied(int a) { int b = a; return b * b; }

// does canonicalize: goes to the second place
int constant_first(int a) { return 5 + a; }

// does instcombine: x * 2ⁿ = x << n
// does instcombine: (x + a) + b
int identities(int a) { return ((a + 1) + 2) * 8; }

// does instcombine: rotate
unsigned rotated(unsigned a, int n) { return a << n | a >> (32 - n); }

// leaves instcombine
double signed_zero(double a) { return (a + 0.0) * 0.0; }

// leaves instcombine
int not_a_number(double a) { return a == a; }

// does sccp: on every path that can really be taken
int hidden_constant(int n) { int x = 1; while (n-- > 0) if (x != 1) x = 2; return x; }

// leaves sccp
int late_change(int n) { int x = 1; while (n-- > 0) if (n == 2) x = 2; return x; }

// does cse: repeats the computation
int repeated(int a, int b) { return (a * b) ^ (b * a + 1); }

// leaves cse
int signs_differ(int a, int b) { return a / b + (int)((unsigned)a / (unsigned)b); }

// does gvn: on every path to here
int dominated(int a, int b) { int x = a * b; if (x > 9) return a * b + b; return x; }

// leaves gvn
int siblings(int a, int b) { if (a > b) return a / b; return a / b + 1; }

// does dce: is never used
int unused(int a) { int b = a * a; return a; }

// does simplify-cfg: are one block
int settled(int a) { if (1) a = a * 3; return a; }

// does jump-threading: always leads to
int flagged(int a, int *p) { int found = 0; if (a > 3) { *p = a; found = 1; } if (found) touch(p + 1); return a; }

// does ranges: which settles
int bounded(int a) { int low = a & 15; if (low > 20) return a / 3; return low; }

// does ranges: has already settled
int tested_twice(int a, int b) { if (a < b) { if (a >= b) return a / 3; return 1; } return 2; }

// leaves ranges
int wraps(int a) { if (a > 0) return a + 1 > 0; return 2; }

// does if-conversion: a select replaces the jump
int larger(int a, int b) { return a > b ? a : b; }

// does range-tests: from both sides
// does if-conversion: a select replaces the jump
int lowered(int a) { if (a >= 1 && a <= 6) a += 32; return a; }

// does range-tests: from both sides
int outside(unsigned a, int *p) { if (a < 4 || a > 0x80000001) touch(p); return *p; }

// leaves range-tests
int mixed_signs(int a, int *p) { if (a > -5 && (unsigned)a < 6) touch(p); return *p; }

// does ranges: nothing to round
int halved(int a) { return a % 2 == 0 ? a / 2 : a / 4; }

// does jump-threading: always leads to
int searched(const int *p, int n) { int i = 0; while (i < n && p[i] != 4) i++; if (i < n) return p[i] / n; return -1; }

// does if-conversion: a select replaces the jump
// does instcombine: (x < 0) = (-x > x)
double magnitude(double a) { return a < 0 ? -a : a; }

// does if-conversion: a select replaces the jump
void either(int a, int *p) { if (a > 2) p[a & 1] = a; else p[a & 1] = 3; }

// leaves if-conversion
int least_place(const int *p, int n) { int best = 0; for (int i = 1; i < n; i++) if (p[i] < p[best]) best = i; return best; }

// leaves if-conversion
int guarded(int a, int b, int *p) { int x = b != 0 ? a / b : 0; return p != 0 ? *p : x; }

// does division: divides by the constant `7`
// does division: one division is enough
long divided(long a, long b) { return a / 7 + a / b * (a % b); }

// does sink: is needed only on the path
int one_sided(int a, int *p) { int x = a * a + 3; if (a > 2) *p = x; return a; }

// does out-of-ssa: exchange values
int swapped(int a, int b, int n) { while (n-- > 0) { int t = a; a = b; b = t; } return a * 10 + b; }

int lost_copy(int n) { int x = 0, y; do { y = x; x += 2; } while (x < n); return y; }

int two_entries(int n) {
    int x = 0;
    if (n & 1) goto second;
first:
    x += n;
second:
    x *= 3;
    if (--n > 0) goto first;
    return x;
    x++;
}

int main(void) {
    static const int inputs[] = {-2147483647 - 1, -9, -1, 0, 1, 4, 7, 2147483647};
    for (int i = 0; i < 8; i++) {
        int a = inputs[i], cells[2] = {0};
        printf("%d %d %d %d %d ", merged(a), escaped(a), watched(a), product(), by_zero(0));
        printf("%d %d %d %u ", copied(a), constant_first(a), identities(a), rotated(a, i + 1));
        printf("%g %d ", signed_zero(i - 2.0), not_a_number((i - 3.0) / (i - 3.0)));
        printf("%d %d %d %d ", hidden_constant(i), late_change(i), repeated(a, 3), signs_differ(a, 3));
        printf("%d %d %d %d ", dominated(a, 3), siblings(a, 2), unused(a), settled(a));
        printf("%d %d %d %d ", flagged(a, cells), bounded(a), tested_twice(a, 2), wraps(a));
        printf("%d %d %ld ", larger(a, 2), guarded(a, i, 0), divided(a * 12345L, i + 2));
        printf("%d %d %d %d ", one_sided(a, cells), swapped(1, 2, i), lost_copy(i), two_entries(i));
        printf("%d %d %d %d ", lowered(a), halved(a - 1), searched(inputs, i), least_place(inputs + 1, i));
        printf("%g %g %g ", magnitude(a), magnitude(-0.0 * i), magnitude((i - 3.0) / (i - 3.0)));
        printf("%d ", outside(a, cells));
        printf("%d ", mixed_signs(a, cells));
        either(a, cells);
        printf("%d %d\n", cells[0], cells[1]);
    }
    return 0;
}
