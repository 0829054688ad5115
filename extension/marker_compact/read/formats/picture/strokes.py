"""Follow each line through the knots where others meet it, round its corners, and over the gaps between its dashes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.read.formats.picture.darkness import Darkness
from marker_compact.read.formats.picture.fragments import DOT_MM, Fragment, Places
from marker_compact.read.formats.picture.raster import sampled
from marker_compact.read.tolerances import BREAK_MM, LONGEST_DASH_MM, WIDEST_DASH_GAP_MM

LONGEST_KNOT_MM = 24.0
"""Lines that cross at a flat angle are one for this far."""
HEADING_MM = 2.5
"""Of a fragment, which shows where its end points."""
STRAIGHT_ON = math.radians(32)
SHARPEST_CORNER = math.radians(165)
TIP_MM = 3.0
"""Where two lines meet in a sharp corner, they are one for this far."""
WIDEST_DOT_GAP_MM = 3.5
UNLIKE = 1.0
"""Of `_Ends.unlikeness`: twice the weight, or another colour."""
PEN_SHOWS_MM = 45.0
"""A line's colour and dashes are judged over this length."""
OTHER_HUE, OTHER_GAP_SHARE, OTHER_PERIOD = 0.22, 0.25, 1.7
"""By which one line differs from another there."""
FEWEST_GAPS, FEWEST_DOTS = 3, 8
"""Of a dashed line, and of one that has only dots. Fewer may be in a row by chance."""
LEAST_DASH_SHARE = 0.25
"""Of a line's fragments, where it has dots between its dashes."""
EVEN, EVEN_SHARE = 0.2, 0.75
"""A dotted line has the second share of its gaps within the first of the usual one."""
LEAST_GAP_SHARE = 0.08
"""Of a dashed line's length. A line with less is a solid one that has faded here and there."""
SAMPLES, INKED_SHARE = 24, 0.9
"""Of the way through a knot."""


