"""The whole way, in the Arabic window: type, watch, step, select, export, run."""

import re

PROGRAM = """صحيح الرئيسية() {
صحيح س = 0.
لكل (صحيح ع = 1؛ ع <= 10؛ ع++) س = س + ع.
اطبع س.
إرجع 0."""


def test_type_step_select_export_run(app):
    state = app.start().state()
    assert (state["language"], state["name"], state["errors"]) == ("ar", "sum.baa", 0)

    app.key("ctrl+a", "BackSpace")
    app.wait(text="")
    app.type(PROGRAM)
    state = app.wait(lambda state: state["text"].split() == [*PROGRAM.split(), "}"])
    app.settle(errors=0, watched="الرئيسية")
    assert "صحيح س" in state["text"]

    app.key("ctrl+F6")
    app.wait(step=0)
    app.key("F7")
    state = app.settle(step=1)
    assert state["pass"] == "mem2reg" and state["changes"] > 0

    app.key("ctrl+4", "ctrl+shift+e")
    app.choose_file(app.folder / "flow.svg")

    app.key("F5")
    app.wait(console="55\n", runner="idle")
    app.find(inside="MijharConsole", text=re.compile("برمز الخروج ٠"))
    assert "<svg" in (app.folder / "flow.svg").read_text()
