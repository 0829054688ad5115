"""Lengthening or shortening an upright piece, with all that is on it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.message import Length, Refusal
from marker_compact.model.pattern import PRINT, Marking, PatternPiece, Point, Segment
from marker_compact.model.summary import with_size
from marker_compact.model.transforms import carry, shift
from marker_compact.order.adjust.allowance import without_v_notches
from marker_compact.order.alter.edges import (
    EXACT_MM,
    Edge,
    Points,
    as_points,
    bands_of,
    edges_of,
    in_steps,
    moved_with,
    rim_of,
    without_steps,
)
from marker_compact.order.alter.lines import lengthen_line, level_of, runs_along_the_grain
from marker_compact.order.alter.truing import Strip, trued
from marker_compact.order.alter.upright import lies_across

CLEAR_MM = 1.0
"""Between a strip and a corner or a mark."""
DOUBLE_NOTCH_MM = 15.0
"""Notches that are this near to each other are one sign, and keep their spacing."""
LINE_SPACING = 4.0
"""Lines of text that start within so many font sizes of each other are one label."""
SYMBOL_MM = 40.0
"""A line that is no longer than this along the grain is a buttonhole or a sign, and keeps its size."""
SLIVER_AREA = 1.0
SHORTEST_ARROW = 0.25
"""The share of its length to which a grain line or a fold mark is shortened."""


def strip_for(standing: PatternPiece, length: float, line: float | None) -> Strip:
    """At the line, between two corners, and clear of the marks if it can be. Refused if an edge would be used up.

    With no line given or drawn, a piece is shortened at the nearest place that has room and runs along the grain.
    """
    halves = 2 if standing.cuts[0].on_fold and any(map(lies_across, standing.folds)) else 1
    taken, level, edges = max(-length / halves, 0.0), level_of(standing, line), edges_of(standing.outline)
    bands = bands_of(edges)
    clear = min(CLEAR_MM, max(high - low for low, high in bands) / 4)  # An eyelet is all corners.
    bands = [(low + clear, high - clear) for low, high in bands if high - low > 2 * clear]
    bands.sort(key=lambda band: abs(np.clip(level, *band) - level))
    is_free = line is None and lengthen_line(standing) is None
    bands = bands[:1] + [band for band in bands[1:] if is_free and runs_along_the_grain(edges, sum(band) / 2)]
    if not (roomy := [(low, high) for low, high in bands if high - low >= taken]):
        raise _inside_out(standing, length, halves * max(high - low for low, high in bands))
    low, high = roomy[0][0], roomy[0][1] - taken
    best = float(np.clip(level - taken / 2, low, high))
    if not is_free:
        low, high = max(low, best - taken / 2), min(high, best + taken / 2)
    marks = _mark_levels(standing)
    beside_marks = [start for mark in marks for start in (mark + CLEAR_MM, mark - CLEAR_MM - taken)]
    starts = [best, *(start for start in beside_marks if low <= start <= high)]
    start = min(starts, key=lambda at: (sum(at < mark < at + taken for mark in marks), abs(at - best)))
    return Strip(start, length / halves)


def marks_in(standing: PatternPiece, strip: Strip) -> int:
    """The notches, drill holes, cut-outs and match points that lie in a strip which is taken out."""
    return sum(strip.start < level < strip.end for level in _mark_levels(standing))


def lengthened(standing: PatternPiece, strip: Strip) -> PatternPiece:
    rim = rim_of(standing.outline)
    levels, edges = trued(rim, strip)
    change = _Change(strip, edges)
    outline = Polygon(without_steps(np.column_stack([levels, rim[:, 1]])))
    if outline.is_valid:
        outline = change.with_v_notches(outline, standing.outline)
    holes = [carry(shift(change.step_at(ring.centroid.x), 0), ring) for ring in standing.outline.interiors]
    if not isinstance(outline, Polygon) or not (outline := Polygon(outline.exterior, holes)).is_valid:
        raise Refusal(
            f'The edges or cut-outs of "{with_size(standing.name, standing.size)}" would cross each other if it were ',
            f"{'lengthened' if strip.length > 0 else 'shortened'} so much at that line. Change it by less, or put the "
            "line elsewhere in the workbench.",
        )
    return replace(
        standing,
        outline=outline,
        markings=tuple(change.markings(standing.markings, outline)),
        grain=standing.grain and change.arrow(standing.grain),
        folds=tuple(map(change.arrow, standing.folds)),
    )


@dataclass(frozen=True)
class _Change:
    strip: Strip
    edges: Sequence[tuple[Edge, Edge]]

    def step_at(self, level: float) -> float:
        return float(self.strip.levels(level)) - level

    def markings(self, markings: Sequence[Marking], outline: Polygon) -> Iterator[Marking]:
        for mark, level in zip(markings, _anchor_levels(markings), strict=True):
            points = np.array(mark.points, float)
            if mark.role == "notch":
                points = self._beside_the_edge(points, level)
            elif mark.role == "match":
                points = moved_with(self.edges, points, points[:, 0] + self.step_at(level))
            elif mark.role == "drill":
                points = np.array([self.spot(point, outline) for point in mark.points])
            elif mark.role == "label" or mark.kind == PRINT or len(points) < 2:
                points[:, 0] += self.step_at(level)
            elif np.ptp(points[:, 0]) <= SYMBOL_MM:
                points = moved_with(self.edges, points, points[:, 0] + self.step_at(level))
            else:
                points = in_steps(points) if mark.role == "seam" else points
                points = without_steps(moved_with(self.edges, points, trued(points, self.strip)[0]))
            yield replace(mark, points=as_points(points))

    def spot(self, point: Point, outline: Polygon) -> Point:
        """It moves along the grain alone, unless the trued edge would leave it off the piece."""
        x, y = point[0] + self.step_at(point[0]), point[1]
        if not outline.dwithin(shapely.Point(x, y), EXACT_MM):
            x, y = self._beside_the_edge(np.array([point]), point[0])[0].tolist()
        return x, y

    def arrow(self, line: Segment) -> Segment:
        """A grain line or a fold keeps its direction exactly."""
        tail, head = np.array(line)
        run = head - tail
        more = (self.step_at(head[0]) - self.step_at(tail[0])) * run[0] / (run @ run or 1.0)
        tail[0] += self.step_at(tail[0])
        (x1, y1), (x2, y2) = tail.tolist(), (tail + run * max(1 + more, SHORTEST_ARROW)).tolist()
        return (x1, y1), (x2, y2)

    def with_v_notches(self, outline: Polygon, old: Polygon) -> Polygon:
        """Each is cut into the trued edge, or added to it, as a diamond whose other half does nothing."""
        plain, mouths = without_v_notches(old)
        for v in (part for part in shapely.get_parts(old ^ plain) if mouths and part.area > SLIVER_AREA):
            mouth = min(mouths, key=lambda each: v.distance(shapely.Point(each)))
            sides, now = shapely.get_coordinates(v) - mouth, self._beside_the_edge(np.array([mouth]), mouth[0])
            notch = shapely.multipoints(np.vstack([now + sides, now - sides])).convex_hull
            outline = outline - notch if plain.contains(v.centroid) else outline | notch
        return outline

    def _beside_the_edge(self, points: Points, level: float) -> Points:
        """They move as one, with the point of the edge that is nearest."""
        sign = shapely.multipoints(points).convex_hull
        lines = [shapely.linestrings(was.xs, was.ys) for was, _ in self.edges]
        foot = shapely.get_coordinates(shapely.shortest_line(sign, min(lines, key=sign.distance)))[:1]
        return points + moved_with(self.edges, foot, foot[:, 0] + self.step_at(level)) - foot


def _anchor_levels(markings: Sequence[Marking]) -> list[float]:
    """The level with which each moves. The lines of one label have the same, and so have the ticks of one notch."""
    levels = [sum(x for x, _ in mark.points) / len(mark.points) for mark in markings]
    for role in ("notch", "label"):
        own = [at for at, mark in enumerate(markings) if mark.role == role]
        reaches = [DOUBLE_NOTCH_MM if role == "notch" else LINE_SPACING * markings[at].size for at in own]
        discs = [shapely.Point(markings[at].points[0]).buffer(far / 2) for at, far in zip(own, reaches, strict=True)]
        tree = shapely.STRtree(discs)
        for block in shapely.get_parts(shapely.union_all(discs)):
            for number in tree.query(block, "intersects"):
                levels[own[number]] = block.centroid.x
    return levels


def _mark_levels(standing: PatternPiece) -> list[float]:
    cut = [mark for mark in standing.markings if mark.role in ("notch", "drill", "match")]
    v_notches = [float(mouth[0]) for mouth in without_v_notches(standing.outline)[1]]
    holes = [ring.centroid.x for ring in standing.outline.interiors]
    return [*_anchor_levels(cut), *v_notches, *holes]


def _inside_out(standing: PatternPiece, length: float, most: float) -> Refusal:
    name = with_size(standing.name, standing.size)
    return Refusal(
        f'"{name}" cannot be shortened by ', Length(-length), ": an edge would be used up, and the piece would turn "
        "inside out. Shorten it by ", Length(math.floor(most)), " at most, or put the line elsewhere in the workbench.",
    )  # fmt: skip
