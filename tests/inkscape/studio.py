"""What the tests of the extension share: the dialogs as Inkscape would fill them in, a few drawings, and a mouse."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from marker_compact.inkscape.dialogs import answer
from marker_compact.inkscape.fields import DialogFields, Reply

ROOT = Path(__file__).resolve().parents[2]
JACKET = ROOT / "examples/jacket.svg"
MAIN = ROOT / "marker_compact.inx"
RULES = ROOT / "extension/rules.inx"
DIALOG_FILES = [MAIN, *sorted(ROOT.glob("extension/*.inx"))]
INX = "{http://www.inkscape.org/namespace/inkscape/extension}"
QUICK = {"iterations": 1, "threads": 1}


def drawing(body):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" id="root" '
        f'width="2000mm" height="1500mm" viewBox="0 0 2000 1500">{body}</svg>'
    ).encode()


PANELS = drawing(
    """<g id="front" fill="none" stroke="black">
         <path id="front_edge" d="M 20,20 H 620 L 560,420 H 20 Z"/>
         <path id="stroke" d="M 100,200 H 400"/><circle id="dot" cx="200" cy="300" r="3"/>
       </g>
       <path id="back" d="M 900,40 H 1480 V 420 H 960 Z" fill="none" stroke="black"/>
       <path id="yoke" d="M 700,900 H 1200 L 1100,1150 H 760 Z" fill="none" stroke="black"/>"""
)


def defaults(dialog):
    """What Inkscape passes for an untouched dialog."""
    values = {}
    for param in etree.parse(dialog).iter(INX + "param"):
        first = next(param.iterchildren(INX + "option", INX + "page"), None)
        values[param.get("name")] = (param.text or "") if first is None else first.get("value", first.get("name"))
    return values


def arguments(dialog, *selection, **changed):
    values, changed = defaults(dialog), {name.replace("_", "-"): value for name, value in changed.items()}
    assert changed.keys() <= values.keys()
    # Inkscape passes nothing for an empty field.
    filled = [f"--{name}={value}" for name, value in (values | changed).items() if value != ""]
    return [f"--id={name}" for name in selection] + filled


def apply(dialog, source, *selection, **changed):
    return answer(DialogFields.parse(arguments(dialog, *selection, **changed)), source)


def applied(dialog, source, *selection, **changed):
    reply = apply(dialog, source, *selection, **changed)
    assert reply.message == ""
    return reply.file


def marked(source, name):
    return etree.fromstring(source).xpath(f"//*[@data-marker-{name}]")


def words(source):
    return " ".join(" ".join(etree.fromstring(source).itertext()).split())


def until(condition, seconds=60):
    """The first true value of `condition`. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


def xdotool(display, *command):
    environment = os.environ | {"DISPLAY": display}
    return subprocess.run(["xdotool", *command], env=environment, capture_output=True, text=True, timeout=30).stdout


def focus(display, title):
    window = until(lambda: xdotool(display, "search", "--onlyvisible", "--name", title).split())[0]
    xdotool(display, "windowactivate", window)
    until(lambda: xdotool(display, "getactivewindow").strip() == window)
    return window


@contextmanager
def engine(display, dialog, source, **changed):
    """The engine's process on a screen, as the script starts it. Gives a function that waits for its `Reply`."""
    command = [sys.executable, "-m", "marker_compact.inkscape", *arguments(dialog, **changed)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=os.environ | {"DISPLAY": display}, **pipes) as process:
        process.stdin.write(source)
        process.stdin.close()

        def reply():
            message, _, file = process.stdout.read().partition(b"\0")
            return Reply(file, message.decode())

        try:
            yield reply
        finally:
            process.kill()


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def holds(self, other):
        is_within = self.x <= other.x and other.x + other.width <= self.x + self.width
        return is_within and self.y <= other.y and other.y + other.height <= self.y + self.height and self != other


QUESTION = "Compact Marker: a question"
QUESTION_BUTTONS = ("cancel", "later", "accept", "back", "next")
INKSCAPE = " - Inkscape$"
EXTENSIONS_MENU = (424, 12)
"""Its place in Inkscape's window."""
MENU_ROW = 25
SETTLE_SECONDS = 0.6
"""A window takes no click that could be the second of a double click."""


