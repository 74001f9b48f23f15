"""Nothing is lost: encodings, failed saves, changes on disk, closing, crashes, stored state."""

import contextlib
import json
import os
import re
import resource

import pytest

from desktop import wait_for
from harness import execute

PROGRAM = "صحيح الرئيسية() {\n    اطبع 7.\n    إرجع 0.\n}\n"


def add_comment(app, text="// x"):
    """Types at the end of the document, and gives its new text."""
    expected = app.state()["text"] + text
    app.key("ctrl+End")
    app.type(text)
    return app.wait(text=expected, modified=True)["text"]


def as_windows(text):
    return text.replace("\n", "\r\n").encode("cp1256")


def wait_for_drafts(app, *texts):
    def stored():
        drafts = (app.store / "drafts").glob("*.json")
        return sorted(json.loads(path.read_text())["text"] for path in drafts)

    wait_for(lambda: stored() == sorted(texts), stored)


def test_a_save_keeps_encoding_line_ends_mode_and_link(app):
    real = app.write("ملف قديم.baa", as_windows(PROGRAM))
    real.chmod(0o640)
    link = app.folder / "link.baa"
    link.symlink_to(real.name)
    app.start(link).wait(text=PROGRAM, errors=0)

    text = add_comment(app, "// تم")
    app.key("ctrl+s")
    app.wait(modified=False)
    assert real.read_bytes() == as_windows(text)
    assert link.is_symlink() and real.stat().st_mode & 0o777 == 0o640

    # Windows-1256 has no Arabic digits.
    app.activate("editor.insert::٣")
    app.key("ctrl+s")
    app.focus(app.find(inside="AdwMessageDialog", text=re.compile("٣.*السطر ٥")))
    assert real.read_bytes() == as_windows(text)
    app.answer("احفظ بترميز UTF-8")
    app.wait(modified=False)
    assert real.read_bytes() == (text + "٣").replace("\n", "\r\n").encode()

    for action in ("format.encoding::UTF-16BE", "format.line-end::LF", "win.save"):
        app.activate(action)
    assert real.read_bytes() == ("\ufeff" + text + "٣").encode("utf-16-be")


@pytest.mark.once
def test_a_save_keeps_attributes_and_hard_links(app):
    path = app.write("a.baa", PROGRAM)
    with contextlib.suppress(OSError):  # not every file system has them
        os.setxattr(path, "user.origin", b"upstream")
    attributes = {name: os.getxattr(path, name) for name in os.listxattr(path)}
    app.start(path)
    add_comment(app)
    app.activate("win.save")
    app.wait(modified=False)
    assert {name: os.getxattr(path, name) for name in os.listxattr(path)} == attributes

    other = app.folder / "other-name.baa"
    os.link(path, other)
    app.key("ctrl+a")
    app.type("x")
    app.wait(text="x")
    app.activate("win.save")
    app.wait(modified=False)
    assert other.read_text() == "x" and other.samefile(path)
    assert not list(app.folder.glob(".mijhar-*"))


