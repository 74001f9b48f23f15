// Edit distance and longest common subsequence of byte strings, with 32-bit indices.
int printf(const char *format, ...);

unsigned char first[700];
unsigned char second[700];
int table[701][701];
unsigned long seed = 71;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

int smaller(int a, int b) {
    if (a < b) {
        return a;
    }
    return b;
}

int edit_distance(unsigned char *a, int n, unsigned char *b, int m) {
    int row[701];
    for (int j = 0; j <= m; j++) {
        row[j] = j;
    }
    for (int i = 1; i <= n; i++) {
        int corner = row[0];
        row[0] = i;
        for (int j = 1; j <= m; j++) {
            int cost = 1;
            if (a[i - 1] == b[j - 1]) {
                cost = 0;
            }
            int best = smaller(smaller(row[j] + 1, row[j - 1] + 1), corner + cost);
            corner = row[j];
            row[j] = best;
        }
    }
    return row[m];
}

int common_length(int n, int m) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < m; j++) {
            if (first[i] == second[j]) {
                table[i + 1][j + 1] = table[i][j] + 1;
            } else if (table[i][j + 1] > table[i + 1][j]) {
                table[i + 1][j + 1] = table[i][j + 1];
            } else {
                table[i + 1][j + 1] = table[i + 1][j];
            }
        }
    }
    return table[n][m];
}

int main(void) {
    long edits = 0;
    long shared = 0;
    for (int round = 0; round < 130; round++) {
        int n = 600 + next_random() % 100;
        int m = 600 + next_random() % 100;
        for (int i = 0; i < 700; i++) {
            first[i] = (unsigned char)(97 + next_random() % 20);
            second[i] = (unsigned char)(97 + next_random() % 20);
        }
        edits += edit_distance(&first[0], n, &second[0], m);
        shared += common_length(n, m);
    }
    printf("%ld\n", edits);
    printf("%ld\n", shared);
    return 0;
}
