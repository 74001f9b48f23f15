// Products, elimination and relaxation of real matrices held as tables of row pointers.
int printf(const char *format, ...); void *malloc(unsigned long size);

struct matrix {
    long size;
    double **rows;
};

unsigned long seed = 97;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

struct matrix *new_matrix(long n) {
    struct matrix *m = malloc(sizeof(struct matrix));
    m->size = n;
    m->rows = malloc(n * sizeof(double *));
    for (long i = 0; i < n; i++) {
        m->rows[i] = malloc(n * sizeof(double));
        for (long j = 0; j < n; j++) {
            m->rows[i][j] = (next_random() % 200 - 100) / 128.0;
        }
        m->rows[i][i] = 16.0;
    }
    return m;
}

void multiply(struct matrix *result, struct matrix *a, struct matrix *b) {
    for (long i = 0; i < a->size; i++) {
        for (long j = 0; j < b->size; j++) {
            result->rows[i][j] = 0.0;
            for (long k = 0; k < a->size; k++) {
                result->rows[i][j] += a->rows[i][k] * b->rows[k][j];
            }
        }
    }
}

void eliminate(double **rows, long n) {
    for (long k = 0; k < n; k++) {
        for (long i = k + 1; i < n; i++) {
            rows[i][k] /= rows[k][k];
            for (long j = k + 1; j < n; j++) {
                rows[i][j] -= rows[i][k] * rows[k][j];
            }
        }
    }
}

void relax(double **rows, long n) {
    for (long i = 1; i < n - 1; i++) {
        for (long j = 1; j < n - 1; j++) {
            rows[i][j] = 0.25 * (rows[i - 1][j] + rows[i + 1][j] + rows[i][j - 1] + rows[i][j + 1]);
        }
    }
}

int main(void) {
    long n = 90 + next_random() % 8;
    struct matrix *a = new_matrix(n);
    struct matrix *b = new_matrix(n);
    struct matrix *result = new_matrix(n);
    double sum = 0.0;
    for (long round = 0; round < 90; round++) {
        a->rows[round][0] += 0.5;
        multiply(result, a, b);
        eliminate(result->rows, n);
        for (long k = 0; k < 6; k++) {
            relax(result->rows, n);
        }
        sum += result->rows[round][round];
    }
    printf("%ld\n", (long)(sum * 1000.0));
    return 0;
}
