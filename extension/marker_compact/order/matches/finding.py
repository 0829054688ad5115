"""Match points for a garment that has none: on the seams that its notches and equal edges show, or on its hems."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import shapely

from marker_compact.model.pattern import PatternPiece, Point
from marker_compact.model.transforms import carried, carry_point, inverse
from marker_compact.order.alter.upright import axes_from_its_top
from marker_compact.order.hands import HIDDEN, words_of
from marker_compact.order.seams import (
    SAME_LENGTH,
    Fit,
    Seam,
    fit_of,
    is_taken,
    meeting_notches,
    seams_of,
    sewing_line,
)
from marker_core.model import Way

MAIN_SHARE = 0.2
"""Of the largest piece's area. A front, a back and an under sleeve have more, and a cuff or a pocket less."""
LONG_SHARE = 0.5
"""Of the longest piece's length. A yoke or a short sleeve has less, and its lower edge is not the garment's hem."""
SLENDER = 0.25
"""Of its length. A piece that is narrower is no main one."""
STEEP = 0.9
"""The share of its length by which a side seam descends. It comes before a raglan seam, where only one can match."""
TWIN_AREA = 0.25
SHORTEST_PLAIN_SEAM_MM = 150.0
"""Of one that no notches confirm. Shorter edges are equal by chance."""


@dataclass(frozen=True)
class Found:
    way: Way
    points: Mapping[PatternPiece, Point]
    """On the page."""


class _Standing:
    """A garment's pieces, each turned so that the edges which are looked at run along x."""

    def __init__(self, grains: Mapping[PatternPiece, float], turn: float) -> None:
        self.to_page = {piece: axes_from_its_top(piece, grain + turn) for piece, grain in grains.items()}
        self.pieces = {piece: carried(piece, inverse(matrix)) for piece, matrix in self.to_page.items()}
        seams = {piece: seams_of(piece, standing) for piece, standing in self.pieces.items()}
        pairs = (pair for one, other in combinations(seams, 2) for pair in product(seams[one], seams[other]))
        # Pieces that are sewn end for end would have their grain arrows against each other.
        fits = filter(None, (fit_of(own, other, is_reversed=False) for own, other in pairs))
        self.fits = sorted(fits, key=lambda fit: (fit.own.steepness < STEEP, fit.lacks_notches, fit.difference))
        equal = Counter(_pieces_of(fit) for fit in self.fits if fit.difference <= SAME_LENGTH)
        self.twins = {pair for pair, count in equal.items() if count > 1 and _are_of_one_size(*pair)}
        """Such as a left front and a right one. That all their edges are equal does not show any to be their seam."""

    def on_page(self, seam: Seam, along: float) -> Point:
        return carry_point(self.to_page[seam.piece], seam.line.interpolate(along).coords[0])

    def is_taken(self, fit: Fit) -> bool:
        """Whether the notches of either edge show it to be sewn to something else."""
        rivals = [each for each in self.fits if each is fit or _pieces_of(each) not in self.twins]
        both_ways = [*rivals, *(each.swapped for each in rivals)]
        sides = fit, fit.swapped
        return any(is_taken(side, [x for x in both_ways if x.own.piece is side.own.piece]) for side in sides)


def _pieces_of(fit: Fit) -> tuple[PatternPiece, PatternPiece]:
    return fit.own.piece, fit.other.piece


def _are_of_one_size(one: PatternPiece, other: PatternPiece) -> bool:
    return math.isclose(one.outline.area, other.outline.area, rel_tol=TWIN_AREA)


def _is_slender(standing: PatternPiece) -> bool:
    """As a band, a collar or a facing is."""
    _, top, length, bottom = standing.outline.bounds
    return bool(bottom - top < SLENDER * length)


class Finder:
    """Of one garment's pieces from one cloth, with their grains. Those that do not show are left free."""

    def __init__(self, grains: Mapping[PatternPiece, float]) -> None:
        self.grains = {piece: grain for piece, grain in grains.items() if not HIDDEN.search(words_of(piece.name))}
        self.lengthwise = _Standing(self.grains, 0)
        largest = max((piece.outline.area for piece in self.grains), default=0.0)
        self.main = {
            piece: standing
            for piece, standing in self.lengthwise.pieces.items()
            if piece.outline.area >= MAIN_SHARE * largest and not _is_slender(standing)
        }
        # Grain arrows point to the hem, unless the pattern's page shows the pieces hanging the other way.
        self.hem_is_first = sum(180 < grain % 360 < 360 for grain in self.grains.values()) > len(self.grains) / 2

    def seams(self) -> list[Found]:
        """Two pieces are tied at one seam only, and no ring of them is closed: a second seam need not agree."""
        crosswise = _Standing(self.grains, 90)
        notched = [fit for fit in crosswise.fits if not fit.lacks_notches]
        return [*self._tied(self.lengthwise, self._side_seams, "along"), *self._tied(crosswise, notched, "across")]

    @cached_property
    def _side_seams(self) -> list[Fit]:
        def is_likely(fit: Fit) -> bool:
            are_main = fit.own.piece in self.main and fit.other.piece in self.main
            return not fit.lacks_notches or (are_main and fit.own.line.length >= SHORTEST_PLAIN_SEAM_MM)

        return [fit for fit in self.lengthwise.fits if is_likely(fit) and not self.lengthwise.is_taken(fit)]

    def _tied(self, standing: _Standing, fits: list[Fit], way: Way) -> Iterator[Found]:
        groups = {piece: {piece} for piece in standing.pieces}
        sewn: set[Seam] = set()
        for _, _, _, own, other in fits:
            if own in sewn or other in sewn:
                continue
            if (own.piece, other.piece) not in standing.twins:
                sewn |= {own, other}
            if other.piece not in groups[own.piece]:
                joined = groups[own.piece] | groups[other.piece]
                groups |= dict.fromkeys(joined, joined)
                # Above a dart the edges no longer run level, so the place nearest to the hem counts.
                places = meeting_notches(own, other, False) or [(self._hem_of(own), self._hem_of(other))]
                ours, theirs = places[0 if self.hem_is_first else -1]
                yield Found(way, {own.piece: standing.on_page(own, ours), other.piece: standing.on_page(other, theirs)})

    def _hem_of(self, seam: Seam) -> float:
        return 0.0 if self.hem_is_first else float(seam.line.length)

    def hems(self) -> list[Found]:
        """At the foot of a side seam where one is known, as a hem may be curved."""
        longest = max((standing.outline.bounds[2] for standing in self.main.values()), default=0.0)
        side_seams = {seam.piece: seam for fit in reversed(self._side_seams) for seam in (fit.own, fit.other)}
        points = {}
        for piece, standing in self.main.items():
            if standing.outline.bounds[2] < LONG_SHARE * longest:
                continue
            if seam := side_seams.get(piece):
                points[piece] = self.lengthwise.on_page(seam, self._hem_of(seam))
            else:
                corners = shapely.get_coordinates(sewing_line(standing.outline, standing.markings))
                lowest = corners[corners[:, 0].argmin() if self.hem_is_first else corners[:, 0].argmax()]
                points[piece] = carry_point(self.lengthwise.to_page[piece], lowest)
        return [Found("along", points)] if len(points) > 1 else []
