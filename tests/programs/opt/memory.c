// The passes over memory. test_optimizer.py reads the comments before each function.
int printf(const char *format, ...);
void *memcpy(void *to, const void *from, unsigned long size);

struct point { int x; double y; char tag; };
struct pair { long first, second; };
union word { double real; unsigned long bits; unsigned char bytes[8]; };

long counter, other;
static long hidden;
static int never_written = 42;
struct pair pairs[4];

int opaque(int n) { return n < 2 ? n : opaque(n - 1) - opaque(n - 2); }
int bump(int n) { counter++; return n < 1 ? n : bump(n - 1) - bump(n - 2); }

// does sroa: each of its parts becomes a variable
double fields(int a) { struct point p = {a, 0.5, 'x'}, q; q = p; q.x++; return q.x * q.y + q.tag + p.x; }

// does sroa: each of its parts becomes a variable
unsigned long punned(double a) { union word w; w.real = a; w.bytes[1] = 7; return w.bits + w.bytes[7]; }

// does instcombine: memcpy
unsigned long copied(double a) { unsigned long bits; memcpy(&bits, &a, sizeof bits); return bits; }

// misses sroa: needs it whole in memory
int indexed(int i) { int a[4] = {5, 6, 7, 8}; return a[i & 3]; }

// does load-elimination: still holds
long forwarded(long a) { counter = a; other = 2; opaque(3); return counter; }

// does load-elimination: still holds
long other_field(int i, int j) { pairs[i].first = 3; pairs[j].second = 4; return pairs[i].first; }

// does load-elimination: still holds
long private_global(long *p) { hidden = 5; *p = 6; return hidden; }

// does load-elimination: a phi can carry its value
long joined(int c, long *p) { if (c) *p = 1; else *p = other / 3; return *p; }

// leaves load-elimination
long may_alias(long *p) { counter = 1; *p = 2; return counter; }

// leaves load-elimination
int other_type(int *p, float *q) { *p = 1; *q = 2; return *p; }

// leaves load-elimination
long partly_written(long *p) { *p = -1; ((char *)p)[2] = 0; return *p; }

// leaves load-elimination
long called(void) { counter = 1; bump(3); return counter; }

// leaves load-elimination
// leaves dead-stores
int watched(volatile int *p) { *p = 1; *p = 2; return *p + *p; }

// does dead-stores: overwrites this store
void overwritten(long *p, long a) { *p = a; hidden++; *p = a + 1; }

// does dead-stores: Nothing reads `a`
int unread(int i) { int a[8]; a[i & 7] = i; return i; }

// leaves dead-stores
long read_between(long *p, long *q) { *p = 1; long seen = *q; *p = 2; return seen; }

// does instcombine: is always `42`
int constant_global(void) { return never_written; }

int main(void) {
    for (int i = 0; i < 4; i++) {
        long cell = 0;
        int small = 0;
        printf("%g %lx %lx %d ", fields(i), punned(i - 1.5), copied(i), indexed(i));
        printf("%ld ", forwarded(i));
        printf("%ld %ld ", other_field(i, 3 - i / 2), private_global(&cell));
        printf("%ld ", joined(i & 1, &cell));
        printf("%ld ", may_alias(i & 1 ? &counter : &cell));
        printf("%d %lx ", other_type(&small, (float *)&small), partly_written(&cell));
        printf("%ld %d ", called(), watched(&small));
        overwritten(&cell, i);
        printf("%ld %ld %d ", cell, hidden, unread(i));
        printf("%ld %d\n", read_between(&cell, &cell), constant_global());
    }
    return 0;
}
