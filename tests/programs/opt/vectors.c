#include <stdint.h>
#include <stdio.h>

#define N 70

uint8_t bytes[N + 2], more_bytes[N + 2];
int16_t words[N];
int32_t ints[N], more_ints[N];
int64_t longs[N];
double reals[N], matrix[9][9], products[9];

// does vectorize: so 4 of them
void add(int k) {
    for (int i = 0; i < N; i++)
        ints[i] += more_ints[i] + k;
}

// does vectorize: does 2 iterations at once in the lanes of vectors, when a test shows
void scale_into(double *to, const double *from, double factor, int count) {
    for (int i = 0; i < count; i++)
        to[i] += factor * from[i];
}

// does vectorize: so 16 of them
void blur(void) {
    for (int i = 0; i < N; i++)
        more_bytes[i] = (bytes[i] + bytes[i + 1] + bytes[i + 2]) / 3;
}

// does vectorize: so 16 of them
int64_t count_above(const uint8_t *at, const uint8_t *end, uint8_t limit) {
    int64_t count = 0;
    while (at < end)
        count += *at++ > limit;
    return count;
}

// does vectorize: so 8 of them
int largest_word(void) {
    int largest = -5;
    for (int i = N - 1; i >= 0; i--)
        if (words[i] > largest)
            largest = words[i];
    return largest;
}

// does vectorize: so 4 of them
int sum_where_odd(void) {
    int sum = 0;
    for (int i = 0; i < N; i++)
        if (ints[i] & 1)
            sum += more_ints[i];
    return sum;
}

// does vectorize: does the same to 2 neighbouring fields
void halve_pairs(void) {
    for (int i = 0; i < N; i += 2) {
        reals[i] *= 0.5;
        reals[i + 1] *= 0.5;
    }
}

// misses vectorize: does not treat its field like the first
void rotate_pairs(void) {
    for (int i = 0; i < N; i += 2) {
        double first = reals[i];
        reals[i] = -reals[i + 1];
        reals[i + 1] = first;
    }
}

// misses vectorize: must not run in every iteration
int sum_where_valid(const int *values, int count) {
    int sum = 0;
    for (int i = 0; i < count; i++)
        if (ints[i] & 1)
            sum += values[i];
    return sum;
}

// misses vectorize: must not run in every iteration
void replace(uint8_t *text, int count) {
    for (int i = 0; i < count; i++)
        if (text[i] == 7)
            text[i] = 9;
}

// misses vectorize: depends on an iteration just before
void echo(void) {
    for (int i = 3; i < N; i++)
        ints[i] += ints[i - 3];
}

// misses vectorize: wait for recent stores
void late_echo(void) {
    for (int i = 5; i < N; i++)
        ints[i] += ints[i - 5];
}

// misses vectorize: depends on an iteration just before
uint32_t hash(const void *memory, size_t size) {
    uint32_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum = sum * 31 + ((const uint8_t *)memory)[i];
    return sum;
}

// misses vectorize: would change their rounding
double sum_reals(void) {
    double sum = 0;
    for (int i = 0; i < N; i++)
        sum += reals[i];
    return sum;
}

// misses vectorize: gain too little
void square(void) {
    for (int i = 0; i < N; i++)
        longs[i] *= longs[i];
}

// misses vectorize: SSE2 cannot do
void divide(void) {
    for (int i = 0; i < N; i++)
        ints[i] /= bytes[i] | 1;
}

// does vectorize: so the loop inside it runs once
void multiply(int count) {
    for (int column = 0; column < 9; column++) {
        double sum = column;
        for (int k = 0; k < count; k++)
            sum += reals[k] * matrix[k][column];
        products[column] = sum;
    }
}

// misses vectorize: may read what the loop stores
void multiply_in_place(int count) {
    for (int column = 0; column < 9; column++) {
        double sum = 0;
        for (int k = 0; k < count; k++)
            sum += matrix[k][0] * matrix[k][column];
        matrix[1][column] = sum;
    }
}

// leaves vectorize
void multiply_triangle(void) {
    for (int column = 0; column < 9; column++) {
        double sum = 0;
        for (int k = 0; k <= column; k++)
            sum += matrix[k][column];
        products[column] += sum;
    }
}

// misses vectorize: consecutive elements
void look_up(void) {
    for (int i = 0; i < N; i++)
        more_ints[i] = ints[bytes[i] % N];
}

// misses vectorize: depends on an iteration just before
void differences(float *to, const float *from, int count) {
    float last = 0;
    for (int i = 0; i < count; i++) {
        float next = from[i];
        to[i] = next - last;
        last = next;
    }
}

// misses vectorize: each iteration must do
void signal_all(volatile int *ports, int count) {
    for (int i = 0; i < count; i++)
        ports[i] = i;
}

// misses vectorize: its lanes would be fields
int reset(int (*points)[2], int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
        sum += points[i][0];
        points[i][0] = points[i][1] = 1;
    }
    return sum;
}

// misses vectorize: wraps round
// leaves vectorize
void read_ring(int *to, const uint8_t *ring) {
    uint8_t at = 200;
    for (int i = 0; i < 100; i++)
        to[i] = ring[at++];
}

// misses vectorize: too few iterations
void flip_few(uint8_t *at) {
    for (int i = 0; i < 15; i++)
        at[i] = at[i] * 3 + (at[i] >> 2);
}

int main(void) {
    uint64_t state = 1;
    for (int i = 0; i < N; i++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        bytes[i] = state >> 56;
        words[i] = state >> 40;
        ints[i] = state >> 30;
        more_ints[i] = state >> 20;
        longs[i] = state;
        reals[i] = words[i] / 7.0;
        matrix[i / 9][i % 9] = bytes[i] / 3.0;
    }
    add(3);
    scale_into(reals, reals + 33, 0.3, 31);
    scale_into(reals + 1, reals, 0.3, 31);
    halve_pairs();
    rotate_pairs();
    blur();
    printf("%d %d %d %d\n", (int)count_above(bytes + 1, bytes + N, 100), largest_word(),
           sum_where_odd(), sum_where_valid(more_ints, N));
    replace(more_bytes, N);
    echo();
    late_echo();
    square();
    divide();
    multiply(0);
    multiply_in_place(7);
    multiply_triangle();
    printf("%u ", hash(products, sizeof products));
    multiply(9);
    printf("%u\n", hash(products, sizeof products));
    look_up();
    flip_few(more_bytes);
    printf("%u %u %u %u %.17g\n", hash(more_bytes, sizeof more_bytes), hash(ints, sizeof ints),
           hash(more_ints, sizeof more_ints), hash(longs, sizeof longs), sum_reals());
    return 0;
}
