"""From the places along a stroke to a line as it was drawn: straight where it is straight, and with sharp corners."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.read.formats.picture.fragments import Places

WOBBLE_PIXELS, WOBBLE_MM = 0.55, 0.12
"""A line's places stray from it by the greater of these."""
CORNER = math.radians(22)
"""A line that turns by less at one place is a curve."""
ROUNDINGS_OF_A_CORNER = 3
"""Within so many times its rounding, the sides of a corner may be broken into short ones."""
MOST_SKEW = math.radians(6)
"""A sheet lies no more crooked on a scanner."""
SKEW_SPREAD = math.radians(0.25)
SHORTEST_RULE_MM = 25.0
LEAST_RULED_MM = 80.0
"""Of straight lines that agree, each way, to show how a sheet lay."""
CORNER_MM, SHORTEST_MARK_MM, MOST_MARKS = 35.0, 2.5, 100
"""Crop marks lie this near two edges of the page, and are this long."""
IN_LINE = math.radians(3)
LEVEL_MM, LEVEL_SLOPE = 0.4, 0.03
"""A straight line whose ends differ by less than both was drawn level, or upright."""


class _Side(NamedTuple):
    start: complex
    end: complex
    middle: complex
    way: complex

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def nearest(self, place: complex) -> complex:
        return self.middle + self.way * ((place - self.middle) / self.way).real


def fitted(places: Places, width: float, pixel_mm: float) -> Places:
    """A ring ends at its first place. Blur and thinning round a corner off for about the line's `width`."""
    is_ring = len(places) > 3 and places[0] == places[-1]
    if is_ring:
        start = int(np.abs(places - places.mean()).argmax())
        places = np.concatenate([places[start:-1], places[: start + 1]])
    wobble = max(WOBBLE_PIXELS, WOBBLE_MM / pixel_mm)
    kept = _kept(places, wobble)
    sides = [_side(places[first : last + 1], width) for first, last in pairwise(kept) if places[first] != places[last]]
    if len(sides) < (3 if is_ring else 1):
        return places[kept]
    rounding = 2 * width + 3
    if is_ring:
        longest = max(range(len(sides)), key=lambda at: sides[at].length)
        corners = _corners(sides[longest:] + sides[: longest + 1], rounding, wobble)
        line = np.array([*corners, corners[0]])
        start = int(np.abs(line - line.mean()).argmax())
        line = np.concatenate([line[start:-1], line[: start + 1]])
    else:
        sides = _without_hooks(sides, width)
        line = np.array(
            [sides[0].nearest(places[0]), *_corners(sides, rounding, wobble), sides[-1].nearest(places[-1])]
        )
    return line[_kept(line, wobble * 0.7)]


def _kept(places: Places, wobble: float) -> list[int]:
    numbered = shapely.linestrings(places.real, places.imag, np.arange(len(places)))
    simple = shapely.simplify(numbered, wobble, preserve_topology=False)
    kept = shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int).tolist()
    # GEOS may drop a ring's start, and begin elsewhere.
    return sorted({0, *kept, len(places) - 1})


def _side(places: Places, width: float) -> _Side:
    """By least squares, without the ends, which bend towards the next side."""
    start, end = complex(places[0]), complex(places[-1])
    chord = (end - start) / abs(end - start)
    inner = places[np.minimum(np.abs(places - start), np.abs(places - end)) > width]
    if len(inner) < 4 or abs(inner[-1] - inner[0]) < abs(end - start) / 3:
        return _Side(start, end, (start + end) / 2, chord)
    middle = complex(inner.mean())
    way = cmath.exp(0.5j * cmath.phase(((inner - middle) ** 2).sum()))
    return _Side(start, end, middle, way if (way / chord).real > 0 else -way)


def _without_hooks(sides: list[_Side], width: float) -> list[_Side]:
    """Thinning bends the end of a line towards one of its corners."""
    for end in (0, -1):
        if len(sides) > 1 and sides[end].length < width + 1.5:
            del sides[end]
    return sides


def _corners(sides: list[_Side], rounding: float, wobble: float) -> list[complex]:
    """Between each side and the next. Short sides that only round a corner off give way to it."""
    corners, at = [], 0
    while at < len(sides) - 1:
        side, last = sides[at], at + 1
        while last < len(sides) - 1 and sides[last].length < 0.6 * rounding:
            if abs(sides[last].end - side.end) > ROUNDINGS_OF_A_CORNER * rounding:
                break
            last += 1
        for following in range(last, at, -1):
            if (corner := _corner(sides[at : following + 1], rounding, wobble)) is not None:
                break
        else:
            corner = (side.nearest(side.end) + sides[following].nearest(side.end)) / 2
        corners.append(corner)
        at = following
    return corners


