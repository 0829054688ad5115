"""Halves that are cut on the fold: finding the fold, and opening the piece out."""

import math
from itertools import combinations, pairwise

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Matrix, PatternPiece, Segment
from marker_compact.model.transforms import MIRROR, axes, carry, heading, inverse, off_parallel, reflection
from marker_compact.order.grain import PARALLEL
from marker_core import MarkerError

STRAIGHT = 0.2
"""Millimetres by which an edge may wander and still be the fold."""
OVERHANG = 3.0
"""Millimetres by which a seam allowance's corner may stick out past the fold."""
WIDEST_ALLOWANCE = 30.0
ON_SEAM = 1.0
LEAST_FOLD = 5.0
LONG_EDGE = 1 / 3
"""The share of a piece's length that an edge needs to be taken for an unmarked fold."""
SLIVER_AREA = 1.0


def fold_axes(outline: Polygon, fold: Segment) -> Matrix:
    """To the page, from coordinates in which the fold is y = 0 and the piece lies below it."""
    along = axes(fold[0], heading(*fold))
    return along if carry(inverse(along), outline.centroid).y > 0 else along @ MIRROR


def half_on_fold(outline: Polygon) -> Polygon | None:
    """An outline in a fold's coordinates with its edge exactly on y = 0, or None if it has no edge there."""
    left, top, right, bottom = outline.bounds
    if top < -OVERHANG:
        return None
    snapped = shapely.transform(outline, lambda points: np.where(np.abs(points) < (-1, STRAIGHT), 0, points))
    clipped = shapely.make_valid(snapped, method="structure") & shapely.box(left - 1, 0, right + 1, bottom + 1)
    half = max(shapely.get_parts(clipped), key=lambda part: part.area, default=None)
    if not isinstance(half, Polygon) or half.area < 0.99 * outline.area - STRAIGHT * (right - left):
        return None
    on_line = half.boundary & shapely.LineString([(left - 1, 0), (right + 1, 0)])
    return half if on_line.length >= LEAST_FOLD else None


def unfold(name: str, outline: Polygon, folds: list[Segment]) -> tuple[Polygon, tuple[Matrix, ...]]:
    """The whole piece on the page, and the reflections that make the rest of it from what is drawn."""
    images: list[Matrix] = [np.eye(3)]
    for fold in folds:
        to_page = fold_axes(outline, fold)
        half = half_on_fold(carry(inverse(to_page), outline))
        if half is None:
            raise _cannot_unfold(name)
        whole = half | carry(MIRROR, half)
        whole = Polygon(whole.exterior, [ring for ring in whole.interiors if Polygon(ring).area > SLIVER_AREA])
        outline = carry(to_page, whole.simplify(1e-6))
        images += [reflection(fold) @ image for image in images]
    return outline, tuple(images[1:])


def without_fold_allowance(drawn: PatternPiece) -> Polygon:
    """Where the allowance was run all round, a fold mark lies on the seam line, and the strip beyond it is not cut."""
    outline = drawn.outline
    seams = [mark.points for mark in drawn.markings if mark.role == "seam" and len(mark.points) > 1]
    for fold in drawn.folds:
        if _is_edge(outline, fold) or not shapely.MultiLineString(seams).dwithin(shapely.points(fold), ON_SEAM).all():
            continue
        to_page = fold_axes(outline, fold)
        left, top, right, bottom = (lying := carry(inverse(to_page), outline)).bounds
        kept = lying & shapely.box(left - 1, 0, right + 1, bottom + 1)
        if top >= -WIDEST_ALLOWANCE and isinstance(kept, Polygon):
            outline = carry(to_page, kept)
    return outline


def marked_folds(name: str, outline: Polygon, marks: tuple[Segment, ...]) -> list[Segment]:
    """The folds that a piece's marks stand for, each once."""
    folds: list[Segment] = []
    for mark in marks:
        if not _is_edge(outline, mark):
            raise MarkerError(
                f'"{name}" has a fold mark that lies on no straight edge of it. Move the mark onto the edge that '
                'goes on the fold or, if the piece is whole, set it to "not on the fold".'
            )
        if not any(
            np.abs(carry(inverse(fold_axes(outline, fold)), shapely.LineString(mark)).xy[1]).max() < OVERHANG
            for fold in folds
        ):
            folds.append(mark)
    if any(off_parallel(heading(*one), heading(*other)) < 90 - 2 * PARALLEL for one, other in combinations(folds, 2)):
        raise _cannot_unfold(name)
    return folds


def likely_fold(outline: Polygon, grain: float) -> Segment | None:
    """The long straight edge along the grain, for a piece whose label alone says that it is cut on the fold."""
    left, _, right, _ = carry(axes((0, 0), -grain), outline).bounds
    corners = list(outline.simplify(STRAIGHT / 2).exterior.coords)
    edges = [
        edge
        for edge in pairwise(corners)
        if math.dist(*edge) >= LONG_EDGE * (right - left) and off_parallel(heading(*edge), grain) <= PARALLEL
    ]
    return max((edge for edge in edges if _is_edge(outline, edge)), key=lambda edge: math.dist(*edge), default=None)


def _cannot_unfold(name: str) -> MarkerError:
    return MarkerError(f'"{name}" has folds that cannot all be opened. Keep one fold mark, or two at a right angle.')


def _is_edge(outline: Polygon, line: Segment) -> bool:
    return half_on_fold(carry(inverse(fold_axes(outline, line)), outline)) is not None
