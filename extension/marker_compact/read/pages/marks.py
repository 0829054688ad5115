"""What is printed on tiles to help in taping them, and is no part of the drawing."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box, gathered
from marker_compact.read.pages.page import PageLine, PageText, PrintedPage, stated_in
from marker_compact.read.pages.windows import FEWEST_PAGES, MOST_PAGES, in_one_place
from marker_compact.read.sizes.names import size_key, size_name
from marker_compact.read.tolerances import LONG_MM, ON_EDGE_MM, SAME_MM, WIDEST_OVERLAP_MM

BESIDE_MARK_MM = 10.0
OFF_CENTRE = 0.25
"""Of a mark's size."""
FEWEST_TICKS = 5
TICK_MM = 10.0
"""A ruler has at least so many ticks, all shorter than this. An outline's straight edge has fewer notches."""
FIXED_RULES = 5
"""So many rules in the same places on most pages are the page's. Fewer may be the sides of a long strip."""
GRID_RULES = 3
"""So many rules across a page, and as many down it, all one step apart, are a grid."""
NAME_DRIFT_MM = 8.0
"""A centred name starts farther left as it gets longer."""
_TILE_NUMBER = re.compile(r"\d{1,3}")
_TOTAL = re.compile(r"(?<=\d)\s*(/|[^\W\d]{2,3} )\s*\d+")
"""The end of "3 / 20" or "3 of 20"."""
_MARK_NAME = re.compile(r"(?!.*(?:\d ?[x×]|[x×] ?\d))(\w{1,2}|(?=.*\d).{3,4})", re.IGNORECASE)
"""Neither a mark nor a tile is named 2x, which is a cut list."""
_NAME = re.compile(
    r"(?P<letter>[A-Z])[ -]?(?P<number>\d{1,2})|(?P<first>\d{1,2})[ -]?(?P<last>[A-WYZ])"
    r"|(?:(?:ROW|COL|COLUMN|R|C)\W*)?(?P<one>\d{1,2})\W+(?:(?:ROW|COL|COLUMN|R|C)\W*)?(?P<two>\d{1,2})"
)

Address = tuple[int, int]
Marks = set[PageLine | PageText]


def address_in(words: str) -> Address | None:
    if (found := _NAME.fullmatch(words.upper().strip("() "))) is None:
        return None
    if found["one"]:
        return int(found["one"]), int(found["two"])
    return ord(found["letter"] or found["last"]), int(found["number"] or found["first"])


def addresses(pages: Sequence[PrintedPage]) -> dict[PrintedPage, Address]:
    """From where tiles were stitched, or from names such as B3 that stand in one place on most, and all differ."""
    places = {page: page.stitched_at for page in pages if page.stitched_at is not None}
    if places:
        rows, columns = _ranks([at.imag for at in places.values()]), _ranks([at.real for at in places.values()])
        return {page: (rows[at.imag], columns[at.real]) for page, at in places.items()}
    named = (
        (round(text.size), boxes.centre(text.bounds), (page, address))
        for page in pages
        for text in page.texts
        if (address := address_in(text.words))
    )
    for alike in sorted(gathered(named, NAME_DRIFT_MM), key=len, reverse=True):
        found = dict(alike)
        varied = all(len(set(part)) > 1 for part in zip(*found.values(), strict=True))
        if varied and len(set(found.values())) == len(alike) >= MOST_PAGES * len(pages):
            return found
    return {}


def number_runs(pages: Sequence[PrintedPage]) -> None:
    """Set the `run` of each. One starts where the tiles are numbered afresh, or else where another size is named."""
    repeated, sizes = _repeated_texts(pages), [sizes_named(page.texts).keys() for page in pages]
    has_one_size_each = all(len(own) < 2 for own in sizes)
    run, labels, named, before = 0, list[list[str]](), set[str](), pages[0]
    for page, own in zip(pages, sizes, strict=True):
        label = sorted(_TOTAL.sub("", text.words) for text in page.texts if text in repeated)
        is_numbered_afresh = bool(labels) and label == labels[0] != labels[-1]
        is_stitched_apart = page.stitched_at is not None and page.number != before.number
        is_another_size = has_one_size_each and bool(own and named) and own != named
        if is_numbered_afresh or is_stitched_apart or is_another_size:
            run, labels, named = run + 1, [], set()
        labels += [label] * bool(label)
        named.update(own)
        page.run, before = run, page


