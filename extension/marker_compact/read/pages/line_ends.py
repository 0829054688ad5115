"""Neighbours by the lines that leave one page and enter another, across a border or an overlap."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

import numpy as np

from marker_compact.read.pages import boxes
from marker_compact.read.pages.links import Link
from marker_compact.read.pages.page import LONG_MM, PageLine, PrintedPage, gathered
from marker_compact.read.pages.windows import MOST_PAGES, Windows, in_margin, in_one_place

INSET_MM = 0.25
"""Lines are looked at this far inside the edge at which they end."""
MEET_MM = 0.4
MEET_RADIANS = 0.25
SAME_RADIANS = 0.05
"""A line that two pages both show has one direction. Across a border it may bend."""
SLANT_RADIANS = 0.03
"""A line that crosses an edge squarer than this says nothing of how far the pages overlap."""
STEEPEST = 12.0
WIDEST_OVERLAP_MM = 60.0
MATCHED_SHARE = 0.7
"""Of the lines at the edges of two neighbours. The rest may be marks."""
GRID_RULES = 5
"""So many rules in the same places on most pages are a grid. Fewer may be the sides of a long strip."""
MOST_CROSSINGS = 200
"""Of one edge; the longest lines count."""
MOST_VOTERS = 1500
PITCHES_TRIED = 3
SHORTEST_MM = 10.0
"""Shorter strokes are dashes, notches or crop marks, and end where they like."""


class Crossing(NamedTuple):
    along: float
    slope: float
    pen: Hashable
    page: PrintedPage

    @property
    def slanted(self) -> bool:
        return abs(self.slope) > SLANT_RADIANS


@dataclass
class Seams:
    """How the pages of one paper size meet along one axis: 0 is across, and 1 is down."""

    axis: int
    start: float
    end: float
    """Where the drawing starts and ends on a page."""
    pitch: float
    leaving: Counter[PrintedPage] = field(default_factory=Counter)
    entering: Counter[PrintedPage] = field(default_factory=Counter)
    matched: Counter[tuple[PrintedPage, PrintedPage]] = field(default_factory=Counter)
    slanted: Counter[tuple[PrintedPage, PrintedPage]] = field(default_factory=Counter)
    measured: bool = True
    """Something shows the pitch. Otherwise the pages are taken to meet edge to edge."""

    @property
    def step(self) -> complex:
        return self.pitch * (1j if self.axis else 1)

    def fit(self, page: PrintedPage, other: PrintedPage) -> float:
        """Above 0 if their lines meet, below 0 if they do not, and 0 if no line is there."""
        matched, crossing = self.matched[page, other], self.leaving[page] + self.entering[other]
        if 2 * matched >= MATCHED_SHARE * crossing:
            return 3 * matched + self.slanted[page, other] - crossing
        return 2 * matched - crossing

    def links(self) -> list[Link]:
        return [Link(*pair, self.step, self.fit(*pair)) for pair in self.matched if self.fit(*pair) > 0]

    def score(self) -> float:
        best: dict[PrintedPage, float] = defaultdict(float)
        for link in self.links():
            best[link.page] = max(best[link.page], link.weight)
        return sum(best.values())


class Segments:
    """A page's stroked lines, with `axis` as their first coordinate."""

    def __init__(self, page: PrintedPage, lines: list[PageLine], axis: int) -> None:
        self.page = page
        self.lines = sorted(lines, key=lambda line: -line.extent)
        points = [line.points[:, ::-1] if axis else line.points for line in self.lines]
        self.ends = np.vstack([np.empty((0, 4)), *(np.hstack([each[:-1], each[1:]]) for each in points)])
        self.owners = np.repeat(np.arange(len(points)), [len(each) - 1 for each in points])
        self.axis = axis

    def crossings(self, at: float, carried_to: float, window: boxes.Box) -> list[Crossing]:
        x, y, next_x, next_y = self.ends.T
        found = []
        for index in np.flatnonzero((x < at) != (next_x < at))[:MOST_CROSSINGS]:
            slope = (next_y[index] - y[index]) / (next_x[index] - x[index])
            along, line = y[index] + slope * (at - x[index]), self.lines[self.owners[index]]
            shown = boxes.common(line.clip, window)
            inside = shown[1 - self.axis] + INSET_MM < along < shown[3 - self.axis] - INSET_MM
            if inside and abs(slope) < STEEPEST and line.clip[self.axis] <= at <= line.clip[self.axis + 2]:
                found.append(Crossing(float(along + slope * (carried_to - at)), float(slope), line.pen, self.page))
        return found


def drawn_lines(
    family: Sequence[PrintedPage], shapes: Mapping[PageLine, int], frames: Windows
) -> dict[PrintedPage, list[PageLine]]:
    """The strokes of each page that may be the drawing's."""
    fixed = set(frames.lines)
    rules = []
    for copies in in_one_place(family, shapes):
        line = copies[0][1]
        if len({page for page, _ in copies}) >= max(2, MOST_PAGES * len(family)):
            if line.is_rule and line.extent > LONG_MM:
                rules.append(copies)
            else:
                fixed.update(line for _, line in copies)
    if len(rules) >= GRID_RULES:
        fixed.update(line for copies in rules for _, line in copies)
    return {
        page: [
            line
            for line in page.lines
            if line.stroked and line not in fixed and not (line.extent < LONG_MM and line.closed)
        ]
        for page in family
    }


