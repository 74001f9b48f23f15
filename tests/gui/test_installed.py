"""The package and `meson install`, away from the checkout, and the command line."""

import re
import struct

import pytest

from desktop import QUARK_TABLE
from harness import ROOT, execute

SUM = ROOT / "resources" / "examples" / "sum.baa"


def succeed(*command, cwd):
    result = execute(command, cwd, timeout=600)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.once
def test_the_package_works_wherever_it_is_unpacked(app, build):
    package = succeed(ROOT / "resources/packaging/make-deb", build, ".", cwd=app.folder).strip()
    depends = set(re.findall(r"[\w.+-]+", succeed("dpkg-deb", "-f", package, "Depends", cwd="/")))
    assert {"libgtk-4-1", "libadwaita-1-0", "libgvc6", "gcc", "libc6-dev"} <= depends
    succeed("dpkg-deb", "-x", package, "مجلد آخر", cwd=app.folder)
    prefix = app.folder / "مجلد آخر" / "usr"
    share = prefix / "share"

    for program in ("mijhar", "baa"):
        assert str(ROOT).encode() not in (prefix / "bin" / program).read_bytes()
        assert (share / "man" / "man1" / f"{program}.1.gz").exists()
    entry = share / "applications" / "org.mijhar.Mijhar.desktop"
    assert succeed("desktop-file-validate", entry, cwd="/") == ""
    assert "Name[ar]=مِجهَر" in entry.read_text()
    metainfo = share / "metainfo" / "org.mijhar.Mijhar.metainfo.xml"
    report = execute(["appstreamcli", "validate", "--no-net", "--no-color", metainfo], "/").stdout
    assert set(re.findall(r"^[EW]: .*?: (\S+)", report, re.M)) <= {"url-homepage-missing"}
    succeed("update-mime-database", share / "mime", cwd="/")
    assert "text/x-baa:*.baa" in (share / "mime" / "globs").read_text()

    assert "5050" in succeed(prefix / "bin" / "baa", "--run", SUM, cwd=app.folder)
    app.program = prefix / "bin" / "mijhar"
    app.start().click(text="شغّل")
    app.wait(lambda state: state["console"].endswith("5050\n"))
    assert "missing" not in app.log.read_text()


@pytest.mark.once
def test_a_screenshot_leaves_no_trace(app):
    options = ["--size=1100x640", "--view=cfg", "--function=مجموع", "--step=mem2reg", "-O1"]
    result = execute([app.program, "--screenshot=a.png", *options, SUM], app.folder,
                     env=app.environment)
    assert result.returncode == 0 or QUARK_TABLE in result.stderr, result.stderr
    picture = (app.folder / "a.png").read_bytes()
    assert struct.unpack(">II", picture[16:24]) == (1100, 640) and len(picture) > 30000
    assert not app.store.exists() and not list(app.home.rglob("keyfile"))


@pytest.fixture
def mijhar(build, tmp_path):
    """Runs it with no display."""
    command = [build / "app" / "mijhar", "--language=en"]
    environment = {"DISPLAY": "", "WAYLAND_DISPLAY": ""}
    return lambda *arguments: execute([*command, *arguments], tmp_path, env=environment)


def test_export_needs_no_display(mijhar, tmp_path):
    def exported(view, name, *options):
        result = mijhar(f"--export={view}", "-o", name, "--function=مجموع", *options, SUM)
        assert result.returncode == 0, result.stderr
        return (tmp_path / name).read_bytes()

    assert b"phi" not in exported("cfg", "a.dot", "--step=0")
    assert b"phi" in exported("cfg", "a.dot", "--step=mem2reg")
    assert exported("dominators", "a.pdf").startswith(b"%PDF")
    assert b"mem2reg" in exported("passes", "a.html", "-O1")


@pytest.mark.once
def test_a_bad_command_line_says_what_is_wrong(mijhar, tmp_path):
    (tmp_path / "bad.baa").write_text("صحيح الرئيسية() { إرجع س. }")
    export = ["--export=cfg", "-o", "a.svg"]
    for arguments, status, message in [
        (["--view=hex"], 2, "`--view` cannot be `hex`"),
        (["-O3"], 2, "`-O` cannot be `3`"),
        (["--step=-1"], 2, "`--step` cannot be `-1`"),
        (["--export=cfg", SUM], 2, "-o OUTPUT FILE"),
        ([*export, "--function=nowhere", SUM], 2, "no function `nowhere`"),
        ([*export, "--step=999", SUM], 2, "no step 999"),
        ([*export, "bad.baa"], 1, "bad.baa:1:"),
        (["--export=cfg", "-o", "nowhere/a.svg", SUM], 4, "a.svg"),
        ([SUM], 1, "no display"),
    ]:
        result = mijhar(*arguments)
        assert (result.returncode, message in result.stderr) == (status, True), result.stderr
    assert not (tmp_path / "a.svg").exists()
