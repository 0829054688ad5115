"""Setting match points by hand. Each change holds for a piece in every size, and so for every garment."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from marker_compact.edits.match_offers import MatchNothing, name_between, unused_name, without_points
from marker_compact.edits.pieces import in_every_size
from marker_compact.intake.marks import same_spot, with_mark, without_mark
from marker_compact.model import limits
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Marking, Pattern, PatternPiece, PieceId, Point
from marker_compact.model.project import Project
from marker_compact.model.rules import name_key, same_name
from marker_compact.model.transforms import carry_point, inverse, mirrors
from marker_compact.order.alter.pieces import altered
from marker_compact.order.matches.spots import nearest_spot, on_the_seam_line, spots_of
from marker_compact.order.pattern_order import PatternOrder
from marker_core import MarkerError, Pose
from marker_core.model import WAYS

SAME_POINT_MM = 0.05
ROUNDS = 5
"""Of guessing where a point lay before its piece was altered. Each guess is far nearer than the last."""
ON_TRIAL = " "
"""No point of a user's can have this name."""
ON_THE_SEAM_MM = 1.0
STEEP = math.cos(math.radians(45))


@dataclass(frozen=True)
class ChangeMatchPoints:
    """Both are on the pattern's page, where they lie on the piece as it is altered."""

    piece: PieceId
    added: tuple[Marking, ...] = ()
    removed: tuple[Marking, ...] = ()

    def apply(self, project: Project) -> Project:
        chosen = project.piece(self.piece)
        if len(chosen.match_points) + len(self.added) - len(self.removed) > limits.MATCH_POINTS:
            raise MarkerError(f'"{chosen.name}" can have {limits.MATCH_POINTS} match points at most.')
        added = [_before_altering(project, chosen, point) for point in self.added]
        removed = [_before_altering(project, chosen, point) for point in self.removed]
        return _changed(project, chosen, added, removed)


def _changed(project: Project, chosen: PatternPiece, added: Sequence[Marking], removed: Sequence[Marking]) -> Project:
    pattern, corrections = project.pattern(chosen.id.pattern), {}
    for piece in in_every_size(project, chosen.id):
        said, left = pattern.correction(piece.id), piece.match_points
        for point in removed:
            at = same_spot(point.points[0], chosen, piece)
            namesakes = [each for each in left if same_name(each.text, point.text)]
            if gone := min(namesakes, key=lambda each: math.dist(each.points[0], at), default=None):
                left.remove(gone)
                said = without_mark(said, gone)
        for point in added:
            at = point.points[0] if piece is chosen else same_spot(point.points[0], chosen, piece)
            said = with_mark(said, replace(point, points=((round(at[0], 5), round(at[1], 5)),)))
        corrections[piece.id] = said
    return project.with_pattern(pattern.with_corrections(corrections))


def _before_altering(project: Project, piece: PatternPiece, point: Marking) -> Marking:
    """A blended piece has its points from other sizes, so each guess is tried in all of them."""
    if piece.to_be == piece.altered:
        return point
    (wanted,), pattern = point.points, project.pattern(piece.id.pattern)
    grain = PatternOrder(project, pattern).grain_of(piece)
    guess = same_spot(wanted, altered(pattern, piece, grain).piece, piece)
    for _ in range(ROUNDS):
        tried = _changed(project, piece, [Marking("match", (guess,), ON_TRIAL)], ())
        result = altered(tried.pattern(pattern.id), tried.piece(piece.id), grain).piece
        x, y = next((each.points[0] for each in result.match_points if each.text == ON_TRIAL), wanted)
        guess = guess[0] + wanted[0] - x, guess[1] + wanted[1] - y
    return replace(point, points=(guess,))


@dataclass(frozen=True)
class Spot:
    """A place on a laid piece, carried back to its pattern's page."""

    piece: PatternPiece
    """As it is altered."""
    at: Point
    is_mirrored: bool
    """What was seen there is the mirror image of what the pattern draws."""
    grain: Point
    """The way of the bolt, on that page."""

    @classmethod
    def on(cls, ordered: OrderedPiece, pose: Pose, own: Point) -> "Spot":
        """Of a point in the piece's own coordinates. One on the other half of an unfolded piece goes to the first."""
        frames = [ordered.stretched_frame @ image for image in (np.eye(3), *ordered.reflections)]
        outline = ordered.drawn.outline
        frame = min(frames, key=lambda each: round(outline.distance(shapely.Point(carry_point(inverse(each), own))), 1))
        x, y = inverse(frame)[:2, 0].tolist()
        return cls(ordered.drawn, carry_point(inverse(frame), own), mirrors(frame) != pose.orientation.mirrored, (x, y))

    def snapped(self, reach: float) -> "Spot":
        """To a match point, a notch, a drill hole, a corner or the seam line."""
        piece = self.piece
        points = shapely.MultiPoint([_effective(piece, point) for point in piece.match_points])
        at = nearest_spot([points, *spots_of(piece).values()], self.at, reach) or self.at
        return replace(self, at=on_the_seam_line(at, piece.outline, piece.markings))

    @property
    def point_there(self) -> Marking | None:
        named = (point for point in self.piece.match_points if point.text)
        return next((x for x in named if math.dist(_effective(self.piece, x), self.at) <= SAME_POINT_MM), None)

    @property
    def likely_way(self) -> str:
        """A seam down the garment matches the bars that cross it, and one across it the stripes. A pocket has both."""
        rim, point = spots_of(self.piece)["seam"], shapely.Point(self.at)
        if not rim.dwithin(point, ON_THE_SEAM_MM):
            return "both"
        along = rim.project(point)
        ends = shapely.get_coordinates([rim.interpolate((along + step) % rim.length) for step in (-3, 0, 3)])
        runs = np.diff(ends, axis=0)
        are_steep = np.abs(runs @ self.grain) >= STEEP * np.hypot(*runs.T) * math.hypot(*self.grain)
        return "along" if are_steep.any() else "across"


