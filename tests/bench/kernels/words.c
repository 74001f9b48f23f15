// Text handling through byte pointers: splitting words, reading numbers and finding substrings.
int printf(const char *format, ...);

unsigned char bytes[200001];
unsigned char pattern[8];
int counts[1024];
unsigned long seed = 97;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

int is_letter(int code) {
    return (code >= 97 && code <= 122) || (code >= 65 && code <= 90);
}

int is_digit(int code) {
    return code >= 48 && code <= 57;
}

int lower(int code) {
    if (code >= 65 && code <= 90) {
        return code + 32;
    }
    return code;
}

long scan(unsigned char *data) {
    long sum = 0;
    while (*data != 0) {
        if (is_letter(*data) != 0) {
            unsigned int check = 5381;
            while (is_letter(*data) != 0) {
                check = check * 33 + (unsigned int)(lower(*data));
                data++;
            }
            counts[check % 1024]++;
        } else if (is_digit(*data) != 0) {
            int value = 0;
            while (is_digit(*data) != 0) {
                value = value * 10 + (*data - 48);
                data++;
            }
            sum += value;
        } else {
            data++;
        }
    }
    return sum;
}

int begins_with(unsigned char *a, unsigned char *b) {
    while (*b != 0 && *a == *b) {
        a++;
        b++;
    }
    return *b == 0;
}

int search(unsigned char *data, unsigned char *wanted) {
    int count = 0;
    for (int i = 0; data[i] != 0; i++) {
        count += begins_with(data + i, wanted);
    }
    return count;
}

int main(void) {
    int n = 0;
    while (n < 199980) {
        int first = 97;
        int kind = next_random() % 16;
        if (kind == 0) {
            first = 65;
        } else if (kind < 3) {
            first = 48;
        }
        for (int k = next_random() % 7; k >= 0; k--) {
            bytes[n] = (unsigned char)(first + next_random() % 10);
            n++;
        }
        bytes[n] = 32;
        n++;
    }
    long sum = 0;
    long hits = 0;
    for (int round = 0; round < 300; round++) {
        for (int k = 0; k < 3; k++) {
            pattern[k] = (unsigned char)(97 + next_random() % 10);
        }
        sum += scan(&bytes[round]);
        hits += search(&bytes[0], &pattern[0]);
    }
    printf("%ld\n", sum);
    printf("%ld\n", hits + counts[17]);
    return 0;
}
