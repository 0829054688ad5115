"""Two ways to use the workbench: by its page in Chromium, and by its actions alone."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from marker_compact.settings.options import Options
from marker_compact.workbench.actions import ACTIONS, DOWNLOADS, LOOKS, UPLOADS
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.destination import Destination
from marker_compact.workbench.history import File
from marker_compact.workbench.recovery import Recovery
from marker_compact.workbench.values import Values

PATIENCE_MS = 120_000
"""It only keeps a failure from hanging."""
QUICK = Options(iterations=1, threads=1)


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
    """A bench, with no server and no page. Its searches stop by count."""

    def __init__(self, folder, source=None, name="top.svg"):
        self.bench = Bench(Recovery(folder / "recovery"), Destination("file", folder / "out.svg"))
        self.bench.search = QUICK
        if source is not None:
            self.upload("open", name, source)

    def do(self, action, /, **values):
        self.bench.do(ACTIONS[action], Values(values))

    def upload(self, purpose, name, data, target=""):
        self.bench.do(lambda bench, file: UPLOADS[purpose](bench, file, target), File(name, data))

    def _of_a_tool(self, tool, points, outward=0, reach=2, **values):
        clicks = [{"at": list(at), "reach": reach, "outward": outward} for at in points]
        return {"pattern": self.patterns[-1]["id"], "tool": tool, "clicks": clicks, **values}

    def draft(self, tool, *points, **values):
        return self.bench.look(LOOKS["draft"], Values(self._of_a_tool(tool, points, **values)))

    def mend(self, tool, *points, **values):
        self.do("mend", **self._of_a_tool(tool, points, **values))

    def by_hand(self, pages=False):
        """With the reader's recognition switched off."""
        for name in ("finds_pieces", "joins_pages")[: 1 + pages]:
            self.do("set_recognition", pattern=self.patterns[-1]["id"], name=name, text="false")
        return self

    @property
    def pieces(self):
        """Those that are not left out, in every size."""
        return [piece for pattern in self.bench.project.patterns for piece in pattern.pieces if not piece.not_cut]

    def download(self, what, **values):
        return self.bench.look(DOWNLOADS[what], Values(values))

    def set(self, material="fabric", **rules):
        for name, text in rules.items():
            self.do("set_rule", material=material, name=name.replace("_", "-"), text=text)

    def order(self, count, size="", pattern=0, **values):
        self.do("set_order", pattern=self.patterns[pattern]["id"], size=size, count=count, **values)

    def nest(self, **rules):
        """Returns the marker's SVG."""
        self.set(**rules)
        self.do("search", mode="nest")
        return self.bench.drawing()

    @property
    def patterns(self):
        return self.bench.shown.patterns["patterns"]

    @property
    def names(self):
        return [piece["name"] for pattern in self.patterns for piece in pattern["pieces"]]

    @property
    def lays(self):
        return self.bench.shown.markers["lays"]

    @property
    def statuses(self):
        return [cloth["status"] for cloth in self.bench.state["cloths"]]

    @property
    def marker(self):
        return self.bench.shown.reports[0].marker

    @property
    def questions(self):
        """The open ones."""
        of_patterns = [question for pattern in self.patterns for question in pattern["questions"]]
        return [each for each in (*of_patterns, *self.bench.shown.markers["questions"]) if not each["answered"]]

    def fields(self, cloth=0):
        return {field["name"]: field["value"] for field in self.bench.state["cloths"][cloth]["fields"]}

    def drawn(self, name):
        return next(piece for pattern in self.patterns for piece in pattern["pieces"] if piece["name"] == name)

    def correct(self, action, name, **values):
        self.do(action, piece=self.drawn(name)["id"], **values)

    def laid(self, name):
        return next(piece for piece in self.lays[0]["pieces"] if piece["name"] == name)

    def placement(self, name):
        return self.marker.placements[self.lays[0]["pieces"].index(self.laid(name))]

    def centre(self, name):
        return list(self.placement(name).outline.centroid.coords[0])

    def move(self, name, to=None, **values):
        self.do("move", material="fabric", piece=self.laid(name)["id"], to=to or self.centre(name), **values)

    def pin(self, name, pinned=True):
        self.do("pin", material="fabric", piece=self.laid(name)["id"], pinned=pinned)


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
        with self.page.expect_response(lambda response: "/upload/" in response.url):
            chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
        self.settle()

    def field(self, label):
        field = self.page.get_by_label(label).first
        field.evaluate("field => field.closest('details')?.setAttribute('open', '')")
        return field

    def pick(self, label, choice):
        self.field(label).select_option(label=choice)
        self.settle()

    def fill(self, label, text):
        field = self.field(label)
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

    def pixel(self, canvas, x, y):
        """Of a point in the canvas's millimetres."""
        on_screen = "(canvas, at) => new DOMPoint(...at).matrixTransform(canvas.getScreenCTM()).toJSON()"
        point = self.page.locator(canvas).evaluate(on_screen, [x, y])
        return point["x"], point["y"]

    def click_at(self, canvas, x, y, shift=False):
        if shift:
            self.page.keyboard.down("Shift")
        self.page.mouse.click(*self.pixel(canvas, x, y))
        if shift:
            self.page.keyboard.up("Shift")
        self.settle()

    def drag_between(self, canvas, start, end):
        (x, y), (to_x, to_y) = self.pixel(canvas, *start), self.pixel(canvas, *end)
        self.drag((x, y), to_x - x, to_y - y)

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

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
