"""The edges of two pieces that may be one seam. Only their lengths and notches tell."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from marker_compact.model.pattern import Marking, PatternPiece, PieceId
from marker_compact.order.adjust.allowance import without_v_notches
from marker_compact.order.alter.edges import BESIDE_MM, CORNER_DEGREES, Edge, rim_of, runs_of, turns_of
from marker_compact.order.alter.upright import fold_along, length_of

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


@dataclass(frozen=True, eq=False)
class Seam:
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


class Fit(NamedTuple):
    """Two edges that may be one seam. The better fit sorts first."""

    lacks_notches: bool
    difference: float
    """Of their lengths, as a share."""
    is_reversed: bool
    own: Seam
    other: Seam

    @property
    def swapped(self) -> "Fit":
        """As the other piece sees it."""
        return self._replace(own=self.other, other=self.own)


def fit_of(own: Seam, other: Seam, is_reversed: bool) -> Fit | None:
    """Edges that both have notches must meet at them, counted from one end of the seam or the other."""
    length, its_length = own.line.length, other.line.length
    difference = abs(length - its_length) / max(length, its_length)
    if difference > EQUAL_WITH_NOTCHES or abs(own.steepness - other.steepness) > SAME_STEEPNESS:
        return None
    if (own.is_of_a_band or other.is_of_a_band) and difference > EQUAL_ON_A_BAND:
        return None
    meeting = len(meeting_notches(own, other, is_reversed))
    all_meet = 0 < len(own.notches) == len(other.notches) <= meeting
    if (difference <= EQUAL and (meeting or not (own.notches and other.notches))) or (all_meet and not is_reversed):
        return Fit(not meeting, difference, is_reversed, own, other)
    return None


def meeting_notches(own: Seam, other: Seam, is_reversed: bool) -> list[tuple[float, float]]:
    """Each two that lie as far from one end of the seam or the other, in millimetres along their own edges."""
    length, its_length = own.line.length, other.line.length
    gaps = np.subtract.outer(own.notches, [its_length - at if is_reversed else at for at in other.notches])
    meeting = np.minimum(np.abs(gaps), np.abs(gaps - (length - its_length))) <= SAME_NOTCH_MM
    return [(own.notches[ours], other.notches[theirs]) for ours, theirs in np.argwhere(meeting)]


def is_taken(fit: Fit, fits: Sequence[Fit]) -> bool:
    """Whether the notches of its own edge show that to be sewn to something else. `fits` are all of its piece's.

    Two pieces whose notches meet on both their seams close into a tube, as a sleeve of two does, and take no third.
    A lining or a twin meets on both as well, but is equal to the millimetre.
    """
    notched: dict[PieceId, list[Fit]] = defaultdict(list)
    for each in (each for each in fits if not each.lacks_notches):
        notched[each.other.piece.id].append(each)
    rivals = {id: own for id, own in notched.items() if any(each.own is fit.own for each in own)}
    if rivals and fit.lacks_notches and fit.difference > SAME_LENGTH:
        return True
    closing = {id: own for id, own in rivals.items() if len({x.own for x in own}) > 1 < len({x.other for x in own})}
    is_a_tube = any(each.difference > SAME_LENGTH for own in closing.values() for each in own)
    return is_a_tube and fit.other.piece.id not in closing


def seams_of(piece: PatternPiece, standing: PatternPiece) -> tuple[Seam, ...]:
    """`standing` is the piece with its top at x = 0, and its hem further along x."""
    rim = rim_of(sewing_line(standing.outline, standing.markings))
    fold = fold_along(standing) if standing.cuts[0].on_fold else None
    notches = notches_of(standing)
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
            seams.append(Seam(piece, length_of(standing), line, tuple(on_it), _is_a_band(standing)))
    return tuple(seams)


def notches_of(piece: PatternPiece) -> list[shapely.Point]:
    """Those that are marked, and those that are cut into its outline."""
    marked = (shapely.multipoints(mark.points).centroid for mark in piece.markings if mark.role == "notch")
    return [*marked, *map(shapely.Point, without_v_notches(piece.outline)[1])]


def _is_a_band(standing: PatternPiece) -> bool:
    box = standing.outline.envelope.area
    return bool(box <= BAND_SHARE * length_of(standing) ** 2 and standing.outline.area >= RECTANGULAR * box)


def within_seam_lines(markings: Sequence[Marking]) -> list[Polygon]:
    return [Polygon(mark.points) for mark in markings if mark.role == "seam" and len(mark.points) > 3]


def sewing_line(outline: Polygon, markings: Sequence[Marking]) -> Polygon:
    """A piece's seam line if that is drawn, and else its cut line."""
    largest = max(within_seam_lines(markings), key=lambda ring: ring.area, default=Polygon())
    return largest if largest.is_valid and largest.area >= SEAM_LINE_SHARE * outline.area else outline
