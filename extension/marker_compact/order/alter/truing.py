"""Cutting a line at a level, spreading or lapping it there, and truing it: redrawing it with no step and no kink."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from marker_compact.order.alter.edges import Edge, Numbers, Points, knots_of, runs_of, turns_of

REACH_MM = 100.0
"""A curve is redrawn this far to each side of a small change, and keeps its shape beyond."""
BEND_DEGREES = 2.0
"""A line that turns by this much at a point has a bend there already, to which a ruler can be laid."""
STEEPEST_EASING = 1.5
"""An eased curve takes up a change this much faster in its middle than a ruled line does."""


@dataclass(frozen=True)
class Strip:
    """What is put in across the piece or, with a negative length, taken out."""

    start: float
    length: float

    @property
    def end(self) -> float:
        """Before the change."""
        return self.start - min(self.length, 0.0)

    def levels(self, xs: Numbers | float) -> Numbers:
        """What lies above it stays, what lies below it moves as one, and what lay in it goes to the join."""
        return np.where(xs > self.end, xs + self.length, np.minimum(xs, self.start))

    def is_within(self, xs: Numbers) -> bool:
        return bool(xs.min() <= self.start and self.end < xs.max())


def trued(points: Points, strip: Strip) -> tuple[Numbers, list[tuple[Edge, Edge]]]:
    """The new level of each point; and each edge that crosses the strip, as it was and as it is.

    A point keeps its y, so an edge takes the same course over a longer or a shorter way, and all widths stay.
    """
    levels, edges = strip.levels(points[:, 0]), []
    for run in (run for run in runs_of(points) if strip.is_within(points[run, 0])):
        xs, ys = points[run].T
        levels[run] = xs + strip.length * _shares(points[run], strip)
        edges.append((Edge.through(points[run]), Edge.through(np.column_stack([levels[run], ys]))))
    return levels, edges


def _shares(edge: Points, strip: Strip) -> Numbers:
    """Of the change, for each point. It grows evenly from a corner, and is eased in where the edge is smooth."""
    (start, start_slope), (end, end_slope) = _redrawn_part(edge if edge[0, 0] < edge[-1, 0] else edge[::-1], strip)
    t = np.clip((edge[:, 0] - start) / (end - start), 0, 1)
    if -strip.length * STEEPEST_EASING >= end - start:
        return t
    return t * t * (3 - 2 * t) + start_slope * t * (1 - t) ** 2 - end_slope * t * t * (1 - t)


def _redrawn_part(edge: Points, strip: Strip) -> tuple[tuple[float, bool], tuple[float, bool]]:
    """The level of each end, and whether the edge has a corner there. The edge runs downwards."""
    xs, reach = edge[:, 0], max(REACH_MM, 2 * abs(strip.length))
    is_bent = np.array([True, *(turns_of(edge) >= BEND_DEGREES), True])
    for first, last in pairwise(knots_of(edge)):
        if strip.is_within(xs[[first, last]]) and xs[last] - xs[first] >= reach:
            return (xs[first], is_bent[first]), (xs[last], is_bent[last])
    start, end = max(xs.min(), strip.start - reach), min(xs.max(), strip.end + reach)
    return (start, start == xs.min()), (end, end == xs.max())
