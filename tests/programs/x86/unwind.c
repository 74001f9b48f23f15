/* Prints how many frames deeper each leaf is than `main`, as the system's unwinder counts them. */
#include <stdio.h>

#ifdef WINDOWS
unsigned short RtlCaptureStackBackTrace(unsigned skip, unsigned count, void **frames, void *hash);
#define backtrace(frames, count) RtlCaptureStackBackTrace(0, count, frames, 0)
#else
int backtrace(void **frames, int count);
#endif

typedef int Level(int depth, double scale);
Level *volatile levels[4];
volatile double sink;

static int count(int depth, double scale) {
    void *frames[50];
    return backtrace(frames, 50);
}

/* An early exit, so that the prologue moves; and reals that live across the call. */
static int wrapped(int depth, double scale) {
    if (depth < 0)
        return -1;
    double a = scale * 2, b = scale * 3;
    int found = levels[depth - 1](depth - 1, scale);
    sink = a + b + depth;
    return found;
}

/* Many pages, written from the far end first. */
static int large(int depth, double scale) {
    volatile char page[300000];
    page[0] = 1;
    page[299999] = 1;
    return levels[depth - 1](depth - 1, scale) + page[0] - page[299999];
}

int main(void) {
    levels[0] = count;
    levels[1] = levels[3] = wrapped;
    levels[2] = large;
    int base = levels[0](0, 1);
    for (int depth = 1; depth < 4; depth++)
        printf("%d ", levels[depth](depth, 1.5) - base);
    return 0;
}
