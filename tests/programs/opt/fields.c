/* Neighbouring fields that share vectors within one iteration, and loops that cannot be counted. */
#include <stdio.h>

#define N 21

struct body { double x, y, z, vx, vy, vz; } bodies[N];
struct box { int left, top, right, bottom, age; } boxes[N];
struct tint { float r, g, b, a, age; } tints[N];
struct pair { long a, b, c, d, e; } pairs[N];
double flat[4 * N];
long numbers[4 * N];

// does vectorize: The same is done to neighbouring fields
void drift(struct body *b, int n, double dt) {
    for (int i = 0; i < n; i++) {
        b[i].y += b[i].vy * dt;
        b[i].x += dt * b[i].vx;
    }
}

// does vectorize: The same is done to neighbouring fields
double fall(double gx, double gy) {
    double height = 0;
    for (int i = 0; i < N; i++) {
        struct body *b = &bodies[i];
        double vx = b->vx + gx, vy = b->vy + gy, x = b->x + vx * b->z, y = b->y + vy * b->z;
        b->vx = vx, b->vy = vy, b->x = x, b->y = y;
        if (y > 20) height += y;
    }
    return height;
}

// does vectorize: The same is done to neighbouring fields
long grow(int by) {
    long sum = 0;
    for (struct box *b = boxes; b < boxes + N; b++) {
        b->left = (b->left >> 1) + -3;
        int top = b->top = (b->top >> 1) + 7;
        sum += top;
        b->right = (b->right >> 1) + by;
        b->bottom = (b->bottom >> 1) + -3;
        b->age ^= b->right;
    }
    return sum;
}

// does vectorize: The same is done to neighbouring fields
float fade(void) {
    float sum = 0;
    for (struct tint *t = tints; t < tints + N; t++) {
        t->r /= t->age, t->g /= t->age, t->b /= t->age, t->a /= t->age;
        sum += t->g - t->a * t->b + t->r;
    }
    return sum;
}

// misses vectorize: accesses that may overlap would change places
void follow(double *to, const double *from, int n) {
    for (int i = 0; i < n; i++) {
        to[3 * i] = from[3 * i] * 2 + 1;
        to[3 * i + 1] = from[3 * i + 1] * 2 + 1;
    }
}

// leaves vectorize
void chain(void) {
    for (int i = 0; i < N; i++) {
        pairs[i].b = pairs[i].a + pairs[i].d;
        pairs[i].c = pairs[i].b + pairs[i].e;
    }
}

// leaves vectorize
void differ(void) {
    for (int i = 0; i < N; i++) {
        pairs[i].a = (unsigned long)pairs[i].c >> 1;
        pairs[i].b = pairs[i].d >> 1;
        bodies[i].x = bodies[i].vx - 1;
        bodies[i].y = 1 - bodies[i].vy;
    }
}

// leaves vectorize
void watched(volatile struct pair *p) {
    for (int i = 0; i < N; i++) {
        p[i].a += p[i].c;
        p[i].b += p[i].d;
    }
}

// misses vectorize: can leave it before an iteration ends
int find(long wanted) {
    for (int i = 0; i < 4 * N; i++)
        if (numbers[i] == wanted) return i;
    return -1;
}

// misses vectorize: is not a power of two
void every_third(int n) {
    for (int i = 0; i < n; i += 3) numbers[i]++;
}

// misses vectorize: does not move by a constant step
void every(long step, long n) {
    for (long i = 0; i < n; i += step) numbers[i] += 5;
}

// misses vectorize: cannot be counted in advance
void up_to_own(long *p) {
    for (long i = 1; i < p[i] % 8; i++) p[i] += 8;
}

static unsigned hash(const void *memory, unsigned long size) {
    unsigned sum = 0;
    for (unsigned long i = 0; i < size; i++) sum = sum * 31 + ((const unsigned char *)memory)[i];
    return sum;
}

int main(void) {
    for (int i = 0; i < N; i++) {
        bodies[i] = (struct body){i, i / 3.0, 0.7, 5 - i, i * 0.1, 2};
        boxes[i] = (struct box){-i * 9, i, i * i, 1000 - i * 77, i};
        tints[i] = (struct tint){i, 7, i * 3, -i, i + 3};
        pairs[i] = (struct pair){i, 2 * i, -i * 5, -i * 7, 11};
    }
    for (int i = 0; i < 4 * N; i++) flat[i] = numbers[i] = i * 7 % 23;
    for (int round = 0; round < 3; round++) {
        drift(bodies + round, N - 5, 0.3);
        printf("%.17g ", fall(0.1, round + 0.2));
        printf("%ld %.9g ", grow(round + 3), fade());
        follow(flat + round, flat + 1, N);
        chain();
        watched(pairs);
        printf("%u %u ", hash(bodies, sizeof bodies), hash(pairs, sizeof pairs));
        differ();
        every_third(50 + round);
        every(round + 2, 60);
        up_to_own(numbers + round);
        printf("%d %u %u %u %u\n", find(12), hash(boxes, sizeof boxes), hash(tints, sizeof tints),
               hash(flat, sizeof flat), hash(numbers, sizeof numbers));
    }
    return 0;
}