@dataclass(eq=False)
class Stroke:
    fragments: list[Fragment]
    """In order, each the way that the stroke runs."""
    corners: list[complex | None]
    """After each fragment: where the line turns on its way to the next, if it does."""
    gaps: list[float]
    """After each fragment: the bare paper on the way to the next. A ring has one after its last."""

    @property
    def is_ring(self) -> bool:
        return len(self.gaps) == len(self.fragments)

    @cached_property
    def places(self) -> Places:
        parts: list[Places] = []
        for fragment, corner in zip(self.fragments, [*self.corners, None], strict=False):
            parts += [fragment.places] if corner is None else [fragment.places, np.array([corner])]
        return np.concatenate([*parts, parts[0][:1]] if self.is_ring else parts)

    @cached_property
    def length(self) -> float:
        return float(np.abs(np.diff(self.places)).sum())

    @cached_property
    def is_dashed(self) -> bool:
        return sum(map(bool, self.gaps)) >= FEWEST_GAPS and sum(self.gaps) > LEAST_GAP_SHARE * self.length

    @cached_property
    def _longer_half(self) -> list[Fragment]:
        """The short fragments are mostly knots and ends, which mislead."""
        return sorted(self.fragments, key=lambda each: len(each.places))[len(self.fragments) // 2 :]

    def usual(self, measure: str) -> NDArray[np.float64]:
        """Its fragments' width, weight or hue."""
        values = [getattr(each, measure) for each in self._longer_half]
        return np.average(values, axis=0, weights=[len(each.places) for each in self._longer_half])

    def dashes(self) -> Iterator[tuple[float, float]]:
        """The length of each with the gap after it. Blur has taken half its width from each end of its centre line."""
        length = 0.0
        for (fragment, following), gap in zip(pairwise(self.fragments), self.gaps, strict=False):
            length += fragment.length
            if gap:
                yield length + fragment.width, max(gap - fragment.width, 1.0)
                length = 0.0
            else:
                length += abs(following.places[0] - fragment.places[-1])


def strokes_of(fragments: list[Fragment], darkness: Darkness, pixel_mm: float) -> list[Stroke]:
    rings = [Stroke([each], [None], [0.0]) for each in fragments if each.is_ring]
    fragments = [each for each in fragments if not each.is_ring and not _is_part_of_a_knot(each)]
    if not fragments:
        return rings
    ends = _Ends(fragments, darkness, pixel_mm)
    ends.leave_out_tips()
    ends.join_through_knots()
    ends.leave_out_what_was_bridged()
    ends.join_at_corners(over_gaps=False)
    ends.join_over_gaps()
    ends.join_at_corners(over_gaps=True)
    ends.join_breaks()
    strokes = (part for stroke in ends.strokes() for part in _parted(stroke, _pen_changes(stroke, pixel_mm)))
    strokes = (part for stroke in strokes for part in _parted(stroke, _solid_ends(stroke, pixel_mm)))
    return rings + [part for stroke in strokes for part in _without_chance_gaps(stroke, pixel_mm)]


def _pen_changes(stroke: Stroke, pixel_mm: float) -> list[int]:
    """The fragments at which another line takes over, as where nested sizes share an edge or cross."""
    fragments, count, reach = stroke.fragments, len(stroke.fragments), PEN_SHOWS_MM / pixel_mm
    joints = [
        at
        for at in range(0 if stroke.is_ring else 1, count)
        if fragments[at].knotted[0] or fragments[at - 1].knotted[1] or stroke.corners[at - 1] is not None
    ]
    if not joints or count < 2:
        return []
    places, before, after = _on_either_side(stroke, joints, reach)
    shown = np.minimum(before.length, after.length) / reach
    colours = np.abs(before.hue - after.hue).max(axis=0) / OTHER_HUE
    gap_shares = np.abs(before.bare / before.length - after.bare / after.length) / OTHER_GAP_SHARE
    periods = np.abs(np.log((before.gaps + 1.5) / (after.gaps + 1.5))) / math.log(OTHER_PERIOD)
    # A colour shows in a few millimetres, and dashes only in the whole reach.
    changes = np.maximum(colours * (shown > 0.1), np.maximum(gap_shares, periods) * (shown > 0.95))
    found: list[int] = []
    for at in np.argsort(-changes).tolist():
        is_apart = colours[at] > 2 or all(abs(places[at] - places[other]) > reach for other in found)
        if changes[at] > 1 and is_apart:
            found.append(at)
    return sorted(joints[at] for at in found)


class _Stretches(NamedTuple):
    """Of one stroke, with an entry for each."""

    length: NDArray[np.float64]
    bare: NDArray[np.float64]
    gaps: NDArray[np.float64]
    hue: NDArray[np.float64]


def _on_either_side(stroke: Stroke, starts: list[int], reach: float) -> tuple[NDArray, _Stretches, _Stretches]:
    """How far along these fragments start, and the stroke within reach before and after each."""
    count, laps = len(stroke.fragments), 3 if stroke.is_ring else 1
    inked = np.array([each.length + 1 for each in stroke.fragments] * laps)
    gaps = np.array([*stroke.gaps, 0.0][:count] * laps)
    hues = np.array([each.hue for each in stroke.fragments] * laps)
    amounts = np.column_stack([inked + gaps, gaps, gaps > 0, hues * inked[:, None]])
    sums = np.vstack([np.zeros(amounts.shape[1]), amounts.cumsum(axis=0)]).T
    places = sums[0, np.array(starts) + count * stroke.is_ring]

    def between(start: NDArray, end: NDArray) -> _Stretches:
        length, bare, gaps, *hue = (np.interp(end, sums[0], each) - np.interp(start, sums[0], each) for each in sums)
        return _Stretches(np.maximum(length, 1), bare, gaps, np.array(hue) / np.maximum(length - bare, 1))

    return places, between(places - reach, places), between(places, places + reach)


def _solid_ends(stroke: Stroke, pixel_mm: float) -> list[int]:
    """The fragments with which a dashed stroke starts or stops being solid, for longer than any dash."""
    if not stroke.is_dashed:
        return []
    count, found = len(stroke.fragments), set()
    starts = sorted({0, count, *(at + 1 for at, gap in enumerate(stroke.gaps) if gap)})
    for start, end in pairwise(starts):
        if sum(each.length for each in stroke.fragments[start:end]) * pixel_mm > PEN_SHOWS_MM:
            found |= {start, end % count}
    return sorted(found if stroke.is_ring else found - {0})


def _parted(stroke: Stroke, starts: list[int]) -> list[Stroke]:
    """Before each of these fragments."""
    if not starts:
        return [stroke]
    count = len(stroke.fragments)
    limits = [*starts, starts[0] + count] if stroke.is_ring else [0, *starts, count]
    fragments, corners, gaps = stroke.fragments * 2, stroke.corners * 2, stroke.gaps * 2
    return [Stroke(fragments[a:b], corners[a : b - 1], gaps[a : b - 1]) for a, b in pairwise(limits)]


def _is_part_of_a_knot(fragment: Fragment) -> bool:
    """Or a bump on a line's edge."""
    return any(fragment.knotted) and fragment.length < max(2.0, fragment.width * (1 if all(fragment.knotted) else 0.7))


def _is_of_specks(stroke: Stroke, pixel_mm: float) -> bool:
    """It has hardly a dash, and its dots are few or unevenly spaced."""
    dashes = sum(each.length * pixel_mm > DOT_MM for each in stroke.fragments)
    if dashes > max(1, LEAST_DASH_SHARE * len(stroke.fragments)):
        return False
    gaps = np.array([gap for gap in stroke.gaps if gap])
    return len(stroke.fragments) < FEWEST_DOTS or bool(np.isclose(gaps, np.median(gaps), EVEN).mean() < EVEN_SHARE)


def _without_chance_gaps(stroke: Stroke, pixel_mm: float) -> list[Stroke]:
    """A stroke that is not dashed is parted at each gap but the small breaks of a long line. Specks are left out."""
    if stroke.is_dashed and not _is_of_specks(stroke, pixel_mm):
        return [stroke]
    widest = BREAK_MM / pixel_mm + float(stroke.usual("width")) if stroke.length * pixel_mm > LONGEST_DASH_MM else 0
    breaks = [at + 1 for at, gap in enumerate(stroke.gaps) if gap > widest]
    return [part for part in _parted(stroke, breaks) if any(len(each.places) > 1 for each in part.fragments)]


class _Ends:
    """An end is numbered twice its fragment's index, and one more if it is the last. Arrays are by end or by pair."""

    def __init__(self, fragments: list[Fragment], darkness: Darkness, pixel_mm: float) -> None:
        self.fragments, self.darkness, self.mm = fragments, darkness, 1 / pixel_mm
        self.at = np.array([each.places[end] for each in fragments for end in (0, -1)])
        self.length, self.width, self.weight, self.hue = (
            np.repeat([getattr(each, measure) for each in fragments], 2, axis=0)
            for measure in ("length", "width", "weight", "hue")
        )
        self.is_knotted = np.array([each.knotted for each in fragments]).ravel()
        spans = np.array(
            [self._span(each, places) for each in fragments for places in (each.places, each.places[::-1])]
        )
        self.heading = spans / np.maximum(np.abs(spans), 1e-9)
        """Outwards. A dot's is 0."""
        self.slack = np.arctan2(0.6, np.abs(spans))
        """Radians by which that may be off."""
        self.is_free = np.ones(len(self.at), bool)
        self.is_wanted = np.ones(len(fragments), bool)
        self.joints: dict[int, tuple[int, complex | None, float]] = {}
        """For each end that is joined: its partner, the corner between them, and the gap."""
        points = shapely.points(self.at.real, self.at.imag)
        reaches = np.where(self.is_knotted, LONGEST_KNOT_MM * self.mm, 1.5 * WIDEST_DASH_GAP_MM * self.mm + self.width)
        one, other = shapely.STRtree(points).query(points, "dwithin", reaches)
        is_pair = (one < other) & ((one // 2 != other // 2) | (self.length[one] > 2 * reaches[one]) | self._loops(one))
        self.one, self.other = one[is_pair], other[is_pair]

    def _loops(self, ends: NDArray[np.intp]) -> NDArray[np.bool_]:
        return self.length[ends] > 3 * np.abs(self.at[ends] - self.at[ends ^ 1]) + 1

    def _span(self, fragment: Fragment, places: Places) -> complex:
        count = min(len(places) - 1, round(max(HEADING_MM * self.mm, 2.5 * fragment.width)))
        # Thinning bends the very end of a line.
        return complex(places[min(1, count // 4)] - places[count])

    def _free_pairs(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        are_free = self.is_free[self.one] & self.is_free[self.other]
        return self.one[are_free], self.other[are_free]

    def unlikeness(self, one: NDArray[np.intp], other: NDArray[np.intp]) -> NDArray[np.float64]:
        """Of their pens. Short fragments show theirs poorly."""
        weights = np.abs(np.log2((self.weight[one] + 0.1) / (self.weight[other] + 0.1)))
        hues = np.abs(self.hue[one] - self.hue[other]).max(axis=1)
        shown = np.minimum(self.length[one], self.length[other]) / (HEADING_MM * self.mm)
        return (weights + 2.5 * hues) * np.clip(shown, 0.4, 1)

    def _are_inked(self, starts: Places, stops: Places) -> NDArray[np.bool_]:
        shares = np.linspace(0, 1, SAMPLES)[:, None]
        is_inked = sampled(self.darkness.levels, starts + (stops - starts) * shares) > self.darkness.faintest
        return is_inked.mean(axis=0) > INKED_SHARE

    def _in_line(self, one: NDArray[np.intp], other: NDArray[np.intp]) -> tuple[NDArray, NDArray]:
        """Whether one end goes on in the other, along a line or an arc; and how badly. A dot lies any way."""
        step = self.at[other] - self.at[one]
        gap = np.abs(step)
        leaving, entering = self.heading[one], -self.heading[other]
        turn = np.abs(np.angle(entering * leaving.conj())) * (leaving * entering != 0)
        way = leaving / self.slack[one] + entering / self.slack[other]
        way = np.where(way == 0, step, way)
        offset = step * np.exp(-1j * np.angle(way))
        slack = np.minimum(self.slack[one], self.slack[other])
        room = 1 + 0.25 * np.minimum(self.width[one], self.width[other]) + gap * (0.05 + slack + turn / 2)
        fits = (offset.real > 0) & (np.abs(offset.imag) < room)
        fits &= turn < STRAIGHT_ON + np.minimum(self.slack[one] + self.slack[other], STRAIGHT_ON)
        return fits, turn + 0.4 * np.abs(offset.imag) / room

    def _join(self, one: int, other: int, corner: complex | None, gap: float) -> None:
        if self.is_free[one] and self.is_free[other]:
            self.joints[one], self.joints[other] = (other, corner, gap), (one, corner, gap)
            self.is_free[[one, other]] = False

    def _leave_out(self, fragments: NDArray[np.intp]) -> None:
        self.is_wanted[fragments] = self.is_free[2 * fragments] = self.is_free[2 * fragments + 1] = False

    def leave_out_what_was_bridged(self) -> None:
        """The short stretches between knots, along which a line was followed in one step."""
        bridges = [(self.at[end], self.at[partner]) for end, (partner, _, _) in self.joints.items() if end < partner]
        tree = shapely.STRtree(shapely.linestrings(np.array(bridges, complex).view(float).reshape(-1, 2, 2)))
        loose = np.flatnonzero((self.is_free & self.is_knotted).reshape(-1, 2).all(axis=1))
        for number in loose.tolist():
            own = self.fragments[number]
            points = shapely.points(own.places.real, own.places.imag)
            if len(set(tree.query(points, "dwithin", 0.5 * own.width + 0.5)[0])) == len(points):
                self._leave_out(np.array([number]))

    def join_breaks(self) -> None:
        """Where a faint line has faded, its ends may point anywhere."""
        one, other = self._free_pairs()
        gaps, lengths = np.abs(self.at[one] - self.at[other]), np.minimum(self.length[one], self.length[other])
        is_break = (
            (gaps < BREAK_MM * self.mm + 2 * self.width[one])
            & (lengths > 2 * TIP_MM * self.mm)
            & (self.unlikeness(one, other) < UNLIKE)
        )
        is_break &= ~(self.is_knotted[one] & self.is_knotted[other])
        for pair in np.flatnonzero(is_break)[gaps[is_break].argsort()]:
            self._join(one[pair], other[pair], None, float(gaps[pair]))

    def leave_out_tips(self) -> None:
        """Those of sharp corners, into which lines run from the left and from the right."""
        tip, leg = np.concatenate([self.one, self.other]), np.concatenate([self.other, self.one])
        is_short = self.length[tip] < TIP_MM * self.mm + self.width[tip]
        is_near = np.abs(self.at[tip] - self.at[leg]) < TIP_MM * self.mm + 2 * self.width[tip]
        chosen = is_short & is_near & self.is_knotted[tip] & ~self.is_knotted[tip ^ 1] & self.is_knotted[leg]
        tip, leg = tip[chosen], leg[chosen]
        turns = np.angle(-self.heading[leg] * self.heading[tip].conj())
        sides = [tip[(side * turns > 0.05) & (side * turns < math.pi / 4)] for side in (1, -1)]
        self._leave_out(np.intersect1d(*sides) // 2)

    def join_through_knots(self) -> None:
        one, other = self._free_pairs()
        fits, misfit = self._in_line(one, other)
        one, other, misfit = one[fits], other[fits], misfit[fits]
        unlikeness = self.unlikeness(one, other)
        costs = misfit + 0.5 * unlikeness + 0.05 * np.abs(self.at[one] - self.at[other]) / self.mm
        chosen = np.flatnonzero(self._are_inked(self.at[one], self.at[other]) & (unlikeness < 1.3 * UNLIKE))
        for pair in chosen[costs[chosen].argsort()]:
            self._join(one[pair], other[pair], None, 0.0)

    def join_over_gaps(self) -> None:
        one, other = self._free_pairs()
        gaps = np.abs(self.at[one] - self.at[other])
        is_long = np.maximum(self.length[one], self.length[other]) > LONGEST_DASH_MM * self.mm
        are_dots = self.length[one] + self.length[other] == 0
        widest = np.select([is_long, are_dots], [BREAK_MM, WIDEST_DOT_GAP_MM], WIDEST_DASH_GAP_MM) * self.mm
        # A dash may be lost in a line that it crosses.
        widest = np.where(~is_long & (self.is_knotted[one] | self.is_knotted[other]), 1.4 * widest, widest)
        fits, misfit = self._in_line(one, other)
        unlikeness = self.unlikeness(one, other)
        chosen = np.flatnonzero(fits & (gaps < widest + self.width[one]) & (unlikeness < UNLIKE))
        costs = misfit + 0.5 * unlikeness + 0.25 * gaps / self.mm
        for pair in chosen[costs[chosen].argsort()].tolist():
            first, second = int(one[pair]), int(other[pair])
            if self._passes_on(first, second) and self._passes_on(second, first):
                self._join(first, second, None, float(gaps[pair]))

    def _passes_on(self, end: int, to: int) -> bool:
        """A line does not turn back at a dot."""
        if self.length[end] or end ^ 1 not in self.joints:
            return True
        coming, going = self.at[end] - self.at[self.joints[end ^ 1][0]], self.at[to] - self.at[end]
        return abs(np.angle(going * coming.conjugate())) < 2 * STRAIGHT_ON

    def join_at_corners(self, over_gaps: bool) -> None:
        """Where the ways of two ends cross. Over a gap, those are the last dashes of two dashed lines."""
        if over_gaps:
            self._head_along_dashes()
        one, other = self._free_pairs()
        leaving, entering, step = self.heading[one], self.heading[other], self.at[other] - self.at[one]
        with np.errstate(all="ignore"):
            sine = (leaving.conj() * entering).imag
            first, second = (step.conj() * entering).imag / sine, (step.conj() * leaving).imag / sine
        fits = (np.minimum(first, second) > -1.5) & (np.maximum(first, second) < WIDEST_DASH_GAP_MM * self.mm * 1.3)
        fits &= (np.abs(np.angle(-entering * leaving.conj())) < SHARPEST_CORNER) & (
            self.unlikeness(one, other) < UNLIKE
        )
        one, other, ways = one[fits], other[fits], first[fits] + second[fits]
        corners = self.at[one] + leaving[fits] * first[fits]
        if over_gaps:
            gaps = np.array([self._gaps_behind(end) if is_free else 0 for end, is_free in enumerate(self.is_free)])
            is_dashed = gaps >= np.where(self.length > 0, 1, FEWEST_GAPS)
            is_line = is_dashed | (self.length > TIP_MM * self.mm)
            chosen = (is_dashed[one] & is_dashed[other]) | ((ways < BREAK_MM * self.mm) & is_line[one] & is_line[other])
        else:
            # The very tip of a thin line's corner may be blurred away.
            chosen = self._are_inked(self.at[one], corners + (self.at[one] - corners) * 0.3)
            chosen &= self._are_inked(self.at[other], corners + (self.at[other] - corners) * 0.3)
            chosen &= self.is_knotted[one] & self.is_knotted[other]
        costs = ways / self.mm + 2 * self.unlikeness(one, other) + np.angle(-entering * leaving.conj())[fits] ** 2
        for pair in np.flatnonzero(chosen)[costs[chosen].argsort()]:
            self._join(one[pair], other[pair], complex(corners[pair]), max(float(ways[pair]), 1.0) * over_gaps)

    def _gaps_behind(self, end: int) -> int:
        """Among the last few fragments of its line."""
        gaps = 0
        for _ in range(2 * FEWEST_GAPS):
            if end ^ 1 not in self.joints:
                break
            end, _, gap = self.joints[end ^ 1]
            gaps += gap > 0
        return gaps

    def _head_along_dashes(self) -> None:
        """A last dot or short dash points away from the one before it."""
        for end in np.flatnonzero(self.is_free & (self.length < HEADING_MM * self.mm / 2)).tolist():
            if (joint := self.joints.get(end ^ 1)) and (span := self.at[end] - self.at[joint[0]]):
                self.heading[end] = span / abs(span)

    def strokes(self) -> Iterator[Stroke]:
        """Open ones are followed from a loose end. What is left then is rings."""
        is_left = self.is_wanted.tolist()
        for end in (*np.flatnonzero(self.is_free).tolist(), *range(0, len(self.at), 2)):
            stroke = Stroke([], [], [])
            while is_left[end // 2]:
                is_left[end // 2] = False
                own = self.fragments[end // 2]
                backwards = Fragment(own.places[::-1], own.width, own.weight, own.hue, own.knotted[::-1])
                stroke.fragments.append(backwards if end % 2 else own)
                if end ^ 1 in self.joints:
                    end, corner, gap = self.joints[end ^ 1]
                    stroke.corners.append(corner)
                    stroke.gaps.append(gap)
            if stroke.fragments:
                yield stroke
