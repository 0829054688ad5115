"""The closed outlines that a marker file's strokes make.

A stroke may be a whole outline, or a stretch of one. Where two pieces share an edge, it may be cut only once.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import shapely

from marker_compact.read.cad.lines import TOUCH, enclosed, is_closed, segments_of, without_repeats
from marker_compact.read.cad.notches import DEEPEST, WIDEST
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.grouping import grouped
from marker_compact.svg.transforms import Points

OVERCUT = 15.0
"""Millimetres by which a knife may run on past its start, or stop short of it, on a far longer outline."""
LEAST_LAPS = 10
"""How many times its gap an outline is long, if the gap is to be closed."""
MOST_WAYS = 16
"""Of the strokes that end at one place, so many are tried."""
MOST_IN_A_STROKE = 100
"""Outlines that start at one place."""
TURNS_BACK = math.cos(math.radians(5))
"""A stroke that runs back along the one before is the neighbour's edge, where a plot is drawn in bands."""
PLOTTER_STEP = 0.025
LEAST_FACE = 25.0
"""Square millimetres. Smaller faces are slivers between outlines that touch."""


@dataclass(eq=False)
class Ring:
    points: Points
    """Its last is its first."""
    strokes: list[Shape] = field(default_factory=list)
    gap: float = 0.0
    """The length of the straight line that closes it."""
    is_chain: bool = False
    """Its own strokes close it, end to end."""

    @property
    def is_hole(self) -> bool:
        return any(stroke.role == "hole" for stroke in self.strokes)

    @property
    def piece(self) -> int | None:
        return self.strokes[0].piece if self.strokes else None


def split_at_returns(stroke: Shape) -> Iterator[Shape]:
    """Where one piece starts at the end of the one before, the pen may go round both without being lifted."""
    points = stroke.points
    for _ in range(MOST_IN_A_STROKE):
        if len(points) < 2 * 4 - 1:  # Two triangles.
            break
        offsets = points - points[0]
        swept = np.abs(np.cumsum(offsets[:-1, 0] * offsets[1:, 1] - offsets[:-1, 1] * offsets[1:, 0])) / 2
        apart = np.hypot(*offsets[1:].T)
        returns = np.flatnonzero((apart <= TOUCH) & (swept > DEEPEST * WIDEST)) + 1
        if not len(returns) or len(points) - returns[0] < 4:
            break
        yield replace(stroke, points=points[: returns[0] + 1])
        points = points[returns[0] :]
    yield stroke if points is stroke.points else replace(stroke, points=points)


def closed_rings(strokes: list[Shape]) -> tuple[list[Ring], list[Shape]]:
    """The rings that single strokes and chains of them close, and the strokes that are left."""
    rings = [Ring(_closed(stroke.points), [stroke], is_chain=True) for stroke in strokes if is_closed(stroke.points)]
    left: list[Shape] = []
    lines = shapely.STRtree([shapely.linestrings(stroke.points) for stroke in strokes])
    for own in grouped((stroke for stroke in strokes if not is_closed(stroke.points)), lambda s: s.piece).values():
        for chain, points in _chains(own):
            if is_closed(points):
                rings.append(Ring(_closed(points), chain, is_chain=True))
            elif (ring := _nearly_closed(points, chain)) and not _shares_its_gap(ring, strokes, lines):
                rings.append(ring)
            else:
                left += chain
    return rings, left


def _closed(points: Points) -> Points:
    return without_repeats(np.vstack([points, points[:1]]))


