// A tokenizer written as a state machine, with a switch that ranks operators.
int printf(const char *format, ...);

unsigned char text[200016];
long counts[5];
unsigned long seed = 103;

int next_random(void) {
    seed = seed * 1103515245 + 12345;
    return (int)((seed >> 24) & 2147483647);
}

int rank(int c) {
    switch (c) {
    case '<': return 1;
    case '>': return 1;
    case '+': return 2;
    case '-': return 2;
    case '*': return 3;
    case '/': return 3;
    case '%': return 3;
    }
    return 0;
}

int append_run(int n, int first, int kinds) {
    for (int k = next_random() % 7; k >= 0; k--) {
        text[n] = first + next_random() % kinds;
        n++;
    }
    return n;
}

int generate(void) {
    int n = 0;
    while (n < 200000) {
        int kind = next_random() % 8;
        if (kind < 4) {
            n = append_run(n, 'a', 26);
        } else if (kind < 7) {
            n = append_run(n, '0', 10);
        } else {
            n = append_run(n, '#', 13);
        }
        text[n] = ' ' + next_random() % 2 * 27;
        n++;
    }
    return n;
}

// The states are between tokens, in a name, in a number and in a comment.
unsigned long scan(int n) {
    int state = 0;
    unsigned long value = 0;
    unsigned long sum = 0;
    for (int i = 0; i < n; i++) {
        int c = text[i];
        switch (state) {
        case 0:
            if (c >= 'a' && c <= 'z') {
                state = 1;
            } else if (c >= '0' && c <= '9') {
                state = 2;
                value = c - '0';
            } else if (c == '#') {
                state = 3;
            } else {
                sum += rank(c);
            }
            break;
        case 1:
            if (c == ' ' || c == ';' || c == ',' || c == '(' || c == ')') {
                counts[1]++;
                state = 0;
            }
            break;
        case 2:
            if (c >= '0' && c <= '9') {
                value = value * 10 + c - '0';
            } else {
                counts[2]++;
                sum = sum * 3 + value;
                state = 0;
            }
            break;
        case 3:
            if (c == ';') {
                counts[3]++;
                state = 0;
            }
            break;
        }
    }
    return sum;
}

int main(void) {
    int n = generate();
    unsigned long sum = 0;
    for (int round = 0; round < 110; round++) {
        sum += scan(n - round) % 1000003;
    }
    printf("%ld\n", (long)(sum));
    for (int k = 1; k < 4; k++) {
        printf("%ld\n", counts[k]);
    }
    return 0;
}
