/* Blocks and scopes, if, loops, goto and switch. */
#include "show.h"

static int dangling(int a, int b) {
    if (a)
        if (b)
            return 1;
        else
            return 2;
    else if (b)
        return 3;
    return 4;
}

static void scopes(void) {
    int x = 1;
    {
        SHOW(x);
        int y = x + 1, x = y * 2;
        { x++; int x = 9; SHOW(x); }
        SHOW(x);
    }
    for (int x = 5, y = 0; y < 2; y++) { int x = y; SHOW(x); }
    SHOW(x);
    ;;{}
}

static int loops(int n) {
    int sum = 0, i = 0;
    while (i < n) { if (++i % 2) continue; sum += i; }
    do { if (i-- == 3) continue; sum *= 2; } while (i > 0);
    for (;;) if (sum++ % 7 == 0) break;
    for (i = 0; i < 4;) for (int j = i++; j < 9; j++) { if (j == 5) break; sum += j; }
    do break; while (1);
    while ((i -= 1)) ;
    return sum;
}

static int jumps(int n) {
    int main = 0;
    goto inside;
    while (n > 0) {
        int skipped = 100;
        main += skipped;
    inside:
        n--;
    }
main:
again:
    if (main++ < 300) goto again;
    if (n) goto main;
    if (0) unused: return main;
    goto unused;
}

static int choose(int value) {
    int result = 0;
    switch (value) {
        int hidden = 5;
    case -1: hidden = 2; return hidden;
    default: result += 100;
    case 1 + 1: result += 1;
    case 3: case 4: result += 10; break;
    case 5:
        if (0) { case 6: result = 6; }
        switch (result) { case 6: break; default: result = 50; }
        result++;
    }
    switch (value) {}
    switch (value) case 2: result *= 2;
    switch (value) result = -1;
    return result;
}

static int duff(int count) {
    int done = 0, rounds = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { done++;
    case 3: done++;
    case 2: done++;
    case 1: done++;
            } while (--rounds > 0);
    }
    return done;
}

static int widths(long long wide, unsigned char narrow) {
    switch (narrow) { case 255: return 1; case -1: return 2; case 511: return 3; }
    switch ((int)wide) { case 8589934597LL: return 4; }
    switch (wide) { case 8589934592LL: return 5; case 0: return 6; }
    return 7;
}

static int falls_off(int n) {
    if (n) return 1;
}

static void arms_are_scopes(void) {
    enum { N = 1 };
    if (sizeof(struct s { char c; }) == 0) (void)(enum { N = 2 })0;
    else SHOW(N + sizeof(struct s));
    do (void)sizeof(struct s { char c[4]; enum { N = 0 } e; });
    while (sizeof(struct s { char c; }) != N);
}

int main(void) {
    arms_are_scopes();
    for (int i = 0; i < 4; i++) SHOW(dangling(i & 1, i & 2));
    scopes();
    SHOW(loops(6)); SHOW(jumps(3)); SHOW(duff(7)); SHOW(duff(8));
    for (int i = -1; i < 8; i++) {
        switch (i) { case 7: continue; }
        SHOW(choose(i));
    }
    SHOW(widths(0, 255)); SHOW(widths(5, 0)); SHOW(widths(8589934592LL, 1)); SHOW(widths(0, 1));
    falls_off(0);
}
