/* Functions, storage classes, linkage and tentative definitions. */
#include "show.h"

int tentative, tentative;
extern int tentative;
int later;
static int private;
extern int private;
static int hidden(void);
int hidden(void);
int single[];
extern int sized[];
int static out_of_order = 3, *pointed = &out_of_order;
const int base = 4;
int derived = base * 2;
int unprototyped();
int العداد = 0;

static int counter(void) {
    static int count, step = 2;
    { static int count = 100; count++; }
    return count += step;
}

static int same_name(void) {
    static int later = 50;
    { extern int later; later++; }
    return later++;
}

static long long many(int a, long long b, char c, short d, unsigned e, int f, int g, double h, char i) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i;
}

static int is_even(int n) {
    int is_odd(int);
    return n == 0 || is_odd(n - 1);
}

int is_odd(register int n) { return n != 0 && is_even(n - 1); }
static inline int twice(int n) { return 2 * n; }
inline int thrice(int n) { return 3 * n; }
extern int thrice(int);
static const char *name(void) { return __func__; }
static void nothing() { return; }
_Noreturn void exit(int);

int main(int argc, char *argv[]) {
    auto int hidden_by = 1;
    SHOW(tentative); SHOW(later); SHOW(private); SHOW(hidden()); SHOW(*pointed); SHOW(derived);
    SHOW(counter()); SHOW(counter()); SHOW(same_name()); SHOW(same_name()); SHOW(later);
    SHOW(many(1, 2, 300, 70000, -5, 6, 7, 8.5, -9)); SHOW(is_even(10)); SHOW(twice(thrice(2)));
    { int is_odd = hidden_by; { int is_odd(int); SHOW(is_odd(2)); } SHOW(is_odd); }
    { int later = 0; { extern int later; SHOW(later); } }
    SHOW(single[0]); SHOW(sized[2]); REAL(unprototyped((char)2, 1.5f)); SHOW(++العداد);
    SHOW(argc); SHOW(argv[argc] == 0); TEXT(name()); SHOW(sizeof __func__);
    nothing();
    exit(0);
}

int later = 7, sized[] = {1, 2, 3};
static int private = 8;
int hidden(void) { return 9; }
int unprototyped(int a, double b) { return a * b; }
