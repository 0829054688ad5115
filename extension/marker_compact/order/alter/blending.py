"""An upright piece that is one size above a line and another below it, with edges that run smoothly between them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Marking, PatternPiece, Segment
from marker_compact.model.transforms import carried, shift
from marker_compact.order.alter.edges import (
    EXACT_MM,
    STEP_MM,
    Edge,
    Points,
    as_points,
    bands_of,
    edges_at,
    edges_of,
    in_steps,
    moved_with,
    without_steps,
)
from marker_compact.order.alter.lines import level_of, line_across
from marker_compact.order.alter.upright import fold_along, length_of, lies_across, way_round
from marker_compact.order.folds import likely_fold
from marker_core import MarkerError

REACH_MM = 120.0
"""To each side of the line. A side seam has about so much room between the bust and the waist, or the hip."""
LEAST_ROOM_MM = 20.0
"""With less room than this between two corners, the change of size would be a step."""
SAME_MARK_MM = 25.0
"""By so much a mark may lie elsewhere in another size."""
LABEL_MM = 6.0


def blended(own: PatternPiece, above: PatternPiece, below: PatternPiece, line: float | None) -> PatternPiece:
    """It lies where `own` does, and has its labels and its grain."""
    level = level_of(own, line)
    sizes = [carried(size, way_round(size, own)) for size in (above, below)]
    sizes = [carried(size, shift(-size.outline.bounds[0], 0)) for size in sizes]
    levels = [level_of(size, level / length_of(own) if line is None else line) for size in sizes]
    middle, *middles = _middle_lines([own, *sizes], [level, *levels])
    above, below = (
        carried(size, shift(level - x, middle - y)) for size, x, y in zip(sizes, levels, middles, strict=True)
    )
    upper, lower = (edges_of(size.outline) for size in (above, below))
    level, start, end = _zone(own, [*upper, *lower], level)
    upper, lower = edges_at(upper, level), edges_at(lower, level)
    if len(upper) != len(lower):
        raise _cannot_blend(own, "its sizes have different edges at that line")
    between = [_between(top, bottom, start, end) for top, bottom in zip(upper, lower, strict=True)]
    above = _bent(above, list(zip(upper, between, strict=True)), start, end)
    below = _bent(below, list(zip(lower, between, strict=True)), start, end)
    piece = replace(own, outline=_outline(own, above.outline, below.outline, level))
    (_, left), (_, right) = line_across(piece, level)
    baseline = (level, (left + 3 * right) / 4), (level, (3 * left + right) / 4)
    label = Marking("label", baseline, f"Blend {above.size} / {below.size}", LABEL_MM)
    labels = [mark for mark in own.markings if mark.role == "label"]
    return replace(
        piece,
        markings=(*labels, label, *_spots(above, below, level), *_lines(above, below, level)),
        folds=tuple(_folds(above, below, level)) if len(above.folds) == len(below.folds) else own.folds,
    )


def _middle_lines(sizes: Sequence[PatternPiece], levels: Sequence[float]) -> list[float]:
    """The y on which each is aligned: of its fold, else of its centre edge, else midway between its sides."""
    folds = [fold_along(size) for size in sizes]
    sides = [line_across(size, level) for size, level in zip(sizes, levels, strict=True)]
    middles = [(left + right) / 2 for (_, left), (_, right) in sides]
    for edges in (folds, [likely_fold(size.outline, 0.0) for size in sizes]):
        ys = [edge[0][1] for edge in edges if edge]
        if len(ys) == len(sizes) and len({y < middle for y, middle in zip(ys, middles, strict=True)}) == 1:
            return ys
    return middles


def _zone(own: PatternPiece, edges: Sequence[Edge], level: float) -> tuple[float, float, float]:
    """The level at which the sizes meet, and those at which the edges leave the one and reach the other."""
    bands = [(low, high) for low, high in bands_of(edges) if high - low >= LEAST_ROOM_MM]
    low, high = min(bands, key=lambda band: abs(np.clip(level, *band) - level), default=(math.inf, math.inf))
    if abs(np.clip(level, low, high) - level) > SAME_MARK_MM:
        raise _cannot_blend(own, "its corners leave no room for a smooth edge at that line")
    level = float(np.clip(level, low + STEP_MM, high - STEP_MM))
    return level, max(low, level - REACH_MM), min(high, level + REACH_MM)


def _between(upper: Edge, lower: Edge, start: float, end: float) -> Edge:
    """It leaves the one and reaches the other with no kink."""
    xs = np.union1d(upper.xs, lower.xs)
    xs = np.union1d(xs[(start < xs) & (xs < end)], [start, end])
    t = (xs - start) / (end - start)
    return Edge(xs, upper.at(xs) + t * t * (3 - 2 * t) * (lower.at(xs) - upper.at(xs)))


def _bent(size: PatternPiece, edges: Sequence[tuple[Edge, Edge]], start: float, end: float) -> PatternPiece:
    """With its edges on the new ones, and its notches and lines beside them."""

    def moved(points: Points) -> Points:
        is_in_zone = (start < points[:, :1]) & (points[:, :1] < end)
        return np.where(is_in_zone, moved_with(edges, points, points[:, 0]), points)

    markings = []
    for mark in (mark for mark in size.markings if mark.role in ("notch", "drill", "match", "seam", "line")):
        points = np.array(mark.points, float)
        if mark.role == "notch":
            foot = points[[shapely.distance(size.outline.exterior, shapely.points(points)).argmin()]]
            points = points + moved(foot) - foot
        elif len(points) > 1 or mark.role == "match":
            points = moved(in_steps(points) if mark.role == "seam" else points)
        markings.append(replace(mark, points=as_points(points)))
    rim = moved(shapely.get_coordinates(size.outline.exterior.segmentize(STEP_MM)))
    return replace(size, outline=Polygon(rim, size.outline.interiors), markings=tuple(markings))


def _outline(own: PatternPiece, above: Polygon, below: Polygon, level: float) -> Polygon:
    """One's rim above the level and the other's below it. A cut-out is whole, from the size that has its middle."""
    top, left, bottom, right = shapely.total_bounds([above, below])
    upper = shapely.make_valid(Polygon(above.exterior)) & shapely.box(top - 1, left - 1, level, right + 1)
    lower = shapely.make_valid(Polygon(below.exterior)) & shapely.box(level, left - 1, bottom + 1, right + 1)
    holes = [ring for ring in above.interiors if ring.centroid.x <= level]
    holes += [ring for ring in below.interiors if ring.centroid.x > level]
    whole = upper | lower
    if isinstance(whole, Polygon):
        rim = shapely.get_coordinates(whole.exterior)
        whole = Polygon(without_steps(rim[np.abs(rim[:, 0] - level) > EXACT_MM]), holes)  # The cut leaves no point.
    if not isinstance(whole, Polygon) or not whole.is_valid:
        raise _cannot_blend(own, "its edges or cut-outs would cross each other")
    return whole


def _spots(above: PatternPiece, below: PatternPiece, level: float) -> Iterator[Marking]:
    """Notches, drill holes and match points. One that the sizes have on different sides of the line is made once."""
    upper, lower = (
        [x for x in size.markings if x.role in ("notch", "drill") or len(x.points) < 2] for size in (above, below)
    )
    gaps = [(math.dist(one.points[0], other.points[0]), one, other) for one in upper for other in lower]
    twins: dict[Marking, Marking] = {}
    for gap, one, other in sorted(gaps, key=lambda each: each[0]):
        is_alike = (one.role, one.text) == (other.role, other.text) and (gap <= SAME_MARK_MM or bool(one.text))
        if is_alike and other not in twins and one not in twins.values():
            twins[other] = one
    yield from (mark for mark in upper if mark.points[0][0] <= level)
    yield from (mark for mark in lower if twins.get(mark, mark).points[0][0] > level)


def _lines(above: PatternPiece, below: PatternPiece, level: float) -> Iterator[Marking]:
    """A line that crosses the level, as a seam line or a dart does, runs on from the one size into the other."""
    strokes: dict[Marking, list[Segment]] = defaultdict(list)
    crossing: dict[Marking, tuple[list[Segment], list[Segment]]] = defaultdict(lambda: ([], []))
    for is_lower, size in enumerate((above, below)):
        for mark in (mark for mark in size.markings if mark.role in ("seam", "line") and len(mark.points) > 1):
            sides, pen = {x > level for x, _ in mark.points}, replace(mark, points=())
            if sides == {is_lower}:
                yield replace(mark, points=as_points(without_steps(np.array(mark.points))))
            for top, bottom in map(sorted, pairwise(mark.points)) if len(sides) > 1 else ():
                if top[0] <= level < bottom[0]:
                    crossing[pen][is_lower].append((top, bottom))
                elif (top[0] > level) == is_lower:
                    strokes[pen].append((top, bottom))
    for pen, (upper, lower) in crossing.items():
        merged = shapely.line_merge(shapely.MultiLineString([*strokes[pen], *_spliced(upper, lower, level)]))
        for line in shapely.get_parts(merged):
            yield replace(pen, points=as_points(without_steps(shapely.get_coordinates(line))))


def _spliced(upper: list[Segment], lower: list[Segment], level: float) -> list[Segment]:
    """Each stroke from its top in the one size to its bottom in the other. One that a size lacks stays as it is."""

    def place(stroke: Segment) -> float:
        return float(Edge.through(np.array(stroke)).at(level))

    if len(upper) != len(lower):
        return [*upper, *lower]
    return [(one[0], other[1]) for one, other in zip(sorted(upper, key=place), sorted(lower, key=place), strict=True)]


def _folds(above: PatternPiece, below: PatternPiece, level: float) -> Iterator[Segment]:
    for upper, lower in zip(*(sorted(size.folds, key=lies_across) for size in (above, below)), strict=True):
        if lies_across(upper):
            yield upper if upper[0][0] <= level else lower
        else:
            yield min(upper), max(lower)


def _cannot_blend(own: PatternPiece, why: str) -> MarkerError:
    return MarkerError(f'"{own.name}" cannot be blended, as {why}. Put the line elsewhere in the workbench.')
