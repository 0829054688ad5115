"""What is printed on tiles to help in taping them, and is no part of the drawing."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from marker_compact.read.pages import boxes
from marker_compact.read.pages.line_ends import GRID_RULES
from marker_compact.read.pages.names import NAME_DRIFT_MM, address_in
from marker_compact.read.pages.page import LONG_MM, PageLine, PageText, PrintedPage, gathered
from marker_compact.read.pages.sheets import Sheet
from marker_compact.read.pages.windows import MOST_PAGES, ON_EDGE_MM, Windows, in_one_place

FEWEST_PAGES = 3
"""Two pages may have a line or a label in the same place by chance."""
BESIDE_MARK_MM = 10.0
LONGEST_NAME = 4
OFF_CENTRE = 0.25
"""Of a mark's size."""
FEWEST_TICKS = 5
TICK_MM = 10.0
"""A ruler has at least so many ticks, all shorter than this. An outline's straight edge has fewer notches."""
_TILE_NUMBER = re.compile(r"\d{1,3}")


def tile_marks(sheet: Sheet, shapes: Mapping[PageLine, int], frames: Windows) -> set[PageLine | PageText]:
    pages = list(sheet.places)
    framed = all(page in frames.framed for page in pages)
    marks: set[PageLine | PageText] = {line for page in pages for line in page.lines if line in frames.lines}
    if sheet.taped or framed:
        for page in pages:
            marks.update(line for line in page.lines if _runs_along_edge(line, page, sheet))
            marks.update(_in_the_margin(page, sheet))
        marks |= _joining_marks(sheet, shapes)
    if sheet.taped:
        marks |= _repeated_lines(pages, shapes) | _repeated_texts(pages) | _tile_names(pages)
    return marks


def page_rulers(pages: Sequence[PrintedPage], shapes: Mapping[PageLine, int]) -> set[PageLine | PageText]:
    """Ticked rules that CAD prints in one place on every page, over whatever is there. A numbered one is kept."""
    repeated = [copies for copies in in_one_place(pages, shapes) if _on_most(len(dict(copies)), pages)]
    rules = [copies for copies in repeated if copies[0][1].is_rule]
    ticks = [copies for copies in rules if copies[0][1].extent < TICK_MM]
    found: set[PageLine | PageText] = set()
    for copies in rules:
        page, rule = copies[0]
        near = boxes.grown(rule.bounds, BESIDE_MARK_MM)
        if rule.extent < LONG_MM or any(boxes.meet(text.bounds, near) for text in page.texts):
            continue
        own = [each for each in ticks if boxes.meet(each[0][1].bounds, boxes.grown(rule.bounds, boxes.SAME_MM))]
        if len(own) >= FEWEST_TICKS:
            found.update(line for each in (copies, *own) for _, line in each)
    return found


def _in_the_margin(page: PrintedPage, sheet: Sheet) -> list[PageLine | PageText]:
    """Outside its frame, a page may show the edge of its neighbour. A title that stands there is kept."""
    inside = boxes.grown(sheet.own_windows[page], -boxes.SAME_MM)
    lines = [line for line in page.lines if not (sheet.taped or boxes.meet(line.bounds, inside))]
    texts = [text for text in page.texts if not (boxes.meet(text.bounds, inside) or boxes.holds(page.box, text.bounds))]
    return [*lines, *texts]


def _runs_along_edge(line: PageLine, page: PrintedPage, sheet: Sheet) -> bool:
    """A rule along a whole side of the window, or an open frame: nothing of it shows within."""
    window = sheet.own_windows[page]
    inside = boxes.grown(window, -ON_EDGE_MM)
    if boxes.holds(inside, line.bounds) or line.geometry.intersects(shapely.box(*inside)):
        return False
    shown = boxes.size(boxes.common(line.bounds, boxes.grown(window, ON_EDGE_MM)))
    whole_side = any(part > side - 2 * ON_EDGE_MM for part, side in zip(shown, boxes.size(window), strict=True))
    return whole_side and min(shown) >= 0 and (line.is_rule or _is_made_of_rules(line))


def _is_made_of_rules(line: PageLine) -> bool:
    return bool((np.abs(np.diff(line.points, axis=0)).min(axis=1) < boxes.SAME_MM).all()) and (
        not line.closed or line.is_box
    )


