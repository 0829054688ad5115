"""The ink of a CAD file: its pieces side by side on one sheet, or as they lie on their bolt."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely

from marker_compact.read.formats.shapes import DrawnBlock, Shape, bounds_of
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import ARROWHEAD, Ink, Item, as_point
from marker_compact.store.matches import MATCH_INK
from marker_compact.svg.pens import pen_with
from marker_compact.svg.transforms import Points

SPACE = 30.0
"""Millimetres between pieces, and round the sheet."""
ROW_LENGTH = 3000.0
DRILL = 3.0
CAP_HEIGHT = 0.72
"""DXF gives a text the height of its capitals, and SVG that of its em."""
INK = "#22313f"
PENS = {
    "": pen_with(INK, None, 0.5),
    "outline": pen_with(INK, "#f6efe2", 0.8),
    "hole": pen_with(INK, "#ffffff", 0.8),
    "seam": pen_with("#7b8794", None, 0.5, (5, 3)),
    "line": pen_with("#7b8794", None, 0.5),
    "grain": replace(pen_with("#1f6fb2", None, 0.5), end=ARROWHEAD),
    "fold": pen_with("#2e8b57", None, 1.5, (14, 4, 2, 4)),
    "notch": pen_with("#c0392b", None, 0.8),
    "drill": pen_with("#c0392b", None, 0.5),
    "match": pen_with(MATCH_INK, None, 0.5),
}
NO_LAYER = ("", "0")
AAMA_LAYERS = {str(number) for number in (*range(1, 16), *range(80, 88))}
"""These numbers are likelier codes for roles than names of sizes."""
ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}

LABEL_HEIGHT = 10.0
LETTER_WIDTH = 0.85
"""Of a capital's height, on average."""


def spread(blocks: list[DrawnBlock], loose: list[Shape], sample: str | None) -> list[DrawnBlock]:
    """Pieces that lie apart stay where they are, as they may be a marker. Otherwise each size gets its own rows."""
    if not _piled(blocks):
        return blocks
    sizes: dict[str | None, list[DrawnBlock]] = {sample: []}
    for block in blocks:
        sizes.setdefault(block.settings.get("size", sample), []).append(block)
    left, bottom = (bounds_of(loose)[0][0], bounds_of(loose)[1][1] + SPACE) if loose else (0.0, 0.0)
    row_length = ROW_LENGTH * max(1.0, math.sqrt(len(blocks) / 40))
    laid = []
    for size in sizes.values():
        x, top = left, bottom
        for block in size:
            low, high = bounds_of(block.shapes)
            if x > left and x - left + high[0] - low[0] > row_length:
                x, top = left, bottom
            laid.append(block.moved(np.eye(2), np.array([x, top]) - low))
            x, bottom = x + high[0] - low[0] + SPACE, max(bottom, top + high[1] - low[1] + SPACE)
    return laid


def _piled(blocks: list[DrawnBlock]) -> bool:
    areas = shapely.make_valid([shapely.Polygon(block.shapes[0].points) for block in blocks])
    tree = shapely.STRtree(areas)
    return any(
        area.intersection(areas[other]).area > 0.02 * min(area.area, areas[other].area)
        and not any(shape.role == "hole" for shape in blocks[index].shapes + blocks[other].shapes)
        for index, area in enumerate(areas)
        for other in tree.query(area, "intersects")
        if other > index
    )


def page_shift(shapes: list[Shape]) -> Points:
    """What puts the shapes on a page, with a margin."""
    return SPACE - bounds_of(shapes)[0]


