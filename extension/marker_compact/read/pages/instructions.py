"""Tell the pages that hold the pattern from covers, instructions and overviews, and take from those what it needs.

A page with a large outline is left out unasked only where something on it shows that the outline is a picture.
"""

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.labels.cut_lists import states_a_cut, states_a_quantity
from marker_compact.read.labels.words import ALLOWANCE, GRAIN, LEGEND, MEASURE, SCALE_BOX, SIZE, SIZE_NAME, plain
from marker_compact.read.pages import boxes
from marker_compact.read.pages.assembly import SheetInk
from marker_compact.read.pages.marks import address_in
from marker_compact.read.pages.page import PageLine, PageText, Paint, PrintedPage, chained, stated_in
from marker_compact.read.pages.taping import Tiling
from marker_compact.read.sizes.names import size_name
from marker_compact.read.tolerances import LARGE_MM2, LONG_MM, ON_EDGE_MM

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
PROSE_LETTER_MM, LETTER_POINTS = 5.0, 8
"""A letter of prose is smaller than this, and has more points than a dash that is drawn as a shape."""
MINIATURE_SCALE = 0.55
"""An overview shows the pattern at half its size or less."""
LIKENESS = 0.01
MOST_COMPARED = 40
MAP_CELLS = 4
CELL_LIKENESS = 0.06
"""A map may show the tiles with their margins or without."""
BOOKLET_PAGES = 2
FEWEST_STEPS = 6
"""Drawings on a page that shows how to cut and sew in pictures."""
PANEL_SHARE = 0.93
"""Of its bounds, which a box with round corners fills."""
LARGEST_PRINTER_MM = 450.0
"""Instructions are printed at home. A larger page is a pattern sheet, whatever is written on it."""
TITLE_MM = 7.0
LONGEST_LABEL = 4
"""Lines of text in a rectangular piece. A table or a panel has more."""
SQUARE_MM = (15.0, 160.0)
"""Test squares are from an inch, printed too small, to six inches."""
MOST_CHEQUERS = 4
"""Along the side of a test square that is made of smaller ones."""
SQUARENESS = 0.02
LONGEST_CAPTION = 40
SAMPLE_MM = (5.0, 80.0)
"""The length of a key's sample of a line."""
BESIDE_MM = 15.0
LONGEST_SIZE = 20
MOST_NOTES = 3
_BARE_SIZE = re.compile(r"[2-9]?x{0,4}[sl]|m|\d{1,3}")
_STEP = re.compile(r"(?:[^\W\d]{4,8} (\d{1,2})\b|(\d{1,2})[.)] )")
"""As "Step 3" or "3. "."""


@dataclass(frozen=True)
class Verdict:
    pattern: bool
    sure: bool = True
    blank: bool = False
    headings: frozenset[PageLine] = frozenset()
    """Where pieces share a page with instructions: their coloured bars, and their letters if those are shapes."""


def is_a_label(text: PageText) -> bool:
    """It is a cut list, or a grain line's word."""
    is_short = len(text.words) < SENTENCE_LETTERS and text.size >= SMALLEST_LABEL_MM
    return is_short and bool(states_a_cut(text.words) or GRAIN.search(plain(text.words)))


