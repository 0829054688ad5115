"""What the lines on a piece of a marker file are: its grain arrow, notches, drill holes and pen lines."""

import math
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.read.cad.lines import TOUCH, is_closed, segments_of
from marker_compact.read.cad.notches import DEEPEST, SHALLOWEST, SLIT_WIDTH, WIDEST, notch_shape, stroke_as_notch
from marker_compact.read.cad.outlines import Outline
from marker_compact.read.formats.shapes import Shape
from marker_compact.svg.transforms import Points

LARGEST_DRILL = 15.0
ROUND = 0.94
"""Of a circle's area for its length. An octagon has 0.95."""
ARROW_POINTS = 10
"""The most that an arrow with two closed heads has."""
MOST_SHAFTS = 20
BARB_ANGLES = (math.radians(5), math.radians(65))
SHORTEST_SHAFT, PLAIN_SHAFT = 5.0, 30.0
"""Millimetres. A shaft shorter than the second needs two barbs, or it may be a stroke of a letter."""
RIGHT_ON, SQUARELY = 0.06, 0.9
LONG_ARROW = 100.0
LETTER, LETTER_SPACE = 20.0, 4.0
CROWD = 9
"""So many small strokes within a letter's square are no notches: two double T notches have eight."""
MOST_SMALL_MARKS = 2000
"""On one piece. More are lettering or hatching, and are not searched for drill holes."""


def as_lettering(shapes: list[Shape]) -> list[Shape]:
    """Small strokes that stand in crowds are words in a stroke font. They get the role of a label."""
    small = [index for index, each in enumerate(shapes) if each.is_stroke and not each.role and each.extent <= LETTER]
    small = [index for index in small if not shapes[index].size]
    lines = np.array([shapely.linestrings(shapes[index].points) for index in small], object)
    if len(lines) < CROWD:
        return shapes
    # Counted in cells of a grid, as the pairs of strokes in a dense text are too many to list.
    centres = shapely.get_coordinates(shapely.centroid(lines))
    crowded = np.zeros(len(lines), bool)
    for shift in ((0, 0), (0, 0.5), (0.5, 0), (0.5, 0.5)):
        cells = np.floor(centres / LETTER + shift) @ (1, 2**26)
        _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
        crowded |= counts[cell] >= CROWD
    beside = shapely.STRtree(lines[crowded]).query_nearest(lines[~crowded], LETTER_SPACE, all_matches=False)[0]
    crowded[np.flatnonzero(~crowded)[beside]] = True
    letters = set(np.array(small)[crowded].tolist())
    return [replace(shape, role="label") if index in letters else shape for index, shape in enumerate(shapes)]


def has_another_arrow(marks: list[Shape]) -> bool:
    """Whether the pen lines still hold an arrow, once the grain line is taken out."""
    arrow, _ = _arrow([mark for mark in marks if mark.role == "line"])
    return arrow is not None and math.dist(*arrow) >= LONG_ARROW


def sort_marks(shapes: list[Shape], outline: Outline) -> tuple[list[Shape], Points | None]:
    """The shapes with their roles, less those that only draw the cut line; and the grain line, from tail to head."""
    edge = outline.cloth.boundary
    shapely.prepare(edge)
    marks: list[Shape] = []
    lines: list[Shape] = []
    lettering: list[Shape] = []
    for shape in shapes:
        if not shape.is_stroke or shape.role in ("drill", "seam", "grain", "fold") or shape.settings:
            marks.append(replace(shape, role=shape.role or "drill"))
        elif shape.role == "label" and not _stands_on(shape.points, edge):
            lettering.append(replace(shape, role="line"))
        elif shape.role != "line" and (notch := stroke_as_notch(shape.points, edge)):
            marks.append(notch)
        elif shape.role == "notch":
            marks.append(shape)
        elif not _runs_along(shape.points, edge):
            lines.append(shape)
    marks, lines = _with_bars(marks, lines)
    marks, lettering = _with_bars(marks, lettering)
    grain = next((mark.points[[0, -1]] for mark in marks if mark.role == "grain" and mark.extent), None)
    if grain is None:
        # An arrow's barbs may stand among the letters.
        grain, rest = _grain([*lines, *lettering])
        left = set(rest)
        lines, lettering = ([each for each in own if each in left] for own in (lines, lettering))
    drills, lines = _drills(lines, lettering)
    kept = [*lettering, *(mark for mark in marks if mark.role != "grain")]
    return [*kept, *drills, *(replace(line, role="line", layer=line.role or "") for line in lines)], grain


def _stands_on(points: Points, edge: shapely.Geometry) -> bool:
    """Whether a stroke starts right on the cut line and leaves it squarely, as a letter hardly ever does."""
    if not edge.dwithin(shapely.Point(points[0]), RIGHT_ON):
        return False
    step = math.dist(points[0], points[1])
    return step >= 2 * SHALLOWEST and edge.distance(shapely.Point(points[1])) > SQUARELY * step


def _runs_along(points: Points, edge: shapely.Geometry) -> bool:
    probes = np.vstack([points, (points[:-1] + points[1:]) / 2])
    if not edge.dwithin(shapely.Point(probes[-1]), DEEPEST):
        return False
    return bool(shapely.dwithin(edge, shapely.points(probes), SLIT_WIDTH).all())


