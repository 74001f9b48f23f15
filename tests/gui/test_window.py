"""The window as a whole: keys, languages, examples, size and memory."""

import re
from pathlib import Path

import pytest

from desktop import plain
from harness import ROOT

EXAMPLES = ROOT / "resources" / "examples"
TWO_FUNCTIONS = "صحيح أول() {\n    إرجع ١.\n}\nصحيح الرئيسية() {\n    إرجع أول().\n}\n"
# By X key code, which names a key whatever the layout.
KEYS = {"a": 38, "s": 39, "f": 41, "z": 52, "x": 53, "v": 55, "n": 57, "w": 25, "/": 61}
# What stays in Latin letters in the Arabic window.
NAMES = re.compile(
    r"\S+\.(baa|c|sq|ir)|O[012]|F\d+|UTF-\S+|BOM|Windows-1256|CRLF|LF|CR|English|YAPL|SSA|if|&mut"
    r"|Page_Up|Page_Down|Ctrl|Shift|Alt"
    r"|First-Compiler|Writing a C Compiler|DejaVu Sans Mono|Book|\b[A-Z]\b"
)


@pytest.mark.parametrize("layout", ["ara", "ara,us"])
@pytest.mark.once
def test_shortcuts_under_the_arabic_layout(app, desktop, request, layout):
    request.addfinalizer(lambda: desktop.set_layout("us,ara"))
    desktop.set_layout(layout)
    path = app.write("a.baa", TWO_FUNCTIONS)
    app.start(path)

    def press(*keys):
        app.key(*(f"ctrl+{key[:-1]}{KEYS[key[-1]]}" for key in keys))

    app.key(KEYS["s"])
    app.wait(text="س" + TWO_FUNCTIONS)
    press("z")
    app.wait(text=TWO_FUNCTIONS)
    press("/")
    commented = app.wait(lambda state: state["text"].startswith("//"))["text"]
    press("z")
    app.wait(text=TWO_FUNCTIONS)
    press("shift+z", "s")
    app.wait(text=commented, modified=False)
    assert path.read_text() == commented
    press("a", "x", "n")
    app.wait(lambda state: len(state["documents"]) == 2)
    press("a", "v")
    app.wait(text=commented)
    press("f")
    app.find(inside="MijharFindBar", focused=True)


def test_the_function_follows_the_caret_unless_pinned(app):
    app.start("-O0", app.write("a.baa", TWO_FUNCTIONS))
    app.key("Down")
    app.settle(watched="أول")
    app.key("Down", "Down", "Down")
    app.settle(watched="الرئيسية")
    app.key("ctrl+j")
    app.find(inside="GtkSearchEntry", focused=True)
    app.type("اول\n")
    app.settle(watched="أول", line=1)
    app.key("ctrl+shift+j", "Down", "Down", "Down", "Down")
    app.settle(watched="أول", line=5, pinned=True)


@pytest.mark.once
def test_a_preference_takes_effect_and_is_kept(app):
    unused = app.write("a.baa", "صحيح الرئيسية() { صحيح س = ١. إرجع ٠. }")
    app.start("--language=en", unused).find(text="Problems")
    app.key("ctrl+comma")
    app.focus(app.find(type="MijharPreferences"))
    app.click(text=re.compile("^Warn of unused"))
    app.find(text="Problems (1)")
    app.stop()
    app.start("--language=en").find(text="Problems (1)")


def test_switching_language_mirrors_the_window_and_loses_nothing(app):
    def editor_is_on_the_right():
        return app.find(type="MijharEditor")["box"][0] > app.find(type="MijharExplorer")["box"][0]

    original = app.start("--example=input.baa").state()["text"]
    app.activate("editor.insert:: // x")
    app.key("F7", "F5")
    before = app.settle(runner="running", step=1)
    assert editor_is_on_the_right()

    app.click(id="menu_button")
    app.click(text="English")
    app.focus(app.find(text="Run"))
    app.settle(**{key: before[key] for key in ("text", "line", "step", "runner", "modified")})
    assert not editor_is_on_the_right()
    app.click(id="input")
    app.type("Ada\n")
    app.wait(console="ما اسمك؟\nAda\nأهلًا يا Ada\n", runner="idle")
    app.key("ctrl+z")
    app.wait(text=original)
    app.activate("app.language::ar")
    app.wait(outcome="انتهى البرنامج برمز الخروج ٠.")

    app.activate("app.language::en")
    app.stop()
    app.start().wait(language="en")


