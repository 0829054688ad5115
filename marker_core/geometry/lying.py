"""True outlines as they lie, and how far one can shift along a line before it meets another."""

import numpy as np
import shapely
from shapely import Polygon

from marker_core.arrays import Floats
from marker_core.geometry.problem import Problem
from marker_core.model import Pose

CELLS = 200_000
"""Pairs of edges that are compared at once, which bounds the memory."""


def true_outline(problem: Problem, stance: int) -> Polygon:
    """The outline of a stance, not grown, with its position at the origin."""
    item, pieces = problem.item_of(stance), problem.pieces
    outline = pieces[item].outline if item < len(pieces) else problem.bolt.flaws[item - len(pieces)]
    x, y = -problem.centres[stance]
    return Pose(x, y, problem.orientations[stance]).apply(outline)


def edges_of(geometry: shapely.Geometry) -> Floats:
    """The edges of lines or of areas' boundaries, each as its two ends."""
    lines = geometry.boundary if isinstance(geometry, Polygon | shapely.MultiPolygon) else geometry
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def crossings(fixed: Floats, moving: Floats, direction: Floats) -> Floats:
    """Spans (from, to) of the shift along a unit direction in which a moving edge crosses a fixed one."""
    frame = np.array([direction, (-direction[1], direction[0])]).T
    ours, theirs = _rising(fixed @ frame), _rising(moving @ frame)
    ours = _level_with(ours, theirs)
    theirs = _level_with(theirs, ours)
    spans = [np.empty((0, 2))]
    for block in np.array_split(ours, 1 + len(ours) * len(theirs) // CELLS):
        i, j = np.nonzero((block[:, None, 0, 1] < theirs[:, 1, 1]) & (block[:, None, 1, 1] > theirs[:, 0, 1]))
        a, b = block[i], theirs[j]
        levels = np.column_stack([np.maximum(a[:, 0, 1], b[:, 0, 1]), np.minimum(a[:, 1, 1], b[:, 1, 1])])
        spans.append(np.sort(_along(a, levels) - _along(b, levels), axis=1))
    return np.concatenate(spans)


def _rising(edges: Floats) -> Floats:
    rise = edges[:, 1, 1] - edges[:, 0, 1]
    return np.where((rise < 0)[:, None, None], edges[:, ::-1], edges)[rise != 0]


def _level_with(edges: Floats, others: Floats) -> Floats:
    """Those that reach into the levels which the others span. Both are rising."""
    low, high = others[:, 0, 1].min(initial=np.inf), others[:, 1, 1].max(initial=-np.inf)
    return edges[(edges[:, 0, 1] < high) & (edges[:, 1, 1] > low)]


def _along(edges: Floats, levels: Floats) -> Floats:
    start, step = edges[:, 0], edges[:, 1] - edges[:, 0]
    return start[:, :1] + step[:, :1] * (levels - start[:, 1:]) / step[:, 1:]
