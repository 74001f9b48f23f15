"""The types of a random program, and the places in memory that they are made of."""

from typing import NamedTuple

INTEGERS = ["i8", "i16", "u8", "u16"] + ["i32", "u32", "i64", "u64"] * 2 + ["i32", "i64"]
SCALARS = INTEGERS + ["real", "real", "real", "boolean", "character", "shade"]
C_SCALARS = SCALARS + ["float"] * 4
WINDOW = 4  # how many elements a pointer into an array may reach


class Array(NamedTuple):
    element: object
    length: int


class Record(NamedTuple):
    """The first field is a scalar, which in a union covers every byte."""

    name: str
    fields: tuple

    @property
    def is_union(self):
        return self.name.startswith("union")


class Pointer(NamedTuple):
    element: object
    reach: int


class Callee(NamedTuple):
    name: str
    result: object
    parameters: tuple
    is_pure: bool
    named: int  # how many of the parameters stand before `...`, or all
    cost: int  # about how many statements a call runs


class Choice(NamedTuple):
    """A function pointer type, with the functions that it may hold."""

    name: str
    members: tuple


class Place(NamedTuple):
    """An lvalue, with a `{}` for each of the indices that `lengths` bound."""

    text: str
    kind: object
    lengths: tuple = ()
    is_writable: bool = True
    in_union: bool = False


def is_real(kind):
    return kind in ("real", "float")


def spell(kind):
    if isinstance(kind, Pointer):
        return spell(kind.element) + "*"
    return kind if isinstance(kind, str) else kind.name


def declare(kind, name):
    if isinstance(kind, Array):
        return declare(kind.element, f"{name}[{kind.length}]")
    return f"{spell(kind)} {name}"


def category(kind):
    """Places of one category can be assigned to each other."""
    if is_real(kind):
        return "real"
    return "integer" if kind in INTEGERS or kind == "boolean" else kind


def parts(place):
    """The place, and all those inside it or behind it."""
    yield place
    text, kind, lengths, is_writable, in_union = place
    if isinstance(kind, Pointer) and kind.reach == 1:
        yield from parts(Place(f"(*{text})", kind.element, lengths, is_writable))
    elif isinstance(kind, (Array, Pointer)):
        yield from parts(Place(text + "[{}]", kind[0], (*lengths, kind[1]), is_writable, in_union))
    elif isinstance(kind, Record):
        in_union = in_union or kind.is_union
        for number, field in enumerate(kind.fields):
            yield from parts(Place(f"{text}.m{number}", field, lengths, is_writable, in_union))


def random_record(rng, number, earlier, scalars):
    if rng.random() < 0.25:
        views = [Array("u8", 8), Array("i16", 4), Array("u32", 2), "i32", "i8", "u16", "real"]
        return Record(f"union U{number}_", (rng.choice(["i64", "u64"]), *rng.sample(views, 2)))
    scalars = scalars + list(filter(is_real, scalars)) * rng.choice([0, 0, 7])
    fields = [rng.choice(scalars)]
    for _ in range(rng.choice([0, 1, 1, 2, 2, 3])):
        field = rng.choice(earlier if earlier and rng.random() < 0.25 else scalars)
        length = rng.choice([2, 3, 4, 5, 2, 3, 4, 40 if field in INTEGERS else 2])
        fields.append(Array(field, length) if rng.random() < 0.2 else field)
    return Record(f"struct S{number}_", tuple(fields))
