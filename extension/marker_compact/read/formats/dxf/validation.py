"""ASTM's validation curves. They often hold the true curve, where the line itself has only its key points."""

import math
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.read.cad.lines import is_closed
from marker_compact.read.formats.shapes import Shape
from marker_compact.svg.transforms import Points

VALIDATES = {"84": "1", "85": "8", "86": "11", "87": "14"}
ON_CURVE = 1.0
"""Millimetres within which a line's points lie on its own curve."""
MOST_CANDIDATES = 20
PROBES = 20
"""Points of a curve that are enough to tell which of two lines it follows."""


def with_true_curves(shapes: list[Shape]) -> list[Shape]:
    """Each line replaced by its validation curve, where that is the finer of the two."""
    curves = [shape for shape in shapes if shape.layer in VALIDATES and shape.is_stroke]
    if not curves:
        return shapes
    result = list(shapes)
    for curve, indices in _lines_of(curves, shapes).items():
        for index in _nearest(curve.points, indices, shapes):
            line, finer = result[index], curve.points
            if refines(finer, line.points):
                backward = math.dist(finer[0], line.points[0]) > math.dist(finer[-1], line.points[0]) + ON_CURVE
                result[index] = replace(line, points=finer[:: -1 if backward else 1])
    return result


def _lines_of(curves: list[Shape], shapes: list[Shape]) -> dict[Shape, list[int]]:
    """For each curve, the lines that it may stand for."""
    tree = shapely.STRtree([shapely.linestrings(curve.points) for curve in curves])
    lines: dict[Shape, list[int]] = {}
    for index, shape in enumerate(shapes):
        if shape.is_stroke and shape.layer in VALIDATES.values():
            near = sorted(tree.query(shapely.Point(shape.points[0]), "dwithin", ON_CURVE).tolist())[:MOST_CANDIDATES]
            for curve in (curves[each] for each in near):
                if VALIDATES[curve.layer] == shape.layer and _same_ends(curve.points, shape.points):
                    lines.setdefault(curve, []).append(index)
    return lines


def _nearest(curve: Points, indices: list[int], shapes: list[Shape]) -> list[int]:
    """The straight edge of a half disc has the ends of its arc, and must not get the arc's curve."""
    if len(indices) == 1:
        return indices
    probes = shapely.points(curve[:: max(1, len(curve) // PROBES)])
    apart = [shapely.distance(shapely.linestrings(shapes[index].points), probes).max() for index in indices]
    near_enough = min(apart) + ON_CURVE
    return [index for index, distance in zip(indices, apart, strict=True) if distance <= near_enough]


def _same_ends(curve: Points, line: Points) -> bool:
    ends = curve[[0, -1]]
    apart = min(np.hypot(*(ends[::way] - line[[0, -1]]).T).max() for way in (1, -1))
    return bool(apart <= ON_CURVE or (is_closed(curve) and is_closed(line)))


def refines(curve: Points, line: Points) -> bool:
    """Whether the curve has more points, the same ends, and runs through every point of the line."""
    if len(curve) <= len(line) or not _same_ends(curve, line):
        return False
    path = shapely.linestrings(curve)
    shapely.prepare(path)
    return bool(shapely.dwithin(path, shapely.points(line), ON_CURVE).all())
