"""From printed pages to one ink: choose the pattern's, tape the tiles together, and draw what they show."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from marker_compact.model.message import Message, Refusal, Setting
from marker_compact.model.pattern import MeasuredPiece, Notice
from marker_compact.model.question import Questions
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.ink import Ink
from marker_compact.read.listed import listed_in
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.assembly import Overhang, SheetInk, assemble, loose_pages, marks_on
from marker_compact.read.pages.drawing import arrange, draw, layer_by_size
from marker_compact.read.pages.halves import join_halves
from marker_compact.read.pages.instructions import Booklet, extract
from marker_compact.read.pages.links import is_cut_off
from marker_compact.read.pages.masks import rub_out
from marker_compact.read.pages.page import UNKNOWN, PrintedPage, number_shapes, stated_in
from marker_compact.read.pages.pictures import drop_picture_frames
from marker_compact.read.pages.placing import placed_by_hand, tiles_of
from marker_compact.read.pages.questions import page_list
from marker_compact.read.pages.taping import Sheet, Tiling, lay_out, tape
from marker_compact.read.pages.windows import unstitched, windowed
from marker_compact.read.pages.words import lines_of_text
from marker_compact.read.tables import Cell
from marker_compact.read.tolerances import LONG_MM
from marker_core import MarkerError

SCAN_SHARE = 0.5
"""A page of which pictures cover this much, and that has no long line, is a scan."""
MOSTLY = 0.5
REPRINTED_SHARE = 0.8
"""Of the outlines of one sheet, which another has too."""
UNREADABLE_SHARE = 0.5
"""Of a text's letters. One or two are ligatures or bullets."""
SHORTEST_WORD = 3


def pattern_on(printed: list[PrintedPage], conversion: Conversion, review: Callable[[list[PrintedPage]], bool]) -> Ink:
    """The format may `review` the pattern's pages, and says whether it took lines from them."""
    asking, are_whole = conversion.questions, all(map(_is_whole_sheet, printed))
    mends = conversion.options.mends
    tiling = _tiling(printed, are_whole, mends.joins_pages)
    pages = tiling.pages
    chosen = pages if conversion.options.pages or are_whole or not mends.joins_pages else _pattern_pages(tiling, asking)
    left_out = sorted(set(pages) - set(chosen), key=lambda page: page.index)
    _refuse_pictures(chosen, pages)
    if is_changed := rub_out(chosen, asking) | review(chosen):
        number_shapes([line for page in chosen for line in page.lines])
    sheets = placed_by_hand(chosen, mends.tiles, len(pages))
    if not sheets and (are_whole or not mends.joins_pages):
        alone = (Sheet({page: 0j}) for page in chosen)
        sheets = [assemble(sheet, marks_on([sheet]), only_shown=not are_whole) for sheet in alone]
    elif not sheets:
        kept = None if is_changed else tiling.without(set(left_out))
        sheets = _without_second_prints(_settled_sheets(chosen, kept, conversion), asking)
    _settle_overhangs(sheets, asking)
    drop_picture_frames(sheets, asking)
    conversion.warnings += _notices(chosen, left_out)
    conversion.listed += (each for page in left_out for each in _listed_on(page))
    layer_by_size(sheets)
    sheets = join_halves(sheets, asking)
    sheets = [ink for ink in (*sheets, *map(extract, left_out)) if ink and (ink.lines or ink.texts)]
    if not any(sheet.lines for sheet in sheets):
        raise MarkerError("The PDF has only its pages' frames, and no pattern within them.")
    shifts, size = arrange(sheets)
    conversion.tiles = tiles_of(sheets, shifts, mends.tiles, len(pages))
    return draw(sheets, shifts, size)


def _listed_on(page: PrintedPage) -> list[MeasuredPiece]:
    cells = [
        Cell.along(text.words, text.at, text.at + text.lettering.direction * text.lettering.length, text.size)
        for text in page.texts
        if text.size and stated_in(text.lettering.layers).get("role") != "ignore"
    ]
    return [replace(each, at=None, page=page.number) for each in listed_in(cells)]


