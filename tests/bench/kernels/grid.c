// Stencils on flat grids: Conway's Life on a torus, and heat spreading over a plate.
int printf(const char *format, ...); void *malloc(unsigned long size); void free(void *block);

unsigned long seed = 101;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

int neighbours(unsigned char *cells, int n, int row, int col) {
    int count = 0;
    for (int i = -1; i <= 1; i++) {
        for (int j = -1; j <= 1; j++) {
            if (i != 0 || j != 0) {
                count += cells[((row + i) & (n - 1)) * n + ((col + j) & (n - 1))];
            }
        }
    }
    return count;
}

int evolve(unsigned char *cells, unsigned char *fresh, int n) {
    int sum = 0;
    for (int row = 0; row < n; row++) {
        for (int col = 0; col < n; col++) {
            int count = neighbours(cells, n, row, col);
            fresh[row * n + col] = count == 3 || (count == 2 && cells[row * n + col] != 0);
            sum += fresh[row * n + col];
        }
    }
    return sum;
}

void spread(double *plate, double *fresh, int n) {
    for (int row = 1; row < n - 1; row++) {
        for (int col = 1; col < n - 1; col++) {
            double along = plate[row * n + col - 1] + plate[row * n + col + 1];
            double across = plate[(row - 1) * n + col] + plate[(row + 1) * n + col];
            fresh[row * n + col] = (along + across) / 4.0;
        }
    }
}

int main(void) {
    int n = 128;
    unsigned char *cells = malloc(2 * n * n);
    double *plate = malloc(2 * n * n * sizeof(double));
    for (int i = 0; i < 2 * n * n; i++) {
        cells[i] = next_random() % 3 == 0;
        plate[i] = (double)(next_random() % 1000);
    }
    long sum = 0;
    for (int round = 0; round < 500; round++) {
        sum += evolve(cells, cells + n * n, n);
        sum += evolve(cells + n * n, cells, n);
    }
    for (int round = 0; round < 5000; round++) {
        spread(plate, plate + n * n, n);
        spread(plate + n * n, plate, n);
    }
    printf("%ld\n", sum);
    printf("%ld\n", (long)(plate[40 * n + 40] * 1000.0));
    free(cells);
    free(plate);
    return 0;
}
