"""Evidence that two pages are neighbours.

A tile often holds the whole of each line that it shows a share of, and so has lines in common with the next.
Otherwise lines leave one page and enter the other, across a border or an overlap.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box, gathered
from marker_compact.read.pages.page import PageLine, PrintedPage, carried, chained
from marker_compact.read.pages.windows import collide, in_margin
from marker_compact.read.tolerances import BREAK_MM, LONG_MM, ON_EDGE_MM, SAME_MM, WIDEST_OVERLAP_MM

SHAPED, PLAIN, SMALL = 10.0, 2.0, 0.5
"""The weight of a long line that has a shape of its own, of a rule or a box, and of a small shape or a text."""
PAGES_OF_A_MARK = 4
"""A small shape or a text lies on four tiles at most. On more, it is one of many like it."""
SHORTEST_TEXT = 4
CURVE_POINTS = 8
"""An open line of more is no mark or arrowhead, though it is short."""
NEAREST_HOLDERS = 40
"""Each page that holds a line is paired with so many of the next. That reaches the row below."""
DEEP_OVERLAP_MM = 30.0
"""Printers' margins overlap by less. Where pages overlap by more, they must show the same there."""
AGREEMENT, SAMPLES = 0.7, 50
INSET_MM = 0.25
"""Lines are looked at this far inside the edge at which they end."""
MEET_MM = 0.4
MEET_RADIANS = 0.25
SAME_RADIANS = 0.05
"""A line that two pages both show has one direction. Across a border it may bend."""
SLANT_RADIANS = 0.03
"""A line that crosses an edge squarer than this says nothing of how far the pages overlap."""
STEEPEST = 12.0
"""A line that crosses at a flatter angle to the edge is too hard to follow to count."""
MATCHED_SHARE = 0.7
"""Of the lines at the edges of two neighbours. The rest may be marks."""
NEARLY_ALL = 0.95
"""A pitch at which this share of the lines meet, slanted ones among them, is the pitch."""
MOST_CROSSINGS = 200
"""Of one edge; the longest lines count."""
MOST_VOTERS = 300
PITCHES_TRIED = 3
SHORTEST_MM = 10.0
"""Shorter strokes are dashes, notches or crop marks, and end where they like."""

Strokes = dict[PrintedPage, list[PageLine]]
"""The lines of each page that may be the drawing's."""


class Link(NamedTuple):
    page: PrintedPage
    other: PrintedPage
    shift: complex
    """Where the other page's origin lies, in the first page's coordinates."""
    weight: float
    certain: bool = False
    """Both pages hold a line of a shape that no chance would repeat."""


class Copy(NamedTuple):
    page: PrintedPage
    at: complex
    overhangs: bool


def shared_links(pages: Sequence[PrintedPage]) -> list[Link]:
    votes: dict[Hashable, list[Link]] = defaultdict(list)
    for weight, copies in _things_on_several_pages(pages):
        for index, (page, at, overhangs) in enumerate(copies):
            near = boxes.grown(page.window, DEEP_OVERLAP_MM)
            for other, its_at, it_overhangs in copies[index + 1 : index + 1 + NEAREST_HOLDERS]:
                if (
                    page.index != other.index
                    and (overhangs or it_overhangs)
                    and boxes.meet(other.window, near, at - its_at)
                ):
                    votes[page, other].append(Link(page, other, at - its_at, weight))
    links = []
    for cast in votes.values():
        for alike in gathered((None, (link.shift.real, link.shift.imag), link) for link in cast):
            page, other, weights = alike[0].page, alike[0].other, [link.weight for link in alike]
            shift = sum(link.shift for link in alike) / len(alike)
            is_in_line = min(abs(shift.real), abs(shift.imag)) < ON_EDGE_MM
            if (SHAPED in weights or is_in_line) and can_lie_together(page, other, shift):
                links.append(Link(page, other, shift, sum(weights), SHAPED in weights))
    return links


def _things_on_several_pages(pages: Sequence[PrintedPage]) -> Iterator[tuple[float, list[Copy]]]:
    things: dict[Hashable, list[Copy]] = defaultdict(list)
    examples: dict[Hashable, PageLine] = {}
    for page in pages:
        for line in page.lines:
            is_whole = boxes.holds(boxes.common(page.window, line.clip), line.bounds, ON_EDGE_MM)
            things[line.shape].append(Copy(page, complex(*line.bounds[:2]), not is_whole))
            examples[line.shape] = line
        for text in page.texts:
            if len(text.words) >= SHORTEST_TEXT:
                copy = Copy(page, complex(*text.bounds[:2]), not boxes.holds(page.window, text.bounds))
                things[text.words, round(text.size, 1)].append(copy)
    for thing, copies in things.items():
        if copies[0].page is copies[-1].page or not any(copy.overhangs for copy in copies):
            continue
        weight = _weight(examples[thing]) if thing in examples else SMALL
        distinct = [same[0] for same in gathered((copy.page, (copy.at.real, copy.at.imag), copy) for copy in copies)]
        counts = Counter(copy.page for copy in distinct)
        if weight > SMALL or len(distinct) <= PAGES_OF_A_MARK:
            most = PAGES_OF_A_MARK if weight == SHAPED else 1
            yield weight, [copy for copy in distinct if counts[copy.page] <= most]


