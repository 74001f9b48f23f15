// prints: 7
// Each inlined copy made its call direct, and a function this small was inlined again without end.
#include <stdio.h>

typedef void (*Any)(void);

static int count_down(Any self, int n) { return n ? ((int (*)(Any, int))self)(self, n - 1) : 7; }

int main(int count, char **words) { printf("%d\n", count_down((Any)count_down, count + 300)); }
