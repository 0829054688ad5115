"""The share of each page that holds the drawing: its window, as its frame or its clips show it.

A page onto which tiles were stitched has many, and is taken apart into its tiles again.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box, gathered
from marker_compact.read.pages.page import PageLine, PrintedPage, stated_in
from marker_compact.read.pieces.frames import rectangles
from marker_compact.read.tolerances import LONG_MM, ON_EDGE_MM, SAME_MM, WIDEST_OVERLAP_MM

FRAME_SHARE = 0.6
"""A tile's frame takes at least this share of its page."""
CUTTING_FRAME_SHARE = 0.45
"""One that the drawing runs through may take less, between wide overlaps."""
LONE_FRAME_SHARE = 0.75
"""Where only two pages have it, it takes this much: a smaller box may be a piece that is printed twice."""
MOST_PAGES = 0.6
"""What this share of the pages has in one place belongs to the page, not to the drawing."""
FEWEST_PAGES = 3
"""Two pages may have a line or a label in the same place by chance."""
MARGIN_SHARE = 0.25
"""A window's side lies within this share of the page from its edge."""
SMALLEST_WINDOW_MM = 90.0
"""A postcard's short side. A smaller clip crops a shape, not a page."""
MOST_OVERLAP = 0.6
"""Pages that share more of their area are two prints of one place."""
TILE_MARGIN_MM = 10.0
"""Of the paper that a stitched tile is given back."""
MOST_TILES = 1000
SIDES = range(4)

Copies = list[tuple[PrintedPage, PageLine]]


def by_paper(pages: Iterable[PrintedPage]) -> list[list[PrintedPage]]:
    return list(grouped(pages, lambda page: page.paper).values())


def collide(window: Box, other: Box) -> bool:
    return boxes.area(boxes.common(window, other)) > MOST_OVERLAP * min(boxes.area(window), boxes.area(other))


def in_margin(page: PrintedPage, side: int, at: float) -> bool:
    return abs(at - page.box[side]) < MARGIN_SHARE * boxes.size(page.box)[side % 2]


def in_one_place(pages: Sequence[PrintedPage], fewest: int = FEWEST_PAGES) -> list[Copies]:
    """The sets of like lines that lie in the same place on most of the pages."""
    most = max(fewest, MOST_PAGES * len(pages))
    holders = Counter(shape for page in pages for shape in {line.shape for line in page.lines})
    common = ((page, line) for page in pages for line in page.lines if holders[line.shape] >= most)
    alike = gathered((line.shape, line.bounds[:2], (page, line)) for page, line in common)
    return [copies for copies in alike if len(dict(copies)) >= most]


def windowed(pages: Sequence[PrintedPage]) -> list[PrintedPage]:
    """The pages with their windows and without their frames, moved so that like windows lie in one place."""
    found: dict[PrintedPage, PrintedPage] = {}
    for family in by_paper(pages):
        frames = _frames(family)
        bare = [_without_frames(page, frames.get(page, [])) for page in family]
        even = _evened(bare)
        for page, window in zip(even, _clipped_windows(even), strict=True):
            page.window = boxes.common(page.window, window)
        found.update(zip(family, even, strict=True))
    return [found[page] for page in pages]


def _large_rectangles(page: PrintedPage) -> list[tuple[Box, set[PageLine]]]:
    """Each with the lines that draw it."""
    least, paper = CUTTING_FRAME_SHARE * boxes.area(page.box), boxes.grown(page.box, ON_EDGE_MM)
    lines = [line for line in page.lines if "name" not in stated_in(line.pen.layers)]
    found = [
        (line.bounds, {line})
        for line in lines
        if boxes.area(line.bounds) > least and boxes.holds(paper, line.bounds) and line.is_box
    ]
    if any(boxes.area(box) > FRAME_SHARE * boxes.area(page.box) for box, _ in found):
        return found
    strokes = [x for x in lines if x.stroked and not x.closed and boxes.holds(paper, x.bounds)]
    strokes = [x for x in strokes if _lies_in_the_margins(x, page)]
    if sum(line.geometry.length for line in strokes) > sum(boxes.size(page.box)):
        for frame in rectangles([line.points for line in strokes]):
            found.append((frame.bounds, {strokes[number] for number in frame.lines}))
    found += _crossed_rules(page, lines)
    return [(box, drawn) for box, drawn in found if boxes.area(box) > least]


def _lies_in_the_margins(line: PageLine, page: PrintedPage) -> bool:
    middle = boxes.grown(page.box, -MARGIN_SHARE * min(boxes.size(page.box)))
    if boxes.holds(middle, line.bounds) or not line.is_square:
        return False
    return not (line.is_rule and boxes.meet(line.bounds, middle))


