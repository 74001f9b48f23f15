#include <stdio.h>

struct point {
    int x;
    int y;
};

/* The address of `moved` goes nowhere, so it need not be in memory. */
int distance(int dx, int dy) {
    struct point moved = {1, 2};
    moved.x += dx;
    moved.y += dy;
    return moved.x * moved.x + moved.y * moved.y;
}

int main(void) {
    printf("%d\n", distance(2, 2));
    return 0;
}
