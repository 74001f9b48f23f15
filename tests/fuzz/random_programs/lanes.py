"""Random loops over arrays: those that a vectorizer takes, and those that it must leave.

A stream is the text of an element with `{}` for its index, which may be from -MARGIN up to
MAX_TRIPS + MARGIN. The code may name `n`, a count up to MAX_TRIPS; `d`, a distance up to 7; `k`,
0 or 1; `w`, an int that is 0 or the least; and `x`, `y` and `r`, two integers and a real.
"""

from typing import NamedTuple

from expressions import COMPARISONS, REALS, Chooser, literal
from shapes import INTEGERS, is_real

MAX_TRIPS = 70
MARGIN = 18
DISTANCES = [1, 1, 1, 2, 2, 3, 4, 7, 8, 15, 16, 17]
TRIPS = [0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 24, 31, 32, 33, 48, 63, 64, 65, MAX_TRIPS]
COUNTERS = ["i32"] * 5 + ["i64"] * 5 + ["u32", "u64", "u64", "u8", "i16"]
INTEGER_FORMS = """
{a} >> {count}
{a} >> {count}
{a} << {count}
{a} >> (x & 31)
{a} << (d + 3)
(i64)({a}) >> ({count} + 32)
(u64)({a}) >> (y & 63)
{a} >> ({b} & 15)
((u32)({a}) << 5) | ((u32)({a}) >> 27)
({narrow})({a})
({narrow})({a}) * ({narrow})({b})
({narrow})({a} + {b}) >> {count}
({a} + {b} + 1) >> 1
((u8)({a}) + (u8)({b}) + 1) >> 1
((u16)({a}) + (u16)({b}) + 1) >> 1
({narrow})({a}) >> (d * 3)
(i32)((real)((i32)({a})) * 0.5)
({a} * {b}) >> 8
(i64)({a}) * {b}
{a} & (~{b})
-{a}
~{a}
!{a}
{a} {comparison} {b}
-({a} {comparison} {b})
llabs((i32)({a}))
{a} / {divisor}
{a} % {divisor}
({narrow})({a}) / {small}
({narrow})({a}) / {small}
({a} & 1023) % {small}
(i16)((real)((i8)({a})) * 0.75)
(i32)((real)((i16)({a})) * 2.5)
""".strip().split("\n")


class Stream(NamedTuple):
    text: str
    kind: str


