"""A whole random program, in the part of C that twin.py can say in Baa. It calls each of its
functions with several sets of arguments, and prints checksums of the results and of the globals.

Every name of file scope ends in `_`, so that many programs can share one C file.
"""

import random

import helpers
import patterns
import twin
from drills import drill
from expressions import REALS, Chooser, literal
from kernels import Kernels
from shapes import C_SCALARS, INTEGERS, SCALARS, WINDOW, Array, Callee, Choice, Place, Pointer
from shapes import Record, declare, is_real, parts, random_record, spell
from statements import Statements

FUNCTION_BUDGET = 700
FIRST_TEXT = "{7, 200, 1, 9, 0, 3, 3, 3, 3}"
DRILL_COUNT = 8
ROUNDS = 4
LINE_COUNT = ROUNDS + 1
PROMOTED = ["i32", "u32", "i64", "u64", "real", "real"]  # what `...` passes unchanged


def checksum(sum_, text, kind):
    """A statement that folds a variable into a sum."""
    loops = []
    while isinstance(kind, Array):
        index = f"k{len(loops)}"
        loops.append(f"for (i32 {index} = 0; {index} < {kind.length}; {index}++) ")
        text, kind = f"{text}[{index}]", kind.element
    if isinstance(kind, Record):
        text = f"sum{kind.name.split()[1]}({text})"
    text = f"bits_({text})" if is_real(kind) else text
    return f"{''.join(loops)}{sum_} = {sum_} * 33 + {text};"


def parameter_list(function, parameters):
    is_variadic = function.named < len(function.parameters)
    return ", ".join(list(parameters)[: function.named] + ["..."] * is_variadic)


