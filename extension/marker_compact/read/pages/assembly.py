"""The ink of a sheet: its pages' lines and texts, each once, and whole again where tiles had parted it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box, gathered
from marker_compact.read.pages.links import loose_ends
from marker_compact.read.pages.marks import Marks, as_stated, edge_marks, page_rulers, repeated_marks
from marker_compact.read.pages.page import (
    PageLine,
    PageText,
    PrintedPage,
    area_of,
    chained,
    near_pairs,
    parts_within,
    stated_in,
)
from marker_compact.read.pages.taping import SEAM_SLACK_MM, Sheet
from marker_compact.read.pages.windows import SIDES, by_paper
from marker_compact.read.pages.words import lines_of_text
from marker_compact.read.tolerances import LONG_MM, ON_EDGE_MM, SAME_MM

LEFTOVER_SHARE = 0.15
"""A line of which less shows is a leftover of some other page."""
GRAZE_MM = 3.0
"""A line that is drawn this little past the paper is meant to be there, and printers lose as much anyway."""
BORDER_SHARE = 0.5
"""Of a sheet, which its border spans."""
BORDER_MM = 5.0
"""The width of a border of two lines, or with round corners."""
JOIN_MM = 1.0
"""Ends on two pages that lie this close are one point. A line that crosses at a flat angle ends far along the edge."""
TURN_MM = 0.3
"""Of several ends in one place, as nested sizes have, one that goes straight on is as good as one this much nearer."""


class Part(NamedTuple):
    line: PageLine
    page: PrintedPage


@dataclass
class Overhang:
    """A line that runs on past the pages that show it."""

    whole: list[PageLine]
    shown: list[PageLine]
    share: float
    page: PrintedPage


@dataclass(eq=False)
class SheetInk:
    box: Box
    lines: list[PageLine] = field(default_factory=list)
    texts: list[PageText] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    overhangs: list[Overhang] = field(default_factory=list)
    places: dict[PrintedPage, complex] = field(default_factory=dict)
    """Of its pages."""
    shift: complex | None = None
    """To where its user has put it in the drawing."""

    @property
    def pages(self) -> list[PrintedPage]:
        return list(self.places)


@dataclass(eq=False)
class SheetLine:
    """One line of a sheet, with the copies of it that its pages hold."""

    sheet: Sheet
    copies: list[tuple[PrintedPage, PageLine]]

    @property
    def page(self) -> PrintedPage:
        return self.copies[0][0]

    @cached_property
    def line(self) -> PageLine:
        """In its place on the sheet."""
        place, line = self.sheet.places[self.page], self.copies[0][1]
        if not place:
            return line
        moved = line.carried(place)
        moved.bounds, moved.closed = boxes.carried(line.bounds, place), line.closed
        return moved

    @cached_property
    def cells(self) -> shapely.Geometry:
        """Those of the pages that hold it."""
        return self.sheet.area_of(frozenset(page for page, _ in self.copies))

    @cached_property
    def clip(self) -> Box:
        """What its author's own clips leave of it. A side that is a page's window limits nothing."""
        if all(boxes.holds(line.clip, page.window, ON_EDGE_MM) for page, line in self.copies):
            return boxes.EVERYWHERE
        left, top, right, bottom = map(self._limit, SIDES)
        return left, top, right, bottom

    def _limit(self, side: int) -> float:
        """The copy that shows farthest towards a side says whether the line is clipped there."""
        reaches = []
        for page, line in self.copies:
            inside = boxes.grown(page.window, -ON_EDGE_MM)
            shown = boxes.common(line.clip, inside)
            reach = boxes.carried(shown, self.sheet.places[page])[side]
            reaches.append((reach, boxes.EVERYWHERE[side] if shown[side] == inside[side] else reach))
        outermost = min if side < 2 else max
        return outermost(reaches)[1]

    @cached_property
    def lies_in_cells(self) -> bool:
        if boxes.holds(self.sheet.cells[self.page], self.line.bounds, SEAM_SLACK_MM):
            return True
        return len(self.copies) > 1 and self.cells.covers(self.line.geometry)

    @cached_property
    def shown_share(self) -> float:
        shown = self.line.geometry.intersection(self.cells).length
        return shown / (self.line.geometry.intersection(shapely.box(*self.clip)).length or 1)

    @cached_property
    def is_a_part(self) -> bool:
        """Other pages show the ground that it runs on to, and have something else there."""
        if self.lies_in_cells or not self.sheet.taped:
            return False
        return self.line.geometry.difference(self.cells).intersection(self.sheet.area).length > SEAM_SLACK_MM

    @property
    def only_grazes_the_edge(self) -> bool:
        if (1 - self.shown_share) * self.line.geometry.length < ON_EDGE_MM:
            return True
        clipped = self.line.geometry.intersection(shapely.box(*self.clip))
        return self.shown_share > LEFTOVER_SHARE and self.cells.buffer(GRAZE_MM).covers(clipped)

    @property
    def ends_on_a_seam(self) -> bool:
        if not (self.sheet.taped and self.line.stroked) or self.line.closed:
            return False
        ends = self.line.points[[0, -1]].tolist()
        if len(self.copies) > 1:
            return bool(shapely.dwithin(self.cells.boundary, shapely.points(ends), ON_EDGE_MM).any())
        return not all(boxes.holds(self.sheet.cells[self.page], (x, y, x, y), -ON_EDGE_MM) for x, y in ends)

    def parts(self) -> list[PageLine]:
        """Where pages overlap, each gives what lies on its side of the middle."""
        if self.lies_in_cells:
            return _clipped(self.line, self.clip)
        cells = [shapely.box(*boxes.common(self.sheet.cells[page], self.clip)) for page, _ in self.copies]
        return parts_within(self.line, shapely.union_all(cells))


def marks_on(sheets: list[Sheet]) -> Marks:
    """All that is printed on the sheets' pages and is no part of the drawing."""
    pages = [page for sheet in sheets for page in sheet.places]
    marks = page_rulers(pages)
    taped = {page for sheet in sheets if sheet.taped for page in sheet.places}
    for family in by_paper(pages):
        if len(family) > 1 and not taped.isdisjoint(family):
            marks |= repeated_marks(family)
    for sheet in sheets:
        if sheet.taped:
            marks |= repeated_marks(list(sheet.places)) if len(sheet.places) < len(pages) else set()
            cells = {page: boxes.carried(sheet.cells[page], -place) for page, place in sheet.places.items()}
            marks |= edge_marks(cells, sheet.places)
        elif sheet.first.framed:
            marks |= edge_marks({sheet.first: sheet.first.window}, sheet.places)
    return as_stated(marks, pages)


