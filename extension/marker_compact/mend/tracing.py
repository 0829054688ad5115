"""An outline from the ink, or from clicks on it, becomes a piece, in place of any that it lies on."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.ops import substring

from marker_compact.intake.again import SAME_SHAPE, shared_area
from marker_compact.intake.marks import with_marks_carried
from marker_compact.mend.describing import Described, from_ink
from marker_compact.mend.drawing import Drawing, drawing_of
from marker_compact.mend.making import drawn_anew, free_id, with_made, without
from marker_compact.model.pattern import (
    NO_SIZE,
    Correction,
    MadePiece,
    Matrix,
    Pattern,
    PatternPiece,
    PieceId,
    Point,
    Queries,
    Segment,
)
from marker_compact.model.question import question_id
from marker_compact.model.transforms import carried
from marker_compact.order.findings import with_names
from marker_compact.order.garments import ordered_pieces
from marker_compact.read.grouping import grouped
from marker_compact.read.tolerances import BREAK_MM, ROUNDING_MM, TOUCH_MM

MOSTLY = 0.5
"""An outline takes the place of a piece with which it shares this much of the larger."""
TILED = 0.8
"""And of smaller pieces that together cover this much of it."""
LONGEST_DETOUR = 2.0
"""Between two clicks on one line, the outline follows that line unless this is so many times as far."""


def line_through(drawing: Drawing, points: Sequence[Point], snapping: Sequence[bool]) -> list[Point]:
    """From each point to the next: along the ink where that one snaps to the same line, and else straight."""
    line = list(points[:1])
    for (start, end), snaps in zip(pairwise(points), snapping[1:], strict=True):
        ends = shapely.points([start, end])
        under = (each.line for each in drawing.near(ends[0], TOUCH_MM) if each.kind == "line" and snaps)
        ways = [way for each in under if each.dwithin(ends[1], TOUCH_MM) for way in _ways_along(each, *ends)]
        way = min(ways, key=lambda way: way.length, default=None)
        if way is not None and way.length <= LONGEST_DETOUR * ends[0].distance(ends[1]):
            line += list(way.coords)[1:-1]
        line.append(end)
    return line


def _ways_along(line: LineString, start: shapely.Point, end: shapely.Point) -> list[LineString]:
    """A closed line has two."""
    first, last = line.project(start), line.project(end)
    ways = [substring(line, first, last)]
    if line.is_closed:
        twice = LineString([*line.coords, *line.coords[1:]])
        ways.append(substring(twice, first + line.length * (first < last), last + line.length * (first >= last)))
    return [way for way in ways if isinstance(way, LineString)]


def piece_with(pattern: Pattern, outline: Polygon) -> PatternPiece | None:
    """The one that has this very outline, if need be in another size or left out."""
    alike = (each for each in pattern.pieces if abs(Polygon(each.outline.exterior).area / outline.area - 1) < 0.01)
    same = [each for each in alike if shared_area(each.outline, outline) > SAME_SHAPE and _lies_on(each, outline)]
    return min(same, key=lambda each: each.not_cut is not None, default=None)


def _lies_on(piece: PatternPiece, outline: Polygon) -> bool:
    along = shapely.line_interpolate_point(outline.exterior, np.linspace(0, 1, 200), normalized=True)
    return bool(np.quantile(shapely.distance(piece.outline.exterior, along), 0.95) < ROUNDING_MM)


def size_of(pattern: Pattern, outline: Polygon) -> str | None:
    """That of the layer which draws most of it."""
    along = shapely.line_interpolate_point(outline.exterior, np.linspace(0, 1, 20), normalized=True)
    drawing = drawing_of(pattern.reading)
    sizes = Counter(drawing.figures[at].place.size for at in drawing.tree.query(along, "dwithin", TOUCH_MM)[1])
    return next((size for size, times in sizes.most_common() if size and times > len(along) / 4), None)


def pieces_under(pattern: Pattern, outline: Polygon, size: str | None) -> list[PatternPiece]:
    """Those whose place it takes: of its own size or, if it has none, of those that are ordered."""
    if size is None:
        rivals = ordered_pieces(pattern)
    else:
        rivals = [each for each in pattern.pieces if each.not_cut is None and each.size in (None, size)]
    shares = {each: shared_area(each.outline, outline) for each in rivals if each.outline.intersects(outline)}
    if (best := max(shares, key=shares.__getitem__, default=None)) is None:
        return []
    within = [each for each in shares if shares[each] * outline.area > TILED * each.outline.area]
    if len(within) > 1 and TILED < sum(shares[each] for each in within) < 1 / TILED:
        return within
    return [best] if shares[best] > MOSTLY else []


def with_traced(pattern: Pattern, outline: Polygon, size: str | None, keeps: bool) -> Pattern:
    """Unless it `keeps` them, the pieces under it are left out. It has what they had, where its ink says nothing."""
    under = [] if keeps else pieces_under(pattern, outline, size)
    old = max(under, key=lambda each: each.outline.area, default=None)
    size = size or (old.size if old else None) or NO_SIZE
    found = from_ink(drawing_of(pattern.reading), outline, size, {}, pattern.reading.holes)
    piece = found.piece if old is None else _inheriting(found, old)
    if old is None and not found.has_a_name:
        piece = replace(piece, name=_name_for(pattern, outline, size))
    said = pattern.correction(old.id) if old else Correction()
    pattern = without(pattern, under)
    made = _made(found, replace(piece, id=free_id(pattern, piece.name, size)))
    if old and said != Correction():
        folds = said.folds and _on_its_edge(said.folds, outline)
        said = Correction(said.name, said.cuts, said.grain, folds, said.buffer, said.marks_added)
        said = replace(said, lengthening=old.lengthening, blend=old.blend, block=old.block or None)
        pattern = replace(
            pattern, corrections={**pattern.corrections, made.piece.id: with_marks_carried(said, old, piece)}
        )
    return with_made(pattern, made)


def traced_again(
    made: MadePiece, pattern: Pattern, outline: Polygon, way: Matrix, answers: Mapping[str, str]
) -> MadePiece:
    """From the ink that its pattern now has, under the answers to its questions. It has moved that `way`."""
    old = carried(made.piece, way)

    def described(answers: Mapping[str, str]) -> Described:
        return from_ink(drawing_of(pattern.reading), outline, old.id.size, answers, pattern.reading.holes)

    found = described({})
    own_ids = _own_ids(found, old.id)
    if given := {asked: answers[own] for asked, own in own_ids.items() if own in answers}:
        found = described(given)
    piece = _inheriting(found, old)
    return _made(found, replace(piece, id=old.id))


def _inheriting(found: Described, old: PatternPiece) -> PatternPiece:
    piece = found.piece
    return replace(
        piece,
        name=piece.name if found.has_a_name else old.name,
        cuts=piece.cuts if found.has_a_cut_list else old.cuts,
        grain=piece.grain or old.grain,
        folds=piece.folds or _on_its_edge(old.folds, piece.outline),
        allowance=piece.allowance or old.allowance,
        rules=old.rules,
        block=old.block,
        words=old.words,
        alternative=old.alternative,
    )


def _on_its_edge(folds: Sequence[Segment], outline: Polygon) -> tuple[Segment, ...]:
    return tuple(fold for fold in folds if outline.exterior.dwithin(LineString(fold).centroid, BREAK_MM))


def _made(found: Described, piece: PatternPiece) -> MadePiece:
    """A cut list that it has from elsewhere is not in question."""
    own_ids, names = _own_ids(found, piece.id), {found.piece.name: piece.name}
    questions = tuple(
        replace(each, id=own_ids[each.id], text=with_names(each.text, names), pieces=(piece.name,))
        for each in found.questions
        if each.kind != "cut_list" or piece.cuts == found.piece.cuts
    )
    return MadePiece(drawn_anew(piece), "traced", queries=Queries(questions))


def _own_ids(found: Described, piece: PieceId) -> dict[str, str]:
    """For the ids of the reader's questions. Shown one piece, it gives the same to all that have no name."""
    ids: dict[str, str] = {}
    for kind, alike in grouped(found.questions, lambda question: question.kind).items():
        for number, question in enumerate(alike, 1):
            ids[question.id] = question_id(kind, piece.key) + f"-{number}" * (number > 1)
    return ids


def _name_for(pattern: Pattern, outline: Polygon, size: str) -> str:
    """That of the same piece in another size, or else the next free number."""
    cut = [each for each in pattern.pieces if each.not_cut is None]
    shares = {each.name: shared_area(each.outline, outline) for each in cut if size and each.size not in (None, size)}
    if shares and max(shares.values()) > MOSTLY:
        return max(shares, key=shares.__getitem__)
    taken = {each.name for each in pattern.pieces}
    return next(name for number in count(1) if (name := f"Piece {number}") not in taken)