def _crossed_rules(page: PrintedPage, lines: list[PageLine]) -> list[tuple[Box, set[PageLine]]]:
    """Four trim lines that run on past the corners, to the paper's edge."""
    found: list[tuple[Box, set[PageLine]]] = []
    rules = [
        x for x in lines if x.is_rule and x.extent > FRAME_SHARE * min(page.paper) and boxes.holds(x.clip, page.box)
    ]
    for alike in grouped(rules, lambda line: line.pen).values():
        outer = [line for line in alike if _lies_in_the_margins(line, page)]
        upright = sorted(line.bounds[0] for line in outer if boxes.size(line.bounds)[0] < SAME_MM)
        level = sorted(line.bounds[1] for line in outer if boxes.size(line.bounds)[1] < SAME_MM)
        # A grid has more within.
        if len(upright) == len(level) == 2 and len(alike) - len(outer) < 2:
            found.append(((upright[0], level[0], upright[1], level[1]), set(outer)))
    return found


def _frames(family: list[PrintedPage]) -> dict[PrintedPage, list[tuple[Box, set[PageLine]]]]:
    """The rectangles that many pages have in one place, or that have one size and cut the drawing off."""
    if len(family) < 2:
        return {}
    drawn = sum(any(line.extent > LONG_MM and line.stroked for line in page.lines) for page in family)
    every = [(page, box, lines) for page in family for box, lines in _large_rectangles(page)]
    frames: dict[PrintedPage, list[tuple[Box, set[PageLine]]]] = {}
    for one_size in gathered(((None, boxes.size(each[1]), each) for each in every), 2 * SAME_MM):
        cutting = sum(_cuts_off(box, set(page.lines) - lines) for page, box, lines in one_size)
        places = [one_size] if cutting > 1 else gathered((None, each[1], each) for each in one_size)
        for copies in places:
            count, share = len({each[0] for each in copies}), boxes.area(copies[0][1]) / boxes.area(family[0].box)
            is_common = count > 2 and count >= MOST_PAGES * drawn / 2 and (share > FRAME_SHARE or cutting > 1)
            if is_common or (count == 2 and share > LONE_FRAME_SHARE):
                for page, box, lines in copies:
                    frames.setdefault(page, []).append((box, lines))
    return frames


def _cuts_off(box: Box, lines: Iterable[PageLine]) -> bool:
    """A long line reaches its edge from within."""
    inside = boxes.grown(box, -SAME_MM)
    long = (line.bounds for line in lines if line.extent > LONG_MM and not boxes.holds(line.bounds, inside))
    return any(boxes.meet(bounds, inside) and not boxes.holds(inside, bounds, 0) for bounds in long)


def _without_frames(page: PrintedPage, frames: list[tuple[Box, set[PageLine]]]) -> PrintedPage:
    window, drawn = page.box, set[PageLine]()
    for box, lines in frames:
        window = boxes.common(window, box)
        drawn |= lines
    # A page may show the frames of its neighbours too.
    kinds = {line.shape for line in drawn if line.closed}
    kept = [line for line in page.lines if not (line in drawn or line.shape in kinds or _is_page_edge(line, page))]
    return replace(page, lines=kept, window=window, framed=bool(frames))


def _is_page_edge(line: PageLine, page: PrintedPage) -> bool:
    """All that shows of it is a sliver along the paper's edge."""
    inside = boxes.grown(page.box, -ON_EDGE_MM)
    if len(page.lines) == 1 or boxes.holds(inside, line.bounds) or "name" in stated_in(line.pen.layers):
        return False
    if not shapely.clip_by_rect(line.geometry, *inside).is_empty:
        return False
    return line.is_box or not boxes.holds(line.bounds, page.box)


def _evened(family: list[PrintedPage]) -> list[PrintedPage]:
    """Printers and scanners set each tile a little differently on its paper."""
    for anchors in (_frame_anchors, _clip_anchors, _mark_anchors):
        if len(found := anchors(family)) > 1:
            break
    else:
        return family
    usual = complex(*boxes.commonest(box[:2] for box in found.values())[0])
    shifts = {page: usual - complex(*box[:2]) for page, box in found.items()}
    return [page.carried(shifts[page]) if abs(shifts.get(page, 0)) > SAME_MM else page for page in family]


def _of_one_size(found: Iterable[tuple[PrintedPage, Box]]) -> dict[PrintedPage, Box]:
    alike = gathered(((None, boxes.size(box), (page, box)) for page, box in found), 2 * SAME_MM)
    return max(map(dict, alike), key=len, default={})


def _frame_anchors(family: list[PrintedPage]) -> dict[PrintedPage, Box]:
    return _of_one_size((page, page.window) for page in family if page.framed)