def sheet_lines(sheet: Sheet, marks: Marks) -> list[SheetLine]:
    """A line that is drawn twice on one page stays twice: it may be two sizes."""
    if not sheet.taped:
        return [SheetLine(sheet, [(sheet.first, line)]) for line in sheet.first.lines if line not in marks]
    entries = []
    for page, place in sheet.places.items():
        twins = Counter[object]()
        for line in page.lines:
            if line not in marks:
                twins[twin := (line.shape, line.pen, line.bounds)] += 1
                at = line.bounds[0] + place.real, line.bounds[1] + place.imag
                entries.append(((line.shape, line.pen, twins[twin]), at, (page, line)))
    return [SheetLine(sheet, copies) for copies in gathered(entries, 2 * SAME_MM)]


def assemble(sheet: Sheet, marks: Marks, only_shown: bool = False) -> SheetInk:
    """With `only_shown`, a line that runs on past its pages is as they show it: the others are still to be laid."""
    ink = SheetInk(boxes.around(sheet.cells.values()), places=sheet.places)
    parts: list[Part] = []
    for found in sheet_lines(sheet, marks):
        if found.is_a_part or (found.lies_in_cells and found.ends_on_a_seam):
            parts += [Part(part, found.page) for part in found.parts()]
        elif found.lies_in_cells or found.only_grazes_the_edge or _is_border(found.line, ink.box, sheet):
            ink.lines += _clipped(found.line, found.clip)
        elif only_shown:
            parts += [Part(part, found.page) for part in found.parts()]
        elif found.shown_share >= LEFTOVER_SHARE or (found.shown_share and not found.line.closed):
            whole = _clipped(found.line, found.clip)
            shown = [part for each in whole for part in parts_within(each, found.cells)]
            if whole:
                ink.overhangs.append(Overhang(whole, shown, found.shown_share, found.page))
    ink.lines += rejoined([part for part in parts if part.line.stroked])
    ink.lines += _united([part.line for part in parts if not part.line.stroked])
    for page, place in sheet.places.items():
        ink.pictures += [boxes.carried(picture, place) for picture in page.pictures]
        shown_texts = (text for text in page.texts if not sheet.taped or boxes.meet(text.bounds, page.window))
        ink.texts += [text.carried(place) for text in shown_texts if text not in marks]
    if sheet.taped:
        ink.texts = lines_of_text(ink.texts)
    if sheet.area.area < boxes.area(ink.box):
        remains = _remains_of_a_border(ink.lines, sheet)
        ink.lines = [line for line in ink.lines if line not in remains]
    return ink