def _is_whole_sheet(page: PrintedPage) -> bool:
    """As each page of a long marker of our own says that it is, though its pieces are like the last page's."""
    return any("sheet" in stated_in(layers) for layers in {line.pen.layers for line in page.lines})


def _tiling(printed: list[PrintedPage], are_whole: bool, joins_pages: bool) -> Tiling:
    pages = printed if are_whole else [tile for page in printed for tile in unstitched(page)]
    for index, page in enumerate(pages):
        page.index, page.texts = index, lines_of_text(page.texts)
    if len(pages) > 1:
        number_shapes([line for page in pages for line in page.lines])
    if are_whole:
        return Tiling([Sheet({windowed([page])[0]: 0j}) for page in pages])
    return tape(pages) if joins_pages else Tiling([Sheet({page: 0j}) for page in windowed(pages)])


def _pattern_pages(tiling: Tiling, asking: Questions) -> list[PrintedPage]:
    pages = tiling.pages
    if len(pages) == 1:
        return pages
    verdicts = Booklet(tiling).verdicts()
    chosen = {page for page, verdict in verdicts.items() if verdict.pattern and verdict.sure}
    for likely in (True, False):
        doubtful = [page for page, verdict in verdicts.items() if not verdict.sure and verdict.pattern == likely]
        if doubtful and questions.reads_doubtful_pages(asking, doubtful, likely):
            chosen.update(doubtful)
    for page in chosen:
        page.lines = [line for line in page.lines if line not in verdicts[page].headings]
    # A blank tile holds its place in its row.
    first, *_, last = sorted([page.index for page in chosen] * 2) or (0, 0)
    blank = {page for page in pages if verdicts[page].blank and (first < page.index < last or page.framed)}
    return [page for page in pages if page in chosen or page in blank]


def is_scan(page: PrintedPage) -> bool:
    covered = sum(map(boxes.area, page.pictures)) > SCAN_SHARE * boxes.area(page.box)
    return covered and not any(line.is_shaped for line in page.lines)


def _refuse_pictures(chosen: list[PrintedPage], pages: list[PrintedPage]) -> None:
    if any(page.lines and not is_scan(page) for page in chosen):
        return
    if not chosen and any(line.is_shaped for page in pages for line in page.lines):
        way_out = Message("If the pattern is there, give its pages as ", Setting("pages"), ".")
        raise Refusal(f"The drawings on {page_list(pages)} of the PDF were all taken for instructions. ", way_out)
    if any(page.pictures for page in chosen or pages):
        raise MarkerError(
            "The PDF holds pictures, and no lines to cut along were found in them. Ask its seller for the original, "
            "or scan the pattern again, dark on plain paper."
        )
    raise MarkerError(f"No pieces are drawn on {page_list(chosen or pages)} of the PDF. Is the pattern elsewhere?")


def _assembled(tiling: Tiling) -> tuple[list[SheetInk], list[PrintedPage]]:
    """The sheets, and the pages at whose edges outlines stop."""
    marks = marks_on(tiling.sheets)
    sheets = [assemble(sheet, marks) for sheet in tiling.sheets]
    loose = []
    for sheet, ink in zip(tiling.sheets, sheets, strict=True):
        if not tiling.unmet.isdisjoint(sheet.places) or (len(sheets) > 1 and not sheet.taped):
            loose += loose_pages(sheet, ink)
    cut = [sheet.first for sheet in tiling.sheets if len(sheets) > 1 and not sheet.taped and is_cut_off(sheet.first)]
    return sheets, loose + cut * (len(cut) > 1)


