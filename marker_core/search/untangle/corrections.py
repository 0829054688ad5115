"""Correcting the depth fields where they missed an overlap that the LP could not mend.

A matched piece cannot slide, so the least overlap may be for good. Unless the fields learn of it, the search returns to
the same place again and again.
"""

import numpy as np

from marker_core.arrays import Ints
from marker_core.compaction.lp import Compactor
from marker_core.geometry.fields import DEEPEST, DepthFields
from marker_core.geometry.lanes import interpolate, lane, spread
from marker_core.geometry.outlines import pair_key, signs
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout, Stances
from marker_core.jit import inlined, kernel

DEEPENING = 20
"""In the fields' steps: how deep a missed overlap reads afterwards, or by how much deeper."""


def correct_fields(fields: DepthFields, compactor: Compactor, problem: Problem, layout: Layout) -> None:
    """Make the fields see each overlap of a layout, if its pieces are matched to a repeat."""
    if problem.stances.pitch.any():
        pairs = compactor.overlapping(problem, layout)
        one, other = problem.stances.shape[layout.stance[pairs]].T
        # Two of one shape read opposite cells of their field, each from its own side.
        deepen(fields, problem.stances, layout, np.vstack([pairs, pairs[one == other, ::-1]]))


@inlined
def _share(at: float, point: int, side: int) -> float:
    """Of a grid point in a look-up. The rim has none, as it must stay clear: it is read for all that lies beyond."""
    return max(0.0, 1 - abs(at - point)) if 0 < point < side - 1 else 0.0


@kernel
def deepen(fields: DepthFields, stances: Stances, layout: Layout, pairs: Ints) -> None:
    """Raise the corners of the cell in which each pair lies."""
    side, half, rim = fields.side, fields.outlines.half, fields.side - 1.001
    for k in range(len(pairs)):
        one, other = layout.stance[pairs[k, 0]], layout.stance[pairs[k, 1]]
        shape, other_shape = stances.shape[one], stances.shape[other]
        key, turn = pair_key(fields.outlines, shape, stances.flip[one], other_shape, stances.flip[other])
        sign_x, sign_y = signs(turn)
        offset_x = sign_x * (layout.position[pairs[k, 1], 0] - layout.position[pairs[k, 0], 0])
        offset_y = sign_y * (layout.position[pairs[k, 1], 1] - layout.position[pairs[k, 0], 1])
        u = min(max((1 + offset_x / (half[shape, 0] + half[other_shape, 0])) * (side - 1) / 2, 0.0), rim)
        v = min(max((1 + offset_y / (half[shape, 1] + half[other_shape, 1])) * (side - 1) / 2, 0.0), rim)
        left, top, start = int(u), int(v), np.int64(fields.slot[key]) * 2 * side * side
        share = (_share(u, left, side) + _share(u, left + 1, side)) * (_share(v, top, side) + _share(v, top + 1, side))
        if start == 0 or share == 0:
            continue
        reading = lane(interpolate(fields.depths, start, side, spread(u), spread(v)), 0)
        rise = (DEEPENING - min(reading, 0.0)) / share
        for row in range(max(top, 1), min(top + 2, side - 1)):
            for column in range(max(left, 1), min(left + 2, side - 1)):
                at = start + 2 * (row * side + column)
                fields.depths[at] = fields.depths[at + 1 - 2 * side] = min(fields.depths[at] + rise, DEEPEST)