def _weight(line: PageLine) -> float:
    if line.extent > LONG_MM / 2 and not line.closed and len(line.points) > CURVE_POINTS:
        return SHAPED
    if line.extent < LONG_MM:
        return SMALL
    # Any two straight lines of one length and slope are alike, as the sides of a tapered strip are.
    return SHAPED if line.is_shaped and len(line.points) > 2 else PLAIN


def can_lie_together(page: PrintedPage, other: PrintedPage, shift: complex) -> bool:
    """They are not two prints of one place, and where they overlap deeply they show the same."""
    its_window = boxes.carried(other.window, shift)
    both = boxes.common(page.window, its_window)
    if min(boxes.size(both)) < DEEP_OVERLAP_MM:
        return True
    if collide(page.window, its_window):
        return False
    own = _strokes_in(page, both)
    its = shapely.transform(_strokes_in(other, boxes.carried(both, -shift)), lambda points: carried(points, shift))
    if own.is_empty or its.is_empty:
        return own.is_empty and its.is_empty
    for one, another in ((own, its), (its, own)):
        samples = shapely.line_interpolate_point(one, np.linspace(0, 1, SAMPLES), normalized=True)
        if shapely.dwithin(samples, another, ON_EDGE_MM).mean() < AGREEMENT:
            return False
    return True


def _strokes_in(page: PrintedPage, box: Box) -> shapely.MultiLineString:
    lines = [line.geometry for line in page.lines if line.extent > LONG_MM or (line.stroked and not line.is_square)]
    parts = shapely.get_parts(shapely.clip_by_rect(np.array(lines, object), *box))
    return shapely.MultiLineString([part for part in parts if part.length])


class Crossing(NamedTuple):
    along: float
    slope: float
    pen: int
    page: PrintedPage

    @property
    def slanted(self) -> bool:
        return abs(self.slope) > SLANT_RADIANS

    @property
    def counts(self) -> bool:
        return abs(self.slope) < STEEPEST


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
    bent: Counter[tuple[PrintedPage, PrintedPage]] = field(default_factory=Counter)
    """The ends that meet at a corner. That may be chance, so they speak neither for nor against."""
    measured: bool = True
    """Something shows the pitch. Otherwise the pages are taken to meet edge to edge."""

    @property
    def step(self) -> complex:
        return self.pitch * (1j if self.axis else 1)

    def fit(self, page: PrintedPage, other: PrintedPage) -> float:
        """Above 0 if their lines meet, below 0 if they do not, and 0 if no line is there."""
        matched, crossing = self.matched[page, other], self.leaving[page] + self.entering[other]
        crossing = max(crossing - self.bent[page, other], 2 * matched)
        if 2 * matched >= MATCHED_SHARE * crossing:
            return 3 * matched + self.slanted[page, other] - crossing
        return 2 * matched - crossing

    def links(self) -> list[Link]:
        return [Link(*pair, self.step, fit) for pair in self.matched if (fit := self.fit(*pair)) > 0]

    def best_links(self) -> list[Link]:
        """One from each page."""
        return list({link.page: link for link in sorted(self.links(), key=lambda link: link.weight)}.values())

    def score(self) -> tuple[int, float]:
        """How many slanted lines meet exactly, and what share of all the lines meet."""
        pairs = [(link.page, link.other) for link in self.best_links()]
        matched = sum(self.matched[pair] + self.bent[pair] / 2 for pair in pairs)
        return sum(self.slanted[pair] for pair in pairs), matched / (self.leaving.total() or 1)


