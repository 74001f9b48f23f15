"""An IR program that applies every instruction on vectors to awkward lanes, and prints a checksum
for each."""

import random
import struct

SIGNED = ["i8x16", "i16x8", "i32x4", "i64x2"]
UNSIGNED = ["u" + name[1:] for name in SIGNED]
INTEGERS = SIGNED + UNSIGNED
REALS = ["f32x4", "f64x2"]
ANY = INTEGERS + REALS
MULTIPLIED = ["i16x8", "u16x8", "i32x4", "u32x4"]
DATA_SIZE = 512

# {T} is the type, {L} its lane and {M} its mask; %a, %b and %c are vectors, and %s is a scalar.
PLAIN = [
    (["add {T} %a, %b", "sub {T} %a, %b", "neg {T} %a", "copy {T} %a", "add {T} %a, 3"], ANY),
    (["reverse {T} %a", "slide {T} %a, 1", "splat {T} %s", "splat {T} 5"], ANY),
    (["select {T} %c, %a, %b", "select {T} %c, %a, %a", "select {T} %c, 0, 7"], ANY),
    (["and {T} %a, %b", "or {T} %a, %b", "xor {T} %a, %a", "not {T} %a"], INTEGERS),
    (["series {T} %s, -3", "series {T} 100, 9"], INTEGERS),
    (["mul {T} %a, %b", "mul {T} %a, 77"], MULTIPLIED + ["i64x2"] + REALS),
    (["mul_high {T} %a, %b", "mul_high {T} %a, -99", "mul_high {T} 99, %a"], MULTIPLIED),
    (["div {T} %a, %b", "sqrt {T} %a"], REALS),
    (["shl {T} %a, %s", "shl {T} %a, 69"], MULTIPLIED + ["i64x2"]),
    (["shr {T} %a, %s", "shr {T} %a, 69"], MULTIPLIED + ["u64x2"]),
    (["min {T} %a, %b", "max {T} %a, %b"], ["u8x16", "i16x8"] + REALS),
    (["average {T} %a, %b"], ["u8x16", "u16x8"]),
]
COMPARED = [(["eq"], ANY), (["lt", "gt"], SIGNED[:3] + REALS), (["ne", "le", "ge"], REALS)]
WIDER = [*zip(SIGNED, SIGNED[1:]), *zip(UNSIGNED, UNSIGNED[1:])]
WIDER += [("f32x4", "f64x2"), ("i32x4", "f64x2")]
CONVERTED = [
    (["cast {T} %a"], [("i32x4", "f32x4"), ("f32x4", "i32x4")]),
    (["bitcast {T} %a"], [("f64x2", "u8x16")]),
    (["first_lane {T} %a"], [(name, name.split("x")[0]) for name in INTEGERS + REALS]),
    (["widen_low {T} %a", "widen_high {T} %a"], WIDER),
    (["narrow {T} %a, %b"], [(wide, narrow) for narrow, wide in WIDER]),
    (["pack {T} %a, %b"], [("i16x8", "i8x16"), ("i16x8", "u8x16"), ("i32x4", "i16x8")]),
    (["dot_pairs {T} %a, %b"], [("i16x8", "i32x4")]),
    (["sum_distances {T} %a, %b"], [("u8x16", "u64x2")]),
]


def mask_of(name):
    return "i" + name[1:]


def cases():
    """Each is an instruction, the type of its operands and that of its result."""
    for forms, types in PLAIN:
        yield from ((form, name, name) for form in forms for name in types)
    for predicates, types in COMPARED:
        for predicate in predicates:
            yield from ((f"cmp {predicate} {{T}} %a, %b", name, mask_of(name)) for name in types)
    for forms, pairs in CONVERTED:
        yield from ((f"{form} to {to}", name, to) for form in forms for name, to in pairs)


def data():
    rng = random.Random(1)
    reals = [0.0, -0.0, 1.5, -2.5, 3e9, -2.0**31, 1e19, float("inf"), float("nan"), 77.9, -1e5]
    edges = [0, 1, 0x7F, 0x80, 0xFF]
    parts = [struct.pack("f", rng.choice(reals)) for _ in range(32)]
    parts += [struct.pack("d", rng.choice(reals)) for _ in range(20)]
    parts += [bytes(rng.choices(edges, k=128)), b"\0\x80" * 24]
    return b"".join(parts) + rng.randbytes(DATA_SIZE + 32 - sum(map(len, parts)))


def function(number, form, name, result):
    """Which NaN an operation gives is not defined, so those are cleared."""
    lane = name.split("x")[0]
    cleared = f"%nan = cmp ne {result} %r, %r\n%kept = select {result} %nan, 0, %r"
    return f"""
internal function @case{number}(ptr %at) -> void {{
    %next = ptr_offset %at, 16, 1
    %odd = ptr_offset %at, 5, 1
    %a = load {name}, %at
    %b = load {name}, %next
    %c = load {mask_of(name)}, %odd
    %s = load {lane}, %next
    %r = {form.format(T=name)}
    {cleared if result in REALS else f"%kept = copy {result} %r"}
    store {result} %kept, @out
    ret void
}}"""


DRIVER = f"""
internal function @drive(ptr %case) -> void {{
entry:
    br %again
again:
    %i = phi i64 [0, %entry], [%after, %again]
    %sums = phi u32x4 [1, %entry], [%mixed, %again]
    %at = ptr_offset @data, %i, 1
    store i64x2 0, @out
    call %case(ptr %at)
    %new = load u32x4, @out
    %scaled = mul u32x4 %sums, 1000003
    %high = shr u32x4 %scaled, 15
    %stirred = xor u32x4 %scaled, %high
    %mixed = add u32x4 %stirred, %new
    %after = add i64 %i, 8
    %more = cmp lt i64 %after, {DATA_SIZE}
    br_cond %more, %again, %done
done:
    %halves = bitcast u32x4 %mixed to u64x2
    %upper = reverse u64x2 %halves
    %first = first_lane u64x2 %halves to u64
    %second = first_lane u64x2 %upper to u64
    call @printf(ptr @format, ..., u64 %first, u64 %second)
    ret void
}}"""


def program():
    escaped = "".join(f"\\x{byte:02X}" for byte in data())
    lines = [
        f'internal global @data = array[i8, {len(data())}] bytes "{escaped}"',
        "internal global @out = array[i64, 2]",
        'internal global @format = text "%llx-%llx\\n"',
        *(function(number, *case) for number, case in enumerate(cases())),
        DRIVER,
        "function @main() -> i32 {",
        *(f"call @drive(ptr @case{number})" for number, _ in enumerate(cases())),
        "ret i32 0\n}\n",
    ]
    return "\n".join(lines)
