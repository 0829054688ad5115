"""What is on one placed piece, sorted by the tool that makes it."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.lay import LaidPiece
from marker_compact.pattern import Marking, Point
from marker_compact.write.cutter.lettering import one_line
from marker_compact.write.cutter.notches import Line, slits_of
from marker_core import Bolt, Placement

ON_FOLD = 0.3
DRILL = 3.0
PEN_FLATNESS = 0.05
FONT_SIZE = 14.0
LETTER_WIDTH = 0.62
"""Of the font size, on average."""
CAP_HEIGHT = 0.72
ARROW = 8.0


@dataclass(frozen=True)
class Drill:
    at: Point
    diameter: float


@dataclass(frozen=True)
class Label:
    text: str
    at: Point
    """The start of its baseline."""
    angle: float
    """Radians, clockwise on the page."""
    size: float

    @cached_property
    def box(self) -> shapely.Polygon:
        along = np.array([math.cos(self.angle), math.sin(self.angle)]) * self.size
        up, width = np.array([along[1], -along[0]]), along * LETTER_WIDTH * len(self.text)
        return shapely.polygons(self.at + np.array([0 * up, width, width + up, up]))


@dataclass(frozen=True)
class PieceMarks:
    name: str
    size: str | None
    outline: shapely.Polygon
    on_fold: bool
    grain: Line
    """Its tail and its head."""
    notches: tuple[Line, ...]
    """Each from the cut line inward."""
    drills: tuple[Drill, ...]
    seams: tuple[Line, ...]
    lines: tuple[Line, ...]
    labels: tuple[Label, ...]

    @cached_property
    def pen_lines(self) -> tuple[Line, ...]:
        """All that a pen draws, with the grain as an arrow."""
        tail, head = self.grain
        length = math.dist(tail, head)
        back = (tail - head) / length * min(ARROW, length / 4)
        across = np.array([-back[1], back[0]]) / 3
        arrow = np.array([head + back + across, head, head + back - across])
        return (*self.seams, *self.lines, *_on_piece([self.grain, arrow], self.outline))


def along_fold(ring: Line) -> NDArray[np.bool_]:
    """Which of the ring's segments lie on the fold of a folded bolt."""
    near = np.abs(ring[:, 1]) <= ON_FOLD
    return near[:-1] & near[1:] & (np.abs(np.diff(ring[:, 0])) > np.abs(np.diff(ring[:, 1])))


def marks_of(placement: Placement, laid: LaidPiece, outline: shapely.Polygon, bolt: Bolt) -> PieceMarks:
    shapely.prepare(outline)
    markings = [marking for marking in laid.markings if marking.points]

    def drawn(*roles: str) -> list[Line]:
        return [np.array(marking.points, float) for marking in markings if marking.role in roles]

    on_fold = bolt.folded and placement.piece.on_fold
    seams = _on_piece(drawn("seam"), outline)
    notches, crosses = slits_of(drawn("notch"), outline, _cut_edge(outline, on_fold), seams)
    drills = [Drill(mark.points[0], mark.size or DRILL) for mark in markings if mark.role == "drill"]
    labels = [label for marking in markings if marking.role == "label" and (label := _label(marking, outline))]
    name, size = one_line(placement.piece.name), one_line(laid.size or "") or None
    grains = [line for line in drawn("grain") if np.ptp(line, axis=0).any()]
    grain = _ends(grains[0]) if grains else _stated_grain(placement, outline)
    if missing := _unsaid([name, size, one_line(laid.garment or "")], labels):
        labels.append(_caption(missing, outline, labels))
    return PieceMarks(
        name,
        size,
        outline,
        on_fold,
        grain,
        tuple(notches),
        tuple(drill for drill in dict.fromkeys(drills) if shapely.intersects_xy(outline, *drill.at)),
        tuple(seams),
        tuple(_on_piece([*drawn("line", "fold"), *grains[1:], *crosses], outline)),
        tuple(labels),
    )


