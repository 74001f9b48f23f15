"""Measures the compiler beside gcc and tcc, and prints ratios from one run.

Usage: measure.py [PART...] [KERNEL...]

Every time is the least processor time, user and system, of several runs that take turns with the
peer's. Every program that is timed must first print the right output.
"""

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import window

HERE = Path(__file__).resolve().parent
BAA = HERE.parent.parent / "build" / "compiler" / "baa"
KERNELS = sorted(path.stem for path in (HERE / "kernels").glob("*.baa"))
SHAPES = ["many", "one"]
RUNS = 6


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed with status {process.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def race(*commands, runs=RUNS):
    """The best cost of each command. A round keeps to one core, since cores can differ in speed
    for many seconds, and the scheduler tends to give each command the same one every time."""
    cores = sorted(os.sched_getaffinity(0))
    rounds = []
    for turn in range(runs):
        os.sched_setaffinity(0, [cores[turn % len(cores)]])
        rounds.append([cost_of(command) for command in commands])
    os.sched_setaffinity(0, cores)
    return [min(costs) for costs in zip(*rounds)]


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def report(what, ours, theirs, unit, at_most=None, at_least=None):
    ratio = ours / theirs
    verdict = ""
    if at_most is not None:
        verdict = f"at most {at_most}: {'met' if ratio <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"at least {at_least}: {'met' if ratio >= at_least else 'MISSED'}"
    figures = f"{ours:9.3f} / {theirs:9.3f} {unit:2}" if unit else ""
    print(f"  {what:44} {figures:24} {ratio:7.2f}  {verdict}", flush=True)
    return ratio


def measure_kernels(kernels, suffix):
    ratios = []
    for name in kernels:
        source = HERE / "kernels" / name
        output_of(BAA, "-O2", source.with_suffix(suffix), "-o", "ours")
        output_of("gcc", "-O2", source.with_suffix(".c"), "-o", "theirs", "-lm")
        for program in ("./ours", "./theirs"):
            if output_of(program) != source.with_suffix(".out").read_bytes():
                sys.exit(f"{name}: {program} printed the wrong output")
        ours, theirs = race(["./ours"], ["./theirs"])
        ratios.append(report(name, ours.seconds, theirs.seconds, "s", at_most=1.6))
    report("geometric mean", math.prod(ratios) ** (1 / len(ratios)), 1, "", at_most=1.15)


def part_run(kernels):
    """Run time of -O2 code from Baa, over gcc -O2's"""
    measure_kernels(kernels, ".baa")


def part_c(kernels):
    """Run time of -O2 code from the C twins, over gcc -O2's"""
    measure_kernels(kernels, ".c")


def large(language, lines, shape):
    path = Path(f"{shape}-{lines}.{language}")
    if not path.exists():
        with path.open("w") as file:
            arguments = ["--lang", language, "--lines", str(lines), "--shape", shape]
            subprocess.run([sys.executable, HERE / "make-large", *arguments], stdout=file,
                           check=True)
    return path


def compiling(compiler, level, lines, shape):
    source = large("baa" if compiler == BAA else "c", lines, shape)
    return [compiler, level, "-c", source, "-o", "large.o"]


def check_large(level, lines, shape):
    output_of(BAA, level, large("baa", lines, shape), "-o", "ours")
    output_of("tcc", large("c", lines, shape), "-o", "theirs")
    if output_of("./ours") != output_of("./theirs"):
        sys.exit(f"{lines} lines of shape {shape} printed the wrong output at {level}")


def part_compile(_):
    """Compile time"""
    for shape in SHAPES:
        check_large("-O2", 10_000, shape)
        [ours] = race(compiling(BAA, "-O2", 10_000, shape))
        [gcc] = race(compiling("gcc", "-O2", 10_000, shape), runs=1)
        report(f"gcc -O2 over ours, 10,000 lines, {shape}", gcc.seconds, ours.seconds, "s",
               at_least=25)
    for shape in SHAPES:
        check_large("-O0", 100_000, shape)
        ours, tcc = race(*(compiling(each, "-O0", 100_000, shape) for each in (BAA, "tcc")))
        report(f"-O0 over tcc, 100,000 lines, {shape}", ours.seconds, tcc.seconds, "s", at_most=5)


def part_scale(_):
    """100,000 lines over 10,000, at -O2"""
    for shape in SHAPES:
        check_large("-O2", 100_000, shape)
        big, small = race(*(compiling(BAA, "-O2", lines, shape) for lines in (100_000, 10_000)))
        report(f"time, {shape}", big.seconds, small.seconds, "s", at_most=15)
        report(f"memory, {shape}", big.megabytes, small.megabytes, "MB", at_most=11)


def part_memory(_):
    """Peak memory at 100,000 lines, over gcc -O0's"""
    for shape in SHAPES:
        [gcc] = race(compiling("gcc", "-O0", 100_000, shape), runs=1)
        for level in ("-O0", "-O2"):
            [ours] = race(compiling(BAA, level, 100_000, shape), runs=1)
            report(f"{level}, {shape}", ours.megabytes, gcc.megabytes, "MB", at_most=1)


def part_jit(_):
    """The interpreter over the JIT, on fib(33) in mini-Rust, compilation included"""
    source = HERE / "fib.sq"
    for level in ("-O0", "-O2"):
        slow, fast = race(*([BAA, level, mode, source] for mode in ("--interpret", "--jit")))
        report(level, slow.seconds, fast.seconds, "s")


def part_window(_):
    """The real window at -O2: 95th percentiles, over gcc -O2 -S, and stalls"""
    for shape in SHAPES:
        [gcc] = race(["gcc", "-O2", "-S", large("c", 1000, shape)])
        window.measure_small(large("baa", 1000, shape), shape, gcc.seconds, report)
    for shape in SHAPES:
        window.measure_large(large("baa", 100_000, shape), shape)


PARTS = {
    "run": part_run,
    "c": part_c,
    "compile": part_compile,
    "scale": part_scale,
    "memory": part_memory,
    "jit": part_jit,
    "window": part_window,
}


def main(words):
    for word in words:
        if word not in PARTS and word not in KERNELS:
            sys.exit(f"Unknown: {word}\nParts: {' '.join(PARTS)}\nKernels: {' '.join(KERNELS)}")
    kernels = [word for word in words if word in KERNELS]
    parts = [word for word in words if word in PARTS] or (["run", "c"] if kernels else PARTS)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in parts:
            print(PARTS[part].__doc__, flush=True)
            PARTS[part](kernels or KERNELS)


if __name__ == "__main__":
    main(sys.argv[1:])
