"""A block's notches, each once, as strokes from their points into the piece."""

import math
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.read.cad.notches import SLIT_WIDTH, notch_along, notch_shape
from marker_compact.read.formats.dxf.aama import JOIN, NOTCH_KINDS, BlockPiece
from marker_compact.read.formats.shapes import Shape
from marker_compact.svg.transforms import Points

USUAL_DEPTH = 4.0
DEPTHS = (1.99, 30.0)
"""Millimetres. A shallower notch cannot be seen in cloth: such a depth is meant in another unit, or not at all."""
ON_CUT_LINE = 1.0
WIDEST_ALLOWANCE = 80.0
ASIDE = 0.5
"""A notch on the seam line may lie so far aside from its twin on the cut line, as a share of the allowance."""


def notches_of(piece: BlockPiece) -> list[Shape]:
    marks = piece.marked("notch")
    if not marks:
        return []
    edge = piece.area.boundary
    shapely.prepare(edge)
    notches = [_from_dot(mark, piece, edge) if mark.is_dot else _from_stroke(mark) for mark in marks]
    return _once_each(notches, edge)


def _once_each(notches: list[Shape], edge: shapely.Geometry) -> list[Shape]:
    """A notch may be given twice at one place, or on both the cut line and the seam line."""
    notches = list({tuple(notch.points.round(1).flat): notch for notch in notches}.values())
    lines = np.array([shapely.linestrings(notch.points) for notch in notches], object)
    on_edge = shapely.dwithin(edge, lines, ON_CUT_LINE)
    feet = shapely.points([notch.points[0] for notch in notches])
    outer = shapely.STRtree(feet[on_edge])
    kept = []
    for notch, foot, is_outer in zip(notches, feet, on_edge, strict=True):
        allowance = 0.0 if is_outer else edge.distance(foot)
        reach = math.hypot(allowance, ASIDE * allowance) + JOIN
        if is_outer or allowance > WIDEST_ALLOWANCE or not len(outer.query(foot, "dwithin", reach)):
            kept.append(notch)
    return kept


def _from_stroke(stroke: Shape) -> Shape:
    kind = NOTCH_KINDS.get(stroke.layer, "slit")
    if len(stroke.points) > 2 and (drawn := notch_along(stroke.points)):
        return drawn
    return stroke if kind == "slit" else replace(stroke, settings=(("notch", kind),))


def _from_dot(dot: Shape, piece: BlockPiece, edge: shapely.Geometry) -> Shape:
    """Programs differ on which way a notch's angle points, or omit it."""
    at = dot.points[0]
    depth = dot.size if DEPTHS[0] <= dot.size <= DEPTHS[1] else USUAL_DEPTH
    width = dot.width if SLIT_WIDTH < dot.width <= DEPTHS[1] else 0.0
    kind = NOTCH_KINDS.get(dot.layer, "slit")
    kind = "v" if kind == "slit" and width else kind
    if (way := _along_mirror_line(at, piece)) is not None:
        return notch_shape(at, at + depth * way, kind, width)
    reach = edge.distance(shapely.Point(at)) + 3 * depth
    near = shapely.clip_by_rect(edge, *(at - reach), *(at + reach))
    stated = [] if dot.angle is None else [dot.angle, dot.angle + math.pi]
    for angles, least in ((np.array(stated), depth / 4), (np.radians(np.arange(0, 360, 2.0)), -math.inf)):
        if len(angles):
            tips = at + depth * np.column_stack([np.cos(angles), np.sin(angles)])
            room = shapely.distance(shapely.points(tips), near)
            room[~shapely.contains_xy(piece.area, *tips.T)] *= -1
            if room.max() > least:
                break
    return notch_shape(at, tips[room.argmax()], kind, width)


def _along_mirror_line(at: Points, piece: BlockPiece) -> Points | None:
    """A notch at an end of the mirror line is one slit along that line, once the piece is unfolded."""
    for line in piece.marked("fold"):
        for end, other in (line.points[[0, -1]], line.points[[-1, 0]]):
            if math.dist(at, end) <= JOIN < math.dist(end, other):
                return (other - end) / math.dist(end, other)
    return None
