"""A block: a piece that is fused is first cut with cloth to spare all round, and then again on its true outline."""

from collections.abc import Iterable, Iterator

from shapely import Polygon

from marker_compact.model.pattern import Marking
from marker_compact.order.adjust.allowance import edges_of, with_allowance
from marker_core import Piece

CROSS_ARM = 2.0
"""Millimetres."""


def block_round(piece: Piece, width: float) -> Polygon:
    """A fold gets none. The piece's cut-outs are left for the second cut."""
    return with_allowance(Polygon(piece.outline.exterior), width, piece.on_fold)


def true_outline(piece: Piece) -> list[Marking]:
    return [Marking("line", edge) for edge in edges_of(piece.outline, piece.on_fold)]


def as_pen_lines(markings: Iterable[Marking]) -> Iterator[Marking]:
    """Fusing shrinks the cloth, so a notch or a drill hole that was made in the block would end in the wrong place."""
    for mark in markings:
        if mark.role not in ("notch", "drill"):
            yield mark
        elif len(mark.points) > 1:
            yield Marking("line", mark.points)
        else:
            ((x, y),) = mark.points
            yield Marking("line", ((x - CROSS_ARM, y), (x + CROSS_ARM, y)))
            yield Marking("line", ((x, y - CROSS_ARM), (x, y + CROSS_ARM)))
