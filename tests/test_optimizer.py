"""Each pass does its job, says why, leaves alone what it must, and keeps programs right.

A function in programs/opt/*.c is preceded by claims about what -O2 does to it:

    // does PASS: TEXT      the pass changes it, for a reason that contains the text
    // misses PASS: TEXT    the pass says why it did not, in a sentence that contains the text
    // leaves PASS          the pass changes nothing

Each .out is what the program prints when built by `gcc -O0 -fwrapv`.
"""

import re
from collections import defaultdict

import pytest

from corpus import WITHOUT_ASSEMBLY
from harness import TESTS

PROGRAMS = sorted((TESTS / "programs" / "opt").glob("*.c"))
CLAIM = re.compile(r"// (does|misses|leaves) ([\w-]+)(?:: (.*))?")
ENGLISH = ("--language=en", "--ir-names=en")


def claims_of(path):
    pending = []
    for line in path.read_text().split("\n"):
        if claim := CLAIM.fullmatch(line):
            pending.append(claim.groups())
        elif pending:
            function = re.search(r"(\w+)\(", line)[1]
            yield from ((function, *claim) for claim in pending)
            pending = []


def sentences_of(baa, *arguments):
    """The sentences of --dump-passes, by function, "does" or "misses", and pass."""
    sentences = defaultdict(list)
    for line in baa.ok(*ENGLISH, "--dump-passes", *arguments).split("\n"):
        if heading := re.match(r"== (\S+) \| \d+ (\S+) ", line):
            function, name = heading.groups()
        elif line.startswith("// "):
            kind = "misses" if line.startswith("// Not done") else "does"
            sentences[function, kind, name].append(line)
    return sentences


def steps_of(baa, *flags):
    listing = baa.ok("--list-steps", *flags, baa.write("empty.c", "int main(void) { return 0; }"))
    return [line.split()[1] for line in listing.splitlines()]


def optional_passes(baa):
    return sorted(set(steps_of(baa, "-O2")) - {"out-of-ssa"})


def check(baa, path, *flags):
    assert baa.ok("--verify", *flags, path) == path.with_suffix(".out").read_text(), flags


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_claims(baa, path):
    sentences = sentences_of(baa, "-O2", path)
    false = []
    for function, kind, name, text in claims_of(path):
        if kind == "leaves":
            changes = sentences[function, "does", name]
            holds = all("gets a preheader" in sentence for sentence in changes)
        else:
            holds = any(text in sentence for sentence in sentences[function, kind, name])
        if not holds:
            false.append((function, kind, name, text))
    assert false == []


def test_every_pass_is_shown_at_work(baa):
    claims = [claim for path in PROGRAMS for claim in claims_of(path)]
    assert {name for _, kind, name, _ in claims if kind == "does"} == set(steps_of(baa, "-O2"))


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_programs_run_right(baa, path):
    for flags in (["-O1"], ["-O2"], ["-O1", "-funroll-loops"], ["-O2", "-funroll-loops"]):
        check(baa, path, "--interpret", *flags)
        check(baa, path, "--jit", *flags)


@pytest.mark.once
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_any_pass_can_be_disabled(baa, path):
    for name in optional_passes(baa):
        check(baa, path, "-O2", "--jit", f"--disable-pass={name}")


@pytest.mark.once
def test_corpus_with_each_pass_disabled(baa):
    """Each pass is left out for a share of the programs, and each program loses several."""
    names = optional_passes(baa)
    for number, program in enumerate(WITHOUT_ASSEMBLY):
        for name in names[number % 4::4]:
            flags = ("-O2", "--verify", "--jit", f"--disable-pass={name}")
            program.check(program.run_in_place(baa, *flags))


def test_levels(baa):
    assert steps_of(baa, "-O0") == steps_of(baa, "-O0", "-funroll-loops") == ["out-of-ssa"]
    assert "unroll" not in steps_of(baa, "-O1")
    assert "unroll" in steps_of(baa, "-O1", "-funroll-loops")
    assert steps_of(baa, "-O2", "--disable-pass=licm") == steps_of(baa, "-O2")


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_optimized_text_can_be_optimized_again(baa, path):
    """The text has variables, which only mem2reg can turn back into SSA form."""
    last = len(steps_of(baa, "-O2"))
    text = baa.write("again.ir", baa.ok("-O2", f"--stop-after={last}", "--dump-ir-opt", path))
    for flags in ([], ["--disable-pass=mem2reg"]):
        output = baa.ok("-O2", "--verify-ir", "--interpret", *flags, text)
        assert output == path.with_suffix(".out").read_text()


def test_a_product_of_literals_is_left_to_constant_folding(baa):
    source = baa.write("product.baa", "صحيح الرئيسية() { إرجع ٢ * ٣. }")
    for level in ("-O1", "-O2"):
        reasons = sentences_of(baa, level, source)["الرئيسية", "does", "constant-folding"]
        assert "is always `6`, because both operands are constants" in reasons[0]


def test_deep_tail_recursion_needs_no_stack(baa):
    source = """
        long sum(long n) { return n == 0 ? 0 : n + sum(n - 1); }
        int is_odd(long n);
        int is_even(long n) { return n == 0 ? 1 : is_odd(n - 1); }
        int is_odd(long n) { return n == 0 ? 0 : is_even(n - 1); }
        int main(void) { return sum(20000000) == 200000010000000 && is_even(20000000) ? 7 : 1; }
    """
    assert baa.run(source, "-O2", name="deep.c").returncode == 7


