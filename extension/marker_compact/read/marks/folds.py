"""The edges of a piece that are marked to lie on a fold."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.model.pattern import Point
from marker_compact.read.ink import Figure, as_point
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.marks.arrows import Shaft, shaft_of
from marker_compact.read.marks.drawing import Drawing
from marker_compact.read.marks.loose_brackets import loose_brackets
from marker_compact.svg.transforms import Points

LINE_REACH_MM = 2.0
BRACKET_REACH_MM = 12.0
"""A bracket's arrows may stop short of the edge that they point at."""
DEEPEST_BRACKET_MM = 60.0
CAPTION_REACH_MM = 30.0
PARALLEL = math.cos(math.radians(3))
SHORTEST_MM = 10.0

Edge = tuple[Point, Point]


@dataclass(frozen=True)
class Folds:
    edges: tuple[Edge, ...]
    figures: frozenset[Figure]


def find_folds(drawing: Drawing) -> Folds:
    marks: dict[Figure, Edge] = {}
    astray: list[Edge] = []
    figures = drawing.lines + [figure for figure in drawing.candidate.ring.figures if not figure.closed]
    for figure in [figure for figure in figures if figure.place.role == "fold"] or figures:
        stated = figure.place.role == "fold" or "cutonfold" in (figure.pen.start or "").lower()
        if not stated and (figure.place.role or drawing.freesewing or figure.closed or figure.extent < SHORTEST_MM):
            continue
        named = figure.place.hint == "fold"
        bracket = (drawing.freesewing and not figure.place.role) or _is_bracket(figure.points)
        near = figure in drawing.edges or drawing.rim.dwithin(figure.line, BRACKET_REACH_MM)
        if not (stated or named or (near and _looks_like_a_mark(figure, bracket, drawing))):
            continue
        shaft = (not bracket and shaft_of(figure, bent=stated)) or Shaft(figure, figure.points[0], figure.points[-1])
        drawn = as_point(shaft.start), as_point(shaft.end)
        reach = BRACKET_REACH_MM if bracket and not drawing.freesewing else LINE_REACH_MM
        if edge := _edge_along(shaft.start, shaft.end, drawing, reach):
            marks[figure] = edge
        elif stated and shaft.length:
            marks[figure] = drawn
            astray.append(drawn)
        elif named and shaft.length > SHORTEST_MM and drawing.says_on_fold:
            astray.append(drawn)
    for loose in () if marks or drawing.freesewing else loose_brackets(drawing, DEEPEST_BRACKET_MM):
        if edge := _edge_along(*loose.tips, drawing, BRACKET_REACH_MM):
            marks |= dict.fromkeys(loose.figures, edge)
    edges = [edge for edge in marks.values() if not (drawing.candidate.placed and edge in astray)]
    if not edges and not drawing.freesewing:
        edges = [edge for text in drawing.fold_texts[:50] if (edge := _edge_by_caption(text, drawing))]
    # A line that is only called a fold, away from the edge, is where the sewn piece is pressed, unless the label
    # asks for a fold and there is no other.
    return Folds(tuple(dict.fromkeys(edges or ([] if drawing.candidate.placed else astray))), frozenset(marks))


def _is_bracket(points: Points) -> bool:
    """A line with both ends turned square to the same side, by corners or by curves."""
    if len(points) < 4:
        return False
    along = complex(*(points[-1] - points[0]))
    corners = shapely.get_coordinates(shapely.simplify(shapely.linestrings(points), 0.5))
    if len(corners) < 4 or not along:
        return False
    out, back = (complex(*(corners[inner] - corners[tip])) / along for inner, tip in ((1, 0), (-2, -1)))
    depth = np.abs((corners - corners[0]) @ (-along.imag, along.real)).max() / abs(along)
    square = all(abs(leg.real) < 0.4 * abs(leg) for leg in (out, back))
    return bool(square and out.imag * back.imag > 0 and depth < min(DEEPEST_BRACKET_MM, abs(along)))


def _looks_like_a_mark(figure: Figure, bracket: bool, drawing: Drawing) -> bool:
    if bracket:
        if all(marker in drawing.ink.arrowheads for marker in (figure.pen.start, figure.pen.end)):
            return True
        legs = (Shaft(figure, figure.points[inner], figure.points[tip]) for inner, tip in ((1, 0), (-2, -1)))
        if all(leg.length > 0 and leg.head(drawing.lines, True, 1.0) for leg in legs):
            return True
    others = [line for line in drawing.candidate.ring.figures if line is not figure]
    if drawing.says_on_fold and figure.pen.dashed and not any(line.pen.dashed for line in others):
        return figure.line.length < 1.002 * figure.gap or bracket
    if figure in drawing.edges and not figure.pen.dashed:
        return False
    captions = (text for text in drawing.fold_texts[:50] if text.line.dwithin(figure.line, CAPTION_REACH_MM / 2))
    return any(bracket or not states_a_quantity(text.text) for text in captions)


def _straight_edges(drawing: Drawing) -> list[Points]:
    """The straight edges with the whole piece on one side, which are those that it can be unfolded about."""
    corners = shapely.get_coordinates(drawing.rim.simplify(0.1))
    edges = []
    for at in np.flatnonzero(np.hypot(*np.diff(corners, axis=0).T) >= SHORTEST_MM):
        way = corners[at + 1] - corners[at]
        across = (corners - corners[at]) @ (-way[1], way[0]) / np.hypot(*way)
        if min(across.max(), -across.min()) <= LINE_REACH_MM:
            edges.append(corners[at : at + 2])
    return edges


def _edge_along(start: Points, end: Points, drawing: Drawing, reach: float) -> Edge | None:
    """The nearest straight edge that runs beside a mark."""
    mark = complex(*(end - start))
    fits = []
    for edge in _straight_edges(drawing) if mark else ():
        run = complex(*(edge[1] - edge[0]))
        first, last = (complex(*(point - edge[0])) / run * abs(run) for point in (start, end))
        shared = min(max(first.real, last.real), abs(run)) - max(min(first.real, last.real), 0)
        distance = max(abs(first.imag), abs(last.imag))
        if (
            distance <= reach
            and shared > min(abs(mark), abs(run)) / 2
            and abs((last - first).real) >= PARALLEL * abs(mark)
        ):
            fits.append((distance, (as_point(edge[0]), as_point(edge[1]))))
    return min(fits)[1] if fits else None


def _edge_by_caption(text: Figure, drawing: Drawing) -> Edge | None:
    """The edge along which "place on fold" is written."""
    said = words.plain(text.text)
    if states_a_quantity(said):
        return None
    # A label that happens to stand level above a hem says nothing about the hem.
    others = [other for other in drawing.texts if other is not text and not words.GRAIN.search(words.plain(other.text))]
    if any(other.line.distance(text.line) < 2.5 * text.font_size and _level(other, text) for other in others):
        return None
    return _edge_along(text.points[0], text.points[1], drawing, CAPTION_REACH_MM if words.ON_FOLD.search(said) else 15)


def _level(one: Figure, other: Figure) -> bool:
    first, second = (complex(*np.diff(text.points, axis=0)[0]) for text in (one, other))
    return abs((first * second.conjugate()).real) >= PARALLEL * abs(first * second)
