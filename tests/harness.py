"""Drives the `baa` command of one build inside a scratch folder."""

import json
import os
import subprocess
from pathlib import Path

TESTS = Path(__file__).resolve().parent
ROOT = TESTS.parent
LEVELS = ["-O0", "-O1", "-O2"]


def execute(command, cwd, stdin="", env=None, timeout=120):
    """Runs a command and decodes what it printed, leaving line ends as they are."""
    result = subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        input=stdin.encode(),
        capture_output=True,
        env={**os.environ, **(env or {})},
        timeout=timeout,
    )
    result.stdout = result.stdout.decode(errors="surrogateescape")
    result.stderr = result.stderr.decode(errors="surrogateescape")
    return result


class Baa:
    def __init__(self, build, folder):
        self.path = build / "compiler" / "baa"
        self.folder = folder

    def __call__(self, *arguments, cwd=None, **options):
        return execute([self.path, *arguments], cwd or self.folder, **options)

    def ok(self, *arguments, **options):
        """What a command that must succeed printed."""
        result = self(*arguments, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def run(self, source, *flags, name="program.baa", stdin="", arguments=()):
        """Builds a program with the verifiers on, and runs it."""
        self.ok("--verify-ir", *flags, self.write(name, source), "-o", "program")
        return execute([self.folder / "program", *arguments], self.folder, stdin)

    def output(self, source, *flags, **options):
        """What a program prints, which must be the same at every level."""
        results = [self.run(source, level, *flags, **options) for level in LEVELS]
        assert [result.returncode for result in results] == [0] * len(LEVELS)
        assert [result.stdout for result in results] == [results[0].stdout] * len(LEVELS)
        return results[0].stdout

    def diagnostics(self, source, *flags, name="program.baa"):
        """The diagnostics of a program, in English, as JSON objects."""
        flags = ("--check", "--diagnostics=json", "--language=en", *flags)
        result = self(*flags, self.write(name, source))
        assert result.returncode in (0, 1), result.stderr
        report = json.loads(result.stdout)
        assert (result.returncode == 1) == (report["summary"]["errors"] > 0)
        return report["diagnostics"]
