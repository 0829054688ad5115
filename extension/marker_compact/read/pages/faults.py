"""What may be wrong with the assembled sheets: lines that stop at a page's edge, run off the paper, or come twice."""

from collections.abc import Iterable, Mapping
from itertools import combinations

import numpy as np
import shapely

from marker_compact.model.question import Questions
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.assemble import Overhang, SheetInk
from marker_compact.read.pages.line_ends import INSET_MM, loose_ends
from marker_compact.read.pages.page import LONG_MM, UNKNOWN, PageLine, PrintedPage, shapes_of, stated_in
from marker_compact.read.pages.sheets import Sheet
from marker_compact.read.pages.windows import ON_EDGE_MM

MOSTLY = 0.5
REPRINTED_SHARE = 0.8
"""Of the outlines of one sheet, which another has too."""
UNREADABLE_SHARE = 0.5
"""Of a text's letters. One or two are ligatures or bullets."""
SHORTEST_WORD = 3


def loose_pages(sheets: Mapping[Sheet, SheetInk]) -> list[PrintedPage]:
    """Those at whose edge two ends of outlines stop. One may be a leader or a grain line."""
    loose = []
    for sheet, ink in sheets.items():
        shown = [*ink.lines, *(line for each in ink.overhangs if not each.whole[0].closed for line in each.shown)]
        lines = [line for line in shown if line.stroked and line.extent > LONG_MM and not _spans_a_page(line, sheet)]
        lines = [line for line in lines if not stated_in(line.pen.layers)]
        ends = shapely.points(np.reshape(loose_ends(lines), (-1, 2)))
        stops = {page: shapely.dwithin(cell.boundary, ends, INSET_MM) for page, cell in sheet.cells.items()}
        if np.any(list(stops.values()), axis=0).sum() > 1:
            loose += [page for page, stopping in stops.items() if stopping.any()]
    return list(dict.fromkeys(loose))


def _spans_a_page(line: PageLine, sheet: Sheet) -> bool:
    """A rule of a grid."""
    sides = boxes.size(boxes.around(sheet.windows.values()))
    return line.is_rule and any(abs(line.extent - side) < 2 * ON_EDGE_MM for side in sides)


def settle_overhangs(sheets: list[SheetInk], asking: Questions) -> None:
    """Add each line that runs off the paper to its sheet, whole or as far as it shows."""
    whole_elsewhere = {shape for ink in sheets for shape in ink.whole_shapes}
    whole_elsewhere |= {each.shape for ink in sheets for each in ink.overhangs if each.share > MOSTLY}
    for mostly in (True, False):
        found = [(ink, each) for ink in sheets for each in ink.overhangs if (each.share > MOSTLY) == mostly]
        if not mostly:
            found = [(ink, each) for ink, each in found if each.shape not in whole_elsewhere]
        doubtful = [each.page for _, each in found if _may_be_a_piece(each)]
        whole = questions.keeps_overhangs(asking, doubtful, mostly) if doubtful else mostly
        for ink, each in found:
            if _may_be_a_piece(each) or each.whole[0].stroked:
                ink.lines += each.whole if whole else each.shown
            elif mostly and each.whole[0].extent < LONG_MM:
                ink.lines += each.whole


def _may_be_a_piece(overhang: Overhang) -> bool:
    line = overhang.whole[0]
    return line.extent > LONG_MM and not line.is_rule and (line.stroked or not line.is_box)


def second_prints(sheets: Mapping[Sheet, SheetInk]) -> list[tuple[Sheet, Sheet]]:
    """Sheets on another size of paper that have the outlines of an earlier one."""
    if len({next(iter(sheet.places)).paper for sheet in sheets}) < 2:
        return []
    outlines = {
        sheet: [line for line in ink.lines if line.extent > LONG_MM and not (line.is_rule or line.is_box)]
        for sheet, ink in sheets.items()
    }
    shapes = shapes_of([line for lines in outlines.values() for line in lines])
    held = {sheet: {shapes[line] for line in lines} for sheet, lines in outlines.items() if lines}
    found: dict[Sheet, Sheet] = {}
    for first, second in combinations(sorted(held, key=lambda sheet: -len(held[sheet])), 2):
        papers = {next(iter(sheet.places)).paper for sheet in (first, second)}
        if (
            len(papers) > 1
            and first not in found
            and len(held[first] & held[second]) >= REPRINTED_SHARE * len(held[second])
        ):
            found.setdefault(second, first)
    return [(first, second) for second, first in found.items()]


def unreadable_pages(pages: Iterable[PrintedPage]) -> list[PrintedPage]:
    return [
        page
        for page in pages
        if any(
            text.words.count(UNKNOWN) >= max(SHORTEST_WORD, UNREADABLE_SHARE * len(text.words)) for text in page.texts
        )
    ]
