"""The edges of a piece that are marked to lie on a fold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.model.pattern import Point
from marker_compact.read.arrows import Shaft, shaft_of
from marker_compact.read.ink import Figure, as_point
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.svg.transforms import Points

LINE_REACH_MM = 2.0
BRACKET_REACH_MM = 12.0
"""A bracket's arrows may stop short of the edge that they point at."""
DEEPEST_BRACKET_MM = 60.0
FOLD_CAPTION_MM = 30.0
PARALLEL = math.cos(math.radians(3))
SHORTEST_MM = 10.0
SHORTEST_LEG_MM = 4.0
JOINT_MM = 1.0
"""The strokes of a bracket end this near each other."""
SQUARE = 0.1
"""The cosine of the angle between a leg and its bar, at most."""
SPLAYED = 0.71
"""The same, for a bracket that is one line."""
MOST_STROKES = 100
"""Of those near the edge, the longest. The rest are notches and stitches."""

Edge = tuple[Point, Point]


@dataclass(frozen=True)
class Folds:
    edges: tuple[Edge, ...]
    figures: frozenset[Figure]


@dataclass(frozen=True)
class Bracket:
    tips: tuple[Points, Points]
    figures: tuple[Figure, ...]


def find_folds(piece: PieceInk) -> Folds:
    marks: dict[Figure, Edge] = {}
    astray: list[Edge] = []
    figures = piece.lines + [figure for figure in piece.candidate.ring.figures if not figure.closed]
    for figure in [figure for figure in figures if figure.place.role == "fold"] or figures:
        stated = figure.place.role == "fold" or "cutonfold" in (figure.pen.start or "").lower()
        if not stated and (figure.place.role or piece.freesewing or figure.closed or figure.extent < SHORTEST_MM):
            continue
        named = figure.place.hint == "fold"
        bracket = (piece.freesewing and not figure.place.role) or _is_bracket(figure.points)
        near = figure in piece.edges or piece.rim.dwithin(figure.line, BRACKET_REACH_MM)
        if not (stated or named or (near and _looks_like_a_mark(figure, bracket, piece))):
            continue
        shaft = (not bracket and shaft_of(figure, bent=stated)) or Shaft(figure, figure.points[0], figure.points[-1])
        drawn = as_point(shaft.start), as_point(shaft.end)
        reach = BRACKET_REACH_MM if bracket and not piece.freesewing else LINE_REACH_MM
        if edge := _edge_along(shaft.start, shaft.end, piece, reach):
            marks[figure] = edge
        elif stated and shaft.length:
            marks[figure] = drawn
            astray.append(drawn)
        elif named and shaft.length > SHORTEST_MM and piece.says_on_fold:
            astray.append(drawn)
    for loose in () if marks or piece.freesewing else _loose_brackets(piece):
        if edge := _edge_along(*loose.tips, piece, BRACKET_REACH_MM):
            marks |= dict.fromkeys(loose.figures, edge)
    edges = [edge for edge in marks.values() if not (piece.candidate.placed and edge in astray)]
    if not edges and not piece.freesewing:
        edges = [edge for text in piece.fold_texts[:50] if (edge := _edge_by_caption(text, piece))]
    # A line that is only called a fold, away from the edge, is where the sewn piece is pressed, unless the label
    # asks for a fold and there is no other.
    return Folds(tuple(dict.fromkeys(edges or ([] if piece.candidate.placed else astray))), frozenset(marks))


def _is_bracket(points: Points) -> bool:
    """A line with both ends turned to the same side, by corners or by curves."""
    if len(points) < 4:
        return False
    along = complex(*(points[-1] - points[0]))
    corners = shapely.get_coordinates(shapely.simplify(shapely.linestrings(points), 0.5))
    if len(corners) < 4 or not along:
        return False
    out, back = (complex(*(corners[inner] - corners[tip])) / along for inner, tip in ((1, 0), (-2, -1)))
    depth = np.abs((corners - corners[0]) @ (-along.imag, along.real)).max() / abs(along)
    square = all(abs(leg.real) < SPLAYED * abs(leg) for leg in (out, back))
    return bool(square and out.imag * back.imag > 0 and depth < min(DEEPEST_BRACKET_MM, abs(along)))


