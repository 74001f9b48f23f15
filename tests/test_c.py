"""The C front end, judged by gcc: valid programs, invalid ones, diagnostics and limits."""

import functools
import json
import re
import tempfile
from pathlib import Path

import pytest

from harness import LEVELS, TESTS, execute

FOLDER = TESTS / "programs" / "c"
PROGRAMS = sorted(path.name for path in FOLDER.glob("*.c"))
STRICT = ["-std=c17", "-pedantic-errors"]


@functools.cache
def gcc_output(name):
    with tempfile.TemporaryDirectory() as folder:
        built = execute(["gcc", *STRICT, FOLDER / name, "-o", "program", "-lm"], folder)
        assert built.returncode == 0, built.stderr
        result = execute([Path(folder, "program")], folder)
    assert result.returncode == 0 and result.stdout
    return result.stdout


def diagnostics(baa, source, *flags):
    return baa.diagnostics(source, *flags, name="program.c")


@pytest.mark.parametrize("name", PROGRAMS)
def test_program_prints_interpreted_what_it_does_with_gcc(baa, name):
    assert baa.ok("--verify-ir", "-O0", "--interpret", FOLDER / name) == gcc_output(name)


@pytest.mark.once
@pytest.mark.parametrize("name", PROGRAMS)
def test_program_prints_built_what_it_does_with_gcc(baa, name):
    source = (FOLDER / name).read_text()
    assert baa.output(source, f"-I{FOLDER}", name="program.c") == gcc_output(name)


@pytest.mark.once
@pytest.mark.parametrize("name", ["bit_fields.c", "integers.c", "library.c", "records.c"])
def test_program_prints_on_windows_what_it_does_with_mingw(baa, wine, name):
    gcc = execute(["x86_64-w64-mingw32-gcc", *STRICT, FOLDER / name, "-o", "gcc.exe"], baa.folder)
    assert gcc.returncode == 0, gcc.stderr
    baa.ok("--target=x86_64-windows", "-O2", FOLDER / name, "-o", "ours.exe")
    theirs, ours = (execute(["wine", exe], baa.folder, env=wine) for exe in ("gcc.exe", "ours.exe"))
    assert (ours.returncode, ours.stdout.splitlines()) == (0, theirs.stdout.splitlines())


@pytest.mark.once
@pytest.mark.parametrize("target", ["x86_64-linux", "x86_64-windows"])
def test_every_function_of_our_headers_links(baa, target):
    headers = sorted((TESTS.parent / "resources" / "include").glob("*.h"))
    text = "".join(header.read_text() for header in headers)
    if target == "x86_64-windows":
        text = re.sub(r"(?s)#else\n.*?#endif", "", text)
    names = re.findall(r"(?m)^(?!static|typedef)\w[\w *]*?\b([a-z]\w*)\(", text)
    assert len(names) > 200
    source = "".join(f"#include <{header.name}>\n" for header in headers)
    source += "void (*all[])(void) = {%s};" % ",".join(f"(void (*)(void)){n}" for n in names)
    baa.ok(f"--target={target}", baa.write("all.c", source + "int main(void) {}"), "-o", "all")


@pytest.mark.once
def test_corners_that_gcc_accepts_compile(baa):
    lines = (FOLDER / "valid.txt").read_text().splitlines()[2:]
    names = [baa.write(f"{i}.c", line.replace("¶", "\n")) for i, line in enumerate(lines, 3)]
    gcc = execute(["gcc", *STRICT, "-fsyntax-only", *names], baa.folder)
    assert gcc.returncode == 0, gcc.stderr
    baa.ok("--verify-ir", "-c", *names)


def write_invalid_programs(baa):
    """For each file: its line in the list, its heading, and the byte where its error starts."""
    cases, heading = {}, None
    for number, line in enumerate((FOLDER / "invalid.txt").read_text().splitlines(), 1):
        if line.startswith(("= ", "~ ")):
            heading = line
        elif line and heading:
            source = "int main(void) " + line if re.match("‸?{", line) else line
            before, after = source.replace("¶", "\n").split("‸")
            cases[baa.write(f"{number}.c", before + after)] = line, heading, len(before.encode())
    return cases


def test_each_invalid_program_gets_its_one_error(baa):
    cases = write_invalid_programs(baa)
    result = baa("--check", "--language=en", "--diagnostics=json", *cases)
    assert result.returncode == 1
    found = {name: [] for name in cases}
    for error in json.loads(result.stdout)["diagnostics"]:
        found[error["file"]].append(error)
    for name, (line, heading, offset) in cases.items():
        assert [error["span"]["start"]["byte"] for error in found[name]] == [offset], line
        assert heading[2:] in f"{found[name][0]['message']} {found[name][0]['hint']}", line


