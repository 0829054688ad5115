"""Notches, from the strokes that draw them."""

import math
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.model.pattern import Marking, Point
from marker_compact.read.ink import Figure, as_point
from marker_compact.read.tolerances import NOTCH_MM
from marker_compact.svg.transforms import Points
from marker_core import MarkerError

KINDS = ("slit", "v", "t", "castle", "check", "u")
WIDEST_ROW_MM = 3 * NOTCH_MM
"""A triple notch."""
MOST_IN_A_ROW = 4
"""More are a zigzag line."""
TOUCH_MM = 1.0
SHORT_MM = 3.0
"""A mark that points at the cut line, and stops no more than this short of it, was meant to reach it."""
LEAST_AIM = math.cos(math.radians(45))
ON_EDGE_MM = 0.3
SAMPLE_MM = 0.1
TOOTH_SHARE = 0.4
"""Between two notches of a row, the ink comes back to within this share of their depth from the edge."""


def notch_at(points: tuple[Point, ...], figure: Figure) -> Marking:
    return Marking("notch", points, size=_width(figure), kind=_kind(figure))


def _width(figure: Figure) -> float:
    try:
        width = float(figure.item.stated.get("notch-width") or 0)
    except ValueError:
        return 0.0
    return width if 0 < width < math.inf else 0.0


def _kind(figure: Figure) -> str:
    """As stated on the shape, or on a group round it."""
    for item in (figure.item, figure.movable, *figure.movable.ancestors()):
        if kind := item.stated.get("notch", "").strip().lower():
            if kind not in KINDS:
                kinds = ", ".join(KINDS)
                raise MarkerError(f'{item.mention} has the notch kind "{kind[:30]}". Give one of: {kinds}.')
            return kind
    return ""


def find_notches(
    mark: list[Figure], edges: list[shapely.Geometry], outline: shapely.Polygon, known: bool
) -> list[Marking]:
    """The notches that one mark draws. `edges` are the cut line, then the seam lines. `known` marks need touch none."""
    lines = shapely.multilinestrings([figure.line for figure in mark])
    touched = next((edge for edge in edges if edge.dwithin(lines, TOUCH_MM)), None)
    points = shapely.get_coordinates(lines)
    if touched in (None, edges[0]) and len(points) == 2 and (slit := drawn_out(points, edges[0])) is not None:
        is_notch = known or math.dist(*points) <= NOTCH_MM
        return [notch_at(_inward(slit, edges[0], outline), mark[0])] if is_notch else []
    if touched is None and not known and not (len(points) > 2 and _opens_toward(mark, lines, edges[0])):
        return []
    edge = edges[0] if touched is None else touched
    teeth = _teeth(lines, edge) if len(points) > 3 else []
    if not teeth and not known and np.ptp(points, axis=0).max() > NOTCH_MM:
        return []
    if len(points) > 2:
        strokes = [_down_the_middle(tooth, edge, outline) for tooth in teeth or [points]]
    elif known or not shapely.dwithin(edge, shapely.points(points), ON_EDGE_MM).all():
        strokes = [_inward(points, edges[0], outline)]
    else:
        return []
    return [notch_at(stroke, mark[0]) for stroke in strokes]


def drawn_out(stroke: Points, edge: shapely.Geometry) -> Points | None:
    """A stroke that stops short of the cut line, made to reach it: its foot there, and its tip. None for any other."""
    depths = shapely.distance(edge, shapely.points(stroke))
    (near, tip), gap, length = stroke[depths.argsort()], depths.min(), math.dist(*stroke)
    if not ON_EDGE_MM < gap <= min(SHORT_MM, length) or np.ptp(depths) < LEAST_AIM * length:
        return None
    if edge.intersects(shapely.linestrings(stroke)):
        return None
    onward = shapely.linestrings([near, near + (near - tip) / length * 2 * SHORT_MM])
    feet = shapely.get_coordinates(edge.intersection(onward))
    return np.array([min(feet, key=lambda foot: math.dist(foot, near)), tip]) if len(feet) else None


