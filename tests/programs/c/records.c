/* Structs, unions, tags, anonymous and flexible members, passing and returning. */
#include <stddef.h>
#include <stdlib.h>

#include "show.h"

struct node;
typedef struct node Node;
struct node { int value; Node *next; };
struct padded { char a; double b; short c[3]; };
typedef struct { struct padded inner; char tail; } Outer;
union number { float real; unsigned bits; unsigned char bytes[5]; };
struct shape { int kind; union { struct { short w, h; }; double radius; }; };
struct text { short length; char letters[]; };
typedef struct { long long a[4]; } Big;
typedef struct { float x, y; } Point;

static Big shifted(Big big) { big.a[0]++; return (Big){{big.a[3], big.a[0], big.a[1], big.a[2]}}; }
static Point flip(Point p) { return (Point){.y = p.x, .x = p.y}; }
static int length(const Node *node) { return node ? 1 + length(node->next) : 0; }
static struct node ring = {1, &ring};
static int *into = &ring.value;

static void tags(void) {
    struct node;
    struct link { struct node *to; };
    struct node { char node; } node = {3};
    struct link link = {&node};
    SHOW(sizeof node); SHOW(link.to->node);
    { union node { long long a; } inner; SHOW(sizeof inner); }
    if (sizeof(enum { LOCAL = 4 })) SHOW(LOCAL);
}

int main(void) {
    SHOW(sizeof(struct padded)); SHOW(_Alignof(Outer)); SHOW(sizeof(Outer)); SHOW(sizeof(union number));
    SHOW(offsetof(Outer, inner.c[2])); SHOW(offsetof(struct shape, h)); SHOW(sizeof(struct text));
    Outer a = {{1, 2.5, {3, 4}}, 5}, b, c, *p = &b;
    c = b = a;
    p->inner.c[2] += 7;
    (*p).tail++;
    SHOW(b.inner.c[2]); SHOW(c.inner.c[2]); SHOW(p->tail); SHOW((a.tail ? b : c).tail); SHOW((c = b).inner.c[1]);
    SHOW((0, a).inner.a); SHOW((char *)&p->tail - (char *)p); SHOW((&a)->inner.c[0]);
    union number n = {1.0f};
    SHOW(n.bits); SHOW(n.bytes[3]);
    struct shape s = {1, .h = 3, .w = 2};
    SHOW(s.w * s.h); REAL(s.radius = 1.5);
    struct text *t = malloc(sizeof *t + 3);
    t->letters[2] = 'c';
    SHOW(t->letters[2]);
    free(t);
    Big big = {{1, 2, 3, 4}};
    big = shifted(shifted(big));
    BYTES(big); SHOW(shifted(big).a[1]); REAL(flip(flip((Point){1, 2})).y);
    Point point = {3, 4};
    point = (Point){point.y, point.x};
    REAL(point.x - point.y); SHOW(length(&(Node){1, &(Node){2}})); SHOW(ring.next->next->value + *into);
    tags();
}
