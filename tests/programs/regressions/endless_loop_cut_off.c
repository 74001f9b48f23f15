// prints: 21
// Passing by the empty block at `top` settled the last test, and left the endless loop as its own
// only predecessor. The compiler then joined that block to itself.
#include <stdio.h>

int count;
_Bool is_early(void) { return count++ < 3; }

void wait(void) {
    _Bool asks = 0, goes_on;
top:;
again:
    if (is_early()) goto again;
    if (count > 20) return;
    goes_on = 1;
    if (asks) goes_on = is_early();
    if (goes_on) goto top;
    for (;;) is_early();
}

int main(void) {
    wait();
    printf("%d\n", count);
}
