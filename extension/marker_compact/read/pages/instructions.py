"""Tell the pages that hold the pattern from covers, instructions and overviews."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely

from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.labels.words import GRAIN, plain
from marker_compact.read.pages import boxes
from marker_compact.read.pages.page import LONG_MM, PageLine, PageText, PrintedPage, stated_in
from marker_compact.read.pages.tiles import Tiling
from marker_compact.read.pages.windows import ON_EDGE_MM, Windows

SENTENCE_LETTERS = 35
"""A line of text of this length is prose, not a label."""
PROSE_LETTERS = 300
"""A page with this much prose outside its outlines is for reading. A note on printing is shorter."""
PICTURE_SHARE = 0.1
"""Of a page. A logo is smaller, and a photograph larger."""
SMALLEST_PIECE_MM = 15.0
LARGE_MM = 90.0
"""The drawings in instructions are rarely this large, and a page of pieces rarely has none that is."""
SMALLEST_LABEL_MM = 2.0
THICKEST_LINE_MM = 3.0
LETTER_MM, LETTER_POINTS = 5.0, 8
"""A letter of prose is smaller than this, and has more points than a dash that is drawn as a shape."""
MINIATURE_SCALE = 0.55
"""An overview shows the pattern at half its size or less."""
LIKENESS = 0.01
MOST_COMPARED = 40
MAP_CELLS = 4
BOOKLET_PAGES = 2
FEWEST_STEPS = 6
"""Drawings on a page that shows how to cut and sew in pictures."""
PANEL_SHARE = 0.93
"""Of its bounds, which a box with round corners fills."""
LARGEST_PRINTER_MM = 450.0
"""Instructions are printed at home. A larger page is a pattern sheet, whatever is written on it."""


@dataclass(frozen=True)
class Verdict:
    pattern: bool
    sure: bool = True
    blank: bool = False
    headings: frozenset[PageLine] = frozenset()
    """Where pieces share a page with instructions: their coloured bars, and their letters if those are shapes."""


class Look:
    """What can be told of one page by itself."""

    def __init__(self, page: PrintedPage, frames: Windows) -> None:
        self.page, self.window = page, frames.windows[page]
        self.lines = [
            line
            for line in page.lines
            if line.extent > SMALLEST_PIECE_MM and line not in frames.lines and boxes.meet(line.bounds, self.window)
            if stated_in(line.pen.layers) != {"role": "ignore"}
        ]
        self.shaped = [line for line in self.lines if line.extent > LONG_MM and not (line.is_rule or line.is_box)]

    @cached_property
    def large(self) -> list[PageLine]:
        """Lines that look like a piece's, and are mostly on this page."""
        return [
            line
            for line in self.shaped
            if (line.stroked or self._is_stroke_as_shape(line))
            and min(boxes.size(shown := boxes.common(line.bounds, self.window))) > SMALLEST_PIECE_MM
            if boxes.extent(shown) > LARGE_MM and not (line.closed and self._holds_prose(line))
        ]

    def _is_stroke_as_shape(self, line: PageLine) -> bool:
        """A line that was turned into a filled shape has an outer and an inner edge."""
        return any(
            other is not line and other.path == line.path and boxes.same(other.bounds, line.bounds, THICKEST_LINE_MM)
            for other in self.shaped[:MOST_COMPARED]
        )

    @cached_property
    def pens(self) -> set[object]:
        """Of its outlines. A plain black line is everybody's, so this is a weak sign."""
        return {line.pen for line in self.large}

    @cached_property
    def _sentences(self) -> list[PageText]:
        return [text for text in self.page.texts if len(text.words) >= SENTENCE_LETTERS]

    def _holds_prose(self, line: PageLine) -> bool:
        """It is a panel with round corners."""
        held = sum(len(text.words) for text in self._sentences if boxes.holds(line.bounds, text.bounds))
        return held > PROSE_LETTERS and shapely.Polygon(line.points).area > PANEL_SHARE * boxes.area(line.bounds)

    @cached_property
    def is_for_reading(self) -> bool:
        if boxes.extent(self.page.box) > LARGEST_PRINTER_MM:
            return False
        loose = (
            text for text in self._sentences if not any(boxes.holds(line.bounds, text.bounds) for line in self.large)
        )
        letters = sum(len(text.words) for text in loose) + len(self._drawn_letters)
        return letters > PROSE_LETTERS or (self.has_pictures and not self.large)

    @cached_property
    def _drawn_letters(self) -> list[PageLine]:
        """Text that was turned into curves, outside the outlines."""
        return [
            line
            for line in self.page.lines
            if not line.stroked and line.extent < LETTER_MM and len(line.points) > LETTER_POINTS
            if not any(boxes.holds(outline.bounds, line.bounds) for outline in self._outlines)
        ]

    @cached_property
    def _outlines(self) -> list[PageLine]:
        return [*self.large, *(line for line in self.lines if line.stroked and line.extent > LARGE_MM and line.is_box)]

    @property
    def headings(self) -> frozenset[PageLine]:
        bars = (line for line in self.lines if not line.stroked and line.is_box)
        loose = (bar for bar in bars if not any(boxes.holds(line.bounds, bar.bounds) for line in self._outlines))
        return frozenset((*loose, *self._drawn_letters))

    @cached_property
    def has_pictures(self) -> bool:
        return sum(map(boxes.area, self.page.pictures)) > PICTURE_SHARE * boxes.area(self.page.box)

    @cached_property
    def is_labelled(self) -> bool:
        """A cut list or a grain line's word lies within a line."""
        around = [line.bounds for line in self.lines if line.extent > LONG_MM and (line.stroked or not line.is_box)]
        return any(
            any(boxes.holds(bounds, text.bounds) for bounds in around)
            for text in self.page.texts
            if len(text.words) < SENTENCE_LETTERS and text.size >= SMALLEST_LABEL_MM
            if states_a_cut(text.words) or GRAIN.search(plain(text.words))
        )

    @cached_property
    def runs_off(self) -> bool:
        inside = boxes.grown(self.window, -ON_EDGE_MM)
        return any(not boxes.holds(inside, line.bounds) for line in self.large)