def _clip_anchors(family: list[PrintedPage]) -> dict[PrintedPage, Box]:
    """The clips of one size that lie clear of the paper's edge, if they cut lines off."""
    clear = [
        (page, clip)
        for page in family
        for clip in {ink.clip for ink in page.ink}
        if boxes.area(clip) > FRAME_SHARE * boxes.area(page.box) and not boxes.same(clip, page.box, ON_EDGE_MM)
        if boxes.holds(page.box, clip)
    ]
    found = _of_one_size(clear)
    return found if any(_cuts_off(clip, page.lines) for page, clip in found.items()) else {}


def _mark_anchors(family: list[PrintedPage]) -> dict[PrintedPage, Box]:
    """The bounds of the small marks that most pages have, where those span a window."""
    most = max(FEWEST_PAGES, MOST_PAGES * len(family))
    holders = Counter(
        shape for page in family for shape in {each.shape for each in page.lines if each.extent < LONG_MM}
    )
    spans = []
    for page in family:
        marks = [line.bounds for line in page.lines if holders[line.shape] >= most]
        if marks and boxes.area(span := boxes.around(marks)) > FRAME_SHARE * boxes.area(page.box):
            spans.append((page, span))
    found = _of_one_size(spans)
    return found if len(found) >= most else {}


def _clipped_windows(family: list[PrintedPage]) -> list[Box]:
    """A window's side is a clip that cuts lines off, past which no long line shows, and that other pages have too."""
    fixed = {line for copies in in_one_place(family) for _, line in copies}
    long = {page: [line for line in page.lines if line.extent > LONG_MM and line not in fixed] for page in family}
    for page, lines in long.items():
        # Trim lines are drawn outside the drawing's clip.
        long[page] = [x for x in lines if not (boxes.holds(x.clip, page.box) and _lies_in_the_margins(x, page))]
    windows = {page: list(page.box) for page in family}
    for side in SIDES:
        outermost = min if side < 2 else max
        limit = {page: outermost(line.clip[side] for line in lines) for page, lines in long.items() if lines}
        usual = Counter(round(at, 1) for at in limit.values())
        cutting = {
            page: at
            for page, at in limit.items()
            if usual[round(at, 1)] > 1 and in_margin(page, side, at)
            if any(_past(line.bounds, side, at) > -SAME_MM for line in long[page])
        }
        for at, _ in Counter(cutting.values()).most_common(1):
            for page in (page for page in family if page not in cutting):
                if not any(_past(boxes.common(line.bounds, line.clip), side, at) > ON_EDGE_MM for line in long[page]):
                    windows[page][side] = at
        for page, at in cutting.items():
            windows[page][side] = at
    return [(left, top, right, bottom) for left, top, right, bottom in windows.values()]


def _past(box: Box, side: int, at: float) -> float:
    """How far the box reaches outwards beyond a side that lies `at` a place."""
    return box[side] - at if side >= 2 else at - box[side]


def unstitched(page: PrintedPage) -> list[PrintedPage]:
    """The tiles that a program has set side by side on one page, each behind its clip. Else the page itself.

    They are taped again by their lines, as whoever stitched them may have trimmed too much or too little.
    """
    windows = _stitched_windows(page)
    if not windows:
        return [page]
    centres, (width, height) = np.array([boxes.centre(window) for window in windows]), boxes.size(windows[0])
    margin = WIDEST_OVERLAP_MM / 2
    tiles = [PrintedPage(page.number, boxes.grown(window, margin), [], []) for window in windows]
    rest = PrintedPage(page.number, page.box, [], [])

    @cache
    def holder(box: Box) -> PrintedPage | None:
        nearest = tiles[np.abs((centres - boxes.centre(box)) / (width, height)).max(axis=1).argmin()]
        return nearest if boxes.holds(nearest.box, box) else None

    def owners(bounds: Box, clip: Box) -> list[PrintedPage]:
        """What has no tile's clip goes to the tile that it lies on, or else to all that it runs over."""
        shown = boxes.common(bounds, clip)
        if tile := (boxes.area(clip) > FRAME_SHARE * width * height and holder(clip)) or holder(shown):
            return [tile]
        if not boxes.holds(boxes.around(windows), shown):
            return [rest]
        return [tile for tile, window in zip(tiles, windows, strict=True) if boxes.meet(shown, window)] or [rest]

    for line in page.lines:
        for tile in owners(line.bounds, line.clip):
            tile.lines.append(line)
    for text in page.texts:
        for tile in owners(text.bounds, text.clip):
            tile.texts.append(text)
    for mask in page.masks:
        owners(mask.bounds, mask.clip)[0].masks.append(mask)
    for picture in page.pictures:
        owners(picture, page.box)[0].pictures.append(picture)
    apart = []
    for tile, window in zip(tiles, windows, strict=True):
        tile.box, tile.stitched_at = boxes.grown(window, TILE_MARGIN_MM), complex(*window[:2])
        apart.append(tile.carried(-complex(*tile.box[:2])))
    return apart + [rest] * bool(rest.lines or rest.texts)


