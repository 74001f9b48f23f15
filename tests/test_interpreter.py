"""What the interpreter reports, and how it meets the C library."""

import pytest

HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <stdarg.h>\n"
SEGV, FPE, ABRT = 139, 136, 134

FAULTS = [
    ("int *p = 0;", "return *p;", "read through a null pointer", SEGV),
    ("struct { char pad[100000]; int x; } *p = 0;", "p->x = 1;", "write through a null", SEGV),
    ("int a[4], b[400], i = 100;", "a[i] = b[0];", "write at byte 400 of `a`", SEGV),
    ("int i = -1;", "return table[i];", "read at byte -4 of `table`", SEGV),
    ("int *p = malloc(8);", "return p[2];", "byte 8 of a block whose size is 8", SEGV),
    ("int *p = malloc(8); free(p);", "return *p;", "use after free", SEGV),
    ("char *p = calloc(8, 1), *q = realloc(p, 9);", "puts(p);", "use after free", SEGV),
    ("int *p = malloc(8); free(p);", "free(p);", "double free", ABRT),
    ("int x;", "free(&x);", "not one that was allocated", ABRT),
    ("char a[4];", 'memcpy(a, "12345", 5);', "out-of-bounds write", SEGV),
    ("int *p = dangling();", "return *p;", "call that has returned", SEGV),
    ('char *p = "text";', "*p = 0;", "write to a constant", SEGV),
    ("int zero = 0;", "return 1 % zero;", "division by zero", FPE),
    ("void (*f)(void) = 0;", "f();", "null function pointer", SEGV),
    ("", "abort();", "aborted", ABRT),
]


@pytest.mark.parametrize("setup, fault, message, status", FAULTS, ids=[f[2] for f in FAULTS])
def test_fault_is_reported_at_its_line(baa, setup, fault, message, status):
    source = f"""{HEADERS}int table[4];
    int *dangling(void) {{ int local = 1, *p = &local; return p; }}
    int main(void) {{ puts("before"); {setup}
        {fault}
    }}"""
    result = baa("--language=en", "-O0", "--interpret", baa.write("a.c", source))
    assert (result.returncode, result.stdout) == (status, "before\n")
    assert "a.c:8:" in result.stderr and message in result.stderr


def test_fault_in_the_library_belongs_to_the_caller(baa):
    source = 'صحيح الرئيسية() {\nنص ن = نسخ_نص("أ").\nحرر_نص(ن).\nإرجع طول_نص(ن).\n}'
    result = baa("-O0", "--interpret", baa.write("a.baa", source))
    assert "a.baa:4:" in result.stderr and "استعمال بعد التحرير" in result.stderr


@pytest.mark.once
def test_endless_recursion(baa):
    source = "int f(int n) { return f(n + 1) + f(n); } int main(void) { return f(0); }"
    result = baa("--language=en", "-O0", "--interpret", baa.write("a.c", source))
    assert result.returncode == SEGV and "stack overflowed" in result.stderr


def test_inline_assembly_is_refused_by_name(baa):
    source = 'صحيح الرئيسية() {\nمجمع { "nop" }\nإرجع ٠. }'
    result = baa("--language=en", "--interpret", baa.write("a.baa", source))
    assert result.returncode == 3
    assert "a.baa:2:" in result.stderr and "inline assembly" in result.stderr


def test_undefined_function(baa):
    source = "int absent(void); int main(void) { return absent(); }"
    result = baa("--language=en", "--interpret", baa.write("a.c", source))
    assert result.returncode == 4 and "`absent` is declared but defined nowhere" in result.stderr


def test_callbacks_variadics_and_aggregates_cross_into_libc(baa):
    source = HEADERS + r"""
    static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
    static void say(const char *format, ...) {
        va_list list; va_start(list, format); vprintf(format, list); va_end(list);
    }
    static void last(void) { fputs("bye\n", stdout); }
    int main(int argc, char **argv) {
        int a[] = {3, 1, 2};
        atexit(last);
        qsort(a, 3, sizeof *a, order);
        ldiv_t d = ldiv(17, 5);
        say("%d%d%d %ld %ld %.1f %s\n", a[0], a[1], a[2], d.quot, d.rem, 2.5, argv[argc - 1]);
        exit(7);
    }"""
    for way in ("--interpret", "--jit", "--run"):
        result = baa(way, baa.write("a.c", source), "--", "كلمة")
        assert (result.stdout, result.returncode) == ("123 3 2 2.5 كلمة\nbye\n", 7), result.stderr