def judge_pages(
    pages: Sequence[PrintedPage], shapes: Mapping[PageLine, int], frames: Windows, tiling: Tiling
) -> dict[PrintedPage, Verdict]:
    looks: dict[PrintedPage, Look] = {page: Look(page, frames) for page in pages}
    tiles: list[Look] = []
    for sheet in tiling.sheets:
        own = [looks[page] for page in sheet.places]
        drawn = [look for look in own if look.page in tiling.linked and not look.is_for_reading]
        if sheet.taped and (
            2 * len(drawn) >= len(tiling.linked & set(sheet.places)) or any(look.runs_off for look in own)
        ):
            tiles += [look for look in own if look.runs_off or not look.is_for_reading]
    verdicts = {look.page: Verdict(True) for look in tiles}
    for page in pages:
        if page not in verdicts:
            verdicts[page] = _lone_verdict(looks[page], tiles, list(looks.values()), shapes, frames)
    if not any(verdict.pattern and looks[page].lines for page, verdict in verdicts.items()):
        # The pattern must be somewhere, and a small one may share its page with its instructions.
        likely = [look for look in looks.values() if look.large or look.is_labelled]
        drawn = likely or [look for look in looks.values() if look.lines or (look.page.lines and len(pages) == 1)]
        verdicts |= {look.page: Verdict(True, sure=len(drawn) == 1) for look in drawn}
    return {page: verdicts[page] for page in pages}


