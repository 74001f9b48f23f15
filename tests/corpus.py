"""The programs of the conformance corpus, with the markers that its README describes."""

import re

from harness import TESTS, execute

FOLDER = TESTS / "conformance"


class Program:
    def __init__(self, path):
        self.path = path
        self.name = path.stem
        self.text = path.read_text(encoding="utf-8-sig")
        self.flags = " ".join(self.marked("FLAGS")).split()
        self.sources = [path.name, *self.marked("WITH")]
        self.arguments = " ".join(self.marked("ARGS")).split()
        self.stdin = "".join(line + "\n" for line in self.marked("STDIN"))
        self.status = int((self.marked("EXIT") or ["0"])[0])

    def marked(self, marker):
        return re.findall(rf"^// {marker}: ?(.*)$", self.text, re.MULTILINE)

    @property
    def output(self):
        return self.path.with_suffix(".out").read_bytes().decode()

    def compile(self, baa, *flags, **options):
        """From its own folder, since run-time failures print the name as it was given."""
        return baa(*self.flags, *self.sources, *flags, cwd=self.path.parent, **options)

    def check(self, result):
        assert (result.stdout, result.returncode) == (self.output, self.status), result.stderr

    def build_and_check(self, baa, *flags, runner=(), env=None):
        executable = baa.folder / "program.exe"
        built = self.compile(baa, *flags, "-o", executable)
        assert (built.returncode, built.stdout, built.stderr) == (0, "", "")
        self.check(execute([*runner, executable, *self.arguments], baa.folder, self.stdin, env))

    def run_in_place(self, baa, *flags):
        """With --jit or --interpret, which run where they compile: in a scratch copy."""
        for name in (self.path.name, "support"):
            if not (baa.folder / name).exists():
                (baa.folder / name).symlink_to(self.path.parent / name)
        arguments = [*self.flags, *self.sources, *flags, "--", *self.arguments]
        return baa(*arguments, stdin=self.stdin)


def programs(folder):
    return [Program(path) for path in sorted(folder.glob("*.baa"))]


def name_of(program):
    return program.name


RUN = programs(FOLDER / "run")
REJECT = programs(FOLDER / "reject")
KERNELS = programs(TESTS / "bench" / "kernels")
WITHOUT_ASSEMBLY = [program for program in RUN if program.name != "lang_inline_assembly"]