@pytest.mark.once
def test_gcc_refuses_the_invalid_programs_too(baa):
    cases = write_invalid_programs(baa)
    errors = execute(["gcc", *STRICT, "-S", *cases], baa.folder, timeout=600).stderr
    refused = set(re.findall(r"(?m)^(\d+\.c):.* error", errors))
    assert [line for name, (line, heading, _) in cases.items()
            if (name in refused) != heading.startswith("=")] == []


def test_each_of_several_mistakes_gets_one_error(baa):
    lines = [
        "struct point { int x y; int z; };",
        "int f(int a, flaot b) {",
        "    if (a > ) { a = 1 }",
        "    for (int i = 0 i < 3; i++) a++;",
        "    a = f(a b) + b;",
        '    char *s = "open;',
        "    return s;",
        "}",
        "int h(void) { struct point p = {1, 2, 3}; return f(1, 2) + p.z; }",
    ]
    found = [error["line"] for error in diagnostics(baa, "\n".join(lines))]
    assert found == [1, 2, 3, 3, 4, 5, 6, 7, 9]


@pytest.mark.parametrize("source", [
    "int main(void) { int a = 1\n return a; }",
    "int main(void) { return (1 + 2; }",
    "int main(void) { int a = 1؛ return a\u200f; }",
    "int main(void) { int total = 0; return Total; }",
    'int main(void) { bool b = puts("a"); return b; }',
    "struct s { int a; } x, *p; int main(void) { return x->a + p.a; }",
    "int main(void) { int a[2] = {}; end: };",
])
def test_fixes_repair_the_program(baa, source):
    fixes = [fix for error in diagnostics(baa, source) for fix in error["fixes"]]
    edits = [edit for fix in fixes for edit in fix["edits"]]
    assert edits
    text = source.encode()
    for edit in sorted(edits, key=lambda edit: -edit["span"]["start"]["byte"]):
        start, end = (edit["span"][side]["byte"] for side in ("start", "end"))
        text = text[:start] + edit["new_text"].encode() + text[end:]
    assert diagnostics(baa, text) == []


@pytest.mark.parametrize("flag, warned, quiet", [
    ("unused-variable", "int b; return a;", "int b; return sizeof b;"),
    ("dead-code", "return a; a++; a--;", "goto x; x: switch (a) { case 1: return 1; } return 0;"),
    ("dead-code", "for (;;) a++; return a;", "for (;;) if (a) break; return a;"),
    ("implicit-return", "if (a) return 1;", "if (a) return 1; else while (1) a++;"),
    ("implicit-return", "switch (a) { case 1: return 1; }", "switch (a) { default: exit(1); }"),
    ("shadow-variable", "{ int a = 1; return a; }", "{ int f = 1; return f; }"),
    ("implicit-narrowing", "char c = a; return c;", "char c = 'a'; float x = 0.1; return c;"),
    ("implicit-narrowing", "return a * 0.5;", "return (int)(a * 0.5);"),
    ("signed-unsigned-compare", "return a < sizeof a;", "return 1 < sizeof a && (unsigned)a > 1;"),
])
def test_warnings(baa, flag, warned, quiet):
    source = "#include <stdlib.h>\nint f(int a) { %s }\nint g(int a) { %s }" % (warned, quiet)
    found = diagnostics(baa, source, f"-W{flag}")
    assert [(warning["severity"], warning["line"]) for warning in found] == [("warning", 2)]


def test_errors_are_located_through_includes_and_macros(baa):
    baa.write("ترويسات/a.h", '#include "b.h"\n#define HALF(x) ((x) % 2.0)\n#define SAME(x) x\n')
    baa.write("ترويسات/b.h", "\nint *p = 1;\n")
    source = '#include "ترويسات/a.h"\nint a = 1 + HALF(3);\nint b = \\\n  SAME(1 + c);'
    found = {(error["file"], error["line"], error["column"]) for error in diagnostics(baa, source)}
    assert found == {("ترويسات/b.h", 2, 10), ("program.c", 2, 13), ("program.c", 4, 12)}


def test_macros_from_the_command_line(baa):
    source = '#include <stdio.h>\nint main(void) { printf("%d %s %d", A, B, C(4)); }'
    defines = "-DA", '-DB="x=y"', "-DC(n)=n*n"
    assert baa.ok("--interpret", *defines, baa.write("program.c", source)) == "1 x=y 16"


def test_statements_run_as_a_snippet(baa):
    assert baa.ok("-x", "c", "--interpret", "-e", 'int a = 6; printf("%d", a * 7);') == "42"
    assert baa("-x", "c", "--interpret", "-e", "int main(void) { return 3; }").returncode == 3


def test_views_show_what_was_written_and_no_library(baa):
    name = baa.write("program.c", "#include <stdio.h>\nsize_t n = 2 * sizeof(int);")
    tree, tokens = (baa.ok("--language=en", dump, name) for dump in ("--dump-ast", "--dump-tokens"))
    assert "Size of" in tree and "*" in tree and "size_t" in tree and "sizeof" in tokens
    assert "printf" not in tree + tokens


