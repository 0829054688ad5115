"""A half that is cut as a left and a right, and sewn together where its fold was."""

from dataclasses import replace

import shapely
from shapely import Polygon

from marker_compact.intake.marks import grain_line
from marker_compact.model.pattern import Marking, PatternPiece
from marker_compact.model.transforms import carry, heading, inverse
from marker_compact.order.folds import fold_axes, half_on_fold, marked_folds, without_fold_allowance
from marker_core import MarkerError


def seamed(piece: PatternPiece, allowance: float) -> PatternPiece:
    """With so much added along its fold. Its labels go, as they say to cut it on the fold."""
    outline = without_fold_allowance(piece)
    if len(folds := marked_folds(piece.name, outline, piece.folds)) != 1:
        raise MarkerError(f'"{piece.name}" has not just one fold. Mark the edge that is to be a seam as its only fold.')
    to_page = fold_axes(outline, folds[0])
    half = half_on_fold(carry(inverse(to_page), outline))
    assert half is not None
    left, _, right, _ = half.bounds
    touching = shapely.get_parts(half & shapely.LineString([(left, 0), (right, 0)]))
    on_the_fold = shapely.line_merge(shapely.MultiLineString([part for part in touching if part.length]))
    markings = [mark for mark in piece.markings if mark.role not in ("fold", "label")]
    for edge in shapely.get_parts(on_the_fold) if allowance else ():
        half |= shapely.box(edge.bounds[0], -allowance, edge.bounds[2], 0)
        markings.append(Marking("seam", tuple(carry(to_page, edge).coords)))
    whole: Polygon = carry(to_page, half.simplify(1e-6))
    cuts = (replace(x, on_fold=False, quantity=2 * x.quantity, mirrored=True) if x.on_fold else x for x in piece.cuts)
    return replace(
        piece,
        outline=whole,
        markings=tuple(markings),
        grain=piece.grain or grain_line(whole, heading(*folds[0])),
        folds=(),
        cuts=tuple(cuts),
        shape=None,
        renamed_from=None,
        copy_of="",
        not_cut=None,
        lengthening=None,
        blend=None,
    )
