"""The edges of an upright piece from corner to corner, and how what lies beside an edge moves with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from marker_compact.model.pattern import Point
from marker_compact.order.adjust.allowance import without_v_notches

Numbers = NDArray[np.float64]
Points = NDArray[np.float64]

STRAIGHT_MM = 0.2
"""By so much a line may wander and still be straight, as one that was traced does."""
CORNER_DEGREES = 20.0
"""A curve that was drawn as a few straight lines turns by less at each point."""
STEP_MM = 4.0
"""Between the points of a line that is bent."""
EXACT_MM = 1e-3
BESIDE_MM = 30.0
"""What lies within an allowance of an edge moves with it. The pull fades over as much again."""


@dataclass(frozen=True)
class Edge:
    """A line that runs down the piece, as its y at each level."""

    xs: Numbers
    ys: Numbers

    @classmethod
    def through(cls, points: Points) -> "Edge":
        xs, ys = (points if points[0, 0] <= points[-1, 0] else points[::-1]).T
        return cls(np.maximum.accumulate(xs), ys)

    def at(self, levels: Numbers | float) -> Numbers:
        return np.asarray(np.interp(levels, self.xs, self.ys))

    def crosses(self, level: float) -> bool:
        return bool(self.xs[0] < level < self.xs[-1])


def rim_of(outline: Polygon) -> Points:
    """Its outer line in short steps, from its top round to its top. A V notch is no part of an edge."""
    points = shapely.get_coordinates(without_v_notches(outline)[0].exterior.segmentize(STEP_MM))[:-1]
    points = np.roll(points, -points[:, 0].argmin(), axis=0)
    return np.vstack([points, points[:1]])


def knots_of(points: Points) -> list[int]:
    """The indices of the points between which the line is straight."""
    kept = set(shapely.LineString(points).simplify(STRAIGHT_MM, preserve_topology=False).coords)
    inner = [
        at for at in range(1, len(points) - 1) if tuple(points[at]) in kept and (points[at] != points[at - 1]).any()
    ]
    return [0, *inner, len(points) - 1]


def turns_of(points: Points) -> Numbers:
    """Degrees, at each point but the ends."""
    ways = np.arctan2(*np.diff(points, axis=0).T[::-1])
    return np.abs((np.degrees(np.diff(ways)) + 180) % 360 - 180)


def runs_of(points: Points, only_corners: bool = False) -> list[slice]:
    """From each corner to the next. Unless `only_corners` end one, so does a place where the line turns back."""
    knots = np.array(knots_of(points))
    ends = turns_of(points[knots]) >= CORNER_DEGREES
    if not only_corners:
        ends |= np.diff(np.sign(np.diff(points[knots, 0]))) != 0
    return [slice(start, end + 1) for start, end in pairwise([0, *knots[1:-1][ends], len(points) - 1])]


def edges_of(outline: Polygon) -> list[Edge]:
    rim = rim_of(outline)
    return [Edge.through(rim[run]) for run in runs_of(rim)]


def edges_at(edges: Sequence[Edge], level: float) -> list[Edge]:
    """Those that a line across the piece meets, from one side to the other."""
    return sorted((edge for edge in edges if edge.crosses(level)), key=lambda edge: float(edge.at(level)))


def bands_of(edges: Sequence[Edge]) -> list[tuple[float, float]]:
    """The stretches of the piece's length that have no corner in them."""
    return list(pairwise(sorted({float(end) for edge in edges for end in edge.xs[[0, -1]]})))


def moved_with(edges: Sequence[tuple[Edge, Edge]], points: Points, levels: Numbers) -> Points:
    """Points at their new levels, each as far from the nearest edge as it was. An edge is given as it was and is."""
    xs, ys = points.T
    lines = [shapely.linestrings(was.xs, was.ys).simplify(STRAIGHT_MM) for was, _ in edges]
    gaps = np.array([shapely.distance(line, shapely.points(points)) for line in lines])
    steps = np.array([now.at(levels) - was.at(xs) for was, now in edges])
    pull = np.clip(2 - gaps.min(axis=0) / BESIDE_MM, 0, 1)
    return np.column_stack([levels, ys + pull * steps[gaps.argmin(axis=0), np.arange(len(points))]])


def as_points(points: Points) -> tuple[Point, ...]:
    return tuple(map(tuple, points.tolist()))


def in_steps(points: Points) -> Points:
    line = shapely.LineString(points)
    return shapely.get_coordinates(line.segmentize(STEP_MM)) if line.length else points


def without_steps(points: Points) -> Points:
    return shapely.get_coordinates(shapely.LineString(points).simplify(EXACT_MM))
