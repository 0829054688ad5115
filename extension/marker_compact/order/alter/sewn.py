"""The pieces that are sewn to one along an edge which a change crosses."""

from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from marker_compact.model import limits
from marker_compact.model.pattern import PatternPiece, PieceId
from marker_compact.order.alter.upright import upright
from marker_compact.order.seams import Fit, Seam, fit_of, is_taken, seams_of


class Sewn(NamedTuple):
    piece: PatternPiece
    line: float
    """The share of its length at which its seam meets the change."""
    is_end_for_end: bool
    """It is drawn the other way up."""


@lru_cache(maxsize=64)
def sewn_to(
    piece: PatternPiece, grain: float, level: float, others: tuple[tuple[PatternPiece, float], ...]
) -> tuple[Sewn, ...]:
    """And those that are sewn to them in turn, as a back is to a side panel. The others come with their grains."""
    seams = {each.id: _seams(each, its_grain) for each, its_grain in ((piece, grain), *others)}

    @cache
    def fits_of(id: PieceId) -> list[Fit]:
        pairs = product(seams[id], (seam for other in seams if other != id for seam in seams[other]))
        fits = (fit_of(own, other, is_reversed) for own, other in pairs for is_reversed in (False, True))
        return sorted(filter(None, fits), key=lambda fit: fit[:3])

    found, reached = {piece.id: Sewn(piece, 0.0, False)}, [(piece.id, level)]
    for id, at in reached:
        for fit in fits_of(id):
            other, share = fit.other, fit.own.share_at(at)
            if share is None or other.piece.id in found:
                continue
            if is_taken(fit, fits_of(id)) or is_taken(fit.swapped, fits_of(other.piece.id)):
                continue
            its_level = other.line.interpolate(1 - share if fit.is_reversed else share, normalized=True).x
            is_turned = found[id].is_end_for_end != fit.is_reversed
            found[other.piece.id] = Sewn(other.piece, its_level / other.piece_length, is_turned)
            reached.append((other.piece.id, its_level))
    return tuple(found.values())[1:]


@lru_cache(maxsize=limits.PIECES)
def _seams(piece: PatternPiece, grain: float) -> tuple[Seam, ...]:
    return seams_of(piece, upright(piece, grain))