def _looks_like_a_mark(figure: Figure, bracket: bool, piece: PieceInk) -> bool:
    if bracket:
        if all(marker in piece.ink.arrowheads for marker in (figure.pen.start, figure.pen.end)):
            return True
        legs = (Shaft(figure, figure.points[inner], figure.points[tip]) for inner, tip in ((1, 0), (-2, -1)))
        if all(leg.length > 0 and leg.head(piece.lines, True, 1.0) for leg in legs):
            return True
    others = [line for line in piece.candidate.ring.figures if line is not figure]
    if piece.says_on_fold and figure.pen.dashed and not any(line.pen.dashed for line in others):
        return figure.line.length < 1.002 * figure.gap or bracket
    if figure in piece.edges and not figure.pen.dashed:
        return False
    captions = (text for text in piece.fold_texts[:50] if text.line.dwithin(figure.line, FOLD_CAPTION_MM / 2))
    return any(bracket or not states_a_quantity(text.text) for text in captions)


def _straight_edges(piece: PieceInk) -> list[Points]:
    """The straight edges with the whole piece on one side, which are those that it can be unfolded about."""
    corners = shapely.get_coordinates(piece.rim.simplify(0.1, preserve_topology=False))
    edges = []
    for at in np.flatnonzero(np.hypot(*np.diff(corners, axis=0).T) >= SHORTEST_MM):
        way = corners[at + 1] - corners[at]
        across = (corners - corners[at]) @ (-way[1], way[0]) / np.hypot(*way)
        if min(across.max(), -across.min()) <= LINE_REACH_MM:
            edges.append(corners[at : at + 2])
    return edges


def _edge_along(start: Points, end: Points, piece: PieceInk, reach: float) -> Edge | None:
    """The nearest straight edge that runs beside a mark."""
    mark = complex(*(end - start))
    fits = []
    for edge in _straight_edges(piece) if mark else ():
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


def _edge_by_caption(text: Figure, piece: PieceInk) -> Edge | None:
    """The edge along which "place on fold" is written."""
    said = words.plain(text.text)
    if states_a_quantity(said):
        return None
    # A label that happens to stand level above a hem says nothing about the hem.
    others = [other for other in piece.texts if other is not text and not words.GRAIN.search(words.plain(other.text))]
    if any(other.line.distance(text.line) < 2.5 * text.font_size and _level(other, text) for other in others):
        return None
    return _edge_along(text.points[0], text.points[1], piece, FOLD_CAPTION_MM if words.ON_FOLD.search(said) else 15)


def _level(one: Figure, other: Figure) -> bool:
    first, second = (complex(*np.diff(text.points, axis=0)[0]) for text in (one, other))
    return abs((first * second.conjugate()).real) >= PARALLEL * abs(first * second)


def _loose_brackets(piece: PieceInk) -> Iterator[Bracket]:
    """Brackets that CAD draws as three strokes: a bar, and an arrow from each of its ends to the edge."""
    depth = DEEPEST_BRACKET_MM
    lines = [figure for figure in piece.lines if figure.extent > SHORTEST_LEG_MM and not figure.place.role]
    if sum(not figure.closed and figure.extent < 2 * depth for figure in lines) < 2:
        return
    near = np.flatnonzero(shapely.dwithin(piece.rim, [figure.line for figure in lines], depth))
    longest = sorted((lines[at] for at in near), key=lambda figure: -figure.extent)[:MOST_STROKES]
    shafts = [shaft for figure in longest if not figure.pen.dashed and (shaft := shaft_of(figure))]
    legs = [leg for shaft in shafts if shaft.length < depth for leg in (shaft, _reversed(shaft))]
    tails = np.reshape([leg.start for leg in legs], (-1, 2))
    for bar in shafts:
        joined = ([legs[at] for at in _near(tails, end)] for end in (bar.start, bar.end))
        first, second = (next((leg for leg in own if _is_a_leg(leg, bar, piece)), None) for own in joined)
        if first and second and first.way @ second.way > 0:
            heads = (figure for leg in (first, second) for figure in leg.head(piece.lines, True, 1.0))
            yield Bracket((first.end, second.end), (bar.figure, *heads))


def _reversed(shaft: Shaft) -> Shaft:
    return Shaft(shaft.figure, shaft.end, shaft.start)


def _near(points: Points, point: Points) -> list[int]:
    return np.flatnonzero(np.hypot(*(points - point).T) < JOINT_MM).tolist()


def _is_a_leg(leg: Shaft, bar: Shaft, piece: PieceInk) -> bool:
    is_square = abs(float(leg.way @ bar.way)) < SQUARE
    return is_square and leg.length < bar.length and bool(leg.head(piece.lines, True, 1.0))