class Mouse:
    """Works Inkscape and our own windows, on a screen of 1366 by 768."""

    def __init__(self, display, rows_above_ours=4):
        self.display, self.rows_above_ours = display, rows_above_ours

    def do(self, *command):
        return xdotool(self.display, *map(str, command))

    def windows(self, title):
        return self.do("search", "--onlyvisible", "--name", title).split()

    def window(self, title):
        return until(lambda: self.windows(title))[0]

    def wait_until_closed(self, title):
        until(lambda: not self.windows(title), seconds=200)

    def _boxes(self, *arguments):
        """Of a window's descendants, on the screen."""
        tree = subprocess.run(["xwininfo", "-display", self.display, *arguments], capture_output=True, text=True)
        found = re.findall(r"(\d+)x(\d+)\+-?\d+\+-?\d+ +\+(-?\d+)\+(-?\d+)$", tree.stdout, re.MULTILINE)
        return {Box(int(x), int(y), int(width), int(height)) for width, height, x, y in found}

    def box(self, window):
        said = subprocess.run(["xwininfo", "-display", self.display, "-id", window], capture_output=True, text=True)
        names = ("Absolute upper-left X", "Absolute upper-left Y", "Width", "Height")
        return Box(*(int(re.search(rf"{name}: +(-?\d+)", said.stdout)[1]) for name in names))

    def click(self, x, y):
        self.do("mousemove", x - 1, y, "sleep", 0.05, "mousemove", x, y, "sleep", 0.05, "click", 1)

    def click_in(self, box):
        self.click(box.x + box.width // 2, box.y + box.height // 2)

    def widgets(self, title):
        """Each of Tk's is a window of X. These hold no other, and come row by row."""
        window = self.window(title)
        time.sleep(SETTLE_SECONDS)
        shown = {box for box in self._boxes("-id", window, "-tree") if min(box.width, box.height) > 1}
        return sorted((box for box in shown if not any(map(box.holds, shown))), key=lambda box: (box.y, box.x))

    def buttons(self, title):
        """Those of one of our own windows, from the left."""
        widgets = self.widgets(title)
        lowest = max(widgets, key=lambda box: box.y + box.height)
        return sorted(box for box in widgets if (box.y, box.height) == (lowest.y, lowest.height))

    def choose(self, number):
        """Clicks a choice of the question that is shown. The first is 0."""
        widgets = self.widgets(QUESTION)
        picture = max(widgets, key=lambda box: box.width * box.height)
        heading, *beside = (
            box for box in widgets if box.x > picture.width + picture.x and box.y < picture.height + picture.y
        )
        self.click_in(sorted(box for box in beside if box.x > heading.x)[number])

    def press(self, button):
        """One of `QUESTION_BUTTONS`."""
        self.click_in(self.buttons(QUESTION)[QUESTION_BUTTONS.index(button)])

    def answer(self, number):
        self.choose(number)
        self.press("next")

    def open_entry(self, name):
        """Clicks one of ours in the Extensions menu, such as "Compact Marker: Export"."""
        canvas = self.box(self.window(INKSCAPE))
        before = set(self.windows("."))
        self.click(canvas.x + EXTENSIONS_MENU[0], canvas.y + EXTENSIONS_MENU[1])
        menu = self.box(until(lambda: set(self.windows(".")) - before).pop())
        roots = (etree.parse(path) for path in DIALOG_FILES)
        names = sorted(root.findtext(INX + "name") for root in roots if root.find(INX + "effect") is not None)
        time.sleep(SETTLE_SECONDS)
        row = self.rows_above_ours + names.index(name)
        self.click(menu.x + menu.width // 2, menu.y + MENU_ROW * row + MENU_ROW // 2)

    def dialog(self, name):
        """The box of an entry's dialog, once it has come to rest."""
        window = self.window(f"^{name}$")
        time.sleep(SETTLE_SECONDS)
        return self.box(window)

    def apply(self, name):
        box = self.dialog(name)
        self.click(box.x + box.width - 45, box.y + box.height - 22)

    def close(self, name):
        box = self.dialog(name)
        self.click(box.x + box.width - 135, box.y + box.height - 22)
        self.wait_until_closed(f"^{name}$")

    def agree(self, title):
        """Presses the rightmost button of one of our small windows: OK, Close, or "Export it as it lies"."""
        self.click_in(self.buttons(title)[-1])
        self.wait_until_closed(title)


def remember(profile, fields):
    """Fills dialogs in as their last use would have, from names such as "compact.width"."""
    preferences = etree.Element("inkscape", version="1.2")
    filled = {f"org.compactmarker.{name}": str(value) for name, value in fields.items()}
    etree.SubElement(preferences, "group", filled, id="extensions")
    (profile / "preferences.xml").write_bytes(etree.tostring(preferences))


@contextmanager
def inkscape_window(display, profile, path, command=("inkscape",)):
    """Inkscape with a drawing open, filling the screen. Gives its mouse."""
    environment = os.environ | {"INKSCAPE_PROFILE_DIR": str(profile), "DISPLAY": display}
    version = subprocess.run([*command, "--version"], env=environment, capture_output=True, check=True).stdout
    with subprocess.Popen([*command, str(path)], env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            mouse = Mouse(display, 4 if b"Inkscape 1.2" in version else 5)
            until(lambda: mouse.box(mouse.window(INKSCAPE)).width > 1300)
            time.sleep(2 * SETTLE_SECONDS)
            yield mouse
        finally:
            process.kill()