def _joining_marks(sheet: Sheet, shapes: Mapping[PageLine, int]) -> set[PageLine | PageText]:
    """Small shapes on the corners of a window or on the middles of its sides, with the names beside them."""
    exact, rough = [], []
    for page, place in sheet.places.items():
        spots = _spots(sheet.own_windows[page])
        if sheet.taped:
            spots += _spots(boxes.moved(sheet.cells[page].bounds, -place.real, -place.imag))
        inside = boxes.grown(sheet.own_windows[page], -LONG_MM / 2)
        small = [line for line in page.lines if line.extent < LONG_MM and not boxes.holds(inside, line.bounds)]
        exact += [(page, line) for line in small if _is_mark(line, spots)]
        rough += [(page, line) for line in small if _is_roughly_on(line, spots)]
    # One that was set by hand is known by its likes elsewhere.
    places = gathered((shapes[line], sheet.on_sheet(page, line.bounds), line) for page, line in rough)
    counts = Counter(shapes[copies[0]] for copies in places)
    marks: set[PageLine | PageText] = set()
    for page, mark in (*exact, *(each for each in rough if counts[shapes[each[1]]] > 1)):
        near = boxes.grown(mark.bounds, BESIDE_MARK_MM)
        marks.add(mark)
        marks.update(text for text in page.texts if len(text.words) <= LONGEST_NAME and boxes.meet(text.bounds, near))
    return marks


def _is_roughly_on(line: PageLine, spots: list[tuple[float, float]]) -> bool:
    centre = boxes.centre(line.bounds)
    return any(math.dist(centre, spot) < OFF_CENTRE * line.extent for spot in spots) and line.closed


def _spots(window: boxes.Box) -> list[tuple[float, float]]:
    (left, top, right, bottom), middle = window, boxes.centre(window)
    return [(x, y) for x in (left, middle[0], right) for y in (top, middle[1], bottom) if (x, y) != middle]


def _is_mark(line: PageLine, spots: list[tuple[float, float]]) -> bool:
    """The spot is its centre, or the middle of its side, or its corner."""
    if not (line.closed or line.is_rule):
        return False
    own = [*_spots(line.bounds), boxes.centre(line.bounds)] if line.closed else [boxes.centre(line.bounds)]
    near = boxes.grown(line.bounds, ON_EDGE_MM)
    return any(
        abs(x - own_x) < ON_EDGE_MM / 2 and abs(y - own_y) < ON_EDGE_MM / 2
        for x, y in spots
        if near[0] <= x <= near[2] and near[1] <= y <= near[3]
        for own_x, own_y in own
    )


def _on_most(count: int, pages: Sequence[PrintedPage]) -> bool:
    return count >= max(FEWEST_PAGES, MOST_PAGES * len(pages))


def _repeated_lines(pages: list[PrintedPage], shapes: Mapping[PageLine, int]) -> set[PageLine | PageText]:
    repeated = [copies for copies in in_one_place(pages, shapes) if _on_most(len(dict(copies)), pages)]
    rules = [copies for copies in repeated if copies[0][1].is_rule and copies[0][1].extent > LONG_MM]
    if len(rules) < GRID_RULES:
        repeated = [copies for copies in repeated if copies not in rules]
    return {line for copies in repeated for _, line in copies}


def _repeated_texts(pages: list[PrintedPage]) -> set[PageLine | PageText]:
    """Headers and footers, which differ in their numbers at most."""
    entries = (
        (
            (re.sub(r"\b[A-Za-z]?\d+[A-Za-z]?\b", "", text.words), round(text.size)),
            boxes.centre(text.bounds),
            (page, text),
        )
        for page in pages
        for text in page.texts
    )
    return {
        text
        for alike in gathered(entries, NAME_DRIFT_MM)
        if _on_most(len(dict(alike)), pages) or (len(dict(alike)) == len(pages) and _all_differ(alike))
        for _, text in alike
    }


def _all_differ(texts: list[tuple[PrintedPage, PageText]]) -> bool:
    return len({text.words for _, text in texts}) == len(texts)


def _tile_names(pages: list[PrintedPage]) -> set[PageLine | PageText]:
    """A name or number in one type on most pages, another on each, wherever it stands."""
    names = [
        (page, text)
        for page in pages
        for text in page.texts
        if address_in(text.words) or _TILE_NUMBER.fullmatch(text.words)
    ]
    found: set[PageLine | PageText] = set()
    for size in Counter(round(text.size) for _, text in names):
        alike = [(page, text) for page, text in names if round(text.size) == size]
        if _on_most(len(dict(alike)), pages) and _on_most(len({text.words for _, text in alike}), pages):
            found.update(text for _, text in alike)
    return found
