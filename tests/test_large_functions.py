"""One function so large that the optimizer moves its instructions to new memory between steps."""

import sys

import pytest

from harness import TESTS, execute


def make_large(baa, language):
    arguments = ["--lang", language, "--lines", "2500", "--shape", "one", "--seed", "7"]
    made = execute([sys.executable, TESTS / "bench" / "make-large", *arguments], baa.folder)
    return baa.write(f"large.{language}", made.stdout)


@pytest.mark.parametrize("flags", [["-O2"], ["-O1", "--disable-pass=simplify-cfg"]], ids=" ".join)
def test_it_prints_what_its_twin_prints(baa, flags):
    assert execute(["gcc", make_large(baa, "c"), "-o", "twin"], baa.folder).returncode == 0
    expected = execute([baa.folder / "twin"], baa.folder).stdout
    assert expected.strip().isdigit()
    assert baa.ok(*flags, "--verify", "--jit", make_large(baa, "baa")) == expected


def test_watching_it_changes_nothing(baa):
    source = make_large(baa, "baa")
    baa.ok("-O2", "-S", source, "-o", "plain.s")
    assert "mem2reg" in baa.ok("-O2", "-S", "--dump-passes", source, "-o", "watched.s")
    assert (baa.folder / "watched.s").read_text() == (baa.folder / "plain.s").read_text()
