"""Definitions that a program has only if it names them. Each may name those above it.

They may also name the trace, the two rows and `$E` and `$L`, their element type and length. Left
as calls, the small ones test what the optimizer concludes about a callee.
"""

import re

from patterns import ROW_LENGTH

DEFINITIONS = """
union Bits_ { real m0; u64 m1; };
static u64 bits_(real x) { union Bits_ u = {.m0 = x}; if (x != x) return 1; return u.m1 % 1000003; }
static i64 whole_(real x) { if (x > -9007199254740992.0 && x < 9007199254740992.0)
    return x; return 7; }
real real_(i64 x, i64 y) { if (y & 4) return (real)(x % 2) / (real)(y % 2);
    return (real)(x) / (real)((y & 3) * 2 - 3); }
u64 state_ = 1;
i64 roll_(void) { state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return state_ >> 33; }
void stir_($E* row) { for (i32 i = 0; i < $L; i++) { trace_ = trace_ * 33 + row[i];
    row[i] = (state_ * i >> 20) - i; if (state_ & 1048576) row[i] = row[i] % 5; } }
static i64 near_(i64* probes, i32 count) { i64 z = roll_();
    if (z % 8 == 0) return (i64)(state_) >> (z >> 25);
    return probes[(z >> 8) % count] + (z % 5 == 0) - (z % 5 == 1); }
typedef u64 (*Drill_)(i64, i64, i64);
void drill_(Drill_ f, i64* probes, i32 count) { for (i32 i = 0; i < 24; i++) {
    if (i % 12 == 0) { stir_(&row_[0]); stir_(&other_[0]); }
    i64 a = near_(probes, count); i64 b = near_(probes, count); i64 c = near_(probes, count);
    u64 sum = f(a, b, c); trace_ = trace_ * 33 + sum; } }
text words_[4] = {TEXT(""), TEXT("A"), TEXT("باء €😀"), TEXT("باب")};
struct Node_ { i32 m0; struct Node_* m1; };
static struct Node_* push_(struct Node_* next, i32 x) {
    struct Node_* n = malloc(sizeof(struct Node_)); n->m0 = x; n->m1 = next; return n; }
static i64 drain_(struct Node_* n) { i64 sum = 0; while (n != null) {
    struct Node_* next = n->m1; sum = sum * 3 + n->m0; free(n); n = next; } return sum; }
static $E* fresh_(i64 x) { $E* p = malloc(8); *p = x; return p; }
struct Odd_ { u8 m0[3]; };
struct Odder_ { struct Odd_ m0; i8 m1[4]; };
struct Odd_ odd_(struct Odder_ a, i32 x) { a.m0.m0[x & 1] += a.m1[x & 3]; return a.m0; }
struct Odder_ odder_(struct Odd_ a, i32 x) { struct Odder_ b = {.m0 = {.m0 = {1}}, .m1 = {x, 2}};
    if (x & 4) b.m0 = a; return b; }
struct Wide_ { i64 m0; i64 m1; i64 m2; };
struct Wide_ wide_ = {.m0 = 1, .m1 = 2, .m2 = 3};
struct Wide_ turn_(struct Wide_ a, struct Wide_* b) { struct Wide_ c = {.m0 = a.m1}; b->m0 += 5;
    c.m1 = a.m0 + b->m2; a.m2 += 1; c.m2 = b->m1 + a.m2; return c; }
static i32 hidden_ = 3;
i32 get_(void) { return hidden_; }
void set_(i32 x) { hidden_ = x; }
void relay_(i32 x) { if (x & 1) set_(x); }
i64 peek_($E* p) { return *p; }
void poke_($E* p, i64 x) { *p = x; }
i64 first_(void) { return row_[1]; }
void bump_(void) { row_[1] += 1; }
$E* same_($E* p) { return p; }
void* pass_(void* p) { return p; }
typedef void* (*Pass_)(void*);
Pass_ hide_ = pass_;
i64 quotient_(i64 x, i64 y) { return x / y; }
i64 through_(i64 x) { $E cell[2] = {x, 1}; return peek_(&cell[x & 1]); }
i64 climb_(i64* below, i32 n) { i64 own = n; own += *below * 3;
    if (n <= 0) return own; return climb_(&own, n - 1); }
i64 rotate_(i64 a, i64 b, real c, real d, i32 n) {
    if (n <= 0) return a - b * 2 + bits_(c - d); return rotate_(b, a, d, c, n - 1); }
i64 hand_on_(i64 a, i64 b, i64 c, real d, i32 n) { if (n <= 0) return a;
    return hand_on_(b, a + 1, c * 3 + b, d * 2.0, n - 1) - 2 * hand_on_(a, b, c + a, d, n - 2); }
i64 total_(i32 n, ...) { va_list list; va_start(list, n); i64 sum = 0; for (; n > 0; n--) {
    sum = sum * 3 + va_arg(list, i32); sum += bits_(va_arg(list, real)); }
    va_end(list); return sum; }
"""
NAMED = [(re.search(r"\w+_\b(?=[()\[]| [{=])", text)[0], text)
         for text in re.split(r"\n(?! )", DEFINITIONS.strip())]


def needed_by(text, element):
    needed = []
    for name, definition in reversed(NAMED):
        if name in text:
            needed.insert(0, definition.replace("$E", element).replace("$L", str(ROW_LENGTH)))
            text += definition
    return needed