def sizes_named(texts: Sequence[PageText]) -> dict[str, str]:
    """By their keys."""
    sizes = (size_name(text.words) for text in texts)
    return {size_key(size.name): size.name for size in sizes if size and size.sure}


def _ranks(places: list[float]) -> dict[float, int]:
    alike = gathered(((None, (at, 0.0), at) for at in sorted(places)), WIDEST_OVERLAP_MM)
    return {at: rank for rank, same in enumerate(alike) for at in same}


def fixed_lines(pages: Sequence[PrintedPage], fewest: int = FEWEST_PAGES) -> set[PageLine]:
    """Those that most tiles have in one place, and a grid that is ruled over them all."""
    repeated = in_one_place(pages, fewest)
    rules = [copies for copies in repeated if copies[0][1].is_rule and copies[0][1].extent > LONG_MM]
    if len(rules) < FIXED_RULES:
        repeated = [copies for copies in repeated if copies not in rules]
    return {line for copies in repeated for _, line in copies} | _grid(pages)


def _grid(pages: Sequence[PrintedPage]) -> set[PageLine]:
    """The lines of a pen that draws nothing long but rules, and on some page draws them evenly both ways."""
    grid: set[PageLine] = set()
    by_pen = grouped(((page, line) for page in pages for line in page.lines), lambda copy: copy[1].pen)
    for copies in by_pen.values():
        long = [(page, line) for page, line in copies if line.extent > LONG_MM]
        if all(line.is_rule for _, line in long):
            on_pages = grouped(long, lambda copy: copy[0]).items()
            if any(_is_ruled_evenly(page, [line.bounds for _, line in own]) for page, own in on_pages):
                grid.update(line for _, line in copies if line.is_rule)
    return grid


def _is_ruled_evenly(page: PrintedPage, rules: list[Box]) -> bool:
    steps = []
    for axis in (0, 1):
        across = [rule for rule in rules if boxes.size(rule)[1 - axis] > boxes.size(page.window)[1 - axis] / 2]
        places = sorted({round(rule[axis], 1) for rule in across})
        if len(places) < GRID_RULES:
            return False
        steps += np.diff(places).tolist()
    return max(steps) - min(steps) < ON_EDGE_MM


def marked_pitches(pages: Sequence[PrintedPage], axis: int) -> list[float]:
    """How far apart the crop marks or joining marks stand, which are laid on each other in taping."""
    marks = [copies[0][1] for copies in in_one_place(pages, 2) if copies[0][1].extent < LONG_MM]
    paper = pages[0].box
    early = [mark for mark in marks if mark.bounds[axis] < paper[axis] + WIDEST_OVERLAP_MM / 2]
    late = [mark for mark in marks if mark.bounds[axis + 2] > paper[axis + 2] - WIDEST_OVERLAP_MM / 2]
    pitches = []
    for first in sorted(early, key=lambda mark: boxes.size(mark.bounds)[axis])[:FIXED_RULES]:
        for last in late:
            step = last.bounds[axis] - first.bounds[axis]
            if boxes.same(boxes.carried(first.bounds, step * 1j**axis), last.bounds):
                # Like marks lie on each other. Halves of one mark, which point away from each other, lie edge to edge.
                pitches.append(step if first.shape == last.shape else step + _between_halves(first, axis))
    return pitches[:1]


def _between_halves(first: PageLine, axis: int) -> float:
    """What its width adds to the pitch, or takes from it: the edge lies on the side that most of the mark lies on."""
    lean = boxes.centre(first.bounds)[axis] - first.geometry.centroid.coords[0][axis]
    return math.copysign(boxes.size(first.bounds)[axis], lean) if abs(lean) > SAME_MM else 0.0


def repeated_marks(tiles: Sequence[PrintedPage]) -> Marks:
    """What tiles of one paper have in common, and their names."""
    return {*fixed_lines(tiles)} | _repeated_texts(tiles) | _tile_names(tiles)


