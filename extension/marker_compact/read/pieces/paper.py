"""The pages that a drawing is printed on, and the boxes that belong to the paper: borders, tiles and grids."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely

from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.clues import Suspicion
from marker_compact.read.tolerances import LARGE_MM2
from marker_compact.svg.pens import lightness
from marker_compact.svg.viewports import Page, is_paper

HAIR_MM = 1.5
FRAME_SHARE = 0.85
"""A box over this share of its page, each way, may be the page's border: printers cannot reach the rest."""
TILE_MM = ((160.0, 300.0), (230.0, 435.0))
"""The least and the most of a printed tile's shorter side, and of its longer: A4, Letter and A3, less margins."""
TILE_OVERLAP = 0.2
TILE_GAP_MM = 80.0
"""Tiles lie no further from their neighbours than two margins and a gutter."""
CROSSING_MM = 10.0
"""A piece crosses a box if this much of the box's edge lies on it."""
FEWEST_CELLS = 6
MARK_MM = (5.0, 50.0)
"""The least and the most of a diamond or a circle that joins two tiles."""
FEWEST_MARKS = 3
FAINT = 0.6
PAPER = 0.9
"""A sheet is filled at least this lightly, if at all."""


class Paper:
    def __init__(self, page: Page) -> None:
        self.pages = [shapely.box(*bounds) for bounds in page.pages]
        self._sides = {(round(right - left, 1), round(bottom - top, 1)) for left, top, right, bottom in page.pages}

    def is_a_page(self, ring: Ring) -> bool:
        return any(math.dist(ring.sides, sides) < HAIR_MM for sides in self._sides)

    def fills_a_page(self, ring: Ring) -> bool:
        """It is nearly as large as a page of the drawing, or is just a size of paper."""
        if is_paper(ring.sides):
            return True
        return any(
            all(
                FRAME_SHARE * whole <= side <= whole + HAIR_MM * 4 for side, whole in zip(ring.sides, page, strict=True)
            )
            for page in self._sides
        )

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.pages)

    def page_at(self, point: tuple[float, float]) -> int | None:
        found = self._tree.query(shapely.Point(point))
        return int(found.min()) if len(found) else None

    def share_on_pages(self, ring: Ring) -> float:
        near = [self.pages[at] for at in self._tree.query(ring.area)]
        if any(page.bounds == page.union(ring.area.envelope).bounds for page in near):
            return 1.0
        return min(1.0, sum(ring.area.intersection(page).area for page in near) / ring.size)

    def own_boxes(self, rings: list[Ring]) -> dict[Ring, Suspicion]:
        """What lies under the pattern. It is known first, as it would take the pattern's labels for its own."""
        boxes = [ring for ring in rings if ring.is_box and ring.first.place.role is None]
        cells = dict.fromkeys(_grid_cells(boxes, rings), clues.GRID)
        tiles = dict.fromkeys(self._tiles(boxes, rings), clues.TILE)
        return cells | dict.fromkeys(_joining_marks(list(tiles), rings), clues.PAGE_MARK) | tiles

    def _tiles(self, boxes: list[Ring], rings: list[Ring]) -> Iterator[Ring]:
        """Boxes of one size, about that of a sheet of paper, in rows, with pieces or joining marks across them."""
        sheets = (ring for ring in boxes if self.is_a_page(ring) or _is_tile_sized(ring))
        for alike in grouped(sheets, lambda ring: tuple(map(round, ring.sides))).values():
            corners = np.unique([np.round(ring.area.bounds[:2]) for ring in alike], axis=0)
            in_rows = len(corners) > 1 and _are_in_rows(corners, alike[0].sides)
            in_rows = in_rows and (self.is_a_page(alike[0]) or _may_be_sheets(alike))
            is_crossed = (in_rows or self.is_a_page(alike[0])) and _are_crossed(alike, rings)
            if is_crossed or (in_rows and _joining_marks(alike, rings)):
                yield from alike


def _joining_marks(tiles: list[Ring], rings: list[Ring]) -> list[Ring]:
    """Equal small shapes that each lie half on one tile and half on the next, to tape the sheets by."""
    small = [ring for ring in rings if MARK_MM[0] < max(ring.sides) < MARK_MM[1] and ring.first.place.role is None]
    middles = [ring.area.centroid for ring in small] if tiles else []
    borders: Counter[int] = Counter()
    for at, number in near_pairs(middles, [tile.area for tile in tiles], HAIR_MM):
        borders[at] += tiles[number].area.exterior.dwithin(middles[at], HAIR_MM)
    between = (small[at] for at, count in borders.items() if count > 1)
    alike = grouped(between, lambda ring: round(ring.area.length)).values()
    return [ring for marks in alike if len(marks) >= FEWEST_MARKS for ring in marks]


def _is_tile_sized(ring: Ring) -> bool:
    return all(least < side < most for side, (least, most) in zip(sorted(ring.sides), TILE_MM, strict=True))


def _may_be_sheets(boxes: list[Ring]) -> bool:
    """The front and the back of a bag are equal boxes too, but may be coloured in, or lie far apart."""
    if all(box.first.pen.stroke and box.first.pen.fill and lightness(box.first.pen.fill) < PAPER for box in boxes):
        return False
    areas = [box.area for box in boxes]
    pairs = near_pairs(areas, areas, TILE_GAP_MM)
    return any(not areas[one].centroid.dwithin(areas[other].centroid, HAIR_MM) for one, other in pairs)


def _are_in_rows(corners: np.ndarray, sides: tuple[float, float]) -> bool:
    """Whether the boxes at these corners stand in rows and columns, with little overlap."""
    steps = [np.diff(np.unique(corners[:, axis])) / sides[axis] for axis in (0, 1)]
    return all(((step < 0.01) | (step > 1 - TILE_OVERLAP)).all() for step in steps)


def _are_crossed(boxes: list[Ring], rings: list[Ring]) -> bool:
    members = set(boxes)
    others = [ring for ring in rings if ring not in members and ring.size > LARGE_MM2]
    for at, number in near_pairs([box.area for box in boxes], [ring.area for ring in others]):
        box, other = boxes[at], others[number]
        if (other.holds(box) and other.is_box) or box.holds(other):
            continue
        if box.area.exterior.intersection(other.area.buffer(-1, quad_segs=1)).length > CROSSING_MM:
            return True
    return False


def _grid_cells(boxes: list[Ring], rings: list[Ring]) -> Iterator[Ring]:
    """Many equal boxes side by side, in one pen, that are faint or that run under a piece or across each other."""

    def kind(ring: Ring) -> tuple[object, ...]:
        return ring.first.pen, *map(round, ring.sides)

    counts = Counter(map(kind, boxes))
    many = [ring for ring in boxes if counts[kind(ring)] >= FEWEST_CELLS and ring.first.pen.stroke]
    for cells in grouped(many, kind).values():
        sets = Sets()
        areas = [ring.area for ring in cells]
        for one, other in near_pairs(areas, areas, 0.1):
            sets.join(one, other)
        for members in grouped(range(len(cells)), sets.find).values():
            block = [cells[at] for at in members]
            covered = shapely.box(*shapely.total_bounds([ring.area for ring in block])).area
            fills_a_box = 0.5 * covered < sum(ring.size for ring in block) < 1.05 * covered
            if len(block) < FEWEST_CELLS or not fills_a_box:
                continue
            if lightness(block[0].first.pen.stroke) > FAINT or _are_crossed(block, rings):
                yield from block
