"""What is printed on a page, in the page's own millimetres, whichever kind of file it came from."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np
import shapely

from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import SAME_MM, Box
from marker_compact.svg.transforms import Points

LONG_MM = 45.0
"""Joining marks, notches and letters are smaller than this, and the lines of nearly all pieces are larger."""
BOX_SHARE = 0.98
"""A shape that fills this much of its bounds is a box, though it has round corners or further nodes."""
LENGTH_SLACK = 0.002
"""Two copies of a curve differ in length by this share at most, however each was flattened."""


UNKNOWN = "\ufffd"
"""Stands for a letter that its font does not name."""


@dataclass(frozen=True)
class Layer:
    name: str
    shown: bool = True
    stated: tuple[tuple[str, str], ...] = ()
    """If there is any, it is no layer, but a piece or a role as our own export states it."""


Layers = tuple[Layer, ...]
"""From the outermost to the one that holds the ink."""


def stated_in(layers: Layers) -> dict[str, str]:
    return {key: text for layer in layers for key, text in layer.stated}


class Paint(NamedTuple):
    stroke: str | None
    fill: str | None
    width: float
    dashes: tuple[float, ...]
    even_odd: bool
    layers: Layers


@dataclass(eq=False)
class Lettering:
    """Letters that were set in one go along one baseline."""

    letters: list[str]
    starts: list[float]
    """Of each letter, along the baseline."""
    length: float
    direction: complex
    size: float
    colour: str
    layers: Layers

    @cached_property
    def bounds(self) -> Box:
        end, up = self.direction * self.length, self.direction * self.size * -1j
        corners = (0j, end, up, end + up)
        xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
        return min(xs), min(ys), max(xs), max(ys)


@dataclass(eq=False)
class Curve:
    steps: str
    """L or C for each segment."""
    nodes: list[complex]
    """The start, and then each segment's points."""
    closed: bool = False


@dataclass(eq=False)
class PageLine:
    points: Points
    pen: Paint
    clip: Box = boxes.EVERYWHERE
    """The part of the page through which it shows."""
    path: int = -1
    """The lines of one path have one number."""
    curve: Curve | None = None
    """As it was drawn, wherever that was, while it is whole."""
    order: int = 0
    """Of painting, on its page."""

    def along(self, points: Points) -> "PageLine":
        return replace(self, points=points, curve=None)

    @property
    def stroked(self) -> bool:
        return self.pen.stroke is not None

    @cached_property
    def bounds(self) -> Box:
        (left, top), (right, bottom) = self.points.min(axis=0).tolist(), self.points.max(axis=0).tolist()
        return left, top, right, bottom

    @cached_property
    def extent(self) -> float:
        return boxes.extent(self.bounds)

    @cached_property
    def geometry(self) -> shapely.LineString:
        return shapely.linestrings(self.points)

    @cached_property
    def closed(self) -> bool:
        return len(self.points) > 3 and math.dist(self.points[0], self.points[-1]) < SAME_MM

    @cached_property
    def is_rule(self) -> bool:
        """Straight, and level or upright."""
        return min(boxes.size(self.bounds)) < SAME_MM

    @cached_property
    def is_box(self) -> bool:
        return self.closed and shapely.Polygon(self.points).area > BOX_SHARE * boxes.area(self.bounds)


@dataclass(eq=False)
class PageText:
    words: str
    bounds: Box
    size: float
    lettering: Lettering
    at: complex
    clip: Box = boxes.EVERYWHERE

    @staticmethod
    def of(lettering: Lettering, at: complex, clip: Box = boxes.EVERYWHERE) -> "PageText":
        words = " ".join("".join(lettering.letters).split())
        return PageText(words, boxes.moved(lettering.bounds, at.real, at.imag), lettering.size, lettering, at, clip)

    def moved(self, shift: complex) -> "PageText":
        return PageText.of(self.lettering, self.at + shift)


