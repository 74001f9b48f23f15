/* Macros, conditions, line control, splices, digraphs and trigraphs. */
#define HEADER(name) #name
#include HEADER(show.h)
#include "show.h"
#define STANDARD <limits.h>
#include STANDARD
#
#pragma unknown to us
_Pragma("also unknown")

#define QUOTE(...) #__VA_ARGS__
#define EXPANDED(...) printf("%s\n", QUOTE(__VA_ARGS__))
#define EMPTY
#define SELF SELF + 1
#define PING PONG ping
#define PONG PING pong
#define SAME(a) a
#define TWICE(a) a a
#define CALL(f, ...) f(__VA_ARGS__)
#define JOIN(a, b) a ## b
#define JOIN3(a, b, c) [a ## b ## c]
#define LATE(a, b) JOIN(a, b)
#define OPEN SAME(
#define NONE() none
#define GROW(a) a * NEXT
#define NEXT(a) GROW(a)
#define HASHES # ## #
#define SPACED (a) a
#define ONE 1
#define ONE /* the same */ 1
#define CONTINUED 1 + \
                  2

#if defined ONE && defined(SAME) && !defined UNKNOWN && UNKNOWN == 0 && ONE + 1 == 2
int first = 1;
#elif 1 / 0
#error skipped
#else
never read @ 0x 'a\q'
#endif

#if 0
#if garbage (
#else
#bogus
#endif
#elif -1 < 0u || (0 && 1 / 0) || (1 ? 0 : 1 % 0) || 'a' != 97 || -7 / 2 != -3 || ~0 >> 63 != -1
int second = 1;
#elif 0xffffffffffffffff > 0 && 1 << 40 > INT_MAX && (2 || 0) == 1 && (1 ? -1 : 0u) > 0
int second = 2;
#endif

#undef ONE
#ifndef ONE
%:define ONE 11
#endif

#define APART(a, b) a b

int main(void) <%
    EXPANDED(|APART(a,)APART(,b)|APART(,)|SAME(c EMPTY)|SAME(EMPTY d)|SAME( e )|APART(EMPTY,EMPTY)|);
    EXPANDED(SELF; PING; SAME(SAME(SELF)); SAME (EMPTY); SAME; SAME(SAME)(1); TWICE((a, b)));
    EXPANDED(CALL(SAME, 1); CALL(QUOTE, a,  b ,c); CALL(NONE, ); NONE(); GROW(2)(9); SPACED; HASHES);
    EXPANDED(JOIN(a, 1) JOIN(, b) JOIN(+, =) JOIN(1, e3) JOIN(O, NE) JOIN(ONE, 2) LATE(ONE, 2) JOIN(a b, c d));
    EXPANDED(JOIN3(a, , c) JOIN3(, , c) JOIN3(, , ) JOIN3(a, b, ) QUOTE( "a\n"  '"' /* c */ x
        y ) QUOTE());
    int digraphs<:2:> = <%OPEN 4), CONTINUED%>, trigraphs??(1??) = ??<5 ??! 2??>;
    SHOW(digraphs[0] + digraphs[1] + trigraphs[0]); SHOW(first); SHOW(second); SH\
OW(__LINE__ > 70); // a comment \
    that goes on
    SHOW(__STDC_VERSION__); SHOW(sizeof __DATE__ + sizeof __TIME__);
    int caf\u00e9 = 3;
    printf("%d %d\n", café, __LINE__);
#line 500 "other.c"
    printf("%s %d\n", __FILE__, __LINE__);
%>
