"""Neighbours by what both hold: a tile often has the whole of each line that it shows a share of."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from statistics import fmean

import numpy as np
import shapely

from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.links import Link
from marker_compact.read.pages.page import LONG_MM, PageLine, PrintedPage, gathered
from marker_compact.read.pages.windows import ON_EDGE_MM, Windows

SHAPED, PLAIN, SMALL = 10.0, 2.0, 0.5
"""The weight of a long line that has a shape of its own, of a rule or a box, and of a small shape or a text."""
MOST_OVERLAP = 0.6
"""Pages that share more of their area are two prints of one place."""
PAGES_OF_A_MARK = 4
"""A small shape or a text lies on four tiles at most. On more, it is one of many like it."""
SHORTEST_TEXT = 4
NEAREST_HOLDERS = 40
"""Each page that holds a line is paired with so many of the next. That reaches the row below."""
DEEP_OVERLAP_MM = 30.0
"""Printers' margins overlap by less. Where pages overlap by more, they must show the same there."""
AGREEMENT, SAMPLES = 0.7, 50

Copy = tuple[PrintedPage, Box, bool]
"""A page, the bounds of a thing on it, and whether the page's window cuts it off."""


def shared_links(pages: Sequence[PrintedPage], shapes: Mapping[PageLine, int], frames: Windows) -> list[Link]:
    votes: list[tuple[Hashable, Sequence[float], Link]] = []
    for weight, copies in _things_on_several_pages(pages, shapes, frames):
        for link in _pairs(copies, weight, frames.windows):
            votes.append(((link.page, link.other), (link.shift.real, link.shift.imag), link))
    links = []
    for alike in gathered(votes):
        first, weight = alike[0], sum(link.weight for link in alike)
        shift = complex(fmean(link.shift.real for link in alike), fmean(link.shift.imag for link in alike))
        link = Link(first.page, first.other, shift, weight, any(link.certain for link in alike))
        if (link.certain or _in_line(link)) and _agree(link, frames):
            links.append(link)
    return links


def _things_on_several_pages(
    pages: Sequence[PrintedPage], shapes: Mapping[PageLine, int], frames: Windows
) -> Iterator[tuple[float, list[Copy]]]:
    things: dict[Hashable, list[Copy]] = defaultdict(list)
    weights: dict[Hashable, float] = {}
    for page in pages:
        window = frames.windows[page]
        for line in page.lines:
            if line not in frames.lines:
                shown = boxes.common(window, line.clip)
                things[shapes[line]].append((page, line.bounds, not boxes.holds(shown, line.bounds, ON_EDGE_MM)))
                if shapes[line] not in weights:
                    weights[shapes[line]] = _weight(line)
        for text in page.texts:
            if len(text.words) >= SHORTEST_TEXT:
                key = text.words, round(text.size, 1)
                things[key].append((page, text.bounds, not boxes.holds(window, text.bounds)))
    for thing, copies in things.items():
        weight = weights.get(thing, SMALL)
        if len({page for page, _, _ in copies}) > 1 and any(cut for _, _, cut in copies):
            distinct = [same[0] for same in gathered((copy[0], copy[1][:2], copy) for copy in copies)]
            counts = Counter(page for page, _, _ in distinct)
            if weight > SMALL or len(distinct) <= PAGES_OF_A_MARK:
                most = PAGES_OF_A_MARK if weight == SHAPED else 1
                yield weight, [copy for copy in distinct if counts[copy[0]] <= most]


def _weight(line: PageLine) -> float:
    if line.extent < LONG_MM:
        return SMALL
    return PLAIN if line.is_rule or line.is_box else SHAPED


def _pairs(copies: list[Copy], weight: float, windows: Mapping[PrintedPage, Box]) -> Iterator[Link]:
    for index, (page, bounds, cut) in enumerate(copies):
        for other, its_bounds, its_cut in copies[index + 1 : index + 1 + NEAREST_HOLDERS]:
            shift = complex(bounds[0] - its_bounds[0], bounds[1] - its_bounds[1])
            if page is other or not (cut or its_cut):
                continue
            its_window = boxes.moved(windows[other], shift.real, shift.imag)
            near = boxes.meet(boxes.grown(windows[page], DEEP_OVERLAP_MM), its_window)
            if near and not collide(windows[page], its_window):
                yield Link(page, other, shift, weight, certain=weight == SHAPED)


def collide(window: Box, other: Box) -> bool:
    return boxes.area(boxes.common(window, other)) > MOST_OVERLAP * min(boxes.area(window), boxes.area(other))


def _in_line(link: Link) -> bool:
    """Side by side, or one above the other."""
    return min(abs(link.shift.real), abs(link.shift.imag)) < ON_EDGE_MM


def _agree(link: Link, frames: Windows) -> bool:
    x, y = link.shift.real, link.shift.imag
    both = boxes.common(frames.windows[link.page], boxes.moved(frames.windows[link.other], x, y))
    if min(boxes.size(both)) < DEEP_OVERLAP_MM:
        return True
    own = _long_lines(link.page, both, frames)
    its = shapely.transform(
        _long_lines(link.other, boxes.moved(both, -x, -y), frames), lambda at: at + np.array([x, y])
    )
    if own.is_empty or its.is_empty:
        return own.is_empty and its.is_empty
    for one, other in ((own, its), (its, own)):
        samples = shapely.line_interpolate_point(one, np.linspace(0, 1, SAMPLES), normalized=True)
        if shapely.dwithin(samples, other, ON_EDGE_MM).mean() < AGREEMENT:
            return False
    return True


def _long_lines(page: PrintedPage, box: Box, frames: Windows) -> shapely.MultiLineString:
    lines = [line.geometry for line in page.lines if line.extent > LONG_MM and line not in frames.lines]
    parts = shapely.get_parts(shapely.clip_by_rect(np.array(lines, object), *box))
    return shapely.MultiLineString([part for part in parts if part.length])
