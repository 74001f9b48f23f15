"""One desktop for each worker, and a fresh home for each test."""

import contextlib

import pytest

from desktop import App, Desktop
from hiccups import hiccups


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    started = Desktop(tmp_path_factory.mktemp("desktop"))
    yield started
    started.close()


@pytest.fixture
def app(build, desktop, tmp_path, request):
    """Not yet started. The test fails if the app logs a critical, or ends badly."""
    driven = App(build / "app" / "mijhar", desktop, tmp_path)
    with hiccups(driven) if request.config.getoption("hiccups") else contextlib.nullcontext():
        yield driven
    driven.stop()
