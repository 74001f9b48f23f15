"""Random expressions. None has an effect, so the order of evaluation never matters, and none can
be undefined: indices, shift counts and divisors are forced into range where they are used."""

import re
from collections import defaultdict

import patterns
from shapes import INTEGERS, Array, Choice, Pointer, category, is_real, parts
from twin import SHADES

HOLE = re.compile(r"\$(\w)")
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]
SMALL = [0, 0, 1, 1, 2, 3, 4, 5, 7, 8, 9, 10, 12, 15, 16, 24, 31, 63, 100, -1, -1, -2, -7]
DIVISORS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 14, 19, 100, 641, 65536, 10**9 + 7, -2, -3, -7, -8]
REALS = ["0.0", "(-0.0)", "1.0", "2.0", "0.5", "0.1", "(-3.75)", "4294967296.0", "1000000.125"]
LETTERS = [f"LETTER('{letter}')" for letter in "Aب€😀"]


def literal(number):
    if number == -(2**63):
        return "(-9223372036854775807 - 1)"
    return f"({number})" if number < 0 else str(number)


class Chooser:
    """Random choices, fresh names and constants."""

    def __init__(self, rng):
        self.rng = rng
        self.name_count = 0

    def pick(self, items):
        return items[int(self.rng.random() * len(items))]

    def chance(self, probability):
        return self.rng.random() < probability

    def new_name(self, prefix):
        self.name_count += 1
        return f"{prefix}{self.name_count}"

    def number(self):
        if self.chance(0.6):
            return self.pick(SMALL)
        if self.chance(0.25):
            return self.rng.getrandbits(self.rng.randint(1, 63)) * self.pick([1, -1])
        edge = 2 ** self.pick([7, 8, 15, 16, 31, 31, 32, 63]) * self.pick([1, 1, -1])
        return max(-(2**63), min(edge + self.pick([-2, -1, -1, 0, 0, 1]), 2**63 - 1))

    def constant(self):
        text = literal(self.number())
        return f"({self.pick(INTEGERS)})({text})" if self.chance(0.15) else text

    def divisor(self):
        number = self.pick(DIVISORS) if self.chance(0.7) else self.number()
        if number in (0, -1):
            return self.pick(["(u32)(-1)", "(u64)(-5)", "(u32)(7)", "(u64)(7)", "(u64)(10)"])
        return literal(number)