class Contents:
    """What can be told of one page by itself."""

    def __init__(self, page: PrintedPage) -> None:
        self.page = page

    @cached_property
    def lines(self) -> list[PageLine]:
        shown = [line for line in self.page.lines if boxes.meet(line.bounds, self.page.window)]
        lines = chained(line for line in shown if stated_in(line.pen.layers) != {"role": "ignore"})
        return [line for line in lines if line.extent > SMALLEST_PIECE_MM]

    @cached_property
    def shaped(self) -> list[PageLine]:
        return [line for line in self.lines if line.is_shaped]

    @cached_property
    def large(self) -> list[PageLine]:
        """Lines that look like a piece's, and are mostly on this page."""
        found = []
        for line in self.shaped:
            shown = boxes.size(boxes.common(line.bounds, self.page.window))
            is_large = min(shown) > SMALLEST_PIECE_MM and max(shown) > LARGE_MM
            if is_large and (line.stroked or self._is_stroke_as_shape(line)) and not self._is_panel(line):
                found.append(line)
        return found

    @cached_property
    def large_boxes(self) -> list[PageLine]:
        return [line for line in self.lines if line.stroked and line.extent > LARGE_MM and line.is_box]

    @cached_property
    def plain_boxes(self) -> list[PageLine]:
        """Large rectangles that frame no prose, picture, table or drawing, and are no test square."""
        found = []
        for box in self.large_boxes[:MOST_COMPARED]:
            words = [text.words for text in self.page.texts if boxes.holds(box.bounds, text.bounds)]
            held = [*self.page.pictures, *(line.bounds for line in self.lines if line is not box and line.closed)]
            is_label = len(words) <= LONGEST_LABEL and all(len(each) < SENTENCE_LETTERS for each in words)
            if is_label and box in self.outlines and not any(boxes.holds(box.bounds, each) for each in held):
                found.append(box)
        return [box for box in found if min(boxes.size(box.bounds)) > SMALLEST_PIECE_MM]

    def _is_stroke_as_shape(self, line: PageLine) -> bool:
        """A line that was turned into a filled shape has an outer and an inner edge."""
        return any(
            other is not line and other.path == line.path and boxes.same(other.bounds, line.bounds, THICKEST_LINE_MM)
            for other in self.shaped[:MOST_COMPARED]
        )

    @cached_property
    def pens(self) -> set[Paint]:
        """Of its outlines. A plain black line is everybody's, so this is a weak sign."""
        return {line.pen for line in self.large}

    @cached_property
    def _sentences(self) -> list[PageText]:
        return [text for text in self.page.texts if len(text.words) >= SENTENCE_LETTERS]

    def _is_panel(self, line: PageLine) -> bool:
        """It holds prose, and is a box with round corners."""
        held = sum(len(text.words) for text in self._sentences if boxes.holds(line.bounds, text.bounds))
        if held <= PROSE_LETTERS or not line.closed:
            return False
        return shapely.polygons(line.points).area > PANEL_SHARE * boxes.area(line.bounds)

    @cached_property
    def is_for_reading(self) -> bool:
        if boxes.extent(self.page.box) > LARGEST_PRINTER_MM:
            return False
        loose = (text for text in self._sentences if not any(boxes.holds(x.bounds, text.bounds) for x in self.large))
        letters = sum(len(text.words) for text in loose) + len(self._drawn_letters)
        has_pictures = sum(map(boxes.area, self.page.pictures)) > PICTURE_SHARE * boxes.area(self.page.box)
        return letters > PROSE_LETTERS or (has_pictures and not self.large)

    @property
    def has_steps(self) -> bool:
        """It is numbered sentences and small drawings."""
        numbers = {found[1] or found[2] for text in self.page.texts if (found := _STEP.match(text.words))}
        return len(numbers) > 1 and len(self._sentences) > 1 and not (self.large or self.is_labelled)

    @cached_property
    def _drawn_letters(self) -> list[PageLine]:
        """Text that was turned into curves, outside the outlines."""
        letters = (
            x for x in self.page.lines if not x.stroked and x.extent < PROSE_LETTER_MM and len(x.points) > LETTER_POINTS
        )
        return [letter for letter in letters if not self.is_on_an_outline(letter)]

    def is_on_an_outline(self, ink: PageLine | PageText) -> bool:
        return any(boxes.holds(outline.bounds, ink.bounds) for outline in (*self.large, *self.large_boxes))

    @property
    def headings(self) -> frozenset[PageLine]:
        bars = (line for line in self.lines if not line.stroked and line.is_box and not self.is_on_an_outline(line))
        return frozenset((*bars, *self._drawn_letters))

    @cached_property
    def labels(self) -> list[PageText]:
        """Beside XL, "2X" is a size."""
        labels = [text for text in self.page.texts if is_a_label(text)]
        has_sizes = labels and any(text.words == "XL" for text in self.page.texts)
        return [text for text in labels if not (has_sizes and size_name(text.words))]

    @cached_property
    def is_labelled(self) -> bool:
        """A cut list or a grain line's word lies within a line. Under a legend's heading, that word is a sample."""
        around = [line.bounds for line in self.lines if line.extent > LONG_MM and (line.stroked or not line.is_box)]
        labels = self.labels
        if labels and not (self.large or self.large_boxes) and any(LEGEND.fullmatch(x.words) for x in self.page.texts):
            labels = [text for text in labels if states_a_quantity(text.words)]
        return any(boxes.holds(bounds, text.bounds) for text in labels for bounds in around)

    @cached_property
    def outlines(self) -> list[PageLine]:
        """All that might be pieces. A test square is none."""
        squares = {line.bounds for line, _ in _test_squares(self.page)}
        closed = (line for line in self.lines if line.stroked and line.closed and line.bounds not in squares)
        return list({*self.large, *(line for line in closed if shapely.polygons(line.points).area > LARGE_MM2)})

    @property
    def is_wordless(self) -> bool:
        """Nothing is written on its outlines."""
        return not any(boxes.holds(line.bounds, text.bounds) for line in self.outlines for text in self.page.texts)

    @property
    def is_a_sketch(self) -> bool:
        """Solid lines run from one place on a large outline to another, as the seams of a garment do."""
        strokes = [line for line in self.page.lines if line.stroked and not line.closed and not line.pen.dashes]
        for outline in (line for line in self.large[:MOST_COMPARED] if line.closed):
            for line in strokes[:MOST_COMPARED]:
                ends = shapely.points(line.points[[0, -1]])
                middle = line.geometry.interpolate(0.5, normalized=True)
                if (outline.geometry.distance(ends) < ON_EDGE_MM).all() and outline.geometry.distance(
                    middle
                ) > ON_EDGE_MM:
                    return True
        return False

    @property
    def is_decorated(self) -> bool:
        """It has a picture, or a coloured bar."""
        return bool(self.page.pictures) or any(not line.stroked and line.extent > LONG_MM for line in self.lines)

    @property
    def runs_off(self) -> bool:
        inside = boxes.grown(self.page.window, -ON_EDGE_MM)
        return any(not boxes.holds(inside, line.bounds) for line in self.large)


