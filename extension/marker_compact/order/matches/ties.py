"""From the match points of a garment's pieces to all that must hold between them on the cloth.

Besides what the points say, a matched piece that is unfolded is centred on a stripe or midway between two, and a
matched left and right mirror each other.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import cast

import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.model.order import HANDS, OrderedPiece
from marker_compact.model.pattern import Marking, Point, match_points
from marker_compact.model.rules import name_key
from marker_compact.model.transforms import MIRROR, carry, shift
from marker_compact.order.congruence import SAME_SHAPE
from marker_compact.order.hands import is_unfolded_along_the_grain
from marker_compact.order.matches.spots import on_the_seam_line, sewn_area
from marker_core import Bolt, Match, MatchesConflict, Piece
from marker_core.matching import Matching, alike_ways
from marker_core.model import WAYS, Way

WELL_INSIDE_MM = 35.0
"""A point that is further from the cut line is on no seam: something is sewn on there, as a pocket is."""
LEFT_AND_RIGHT, CENTRES = "{}, left and right", "{}, centre to centre"


def with_matches(pieces: Sequence[OrderedPiece], bolt: Bolt) -> dict[OrderedPiece, OrderedPiece]:
    """Each as it is to be laid on this cloth."""
    tied = {each: each for each in pieces}
    if not any(bolt.repeats):
        return tied
    garments: dict[str, list[OrderedPiece]] = defaultdict(list)
    for each in (each for each in tied if not each.extra):
        for number in filter(None, [each.garment, each.shared_with]):
            garments[garment_name(each, number)].append(each)
    known: dict[Hashable, list[list[Match]]] = {}
    matches: dict[OrderedPiece, list[Match]] = defaultdict(list)
    for garment, own in garments.items():
        key = tuple((id(each.piece.outline), id(each.markings), each.hand) for each in own)
        if key not in known:
            known[key] = _Garment(own, bolt).matches()
        for each, found in zip(own, known[key], strict=True):
            matches[each] += (replace(match, garment=garment) if match.name else match for match in found)
    for each in (each for each in tied if each.extra):
        matches[each] = [match for match in _Garment([each], bolt).matches()[0] if not match.name]
    return tied | {each: replace(each, piece=_held(each.piece, own, bolt)) for each, own in matches.items() if own}


def garment_name(ordered: OrderedPiece, number: int) -> str:
    """Two patterns in one marker may each have a point named "side"."""
    return f"{ordered.prefix}{ordered.size or ''} #{number}"


def points_as_matched(ordered: OrderedPiece) -> tuple[Marking, ...]:
    """In its own coordinates, each named one on the seam line if it was put in the allowance."""
    return _as_matched(ordered.piece.outline, ordered.markings) if match_points(ordered.markings) else ()


@lru_cache(maxsize=limits.PIECES)
def _as_matched(outline: Polygon, markings: tuple[Marking, ...]) -> tuple[Marking, ...]:
    return tuple(
        replace(point, points=(on_the_seam_line(point.points[0], outline, markings),)) if point.text else point
        for point in match_points(markings)
    )


def seam_line_of(ordered: OrderedPiece) -> Polygon:
    return sewn_area(ordered.piece.outline, ordered.markings)


def _held(piece: Piece, matches: Sequence[Match], bolt: Bolt) -> Piece:
    """A single point on the repeat leaves a piece free to turn and tilt about it."""
    first, *others = dict.fromkeys(matches)
    if not others and first == Match(first.at, mirrored=first.mirrored):
        return replace(piece, match=first.at)
    piece = replace(piece, matches=(first, *others), tilt=0.0)
    return replace(piece, orientations=alike_ways(piece, bolt))


@dataclass(eq=False)
class _Part:
    """One piece of a garment."""

    ordered: OrderedPiece
    points: Sequence[Marking]
    is_other_hand: bool
    model: "_Part | None" = None
    """Of a left or a right: the first of its pair, which is its own."""
    matches: list[Match] = field(default_factory=list)

    @property
    def centre(self) -> Point | None:
        """A point on its fold, if it is a half or was unfolded."""
        piece = self.ordered.piece
        if not (piece.on_fold or is_unfolded_along_the_grain(self.ordered)):
            return None
        return self.middle[0], 0.0 if piece.on_fold else self.middle[1]

    @property
    def middle(self) -> Point:
        x, y = self.ordered.piece.outline.centroid.coords[0]
        return x, y

    def obeys(self, axis: int) -> bool:
        return any(match.obeys(axis) for match in self.matches)


class _Garment:
    def __init__(self, pieces: Sequence[OrderedPiece], bolt: Bolt) -> None:
        self.bolt = bolt
        self.parts = [_Part(each, points_as_matched(each), each.is_mirror_image) for each in pieces]
        self.spellings: dict[str, str] = {}

    def matches(self) -> list[list[Match]]:
        if any(part.points for part in self.parts):
            self._find_pairs()
            for part in self.parts:
                part.matches += self._own_matches(part)
            self._centre_alike()
            self._mirror_pairs()
            self._follow_centred_pieces()
        return [part.matches for part in self.parts]

    def _find_pairs(self) -> None:
        """The second hand is made by mirroring, or is drawn as the mirror image of the first."""
        sided = [part for part in self.parts if part.centre is None]
        for model in (part for part in sided if part.points):
            for part in (part for part in sided if part.model is None):
                if part.ordered.drawn.id == model.ordered.drawn.id:
                    part.model = model.model or model
                elif model.model in (None, model) and _is_drawn_as_its_twin(part.ordered, model.ordered):
                    part.model, part.is_other_hand = model, not model.is_other_hand

    def _name(self, point: Marking) -> str:
        """As it is first spelt."""
        return self.spellings.setdefault(name_key(point.text), point.text)

    def _match(self, part: _Part, point: Marking) -> Match:
        """A point that only the second hand is drawn with, as for a pocket on one front, mirrors nothing."""
        name = self._name(point)
        is_its_own = part.model is not None and name not in map(self._name, part.model.points)
        is_mirrored = part.ordered.is_mirror_image if is_its_own else part.is_other_hand
        return Match(point.points[0], cast(Way, point.kind), name, mirrored=is_mirrored != point.mirrored)

    def _own_matches(self, part: _Part) -> Iterator[Match]:
        matches = [self._match(part, point) for point in part.points]
        if part.centre is None or not matches:
            yield from matches
            return
        yield from (replace(match, way="along") for match in matches if match.obeys(0))
        yield Match(part.centre, "across", midway=True)

    def _across(self, part: _Part) -> Iterator[Match]:
        matches = (self._match(part, point) for point in part.points if point.text)
        return (replace(match, way="across") for match in matches if match.obeys(1))

    def _centre_alike(self) -> None:
        """A yoke and its back are both centred on a stripe, or both midway."""
        sharing: dict[str, dict[_Part, Point]] = defaultdict(dict)
        for part in self.parts:
            for match in self._across(part) if part.centre else ():
                sharing[match.name][part] = part.centre or match.at
        for name, centres in sharing.items():
            for part, centre in centres.items() if len(centres) > 1 else ():
                part.matches.append(Match(centre, "across", CENTRES.format(name)))

    def _mirror_pairs(self) -> None:
        """Along each axis on which their own points leave them free."""
        pairs: dict[_Part, list[_Part]] = defaultdict(list)
        for part in self.parts:
            if part.model:
                pairs[part.model].append(part)
        for model, parts in pairs.items():
            name = LEFT_AND_RIGHT.format(model.ordered.drawn.name)
            name += f" {self.parts.index(model) + 1}" * any(x.name == name for y in self.parts for x in y.matches)
            for axis in range(2) if len({part.is_other_hand for part in parts}) > 1 else ():
                free = [part for part in parts if not part.obeys(axis)]
                held = [part for part in parts if part.obeys(axis)]
                for part in (*held[:1], *free) if free else ():
                    part.matches.append(Match(part.middle, WAYS[axis], name, mirrored=part.is_other_hand))

    def _follow_centred_pieces(self) -> None:
        """What is sewn onto a centred piece, or across it, takes its stripes from it wherever that can be."""
        followers = {match.name for part in self.parts for match in part.matches if match.obeys(1)}
        leaders: dict[str, tuple[_Part, Match]] = {}
        for part in (part for part in self.parts if part.centre):
            for point in (point for point in part.points if point.kind != "along" and point.text):
                match = replace(self._match(part, point), way="across")
                if match.name in followers and (point.kind == "across" or _is_well_inside(match.at, part.ordered)):
                    leaders.setdefault(match.name, (part, match))
        for part, match in leaders.values():
            part.matches.append(match)
            try:
                pieces = [replace(x.ordered.piece, pinned=None, matches=tuple(x.matches)) for x in self.parts]
                Matching.of(pieces, self.bolt)
            except MatchesConflict:
                part.matches.pop()


def _is_well_inside(at: Point, ordered: OrderedPiece) -> bool:
    outline = ordered.piece.outline
    whole = outline | carry(MIRROR, outline) if ordered.piece.on_fold else outline
    return not whole.boundary.dwithin(shapely.Point(at), WELL_INSIDE_MM)


def _is_drawn_as_its_twin(other: OrderedPiece, model: OrderedPiece) -> bool:
    """An outline that is its own mirror image does not tell, and then only the cut list does."""
    ours, theirs = model.piece.outline, other.piece.outline
    if abs(ours.area - theirs.area) > SAME_SHAPE * ours.area:
        return False
    keys = {each.drawn.copy_of or each.drawn.id.key for each in (model, other)}
    if {model.hand, other.hand} == set(HANDS) and (len(keys) == 1 or model.piece.name == other.piece.name):
        return True
    ours, theirs = (carry(shift(-each.centroid.x, -each.centroid.y), each) for each in (ours, theirs))
    alike, mirrored = ((ours ^ image).area <= SAME_SHAPE * ours.area for image in (theirs, carry(MIRROR, theirs)))
    return mirrored and not alike
