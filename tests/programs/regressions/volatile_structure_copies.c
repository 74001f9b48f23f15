// prints: 1 2 3 4
// Each loop waits for a signal handler, by copying a structure that is or holds something volatile.
#include <stdio.h>

void (*signal(int number, void (*handler)(int)))(int);
unsigned ualarm(unsigned first, unsigned interval);
enum { SIGALRM = 14 };

typedef struct { int stage, spare; } Plain;
typedef struct { struct { volatile int stage[1]; } inner; } Holder;

static volatile Plain whole;
static Holder holder;

static void advance(int number) { holder.inner.stage[0] = ++whole.stage; }

static void start(void) {
    signal(SIGALRM, advance);
    ualarm(2000, 0);
}

static int stage_of(Plain plain) { return plain.stage; }

int main(void) {
    Plain copy;
    start();
    for (;;) {
        Plain seen = whole;
        if (seen.stage == 1) break;
    }
    printf("%d\n", whole.stage);
    start();
    do copy = (0, whole); while (copy.stage != 2);
    printf("%d\n", whole.stage);
    start();
    while (stage_of(whole) != 3) {}
    printf("%d\n", whole.stage);
    start();
    for (;;) {
        union { Holder holder; int stage; } seen = {holder};
        if (seen.stage == 4) break;
    }
    printf("%d\n", whole.stage);
}
