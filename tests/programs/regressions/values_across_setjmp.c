// prints: 1 2 3 4 5 6 7 8 9
// Variables that only the second return reads must keep their places while the first one runs.
#include <stdio.h>

int _setjmp(long *state);
_Noreturn void longjmp(long *state, int value);

static long state[40];
static long same(long x) { return x; }
long (*volatile pass)(long) = same;

static void jump_back(void) {
    long a = pass(1), b = pass(2), c = pass(3), d = pass(4), e = pass(5), f = pass(6), g = pass(7),
         h = pass(8), i = pass(9);
    if (_setjmp(state)) {
        printf("%ld %ld %ld %ld %ld %ld %ld %ld %ld\n", a, b, c, d, e, f, g, h, i);
        return;
    }
    long j = pass(a + 10), k = pass(b + 10), l = pass(c + 10), m = pass(d + 10), n = pass(e + 10),
         o = pass(f + 10), p = pass(g + 10), q = pass(h + 10), r = pass(i + 10);
    pass(0);
    pass(j ^ k ^ l ^ m ^ n ^ o ^ p ^ q ^ r);
    longjmp(state, 1);
}

int main(void) { jump_back(); }