@dataclass(eq=False)
class PrintedPage:
    number: int
    box: Box
    lines: list[PageLine]
    texts: list[PageText]
    """In the scraps in which they were set, and each with its clip, which tells the tiles of one page apart."""
    pictures: list[Box] = field(default_factory=list)
    masks: list[PageLine] = field(default_factory=list)
    """Large white shapes, which show only by what they hide."""

    @property
    def paper(self) -> tuple[int, int]:
        width, height = boxes.size(self.box)
        # Sides in inches often end in half a millimetre, and must not round two ways.
        return math.floor(width + 0.65), math.floor(height + 0.65)


Thing = TypeVar("Thing")


def area_of(rings: list[Points], even_odd: bool) -> shapely.Geometry:
    """What a fill of these rings covers. Under the non-zero rule, a ring that winds against the largest is a hole."""
    outlines = sorted((shapely.Polygon(ring) for ring in rings if len(ring) > 2), key=lambda each: -each.area)
    area = shapely.Polygon()
    for outline in outlines:
        valid = shapely.make_valid(outline, method="structure", keep_collapsed=False)
        toggles = even_odd or outline.exterior.is_ccw != outlines[0].exterior.is_ccw
        area = area.symmetric_difference(valid) if toggles else area.union(valid)
    return area


def parts_within(line: PageLine, area: shapely.Geometry) -> list[PageLine]:
    if line.stroked:
        parts = shapely.get_parts(shapely.line_merge(_lines_of(line.geometry.intersection(area)), directed=True))
        unfilled = replace(line, pen=line.pen._replace(fill=None))
        return [unfilled.along(shapely.get_coordinates(part)) for part in parts]
    shown = shapely.get_parts(area_of([line.points], False).intersection(area))
    return [line.along(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shown)]


def _lines_of(geometry: shapely.Geometry) -> shapely.MultiLineString:
    return shapely.MultiLineString([part for part in shapely.get_parts(geometry) if part.length])


def shapes_of(lines: Sequence[PageLine]) -> dict[PageLine, int]:
    """A number for each line, which those share that differ only in their place."""
    if not lines:
        return {}
    geometries = [line.geometry for line in lines]
    bounds, lengths = shapely.bounds(geometries), shapely.length(geometries)
    middles = shapely.centroid(geometries)
    centres = np.nan_to_num(np.column_stack([shapely.get_x(middles), shapely.get_y(middles)]) - bounds[:, :2])
    # On this scale, lengths are SAME_MM apart when they differ by twice that and by LENGTH_SLACK of themselves.
    scaled = np.log1p(lengths * LENGTH_SLACK / (2 * SAME_MM)) / LENGTH_SLACK * SAME_MM
    measures = np.column_stack([bounds[:, 2:] - bounds[:, :2], centres, scaled])
    groups = gathered((None, measure, line) for measure, line in zip(measures.tolist(), lines, strict=True))
    return {line: number for number, group in enumerate(groups) for line in group}


def gathered(entries: Iterable[tuple[Hashable, Sequence[float], Thing]], slack: float = SAME_MM) -> list[list[Thing]]:
    """The things that have the same key and, within `slack`, the same two or more measures."""
    cells: dict[Hashable, list[tuple[Sequence[float], list[Thing]]]] = defaultdict(list)
    groups = []
    for key, measures, thing in entries:
        x, y = measures[0] / (2 * slack), measures[1] / (2 * slack)
        near = product({math.floor(x - 0.5), math.floor(x + 0.5)}, {math.floor(y - 0.5), math.floor(y + 0.5)})
        known = (entry for cell in near for entry in cells.get((key, cell), ()))
        for first, group in known:
            if all(abs(one - other) <= slack for one, other in zip(first, measures, strict=True)):
                group.append(thing)
                break
        else:
            groups.append([thing])
            cells[key, (math.floor(x), math.floor(y))].append((measures, groups[-1]))
    return groups
