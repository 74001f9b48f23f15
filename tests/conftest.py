"""Runs every test against each build named by --build: the optimized and the sanitized one."""

import os
from pathlib import Path

import pytest

from harness import ROOT, Baa


def pytest_addoption(parser):
    parser.addoption("--build", action="append", help="a Meson build folder; repeatable")


def pytest_configure(config):
    os.environ["LC_ALL"] = "C.UTF-8"
    os.environ.pop("MIJHAR_LANGUAGE", None)
    # A sanitizer's report must not pass for the status 1 of a refused program.
    os.environ["ASAN_OPTIONS"] = "exitcode=99"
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


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(config, "workerinput"):
        return
    passed, failed, errors = (len(reporter.stats.get(k, [])) for k in ("passed", "failed", "error"))
    reporter.write_line(f"{passed} passed, {failed + errors} failed")
