"""The pieces that are sewn to an altered one are offered the same change. None is altered before that is answered."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from marker_compact.model.alterations import ALTERATION_KINDS, AlterationKind, Altered
from marker_compact.model.message import Message
from marker_compact.model.pattern import PatternPiece
from marker_compact.model.question import Choice, Question, question_id, slug
from marker_compact.order.alter.pieces import level_of_change
from marker_compact.order.alter.sewn import Sewn, sewn_to
from marker_core.errors import name_list

YES, NO = "yes", "no"


@dataclass(frozen=True)
class Offer:
    leader: PatternPiece
    kind: AlterationKind
    sewn: tuple[Sewn, ...]
    """Those that lack the change, and those that have taken it from the leader."""

    @property
    def question(self) -> Question:
        """Its id holds the change, so that no other change gets its answer."""
        change, pieces = _change_of(self.leader, self.kind), [each.piece for each in self.sewn]
        names = tuple(dict.fromkeys(piece.name for piece in pieces))
        listed = name_list(names, cut_short=False)
        seems, it = ("seems", "it") if len(names) == 1 else ("seem", "them")
        text = Message(
            f'"{self.leader.name}" is ', change.words, f". {listed} {seems} to be sewn to it across the line of that "
            f"change. Alter {it} in the same way, so that the seams still match?",
        )  # fmt: skip
        verb = "blend" if change.sizes else "lengthen" if change.length > 0 else "shorten"
        stem = offer_stems(self.leader, self.kind)[change.length < 0]
        amount = slug(" ".join(change.sizes) if change.sizes else f"{abs(change.length):g}mm")
        is_taken = all(follows(piece, self.leader, self.kind) for piece in pieces)
        return Question(
            stem + amount,
            "alter",
            text,
            (Choice(YES, f"Yes, {verb} {it} too"), Choice(NO, f"No, do not {verb} {it}")),
            YES if is_taken else NO,
            names,
            tuple(dict.fromkeys(piece.middle for piece in pieces)),
            answered=is_taken,
        )


def offers_among(grains: Mapping[PatternPiece, float]) -> Iterator[Offer]:
    """Given the pieces that are cut. Each is offered a change once, though several sizes or neighbours have it."""
    offered: set[tuple[str, Altered, str]] = set()
    for kind in ALTERATION_KINDS:
        for leader in (piece for piece in grains if leads(piece, kind)):
            change, size = _change_of(leader, kind), leader.id.size * (kind == "blend")
            sewn = [
                each
                for each in sewn_in_its_garment(leader, kind, grains)
                if follows(each.piece, leader, kind) or _change_of(each.piece, kind) != _as_for(each, change)
            ]
            if sewn := [each for each in sewn if (each.piece.read_name, change, size) not in offered]:
                offered.update((each.piece.read_name, change, size) for each in sewn)
                yield Offer(leader, kind, tuple(sewn))


def sewn_in_its_garment(
    leader: PatternPiece, kind: AlterationKind, grains: Mapping[PatternPiece, float]
) -> tuple[Sewn, ...]:
    """A piece that serves every size has none to blend."""
    size = leader.size or next((piece.size for piece in grains if piece.size), None)
    sizes = (size,) if kind == "blend" else (size, None)
    others = tuple((piece, grain) for piece, grain in grains.items() if piece.size in sizes and piece.id != leader.id)
    return sewn_to(leader, grains[leader], level_of_change(leader, grains[leader], kind), others)


def follows(piece: PatternPiece, leader: PatternPiece, kind: AlterationKind) -> bool:
    change = getattr(piece, kind)
    return change is not None and change.follows == leader.read_name


def offer_stems(leader: PatternPiece, kind: AlterationKind) -> list[str]:
    """How the id of an offer starts: for a blend; or for a piece that is made longer, and for one made shorter."""
    verbs = [slug(f"blend {leader.id.size}")] if kind == "blend" else ["lengthen", "shorten"]
    return [f"{question_id('alter', leader.read_name)}-{verb}-" for verb in verbs]


def is_an_offer(question: str) -> bool:
    """By its id."""
    return question.startswith(f"{question_id('alter')}-")


def leads(piece: PatternPiece, kind: AlterationKind) -> bool:
    """Whether it has such a change of its own."""
    change = getattr(piece, kind)
    return change is not None and not change.follows and bool(_change_of(piece, kind))


def _change_of(piece: PatternPiece, kind: AlterationKind) -> Altered:
    return Altered(sizes=piece.to_be.sizes) if kind == "blend" else Altered(piece.to_be.length)


def _as_for(sewn: Sewn, change: Altered) -> Altered:
    return Altered(sizes=change.sizes[::-1]) if change.sizes and sewn.is_end_for_end else change
