#include <stdio.h>

/* Both ways are cheap, so a branch costs more than it saves. */
int larger(int a, int b) {
    if (a > b) {
        b = a;
    }
    return b;
}

int main(void) {
    printf("%d\n", larger(3, 8));
    return 0;
}
