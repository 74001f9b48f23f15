// A ray tracer of reflecting spheres, with vectors passed and returned by value.
int printf(const char *format, ...); double sqrt(double x);

struct vector {
    double x;
    double y;
    double z;
};

struct sphere {
    struct vector center;
    double radius;
};

struct sphere spheres[12];
unsigned long seed = 79;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

struct vector make(double x, double y, double z) {
    struct vector result;
    result.x = x;
    result.y = y;
    result.z = z;
    return result;
}

struct vector add(struct vector a, struct vector b) {
    return make(a.x + b.x, a.y + b.y, a.z + b.z);
}

struct vector scale(struct vector a, double factor) {
    return make(a.x * factor, a.y * factor, a.z * factor);
}

double dot(struct vector a, struct vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

struct vector unit(struct vector a) {
    return scale(a, 1.0 / sqrt(dot(a, a)));
}

double reach(struct sphere ball, struct vector origin, struct vector direction) {
    struct vector gap = add(ball.center, scale(origin, -1.0));
    double along = dot(gap, direction);
    double square = along * along - dot(gap, gap) + ball.radius * ball.radius;
    if (square < 0.0) {
        return -1.0;
    }
    return along - sqrt(square);
}

double trace(struct vector origin, struct vector direction, int depth) {
    int nearest = -1;
    double best = 1000.0;
    for (int i = 0; i < 12; i++) {
        double length = reach(spheres[i], origin, direction);
        if (length > 0.001 && length < best) {
            best = length;
            nearest = i;
        }
    }
    if (nearest < 0 || depth == 0) {
        return 0.5 + 0.5 * direction.y;
    }
    struct vector point = add(origin, scale(direction, best));
    struct vector normal = unit(add(point, scale(spheres[nearest].center, -1.0)));
    struct vector bounce = add(direction, scale(normal, -2.0 * dot(direction, normal)));
    return 0.1 * normal.x + 0.8 * trace(point, bounce, depth - 1);
}

int main(void) {
    for (int i = 0; i < 12; i++) {
        spheres[i].center.x = (double)(next_random() % 80) / 10.0 - 4.0;
        spheres[i].center.y = (double)(next_random() % 80) / 10.0 - 4.0;
        spheres[i].center.z = (double)(next_random() % 40) / 10.0 + 6.0;
        spheres[i].radius = (double)(next_random() % 10) / 10.0 + 0.6;
    }
    long sum = 0;
    for (int row = 0; row < 1800; row++) {
        for (int col = 0; col < 1800; col++) {
            struct vector direction = unit(make((double)(col - 900), (double)(row - 900), 1500.0));
            sum += (long)(255.0 * trace(make(0.0, 0.0, 0.0), direction, 4));
        }
    }
    printf("%ld\n", sum);
    return 0;
}
