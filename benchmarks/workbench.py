"""Times the workbench against the real command.

    python -m benchmarks.workbench [edit] [drag] [show] [--beside CHECKOUT] [--pattern FILE.svg]

`edit` pins, renames and changes counts on markers of 84 and 504 pieces of fabric, through the routes. Each time runs
until all that the page would fetch has come, and holds the write for recovery. With `--beside`, it times that checkout
too. The others use headless Chromium: `drag` carries pieces about a marker of 56 and drops them, and `show` opens a
marker of 504. All are made from the shirt of graded_shirt.py; with `--pattern`, `drag` uses one garment of that file.
Run it on an idle computer.
"""

import argparse
import json
import math
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.graded_shirt import SIZES, graded_shirt
from marker_compact import job
from marker_compact.settings.options import Options

CHECKOUT = Path(__file__).resolve().parents[1]
COMMAND = (sys.executable, "-m", "marker_compact")
WIDTH = 1500
EDITS = 5
EDIT_NAMES = {"pin": "a pin", "rename": "a rename", "set_cuts": "a piece's count", "set_order": "a size's garments"}
DRAGS, DRAG_SECONDS, OPENINGS = 10, 2.0, 3
FIRST_LOOK_SECONDS = 3
"""A person looks at the marker before taking a piece."""

WATCH = """
window.seen = {updates: [], released: 0, settled: 0, pieces: 0};
const afterPaint = (name) => requestAnimationFrame(() => setTimeout(() => (seen[name] = performance.now())));
addEventListener("pointerup", () => Object.assign(seen, {released: performance.now(), settled: 0}), true);
const send = fetch;
window.fetch = async (address, ...rest) => {
  const response = await send(address, ...rest);
  if (address === "drag") seen.updates.push(performance.now());
  return response;
};
new MutationObserver((changes) => {
  if (changes.some((each) => each.oldValue?.includes("held") && !each.target.matches(".held"))) afterPaint("settled");
  if (!seen.pieces && document.querySelector(".laid")) afterPaint("pieces");
}).observe(document, {subtree: true, childList: true, attributeFilter: ["class"], attributeOldValue: true});
"""
"""Each of the engine's answers is drawn before the next is asked for, so the answers count the updates."""


def marker_of(pattern: bytes, sizes: dict[str, int]) -> bytes:
    svg = job.run(pattern, Options(width=WIDTH, sizes=sizes, time=5)).svg
    assert svg is not None
    return svg


def environment(checkout: Path, folder: str) -> dict[str, str]:
    return os.environ | {"XDG_STATE_HOME": folder, "PYTHONPATH": f"{checkout}{os.pathsep}{checkout / 'extension'}"}


@contextmanager
def served(svg: bytes, checkout: Path = CHECKOUT) -> Iterator[tuple[str, Path, float]]:
    """The address, the file that Done saves, and the seconds until the address was printed."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.svg").write_bytes(svg)
        words = [*COMMAND, "workbench", "in.svg", "-o", "out.svg", "--no-browser"]
        started, variables = time.monotonic(), environment(checkout, folder)
        with subprocess.Popen(
            words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=folder, env=variables
        ) as process:
            try:
                assert process.stdout is not None
                yield process.stdout.readline().decode().strip(), Path(folder, "out.svg"), time.monotonic() - started
            finally:
                process.kill()


@contextmanager
def workbench(browser: Browser, svg: bytes) -> Iterator[tuple[Page, Path, float]]:
    """The same, with the page in place of the address, once its pieces are on show."""
    with browser.new_context(viewport={"width": 1366, "height": 720}) as context:
        page = context.new_page()
        page.add_init_script(WATCH)
        with served(svg) as (address, saved, starting):
            page.goto(address)
            wait_for(page, "pieces")
            yield page, saved, starting


class Client:
    """Asks as the page does: after each action, it fetches the views whose keys have changed."""

    def __init__(self, address: str) -> None:
        parts = urlsplit(address)
        self._connection, self._path = HTTPConnection(parts.netloc), parts.path
        self._keys: dict[str, object] = {}
        self.views: dict[str, Any] = {}

    def act(self, action: str, **values: Any) -> float:
        """Returns its seconds."""
        started = time.monotonic()
        state = self._ask("POST", f"do/{action}", json.dumps(values))
        for view in (name.removesuffix("_key") for name in state if name.endswith("_key")):
            if self._keys.get(view) != state[f"{view}_key"]:
                self._keys[view], self.views[view] = state[f"{view}_key"], self._ask("GET", view)
        return time.monotonic() - started

    def look(self, what: str, **values: Any) -> float:
        """Returns its seconds."""
        started = time.monotonic()
        self._ask("POST", f"look/{what}", json.dumps(values))
        return time.monotonic() - started

    def _ask(self, method: str, route: str, body: str | None = None) -> Any:
        self._connection.request(method, self._path + route, body)
        with self._connection.getresponse() as response:
            answer = json.load(response)
        if response.status != HTTPStatus.OK:
            raise RuntimeError(answer)
        return answer


def edit_times(client: Client, garments: int) -> dict[str, list[float]]:
    """Each is undone, so that the next meets the whole marker. A piece with no id goes by its number."""
    client.act("greet", unit="cm")
    lay = client.views["markers"]["lays"][0]
    pattern = client.views["patterns"]["patterns"][0] if "patterns" in client.views else client.views["pattern"]
    times: dict[str, list[float]] = {}
    for turn in range(EDITS):
        laid, drawn = lay["pieces"][turn].get("id", turn), pattern["pieces"][turn].get("id", turn)
        cuts = [cut | {"quantity": cut["quantity"] + 2} for cut in pattern["pieces"][turn]["cuts"]]
        actions: dict[str, dict[str, Any]] = {
            "pin": {"lay": 0, "material": lay["material"], "piece": laid, "pinned": True},
            "rename": {"piece": drawn, "name": f"Part {turn}", "text": f"Part {turn}"},
            "set_cuts": {"piece": drawn, "cuts": cuts},
            "set_order": {"pattern": pattern.get("id"), "size": SIZES[turn], "count": garments + 1},
        }
        for action, values in actions.items():
            times.setdefault(action, []).append(client.act(action, **values))
            client.act("undo")
    return times


def edit(checkout: Path) -> None:
    for garments in (1, 6):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "shirt.svg").write_bytes(graded_shirt())
            order = ",".join(f"{size}={garments}" for size in SIZES)
            words = [
                *COMMAND,
                "nest",
                "shirt.svg",
                "--width",
                str(WIDTH),
                "--size",
                order,
                "--time",
                "5",
                "-o",
                "m.svg",
            ]
            subprocess.run(words, capture_output=True, cwd=folder, env=environment(checkout, folder), check=True)
            svg = Path(folder, "m.svg").read_bytes()
        with served(svg, checkout) as (address, _, _):
            times = edit_times(client := Client(address), garments)
        count = " + ".join(f"{len(lay['pieces'])} {lay['material']}" for lay in client.views["markers"]["lays"])
        print(f"edit {count} pieces in {checkout}, {EDITS} times each:")
        for action, seconds in times.items():
            print(f"  {EDIT_NAMES[action]}: median {statistics.median(seconds):.3f} s, most {max(seconds):.3f} s")


def wait_for(page: Page, name: str) -> float:
    """The milliseconds from the page's start at which it happened."""
    while not (when := page.evaluate(f"seen.{name}")):
        page.wait_for_timeout(50)
    return float(when)


