"""Vectors in the IR, the interpreter and the back end, and the edges of vectorized loops."""

import re

import pytest

import vector_ir
from harness import TESTS, execute

EDGES = TESTS / "programs" / "x86" / "vector_edges.c"
FORMS = TESTS / "programs" / "x86" / "vector_forms.c"
SPARSELY = "199"  # how far apart the distances are that the program tries


def test_every_instruction_runs_as_it_is_interpreted(baa):
    source = baa.write("lanes.ir", vector_ir.program())
    expected = baa.ok("-O0", "--interpret", source).split()
    assert len(expected) == len(list(vector_ir.cases())) < 2 * len(set(expected))
    for flags in (["-O0"], ["-O0", "--registers=3"], ["-O2"], ["-O2", "--registers=3"]):
        printed = baa.ok("--jit", "--verify-ir", source, *flags).split()
        wrong = [case for case, a, b in zip(vector_ir.cases(), printed, expected) if a != b]
        assert (wrong, len(printed)) == ([], len(expected)), flags


def test_print_parse_print(baa):
    source = baa.write("lanes.ir", vector_ir.program())
    baa.ok("--emit-ir", "--ir-names=en", source, "-o", "english.ir")
    baa.ok("--emit-ir", "--ir-names=ar", "english.ir", "-o", "arabic.ir")
    baa.ok("--emit-ir", "--ir-names=en", "arabic.ir", "-o", "again.ir")
    assert "ط٨×١٦" in (baa.folder / "arabic.ir").read_text()
    assert (baa.folder / "again.ir").read_text() == (baa.folder / "english.ir").read_text()


@pytest.mark.parametrize(
    "line, message",
    [
        ("%r = mul i8x16 1, 2", "does not exist for lanes"),
        ("%r = cmp ult u8x16 1, 2", "does not exist for lanes"),
        ("%r = min i64 1, 2", "does not exist for lanes"),
        ("%r = cast i32 1 to i32x4", "does not exist for lanes"),
        ("%r = add i16x8 %v, 1", "types do not fit"),
        ("%r = shl i32x4 %v, %v", "types do not fit"),
        ("%r = slide i32x4 %v, 4", "types do not fit"),
        ("%r = series i32x4 0, %n", "types do not fit"),
        ("%r = alloca i32x4", "a vector cannot be"),
        ("call @puts(i32x4 %v)", "a vector cannot be"),
        ("call @puts(%v)", "a vector cannot be"),
        ("ret void\n}\nfunction @g(f32x4 %x) -> void {", "a vector cannot be"),
        ("ret void\n}\nglobal @x = f64x2\nfunction @g() -> void {", "a vector cannot be"),
    ],
)
def test_refused(baa, line, message):
    source = f"function @f(i32 %n) -> void {{\n%v = splat i32x4 %n\n{line}\nret void\n}}\n"
    assert message in baa.diagnostics(source, name="bad.ir")[0]["message"]


@pytest.mark.parametrize("path", [EDGES, FORMS], ids=lambda path: path.stem)
def test_all_the_loops_are_vectorized(baa, path):
    text = baa.ok("-O2", "--dump-ir-opt", "--ir-names=en", path)
    functions = re.findall(r"function @(\w+)\(.*\{\n([^}]*)", text)
    vectorized = {name for name, body in functions if "vector_" in body}
    loops = set(re.findall(r"^ *(?:LOOP|MAP|FOLD)\((\w+)", path.read_text(), re.MULTILINE))
    assert loops and loops - vectorized == set()


def test_rewritten_forms_and_their_near_misses(baa):
    expected = baa.ok("-O0", "--jit", FORMS).split("\n")
    assert baa.ok("-O2", "--jit", "--verify-ir", FORMS).split("\n") == expected


@pytest.mark.once
def test_every_length_and_distance(baa):
    expected = baa.ok("-O0", "--jit", EDGES)
    assert baa.ok("-O2", "--jit", "--verify-ir", "-DPAGES", EDGES) == expected


def test_edges_stay_in_bounds_and_survive_spills(baa):
    expected = baa.ok("-O0", "--jit", EDGES, "--", SPARSELY)
    for flags in (["--interpret"], ["--jit", "--registers=3"]):
        assert baa.ok("-O2", "--verify-ir", *flags, EDGES, "--", SPARSELY) == expected, flags


@pytest.mark.once
def test_on_windows(baa, wine):
    lanes = baa.write("lanes.ir", 'target "x86_64-windows"\n' + vector_ir.program())
    plain = baa.write("plain.ir", vector_ir.program())
    for source, twin in ((lanes, plain), (EDGES, EDGES)):
        baa.ok("-O2", "--verify-ir", "--target=x86_64-windows", source, "-o", "program.exe")
        printed = execute(["wine", "program.exe", SPARSELY], baa.folder, env=wine).stdout
        assert printed.split() == baa.ok("-O0", "--jit", twin, "--", SPARSELY).split()