def draw(
    blocks: list[DrawnBlock],
    loose: list[Shape],
    sample: str | None = None,
    bolt: Shape | None = None,
    shift: Points | None = None,
) -> Ink:
    """`bolt` holds two opposite corners of the cloth."""
    everything = [*loose, *filter(None, [bolt]), *(shape for block in blocks for shape in block.shapes)]
    shift = page_shift(everything) if shift is None else shift
    ink = Ink.on_paper(as_point(bounds_of(everything)[1] + shift + SPACE))
    ink.sample_size = sample or ""
    if bolt is not None:
        low, high = bounds_of([bolt])
        ink.add_bolt((*as_point(low + shift), *as_point(high + shift)), pen_with(INK, None, 1), dict(bolt.settings))
    # A piece that lies in a cut-out is drawn after the piece round it.
    hosts_first = sorted(enumerate(blocks, 1), key=lambda pair: all(s.role != "hole" for s in pair[1].shapes))
    for number, block in hosts_first:
        title = " ".join(block.settings[key] for key in ("name", "size") if key in block.settings)
        group = ink.add_group(ink.root, title, block.settings, f"piece-{number}")
        for shape in sorted(block.shapes, key=lambda shape: shape.role not in ("outline", "hole")):
            _add_shape(ink, group, shape, shift)
    layers = grouped(loose, lambda shape: shape.layer if bolt is None else "")
    for layer, shapes in layers.items():
        parent = ink.root
        if any(map(str.isalpha, layer)) or (len(layers) > 1 and layer not in NO_LAYER):
            parent = ink.add_group(ink.root, "" if layer in AAMA_LAYERS else layer, is_layer=True)
        for inserted, own in groupby(shapes, lambda shape: shape.block):
            group = ink.add_group(parent, inserted[1]) if inserted else parent
            for shape in own:
                _add_shape(ink, group, shape, shift)
    return ink


def _add_shape(ink: Ink, parent: Item, shape: Shape, shift: Points) -> None:
    points = shape.points + shift
    stated = {"match": "true"} if shape.role == "match" else {"role": shape.role} if shape.role else {}
    stated |= shape.settings
    pen = PENS.get(shape.role, PENS[""]) if shape.role else shape.pen or PENS[""]
    if shape.text is not None:
        size, angle, colour = (shape.size or 5) / CAP_HEIGHT, shape.angle or 0.0, pen.stroke or INK
        ink.add_text(parent, shape.text, as_point(points[0]), size, colour, angle, None, ANCHORS[shape.anchor], stated)
    elif shape.role == "drill" or shape.is_dot:
        diameter = shape.size if 0 < shape.size <= 30 else DRILL
        ink.add_circle(parent, as_point((points.min(axis=0) + points.max(axis=0)) / 2), diameter / 2, pen, stated)
    else:
        if len(points) > 3 and (shape.role == "hole" or math.dist(points[0], points[-1]) < 1e-6):
            points[-1] = points[0]
        ink.add_path(parent, [points], pen, stated)


def centred_label(texts: list[str], area: shapely.Geometry) -> list[Shape]:
    """A line for each text, where there is most room, for a piece whose file gives its words no place or size."""
    if not texts:
        return []
    left, top, right, bottom = area.bounds
    circle = shapely.maximum_inscribed_circle(area, max(right - left, bottom - top) / 200)
    centre, radius = np.array(circle.coords[0]), circle.length
    upright = bottom - top > 3 * (right - left)
    along, down = np.array([[0.0, -1.0], [1.0, 0.0]]) if upright else np.eye(2)
    if area.centroid.distance(area.boundary) > 0.8 * radius and area.contains(area.centroid):
        centre = np.array(area.centroid.coords[0])
    chord = shapely.linestrings([centre - along * area.length, centre + along * area.length])
    room = 2 * max(radius, area.boundary.intersection(chord).distance(shapely.Point(centre)))
    height = min(LABEL_HEIGHT, 0.8 * radius / len(texts), 0.8 * room / (LETTER_WIDTH * max(map(len, texts), default=1)))
    rows = 1.7 * (np.arange(len(texts)) - (len(texts) - 1) / 2) + 0.5
    angle = math.atan2(along[1], along[0])
    return [
        Shape("label", np.array([centre + down * row * height]), text, height, angle, "middle", role="label")
        for row, text in zip(rows, texts, strict=True)
    ]
