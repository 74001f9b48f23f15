// prints: 2 waits
// Neither loop ever comes to its division by zero, so that must not move above the wait.
#include <stdio.h>
#include <stdlib.h>

void (*signal(int number, void (*handler)(int)))(int);
unsigned ualarm(unsigned first, unsigned interval);
int sigsetmask(int mask);
enum { SIGALRM = 14 };

volatile int is_ready;
int divisor, rounds = 3, step = 2, sum;

static void finish(int number) {
    puts("2 waits");
    exit(0);
}

static void wait_silently(int number) {
    signal(SIGALRM, finish);
    sigsetmask(0);
    ualarm(2000, 0);
    for (int i = 0, zero = divisor; i < rounds; i++) {
        for (int even = i; even != 1; even += step) {}
        sum += 100 / zero;
    }
}

int main(void) {
    signal(SIGALRM, wait_silently);
    ualarm(2000, 0);
    for (int i = 0, zero = divisor; i < rounds; i++) {
        while (!is_ready) {}
        sum += 100 / zero;
    }
}
