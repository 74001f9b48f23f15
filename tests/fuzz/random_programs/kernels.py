"""Functions of array loops, each with a driver that tries it on many counts and overlaps.

The loops of lanes.py reach a bank, which is a pair of global arrays, by name or through parameters,
tables of rows and fields of structures. Those of SHIFTING change what they read pointers and bounds
from, in some trials.
"""

from expressions import Chooser
from lanes import MARGIN, MAX_TRIPS, Lanes, Stream
from shapes import INTEGERS, is_real

MAX_OFFSET = 33  # of a pointer, in elements after the margin
BANK_LENGTH = MARGIN + MAX_OFFSET + MAX_TRIPS + MARGIN + 8  # a pointer to bytes is up to 7 further
TRIALS = 4
OFFSETS = f"u8 offsets_[16] = {{0, 0, 0, 0, 1, 1, 2, 3, 4, 7, 8, 15, 16, 17, 32, {MAX_OFFSET}}};"
# Folds an array into the trace and fills it anew. Small values make equal ones likely, and one
# filling in four has only the ends of the type, or infinities, negative zeros and perhaps a NaN.
STIR = """\
{kind} {name}a_[{length}]; static {kind} {name}b_[{length}];
void {name}_({kind}* cells) {{
u64 sum = 0; i64 z = roll_(); i32 shape = z & 3;
for (i64 i = 0; i < {length}; i++) {{
z = z * 6364136223846793005 + 1; sum = sum * 33 + {old}; {fill}
}}
trace_ = trace_ * 31 + sum;
}}"""
INTEGER_FILL = """cells[i] = (z ^ (z >> 32)) >> (shape * 28 + 3 & 63);
if (shape == 3) cells[i] = (z >> 62 << sizeof(cells[i]) * 8 - 1) - (z >> 40 & 1);"""
BOOLEAN_FILL = "cells[i] = z >> 40 & shape;"
REAL_FILL = "cells[i] = (real)(z >> 59) / (real)(((z >> 40) & 7) + shape * 3 - 2);"

# A view lies among the cells, at a place that a row may cover. Adding 8 to a cell then moves a
# pointer by one element or lengthens a row. No loop hits a cell more than a few times.
ARENA = """\
struct View_ { i64* m0; i64 m1; i64* m2[3]; };
i64 arena_[160];
i64 steps_[128];"""
SHIFTING = """
for ($W i = 0; i < v->m1; i++) v->m0[i] += $s;
for ($W i = 0; i < n; i++) v->m0[i] += $s;
for ($W i = 0; i < v->m1; i++) p[i] += $s;
for ($W i = 0; i < v->m1; i++) { p[i] += $s; sum += v->m2[2][i]; }
for ($W i = 0; i < n; i++) { sum = sum * 3 + v->m2[2][i] + v->m1; v->m0[i] += $s; }
for ($W i = 0; i < n; i++) { if (v->m1 & 8) sum += i; else sum = sum * 3; p[i] += $s; }
for ($W i = 0; i < v->m1; i++) if (steps_[i] & 1) v->m2[d & 1][i] += $s;
for ($W k = 0; k < 2; k++) for ($W i = 0; i < n; i++) v->m2[k][i] += $s;
for ($W k = 0; k < 2; k++) for ($W i = 0; i < v->m1; i++) t[k][i] += (t[2][k] * t[2][i]) & 8;
for ($W i = 0; i < n; i++) for ($W k = 0; k < 2; k++) t[k][i] += t[2][i + k] & 8;
for ($W i = 0; i < n; i++) { t[0][i] += $s; if (i == d) t[0] = p; }
for ($W i = 0; i < v->m1; i++) { sum += v->m2[2][i]; if (i == d) p[4] += 8; }
for ($W i = 0; i < n; i += 2) t[1][i + 1] += $s;
for (i32 i = n; i >= d; i--) { p[i] += $s; sum = sum * 3 + v->m1 + *v->m2[2]; }
for ($W i = d; i <= n / 4; i++) { sum = sum * 3 + v->m1 + *v->m2[2]; p[i * 3] += $s; }
for ($W i = 0; i != n / 4; i++) { p[i + 20] += $s; sum = sum * 3 + t[2][i] + v->m1; }
for ($W i = 0; i < n; i++) { p[i] += $s; sum += v->m1; if (d & 1) sum += *some; }
for ($W i = 0; i < v->m1; i++) { sum = sum * 3 + v->m1; p[i] += $s; }
for (i64 i = 0; v->m0 + i < p + 20; i++) { sum = sum * 3 + i; v->m0[i] += $s; }
for (i64* q = p; q < p + n; q++) { sum = sum * 3 + v->m1; *q += 8; }
""".strip().split("\n")
SHIFTING_TRIAL = """\
for (i32 i = 0; i < 128; i++) steps_[i] = i * x >> 3;
i32 at = roll_() % (n + 24); struct View_* v = (struct View_*)(&arena_[at]);
v->m1 = n / 2; v->m0 = &arena_[roll_() & 31]; v->m2[2] = &steps_[d];
v->m2[0] = &arena_[roll_() & 31]; v->m2[1] = &arena_[roll_() & 31];
i64* p = &arena_[roll_() & 31]; i64* some = null; if (d & 1) some = &steps_[9];
u64 sum = {call}(v, &v->m2[0], p, some, n, d); trace_ += sum;
v->m1 += (v->m0 - v->m2[0]) * 64 + (v->m2[1] - &arena_[0]) * 4096 + (v->m2[2] - &steps_[0]);
arena_[at] = 0; arena_[at + 2] = 0; arena_[at + 3] = 0; arena_[at + 4] = 0;
for (i32 i = 0; i < 160; i++) {{ trace_ = trace_ * 3 + arena_[i]; arena_[i] = 0; }}"""


