"""A corrected pattern takes the place of one that a project has. Its markers keep their arrangement."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from marker_compact.edits.applying import with_every_cloth
from marker_compact.edits.choosing import offers_taken, with_pieces_chosen
from marker_compact.edits.renewing import Renewal
from marker_compact.intake.again import with_reading
from marker_compact.intake.pairing import Pairs, have_one_name, paired
from marker_compact.mend import with_made_following
from marker_compact.model.cloth import NEVER_MADE
from marker_compact.model.message import NEST_IT, Refusal
from marker_compact.model.pattern import NO_SIZE, Correction, MadePiece, NotCut, Pattern, PieceId
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.make import wanted_on
from marker_core.errors import name_list

LEAST_LIKENESS = 0.5
"""With no name in common, two patterns are one if pieces with this share of the area are alike in shape."""


@dataclass(frozen=True)
class ReplacePattern:
    """The order and all that was said of the pieces are kept. It moves the markers' pieces itself."""

    pattern: str
    corrected: Pattern
    answers: Mapping[str, str] = field(default_factory=dict)
    """Those that its file brings."""

    def apply(self, project: Project) -> Project:
        old, new = project.pattern(self.pattern), self.corrected
        pairs = paired(old, replace(new, made=()))
        old_as_read, new_as_read = ({piece.id: piece for piece in each.uncorrected} for each in (old, new))
        earlier = {new_as_read[piece.id]: old_as_read[was.id] for piece, was in pairs.items()}
        pattern, ids = with_reading(replace(old, recovered=False), new.reading, earlier)
        pattern, ids = _with_made_pieces(pattern, new, ids)
        answers = {**project.answers_for(old.suffix), **self.answers}
        pattern = with_made_following(old, pattern, answers)
        if not any(each.way != "measured" and not _is_in_doubt(each) for each in pattern.made):
            _refuse_another_pattern(old, new, pairs)
        pattern = replace(pattern, sizes=_sizes_in(replace(new, made=pattern.made), old))
        corrections = {piece.id: _on_trial(pattern.correction(piece.id)) for piece in pattern.uncorrected}
        for id in _left_out_in_other_sizes(old, pattern):
            corrections[id] = replace(corrections[id], not_cut=NotCut.LEFT_OUT)
        for id, said in new.corrections.items():
            stated = {name: value for name, value in vars(said).items() if value != getattr(Correction(), name)}
            corrections |= {ids[id]: replace(corrections[ids[id]], **stated)} if id in ids else {}
        pattern = replace(pattern, corrections={id: said for id, said in corrections.items() if said != Correction()})
        own = {id + old.suffix: choice for id, choice in self.answers.items()}
        replaced = replace(project.with_pattern(pattern), answers={**project.answers, **own})
        replaced = with_every_cloth(with_pieces_chosen(replaced, offers_taken(old) | own))
        successors = _successors(old, new, pairs, ids) | {each.piece.id: [each.piece.id] for each in pattern.made}
        return marked_out_of_date(project, Renewal(project, successors).of(replaced))


def _with_made_pieces(
    pattern: Pattern, new: Pattern, ids: Mapping[PieceId, PieceId]
) -> tuple[Pattern, dict[PieceId, PieceId]]:
    """Those that the new file does not draw itself, and any that it brings. Also the ids of all the file's pieces."""
    read = {piece.id for piece in pattern.reading.pieces}
    ids = {**ids, **{each.piece.id: each.piece.id._replace(pattern=pattern.id) for each in new.made}}
    made = {each.piece.id: each for each in pattern.made if each.piece.id not in read}
    for each in new.made:
        piece, of = replace(each.piece, id=ids[each.piece.id]), tuple(ids.get(id, id) for id in each.of)
        made[piece.id] = replace(each, piece=piece, of=of)
    return replace(pattern, made=tuple(made.values())), ids


def _is_in_doubt(made: MadePiece) -> bool:
    return any(question.kind == "piece" for question in made.queries.questions)


def likeness(old: Pattern, pairs: Pairs) -> float:
    """The share of the old pattern's area that the new one has a piece for."""
    return sum(piece.outline.area for piece in pairs.values()) / (sum(each.outline.area for each in old.pieces) or 1)


