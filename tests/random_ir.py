"""Random IR for the back end: every op on every type, more live values than registers, calls with
many arguments, and control flow of any shape, irreducible loops included. Each function returns a
checksum of all its variables, and `main` prints them."""

import random

INTEGERS = ["i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"]
REALS = ["f32", "f64"]
TYPES = [*INTEGERS, "i32", "i64", "i64", "u64", *REALS, "f64", "i1"]
PREDICATES = ["eq", "ne", "lt", "le", "gt", "ge", "ult", "ule", "ugt", "uge"]
EDGES = [0, 1, -1, 2, 3, 5, 8, 9, 24, 127, 128, 255, 65535, 2**31 - 1, 2**31, 2**32 - 1, 2**63]
FRACTIONS = ["0.0", "-0.0", "1.0", "0.5", "-2.25", "1000.125", "9223372036854775808.0", "3.0e18"]


def bits(kind):
    return int(kind[1:])


class Function:
    def __init__(self, rng, name, callees):
        self.rng, self.name, self.callees = rng, name, callees
        self.parameters = rng.choices(TYPES, k=rng.choice([1, 3, 6, 16]))
        self.variables = [*self.parameters, *rng.choices(TYPES, k=rng.choice([2, 8, 30]))]
        self.labels = [f"%b{n}" for n in range(rng.choice([2, 6, 14]))]
        self.lines, self.count, self.recent = [], 0, []

    def emit(self, text, kind=None):
        self.count += 1
        self.lines.append(f"    %t{self.count} = {text}")
        self.recent.append((f"%t{self.count}", kind))
        return f"%t{self.count}"

    def start(self, label):
        self.lines.append(label[1:] + ":")
        self.recent = []

    def constant(self, kind):
        if kind in REALS:
            return self.rng.choice(FRACTIONS)
        value = self.rng.choice([*EDGES, 1 << bits(kind) - 1, self.rng.getrandbits(64)])
        value %= 1 << bits(kind)
        is_negative = kind[0] == "i" and kind != "i1" and value >> bits(kind) - 1
        return str(value - (1 << bits(kind)) if is_negative else value)

    def address(self, depth):
        """Aligned, in the first 512 bytes of an array that holds only integers."""
        index = self.emit(f"and i64 {self.value('i64', depth)}, 7")
        if self.rng.random() < 0.3:
            index = self.emit(f"add i64 {index}, 1")
        base = self.rng.choice(["@memory", "%local"])
        pointer = self.emit(f"ptr_offset {base}, {index}, {self.rng.choice([8, 8, 16, 24])}")
        return self.emit(f"ptr_offset {pointer}, {self.rng.randrange(20)}, 8")

    def settled(self, kind, value):
        """Which NaN an operation gives is not specified."""
        is_number = self.emit(f"cmp eq {kind} {value}, {value}", "i1")
        return self.emit(f"select {kind} {is_number}, {value}, 7.0", kind)

    def compare(self, depth):
        kind = self.rng.choice(TYPES)
        predicate = self.rng.choice(PREDICATES[:6] if kind in REALS else PREDICATES)
        a, b = self.value(kind, depth), self.value(kind, depth)
        return self.emit(f"cmp {predicate} {kind} {a}, {b}", "i1")

    def arithmetic(self, kind, depth):
        ops = ["add", "sub", "mul", "div", "neg", "sqrt"]
        if kind == "i1":
            ops = ["and", "or", "xor", "not"]
        elif kind in INTEGERS:
            ops = "add add sub mul div mod and or xor shl shr rotate neg not".split()
            ops += ["mul_high"] * (bits(kind) >= 32)
        op, a = self.rng.choice(ops), self.value(kind, depth)
        if op in ("neg", "not", "sqrt"):
            return self.emit(f"{op} {kind} {a}", kind)
        b = self.value(kind, depth)
        if op in ("div", "mod") and kind in INTEGERS and (b == "0" or b.startswith("%")):
            b = self.emit(f"or {kind} {b}, 1", kind)
        return self.emit(f"{op} {kind} {a}, {b}", kind)

    def convert(self, kind, depth):
        alike = [kind] if kind in REALS else ["i" + kind[1:], "u" + kind[1:]]
        source = self.rng.choice([other for other in TYPES if other not in alike])
        value = self.value(source, depth)
        if bits(source) != bits(kind) or self.rng.random() < 0.6:
            return self.emit(f"cast {source} {value} to {kind}", kind)
        value = self.settled(source, value) if source in REALS else value
        return self.emit(f"bitcast {source} {value} to {kind}", kind)

    def value(self, kind, depth):
        choice = self.rng.random() * (1 if depth > 0 else 0.4)
        slots = [n for n, each in enumerate(self.variables) if each == kind]
        earlier = [name for name, each in self.recent if each == kind]
        if choice < 0.07 and earlier:
            return self.rng.choice(earlier)
        if choice < 0.28 and slots:
            return self.emit(f"load {kind}, %v{self.rng.choice(slots)}", kind)
        if choice < 0.4:
            return self.constant(kind)
        if choice < 0.47 and kind in INTEGERS:
            return self.emit(f"load {kind}, {self.address(depth - 1)}", kind)
        if choice < 0.58:
            return self.convert(kind, depth - 1)
        if choice < 0.66:
            operands = [self.compare(depth - 1), self.value(kind, depth - 1), self.value(kind, 0)]
            return self.emit(f"select {kind} {', '.join(operands)}", kind)
        if choice < 0.85 and kind == "i1":
            return self.compare(depth - 1)
        return self.arithmetic(kind, depth - 1)

    def call(self, callee):
        arguments = ", ".join(f"{kind} {self.value(kind, 1)}" for kind in callee.parameters)
        return self.emit(f"call i64 @{callee.name}({arguments})", "i64")

    def mix(self, value):
        product = self.emit(f"mul i64 {self.emit('load i64, %sum')}, 31")
        self.lines.append(f"    store i64 {self.emit(f'add i64 {product}, {value}')}, %sum")

    def statement(self):
        choice, kind = self.rng.random(), self.rng.choice(INTEGERS)
        if choice < 0.08 and self.callees:
            self.mix(self.call(self.rng.choice(self.callees)))
        elif choice < 0.2:
            pointer, op = self.address(1), self.rng.choice(["add", "sub", "xor", "shr", "mul"])
            other = self.value(kind, 1)
            result = self.emit(f"{op} {kind} {self.emit(f'load {kind}, {pointer}')}, {other}")
            self.lines.append(f"    store {kind} {result}, {pointer}")
        elif choice < 0.23:
            size = self.rng.choice([1, 7, 16, 45, 77, 300])
            operation = self.rng.choice(["mem_copy %local, @memory", "mem_zero %local"])
            self.lines.append(f"    {operation}, {size}")
        else:
            slot = self.rng.randrange(len(self.variables))
            kind = self.variables[slot]
            self.lines.append(f"    store {kind} {self.value(kind, 3)}, %v{slot}")

    def block(self, label):
        self.start(label)
        fuel = self.emit(f"sub i32 {self.emit('load i32, %fuel')}, 1")
        self.lines.append(f"    store i32 {fuel}, %fuel")
        self.lines.append(f"    br_cond {self.emit(f'cmp lt i32 {fuel}, 0')}, %done, {label}_body")
        self.start(label + "_body")
        for _ in range(self.rng.randint(1, 6)):
            self.statement()
        first, second = self.rng.choices(self.labels, k=2)
        if self.rng.random() < 0.75:
            self.lines.append(f"    br_cond {self.value('i1', 2)}, {first}, {second}")
            return
        kind = self.rng.choice(INTEGERS)
        values = [str(n) for n in range(self.rng.choice([0, 6]), 16) if self.rng.random() < 0.6]
        values += [self.constant(kind) for _ in range(self.rng.randrange(5))]
        values = dict.fromkeys(values)
        cases = "".join(f", [{value}, {self.rng.choice(self.labels)}]" for value in values)
        mask = self.rng.choice(["15", self.constant(kind)])
        chosen = self.emit(f"and {kind} {self.value(kind, 1)}, {mask}")
        self.lines.append(f"    switch {kind} {chosen}, {first}{cases}")

    def finish(self):
        self.start("%done")
        for slot, kind in enumerate(self.variables):
            value = self.emit(f"load {kind}, %v{slot}")
            if kind in REALS:
                value = self.emit(f"bitcast {kind} {self.settled(kind, value)} to i{bits(kind)}")
                kind = f"i{bits(kind)}"
            self.mix(value if bits(kind) == 64 else self.emit(f"cast {kind} {value} to i64"))
        self.lines.append(f"    ret i64 {self.emit('load i64, %sum')}")

    def text(self):
        self.start("%entry")
        self.lines += ["    %local = alloca array[i64, 64]"]
        self.lines += ["    %sum = alloca i64", "    %fuel = alloca i32"]
        self.lines += [f"    %v{slot} = alloca {kind}" for slot, kind in enumerate(self.variables)]
        self.lines += ["    mem_zero %local, 512", "    store i64 0, %sum"]
        self.lines += ["    store i32 25, %fuel"]
        for slot, kind in enumerate(self.variables):
            value = f"%p{slot}" if slot < len(self.parameters) else self.constant(kind)
            self.lines.append(f"    store {kind} {value}, %v{slot}")
        self.lines.append("    br %b0")
        for label in self.labels:
            self.block(label)
        self.finish()
        parameters = ", ".join(f"{kind} %p{n}" for n, kind in enumerate(self.parameters))
        return "\n".join([f"function @{self.name}({parameters}) -> i64 {{", *self.lines, "}\n"])


def program(seed, count=12):
    rng = random.Random(seed)
    functions = []
    for number in range(count):
        functions.append(Function(rng, f"f{number}", functions[:2] if number > 1 else []))
    text = "global @memory = array[i64, 64]\n"
    text += 'internal global @format = array[i8, 6] bytes "%llx\\n\\x00"\n'
    text += "external function @printf(ptr, ...) -> i32\n"
    text += "".join(function.text() for function in functions)
    text += "function @main() -> i32 {\nentry:\n"
    for number, function in enumerate(functions * 2):
        arguments = ", ".join(f"{kind} {function.constant(kind)}" for kind in function.parameters)
        text += f"    %r{number} = call i64 @{function.name}({arguments})\n"
        text += f"    %n{number} = call i32 @printf(ptr @format, ..., i64 %r{number})\n"
    return text + "    ret i32 0\n}\n"