def carry(page: Page, chance: random.Random) -> tuple[float, float, bool]:
    """Moves a piece over others, and drops it in motion. Updates a second, the drop's ms, and whether it landed."""
    labels = page.locator(".laid text")
    boxes = [labels.nth(number).bounding_box() for number in chance.sample(range(labels.count()), 2)]
    start, end = (complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes if box)
    page.mouse.move(start.real, start.imag)
    page.mouse.down()
    page.evaluate("seen.updates = []")
    began = time.monotonic()
    while (share := (time.monotonic() - began) / DRAG_SECONDS) < 1:
        at = start + (end - start) * share + 30j * math.sin(2 * math.pi * share)
        page.mouse.move(at.real, at.imag)
    page.mouse.up()
    settled, seen = wait_for(page, "settled"), page.evaluate("seen")
    updates = sum(when <= seen["released"] for when in seen["updates"])
    return updates / DRAG_SECONDS, settled - seen["released"], not page.locator("#toast .refusal").count()


def drag(browser: Browser, pattern: Path | None) -> None:
    sizes = {} if pattern else dict.fromkeys(SIZES[:4], 1)
    svg = marker_of(pattern.read_bytes() if pattern else graded_shirt(SIZES[:4]), sizes)
    for push in (True, False):
        with workbench(browser, svg) as (page, saved, _):
            page.get_by_label("Push others").set_checked(push)
            page.wait_for_timeout(1000 * FIRST_LOOK_SECONDS)
            chance, count = random.Random(0), page.locator(".laid").count()
            rates, drops, landed = zip(*(carry(page, chance) for _ in range(DRAGS)), strict=True)
            page.click("#done")
            page.get_by_text("You can close this tab").wait_for()
            legal = job.run(saved.read_bytes(), Options("check")).report.legal
        print(f"drag among {count} pieces, {'pushing' if push else 'not pushing'}: {sum(landed)} of {DRAGS} found room")
        print(
            f"  updates a second: median {statistics.median(rates):.0f}, least {min(rates):.0f}, first {rates[0]:.0f}"
        )
        print(f"  drop to paint: median {statistics.median(drops):.0f} ms, most {max(drops):.0f} ms")
        print(f"  the saved marker is {'legal' if legal else 'NOT LEGAL'}")


def show(browser: Browser) -> None:
    svg = marker_of(graded_shirt(), dict.fromkeys(SIZES, 6))
    times = []
    for _ in range(OPENINGS):
        with workbench(browser, svg) as (page, _, starting):
            first, count = wait_for(page, "pieces"), page.locator(".laid").count()
            page.reload()
            times.append((starting, first / 1000, wait_for(page, "pieces") / 1000))
    starting, first, again = map(statistics.median, zip(*times, strict=True))
    print(f"show {count} pieces, medians of {OPENINGS}: the address is printed after {starting:.2f} s")
    print(f"  from opening it to paint: {first:.2f} s, reading the file included; after a reload {again:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["edit", "drag", "show"])
    parser.add_argument("--beside", type=Path)
    parser.add_argument("--pattern", type=Path)
    arguments = parser.parse_args()
    if "edit" in arguments.parts:
        for checkout in filter(None, (CHECKOUT, arguments.beside)):
            edit(checkout.resolve())
    if not {"drag", "show"} & set(arguments.parts):
        return
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        if "drag" in arguments.parts:
            drag(browser, arguments.pattern)
        if "show" in arguments.parts:
            show(browser)


if __name__ == "__main__":
    main()
