"""A piece that is made by hand: read from the ink on it, drawn by itself, and put into its pattern."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import shapely

from marker_compact.model.pattern import (
    PRINT,
    Art,
    MadePiece,
    Marking,
    NotCut,
    Pattern,
    PatternPiece,
    PieceId,
    Point,
)
from marker_compact.model.question import slug
from marker_compact.model.transforms import as_affine
from marker_compact.read.art import draw
from marker_compact.read.ink import ARROWHEAD, Ink, Item
from marker_compact.store.matches import MATCH_INK, spell_match
from marker_compact.svg.document import serialise
from marker_compact.svg.pens import pen_with

INK = "#1e2a33"
PENS = {
    "outline": pen_with(INK, width=0.5),
    "hole": pen_with(INK, width=0.5),
    "notch": pen_with(INK, width=0.5),
    "drill": pen_with(INK, width=0.3),
    "line": pen_with(INK, width=0.3),
    "match": pen_with(MATCH_INK, width=0.5),
    "seam": pen_with(INK, width=0.3, dashes=(4, 2)),
    "fold": pen_with("#8f2f86", width=1, dashes=(12, 4, 3, 4)),
    "grain": replace(pen_with("#1f6fb2", width=0.7), end=ARROWHEAD),
}
SYMBOL_MM = 1.5
"""The radius of a mark that has none of its own."""
BESIDE_MM = 40.0
"""Between a piece that is added and all else on the page."""


def free_id(pattern: Pattern, name: str, size: str = "") -> PieceId:
    """Pieces of one name in several sizes get one key."""
    taken = {piece.id for piece in pattern.uncorrected} | pattern.corrections.keys()
    stem = f"{slug(name) or 'piece'}~made"
    ids = (PieceId(pattern.id, stem if number == 1 else f"{stem}{number}", size) for number in count(1))
    return next(id for id in ids if id not in taken)


def free_corner(pattern: Pattern) -> Point:
    """To the right of all that is on the page."""
    boxes = [*(piece.outline.bounds for piece in pattern.pieces), *(each.bounds for each in pattern.reading.ignored)]
    if not boxes:
        return 0.0, 0.0
    return max(box[2] for box in boxes) + BESIDE_MM, min(box[1] for box in boxes)


def with_made(pattern: Pattern, *made: MadePiece) -> Pattern:
    """Each in place of the one with its id, or after the others."""
    by_id = {each.piece.id: each for each in (*pattern.made, *made)}
    return replace(pattern, made=tuple(by_id.values()))


def drawn_anew(piece: PatternPiece) -> PatternPiece:
    """With a drawing of its own as its art, in which each line states what it is."""
    ink = Ink.on_paper(piece.outline.bounds[2:] if min(piece.outline.bounds[2:]) > 0 else (1.0, 1.0))
    group = ink.add_group(ink.root)
    outer, *holes = (shapely.get_coordinates(ring) for ring in shapely.get_rings(piece.outline))
    cut_line = ink.add_path(group, [outer], PENS["outline"], {"role": "outline"})
    for hole in holes:
        ink.add_path(group, [hole], PENS["hole"], {"role": "hole"})
    draw_markings(ink, group, piece.plain_markings)
    document = draw(ink)
    numbers = {element: number for number, element in enumerate(document.getroot().iter())}
    assert group.element is not None and cut_line.element is not None
    parts = ((numbers[group.element], as_affine(np.eye(3))),)
    return replace(
        piece, art=Art(parts, None if holes else numbers[cut_line.element], svg=serialise(document).decode())
    )


def draw_markings(ink: Ink, group: Item, markings: Iterable[Marking]) -> None:
    for marking in markings:
        stated = spell_match(marking) if marking.role == "match" else {"role": str(marking.role)}
        if marking.role == "notch" and marking.kind:
            stated |= {"notch": marking.kind, "notch-width": f"{marking.size:g}"}
        if marking.role == "label":
            draw_label(ink, group, marking.text, marking.points, marking.size)
        elif len(marking.points) == 1:
            radius = marking.size / 2 if marking.role == "drill" and marking.size else SYMBOL_MM
            ink.add_circle(group, marking.points[0], radius, PENS[marking.role], stated)
        else:
            pen = pen_with(INK, width=0.15) if marking.kind == PRINT else PENS[marking.role]
            ink.add_path(group, [np.array(marking.points, float)], pen, stated)


def draw_label(ink: Ink, group: Item, words: str, baseline: Sequence[Point], size: float) -> None:
    way = complex(*baseline[-1]) - complex(*baseline[0])
    ink.add_text(group, words, baseline[0], size, INK, float(np.angle(way)))


def without(pattern: Pattern, pieces: Iterable[PatternPiece]) -> Pattern:
    """They can be brought back. One that was only traced, to be traced anew, is gone."""
    ids = {piece.id for piece in pieces}
    parts = {id for each in pattern.made for id in each.of}
    gone = {each.piece.id for each in pattern.made if each.way == "traced"} & ids - parts
    return replaced(pattern.without_made(gone), ids - gone)


def replaced(pattern: Pattern, ids: Iterable[PieceId]) -> Pattern:
    return pattern.with_corrections({id: replace(pattern.correction(id), not_cut=NotCut.REPLACED) for id in ids})
