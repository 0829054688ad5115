"""A small shirt, node edits of it on a marker, and an account of the cloth that owes nothing to the product."""

from functools import cache

import shapely
from lxml import etree

from job import judge
from job.drawings import HALF, POCKET, SLEEVE, drawing, piece, run
from marker_compact import job
from marker_compact.job.updating import UpdateFromFile
from marker_compact.settings.options import Options

NOTCH = '<path class="notch" data-marker-role="notch" d="M120,13.846 v6" stroke="#000"/>'
LONG_SLEEVE, LONG_HALF = SLEEVE.replace("260,30", "290,30"), HALF.replace("300,90", "350,90")
LONGER = {"Sleeve": ("260,30", "290,30"), "Back": ("300,90", "350,90")}
"""Each is then 30 mm longer."""


def shirt(sleeve=SLEEVE, half=HALF, *more):
    return drawing(
        piece("Sleeve", sleeve, (100, 100), label="Cut 2", more=NOTCH if sleeve in (SLEEVE, LONG_SLEEVE) else ""),
        piece("Back", half, (100, 600), folds=["40,0 280,0"]),
        piece("Pocket", POCKET, (900, 100), label="Cut 1, cut 1 lining"),
        *more,
    )


@cache
def marker_of(pattern=None, **options):
    return run(pattern or shirt(), **{"width": 700, **options}).svg


def node_edited(svg, name="Sleeve", index=0, half=0, change=None):
    """The line that shows is edited, as it is with the node tool."""
    root = etree.fromstring(svg)
    group = root.findall(f".//*[@data-marker-piece='{name}']")[index]
    outline = group.findall(".//*[@class='outline']")[half]
    old, new = change or LONGER[name]
    assert old in outline.get("points")
    outline.set("points", outline.get("points").replace(old, new))
    return etree.tostring(root)


def updated(svg, pattern=None, name="shirt", **options):
    asked = Options(mode="update", iterations=1, threads=1, **options)
    return job.run(svg, asked, [UpdateFromFile(pattern, name, asked)] if pattern else [])


def lengths(svg, name="Sleeve", material="fabric"):
    boxes = (seen.outline.bounds for seen in judge.read(svg)[material].named(name))
    return sorted(round(right - left) for left, _, right, _ in boxes)


def cut_out(svg):
    """Each piece's material, name, area, perimeter and hand."""
    return sorted(
        (material, seen.name, round(seen.outline.area, -1), round(seen.outline.length), _hand(seen))
        for material, cloth in judge.read(svg).items()
        for seen in cloth.pieces
    )


def _hand(seen):
    """By its outline alone: toward which corner of its box its middle lies."""
    outline = seen.outline
    (x, y), (left, top, right, bottom) = outline.centroid.coords[0], outline.bounds
    skew = (x - (left + right) / 2) * (y - (top + bottom) / 2)
    return 0 if seen.name == "Back" else (skew > 0) - (skew < 0)


def farthest_move(before, after):
    """Of any piece, to the nearest of its name."""
    was, now = (judge.read(svg)["fabric"] for svg in (before, after))
    return max(
        min(shapely.distance(seen.outline.centroid, old.outline.centroid) for old in was.named(seen.name))
        for seen in now.pieces
        if was.named(seen.name)
    )


def is_ready_to_cut(svg):
    report = run(svg, "check").report
    return report.legal and report.complete and not report.questions