class Program:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.element = rng.choice(INTEGERS)
        self.numbers = Chooser(rng)
        self.is_c = rng.random() < 0.3
        self.scalars = C_SCALARS if self.is_c else SCALARS
        self.reals = list(filter(is_real, self.scalars))
        self.lines = ["u64 trace_ = 0;"]
        self.records = []
        self.record_sums = []
        self.globals = []
        self.callees = []
        self.choices = []
        for number in range(rng.randint(1, 3)):
            self.add_record(random_record(rng, number, self.records, self.scalars))
        self.add_globals()
        first_function = len(self.lines)
        cell = rng.choice(self.globals[2:]).kind
        self.pointers = [Pointer(self.element, WINDOW)] * 3 + [Pointer("u8", WINDOW)]
        self.pointers += [Pointer(kind, 1) for kind in (*self.records, self.element)]
        self.pointers += [Pointer(cell, 1)] if isinstance(cell, str) else []
        self.opening = ["stir_(&row_[0]); stir_(&other_[0]);"]  # what `main` starts with
        self.drivers = []
        rng.choice([self.add_functions] * 3 + [self.add_kernels] * 3 + [self.add_drills] * 4)()
        self.add_main()
        self.lines[first_function:first_function] = self.record_sums
        used = helpers.needed_by("".join(self.lines), self.element)
        self.lines[first_function:first_function] = "\n".join(used).split("\n")

    def add_functions(self):
        for number in range(self.rng.randint(3, 4)):
            self.add_function(f"f{number}_")

    def add_kernels(self):
        narrow = ["u8", "u8", "i16", "i16", "boolean"]
        kernels = Kernels(self.rng, INTEGERS + narrow + self.reals, 3)
        self.lines += kernels.lines
        self.drivers = kernels.drivers

    def add_drills(self):
        for number in range(DRILL_COUNT):
            scope = self.scope(False, "u64", self.rng.choice([0, 0, 0.2]))
            lines, call = drill(scope, f"d{number}")
            self.lines += lines
            self.opening.append(call)

    def storage(self):
        return self.rng.choice(["", "static "])

    def add_record(self, record):
        fields = " ".join(f"{declare(kind, f'm{n}')};" for n, kind in enumerate(record.fields))
        self.lines.append(f"{record.name} {{ {fields} }};")
        tag = record.name.split()[1]
        self.record_sums += [f"static u64 sum{tag}({record.name} r) {{", "u64 sum = 0;"]
        for number, kind in enumerate(record.fields[: 1 if record.is_union else None]):
            self.record_sums.append(checksum("sum", f"r.m{number}", kind))
        self.record_sums += ["return sum;", "}"]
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
        if kind == "shade":
            return self.rng.choice(twin.SHADES)
        return self.rng.choice(REALS) if is_real(kind) else literal(self.numbers.number())

    def add_global(self, kind, name):
        first = self.initializer(kind, self.static_value)
        self.lines.append(f"{self.storage()}{declare(kind, name)} = {first};")
        self.globals.append(Place(name, kind))

    def add_globals(self):
        rng = self.rng
        for name in ("row_", "other_"):
            self.add_global(Array(self.element, patterns.ROW_LENGTH), name)
        kinds = rng.choices(self.scalars, k=3) + [
            Array(record, rng.choice([2, 4, 8])) if rng.random() < 0.4 else record
            for record in self.records
        ]
        matrix = Array(Array(rng.choice(self.scalars), rng.choice([3, 4, 5])), 4)
        kinds += rng.choice([[], [matrix]])
        for number, kind in enumerate(kinds):
            self.add_global(kind, f"g{number}_")
        table = self.initializer(Array("i32", 8), self.static_value)
        self.lines += [
            f"static const {rng.choice(INTEGERS)} table_[8] = {table};",
            f"{self.storage()}u8 text_[{patterns.TEXT_LENGTH + 1}] = {FIRST_TEXT};",
            f"{self.storage()}{self.element}* cursor_ = &row_[2];",
        ]

    def scope(self, is_pure, result, share):
        callees = list(self.callees)
        scope = Statements(self.rng, self.element, callees, is_pure, self.is_c, result)
        scope.budget = FUNCTION_BUDGET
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
        element = rng.choice([self.element, *INTEGERS[:4], self.reals[-1]])
        arrays = [Array(element, rng.choice([2, 4, 8]))]
        others = self.records + arrays * 2 + self.pointers + self.choices * 2
        scalars = self.scalars + self.reals * rng.choice([0, 0, 0, 6])
        variables = []
        for _ in range(count):
            kind = rng.choice(others if rng.random() < 2 / (count + 2) else scalars)
            name = scope.new_name("v")
            is_static = kind in self.scalars and not scope.is_pure and rng.random() < 0.05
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
        kinds = self.scalars + self.records * 2 + self.pointers + self.choices * 2
        kinds += self.reals * rng.choice([0, 0, 12])
        parameters = rng.choices(kinds, k=rng.choice([0, 1, 1, 2, 2, 3, 4, 7, 13]))
        is_pure = rng.random() < 0.3
        result = rng.choice(self.scalars + self.records * 2 + ["void"] * 3 * (not is_pure))
        parameters.insert(0, rng.choice(INTEGERS))
        named = len(parameters)
        if rng.random() < 0.15:
            named += 1
            kinds = PROMOTED * 2 + self.pointers[:4] + self.records * 2 * self.is_c
            parameters += [rng.choice(PROMOTED), *rng.choices(kinds, k=rng.choice([1, 3, 6, 12]))]
        return Callee(name, result, tuple(parameters), is_pure, named, 0)

    def add_function(self, name):
        rng = self.rng
        function = self.signature(name)
        scope = self.scope(function.is_pure, function.result, rng.choice([0.2, 0.5, 1]))
        names = [f"p{number}" for number in range(len(function.parameters))]
        is_recursive = rng.random() < 0.2
        if function.named < len(names):
            scope.emit(f"va_list list; va_start(list, {names[function.named - 1]});")
            for parameter, kind in list(zip(names, function.parameters))[function.named:]:
                scope.emit(f"{declare(kind, parameter)} = va_arg(list, {spell(kind)});")
            scope.emit("va_end(list);")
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
        head = parameter_list(function, map(declare, function.parameters, names))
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
        members = tuple(callee for callee in self.callees if callee[1:5] == last[1:5])
        if len(members) > 1 or self.rng.random() < 0.15:
            self.choices.append(Choice(f"F{len(self.choices)}_", members))
            parameters = parameter_list(last, map(spell, last.parameters))
            name = self.choices[-1].name
            self.lines.append(f"typedef {spell(last.result)} (*{name})({parameters});")

    def add_main(self):
        scope = self.scope(False, "void", 0.5)
        scope.registers = ["a", "b", "c"]
        inputs = ", ".join(literal(scope.number()) for _ in range(ROUNDS + 2))
        self.lines += [
            f"i64 inputs_[{ROUNDS + 2}] = {{{inputs}}};",
            "int main_(void) {",
            *self.opening,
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
    program = Program(seed)
    lines = []
    for line in program.lines:
        lines.append("    " * (depth - line.startswith("}")) + line)
        depth += line.count("{") - line.count("}")
    return twin.C_ONLY * program.is_c + "\n".join(lines) + "\n"
