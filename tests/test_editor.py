"""Runs the editor's own test program, in tests/editor, on a display of its own."""

import pytest

from harness import execute

ENVIRONMENT = {
    "GDK_BACKEND": "x11",
    "GSK_RENDERER": "cairo",
    "GTK_A11Y": "none",
    "GSETTINGS_BACKEND": "memory",
    "DBUS_SESSION_BUS_ADDRESS": "disabled:",
}


@pytest.mark.parametrize("group", ["layout", "typing", "help"])
def test_editor(build, group, tmp_path):
    command = ["xvfb-run", "-a", build / "tests" / "test-editor", "-p", f"/{group}"]
    result = execute(command, tmp_path, env=ENVIRONMENT)
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"ok 1 /{group}/" in result.stdout