def _settled_sheets(pages: list[PrintedPage], tiling: Tiling | None, conversion: Conversion) -> list[SheetInk]:
    """Laid out again for each answer that changes how they lie."""
    across = conversion.options.tiles
    if across is not None and across < 1:
        raise Refusal(f"A row of {across} tiles holds nothing. Give 1 or more as ", Setting("tiles"), ".")
    if across or tiling is None:
        tiling = lay_out(pages, across)
    sheets, loose = _assembled(tiling)
    if across is None and loose:
        across = questions.tiles_across(conversion.questions, loose, len(pages))
        if across:
            sheets, loose = _assembled(tiling := lay_out(pages, across))
    if tiling.unmeasured and (overlap := questions.overlap(conversion.questions, tiling.unmeasured)):
        sheets, loose = _assembled(lay_out(pages, across, overlap))
    if across and loose:
        text = f"With {across} tiles in a row, lines end at the edge of {page_list(loose)} and do not go on. Check "
        way_out = Message(Setting("tiles"), " and ", Setting("pages"), ".")
        conversion.warnings.append(Notice(Message(text, way_out), doubt="pages-loose"))
    return sheets


def _without_second_prints(sheets: list[SheetInk], asking: Questions) -> list[SheetInk]:
    """Those are sheets on another size of paper, or stitched, that have the outlines of an earlier one."""
    papers = {sheet: (sheet.pages[0].paper, sheet.pages[0].stitched_at is None) for sheet in sheets}
    if len(set(papers.values())) < 2:
        return sheets
    outlines = {sheet: [line.along(line.points) for line in sheet.lines if line.is_shaped] for sheet in sheets}
    number_shapes([line for lines in outlines.values() for line in lines])
    held = {sheet: {line.shape for line in lines} for sheet, lines in outlines.items() if lines}
    firsts: dict[SheetInk, SheetInk] = {}
    for first, second in combinations(sorted(held, key=lambda sheet: -len(held[sheet])), 2):
        is_repeated = len(held[first] & held[second]) >= REPRINTED_SHARE * len(held[second])
        if is_repeated and papers[first] != papers[second] and first not in firsts:
            firsts.setdefault(second, first)
    if not firsts:
        return sheets
    once, again = ([page for sheet in each for page in sheet.pages] for each in (firsts.values(), firsts))
    if questions.reads_both_prints(asking, once, again):
        return sheets
    return [sheet for sheet in sheets if sheet not in firsts]


def _settle_overhangs(sheets: list[SheetInk], asking: Questions) -> None:
    """Add each line that runs off the paper to its sheet, whole or as far as it shows."""
    whole_elsewhere = {line.shape for ink in sheets for line in ink.lines} - {-1}
    whole_elsewhere |= {each.whole[0].shape for ink in sheets for each in ink.overhangs if each.share > MOSTLY} - {-1}
    for mostly in (True, False):
        found = [(ink, each) for ink in sheets for each in ink.overhangs if (each.share > MOSTLY) == mostly]
        if not mostly:
            found = [(ink, each) for ink, each in found if each.whole[0].shape not in whole_elsewhere]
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


def _notices(chosen: list[PrintedPage], left_out: list[PrintedPage]) -> list[Notice]:
    notices = []
    numbers = {page.number for page in chosen}
    if unread := [x for x in left_out if (x.lines or x.texts or x.pictures) and x.number not in numbers]:
        read = f"The pattern was read from {page_list(chosen)}, and no piece from {page_list(unread)}."
        notices.append(Notice(Message(read, " To choose others, give ", Setting("pages"), ".")))
    if scans := [page for page in (*chosen, *left_out) if is_scan(page) and page.number > 1]:
        text = f"No piece is read from the picture on {page_list(scans)}: it has no drawn lines."
        notices.append(Notice(text, doubt="pages-pictures"))
    if unreadable := [page for page in chosen if any(_is_unreadable(text.words) for text in page.texts)]:
        text = f"The font of some words on {page_list(unreadable)} does not say which letters they are."
        notices.append(Notice(f"{text} Check the pieces' names and cut lists.", doubt="cut_list-font"))
    return notices


def _is_unreadable(words: str) -> bool:
    return words.count(UNKNOWN) >= max(SHORTEST_WORD, UNREADABLE_SHARE * len(words))
