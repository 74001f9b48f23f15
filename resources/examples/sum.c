#include <stdio.h>

/* The twin of sum.baa. */
long sum(long n) {
    long total = 0;
    for (long i = 1; i <= n; i++) {
        total = total + i;
    }
    return total;
}

int main(void) {
    printf("%ld\n", sum(100));
    return 0;
}
