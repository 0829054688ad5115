"""The pieces that are sewn to one along an edge which a change crosses. Only their shapes and notches tell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from marker_compact.model import limits
from marker_compact.model.pattern import PatternPiece
from marker_compact.order.adjust.allowance import without_v_notches
from marker_compact.order.alter.edges import BESIDE_MM, CORNER_DEGREES, Edge, rim_of, runs_of, turns_of
from marker_compact.order.alter.upright import length_of, upright

SEAM_LINE_SHARE = 0.5
"""A seam line that encloses this much of its piece is the one round it."""
ON_FOLD_MM = 1.0
SHORTEST_SEAM_MM = 20.0
ALONG_THE_GRAIN = 0.7
"""The share of a seam's length by which it must descend, to be lengthened with its piece."""
EQUAL = 0.02
"""The share by which two edges of one seam may differ: by their ease, or by the corners of their allowances."""
EQUAL_WITH_NOTCHES = 0.15
"""The same where their notches meet. A dart or gathers may take up the rest."""
SAME_NOTCH_MM = 3.0


class Sewn(NamedTuple):
    piece: PatternPiece
    line: float
    """The share of its length at which its seam meets the change."""
    is_end_for_end: bool
    """It is drawn the other way up."""


@dataclass(frozen=True, eq=False)
class _Seam:
    """An edge that runs down an upright piece."""

    piece: PatternPiece
    piece_length: float
    line: LineString
    notches: tuple[float, ...]
    """Millimetres along it."""

    def share_at(self, level: float) -> float | None:
        """Of its length, which lies above that level."""
        edge = Edge.through(shapely.get_coordinates(self.line))
        return self.line.project(shapely.Point(level, edge.at(level)), normalized=True) if edge.crosses(level) else None


@lru_cache(maxsize=64)
def sewn_to(
    piece: PatternPiece, grain: float, level: float, others: tuple[tuple[PatternPiece, float], ...]
) -> list[Sewn]:
    """And those that are sewn to them in turn, as a back is to a side panel. The others come with their grains."""
    seams = {other.id: _seams(other, its_grain) for other, its_grain in others}
    found, reached = [], [(_seams(piece, grain), level, False)]
    for own, at, is_turned in reached:
        for seam, share in ((seam, share) for seam in own if (share := seam.share_at(at)) is not None):
            for other, is_reversed in list(_partners(seam, list(seams.values()))):
                its_level = other.line.interpolate(1 - share if is_reversed else share, normalized=True).x
                found.append(Sewn(other.piece, its_level / other.piece_length, is_turned != is_reversed))
                reached.append((seams.pop(other.piece.id), its_level, is_turned != is_reversed))
    return found


def _partners(seam: _Seam, pieces: Sequence[Sequence[_Seam]]) -> Iterator[tuple[_Seam, bool]]:
    """Of each piece that has one, the seam that fits best; and whether it runs the other way."""
    for seams in pieces:
        fits = [
            (misfit, way, other) for other in seams for way in (False, True) if (misfit := _misfit(seam, other, way))
        ]
        if fits:
            _, is_reversed, other = min(fits, key=lambda fit: fit[:2])
            yield other, is_reversed


def _misfit(seam: _Seam, other: _Seam, is_reversed: bool) -> tuple[bool, float] | None:
    """None if they are not sewn together. Notches that meet count for more than equal lengths."""
    length, its_length = seam.line.length, other.line.length
    difference = abs(length - its_length) / max(length, its_length)
    its_notches = [its_length - at if is_reversed else at for at in other.notches]
    gaps = np.subtract.outer(seam.notches, its_notches)
    from_either_end = np.minimum(np.abs(gaps), np.abs(gaps - (length - its_length)))
    if gaps.size and (from_either_end <= SAME_NOTCH_MM).sum() >= min(gaps.shape) and difference <= EQUAL_WITH_NOTCHES:
        return False, difference
    return (True, difference) if difference <= EQUAL else None


@lru_cache(maxsize=limits.PIECES)
def _seams(piece: PatternPiece, grain: float) -> tuple[_Seam, ...]:
    standing = upright(piece, grain)
    rim = rim_of(_sewing_line(standing))
    folds = shapely.MultiLineString(standing.folds if standing.cuts[0].on_fold else [])
    notches = [shapely.multipoints(mark.points).centroid for mark in standing.markings if mark.role == "notch"]
    notches += map(shapely.Point, without_v_notches(standing.outline)[1])
    edges = [rim[run] for run in runs_of(rim, only_corners=True)]
    if len(edges) > 1 and turns_of(rim[[-2, 0, 1]])[0] < CORNER_DEGREES:  # Its top is no corner.
        edges = [np.vstack([edges[-1], edges[0]]), *edges[1:-1]]
    seams = []
    for points in edges:
        line = LineString(points if points[0, 0] < points[-1, 0] else points[::-1])
        is_fold = any(line.dwithin(shapely.points(fold.coords), ON_FOLD_MM).all() for fold in folds.geoms)
        descent = abs(points[-1, 0] - points[0, 0])
        if not is_fold and descent >= max(SHORTEST_SEAM_MM, ALONG_THE_GRAIN * line.length):
            places = (line.project(notch) for notch in notches if line.dwithin(notch, BESIDE_MM))
            on_it = sorted(at for at in places if SAME_NOTCH_MM < at < line.length - SAME_NOTCH_MM)
            seams.append(_Seam(piece, length_of(standing), line, tuple(on_it)))
    return tuple(seams)


def _sewing_line(standing: PatternPiece) -> Polygon:
    """Its seam line if that is drawn, and else its cut line."""
    lines = (mark.points for mark in standing.markings if mark.role == "seam" and len(mark.points) > 3)
    largest = max(map(Polygon, lines), key=lambda ring: ring.area, default=Polygon())
    return largest if largest.is_valid and largest.area >= SEAM_LINE_SHARE * standing.outline.area else standing.outline
