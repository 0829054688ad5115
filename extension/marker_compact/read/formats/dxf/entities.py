"""One DXF entity as shapes. ezdxf knows the curves, the text codes and the coordinate systems.

Lines, points, texts and polylines are read from their records: ezdxf's objects for them take several times as long
(benchmarks/reading_dxf.py).
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, pairwise
from typing import Any

import numpy as np
from ezdxf import path
from ezdxf.entities import factory
from ezdxf.lldxf.encoding import decode_mif_to_unicode
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.lldxf.repair import tag_reorder_layer
from ezdxf.lldxf.tagger import tag_compiler
from ezdxf.lldxf.types import TYPE_TABLE, DXFTag
from ezdxf.math import OCS, ConstructionArc, Vec3, arc_angle_span_deg, bulge_to_arc
from ezdxf.tools.text import plain_text

from marker_compact.read.formats.dxf.records import Record, number
from marker_compact.read.formats.shapes import MAX_POINTS, MAX_SHAPES, Shape
from marker_compact.svg.pens import Pen
from marker_compact.svg.transforms import Points
from marker_core import MarkerError

STROKES = {"LINE", "POLYLINE", "LWPOLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "HATCH"}
DRAWN = {*STROKES, "POINT", "TEXT", "ATTRIB", "MTEXT"}
MAX_CURVE_POINTS = 50_000
MAX_DEGREE = 11
"""Of a spline; AutoCAD's own limit."""
CLOSED, SPACE_CURVE, MESH = 1, 8, 16 | 64
"""Flags of a polyline."""
FRAME_POINT = 16
"""Flag of a vertex that steers a fitted curve, and does not lie on it."""
LINE_SPACING = 5 / 3


def load(record: Record) -> Any:
    """The ezdxf entity, bound to no document."""
    tags = [DXFTag(0, record.kind)]
    for code, value in record.tags:
        kind = TYPE_TABLE.get(code)
        tags.append(DXFTag(code, kind(number(value)) if kind else value))
    tags.append(DXFTag(0, "EOF"))
    return factory.load(ExtendedTags(list(tag_compiler(tag_reorder_layer(iter(tags))))[:-1]))


def decoded(text: str) -> str:
    """With DXF's escapes for other scripts undone, and with nothing that XML cannot hold."""
    text = re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), decode_mif_to_unicode(text))
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return re.sub(r"[\x00-\x1f\x7f\ufffe\uffff]", " ", text).strip()


def shapes_of(record: Record, layer: str, pen: Pen, tolerance: float) -> Iterator[Shape]:
    """In the coordinates of the entity's block. Curves stray from their chords by `tolerance` at most."""
    shape = partial(Shape, layer, pen=pen)
    if record.kind == "LINE":
        yield shape(np.array([record.point(10), record.point(11)]))
    elif record.kind == "POINT":
        angle = math.radians(record.number(50)) if record.get(50) else None
        yield shape(
            np.array([record.point(10)]), size=abs(record.number(30)), angle=angle, width=abs(record.number(39))
        )
    elif record.kind in ("POLYLINE", "LWPOLYLINE"):
        if len(points := _polyline(record, tolerance)) > 1:
            yield shape(points)
    elif record.kind in ("TEXT", "ATTRIB"):
        yield from _text(record, shape)
    elif record.kind == "MTEXT":
        yield from _paragraph(load(record), shape)
    elif record.kind == "HATCH":
        yield from (shape(points, role="hatch") for points in _hatch(record, tolerance) if len(points) > 1)
    elif record.kind == "SPLINE" and record.number(71) > MAX_DEGREE:
        raise ValueError("its degree is too high")
    else:
        if record.kind in ("ARC", "CIRCLE"):
            _check_arc(record.number(40), record.number(50), record.number(51, 360), tolerance)
        if len(points := _flat(load(record).flattening(tolerance))) > 1:
            yield shape(points, size=2 * abs(record.number(40)) if record.kind == "CIRCLE" else 0.0)


def _hatch(record: Record, tolerance: float) -> Iterator[Points]:
    for boundary in path.from_hatch(load(record)):
        # ezdxf flattens a whole curve before it yields a point, so its size is judged beforehand.
        _check_count(
            math.sqrt(np.abs([vertex.xyz for vertex in boundary.control_vertices()]).max(initial=0) / tolerance)
        )
        yield _flat(boundary.flattening(tolerance))


def _flat(vertices: Iterable[Vec3]) -> Points:
    points = [(vertex.x, vertex.y) for vertex in islice(vertices, MAX_CURVE_POINTS)]
    _check_count(len(points))
    return np.array(points).reshape(-1, 2)


