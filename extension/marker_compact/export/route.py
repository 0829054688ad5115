"""The order of the pieces and of the cuts in each, for short travel with the knife up."""

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.export.marks import Polyline, is_closed

WINDOW = 600.0
"""Millimetres. No piece is cut while one that starts this much earlier waits, as a conveyor does not run back."""
MOST_TARGETS = 32
"""So many of the following piece's corners tell well enough how far away it is."""


def cutting_order(outlines: NDArray[np.object_], start: Polyline) -> list[int]:
    """The nearest piece next, within a window that moves along the bolt. A piece in a cut-out goes before its host."""
    lefts = shapely.bounds(outlines)[:, 0]
    filled = shapely.polygons(shapely.get_exterior_ring(outlines))
    hosts, guests = shapely.STRtree(outlines).query(filled, "contains")
    hosts, guests = (side[shapely.area(filled[guests]) < shapely.area(filled[hosts])] for side in (hosts, guests))
    waiting = np.ones(len(outlines), bool)
    order, position = [], shapely.Point(start)
    for _ in outlines:
        ready = waiting.copy()
        ready[hosts[waiting[guests]]] = False
        candidates = np.flatnonzero(ready & (lefts <= lefts[ready].min() + WINDOW))
        # A little pull toward the start clears up small pieces before they are left behind.
        cost = shapely.distance(outlines[candidates], position) + 0.25 * lefts[candidates]
        order.append(chosen := int(candidates[cost.argmin()]))
        waiting[chosen] = False
        position = shapely.get_point(shapely.shortest_line(outlines[chosen], position), 0)
    return order


def start_between(ring: Polyline, position: Polyline, following: shapely.Polygon | None = None) -> Polyline:
    """The closed ring, begun at the corner that is least out of the way from `position` to the following piece."""
    corners = ring[:-1]
    detour = np.hypot(*(corners - position).T)
    if following is not None:
        targets = shapely.get_coordinates(following)
        targets = targets[:: len(targets) // MOST_TARGETS + 1]
        detour += np.sqrt(((corners[:, None] - targets) ** 2).sum(axis=2).min(axis=1))
    first = int(detour.argmin())
    return np.concatenate([corners[first:], corners[: first + 1]])


def nearest_first(
    lines: list[Polyline], position: Polyline, turn: bool = False
) -> tuple[list[int], list[Polyline], Polyline]:
    """The lines' order, the lines in it, and where the last ends. With `turn`, a line may start where is nearest."""
    ends = np.array([line[[0, -1 if turn else 0]] for line in lines], float).reshape(-1, 2)
    order, routed = [], []
    for _ in lines:
        index, backward = divmod(int(np.hypot(*(ends - position).T).argmin()), 2)
        ends[2 * index : 2 * index + 2] = np.inf
        line = lines[index][:: -1 if backward else 1]
        if turn and is_closed(line):
            line = start_between(line, position)
        order.append(index)
        routed.append(line)
        position = line[-1]
    return order, routed, position