class Expressions(Chooser):
    """What is in scope at one point of a function, and the expressions that can be made of it."""

    def __init__(self, rng, element, callees, is_pure, is_c):
        super().__init__(rng)
        self.is_c = is_c  # whether it may use what Baa lacks
        self.patterns = patterns.FOR_C if is_c else patterns.FOR_BOTH
        self.element = element  # of the two rows
        self.callees = callees
        self.is_pure = is_pure
        self.registers = []  # integer locals whose address is never taken
        self.counters = []  # (name, least, greatest); nothing but its loop writes one
        self.readable = defaultdict(list)  # places by category
        self.writable = defaultdict(list)
        self.targets = defaultdict(list)  # by pointer type, addresses in the form of places
        self.repeats = 1  # how often the current statement may run in one call
        self.cost = 0
        self.budget = 0

    def admit(self, variable, share=1.0):
        """Brings a share of a variable's parts into scope: few places meet more often."""
        for place in parts(variable):
            text, kind = place.text, place.kind
            if isinstance(kind, Pointer):
                self.targets[kind].append(place)
            elif isinstance(kind, Array):
                self.admit_array(place)
            elif self.chance(share):
                self.readable[category(kind)].append(place)
                # The bits of a computed NaN may differ, so none goes where integers can read it.
                is_exposed = place.in_union and kind == "real"
                if place.is_writable and not is_exposed:
                    self.writable[category(kind)].append(place)
                if not place.in_union and not isinstance(kind, Choice):
                    self.targets[Pointer(kind, 1)].append(place._replace(text="&" + text))

    def admit_array(self, place):
        element, length = place.kind
        if length >= 4 and not place.in_union:
            lengths = (*place.lengths, min(length - 3, 6))
            start = place._replace(text=f"&{place.text}[{{}}]", lengths=lengths)
            self.targets[Pointer(element, 4)].append(start)
            if element in INTEGERS:
                self.targets[Pointer("u8", 4)].append(start._replace(text=f"(u8*)({start.text})"))

    def index(self, length):
        fitting = [counter for counter in self.counters if counter[2] - counter[1] < length]
        if fitting and self.chance(0.75):
            name, least, greatest = self.pick(fitting)
            shift = min(self.pick([0, 0, 1, 2]), length - 1 - greatest + least) - least
            return f"{name} + {literal(shift)}" if shift else name
        if self.chance(0.7):
            return str(int(self.rng.random() * min(length, 6)))
        source = self.pick(self.registers)
        if length & (length - 1):
            return f"(u32)({source}) % {length}"
        return f"{source} & {length - 1}"

    def locate(self, place):
        return place.text.format(*map(self.index, place.lengths)) if place.lengths else place.text

    def target(self):
        """An integer place to write."""
        places = self.writable["integer"]
        if places and self.chance(0.55):
            return self.locate(self.pick(places))
        return self.pick(self.registers)

    def atom(self):
        roll = self.rng.random()
        if roll < 0.2 and self.counters:
            return self.pick(self.counters)[0]
        places = self.readable["character" if roll > 0.96 else "integer"]
        if roll > 0.985 and self.readable["shade"]:
            return f"(i32)({self.value('shade')})"
        if roll > 0.6 and places:
            return self.locate(self.pick(places))
        return self.pick(self.registers)

    def integer(self, depth=2):
        roll = self.rng.random()
        if depth == 0 or roll < 0.15:
            return self.atom()
        if roll < 0.55:
            right = self.constant() if self.chance(0.35) else self.integer(depth - 1)
            return f"({self.integer(depth - 1)} {self.pick('+++--**&|^')} {right})"
        if roll < 0.78:
            return f"({self.fill(self.pick(self.patterns.integer), depth - 1)})"
        if roll < 0.84:
            return f"({self.integer(depth - 1)} {self.pick('/%')} {self.divisor()})"
        if roll < 0.89:
            return f"({self.pick(INTEGERS)})({self.integer(depth - 1)})"
        if roll < 0.92:
            return f"({self.pick('-~!')}{self.integer(depth - 1)})"
        callee = self.callee(lambda f: f.is_pure and category(f.result) == "integer")
        if callee and roll < 0.97:
            return self.call(callee)
        return f"({self.condition(depth - 1)})"

    def condition(self, depth=1):
        roll = self.rng.random()
        if roll < 0.2 and depth > 0:
            joiner = self.pick(["&&", "||"])
            return f"({self.condition(depth - 1)}) {joiner} ({self.condition(depth - 1)})"
        if roll < 0.35:
            return f"{self.integer(depth)} & {self.pick([1, 2, 3, 4])}"
        if roll < 0.5:
            return f"{self.integer(depth)} {self.pick(COMPARISONS)} {self.atom()}"
        return self.fill(self.pick(self.patterns.condition), 0)

    def real(self, depth=2):
        roll = self.rng.random()
        if depth > 0 and roll < 0.65:
            return f"({self.real(depth - 1)} {self.pick('++--**/')} {self.real(depth - 1)})"
        if depth > 0 and roll < 0.75:
            return f"({self.fill(self.pick(self.patterns.real), depth - 1)})"
        if self.readable["real"] and self.chance(0.6):
            return self.locate(self.pick(self.readable["real"]))
        return f"({self.real_kind()})({self.atom() if self.chance(0.6) else self.pick(REALS)})"

    def real_kind(self):
        return "float" if self.is_c and self.chance(0.7) else "real"

    def value(self, kind, depth=2):
        """Something to assign or pass as the type."""
        if category(kind) == "integer":
            return self.constant() if self.chance(0.15) else self.integer(depth)
        if is_real(kind):
            return self.real(depth)
        if kind == "shade":
            computed = f"(shade)({self.pick(self.registers)} & 3)"
            return self.pick([self.pick(SHADES), computed, *map(self.locate, self.readable[kind])])
        if kind == "character" and self.chance(0.2):
            return self.pick(LETTERS)
        if kind == "character":
            plane = self.pick(["127", "2047", "32767", "65535 | 65536"])
            return f"(character)({self.integer(depth)} & {plane})"
        if isinstance(kind, Choice):
            return self.pick(kind.members).name
        if isinstance(kind, Pointer):
            return self.locate(self.pick(self.targets[kind]))
        callee = depth > 0 and self.chance(0.3) and self.callee(
            lambda f: f.is_pure and f.result == kind
        )
        return self.call(callee) if callee else self.locate(self.pick(self.readable[kind]))

    def callee(self, is_suitable):
        room = (self.budget - self.cost) // self.repeats
        suitable = [f for f in self.callees if f.cost <= room and is_suitable(f)]
        return self.pick(suitable) if suitable else None

    def call(self, callee, first=()):
        self.cost += callee.cost * self.repeats
        rest = [self.value(kind, int(self.chance(0.2))) for kind in callee.parameters[len(first):]]
        arguments = [*first, *rest]
        for at, kind in enumerate(callee.parameters):
            if at >= callee.named and isinstance(kind, str):
                arguments[at] = f"({kind})({arguments[at]})"
        return f"{callee.name}({', '.join(arguments)})"

    def bound(self):
        if self.chance(0.5):
            return str(self.pick([0, 1, 2, 3, 7, 16, 17, 18, 20, 32, 63]))
        return f"({self.atom()} & {self.pick([3, 7, 31, 63])})"

    def fill(self, pattern, depth):
        filled = {}

        def text_of(match):
            hole = match[1]
            if hole not in filled:
                filled[hole] = FILLERS[hole](self, depth)
            return filled[hole]

        return HOLE.sub(text_of, pattern)


