"""What the tests of the extension share: the dialogs as Inkscape would fill them in, and a few small drawings."""

import os
import subprocess
import time
from pathlib import Path

from lxml import etree

from marker_compact.inkscape.dialogs import answer
from marker_compact.inkscape.fields import DialogFields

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
