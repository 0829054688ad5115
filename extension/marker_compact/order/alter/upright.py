"""Standing a piece upright, and telling which way round another drawing of it lies."""

import numpy as np
from shapely import Polygon

from marker_compact.model.pattern import Matrix, PatternPiece, Segment
from marker_compact.model.transforms import axes, carried, carry, heading, inverse, off_parallel, shift
from marker_compact.order.alignment import COARSE_MM, ON_GRAIN

ACROSS_DEGREES = 60.0
"""A fold that is further off the grain than this lies across it. One on the bias does not."""
CLEARLY_BETTER = 0.25
"""Another way round counts only with this share of the misfit, as a sleeve is nearly its own mirror image."""
SAME_SHAPE = 0.01
"""A misfit that is this small a share of their box leaves nothing to better."""


def upright_axes(piece: PatternPiece, grain: float) -> Matrix:
    """To the page. A half is altered along its fold, which would otherwise bend."""
    folds = [heading(*fold) for fold in piece.folds] if piece.cuts[0].on_fold else []
    way = next((fold for fold in folds if off_parallel(fold, grain) <= ACROSS_DEGREES), grain)
    return axes_from_its_top(piece, (way + 45) % 180 - 45)


def axes_from_its_top(piece: PatternPiece, degrees: float) -> Matrix:
    """To the page, from axes whose x runs that way and is 0 where the piece starts."""
    turn = axes((0, 0), degrees)
    return turn @ shift(carry(inverse(turn), piece.outline).bounds[0], 0)


def upright(piece: PatternPiece, grain: float) -> PatternPiece:
    return carried(piece, inverse(upright_axes(piece, grain)))


def length_of(standing: PatternPiece) -> float:
    return float(standing.outline.bounds[2])


def lies_across(fold: Segment) -> bool:
    """Of an upright piece."""
    return off_parallel(heading(*fold), 0) > ACROSS_DEGREES


def fold_along(standing: PatternPiece) -> Segment | None:
    return next((fold for fold in standing.folds if not lies_across(fold)), None)


def way_round(standing: PatternPiece, like: PatternPiece) -> Matrix:
    """The half turn or mirroring, if any, after which one upright piece lies as the other does, fold on fold."""
    outline, model = (_in_a_unit_box(each.outline) for each in (standing, like))
    turns = [turn for turn in ON_GRAIN if turn[1, 1] * _side_of_fold(standing) * _side_of_fold(like) >= 0]
    misfits = [(carry(turn, outline) ^ model).area for turn in turns]
    good_enough = max(min(misfits) / CLEARLY_BETTER, SAME_SHAPE)
    return next(turn for turn, misfit in zip(turns, misfits, strict=True) if misfit <= good_enough)


def is_end_for_end(standing: PatternPiece, like: PatternPiece) -> bool:
    return bool(way_round(standing, like)[0, 0] < 0)


def _side_of_fold(standing: PatternPiece) -> float:
    """0 if it has none along its grain."""
    fold = fold_along(standing)
    return float(np.sign(standing.outline.centroid.y - fold[0][1])) if fold else 0.0


def _in_a_unit_box(outline: Polygon) -> Polygon:
    left, top, right, bottom = outline.bounds
    fitting = np.diag([1 / (right - left), 1 / (bottom - top), 1]) @ shift(-(left + right) / 2, -(top + bottom) / 2)
    return carry(fitting, Polygon(outline.exterior).simplify(COARSE_MM)).buffer(0)