class Segments:
    """The straight steps of all the pages' strokes, as far as they come near their windows."""

    def __init__(self, strokes: Strokes) -> None:
        self.lines = [(page, line) for page, own in strokes.items() for line in sorted(own, key=lambda x: -x.extent)]
        pens: dict[Hashable, int] = {}
        self.pens = [pens.setdefault(line.pen._replace(fill=None, even_odd=False), len(pens)) for _, line in self.lines]
        self.clips = np.array([line.clip for _, line in self.lines]).reshape(-1, 4)
        self.shown = np.array([boxes.common(line.clip, page.window) for page, line in self.lines]).reshape(-1, 4)
        points = np.concatenate([np.empty((0, 2)), *(line.points for _, line in self.lines)])
        owners = np.repeat(np.arange(len(self.lines)), [len(line.points) for _, line in self.lines])
        near = owners[:-1] == owners[1:]
        for axis in (0, 1):
            before, beyond = points[:, axis] < self.shown[owners, axis], points[:, axis] > self.shown[owners, axis + 2]
            near &= ~(before[:-1] & before[1:] | beyond[:-1] & beyond[1:])
        self.starts, self.ends, self.owners = points[:-1][near], points[1:][near], owners[:-1][near]

    def crossings(self, axis: int, at: float, carried_to: float) -> list[Crossing]:
        """Of the line that lies `at` a place on the axis. Each is followed straight on to another place."""
        passing = (self.starts[:, axis] < at) != (self.ends[:, axis] < at)
        starts, steps, owners = self.starts[passing], self.ends[passing] - self.starts[passing], self.owners[passing]
        slopes = steps[:, 1 - axis] / steps[:, axis]
        alongs = starts[:, 1 - axis] + slopes * (at - starts[:, axis])
        shows = (self.shown[owners, 1 - axis] + INSET_MM < alongs) & (alongs < self.shown[owners, 3 - axis] - INSET_MM)
        shows &= (self.clips[owners, axis] <= at) & (at <= self.clips[owners, axis + 2])
        alongs += slopes * (carried_to - at)
        found, counts = [], Counter[PrintedPage]()
        for along, slope, owner in zip(*(each[shows].tolist() for each in (alongs, slopes, owners)), strict=True):
            page = self.lines[owner][0]
            counts[page] += 1
            if counts[page] <= MOST_CROSSINGS:
                found.append(Crossing(along, slope, self.pens[owner], page))
        return found

    def voted_pitches(self, axis: int, start: float, end: float) -> list[float]:
        """Where pages overlap, a slanted line that leaves one lies some way into the next: that far is the overlap."""
        at = end - INSET_MM
        leaving = [each for each in self.crossings(axis, at, at) if each.slanted and each.counts]
        early = np.minimum(self.starts[:, axis], self.ends[:, axis]) < start + WIDEST_OVERLAP_MM
        early &= self.starts[:, axis] != self.ends[:, axis]
        x, next_x = self.starts[early, axis], self.ends[early, axis]
        y, next_y = self.starts[early, 1 - axis], self.ends[early, 1 - axis]
        slopes = (next_y - y) / (next_x - x)
        votes = []
        for crossing in leaving[:: len(leaving) // MOST_VOTERS + 1]:
            passing = np.flatnonzero((y < crossing.along) != (next_y < crossing.along))
            passing = passing[np.abs(np.arctan(slopes[passing]) - math.atan(crossing.slope)) < SAME_RADIANS]
            entries = x[passing] + (crossing.along - y[passing]) / slopes[passing]
            entries = entries[(entries > start - INSET_MM) & (entries < start + WIDEST_OVERLAP_MM)]
            votes += (at - entries[:MOST_CROSSINGS]).tolist()
        alike = sorted(gathered((None, (pitch, 0.0), pitch) for pitch in votes), key=len, reverse=True)
        return [median(pitches) for pitches in alike[:PITCHES_TRIED] if len(pitches) > 1]

    def seams(self, axis: int, start: float, end: float, pitch: float) -> Seams:
        seams = Seams(axis, start, end, pitch)
        middle = (end + start + pitch) / 2
        leaving = self.crossings(axis, min(middle, end - INSET_MM), middle)
        entering = self.crossings(axis, max(middle - pitch, start + INSET_MM), middle - pitch)
        seams.leaving.update(each.page for each in leaving if each.counts)
        seams.entering.update(each.page for each in entering if each.counts)
        for crossing, near in _partners(leaving, entering):
            angle = math.atan(crossing.slope)
            # Of those on one page, the last is the one that goes on straightest.
            near.sort(key=lambda each: -abs(math.atan(each.slope) - angle))
            for page, partner in {each.page: each for each in near if each.page.index != crossing.page.index}.items():
                pair = crossing.page, page
                if abs(math.atan(partner.slope) - angle) > MEET_RADIANS or not (crossing.counts and partner.counts):
                    seams.bent[pair] += crossing.counts + partner.counts
                elif seams.matched[pair] < seams.entering[page]:
                    seams.matched[pair] += 1
                    miss = abs(crossing.along - partner.along) / math.hypot(1, crossing.slope)
                    seams.slanted[pair] += crossing.slanted and miss < SAME_MM
        return seams


def _partners(leaving: list[Crossing], entering: list[Crossing]) -> Iterator[tuple[Crossing, list[Crossing]]]:
    """For each line that leaves a page, those of its pen that enter any page in that place."""
    by_pen = grouped(sorted(entering, key=lambda each: each.along), lambda each: each.pen)
    alongs = {pen: [each.along for each in alike] for pen, alike in by_pen.items()}
    for crossing in leaving:
        slack, places = MEET_MM * math.hypot(1, min(abs(crossing.slope), STEEPEST)), alongs.get(crossing.pen, [])
        low, high = bisect_left(places, crossing.along - slack), bisect_right(places, crossing.along + slack)
        yield crossing, by_pen[crossing.pen][low:high]


def find_seams(strokes: Strokes, segments: Segments, axis: int, known: Sequence[float], is_sure: bool) -> Seams:
    """`known` are pitches that other evidence suggests, the likeliest first. That one may be sure."""
    start, end = _edge(strokes, axis), _edge(strokes, axis + 2)

    def pitches() -> Iterator[float]:
        yield from (*known, end - start)
        yield from segments.voted_pitches(axis, start, end)

    tried = []
    for pitch in pitches():
        tried.append(segments.seams(axis, start, end, pitch))
        slanted, share = tried[-1].score()
        if (is_sure and (share >= MATCHED_SHARE or not tried[-1].leaving)) or (slanted > 1 and share >= NEARLY_ALL):
            break
    # Without a slanted line to show otherwise, the likeliest stands.
    best = max(tried, key=Seams.score) if any(seams.score()[0] for seams in tried) else _first_that_fits(tried)
    best.measured = best.pitch in known or best.score()[0] > 0 or any(page.framed for page in strokes)
    return best


def _first_that_fits(tried: list[Seams]) -> Seams:
    return next((seams for seams in tried if seams.links()), tried[0])


def _edge(strokes: Strokes, side: int) -> float:
    """The usual side of the windows or, where nothing clips or frames the pages, that at which most lines end."""
    usual = Counter(page.window[side] for page in strokes).most_common(1)[0][0]
    page, axis, inwards = next(iter(strokes)), side % 2, 1 if side < 2 else -1
    is_cut = any(inwards * (usual - line.bounds[side]) > -INSET_MM for own in strokes.values() for line in own)
    if is_cut or any(each.window[side] == usual != each.box[side] for each in strokes):
        return usual
    ends = []
    for own in strokes.values():
        # No outline runs on past the edge of a tile.
        outlines = (line for line in chained(own) if line.closed and line.extent > LONG_MM)
        farthest = min((inwards * line.bounds[side] for line in outlines), default=math.inf)
        in_margins = (end[axis] for _, end in loose_ends(own) if in_margin(page, side, end[axis]))
        ends += [at for at in in_margins if inwards * at < farthest + ON_EDGE_MM]
    alike = gathered((None, (at, 0.0), at) for at in ends)
    return median(max(alike, key=lambda same: (len(same), -inwards * same[0]))) if alike else usual


def loose_ends(lines: Iterable[PageLine]) -> list[tuple[PageLine, list[float]]]:
    """The ends at which no other line of their pen goes on. Those of a short stroke count only if it is a chord."""
    ends = [(line, at) for line in lines if not line.closed for at in line.points[[0, -1]].tolist()]
    loose = [alike[0] for alike in gathered((line.pen, at, (line, at)) for line, at in ends) if len(alike) == 1]
    counts = Counter(line for line, _ in loose)
    return [(line, at) for line, at in loose if line.extent > SHORTEST_MM or counts[line] == 1]


def is_cut_off(page: PrintedPage) -> bool:
    """Outlines stop in its margins where no stroke reaches farther, though no frame or clip shows an edge there."""
    strokes = [line for line in page.lines if line.stroked]
    loose = [(line, at) for line, at in loose_ends(strokes) if not (line.is_rule or line.is_bracket)]
    sides = enumerate(boxes.around(line.bounds for line in strokes)) if loose else ()
    edges = [(side % 2, edge) for side, edge in sides if in_margin(page, side, edge)]
    stops = [at for axis, edge in edges for _, at in loose if abs(at[axis] - edge) < SAME_MM]
    if len(stops) < 2:
        return False
    # A seam line ends on the fold, and the edges of an outline may stop a little short of each other.
    near = shapely.STRtree([line.geometry for line in strokes]).query(shapely.points(stops), "dwithin", BREAK_MM)
    return int(np.count_nonzero(np.bincount(near[0]) == 1)) > 1
