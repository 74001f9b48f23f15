// Blurring, edge finding and equalizing an image that a structure holds as one flat array.
int printf(const char *format, ...); void *malloc(unsigned long size);

struct image {
    int width;
    int height;
    int *pixels;
};

unsigned long seed = 109;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

struct image *new_image(int width, int height) {
    struct image *m = malloc(sizeof(struct image));
    m->width = width;
    m->height = height;
    m->pixels = malloc(width * height * sizeof(int));
    for (int i = 0; i < width * height; i++) {
        m->pixels[i] = next_random() % 256;
    }
    return m;
}

int pixel(struct image *m, int x, int y) {
    return m->pixels[y * m->width + x];
}

void blur(struct image *result, struct image *m) {
    for (int y = 1; y < m->height - 1; y++) {
        for (int x = 1; x < m->width - 1; x++) {
            int sum = 0;
            for (int i = -1; i <= 1; i++) {
                for (int j = -1; j <= 1; j++) {
                    sum += pixel(m, x + j, y + i);
                }
            }
            result->pixels[y * result->width + x] = sum / 9;
        }
    }
}

void find_edges(struct image *result, struct image *m) {
    for (int y = 1; y < m->height - 1; y++) {
        for (int x = 1; x < m->width - 1; x++) {
            int a = pixel(m, x + 1, y) - pixel(m, x - 1, y);
            int b = pixel(m, x, y + 1) - pixel(m, x, y - 1);
            int value = (a * a + b * b) / 16;
            if (value > 255) {
                value = 255;
            }
            result->pixels[y * result->width + x] = value;
        }
    }
}

void equalize(struct image *m) {
    int counts[256] = {0};
    int n = m->width * m->height;
    for (int i = 0; i < n; i++) {
        counts[m->pixels[i]]++;
    }
    for (int i = 1; i < 256; i++) {
        counts[i] += counts[i - 1];
    }
    for (int i = 0; i < n; i++) {
        m->pixels[i] = counts[m->pixels[i]] * 255 / n;
    }
}

int main(void) {
    int width = 200 + next_random() % 16;
    struct image *a = new_image(width, 150);
    struct image *b = new_image(width, 150);
    long sum = 0;
    for (int round = 0; round < 400; round++) {
        blur(b, a);
        find_edges(a, b);
        equalize(a);
        sum = (sum * 31 + pixel(a, round % 200, 75)) % 1000000007;
    }
    printf("%ld\n", sum);
    return 0;
}
