"""From printed pages to one ink: choose the pattern's, tape the tiles together, and draw what they show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from marker_compact.model.message import Message, Refusal, Setting
from marker_compact.model.pattern import Notice
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.ink import Ink
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.assemble import SheetInk, assemble
from marker_compact.read.pages.diagrams import drop_diagrams
from marker_compact.read.pages.drawing import arrange, draw
from marker_compact.read.pages.extracts import extract
from marker_compact.read.pages.faults import loose_pages, second_prints, settle_overhangs, unreadable_pages
from marker_compact.read.pages.halves import join_halves
from marker_compact.read.pages.instructions import judge_pages
from marker_compact.read.pages.marks import page_rulers, tile_marks
from marker_compact.read.pages.masks import rub_out
from marker_compact.read.pages.page import LONG_MM, PageLine, PrintedPage, shapes_of, stated_in
from marker_compact.read.pages.pictures import drop_picture_frames
from marker_compact.read.pages.questions import page_list
from marker_compact.read.pages.sheets import Sheet
from marker_compact.read.pages.sized_sheets import layer_by_size
from marker_compact.read.pages.tiles import Tiling, lay_out
from marker_compact.read.pages.windows import find_windows
from marker_compact.read.pages.words import lines_of_text
from marker_core import MarkerError

SCAN_SHARE = 0.5
"""A page of which pictures cover this much, and that has no long line, is a scan."""


@dataclass
class Layout:
    tiling: Tiling
    ink: dict[Sheet, SheetInk]

    @property
    def loose(self) -> list[PrintedPage]:
        return loose_pages(self.ink)


def pattern_on(pages: list[PrintedPage], conversion: Conversion, review: Callable[[list[PrintedPage]], bool]) -> Ink:
    """The format may `review` the pattern's pages, and says whether it took lines from them."""
    for page in pages:
        page.texts = lines_of_text(page.texts)
    shapes = shapes_of([line for page in pages for line in page.lines])
    are_whole = all(map(_is_whole_sheet, pages))
    chosen = pages if conversion.options.pages or are_whole else _pattern_pages(pages, shapes, conversion)
    _refuse_pictures(chosen, pages)
    if rub_out(chosen, conversion.questions) | review(chosen):
        shapes = shapes_of([line for page in chosen for line in page.lines])
    if are_whole:
        layout = _each_alone(chosen, shapes)
    else:
        layout = _settled_layout(chosen, shapes, conversion)
        for first, second in second_prints(layout.ink):
            if not questions.reads_both_prints(conversion.questions, list(first.places), list(second.places)):
                del layout.ink[second]
    settle_overhangs(list(layout.ink.values()), conversion.questions)
    drop_picture_frames(layout.ink, conversion.questions)
    left_out = [page for page in pages if page not in chosen]
    conversion.warnings += _notices(chosen, left_out)
    layer_by_size(list(layout.ink.values()))
    drawn = join_halves(list(layout.ink.values()), conversion.questions)
    drop_diagrams(drawn, conversion.questions)
    sheets = [ink for ink in (*drawn, *map(extract, left_out)) if ink and (ink.lines or ink.texts)]
    if not any(sheet.lines for sheet in sheets):
        raise MarkerError("The PDF has only its pages' frames, and no pattern within them.")
    return draw(sheets, *arrange(sheets))


def _pattern_pages(
    pages: list[PrintedPage], shapes: Mapping[PageLine, int], conversion: Conversion
) -> list[PrintedPage]:
    if len(pages) == 1:
        return pages
    frames = find_windows(pages, shapes)
    verdicts = judge_pages(pages, shapes, frames, lay_out(pages, shapes, frames))
    chosen = {page for page, verdict in verdicts.items() if verdict.pattern and verdict.sure}
    for likely in (True, False):
        doubtful: list[PrintedPage] = [
            page for page, verdict in verdicts.items() if not verdict.sure and verdict.pattern == likely
        ]
        if doubtful and questions.reads_doubtful_pages(conversion.questions, doubtful, likely):
            chosen.update(page for page in pages if page in doubtful)
    for page in chosen:
        headings = verdicts[page].headings
        page.lines = [line for line in page.lines if line not in headings]
    # A blank tile holds its place in its row.
    numbers = [page.number for page in chosen] or [0]
    blank = {page for page in pages if min(numbers) < page.number < max(numbers) and verdicts[page].blank}
    return [
        page for page in pages if page in chosen or page in blank or (verdicts[page].blank and page in frames.framed)
    ]


