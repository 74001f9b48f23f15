"""Runs the C unit tests. Each finds its data through G_TEST_SRCDIR."""

import pytest

from harness import TESTS, execute

NAMES = sorted(path.stem for path in (TESTS / "unit").glob("*.c"))


@pytest.mark.parametrize("name", NAMES)
def test_unit(build, name, tmp_path):
    program = build / "tests" / f"test-{name}"
    result = execute([program], tmp_path, env={"G_TEST_SRCDIR": str(TESTS)}, timeout=600)
    assert result.returncode == 0, result.stdout + result.stderr