def _stitched_windows(page: PrintedPage) -> list[Box]:
    """Clips of one size that lie side by side and cut the drawing off, row by row."""
    by_clip = grouped(page.lines, lambda line: line.clip)
    clips = [clip for clip in {*by_clip, *(text.clip for text in page.texts)} if _may_be_a_tile(clip, page)]
    if not 1 < len(clips) <= 4 * MOST_TILES:
        return []
    cutting = sorted(clip for clip in clips if _reached(clip, by_clip.get(clip, ())))
    clear = [clip for clip in cutting if boxes.holds(page.box, clip, -SAME_MM)]
    sizes = boxes.commonest(map(boxes.size, clear), ON_EDGE_MM) or sorted(map(boxes.size, cutting))[-1:]
    if not sizes:
        return []
    size = sizes[0]
    windows: list[Box] = []
    for clip in sorted(clips, key=lambda clip: (clip not in cutting, clip)):
        window = _as_window(clip, size, page)
        if window and not any(collide(window, other) for other in windows):
            windows.append(window)
    side_by_side = any(_face(one, other) for one in windows for other in windows)
    # Hatching is clipped to its shape too, but is all straight lines.
    drawn = any(len(line.points) > 2 for clip in clips for line in by_clip.get(clip, ()))
    if len(cutting) < 2 or not side_by_side or not (drawn or any(text.clip in clips for text in page.texts)):
        return []
    windows += _blank_windows(page, windows)
    return sorted(windows, key=lambda window: (round(window[1] / WIDEST_OVERLAP_MM), window[0]))


def _blank_windows(page: PrintedPage, windows: list[Box]) -> list[Box]:
    """A blank tile has no clip, but has the frame that the others have."""
    width, height = boxes.size(windows[0])
    large = (line for line in page.lines if boxes.area(line.bounds) > FRAME_SHARE * width * height)
    frames = gathered((None, boxes.size(line.bounds), line.bounds) for line in large if line.is_box)
    for alike in frames:
        centres = [boxes.centre(frame) for frame in alike]
        centred = [(x - width / 2, y - height / 2, x + width / 2, y + height / 2) for x, y in centres]
        if sum(any(boxes.same(each, window, ON_EDGE_MM) for each in centred) for window in windows) > len(windows) / 2:
            return sorted({each for each in centred if not any(collide(each, window) for window in windows)})
    return []


def _may_be_a_tile(clip: Box, page: PrintedPage) -> bool:
    return min(boxes.size(clip)) > SMALLEST_WINDOW_MM and boxes.area(clip) < MOST_OVERLAP * boxes.area(page.box)


def _reached(clip: Box, lines: Iterable[PageLine]) -> bool:
    """A stroke comes up to its edge, or to where the next tile's overlap begins. A box that it fits does not count."""
    inside = boxes.grown(clip, -WIDEST_OVERLAP_MM / 2)
    strokes = (line for line in lines if line.stroked and not boxes.same(line.bounds, clip, ON_EDGE_MM))
    return any(not boxes.holds(clip if line.closed else inside, line.bounds, ON_EDGE_MM) for line in strokes)


def _as_window(clip: Box, size: Sequence[float], page: PrintedPage) -> Box | None:
    """A clip of about this size, as it was before the page's edge cut it."""
    sides = list(clip)
    for axis, length in enumerate(size):
        spare = length - boxes.size(clip)[axis]
        if spare > 0 and clip[axis] < page.box[axis] + SAME_MM:
            sides[axis] -= spare
        elif spare > 0 and clip[axis + 2] > page.box[axis + 2] - SAME_MM:
            sides[axis + 2] += spare
        elif abs(spare) < WIDEST_OVERLAP_MM:
            sides[axis], sides[axis + 2] = clip[axis] - spare / 2, clip[axis + 2] + spare / 2
        elif spare > 0:
            sides[axis + 2] += spare
        else:
            return None
    return sides[0], sides[1], sides[2], sides[3]


def _face(one: Box, other: Box) -> bool:
    """The other lies beside it or below it, with no more than an overlap or two margins between."""
    return any(
        abs(other[axis] - one[axis + 2]) < WIDEST_OVERLAP_MM and abs(other[1 - axis] - one[1 - axis]) < LONG_MM / 4
        for axis in (0, 1)
    )