def _is_border(line: PageLine, box: Box, sheet: Sheet) -> bool:
    """A box round a sheet of tiles runs over the blank ones, which are often not printed."""
    if not (sheet.taped and boxes.area(line.bounds) > BORDER_SHARE * boxes.area(box) and line.is_box):
        return False
    every = [(each, place) for page, place in sheet.places.items() for each in page.lines if each.is_shaped]
    are_held = all(boxes.holds(line.bounds, boxes.carried(each.bounds, place)) for each, place in every)
    return boxes.holds(box, line.bounds, GRAZE_MM) or (are_held and len({each.shape for each, _ in every}) > 1)


def _remains_of_a_border(lines: list[PageLine], sheet: Sheet) -> set[PageLine]:
    """Lines that keep to the outside of all that is drawn, and stop at both ends where tiles are lacking."""
    strokes = [line for line in lines if line.stroked and not stated_in(line.pen.layers)]
    outer = _outermost(strokes)
    stops = shapely.points(np.reshape([at for _, at in loose_ends(strokes if outer else [])], (-1, 2)))
    stops = shapely.multipoints(stops[shapely.dwithin(sheet.area.boundary, stops, ON_EDGE_MM)])
    remains = set()
    for chain in chained(outer):
        if shapely.dwithin(stops, shapely.points(chain.points[[0, -1]]), SAME_MM).all():
            remains |= {line for line in outer if chain.geometry.dwithin(line.geometry, SAME_MM)}
    return remains


def _outermost(strokes: list[PageLine]) -> list[PageLine]:
    """The open ones that run along the bounds of them all."""
    if not strokes:
        return []
    within = shapely.box(*boxes.grown(boxes.around(line.bounds for line in strokes), -BORDER_MM))
    return [line for line in strokes if not line.closed and not line.geometry.intersects(within)]


def _clipped(line: PageLine, clip: Box) -> list[PageLine]:
    """An outline stays closed along its clip, which is how some authors halve a piece at its fold."""
    if boxes.holds(clip, line.bounds, line.pen.width + SAME_MM):
        return [line]
    if not line.closed:
        return parts_within(line, shapely.box(*clip))
    shown = shapely.get_parts(area_of([line.points], False).intersection(shapely.box(*clip)))
    return [line.along(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shown)]


def _united(fills: list[PageLine]) -> list[PageLine]:
    """Filled shapes that tiles had parted."""
    united = []
    for lines in grouped(fills, lambda line: line.pen).values():
        areas = np.array([area_of([line.points], False) for line in lines])
        touching = shapely.union_all(shapely.buffer(areas, SEAM_SLACK_MM, join_style="mitre"))
        for shape in shapely.get_parts(touching.buffer(-SEAM_SLACK_MM, join_style="mitre")):
            if not shape.is_empty:
                united.append(replace(lines[0].along(shapely.get_coordinates(shape.exterior)), path=-1))
    return united


