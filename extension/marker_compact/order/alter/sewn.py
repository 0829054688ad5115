"""The pieces that are sewn to one along an edge which a change crosses. Only their shapes and notches tell."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from marker_compact.model import limits
from marker_compact.model.pattern import PatternPiece, PieceId
from marker_compact.order.adjust.allowance import without_v_notches
from marker_compact.order.alter.edges import BESIDE_MM, CORNER_DEGREES, Edge, rim_of, runs_of, turns_of
from marker_compact.order.alter.upright import fold_along, length_of, upright

SEAM_LINE_SHARE = 0.5
"""A seam line that encloses this much of its piece is the one round it."""
BY_THE_FOLD_MM = 16.0
"""An edge that keeps this near to a fold is that fold, or a seam line that was run all round."""
SHORTEST_SEAM_MM = 20.0
ALONG_THE_GRAIN = 0.7
"""The share of a seam's length by which it must descend, to be lengthened with its piece."""
EQUAL = 0.04
"""The share by which two edges of one seam may differ: by their ease, or by the corners of their allowances."""
EQUAL_WITH_NOTCHES = 0.15
"""The same where their notches meet. A dart or gathers may take up the rest."""
EQUAL_ON_A_BAND = 0.01
"""The same for a band, which is drafted to its edge's length. Many a tie or binding is about as long as some seam."""
BAND_SHARE = 0.2
"""Of its length. A rectangle that is no wider is a band."""
RECTANGULAR = 0.95
"""The share of its box that a rectangle fills, though its corners are clipped or rounded."""
SAME_LENGTH = 0.002
"""The share by which two drawings of one edge differ."""
SAME_STEEPNESS = 0.05
"""A straight edge and a deep curve of one length are seldom one seam."""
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
    is_of_a_band: bool

    @property
    def steepness(self) -> float:
        """The share of its length by which it descends."""
        return float((self.line.coords[-1][0] - self.line.coords[0][0]) / self.line.length)

    def share_at(self, level: float) -> float | None:
        """Of its length, which lies above that level."""
        edge = Edge.through(shapely.get_coordinates(self.line))
        return self.line.project(shapely.Point(level, edge.at(level)), normalized=True) if edge.crosses(level) else None


class _Fit(NamedTuple):
    """Two edges that may be one seam. The better fit sorts first."""

    lacks_notches: bool
    difference: float
    """Of their lengths, as a share."""
    is_reversed: bool
    own: _Seam
    other: _Seam


@lru_cache(maxsize=64)
def sewn_to(
    piece: PatternPiece, grain: float, level: float, others: tuple[tuple[PatternPiece, float], ...]
) -> tuple[Sewn, ...]:
    """And those that are sewn to them in turn, as a back is to a side panel. The others come with their grains."""
    seams = {each.id: _seams(each, its_grain) for each, its_grain in ((piece, grain), *others)}

    @cache
    def fits_of(id: PieceId) -> list[_Fit]:
        pairs = product(seams[id], (seam for other in seams if other != id for seam in seams[other]))
        fits = (_fit(own, other, is_reversed) for own, other in pairs for is_reversed in (False, True))
        return sorted(filter(None, fits), key=lambda fit: fit[:3])

    found, reached = {piece.id: Sewn(piece, 0.0, False)}, [(piece.id, level)]
    for id, at in reached:
        for fit in fits_of(id):
            other, share = fit.other, fit.own.share_at(at)
            if share is None or other.piece.id in found:
                continue
            if _is_taken(fit, fits_of(id)) or _is_taken(
                fit._replace(own=other, other=fit.own), fits_of(other.piece.id)
            ):
                continue
            its_level = other.line.interpolate(1 - share if fit.is_reversed else share, normalized=True).x
            is_turned = found[id].is_end_for_end != fit.is_reversed
            found[other.piece.id] = Sewn(other.piece, its_level / other.piece_length, is_turned)
            reached.append((other.piece.id, its_level))
    return tuple(found.values())[1:]


