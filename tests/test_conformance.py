"""The corpus and the kernels: built, interpreted, in memory and on Windows."""

import os
import re

import pytest

from corpus import KERNELS, REJECT, RUN, WITHOUT_ASSEMBLY, name_of
from harness import LEVELS

WITHOUT_POSIX_SHELL = [program for program in RUN if program.name != "lib_processes"]


def two_levels(program, among):
    """For slow runs: -O2, and the other two in turns."""
    return LEVELS[among.index(program) % 2], "-O2"


@pytest.mark.parametrize("program", RUN, ids=name_of)
def test_built(baa, program):
    for level in LEVELS:
        program.build_and_check(baa, level, "--verify-ir" if level == "-O0" else "--verify")


@pytest.mark.parametrize("program", WITHOUT_ASSEMBLY, ids=name_of)
def test_interpreted(baa, program):
    for level in ("-O0", "-O2"):
        program.check(program.run_in_place(baa, level, "--interpret"))


@pytest.mark.parametrize("program", WITHOUT_ASSEMBLY, ids=name_of)
def test_in_memory(baa, program):
    program.check(program.run_in_place(baa, "-O2", "--jit"))


@pytest.mark.once
@pytest.mark.parametrize("program", WITHOUT_POSIX_SHELL, ids=name_of)
def test_on_windows(baa, wine, program):
    for level in two_levels(program, WITHOUT_POSIX_SHELL):
        flags = (level, "--verify-ir", "--target=x86_64-windows")
        program.build_and_check(baa, *flags, runner=["wine"], env=wine)


@pytest.mark.once
@pytest.mark.parametrize("program", KERNELS, ids=name_of)
def test_kernel(baa, program):
    for level in two_levels(program, KERNELS):
        program.build_and_check(baa, level, "--verify-ir")


@pytest.mark.parametrize("program", REJECT, ids=name_of)
def test_rejected(baa, program):
    result = program.compile(baa, "-o", baa.folder / "program")
    lines = program.text.split("\n")
    faulty = next(n for n, line in enumerate(lines, 1) if line.rstrip().endswith("// ERROR"))
    assert result.returncode == 1
    header = rf"\[Error\] \[B\d+\] \[\w+\] {program.path.name}:{faulty}:\d+: "
    assert re.match(header, result.stderr)
    assert os.listdir(baa.folder) == []
