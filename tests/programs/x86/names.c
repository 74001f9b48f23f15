/* Names that the assembler could take for registers, operators or sizes. */
#include <stdio.h>

int byte = 3, and[4] = {1, 2, 3, 4}, R8d, xmm15;
static int offset = 5;
int *ptr = &and[2];

int rax(int n) {
    return n < 2 ? byte : rax(n - 1) + and[n & 3];
}

static int shl(int n) {
    return n + offset++;
}

int (*volatile flat)(int) = shl;

int main(void) {
    R8d = rax(5);
    xmm15 = flat(R8d);
    fprintf(stdout, "%d %d %d \"# ; /* \\ نص\n", R8d, xmm15, *ptr);
    return 0;
}
