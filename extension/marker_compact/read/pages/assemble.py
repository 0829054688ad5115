"""The ink of a sheet: its pages' lines and texts, each once, and whole again where tiles had parted it."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from marker_compact.read.pages import boxes
from marker_compact.read.pages.copies import LEFTOVER_SHARE, SheetLine, sheet_lines
from marker_compact.read.pages.page import PageLine, PageText, PrintedPage, area_of, parts_within, stated_in
from marker_compact.read.pages.rejoin import Part, rejoined
from marker_compact.read.pages.sheets import SEAM_SLACK_MM, Sheet
from marker_compact.read.pages.windows import ON_EDGE_MM
from marker_compact.read.pages.words import lines_of_text

GRAZE_MM = 3.0
"""A line that is drawn this little past the paper is meant to be there, and printers lose as much anyway."""


@dataclass
class Overhang:
    """A line that runs on past the pages that show it."""

    whole: list[PageLine]
    shown: list[PageLine]
    share: float
    page: PrintedPage
    shape: int


@dataclass
class SheetInk:
    box: boxes.Box
    lines: list[PageLine] = field(default_factory=list)
    texts: list[PageText] = field(default_factory=list)
    overhangs: list[Overhang] = field(default_factory=list)
    whole_shapes: set[int] = field(default_factory=set)


def assemble(sheet: Sheet, shapes: Mapping[PageLine, int], marks: Collection[object]) -> SheetInk:
    marks = _as_stated(sheet, marks)
    papers = (sheet.on_sheet(page, page.box) for page in sheet.places)
    ink = SheetInk(boxes.around(sheet.windows.values() if sheet.taped else papers))
    parts: list[Part] = []
    for found in sheet_lines(sheet, shapes, marks):
        line = replace(found.line, points=found.points)
        if found.is_a_part or (sheet.taped and found.lies_in_cells and _ends_on_a_seam(found)):
            parts += _parts(line, found)
        elif found.lies_in_cells or _only_grazes_the_edge(found):
            ink.lines += _clipped(line, found.clip)
            ink.whole_shapes.add(shapes[found.line])
        elif found.shown_share >= LEFTOVER_SHARE or (found.shown_share and not line.closed):
            whole = _clipped(line, found.clip)
            shown = [part for each in whole for part in parts_within(each, found.cells)]
            if whole:
                page = found.copies[0][0]
                ink.overhangs.append(Overhang(whole, shown, found.shown_share, page, shapes[found.line]))
    ink.lines += rejoined([part for part in parts if part.line.stroked])
    ink.lines += _united([part.line for part in parts if not part.line.stroked])
    ink.texts = _texts(sheet, marks)
    return ink


def _as_stated(sheet: Sheet, marks: Collection[object]) -> set[object]:
    """What our own export says of its ink overrules what was guessed."""
    left_out = set(marks)
    for page in sheet.places:
        printed: list[PageLine | PageText] = [*page.lines, *page.texts]
        for ink in printed:
            stated = stated_in(ink.pen.layers if isinstance(ink, PageLine) else ink.lettering.layers)
            if "name" in stated:
                left_out.discard(ink)
            elif stated.get("role") == "ignore":
                left_out.add(ink)
    return left_out


def _only_grazes_the_edge(found: SheetLine) -> bool:
    hidden = (1 - found.shown_share) * found.geometry.length
    if hidden < ON_EDGE_MM:
        return True
    clipped = found.geometry.intersection(shapely.box(*found.clip))
    return found.shown_share > LEFTOVER_SHARE and found.cells.buffer(GRAZE_MM).covers(clipped)


def _ends_on_a_seam(found: SheetLine) -> bool:
    if not found.line.stroked or found.line.closed:
        return False
    return bool(shapely.dwithin(found.cells.boundary, shapely.points(found.points[[0, -1]]), ON_EDGE_MM).any())


def _parts(line: PageLine, found: SheetLine) -> list[Part]:
    """Where pages overlap, each gives what lies on its side of the middle."""
    page = found.copies[0][0]
    if found.lies_in_cells:
        return [Part(each, page) for each in _clipped(line, found.clip)]
    area = shapely.union_all([found.sheet.cells[holder] for holder, _ in found.copies])
    return [Part(each, page) for each in parts_within(line, area.intersection(shapely.box(*found.clip)))]


def _clipped(line: PageLine, clip: boxes.Box) -> list[PageLine]:
    """An outline stays closed along its clip, which is how some authors halve a piece at its fold."""
    if boxes.holds(clip, line.bounds, line.pen.width + boxes.SAME_MM):
        return [line]
    if not line.closed:
        return parts_within(line, shapely.box(*clip))
    shown = shapely.get_parts(area_of([line.points], False).intersection(shapely.box(*clip)))
    return [line.along(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shown)]


def _united(fills: list[PageLine]) -> list[PageLine]:
    """Filled shapes that tiles had parted."""
    by_pen = defaultdict(list)
    for line in fills:
        by_pen[line.pen].append(line)
    united = []
    for lines in by_pen.values():
        areas = np.array([area_of([line.points], False) for line in lines])
        touching = shapely.union_all(shapely.buffer(areas, SEAM_SLACK_MM, join_style="mitre"))
        for shape in shapely.get_parts(touching.buffer(-SEAM_SLACK_MM, join_style="mitre")):
            if not shape.is_empty:
                united.append(replace(lines[0].along(shapely.get_coordinates(shape.exterior)), path=-1))
    return united


def _texts(sheet: Sheet, marks: Collection[object]) -> list[PageText]:
    texts = [
        text.moved(place)
        for page, place in sheet.places.items()
        for text in page.texts
        if text not in marks and (not sheet.taped or boxes.meet(text.bounds, sheet.own_windows[page]))
    ]
    return lines_of_text(texts) if sheet.taped else texts