def _cut_edge(outline: shapely.Polygon, on_fold: bool) -> shapely.Geometry:
    if not on_fold:
        return outline.boundary
    ring = shapely.get_coordinates(outline.exterior)
    segments = np.stack([ring[:-1], ring[1:]], axis=1)[~along_fold(ring)]
    return shapely.MultiLineString([*segments, *(hole.coords for hole in outline.interiors)])


def _on_piece(lines: list[Line], outline: shapely.Polygon) -> list[Line]:
    """What sticks out would be drawn on a neighbour."""
    kept = []
    for points in lines:
        if len(points) > 1:
            line = shapely.simplify(shapely.linestrings(points), PEN_FLATNESS, preserve_topology=False)
            if not outline.covers(line):
                line = shapely.line_merge(shapely.intersection(line, outline), directed=True)
            kept += [shapely.get_coordinates(part) for part in shapely.get_parts(line) if part.length > ON_FOLD]
    return kept


def _ends(line: Line) -> Line:
    """The two points farthest apart, in the order drawn: a grain line may have arrow heads."""
    one = int(np.hypot(*(line - line[0]).T).argmax())
    other = int(np.hypot(*(line - line[one]).T).argmax())
    return line[sorted((one, other))]


def _room(area: shapely.Geometry, along: Line) -> tuple[Line, float, float]:
    """A point well inside the area, how far it is from the edge, and how far it is from the edge along a direction."""
    left, top, right, bottom = area.bounds
    span = math.hypot(right - left, bottom - top)
    coarse = shapely.simplify(area, min(span / 200, area.area / area.length / 5))
    circle = shapely.maximum_inscribed_circle(coarse, max(area.area / area.length / 8, span / 300))
    centre, radius = shapely.get_coordinates(circle)[0], circle.length
    chord = shapely.linestrings([centre - along * span, centre + along * span])
    reach = (shapely.get_coordinates(coarse.boundary.intersection(chord)) - centre) @ along
    ahead, behind = reach[reach >= 0].min(initial=span), -reach[reach <= 0].max(initial=-span)
    return centre + along * (ahead - behind) / 2, radius, (ahead + behind) / 2


def _stated_grain(placement: Placement, outline: shapely.Polygon) -> Line:
    """A grain line for a piece that has none drawn: the way that the marker took its grain to run."""
    along = placement.pose.orientation.matrix[:, 0]
    centre, radius, reach = _room(outline, along)
    centre[1] += radius / 3  # Clear of the caption.
    return centre + np.outer((-1, 1), along) * max(min(reach / 2, 100.0), 0.1)


def _label(marking: Marking, outline: shapely.Polygon) -> Label | None:
    (x, y), (to_x, to_y) = marking.points[0], marking.points[-1]
    label = Label(one_line(marking.text), (x, y), math.atan2(to_y - y, to_x - x), marking.size or FONT_SIZE / 2)
    return label if label.text and outline.intersects(label.box) else None


def _unsaid(facts: list[str | None], labels: list[Label]) -> str:
    said = " ".join(label.text for label in labels).casefold()
    return " ".join(
        fact for fact in facts if fact and not re.search(rf"(?<!\w){re.escape(fact.casefold())}(?!\w)", said)
    )


def _caption(text: str, outline: shapely.Polygon, labels: list[Label]) -> Label:
    free = outline.difference(shapely.union_all([label.box for label in labels])) if labels else outline
    left, top, right, bottom = outline.bounds
    along = np.array([0.0, -1.0] if bottom - top > 2 * (right - left) else [1.0, 0.0])
    centre, radius, reach = _room(free if free.area > outline.area / 10 else outline, along)
    size = max(min(FONT_SIZE, radius / 1.5, 1.7 * reach / (LETTER_WIDTH * len(text))), 0.5)
    at = centre - along * size * LETTER_WIDTH * len(text) / 2
    return Label(text, (at[0], at[1]), math.atan2(along[1], along[0]), size)
