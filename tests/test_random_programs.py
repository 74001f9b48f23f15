"""Random programs print the same under gcc and under every mode of ours: see docs/testing.md."""

import sys

import pytest

from harness import LEVELS, TESTS, execute

RUNNER = [sys.executable, "-B", TESTS / "fuzz" / "random_programs", "--jobs=1", "--keep=kept"]
REGRESSIONS = sorted((TESTS / "programs" / "regressions").iterdir())


def test_random_programs_agree_with_gcc(baa, build):
    count = 20 if build.name == "sanitize" else 120
    result = execute([*RUNNER, f"--baa={baa.path}", count], baa.folder, timeout=600)
    assert result.stdout == f"{count} programs, {8 * count} runs, 0 differ\n", result.stderr
    assert result.returncode == 0


def test_a_difference_is_reported_and_kept(baa):
    faulty = baa.folder / baa.write(
        "faulty", f'#!/bin/sh\n"{baa.path}" "$@"\ncase "$*" in *--registers=*) echo 0 ;; esac\n'
    )
    faulty.chmod(0o755)
    result = execute([*RUNNER, f"--baa={faulty}", 1, 7], baa.folder)
    assert result.returncode == 1
    assert result.stdout.endswith("1 programs, 8 runs, 1 differ\n")
    expected, command = (baa.folder / "kept/7.sh").read_text().splitlines()
    assert "--registers=" in command
    for twin in ("kept/7.baa", "kept/7.c"):
        assert baa.ok("--jit", twin).split() == expected.split()[2:]


@pytest.mark.parametrize("program", REGRESSIONS, ids=lambda path: path.stem)
def test_regression(baa, program):
    """Its first lines give what it prints, and any flags that the fault needed."""
    notes = dict(
        line[3:].split(": ", 1) for line in program.read_text().splitlines()[:2] if ": " in line
    )
    for level in LEVELS:
        printed = baa.ok("--jit", "--verify-ir", level, *notes.get("flags", "").split(), program)
        assert printed.split() == notes["prints"].split()