def _effective(piece: PatternPiece, point: Marking) -> Point:
    return on_the_seam_line(point.points[0], piece.outline, piece.markings)


@dataclass(frozen=True)
class MatchPoints:
    """Two places that are to lie alike in the repeat. A third piece joins a match by one of its points."""

    one: Spot
    other: Spot

    def apply(self, project: Project) -> Project:
        spots, pattern = [self.one, self.other], project.pattern(self.one.piece.id.pattern)
        names = [spot.piece.name for spot in spots]
        if self.other.piece.id in {piece.id for piece in in_every_size(project, self.one.piece.id)}:
            raise MarkerError(
                f'Both places are on "{names[0]}". Click the piece that it is sewn to. A left and a right mirror each '
                "other by themselves, once they are matched to any piece."
            )
        if len({project.pattern(spot.piece.id.pattern).prefix for spot in spots}) > 1:
            raise MarkerError(f'"{names[0]}" and "{names[1]}" are of two patterns, and so of no one garment.')
        there = [spot.point_there for spot in spots]
        if all(there) and len({name_key(point.text) for point in there if point}) == 1:
            raise MarkerError(f'"{names[0]}" and "{names[1]}" are matched there already.')
        ways = {spot.likely_way for spot in spots}
        way = ways.pop() if len(ways) == 1 else "both"
        joined = [(spot, point) for spot, point in zip(spots, there, strict=True) if point and point.kind == way]
        if len(joined) == 1:
            leader, model = joined[0]
            spots = [spot for spot in spots if spot is not leader]
            hand = leader.is_mirrored != model.mirrored
        else:
            taken = {point.text for each in project.patterns for x in each.pieces for point in x.match_points}
            taken.update(name for offer in pattern.match_offers.values() for name in offer.names)
            name = unused_name(name_between([spot.piece for spot in spots]), taken)
            model, hand = Marking("match", (), name, kind=way), self.one.is_mirrored
        for spot in spots:
            point = replace(model, points=(spot.at,), mirrored=spot.is_mirrored != hand)
            project = ChangeMatchPoints(spot.piece.id, (point,)).apply(project)
        return project


@dataclass(frozen=True)
class RemoveMatch:
    """All the points of one name; or, with no name, those of one piece that land on the repeat itself."""

    piece: PieceId
    """One that has such a point."""
    name: str

    def apply(self, project: Project) -> Project:
        for pattern, pieces in _bearers(project, self.piece, self.name):
            offers = {}
            for material, offer in pattern.match_offers.items():
                declined = (name for name in offer.names if same_name(name, self.name))
                offers[material] = replace(offer, declined=(*offer.declined, *declined))
            project = project.with_pattern(replace(without_points(pattern, [self.name], pieces), match_offers=offers))
        return MatchNothing().apply(project)


@dataclass(frozen=True)
class SetMatchWay:
    """Of the points that `RemoveMatch` would take off."""

    piece: PieceId
    name: str
    way: str

    def apply(self, project: Project) -> Project:
        if self.way not in WAYS:
            raise MarkerError("A match counts along the bolt, across it, or both.")
        for pattern, pieces in _bearers(project, self.piece, self.name):
            corrections = {}
            for piece in (piece for piece in pattern.pieces if piece.id in pieces):
                said = pattern.correction(piece.id)
                for point in (x for x in piece.match_points if same_name(x.text, self.name) and x.kind != self.way):
                    corrections[piece.id] = said = with_mark(without_mark(said, point), replace(point, kind=self.way))
            project = project.with_pattern(pattern.with_corrections(corrections))
        return project


def _bearers(project: Project, piece: PieceId, name: str) -> list[tuple[Pattern, Collection[PieceId]]]:
    """Pieces that were pasted into a marker are of its first pattern's garments."""
    own = project.pattern(piece.pattern)
    if not name:
        return [(own, {each.id for each in in_every_size(project, piece)})]
    return [(each, {x.id for x in each.pieces}) for each in project.patterns if each.prefix == own.prefix]