def _corner(sides: list[_Side], rounding: float, wobble: float) -> complex | None:
    """Where the first and the last cross, if those between keep to them until they come near there."""
    first, last = sides[0], sides[-1]
    turn = last.way / first.way
    if not CORNER < abs(cmath.phase(turn)) < math.pi - CORNER / 2:
        return None
    if len(sides) > 2 and min(first.length, last.length) < rounding / 2:
        return None
    corner = first.middle + first.way * ((last.middle - first.middle) / last.way).imag / (1 / turn).imag
    reach = rounding / 2 / max(math.cos(cmath.phase(turn) / 2), 0.25)
    joints = [side.end for side in sides[:-1]]
    strays = [min(abs(joint - side.nearest(joint)) for side in (first, last)) for joint in joints]
    keep_to_them = all(
        stray < (rounding / 3 if abs(joint - corner) < reach else 1.5 * wobble)
        for joint, stray in zip(joints, strays, strict=True)
    )
    return corner if keep_to_them and min(abs(joint - corner) for joint in joints) < reach else None


def _between_crop_marks(lines: Sequence[Places], size: tuple[float, float]) -> Places:
    """The steps from each short stroke in a corner of the page to those in other corners that are in line with it."""
    steps = np.concatenate([np.empty(0, complex), *map(np.diff, lines)])
    middles = np.concatenate([np.empty(0, complex), *(line[:-1] for line in lines)]) + steps / 2
    from_edges = [
        np.minimum(place, side - place) for place, side in zip((middles.real, middles.imag), size, strict=True)
    ]
    is_mark = (np.maximum(*from_edges) < CORNER_MM) & (np.abs(steps) > SHORTEST_MARK_MM)
    is_mark &= np.abs(steps) < SHORTEST_RULE_MM
    steps, middles = steps[is_mark][:MOST_MARKS], middles[is_mark][:MOST_MARKS]
    between = middles - middles[:, None]
    is_in_line = np.abs(np.angle((between * steps.conj()) ** 2)) < 2 * IN_LINE
    return between[np.triu(is_in_line & is_in_line.T & (np.abs(between) > 2 * CORNER_MM))]


def skew_of(lines: Sequence[Places], size: tuple[float, float]) -> float:
    """The angle by which the sheet lay crooked: that which most of its long straight lines have. Lines are in mm."""
    steps = np.concatenate([_between_crop_marks(lines, size), *map(np.diff, lines)])
    steps = steps[np.abs(steps) > SHORTEST_RULE_MM]
    steps = steps[np.abs(np.angle(steps**4)) < 4 * MOST_SKEW]
    lengths, angles, is_level = np.abs(steps), np.angle(steps**4) / 4, np.abs(steps.real) > np.abs(steps.imag)
    trials = np.arange(-MOST_SKEW, MOST_SKEW, SKEW_SPREAD / 4)[:, None]
    agreeing = np.abs(angles - trials) < SKEW_SPREAD
    # Lines must agree both ways, as the slanted side seams of nested sizes all agree in one.
    support = np.sqrt((agreeing @ (lengths * is_level)) * (agreeing @ (lengths * ~is_level)))
    if support.max() < LEAST_RULED_MM:
        return 0.0
    best = agreeing[support.argmax()]
    return float(np.average(angles[best], weights=lengths[best] ** 2))


def levelled(line: Places) -> Places:
    """In mm. Frames, rules and test squares are known by being exactly level and upright."""
    points = line.copy().view(float).reshape(-1, 2)
    is_ring = len(line) > 3 and line[0] == line[-1]
    steps = np.abs(np.diff(points, axis=0))
    for axis in (0, 1):
        is_level = steps[:, axis] < np.minimum(LEVEL_MM, LEVEL_SLOPE * steps[:, 1 - axis])
        # The points that level sides join share a number.
        runs = np.concatenate([[0], np.cumsum(~is_level)])
        if is_ring:
            runs[runs == runs[-1]] = 0
        for run in np.unique(runs[1:][is_level]):
            if np.ptp(own := points[runs == run, axis]) < LEVEL_MM:
                points[runs == run, axis] = (own.min() + own.max()) / 2
    line = points.view(complex).ravel()
    return line[_kept(line, 1e-6)]