class Booklet:
    def __init__(self, tiling: Tiling) -> None:
        of = {page: Contents(page) for page in tiling.pages}
        self.pages, self.tiles = list(of.values()), list[Contents]()
        for sheet in (sheet for sheet in tiling.sheets if sheet.taped):
            own = [of[page] for page in sheet.places]
            linked = [each for each in own if each.page in tiling.linked]
            if 2 * sum(each.is_for_reading for each in linked) <= len(linked) or any(each.runs_off for each in own):
                self.tiles += [each for each in own if not each.is_for_reading or each.runs_off]

    def verdicts(self) -> dict[PrintedPage, Verdict]:
        tiles = set(self.tiles)
        verdicts = {each: Verdict(True) if each in tiles else self._verdict(each) for each in self.pages}
        if not any(verdict.pattern and each.lines for each, verdict in verdicts.items()):
            # The pattern must be somewhere, and a small one may share its page with its instructions.
            likely = [each for each in self.pages if each.large or each.is_labelled]
            drawn = likely or [each for each in self.pages if each.lines]
            verdicts |= dict.fromkeys(drawn, Verdict(True, sure=len(drawn) == 1))
        return {each.page: verdict for each, verdict in verdicts.items()}

    @cached_property
    def _labelled(self) -> list[Contents]:
        """The pages that plainly hold pieces, if any piece has a label."""
        tiles = [each for each in self.tiles if each.labels]
        return tiles or [each for each in self.pages if each.is_labelled and not each.is_for_reading]

    @cached_property
    def _pen_users(self) -> Counter[Paint]:
        """How many pages that are not for reading have outlines in each pen."""
        return Counter(pen for each in self.pages if not each.is_for_reading for pen in each.pens)

    def _has_a_pen_of_the_pattern(self, page: Contents, lines: list[PageLine]) -> bool:
        own = set() if page.is_for_reading else page.pens
        return any(self._pen_users[line.pen] > (line.pen in own) for line in lines)

    @cached_property
    def _has_instructions(self) -> bool:
        return sum(each.is_for_reading for each in self.pages) >= BOOKLET_PAGES

    def _verdict(self, page: Contents) -> Verdict:
        """On a page that is taped to no other."""
        if not page.lines:
            return Verdict(False, blank=not page.is_for_reading)
        if self._is_overview(page) or (page.has_steps and not page.plain_boxes):
            return Verdict(False)
        if page.is_for_reading:
            likely = bool(page.large) and (page.is_labelled or self._has_a_pen_of_the_pattern(page, page.large))
            may_be = page.large or page.is_labelled or self._has_a_pen_of_the_pattern(page, page.plain_boxes)
            return Verdict(likely, sure=not may_be, headings=page.headings)
        if self._is_illustrated_steps(page):
            return Verdict(False, sure=False)
        if page.is_labelled:
            return Verdict(True)
        cover = self._verdict_on_a_cover(page) if page is self.pages[0] else None
        if self._is_front_matter(page) and (cover is None or cover.pattern):
            return Verdict(False, sure=not page.outlines)
        if cover:
            return cover
        if self.tiles:
            return self._verdict_beside_tiles(page)
        is_unlike = self._labelled and not self._is_printed_like(page, self._labelled)
        if is_unlike and page.is_wordless and boxes.extent(page.page.box) < LARGEST_PRINTER_MM:
            return Verdict(bool(page.large) and not page.is_a_sketch, sure=not page.outlines)
        if self._has_instructions and any(each.large or each.is_labelled for each in self._others_drawn(page)):
            # Then a page with no outline is the contents or a title.
            return Verdict(bool(page.outlines) or any(line.stroked and line.is_shaped for line in page.lines))
        return Verdict(True)

    def _is_front_matter(self, page: Contents) -> bool:
        """It has a title and small drawings, and comes before all the labelled pieces and unlike their tiles."""
        if not self._labelled or page.large or page.page.framed or page.page.number >= self._labelled[0].page.number:
            return False
        return any(text.size >= TITLE_MM and not page.is_on_an_outline(text) for text in page.page.texts)

    def _others_drawn(self, page: Contents) -> list[Contents]:
        return [each for each in self.pages if each is not page and not each.is_for_reading]

    def _is_printed_like(self, page: Contents, others: list[Contents]) -> bool:
        return any((each.page.paper, each.page.framed) == (page.page.paper, page.page.framed) for each in others)

    def _verdict_on_a_cover(self, page: Contents) -> Verdict | None:
        """None if the first page is no cover."""
        pattern = self.tiles or [each for each in self._others_drawn(page) if each.large or each.is_labelled]
        has_title = any(text.size >= TITLE_MM for text in page.page.texts)
        if not pattern or not (has_title or self._has_instructions):
            return None
        is_apart = not self._is_printed_like(page, pattern)
        if not page.outlines:
            return Verdict(False) if is_apart or self._has_instructions or self._labelled else None
        has_another_pen = not self._has_a_pen_of_the_pattern(page, page.outlines)
        if not (is_apart or has_another_pen or page.is_a_sketch):
            return None
        lacks_a_label = bool(self._labelled) and page.is_wordless
        is_a_picture = page.is_a_sketch or is_apart + has_another_pen + page.is_decorated > 1
        if lacks_a_label or is_apart or self._has_instructions:
            return Verdict(False, sure=has_title and lacks_a_label and is_a_picture)
        return Verdict(True, sure=False)

    def _verdict_beside_tiles(self, page: Contents) -> Verdict:
        first = self.tiles[0].page
        among_tiles = page.page.index > first.index and page.page.paper == first.paper
        like_tiles = page.page.framed == first.framed
        if any(tile.page.number == page.page.number for tile in self.tiles):
            return Verdict(True)
        if page.large:
            return Verdict(True, sure=like_tiles)
        if like_tiles and (among_tiles or page.page.framed):
            return Verdict(True)
        shaped = [line for line in page.outlines if not line.is_box]
        return Verdict(False, sure=not (among_tiles or page.plain_boxes or shaped))

    def _is_illustrated_steps(self, page: Contents) -> bool:
        """In a booklet, a page of many small drawings, none in a pen of the pages that have large outlines."""
        drawings = [line for line in page.lines if line.stroked and not line.is_rule]
        if len(drawings) < FEWEST_STEPS or any(line.extent > LARGE_MM for line in drawings):
            return False
        return self._has_instructions and bool(self._pen_users) and not self._has_a_pen_of_the_pattern(page, drawings)

    def _is_overview(self, page: Contents) -> bool:
        """It shows the map of the tiles, or other pages' pieces in small."""
        if boxes.extent(page.page.box) > LARGEST_PRINTER_MM or page.page.framed:
            return False
        outlines = [line for line in page.lines if line.closed][:MOST_COMPARED]
        return self._is_map(page) or self._repeats_names(page) or self._repeats_shapes(page, outlines)

    def _is_map(self, page: Contents) -> bool:
        """Like boxes of the tiles' shape: one for most tiles, or a few that each hold a tile's name."""
        tiles = self.tiles or [each for each in self._labelled if each is not page]
        if not tiles:
            return False
        wide, high = boxes.size(tiles[0].page.window)
        cells = []
        for line in page.page.lines:
            width, height = boxes.size(line.bounds)
            is_alike = abs(width * high - height * wide) < CELL_LIKENESS * width * high
            if is_alike and line.extent < MINIATURE_SCALE * max(wide, high) and line.is_box:
                cells.append(line)
        names = [text.at for text in page.page.texts if text.words.isdigit() or address_in(text.words)]
        for alike in grouped(cells, lambda line: line.shape).values():
            named = [x for x in alike if any(boxes.holds(x.bounds, (at.real, at.imag) * 2) for at in names)]
            are_joined = len(named) > 1 and any(
                boxes.meet(boxes.grown(named[0].bounds, ON_EDGE_MM), x.bounds) for x in named[1:]
            )
            if (len(alike) >= max(MAP_CELLS, len(tiles) / 2) and self.tiles) or (are_joined and not page.is_labelled):
                return True
        return False

    @cached_property
    def _words(self) -> dict[str, float]:
        """Those on the pattern's pages, each with the largest type that it is set in."""
        texts = sorted((text for each in self._labelled + self.tiles for text in each.page.texts), key=lambda x: x.size)
        return {word: text.size for text in texts for word in plain(text.words).split()}

    def _repeats_names(self, page: Contents) -> bool:
        """Small outlines have the pieces' names in far smaller type, and no large one is there."""
        closed = sorted((line for line in page.page.lines if line.closed and line.stroked), key=lambda x: x.extent)
        named = set()
        for text in page.page.texts:
            words = plain(text.words).split()
            is_name = words and not text.words.isdigit() and not is_a_label(text)
            if is_name and all(text.size < MINIATURE_SCALE * self._words.get(word, 0) for word in words):
                middle = boxes.centre(text.bounds)
                named.update([line for line in closed if boxes.holds(line.bounds, (*middle, *middle))][:1])
        is_small = all(any(boxes.same(line.bounds, each.bounds) for each in named) for line in page.large)
        return len(named) > 1 and is_small and not page.is_labelled

    @cached_property
    def _originals(self) -> list[PageLine]:
        closed = (line for each in self.pages for line in each.page.lines if line.is_shaped and line.closed)
        return list({line.shape: line for line in closed}.values())

    def _repeats_shapes(self, page: Contents, outlines: list[PageLine]) -> bool:
        shaped = [line for line in outlines if not line.is_box and len(line.points) > 4]
        if len(shaped) < 2:
            return False
        own = set(page.page.lines)
        others = [line for line in self._originals if line not in own]
        small = [line for line in shaped if any(_is_miniature(line, other) for other in others)]
        return len(small) >= 2 and 2 * len(small) >= len(shaped)


