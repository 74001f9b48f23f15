"""The explorer: its own test program, from tests/views, and real clicks in the real window."""

import re

import pytest

from harness import TESTS, execute

PROGRAM = """int sum(int n) {
    int total = 0;
    for (int i = 0; i < n; i++)
        total += i;
    return total;
}
int main(void) { return sum(4) - 6; }
"""


@pytest.mark.parametrize("group", ["logic", "model", "window"])
def test_in_process(build, app, group, tmp_path):
    command = [build / "tests" / "test-views", "-p", f"/{group}"]
    environment = {**app.environment, "G_TEST_SRCDIR": str(TESTS)}
    result = execute(command, tmp_path, env=environment, timeout=600)
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"ok 1 /{group}/" in result.stdout


def test_switch_a_pass_off_and_follow_a_jump(app):
    app.start(
        "--language=en", "-O1", "--function=sum", "--step=mem2reg", app.write("a.c", PROGRAM)
    )
    app.wait(lambda state: state["changes"] > 0)
    app.click(type="MijharWhatIf")
    app.click(inside="MijharWhatIf", text="mem2reg")
    app.settle(changes=0)
    app.key("Escape")
    app.find(inside="MijharStepBar", text=re.compile("no change"))

    app.activate("explorer.view::asm")
    listing = app.find(type="MijharListing", inside="MijharAsmView")
    app.click_at(listing, listing["box"][2] - 30, 8)
    for _ in range(25):
        app.key("Down")
        app.synchronize()
        if any("Jumps" in text for text in app.texts("MijharAsmView")):
            break
    before = app.state()["selected"]
    lines = set()
    for key in ["Return", "BackSpace"]:
        app.key(key)
        app.synchronize()
        lines.add(app.state()["selected"])
    assert len(lines) == 2 and app.state()["selected"] == before
