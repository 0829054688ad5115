"""Which texts stand in one row, and which over each other. A table need have no rules drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from marker_compact.model.pattern import Point
from marker_compact.read.ink import Ink
from marker_compact.read.texts import LEVEL, whole_lines

ROW_PITCH_EM = 3.5
"""The furthest that a row stands under the last. A table's rows are more open than a paragraph's lines."""
WIDEST_GAP_EM = 20.0
"""Between two cells of a row: a short name at the left of a wide column."""
SAME_ROW_EM = 0.5
MOST_ROWS = 40
MOST_COLUMNS = 40


@dataclass(frozen=True, eq=False)
class Cell:
    """A line of text. Its `left`, `right` and `level` are as it reads, however it is turned on the page."""

    text: str
    left: float
    right: float
    level: float
    size: float
    angle: float
    at: Point
    """Its middle, on the page."""

    @classmethod
    def along(cls, text: str, start: complex, end: complex, size: float) -> "Cell":
        way = (end - start) / abs(end - start) if end != start else 1
        turned, middle = start / way, (start + end) / 2
        at = float(middle.real), float(middle.imag)
        return cls(text, turned.real, turned.real + abs(end - start), turned.imag, size, float(np.angle(way)), at)


def cells_of(ink: Ink) -> list[Cell]:
    texts = [each for each in ink.figures if each.kind == "text" and each.font_size]
    cells = []
    for line in whole_lines(texts):
        cell = Cell.along(line.text, complex(*line.points[0]), complex(*line.points[-1]), line.font_size)
        cells.append(replace(cell, at=(float(line.centre[0]), float(line.centre[1]))))
    return cells


class Cells:
    """Each answer takes one pass over the texts, and is kept."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.all = cells
        numbers = np.array([(cell.left, cell.right, cell.level, cell.angle) for cell in cells])
        self._left, self._right, self._level, self._angle = numbers.T
        self._rows: dict[Cell, list[Cell]] = {}
        self._next: dict[tuple[Cell, int], Cell | None] = {}

    def row(self, cell: Cell) -> list[Cell]:
        """From the left, with the cell itself."""
        if cell not in self._rows:
            is_level = (abs(self._level - cell.level) <= SAME_ROW_EM * cell.size) & (
                abs(self._angle - cell.angle) < LEVEL
            )
            level = np.flatnonzero(is_level)
            nearest = level[np.argsort(abs(self._left[level] - cell.left), kind="stable")[:MOST_COLUMNS]]
            rows: list[list[Cell]] = []
            for each in sorted({cell: 0} | dict.fromkeys(self.all[at] for at in nearest), key=lambda each: each.left):
                if not rows or each.left - rows[-1][-1].right > WIDEST_GAP_EM * cell.size:
                    rows.append([])
                rows[-1].append(each)
            row = next(row for row in rows if cell in row)
            self._rows |= dict.fromkeys(row, row)
        return self._rows[cell]

    def column(self, cell: Cell) -> list[Cell]:
        """Those over it, the nearest first, up to the first wide gap."""
        column = [cell]
        while len(column) <= MOST_ROWS and (above := self._neighbour(column[-1], -1)):
            column.append(above)
        return column[1:]

    def below(self, cell: Cell) -> Cell | None:
        return self._neighbour(cell, 1)

    def _neighbour(self, cell: Cell, way: int) -> Cell | None:
        if (cell, way) not in self._next:
            distance = way * (self._level - cell.level) / cell.size
            is_near = (distance > SAME_ROW_EM) & (distance <= ROW_PITCH_EM) & (abs(self._angle - cell.angle) < LEVEL)
            near = np.flatnonzero(
                is_near & (self._left < cell.right + cell.size) & (self._right > cell.left - cell.size)
            )
            self._next[cell, way] = self.all[near[np.argmin(distance[near])]] if len(near) else None
        return self._next[cell, way]
