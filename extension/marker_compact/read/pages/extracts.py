"""What a page of instructions holds that the pattern needs: a test square, a key to the sizes, a note on allowances."""

import re

from marker_compact.read.labels.words import ALLOWANCE, MEASURE, SCALE_BOX, SIZE, SIZE_NAME, plain
from marker_compact.read.pages import boxes
from marker_compact.read.pages.assemble import SheetInk
from marker_compact.read.pages.page import PageLine, PageText, PrintedPage

SQUARE_MM = (15.0, 160.0)
"""Test squares are from an inch, printed too small, to six inches."""
SQUARENESS = 0.02
LONGEST_CAPTION = 40
SAMPLE_MM = (5.0, 80.0)
"""The length of a key's sample of a line."""
BESIDE_MM = 15.0
LONGEST_SIZE = 20
MOST_NOTES = 3
_BARE_SIZE = re.compile(r"[2-9]?x{0,4}[sl]|m|\d{1,3}")


def extract(page: PrintedPage) -> SheetInk | None:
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
            found += [(square, text) for text in (captions if named else within)]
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
