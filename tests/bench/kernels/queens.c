// Backtracking: the queens puzzle with a safety test, and pancake flips over all permutations.
int printf(const char *format, ...);

int columns[16];
int order[16];
long flips = 0;

int is_safe(int row, int col) {
    for (int i = 0; i < row; i++) {
        int gap = columns[i] - col;
        if (gap == 0 || gap == row - i || gap == i - row) {
            return 0;
        }
    }
    return 1;
}

int place(int row, int n) {
    if (row == n) {
        return 1;
    }
    int count = 0;
    for (int col = 0; col < n; col++) {
        if (is_safe(row, col) != 0) {
            columns[row] = col;
            count += place(row + 1, n);
        }
    }
    return count;
}

void swap(int *a, int *b) {
    int temp = *a;
    *a = *b;
    *b = temp;
}

void flip_all(int n) {
    int work[16];
    for (int i = 0; i < n; i++) {
        work[i] = order[i];
    }
    while (work[0] != 0) {
        int j = work[0];
        for (int i = 0; i < j; i++) {
            swap(&work[i], &work[j]);
            j--;
        }
        flips++;
    }
}

void permute(int first, int n) {
    if (first == n) {
        flip_all(n);
        return;
    }
    for (int i = first; i < n; i++) {
        swap(&order[first], &order[i]);
        permute(first + 1, n);
        swap(&order[first], &order[i]);
    }
}

int main(void) {
    long count = 0;
    for (int n = 4; n < 13; n++) {
        count += place(0, n);
    }
    for (int i = 0; i < 16; i++) {
        order[i] = i;
    }
    permute(0, 10);
    printf("%ld\n", count);
    printf("%ld\n", flips);
    return 0;
}
