"""Loose lines for the tools to work on, in millimetres."""

import random

import shapely
from shapely import LineString, Polygon, affinity
from shapely.ops import substring

from job.drawings import drawing
from read.formats.pdf import pdfs

FRONT = Polygon([(20, 20), (220, 20), (250, 120), (300, 160), (300, 420), (20, 420)])
BACK = Polygon([(400, 20), (620, 40), (660, 420), (400, 420)])
DASHES = {"34": "8 3", "36": "2 2", "38": "12 3 2 3", "40": "5 5", "42": "14 2 2 2 2 2"}


def line(points, more="", colour="#000"):
    points = shapely.get_coordinates(points) if isinstance(points, shapely.Geometry) else points
    corners = " ".join(f"{x:.4f},{y:.4f}" for x, y in points)
    return f'<polyline points="{corners}" fill="none" stroke="{colour}" stroke-width="0.4" {more}/>'


def words(x, y, *lines):
    return "".join(f'<text x="{x}" y="{y + 12 * at}" font-size="9">{text}</text>' for at, text in enumerate(lines))


def with_a_gap(outline, gap):
    """Its line stops short of its start, in the middle of its first edge."""
    ring = outline.exterior
    return substring(LineString([*ring.coords, *ring.coords[1:]]), 50 + gap, 50 + ring.length)


def top(front=FRONT, back=BACK, gap=0, more="", cut="Cut 2", by=(0, 0)):
    """A front with a notch and a grain line, and a back."""
    marks = line([(20, 200), (26, 200)]) + line([(100, 150), (100, 350)], 'id="grainline"')
    ink = [line(with_a_gap(front, gap)), marks, words(120, 250, "Front", cut), more]
    ink += [line(back.exterior), words(450, 250, "Back", "Cut 1")]
    return drawing(f'<g transform="translate({by[0]},{by[1]})">', *ink, "</g>", size=(900, 700))


def _bodice(grow):
    """Open at the fold, x = 20. Its shoulders cross those of the other sizes."""
    neck = [(20 + (70 + grow / 2) * (1 - (1 - t / 10) ** 2), 130 - grow - 9 * t) for t in range(11)]
    side = [
        (190 + 2 * grow, 75 + grow / 2),
        (200 + 2 * grow, 170),
        (240 + 2 * grow, 200 + grow),
        (230 + 2 * grow, 450 + 2 * grow),
    ]
    return LineString([*neck, *side, (20, 450 + 2 * grow)])


def sized_outlines(size):
    grow = 4 * list(DASHES).index(size)
    sleeve = Polygon([(400, 120), (520, 40), (640, 120), (610, 400), (430, 400)])
    return Polygon(_bodice(grow)), affinity.scale(sleeve, 1 + grow / 120, 1 + grow / 200, origin=(520, 200))


def nest(key=True):
    """Five dashed sizes of two pieces. The front's fold is drawn once, solid, for all."""
    ink = [line([(20, 100), (20, 500)]), words(60, 280, "Front", "Cut 1 on fold"), words(490, 230, "Sleeve", "Cut 2")]
    ink += [line([(160, 220), (160, 400)], 'id="grainline"'), line([(470, 150), (470, 350)], 'id="grainline2"')]
    for at, (size, dashes) in enumerate(DASHES.items()):
        pen = f'stroke-dasharray="{dashes}"'
        ink += [line(_bodice(4 * at), pen), line(sized_outlines(size)[1].exterior, pen)]
        if key:
            ink += [line([(400, 480 + 14 * at), (460, 480 + 14 * at)], pen), words(468, 483 + 14 * at, f"Size {size}")]
    return drawing(*ink, size=(700, 560))


NINE = (570, 831)
"""Three tiles of A4 by three, within margins of 10 mm."""


def shuffled_tiles(how="cut", seed=3, **keywords):
    """The PDF, and for each of its pages the row and the column that it belongs in."""
    pages = list(enumerate(pdfs.tiles(tiled_ink(), how, size=keywords.pop("size", NINE), **keywords)))
    random.Random(seed).shuffle(pages)
    return pdfs.pdf(*(page for _, page in pages)), [divmod(number, 3) for number, _ in pages]


def tiled_outlines():
    """With y up, as the PDF has them. Each tile has some of their lines."""
    cape = shapely.Point(255, 440).buffer(225, 24).difference(shapely.Point(255, 700).buffer(130, 24))
    cape = cape.difference(Polygon([(225, 200), (255, 420), (285, 200)]))
    return cape, Polygon([(40, 40), (470, 60), (460, 170), (60, 150)])


def tiled_ink():
    rings = [pdfs.ring(outline) for outline in tiled_outlines()]
    labels = [(90, 450, "Cape"), (90, 440, "Cut 1"), (230, 110, "Collar"), (230, 100, "Cut 2")]
    return [*rings, *(pdfs.Words(*label) for label in labels)]
