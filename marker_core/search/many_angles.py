"""Pieces with many allowed angles. A search that draws from them all at once seldom finds the square fits."""

from collections.abc import Sequence
from dataclasses import replace

from marker_core.errors import MarkerError
from marker_core.geometry.free_turns import QUARTER_TURNS, squared_up, turns_freely
from marker_core.geometry.problem import Problem
from marker_core.model import Bolt, Piece

MOST_OFF_SQUARE = 45.0
"""Degrees. An allowed angle that is further from a quarter turn does not stand for it."""


def with_few_angles(pieces: Sequence[Piece], bolt: Bolt) -> list[Piece] | None:
    """Each piece with only its allowed angles nearest to square. None if none has more, or one needs another to fit."""
    if not any(map(_has_many_angles, pieces)):
        return None
    top, bottom = bolt.span
    few = [_nearly_square(piece, bottom - top) if _has_many_angles(piece) else piece for piece in pieces]
    try:
        Problem.of(few, bolt)
    except MarkerError:
        return None
    return few


def _has_many_angles(piece: Piece) -> bool:
    """To choose from: pins, folds, garments and matches leave a piece few, and one that turns freely is given few."""
    if piece.pinned is not None or piece.on_fold or piece.garment is not None or piece.matches or turns_freely(piece):
        return False
    return len({way.angle % 360 for way in piece.orientations}) > len(QUARTER_TURNS)


def _nearly_square(piece: Piece, room: float) -> Piece:
    nearest = {square: piece.nearest_orientation(square) for square in squared_up(piece, room)}
    ways = (way for square, way in nearest.items() if abs(square.degrees_from(way)) <= MOST_OFF_SQUARE)
    return replace(piece, orientations=tuple(dict.fromkeys(ways)))
