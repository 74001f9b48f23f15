"""A whole random program, in the part of C that twin.py can say in Baa. It calls each of its
functions with several sets of arguments, and prints checksums of the results and of the globals.

Every name of file scope ends in `_`, so that many programs can share one C file.
"""

import random

import patterns
from expressions import REALS, Chooser, literal
from kernels import Kernels
from shapes import INTEGERS, SCALARS, WINDOW, Array, Callee, Choice, Place, Pointer, Record
from shapes import declare, parts, random_record, spell
from statements import Statements

FUNCTION_BUDGET = 700
FIRST_TEXT = "{7, 200, 1, 9, 0, 3, 3, 3, 3}"
ROUNDS = 4
LINE_COUNT = ROUNDS + 1
HELPERS = """\
union Bits_ { real m0; u64 m1; };
static u64 bits_(real x) { union Bits_ u = {.m0 = x}; if (x != x) return 1; return u.m1 % 1000003; }
static i64 whole_(real x) { if (x > -9007199254740992.0 && x < 9007199254740992.0) \
return x; return 7; }
u64 trace_ = 0;"""


def checksum(sum_, text, kind):
    """A statement that folds a variable into a sum."""
    loops = []
    while isinstance(kind, Array):
        index = f"k{len(loops)}"
        loops.append(f"for (i32 {index} = 0; {index} < {kind.length}; {index}++) ")
        text, kind = f"{text}[{index}]", kind.element
    if isinstance(kind, Record):
        text = f"sum{kind.name.split()[1]}({text})"
    return f"{''.join(loops)}{sum_} = {sum_} * 33 + {f'bits_({text})' if kind == 'real' else text};"


