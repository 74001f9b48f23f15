"""What the optimizer knows of the C library stays true whatever the rest of the program does."""

import pytest

from harness import LEVELS, TESTS, execute

# Bytes 200 and 201 are a pair of letters, 202 is a space, and the capital of `i` is 200.
LOCALE = """LC_CTYPE
upper <U0041>..<U005A>;<U00C8>
lower <U0061>..<U007A>;<U00C9>
space <U0009>..<U000D>;<U0020>;<U00CA>
toupper (<U0061>,<U0041>);(<U0069>,<U00C8>)
tolower (<U0041>,<U0061>);(<U00C8>,<U00C9>)
END LC_CTYPE
"""
CHARACTERS = "".join(f"<U{code:04X}> \\x{code:02x}\n" for code in range(256))
CLASSES = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit".split()

SETS_LOCALE = """
#include <locale.h>
int use_locale(void) { return setlocale(LC_CTYPE, "tiny") != 0; }
"""
CLASSIFIES = """
#include <ctype.h>
#include <stdio.h>
int use_locale(void);
int main(void) {
    for (int round = 0; round < 2; round++) {
        printf("%d %d %d %d\\n", !isalpha(200), !isspace(202), toupper('i'), tolower(200));
        for (int c = -128; c < 256; c++) {
            CLASSES
            printf("%d %d ", tolower(c), toupper((char)c));
            printf("%d %d\\n", toupper(c & 255), tolower(c * 3));
        }
        if (!use_locale())
            return 1;
    }
}
""".replace("CLASSES", "".join(f'printf("%d %d ", is{c}(c), !is{c}(c));' for c in CLASSES))


def test_another_file_may_set_the_locale(baa):
    charmap = baa.write("map", f"<code_set_name> ISO-8859-1\nCHARMAP\n{CHARACTERS}END CHARMAP\n")
    execute(["localedef", "-c", "-f", f"./{charmap}", "-i", f"./{baa.write('source', LOCALE)}",
             "./tiny"], baa.folder)
    files = baa.write("main.c", CLASSIFIES), baa.write("other.c", SETS_LOCALE)
    env = {"LOCPATH": str(baa.folder)}
    expected = baa.ok("-O0", "--jit", *files, env=env).splitlines()
    assert (expected[0], expected[385]) == ("1 1 73 200", "0 0 200 201")
    for way in ("--jit", "--interpret"):
        assert baa.ok("-O2", "--verify", way, *files, env=env).splitlines() == expected


def test_a_loop_finds_the_table_of_classes_once(baa):
    source = """
    #include <ctype.h>
    int words(const char *text) {
        int count = 0;
        for (; *text; text++)
            count += *text != '_' && isalpha(*text) && isspace(text[1]);
        return count;
    }
    """
    baa.ok("-O2", "-S", baa.write("words.c", source), "-o", "words.s")
    before, _, after = (baa.folder / "words.s").read_text().partition("__ctype_b_loc")
    assert "call" not in after and before.count("call") == 1
    assert "$95" in after and "$95" not in before


@pytest.mark.parametrize("level", LEVELS)
def test_a_function_of_another_type_is_the_programs_own(baa, level):
    main = """
    #include <stdio.h>
    int round(int), total;
    void log(const char *);
    int main(void) {
        int first = round(1), second = round(1);
        for (int i = 0; i < 40; i++)
            log("x");
        total = 0;
        round(2);
        printf(" %d %d %d", first, second, total);
    }
    """
    other = """
    #include <stdio.h>
    extern int total;
    int round(int n) { return total += n; }
    void log(const char *text) { printf("%s", text); }
    """
    printed = baa.ok(level, "--jit", baa.write("main.c", main), baa.write("other.c", other))
    assert printed == 40 * "x" + " 1 2 2"


@pytest.mark.once
def test_printing_may_call_the_programs_allocator(baa):
    source = """
    #include <stdio.h>
    static long pool[1 << 16], used;
    void *malloc(unsigned long size) {
        long *block = pool + used;
        used += size / 16 * 2 + 2;
        return block;
    }
    void free(void *block) {}
    int main(void) {
        long before = used;
        printf("buffered ");
        printf("%d", used > before);
    }
    """
    assert baa.ok("-O2", "--run", baa.write("pool.c", source)) == "buffered 1"


def test_the_interpreter_refuses_longjmp(baa):
    program = TESTS / "programs" / "regressions" / "values_across_setjmp.c"
    result = baa("--language=en", "--interpret", program)
    assert result.returncode == 3
    assert "cannot follow `longjmp`" in result.stderr
