"""Pages that are taped together, and what each then shows of their sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import shapely

from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.page import PrintedPage

SEAM_SLACK_MM = 0.1
"""Cells that should touch may be this far apart, by rounding."""


@dataclass(eq=False)
class Sheet:
    places: dict[PrintedPage, complex]
    """Of each page's origin, in the order of the pages."""
    own_windows: Mapping[PrintedPage, Box]
    _areas: dict[frozenset[PrintedPage], shapely.Geometry] = field(default_factory=dict)

    @property
    def taped(self) -> bool:
        return len(self.places) > 1

    def on_sheet(self, page: PrintedPage, box: Box) -> Box:
        return boxes.moved(box, self.places[page].real, self.places[page].imag)

    @cached_property
    def windows(self) -> dict[PrintedPage, Box]:
        return {page: self.on_sheet(page, self.own_windows[page]) for page in self.places}

    @cached_property
    def cells(self) -> dict[PrintedPage, shapely.Geometry]:
        """The windows, trimmed to the middle of each overlap."""
        cells = {}
        for page, window in self.windows.items():
            cell = shapely.box(*window)
            for other in self.windows.values():
                if other is not window and min(boxes.size(boxes.common(window, other))) > 0:
                    cell = cell.difference(shapely.box(*_far_half(window, other)))
            cells[page] = cell
        return cells

    def area_of(self, pages: frozenset[PrintedPage]) -> shapely.Geometry:
        """What these pages show of the sheet. A page by itself shows all of its paper."""
        if pages not in self._areas:
            cells = [
                self.cells[page] if self.taped else shapely.box(*page.box) for page in self.places if page in pages
            ]
            self._areas[pages] = shapely.union_all(shapely.buffer(cells, SEAM_SLACK_MM, join_style="mitre"))
            shapely.prepare(self._areas[pages])
        return self._areas[pages]


def _far_half(window: Box, other: Box) -> Box:
    """The half of their overlap that lies towards `other`."""
    overlap = list(boxes.common(window, other))
    axis = 0 if overlap[2] - overlap[0] < overlap[3] - overlap[1] else 1
    side = axis if boxes.centre(other)[axis] > boxes.centre(window)[axis] else axis + 2
    overlap[side] = (overlap[axis] + overlap[axis + 2]) / 2
    left, top, right, bottom = overlap
    return left, top, right, bottom
