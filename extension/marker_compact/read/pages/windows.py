"""The share of each page that holds the drawing: its window, as its frame or its clips show it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import shapely

from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.page import LONG_MM, PageLine, PrintedPage, gathered

FRAME_SHARE = 0.6
"""A tile's frame takes at least this share of its page."""
LONE_FRAME_SHARE = 0.75
"""Where only two pages have it, it takes this much: a smaller box may be a piece that is printed twice."""
MOST_PAGES = 0.6
"""What this share of the pages has in one place belongs to the page, not to the drawing."""
MARGIN_SHARE = 0.25
"""A window's side lies within this share of the page from its edge."""
ON_EDGE_MM = 1.0
SIDES = range(4)


@dataclass
class Windows:
    windows: dict[PrintedPage, Box]
    framed: set[PrintedPage]
    lines: set[PageLine]
    """The frames, and the rules along the windows' sides."""


def by_paper(pages: Sequence[PrintedPage]) -> list[list[PrintedPage]]:
    papers = defaultdict(list)
    for page in pages:
        papers[page.paper].append(page)
    return list(papers.values())


def in_one_place(
    pages: Sequence[PrintedPage], shapes: Mapping[PageLine, int]
) -> list[list[tuple[PrintedPage, PageLine]]]:
    """The sets of like lines that lie in the same place on their pages."""
    return gathered((shapes[line], line.bounds[:2], (page, line)) for page in pages for line in page.lines)


def find_windows(pages: Sequence[PrintedPage], shapes: Mapping[PageLine, int]) -> Windows:
    frames = Windows({}, set(), set())
    for family in by_paper(pages):
        repeated = [copies for copies in _repeated_boxes(family, shapes) if _is_frame(copies, family)]
        # A page may show the frames of its neighbours too.
        kinds = {shapes[copies[0][1]] for copies in repeated}
        frames.lines.update(line for page in family for line in page.lines if shapes[line] in kinds)
        frames.windows |= _clipped_windows(family, frames.lines)
        for page, line in (copy for copies in repeated for copy in copies):
            frames.windows[page] = boxes.common(frames.windows[page], line.bounds)
            frames.framed.add(page)
    for page in pages:
        frames.lines.update(line for line in page.lines if _is_page_edge(line, page))
    return frames


def _repeated_boxes(
    family: list[PrintedPage], shapes: Mapping[PageLine, int]
) -> list[list[tuple[PrintedPage, PageLine]]]:
    return gathered(
        (shapes[line], line.bounds[:2], (page, line))
        for page in family
        for line in page.lines
        if boxes.area(line.bounds) > FRAME_SHARE * boxes.area(page.box)
        if boxes.holds(page.box, line.bounds, ON_EDGE_MM) and line.is_box
    )


def _is_frame(copies: list[tuple[PrintedPage, PageLine]], family: list[PrintedPage]) -> bool:
    count = len({page for page, _ in copies})
    page, line = copies[0]
    if count == 2:
        return boxes.area(line.bounds) > LONE_FRAME_SHARE * boxes.area(page.box)
    drawn = sum(any(line.extent > LONG_MM and line.stroked for line in each.lines) for each in family)
    return count > 2 and count >= MOST_PAGES * drawn / 2


def _is_page_edge(line: PageLine, page: PrintedPage) -> bool:
    """All that shows of it is a sliver along the paper's edge."""
    if len(page.lines) == 1 or boxes.holds(boxes.grown(page.box, -ON_EDGE_MM), line.bounds):
        return False
    return not line.geometry.intersects(shapely.box(*boxes.grown(page.box, -ON_EDGE_MM))) and (
        line.is_box or not boxes.holds(line.bounds, page.box)
    )


def _clipped_windows(family: list[PrintedPage], frames: set[PageLine]) -> dict[PrintedPage, Box]:
    """A window's side is a clip that cuts lines off, past which no long line shows, and that other pages have too."""
    long = {page: [line for line in page.lines if line.extent > LONG_MM and line not in frames] for page in family}
    windows = {page: list(page.box) for page in family}
    for side in SIDES:
        outermost = min if side < 2 else max
        limit = {page: outermost(line.clip[side] for line in lines) for page, lines in long.items() if lines}
        usual = Counter(round(at, 1) for at in limit.values())
        cutting = {
            page: at
            for page, at in limit.items()
            if usual[round(at, 1)] > 1 and in_margin(page, side, at)
            if any(_reaches(line, side, at) for line in long[page])
        }
        commonest = Counter(cutting.values()).most_common(1)
        for page in family:
            if page in cutting:
                windows[page][side] = cutting[page]
            elif commonest and not any(_shows_past(line, side, commonest[0][0]) for line in long[page]):
                windows[page][side] = commonest[0][0]
    return {page: (left, top, right, bottom) for page, (left, top, right, bottom) in windows.items()}


def in_margin(page: PrintedPage, side: int, at: float) -> bool:
    return abs(at - page.box[side]) < MARGIN_SHARE * boxes.size(page.box)[side % 2]


def _outwards(side: int, distance: float) -> float:
    return distance if side >= 2 else -distance


def _reaches(line: PageLine, side: int, at: float) -> bool:
    return _outwards(side, line.bounds[side] - at) > -boxes.SAME_MM


def _shows_past(line: PageLine, side: int, at: float) -> bool:
    return _outwards(side, boxes.common(line.bounds, line.clip)[side] - at) > ON_EDGE_MM