def page_rulers(pages: Sequence[PrintedPage]) -> Marks:
    """Ticked rules that CAD prints in one place on every page, over whatever is there. A numbered one is kept."""
    rules = [copies for copies in in_one_place(pages) if copies[0][1].is_rule]
    ticks = [copies for copies in rules if copies[0][1].extent < TICK_MM]
    found: Marks = set()
    for copies in rules:
        page, rule = copies[0]
        near = boxes.grown(rule.bounds, BESIDE_MARK_MM)
        if rule.extent < LONG_MM or any(boxes.meet(text.bounds, near) for text in page.texts):
            continue
        own = [each for each in ticks if boxes.meet(each[0][1].bounds, boxes.grown(rule.bounds, SAME_MM))]
        if len(own) >= FEWEST_TICKS:
            found.update(line for each in (copies, *own) for _, line in each)
    return found


def edge_marks(cells: dict[PrintedPage, Box], places: dict[PrintedPage, complex]) -> Marks:
    """What lies on the edges of a sheet's tiles, or outside them. A cell is what is left of a window after trimming."""
    marks = _joining_marks(cells, places) | _trim_lines(cells)
    for page in cells:
        inside = boxes.grown(page.window, -SAME_MM)
        if len(cells) == 1:
            marks.update(line for line in page.lines if not boxes.meet(line.bounds, inside))
        # Outside its frame, a page may show the edge of its neighbour. A title that stands there is kept.
        marks.update(x for x in page.texts if not (boxes.meet(x.bounds, inside) or boxes.holds(page.box, x.bounds)))
    return marks


def as_stated(marks: Marks, pages: Sequence[PrintedPage]) -> Marks:
    """What our own export says of its ink overrules what was guessed."""
    left_out = set(marks)
    for page in pages:
        for ink in page.ink:
            layers = ink.pen.layers if isinstance(ink, PageLine) else ink.lettering.layers
            if "name" in (stated := stated_in(layers)):
                left_out.discard(ink)
            elif stated.get("role") == "ignore":
                left_out.add(ink)
    return left_out


def _trim_lines(cells: dict[PrintedPage, Box]) -> Marks:
    """Where only a few tiles have a rule along a side, it may be a piece's edge that falls there by chance."""
    lines = [(page, line) for page in cells for line in page.lines]
    on_edges = [(page, line) for page, line in lines if _runs_along_edge(line, page.window)]
    marks: Marks = {line for _, line in on_edges} if len(dict(on_edges)) >= MOST_PAGES * len(cells) else set()
    # A tile is trimmed somewhere in what it shares with the next, which is twice what its cell lacks.
    lips = [max(abs(cell[axis] - page.window[axis]) for page, cell in cells.items()) for axis in (0, 1)]
    rules = {line for _, line in on_edges} | {line for page, line in lines if _lies_in_an_overlap(line, page, lips)}
    if rules - marks:
        others = (line for _, line in lines if line not in rules and (line.extent > LONG_MM or not line.closed))
        pens = {line.pen for line in others if line.extent > LONG_MM or not line.is_square}
        marks.update(line for line in rules if line.pen not in pens)
    return marks


def _lies_in_an_overlap(line: PageLine, page: PrintedPage, lips: list[float]) -> bool:
    if line.extent < LONG_MM or not line.is_rule or not boxes.holds(page.box, line.bounds):
        return False
    axis = int(boxes.size(line.bounds)[1] < SAME_MM)
    is_whole_side = line.extent > boxes.size(page.window)[1 - axis] - 4 * max(lips) - 2 * ON_EDGE_MM
    inset = min(line.bounds[axis] - page.window[axis], page.window[axis + 2] - line.bounds[axis])
    return is_whole_side and inset < 2 * lips[axis] + ON_EDGE_MM


def _runs_along_edge(line: PageLine, window: Box) -> bool:
    """A rule along a whole side of the window, or an open frame: nothing of it shows within."""
    inside = boxes.grown(window, -ON_EDGE_MM)
    if line.extent < LONG_MM or boxes.holds(inside, line.bounds):
        return False
    if not (line.is_rule or (line.is_square and shapely.clip_by_rect(line.geometry, *inside).is_empty)):
        return False
    shown = boxes.size(boxes.common(line.bounds, boxes.grown(window, ON_EDGE_MM)))
    whole_side = any(part > side - 2 * ON_EDGE_MM for part, side in zip(shown, boxes.size(window), strict=True))
    if not whole_side or min(shown) < 0 or (line.closed and not line.is_box):
        return False
    return not (line.is_rule and boxes.meet(line.bounds, inside))


