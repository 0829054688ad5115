"""Upright rectangles that hold other things: the borders of pages and tiles, and the frame of a plotted marker.

A frame may be one stroke, several lines, or rows of dashes that are drawn one by one. Whether a rectangle is a frame
or a piece depends on what it holds, which the caller judges.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.model.pattern import Bounds
from marker_compact.read.tolerances import BREAK_MM
from marker_compact.svg.transforms import Points

UPRIGHT_MM = 0.3
"""A level stroke rises by no more. The coarsest plots are in steps of 0.254 mm."""
SHORTEST_SIDE_MM = 100.0
FRAME_DASH_MM = 40.0
"""Neither a dash nor the gap after it is longer."""
FEWEST_DASHES = 8
MOST_OF_THE_INK = 0.6
"""The share of the other lines' length that lies inside the frame round them all. A header may stand outside."""
LEAST_SPAN = 0.25
"""Each side of that frame is this share of all that is drawn, or more."""
MOST_TRIED = 3


@dataclass(frozen=True)
class Frame:
    bounds: Bounds
    lines: frozenset[int]
    """The numbers of the lines that draw it."""

    @property
    def size(self) -> float:
        left, top, right, bottom = self.bounds
        return (right - left) * (bottom - top)


@dataclass
class Side:
    """A level or plumb run of ink."""

    axis: int
    """0 if it runs along x."""
    at: float
    start: float
    end: float
    lines: set[int]
    slack: float = BREAK_MM
    """How far it may stop short of a corner, or pass it."""

    def spans(self, start: float, end: float) -> bool:
        return abs(self.start - start) <= self.slack and abs(self.end - end) <= self.slack


def rectangles(lines: Sequence[Points], shortest: float = SHORTEST_SIDE_MM, open_ends: bool = False) -> list[Frame]:
    """The rectangles that the lines draw, with no side under `shortest`, the largest first.

    With `open_ends`, the two longest lines are enough, as a plot may draw just the selvedges.
    """
    sides = _sides(lines, shortest)
    found = list(_closed(sides))
    if open_ends and sides:
        found += _open_ended(sides, shortest)
    frames: dict[tuple[int, ...], Frame] = {}
    for bounds, drawn in found:
        own = frozenset(number for side in drawn for number in side.lines if _is_on_the_rim(lines[number], bounds))
        if all(side.lines & own for side in drawn):
            frames.setdefault(tuple(map(round, bounds)), Frame(bounds, own))
    return sorted(frames.values(), key=lambda frame: -frame.size)


def frame_round(lines: Sequence[Points]) -> Frame | None:
    """The largest rectangle that holds most of the other lines. Its ends may be open."""
    if len(lines) < 2:
        return None
    least = np.maximum(SHORTEST_SIDE_MM, LEAST_SPAN * np.ptp(np.vstack(lines), axis=0))
    for frame in rectangles(lines, float(least.min()), open_ends=True)[:MOST_TRIED]:
        low, high = np.array(frame.bounds).reshape(2, 2)
        others = [line for number, line in enumerate(lines) if number not in frame.lines]
        if not others or (high - low < least).any():
            continue
        strokes, _ = _strokes(others)
        lengths = np.hypot(*(strokes[:, 1] - strokes[:, 0]).T)
        within = ((strokes >= low - BREAK_MM) & (strokes <= high + BREAK_MM)).all(axis=(1, 2))
        if lengths[within].sum() > MOST_OF_THE_INK * lengths.sum():
            return frame
    return None


def _strokes(lines: Sequence[Points]) -> tuple[Points, np.ndarray]:
    """The straight strokes, as n × 2 ends × 2 coordinates, and the number of each one's line."""
    points = np.vstack(lines)
    numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    joined = numbers[:-1] == numbers[1:]
    return np.stack([points[:-1], points[1:]], axis=1)[joined], numbers[:-1][joined]


def _sides(lines: Sequence[Points], shortest: float) -> list[Side]:
    """Of the lines that have no slanting stroke. A side that is drawn twice is one side with two lines."""
    if not lines:
        return []
    strokes, numbers = _strokes(lines)
    slanting = numbers[np.abs(strokes[:, 1] - strokes[:, 0]).min(axis=1) > UPRIGHT_MM]
    upright = ~np.isin(numbers, slanting)
    runs = _runs(strokes[upright], numbers[upright])
    sides: dict[tuple[int, ...], Side] = {}
    for side in [*runs, *_rows_of_dashes(runs)]:
        if side.end - side.start >= shortest - side.slack:
            place = side.axis, round(side.at), round(side.start), round(side.end)
            sides.setdefault(place, side).lines.update(side.lines)
    return list(sides.values())