class Program:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.element = rng.choice(INTEGERS)
        self.numbers = Chooser(rng)
        self.lines = [HELPERS]
        self.records = []
        self.globals = []
        self.callees = []
        self.choices = []
        for number in range(rng.randint(1, 3)):
            self.add_record(random_record(rng, number, self.records))
        self.add_globals()
        cell = rng.choice(self.globals[2:]).kind
        self.pointers = [Pointer(self.element, WINDOW)] * 3 + [Pointer("u8", WINDOW)]
        self.pointers += [Pointer(kind, 1) for kind in (*self.records, self.element)]
        self.pointers += [Pointer(cell, 1)] if isinstance(cell, str) else []
        has_kernels = rng.random() < 0.5
        for number in range(1 if has_kernels else rng.randint(3, 5)):
            self.add_function(f"f{number}_")
        self.drivers = []
        if has_kernels:
            kernels = Kernels(rng, INTEGERS + ["real"] * 4, 2)
            self.lines += kernels.lines
            self.drivers = kernels.drivers
        self.add_main()

    def storage(self):
        return self.rng.choice(["", "static "])

    def add_record(self, record):
        fields = " ".join(f"{declare(kind, f'm{n}')};" for n, kind in enumerate(record.fields))
        self.lines.append(f"{record.name} {{ {fields} }};")
        tag = record.name.split()[1]
        self.lines += [f"static u64 sum{tag}({record.name} r) {{", "u64 sum = 0;"]
        for number, kind in enumerate(record.fields[: 1 if record.is_union else None]):
            self.lines.append(checksum("sum", f"r.m{number}", kind))
        self.lines += ["return sum;", "}"]
        self.records.append(record)

    def initializer(self, kind, scalar):
        if isinstance(kind, Array):
            count = self.rng.randint(1, min(kind.length, 5))
            items = (self.initializer(kind.element, scalar) for _ in range(count))
            return "{" + ", ".join(items) + "}"
        if isinstance(kind, Record):
            count = 1 if kind.is_union else self.rng.randint(1, len(kind.fields))
            fields = enumerate(kind.fields[:count])
            items = (f".m{number} = {self.initializer(field, scalar)}" for number, field in fields)
            return "{" + ", ".join(items) + "}"
        return scalar(kind)

    def static_value(self, kind):
        if kind == "character":
            return self.rng.choice(["65", "1576", "8364", "128512"])
        return self.rng.choice(REALS) if kind == "real" else literal(self.numbers.number())

    def add_global(self, kind, name):
        first = self.initializer(kind, self.static_value)
        self.lines.append(f"{self.storage()}{declare(kind, name)} = {first};")
        self.globals.append(Place(name, kind))

    def add_globals(self):
        rng = self.rng
        for name in ("row_", "other_"):
            self.add_global(Array(self.element, patterns.ROW_LENGTH), name)
        kinds = rng.choices(SCALARS, k=3) + [
            Array(record, rng.choice([2, 4, 8])) if rng.random() < 0.4 else record
            for record in self.records
        ]
        kinds += rng.choice([[], [Array(Array(rng.choice(SCALARS), rng.choice([3, 4, 5])), 4)]])
        for number, kind in enumerate(kinds):
            self.add_global(kind, f"g{number}_")
        table = self.initializer(Array("i32", 8), self.static_value)
        self.lines += [
            f"static const {rng.choice(INTEGERS)} table_[8] = {table};",
            f"{self.storage()}u8 text_[{patterns.TEXT_LENGTH + 1}] = {FIRST_TEXT};",
            f"{self.storage()}{self.element}* cursor_ = &row_[2];",
        ]

    def scope(self, is_pure, result):
        scope = Statements(self.rng, self.element, list(self.callees), is_pure, result)
        scope.budget = FUNCTION_BUDGET
        share = self.rng.choice([0.2, 0.5, 1])
        for variable in self.globals:
            scope.admit(variable._replace(is_writable=not is_pure), share)
        scope.readable["integer"].append(Place("table_[{}]", "i32", (8,)))
        # Whatever the share, there is a value of every type that a call may need.
        for variable in self.globals:
            for place in parts(variable):
                if place.kind in self.records and not scope.readable[place.kind]:
                    scope.readable[place.kind].append(place)
                kind = Pointer(place.kind, 1)
                if kind in self.pointers and not scope.targets[kind] and not place.in_union:
                    scope.targets[kind].append(place._replace(text="&" + place.text))
        return scope

    def bring_in(self, scope, name, kind, is_static=False):
        if kind in INTEGERS and not is_static and (not scope.registers or self.rng.random() < 0.85):
            scope.registers.append(name)
        elif isinstance(kind, Choice):
            cost = max(member.cost for member in kind.members)
            scope.callees += [kind.members[0]._replace(name=name, cost=cost)] * 2
            scope.admit(Place(name, kind))
        elif isinstance(kind, Pointer):
            scope.pointers.append((name, kind))
            for _ in range(2):
                scope.admit(Place(name, kind, (), not scope.is_pure))
        else:
            scope.admit(Place(name, kind))

    def add_locals(self, scope, count):
        """Gives those that hold data."""
        rng = self.rng
        arrays = [Array(rng.choice([self.element, *SCALARS[:4], "real"]), rng.choice([2, 4, 8]))]
        others = self.records + arrays * 2 + self.pointers + self.choices * 2
        scalars = SCALARS + ["real"] * rng.choice([0, 0, 0, 20])
        variables = []
        for _ in range(count):
            kind = rng.choice(others if rng.random() < 2 / (count + 2) else scalars)
            name = scope.new_name("v")
            is_static = kind in SCALARS and not scope.is_pure and rng.random() < 0.05
            if is_static:
                first = self.static_value(kind)
            elif isinstance(kind, Record) and rng.random() < 0.5:
                first = scope.value(kind)
            else:
                first = self.initializer(kind, lambda kind: scope.value(kind, rng.randint(0, 1)))
            scope.emit(f"{'static ' * is_static}{declare(kind, name)} = {first};")
            self.bring_in(scope, name, kind, is_static)
            if not isinstance(kind, (Pointer, Choice)):
                variables.append((name, kind))
        return variables

    def signature(self, name):
        rng = self.rng
        if self.callees and rng.random() < 0.3:
            return rng.choice(self.callees)._replace(name=name)
        kinds = SCALARS + self.records * 2 + self.pointers + self.choices * 2
        kinds += ["real"] * rng.choice([0, 0, 40])
        parameters = rng.choices(kinds, k=rng.choice([0, 1, 1, 2, 2, 3, 4, 7, 13]))
        is_pure = rng.random() < 0.3
        result = rng.choice(SCALARS + self.records * 2 + ["void"] * 3 * (not is_pure))
        return Callee(name, result, (rng.choice(INTEGERS), *parameters), is_pure, 0)

    def add_function(self, name):
        rng = self.rng
        function = self.signature(name)
        scope = self.scope(function.is_pure, function.result)
        names = [f"p{number}" for number in range(len(function.parameters))]
        is_recursive = rng.random() < 0.2
        if is_recursive:
            scope.budget //= 8
            scope.emit("i32 depth = p0 & 3;")
        for parameter, kind in zip(names, function.parameters):
            self.bring_in(scope, parameter, kind)
        is_small = rng.random() < (0.7 if is_recursive else 0.3)
        variables = self.add_locals(scope, rng.choice([0, 1] if is_small else [2, 3, 4, 5, 6, 16]))
        scope.block(1 if is_small else 3, rng.randint(1, 2) if is_small else rng.randint(3, 6))
        if not is_small:
            scope.emit("u64 sum = 0;")
            scope.lines += [checksum("sum", *pair) for pair in variables if rng.random() < 0.8]
            scope.emit("p0 += sum % 251;" if function.is_pure else "trace_ += sum;")
        self.finish_function(scope, function, is_recursive)
        head = ", ".join(map(declare, function.parameters, names))
        self.lines += [f"{self.storage()}{spell(function.result)} {name}({head}) {{"]
        self.lines += [*scope.lines, "}"]
        self.callees.append(function._replace(cost=scope.cost * (8 if is_recursive else 1)))
        self.add_choice()

    def finish_function(self, scope, function, is_recursive):
        is_integer = function.result in INTEGERS
        if is_recursive:
            scope.emit(f"if (depth == 0) {scope.return_statement()}")
            for guard in self.rng.choice([[""], [f"if ({scope.condition(0)}) ", ""]]):
                call = scope.call(function._replace(cost=0), ["depth - 1"])
                if is_integer and scope.chance(0.7):
                    other = scope.pick(scope.registers)
                    if scope.chance(0.3) and function.is_pure:
                        other = scope.call(function._replace(cost=0), ["depth / 2"])
                    call = f"({function.result})({other}) {scope.pick('++*&|^-')} {call}"
                is_void = function.result == "void"
                scope.emit(f"{guard}{{ {call}; return; }}" if is_void else f"{guard}return {call};")
        elif is_integer and scope.chance(0.5):
            scope.emit(f"return {' + '.join(scope.registers)};")
        else:
            scope.emit(scope.return_statement())

    def add_choice(self):
        last = self.callees[-1]
        members = tuple(callee for callee in self.callees if callee[1:4] == last[1:4])
        if len(members) > 1 or self.rng.random() < 0.15:
            self.choices.append(Choice(f"F{len(self.choices)}_", members))
            parameters = ", ".join(map(spell, last.parameters))
            name = self.choices[-1].name
            self.lines.append(f"typedef {spell(last.result)} (*{name})({parameters});")

    def add_main(self):
        scope = self.scope(False, "void")
        scope.registers = ["a", "b", "c"]
        inputs = ", ".join(literal(scope.number()) for _ in range(ROUNDS + 2))
        self.lines += [
            f"i64 inputs_[{ROUNDS + 2}] = {{{inputs}}};",
            "int main_(void) {",
            "u64 sum = 0;",
            f"for (i32 turn = 0; turn < {ROUNDS}; turn++) {{",
            "i64 a = inputs_[turn]; i64 b = inputs_[turn + 1] + turn; i64 c = inputs_[turn + 2];",
        ]
        for callee in self.callees:
            call = scope.call(callee)
            is_void = callee.result == "void"
            self.lines.append(f"{call};" if is_void else checksum("sum", call, callee.result))
        self.lines += [f"{driver}(a);" for driver in self.drivers]
        self.lines += ["print(sum ^ trace_);", "}"]
        self.lines += [checksum("sum", variable.text, variable.kind) for variable in self.globals]
        self.lines += ["print(sum);", "return 0;", "}"]


def generate(seed):
    depth = 0
    lines = []
    for line in Program(seed).lines:
        lines.append("    " * (depth - line.startswith("}")) + line)
        depth += line.count("{") - line.count("}")
    return "\n".join(lines) + "\n"
