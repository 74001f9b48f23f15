// Loops over memory that may overlap, each run both where it does and where it does not.
// test_optimizer.py reads the comments before each function.
int printf(const char *format, ...);

typedef struct Matrix { int rows, columns; float *cells; } Matrix;
typedef struct Buffer { long size; long *data; } Buffer;

long pool[64], other[64];
int numbers[64];

// does loop-versioning: That is tested before the loop
// does loop-promotion: it is not loaded again
void multiplied(long **c, long **a, long **b, int n) {
    for (int k = 0; k < n; k++) c[1][2] += a[1][k] * b[k & 1][2];
}

// does loop-versioning: cannot change in it
long counted_up(Buffer *b, long step) { long i; for (i = 0; i < b->size; i++) b->data[i] = b->data[i] / 2 + step; return i; }

// does loop-versioning: cannot change in it
long counted_down(long *to, const long *low, long from) { long i = from; for (; i >= *low; i--) to[i] = i + 2; return i; }

// does loop-versioning: cannot change in it
long inclusive(long *to, const long *last) { long i = 0; for (; i <= *last; i++) if (i & 1) to[2 * i] = 3; return i; }

// does loop-versioning: cannot change in it
void bytes_over(char *to, const int *value, int n) { for (int i = 0; i < n; i++) to[i] = *value % 251 + 1; }

// The first store may replace a null pointer, which must not be followed before it.
// does loop-versioning: cannot change in it
long repaired(long **slots, long ***table, int n) {
    long s = 0;
    for (int i = 0; i < n; i++) { slots[i] = (long *)slots; s += (*table)[0] != 0; }
    return s;
}

// leaves loop-versioning
void scattered(Buffer *b, const int *places) { for (long i = 0; i < b->size; i++) b->data[places[i] & 7]--; }

// leaves loop-versioning
void doubling(Buffer *b) { for (long i = 1; i < b->size; i *= 2) b->data[i] = 5; }

// does loop-versioning: cannot change in it
// does index-widening: moves evenly with
void smoothed(Matrix *to, const Matrix *m, int y) {
    for (int x = 1; x < m->columns - 1; x++)
        to->cells[y * to->columns + x] = m->cells[y * m->columns + x - 1] + m->cells[(y - 1) * m->columns + x + 1];
}

// does index-widening: moves evenly with
long diagonals(int n, int last) {
    long s = 0;
    for (int i = last; i > 0; i--) s = s * 3 + numbers[(i + 1) * n - i] - numbers[40 - (i << 1)];
    return s;
}

// Both terms are far out of range, and only their wrapped sum is an index.
// does index-widening: moves evenly with
long wrapped(int first, int end, int shift) { long s = 0; for (int i = first; i < end; i++) s = s * 3 + numbers[i + shift]; return s; }

// leaves index-widening
long sometimes(int n, int step) { long s = 0; for (int i = 0; i < n; i++) if (i % 4 == 0) s += numbers[i * step + 1]; return s; }

// does loop-idioms: memmove
// does loop-idioms: only copies
void opened(int at, int n) { for (int i = n; i > at; i--) numbers[i] = numbers[i - 1]; }

// does loop-idioms: memmove
void closed(long *p, long at, long last) { for (long i = at; i <= last; i++) p[i] = p[i + 2]; }

// does loop-idioms: memset
void cleared_down(long *p, long from, long to) { for (long i = from; i >= to; i--) p[i + 1] = 0; }

// leaves loop-idioms
void smeared_up(long *p, long n) { for (long i = 0; i < n; i++) p[i + 2] = p[i]; }

// leaves loop-idioms
void smeared_down(long *p, long n) { for (long i = n; i > 0; i--) p[i] = p[i + 1]; }

// does unroll: is always 3
long neighbours(int n) {
    long s = 0;
    for (int y = 1; y < n; y++) for (int x = 1; x < n; x++) for (int d = -1; d < 2; d++) s = s * 5 ^ (pool[y * 7 + x + d] * other[x - d] + (y | d));
    return s;
}

// Prints a digest of all the memory, and fills it again.
void show(long result) {
    for (int i = 0; i < 64; i++) {
        result = result * 31 + pool[i] + other[i] * 7 + numbers[i] * 11;
        pool[i] = 20 + i;
        other[i] = numbers[i] = i * i;
    }
    printf("%ld ", result);
}

void move_the_bound(int at) {
    Buffer *inside = (Buffer *)(pool + at);
    inside->size = 12;
    inside->data = pool + 4;
    // Halving the address itself would lose it, so the loop must end first or miss it.
    long count = at > 3 && at < 16 ? counted_up(inside, -20) : at != 3 ? counted_up(inside, 1) : 0;
    inside->data = 0;
    show(count);
    pool[at] = 4;
    show(counted_down(pool, pool + at, 14));
    pool[at] = 7;
    show(inclusive(pool, pool + at));
    bytes_over((char *)numbers + 11, numbers + at / 2, 2 + at);
    show(0);
}

int main(void) {
    show(0);
    for (int at = 0; at < 19; at++) {
        move_the_bound(at);
        long *rows[2] = {pool, other}, *results[2] = {0, at & 1 ? other + at : pool + 30};
        multiplied(results, rows, rows, at);
        long *slots[20] = {0}, **table = at & 1 ? rows : 0;
        show(at & 1 ? repaired(slots, &table, at) : repaired(slots, (long ***)slots, at));
        Buffer buffer = {at, pool};
        scattered(&buffer, numbers);
        doubling(&buffer);
        float cells[40], sums[40] = {0};
        for (int i = 0; i < 40; i++) cells[i] = i * i;
        Matrix m = {2, at, cells}, to = {2, 19, at & 1 ? cells : sums};
        smoothed(&to, &m, 1);
        show(to.cells[20] + to.cells[19 + at / 2] + to.cells[17 + at]);
        show(diagonals(3, at) + wrapped(-2147483647 - 1, -2147483647 + at, -2147483647) + sometimes(at, 1 << 30));
        opened(5, 2 * at);
        closed(pool, 3, at);
        cleared_down(other, 2 * at, 6);
        show(neighbours(at / 3));
        smeared_up(pool, at);
        smeared_down(other, at);
        show(0);
        printf("\n");
    }
    return 0;
}
