"""Notches and their kinds: those that are strokes of their own, and those that a machine cuts as part of an outline."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.model.pattern import Marking, Point
from marker_compact.read.ink import Figure, as_point
from marker_compact.read.tolerances import NOTCH_MM, ROUNDING_MM, SLIT_MM, WIDEST_MOUTH_MM
from marker_compact.svg.transforms import Points
from marker_core import MarkerError

KINDS = ("slit", "v", "t", "castle", "check", "u")
WIDEST_ROW_MM = 3 * NOTCH_MM
"""A triple notch."""
MOST_IN_A_ROW = 4
"""More are a zigzag line."""
REACH_MM = 1.0
"""A mark this near a line is on it."""
SHORT_MM = 3.0
"""A mark that points at the cut line, and stops no more than this short of it, was meant to reach it."""
LEAST_AIM = math.cos(math.radians(45))
SAMPLE_MM = 0.1
TOOTH_SHARE = 0.4
"""Between two notches of a row, the ink comes back to within this share of their depth from the edge."""
SHALLOWEST_MM = 1.0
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


def notch_at(points: tuple[Point, ...], figure: Figure) -> Marking:
    return Marking("notch", points, size=_width(figure), kind=_kind(figure))


def _width(figure: Figure) -> float:
    try:
        width = float(figure.item.stated.get("notch-width") or 0)
    except ValueError:
        return 0.0
    return width if 0 < width < math.inf else 0.0


def _kind(figure: Figure) -> str:
    """As stated on the shape, or on a group round it."""
    for item in (figure.item, figure.movable, *figure.movable.ancestors()):
        if kind := item.stated.get("notch", "").strip().lower():
            if kind not in KINDS:
                kinds = ", ".join(KINDS)
                raise MarkerError(f'{item.mention} has the notch kind "{kind[:30]}". Give one of: {kinds}.')
            return kind
    return ""


def find_notches(
    mark: list[Figure], edges: list[shapely.Geometry], outline: shapely.Polygon, known: bool
) -> list[Marking]:
    """The notches that one mark draws. `edges` are the cut line, then the seam lines. `known` marks need touch none."""
    lines = shapely.multilinestrings([figure.line for figure in mark])
    touched = next((edge for edge in edges if edge.dwithin(lines, REACH_MM)), None)
    points = shapely.get_coordinates(lines)
    if touched in (None, edges[0]) and len(points) == 2 and (slit := _drawn_out(points, edges[0])) is not None:
        is_notch = known or math.dist(*points) <= NOTCH_MM
        return [notch_at(_inward(slit, edges[0], outline), mark[0])] if is_notch else []
    if touched is None and not known and not (len(points) > 2 and _opens_toward(mark, lines, edges[0])):
        return []
    edge = edges[0] if touched is None else touched
    teeth = _teeth(lines, edge) if len(points) > 3 else []
    if not teeth and not known and np.ptp(points, axis=0).max() > NOTCH_MM:
        return []
    if len(points) > 2 and not teeth and len(mark) == 1 and (shaped := _as_cut(points, edges[0], outline)):
        stated = notch_at(shaped.points, mark[0])
        return [replace(stated, size=stated.size or shaped.size) if stated.kind else shaped]
    if len(points) > 2:
        strokes = [_down_the_middle(tooth, edge, outline) for tooth in teeth or [points]]
    elif known or not shapely.dwithin(edge, shapely.points(points), ROUNDING_MM).all():
        strokes = [_inward(points, edges[0], outline)]
    else:
        return []
    return [notch_at(stroke, mark[0]) for stroke in strokes]


def _drawn_out(stroke: Points, edge: shapely.Geometry) -> Points | None:
    """A stroke that stops short of the cut line, made to reach it: its foot there, and its tip. None for any other."""
    depths = shapely.distance(edge, shapely.points(stroke))
    (near, tip), gap, length = stroke[depths.argsort()], depths.min(), math.dist(*stroke)
    if not ROUNDING_MM < gap <= min(SHORT_MM, length) or np.ptp(depths) < LEAST_AIM * length:
        return None
    if edge.intersects(shapely.linestrings(stroke)):
        return None
    onward = shapely.linestrings([near, near + (near - tip) / length * 2 * SHORT_MM])
    feet = shapely.get_coordinates(edge.intersection(onward))
    return np.array([min(feet, key=lambda foot: math.dist(foot, near)), tip]) if len(feet) else None


def _opens_toward(mark: list[Figure], lines: shapely.Geometry, edge: shapely.Geometry) -> bool:
    """Whether a V or a T stands with its feet just short of the cut line. An arrowhead has its point there."""
    if (gap := edge.distance(lines)) > SHORT_MM:
        return False
    ends = [figure.points[end] for figure in mark if not figure.closed for end in (0, -1)]
    feet = [end for end in ends if sum(math.dist(end, other) < ROUNDING_MM for other in ends) == 1]
    depth = shapely.distance(edge, shapely.points(shapely.get_coordinates(lines))).max() - gap
    return gap <= depth and any(edge.distance(shapely.Point(foot)) < gap + ROUNDING_MM for foot in feet)


def _inward(ends: Points, rim: shapely.Geometry, outline: shapely.Polygon) -> tuple[Point, ...]:
    depths = shapely.distance(rim, shapely.points(ends))
    depths *= np.where(shapely.contains_xy(outline, *ends.T), 1, -1)
    return tuple(as_point(point) for point in ends[depths.argsort()])


def _down_the_middle(points: Points, edge: shapely.Geometry, outline: shapely.Polygon) -> tuple[Point, ...]:
    """A T, a V or a wedge is the slit down its middle."""
    centre = shapely.multipoints(points).convex_hull.centroid
    middle, foot = shapely.get_coordinates(shapely.shortest_line(centre, edge))
    depth = np.hypot(*(middle - foot))
    if depth < ROUNDING_MM or not shapely.contains_xy(outline, *middle):
        return (as_point(foot),)
    way = (middle - foot) / depth
    return as_point(foot), as_point(foot + way * ((points - foot) @ way).max())


def _teeth(lines: shapely.Geometry, edge: shapely.Geometry) -> list[Points]:
    """The ink of each notch in a double or triple one that is drawn as one mark. A single notch gives none."""
    if lines.length > MOST_IN_A_ROW * 4 * NOTCH_MM:
        return []
    ink = shapely.get_coordinates(shapely.segmentize(lines, SAMPLE_MM))
    left, top, right, bottom = lines.bounds
    near = shapely.clip_by_rect(edge, left - NOTCH_MM, top - NOTCH_MM, right + NOTCH_MM, bottom + NOTCH_MM)
    if near.is_empty:
        return []
    feet = shapely.get_coordinates(shapely.shortest_line(near, shapely.points(ink)))[::2]
    depths = np.hypot(*(ink - feet).T)
    if not REACH_MM < depths.max() <= NOTCH_MM:
        return []
    along = feet[:, np.ptp(feet, axis=0).argmax()]
    spans = _spans(along[depths > TOOTH_SHARE * depths.max()])
    starts_deep = spans[0, 0] < along.min() + SAMPLE_MM and spans[-1, 1] > along.max() - SAMPLE_MM
    if starts_deep and np.ptp(spans, axis=1).min() > ROUNDING_MM:
        # Vs that stand on their points: the notches are where the ink comes to the edge.
        borders = spans[1:-1].mean(axis=1)
    else:
        borders = (spans[:-1, 1] + spans[1:, 0]) / 2
    if not 0 < len(borders) < MOST_IN_A_ROW:
        return []
    limits = [along.min(), *borders, along.max()]
    if np.diff(limits).max() > NOTCH_MM:
        return []
    slack = SAMPLE_MM / 100
    return [ink[(along >= start - slack) & (along <= end + slack)] for start, end in pairwise(limits)]


def _spans(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """The first and last of each run of places with no gap in it."""
    places = np.sort(places)
    gaps = np.flatnonzero(np.diff(places) > ROUNDING_MM)
    return np.column_stack([places[np.r_[0, gaps + 1]], places[np.r_[gaps, -1]]])


def _as_cut(path: Points, rim: shapely.Geometry, outline: shapely.Polygon) -> Marking | None:
    """A stroke that goes from the cut line into the piece as a knife would, and so shows its kind."""
    on_edge = shapely.dwithin(rim, shapely.points(path), SLIT_MM)
    if on_edge.all() or not shapely.contains_xy(outline, *path[~on_edge].T).all():
        return None
    if on_edge[0] and on_edge[-1]:
        return notch_along(path)
    if on_edge[0]:
        return _slit_or_t(path[0], path[1:])
    return _slit_or_t(path[-1], path[-2::-1]) if on_edge[-1] else None


def with_strokes_joined(markings: list[Marking]) -> list[Marking]:
    """A pen may be lifted within a notch: a bar across the tip of a slit makes a T, and two slits with one tip a V."""
    strokes = [each for each in markings if each.role in ("notch", "line") and _is_a_short_stroke(each)]
    slits = [each for each in strokes if each.role == "notch"]
    if not slits or len(strokes) < 2:
        return markings
    ends = np.array([each.points for each in strokes])
    joints = shapely.STRtree(shapely.points(np.vstack([ends.mean(axis=1), ends[:, 1]])))
    meetings = joints.query(shapely.points([slit.points[1] for slit in slits]), "dwithin", ROUNDING_MM)
    joined: dict[Marking, Marking | None] = {}
    for at, joint in meetings.T.tolist():
        slit, other = slits[at], strokes[joint % len(strokes)]
        if slit is other or slit in joined or other in joined:
            continue
        if joint < len(strokes):
            joined |= {slit: replace(slit, kind="t", size=math.dist(*other.points)), other: None}
        elif other.role == "notch" and (notch := notch_along(np.array([*slit.points, other.points[0]]))):
            joined |= {slit: notch, other: None}
    return [kept for each in markings if (kept := joined.get(each, each))] if joined else markings


def _is_a_short_stroke(marking: Marking) -> bool:
    return len(marking.points) == 2 and not marking.kind and SLIT_MM < math.dist(*marking.points) <= NOTCH_MM


def _notch(foot: Points, tip: Points, kind: str = "", width: float = 0.0) -> Marking:
    return Marking("notch", (as_point(foot), as_point(tip)), size=float(width), kind=kind)


def without_notches(line: Points) -> tuple[Points, list[Marking]]:
    """A cut line with the notches that are cut into it bridged, and those notches.

    A line that is open has no inside, so only its slits and Ts can be told from its shape.
    """
    line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
    is_closed = line[0].tolist() == line[-1].tolist()
    points = line[:-1] if is_closed else line
    steps, count = np.concatenate([points[1:], points[:1]]) - points, len(points)
    headings = np.arctan2(steps[:, 1], steps[:, 0])
    inward = np.sign((points[:, 0] * steps[:, 1] - points[:, 1] * steps[:, 0]).sum()) if is_closed else 0
    is_corner = np.abs(_turn(np.diff(headings, prepend=headings[-1:]))) > TURN_IN
    corners = np.flatnonzero(is_corner).tolist()
    spots = dict(zip(corners, points[corners].tolist(), strict=True))
    kept, notches = np.ones(count, bool), []
    for number, first in enumerate(corners):
        for last in corners[number + 1 : number + MOST_POINTS] + corners[: min(number, MOST_POINTS) * is_closed]:
            length = (last - first) % count
            if length >= min(MOST_POINTS, count - 2 * is_closed):
                break
            if length < 2 or (mouth := math.dist(spots[first], spots[last])) > WIDEST_MOUTH_MM:
                continue
            way = np.arange(first, first + length + 1) % count
            if not kept[way].all():
                break
            runs_on = abs(_turn(headings[last] - headings[first - 1])) <= RUNS_ON
            if mouth > SLIT_MM and not (runs_on and _is_dent(points[way], inward, headings[first - 1])):
                continue
            if notch := notch_along(points[way]):
                notches.append(notch)
                kept[way[1:-1]] = False
                break
    if not notches:
        return line, []
    return np.vstack([points[kept], points[kept][:1]]) if is_closed else points[kept], notches


def _turn(angles: Points) -> Points:
    return (angles + math.pi) % math.tau - math.pi


def _is_dent(path: Points, inward: float, heading: float) -> bool:
    """Whether the path leaves a line that runs at `heading` toward the inside, and comes back to it."""
    mouth, offsets = path[-1] - path[0], path[1:-1] - path[0]
    inside = inward * (mouth[0] * offsets[:, 1] - mouth[1] * offsets[:, 0]) > 0
    return bool(inside.all()) and abs(math.remainder(math.atan2(mouth[1], mouth[0]) - heading, math.tau)) <= RUNS_ON


def notch_along(path: Points) -> Marking | None:
    """The notch that a path from the cut line and back to it cuts, if it has the size of one."""
    foot, width = (path[0] + path[-1]) / 2, math.dist(path[0], path[-1])
    if width <= SLIT_MM:
        return _slit_or_t(foot, path[1:-1])
    along = (path[-1] - path[0]) / width
    across = np.array([-along[1], along[0]])
    x, y = (path - foot) @ along, (path - foot) @ across
    depth = np.abs(y).max()
    if not max(SHALLOWEST_MM, LEAST_STEEPNESS * width) <= depth <= NOTCH_MM or np.ptp(x) > width + 2 * SLIT_MM:
        return None
    tip = foot + across * y[np.abs(y).argmax()]
    if len(path) > 3:
        filled = shapely.Polygon(path).area / (width * depth)
        return _notch(foot, tip, "castle" if filled > SQUARE or len(path) == 4 else "u", width)
    if abs(x[1]) < (0.5 - UPRIGHT_SIDE) * width:
        return _notch(foot, path[1], "v", width)
    return _notch(path[0] if x[1] < 0 else path[-1], path[1], "check", width)


def _slit_or_t(foot: Points, points: Points) -> Marking | None:
    """A T has a bar across the end of its stem."""
    reach = np.hypot(*(points - foot).T)
    if not SHALLOWEST_MM <= reach.max() <= NOTCH_MM:
        return None
    tip = points[reach.argmax()]
    if _offsets(points, foot, tip).max() <= SLIT_MM:
        far = points[reach >= reach.max() - ROUNDING_MM]
        return _notch(foot, far.mean(axis=0))
    stem = points[0]
    if math.dist(foot, stem) < SHALLOWEST_MM:
        return None
    way = (stem - foot) / math.dist(foot, stem)
    if np.abs((points - stem) @ way).max() > SLIT_MM:
        return None
    return _notch(foot, stem, "t", 2 * _offsets(points, foot, stem).max())


def _offsets(points: Points, foot: Points, tip: Points) -> Points:
    way = (tip - foot) / math.dist(foot, tip)
    return np.abs((points - foot) @ np.array([-way[1], way[0]]))
