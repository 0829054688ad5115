"""In real Inkscape, by mouse: nest, click an answer, lengthen one sleeve with the node tool, update, and export."""

import json
import re
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
import shapely
from lxml import etree
from PIL import ImageGrab

from export.cut_file import read_cutter_svg
from inkscape.studio import INKSCAPE, QUESTION, SETTLE_SECONDS, inkscape_window, remember, until
from job import judge
from job.drawings import SHARED, drawing, piece
from marker_compact.order.congruence import congruent

pytestmark = pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")

TEAGAN = SHARED / "data/patterns/freesewing_teagan_sa0.svg"
CHECK_MARKER = SHARED / "tools/check_marker.py"
LONGER_MM = 40
CHANGED = r"^\*tee\.svg"
"""The title of a window whose drawing has been changed since it was saved."""
CANVAS = (70, 116, 1290, 676)
"""On the screen, within the rulers and the bars."""


def pattern():
    """A T-shirt whose halves have lost their fold marks, which is asked about. It is FreeSewing's, where we have it."""
    if not TEAGAN.exists():
        half = piece("front", "0,0 600,0 600,260 200,260 60,190", (100, 100), label="Cut 1 on fold")
        sleeve = piece("sleeve", "90,0 260,30 260,370 110,410 0,180", (100, 600), label="Cut 2")
        svg = drawing(half, sleeve, size=(1000, 1200))
        return re.sub(rb'<polygon ([^>]*)points="([^"]*)"', rb'<path \1d="M\2Z"', svg)  # Only a path has nodes.
    root = etree.parse(TEAGAN).getroot()
    for bracket in root.xpath("//*[contains(@marker-start, 'cutonfold')]"):
        for label in root.xpath(f"//*[*[@*[local-name() = 'href'] = '#{bracket.get('id')}']]"):
            label.getparent().remove(label)
        bracket.getparent().remove(bracket)
    return etree.tostring(root)


def saved(mouse, path, has):
    """The drawing as Inkscape has it, once it `has` something."""

    def is_there():
        canvas = mouse.box(mouse.window(INKSCAPE))
        mouse.do("windowactivate", mouse.window(INKSCAPE), "mousemove", canvas.x + 300, canvas.y + 300, "key", "ctrl+s")
        time.sleep(SETTLE_SECONDS)
        svg = path.read_bytes()
        return svg if svg.rstrip().endswith(b"</svg>") and has(svg) else None

    return until(is_there, seconds=40)


def to_screen(mouse, cloth):
    """From the bolt, which is the only large area on the canvas that is not white or grey."""
    pixels = np.asarray(ImageGrab.grab(CANVAS, xdisplay=mouse.display), int)
    coloured = np.ptp(pixels, axis=2) > 5
    columns = np.flatnonzero(coloured.sum(axis=0) > 0.8 * coloured.sum(axis=0).max())
    rows = np.flatnonzero(coloured[:, columns].mean(axis=1) > 0.9)
    scale = (rows[-1] - rows[0]) / cloth.width
    return lambda x, y: (round(CANVAS[0] + columns[0] + x * scale), round(CANVAS[1] + rows[0] + y * scale))


def hem_of(outline):
    """The two ends of its longest straight edge, and the way out from the piece."""
    corners = shapely.get_coordinates(outline.simplify(0.05).exterior)
    longest = np.argmax(np.hypot(*np.diff(corners, axis=0).T))
    start, end = sorted(corners[longest : longest + 2].tolist(), key=lambda corner: corner[1])
    return start, end, 1 if start[0] > outline.centroid.x else -1


def drag(mouse, start, end):
    mouse.do("mousemove", *start, "sleep", 0.2, "mousedown", 1)
    for x, y in np.linspace(start, end, 6).round().astype(int):
        mouse.do("mousemove", x, y, "sleep", 0.05)
    mouse.do("mouseup", 1, "sleep", 0.3)


def lengthen_a_sleeve(mouse, cloth):
    mouse.do("key", "5", "sleep", SETTLE_SECONDS, "key", "n", "sleep", SETTLE_SECONDS)
    at = to_screen(mouse, cloth)
    sleeve = cloth.named("sleeve")[0].outline
    others = shapely.union_all([each.outline for each in cloth.pieces if each.outline is not sleeve])
    on_its_line = shapely.line_interpolate_point(sleeve.exterior, np.linspace(0, 1, 50), normalized=True)
    mouse.click(*at(*max(on_its_line, key=others.distance).coords[0]))
    time.sleep(SETTLE_SECONDS)
    (x, top), (_, bottom), outward = hem_of(sleeve)
    mouse.click(*at(x, (top + 3 * bottom) / 4))  # A click on a segment selects the nodes at its ends.
    time.sleep(SETTLE_SECONDS)
    mouse.do("keydown", "ctrl")
    drag(mouse, at(x, top), at(x + outward * LONGER_MM, top))
    mouse.do("keyup", "ctrl")


def lengths(outlines):
    return sorted(right - left for left, _, right, _ in shapely.bounds(outlines))


def sleeves_in(svg):
    return [each.outline for each in judge.read(svg)["fabric"].named("sleeve")]


def test_a_sleeve_that_is_lengthened_on_the_marker_is_cut_twice_alike(display, profile, tmp_path):
    (path := tmp_path / "tee.svg").write_bytes(pattern())
    remember(profile, {"compact.iterations": 1, "compact.threads": 1})
    with inkscape_window(display, profile, path) as mouse:
        mouse.open_entry("Compact Marker")
        mouse.apply("Compact Marker")
        mouse.answer(0)
        mouse.wait_until_closed(QUESTION)
        mouse.window(CHANGED)
        mouse.close("Compact Marker")
        nested = saved(mouse, path, lambda svg: b"data-marker-piece" in svg)
        was, _ = lengths(sleeves_in(nested))

        lengthen_a_sleeve(mouse, judge.read(nested)["fabric"])
        unchanged, longer = lengths(sleeves_in(saved(mouse, path, lambda svg: lengths(sleeves_in(svg))[1] > was + 1)))
        assert (unchanged, longer) == (pytest.approx(was, abs=0.01), pytest.approx(was + LONGER_MM, abs=10))

        mouse.open_entry("Compact Marker: Update")
        mouse.apply("Compact Marker: Update")
        mouse.answer(0)
        mouse.wait_until_closed(QUESTION)
        mouse.window(CHANGED)
        mouse.close("Compact Marker: Update")

        mouse.open_entry("Compact Marker: Export")
        mouse.apply("Compact Marker: Export")
        mouse.agree("exported")

    (file,) = tmp_path.glob("tee-cut*.svg")
    cut = read_cutter_svg(file.read_bytes()).lines
    left, right = (each for each in cut if lengths([each]) == [pytest.approx(longer, abs=0.01)])
    assert congruent(left, shapely.transform(right, lambda points: points * (1, -1)))
    assert len(cut) == len(judge.read(nested)["fabric"].pieces)
    if CHECK_MARKER.exists():
        command = [sys.executable, CHECK_MARKER, file, "--width", "1500", "--gap", "2"]
        verdict = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        assert (verdict["legal"], verdict["pieces"]) == (True, len(cut))