def _with_bars(marks: list[Shape], lines: list[Shape]) -> tuple[list[Shape], list[Shape]]:
    """A short line across the tip of a slit makes it a T."""
    bars = [line for line in lines if len(line.points) == 2 and line.extent <= 2 * WIDEST]
    slits = [index for index, mark in enumerate(marks) if mark.role == "notch" and mark.is_stroke and not mark.settings]
    if not bars or not slits:
        return marks, lines
    tips = shapely.points([marks[index].points[-1] for index in slits])
    middles = shapely.STRtree(shapely.points([bar.points.mean(axis=0) for bar in bars]))
    marks, used = list(marks), set()
    for slit, bar in middles.query(tips, "dwithin", TOUCH).T.tolist():
        foot, tip = marks[slits[slit]].points[[0, -1]]
        marks[slits[slit]] = notch_shape(foot, tip, "t", math.dist(*bars[bar].points))
        used.add(bars[bar])
    return marks, [line for line in lines if line not in used]


def _grain(lines: list[Shape]) -> tuple[Points | None, list[Shape]]:
    """An arrow, or else the longest lone line that runs along the marker; and the lines that are left."""
    grain, drawn = _arrow(lines)
    level = [line for line in lines if len(line.points) == 2 and np.ptp(line.points[:, 1]) <= TOUCH]
    if grain is None and level and (longest := max(level, key=lambda line: line.extent)).extent >= PLAIN_SHAFT:
        grain, drawn = longest.points, {longest}
    return grain, [line for line in lines if line not in drawn]


def _arrow(lines: list[Shape]) -> tuple[Points | None, set[Shape]]:
    """The longest straight line that has a head, and the strokes that draw both."""
    simple = [line for line in lines if len(line.points) <= ARROW_POINTS]
    segments = segments_of([line.points for line in simple])
    owners = np.repeat(np.arange(len(simple)), [len(line.points) - 1 for line in simple]).astype(int)
    lengths = np.hypot(*(segments[:, 1] - segments[:, 0]).T)
    for index in np.argsort(-lengths, kind="stable")[:MOST_SHAFTS]:
        if lengths[index] < SHORTEST_SHAFT:
            break
        shaft = segments[index]
        at_end, at_start = _barbs(shaft, segments, lengths), _barbs(shaft[::-1], segments, lengths)
        if max(len(at_end), len(at_start)) >= (1 if lengths[index] >= PLAIN_SHAFT else 2):
            strokes = {simple[owner] for owner in owners[[index, *at_end, *at_start]]}
            return shaft if len(at_end) >= len(at_start) else shaft[::-1], strokes
    return None, set()


def _barbs(shaft: Points, segments: Points, lengths: Points) -> list[int]:
    """The short segments that slant back from the shaft's second end."""
    length = math.dist(*shaft)
    back, reach = (shaft[0] - shaft[1]) / length, np.hypot(*(segments - shaft[1]).transpose(2, 0, 1))
    found = []
    for index in np.flatnonzero((reach.min(axis=1) <= TOUCH) & (lengths > 2 * TOUCH) & (lengths <= length / 2)):
        way = segments[index, reach[index].argmax()] - shaft[1]
        if math.cos(BARB_ANGLES[1]) <= way @ back / np.hypot(*way) <= math.cos(BARB_ANGLES[0]):
            found.append(int(index))
    return found


def _drills(lines: list[Shape], lettering: list[Shape]) -> tuple[list[Shape], list[Shape]]:
    """Small circles, and crosses or stars. Those of a stroke font's words stand close to other small strokes."""
    small = [line for line in lines if line.extent <= LARGEST_DRILL]
    if not small or len(small) > MOST_SMALL_MARKS:
        return [], lines
    centres = np.array([(line.points.min(axis=0) + line.points.max(axis=0)) / 2 for line in small])
    strokes = shapely.STRtree([shapely.linestrings(each.points) for each in (*small, *lettering)])
    drills, used = [], set()
    for line, centre in zip(small, centres, strict=True):
        apart = np.hypot(*(centres - centre).T)
        mark = [small[index] for index in np.flatnonzero(apart <= TOUCH)]
        alone = len(mark) == len(strokes.query(shapely.Point(centre), "dwithin", line.extent + LETTER_SPACE))
        circles = [each for each in mark if each.size or (alone and _is_round(each.points))]
        if line not in used and (circles or (alone and _is_cross(mark))):
            diameter = min((each.size or each.extent for each in circles), default=0.0)
            drills.append(Shape("drill", centre[None], size=diameter, role="drill"))
            used.update(mark)
    return drills, [line for line in lines if line not in used]


def _is_round(points: Points) -> bool:
    return is_closed(points) and (
        4 * math.pi * shapely.Polygon(points).area > ROUND * shapely.linestrings(points).length ** 2
    )


def _is_cross(mark: list[Shape]) -> bool:
    headings = {round(math.atan2(*(each.points[-1] - each.points[0])) % math.pi, 1) for each in mark}
    return len(headings) > 1 and all(len(each.points) == 2 for each in mark)
