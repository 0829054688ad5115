"""Two ways to use the workbench: by its page in Chromium, and by its actions alone."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from marker_compact.workbench.actions import ACTIONS, DOWNLOADS, UPLOADS
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.destination import Destination
from marker_compact.workbench.history import File
from marker_compact.workbench.recovery import Recovery
from marker_compact.workbench.values import Values

PATIENCE_MS = 30_000
"""It only keeps a failure from hanging."""
QUICK = {"iterations": "1", "threads": "1"}


def own_home(folder):
    """An environment whose recovery folder lies in `folder`, on Linux and on macOS."""
    return os.environ | {"XDG_STATE_HOME": str(folder)} | ({"HOME": str(folder)} if sys.platform == "darwin" else {})


@contextmanager
def command(folder, *arguments):
    """The workbench's process, and its address."""
    words = [sys.executable, "-m", "marker_compact", "workbench", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=own_home(folder)) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.kill()


class Desk:
    """A bench, with no server and no page."""

    def __init__(self, folder, source=None, name="top.svg"):
        self.bench = Bench(Recovery(folder / "recovery"), Destination("file", folder / "out.svg"))
        if source is not None:
            self.upload("open", name, source)

    def do(self, action, /, **values):
        self.bench.do(ACTIONS[action], Values(values))

    def upload(self, purpose, name, data):
        self.bench.do(UPLOADS[purpose], File(name, data))

    def download(self, what, **values):
        return self.bench.look(DOWNLOADS[what], Values(values))

    def set(self, **settings):
        for name, text in settings.items():
            self.do("set", settings={name.replace("_", "-"): text})

    def nest(self, **settings):
        """Returns the marker's SVG."""
        self.set(**QUICK, **settings)
        self.do("search", mode="nest")
        return self.bench.drawing()

    @property
    def pattern(self):
        return self.bench.shown.pattern.view

    @property
    def lays(self):
        return self.bench.shown.markers.view["lays"]

    def drawn(self, name):
        return [piece["name"] for piece in self.pattern["pieces"]].index(name)

    def laid(self, name):
        return [piece["name"] for piece in self.lays[0]["pieces"]].index(name)

    def centre(self, name):
        return list(self.bench.shown.laid[0].placements[self.laid(name)].outline.centroid.coords[0])

    def move(self, name, to=None, **values):
        self.do("move", lay=0, piece=self.laid(name), to=to or self.centre(name), **values)


class Tab:
    """A page in Chromium. Each step waits for what it began, and none for a length of time."""

    def __init__(self, page):
        self.page, self.errors = page, []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.errors.append(error))
        page.on("filechooser", lambda chooser: None)  # Listening from the start, no chooser is missed.

    def visit(self, address):
        with self.page.expect_response("**/do/greet"):
            self.page.goto(address)
        self.settle()

    def settle(self):
        self.page.wait_for_selector("body:not(.waiting)")

    def click(self, name, exact=False):
        self.page.get_by_role("button", name=name, exact=exact).first.click()
        self.settle()

    def double_click(self, name):
        self.page.get_by_role("button", name=name).first.dblclick()
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()

    def choose(self, button, name, data):
        with self.page.expect_file_chooser() as chooser:
            self.click(button)
        with self.page.expect_response("**/upload/*"):
            chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
        self.settle()

    def fill(self, label, text):
        field = self.page.get_by_label(label).first
        field.evaluate("field => field.closest('details')?.setAttribute('open', '')")
        field.fill(text)
        field.blur()
        self.settle()

    def nest(self, width):
        self.click("Next: the marker")
        for label, text in {"Cloth width": width, "Rounds": "1", "Processor cores": "1"}.items():
            self.fill(label, text)
        self.click("Make the marker")

    def middle(self, selector, name):
        box = self.page.locator(selector, has_text=name).first.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, right, down=0):
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(start[0] + right, start[1] + down, steps=3)
        mouse.up()
        self.settle()

    def poses(self):
        drawn = "pieces => pieces.map(each => [each.dataset.laid, each.querySelector('g').getAttribute('transform')])"
        return dict(self.page.locator(".laid").evaluate_all(drawn))

    def text(self, selector):
        return self.page.inner_text(selector)

    def download(self, button):
        with self.page.expect_download() as download:
            self.click(button)
        return Path(download.value.path()).read_bytes()
