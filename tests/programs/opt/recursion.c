/* What recursive functions, and the loops that they become, need. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

long moves, counts[128];
char line[32] = "a line of text";

// does dce: on to itself
// does loop-promotion: remembers it in between
void hanoi(int n, int from, int to, int spare) {
    if (n == 0) return;
    hanoi(n - 1, from, spare, to);
    moves++;
    hanoi(n - 1, spare, to, from);
}

// leaves dce
long third(int n, long a, long b, long c) { return n == 0 ? a : 1 - third(n - 1, b, c * 3, a); }

// does loop-rotation: the test before the loop is enough
long paths(long x, long y) { return x == 0 || y == 0 ? 1 : paths(x - 1, y) + paths(x, y - 1); }

// does loop-rotation: the test before the loop is enough
long guarded(long n, long stop, long skip) {
    long sum = 0;
    for (long i = 0; i < n; i++) {
        sum += 3;
        if (stop > 4) break;
        sum *= 2;
        if (skip == 2) return -sum;
        sum += i;
    }
    return sum;
}

// does sink: Comparing again
long flagged(long n, long mode) {
    long sum = 0;
    for (long i = 0; i < n; i++) {
        if (mode > 3) printf("%ld,", sum);
        sum += i;
    }
    return sum;
}

void (*disturb)(void);
static void halve(void) { moves /= 2; }

// does loop-promotion: remembers it in between
void sometimes(int n) {
    for (int i = 0; i < n; i++) {
        moves += i;
        if (moves % 3 == 0) disturb();
    }
}

// leaves loop-promotion
void always(int n) {
    for (int i = 0; i < n; i++) {
        moves += i;
        disturb();
    }
}

char *copy_of(const char *text, ...) {
    char *copy = malloc(strlen(text) + 1);
    return copy != NULL ? strcpy(copy, text), copy : NULL;
}

char *copy_or_same(char *text, ...) { return text[0] == 'a' ? text : malloc(1); }

// does licm: strlen
void count_copy(int which) {
    char *text = which ? copy_of(line) : copy_of("other");
    for (unsigned long i = 0; i < strlen(text); i++) counts[text[i]]++;
    free(text);
}

long cut_short(int which) {
    char *text = which ? copy_or_same(line) : "other";
    unsigned long i = 0;
    for (; i < strlen(text); i++) line[12 - i] = 0;
    strcpy(line, "a line of text");
    return i;
}

// does load-elimination: has the same value as
// does ranges: lies between 48 and 57
int digit(const long *at) {
    if ((int)at[0] < '0') return -1;
    if ((int)at[0] > '9') return (short)at[0];
    return (int)at[0] < 0 ? 99 : (int)at[0] - '0';
}

int days(long month) {
    switch (month) {
    case 4: case 6: case 9: case 11: moves++; return 30;
    case -52: case 2: moves--; return 28;
    case 1000: case 1063: case 1032: case 1064: moves *= 2; return 7;
    default: return 31;
    }
}

int main(void) {
    disturb = halve;
    for (int n = 0; n < 12; n += 2) {
        hanoi(n, 1, 2, 3);
        printf("%ld %ld %ld ", moves, third(n / 2, 5, 7, 11), paths(n, 7 - n / 2));
        printf("%ld %ld ", guarded(n, n / 2, n / 2), flagged(3, n));
        sometimes(n);
        printf("%ld ", moves);
        always(n / 4);
        count_copy(n & 2);
        printf("%ld %ld %ld ", moves, counts['e'] + counts['t'] * 100, cut_short(n & 2));
        printf("%d\n", digit((long[]){'0', '5' - (1L << 32), '9', 70000, '/', -1} + n / 2));
    }
    for (long month = -130; month < 1200; month++)
        if (days(month) != 31 || days(month + (1L << 32)) != 31) printf("%ld ", month);
    printf("%ld\n", moves);
    return 0;
}