class Kernels(Chooser):
    """Gives `lines` of file scope, and the `drivers` to call."""

    def __init__(self, rng, scalars, count):
        super().__init__(rng)
        self.lines = [OFFSETS]
        self.drivers = []
        self.banks = {kind: f"bank{kind}" for kind in rng.sample(scalars, self.pick([1, 2, 2]))}
        for kind, name in self.banks.items():
            old = "bits_(cells[i])" if is_real(kind) else "cells[i]"
            fill = INTEGER_FILL if kind in INTEGERS else BOOLEAN_FILL
            fill = REAL_FILL if is_real(kind) else fill
            text = STIR.format(kind=kind, name=name, length=BANK_LENGTH, old=old, fill=fill)
            self.lines += text.split("\n")
        for _ in range(count):
            self.add_kernel()
        if self.chance(0.5):
            self.add_shifting_kernel()

    def address(self, kind):
        """Somewhere in a bank, mostly in its first array, so that pointers often overlap."""
        array = self.banks[kind] + self.pick(["a_", "a_", "b_"])
        self.touched.add((kind, array))
        offset = self.pick(["offsets_[roll_() & 15]"] * 5 + ["0", "1"])
        return f"&{array}[{MARGIN} + {offset}]"

    def pass_in(self, kind, argument):
        name = self.new_name("p")
        self.setup.append(f"{kind} {name} = {argument};")
        self.parameters.append((kind, name))
        return name

    def by_name(self, kind):
        array = self.banks[kind] + self.pick(["a_", "b_"])
        self.touched.add((kind, array))
        return Stream(f"{array}[({{}}) + {MARGIN}]", kind)

    def by_pointer(self, kind):
        return Stream(self.pass_in(f"{kind}*", self.address(kind)) + "[{}]", kind)

    def by_bytes(self, kind):
        if kind not in INTEGERS:
            return self.by_pointer(kind)
        return Stream(self.pass_in("u8*", f"(u8*)({self.address(kind)}) + d") + "[{}]", "u8")

    def by_row(self, kind):
        table = self.new_name("rows")
        self.setup.append(f"{kind}* {table}[2];")
        self.setup += [f"{table}[{row}] = {self.address(kind)};" for row in range(2)]
        return Stream(self.pass_in(f"{kind}**", f"&{table}[0]") + "[k][{}]", kind)

    def by_field(self, kind):
        record, name = f"struct {self.new_name('Span')}_", self.new_name("span")
        self.lines.append(f"{record} {{ i32 m0; {kind}* m1; }};")
        self.setup.append(f"{record} {name}; {name}.m1 = {self.address(kind)};")
        return Stream(self.pass_in(f"{record}*", f"&{name}") + "->m1[{}]", kind)

    def by_global_pointer(self, kind):
        name = self.new_name("base") + "_"
        self.lines.append(f"{self.pick(['', 'static '])}{kind}* {name};")
        self.setup.append(f"{name} = {self.address(kind)};")
        return Stream(name + "[{}]", kind)

    def optional(self, kind):
        stream = self.by_pointer(kind)
        self.setup.append(f"if (d < 4) {self.parameters[-1][1]} = null;")
        return stream

    def add_kernel(self):
        self.parameters, self.setup, self.touched = [], [], set()
        ways = self.pick(WAYS)
        kinds = self.rng.choices(list(self.banks), k=self.pick([2, 3, 3]))
        streams = [self.pick(ways)(self, kind) for kind in kinds]
        lanes = Lanes(self.rng, streams, streams[: self.pick([1, 2, 3])], self.optional(kinds[0]))
        for _ in range(self.pick([2, 3, 4])):
            is_nested = self.chance(0.4 if Kernels.by_row in ways else 0.1)
            lanes.lines += ["for (i32 k = 0; k < 2; k++)"] * is_nested
            self.pick([lanes.loop] * 12 + [lanes.walk])()
        count = self.pick(["i32", "i32", "i64", "i64", "u32", "u64"])
        self.parameters += [(count, "n"), ("i32", "d"), ("i64", "x"), ("i32", "y"), ("real", "r")]
        body = ["i32 k = d & 1; i32 w = d >> 2 << 31;", *lanes.lines]
        call = self.add_function(self.parameters, body)
        stirs = [f"{self.banks[kind]}_(&{array}[0]);" for kind, array in sorted(self.touched)]
        arguments = ", ".join(name for _, name in self.parameters)
        setup = ["i32 y = roll_() - x; real r = (real)(y % 9) / 4.0;", *self.setup]
        self.add_driver([*setup, f"u64 sum = {call}({arguments}); trace_ += sum;", *stirs])

    def add_shifting_kernel(self):
        self.lines += ARENA.split("\n")
        loops = [
            loop.replace("$W", self.pick(INTEGERS[4:]))
            .replace("$s", self.pick(["8", "steps_[i] & 8", "(i * d) & 8", "v->m2[2][i] & 8"]))
            for loop in self.rng.sample(SHIFTING, 3)
        ]
        parameters = [("struct View_*", "v"), ("i64**", "t"), ("i64*", "p"), ("i64*", "some")]
        call = self.add_function([*parameters, ("i32", "n"), ("i32", "d")], loops)
        self.add_driver(SHIFTING_TRIAL.format(call=call).split("\n"))

    def add_function(self, parameters, body):
        """Gives the name to call it by: often a pointer, which keeps it from being inlined."""
        name = self.new_name("kernel")
        head = ", ".join(map(" ".join, parameters))
        self.lines += [f"static u64 {name}_({head}) {{", "u64 sum = 0;", *body, "return sum;", "}"]
        if self.chance(0.3):
            return name + "_"
        self.lines.append(f"typedef u64 (*K{name}_)({', '.join(kind for kind, _ in parameters)});")
        self.lines.append(f"K{name}_ to{name}_ = {name}_;")
        return f"to{name}_"

    def add_driver(self, trial):
        self.drivers.append(self.new_name("drive") + "_")
        self.lines += [
            f"void {self.drivers[-1]}(i64 x) {{",
            f"for (i32 trial = 0; trial < {TRIALS}; trial++) {{",
            f"i32 n = roll_() % {MAX_TRIPS + 1} >> (trial == 3) * 3; i32 d = roll_() & 7;",
            *trial,
            "x = x * 5 + d;",
            "}",
            "}",
        ]


WAYS = [
    [Kernels.by_name],
    [Kernels.by_pointer],
    [Kernels.by_pointer],
    [Kernels.by_pointer, Kernels.by_pointer, Kernels.by_name, Kernels.by_bytes],
    [Kernels.by_row, Kernels.by_row, Kernels.by_pointer],
    [Kernels.by_field, Kernels.by_field, Kernels.by_global_pointer, Kernels.by_name],
]
