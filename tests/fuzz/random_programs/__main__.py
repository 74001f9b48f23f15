"""Compares what random programs print under gcc and under `baa` in many modes.

Starting a process costs more than compiling a program, so each command gets a batch of them, one
to a file. A program that differs is kept as SEED.baa and SEED.c, with its commands in SEED.sh.
"""

import argparse
import functools
import itertools
import multiprocessing
import os
import random
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import twin
from program import LINE_COUNT, generate

ROOT = Path(__file__).resolve().parents[3]
BATCH = 20
# Without -frounding-math, gcc turns `0.0 - (double)n` into a negation, which is wrong for zero.
GCC = "gcc -std=c17 -O0 -fwrapv -frounding-math -w -pipe -fno-asynchronous-unwind-tables".split()
GCC += ["-fno-builtin", "-fno-pie", "-no-pie"]
EXTRAS = ["-funroll-loops", "-funroll-loops", "-fruntime-checks", "-fstack-protector-all"]
EXTRAS += ["-fPIC", "-fno-pie"]


def outcome(command, folder):
    """What a command printed, followed by how it failed if it did."""
    try:
        result = subprocess.run(command, cwd=folder, capture_output=True, timeout=60)
    except subprocess.TimeoutExpired:
        return "timed out"
    text = (result.stdout + result.stderr).decode(errors="replace")
    return text + (f"status {result.returncode}" if result.returncode else "")


def list_steps(baa):
    """The name of the pass at each step of -O2."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "empty.c").write_text("int main(void) { return 0; }\n")
        command = [baa, "--language=en", "-O2", "--list-steps", "empty.c"]
        lines = subprocess.check_output(command, cwd=folder, text=True).splitlines()
    return [line.split()[1] for line in lines]


def modes(batch_number, steps):
    """The language and the flags of each run of a batch."""
    rng = random.Random(f"modes {batch_number}")
    # Calls that stay calls test what the other passes know of a callee.
    disabled = rng.sample(sorted(set(steps[:-1])), rng.choice([1, 1, 2, 4, 8]))
    disabled += ["inline"] * rng.choice([0, 1, 1])
    level = rng.choice(["-O0", "-O1", "-O2", "-O2", "-O2"])
    last_step = rng.choice([len(steps), rng.randint(0, len(steps))])
    extras = [flag for flag in EXTRAS if rng.random() < 0.4]
    runs = [
        ("baa", ["--jit", "-O0"]),
        ("baa", ["--jit", "-O1"]),
        ("baa", ["--jit", "-O2"]),
        ("baa", ["--interpret", "-O2", f"--stop-after={last_step}"]),
        ("baa", ["--jit", level, f"--registers={rng.randint(3, 7)}"]),
        ("baa", ["--jit", "-O2", *(f"--disable-pass={name}" for name in disabled)]),
        ("baa", [rng.choice(["--jit", "--run"]), rng.choice(["-O1", "-O2", "-O2"]), *extras]),
        ("c", ["--jit", "-O2"]),
    ]
    rng.choice(runs)[1].append("--verify-ir")
    return runs


def gcc_lines(seeds, programs, folder):
    """What each program prints when gcc has compiled it."""
    text = "".join([*map(twin.numbered, programs, seeds), twin.launcher(seeds)])
    Path(folder, "twins.c").write_text(twin.as_c(text), encoding="utf-8")
    subprocess.run([*GCC, "twins.c", "-o", "twins", "-lm"], cwd=folder, check=True)
    printed = subprocess.check_output(["./twins"], cwd=folder, text=True, timeout=120)
    lines = printed.splitlines(keepends=True)
    assert len(lines) == LINE_COUNT * len(seeds)
    return ["".join(lines[at:at + LINE_COUNT]) for at in range(0, len(lines), LINE_COUNT)]


def write_sources(folder, stem, program):
    if twin.has_baa(program):
        Path(folder, f"{stem}.baa").write_text(twin.as_baa(program), encoding="utf-8")
    Path(folder, f"{stem}.c").write_text(twin.as_c(program), encoding="utf-8")


def source_name(stem, program, language):
    return f"{stem}.{language if twin.has_baa(program) else 'c'}"


def check_alone(seed, program, expected, commands, keep):
    """Runs one program by itself, and keeps it if it differs. Gives a report or None."""
    script = ""
    with tempfile.TemporaryDirectory() as folder:
        write_sources(folder, seed, program)
        for language, command in commands:
            command = [*command, source_name(seed, program, language)]
            found = outcome(command, folder)
            if found != expected:
                script += f"{shlex.join(command)}  # {' '.join(found.split())[:200]}\n"
    if not script:
        return None
    script = f"# gcc: {' '.join(expected.split())}\n{script}"
    keep.mkdir(parents=True, exist_ok=True)
    write_sources(keep, seed, program)
    (keep / f"{seed}.sh").write_text(script, encoding="utf-8")
    return f"seed {seed} differs; see {keep}/{seed}.sh\n{script}"


def check_batch(options, steps, seeds):
    """How many runs were compared, and a report for each program that differs."""
    programs = [generate(seed) for seed in seeds]
    runs = modes(seeds[0] // BATCH, steps)
    failed = []
    with tempfile.TemporaryDirectory() as folder:
        try:
            outputs = gcc_lines(seeds, programs, folder)
        except subprocess.SubprocessError as error:
            return 0, [f"the generator is at fault in seeds {seeds[0]} to {seeds[-1]}: {error}\n"]
        write_sources(folder, "main", twin.launcher(seeds))
        for seed, program in zip(seeds, programs):
            write_sources(folder, seed, twin.numbered(program, seed))
        files = ["main.baa", *(source_name(*pair, "baa") for pair in zip(seeds, programs))]
        for language, flags in runs:
            command = [str(options.baa), "--language=en", *flags]
            # As gcc had it, the batch is one large module, with a `main` and many globals.
            sources = ["twins.c"] if language == "c" else files
            if outcome(command + sources, folder) != "".join(outputs):
                failed.append((language, command))
        cases = zip(seeds, programs, outputs) if failed else []
        reports = list(filter(None, (check_alone(*case, failed, options.keep) for case in cases)))
        if failed and not reports:
            kept = options.keep / f"{seeds[0]}-{seeds[-1]}"
            shutil.copytree(folder, kept, dirs_exist_ok=True)
            reports = [f"the programs in {kept} differ only when run together: {failed}\n"]
    return len(runs) * len(seeds), reports


def main():
    parser = argparse.ArgumentParser(prog="./dev random", description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000)
    parser.add_argument("first_seed", nargs="?", type=int, default=0)
    parser.add_argument("--baa", type=Path, default=ROOT / "build/compiler/baa")
    parser.add_argument("--keep", type=Path, default=ROOT / "build/random", metavar="FOLDER")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    options.baa = options.baa.resolve()
    seeds = range(options.first_seed, options.first_seed + options.count)
    batches = [list(batch) for _, batch in itertools.groupby(seeds, lambda seed: seed // BATCH)]
    check = functools.partial(check_batch, options, list_steps(options.baa))
    compared = runs = differing = 0
    with multiprocessing.Pool(options.jobs) as pool:
        for batch, (run_count, reports) in zip(batches, pool.imap(check, batches)):
            compared += len(batch)
            runs += run_count
            differing += len(reports)
            print("".join(reports), end="", flush=True)
            if compared % 500 < len(batch) or compared == len(seeds):
                print(f"{compared} programs, {runs} runs, {differing} differ", flush=True)
        pool.close()
        pool.join()
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
