"""Tiny functions of a pattern or two. In a large function most of what a pattern computes is lost,
and its inputs seldom lie at the edge of a test. A drill returns everything, and is called many
times with its own constants and their neighbours.
"""

import re

from expressions import literal
from shapes import INTEGERS, Place

NUMBER = re.compile(r"(?<![\w.])-?\d+(?![\w.])")
MAX_PROBES = 12


def add_expressions(scope, table, count, statement):
    for _ in range(count):
        scope.emit(scope.fill(statement.format(scope.pick(table)), int(scope.chance(0.2))))


def add_subject(scope):
    roll = scope.rng.random()
    if roll < 0.12:
        add_expressions(scope, scope.patterns.integer, 4, "sum = sum * 33 + ({});")
    elif roll < 0.22:
        uses = ["sum = sum * 2 + ({});", "if ({}) sum += $e; else $v++;", "if ({}) $v = $x;"]
        add_expressions(scope, scope.patterns.condition, 3, scope.pick(uses))
    elif roll < 0.26:
        add_expressions(scope, scope.patterns.real, 3, "sum = sum * 33 + bits_({});")
    elif roll < 0.36:
        scope.block(2, 1)
    else:
        for _ in range(scope.pick([1, 1, 2])):
            scope.idiom(0)


def drill(scope, name):
    """The lines of a drill and its probes, and the statement that runs it."""
    kind = scope.pick(INTEGERS)
    for source in "abc":
        scope.registers.append(scope.new_name("v"))
        kind = kind if scope.chance(0.7) else scope.pick(INTEGERS)
        scope.emit(f"{kind} {scope.registers[-1]} = {source};")
    scope.emit(f"u64 sum = 0; {scope.real_kind()} r = (real)(a) / (real)(c % 4);")
    scope.readable["real"].append(Place("r", "real"))
    start = len(scope.lines)
    add_subject(scope)
    constants = sorted(set(map(int, NUMBER.findall("".join(scope.lines[start:])))))
    probes = scope.rng.sample(constants, min(len(constants), MAX_PROBES))
    probes += [0, scope.number(), scope.number(), scope.number()]
    first, second, third = scope.registers
    lines = [
        f"u64 {name}_(i64 a, i64 b, i64 c) {{",
        *scope.lines,
        f"return ((sum * 33 + {first}) * 33 + {second}) * 33 + {third};",
        "}",
        f"i64 {name}probes_[{len(probes)}] = {{{', '.join(map(literal, probes))}}};",
    ]
    return lines, f"drill_({name}_, &{name}probes_[0], {len(probes)});"