def hold_shapes(shapes: float, points: float) -> None:
    if not (shapes <= MAX_SHAPES and points <= MAX_POINTS):
        raise MarkerError(
            f"With its blocks expanded, the DXF is over the limit of {MAX_SHAPES:,} shapes or {MAX_POINTS:,} "
            "points. Export fewer sizes or pieces."
        )


def _check_count(count: float) -> None:
    if not count < MAX_CURVE_POINTS:
        raise MarkerError("The DXF has a curve far too large for cloth. Remove it, or check the drawing's unit.")


def _check_arc(radius: float, start: float, end: float, tolerance: float) -> None:
    """ezdxf lists all of an arc's angles before it yields a point."""
    _check_count(math.radians(arc_angle_span_deg(start, end) or 360) * math.sqrt(abs(radius) / (8 * tolerance)))


def _in_plan(record: Record, points: Points) -> Points:
    """Out of the entity's own coordinate system, which is how CAD programs store what was mirrored."""
    normal = Vec3(record.number(210), record.number(220), record.number(230, 1.0))
    if normal.is_null or normal == Vec3(0, 0, 1):
        return points
    system = OCS(normal)
    return points @ np.array([system.ux.xyz[:2], system.uy.xyz[:2]])


def _polyline(record: Record, tolerance: float) -> Points:
    flags = int(record.number(70))
    if record.kind == "LWPOLYLINE":
        corners = _light_corners(record)
    else:
        vertices = (vertex for vertex in record.children if not int(vertex.number(70)) & FRAME_POINT)
        corners = [(number(each.values[10]), number(each.values[20]), each.number(42)) for each in vertices]
    if flags & CLOSED:
        corners += corners[:1]
    points = [corner[:2] for corner in corners[:1]]
    for (x0, y0, bulge), (x1, y1, _) in pairwise(corners):
        if bulge and abs(bulge) * math.hypot(x1 - x0, y1 - y0) / 2 > tolerance:
            points += _bulge((x0, y0), (x1, y1), bulge, tolerance)
            hold_shapes(1, len(points))
        points.append((x1, y1))
    flat = np.array(points).reshape(-1, 2)
    return flat if flags & SPACE_CURVE else _in_plan(record, flat)


def _light_corners(record: Record) -> list[tuple[float, float, float]]:
    """Each x, y and bulge. ezdxf wants subclass markers here, which many programs leave out."""
    corners: list[dict[int, float]] = []
    for code, value in record.tags:
        if code == 10:
            corners.append({})
        if code in (10, 20, 42):
            corners[-1][code] = number(value)
    return [(corner[10], corner[20], corner.get(42, 0.0)) for corner in corners]


def _bulge(start: tuple[float, float], end: tuple[float, float], bulge: float, tolerance: float) -> list:
    """The points of the arc between its ends."""
    centre, first, last, radius = bulge_to_arc(start, end, bulge)
    arc = ConstructionArc(centre, radius, math.degrees(first), math.degrees(last))
    _check_arc(radius, arc.start_angle, arc.end_angle, tolerance)
    points = [(point.x, point.y) for point in arc.flattening(tolerance)][1:-1]
    return points if bulge > 0 else points[::-1]


def _text(record: Record, shape: Callable[..., Shape]) -> Iterator[Shape]:
    if text := decoded(plain_text(record.get(1))):
        anchor = {1: "middle", 2: "end", 4: "middle"}.get(int(record.number(72)), "start")
        at = _in_plan(record, np.array([record.point(11 if anchor != "start" and record.get(11) else 10)]))
        yield shape(at, text, abs(record.number(40)), math.radians(record.number(50)), anchor)


def _paragraph(entity: Any, shape: Callable[..., Shape]) -> Iterator[Shape]:
    height, angle = abs(entity.dxf.char_height), math.radians(entity.get_rotation())
    row, column = divmod((entity.dxf.attachment_point - 1) % 9, 3)
    lines = entity.plain_text(split=True, fast=False)  # The fast one drops the words between some codes and a ";".
    depth = 1 + LINE_SPACING * (len(lines) - 1)
    down = height * np.array([math.sin(angle), -math.cos(angle)])
    for index, line in enumerate(lines):
        if text := decoded(line):
            at = np.array([entity.dxf.insert.xyz[:2]]) + down * (1 + LINE_SPACING * index - depth * row / 2)
            yield shape(at, text, height, angle, ("start", "middle", "end")[column])
