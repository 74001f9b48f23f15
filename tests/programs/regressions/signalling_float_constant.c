// prints: -5000000 -5000000
// These bits are a signalling NaN as a float. One that is only moved must not be made quiet.
#include <stdio.h>

typedef union { float real; int bits; } Word;

static void show(float real) { printf("%d\n", (Word){real}.bits); }
static void store(Word *to) { to->real = (Word){.bits = -5000000}.real; }

int main(void) {
    void (*volatile shower)(float) = show;
    void (*volatile storer)(Word *) = store;
    Word word;
    shower((Word){.bits = -5000000}.real);
    storer(&word);
    printf("%d\n", word.bits);
}
