"""Calls in both directions between our objects and gcc's, for generated signatures."""

import random

import pytest

from harness import LEVELS, execute

SCALARS = ["signed char", "unsigned char", "short", "unsigned short", "int", "unsigned",
           "long long", "_Bool", "float", "double", "float", "double", "char *"]
# One of each System V class and of each size that Microsoft's ABI tells apart.
SHAPES = [["char"], ["short"], ["char"] * 3, ["float"], ["float"] * 2, ["float"] * 3, ["double"],
          ["float", "int"], ["double"] * 2, ["double", "int"], ["long long", "float"], ["int"] * 3,
          ["char"] * 7, ["char"] * 13, ["long long"] * 2, ["double"] * 3, ["short"] * 11]


class Program:
    """Random types, and functions that print what they are given and return a known value."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.header = "#include <stdarg.h>\n#include <stdio.h>\n"
        self.leaves = {scalar: [("", scalar)] for scalar in [*SCALARS, "char"]}
        self.records = []
        for shape in SHAPES:
            self.add_record("struct", [(member, "") for member in shape])
        for _ in range(25):
            members = [self.member() for _ in range(self.random.randint(1, 3))]
            self.add_record(self.random.choice(["struct", "struct", "union"]), members)
        self.callees, self.calls = "", ""
        for number in range(60):
            self.add_function(number)

    def member(self):
        kind = self.random.choice(SCALARS * 3 + self.records[: len(SHAPES)])
        return kind, self.random.choice(["", "", "", "[2]", ": 7" if kind == "int" else ""])

    def add_record(self, keyword, members):
        name = f"{keyword} r{len(self.records)}"
        body = " ".join(f"{kind} m{i}{suffix};" for i, (kind, suffix) in enumerate(members))
        self.header += f"{name} {{ {body} }};\n"
        used = list(enumerate(members))
        self.leaves[name] = [
            (f".m{i}{index}{path}", leaf)
            for i, (kind, suffix) in (used if keyword == "struct" else [self.random.choice(used)])
            for index in (["[0]", "[1]"] if suffix == "[2]" else [""])
            for path, leaf in self.leaves[kind]
        ]
        self.records.append(name)

    def define(self, kind, name):
        return f"{kind} {name};" + "".join(
            f"{name}{path} = ({leaf}){self.random.randint(-60, 60)};"
            for path, leaf in self.leaves[kind]
        )

    def show(self, kind, name):
        paths = (path for path, _ in self.leaves[kind])
        return "".join(f'printf("%lld ", (long long){name}{path});' for path in paths)

    def add_function(self, number):
        kinds = self.random.choices(SCALARS * 2 + self.records, k=self.random.randint(1, 12))
        result = (self.records + SCALARS)[number % (len(self.records) + len(SCALARS))]
        fixed, rest = kinds, []
        if number % 4 == 0:
            fixed = ["int"]
            rest = [kind if kind in self.records else "double" for kind in kinds]
        parameters = ", ".join(f"{kind} a{i}" for i, kind in enumerate(fixed))
        head = f"{result} f{number}({parameters}{', ...' * bool(rest)})"
        body = "va_list list; va_start(list, a0);" * bool(rest)
        body += "".join(f"{k} a{i} = va_arg(list, {k});" for i, k in enumerate(rest, 1))
        named = [(kind, f"a{i}") for i, kind in enumerate(fixed + rest)]
        body += "".join(self.show(*argument) for argument in named)
        self.header += f"{head};\n"
        self.callees += f"{head} {{ {body} {self.define(result, 'r')} return r; }}\n"
        setup = "".join(self.define(*argument) for argument in named)
        call = f"f{number}({', '.join(name for _, name in named)})"
        self.calls += f'{{ {setup} {result} r = {call}; {self.show(result, "r")} puts(""); }}\n'

    def write(self, baa):
        baa.write("callee.c", self.header + self.callees)
        baa.write("caller.c", f"{self.header}int main(void) {{\n{self.calls}}}\n")


def linked_output(baa, caller, callee):
    linked = execute(["gcc", caller, callee, "-o", "program"], baa.folder)
    assert linked.returncode == 0, linked.stderr
    result = execute([baa.folder / "program"], baa.folder)
    assert result.returncode == 0
    return result.stdout


@pytest.mark.once
def test_calls_agree_with_gcc_in_both_directions(baa):
    Program(seed=1).write(baa)
    assert execute(["gcc", "-w", "-c", "caller.c", "callee.c"], baa.folder).returncode == 0
    expected = linked_output(baa, "caller.o", "callee.o")
    assert expected.count("\n") == 60
    for level in LEVELS:
        baa.ok("--verify-ir", level, "-c", "caller.c", "-o", "our-caller.o")
        baa.ok("--verify-ir", level, "-c", "callee.c", "-o", "our-callee.o")
        assert linked_output(baa, "our-caller.o", "callee.o") == expected
        assert linked_output(baa, "caller.o", "our-callee.o") == expected
