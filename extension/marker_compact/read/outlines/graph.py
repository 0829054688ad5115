"""How loose lines meet: end to end, or with an end on another line."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.tolerances import BREAK_MM, TOUCH_MM


def along(figures: list[Figure], area: Polygon) -> list[Figure]:
    """Those that draw the edge of an area."""
    return [f for f in figures if area.exterior.dwithin(f.line.interpolate(0.5, normalized=True), TOUCH_MM)]


def chains(fragments: list[Figure], reach: float = BREAK_MM) -> list[list[Figure]]:
    """The sets of lines that hang together by their ends."""
    corners, _ = corners_of(fragments, reach)
    return [[fragments[at] for at in members] for members in connected(corners, range(len(fragments)))]


def corners_of(
    fragments: list[Figure], reach: float = BREAK_MM
) -> tuple[list[list[int]], dict[int, list[shapely.LineString]]]:
    """For each line, the corners at its two ends; and for each corner, the strokes that close its breaks."""
    if not fragments:
        return [], {}
    ends = np.vstack([figure.points[[0, -1]] for figure in fragments])
    # A wide reach only gathers lines, and joins none, so a coarse grid serves and keeps the pairs few.
    ends = ends if reach <= BREAK_MM else np.round(ends / reach * 2) * reach / 2
    spots, spot_of = np.unique(ends, axis=0, return_inverse=True)
    points = shapely.points(spots)
    pairs = np.array(near_pairs(points, points, reach))
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    widths = np.hypot(*(spots[pairs[:, 0]] - spots[pairs[:, 1]]).T)
    sets = Sets()
    joints = [pair for pair in pairs[np.argsort(widths)][: (widths <= reach).sum()].tolist() if sets.join(*pair)]
    bridges = defaultdict(list)
    for pair in joints:
        bridges[sets.find(pair[0])].append(shapely.linestrings(spots[pair]))
    return [[sets.find(start), sets.find(end)] for start, end in spot_of.reshape(-1, 2).tolist()], bridges


def connected(corners: list[list[int]], lines: Iterable[int]) -> list[list[int]]:
    sets, lines = Sets(), list(lines)
    for at in lines:
        sets.join(*corners[at])
    return list(grouped(lines, lambda at: sets.find(corners[at][0])).values())


def in_loops(corners: list[list[int]]) -> list[int]:
    """The lines that are left when all with a loose end are taken away, again and again."""
    meeting: dict[int, set[int]] = defaultdict(set)
    for at, (start, end) in enumerate(corners):
        if start != end:
            meeting[start].add(at)
            meeting[end].add(at)
    loose, gone = [corner for corner, lines in meeting.items() if len(lines) == 1], set()
    while loose:
        if len(lines := meeting[loose.pop()]) == 1:
            gone.add(at := lines.pop())
            for corner in corners[at]:
                meeting[corner].discard(at)
                loose.append(corner)
    return [at for at in range(len(corners)) if at not in gone]


def distance_to(points: np.ndarray, point: np.ndarray) -> float:
    return float(np.linalg.norm(points - point, axis=-1).min())


def landings(figures: list[Figure], targets: list[shapely.Geometry]) -> Iterator[tuple[int, int, shapely.LineString]]:
    """Each end of a figure that comes near a target: the figure, the target, and a stroke from the end across it."""
    ends = shapely.points(np.vstack([figure.points[[0, -1]] for figure in figures])) if figures else []
    for end, target in near_pairs(ends, targets, BREAK_MM):
        if targets[target] is not figures[end // 2].line and targets[target].dwithin(ends[end], BREAK_MM):
            start, foot = shapely.get_coordinates(shapely.shortest_line(ends[end], targets[target]))
            ahead = np.diff(figures[end // 2].points[[-2, -1] if end % 2 else [1, 0]], axis=0)[0]
            way = foot - start if distance_to(foot, start) > 1e-7 else ahead
            yield end // 2, target, shapely.linestrings([start, foot + way * 1e-4 / (np.hypot(*way) or 1)])


def span(figures: list[Figure]) -> float:
    return float(np.ptp(np.vstack([figure.points for figure in figures]), axis=0).max())
