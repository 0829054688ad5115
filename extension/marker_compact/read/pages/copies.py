"""Each line of a sheet once, with the copies of it that its pages hold, and how much of it they show."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.page import PageLine, PrintedPage, gathered
from marker_compact.read.pages.sheets import SEAM_SLACK_MM, Sheet
from marker_compact.read.pages.windows import ON_EDGE_MM, SIDES

LEFTOVER_SHARE = 0.15
"""A line of which less shows is a leftover of some other page."""


@dataclass(eq=False)
class SheetLine:
    sheet: Sheet
    copies: list[tuple[PrintedPage, PageLine]]

    @property
    def line(self) -> PageLine:
        return self.copies[0][1]

    @property
    def shift(self) -> complex:
        return self.sheet.places[self.copies[0][0]]

    @cached_property
    def points(self) -> np.ndarray:
        return self.line.points + np.array([self.shift.real, self.shift.imag])

    @cached_property
    def bounds(self) -> Box:
        return self.sheet.on_sheet(self.copies[0][0], self.line.bounds)

    @cached_property
    def geometry(self) -> shapely.LineString:
        return shapely.linestrings(self.points)

    @cached_property
    def cells(self) -> shapely.Geometry:
        """Those of the pages that hold it."""
        return self.sheet.area_of(frozenset(page for page, _ in self.copies))

    @cached_property
    def clip(self) -> Box:
        """What its author's own clips leave of it. A side that is a page's window limits nothing."""
        left, top, right, bottom = map(self._limit, SIDES)
        return left, top, right, bottom

    def _limit(self, side: int) -> float:
        """The copy that shows farthest towards a side says whether the line is clipped there."""
        reaches = []
        for page, line in self.copies:
            inside = boxes.grown(self.sheet.own_windows[page], -ON_EDGE_MM)
            shown = boxes.common(line.clip, inside)
            reach = self.sheet.on_sheet(page, shown)[side]
            reaches.append((reach, boxes.EVERYWHERE[side] if shown[side] == inside[side] else reach))
        outermost = min if side < 2 else max
        return outermost(reaches)[1]

    @cached_property
    def lies_in_cells(self) -> bool:
        page = self.copies[0][0]
        if not self.sheet.taped:
            return boxes.holds(page.box, self.line.bounds)
        return self.cells.covers(self.geometry)

    @cached_property
    def shown_share(self) -> float:
        if self.lies_in_cells:
            return 1.0
        shown = self.geometry.intersection(self.cells).length
        return shown / (self.geometry.intersection(shapely.box(*self.clip)).length or 1)

    @cached_property
    def is_a_part(self) -> bool:
        """Other pages show the ground that it runs on to, and have something else there."""
        if self.lies_in_cells or not self.sheet.taped:
            return False
        beyond = self.geometry.difference(self.cells)
        return beyond.intersection(self.sheet.area_of(frozenset(self.sheet.places))).length > SEAM_SLACK_MM


def sheet_lines(sheet: Sheet, shapes: Mapping[PageLine, int], marks: Collection[object]) -> list[SheetLine]:
    """A line that is drawn twice on one page stays twice: it may be two sizes."""
    entries = []
    for page in sheet.places:
        ranks: dict[object, int] = {}
        for line in page.lines:
            if line not in marks:
                left, top, _, _ = sheet.on_sheet(page, line.bounds)
                twin = shapes[line], line.pen, line.bounds
                ranks[twin] = ranks.get(twin, 0) + 1
                entries.append(((shapes[line], line.pen, ranks[twin]), (left, top), (page, line)))
    if not sheet.taped:
        return [SheetLine(sheet, [copy]) for _, _, copy in entries]
    return [SheetLine(sheet, copies) for copies in gathered(entries, 2 * boxes.SAME_MM)]
