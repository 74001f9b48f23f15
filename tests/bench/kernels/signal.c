// Sound as 16-bit samples and as reals: mixing, a filter, levels, and a vibrating string.
int printf(const char *format, ...);

short voice[4128];
short music[4128];
short mixed[4128];
short taps[32];
int filtered[4096];
double place[2050];
double speed[2050];
unsigned long seed = 53;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

void mix(short gain) {
    for (int i = 0; i < 4128; i++) {
        int value = voice[i] + ((music[i] * gain) >> 7);
        if (value > 32767) {
            value = 32767;
        }
        if (value < -32768) {
            value = -32768;
        }
        mixed[i] = (short)(value);
    }
}

void filter(void) {
    for (int i = 0; i < 4096; i++) {
        int sum = 0;
        for (int j = 0; j < 32; j++) {
            sum += mixed[i + j] * taps[j];
        }
        filtered[i] = sum >> 8;
    }
}

long levels(void) {
    int peak = 0;
    int count = 0;
    long sum = 0;
    for (int i = 0; i < 4096; i++) {
        if (filtered[i] > peak) {
            peak = filtered[i];
        }
        if (filtered[i] < 0) {
            count++;
        } else {
            sum += filtered[i];
        }
    }
    return sum + peak + count;
}

void add_scaled(double *target, double *source, double factor, long count) {
    for (long i = 0; i < count; i++) {
        target[i] = target[i] + factor * source[i];
    }
}

void vibrate(void) {
    for (long i = 1; i <= 2048; i++) {
        speed[i] = speed[i] * 0.9999 + (place[i - 1] + place[i + 1] - 2.0 * place[i]);
    }
    add_scaled(&place[0], &speed[0], 0.25, 2050);
}

int main(void) {
    for (int i = 0; i < 4128; i++) {
        voice[i] = (short)(next_random() % 40000 - 20000);
        music[i] = (short)(i * 37 % 30000 - 15000);
    }
    for (int i = 0; i < 32; i++) {
        taps[i] = (short)(i * (31 - i) / 8 - 10);
    }
    long sum = 0;
    for (int round = 0; round < 6000; round++) {
        mix((short)(round % 256));
        filter();
        sum += levels();
        place[1 + round % 2048] = (double)(filtered[round % 4096]);
        for (int j = 0; j < 8; j++) {
            vibrate();
        }
    }
    printf("%ld\n", sum);
    printf("%ld\n", (long)(place[700] * 1000.0));
    return 0;
}