def _is_miniature(line: PageLine, original: PageLine) -> bool:
    scale = line.extent / original.extent
    if (
        scale > MINIATURE_SCALE
        or abs(min(boxes.size(line.bounds)) / scale - min(boxes.size(original.bounds))) > LIKENESS * original.extent
    ):
        return False
    is_round = abs(line.geometry.length / line.extent - math.pi) < LIKENESS
    return not is_round and abs(line.geometry.length / scale - original.geometry.length) < LIKENESS * original.extent


def extract(page: PrintedPage) -> SheetInk | None:
    """What a page that is left out holds for the pattern: a test square, a key to the sizes, a note on allowances."""
    found = [*_test_squares(page), *_key(page)]
    notes = [text for text in page.texts if ALLOWANCE.search(plain(text.words))][:MOST_NOTES]
    lines = list(dict.fromkeys(line for line, _ in found))
    texts = list(dict.fromkeys([*(text for _, text in found), *notes]))
    if not texts:
        return None
    return SheetInk(boxes.around([*(line.bounds for line in lines), *(text.bounds for text in texts)]), lines, texts)


def _test_squares(page: PrintedPage) -> list[tuple[PageLine, PageText]]:
    squares = [
        line
        for line in page.lines
        if SQUARE_MM[0] < line.extent < SQUARE_MM[1] and min(boxes.size(line.bounds)) > (1 - SQUARENESS) * line.extent
        if line.is_box and boxes.holds(page.box, line.bounds)
    ]
    found = []
    for square in squares:
        near = boxes.grown(square.bounds, BESIDE_MM)
        captions = [text for text in page.texts if len(text.words) < LONGEST_CAPTION and boxes.meet(text.bounds, near)]
        within = [text for text in captions if boxes.holds(square.bounds, text.bounds)]
        named = any(SCALE_BOX.search(plain(text.words)) for text in captions)
        if named or (len(within) == 1 and MEASURE.search(plain(within[0].words))):
            alike = (each for each in squares if abs(each.extent - square.extent) < ON_EDGE_MM)
            block = boxes.grown(square.bounds, MOST_CHEQUERS * square.extent)
            chequers = [each for each in alike if boxes.meet(each.bounds, block)]
            found += [(each, text) for text in (captions if named else within) for each in chequers]
    return found


def _names_a_size(words: str) -> bool:
    return len(words) <= LONGEST_SIZE and bool(
        SIZE.search(words) or SIZE_NAME.search(words) or _BARE_SIZE.fullmatch(words)
    )


def _key(page: PrintedPage) -> list[tuple[PageLine, PageText]]:
    """Names of sizes, each beside a short level line of its own kind."""
    samples = [
        line for line in page.lines if line.stroked and line.is_rule and SAMPLE_MM[0] < line.extent < SAMPLE_MM[1]
    ]
    found = []
    for text in page.texts:
        if _names_a_size(plain(text.words)):
            left, top, right, bottom = text.bounds
            row = (left - BESIDE_MM, top, right + BESIDE_MM, bottom)
            found += [(line, text) for line in samples if top < line.bounds[1] and boxes.meet(line.bounds, row)][:1]
    return found if len({line.pen for line, _ in found}) == len(found) > 1 else []