def _fit(own: _Seam, other: _Seam, is_reversed: bool) -> _Fit | None:
    """Edges that both have notches must meet at them, counted from one end of the seam or the other."""
    length, its_length = own.line.length, other.line.length
    difference = abs(length - its_length) / max(length, its_length)
    if difference > EQUAL_WITH_NOTCHES or abs(own.steepness - other.steepness) > SAME_STEEPNESS:
        return None
    if (own.is_of_a_band or other.is_of_a_band) and difference > EQUAL_ON_A_BAND:
        return None
    gaps = np.subtract.outer(own.notches, [its_length - at if is_reversed else at for at in other.notches])
    meeting = (np.minimum(np.abs(gaps), np.abs(gaps - (length - its_length))) <= SAME_NOTCH_MM).sum()
    all_meet = 0 < len(own.notches) == len(other.notches) <= meeting
    if (difference <= EQUAL and (meeting or not gaps.size)) or (all_meet and not is_reversed):
        return _Fit(not meeting, difference, is_reversed, own, other)
    return None


def _is_taken(fit: _Fit, fits: Sequence[_Fit]) -> bool:
    """Whether the notches of its own edge show that to be sewn to something else. `fits` are all of its piece's.

    Two pieces whose notches meet on both their seams close into a tube, as a sleeve of two does, and take no third.
    A lining or a twin meets on both as well, but is equal to the millimetre.
    """
    notched: dict[PieceId, list[_Fit]] = defaultdict(list)
    for each in (each for each in fits if not each.lacks_notches):
        notched[each.other.piece.id].append(each)
    rivals = {id: own for id, own in notched.items() if any(each.own is fit.own for each in own)}
    if rivals and fit.lacks_notches and fit.difference > SAME_LENGTH:
        return True
    closing = {id: own for id, own in rivals.items() if len({x.own for x in own}) > 1 < len({x.other for x in own})}
    is_a_tube = any(each.difference > SAME_LENGTH for own in closing.values() for each in own)
    return is_a_tube and fit.other.piece.id not in closing


@lru_cache(maxsize=limits.PIECES)
def _seams(piece: PatternPiece, grain: float) -> tuple[_Seam, ...]:
    standing = upright(piece, grain)
    rim = rim_of(_sewing_line(standing))
    fold = fold_along(standing) if standing.cuts[0].on_fold else None
    notches = [shapely.multipoints(mark.points).centroid for mark in standing.markings if mark.role == "notch"]
    notches += map(shapely.Point, without_v_notches(standing.outline)[1])
    edges = [rim[run] for run in runs_of(rim, only_corners=True)]
    if len(edges) > 1 and turns_of(rim[[-2, 0, 1]])[0] < CORNER_DEGREES:  # Its top is no corner.
        edges = [np.vstack([edges[-1], edges[0]]), *edges[1:-1]]
    seams = []
    for points in edges:
        line = LineString(points if points[0, 0] < points[-1, 0] else points[::-1])
        is_fold = fold and np.abs(points[:, 1] - fold[0][1]).max() <= BY_THE_FOLD_MM
        descent = abs(points[-1, 0] - points[0, 0])
        if not is_fold and descent >= max(SHORTEST_SEAM_MM, ALONG_THE_GRAIN * line.length):
            places = (line.project(notch) for notch in notches if line.dwithin(notch, BESIDE_MM))
            on_it = sorted(at for at in places if SAME_NOTCH_MM < at < line.length - SAME_NOTCH_MM)
            seams.append(_Seam(piece, length_of(standing), line, tuple(on_it), _is_a_band(standing)))
    return tuple(seams)


def _is_a_band(standing: PatternPiece) -> bool:
    box = standing.outline.envelope.area
    return bool(box <= BAND_SHARE * length_of(standing) ** 2 and standing.outline.area >= RECTANGULAR * box)


def _sewing_line(standing: PatternPiece) -> Polygon:
    """Its seam line if that is drawn, and else its cut line."""
    lines = (mark.points for mark in standing.markings if mark.role == "seam" and len(mark.points) > 3)
    largest = max(map(Polygon, lines), key=lambda ring: ring.area, default=Polygon())
    return largest if largest.is_valid and largest.area >= SEAM_LINE_SHARE * standing.outline.area else standing.outline
