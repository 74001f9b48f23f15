"""Reads and writes of many widths that crowd into a few bytes, by routes that the optimizer can see
through to different degrees. The code may name the integers `a`, `b` and `c`, and adds to `sum`."""

from expressions import Chooser

CELLS = 12  # of eight bytes
KINDS = ["u8", "i8", "u16", "i16", "i32", "u32", "i64", "i64"]


class Hazards(Chooser):
    """Gives `definitions` of file scope, and a `body`."""

    def __init__(self, rng, name):
        super().__init__(rng)
        self.name = name
        self.counters = []
        self.kinds = rng.sample(KINDS, self.pick([1, 2, 2, 3]))
        self.seen = []  # places, which are worth touching again
        self.definitions = []
        self.body = ["i64 x = a & 1; i64 y = b & 1; i32 z = c & 1;"]
        self.arrays = [self.add_array(f"{name}{tag}_") for tag in "ab"[: self.pick([1, 1, 2])]]
        self.bases = [f"&{array}[0]" for array in self.arrays]
        for _ in range(self.pick([0, 1, 1, 2])):
            self.add_pointer()
        self.body += [self.statement(2) for _ in range(self.pick([2, 3, 4]))]
        for array in self.arrays * self.chance(0.7):
            self.body.append(f"for (i32 i = 0; i < {CELLS}; i++) sum = sum * 33 + {array}[i];")

    def add_array(self, name):
        if self.chance(0.3):
            self.body.append(f"i64 {name[:-1]}[{CELLS}] = {{{self.pick(['0', 'a, b, c'])}}};")
            return name[:-1]
        self.definitions.append(f"{self.pick(['', 'static '])}i64 {name}[{CELLS}];")
        return name

    def add_pointer(self):
        name, first, second = self.new_name("p"), self.pick(self.bases), self.pick(self.bases)
        self.body.append(self.pick([
            f"i64* {name} = hide_({first});",
            f"i64* {name} = hide_({first});",
            f"i64* {name} = {first} + y;",
            f"i64* {name} = {first}; if (c & 2) {name} = {second} + 1;",
        ]))
        self.bases.append(name)

    def place(self):
        if self.seen and self.chance(0.25):
            return self.pick(self.seen)
        index = self.pick(["0", "0", "1", "1", "2", "3"])
        variable = self.pick(["x", "y", "z", *self.counters * 3])
        if self.chance(0.55):
            index = f"{variable} * {self.pick([1, 1, 1, 2])} + {index}"
        kind = self.pick(self.kinds)
        if kind != "i64" and self.chance(0.4):
            text = f"(({kind}*)({self.pick(self.bases)} + {variable}))[{self.pick([0, 1, 2])}]"
        else:
            text = f"(({kind}*)({self.pick(self.bases)}))[{index}]"
        self.seen.append(text)
        return text

    def value(self):
        return self.pick(["a", "b", "sum", "0", self.constant(), f"{self.place()} + 1"])

    def statement(self, depth):
        if depth > 0 and self.chance(0.3):
            return self.pick([Hazards.branch, Hazards.loop])(self, depth - 1)
        return self.pick(SIMPLE)(self)

    def statements(self, depth):
        return " ".join(self.statement(depth) for _ in range(self.pick([1, 1, 2, 3])))

    def branch(self, depth):
        test = self.pick(["a & 2", "b & 2", "c & 4", "sum & 1"])
        otherwise = f" else {{ {self.statements(depth)} }}" if self.chance(0.6) else ""
        return f"if ({test}) {{ {self.statements(depth)} }}{otherwise}"

    def loop(self, depth):
        name, known = self.new_name("n"), len(self.seen)
        self.counters.append(name)
        body = self.statements(depth)
        self.counters.pop()
        del self.seen[known:]
        top = self.pick(["(a >> 1 & 3)", "(c >> 1 & 3)", "3"])
        kind = self.pick(["i32", "i64"])
        return f"for ({kind} {name} = 0; {name} < {top}; {name}++) {{ {body} }}"

    def load(self):
        return f"sum = sum * 33 + {self.place()};"

    def store(self):
        return f"{self.place()} {self.pick(['=', '=', '+='])} {self.value()};"

    def sandwich(self):
        """What is known of a place, then what may change or read it, then a use of that."""
        place = self.place()
        ends = [f"sum = sum * 33 + {place};"] * 2 + [f"{place} = {self.value()};"]
        fillings = [Hazards.store, Hazards.store, Hazards.call, Hazards.call, Hazards.load]
        filling = self.pick([*fillings, Hazards.clear, Hazards.copy])(self)
        return f"{self.pick(ends)} {filling} {self.pick(ends)}"

    def either_store(self):
        return f"if (b & 4) {self.place()} = a; else {self.place()} = c;"

    def clear(self):
        base, kind = self.pick(self.bases), self.pick(self.kinds)
        return self.pick([
            f"memset({base}, 0, {self.pick([1, 2, 3, 4, 8, 12, 16, 40])});",
            f"for (i32 i = 0; i < (b & 7); i++) (({kind}*)({base}))[i] = {self.pick([0, -1])};",
        ])

    def copy(self):
        to, source, kind = self.pick(self.bases), self.pick(self.bases), self.pick(self.kinds)
        return self.pick([
            f"*(struct Wide_*)({to}) = *(struct Wide_*)({source} + 6);",
            f"*(struct Odd_*)({to}) = *(struct Odd_*)({source} + 4);",
            f"memcpy({to} + 4, {source}, {self.pick([1, 2, 4, 6, 8, 16])});",
            f"for (i32 i = 0; i < (b & 7); i++) (({kind}*)({to}))[i + {self.pick([0, 1])}] = "
            f"(({kind}*)({source}))[i + {self.pick([0, 1])}];",
        ])

    def call(self):
        """Of a function that reads or writes a cell, by name or through its parameter."""
        name, kind = f"{self.name}{self.new_name('touch')}_", self.pick(self.kinds)
        base = self.pick(["p", *(f"&{array}[0]" for array in self.arrays if array[-1] == "_")])
        cell = f"(({kind}*)({base}))[{self.pick([0, 1])}]"
        body = self.pick([f"return {cell};", f"{cell} += 3; return 1;", f"{cell} = 5; return 1;"])
        self.definitions.append(f"i64 {name}(i64* p) {{ {body} }}")
        return f"sum += {name}({self.pick(self.bases) if base == 'p' else 'null'});"


SIMPLE = (
    [Hazards.sandwich] * 6
    + [Hazards.load, Hazards.store] * 2
    + [Hazards.call, Hazards.either_store, Hazards.clear, Hazards.copy]
)
