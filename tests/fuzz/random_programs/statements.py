"""Random statements. Every loop ends, and a call that has effects stands where C and Baa agree on
when it happens."""

from expressions import Expressions, literal
from shapes import INTEGERS, Pointer, category

MAX_REPEATS = 150


class Statements(Expressions):
    def __init__(self, rng, element, callees, is_pure, is_c, result):
        super().__init__(rng, element, callees, is_pure, is_c)
        self.result = result
        self.pointers = []  # (name, type) of the locals that can be aimed elsewhere
        self.jumps = []  # of `break` and `continue`, those allowed here
        self.labels = []  # that a `goto` may name here
        self.lines = []

    def emit(self, line):
        self.cost += self.repeats
        self.lines.append(line)

    def block(self, depth, count=None):
        for _ in range(count or self.pick([1, 1, 2, 2, 3])):
            compound = COMPOUND + [Statements.tangle] * 3 * self.is_c
            self.pick(compound if depth > 0 and self.chance(0.45) else SIMPLE)(self, depth - 1)

    def assign(self, _):
        operator = self.pick(["=", "=", "=", "+=", "+=", "-=", "*="])
        self.emit(f"{self.target()} {operator} {self.value('i64')};")

    def assign_other(self, _):
        """A real, a character, a whole record or a function pointer."""
        kinds = [kind for kind, places in self.writable.items() if places]
        if kinds:
            place = self.pick(self.writable[self.pick(kinds)])
            self.emit(f"{self.locate(place)} = {self.value(place.kind)};")

    def aim(self, _):
        if self.pointers:
            name, kind = self.pick(self.pointers)
            guard = f"if ({self.condition(0)}) " if self.chance(0.6) else ""
            self.emit(f"{guard}{name} = {self.value(kind)};")

    def share_pointer(self, _):
        """The global pointer only ever points at a global."""
        locals_ = [name for name, kind in self.pointers if kind == Pointer(self.element, 4)]
        if locals_ and self.chance(0.6):
            self.emit(f"{self.pick(locals_)} = cursor_;")
        elif not self.is_pure:
            self.emit(self.fill("cursor_ = &row_[$x & 7];", 0))

    def trace(self, _):
        sum_ = self.pick(self.registers) if self.is_pure else "trace_"
        self.emit(f"{sum_} = {sum_} * 31 + {self.integer(1)};")

    def idiom(self, _, depth=1):
        is_writing = not self.is_pure and self.chance(0.4)
        pattern = self.pick(self.patterns.writing if is_writing else self.patterns.pure)
        cost = 20 * self.repeats if "for" in pattern else 0
        if self.cost + cost <= self.budget:
            self.cost += cost
            repeats, self.repeats = self.repeats, self.repeats * 20
            self.lines.append(self.fill(pattern, depth))
            self.repeats = repeats

    def call_statement(self, _):
        callee = self.callee(lambda f: f.is_pure or not self.is_pure)
        if callee is None:
            return
        # An index reads only registers and counters, which the callee cannot change.
        places = self.writable[category(callee.result)]
        text = self.call(callee)
        if category(callee.result) == "integer" and self.chance(0.2):
            joiner = self.pick(["&&", "||"])
            register = self.pick(self.registers)
            self.emit(f"if (({self.condition(0)}) {joiner} ({text} & 1)) {register}++;")
        elif category(callee.result) == "integer":
            self.emit(f"{self.target()} = {text};")
        else:
            self.emit(f"{self.locate(self.pick(places))} = {text};" if places else f"{text};")

    def return_statement(self):
        callee = self.chance(0.7) and self.callee(
            lambda f: f.result == self.result and (f.is_pure or not self.is_pure)
        )
        if self.result == "void":
            return f"{{ {self.call(callee)}; return; }}" if callee else "return;"
        return f"return {self.call(callee) if callee else self.value(self.result, 1)};"

    def leave(self, _):
        if self.labels and self.chance(0.6):
            self.emit(f"if ({self.condition()}) goto {self.pick(self.labels)};")
        elif self.jumps and self.chance(0.85):
            self.emit(f"if ({self.condition()}) {self.pick(self.jumps)};")
        elif self.chance(0.4):
            test = f"({self.condition(0)}) && ({self.atom()} & 1)"
            self.emit(f"if ({test}) {self.return_statement()}")

    def branch(self, depth):
        self.emit(f"if ({self.condition()}) {{")
        self.block(depth)
        if self.chance(0.5):
            self.lines.append("} else {")
            self.block(depth)
        self.lines.append("}")

    def switch(self, depth):
        kind = self.pick(["i32", "i32", "i64", "u64", "u32", "u8", "i8"])
        first = 0 if kind[0] == "u" else self.pick([0, 0, -3, 5])
        if kind[1:] != "8" and self.chance(0.25):
            first = 2 ** (int(kind[1:]) - 1) - 16
        mask = self.pick([3, 7, 7, 15])
        labels = self.rng.sample(range(first, first + mask + 1), self.rng.randint(2, min(mask, 7)))
        labels += self.pick([[], [], [100], [64, 127]])
        heads = [f"case {literal(label)}:" for label in labels] + ["default:"] * self.chance(0.7)
        self.rng.shuffle(heads)
        chooser = f"({self.integer(1)} & {mask}) + {literal(first)}"
        self.emit(f"switch (({kind})({chooser if self.chance(0.8) else self.atom()})) {{")
        jumps, self.jumps = self.jumps, ["break", *self.jumps]
        register = self.chance(0.4) and self.pick(self.registers)
        for head in heads:
            self.lines.append(head)
            if register:
                self.emit(f"{register} = {self.constant()};")
            elif self.chance(0.8):
                self.block(min(depth, 1), 1)
            if head == heads[-1] or self.chance(0.65):
                self.lines.append("break;")
        self.jumps = jumps
        self.lines.append("}")

    def loop_body(self, depth, counter, trips, jumps=("break", "continue")):
        outer = self.jumps, self.repeats
        self.jumps, self.repeats = list(jumps), self.repeats * max(trips, 1)
        self.counters.append(counter)
        self.block(depth if self.repeats < MAX_REPEATS else 0)
        self.counters.pop()
        self.jumps, self.repeats = outer

    def counted_loop(self, depth):
        name, kind = self.new_name("n"), self.pick(INTEGERS + ["i32"] * 6)
        last = self.pick([0, 1, 2, 3, 3, 3, 4, 7, 7, 15, 17, 31][: 12 if self.repeats < 5 else 7])
        step = self.pick([1, 1, 1, 1, 2, 3])
        is_variable = last & (last + 1) == 0 and self.chance(0.5)
        top = f"({self.atom()} & {last})" if is_variable else str(last)
        first = self.pick([0, 0, 0, 1, -2 if kind[0] == "i" and not is_variable else 0])
        forms = [
            f"{name} = {first}; {name} <= {top}; {name} += {step}",
            f"{name} = {first}; {name} < {top} + 1; {name}++",
            f"{name} = {first}; {name} < {top}; {name} += {step}",
            f"{name} = {first}; {top} > {name} && ({self.condition(0)}); {name}++",
            f"{name} = 0; {name} != {last + 1}; {name}++",
            f"{name} = {top}; {name} > 0; {name}--",
        ]
        if kind[0] == "i":
            forms.append(f"{name} = {top}; {name} >= 0; {name} -= {step}")
        outlives = self.chance(0.25)
        head = f"{{ {kind} {name} = 0; for (" if outlives else f"for ({kind} "
        self.emit(f"{head}{self.pick(forms)}) {{")
        self.loop_body(depth, (name, min(first, 0), last), last + 1)
        self.lines.append(f"}} {self.pick(self.registers)} += {name}; }}" if outlives else "}")

    def wrapping_loop(self, depth):
        """The counter starts near an end of its type. A second one makes sure that it stops."""
        name, fuel, kind = self.new_name("n"), self.new_name("n"), self.pick(INTEGERS)
        bits = int(kind[1:])
        edge = 2 ** (bits - 1) - 1 if kind[0] == "i" or self.chance(0.3) else -1
        step = self.pick([1, 1, 1, 2, 3, -1, -1, -2])
        start = f"({kind})((u64)({literal(edge)}) - {literal(step * self.pick([1, 2, 3]))})"
        limit = f"({kind})((u64)({literal(edge)}) + {literal(self.pick([-1, 0, 0, 1, 2]))})"
        if self.chance(0.3):
            limit = f"({kind})({limit} | ({self.atom()} & 1))"
        comparison = self.pick(["<", "<=", "!="] if step > 0 else [">", ">=", "!="])
        tests = [f"{name} {comparison} {limit}"]
        tests.insert(self.pick([0, 1]), f"{fuel} < {self.pick([3, 4, 6])}")
        self.emit(f"{{ {kind} {name} = {start}; i32 {fuel} = 0;")
        self.emit(f"for (; {' && '.join(tests)}; {name} += {literal(step)}) {{ {fuel}++;")
        self.emit(self.fill(f"$v += ((i64)({name}) >> 9) + {name} / $D;", 0))
        self.loop_body(depth, (name, -(2**64), 2**64), 6)
        self.lines.append(f"}} {self.pick(self.registers)} -= (i64)({name}) >> 20; }}")

    def bottom_tested_loop(self, depth):
        name, last = self.new_name("n"), self.pick([1, 3, 3, 7])
        self.emit(f"{{ {self.pick(INTEGERS)} {name} = 0; while (1) {{")
        self.loop_body(depth, (name, 0, last), last + 1, ["break"])
        top = self.pick([last, f"({self.atom()} & {last})"])
        self.emit(f"{name}++; if ({name} > {top}) break; }} }}")

    def tangle(self, depth):
        """Blocks that jump to each other, so loops have many entries. Fuel makes them stop."""
        fuel, end = self.new_name("n"), self.new_name("end")
        labels = [self.new_name("label") for _ in range(self.pick([2, 2, 3, 4]))]
        outer = self.labels, self.repeats
        self.emit(f"{{ i32 {fuel} = 0; if ({self.condition(0)}) goto {self.pick(labels[1:])};")
        self.labels, self.repeats = [*self.labels, *labels, end], self.repeats * 3
        for label in labels:
            self.emit(f"{label}: if (++{fuel} > 6) goto {end};")
            self.block(depth if self.repeats < MAX_REPEATS else 0, self.pick([1, 2]))
            first, second = self.pick(labels), self.pick(labels)
            self.emit(self.fill(self.pick([
                f"if ($c) goto {first};",
                f"if ($c) goto {first}; else goto {second};",
                f"switch ($x & 3) {{ case 0: goto {first}; case 2: goto {second}; }}",
            ]), 0))
        self.labels, self.repeats = outer
        self.lines.append(f"{end}: {self.pick(self.registers)} += {fuel}; }}")


SIMPLE = (
    [Statements.assign] * 7
    + [Statements.idiom] * 5
    + [Statements.assign_other, Statements.call_statement] * 3
    + [Statements.leave, Statements.trace] * 2
    + [Statements.aim, Statements.share_pointer]
)
COMPOUND = (
    [Statements.branch] * 4
    + [Statements.counted_loop] * 5
    + [Statements.switch, Statements.wrapping_loop, Statements.bottom_tested_loop]
)
