"""Mini-Rust: what programs print, each typing rule and borrow error, snippets and limits."""

import pytest

from harness import TESTS
from marked import WAYS, assert_marked_errors, assert_runs_alike, marks, printed

PROGRAMS = TESTS / "programs" / "minirust"


@pytest.mark.parametrize("name", ["semantics.sq", "primes.sq"])
def test_program_runs_alike_every_way(baa, name):
    source = (PROGRAMS / name).read_text()
    assert_runs_alike(baa, name, source, printed(source, "//>"), 42)


@pytest.mark.once
@pytest.mark.parametrize("way", ["--run", "--jit", "--interpret"])
def test_fibonacci(baa, way):
    assert baa.ok(way, "-O2", TESTS / "bench" / "fib.sq") == "3524578\n"


@pytest.mark.parametrize("kind", ["types", "borrows", "syntax"])
def test_every_error_is_reported_once_in_its_place(baa, kind):
    name = f"{kind}_refused.sq"
    assert_marked_errors(baa, name, (PROGRAMS / name).read_text(), "//~")


def test_borrow_errors_point_at_both_places(baa):
    source = (PROGRAMS / "borrows_refused.sq").read_text()
    errors = baa.diagnostics(source, name="borrows.sq")
    assert all(error["notes"] for error in errors)
    noted = {note["line"] for error in errors for note in error["notes"]}
    expected = {line for line, _ in marks(source, "//^")}
    assert len(expected) >= 6 and expected <= noted


@pytest.mark.parametrize(
    "statement, message",
    [
        ("assert(zero > 0);", "1:41: assertion failed\n"),
        ("assert_eq_int(zero, -3);", "1:41: assertion failed: 0 != -3\n"),
        ("assert_eq_bool(true, false);", "1:41: assertion failed: true != false\n"),
        ("print_int(1 % zero);", "1:51: division by zero\n"),
    ],
)
def test_panic_names_its_place(baa, statement, message):
    source = f"fn main() {{ let zero = 0; print_int(1); {statement} print_int(2); }}"
    name = baa.write("p.sq", source)
    for way in WAYS[2:5]:
        result = baa("--language=en", *way, name)
        assert (result.stdout, result.stderr, result.returncode) == ("1\n", "p.sq:" + message, 101)


@pytest.mark.parametrize(
    "snippet, output, status",
    [
        ("let mut x = 10; x = f(x); print_int(x); fn f(n: i32) -> i32 { n * 2 }", "20\n", 0),
        ("let x = if true { 10 } else { 20 }; x + 5", "", 15),
        ("print_bool(true); return 3;", "true\n", 3),
        ("fn main() { if false { main(); } print_int(1); return; }", "1\n", 0),
        ("", "", 0),
        ("let x: i32 = false;", "", 1),
    ],
)
def test_snippet(baa, snippet, output, status):
    result = baa("-x", "sq", "-e", snippet)
    assert (result.stdout, result.returncode) == (output, status), result.stderr


HUGE = {
    "parentheses": "(" * 200000 + "1" + ")" * 200000 + ";",
    "blocks": "{" * 100000 + "}" * 100000,
    "sum": "1" + " + 1" * 200000 + ";",
    "sums_in_sums": "(" * 100 + "1" + (" + 1" * 5000 + ")") * 100 + ";",
    "negations": "-" * 200000 + "1;",
    "else_if": "if true { }" + " else if true { }" * 20000,
    "references": "let r: " + "&" * 200000 + "i32;",
}


@pytest.mark.parametrize("name", HUGE)
def test_deep_nesting_is_refused_once(baa, name):
    [error] = baa.diagnostics("fn main() {" + HUGE[name] + "}", name="deep.sq")
    assert "deep" in error["message"]


def test_long_programs_compile_and_faulty_ones_end(baa):
    chain = "".join(f"if x == {i} {{ {i} }} else " for i in range(200)) + "{ 0 }"
    lets = "".join(f"let v{i}; v{i} = &x;" for i in range(2000))
    source = f"fn main() -> i32 {{ let x = 177; {lets} {chain} }}"
    assert baa("--interpret", "-O0", baa.write("long.sq", source)).returncode == 177
    faulty = "fn main() {\n" + "let x = y +;\n" * 200000 + "}"
    assert len(baa.diagnostics(faulty, name="faulty.sq")) <= 201
