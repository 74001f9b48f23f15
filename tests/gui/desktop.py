"""A desktop of the test's own (X server, session bus, home folder) and the real app on it.

Keys and clicks go in through xdotool. What the window holds comes back over the Inspect interface
of docs/app.md. Nothing sleeps for a fixed time: every step waits for a condition.
"""

import os
import re
import signal
import subprocess
import time

from gi.repository import Gio, GLib

NAME = "org.mijhar.Mijhar"
# Seconds, which only a failing test uses up.
PATIENCE = int(os.environ.get("MIJHAR_TEST_PATIENCE", 120))
# GLib's first table of quarks, and crumbs from GTK. Their stacks are too short to suppress by.
TOOLKIT_LEAK_BYTES = 16384 + 1024
# GLib abandons its first table of quarks when it outgrows it, with no frame to suppress it by.
QUARK_TABLE = "SUMMARY: AddressSanitizer: 16384 byte(s) leaked in 1 allocation(s)."
# A corner that no window reaches. Left over a widget, the pointer would bring up a tooltip or a
# card after half a second, and that would take the next click if the machine is slow.
PARK_POINTER = ["mousemove", 1409, 909]

BUS_CONFIGURATION = """<busconfig>
  <type>session</type>
  <listen>unix:tmpdir=/tmp</listen>
  <policy context="default">
    <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
  </policy>
</busconfig>"""


def plain(text):
    """The text without its invisible direction marks."""
    return re.sub("[\u200e\u200f\u061c\u2066-\u2069]", "", text)


def wait_for(condition, describe=lambda: ""):
    """Polls until the condition gives something true, and gives that."""
    deadline = time.monotonic() + PATIENCE
    pause = 0.01
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting: {describe()}"
        time.sleep(pause)
        pause = min(pause * 1.5, 0.3)
    return value


def start_server(command, address_option):
    """Starts a server that writes its address to a descriptor once it is ready."""
    reader, writer = os.pipe()
    server = subprocess.Popen(
        [*command, *address_option(writer)], pass_fds=[writer], stderr=subprocess.DEVNULL
    )
    os.close(writer)
    with open(reader) as pipe:
        address = pipe.readline().strip()
    assert address, f"{command[0]} did not start"
    return server, address


class Desktop:
    """An X server with no window manager and no key repeat, and a bus that starts no services."""

    def __init__(self, folder):
        (folder / "bus.conf").write_text(BUS_CONFIGURATION)
        self.x, display = start_server(
            ["Xvfb", "-screen", "0", "1410x910x24", "-noreset", "-nolisten", "tcp", "-r"],
            lambda fd: ["-displayfd", str(fd)],
        )
        self.daemon, address = start_server(
            ["dbus-daemon", "--nofork", f"--config-file={folder / 'bus.conf'}"],
            lambda fd: [f"--print-address={fd}"],
        )
        flags = Gio.DBusConnectionFlags
        self.bus = Gio.DBusConnection.new_for_address_sync(
            address, flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION, None, None
        )
        self.environment = {
            "DISPLAY": f":{display}",
            "DBUS_SESSION_BUS_ADDRESS": address,
            "GDK_BACKEND": "x11",
            "GSK_RENDERER": "cairo",
            "GTK_A11Y": "none",
            "GSETTINGS_BACKEND": "keyfile",
            "GIO_USE_VFS": "local",
        }
        self.set_layout("us,ara")
        self.run("xdotool", *PARK_POINTER)

    def run(self, *command):
        environment = {**os.environ, **self.environment}
        subprocess.run([str(word) for word in command], env=environment, check=True)

    def set_layout(self, layout):
        self.run("setxkbmap", "-layout", layout)

    def close(self):
        self.bus.close_sync(None)
        for server in (self.daemon, self.x):
            server.terminate()
            server.wait()


