"""What is printed on a page, in the page's own millimetres, whichever kind of file it came from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.model import limits
from marker_compact.read.grouping import grouped
from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box, gathered
from marker_compact.read.tolerances import LONG_MM, SAME_MM
from marker_compact.svg.transforms import Points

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
    shape: int = -1
    """From `number_shapes`."""

    def along(self, points: Points) -> "PageLine":
        return replace(self, points=points, curve=None)

    def carried(self, shift: complex, turn: complex = 1) -> "PageLine":
        curve = self.curve
        if curve is not None and turn != 1:
            curve = Curve(curve.steps, [node * turn for node in curve.nodes], curve.closed)
        points, clip = carried(self.points, shift, turn), boxes.carried(self.clip, shift, turn)
        return PageLine(points, self.pen, clip, self.path, curve, self.order, self.shape)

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
        return len(self.points) > 3 and math.dist(self.points[0].tolist(), self.points[-1].tolist()) < SAME_MM

    @cached_property
    def is_rule(self) -> bool:
        """Straight, and level or upright."""
        return min(boxes.size(self.bounds)) < SAME_MM

    @cached_property
    def is_box(self) -> bool:
        return self.closed and shapely.polygons(self.points).area > BOX_SHARE * boxes.area(self.bounds)

    @cached_property
    def is_square(self) -> bool:
        """Every stroke of it is level or upright."""
        (x, y), (next_x, next_y) = self.points[:2].tolist()
        if self.is_rule or min(abs(next_x - x), abs(next_y - y)) >= SAME_MM:
            return self.is_rule
        steps = np.abs(self.points[1:] - self.points[:-1])
        return bool(np.minimum(steps[:, 0], steps[:, 1]).max() < SAME_MM)

    @property
    def is_bracket(self) -> bool:
        """A small right angle, as marks a tile's corner."""
        return len(self.points) == 3 and self.extent < LONG_MM and self.is_square and not self.is_rule

    @property
    def is_shaped(self) -> bool:
        """It is long, and neither a rule nor a box."""
        return self.extent > LONG_MM and not (self.is_rule or self.is_box)


@dataclass(eq=False)
class PageText:
    words: str
    bounds: Box
    size: float
    lettering: Lettering
    at: complex
    clip: Box = boxes.EVERYWHERE
    order: int = 0
    """Of painting, where its format needs to find it again."""

    @staticmethod
    def of(lettering: Lettering, at: complex, clip: Box = boxes.EVERYWHERE) -> "PageText":
        words = " ".join("".join(lettering.letters).split())
        return PageText(words, boxes.moved(lettering.bounds, at.real, at.imag), lettering.size, lettering, at, clip)

    def carried(self, shift: complex, turn: complex = 1) -> "PageText":
        lettering, at = self.lettering, self.at * turn + shift
        if turn != 1:
            lettering = replace(lettering, direction=lettering.direction * turn)
        bounds, clip = boxes.carried(self.bounds, shift, turn), boxes.carried(self.clip, shift, turn)
        return PageText(self.words, bounds, self.size, lettering, at, clip, self.order)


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
    index: int = 0
    """Among the pages that are read. Tiles that were stitched onto one page have one number, but each its index."""
    stitched_at: complex | None = None
    """Where such a tile lay."""
    run: int = 0
    """Of the sets of tiles that follow each other on one paper, as one for each size."""
    window: Box = boxes.EVERYWHERE
    """The share of it that holds the drawing, from `windows.windowed`."""
    framed: bool = False
    """A frame was drawn round its window."""

    @property
    def ink(self) -> list[PageLine | PageText]:
        return [*self.lines, *self.texts]

    @cached_property
    def paper(self) -> tuple[int, int]:
        width, height = boxes.size(self.box)
        # Sides in inches often end in half a millimetre, and must not round two ways.
        return math.floor(width + 0.65), math.floor(height + 0.65)

    def carried(self, shift: complex, turn: complex = 1) -> "PrintedPage":
        """Turned by quarters, and then moved, paper and all."""
        return replace(
            self,
            box=boxes.carried(self.box, shift, turn),
            window=boxes.carried(self.window, shift, turn),
            lines=[line.carried(shift, turn) for line in self.lines],
            texts=[text.carried(shift, turn) for text in self.texts],
            pictures=[boxes.carried(picture, shift, turn) for picture in self.pictures],
            masks=[mask.carried(shift, turn) for mask in self.masks],
        )


def carried(points: Points, shift: complex, turn: complex = 1) -> Points:
    """Turned about the origin, and then moved."""
    return (np.ascontiguousarray(points, float).view(complex) * turn + shift).view(float)


def area_of(rings: list[Points], even_odd: bool) -> shapely.Geometry:
    """What a fill of these rings covers. Under the non-zero rule, a ring that winds against the largest is a hole."""
    outlines = sorted((shapely.Polygon(ring) for ring in rings if len(ring) > 2), key=lambda each: -each.area)
    if len(outlines) == 1 and outlines[0].is_valid:
        return outlines[0]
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


def number_shapes(lines: Sequence[PageLine]) -> None:
    """Give each line a `shape`, which those share that differ only in their place."""
    if not lines:
        return
    counts = [len(line.points) for line in lines]
    points = np.concatenate([line.points for line in lines])
    geometries = shapely.linestrings(points, indices=np.repeat(np.arange(len(lines)), counts))
    bounds, lengths, middles = shapely.bounds(geometries), shapely.length(geometries), shapely.centroid(geometries)
    for line, geometry, box in zip(lines, geometries, bounds.tolist(), strict=True):
        line.geometry, line.bounds = geometry, tuple(box)
    centres = np.nan_to_num(shapely.bounds(middles)[:, :2] - bounds[:, :2])
    # On this scale, lengths are SAME_MM apart when they differ by twice that and by LENGTH_SLACK of themselves.
    scaled = np.log1p(lengths * LENGTH_SLACK / (2 * SAME_MM)) / LENGTH_SLACK * SAME_MM
    measures = np.column_stack([bounds[:, 2:] - bounds[:, :2], centres, scaled])
    groups = gathered((None, measure, line) for measure, line in zip(measures.tolist(), lines, strict=True))
    for number, group in enumerate(groups):
        for line in group:
            line.shape = number


def chained(lines: Iterable[PageLine]) -> list[PageLine]:
    """With the strokes of one pen that go on from each other as one line, as CAD draws an outline chord by chord."""
    chains = []
    for is_open, alike in grouped(lines, lambda line: line.stroked and not line.closed and line.pen).items():
        if not is_open or len(alike) == 1:
            chains += alike
            continue
        ends = np.concatenate([line.points[[0, -1]] for line in alike])
        first_near = np.arange(len(ends))
        np.minimum.at(first_near, *near_pairs(ends, SAME_MM))
        met = ends[first_near].reshape(-1, 2, 2)
        strokes = [np.vstack([start, line.points[1:-1], last]) for line, (start, last) in zip(alike, met, strict=True)]
        merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(strokes)))
        chains += [PageLine(shapely.get_coordinates(chain), alike[0].pen, alike[0].clip) for chain in merged]
    return chains


def near_pairs(points: Points, reach: float) -> np.ndarray:
    """The numbers of the points that lie within reach of each other, both ways round, as two rows."""
    _, crowds = np.unique(np.floor(points / reach).view(complex), return_counts=True)
    limits.hold_contacts(int((crowds * (crowds - 1) // 2).sum()))
    shapes = shapely.points(points)
    return shapely.STRtree(shapes).query(shapes, "dwithin", reach)
