"""Notches in a marker file: those that are cut as part of an outline, and strokes of their own."""

import math

import numpy as np
import shapely

from marker_compact.read.cad.lines import TOUCH, without_repeats
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.marks.notches import _drawn_out as drawn_out
from marker_compact.svg.transforms import Points

SHALLOWEST, DEEPEST = 1.0, 16.0
"""Millimetres. What is deeper is a slash or a dart, and stays in the outline."""
WIDEST = 8.0
SLIT_WIDTH = 0.6
"""A notch no wider than this is one stroke of the knife, there and back."""
LEAST_STEEPNESS = 0.45
"""Depth over width. A flatter dent is the shape of the piece."""
MOST_POINTS = 24
"""Of a U notch's curve."""
TURN_IN, RUNS_ON = math.radians(35), math.radians(50)
"""An outline turns by more than the first to enter a notch, and runs on within the second beyond it."""
UPRIGHT_SIDE = 0.15
"""A check notch has its tip within this share of its width from one side."""
SQUARE = 0.96
"""A castle notch fills this share of its width times its depth. A U fills less."""


def notch_shape(foot: Points, tip: Points, kind: str = "slit", width: float = 0.0) -> Shape:
    settings = {} if kind == "slit" else {"notch": kind}
    if width and settings:
        settings["notch-width"] = f"{width:.2f}"
    return Shape("notch", np.array([foot, tip]), role="notch", settings=tuple(settings.items()))


def without_notches(ring: Points) -> tuple[Points, list[Shape]]:
    """The closed ring with its notches bridged, and those notches."""
    points = without_repeats(ring)[:-1]
    count = len(points)
    steps = np.roll(points, -1, axis=0) - points
    headings = np.arctan2(steps[:, 1], steps[:, 0])
    inward = math.copysign(1, (points[:, 0] * steps[:, 1] - points[:, 1] * steps[:, 0]).sum())
    turns = np.abs(_turn(headings - np.roll(headings, 1)))
    kept, notches = np.ones(count, bool), []
    for first in np.flatnonzero((turns > TURN_IN) & (np.hypot(*steps.T) <= DEEPEST + WIDEST)).tolist():
        ahead = np.arange(first, first + min(MOST_POINTS, count - 2)) % count
        if len(ahead) < 3 or not kept[first]:
            continue
        reach = np.hypot(*(points[ahead] - points[first]).T)
        for length in np.flatnonzero((reach <= WIDEST) & (turns[ahead] > TURN_IN)).tolist():
            inner, last = ahead[1:length], ahead[length]
            if length < 2 or not kept[ahead[: length + 1]].all() or reach[:length].max() > DEEPEST + WIDEST:
                continue
            runs_on = abs(_turn(headings[last] - headings[first - 1])) <= RUNS_ON
            path = points[ahead[: length + 1]]
            if reach[length] > SLIT_WIDTH and not (runs_on and _is_dent(path, inward, headings[first - 1])):
                continue
            if notch := notch_along(path):
                notches.append(notch)
                kept[inner] = False
                break
    return np.vstack([points[kept], points[kept][:1]]), notches


def _turn(angles: Points) -> Points:
    return (angles + math.pi) % math.tau - math.pi


def _is_dent(path: Points, inward: float, heading: float) -> bool:
    """Whether the path leaves a line that runs at `heading` toward the inside, and comes back to it."""
    mouth, offsets = path[-1] - path[0], path[1:-1] - path[0]
    inside = inward * (mouth[0] * offsets[:, 1] - mouth[1] * offsets[:, 0]) > 0
    return bool(inside.all()) and abs(math.remainder(math.atan2(mouth[1], mouth[0]) - heading, math.tau)) <= RUNS_ON


def notch_along(path: Points) -> Shape | None:
    """The notch that a path from the cut line and back to it cuts, if it has the size of one."""
    foot, width = (path[0] + path[-1]) / 2, math.dist(path[0], path[-1])
    if width <= SLIT_WIDTH:
        return _slit_or_t(foot, path[1:-1])
    along = (path[-1] - path[0]) / width
    across = np.array([-along[1], along[0]])
    x, y = (path - foot) @ along, (path - foot) @ across
    depth = np.abs(y).max()
    if not max(SHALLOWEST, LEAST_STEEPNESS * width) <= depth <= DEEPEST or np.ptp(x) > width + 2 * SLIT_WIDTH:
        return None
    tip = foot + across * y[np.abs(y).argmax()]
    if len(path) > 3:
        filled = shapely.Polygon(path).area / (width * depth)
        return notch_shape(foot, tip, "castle" if filled > SQUARE or len(path) == 4 else "u", width)
    if abs(x[1]) < (0.5 - UPRIGHT_SIDE) * width:
        return notch_shape(foot, path[1], "v", width)
    return notch_shape(path[0] if x[1] < 0 else path[-1], path[1], "check", width)


def _slit_or_t(foot: Points, points: Points) -> Shape | None:
    """A T has a bar across the end of its stem."""
    reach = np.hypot(*(points - foot).T)
    if not SHALLOWEST <= reach.max() <= DEEPEST:
        return None
    tip = points[reach.argmax()]
    if _offsets(points, foot, tip).max() <= SLIT_WIDTH:
        far = points[reach >= reach.max() - TOUCH]
        return notch_shape(foot, far.mean(axis=0))
    stem = points[0]
    if math.dist(foot, stem) < SHALLOWEST:
        return None
    way = (stem - foot) / math.dist(foot, stem)
    if np.abs((points - stem) @ way).max() > SLIT_WIDTH:
        return None
    return notch_shape(foot, stem, "t", 2 * _offsets(points, foot, stem).max())


def _offsets(points: Points, foot: Points, tip: Points) -> Points:
    way = (tip - foot) / math.dist(foot, tip)
    return np.abs((points - foot) @ np.array([-way[1], way[0]]))


def stroke_as_notch(points: Points, edge: shapely.Geometry) -> Shape | None:
    """A small stroke that starts on the cut line, or crosses it."""
    if np.ptp(points, axis=0).max() > DEEPEST + WIDEST:
        return None
    on_edge = shapely.dwithin(edge, shapely.points(points), SLIT_WIDTH)
    if len(points) == 2:
        if math.dist(*points) <= DEEPEST and (slit := drawn_out(points, edge)) is not None:
            return notch_shape(*slit)
        crosses = edge.dwithin(shapely.linestrings(points), SLIT_WIDTH) and not on_edge.all()
        return notch_shape(*points[:: -1 if on_edge[1] else 1]) if crosses else None
    if on_edge[0] and on_edge[-1]:
        return None if on_edge.all() else notch_along(points)
    if on_edge[0] or on_edge[-1]:
        path = points[:: 1 if on_edge[0] else -1]
        return _slit_or_t(path[0], path[1:])
    return None