class App:
    """One `mijhar` at a time, with a home that lasts from one start to the next."""

    def __init__(self, program, desktop, folder):
        self.program = program
        self.desktop = desktop
        self.folder = folder
        self.home = folder / "home"
        self.store = self.home / "state" / "mijhar"
        self.log = folder / "mijhar.log"
        self.process = None
        settings = self.home / "config" / "gtk-4.0" / "settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text("[Settings]\ngtk-enable-animations=0\ngtk-cursor-blink=0\n")
        self.environment = {
            **desktop.environment,
            "HOME": str(self.home),
            "TMPDIR": str(self.home),
            "XDG_CONFIG_HOME": str(self.home / "config"),
            "XDG_DATA_HOME": str(self.home / "data"),
            "XDG_STATE_HOME": str(self.home / "state"),
            "XDG_CACHE_HOME": str(folder.parent / "cache"),
            "MIJHAR_INSPECT": "1",
        }

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def start(self, *arguments, **options):
        """Returns once the window is shown and its document compiled."""
        with open(self.log, "ab") as log:
            self.process = subprocess.Popen(
                [self.program, *arguments],
                cwd=self.folder,
                env={**os.environ, **self.environment},
                stdout=log,
                stderr=log,
                **options,
            )
        wait_for(self.is_answering)
        self.focus(self.find(type="MijharWindow"))
        self.settle()
        return self

    def is_answering(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return "name" in self.state()
        except GLib.Error:
            return False

    def call(self, method, parameters=None):
        path = "/" + NAME.replace(".", "/")
        return self.desktop.bus.call_sync(
            NAME, path, f"{NAME}.Inspect", method, parameters, None, 0, PATIENCE * 1000, None
        ).get_child_value(0)

    def state(self):
        return self.call("State").unpack()

    def wait(self, condition=lambda state: True, **wanted):
        """Gives the state once it has these values and meets the condition."""

        def check():
            state = self.state()
            is_met = all(state.get(key) == value for key, value in wanted.items())
            return is_met and condition(state) and state

        return wait_for(check, lambda: f"{wanted} in {str(self.state())[-3000:]}")

    def settle(self, **wanted):
        """Also waits for the views to show the present text."""
        return self.wait(current=True, busy=False, **wanted)

    def synchronize(self):
        """Returns once the app has handled every key and click sent so far."""
        self.call("Synchronize")

    def activate(self, action):
        """Does what a menu item would: "win.save", "explorer.view::asm"."""
        assert self.call("Activate", GLib.Variant("(s)", (action,))).unpack(), action

    def widgets(self, inside="", **wanted):
        """Those on the screen with these values, within a widget of the type `inside`."""
        listed = self.call("Widgets")
        found = []
        for index in range(listed.n_children()):
            widget = listed.get_child_value(index)
            # Unpacking is slow, so it is done for the matches only.
            values = (widget.lookup_value(key.replace("_", "-"), None) for key in wanted)
            if all(is_match(value, want) for value, want in zip(values, wanted.values())):
                found.append(widget.unpack())
        return [widget for widget in found if inside in widget["inside"]]

    def find(self, **wanted):
        """Waits for such a widget to have a place. A string may also be a compiled pattern."""

        def look():
            return [widget for widget in self.widgets(**wanted) if widget["box"][2] > 0]

        return wait_for(look, lambda: f"{wanted} among {self.texts()}")[-1]

    def wait_until_gone(self, **wanted):
        wait_for(lambda: not self.widgets(**wanted), lambda: wanted)
        self.focus(self.find(type="MijharWindow"))

    def texts(self, inside=""):
        labels = self.widgets(inside, type=re.compile("GtkLabel|GtkInscription|MijharSentence"))
        return [plain(label["text"]) for label in labels]

    def focus(self, widget):
        """Gives the keyboard to a widget's window, as a window manager would."""
        self.desktop.run("xdotool", "windowfocus", "--sync", widget["window"])

    def click_at(self, widget, x, y):
        left, top, _, _ = widget["box"]
        place = ["--window", widget["window"], left + x, top + y]
        self.desktop.run("xdotool", "mousemove", *place, "click", 1, *PARK_POINTER)

    def click(self, **wanted):
        widget = self.find(**wanted)
        self.click_at(widget, widget["box"][2] // 2, widget["box"][3] // 2)

    def answer(self, label):
        """Presses a button of the question that is being asked."""
        window = self.find(inside="AdwMessageDialog", text=label)["window"]
        self.click(inside="AdwMessageDialog", text=label)
        self.wait_until_gone(window=window)

    def choose_file(self, path):
        """Answers a chooser that is asking where to save."""
        chooser = self.find(type="GtkFileChooserDialog")
        self.focus(chooser)
        self.find(inside="GtkFileChooserEntry", focused=True)
        self.key("ctrl+a")
        self.type(str(path))
        self.find(type="GtkFileChooserEntry", text=str(path))
        self.key("Return")
        self.wait_until_gone(window=chooser["window"])

    def key(self, *keys):
        self.desktop.run("xdotool", "key", *keys)

    def type(self, text):
        """Types with the keys of the us and ara layouts, which have no Arabic digits."""
        self.desktop.run("xdotool", "type", "--delay", "4", "--", text.replace("\n", "\r"))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def finish(self):
        """Waits for the app to end, and fails if it did so badly or has logged a fault."""
        status = self.process.wait(PATIENCE)
        log = self.log.read_text(errors="replace")
        self.log.unlink()
        leaked = re.search(r"SUMMARY: AddressSanitizer: (\d+) byte\(s\) leaked", log)
        is_clean = int(leaked[1]) <= TOOLKIT_LEAK_BYTES if leaked else status == 0
        assert is_clean and "CRITICAL" not in log, log

    def stop(self):
        if self.process is None or self.process.returncode is not None:
            return
        self.process.send_signal(signal.SIGTERM)
        try:
            self.finish()
        finally:
            self.kill()


def is_match(value, wanted):
    if value is None:
        return False
    value = value.unpack()
    if isinstance(wanted, re.Pattern):
        return wanted.search(plain(value)) is not None
    return (plain(value) if isinstance(value, str) else value) == wanted
