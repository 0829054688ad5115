"""Lines as a planar graph: where they meet, which of them hang together, and the faces that they enclose."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString, Polygon

from marker_compact.model import limits
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.tolerances import BREAK_MM, GRID_MM, ROUNDING_MM, TOUCH_MM, WIDE_BREAK_MM
from marker_compact.svg.transforms import Points

PAST_MM = 1e-4
"""A bridge runs this far past the line that it lands on, so that rounding cannot part them."""
MOST_ENDS = 20_000
"""Of one outline with gaps."""
MOST_FAR_ENDS = 20
"""With more ends than this that have none near them, lines are no outline."""
MOST_CROSSINGS = 200_000

Indices = NDArray[np.intp]


class Face(NamedTuple):
    area: Polygon
    """It has a hole for each island in it."""
    figures: list[Figure]
    """Those that draw some of its edge. There are none if walls alone enclose it."""


class Landing(NamedTuple):
    """The end of a figure that stops on a line, or just short of it."""

    figure: int
    target: int
    bridge: LineString
    """From the end across that line."""


class Graph:
    """Ends within `reach` of each other are one corner, and an end within `reach` of a line lands on it.

    `walls` are further lines that bound faces, such as known outlines or the cloth's edge. Their own ends stay loose.
    """

    def __init__(self, figures: list[Figure], walls: Sequence[shapely.Geometry] = (), reach: float = BREAK_MM) -> None:
        self.figures, self.walls, self.reach = figures, list(walls), reach
        ends = _ends(figures)
        # A wide reach only gathers lines, so a coarse grid serves and keeps the pairs few.
        if reach > BREAK_MM:
            ends = np.round(ends / reach * 2) * reach / 2
        spots, self._spot_of = np.unique(ends.view(complex).ravel(), return_inverse=True)
        self._spots = spots.view(float).reshape(-1, 2)

    @cached_property
    def _is_loose(self) -> NDArray[np.bool_]:
        """For each spot where lines end. Where just one line goes on from another, there is no break to close."""
        if self.reach > BREAK_MM:
            return np.ones(len(self._spots), bool)
        count = len(self._spots)
        far_spot = self._spot_of[np.arange(len(self._spot_of)) ^ 1]
        # A line that is drawn twice does not go on from itself.
        ways = np.unique(self._spot_of * count + far_spot) // max(count, 1)
        return np.asarray(np.bincount(ways, minlength=count) != 2)

    @cached_property
    def _joints(self) -> tuple[Sets, Indices]:
        """The spots of each corner, and the fewest and shortest pairs of them that join it up."""
        corners, loose, settled = Sets(), np.flatnonzero(self._is_loose), np.flatnonzero(~self._is_loose)
        if not len(loose):
            return corners, np.zeros((0, 2), int)
        points = shapely.points(self._spots)
        pairs = loose[_pairs(points[loose], points[loose], self.reach)]
        pairs = pairs[pairs[:, 0] < pairs[:, 1]]
        if len(settled):
            ends, nearest = shapely.STRtree(points[settled]).query_nearest(points[loose], self.reach)
            pairs = np.vstack([pairs, np.column_stack([loose[ends], settled[nearest]])])
        widths = np.hypot(*(self._spots[pairs[:, 0]] - self._spots[pairs[:, 1]]).T)
        pairs = pairs[np.argsort(widths, kind="stable")][: (widths <= self.reach).sum()]
        return corners, pairs[[corners.join(*pair) for pair in pairs.tolist()]]

    @cached_property
    def _corners(self) -> list[tuple[int, int]]:
        """At the start and the end of each figure."""
        find = self._joints[0].find
        return [(find(start), find(end)) for start, end in self._spot_of.reshape(-1, 2).tolist()]

    @cached_property
    def _lines(self) -> list[shapely.Geometry]:
        return [*(figure.line for figure in self.figures), *self.walls]

    @cached_property
    def landings(self) -> list[Landing]:
        """Their targets are the figures, and then the walls."""
        ends = self._spots[self._spot_of]
        is_loose = self._is_loose[self._spot_of]
        is_long = np.hypot(*(ends[::2] - ends[1::2]).T).repeat(2) > self.reach
        # The corners between the tiny chords of a curve are no ends.
        chosen = np.flatnonzero(is_loose | is_long)
        pairs = _pairs(shapely.points(ends[chosen]), self._lines, self.reach)
        end, target = chosen[pairs[:, 0]], pairs[:, 1]
        spots_of_target = np.vstack([self._spot_of.reshape(-1, 2), np.full((len(self.walls), 2), -1)])[target]
        is_new = (spots_of_target != self._spot_of[end, None]).all(axis=1)
        end, target = end[is_new], target[is_new]
        reach = np.where(is_loose[end], self.reach, min(self.reach, ROUNDING_MM))
        return _landed(self.figures, self._lines, end, target, reach)

    def chains(self, links: Iterable[tuple[int, int]] = ()) -> list[list[Figure]]:
        """The sets of figures that hang together by their ends, or by `links` between two of them."""
        return [[self.figures[at] for at in members] for members in self._connected(range(len(self.figures)), links)]

    def webs(self) -> list[list[Figure]]:
        """The sets of figures that hang together by their ends, or by the end of one on another."""
        return self.chains((at, target) for at, target, _ in self.landings if target < len(self.figures))

    def loops(self) -> list[tuple[list[Figure], Points | None]]:
        """The chains that are left when all figures with a loose end are taken away, again and again.

        One that has no branch comes with the points round it.
        """
        meeting: dict[int, set[int]] = defaultdict(set)
        for at, (start, end) in enumerate(self._corners):
            if start != end:
                meeting[start].add(at)
                meeting[end].add(at)
        dead_ends, gone = [corner for corner, lines in meeting.items() if len(lines) == 1], set()
        while dead_ends:
            if len(lines := meeting[dead_ends.pop()]) == 1:
                gone.add(at := lines.pop())
                for corner in self._corners[at]:
                    meeting[corner].discard(at)
                    dead_ends.append(corner)
        kept = self._connected([at for at in range(len(self.figures)) if at not in gone])
        return [([self.figures[at] for at in members], self._walk_round(members, meeting)) for members in kept]

    def _walk_round(self, members: list[int], meeting: dict[int, set[int]]) -> Points | None:
        at, stretches = members[0], []
        corner = first = self._corners[at][0]
        while True:
            start, end = self._corners[at]
            if start == end or len(meeting[corner]) != 2:
                return None
            stretches.append(self.figures[at].points[:: 1 if corner == start else -1])
            corner = end if corner == start else start
            if corner == first:
                return np.concatenate(stretches) if len(stretches) == len(members) else None
            at = next(other for other in meeting[corner] if other != at)

    def _connected(self, lines: Sequence[int], links: Iterable[tuple[int, int]] = ()) -> list[list[int]]:
        sets, corners = Sets(), self._corners
        for at in lines:
            sets.join(*corners[at])
        for one, other in links:
            sets.join(corners[one][0], corners[other][0])
        return list(grouped(lines, lambda at: sets.find(corners[at][0])).values())

    @cached_property
    def strokes(self) -> list[shapely.Geometry]:
        """The lines and walls, and the bridges that close the breaks between them."""
        joints = shapely.linestrings(self._spots[self._joints[1]])
        return [*self._lines, *joints, *(landing.bridge for landing in self.landings)]

    @cached_property
    def areas(self) -> list[Polygon]:
        """Of its faces."""
        return faces(self.strokes, self.figures[0]) if self.figures else []

    def closed(self) -> tuple[Polygon | None, list[LineString]]:
        """The largest area that the lines enclose once all their gaps are closed, and the strokes that do so."""
        closings = self._closings()
        areas = filled(faces([*self._lines, *closings], self.figures[0]))
        return areas[0] if areas else None, closings

    def _closings(self) -> list[LineString]:
        """Strokes that join each end to one other, the shortest first, and close no loop before the last."""
        ends, sets, free = self._spots[self._spot_of], Sets(), set()
        for meeting in grouped(range(len(ends)), self._spot_of.tolist().__getitem__).values():
            if len(meeting) == 2:
                sets.join(meeting[0] // 2, meeting[1] // 2)
            else:
                free.update(meeting)
        closings = []
        for reach in (WIDE_BREAK_MM, float(np.ptp(ends))):
            waiting = np.array(sorted(free), int)
            if len(waiting) > (MOST_ENDS if reach == WIDE_BREAK_MM else MOST_FAR_ENDS):
                break
            points = shapely.points(ends[waiting])
            pairs = waiting[_pairs(points, points, reach)]
            pairs = pairs[pairs[:, 0] < pairs[:, 1]]
            widths = np.hypot(*(ends[pairs[:, 0]] - ends[pairs[:, 1]]).T)
            for one, other in pairs[np.argsort(widths, kind="stable")].tolist():
                if one in free and other in free and (sets.join(one // 2, other // 2) or len(free) == 2):
                    free -= {one, other}
                    closings.append(shapely.linestrings(ends[[one, other]]))
        return closings

    def faces(self, least_area: float = 0.0) -> list[Face]:
        found = [Face(area, []) for area in self.areas if area.area >= least_area]
        edges, face_of = shapely.get_rings(np.array([face.area for face in found], object), return_index=True)
        steps, edge_of = _steps(edges)
        is_line = np.hypot(*(steps[:, 0] - steps[:, 1]).T) > TOUCH_MM
        middles = shapely.STRtree(shapely.points(steps[is_line].mean(axis=1)))
        lines = np.array(self._lines[: len(self.figures)], object)
        at, step = middles.query(lines, "dwithin", 10 * PAST_MM)
        for number, face in np.unique(np.column_stack([at, face_of[edge_of[is_line][step]]]), axis=0).tolist():
            found[face].figures.append(self.figures[number])
        return found


def chains(figures: list[Figure], reach: float = BREAK_MM) -> list[list[Figure]]:
    return Graph(figures, reach=reach).chains() if figures else []


def landings(figures: list[Figure], targets: Sequence[shapely.Geometry]) -> list[Landing]:
    """Each end of a figure that comes near a target other than its own line."""
    pairs = _pairs(shapely.points(_ends(figures)), targets, BREAK_MM) if len(targets) else np.zeros((0, 2), int)
    end, target = pairs[[targets[target] is not figures[end // 2].line for end, target in pairs.tolist()]].T
    return _landed(figures, targets, end, target, BREAK_MM)


def _landed(
    figures: list[Figure], targets: Sequence[shapely.Geometry], end: Indices, target: Indices, reach: float | Points
) -> list[Landing]:
    """Those pairs of an end and a target that are within reach. Figure n has the ends 2n and 2n + 1."""
    if not len(end):
        return []
    ways = shapely.shortest_line(shapely.points(_ends(figures)[end]), np.array(targets, object)[target])
    is_near = shapely.length(ways) <= reach
    end, target = end[is_near], target[is_near]
    bridges = shapely.get_coordinates(ways[is_near]).reshape(-1, 2, 2)
    onward = bridges[:, 1] - bridges[:, 0]
    for row in np.flatnonzero(np.hypot(*onward.T) < GRID_MM / 10).tolist():
        points = figures[end[row] // 2].points
        onward[row] = points[-1] - points[-2] if end[row] % 2 else points[0] - points[1]
    bridges[:, 1] += PAST_MM * onward / np.maximum(np.hypot(*onward.T), 1e-12)[:, None]
    return list(map(Landing, (end // 2).tolist(), target.tolist(), shapely.linestrings(bridges)))


def faces(lines: Sequence[shapely.Geometry], about: Figure) -> list[Polygon]:
    """The areas into which lines divide the page as they are. There are none in a tangle, which is noted on `about`."""
    if is_a_tangle(lines):
        about.tangled = True
        return []
    return list(shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines, grid_size=GRID_MM)))))


def filled(areas: Sequence[Polygon]) -> list[Polygon]:
    """Those that border on each other as one, without holes, the largest first."""
    whole = shapely.get_parts(shapely.union_all(areas))
    return sorted((Polygon(part.exterior) for part in whole if part.area > 0), key=lambda part: -part.area)


def is_a_tangle(lines: Sequence[shapely.Geometry], most: int = MOST_CROSSINGS) -> bool:
    """A scribble's crossings grow with the square of its steps, so count those that might cross first."""
    steps, _ = _steps(lines)
    if len(steps) ** 2 <= most:
        return False
    boxes = shapely.linestrings(steps)
    tree, room = shapely.STRtree(boxes), most + 20 * len(boxes)
    batch = max(1, limits.CONTACTS // len(boxes))
    counts = (tree.query(boxes[at : at + batch]).shape[1] for at in range(0, len(boxes), batch))
    return any(total > room for total in accumulate(counts))


def _steps(lines: Sequence[shapely.Geometry]) -> tuple[Points, Indices]:
    """The two ends of each straight step, and the line that it is in."""
    points, owner = shapely.get_coordinates(lines, return_index=True)
    is_step = owner[:-1] == owner[1:]
    return np.stack([points[:-1], points[1:]], axis=1)[is_step], owner[1:][is_step]


def _ends(figures: list[Figure]) -> Points:
    ends = [figure.points[:: max(1, len(figure.points) - 1)] for figure in figures]
    return np.concatenate([np.zeros((0, 2)), *ends])


def _pairs(these: Sequence[shapely.Geometry], those: Sequence[shapely.Geometry], reach: float) -> Indices:
    return np.array(near_pairs(these, those, reach), int).reshape(-1, 2)


def middles(figures: list[Figure]) -> NDArray[np.object_]:
    lines = np.array([figure.line for figure in figures], object)
    return np.asarray(shapely.line_interpolate_point(lines, 0.5, normalized=True))


def along(figures: list[Figure], area: Polygon, reach: float = TOUCH_MM) -> list[Figure]:
    """Those that draw the edge of an area."""
    edge = area.exterior
    shapely.prepare(edge)
    return [figures[at] for at in np.flatnonzero(shapely.dwithin(edge, middles(figures), reach))]


def span(figures: list[Figure]) -> float:
    return float(np.ptp(np.concatenate([figure.points for figure in figures]), axis=0).max())