def find_seams(
    lines: Mapping[PrintedPage, list[PageLine]],
    frames: Windows,
    axis: int,
    known: Sequence[float],
    overlap: float | None,
) -> Seams:
    """`known` are pitches that other evidence suggests. `overlap` is taken where nothing shows the pitch."""
    start, end = (_edge(lines, frames, side) for side in (axis, axis + 2))
    segments = [Segments(page, own, axis) for page, own in lines.items()]
    voted = _voted_pitches(segments, frames, start, end)
    tried = [_seams(segments, frames, axis, start, end, pitch) for pitch in (*known, end - start, *voted)]
    best = max(tried, key=Seams.score)
    shown = any(best.slanted[link.page, link.other] for link in best.links())
    best.measured = bool(known) or shown or any(page in frames.framed for page in lines)
    if overlap and not best.measured:
        best.pitch = end - start - overlap
    return best


def _edge(lines: Mapping[PrintedPage, list[PageLine]], frames: Windows, side: int) -> float:
    """The usual side of the windows or, where nothing clips or frames the pages, that at which most lines end."""
    sides = Counter(frames.windows[page][side] for page in lines)
    page, usual, axis = next(iter(lines)), sides.most_common(1)[0][0], side % 2
    inwards = 1 if side < 2 else -1
    cut = any(inwards * (usual - line.bounds[side]) > -INSET_MM for own in lines.values() for line in own)
    if cut or usual != page.box[side]:
        return usual
    ends = [end[axis] for own in lines.values() for end in loose_ends(own) if in_margin(page, side, end[axis])]
    alike = gathered((None, (at, 0.0), at) for at in ends)
    return median(max(alike, key=lambda same: (len(same), -inwards * same[0]))) if alike else usual


def loose_ends(lines: Sequence[PageLine]) -> list[tuple[float, float]]:
    """The ends at which no other line of their pen goes on."""
    ends = [(line, at) for line in lines if not line.closed for at in line.points[[0, -1]].tolist()]
    meeting = gathered((line.pen, at, (line, at)) for line, at in ends)
    return [(at[0], at[1]) for (line, at), *others in meeting if not others and line.extent > SHORTEST_MM]


def _voted_pitches(segments: list[Segments], frames: Windows, start: float, end: float) -> list[float]:
    """Where pages overlap, a slanted line that leaves one lies some way into the next: that far is the overlap."""
    at = end - INSET_MM
    leaving = [each for own in segments for each in own.crossings(at, at, frames.windows[own.page]) if each.slanted]
    ends = np.vstack([own.ends for own in segments])
    ends = ends[np.minimum(ends[:, 0], ends[:, 2]) < start + WIDEST_OVERLAP_MM]
    x, y, next_x, next_y = ends[ends[:, 0] != ends[:, 2]].T
    slopes = (next_y - y) / (next_x - x)
    angles = np.arctan(slopes)
    votes = []
    for crossing in leaving[:: len(leaving) // MOST_VOTERS + 1]:
        passing = (y < crossing.along) != (next_y < crossing.along)
        passing &= np.abs(angles - math.atan(crossing.slope)) < SAME_RADIANS
        entries = x[passing] + (crossing.along - y[passing]) / slopes[passing]
        entries = entries[(entries > start - INSET_MM) & (entries < start + WIDEST_OVERLAP_MM)]
        votes += (at - entries[:MOST_CROSSINGS]).tolist()
    alike = sorted(gathered((None, (pitch, 0.0), pitch) for pitch in votes), key=len, reverse=True)
    return [median(pitches) for pitches in alike[:PITCHES_TRIED] if len(pitches) > 1]


def _seams(segments: list[Segments], frames: Windows, axis: int, start: float, end: float, pitch: float) -> Seams:
    seams = Seams(axis, start, end, pitch)
    middle = (end + start + pitch) / 2
    last, first = min(middle, end - INSET_MM), max(middle - pitch, start + INSET_MM)
    leaving = [each for own in segments for each in own.crossings(last, middle, frames.windows[own.page])]
    entering = [each for own in segments for each in own.crossings(first, middle - pitch, frames.windows[own.page])]
    seams.leaving.update(each.page for each in leaving)
    seams.entering.update(each.page for each in entering)
    for crossing, pages in _partners(leaving, entering):
        for page in pages:
            pair = crossing.page, page
            if page is not crossing.page and seams.matched[pair] < seams.entering[page]:
                seams.matched[pair] += 1
                seams.slanted[pair] += crossing.slanted
    return seams


def _partners(leaving: list[Crossing], entering: list[Crossing]) -> Iterator[tuple[Crossing, list[PrintedPage]]]:
    """For each line that leaves a page, the pages on which it could go on."""
    by_pen = defaultdict(list)
    for crossing in sorted(entering, key=lambda each: each.along):
        by_pen[crossing.pen].append(crossing)
    for crossing in leaving:
        slack, angle, others = MEET_MM * math.hypot(1, crossing.slope), math.atan(crossing.slope), by_pen[crossing.pen]
        low = bisect_left(others, crossing.along - slack, key=lambda each: each.along)
        high = bisect_right(others, crossing.along + slack, key=lambda each: each.along)
        near = (each.page for each in others[low:high] if abs(math.atan(each.slope) - angle) < MEET_RADIANS)
        yield crossing, list(dict.fromkeys(near))
