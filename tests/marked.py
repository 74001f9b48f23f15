"""Programs that say in their comments what they print, or where their errors are."""

from harness import LEVELS

# Built at each level, in memory, and interpreted before and after optimization.
WAYS = [("--run", level) for level in LEVELS] + [
    ("--jit", "-O2"),
    ("--interpret", "-O0"),
    ("--interpret", "-O2"),
]


def marks(source, marker):
    """The line number and the rest of the line for each line with a marker after its code."""
    found = []
    for number, line in enumerate(source.splitlines(), 1):
        _, has_marker, rest = (line + " ").partition(f" {marker} ")
        if has_marker:
            found.append((number, rest.strip()))
    return found


def printed(source, marker):
    return "".join(word + "\n" for _, words in marks(source, marker) for word in words.split())


def assert_runs_alike(baa, name, source, output, status, stdin=""):
    for way in WAYS:
        result = baa("--verify-ir", *way, baa.write(name, source), stdin=stdin)
        assert (result.stdout, result.returncode) == (output, status), (way, result.stderr)


def assert_marked_errors(baa, name, source, marker):
    expected = marks(source, marker)
    found = [(d["line"], d["message"]) for d in baa.diagnostics(source, name=name)]
    assert [line for line, _ in found] == [line for line, _ in expected], found
    for (line, message), (_, part) in zip(found, expected):
        assert part in message, line
