"""Where one outline lies best on another that is much like it."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import carry, shift

COARSE_MM = 0.5
ALIKE = 1e-4
"""Shares of the area that differ by less are equal, and the earlier way of lying is taken."""


class Alignment(NamedTuple):
    shared: float
    """The share of the larger that the two then have in common."""
    matrix: Matrix


def aligned(outline: Polygon, onto: Polygon, turns: Iterable[Matrix], along_only: bool = False) -> Alignment:
    """In each of the turns, it is tried with its middle or either end level with the other's, along x and along y."""
    outline, onto = (Polygon(each.exterior).simplify(COARSE_MM) for each in (outline, onto))
    larger, best = max(outline.area, onto.area), Alignment(-1.0, np.eye(3))
    for turn in turns:
        turned = carry(turn, outline)
        low, high = np.reshape(np.subtract(onto.bounds, turned.bounds), (2, 2))
        steps = np.array([(low + high) / 2, low, high]).round(6)
        for x, y in product(dict.fromkeys(steps[:, 0]), [0.0] if along_only else dict.fromkeys(steps[:, 1])):
            shared = shapely.intersection(carry(shift(x, y), turned), onto, grid_size=1e-3).area / larger
            if shared > best.shared + ALIKE:
                best = Alignment(shared, shift(x, y) @ turn)
    return best
