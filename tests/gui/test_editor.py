"""The editor: its own test program, from tests/editor, and real keys in the real window."""

import pytest

from desktop import QUARK_TABLE
from harness import execute

PROGRAM = """صحيح الرئيسية() {
    صحيح عداد = (1 + 2).
    اذا (عداد > 2) {
        اطبع "(".
    }
    إرجع عداد.
}
"""


@pytest.mark.parametrize("group", ["layout", "typing", "help"])
def test_widget(build, app, group, tmp_path):
    command = [build / "tests" / "test-editor", "-p", f"/{group}"]
    result = execute(command, tmp_path, env=app.environment, timeout=600)
    assert result.returncode == 0 or QUARK_TABLE in result.stderr, result.stdout + result.stderr
    assert f"ok 1 /{group}/" in result.stdout and "not ok" not in result.stdout


def test_type_fix_complete_rename(app):
    app.start(app.write("a.baa", ""))
    app.type(PROGRAM)
    app.settle(text=PROGRAM, errors=1)

    app.key("F8")
    app.wait(line=3)
    app.key("alt+Return", "Return")
    text = PROGRAM.replace("اذا", "إذا")
    app.settle(text=text, errors=0)

    app.key("End", "Return")
    app.type("اطبع عدا\t")
    app.type(".")
    text = text.replace("2) {\n", "2) {\n        اطبع عداد.\n")
    app.settle(text=text, errors=0)

    app.key("Right", "F2")
    app.find(inside="MijharEditor", type="GtkEntry", text="عداد")
    app.type("مجموع\n")
    app.settle(text=text.replace("عداد", "مجموع"), errors=0)
    app.key("ctrl+z")
    app.wait(text=text)


def test_rename_covers_every_source_of_the_program(app):
    main = "صحيح twice(صحيح س).\nصحيح الرئيسية() { إرجع twice(٢). }\n"
    other = "long twice(long n) { return 2 * n; }\nlong taken;\n"
    app.write("p/b.c", other)
    app.start("--language=en", "p", app.write("p/a.baa", main))
    app.find(inside="MijharFolder", text="b.c")
    for box in app.widgets("MijharFolder", type="GtkCheckButton"):
        app.click_at(box, box["box"][2] // 2, box["box"][3] // 2)

    def rename_to(name):
        app.activate("editor.go-to-line")
        app.type("1:7\n")
        app.key("F2")
        app.find(inside="MijharEditor", type="GtkEntry", text="twice")
        app.type(name + "\n")

    rename_to("taken")
    app.find(text="Not renamed: “taken” already means something else here.")
    rename_to("doubled")
    app.settle(text=main.replace("twice", "doubled"), errors=0)
    app.key("ctrl+Page_Down")
    app.wait(name="b.c", text=other.replace("twice", "doubled"))
