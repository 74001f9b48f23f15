/* Bit-fields: layout, reading, every kind of change, and initializers. */
#include "show.h"

struct flags { unsigned a : 1, b : 7; int c : 5; unsigned : 3; signed d : 20; _Bool e : 1; };
struct mixed { char before; int x : 4; short y : 9; char after; int : 0; unsigned z : 32; };
struct wide { unsigned long long low : 30, high : 30; long long rest : 20; };
union overlay { int small : 3; unsigned char byte; };
struct gap { char a; int : 9; char b; };

static struct flags fixed = {1, 200, -3, 70000, 5};
static struct mixed chosen = {.after = 2, .y = -1, .before = 1, .x = 7, .z = -1, .y = 5};
static struct wide both[] = {1, 2, -3, [0] = {.high = 7}};
static volatile struct flags shared;

static int set_b(void) { return fixed.b = 3; }

static void change(struct flags *f, int n) {
    SHOW(+(f->b = n)); SHOW(+(f->c = n)); SHOW(f->b - 200); SHOW(+f->b++); SHOW(+--f->c); SHOW(+(f->c *= 3));
    SHOW(+(f->d -= n * n)); SHOW(+(f->d >>= 2)); SHOW(+(f->e = 4)); SHOW(+f->e--); SHOW(+f->a++); SHOW(!f->a);
    SHOW(+(f->b /= 0.5)); SHOW(+(f->a = f->c = f->b = 127)); SHOW(+(f->b += 1));
}

int main(void) {
    SHOW(sizeof(struct flags)); SHOW(sizeof(struct mixed)); SHOW(sizeof(struct wide));
    SHOW(sizeof(union overlay)); SHOW(sizeof(struct gap)); SHOW(_Alignof(struct gap));
    BYTES(fixed); BYTES(chosen); BYTES(both); SHOW(+chosen.z); SHOW(+both[0].high);
    change(&fixed, 157);
    fixed.c = set_b();
    BYTES(fixed);
    int n = 6;
    struct mixed local = {n++, 9, -100, 4, 5};
    struct flags computed = {n, .d = n * 1000, .c = -n, .b = 9};
    union overlay overlay = {n};
    SHOW(local.before + local.after); SHOW(+local.x); SHOW(+local.y); SHOW(+local.z); SHOW(+overlay.small);
    SHOW(+computed.a); SHOW(+computed.b); SHOW(+computed.c); SHOW(+computed.d); SHOW(+computed.e);
    shared.d = -5;
    shared.b |= 6;
    SHOW(shared.d + shared.b);
}
