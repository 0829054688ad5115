"""Which outlines are the same shape, and each shape's fine and coarse grown outline."""

from collections import defaultdict
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from marker_core.arrays import Floats
from marker_core.geometry.outlines import Outlines, grow, pack

FINE = 0.04
"""Millimetres that the outlines of the last compaction may add to a piece."""
COARSE = 0.004
"""What the outlines of the search may add, as a share of the typical piece's size."""
SAME = 1e-4
"""Millimetres within which two outlines are one shape."""


class Shapes:
    """The distinct outlines of a marker, each centred on its box."""

    def __init__(self, gap: float, size: float) -> None:
        self.gap, self.size = gap, size
        self._outlines: list[tuple[Polygon, bool]] = []
        self._alike: dict[tuple[object, ...], list[tuple[int, Floats]]] = defaultdict(list)

    def add(self, outline: Polygon, is_piece: bool) -> tuple[int, int]:
        """The shape and flip of a centred outline."""
        points = shapely.get_coordinates(outline)
        _, _, half_x, half_y = outline.bounds
        alike = self._alike[len(points), round(half_x, 1), round(half_y, 1), is_piece]
        # Sorted shadows on slanted lines tell point sets apart, wherever their rings start and whichever way they run.
        slants = np.array([[0.83, 0.56], [-0.83, 0.56], [0.83, -0.56], [-0.83, -0.56]])
        rings = np.concatenate([shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(outline)])
        shadows = np.sort(slants @ rings.T)
        for shape, theirs in alike:
            if abs(self._outlines[shape][0].area - outline.area) <= SAME * outline.length:
                for flip in range(4):
                    if np.abs(shadows[np.arange(4) ^ flip] - theirs).max() <= SAME:
                        return shape, flip
        alike.append((len(self._outlines), shadows))
        self._outlines.append((outline, is_piece))
        return len(self._outlines) - 1, 0

    @cached_property
    def _grown(self) -> list[Polygon]:
        tolerance = min(FINE, COARSE * self.size / 10)
        return [grow(outline, self.gap / 2 * is_piece, tolerance) for outline, is_piece in self._outlines]

    @cached_property
    def fine(self) -> Outlines:
        return pack(self._grown)

    @cached_property
    def coarse(self) -> Outlines:
        """These hold the fine outlines, so what is legal for them is legal."""
        return pack([grow(outline, 0, COARSE * self.size) for outline in self._grown])
