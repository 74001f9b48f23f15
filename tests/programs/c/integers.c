/* The integer types: constants, promotions, conversions and wrapping. */
#include "show.h"

#define PAIR(a, b) SHOW(a + b); SHOW(a / b); SHOW(a % b); SHOW(a < b); SHOW(a ^ b); SHOW(1 ? a : b)
#define WITH_ALL(a) PAIR(a, uc); PAIR(a, i); PAIR(a, u); PAIR(a, l); PAIR(a, ul); PAIR(a, ll)

static char truncated = 300;
static unsigned wrapped = -1;
static long int signed extended = -2147483647 - 1;
static int from_long = 8589934597LL;
static unsigned long long from_real = 18446744073709549568.;
static _Bool truth = 0.5, pointed = &truncated != 0;
enum signs { NEGATIVE = -2, NEXT, LATER = NEXT + 10 };
enum { FIRST, SECOND, } plain = SECOND;

static void mix(signed char sc, unsigned char uc, short s, unsigned short us, int i, unsigned u,
                long l, unsigned long ul, long long ll, unsigned long long ull) {
    WITH_ALL(sc); WITH_ALL(u); WITH_ALL(l); WITH_ALL(ull); PAIR(s, us);
    SHOW(-uc); SHOW(~us); SHOW(-u); SHOW(+sc); SHOW(!ull); SHOW(uc << 8); SHOW(i >> 2ull);
    SHOW(u >> 28); SHOW(ull >> sc + 110); SHOW(ll >> 3); SHOW((char)u); SHOW((unsigned)sc);
    SHOW((unsigned long long)i); SHOW((long long)u); SHOW((short)ull); SHOW((_Bool)ll);
    SHOW(uc += 100); SHOW(sc -= 100); SHOW(uc /= i); SHOW(i /= u); SHOW(s >>= 2); SHOW(us *= 3);
    SHOW(u %= ll); SHOW(sc |= ull); uc = 255; SHOW(++uc); SHOW(uc--); SHOW(uc); SHOW(--ul);
}

int main(void) {
    SHOW(2147483647); SHOW(2147483648); SHOW(0x7fffffff); SHOW(0x80000000); SHOW(0x100000000);
    SHOW(0xffffffffffffffff); SHOW(4294967295u); SHOW(4294967296U); SHOW(1l); SHOW(1Lu); SHOW(1uL);
    SHOW(1ll); SHOW(1LLU); SHOW(0777); SHOW(0XaBc); SHOW(037777777777); SHOW(0); SHOW(-1 < 1u);
    SHOW(9223372036854775807); SHOW(0x8000000000000000l); SHOW(-2147483648);
    SHOW(truncated); SHOW(wrapped); SHOW(extended); SHOW(from_long); SHOW(from_real);
    SHOW(truth); SHOW(pointed); SHOW(NEXT); SHOW(LATER); SHOW(plain - 2); SHOW((enum signs)1 - 2);
    mix(-100, 200, -30000, 60000, -77, 4000000000u, -123456, 987654, -5000000000, -3);
    _Bool b = 2;
    SHOW(b); SHOW(++b); SHOW(--b); SHOW(b--); SHOW(b); SHOW(b += 256); SHOW(b = 0.25); SHOW(b & 2);
    SHOW(sizeof(short)); SHOW(sizeof(long)); SHOW(sizeof(enum signs)); SHOW(sizeof b);
    SHOW(sizeof(b + b)); SHOW(_Alignof(long long)); SHOW(sizeof 'a'); SHOW(sizeof(b = 0)); SHOW(b);
}