@pytest.mark.once
def test_a_failed_save_keeps_both_the_file_and_the_text(app):
    original = PROGRAM + "// padding\n" * 2000
    path = app.write("big.baa", original)
    app.start("--language=en", path)
    text = add_comment(app)
    wait_for_drafts(app, text)

    limits = resource.prlimit(app.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(app.process.pid, resource.RLIMIT_FSIZE, (8192, limits[1]))
    app.activate("win.save")
    resource.prlimit(app.process.pid, resource.RLIMIT_FSIZE, limits)
    app.find(text=re.compile("Cannot save big.baa: There is no room"))
    app.answer("Cancel")

    path.chmod(0o444)
    app.key("ctrl+s")
    app.find(text=re.compile("read-only"))
    assert path.read_text() == original and not list(app.folder.glob(".mijhar-*"))
    app.answer("Save As…")
    app.choose_file(app.folder / "copy.baa")
    app.wait(name="copy.baa", modified=False)
    assert (app.folder / "copy.baa").read_text() == text


@pytest.mark.once
def test_changes_on_disk_are_noticed(app):
    path = app.write("a.baa", PROGRAM)
    app.start("--language=en", path)
    path.write_text(PROGRAM + "// one\n")
    app.wait(text=PROGRAM + "// one\n", modified=False)

    mine = add_comment(app)
    path.write_text(PROGRAM + "// two\n")
    app.click(text="Keep My Text")
    app.key("ctrl+s")
    app.find(text="Changed on Disk")
    assert path.read_text() == PROGRAM + "// two\n"
    app.answer("Overwrite")
    app.wait(modified=False)
    assert path.read_text() == mine

    path.unlink()
    app.find(text="This file has been deleted or moved.")
    app.wait(text=mine, modified=True)


def test_closing_asks_and_the_session_comes_back(app):
    paths = [app.write(f"{name}.baa", PROGRAM) for name in "abc"]
    app.start("--language=en", "--view=asm", "-O0", *paths)
    app.key("ctrl+Page_Up")
    app.wait(name="b.baa")
    saved = add_comment(app)
    app.key("ctrl+w")
    app.answer("Cancel")
    app.key("ctrl+w")
    app.answer("Save")
    app.wait(documents=["a.baa", "c.baa"], name="c.baa")
    assert paths[1].read_text() == saved

    wait_for_drafts(app, add_comment(app))
    app.key("ctrl+shift+c", "ctrl+q")
    app.click(inside="AdwMessageDialog", text="Discard")
    app.finish()

    app.start().wait(documents=["a.baa", "c.baa"], name="c.baa", text=PROGRAM, level=0)
    app.find(type="MijharAsmView")
    app.find(type="MijharConsole")
    app.click(inside="AdwSplitButton", type="GtkMenuButton")
    app.click(text=re.compile("^b.baa"))
    app.wait(name="b.baa", text=saved)


def test_unsaved_text_is_offered_back_after_a_kill(app):
    path = app.write("a.baa", as_windows(PROGRAM))
    app.start("--language=en", path)
    edited = add_comment(app)
    app.activate("win.new::c")
    untitled = add_comment(app)
    app.settle()
    app.click(type="MijharListing")
    app.find(type="MijharListing", focused=True)
    app.activate("step.open")
    step = app.wait(lambda state: state["name"].endswith(".ir"))
    wait_for_drafts(app, edited, untitled, step["text"])
    app.kill()

    app.start("--language=en")
    app.wait(documents=["a.baa", "untitled-1.c", step["name"]], text=step["text"], modified=False)
    app.activate("win.close-document")
    app.activate(f"win.open-uri::{path.as_uri()}")
    app.wait(text=edited, modified=True)
    assert path.read_bytes() == as_windows(PROGRAM)
    app.click(text="Keep It")
    app.key("ctrl+s")
    wait_for_drafts(app, untitled)
    assert path.read_bytes() == as_windows(edited)

    app.key("ctrl+Page_Down")
    app.wait(text=untitled, modified=True)
    app.click(text="Discard")
    app.answer("Discard")
    wait_for_drafts(app)


def test_state_that_is_damaged_or_newer_is_never_destroyed(app):
    newer = '{"version": 2, "text": "later", "tabs": []}'
    damaged = '{"version": 1, "text": "cut sho'
    (app.store / "drafts").mkdir(parents=True)
    for name, content in [
        ("session.json", newer),
        ("drafts/newer.json", newer),
        ("drafts/damaged.json", damaged),
        ("drafts/odd.json", '{"version": 1, "text": "kept", "name": 7, "encoding": 99}'),
    ]:
        (app.store / name).write_text(content)
    app.start().wait(text="kept", modified=True)
    app.find(inside="AdwToastWidget", type="GtkLabel")
    app.stop()
    kept = [path.read_text() for path in app.store.rglob("*.json*")]
    assert (kept.count(newer), kept.count(damaged)) == (2, 1)


@pytest.mark.once
def test_a_second_command_opens_in_the_window_and_refuses_by_name(app):
    app.start("--language=en")
    app.write("image.baa", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1")
    os.truncate(app.write("huge.baa", ""), 17 << 20)
    os.mkfifo(app.folder / "pipe.baa")
    app.write("sub/ملف <جيد>.baa", PROGRAM)
    refused = ["image.baa", "huge.baa", "pipe.baa", "missing.baa"]
    names = [f"../{name}" for name in refused] + ["ملف <جيد>.baa"]
    result = execute([app.program, "-O1", *names], app.folder / "sub", env=app.environment)
    assert result.returncode == 1
    assert re.findall("Cannot open `(.*?)`", result.stderr) == refused
    app.settle(documents=["ملف <جيد>.baa"], level=1)
    app.find(inside="AdwToastWidget", text=re.compile("Cannot open image.baa"))
