"""Tables whose cells are drawn as boxes, such as a size chart."""

from collections.abc import Iterator

import shapely

from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces.containment import is_letter

FEWEST_CELLS = 6
TALLEST_ROW_MM = 20.0
"""Labelled rectangles that lie side by side in a cutting diagram are larger than this both ways, or few."""
TOUCH_MM = 1.0
WRITTEN = 0.5
"""The share of a table's cells that hold text, at least."""


def table_cells(rings: list[Ring], figures: list[Figure]) -> Iterator[Ring]:
    """Low boxes that touch in rows and columns, and hold text or letters drawn as shapes."""
    low = [ring for ring in rings if ring.sides[1] <= TALLEST_ROW_MM and ring.is_box and not ring.first.place.role]
    texts = [shapely.Point(figure.centre) for figure in figures if figure.kind == "text" or (low and is_letter(figure))]
    if min(len(low), 2 * len(texts)) < FEWEST_CELLS:
        return
    areas, sets = [ring.area for ring in low], Sets()
    written = {low[at] for at, _ in near_pairs(areas, texts)}
    for one, other in near_pairs(areas, areas, TOUCH_MM):
        sets.join(one, other)
    for members in grouped(range(len(low)), sets.find).values():
        cells = [low[at] for at in members]
        columns, rows = ({round(cell.area.bounds[axis]) for cell in cells} for axis in (0, 1))
        is_a_block = len(cells) >= FEWEST_CELLS and min(len(columns), len(rows)) > 1
        if is_a_block and len(written.intersection(cells)) >= WRITTEN * len(cells):
            yield from cells