def _chains(strokes: list[Shape]) -> list[tuple[list[Shape], Points]]:
    """Strokes joined end to end. Where several meet, the nearest goes on, and of those the next in the file."""
    ends = np.array([stroke.points[[0, -1]] for stroke in strokes]).reshape(-1, 2)
    near: list[list[int]] = [[] for _ in ends]
    for end, other in shapely.STRtree(shapely.points(ends)).query(shapely.points(ends), "dwithin", TOUCH).T.tolist():
        if end // 2 != other // 2 and len(near[end]) < MOST_WAYS:
            near[end].append(other)
    # A stroke with a loose end leads nowhere, so it is taken only where nothing else goes on.
    loose = [not (near[2 * index] and near[2 * index + 1]) for index in range(len(strokes))]
    inward = np.array([stroke.points[[1, -2]] for stroke in strokes]).reshape(-1, 2) - ends
    inward /= np.maximum(np.hypot(*inward.T), 1e-9)[:, None]

    def rank(tip: int, end: int) -> tuple[bool, bool, int, int]:
        turns_back = bool(inward[tip] @ inward[end] > TURNS_BACK)
        apart = round(math.dist(ends[tip], ends[end]) / PLOTTER_STEP)
        return loose[end // 2], turns_back, apart, (end // 2 - tip // 2) % len(strokes)

    free = [True] * len(strokes)
    chains = []
    for first in sorted(range(len(strokes)), key=loose.__getitem__):
        if not free[first]:
            continue
        free[first] = False
        steps, tips, count = [(first, 1)], [2 * first, 2 * first + 1], len(strokes[first].points)
        for _ in range(2):  # Onward from its end and then, turned round, from its start.
            while count < 4 or math.dist(*ends[tips]) > TOUCH or len(steps) == 1:
                if not (ways := [end for end in near[tips[1]] if free[end // 2]]):
                    break
                end = min(ways, key=partial(rank, tips[1]))
                free[end // 2], tips[1] = False, end ^ 1
                steps.append((end // 2, -1 if end % 2 else 1))
                count += len(strokes[end // 2].points) - 1
            steps, tips = [(index, -way) for index, way in reversed(steps)], tips[::-1]
        points = np.concatenate([strokes[index].points[::way] for index, way in steps])
        chains.append(([strokes[index] for index, _ in steps], without_repeats(points)))
    return chains


def _nearly_closed(points: Points, chain: list[Shape]) -> Ring | None:
    """An outline whose end runs on over its start, or stops just short of it."""
    if len(points) < 4:
        return None
    gap, line = math.dist(points[0], points[-1]), shapely.linestrings(points)
    if gap > OVERCUT or line.length < max(LEAST_LAPS * gap, 4 * (DEEPEST + WIDEST)):
        return None
    along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    last = min(int(np.searchsorted(along, along[-1] - 2 * OVERCUT)), len(points) - 1)
    start = shapely.Point(points[0])
    for index in range(max(last - 1, 2), len(points) - 1):
        if shapely.linestrings(points[index : index + 2]).dwithin(start, TOUCH):
            return Ring(_closed(points[: index + 1]), chain, is_chain=True)
    return Ring(_closed(points), chain, gap) if enclosed(points) else None


def _shares_its_gap(ring: Ring, strokes: list[Shape], lines: shapely.STRtree) -> bool:
    """Whether another line runs from one end of the gap to the other, as an edge does that two pieces share."""
    if not ring.gap:
        return False
    ends = ring.points[-2:]
    probes = ((ends[0], TOUCH), (ends[1], TOUCH), (ends.mean(axis=0), TOUCH + ring.gap / 10))
    near = (lines.query(shapely.Point(point), "dwithin", reach) for point, reach in probes)
    return all(any(strokes[index] not in ring.strokes for index in found) for found in near)


def faces(strokes: list[Shape], walls: list[Points]) -> list[shapely.Polygon]:
    """The areas that open strokes enclose, together with `walls`: the known outlines, and the cloth's edges."""
    lines = [stroke.points for stroke in strokes]
    segments = segments_of([*lines, *walls])
    owners = np.repeat(np.arange(len(lines) + len(walls)), [len(line) - 1 for line in (*lines, *walls)])
    pieces = shapely.linestrings(segments)
    ends = shapely.points(np.array([line[[0, -1]] for line in lines]).reshape(-1, 2))
    # Rounding leaves an end a little short of the line that it meets, so each is joined to all lines near it.
    end, segment = shapely.STRtree(pieces).query(ends, "dwithin", TOUCH)
    end, segment = (side[owners[segment] != end // 2] for side in (end, segment))
    joins = shapely.get_coordinates(shapely.shortest_line(ends[end], pieces[segment])).reshape(-1, 2, 2)
    steps = joins[:, 1] - joins[:, 0]
    joins[:, 1] += steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None] * 0.01
    network = [*map(shapely.linestrings, (*lines, *walls)), *shapely.linestrings(joins)]
    noded = shapely.union_all(network, grid_size=0.001)
    found = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return [face for face in found if face.area >= LEAST_FACE]