def _refuse_another_pattern(old: Pattern, new: Pattern, pairs: Pairs) -> None:
    if any(have_one_name(was, piece) for piece, was in pairs.items()) or likeness(old, pairs) >= LEAST_LIKENESS:
        return
    if any(have_one_name(was, piece) for was in old.pieces for piece in new.pieces):
        _sizes_in(new, old)  # It refuses other sizes.
    theirs, ours = (name_list([piece.name for piece in each.pieces]) for each in (new, old))
    raise Refusal(
        f'The pattern "{new.name}" matches nothing in the marker, by name or by shape. It has {theirs}, and the '
        f"marker has {ours}. Choose the corrected file of the marker's own pattern. ",
        NEST_IT,
        " to make a marker of this one.",
    )


def _sizes_in(new: Pattern, old: Pattern) -> dict[str, int]:
    """The old pattern's order, in the new one's sizes."""
    none_left_out = {id: replace(said, not_cut=None) for id, said in old.corrections.items()}
    sized = [piece for piece in ordered_pieces(old) if piece.size] or ordered_pieces(
        replace(old, corrections=none_left_out)
    )
    ordered = list(dict.fromkeys(piece.size for piece in sized if piece.size))
    counts = dict(old.sizes) or dict.fromkeys(ordered, 1)
    offered = new.offered_sizes
    if not (ordered or offered):
        return counts
    if len(old.offered_sizes) <= 1 and len(offered) <= 1 and not (ordered and offered) and len(counts) <= 1:
        return {next(iter(offered), NO_SIZE): count for count in counts.values()}
    lacking = [size for size in ordered if not any(same_name(size, own) for own in offered)]
    if lacking or not ordered:
        has = f"has the sizes {name_list(offered)}" if offered else "has no sizes"
        needs = f"is cut in size {name_list(lacking)}" if lacking else "has no sizes"
        way_out = "Give the pattern the marker's sizes, or make a new marker of it."
        raise Refusal(f'The marker {needs}, and the pattern "{new.name}" {has}. {way_out}')
    is_chosen_anyway = not old.sizes and set(ordered) == set(new.reading.sizes)
    return {} if is_chosen_anyway else counts


def _left_out_in_other_sizes(old: Pattern, new: Pattern) -> list[PieceId]:
    """The pieces of sizes that have come, whose namesakes were all left out."""
    kept = {piece.read_name for piece in old.pieces if piece.not_cut is not NotCut.LEFT_OUT}
    left_out = {piece.read_name for piece in old.pieces} - kept
    come = (piece for piece in new.reading.pieces if piece.size and piece.size not in old.offered_sizes)
    return [piece.id for piece in come if piece.name in left_out]


def _on_trial(said: Correction) -> Correction:
    """The new pattern lacks a shape that was given on the marker. Nothing shows which of the two is meant."""
    return replace(said, shape=None, trial=said.trial or said.shape)


def _successors(
    old: Pattern, new: Pattern, pairs: Pairs, ids: Mapping[PieceId, PieceId]
) -> dict[PieceId, list[PieceId]]:
    """A pair may now be drawn twice where it was drawn once, or once where it was drawn twice."""
    partners = {was.id: piece for piece, was in pairs.items()}
    successors = {}
    for was in old.pieces:
        partner = partners.get(was.id)
        namesakes = [
            piece
            for piece in new.pieces
            if piece is not partner and (partner is None or piece not in pairs)
            if piece.size in (None, was.size) and have_one_name(was, piece)
        ]
        successors[was.id] = [ids[piece.id] for piece in filter(None, [partner, *namesakes])]
    return successors


def marked_out_of_date(before: Project, after: Project) -> Project:
    """Each marker on which a piece has changed, or to which one has come, or from which one has gone."""
    for cloth in (cloth for cloth in after.cloths if cloth.has_marker):
        counts = (len(wanted_on(project, cloth.material)) for project in (before, after))
        has_lost_one = len(cloth.placements) != len(before.cloth(cloth.material).placements)
        if len(set(counts)) > 1 or has_lost_one or any(placed.provisional for placed in cloth.placements):
            after = after.with_cloth(replace(cloth, made_for=NEVER_MADE))
    return after