def _lone_verdict(
    look: Look, tiles: list[Look], all_pages: list[Look], shapes: Mapping[PageLine, int], frames: Windows
) -> Verdict:
    if not look.lines:
        return Verdict(False, blank=not look.is_for_reading)
    if _is_overview(look, all_pages, tiles, shapes):
        return Verdict(False)
    if look.is_for_reading:
        like_the_pattern = any(
            not other.is_for_reading and line.pen in other.pens
            for other in all_pages
            for line in look.large[:MOST_COMPARED]
        )
        likely = bool(look.large) and (look.is_labelled or like_the_pattern)
        return Verdict(likely, sure=not (look.large or look.is_labelled), headings=look.headings)
    if _is_illustrated_steps(look, all_pages):
        return Verdict(False, sure=False)
    if look.is_labelled:
        return Verdict(True)
    if not tiles:
        return _verdict_among_lone_pages(look, all_pages)
    among_tiles = look.page.number > tiles[0].page.number and look.page.paper == tiles[0].page.paper
    like_tiles = (look.page in frames.framed) == (tiles[0].page in frames.framed)
    if look.large:
        return Verdict(True, sure=like_tiles)
    if among_tiles and like_tiles:
        return Verdict(True)
    return Verdict(False, sure=not among_tiles)


def _is_illustrated_steps(look: Look, all_pages: list[Look]) -> bool:
    """In a booklet, a page of many small drawings, none in a pen of the pages that have large outlines."""
    drawings = [line for line in look.lines if line.stroked and not line.is_rule]
    if len(drawings) < FEWEST_STEPS or any(line.extent > LARGE_MM for line in drawings):
        return False
    theirs = {pen for other in all_pages if not other.is_for_reading for pen in other.pens}
    is_booklet = sum(other.is_for_reading for other in all_pages) >= BOOKLET_PAGES
    return is_booklet and bool(theirs) and theirs.isdisjoint(line.pen for line in drawings)


def _verdict_among_lone_pages(look: Look, all_pages: list[Look]) -> Verdict:
    """In a booklet, the first page is a cover, and one with no outline is the contents or a title."""
    others = [other for other in all_pages if other is not look]
    reading = sum(other.is_for_reading for other in others)
    if reading < BOOKLET_PAGES or not any(
        other.large or other.is_labelled for other in others if not other.is_for_reading
    ):
        return Verdict(True)
    outlined = bool(look.large) or any(
        line.stroked and line.extent > LONG_MM and not line.is_rule for line in look.lines
    )
    if look is all_pages[0]:
        return Verdict(False, sure=not outlined)
    return Verdict(outlined)


def _is_overview(look: Look, all_pages: list[Look], tiles: list[Look], shapes: Mapping[PageLine, int]) -> bool:
    """It shows the map of the tiles, or other pages' outlines in small."""
    if boxes.extent(look.page.box) > LARGEST_PRINTER_MM:
        return False
    if len(tiles) >= MAP_CELLS:
        wide, high = boxes.size(tiles[0].window)
        cells = Counter(
            shapes[line]
            for line in look.page.lines
            if line.extent < MINIATURE_SCALE * max(wide, high)
            if abs(boxes.size(line.bounds)[0] * high - boxes.size(line.bounds)[1] * wide)
            < 2 * LIKENESS * line.extent * high
            if line.is_box
        )
        if max(cells.values(), default=0) >= max(MAP_CELLS, len(tiles) / 2):
            return True
    outlines = [line for line in look.lines if line.closed and not line.is_box and len(line.points) > 4]
    others = {shapes[line]: line for other in all_pages if other is not look for line in other.shaped if line.closed}
    small = [line for line in outlines[:MOST_COMPARED] if any(_is_miniature(line, other) for other in others.values())]
    return len(small) >= 2 and 2 * len(small) >= min(len(outlines), MOST_COMPARED)


def _is_miniature(line: PageLine, original: PageLine) -> bool:
    scale = line.extent / original.extent
    if (
        scale > MINIATURE_SCALE
        or abs(min(boxes.size(line.bounds)) / scale - min(boxes.size(original.bounds))) > LIKENESS * original.extent
    ):
        return False
    is_round = abs(line.geometry.length / line.extent - math.pi) < LIKENESS
    return not is_round and abs(line.geometry.length / scale - original.geometry.length) < LIKENESS * original.extent
