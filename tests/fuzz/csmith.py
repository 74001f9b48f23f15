"""Compares what csmith's random C programs print when built by gcc -O0 and by `baa`.

Programs that differ are kept under build/csmith/. Packed structs are left out, since `baa` ignores
`#pragma pack`. csmith mixes pointer types, which C forbids, so a cast is added wherever gcc's
strict mode objects. A program that is still refused, or runs too long, is replaced by the next.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INCLUDE = "-I/usr/include/csmith"
SHAPE = ["--no-packed-struct", "--max-funcs", "4", "--max-block-depth", "4", "--max-array-dim", "2"]
STRICT_GCC = ["gcc", "-std=c17", "-pedantic-errors", "-fno-diagnostics-show-caret"]
MODES = ["-O0", "-O1", "-O2", "--interpret"]


def output(command, folder, seconds=60):
    """What a command printed, or a description of how it failed."""
    try:
        result = subprocess.run(command, cwd=folder, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return False, "timed out"
    text = (result.stdout + result.stderr).decode(errors="replace")
    return result.returncode == 0, text if result.returncode == 0 else f"{result.returncode} {text}"


def built_output(compiler, folder, seconds):
    is_built, text = output([*compiler, INCLUDE, "random.c", "-o", "random"], folder)
    return output(["./random"], folder, seconds) if is_built else (False, text)


def our_output(baa, mode, folder):
    if mode == "--interpret":
        return output([baa, "--language=en", "-O0", mode, INCLUDE, "random.c"], folder)
    return built_output([baa, "--language=en", "--verify-ir", mode], folder, 5)


def add_casts(folder):
    """gcc points at the operator before the offending pointer, or at the pointer itself."""
    _, errors = output([*STRICT_GCC, INCLUDE, "-fsyntax-only", "random.c"], folder)
    places = re.findall(r"(?m)^random\.c:(\d+):(\d+): error: .*(?:pointer|discards)", errors)
    path = Path(folder, "random.c")
    lines = path.read_text().split("\n")
    for row, column in sorted({(int(a) - 1, int(b) - 1) for a, b in places}, reverse=True):
        rest = lines[row][column:]
        lines[row] = lines[row][:column] + re.sub(r"^[=!]*", r"\g<0>(void *)", rest)
    path.write_text("\n".join(lines))


def differences(baa, seed, folder):
    """The modes in which we differ from gcc, or None if the program is no use as a test."""
    output(["csmith", "--seed", str(seed), *SHAPE, "-o", "random.c"], folder)
    add_casts(folder)
    expected = built_output([*STRICT_GCC, "-O0"], folder, 0.3)
    if not expected[0]:
        return None
    results = {mode: our_output(baa, mode, folder) for mode in MODES}
    return {mode: result[1] for mode, result in results.items() if result != expected}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--baa", type=Path, default=ROOT / "build/compiler/baa")
    options = parser.parse_args()
    kept = ROOT / "build/csmith"
    seed, compared, failed = options.seed, 0, 0
    with tempfile.TemporaryDirectory() as folder:
        while compared < options.count:
            found = differences(options.baa.resolve(), seed, folder)
            compared += found is not None
            if found:
                failed += 1
                kept.mkdir(parents=True, exist_ok=True)
                shutil.copy(Path(folder, "random.c"), kept / f"{seed}.c")
                for mode, text in found.items():
                    print(f"seed {seed} {mode}:", re.sub(r"\s+", " ", text)[:200], flush=True)
            seed += 1
            if found is not None and (compared % 50 == 0 or compared == options.count):
                skipped = seed - options.seed - compared
                print(f"{compared} compared, {failed} differ, {skipped} skipped", flush=True)
            if compared == 0 and seed == options.seed + 50:
                sys.exit("csmith and gcc made no program that runs")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
