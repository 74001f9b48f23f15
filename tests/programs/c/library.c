/* Variable arguments, and the declarations and constants of our headers. */
#include <assert.h>
#include <errno.h>
#include <inttypes.h>
#include <iso646.h>
#include <limits.h>
#include <locale.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "show.h"

struct both { int i; double d; };
static_assert(sizeof(int32_t) == 4 and alignof(int64_t) == 8, "widths");

static double total(const char *kinds, va_list list) {
    double sum = 0;
    for (; *kinds; kinds++) {
        if (*kinds == 's') sum += va_arg(list, struct both).d;
        else if (*kinds == 'p') sum += *va_arg(list, int *);
        else sum += *kinds == 'i' ? va_arg(list, int) : *kinds == 'l' ? va_arg(list, long long) : va_arg(list, double);
        sum *= 2;
    }
    return sum;
}

static double twice_over(const char *kinds, ...) {
    va_list list, copy;
    va_start(list, kinds);
    va_copy(copy, list);
    double sum = total(kinds, list) + total(kinds, copy);
    va_end(copy);
    va_end(list);
    return sum;
}

static void say(const char *format, ...) {
    va_list list;
    va_start(list, format);
    vfprintf(stdout, format, list);
    va_end(list);
}

static int compare(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(void) {
    REAL(twice_over("idlsp", (char)1, 2.5f, 3LL, (struct both){4, 5}, &(int){6}));
    REAL(twice_over("iiiiiiiddddddddds", 1, 2, 3, 4, 5, 6, 7, 1., 2., 3., 4., 5., 6., 7., 8., 9., (struct both){0, 1}));
    say("%s %zu %" PRId64 " %" PRIx32 " %.2f\n", "text", sizeof(size_t), INT64_MIN, UINT32_MAX, 1.5);
    SHOW(INT_MIN); SHOW(UINT_MAX); SHOW(LONG_MIN); SHOW(ULONG_MAX); SHOW(LLONG_MAX); SHOW(USHRT_MAX); SHOW(CHAR_MIN);
    SHOW(INT8_MIN); SHOW(UINT16_MAX); SHOW(SIZE_MAX); SHOW(INTPTR_MAX); SHOW(UINT64_C(1)); SHOW((int_fast16_t)1);
    SHOW((uint8_t)1); SHOW((intmax_t)1); SHOW((bool)2 == true); SHOW(RAND_MAX); SHOW(EOF); SHOW(BUFSIZ);
    int values[] = {3, 1, 2}, parsed;
    qsort(values, 3, sizeof *values, compare);
    BYTES(values); SHOW(div(7, 2).rem); SHOW(lldiv(-7, 2).quot); SHOW(sscanf("12", "%d", &parsed)); SHOW(parsed);
    TEXT(setlocale(LC_ALL, "C")); SHOW(LC_ALL); SHOW(LC_CTYPE); SHOW(LC_NUMERIC); SHOW(LC_TIME);
    errno = 0;
    SHOW(strtol("99999999999999999999", NULL, 10)); SHOW(errno == ERANGE); REAL(atof("2.5"));
    char buffer[32];
    time_t moment = 86400 * 365;
    strftime(buffer, sizeof buffer, "%Y-%m-%d", gmtime(&moment));
    TEXT(buffer); SHOW(sizeof(struct tm)); SHOW(CLOCKS_PER_SEC); SHOW(clock() >= 0); SHOW(time(NULL) > moment);
    assert(strlen(buffer) == 10);
#define NDEBUG
#include <assert.h>
    assert(!"evaluated");
    return EXIT_SUCCESS;
}
