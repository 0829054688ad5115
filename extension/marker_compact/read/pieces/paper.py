"""The pages of a drawing, and what lies under its pattern: tiles and their marks, grids and tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure, is_round
from marker_compact.read.labels import words
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.tolerances import CAPTION_REACH_MM, LARGE_MM2, LETTER_MM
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
FEWEST_CHEQUERS = 4
JOINING_MARK_MM = (5.0, 50.0)
"""The least and the most of a diamond or a circle that joins two tiles."""
FEWEST_MARKS = 3
FAINT = 0.6
PAPER = 0.9
"""A sheet is filled at least this lightly, if at all."""
FEWEST_LINES = 6
"""Each way. Fewer may be the edges of printed pages, or of pieces that lie side by side."""
FEWEST_FAINT_LINES = 4
STRAIGHT_MM = 0.05
EVEN = 0.7
"""The share of the steps from line to line that are equal. Every tenth line may be in another pen."""
TALLEST_ROW_MM = 20.0
"""Labelled rectangles that lie side by side in a cutting diagram are larger than this both ways, or few."""
RULE_MM = 1.0
"""The cells of a table are no farther apart."""
WRITTEN = 0.5
"""The share of a table's cells that hold text, at least."""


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


@dataclass
class Underlay:
    """It is known before what lies in which ring, as it would take the pattern's labels for its own."""

    tiles: set[Ring]
    joining_marks: set[Ring]
    crossed_cells: set[Ring]
    """Of a grid that runs under a piece."""
    faint_cells: set[Ring]
    table_cells: set[Ring]
    ruled_grids: list[shapely.Polygon]
    """The box that each covers."""

    @property
    def rings(self) -> set[Ring]:
        return self.tiles | self.joining_marks | self.crossed_cells | self.faint_cells | self.table_cells


def underlay_of(rings: list[Ring], figures: list[Figure], paper: Paper, grids: list[shapely.Polygon]) -> Underlay:
    boxes = [ring for ring in rings if ring.is_box and ring.first.place.role is None]
    tiles = list(_tiles(boxes, rings, paper))
    crossed, faint = set[Ring](), set[Ring]()
    for block in _blocks_of_cells(boxes):
        if _are_crossed(block, rings):
            crossed.update(block)
        elif lightness(block[0].first.pen.stroke) > FAINT:
            faint.update(block)
    marks, cells = _joining_marks(tiles, rings), _table_cells(boxes, figures)
    return Underlay(set(tiles), set(marks), crossed, faint, set(cells), grids)


def _tiles(boxes: list[Ring], rings: list[Ring], paper: Paper) -> Iterator[Ring]:
    """Boxes of one size, about that of a sheet of paper, in rows, with pieces or joining marks across them."""
    sheets = (ring for ring in boxes if paper.is_a_page(ring) or _is_tile_sized(ring))
    for alike in grouped(sheets, lambda ring: tuple(map(round, ring.sides))).values():
        corners = np.unique([np.round(ring.area.bounds[:2]) for ring in alike], axis=0)
        are_pages = paper.is_a_page(alike[0])
        in_rows = len(corners) > 1 and _are_in_rows(corners, alike[0].sides) and (are_pages or _may_be_sheets(alike))
        is_crossed = (in_rows or are_pages) and _are_crossed(alike, rings)
        if is_crossed or (in_rows and _joining_marks(alike, rings)):
            yield from alike


def _joining_marks(tiles: list[Ring], rings: list[Ring]) -> list[Ring]:
    """Equal small shapes that each lie half on one tile and half on the next, to tape the sheets by."""
    small = [
        ring
        for ring in rings
        if JOINING_MARK_MM[0] < max(ring.sides) < JOINING_MARK_MM[1] and ring.first.place.role is None
    ]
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


def _blocks_of_cells(boxes: list[Ring]) -> Iterator[list[Ring]]:
    """Many equal boxes side by side, in one pen."""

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
            if len(block) >= FEWEST_CELLS and fills_a_box:
                yield block


def with_chequers_joined(rings: list[Ring], figures: list[Figure]) -> list[Ring]:
    """A test square may be drawn as several small squares, which are one ring."""
    squares = [ring for ring in rings if ring.is_square and ring.sides[0] < JOINING_MARK_MM[1] + 1]
    if len(squares) < FEWEST_CHEQUERS:
        return rings
    captions = [figure.line for figure in figures if figure.text and words.SCALE_BOX.search(figure.text)]
    joined: dict[Ring, Ring] = {}
    for alike in grouped(squares if captions else [], lambda ring: round(ring.sides[0])).values():
        sets, areas = Sets(), [ring.area for ring in alike]
        for one, other in near_pairs(areas, areas, HAIR_MM):
            sets.join(one, other)
        for members in grouped(range(len(alike)), sets.find).values():
            whole = shapely.box(*shapely.total_bounds([areas[at] for at in members]))
            if len(members) >= FEWEST_CHEQUERS and shapely.dwithin(whole, captions, CAPTION_REACH_MM).any():
                cells = sorted((alike[at] for at in members), key=lambda ring: not ring.first.pen.stroke)
                joined |= dict.fromkeys(cells, Ring(whole, [figure for cell in cells for figure in cell.figures]))
    return list(dict.fromkeys(joined.get(ring, ring) for ring in rings))