def test_indices_reach_both_ends_of_their_type(baa):
    """No index here overflows, but each would without its constant."""
    source = """
        #include <limits.h>
        #include <stdio.h>
        #include <stdlib.h>
        #define SUM(name, test, step, index) \\
            int name(const char *a, int first, int j) { \\
                int s = 0; \\
                int end = first + 6 * step; \\
                for (int i = first; i test end; i += step) s = s * 3 + index; \\
                return s; \\
            } \\
            int (*volatile call_##name)(const char *, int, int) = name;
        SUM(top, >, -1, a[(i - 1) * 4096 + j])
        SUM(neighbours, >, -1, a[(i - 1) * 4096 + j] + a[(i - 2) * 4096 + j] + a[i - 1 + j])
        SUM(bottom, <, 1, a[(i + 1) * 4096 + j])
        SUM(row, >, -1, a[i - 9 + j])
        int main(void) {
            long size = 1L << 31;
            char *a = calloc(size, 1);
            for (int i = 0; i < 40000; i++)
                a[i] = a[size - 1 - i] = i % 101;
            printf("%d %d %d %d", call_top(a, 1 << 19, 5), call_neighbours(a, 1 << 19, 5),
                   call_bottom(a + size, -(1 << 19) - 1, 5), call_row(a, 9, INT_MAX));
            return 0;
        }
    """
    assert baa.run(source, "-O2", name="ends.c").stdout == "14589 21989 7400 179"


def test_a_chain_of_tests_of_one_bit(baa):
    links = "".join(
        f"b{i}:\n%c{i} = cmp eq i1 %x, 1\nbr_cond %c{i}, %yes, %b{i + 1}\n" for i in range(4)
    )
    source = f"function @f(i1 %x) -> i32 {{\n{links}b4:\nret i32 3\nyes:\nret i32 7\n}}\n"
    source += "function @main() -> i32 {\n%r = call i32 @f(i1 1)\nret i32 %r\n}\n"
    earlier = ("canonicalize", "instcombine", "inline", "gvn", "jump-threading", "ranges")
    flags = [f"--disable-pass={name}" for name in earlier]
    assert baa.run(source, "-O2", *flags, name="bit.ir").returncode == 7


DIVISORS = [2, 3, 5, 6, 7, 10, 14, 16, 19, 641, 1000, 65536, 1000000007, 2**31 - 1, 2**31,
            2**32 - 1, 2**40 + 1, 2**63 - 1, 2**63, -1, -2, -3, -7, -8, -1000]


def test_division_by_constants_agrees_with_the_processor(baa):
    types = ["int", "unsigned", "long", "unsigned long"]
    cases = [f"CHECK({type}, {divisor % 2**64}UL)" for type in types for divisor in DIVISORS]
    source = """
        #include <stdio.h>
        #define SAME(T, x, d) \\
            if ((x) / (T)d != (x) / hidden || (x) % (T)d != (x) % hidden) puts(#T " " #d)
        #define DIVIDES(T, x, d) if (((x) % (T)d == 0) != ((x) % hidden == 0)) puts(#T " | " #d)
        #define CHECK(T, d) { volatile T hidden = (T)d; T x = n; if ((T)d != 0) { \\
            SAME(T, x, d); SAME(T, x & 0xFFFFF, d); \\
            DIVIDES(T, x / hidden * hidden + (T)(n % 3) - 1, d); checks++; } }
        long checks;
        void check(unsigned long n) { CASES }
        int main(void) {
            unsigned long random = 1;
            for (int i = 0; i < 2000; i++) {
                random = random * 6364136223846793005 + 1442695040888963407;
                check(random >> i % 64);
                check((1UL << i % 64) + i / 64 % 3 - 1);
                check(-(unsigned long)i);
            }
            printf("%ld\\n", checks);
            return 0;
        }
    """.replace("CASES", "\n".join(cases))
    result = baa.run(source, "-O2", name="division.c")
    assert result.stdout == f"{6000 * (len(cases) - 2)}\n"


def test_characters_and_texts_agree_at_every_level(baa):
    """Each of these has the low byte or the low bits of `A`, or is as long as a printed piece."""
    source = """
        صحيح صنف(حرف ح) {
            اختر (ح) { حالة 'A': إرجع 1. حالة 0: إرجع 2. حالة 127: إرجع 3. }
            اختر (ح) { حالة 217: إرجع 4. حالة 'ف': إرجع 5. حالة 'z': إرجع 6. }
            إرجع 7 + (ح > 127) + (ح == '🍁').
        }
        صحيح الرئيسية() {
            نص حروف = "AفÙzŁ⁁🍁b".
            لكل (صحيح ي = 0؛ ي <= طول_نص(حروف)؛ ي++) اطبع_منسق("%ص ", صنف(حروف[ي])).
            اطبع_منسق("%ح"، حروف[6]). اطبع_منسق("%ح"، حروف[8]). اطبع_منسق(""). اطبع_منسق("\\س").
            اطبع قارن_نص("ab"، "a"). اطبع قارن_نص("aA"، "ab"). اطبع قارن_نص("a"، "ف").
            نص سطر = "".
            لكل (صحيح ي = 0؛ ي < 140؛ ي++) {
                اطبع سطر.
                سطر = دمج_نص(سطر، نسق("%ح%%"، حروف[ي % 8])).
            }
            اطبع أس(-1.5، 2) + أس(2، 3).
            إرجع 0.
        }
    """
    pieces = [letter + "%" for letter in "AفÙzŁ⁁🍁b"] * 18
    lines = ["1 5 4 6 8 8 9 7 2 🍁", "98", "-33", "-1504"]
    lines += ["".join(pieces[:count]) for count in range(140)] + ["10.25", ""]
    path = baa.write("texts.baa", source)
    for flags in (["-O0", "--interpret"], ["-O0", "--jit"], ["-O2", "--jit"]):
        assert baa.ok(*flags, path).split("\n") == lines