def _runs(strokes: Points, numbers: np.ndarray) -> list[Side]:
    """The strokes of one line that go on from each other are one run."""
    runs: list[Side] = []
    for (first, last), number in zip(strokes.tolist(), numbers.tolist(), strict=True):
        if first == last:
            continue
        axis = int(abs(last[1] - first[1]) > abs(last[0] - first[0]))
        at, (start, end) = first[1 - axis], sorted((first[axis], last[axis]))
        if runs and number in (run := runs[-1]).lines and run.axis == axis and abs(run.at - at) <= UPRIGHT_MM:
            run.start, run.end = min(run.start, start), max(run.end, end)
        else:
            runs.append(Side(axis, at, start, end, {number}))
    return runs


def _rows_of_dashes(runs: list[Side]) -> Iterator[Side]:
    rows = defaultdict(list)
    for run in runs:
        if run.end - run.start <= FRAME_DASH_MM:
            rows[run.axis, round(run.at, 1)].append(run)
    for (axis, _), row in rows.items():
        if len(row) < FEWEST_DASHES:
            continue
        row.sort(key=lambda dash: dash.start)
        starts, ends = np.array([(dash.start, dash.end) for dash in row]).T
        pitch = float(np.median(np.diff(starts)))
        breaks = np.flatnonzero(starts[1:] - ends[:-1] > min(2 * pitch, FRAME_DASH_MM)) + 1
        for dashes in np.split(np.arange(len(row)), breaks):
            if len(dashes) >= FEWEST_DASHES:
                drawn = {number for dash in dashes for number in row[dash].lines}
                start, end = float(starts[dashes[0]]), float(ends[dashes[-1]])
                yield Side(axis, row[0].at, start, end, drawn, pitch + BREAK_MM)


def _closed(sides: list[Side]) -> Iterator[tuple[Bounds, list[Side]]]:
    """From each plumb side, the level ones that start at its ends, and the plumb one that joins their other ends."""
    level, plumb = ([side for side in sides if side.axis == axis] for axis in (0, 1))
    if len(level) < 2 or len(plumb) < 2:
        return
    level_starts = shapely.STRtree(shapely.points([(side.start, side.at) for side in level]))
    plumb_starts = shapely.STRtree(shapely.points([(side.at, side.start) for side in plumb]))
    reach = 2 * max(side.slack for side in sides)

    def starting_at(tree: shapely.STRtree, among: list[Side], x: float, y: float) -> list[Side]:
        return [among[number] for number in sorted(tree.query(shapely.Point(x, y), "dwithin", reach))]

    for left in plumb:
        for top in starting_at(level_starts, level, left.at, left.start):
            rights = starting_at(plumb_starts, plumb, top.end, top.at)
            rights = [right for right in rights if top.spans(left.at, right.at)]
            for bottom in starting_at(level_starts, level, left.at, left.end) if rights else ():
                for right in rights:
                    meet = left.spans(top.at, bottom.at) and right.spans(top.at, bottom.at)
                    if meet and bottom.spans(left.at, right.at):
                        yield (left.at, top.at, right.at, bottom.at), [left, top, right, bottom]


def _open_ended(sides: list[Side], shortest: float) -> Iterator[tuple[Bounds, list[Side]]]:
    """The outermost two of the longest sides, and what there is of the ends."""
    longest = max(sides, key=lambda side: side.end - side.start)
    axis, start, end = longest.axis, longest.start, longest.end
    alike = sorted((side for side in sides if side.axis == axis and side.spans(start, end)), key=lambda side: side.at)
    one, other = alike[0], alike[-1]
    if other.at - one.at < shortest:
        return
    across = [side for side in sides if side.axis != axis and side.spans(one.at, other.at)]
    ends = [side for side in across if min(abs(side.at - start), abs(side.at - end)) <= longest.slack]
    start, end = min([start, *(side.at for side in ends)]), max([end, *(side.at for side in ends)])
    yield (one.at, start, other.at, end) if axis else (start, one.at, end, other.at), [one, other, *ends]


def _is_on_the_rim(line: Points, bounds: Bounds) -> bool:
    """A rectangular piece that lies along the frame is not."""
    low, high = np.array(bounds).reshape(2, 2)
    points = np.vstack([line, (line[:-1] + line[1:]) / 2])
    return bool((np.minimum(np.abs(points - low), np.abs(points - high)).min(axis=1) <= BREAK_MM).all())
