// Filters on grey images: a blur, edges, a cross-fade, and the search for a block's motion.
int printf(const char *format, ...);

unsigned char first[130][258];
unsigned char second[130][258];
unsigned char smooth[130][258];
unsigned char edges[130][258];
unsigned long seed = 29;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

int magnitude(int value) {
    if (value < 0) {
        return -value;
    }
    return value;
}

void blur(void) {
    for (int row = 1; row <= 128; row++) {
        for (int col = 1; col <= 256; col++) {
            int along = first[row][col - 1] + first[row][col] + first[row][col + 1];
            int across = first[row - 1][col] + first[row + 1][col];
            smooth[row][col] = (unsigned char)((along + across) / 5);
        }
    }
}

int find_edges(int limit) {
    int count = 0;
    for (int row = 1; row <= 128; row++) {
        for (int col = 1; col <= 256; col++) {
            int along = smooth[row][col + 1] - smooth[row][col - 1];
            int across = smooth[row + 1][col] - smooth[row - 1][col];
            int value = 2 * (magnitude(along) + magnitude(across));
            if (value > 255) {
                value = 255;
            }
            edges[row][col] = (unsigned char)(value);
            if (value > limit) {
                count++;
            }
        }
    }
    return count;
}

void fade(unsigned char share) {
    for (int row = 1; row <= 128; row++) {
        for (int col = 1; col <= 256; col++) {
            int value = second[row][col] * share + edges[row][col] * (255 - share);
            first[row][col] = (unsigned char)(value >> 8);
        }
    }
}

int best_match(int top, int left) {
    int best = 1000000;
    for (int shift = 0; shift < 64; shift++) {
        int sum = 0;
        for (int row = top; row < top + 16; row++) {
            for (int col = 0; col < 32; col++) {
                sum += magnitude(first[row][left + col] - second[row + shift / 8][left + shift % 8 + col]);
            }
        }
        if (sum < best) {
            best = sum;
        }
    }
    return best;
}

int main(void) {
    for (int row = 0; row < 130; row++) {
        for (int col = 0; col < 258; col++) {
            first[row][col] = (unsigned char)(next_random());
            second[row][col] = (unsigned char)(row * col / 16 + next_random() % 32);
        }
    }
    long count = 0;
    long sum = 0;
    for (int round = 0; round < 4000; round++) {
        blur();
        count += find_edges(40 + round % 100);
        fade((unsigned char)(128 + round % 120));
        sum += best_match(round % 100, round % 200);
    }
    printf("%ld\n", count);
    printf("%ld\n", sum);
    return 0;
}
