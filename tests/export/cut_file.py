"""What a cutter SVG has a knife do. It shares nothing with the product."""

import io
from dataclasses import dataclass

from shapely import LineString, Point, Polygon
from svgelements import SVG, Close, Group, Path, Shape

MM_PER_PX = 25.4 / 96


@dataclass
class CutFile:
    lines: list[Polygon]
    """A half on a fold is closed along that."""
    open: list[bool]
    """Which of them are such halves."""
    notches: list[LineString]
    drills: list[Point]


def read_cutter_svg(file):
    svg = SVG.parse(io.BytesIO(file))
    layers = {
        each.id: [shape for shape in each.select() if isinstance(shape, Shape)]
        for each in svg.select()
        if isinstance(each, Group)
    }
    cuts = [Path(part) for shape in layers.get("cut", ()) for part in abs(Path(shape)).as_subpaths()]
    return CutFile(
        [Polygon(_points(path)) for path in cuts],
        [not isinstance(path[-1], Close) for path in cuts],
        [LineString(_points(Path(shape))) for shape in layers.get("notch", ())],
        [_centre(shape) for shape in layers.get("drill", ())],
    )


def _points(path):
    return [(segment.end.x * MM_PER_PX, segment.end.y * MM_PER_PX) for segment in abs(path)]


def _centre(shape):
    left, top, right, bottom = shape.bbox()
    return Point((left + right) / 2 * MM_PER_PX, (top + bottom) / 2 * MM_PER_PX)
