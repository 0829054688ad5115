"""Marks and grain lines that are put on a piece by hand, and found again on it in another shape."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Correction, Marking, PatternPiece, Point, Segment
from marker_compact.order.matches.spots import nearest_spot, spots_of
from marker_core import MarkerError

NOTCH_DEPTH_MM = 5.0
DRILL_MM = 3.0
SAME_MARK_MM = 20.0
"""By so much a mark may lie elsewhere in another size, or in a corrected file."""
ON_A_SPOT_MM = 0.1
GRAIN_LINE_SHARE = 0.6
"""Of the piece's length along it."""


def new_mark(piece: PatternPiece, role: str, at: Point) -> Marking:
    if role == "drill":
        if not piece.outline.contains(shapely.Point(at)):
            raise MarkerError(f'A drill hole must lie inside "{piece.name}". Click there.')
        return Marking("drill", (at,), size=DRILL_MM)
    rim = shapely.orient_polygons(piece.outline).exterior
    along = rim.project(shapely.Point(at))
    before, foot, after = (complex(*rim.interpolate((along + step) % rim.length).coords[0]) for step in (-1, 0, 1))
    tip = foot + (after - before) / abs(after - before) * 1j * NOTCH_DEPTH_MM
    return Marking("notch", ((foot.real, foot.imag), (tip.real, tip.imag)))


def mark_at(piece: PatternPiece, roles: Iterable[str], at: Point, reach: float) -> Marking | None:
    point = shapely.Point(at)
    gaps = {x: shapely.multipoints(x.points).convex_hull.distance(point) for x in piece.markings if x.role in roles}
    return min((mark for mark in gaps if gaps[mark] <= reach), key=gaps.__getitem__, default=None)


def with_mark(said: Correction, mark: Marking) -> Correction:
    return replace(said, marks_added=(*said.marks_added, mark))


def without_mark(said: Correction, mark: Marking) -> Correction:
    if mark in said.marks_added:
        return replace(said, marks_added=tuple(each for each in said.marks_added if each != mark))
    return replace(said, marks_removed=(*said.marks_removed, mark))


def fitted(at: Point, old: Polygon, new: Polygon) -> Point:
    """The place on an outline that answers to one on the same piece in another size."""
    (old_low, old_high), (new_low, new_high) = (np.reshape(each.bounds, (2, 2)) for each in (old, new))
    x, y = (np.array(at) - old_low) * (new_high - new_low) / (old_high - old_low) + new_low
    return float(x), float(y)


def same_spot(at: Point, old: PatternPiece, new: PatternPiece) -> Point:
    """For a match point, on the piece in another size or shape: at the same notch, drill hole, corner or seam."""
    there = fitted(at, old.outline, new.outline)
    for kind, spots in spots_of(old).items():
        if spots.dwithin(shapely.Point(at), ON_A_SPOT_MM):
            return nearest_spot([spots_of(new)[kind]], there, 2 * SAME_MARK_MM) or there
    return there


def with_marks_carried(said: Correction, old: PatternPiece, new: PatternPiece) -> Correction:
    """Onto a new reading of their piece. A mark that its file now has is not added a second time."""
    if old.outline == new.outline and old.markings == new.markings:
        return said
    removed = []
    for mark in said.marks_removed:
        reach = math.inf if mark.role == "grain" else SAME_MARK_MM
        if same := mark_at(new, [mark.role], fitted(mark.points[0], old.outline, new.outline), reach):
            was_there_too = mark_at(old, [mark.role], fitted(same.points[0], new.outline, old.outline), reach)
            removed += [same] if was_there_too in said.marks_removed else []
    added = []
    for mark in said.marks_added:
        if mark.role == "match":
            is_there = bool(mark.text) and any(x.text == mark.text and x not in removed for x in new.match_points)
            added += [] if is_there else [replace(mark, points=(same_spot(mark.points[0], old, new),))]
            continue
        at = fitted(mark.points[0], old.outline, new.outline)
        is_on_it = mark.role == "notch" or new.outline.contains(shapely.Point(at))
        if is_on_it and mark_at(new, [mark.role], at, NOTCH_DEPTH_MM / 2) in (None, *removed):
            added.append(new_mark(new, mark.role, at))
    return replace(said, marks_added=tuple(added), marks_removed=tuple(removed))


def grain_line(outline: Polygon, degrees: float) -> Segment:
    """Through the roomiest part of the piece, and wholly on it."""
    centre = np.array(shapely.maximum_inscribed_circle(outline).coords[0])
    way = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
    across = outline.intersection(shapely.LineString([centre - outline.length * way, centre + outline.length * way]))
    chord = min(shapely.get_parts(across), key=lambda part: part.distance(shapely.Point(centre)))
    middle, half = np.array(chord.centroid.coords[0]), GRAIN_LINE_SHARE * chord.length / 2 * way
    (x1, y1), (x2, y2) = (middle - half).tolist(), (middle + half).tolist()
    return (x1, y1), (x2, y2)
