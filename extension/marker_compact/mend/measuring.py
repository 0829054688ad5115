"""A rectangle that is added to a pattern by its measures."""

from dataclasses import replace

import shapely

from marker_compact.intake.marks import GRAIN_LINE_SHARE
from marker_compact.mend.making import drawn_anew, free_corner, free_id, with_made
from marker_compact.model.pattern import Correction, MadePiece, MeasuredPiece, Pattern, PatternPiece, PieceId, Sides
from marker_compact.order.listed import are_cut_as, measured


def with_rectangle(pattern: Pattern, rectangle: MeasuredPiece) -> Pattern:
    """In place of one that was added under its name, whose new name and room it keeps. One left out comes back."""
    old = measured(pattern, rectangle.name)
    ids = [piece.id for piece in old]
    if are_cut_as(old, rectangle):
        return pattern.with_corrections({id: replace(pattern.correction(id), not_cut=None) for id in ids})
    said = pattern.correction(ids[0]) if ids else Correction()
    first_id = ids[0] if ids else free_id(pattern, rectangle.name, rectangle.sides[0].size)
    pattern, corrections = pattern.without_made(ids), {}
    for sides in rectangle.sides:
        piece = _beside_the_others(pattern, first_id._replace(size=sides.size), rectangle, sides)
        pattern = with_made(pattern, MadePiece(drawn_anew(piece), "measured"))
        corrections[piece.id] = Correction(name=said.name, buffer=said.buffer, block=said.block)
    return pattern.with_corrections(corrections)


def _beside_the_others(pattern: Pattern, id: PieceId, rectangle: MeasuredPiece, sides: Sides) -> PatternPiece:
    """Its longer side runs down the page, on the grain. Its fold is the edge that will run along the bolt."""
    left, top = free_corner(pattern)
    right, bottom = left + sides.width, top + sides.length
    middle, margin = (left + right) / 2, (1 - GRAIN_LINE_SHARE) * sides.length / 2
    folded = next((cut for cut in rectangle.cuts if cut.on_fold), None)
    fold_end = (right, top) if folded and folded.cross_grain else (left, bottom)
    piece = PatternPiece(
        id,
        rectangle.name,
        shapely.box(left, top, right, bottom),
        rectangle.cuts,
        grain=((middle, top + margin), (middle, bottom - margin)),
        folds=(((left, top), fold_end),) if folded else (),
    )
    return replace(piece, markings=tuple(piece.plain_markings))
