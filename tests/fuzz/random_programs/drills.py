"""Tiny functions of a pattern or two. In a large function most of what a pattern computes is lost,
and its inputs seldom lie at the edge of a test. A drill returns everything, and is called many
times with its own constants and their neighbours.
"""

import re

from expressions import literal
from hazards import Hazards
from shapes import INTEGERS, Place

NUMBER = re.compile(r"(?<![\w.])-?\d+(?![\w.])")
MAX_PROBES = 12
TESTS = ["x $q EDGE"] * 6 + ["($W)(x) $q EDGE"] * 2 + ["x $q y", "y $q x", "y $q EDGE", "r $q s"]
TESTS += ["x > EDGE", "x <= EDGE"] * 3 + ["(u32)(x) < (u32)(EDGE)", "(i32)(x) > (i32)(EDGE)"]
TESTS += ["x + 1 $q EDGE", "x >= 0", "(x & ($N - 1)) == 0", "x - y $q 0"]
TEST_LEAVES = """
path = 9;
trace_ += 1;
trace_ = trace_ * 3 + (x $q EDGE);
trace_ += x % (u8)(EDGE | 1) + x / $N;
trace_ += x % $N + x / $D;
trace_ += ((i64)(x + 1) >> 7) + ((i64)(x - 1) >> 9);
trace_ += (($T)(x) $q EDGE) + (x >> $n $Q y);
trace_ += x * 3 $q EDGE;
x = y;
""".strip().split("\n")


def add_expressions(scope, table, count, statement):
    for _ in range(count):
        scope.emit(scope.fill(statement.format(scope.pick(table)), int(scope.chance(0.2))))


def integers(scope, name):
    add_expressions(scope, scope.patterns.integer, 8, "sum = sum * 33 + ({});")


def conditions(scope, name):
    uses = ["sum = sum * 3 + ({});", "if ({}) sum += $e; else $v++;", "if ({}) $v = $x;"]
    add_expressions(scope, scope.patterns.condition, 5, scope.pick(uses))


def reals(scope, name):
    add_expressions(scope, scope.patterns.real, 5, "sum = sum * 33 + bits_({});")


def idioms(scope, name):
    for _ in range(scope.pick([1, 2, 3])):
        scope.idiom(0, int(scope.chance(0.2)))
        scope.emit(f"sum = sum * 33 + {' + '.join(scope.registers)};")


def anything(scope, name):
    scope.block(2, 2)


def hazards(scope, name):
    made = Hazards(scope.rng, name)
    scope.lines += made.body
    return made.definitions


def tests(scope, name):
    """Nested tests of one variable against neighbouring constants, each settling the next."""
    kind, edge = scope.pick(INTEGERS[2:]), scope.pick([0, 3, 8, scope.number()])
    scope.emit(f"{kind} x = a; {kind} y = b; i32 path = 0;")

    def near():
        return literal(max(-(2**63), min(edge + scope.pick([-9, -1, 0, 0, 1, 2, 8]), 2**63 - 1)))

    def nest(depth):
        if depth == 0:
            return scope.fill(scope.pick(TEST_LEAVES), 0).replace("EDGE", near())
        test = scope.fill(scope.pick(TESTS), 0).replace("EDGE", near())
        before = scope.pick(["", "", f"path = {scope.pick([1, 2, 3, 4])}; "])
        otherwise = f" else {{ {nest(scope.pick([0, depth - 1]))} }}" if scope.chance(0.3) else ""
        return f"{before}if ({test}) {{ {nest(depth - 1)} }}{otherwise}"

    for _ in range(3):
        scope.emit(f"{nest(scope.pick([1, 2, 2, 3]))} sum = sum * 5 + path;")