class Lanes(Chooser):
    def __init__(self, rng, streams, outputs, optional):
        super().__init__(rng)
        self.all_streams = streams
        self.all_outputs = outputs
        self.optional = optional  # null unless `d` is 4 or more
        self.lines = []

    def loop(self):
        """Adds a loop, and folds what it leaves in variables into `sum`."""
        # One misfit keeps a loop scalar, so most loops have none.
        self.is_plain = self.chance(0.4)
        self.oddity = 0 if self.is_plain else self.pick([0, 0, 0.1, 0.3])
        self.is_sparse = self.chance(0.1)  # it is short enough to skip elements
        self.shifting = self.pick([0, 0.2, 0.6])
        first = self.pick(self.all_outputs)
        self.kind = first.kind
        is_mixed = self.chance(0.4)
        self.streams, self.outputs = (
            [stream for stream in streams if is_mixed or stream.kind == first.kind]
            for streams in (self.all_streams, self.all_outputs)
        )
        self.variables = []  # (name, type), declared before the loop and used after it
        self.temporaries = []
        self.is_reading = self.chance(0.25)
        head, tail = self.head()
        body = [self.statement() for _ in range(1 if self.is_plain else self.pick([1, 2, 2, 3]))]
        self.lines.append("{")
        for name, kind in self.variables:
            start = "r" if is_real(kind) else self.pick(["0", "1", "x", "y", self.constant()])
            self.lines.append(f"{kind} {name} = {start};")
        self.lines += [head, *body, tail]
        for name, kind in self.variables:
            self.lines.append(f"sum = sum * 33 + {f'bits_({name})' if is_real(kind) else name};")
        self.lines.append("}")

    def head(self):
        """The lines before and after the body, in which `i` is from 0 to MAX_TRIPS."""
        kind = self.pick(COUNTERS)
        top = self.pick(["n", "n", "n", f"({kind})(n)", str(self.pick(TRIPS))])
        top = self.pick(["n / 4", "16"]) if self.is_sparse else top
        start = self.pick(["0", "0", "0", "1", "3", "d"])
        forms = [f"i = {start}; i < {top}; i++"] * 8 + [
            f"i = {start}; i <= {top}; i++",
            f"i = 0; i != {top}; i++",
            f"i = {start}; i + 1 < {top}; i++",
            f"i = {start}; i < {top}; i += {self.pick([2, 2, 3, 4])}",
            f"i = {top}; i > {start}; i--",
        ]
        if self.is_plain:
            return f"for ({kind} {forms[0]}) {{", "}"
        if self.chance(0.1):
            return self.edge_head(top)
        if kind[0] == "i":
            forms += [f"i = (i32)({top}) - 1; i >= 0; i--", f"i = 0; i < (i32)({top}) - 5; i++"]
        if self.chance(0.08):
            return f"{kind} i = {start}; while (1) {{", f"i++; if (i >= {top}) break; }}"
        if self.chance(0.25):
            return f"{kind} i = 0; for ({self.pick(forms)}) {{", "} sum += i;"
        return f"for ({kind} {self.pick(forms)}) {{", "}"

    def edge_head(self, top):
        """The counter runs near an end of its type, and may wrap."""
        kind = self.pick(["i32", "i32", "u32", "i64", "u8"])
        edge = 2 ** (int(kind[1:]) - (kind[0] == "i")) - 1
        test = f"j {self.pick(['<', '!='])} ({kind})(from + {top})"
        start = f"{kind} from = {edge} - (y & 127);"
        return f"{start} for ({kind} j = from; {test}; j++) {{ {kind} i = j - from;", "}"

    def index(self):
        if self.is_sparse and self.chance(0.5):
            return f"i * {self.pick([2, 2, 3, 4])} + {self.pick([0, 0, 1, 3])}"
        if self.chance(self.oddity):
            return self.pick(["d", "5", "i / 2", "i & 7", "(i & 31) * 2",
                              "(i64)(n) - (i64)(i) / 4", "(i * x) & 63"])
        if self.chance(self.shifting):
            if self.chance(0.15):
                return f"{MAX_TRIPS} - {self.pick(['i', '(i32)(i) - d'])}"
            if self.chance(0.2):
                return self.pick(["k * d + i", "(i32)(i) + w + w", "w * (d * 2) + (i32)(i)",
                                  "(i64)((i32)(i) + w) - w", "(u32)(i) - d + 7"])
            distance = self.pick(DISTANCES + ["d"] * 2)
            return self.pick([f"i + {distance}", f"(i64)(i) - {distance}"])
        return "i"

    def element(self, streams):
        return self.pick(streams).text.format(self.index())

    def variable(self, kind):
        self.variables.append((self.new_name("s"), kind))
        return self.variables[-1][0]

    def leaf(self, wants_real):
        streams = [stream for stream in self.streams if is_real(stream.kind) == wants_real]
        temporaries = [name for name, kind in self.temporaries if is_real(kind) == wants_real]
        if temporaries and self.chance(0.5):
            return self.pick(temporaries)
        if streams and self.chance(0.8):
            return self.element(streams)
        if wants_real:
            return f"({self.real_kind()})({self.pick(['r', self.leaf(False)])})"
        kind = "i32" if is_real(self.kind) else self.kind
        return self.pick(["i", "i", f"({kind})(i)", f"({kind})(x)", f"({kind})(y)", "x"])

    def real_kind(self):
        return self.kind if is_real(self.kind) else "real"

    def integer(self, depth):
        if depth == 0 or self.chance(0.15):
            return self.leaf(False)
        a, b = self.integer(depth - 1), self.integer(depth - 1)
        if self.chance(0.55):
            return f"({a} {self.pick('+++--**&|^')} {self.constant() if self.chance(0.3) else b})"
        return "({})".format(self.pick(INTEGER_FORMS).format(
            a=a, b=b, count=self.pick([1, 2, 3, 7, 8, 9, 15, 16, 17, 31]),
            small=self.pick([2, 3, 4, 5, 7, 9, 10, 100, 255, 256, "(-3)", "(-7)"]),
            narrow=self.pick(INTEGERS), comparison=self.pick(COMPARISONS), divisor=self.divisor()))

    def real(self, depth):
        if depth == 0 or self.chance(0.15):
            return self.leaf(True)
        if self.chance(0.15):
            root = "sqrtf({})" if self.kind == "float" else "sqrt({})"
            return self.pick(["(-{})", root]).format(self.real(depth - 1))
        constant = f"({self.real_kind()})({self.pick(REALS)})"
        right = constant if self.chance(0.3) else self.real(depth - 1)
        return f"({self.real(depth - 1)} {self.pick('++--**/')} {right})"

    def value(self, kind, depth=None):
        if depth is None:
            depth = self.pick([0, 1, 1] if self.is_plain else [0, 1, 1, 2, 2])
        return self.real(depth) if is_real(kind) else self.integer(depth)

    def condition(self):
        if self.chance(0.25):
            return self.pick(["x & 1", "d > 3", "x < y", "r > 0.0", "d == 0", "n > 20 && (y & 2)"])
        if self.chance(0.15):
            return self.pick([f"{self.leaf(False)} & {self.pick([1, 4, 128])}", "i < d", "i != 9"])
        kind = self.pick(self.streams).kind
        limit = self.pick(REALS) if is_real(kind) else literal(self.number())
        right = self.pick([limit, "0", self.value(kind, 0), self.value(kind, 0)])
        test = f"{self.value(kind, self.pick([0, 0, 1]))} {self.pick(COMPARISONS)} {right}"
        if self.chance(0.12):
            return f"({test}) {self.pick(['&&', '||', '&', '|'])} (({self.condition()}) != 0)"
        return test

    def walk(self):
        """Adds a loop that steps pointers."""
        output = self.pick(self.all_outputs)
        source = self.pick([stream for stream in self.all_streams if stream.kind == output.kind])
        kind, step = output.kind, self.pick(["++", "++", "--"])
        first, last = ("0", "n") if step == "++" else ("n", "0")
        test = self.pick(["!=", "<" if step == "++" else ">"])
        self.lines += [
            f"{{ {kind}* p = &{output.text.format(first)};",
            f"{kind}* q = &{source.text.format(first)};",
            f"for ({kind}* end = &{output.text.format(last)}; p {test} end; p{step}) {{",
            f"*p = *q {self.pick('+-*')} {self.pick(['*p', '3', 'd'])}; q{step};",
            f"}} sum += q - &{source.text.format(0)}; }}",
        ]

    def statement(self):
        if self.chance(self.oddity):
            return self.pick([Lanes.leave, Lanes.recurrence, Lanes.scatter])(self)
        return self.pick(READING if self.is_reading or self.chance(0.25) else WRITING)(self)

    def store(self):
        output = self.pick(self.outputs)
        operator = self.pick(["=", "=", "=", "+=", "-=", "*="])
        return f"{self.element([output])} {operator} {self.value(output.kind)};"

    def fill(self):
        output = self.pick(self.outputs)
        values = ["r", self.pick(REALS)] if is_real(output.kind) else ["x", "i", self.constant()]
        return f"{self.element([output])} = {self.pick(values)};"

    def copy(self):
        output = self.pick(self.outputs)
        alike = [stream for stream in self.streams if stream.kind == output.kind]
        return f"{self.element([output])} = {self.element(alike)};"

    def guarded_store(self):
        otherwise = f" else {self.store()}" if self.chance(0.5) else ""
        return f"if ({self.condition()}) {self.store()}{otherwise}"

    def guarded_access(self):
        """It would fault if it were made ahead of its test."""
        test = self.pick(["d > 3", "(i64)(i) < (d - 3) * 16", f"({self.leaf(False)} & d & 4) != 0"])
        element = self.optional.text.format(self.pick(["i", "i", "2"]))
        if self.chance(0.4):
            return f"if ({test}) {element} = {self.value(self.optional.kind, 0)};"
        name, line = self.temporary(self.optional.kind)
        target = self.element(self.all_outputs[:1])
        return f"{line} if ({test}) {name} = {element}; {target} = {name};"

    def select(self):
        output = self.pick(self.outputs)
        kind, target = output.kind, self.element([output])
        if self.chance(0.3):
            condition, first, second = self.condition(), self.value(kind), self.value(kind)
            return f"if ({condition}) {target} = {first}; else {target} = {second};"
        name, line = self.temporary(kind if is_real(kind) else self.pick([kind, kind, "i32"]))
        other = self.pick([self.value(kind, 0), self.value(kind, 0), "0", "255", "(-128)"])
        change = self.pick([
            f"if ({name} {self.pick(COMPARISONS)} {other}) {name} = {other};",
            f"if ({name} < 0) {name} = 0; if ({name} > 255) {name} = 255;",
            f"if ({name} {self.pick(['< 0', '<= 0', '< 1', '< 2'])}) {name} = -{name};",
            self.clamp(name),
            f"{self.clamp(name)} {self.clamp(name)}",
            f"if ({self.condition()}) {name} = {self.value(kind, 1)};",
        ])
        return f"{line} {change} {target} = {name};"

    def clamp(self, name):
        """Or nearly one."""
        limit = self.pick([-32768, -128, -1, 0, 0, 100, 127, 255, 255, 32767, 65535])
        chosen = literal(limit + self.pick([0, 0, 0, 1, -1, 2]))
        return f"if ({name} {self.pick(COMPARISONS[:4])} {literal(limit)}) {name} = {chosen};"

    def temporary(self, kind):
        name = self.new_name("t")
        line = f"{kind} {name} = {self.value(kind)};"
        self.temporaries.append((name, kind))
        return name, line

    def swap(self):
        output = self.pick(self.outputs)
        alike = [stream for stream in self.outputs if stream.kind == output.kind]
        first, second, name = self.element([output]), self.element(alike), self.new_name("t")
        return f"{output.kind} {name} = {first}; {first} = {second}; {second} = {name};"

    def accumulator(self):
        kind = self.pick(self.streams).kind
        if not is_real(kind) and self.chance(0.5):
            kind = self.pick(INTEGERS)
        return self.variable(kind), kind

    def reduce(self):
        name, kind = self.accumulator()
        operator = self.pick("++-*" if is_real(kind) else "+++++-*&|^^")
        value = self.value(kind)
        if operator == "*" and not is_real(kind):
            value = f"({value} | 1)"
        guard = f"if ({self.condition()}) " if self.chance(0.25) else ""
        operands = [name, value][:: -1 if self.chance(0.2) else 1]
        return f"{guard}{name} = {f' {operator} '.join(operands)};"

    def measure(self):
        """A sum of products or of distances."""
        a, b = self.leaf(False), self.leaf(False)
        total, name = self.variable(self.pick(INTEGERS)), self.new_name("t")
        return self.pick([
            f"{total} += {a} * {b};",
            f"{total} += (i16)({a}) * (i16)({b});",
            f"{total} += llabs((i32)({a} - {b}));",
            f"i32 {name} = {a} - {b}; if ({name} < 0) {name} = -{name}; {total} += {name};",
            f"if ({a} > {b}) {total} += {a} - {b}; else {total} += {b} - {a};",
        ])

    def either_reduce(self):
        first, second = self.variable(self.pick(INTEGERS)), self.variable(self.pick(INTEGERS))
        names = [first, second, first]
        steps = [f"{name} {self.pick('++-')}= {self.integer(0)};" for name in names]
        return "if ({}) {} else if ({}) {} else {}".format(
            self.condition(), steps[0], self.condition(), *steps[1:])

    def count(self):
        return f"if ({self.condition()}) {self.variable(self.pick(INTEGERS))}++;"

    def extreme(self):
        name, kind = self.accumulator()
        value = self.value(kind, self.pick([0, 0, 1]))
        where = f" {self.variable('i32')} = i;" if self.chance(0.15) else ""
        return f"if ({value} {self.pick(COMPARISONS[:4])} {name}) {{ {name} = {value};{where} }}"

    def last_value(self):
        name, kind = self.accumulator()
        guard = f"if ({self.condition()}) " if self.chance(0.4) else ""
        return f"{guard}{name} = {self.value(kind)};"

    def second_counter(self):
        name, kind = self.accumulator()
        self.temporaries.append((name, kind))
        return f"{name} += {self.pick(['1', '3', '(-2)', 'd'])}; {self.store()}"

    def recurrence(self):
        """A variable whose value in each iteration is seen, so it is no reduction."""
        name, kind = self.accumulator()
        self.temporaries.append((name, kind))
        steps = [f"{name} {self.pick(['=', '+='])} {self.value(kind, 1)};", self.store()]
        return " ".join(self.rng.sample(steps, 2))

    def scatter(self):
        return self.pick(self.outputs).text.format(f"{self.leaf(False)} & 15") + " += 1;"

    def leave(self):
        return f"if ({self.condition()}) break;"


READING = [Lanes.reduce] * 5 + [Lanes.extreme, Lanes.measure] * 2
READING += [Lanes.count, Lanes.last_value, Lanes.either_reduce]
WRITING = (
    [Lanes.store] * 8
    + [Lanes.select] * 3
    + [Lanes.guarded_store, Lanes.fill, Lanes.copy] * 2
    + [Lanes.guarded_access, Lanes.swap, Lanes.second_counter]
)
