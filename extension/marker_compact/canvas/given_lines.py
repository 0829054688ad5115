"""A piece's art with the grain line, folds and marks that its user has given it, and without those taken off."""

from collections.abc import Sequence

import numpy as np
import shapely

from marker_compact.model.pattern import Correction, Marking, Matrix, Point
from marker_compact.model.transforms import inverse
from marker_compact.store import attributes, statements
from marker_compact.store.matches import parse_match
from marker_compact.svg import shapes
from marker_compact.svg.document import Element, tag
from marker_compact.svg.drawn import Part
from marker_compact.svg.editor import remove
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.transforms import apply, matrix_within

MARK_REACH_MM = 10.0
"""All the ink of a notch, a drill hole or an arrowhead lies this near to what it was read as."""
TOUCHING_MM = 3.5
"""And some of it this near, as a notch may stop short of the cut line."""


def with_given_lines(drawn: Sequence[Part], said: Correction) -> tuple[Part, ...]:
    parts = list(drawn)
    for mark in said.marks_removed:
        (_rub_out_match_point if mark.role == "match" else _rub_out)(parts, mark)
    for role, lines in (("grain", said.grain and (said.grain,)), ("fold", said.folds)):
        if lines is not None:
            statements.retire_lines(drawn, role)
            parts = _still_there(parts)
            parts += [statements.add_line(parts[0], line, role) for line in lines]
    parts = _still_there(parts)
    drawn_names = {attributes.get(each, "match") for part in parts for each in part.element.iter("{*}*")}
    added = (mark for mark in said.marks_added if mark.role != "match" or mark.text not in drawn_names or not mark.text)
    return *parts, *(_added(parts[0], mark) for mark in added)


def _added(beside: Part, mark: Marking) -> Part:
    if mark.role != "match":
        return statements.add_line(beside, _points_of(mark), mark.role)
    parent = beside.element.getparent()
    assert parent is not None
    beside.element.addnext(circle := statements.add_match_point(parent, inverse(beside.parent_matrix), mark))
    return Part(circle, beside.parent_matrix)


def _rub_out_match_point(parts: Sequence[Part], mark: Marking) -> None:
    for part in _still_there(parts):
        for element in list(part.element.iter("{*}*")):
            stated = attributes.settings(element)
            if "match" in stated and parse_match(stated, mark.points[0], "A shape").text == mark.text:
                lines = _lines_of(element, part.parent_matrix @ matrix_within(element, part.element))
                if not lines or shapely.GeometryCollection(lines).dwithin(shapely.Point(mark.points[0]), MARK_REACH_MM):
                    remove(element)


def _still_there(parts: Sequence[Part]) -> list[Part]:
    return [part for part in parts if part.element.getparent() is not None]


def _points_of(mark: Marking) -> Sequence[Point]:
    if len(mark.points) > 1:
        return mark.points
    return list(shapely.Point(mark.points[0]).buffer(mark.size / 2, quad_segs=6).exterior.coords)[:-1]


def _rub_out(parts: Sequence[Part], mark: Marking) -> None:
    """Only the stroke that lies nearest, and those that touch it, as a double notch has its twin close by."""
    read_as = shapely.multipoints(mark.points).convex_hull
    within = read_as.buffer(MARK_REACH_MM)
    strokes = [
        (line, element, number)
        for part in _still_there(parts)
        for element in part.element.iter("{*}*")
        for number, line in enumerate(_strokes_of(element, part.parent_matrix @ matrix_within(element, part.element)))
        if within.covers(line)
    ]
    nearest = min(
        (line for line, _, _ in strokes), key=lambda line: line.centroid.distance(read_as.centroid), default=None
    )
    if nearest is None or not nearest.dwithin(read_as, TOUCHING_MM):
        return
    gone: dict[Element, set[int]] = {}
    for line, element, number in strokes:
        if line.dwithin(nearest, 0.1) or nearest.convex_hull.covers(line) or line.convex_hull.covers(nearest):
            gone.setdefault(element, set()).add(number)
    for element, numbers in gone.items():
        subpaths = shapes.subpaths(element, np.eye(3), faults=[]) if tag(element) == "path" else []
        if kept := [each.data for number, each in enumerate(subpaths) if number not in numbers]:
            element.set("d", " ".join(kept))
        else:
            remove(element)


def _strokes_of(element: Element, to_page: Matrix) -> list[shapely.Geometry]:
    return [] if attributes.has(element, "match") else _lines_of(element, to_page)


def _lines_of(element: Element, to_page: Matrix) -> list[shapely.Geometry]:
    """A clone is taken to be a symbol at its place."""
    if tag(element) == "use":
        at = np.array([[loose_length(element.get(axis), 0) for axis in "xy"]])
        return [shapely.Point(apply(to_page, at)[0])]
    if tag(element) not in shapes.SHAPES:
        return []
    return [
        shapely.linestrings(each.points) if len(each.points) > 1 else shapely.Point(each.points[0])
        for each in shapes.subpaths(element, to_page, faults=[])
    ]