def test_files_share_only_what_has_external_linkage(baa):
    baa.write("other.c", """
        static int own = 1; int shared; inline int twice(int a) { return 2 * a; } int twice(int);
        int other(void) { return own + shared++; }""")
    source = """
        static int own = 20; extern int shared; inline int twice(int a) { return 2 * a; }
        int other(void);
        int main(void) { shared = 3; int a = other(); return twice(own + a + shared); }"""
    for level in LEVELS:
        assert baa.run(source, level, "other.c", name="program.c").returncode == 56


def test_baa_and_c_call_each_other(baa):
    baa.write("other.c", """
        struct point { long long x; double y; };
        long long ضاعف(long long);
        struct point move(struct point p) { p.x = ضاعف(p.x); p.y += 0.5; return p; }""")
    source = """
        هيكل نقطة { صحيح س. عشري ص. }
        خارجي هيكل نقطة move(هيكل نقطة ن).
        صحيح ضاعف(صحيح س) { إرجع س * ٢. }
        صحيح الرئيسية() {
            هيكل نقطة ن.
            ن:س = ٢١.
            ن:ص = ١.٠.
            ن = move(ن).
            إذا (ن:ص == ١.٥) { اطبع ن:س. }
            إرجع ٠.
        }"""
    assert baa.output(source, "other.c") == "42\n"


def in_main(body):
    return "int main(void) { int a = 1; " + body + " }"


def doubling(template, first):
    steps = (template.replace("@", str(i)).replace("?", str(i - 1)) for i in range(1, 60))
    return first + "".join(steps)


MANY = 200_000
PAST_LIMITS = {
    "parentheses": (lambda: in_main("return " + "(" * MANY + "a" + ")" * MANY + ";"), "nests"),
    "blocks": (lambda: in_main("{" * MANY + "}" * MANY), "nests"),
    "sum": (lambda: in_main("return a" + " + a" * MANY + ";"), "nests"),
    "sums": (lambda: in_main("(" * 99 + "a" + ("+a" * 2000 + ")") * 99 + ";"), "nests"),
    "prefixes": (lambda: in_main("return " + "(int)!" * MANY + "a;"), "nests"),
    "postfixes": (lambda: "struct s { struct s *n; } *p = p" + "->n" * MANY, "nests"),
    "assignments": (lambda: in_main("a = a ? a : " * MANY + "a;"), "nests"),
    "else-if": (lambda: in_main("if (a) ; else " * MANY + ";"), "nests"),
    "labels": (lambda: in_main("".join(f"l{i}: " for i in range(MANY)) + ";"), "nests"),
    "declarator": (lambda: "int " + "(*" * MANY + "p" + ")" * MANY + ";", "nests"),
    "dimensions": (lambda: "int a" + "[1]" * MANY + ";", "parts"),
    "braces": (lambda: "int a = " + "{" * MANY, "nests"),
    "records": (lambda: "struct {" * MANY, "nests"),
    "types": (lambda: doubling("typedef void t@(t? *, t? *);", "typedef int t0;"), "parts"),
    "condition": (lambda: "#if " + "(" * MANY, "nests"),
    "macros": (lambda: doubling("#define M@ M? M?\n", "#define M0\n") + "M59", "expand"),
    "calls": (lambda: "#define F(a) a\n" + "F(" * 1200 + ")" * 1200, "calls nest"),
    "pastes": (lambda: "#define J(a) a##a\n#define K(a) J(a)\n" + "K(" * 60 + "a" + ")" * 60,
               "expand"),
    "cycle": (lambda: '#include "program.c"\n#include "program.c"\n', "includes nest"),
    "faults": (lambda: in_main("a = ;\n" * MANY), "expected"),
    "array": (lambda: "char a[1ll << 40];", "too large"),
    "struct": (lambda: "struct s { char a[2000000000], b[2000000000]; };", "too large"),
}


@pytest.mark.parametrize("name", PAST_LIMITS)
def test_text_past_a_limit_is_refused(baa, name):
    make, message = PAST_LIMITS[name]
    found = diagnostics(baa, make())
    assert message in found[0]["message"]
    assert len(found) == 1 or name == "faults"


def test_large_programs_simply_compile(baa):
    source = "".join(f"int g{i} = {i};" for i in range(20_000))
    source += "struct s {" + "".join(f"char m{i};" for i in range(20_000)) + "} s = {.m19999 = 1};"
    source += doubling("union u@ { union u? a, b; };", "union u0 { float f; };")
    source += "union u59 same(union u59 u) { return u; }"
    chain = "".join(f"if (a == g{i}) a = {i} + 1; else " for i in range(200, 0, -1))
    result = "(" * 3000 + "a" + ")" * 3000 + " + s.m19999" * 100
    source += in_main(f"{chain}; return {result};")
    assert baa("-O0", "--interpret", baa.write("program.c", source)).returncode == 102
