"""YAPL three-address code: every instruction against a model, the sections, and refusals."""

import operator

import pytest

from harness import TESTS
from marked import WAYS, assert_marked_errors, assert_runs_alike, printed

PROGRAMS = TESTS / "programs" / "yapl"
FEATURES = (PROGRAMS / "features.ir").read_text()
SHOW = FEATURES[FEATURES.index("FUNC show"):FEATURES.index("FUNC data")]
WORDS = [0, 1, 3, 15, 16, 0x1234, 0x7FFF, 0x8000, 0xFFF9, 0xFFFF]


def signed(operation):
    return lambda a, b: operation(a - (a >> 15 << 16), b - (b >> 15 << 16))


ORDERS = {"LT": operator.lt, "LE": operator.le, "GT": operator.gt, "GE": operator.ge}
MODELS = {
    "ADD.W": operator.add,
    "SUB.W": operator.sub,
    "MUL.W": operator.mul,
    "DIV.S": signed(lambda a, b: int(a / b)),
    "DIV.U": operator.floordiv,
    "MOD.S": signed(lambda a, b: a - b * int(a / b)),
    "MOD.U": operator.mod,
    "AND.W": operator.and_,
    "OR.W": operator.or_,
    "XOR.W": operator.xor,
    "SHL.W": operator.lshift,
    "SHR.W": operator.rshift,
    "SAR.W": signed(lambda a, b: a >> (b & 0xFFFF)),
    "EQ.W": operator.eq,
    "NE.W": operator.ne,
    "NEG.W": lambda a, _: -a,
    "NOT.W": lambda a, _: ~a,
    **{f"{name}.S": signed(order) for name, order in ORDERS.items()},
    **{f"{name}.U": order for name, order in ORDERS.items()},
}


def test_every_operation_has_16_bit_semantics(baa):
    """The operands come from memory, so that no level can fold them."""
    end = 2 * len(WORDS)
    code = [f"DATA words STATIC WORDS {len(WORDS)} {end} " + " ".join(map(hex, WORDS)), SHOW]
    code += ["FUNC main", "t0 = CONST.W 0", ".outer:", "t1 = CONST.W 0", ".inner:"]
    code += ["t2 = ADDR words", "t3 = ADD.W t2, t0", "t4 = LOAD.W [t3]"]
    code += ["t5 = ADD.W t2, t1", "t6 = LOAD.W [t5]"]
    for name in MODELS:
        operands = "t4" if name in ("NEG.W", "NOT.W") else "t4, t6"
        code += [f"JUMPZ t6, {name}"] if name[:3] in ("DIV", "MOD") else []
        code += [f"t7 = {name} {operands}", "ARG 0, t7", "CALL show, 1", f"LABEL {name}"]
    code += ["t1 = ADD.W t1, 2", f"t8 = LT.U t1, {end}", "JUMPNZ t8, inner"]
    code += ["t0 = ADD.W t0, 2", f"t8 = LT.U t0, {end}", "JUMPNZ t8, outer", "ENDFUNC"]
    expected = "".join(
        f"{model(a, b) & 0xFFFF:04X}\n"
        for a in WORDS
        for b in WORDS
        for name, model in MODELS.items()
        if b != 0 or name[:3] not in ("DIV", "MOD")
    )
    assert_runs_alike(baa, "operations.ir", "#ir 1\n" + "\n".join(code), expected, 0)


def test_sections_addresses_frames_and_calls(baa):
    assert_runs_alike(baa, "features.ir", FEATURES, printed(FEATURES, ";>"), 42, stdin="aé")


