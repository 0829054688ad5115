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
COARSE = 0.003
"""What the outlines of the search may add, as a share of the typical piece's size."""
SAME = 1e-4
"""Millimetres within which two outlines are one shape."""
SLANTS = np.array([[0.83, 0.56], [-0.83, 0.56], [0.83, -0.56], [-0.83, -0.56]])
"""A slanted line in each flip. Vertices' sorted shadows on it do not depend on where a ring starts or how it runs."""


class Shapes:
    """The distinct outlines of a marker, each centred on its box."""

    def __init__(self, gap: float, size: float) -> None:
        self.gap, self.size = gap, size
        self._outlines: list[tuple[Polygon, bool]] = []
        self._alike: dict[tuple[object, ...], list[tuple[int, Floats]]] = defaultdict(list)

    def add(self, outline: Polygon, points: Floats, matrix: Floats, is_piece: bool) -> tuple[int, int, Floats, Floats]:
        """The shape and flip of an outline with these vertices, once turned; its box's centre and half size."""
        turned = points @ matrix.T
        low, high = turned.min(axis=0), turned.max(axis=0)
        centre, half = (low + high) / 2, (high - low) / 2
        alike = self._alike[len(points), round(half[0], 1), round(half[1], 1), is_piece]
        shadows = np.sort(SLANTS @ (turned - centre).T)
        for shape, theirs in alike:
            for flip in range(4):
                if (
                    np.abs(shadows[np.arange(4) ^ flip] - theirs).max() <= SAME
                    and abs(self._outlines[shape][0].area - outline.area) <= SAME * outline.length
                ):
                    return shape, flip, centre, half
        alike.append((len(self._outlines), shadows))
        self._outlines.append((shapely.transform(outline, lambda all_points: all_points @ matrix.T - centre), is_piece))
        return len(self._outlines) - 1, 0, centre, half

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
