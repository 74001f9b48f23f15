"""IR as text: round trips, upstream's forms, and malformed input."""

import pytest

from corpus import RUN, WITHOUT_ASSEMBLY, name_of
from harness import LEVELS

SINGLE = [program for program in RUN if len(program.sources) == 1]


def last_step(baa, level="-O2"):
    return len(baa.ok(level, "--list-steps", "-x", "c", "-e", "return 0;").splitlines())


def round_trips(baa, program):
    """The IR early and late, in both sets of names, each checked to print alike once parsed."""
    last = last_step(baa)
    for names, step in (("ar", 0), ("en", last - 1), ("ar", last)):
        flags = ("--dump-ir", f"--ir-names={names}")
        printed = program.compile(baa, "-O2", f"--stop-after={step}", *flags).stdout
        assert printed and baa.ok(*flags, baa.write("again.ir", printed)) == printed
        yield printed


def check_text(baa, program, text):
    options = {"stdin": program.stdin, "arguments": program.arguments}
    program.check(baa.run(text, "-O2", name="again.ir", **options))


@pytest.mark.once
@pytest.mark.parametrize("program", SINGLE[::3], ids=name_of)
def test_printed_text_runs(baa, program):
    for text in round_trips(baa, program):
        check_text(baa, program, text)


@pytest.mark.parametrize("program", SINGLE[1::9], ids=name_of)
def test_print_parse_print(baa, program):
    *_, optimized = round_trips(baa, program)
    check_text(baa, program, optimized)


@pytest.mark.once
@pytest.mark.parametrize("program", WITHOUT_ASSEMBLY, ids=name_of)
def test_every_step_runs_alike(baa, program):
    """Steps that changed none of the program's functions are skipped. The rest take turns."""
    steps = program.compile(baa, "-O2", "--list-steps").stdout.splitlines()
    changing = {int(line.split()[0]) for line in steps if "+0 -0 ~0 >0" not in line}
    for turn, step in enumerate(sorted(changing | {0}), WITHOUT_ASSEMBLY.index(program)):
        way = ("--interpret", "--jit")[turn % 2]
        program.check(program.run_in_place(baa, "-O2", f"--stop-after={step}", way))


def test_emit_ir_writes_beside_the_source_and_builds(baa):
    baa.write("src/a.baa", "صحيح الرئيسية() { اطبع ٦ * ٧. إرجع ٠. }")
    baa.ok("--emit-ir", "src/a.baa")
    assert (baa.folder / "out").exists()
    assert "ضرب" in (baa.folder / "src/a.ir").read_text()
    assert baa.ok("--run", "src/a.ir") == "42\n"


def test_emit_ir_keeps_its_own_input(baa):
    text = "// kept\nfunction @main() -> i32 {\n ret i32 0\n}\n"
    assert baa("--emit-ir", baa.write("a.ir", text)).returncode == 2
    assert (baa.folder / "a.ir").read_text() == text
    baa.ok("--emit-ir", "a.ir", "-o", "b.ir")
    assert "رجوع ص٣٢ ٠" in (baa.folder / "b.ir").read_text()


UPSTREAM_STYLE = """
عام @الأساس = ص٦٤ ١٠٠
عام @تحية = نص "أهلًا"

دالة @مضروب(ص٦٤ %معامل٠) -> ص٦٤ {
بداية:
    %ن = حجز ص٦٤   // named registers
    خزن ص٦٤ ١, %ن
    قفز %دورة

دورة:
    %ع = فاي ص٦٤ [%معامل٠، %بداية]، [%م٣، %خطوة]
    %م٠ = قارن أكبر ص٦٤ %ع، ١
    قفز_شرط %م٠، %خطوة، %ختام
خطوة:
    %جدول = حجز مصفوفة[مؤشر[ص٦٤]، ١٠]
    %م١ = حمل ص٦٤ %ن
    %م٢ = ضرب ص٦٤ %م١، %ع
    خزن ص٦٤ %م٢، %ن
    %م٣ = جمع ص٦٤ %ع، -١
    قفز %دورة
ختام:
    %م٤ = حمل ص٦٤، %ن
    رجوع ص٦٤ %م٤
}

دالة الرئيسية() -> ص٦٤ {
بداية:
    %م٠ = نداء @مضروب(٥)
    %م١ = حمل ص٦٤، @الأساس
    %م٢ = طرح ص٦٤ %م١، %م٠
    %م٣ = تحويل ص٦٤ %م٢ إلى ص٣٢
    نداء @اطبع(%م٠)
    نداء @اطبع(%م٣)
    نداء @اطبع(@تحية)
    رجوع ص٦٤ ٠
}
"""


def test_upstream_style(baa):
    assert baa.output(UPSTREAM_STYLE, name="a.ir") == "120\n-20\nأهلًا\n"
    assert baa.ok("--interpret", "a.ir") == "120\n-20\nأهلًا\n"


def test_repeated_copies_make_a_variable(baa):
    text = """function @main() -> i32 {
    %x = copy i32 1
    br %loop
loop:
    %next = mul i32 %x, 3
    %x = copy i32 %next
    %more = cmp lt i32 %x, 50
    br_cond %more, %loop, %done
done:
    ret i32 %x
}"""
    assert [baa.run(text, level, name="a.ir").returncode for level in LEVELS] == [81] * 3


MALFORMED = {
    "%a = ad i64 1, 2\nret i64 %a": (2, "did you mean `add`"),
    "ret i64 %missing": (2, "never defined"),
    "br %nowhere": (2, "no block"),
    "%a = add i64 1, 2\n%a = add i64 1, 2\nret i64 %a": (3, "already defined"),
    "%a = add i8 1, 300\nret i64 0": (2, "not a number of the type"),
    "%a = add i32 1, 2\nret i64 %a": (3, "types do not fit"),
    "%a = xor f64 1.0, 2.0\nret i64 0": (2, "types do not fit"),
    "ret i64 0\nret i64 1": (2, "last instruction"),
    "x:\n%a = add i64 1, 2": (2, "does not end"),
    "%a = add i64 %b, 1\n%b = add i64 1, 1\nret i64 %a": (2, "every path"),
    "br %x\nx:\n%a = phi i64 [1, %x]\nret i64 %a": (4, "one value for each"),
    "%a = call i64 @f(i64 1)\nret i64 %a": (2, "signature"),
    "call @مجهولة()\nret i64 0": (2, "not declared"),
    "switch i64 1, %x, [1, %x], [1, %x]\nx:\nret i64 0": (2, "repeated"),
    "%a = alloca array[i64, 999999999999]\nret i64 0": (2, "too large"),
    "%a = alloca " + "ptr[" * 200000 + "\nret i64 0": (2, "too deeply"),
    "%a = store i64 1, 0\nret i64 0": (2, "gives no value"),
    "ret i64 0 ?": (2, "no meaning"),
}


@pytest.mark.parametrize("body", MALFORMED, ids=lambda body: MALFORMED[body][1])
def test_malformed(baa, body):
    line, message = MALFORMED[body]
    (found,) = baa.diagnostics(f"function @f() -> i64 {{\n{body}\n}}\n", name="a.ir")
    assert found["line"] == line and message in found["message"]