def choices(scope, name):
    """A switch that only chooses constants, and a chain of tests for the same values."""
    kind = scope.pick(INTEGERS)
    width = 2 ** int(kind[1:])
    least = -width // 2 if kind[0] == "i" else 0
    span = scope.pick([4, 5, 8, 20, 33, 64, 65, 66])
    greatest = min(least + width, 2**63) - span
    first = scope.pick([0, 1, max(least, -3), max(least, 1 - 2**63), greatest])
    labels = {first, first + span - 1, *scope.rng.sample(range(first, first + span), 4)}
    labels = [literal(label) for label in sorted(labels)]
    scope.emit(f"{kind} x = a; {scope.pick(INTEGERS)} y = {scope.pick(['b', '7'])};")
    test, joiner = scope.pick([("==", " || "), ("!=", " && ")])
    scope.emit(f"if ({joiner.join(f'x {test} {label}' for label in labels)}) trace_ += 5;")
    choice = scope.pick(["y = $k; break;", "y = $k; r = $n.5; break;", "return $k;"])
    scope.emit("switch (x) {")
    for head in [f"case {label}:" for label in labels] + ["default:"] * scope.chance(0.6):
        is_shared = head != "default:" and labels[-1] not in head and scope.chance(0.2)
        scope.emit(head if is_shared else f"{head} {scope.fill(choice, 0)}")
    scope.emit("} sum = y + bits_(r);")


def recursion(scope, name):
    kind = scope.pick(["i32", "u64", "i64", "u8", "real"])
    operators = "+*-" if kind == "real" else "++**&|^-"

    def result():
        text = f"{name}self_({scope.pick(['x, y', 'y, x', 'x + y, x', 'x * 3, 1'])}, n - 1)"
        for _ in range(scope.pick([0, 1, 1, 2])):
            operands = scope.rng.sample([text, scope.pick(["x", "y", "3"])], 2)
            text = f"({f' {scope.pick(operators)} '.join(operands)})"
        return text

    call = f"{name}self_({'r, s' if kind == 'real' else 'a, b'}, c & 7)"
    scope.emit(f"sum = {f'bits_({call})' if kind == 'real' else call};")
    return [
        f"{kind} {name}self_({kind} x, {kind} y, i32 n) {{",
        f"if (n == 0) return {scope.pick(['x', '1', 'x - y'])};",
        f"if (n & 2) return {result()};",
        f"return {result()};",
        "}",
    ]


# Each adds to the body of a drill, and may give definitions that go before it.
SUBJECTS = [idioms] * 8 + [hazards] * 4 + [integers, tests] * 2
SUBJECTS += [conditions, reals, anything, choices, recursion]


def drill(scope, name):
    """The lines of a drill and its probes, and the statement that runs it."""
    kind = scope.pick(INTEGERS)
    for source in "abc":
        scope.registers.append(scope.new_name("v"))
        kind = kind if scope.chance(0.7) else scope.pick(INTEGERS)
        scope.emit(f"{kind} {scope.registers[-1]} = {source};")
    real = scope.real_kind()
    scope.emit(f"u64 sum = 0; {real} r = real_(a, c); {real} s = real_(b, c >> 1);")
    scope.readable["real"] += [Place("r", real), Place("s", real)]
    start = len(scope.lines)
    definitions = scope.pick(SUBJECTS)(scope, name) or []
    constants = sorted(set(map(int, NUMBER.findall("".join(scope.lines[start:])))))
    probes = scope.rng.sample(constants, min(len(constants), MAX_PROBES))
    probes += [0, scope.number(), scope.number(), scope.number()]
    first, second, third = scope.registers
    lines = [
        *definitions,
        f"u64 {name}_(i64 a, i64 b, i64 c) {{",
        *scope.lines,
        f"return ((sum * 33 + {first}) * 33 + {second}) * 33 + {third};",
        "}",
        f"i64 {name}probes_[{len(probes)}] = {{{', '.join(map(literal, probes))}}};",
    ]
    return lines, f"drill_({name}_, &{name}probes_[0], {len(probes)});"