def mark_grids(figures: list[Figure]) -> list[shapely.Polygon]:
    """Mark the lines of each grid as no part of the pattern, and give the box that each grid covers."""
    rules: dict[tuple[object, ...], list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.kind == "line" and figure.pen.stroke and not figure.place.role and not figure.closed:
            left, top, right, bottom = figure.bounds
            if bottom - top < STRAIGHT_MM < right - left:
                rules[1, round(left), round(right), figure.pen.line].append(figure)
            elif right - left < STRAIGHT_MM < bottom - top:
                rules[0, round(top), round(bottom), figure.pen.line].append(figure)
    combs = [(key[0] == 1, lines) for key, lines in rules.items() if _are_even(lines, 1 if key[0] else 0)]
    boxes = [shapely.box(*shapely.total_bounds([figure.line for figure in lines])) for _, lines in combs]
    sets, crossed = Sets(), set()
    for one, other in shapely.STRtree(boxes).query(boxes).T.tolist() if boxes else ():
        # The lines of pages that lie side by side make one comb, which crosses several in its pen.
        of_one_pen = combs[one][1][0].pen.line == combs[other][1][0].pen.line
        whole = sorted((boxes[one].area, boxes[other].area))[0 if of_one_pen else 1]
        in_one_place = boxes[one].intersection(boxes[other]).area > whole / 2
        if combs[one][0] != combs[other][0] and in_one_place:
            sets.join(one, other)
            crossed.add(one)
    grids = []
    for members in grouped(sorted(crossed), sets.find).values():
        grids.append(shapely.union_all([boxes[at] for at in members]).envelope)
        # The bolder lines of a grid are fewer, and as long as the others.
        spans = {_span(combs[at][1][0]) for at in members}
        for figure in (figure for lines in rules.values() if _span(lines[0]) in spans for figure in lines):
            if grids[-1].dwithin(figure.line, grids[-1].length / 40):
                figure.place = replace(figure.place, hint="furniture")
    return grids


def _span(line: Figure) -> tuple[bool, int, int]:
    left, top, right, bottom = line.bounds
    level = bottom - top < STRAIGHT_MM
    return (level, round(left), round(right)) if level else (level, round(top), round(bottom))


def _are_even(lines: list[Figure], axis: int) -> bool:
    fewest = FEWEST_FAINT_LINES if lightness(lines[0].pen.stroke) > FAINT else FEWEST_LINES
    if len(lines) < fewest:
        return False
    steps = np.diff(np.unique(np.round([line.bounds[axis] for line in lines], 2)))
    if len(steps) < fewest - 1:
        return False
    return bool(np.isclose(steps, np.median(steps), rtol=0.03).mean() >= EVEN)


def _table_cells(boxes: list[Ring], figures: list[Figure]) -> Iterator[Ring]:
    """Low boxes that touch in rows and columns, and hold text or letters drawn as shapes."""
    low = [box for box in boxes if box.sides[1] <= TALLEST_ROW_MM]
    if len(low) < FEWEST_CELLS:
        return
    texts = [shapely.Point(figure.centre) for figure in figures if figure.kind == "text" or is_letter(figure)]
    areas, sets = [ring.area for ring in low], Sets()
    written = {low[at] for at, _ in near_pairs(areas, texts)}
    for one, other in near_pairs(areas, areas, RULE_MM):
        sets.join(one, other)
    for members in grouped(range(len(low)), sets.find).values():
        cells = [low[at] for at in members]
        columns, rows = ({round(cell.area.bounds[axis]) for cell in cells} for axis in (0, 1))
        is_a_block = len(cells) >= FEWEST_CELLS and min(len(columns), len(rows)) > 1
        if is_a_block and len(written.intersection(cells)) >= WRITTEN * len(cells):
            yield from cells


def is_letter(figure: Figure) -> bool:
    """A small filled shape, as a letter is once it is drawn as a path."""
    filled = figure.closed and not figure.pen.stroke and len(figure.points) > 6 and figure.extent < LETTER_MM
    return figure.lettered or (filled and not is_round(figure))
