"""Depth fields: each no-fit polygon's signed depth on a small grid, so that an overlap is one look-up.

A field is made when its pair of shapes first meets, and all threads share it. Two threads may make the same one, or
one may read a field that is being replaced. That costs a poor move at worst, as only the LP says what is legal.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from marker_core.arrays import Floats, Ints, Singles
from marker_core.geometry.lanes import WIDTH, fetch_and_add, greater, lesser, load, root, spread, store
from marker_core.geometry.nfp import minkowski_sum
from marker_core.geometry.outlines import Outlines, operands
from marker_core.jit import inlined, single, subroutine

QUANTA = 8000
"""Depths are stored in 16 bits, in this many steps to the typical piece's size."""
SIDE, SIDES = 26, (14, 48)
"""Grid points each way for a marker of 30 shapes, and the least and most for any."""
DEEPEST = 32000
"""In steps: about the most that 16 bits hold."""
NARROW, OPENING = 0.75, 0.25
"""A hole in a no-fit polygon is narrow if twice its area over its perimeter is under NARROW cells. A grid point at it
then reads as OPENING cells clear."""
MEMORY = 400e6
"""Bytes. When the fields fill this, the oldest make way."""

_RAMP = np.arange(WIDTH, dtype=np.float32)


class Measure(NamedTuple):
    """How depth is measured. With `by_sides` at 0 and `across` at 1, it is plain distance."""

    ignored_depth: float
    """The overlap that is left for the LP to mend, as a share of the typical piece's size."""
    by_sides: float
    """At 1, depth along each axis counts with the side that the two shapes would overlap on, much as area does."""
    across: float
    """How many times as much depth across the bolt counts."""


UNTANGLING = Measure(0.0011, 0.5, 1.2)


class DepthFields(NamedTuple):
    outlines: Outlines
    slot: NDArray[np.int32]
    """For each `pair_key`, which field is its own; 0 if it has none yet."""
    owner: Ints
    """For each field, its key."""
    made: Ints
    """One counter: how many fields have been made."""
    depths: NDArray[np.int16]
    side: int
    """Grid points each way."""
    quantum: float
    """Millimetres to a stored step."""
    ignored_depth: float
    """Millimetres taken off every depth."""
    by_sides: float
    across: float


def new_fields(
    outlines: Outlines, size: float, measure: Measure = UNTANGLING, in_use: int | None = None
) -> DepthFields:
    """Empty fields, for all the shapes or for so many of them. Their memory is only claimed as it is used."""
    shapes = in_use or len(outlines.half)
    # Look-ups wait on memory, so the more fields there are, the smaller each must be.
    side = int(np.clip(SIDE * (shapes / 30) ** -0.3, *SIDES))
    entries = 2 * side * side
    count = 1 + min(4 * shapes * (shapes + 1), int(MEMORY / (2 * entries)))
    slot, owner = np.zeros(4 * len(outlines.half) ** 2, np.int32), np.full(count, -1, np.int64)
    depths = np.zeros(count * entries, np.int16)
    made, ignored = np.zeros(1, np.int64), measure.ignored_depth * size
    return DepthFields(outlines, slot, owner, made, depths, side, size / QUANTA, ignored, *measure[1:])


@inlined
def _squared_distances(
    nfp: Floats, half_x: float, half_y: float, scale_x: float, scale_y: float, side: int, out: Singles
) -> None:
    step_x, step_y = single(2 * half_x * scale_x / (side - 1)), single(2 * half_y * scale_y / (side - 1))
    for k in range(len(nfp)):
        ax, ay = single((nfp[k, 0] + half_x) * scale_x), single((nfp[k, 1] + half_y) * scale_y)
        dx, dy = single((nfp[k, 2] - nfp[k, 0]) * scale_x), single((nfp[k, 3] - nfp[k, 1]) * scale_y)
        inverse = single(1) / (dx * dx + dy * dy + single(1e-20))
        for column in range(0, side, WIDTH):
            wx = (load(_RAMP, 0) + column) * step_x - ax
            along, wy = wx * (dx * inverse), spread(-ay)
            for row in range(side):
                t = lesser(greater(along + wy * (dy * inverse), 0), 1)
                ux, uy, at = wx - t * dx, wy - t * dy, row * out.shape[1] + column
                store(out, at, lesser(load(out, at), ux * ux + uy * uy))
                wy = wy + step_y