FILLERS = {
    hole: filler
    for holes, filler in {
        "xy": lambda s, depth: s.atom(),
        "ef": lambda s, depth: s.integer(depth),
        "cd": lambda s, depth: s.condition(0) if s.chance(0.6) else f"{s.atom()} & 1",
        "t": lambda s, depth: str(s.rng.randint(15, 63)),
        "km": lambda s, depth: s.constant(),
        "n": lambda s, depth: str(s.pick([0, 1, 2, 3, 4, 5, 8, 16, 24, 31])),
        "NM": lambda s, depth: str(2 ** s.pick([0, 1, 1, 2, 3, 4, 7, 8, 16, 31, 32])),
        "rs": lambda s, depth: s.real(depth),
        "vw": lambda s, depth: s.pick(s.registers),
        "L": lambda s, depth: s.target(),
        "T": lambda s, depth: s.pick(INTEGERS),
        "W": lambda s, depth: s.pick(["i32", "i32", "i64", "i64", "u32", "u64"]),
        "o": lambda s, depth: s.pick("++*&|^"),
        "qQ": lambda s, depth: s.pick(COMPARISONS),
        "D": lambda s, depth: s.divisor(),
        "F": lambda s, depth: s.real_kind(),
        "u": lambda s, depth: s.value("shade"),
        "h": lambda s, depth: s.value("character", 0),
        "ijl": lambda s, depth: s.new_name("n"),
        "AB": lambda s, depth: s.pick(["row_", "other_"]),
        "E": lambda s, depth: s.element,
        "P": lambda s, depth: s.value(Pointer(s.element, 4)),
        "b": lambda s, depth: s.bound(),
    }.items()
    for hole in holes
}
