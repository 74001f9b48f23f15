"""A very busy machine, on demand: shows the tests that pass only when nothing is late."""

import contextlib
import random
import signal
import threading
import time
from unittest import mock

# Seconds: longer than the wait for a tooltip or a second click.
LONGEST = 0.9


def hiccup():
    time.sleep(random.uniform(0, LONGEST))


def sometimes_late(function):
    def late(*arguments):
        if random.random() < 0.25:
            hiccup()
        return function(*arguments)

    return late


@contextlib.contextmanager
def hiccups(app):
    """Now and then, holds back the test's input or stops the app."""
    done = threading.Event()

    def stop_now_and_then():
        while not done.wait(random.uniform(0, LONGEST)):
            if process := app.process:
                process.send_signal(signal.SIGSTOP)
                hiccup()
                process.send_signal(signal.SIGCONT)

    thread = threading.Thread(target=stop_now_and_then)
    thread.start()
    try:
        with mock.patch.object(app.desktop, "run", sometimes_late(app.desktop.run)):
            yield
    finally:
        done.set()
        thread.join()
