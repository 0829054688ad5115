"""Finds the room for a box inside a piece, clear of what is drawn there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, Polygon

from marker_compact.model.pattern import Matrix, Point
from marker_compact.model.transforms import axes, carry, carry_point, inverse

CELLS = 56
"""Along each side of a piece. Room is then found to about 2% of the piece, however thin that is."""
SAMPLE_STEP = 0.3
"""In cells, along a line. It can then cut only the very corner of a cell unseen."""
HALVINGS = 9
"""Of the search for the largest size. More would be finer than a cell."""


@dataclass(frozen=True)
class Room:
    """A grid of cells over a piece. Boxes lie along its rows."""

    is_taken: NDArray[np.bool_]
    to_cells: Matrix
    """From the piece's own coordinates."""
    cell: Point
    """A cell's width and height."""

    @classmethod
    def inside(cls, outline: Polygon, angle: float) -> "Room":
        """For boxes that lie at `angle` in the piece's coordinates."""
        turn = inverse(axes((0, 0), angle))
        left, top, right, bottom = carry(turn, outline).bounds
        width, height = (right - left) / CELLS, (bottom - top) / CELLS
        to_cells = np.array([[1 / width, 0, -left / width], [0, 1 / height, -top / height], [0, 0, 1]]) @ turn
        on_grid = carry(to_cells, outline).simplify(0.1)
        return cls(~_cells_within(on_grid) | _cells_crossed([on_grid.boundary]), to_cells, (width, height))

    def without(self, things: Sequence[Geometry]) -> "Room":
        """The room that these lines and areas leave."""
        if not len(things):
            return self
        on_grid = carry(self.to_cells, np.array(things, object))
        lines = np.where(shapely.get_dimensions(on_grid) == 2, shapely.boundary(on_grid), on_grid)
        is_taken = self.is_taken | _cells_crossed(shapely.clip_by_rect(lines, -1, -1, CELLS + 1, CELLS + 1))
        for area in on_grid[shapely.area(on_grid) > 1]:
            is_taken |= _cells_within(area)
        return Room(is_taken, self.to_cells, self.cell)

    def largest(self, width: float, height: float, at_most: float) -> float:
        """The largest scale at which a box of this width and height has room. It is 0 if there is none."""
        high = min(at_most, CELLS * self.cell[0] / width, CELLS * self.cell[1] / height)
        if self._has_room(high * width, high * height).any():
            return high
        low = 0.0
        for _ in range(HALVINGS):
            scale = (low + high) / 2
            if self._has_room(scale * width, scale * height).any():
                low = scale
            else:
                high = scale
        return low

    def place(self, width: float, height: float, near: Point) -> Point:
        """The middle of a box that has room, as near to a point as it can be."""
        corners = np.argwhere(self._has_room(width, height))[:, ::-1]
        middles = corners + np.divide(self._cells_for(width, height), 2)
        distances = np.hypot(*((middles - carry_point(self.to_cells, near)) * self.cell).T)
        return carry_point(inverse(self.to_cells), middles[distances.argmin()])

    @cached_property
    def _taken_so_far(self) -> NDArray[np.int64]:
        """A summed-area table."""
        sums = np.zeros((CELLS + 1, CELLS + 1), np.int64)
        sums[1:, 1:] = self.is_taken.cumsum(0).cumsum(1)
        return sums

    def _cells_for(self, width: float, height: float) -> tuple[int, int]:
        return min(int(width / self.cell[0]) + 1, CELLS), min(int(height / self.cell[1]) + 1, CELLS)

    def _has_room(self, width: float, height: float) -> NDArray[np.bool_]:
        """For each cell: whether a box with its top left corner there is free."""
        (across, down), sums = self._cells_for(width, height), self._taken_so_far
        taken = sums[down:, across:] - sums[:-down, across:] - sums[down:, :-across] + sums[:-down, :-across]
        return np.equal(taken, 0)


def _cells_within(area: Geometry) -> NDArray[np.bool_]:
    left, top, right, bottom = np.clip(np.add(area.bounds, (0, 0, 1, 1)), 0, CELLS).astype(int)
    within = np.zeros((CELLS, CELLS), bool)
    ys, xs = np.mgrid[top:bottom, left:right] + 0.5
    shapely.prepare(area)
    within[top:bottom, left:right] = shapely.contains_xy(area, xs, ys)
    return within


def _cells_crossed(lines: Sequence[Geometry]) -> NDArray[np.bool_]:
    parts = shapely.get_parts(lines)
    points = shapely.get_coordinates(shapely.segmentize(parts[shapely.length(parts) > 0], SAMPLE_STEP))
    cells = np.floor(points).astype(int)
    xs, ys = cells[((cells >= 0) & (cells < CELLS)).all(axis=1)].T
    crossed = np.zeros((CELLS, CELLS), bool)
    crossed[ys, xs] = True
    return crossed