def rejoined(parts: list[Part]) -> list[PageLine]:
    """An end is numbered twice its part's index, and one more if it is the last."""
    partners = _partners(parts)
    free = [end for end in range(2 * len(parts)) if end not in partners]
    used: set[int] = set()
    lines = []
    # Open lines are followed from a free start, so that they keep their direction. What is left then is rings.
    for start in (*sorted(free, key=lambda end: end % 2), *range(0, 2 * len(parts), 2)):
        stretches: list[np.ndarray] = []
        end: int | None = start
        while end is not None and end // 2 not in used:
            used.add(end // 2)
            points = parts[end // 2].line.points
            stretches.append((points[::-1] if end % 2 else points)[bool(stretches) :])
            end = partners.get(end ^ 1)
        first = parts[start // 2].line
        if len(stretches) == 1:
            lines.append(first)
        elif stretches:
            points = np.vstack(stretches)
            if end == start:
                points[-1] = points[0]
            lines.append(replace(first.along(points), path=-1))
    return lines


def _partners(parts: list[Part]) -> dict[int, int]:
    if not parts:
        return {}
    ends = np.array([part.line.points[[0, -1]] for part in parts]).reshape(-1, 2)
    outwards = ends - np.array([part.line.points[[1, -2]] for part in parts]).reshape(-1, 2)
    outwards /= np.maximum(np.hypot(*outwards.T), 1e-9)[:, None]
    pens: dict[object, int] = {}
    pen = np.repeat([pens.setdefault(x.line.pen._replace(fill=None, even_odd=False), len(pens)) for x in parts], 2)
    page = np.repeat([part.page.index for part in parts], 2)
    one, other = near_pairs(ends, JOIN_MM)
    fitting = (one < other) & (page[one] != page[other]) & (pen[one] == pen[other])
    one, other = one[fitting], other[fitting]
    costs = np.hypot(*(ends[one] - ends[other]).T) + TURN_MM * (1 + (outwards[one] * outwards[other]).sum(axis=1))
    best_first = np.lexsort((other, one, (one + other + 1) % 2, costs))
    partners: dict[int, int] = {}
    for end, partner in zip(one[best_first].tolist(), other[best_first].tolist(), strict=True):
        if end not in partners and partner not in partners:
            partners[end], partners[partner] = partner, end
    return partners


def loose_pages(sheet: Sheet, ink: SheetInk) -> list[PrintedPage]:
    """Those at whose edge two ends of outlines stop. One may be a leader or a grain line."""
    shown = [*ink.lines, *(line for each in ink.overhangs if not each.whole[0].closed for line in each.shown)]
    strokes = [line for line in shown if line.stroked and not stated_in(line.pen.layers)]
    cells = sheet.cells if sheet.taped else sheet.windows
    edges = shapely.STRtree(shapely.boundary(shapely.box(*np.transpose(list(cells.values())))))

    def pages_at(point: Sequence[float], reach: float = SAME_MM) -> list[int]:
        return edges.query(shapely.points(point), "dwithin", reach).tolist()

    ends = loose_ends(strokes)
    on_edges = edges.query(shapely.points(np.reshape([at for _, at in ends], (-1, 2))), "dwithin", SAME_MM)[0]
    if len(set(on_edges)) < 2:
        return []
    guides = {line for line in strokes if line.is_bracket or _spans_a_page(line, sheet)}
    guides.update(line for line in _outermost(strokes) if line.extent > LONG_MM and sheet.taped)
    tree, stops = shapely.STRtree([line.geometry for line in strokes]), []
    for line, at in (ends[number] for number in sorted(set(on_edges))):
        runs_along_it = min(boxes.size(line.bounds)) < ON_EDGE_MM and pages_at(boxes.centre(line.bounds), ON_EDGE_MM)
        if not (line in guides or runs_along_it or _meets_a_line(shapely.Point(at), tree)):
            stops.append(pages_at(at))
    return [ink.pages[number] for number in sorted(set().union(*stops))] if len(stops) > 1 else []


def _meets_a_line(end: shapely.Point, tree: shapely.STRtree) -> bool:
    """It ends on another line, as a notch or the rule of a table does, and only by chance on a page's edge too."""
    near = tree.geometries[tree.query(end, "dwithin", SAME_MM)]
    return any(line.is_closed or line.boundary.distance(end) > ON_EDGE_MM for line in near)


def _spans_a_page(line: PageLine, sheet: Sheet) -> bool:
    """A rule of a grid."""
    sides = boxes.size(boxes.around(sheet.windows.values()))
    return line.is_rule and any(abs(line.extent - side) < 2 * ON_EDGE_MM for side in sides)
