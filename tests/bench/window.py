"""Times the real window, from the keys that xdotool presses to the frames in the app's trace.

These are times on the wall clock, so they need an idle machine. docs/performance.md has the method.
"""

import contextlib
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

sys.path.append(str(Path(__file__).resolve().parent.parent / "gui"))
from desktop import App, Desktop, wait_for  # noqa: E402

MIJHAR = Path(__file__).resolve().parents[2] / "build" / "app" / "mijhar"
VIEWS = ["tokens", "ast", "ir", "cfg", "dominators", "registers", "asm"]  # on Ctrl+1 to Ctrl+7
# The number at the end of a statement, where any other number would do.
LAST_NUMBER = re.compile(r"(?<=[+*^] )[٠-٩]+\)+\.$")
# Each key, pressed before such a number, leaves a valid program unlike the one before.
EDITS = ["7", "3", "BackSpace", "BackSpace", "minus", "BackSpace"]
PAUSE = 0.1  # between keys, as of a quick typist


class Frame(NamedTuple):
    delay: float  # since the last key
    state: str
    version: int


class Window:
    """The app with one file open, and its trace. Times are in seconds."""

    def __init__(self, app, source):
        self.app = app
        self.lines = source.read_text().splitlines()
        self.trace = (app.folder / "trace").open("rb")
        self.unread = b""
        self.keys = []
        self.frames = []
        self.turns = []
        self.version = 0

    def read(self):
        *lines, self.unread = (self.unread + self.trace.read()).split(b"\n")
        for kind, moment, *rest in (line.decode().split() for line in lines):
            if kind == "key":
                self.keys.append(int(moment))
                self.frames = []
            elif kind == "turn":
                self.turns.append([int(each) / 1e6 for each in rest])
            elif self.keys:
                self.version = int(rest[1])
                delay = (int(moment) - self.keys[-1]) / 1e6
                self.frames.append(Frame(delay, rest[0], self.version))

    def press(self, *keys, edits=False):
        """Gives the time from the last key until every view has followed it."""
        self.read()
        count, version = len(self.keys) + len(keys), self.version
        self.app.key(*keys)
        time.sleep(PAUSE)

        def settled():
            self.read()
            quiet = list(takewhile(lambda frame: frame.state != "busy", reversed(self.frames)))
            return len(self.keys) == count and quiet and quiet[-1]

        frame = wait_for(settled, lambda: f"a frame after {keys}: {self.frames}")
        assert frame.state == "good", f"{keys} left a faulty program"
        assert not edits or frame.version > version, f"{keys} changed nothing"
        return frame.delay

    def go_to_number(self, fraction):
        """Puts the caret before the first such number that is this far into the file."""
        line = int(len(self.lines) * fraction)
        while not (number := LAST_NUMBER.search(self.lines[line - 1])):
            line += 1
        self.press("ctrl+i")
        self.press(*str(line + 1), "Return")
        self.press(*["Right"] * (len(number[0]) + 1))  # backwards, in Baa

    def edit(self, places, rounds):
        delays = []
        for place in range(places):
            self.go_to_number((place + 0.5) / places)
            delays += [self.press(key, edits=True) for key in EDITS * rounds]
        return delays

    def step(self, count):
        self.press("ctrl+F6")
        return [self.press("F7") for _ in range(count)]

    def select(self, count):
        return [self.press("Down") for _ in range(count)]

    def show(self, view):
        return self.press(f"ctrl+{VIEWS.index(view) + 1}")

    def longest_stall(self):
        """Since the last call: on the wall clock, and in processor time."""
        self.read()
        longest, self.turns = [max(times) for times in zip((0, 0), *self.turns)], []
        return longest

    def peak_megabytes(self):
        status = Path(f"/proc/{self.app.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024


@contextlib.contextmanager
def window_on(source):
    """Opens the file in a running app, as a file manager would."""
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as stack:
        folder = Path(name) / "app"
        folder.mkdir()
        desktop = stack.enter_context(contextlib.closing(Desktop(folder)))
        app = App(MIJHAR, desktop, folder)
        app.environment["MIJHAR_TRACE"] = str(folder / "trace")
        stack.callback(app.stop)
        window = Window(app.start("--size=1400x900"), source)
        window.press("ctrl+Home")
        window.longest_stall()
        subprocess.run([MIJHAR, "-O2", source.resolve()], env={**os.environ, **app.environment},
                       check=True)
        window.press("ctrl+Home")
        yield window


def percentile(delays, rank=95):
    return sorted(delays)[math.ceil(len(delays) * rank / 100) - 1]


def show(what, *times):
    print(f"  {what:44}", *(f"{seconds * 1000:9.0f} ms" for seconds in times), flush=True)


def measure_small(source, shape, gcc_seconds, report):
    with window_on(source) as window:
        window.press("ctrl+F7")
        delays = window.edit(places=5, rounds=2)
        report(f"a key, 1,000 lines, {shape}", percentile(delays), gcc_seconds, "s", at_most=0.1)
        show("  its median", percentile(delays, 50))
        show(f"one step, 1,000 lines, {shape}", percentile(window.step(20)))
        show(f"the selection, 1,000 lines, {shape}", percentile(window.select(20)))
        window.press("ctrl+F7")
        for view in VIEWS:
            window.show(view)
            delays = window.edit(places=2, rounds=2)
            times = percentile(delays), percentile(delays, 50)
            show(f"a key, and its median, showing {view}", *times)


def measure_large(source, shape):
    with window_on(source) as window:
        print(f"  100,000 lines, {shape}: longest stall, its processor time, longest wait")

        def show_stall(what, delays):
            show("  " + what, *window.longest_stall(), max(delays))

        show("  opening", *window.longest_stall())
        show_stall("typing", window.edit(places=1, rounds=1))
        show_stall("stepping", window.step(12))
        show_stall("selecting", window.select(12))
        show_stall("switching views", [window.show(view) for view in VIEWS])
        print(f"    {'peak memory':42} {window.peak_megabytes():9.0f} MB", flush=True)