def _is_scan(page: PrintedPage) -> bool:
    covered = sum(map(boxes.area, page.pictures)) > SCAN_SHARE * boxes.area(page.box)
    return covered and not any(line.extent > LONG_MM and not (line.is_box or line.is_rule) for line in page.lines)


def _refuse_pictures(chosen: list[PrintedPage], pages: list[PrintedPage]) -> None:
    if any(page.lines and not _is_scan(page) for page in chosen):
        return
    if any(page.pictures for page in chosen or pages):
        raise MarkerError(
            "The PDF holds pictures, as a scan does, and no drawn lines to cut along. Ask its seller for the original, "
            "or trace the pieces over the picture in Inkscape."
        )
    raise MarkerError(f"No pieces are drawn on {page_list(chosen or pages)} of the PDF. Is the pattern elsewhere?")


def _layout(
    pages: list[PrintedPage], shapes: Mapping[PageLine, int], across: int | None, overlap: float | None
) -> Layout:
    frames = find_windows(pages, shapes)
    tiling = lay_out(pages, shapes, frames, across, overlap)
    rulers = page_rulers(pages, shapes)
    ink = {sheet: assemble(sheet, shapes, tile_marks(sheet, shapes, frames) | rulers) for sheet in tiling.sheets}
    return Layout(tiling, ink)


def _is_whole_sheet(page: PrintedPage) -> bool:
    """As each page of a long marker of our own says that it is, though its pieces are like the last page's."""
    return any("sheet" in stated_in(line.pen.layers) for line in page.lines)


def _each_alone(pages: list[PrintedPage], shapes: Mapping[PageLine, int]) -> Layout:
    ink = {sheet: own for page in pages for sheet, own in _layout([page], shapes, None, None).ink.items()}
    return Layout(Tiling(list(ink)), ink)


def _settled_layout(pages: list[PrintedPage], shapes: Mapping[PageLine, int], conversion: Conversion) -> Layout:
    """Laid out again for each answer that changes it."""
    across = conversion.options.tiles
    if across is not None and across < 1:
        raise Refusal(f"A row of {across} tiles holds nothing. Give 1 or more as ", Setting("tiles"), ".")
    layout = _layout(pages, shapes, across, None)
    if across is None and len(pages) > 1 and (loose := layout.loose):
        across = questions.tiles_across(conversion.questions, loose, len(pages))
        if across:
            layout = _layout(pages, shapes, across, None)
    if layout.tiling.unmeasured and (overlap := questions.overlap(conversion.questions, layout.tiling.unmeasured)):
        layout = _layout(pages, shapes, across, overlap)
    if across and (loose := layout.loose):
        text = f"With {across} tiles in a row, lines end at the edge of {page_list(loose)} and do not go on. Check "
        way_out = Message(Setting("tiles"), " and ", Setting("pages"), ".")
        conversion.warnings.append(Notice(Message(text, way_out), doubt="pages-loose"))
    return layout


def _notices(chosen: list[PrintedPage], left_out: list[PrintedPage]) -> list[Notice]:
    notices = []
    if unread := [page for page in left_out if page.lines or page.texts or page.pictures]:
        read = f"The pattern was read from {page_list(chosen)}, and no piece from {page_list(unread)}."
        notices.append(Notice(Message(read, " To choose others, give ", Setting("pages"), ".")))
    if scans := [page for page in (*chosen, *left_out) if _is_scan(page) and page.number > 1]:
        text = f"No piece is read from the picture on {page_list(scans)}: it has no drawn lines."
        notices.append(Notice(text, doubt="pages-pictures"))
    if unreadable := unreadable_pages(chosen):
        text = f"The font of some words on {page_list(unreadable)} does not say which letters they are."
        notices.append(Notice(f"{text} Check the pieces' names and cut lists.", doubt="cut_list-font"))
    return notices
