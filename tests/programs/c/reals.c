/* double and float: constants, conversions, NaN, infinities and signed zero. */
#include <float.h>
#include <math.h>

#include "show.h"

static double from_integer = 9223372036854775807, tiny = 2.5e-320, third = 1.0 / 3;
static float narrowed = 0.1, from_unsigned = 4294967295u;
static int whole = -2.9;

static double spread(double a, int b, float c, double d, double e, double f, double g, double h,
                     double i, float j, long k, double l) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + 11 * k + l;
}

static void unordered(double nan, double zero) {
    SHOW(nan == nan); SHOW(nan != nan); SHOW(nan < 1); SHOW(nan <= 1); SHOW(nan > 1); SHOW(nan >= 1);
    SHOW(!nan); SHOW(nan && 1); SHOW(nan || 0); SHOW(nan ? 1 : 2); SHOW((_Bool)nan); SHOW(!(nan < 1));
    int rounds = 0;
    while (nan) if (++rounds == 2) break;
    SHOW(rounds); SHOW(isnan(nan + 1) != 0); SHOW(isinf(1 / zero) != 0); SHOW(isfinite(zero) != 0);
    REAL(-zero); REAL(1 / -zero); SHOW(-zero == zero); SHOW(!-zero); REAL(-zero + 0); REAL(zero * -1);
    SHOW(signbit(-zero) != 0); SHOW(isnormal(tiny) != 0); SHOW(fpclassify(zero) == FP_ZERO);
}

static void convert(double d, float f, unsigned long long big, unsigned u, signed char c) {
    REAL(d + f); REAL(f * f); REAL(f / 3); REAL(f + big); REAL(d * u); REAL(-f); REAL(c * 0.5f);
    REAL((double)big); REAL((float)big); REAL((double)u); REAL((float)d); SHOW((int)d); SHOW((int)-d);
    SHOW((unsigned)(d * 1e9)); SHOW((unsigned long long)(d * 4e18)); SHOW((char)f); SHOW(f == 0.1);
    REAL(d++); REAL(--f); REAL(d += u); REAL(f *= d); SHOW(c *= 1.5); SHOW(u /= 2.5); SHOW(big -= 1e19);
    REAL(c ? f : d); REAL(c ? 1 : f); REAL(sqrt(d)); REAL(sqrtf(2)); REAL(floor(-d)); REAL(pow(2, 10));
}

int main(void) {
    REAL(1.); REAL(.5); REAL(1e3); REAL(1.5E-3); REAL(.1e+2f); REAL(0x1.8p3); REAL(0X.4P-1F); REAL(09.5);
    REAL(1.00000000000000033306690738754696212708950042724609375); REAL(1.00000005960464477539062501f);
    REAL(2e-324); REAL(0.1 + 0.2); REAL(from_integer); REAL(tiny); REAL(third); REAL(narrowed);
    REAL(from_unsigned); SHOW(whole); REAL(DBL_MAX); REAL(FLT_EPSILON); REAL(INFINITY); REAL(HUGE_VAL);
    REAL(spread(1, 2.9, 3, 4, 5, 6, 7, 8, 9, 10.5, 11, 12));
    unordered(NAN, 0);
    convert(3.75, 0.1f, 18446744073709550591ull, 4294967290u, -7);
}
