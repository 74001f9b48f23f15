// Checksums in 32-bit words: a table-driven CRC and the compression rounds of SHA-256.
int printf(const char *format, ...);

unsigned char bytes[65536];
unsigned int table[256];
unsigned int keys[64];
unsigned int state[8];
unsigned long seed = 83;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

unsigned int rotate(unsigned int value, int count) {
    return (value >> count) | (value << (32 - count));
}

unsigned int remainder_of(unsigned char *data, int n, unsigned int check) {
    for (int i = 0; i < n; i++) {
        check = table[(check ^ data[i]) & 255] ^ (check >> 8);
    }
    return check;
}

void compress(unsigned char *data) {
    unsigned int words[64];
    unsigned int work[8];
    for (int i = 0; i < 16; i++) {
        words[i] = 0;
        for (int k = 0; k < 4; k++) {
            words[i] = words[i] << 8 | data[i * 4 + k];
        }
    }
    for (int i = 16; i < 64; i++) {
        unsigned int a = words[i - 15];
        unsigned int b = words[i - 2];
        a = rotate(a, 7) ^ rotate(a, 18) ^ (a >> 3);
        b = rotate(b, 17) ^ rotate(b, 19) ^ (b >> 10);
        words[i] = words[i - 16] + a + words[i - 7] + b;
    }
    for (int k = 0; k < 8; k++) {
        work[k] = state[k];
    }
    for (int i = 0; i < 64; i++) {
        unsigned int a = rotate(work[4], 6) ^ rotate(work[4], 11) ^ rotate(work[4], 25);
        unsigned int b = rotate(work[0], 2) ^ rotate(work[0], 13) ^ rotate(work[0], 22);
        a += work[7] + ((work[4] & work[5]) ^ (~work[4] & work[6])) + keys[i] + words[i];
        b += (work[0] & work[1]) ^ (work[0] & work[2]) ^ (work[1] & work[2]);
        work[7] = work[6];
        work[6] = work[5];
        work[5] = work[4];
        work[4] = work[3] + a;
        work[3] = work[2];
        work[2] = work[1];
        work[1] = work[0];
        work[0] = a + b;
    }
    for (int k = 0; k < 8; k++) {
        state[k] += work[k];
    }
}

int main(void) {
    for (int i = 0; i < 256; i++) {
        unsigned int value = (unsigned int)(i);
        for (int k = 0; k < 8; k++) {
            value = (value >> 1) ^ ((unsigned int)(3988292384) * (value & 1));
        }
        table[i] = value;
        keys[i % 64] = (unsigned int)(next_random());
    }
    for (int i = 0; i < 65536; i++) {
        bytes[i] = (unsigned char)(next_random());
    }
    unsigned int check = 1;
    for (int round = 0; round < 800; round++) {
        check = remainder_of(&bytes[0], 65536, check);
        for (int i = 0; i < 65536; i += 64) {
            compress(&bytes[i]);
        }
    }
    printf("%lu\n", (unsigned long)(check));
    printf("%lu\n", (unsigned long)(state[0] ^ state[7]));
    return 0;
}