def test_arguments_of_nested_calls_wait_across_blocks(baa):
    """less(9, less(5, 1 or 2)), where a branch chooses the last argument."""
    code = [SHOW, "FUNC less", "PARAMS 2", "t0 = PARAM 0", "t1 = PARAM 1", "t2 = SUB.W t0, t1"]
    code += ["RETURN t2", "ENDFUNC", "FUNC main", "t0 = CONST.W 0", ".again:"]
    code += ["ARG 0, 9", "ARG 0, 5", "JUMPZ t0, other", "ARG 1, 1", "JUMP join", ".other:"]
    code += ["ARG 1, 2", ".join:", "t1 = CALL less, 2", "ARG 1, t1", "t2 = CALL less, 2"]
    code += ["ARG 0, t2", "CALL show, 1", "t0 = XOR.W t0, 1", "JUMPNZ t0, again", "ENDFUNC"]
    assert_runs_alike(baa, "nested.ir", "#ir 1\n" + "\n".join(code), "0006\n0005\n", 0)


def test_frame_slots_become_values_unless_their_address_escapes(baa):
    ir = baa.ok("--dump-ir-opt", "-O1", "--ir-names=en", PROGRAMS / "features.ir")
    bodies = {body.split("(")[0].split("@")[-1]: body for body in ir.split("\n}")}
    assert "phi" in bodies["show"] and "load" not in bodies["show"]
    assert "@memory" in bodies["add_up"] and "@stack_pointer" in bodies["add_up"]


def test_every_error_is_reported_once_in_its_place(baa):
    assert_marked_errors(baa, "refused.ir", (PROGRAMS / "refused.ir").read_text(), ";~")


@pytest.mark.parametrize(
    "text, line, message",
    [
        ("STRUCT s 2 2\n" + "FIELD f 0 INT16\n" * 33 + "ENDSTRUCT", 35, "at most 32 fields"),
        ("FUNC f\n" + "LOCAL v INT16 0\n" * 33 + "ENDFUNC", 35, "at most 32 local variables"),
        ("t0 = CONST.W 1", 2, "expected `DATA`"),
    ],
    ids=["fields", "locals", "stray"],
)
def test_limits_of_the_format(baa, text, line, message):
    [error] = baa.diagnostics("#ir 1\n" + text, name="limit.ir")
    assert error["line"] == line and message in error["message"]


@pytest.mark.parametrize(
    "body, message",
    [
        ('CALL halt, 0\nENDFUNC\nFUNC halt\nASM "hlt"', "`halt` cannot run here: its `ASM`"),
        ("CALL Elsewhere, 0", "`Elsewhere` cannot run here"),
        (None, "no `Main`"),
    ],
)
def test_what_cannot_run_can_still_be_explored(baa, body, message):
    source = "#ir 1\nFUNC " + (f"Main\n{body}" if body else "helper\nRETURN 1") + "\nENDFUNC\n"
    name = baa.write("p.ir", source)
    for flag in ("--check", "--dump-passes", "-S"):
        baa.ok(flag, "-O2", "--verify-ir", name)
    for flag in ("--run", "--jit", "--interpret", "-O0"):
        result = baa("--language=en", flag, name)
        assert result.returncode == 1 and message in result.stderr


def test_division_by_zero_names_its_place(baa):
    name = baa.write("p.ir", "#ir 1\nFUNC Main\nt0 = CONST.W 0\nt1 = MOD.U 1, t0\nENDFUNC")
    for way in WAYS[2:5]:
        result = baa("--language=en", *way, name)
        assert (result.stderr, result.returncode) == ("p.ir:4:1: division by zero\n", 1)


def test_long_files_compile_and_faulty_ones_end(baa):
    steps = "".join(f".l{i}:\nt0 = ADD.W t0, 1\nJUMPZ t0, l{i}\n" for i in range(3000))
    source = f"#ir 1\nFUNC Main\nt0 = CONST.W 0\n{steps}RETURN t0\nENDFUNC"
    assert baa("--interpret", "-O0", baa.write("long.ir", source)).returncode == 3000 % 256
    assert len(baa.diagnostics("#ir 1\nFUNC f\n" + "t0 = [\n" * 200000, name="faulty.ir")) <= 201
