"""Lines cut at every crossing, with their small gaps bridged, and the areas that they then enclose."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString, Polygon

from marker_compact.model.pattern import Point
from marker_compact.read.outlines.graph import is_a_tangle
from marker_compact.read.tolerances import BREAK_MM, LONG_MM, NOTCH_MM, SMALLEST_MM2, WIDE_BREAK_MM
from marker_compact.svg.transforms import Points

GRID_MM = 1e-4
PAST_MM = 0.01
"""A bridge runs this far past the line that it lands on, so that rounding cannot part them."""
LANDING_MM = 6.0
"""The widest gap between the end of a line and the middle of another."""
SIDEWAYS = 3.0
"""A bridge at a right angle to its line counts as so many times its length more."""
DEAREST = 2 * WIDE_BREAK_MM
"""No bridge is made that counts as longer."""
LABEL_GAP_MM = 60.0
"""A line that goes on straight may be broken this widely, for words that stand in it."""
FACING = 0.995
"""The cosine within which two ends point at each other."""
CORNER_SINE = 0.5
"""Two ends that point at each other more nearly are parts of one edge."""
MOST_NEIGHBOURS = 200_000
"""Pairs of ends within reach of each other. Where there are more, as in hatching, only narrower gaps are bridged."""

Geometries = NDArray[np.object_]


class Web:
    def __init__(self, lines: Sequence[LineString]) -> None:
        self.is_a_tangle = is_a_tangle(lines)
        edges = _cut_at_crossings([] if self.is_a_tangle else lines)
        self.bridges: Geometries = _bridges(edges)
        self.edges: Geometries = _cut_at_crossings([*edges, *self.bridges]) if len(self.bridges) else edges
        self.faces: Geometries = shapely.get_parts(shapely.polygonize(self.edges))
        self.shells = shapely.STRtree(shapely.polygons(shapely.get_exterior_ring(self.faces)))
        """Each face without its holes."""

    @cached_property
    def wholes(self) -> shapely.STRtree:
        """The outside of each set of lines that hang together."""
        large = self.faces[shapely.get_num_interior_rings(self.faces) > 0]
        rings = [ring for face in large for ring in face.interiors]
        rings += list(shapely.get_exterior_ring(shapely.get_parts(shapely.union_all(self.faces))))
        return shapely.STRtree([Polygon(ring) for ring in rings if ring is not None])

    @cached_property
    def _bridge_tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.bridges)

    def bridges_in(self, outline: Polygon) -> list[LineString]:
        near = self.bridges[self._bridge_tree.query(outline.exterior, "dwithin", 2 * PAST_MM)]
        middles = shapely.centroid(near)
        return list(near[shapely.dwithin(outline.exterior, middles, 2 * PAST_MM) & (shapely.length(near) > 0.1)])


def round_point(areas: shapely.STRtree, at: Point) -> list[Polygon]:
    """Those that hold it and could be a piece, the smallest first."""
    found = areas.geometries[areas.query(shapely.Point(at), "intersects")]
    return sorted((area for area in found if area.area >= SMALLEST_MM2), key=lambda area: area.area)


def ends_of(edges: Geometries) -> tuple[Points, NDArray[np.intp]]:
    """The places where edges end, and for each edge the numbers of its two."""
    ends = np.stack([shapely.get_coordinates(shapely.get_point(edges, end)) for end in (0, -1)], axis=1)
    spots, numbers = np.unique(np.ascontiguousarray(ends).view(complex).ravel(), return_inverse=True)
    return spots.view(float).reshape(-1, 2), numbers.reshape(-1, 2)


def _cut_at_crossings(lines: Sequence[LineString]) -> Geometries:
    if not len(lines):
        return np.array([], object)
    parts = shapely.get_parts(shapely.union_all(lines, grid_size=GRID_MM))
    parts = parts[shapely.length(parts) > 0]
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts))) if len(parts) else parts


def _bridges(edges: Geometries) -> Geometries:
    """From each loose end to another, or onto a line: whichever is nearest, and most nearly straight ahead."""
    owners, ends, ways = _loose_ends(edges)
    reach = _reach_among(ends)
    points = shapely.points(ends)
    one, other = shapely.STRtree(points).query(points, "dwithin", reach)
    is_a_dash = (owners[one] == owners[other]) & (shapely.length(edges)[owners[one]] < 2 * WIDE_BREAK_MM)
    one, other = one[(one < other) & ~is_a_dash], other[(one < other) & ~is_a_dash]
    steps = ends[other] - ends[one]
    costs = (_cost(steps, ways[one]) + _cost(-steps, ways[other])) / 2
    is_long = (shapely.length(edges)[owners] > LONG_MM) & (reach == WIDE_BREAK_MM)
    ahead = np.flatnonzero(is_long)[_straight_ahead(ends[is_long], ways[is_long])]
    one, other = np.concatenate([one, ahead[0]]), np.concatenate([other, ahead[1]])
    costs = np.concatenate([costs, np.full(ahead.shape[1], DEAREST)])

    lander, target = shapely.STRtree(edges).query(points, "dwithin", min(reach, LANDING_MM))
    lander, target = lander[owners[lander] != target], target[owners[lander] != target]
    feet = shapely.get_coordinates(shapely.shortest_line(points[lander], edges[target]))[1::2]
    landings = feet - ends[lander]
    lengths = np.maximum(np.hypot(*landings.T), 1e-12)[:, None]
    feet = feet + PAST_MM * np.where(lengths > GRID_MM, landings / lengths, ways[lander])

    starts, partners = np.concatenate([one, lander]), np.concatenate([other, lander])
    # Where a line's nearest point is its end, the two ends are to be joined, and both used up.
    costs = np.concatenate([costs, 1.5 * _cost(landings, ways[lander]) + PAST_MM])
    goals, used, bridges = np.vstack([ends[other], feet]), set[int](), list[tuple[Points, Points]]()
    for at in np.argsort(costs, kind="stable")[: (costs <= DEAREST).sum()].tolist():
        if starts[at] not in used and partners[at] not in used:
            used.update((starts[at], partners[at]))
            start, end = ends[starts[at]], goals[at]
            corner = _corner(start, ways[starts[at]], end, ways[partners[at]]) if at < len(one) else None
            bridges += [(start, end)] if corner is None else [(start, corner), (corner, end)]
    return shapely.linestrings(np.reshape(bridges, (-1, 2, 2)))


def _reach_among(ends: Points) -> float:
    reach = WIDE_BREAK_MM
    while reach > PAST_MM:
        _, crowds = np.unique(np.floor(ends / reach).view(complex), return_counts=True)
        if (crowds * (crowds - 1)).sum() <= MOST_NEIGHBOURS:
            break
        reach /= 2
    return reach


def _straight_ahead(ends: Points, ways: Points) -> NDArray[np.intp]:
    """The pairs of ends that point right at each other, as two rows, the nearest first."""
    rays = shapely.linestrings(np.stack([ends, ends + LABEL_GAP_MM * ways], axis=1))
    one, other = shapely.STRtree(shapely.points(ends)).query(rays, "dwithin", BREAK_MM / 2)
    pairs = np.array([one, other])[:, (one < other) & ((ways[one] * ways[other]).sum(axis=1) < -FACING)]
    return pairs[:, np.argsort(np.hypot(*(ends[pairs[0]] - ends[pairs[1]]).T))]


def _corner(start: Points, way: Points, end: Points, its_way: Points) -> Points | None:
    """Where two lines would meet, if the gap between them is at a corner."""
    if abs(way[0] * its_way[1] - way[1] * its_way[0]) < CORNER_SINE:
        return None
    onward = np.linalg.solve(np.column_stack([way, -its_way]), end - start)
    return start + onward[0] * way if onward.min() > PAST_MM and onward.max() < WIDE_BREAK_MM else None


def _loose_ends(edges: Geometries) -> tuple[NDArray[np.intp], Points, Points]:
    """The edge of each, its place and its way. A notch, or a line that overshoots a corner, is meant to end."""
    if not len(edges):
        return np.zeros(0, np.intp), np.zeros((0, 2)), np.zeros((0, 2))
    spots, numbers = ends_of(edges)
    meeting = np.bincount(numbers.ravel())[numbers]
    is_a_stub = (shapely.length(edges) <= NOTCH_MM) & (meeting.max(axis=1) > 2)
    owners, sides = np.nonzero((meeting == 1) & ~is_a_stub[:, None])
    ends = spots[numbers[owners, sides]]
    before = shapely.line_interpolate_point(edges[owners], np.where(sides, -1.0, 1.0))
    ways = ends - shapely.get_coordinates(before)
    return owners, ends, ways / np.maximum(np.hypot(*ways.T), 1e-12)[:, None]


def _cost(steps: Points, ways: Points) -> NDArray[np.float64]:
    lengths = np.hypot(*steps.T)
    return np.asarray(lengths + SIDEWAYS * (lengths - (steps * ways).sum(axis=1)))