@pytest.mark.once
def test_no_english_shows_in_the_arabic_window(app):
    def english():
        shown = [
            plain(widget.get(key, ""))
            for widget in app.widgets()
            for key in ("text", "tooltip-text", "placeholder-text")
            if "GtkFileChooser" not in widget["inside"] or "Sidebar" in widget["inside"]
        ]
        return {text for text in shown if re.search("[A-Za-z]", NAMES.sub("", text))}

    app.start("--language=en").activate("app.language::ar")
    app.focus(app.find(text="شغّل"))
    for action in ("win.new::baa", "win.show-sidebar", "win.panel::console"):
        app.activate(action)
    app.settle()
    found = english()
    for action, window in [
        ("app.preferences", "MijharPreferences"),
        ("app.about", "AdwAboutWindow"),
        ("app.shortcuts", "AdwPreferencesWindow"),
        ("win.examples", "MijharGallery"),
        ("win.program-settings", "MijharProgramDialog"),
    ]:
        app.activate(action)
        app.focus(app.find(type=window))
        found |= english()
        app.key("Escape")
        app.wait_until_gone(type=window)
    assert found == set()


OUTPUTS = {
    "sum.baa": "مجموع الأعداد من ١ إلى ١٠٠:\n5050\n",
    "precedence.baa": "17\n",
    "branches.baa": "111\n",
    "constants.baa": "604800\n",
    "inlining.baa": "25\n",
    "repeats.baa": "6\n24\n",
    "hoisting.baa": "60\n61\n62\n",
    "unrolling.baa": "81\n",
    "recursion.baa": "21\n",
    "division.baa": "202\n",
    "spill.baa": "203\n",
    "input.baa": "ما اسمك؟\n",
    "bounds.baa": "90\n75\n82\nفشل_حدود\n",
    "sum.c": "5050\n",
    "struct.c": "25\n",
    "choice.c": "8\n",
    "borrows.sq": "20\n21\n",
    "primes.sq": "2\n3\n5\n7\n11\n",
    "greeting.ir": "Hello, WUT-4!\n",
    "gcd.ir": "",
}


@pytest.mark.once
def test_every_example_shows_its_point_and_runs(app):
    assert {path.name for path in EXAMPLES.glob("*.*")} == set(OUTPUTS)
    table = (ROOT / "app" / "documents" / "examples.c").read_text()
    app.start()
    for name, output in OUTPUTS.items():
        row = re.search(rf'{{"{name}",.*?"([^"]+)",\s+\d,\s+(?:"(.*?)"|NULL)', table, re.S)
        app.activate(f"win.example::{name}")
        state = app.settle(name=name, errors=0)
        assert state["watched"] == row[1], name
        assert row[2] is None or (state["pass"] == row[2] and state["changes"] > 0), name
        app.activate("win.run")
        app.wait(lambda state: state["console"].startswith(output))
        if not output:
            app.wait(outcome="انتهى البرنامج برمز الخروج ٢١.")
        app.activate("win.close-document")


@pytest.mark.once
def test_a_new_document_in_each_language_runs(app):
    app.start("--language=en")
    for language, status in [("baa", 0), ("c", 0), ("sq", 0), ("yapl", 42), ("ir", 42)]:
        app.activate(f"win.new::{language}")
        app.activate("win.run")
        app.settle(errors=0, outcome=f"The program ended with exit status {status}.")


@pytest.mark.once
def test_everything_fits_1024_by_600(app):
    app.start("--size=1024x600")
    app.activate("win.new::baa")
    app.activate("win.panel::console")
    app.activate("win.show-sidebar")
    for view in ("tokens", "ast", "ir", "cfg", "dominators", "registers", "asm"):
        app.activate(f"explorer.view::{view}")
        app.synchronize()
        _, _, width, height = app.find(type="MijharWindow")["box"]
        assert width <= 1024 and height <= 600, view
        left, top, width, height = app.find(type="MijharExplorer")["box"]
        assert left >= 0 and left + width <= 1024 and top + height <= 600, view


@pytest.mark.once
def test_a_thousand_edits_leave_memory_flat(app):
    def edit(count):
        # Half a statement and then its end, so that faulty and good compilations alternate.
        for _ in range(count // 4):
            for action in ("editor.insert:: ن++", "editor.insert::.", "text.undo", "text.undo"):
                app.activate(action)
                app.synchronize()
        app.settle()
        status = Path(f"/proc/{app.process.pid}/status").read_text()
        return int(re.search(r"RssAnon:\s*(\d+)", status)[1])

    original = app.start("--size=1024x600").state()["text"]
    warm = edit(200)
    assert edit(800) - warm < 8 * 1024
    app.wait(text=original)
