/* Unary, binary, logical and assignment operators on int; precedence and order. */
#include "show.h"

static int calls;

static int noted(int value) {
    calls = calls * 10 + value;
    return value;
}

static int bump(void) {
    return ++calls;
}

static void arithmetic(int a, int b) {
    SHOW(-a); SHOW(~a); SHOW(!a); SHOW(+a); SHOW(- -a); SHOW(~-~a); SHOW(!!b);
    SHOW(a + b * 2); SHOW(a - b - 3); SHOW(a / b); SHOW(a % b); SHOW(-a / b); SHOW(-a % b);
    SHOW(100 / b / 2); SHOW(a & b); SHOW(a | b); SHOW(a ^ b); SHOW(a >> 1); SHOW(b << 4 >> 2);
    SHOW(a | b ^ 6 & 3); SHOW(1 << b + 1); SHOW(a < b); SHOW(a <= a); SHOW(a > b); SHOW(b >= a);
    SHOW(a == b); SHOW(a != b); SHOW(3 > b > 0); SHOW(a & 5 == 5); SHOW(2 == 2 >= 0);
    SHOW(a && b); SHOW(0 || b); SHOW(1 || 0 && 0); SHOW(a ? b : 7); SHOW(0 ? 1 : b ? 2 : 3);
}

static void assignments(int a) {
    int b, c = b = a = a + 1;
    SHOW(a + b + c); SHOW(a += 5); SHOW(a -= 2); SHOW(a *= 3); SHOW(a /= 2); SHOW(a %= 7);
    SHOW(a <<= 4); SHOW(a >>= 1); SHOW(a |= 3); SHOW(a &= 29); SHOW(a ^= 6);
    SHOW(a += b -= c *= 2); SHOW(a++); SHOW(++a); SHOW(a--); SHOW(--a); SHOW(-a++); SHOW(!--b);
    SHOW((a)++); SHOW(a+++b); SHOW(a = b ? 4 : 5); SHOW(a ? b = 1 : (c = 2)); SHOW(a, b, c);
    int self = self = 5;
    SHOW(self);
}

int main(void) {
    arithmetic(17, 5);
    arithmetic(-17, 3);
    assignments(4);
    SHOW(noted(0) && noted(1)); SHOW(noted(2) || noted(3)); SHOW(noted(4) && noted(5));
    SHOW(noted(0) ? noted(6) : noted(7)); SHOW(noted(8), noted(9)); SHOW(calls);
    SHOW(0 && 1 / (calls - calls)); SHOW(-2147483647 - 1);
    calls = 1;
    calls += bump();
    SHOW(calls);
}
