"""Outlines grown by half the gap, packed into arrays for the kernels.

A *shape* stands for all outlines that are equal but for a shift and a *flip*: bit 0 of a flip negates x and bit 1
negates y, so 3 is a half turn. One no-fit polygon then serves all pairs of two shapes at one relative flip.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from marker_core.arrays import Floats, Ints
from marker_core.geometry.simplify import simplify_outward
from marker_core.jit import inlined, subroutine

ARC_ERROR = 0.0005
"""Millimetres by which a chord may cut the rounded corner of a grown outline, before it is simplified outward."""
PLAY = 1e-5
"""Millimetres taken off each outline, so that an exact fit is a thin opening in the no-fit polygon and not lost."""


class Outlines(NamedTuple):
    corners: Floats
    """One row for each vertex: the vertex before it, itself, and the next. The solid is on the left."""
    first: Ints
    """Shape s owns the rows from first[s] up to first[s + 1]."""
    half: Floats
    """Half the length and width of a box round each shape, centred on its origin."""


def grow(outline: Polygon, distance: float, tolerance: float) -> Polygon:
    """A simple polygon that holds all within `distance` of the outline, and at most `tolerance` more."""
    if distance > 0:
        chord_angle = 2 * math.acos(max(0.0, 1 - ARC_ERROR / distance))
        outline = outline.buffer(distance, quad_segs=math.ceil(math.pi / 2 / chord_angle))
    shell, *holes = (simplify_outward(ring, float(tolerance)) for ring in rings_of(outline))
    simple = Polygon(shell, holes)
    if simple.is_valid:
        return simple
    # The walls of a narrow slit have grown through each other.
    mended = shapely.union(shapely.make_valid(simple, method="structure"), outline)
    return max(shapely.get_parts(mended), key=lambda part: part.area)


def rings_of(polygon: Polygon) -> list[Floats]:
    """The vertices of each ring, with the solid on their left."""
    polygon = shapely.orient_polygons(polygon)
    rings = shapely.get_rings(polygon) if shapely.get_num_interior_rings(polygon) else [polygon]
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]


def corners_of(polygon: Polygon, play: float = PLAY) -> Floats:
    """The polygon as rows of `Outlines.corners`, without repeated or collinear points."""
    rows = []
    for points in rings_of(polygon):
        ring = simplify_outward(points, 0.0)
        after, before = np.arange(1, len(ring) + 1) % len(ring), np.arange(-1, len(ring) - 1)
        leaving = ring[after] - ring
        inward = leaving[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*leaving.T), 1e-30)[:, None]
        mitre = (inward + inward[before]) / np.maximum(1 + (inward * inward[before]).sum(axis=1), 1e-3)[:, None]
        ring = ring + play * mitre
        rows.append(np.hstack([ring[before], ring, ring[after]]))
    return np.concatenate(rows)


def pack(polygons: Sequence[Polygon]) -> Outlines:
    corners = [corners_of(polygon) for polygon in polygons]
    first = np.cumsum([0, *map(len, corners)], dtype=np.int64)
    return Outlines(np.concatenate(corners), first, np.array([np.abs(rows[:, 2:4]).max(axis=0) for rows in corners]))


@inlined
def signs(flip: int) -> tuple[float, float]:
    return 1.0 - 2 * (flip & 1), 1.0 - (flip & 2)


@inlined
def pair_key(outlines: Outlines, shape_a: int, flip_a: int, shape_b: int, flip_b: int) -> tuple[int, int]:
    """Which stored no-fit polygon holds b's offsets from a, and the flip that takes an offset into it."""
    low, high = min(shape_a, shape_b), max(shape_a, shape_b)
    key = (low * len(outlines.half) + high) * 4 + (flip_a ^ flip_b)
    return key, (flip_a if shape_a <= shape_b else flip_b ^ 3)


@subroutine
def operands(outlines: Outlines, key: int) -> tuple[Floats, Floats]:
    """The corners of A and of -B, whose Minkowski sum is the no-fit polygon with this key."""
    low, high = divmod(key // 4, len(outlines.half))
    sign_x, sign_y = signs((key & 3) ^ 3)
    source = outlines.corners[outlines.first[high] : outlines.first[high + 1]]
    moving = np.empty((len(source), 6))
    for k in range(len(source)):
        for column in (0, 2, 4):
            # A mirror image runs the other way round.
            other = column if sign_x == sign_y else 4 - column
            moving[k, column], moving[k, column + 1] = sign_x * source[k, other], sign_y * source[k, other + 1]
    return outlines.corners[outlines.first[low] : outlines.first[low + 1]], moving