def _opens_toward(mark: list[Figure], lines: shapely.Geometry, edge: shapely.Geometry) -> bool:
    """Whether a V or a T stands with its feet just short of the cut line. An arrowhead has its point there."""
    if (gap := edge.distance(lines)) > SHORT_MM:
        return False
    ends = [figure.points[end] for figure in mark if not figure.closed for end in (0, -1)]
    feet = [end for end in ends if sum(math.dist(end, other) < ON_EDGE_MM for other in ends) == 1]
    depth = shapely.distance(edge, shapely.points(shapely.get_coordinates(lines))).max() - gap
    return gap <= depth and any(edge.distance(shapely.Point(foot)) < gap + ON_EDGE_MM for foot in feet)


def _inward(ends: Points, rim: shapely.Geometry, outline: shapely.Polygon) -> tuple[Point, ...]:
    depths = shapely.distance(rim, shapely.points(ends))
    depths *= np.where(shapely.contains_xy(outline, *ends.T), 1, -1)
    return tuple(as_point(point) for point in ends[depths.argsort()])


def _down_the_middle(points: Points, edge: shapely.Geometry, outline: shapely.Polygon) -> tuple[Point, ...]:
    """A T, a V or a wedge is the slit down its middle."""
    centre = shapely.multipoints(points).convex_hull.centroid
    middle, foot = shapely.get_coordinates(shapely.shortest_line(centre, edge))
    depth = np.hypot(*(middle - foot))
    if depth < ON_EDGE_MM or not shapely.contains_xy(outline, *middle):
        return (as_point(foot),)
    way = (middle - foot) / depth
    return as_point(foot), as_point(foot + way * ((points - foot) @ way).max())


def _teeth(lines: shapely.Geometry, edge: shapely.Geometry) -> list[Points]:
    """The ink of each notch in a double or triple one that is drawn as one mark. A single notch gives none."""
    if lines.length > MOST_IN_A_ROW * 4 * NOTCH_MM:
        return []
    ink = shapely.get_coordinates(shapely.segmentize(lines, SAMPLE_MM))
    left, top, right, bottom = lines.bounds
    near = shapely.clip_by_rect(edge, left - NOTCH_MM, top - NOTCH_MM, right + NOTCH_MM, bottom + NOTCH_MM)
    if near.is_empty:
        return []
    feet = shapely.get_coordinates(shapely.shortest_line(near, shapely.points(ink)))[::2]
    depths = np.hypot(*(ink - feet).T)
    if not TOUCH_MM < depths.max() <= NOTCH_MM:
        return []
    along = feet[:, np.ptp(feet, axis=0).argmax()]
    spans = _spans(along[depths > TOOTH_SHARE * depths.max()])
    starts_deep = spans[0, 0] < along.min() + SAMPLE_MM and spans[-1, 1] > along.max() - SAMPLE_MM
    if starts_deep and np.ptp(spans, axis=1).min() > ON_EDGE_MM:
        # Vs that stand on their points: the notches are where the ink comes to the edge.
        borders = spans[1:-1].mean(axis=1)
    else:
        borders = (spans[:-1, 1] + spans[1:, 0]) / 2
    if not 0 < len(borders) < MOST_IN_A_ROW:
        return []
    limits = [along.min(), *borders, along.max()]
    if np.diff(limits).max() > NOTCH_MM:
        return []
    slack = SAMPLE_MM / 100
    return [ink[(along >= start - slack) & (along <= end + slack)] for start, end in pairwise(limits)]


def _spans(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """The first and last of each run of places with no gap in it."""
    places = np.sort(places)
    gaps = np.flatnonzero(np.diff(places) > ON_EDGE_MM)
    return np.column_stack([places[np.r_[0, gaps + 1]], places[np.r_[gaps, -1]]])