def _joining_marks(cells: dict[PrintedPage, Box], places: dict[PrintedPage, complex]) -> Marks:
    """Small shapes on the corners of a window or on the middles of its sides, with the names beside them."""
    exact, rough = [], []
    for page, cell in cells.items():
        spots = list({*_spots(page.window), *_spots(cell)})
        inside = boxes.grown(page.window, -LONG_MM / 2)
        small = [line for line in page.lines if line.extent < LONG_MM and not boxes.holds(inside, line.bounds)]
        on_spots = [line for line in small if _is_mark(line, spots)]
        exact += [(page, line) for line in on_spots if line.closed]
        rough += [(page, line) for line in on_spots if not line.closed]
        rough += [(page, line) for line in small if line.closed and _is_roughly_on(line, spots)]
    # One that was set by hand is known by its likes elsewhere. So is a stroke, which may be a chord of an outline.
    alike = gathered((line.shape, boxes.carried(line.bounds, places[page]), line) for page, line in rough)
    counts = Counter(copies[0].shape for copies in alike)
    marks: Marks = set()
    for page, mark in (*exact, *(each for each in rough if counts[each[1].shape] > 1)):
        marks.add(mark)
        near = boxes.grown(mark.bounds, 0 if mark.is_bracket else BESIDE_MARK_MM)
        names = [text for text in page.texts if boxes.meet(text.bounds, near) and _MARK_NAME.fullmatch(text.words)]
        marks.update([text for text in names if boxes.meet(text.bounds, mark.bounds)] or names)
    return marks


def _is_roughly_on(line: PageLine, spots: list[tuple[float, float]]) -> bool:
    centre = boxes.centre(line.bounds)
    return any(math.dist(centre, spot) < OFF_CENTRE * line.extent for spot in spots)


def _spots(window: Box) -> list[tuple[float, float]]:
    (left, top, right, bottom), middle = window, boxes.centre(window)
    return [(x, y) for x in (left, middle[0], right) for y in (top, middle[1], bottom) if (x, y) != middle]


def _is_mark(line: PageLine, spots: list[tuple[float, float]]) -> bool:
    """The spot is its centre, or the middle of its side, or its corner. Or it lies midway between its ends."""
    if line.closed:
        own = [*_spots(line.bounds), boxes.centre(line.bounds)]
    else:
        x, y = (line.points[1] if line.is_bracket else line.points[[0, -1]].mean(axis=0)).tolist()
        own = [(x, y)]
    near = boxes.grown(line.bounds, ON_EDGE_MM)
    return any(
        abs(x - own_x) < ON_EDGE_MM / 2 and abs(y - own_y) < ON_EDGE_MM / 2
        for x, y in spots
        if near[0] <= x <= near[2] and near[1] <= y <= near[3]
        for own_x, own_y in own
    )


def _on_most(count: int, pages: Sequence[PrintedPage]) -> bool:
    return count >= max(FEWEST_PAGES, MOST_PAGES * len(pages))


def _repeated_texts(pages: Sequence[PrintedPage]) -> Marks:
    """Headers and footers, which differ in their numbers at most. Cut lists may fall in one place by chance."""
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
        if not states_a_quantity(text.words)
    }


def _all_differ(texts: list[tuple[PrintedPage, PageText]]) -> bool:
    return len({text.words for _, text in texts}) == len(texts)


def _tile_names(pages: Sequence[PrintedPage]) -> Marks:
    """A name or number in one type on most pages, another on each, wherever it stands."""
    names = [
        (page, text)
        for page in pages
        for text in page.texts
        if address_in(text.words) or _TILE_NUMBER.fullmatch(text.words)
    ]
    found: Marks = set()
    for size in Counter(round(text.size) for _, text in names):
        alike = [(page, text) for page, text in names if round(text.size) == size]
        if _on_most(len(dict(alike)), pages) and _on_most(len({text.words for _, text in alike}), pages):
            # A key or a table in the same type has many numbers on one page.
            on_pages = grouped(alike, lambda name: name[0]).values()
            found.update(text for own in on_pages if len(own) <= 2 for _, text in own)
    return found
