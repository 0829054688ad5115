"""Seam allowance round a net outline, with its notches carried out to the new edge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from marker_compact.model.pattern import Marking, Point
from marker_compact.model.transforms import MIRROR, carry

MITRE_LIMIT = 2.0
"""A corner reaches out by at most so many allowances, and is cut off there. One of 60° or more keeps its point."""
ARC_SEGMENTS = 16
NOTCH_MOUTH, NOTCH_DEPTH = 14.0, 10.0
"""Millimetres. A V in the outline that is no larger, in an edge that runs on beyond it, is a notch."""
SHALLOWEST_V = 1.5
EDGE_RUNS_ON = 20.0
"""Degrees by which the edges before and after a V may differ from its mouth."""
V_WALL = 30.0
"""Degrees by which the walls of a V leave the edge, at least. Less is a step of a curve."""
ON_THE_EDGE = 8.0
"""Millimetres within which a notch is on the net outline."""
SLIT_DEPTH = 4.0
"""A carried notch is this deep, or half the allowance: it must stop well short of the stitches."""
NOISE = 1e-3

Vector = NDArray[np.float64]


def with_allowance(net: Polygon, width: float, on_fold: bool = False) -> Polygon:
    """The cut line. With `on_fold`, the line y = 0 is a fold, which gets none. Cut-outs grow smaller."""
    plain, _ = without_v_notches(net)
    whole = plain | carry(MIRROR, plain) if on_fold else plain
    # The mitred offset alone can fall short beside tiny edges, so the round one is its floor.
    grown = whole.buffer(width, join_style="mitre", mitre_limit=MITRE_LIMIT)
    if not grown.buffer(NOISE).contains(rounded := whole.buffer(width, quad_segs=ARC_SEGMENTS)):
        grown |= rounded
    if not net.within(grown):
        grown |= net
    if on_fold:
        left, top, right, bottom = grown.bounds
        grown &= shapely.box(left, 0, right, bottom if net.centroid.y > 0 else top)
    grown = max(shapely.get_parts(grown), key=lambda part: part.area)
    cut_outs = [ring for ring in grown.interiors if any(Polygon(old).intersects(ring) for old in net.interiors)]
    return Polygon(grown.exterior, cut_outs).simplify(NOISE)


def without_allowance(cut: Polygon, net: Polygon, width: float, on_fold: bool = False) -> Polygon:
    """The net outline under a cut line that was changed. Where that is as `net` gave it, `net` holds."""

    def inset(line: Polygon) -> shapely.Geometry:
        return (line | carry(MIRROR, line) if on_fold else line).buffer(-width, join_style="mitre")

    now, then = inset(cut), inset(with_allowance(net, width, on_fold))
    changed = (net | (now - then.buffer(NOISE)).buffer(2 * NOISE, join_style="mitre")) - (
        then - now.buffer(NOISE)
    ).buffer(2 * NOISE, join_style="mitre")
    if on_fold:
        changed &= cut
    return max(shapely.get_parts(changed), key=lambda part: part.area, default=net).simplify(10 * NOISE)


def without_v_notches(net: Polygon) -> tuple[Polygon, list[Vector]]:
    """The outline with its V notches, inward and outward, closed; and the middle of each one's mouth."""
    points = shapely.get_coordinates(net.exterior.simplify(NOISE))[:-1]
    tips = list(_v_tips(points))
    if not tips:
        return net, []
    plain = Polygon(np.delete(points, tips, axis=0), net.interiors)
    if not plain.is_valid:
        return net, []
    return plain, [(points[tip - 1] + points[(tip + 1) % len(points)]) / 2 for tip in tips]


def _v_tips(points: Vector) -> Iterator[int]:
    count = len(points)
    mouths = np.roll(points, -1, axis=0) - np.roll(points, 1, axis=0)
    for tip in np.flatnonzero(np.hypot(*mouths.T) <= NOTCH_MOUTH).tolist():
        before, start, point, end, after = (points[(tip + step) % count] for step in range(-2, 3))
        depth = shapely.LineString([start, end]).distance(shapely.Point(point))
        walls = _degrees(point - start, end - start), _degrees(end - point, end - start)
        edges = _degrees(start - before, end - start), _degrees(after - end, end - start)
        if SHALLOWEST_V <= depth <= NOTCH_DEPTH and min(walls) >= V_WALL and max(edges) <= EDGE_RUNS_ON:
            yield tip


def _degrees(a: Vector, b: Vector) -> float:
    return abs(math.degrees(math.atan2(a[0] * b[1] - a[1] * b[0], a @ b)))


def markings_with_allowance(
    markings: Sequence[Marking], net: Polygon, cut: Polygon, width: float, on_fold: bool = False
) -> tuple[Marking, ...]:
    """The piece's markings, with each notch on the new edge, and the old outline as its seam line."""
    plain, mouths = without_v_notches(net)
    notches = [*markings, *(Marking("notch", ((float(x), float(y)),)) for x, y in mouths)]
    seams = [Marking("seam", line) for line in edges_of(plain, on_fold)]
    whole = plain | carry(MIRROR, plain) if on_fold else plain
    carried = [_carried(mark, whole, cut, width) if mark.role == "notch" else mark for mark in notches]
    return (*dict.fromkeys(carried), *seams)


def edges_of(outline: Polygon, on_fold: bool) -> list[tuple[Point, ...]]:
    """Its rings, less the fold."""
    edges = outline.boundary
    if on_fold:
        left, _, right, _ = outline.bounds
        edges = shapely.line_merge(edges - shapely.box(left - 1, -NOISE, right + 1, NOISE))
    return [tuple(line.coords) for line in shapely.get_parts(edges)]


def _carried(notch: Marking, net: Polygon, cut: Polygon, width: float) -> Marking:
    """A slit from the cut line, square to the seam at the notch. One that is far from the outline stays."""
    points = np.array(notch.points)
    is_stroke = len(points) == 2 and math.dist(*points) > NOISE
    drawn = shapely.LineString(points) if is_stroke else shapely.Point((points.min(axis=0) + points.max(axis=0)) / 2)
    if not net.boundary.dwithin(drawn, ON_THE_EDGE):
        return notch
    foot = np.array(shapely.shortest_line(net.boundary, drawn).coords[0])
    outward = _outward(net, foot)
    ray = shapely.LineString([foot, foot + outward * (MITRE_LIMIT * width + 1)]) & cut.boundary
    crossings = [point for point in shapely.get_coordinates(ray) if math.dist(point, foot) > width / 2]
    if not crossings:  # The allowance has closed the slit that it was in, so there is no edge to carry it to.
        return Marking("line", notch.points) if is_stroke else Marking("drill", (tuple(foot),))
    edge = min(crossings, key=lambda point: math.dist(point, foot))
    tip = edge - outward * min(SLIT_DEPTH, width / 2)
    return replace(notch, points=(tuple(edge.tolist()), tuple(tip.tolist())))


def _outward(net: Polygon, foot: Vector) -> Vector:
    """Square to the outline; at a corner, half way between its two edges."""
    ring = min(shapely.get_rings(shapely.orient_polygons(net)), key=shapely.Point(foot).distance)
    along, step = ring.project(shapely.Point(foot)), 0.5
    before, after = (np.array(ring.interpolate((along + way) % ring.length).coords[0]) for way in (-step, step))
    x, y = (after - before) / max(math.dist(before, after), NOISE)
    return np.array([y, -x])
