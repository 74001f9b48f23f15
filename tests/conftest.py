"""Runs every test against each build named by --build: the optimized and the sanitized one."""

import fcntl
import os
import subprocess
from pathlib import Path

import pytest

from harness import ROOT, Baa


def pytest_addoption(parser):
    parser.addoption("--build", action="append", help="a Meson build folder; repeatable")
    parser.addoption("--hiccups", action="store_true", help="pause the window's tests at random")


def pytest_configure(config):
    os.environ["LC_ALL"] = "C.UTF-8"
    os.environ.pop("MIJHAR_LANGUAGE", None)
    # A sanitizer's report must not pass for the status 1 of a refused program.
    os.environ["ASAN_OPTIONS"] = "exitcode=99"
    os.environ["LSAN_OPTIONS"] = f"suppressions={ROOT}/tests/leaks.supp:print_suppressions=0"
    os.environ["UBSAN_OPTIONS"] = "halt_on_error=1:print_stacktrace=1:exitcode=99"


def pytest_generate_tests(metafunc):
    if "build" not in metafunc.fixturenames:
        return
    folders = metafunc.config.getoption("build") or [ROOT / "build"]
    builds = [Path(folder).resolve() for folder in folders]
    if metafunc.definition.get_closest_marker("once"):
        builds = builds[:1]
    metafunc.parametrize("build", builds, ids=[build.name for build in builds])


@pytest.fixture
def baa(build, tmp_path):
    return Baa(build, tmp_path)


@pytest.fixture(scope="session")
def wine(request):
    """The environment for running `wine`, with a prefix that is kept and a server that lingers."""
    prefix = Path((request.config.getoption("build") or [ROOT / "build"])[0]).resolve() / "wine"
    prefix.mkdir(exist_ok=True)
    environment = {
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
        "DISPLAY": "",
    }
    # The services inherit these streams, so a program must not be the one to start them.
    quiet = {stream: subprocess.DEVNULL for stream in ("stdin", "stdout", "stderr")}
    with open(prefix / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        subprocess.run(["wineserver", "-p120"], env={**os.environ, **environment}, **quiet)
        subprocess.run(["wineboot"], env={**os.environ, **environment}, check=True, **quiet)
    return environment


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(config, "workerinput"):
        return
    passed, failed, errors = (len(reporter.stats.get(k, [])) for k in ("passed", "failed", "error"))
    reporter.write_line(f"{passed} passed, {failed + errors} failed")
