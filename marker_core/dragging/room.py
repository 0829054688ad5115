"""The nearest place at which one piece fits among others that stay where they are."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from marker_core.arrays import Floats, Ints
from marker_core.geometry.nfp import minkowski_sum, polygon_of
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.verify import TOLERANCE

OPENING = TOLERANCE / 10
"""Millimetres taken off each no-fit polygon, so that the tight hole which a piece has left can take it back."""
MOST_STEPS = 60
"""Places on a repeat that are tried along each axis, the nearest first."""

Span = tuple[float, float]


class Room:
    """It keeps each no-fit polygon that it has needed."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._no_fit: dict[tuple[int, ...], Polygon] = {}

    def nearest(
        self, layout: Layout, item: int, others: Ints, reach: float, fences: Sequence[float] = ()
    ) -> Floats | None:
        """The free position within `reach` of the item's, along each axis, that is nearest to it; None if none is.

        The item keeps half a gap from the `fences`, which are places along the bolt.
        """
        stance, wanted = layout.stance[item], layout.position[item]
        half = self.problem.shapes.fine.half[self.problem.stances.shape[layout.stance]]
        near = (np.abs(layout.position[others] - wanted) <= half[others] + half[item] + reach).all(axis=1)
        window = shapely.box(*(wanted - reach), *(wanted + reach))
        free = self._allowed(stance, wanted, reach)
        clear = self.problem.stances.end[stance] + self.problem.bolt.gap / 2 - OPENING
        for x in fences:
            free = free.difference(shapely.box(x - clear, wanted[1] - 2 * reach, x + clear, wanted[1] + 2 * reach))
        if free.is_empty:
            return None
        for other in others[near]:
            at = layout.position[other]
            taken = shapely.transform(self._between(layout.stance[other], stance), lambda points, at=at: points + at)
            if taken.intersects(window):
                free = free.difference(taken)
            if free.is_empty:
                return None
        return shapely.get_coordinates(shapely.shortest_line(free, shapely.points(wanted)))[0]

    def _allowed(self, stance: int, middle: Floats, reach: float) -> shapely.Geometry:
        """The positions round one that the piece's own rules allow: an area, or lines or points of a fold or repeat."""
        stances = self.problem.stances
        low = np.maximum(stances.low[stance], middle - reach)
        high = np.minimum(stances.high[stance], middle + reach)
        xs, ys = (_spans(*axis) for axis in zip(middle, low, high, stances.pitch[stance], strict=True))
        cells = [shapely.multipoints([(x, y) for x in along for y in across]) for along in xs for across in ys]
        return shapely.union_all(shapely.convex_hull(cells))

    def _between(self, fixed: int, moving: int) -> Polygon:
        """The offsets from one stance at which another overlaps it."""
        stances = self.problem.stances
        key = stances.shape[fixed], stances.flip[fixed], stances.shape[moving], stances.flip[moving]
        if key not in self._no_fit:
            whole = polygon_of(minkowski_sum(self._corners(fixed), -self._corners(moving)))
            self._no_fit[key] = whole.buffer(-OPENING, join_style="mitre")
        return self._no_fit[key]

    def _corners(self, stance: int) -> Floats:
        outlines, stances = self.problem.shapes.fine, self.problem.stances
        shape, flip = stances.shape[stance], stances.flip[stance]
        signs = np.array([1 - 2 * (flip & 1), 1 - (flip & 2)])
        corners = outlines.corners[outlines.first[shape] : outlines.first[shape + 1]].reshape(-1, 3, 2) * signs
        if signs[0] != signs[1]:
            corners = corners[:, ::-1]  # A mirror image runs the other way round.
        return np.ascontiguousarray(corners).reshape(-1, 6)


def _spans(middle: float, low: float, high: float, pitch: float) -> list[Span]:
    """Along one axis, the stretches that are allowed. `middle` is an allowed value."""
    if pitch == 0:
        return [(low, high)]
    steps = middle + pitch * np.arange(-MOST_STEPS // 2, MOST_STEPS // 2 + 1)
    return [(step, step) for step in steps.tolist() if low - OPENING <= step <= high + OPENING]
