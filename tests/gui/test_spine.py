"""The whole way, in the Arabic window: type, watch, step, select, export, run."""

import re

PROGRAM = """صحيح الرئيسية() {
صحيح س = 0.
لكل (صحيح ع = 1؛ ع <= 10؛ ع++) س = س + ع.
اطبع س.
إرجع 0."""


def click_each_line_of_assembly(app):
    listing = app.find(type="MijharListing", inside="MijharAsmView")
    _, _, width, height = listing["box"]
    for y in range(8, height, 16):
        app.click_at(listing, width - 30, y)
        app.synchronize()
        yield


def test_type_step_select_export_run(app):
    state = app.start().state()
    assert (state["language"], state["name"], state["errors"]) == ("ar", "sum.baa", 0)

    app.key("ctrl+a", "BackSpace")
    app.wait(text="")
    app.type(PROGRAM)
    app.wait(lambda state: state["text"].split() == [*PROGRAM.split(), "}"])
    app.settle(errors=0, watched="الرئيسية")

    app.key("ctrl+F6")
    app.wait(step=0)
    app.key("F7")
    state = app.settle(step=1)
    assert state["pass"] == "mem2reg" and state["changes"] > 0

    app.key("ctrl+l", "ctrl+7")
    app.settle(level=0)
    assert "ع <= 10" in (app.state()["selected"] for _ in click_each_line_of_assembly(app))
    app.wait(lambda state: "ع <= 10" in state["highlights"])

    app.key("ctrl+4", "ctrl+shift+e")
    app.choose_file(app.folder / "flow.svg")

    app.key("F5")
    app.wait(console="55\n", runner="idle")
    app.find(inside="MijharConsole", text=re.compile("برمز الخروج ٠"))
    assert "<svg" in (app.folder / "flow.svg").read_text()
