"""Altering a piece to fit. What is said takes the place of what was said before, and is never added to it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from marker_compact.edits.naming import pieces_named
from marker_compact.edits.pieces import Correct, in_every_size
from marker_compact.intake.twins import twins_of
from marker_compact.model.alterations import Alteration, AlterationKind, Blend, Lengthening
from marker_compact.model.message import Length, Refusal
from marker_compact.model.pattern import PatternPiece, PieceId, Point
from marker_compact.model.project import Project
from marker_compact.model.transforms import carry_point, inverse
from marker_compact.order.alter.offers import (
    NO,
    YES,
    follows,
    is_an_offer,
    leads,
    offer_stems,
    offers_among,
    sewn_in_its_garment,
)
from marker_compact.order.alter.sewn import Sewn
from marker_compact.order.alter.upright import is_end_for_end, length_of, upright, upright_axes
from marker_compact.order.pattern_order import PatternOrder
from marker_core import MarkerError

MOST_MM = 10_000.0
"""No piece is lengthened by more. Such a length has the wrong unit."""


@dataclass(frozen=True)
class Lengthen:
    """In every size, and wherever the piece is drawn again. Negative shortens it, and 0 takes the change off."""

    piece: PieceId
    length: float

    def apply(self, project: Project) -> Project:
        return _lengthened(project, in_every_size(project, self.piece), self.length)


@dataclass(frozen=True)
class LengthenByName:
    """All the pieces of that name. With its size, as in `Front (M)`, in that alone."""

    name: str
    length: float

    def apply(self, project: Project) -> Project:
        return _lengthened(project, list(map(project.piece, sorted(pieces_named(project, self.name)))), self.length)


@dataclass(frozen=True)
class BlendSizes:
    """The blend is cut in place of this size of the piece. Its own size on both sides takes the blend off."""

    piece: PieceId
    above: str
    below: str

    def apply(self, project: Project) -> Project:
        piece = project.piece(self.piece)
        blend = None
        if {self.above, self.below} != {piece.id.size}:
            blend = _blend(project, piece, (self.above, self.below), piece.blend.line if piece.blend else None)
        elif piece.altered.sizes:
            raise MarkerError(f'The blend is drawn into "{piece.name}". Start from the original pattern.')
        return _with_followers(project, [piece], "blend", _given(project, [piece], "blend", blend))


@dataclass(frozen=True)
class MoveLine:
    """The line of a lengthening or a blend runs through this point of the page. None puts it in its usual place."""

    piece: PieceId
    kind: AlterationKind
    through: Point | None

    def apply(self, project: Project) -> Project:
        piece, line = project.piece(self.piece), None
        if self.through is not None:
            grain = _order_of(project, piece).grain_of(piece)
            level, _ = carry_point(inverse(upright_axes(piece, grain)), self.through)
            if not 0 < (line := level / length_of(upright(piece, grain))) < 1:
                raise MarkerError(f'That line would not cross "{piece.name}". Click on the piece.')
        if self.kind == "blend" and piece.blend is None:
            raise MarkerError(f'"{piece.name}" is not blended. Choose its sizes first.')
        change = replace(getattr(piece, self.kind) or Lengthening(piece.altered.length), line=line)
        sizes = _sizes_alike(project, piece, self.kind)
        return _with_followers(project, sizes, self.kind, _given(project, sizes, self.kind, change))


def with_offers_answered(project: Project, answers: Mapping[str, str]) -> Project:
    """The pieces that are sewn to an altered one take its change, or give it up again."""
    for pattern in project.patterns if any(map(is_an_offer, answers)) else ():
        for offer in offers_among(PatternOrder(project, pattern).grains):
            choice = answers.get(offer.question.id + pattern.suffix)
            if choice == YES:
                project = _passed_on(project, offer.leader, offer.kind, offer.sewn)
            elif choice == NO:
                followers = _followers(project, _sizes_alike(project, offer.leader, offer.kind), offer.kind)
                project = Correct({id: {offer.kind: None} for id in followers}).apply(project)
    return project


def _lengthened(project: Project, sizes: Sequence[PatternPiece], length: float) -> Project:
    """Each keeps its line. One that has this length from a piece that it is sewn to goes on following that."""
    if not abs(length) <= MOST_MM:
        raise Refusal(f'Change the length of "{sizes[0].name}" by no more than ', Length(MOST_MM), ". Check the unit.")
    changed = project
    for piece in (piece for piece in sizes if piece.to_be.length != length):
        was = piece.lengthening or Lengthening()
        line = None if was.follows and not length else was.line
        changed = _given(changed, [piece], "lengthening", Lengthening(length, line))
    return _with_followers(project, sizes, "lengthening", changed)


def _blend(project: Project, piece: PatternPiece, sizes: tuple[str, str], line: float | None) -> Blend:
    keys = {each.size: each.id.key for each in in_every_size(project, piece.id)}
    if lacking := [size for size in sizes if size not in keys]:
        raise MarkerError(f'"{piece.name}" is not drawn in size {lacking[0]}, so that size cannot be blended into it.')
    return Blend(sizes, (keys[sizes[0]], keys[sizes[1]]), line)


def _given(project: Project, sizes: Sequence[PatternPiece], kind: AlterationKind, change: Alteration | None) -> Project:
    """To these and their twins, given as the first is drawn. Refused if one of them cannot be altered so."""
    wanted = _order_of(project, sizes[0])
    changes: dict[PieceId, dict[str, Alteration | None]] = {}
    for piece, is_turned in _with_twins(wanted, sizes):
        own = change
        if isinstance(own, Blend):
            own = replace(own, keys=_blend(project, piece, own.sizes, own.line).keys)
        if own and is_turned:
            own = own.end_for_end()
        changes[piece.id] = {kind: None if own == Lengthening(piece.altered.length) else own}
    project = Correct(changes).apply(project)
    wanted = _order_of(project, sizes[0])
    for id in changes:
        wanted.as_altered(project.piece(id))
    return project


def _with_twins(wanted: PatternOrder, sizes: Sequence[PatternPiece]) -> Iterator[tuple[PatternPiece, bool]]:
    """Each with whether it is drawn the other way up than the first."""
    first = upright(sizes[0], wanted.grain_of(sizes[0]))
    for piece in sizes:
        grain = wanted.grain_of(piece)
        is_turned = is_end_for_end(upright(piece, grain), first)
        yield piece, is_turned
        for twin, way in twins_of(piece, wanted.pattern.pieces):
            onto_twin = inverse(upright_axes(twin, wanted.grain_of(twin))) @ way @ upright_axes(piece, grain)
            yield twin, is_turned != (onto_twin[0, 0] < 0)


def _with_followers(before: Project, sizes: Sequence[PatternPiece], kind: AlterationKind, after: Project) -> Project:
    """Pieces that took the earlier change of these take the new one, where it now meets them. Others are asked anew."""
    if all(getattr(after.piece(piece.id), kind) == getattr(piece, kind) for piece in sizes):
        return after
    wanted, followers = _order_of(after, sizes[0]), _followers(before, sizes, kind)
    suffix, stems = wanted.pattern.suffix, tuple(stem for piece in sizes for stem in offer_stems(piece, kind))
    answers = {id: choice for id, choice in after.answers.items() if not (id.startswith(stems) and id.endswith(suffix))}
    after = Correct({id: {kind: None} for id in followers}).apply(replace(after, answers=answers))
    garment = {piece: wanted.grain_of(piece) for piece in wanted.pattern.pieces if not piece.is_left_out}
    for leader in dict.fromkeys(after.piece(piece.id) for piece in sizes if followers):
        if leads(leader, kind) and leader in garment:
            sewn = [each for each in sewn_in_its_garment(leader, kind, garment) if each.piece.id in followers]
            after = _passed_on(after, leader, kind, sewn)
            followers -= _followers(after, sizes, kind)
    return after


def _passed_on(project: Project, leader: PatternPiece, kind: AlterationKind, sewn: Iterable[Sewn]) -> Project:
    change, sizes = getattr(leader, kind), {each.size for each in _sizes_alike(project, leader, kind)}
    for piece, line, is_turned in sewn:
        own = replace(change.end_for_end() if is_turned else change, line=line, follows=leader.read_name)
        family = [each for each in in_every_size(project, piece.id) if each.size in (None, *sizes) or None in sizes]
        project = _given(project, family, kind, own)
    return project


def _followers(project: Project, sizes: Sequence[PatternPiece], kind: AlterationKind) -> set[PieceId]:
    own = {piece.size for piece in sizes}
    pieces = (each for each in project.pattern(sizes[0].id.pattern).pieces if each.size in (None, *own) or None in own)
    return {each.id for each in pieces if any(follows(each, leader, kind) for leader in sizes)}


def _sizes_alike(project: Project, piece: PatternPiece, kind: AlterationKind) -> list[PatternPiece]:
    """The piece, and its other sizes that share its alteration. A blend is of one size."""
    if kind == "blend":
        return [piece]
    return [each for each in in_every_size(project, piece.id) if each.to_be.length == piece.to_be.length]


def _order_of(project: Project, piece: PatternPiece) -> PatternOrder:
    return PatternOrder(project, project.pattern(piece.id.pattern))