@subroutine
def _open_narrow_holes(nfp: Floats, half_x: float, half_y: float, side: int, depth: Singles, free: float) -> None:
    """A tight fit is a hole that may lie between grid points, so the points nearest to its corners are made free."""
    step_x, step_y = 2 * half_x / (side - 1), 2 * half_y / (side - 1)
    start, twice_area, perimeter = 0, 0.0, 0.0
    for k in range(len(nfp)):
        twice_area += nfp[k, 0] * nfp[k, 3] - nfp[k, 1] * nfp[k, 2]
        perimeter += math.hypot(nfp[k, 2] - nfp[k, 0], nfp[k, 3] - nfp[k, 1])
        if nfp[k, 2] != nfp[start, 0] or nfp[k, 3] != nfp[start, 1]:
            continue
        if start > 0 and abs(twice_area) / perimeter < NARROW * max(step_x, step_y):
            for corner in range(start, k + 1):
                row, column = round((nfp[corner, 1] + half_y) / step_y), round((nfp[corner, 0] + half_x) / step_x)
                depth[row, column] = min(depth[row, column], free)
        start, twice_area, perimeter = k + 1, 0.0, 0.0


@subroutine
def make_field(fields: DepthFields, key: int) -> None:
    """Sample the no-fit polygon with this key over its box."""
    side, half = fields.side, fields.outlines.half
    low, high = divmod(key // 4, len(half))
    half_x, half_y = half[low, 0] + half[high, 0], half[low, 1] + half[high, 1]
    fixed, moving = operands(fields.outlines, key)
    nfp = minkowski_sum(fixed, moving)
    depth = np.full((side, (side // WIDTH + 1) * WIDTH), 1e30, np.float32)
    sides = (min(half[low, 0], half[high, 0]) / min(half[low, 1], half[high, 1])) ** (fields.by_sides / 2)
    _squared_distances(nfp, half_x, half_y, 1 / sides, sides * fields.across, side, depth)

    sign = np.ones(depth.shape, np.float32)  # negative where a row crosses the boundary, and then all the way inside
    for k in range(len(nfp)):
        u0, u1 = (nfp[k, 0] / half_x + 1) * (side - 1) / 2, (nfp[k, 2] / half_x + 1) * (side - 1) / 2
        v0, v1 = (nfp[k, 1] / half_y + 1) * (side - 1) / 2, (nfp[k, 3] / half_y + 1) * (side - 1) / 2
        for row in range(max(math.ceil(min(v0, v1)), 0), min(math.ceil(max(v0, v1)), side)):
            column = math.ceil(u0 + (row - v0) / (v1 - v0) * (u1 - u0))
            sign[row, min(max(column, 0), side)] *= -1

    slot = 1 + fetch_and_add(fields.made) % (len(fields.owner) - 1)
    if fields.owner[slot] >= 0:
        fields.slot[fields.owner[slot]] = 0
    for row in range(side):
        for column in range(1, side):
            sign[row, column] *= sign[row, column - 1]
    for at in range(0, depth.size, WIDTH):
        steps = (root(load(depth, at)) * load(sign, at) + fields.ignored_depth) * (-1 / fields.quantum)
        store(depth, at, lesser(greater(steps, -DEEPEST), DEEPEST))
    free = -OPENING * 2 * max(half_x, half_y) / (side - 1) / fields.quantum
    _open_narrow_holes(nfp, half_x, half_y, side, depth, max(free, -DEEPEST))
    grid = fields.depths[slot * 2 * side * side : (slot + 1) * 2 * side * side]
    for row in range(side - 1):
        for column in range(side):
            cell = np.uint64(2 * (row * side + column))
            grid[cell], grid[cell + np.uint64(1)] = depth[row, column], depth[row + 1, column]
    fields.owner[slot], fields.slot[key] = key, slot
