"""The questions that offer the pieces which a pattern only lists. Each one's answer is the piece that was added."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from marker_compact.model.message import Length, Message, Setting, joined
from marker_compact.model.pattern import NO_SIZE, MeasuredPiece, Pattern, PatternPiece, Sides
from marker_compact.model.question import Choice, Question, question_id, slug, to_confirm
from marker_compact.model.rules import same_name
from marker_compact.model.summary import cut_words
from marker_compact.order.garments import in_ordered_sizes
from marker_core.errors import name_list

YES, NO, OWN = "yes", "no", "own"
SAME_MM = 1e-3


def offer_id(rectangle: MeasuredPiece) -> str:
    return question_id("piece", f"add {rectangle.name}")


def measured(pattern: Pattern, name: str) -> list[PatternPiece]:
    """Those that were added by their measures under this name, as they were made."""
    return [each.piece for each in pattern.made if each.way == "measured" and same_name(each.piece.name, name)]


def sides_of(piece: PatternPiece) -> Sides:
    """Of a rectangle that lies square on its page."""
    left, top, right, bottom = piece.outline.bounds
    return Sides(piece.id.size, max(right - left, bottom - top), min(right - left, bottom - top))


def have_sides(pieces: list[PatternPiece], rectangle: MeasuredPiece) -> bool:
    ours, theirs = sorted(map(sides_of, pieces)), sorted(rectangle.sides)
    if [each.size for each in ours] != [each.size for each in theirs]:
        return False
    return all(math.dist(one[1:], other[1:]) < SAME_MM for one, other in zip(ours, theirs, strict=True))


def are_cut_as(pieces: list[PatternPiece], rectangle: MeasuredPiece) -> bool:
    return have_sides(pieces, rectangle) and all(piece.cuts == rectangle.cuts for piece in pieces)


def in_its_sizes(pattern: Pattern, rectangle: MeasuredPiece) -> MeasuredPiece:
    """With only the sizes that the pattern has, as it spells them."""
    sides = [
        each._replace(size=size)
        for each in rectangle.sides
        for size in (NO_SIZE, *pattern.offered_sizes)
        if same_name(size, each.size)
    ]
    return replace(rectangle, sides=tuple(sides))


def ways_to_add(pattern: Pattern, listed: MeasuredPiece) -> dict[str, MeasuredPiece]:
    """By their choices. The file of one size may hold the table of all, and not say which size it is."""
    if (own := in_its_sizes(pattern, listed)).sides:
        return {YES: own}
    return {slug(f"size {each.size}"): replace(listed, sides=(each._replace(size=NO_SIZE),)) for each in listed.sides}


def offers(pattern: Pattern, answers: Mapping[str, str]) -> Iterator[Question]:
    """Nothing is added until it is asked for, as measures in a text may be of anything."""
    cut = {piece.id for piece in pattern.pieces if piece.not_cut is None}
    for listed in pattern.reading.listed:
        ways, added = ways_to_add(pattern, listed), measured(pattern, listed.name)
        if not added and any(same_name(piece.name, listed.name) for piece in pattern.pieces):
            continue  # It has been traced since, or a piece has been given its name.
        choices = [Choice(id, _adding(id, way, listed)) for id, way in ways.items()]
        choices.append(Choice(NO, "No, do not cut it"))
        taken = NO
        if any(piece.id in cut for piece in added):
            taken = next((id for id, way in ways.items() if have_sides(added, way)), OWN)
        if taken == OWN:
            choices.append(Choice(OWN, "Keep the measures that it was added with"))
        where = f"Page {listed.page}" if listed.page else "The pattern's text"
        text = f'{where} gives "{listed.name}" by its measures, and does not draw it: “{listed.written}”. Is it added?'
        is_answered = bool(added) or answers.get(offer_id(listed)) == NO
        places = (listed.at,) if listed.at else ()
        yield Question(offer_id(listed), "piece", text, tuple(choices), taken, (), places, is_answered)


def _adding(choice: str, way: MeasuredPiece, listed: MeasuredPiece) -> Message:
    """Of several sizes, the first and the last."""
    shown = dict.fromkeys([way.sides[0], way.sides[-1]])
    measures = (
        Message(Length(each.width), " × ", Length(each.length), each.size and f" in size {each.size}") for each in shown
    )
    size = next((f" as for size {each.size}" for each in listed.sides if choice == slug(f"size {each.size}")), "")
    return Message(f"Yes, add it{size}: ", joined(" to ", measures), "; ", "; ".join(map(cut_words, way.cuts)))


def lacking_sizes(pattern: Pattern, answers: Mapping[str, str]) -> Iterator[Question]:
    """A piece that has measures for some sizes, and none for one that is ordered."""
    ordered = dict.fromkeys(piece.size for piece in in_ordered_sizes(pattern) if piece.size)
    ids = {each.piece.id for each in pattern.made if each.way == "measured"}
    graded = {piece.id.key: piece for piece in pattern.pieces if piece.id in ids and piece.size and not piece.not_cut}
    for piece in graded.values():
        if lacking := [size for size in ordered if piece.id._replace(size=size) not in ids]:
            lack = f'"{piece.name}" has no measures for size {name_list(lacking)}, and is not cut in it. '
            text = Message(lack, "Give it those of each size with ", Setting("add"), ".")
            question = to_confirm(question_id("size", f"lacks {' '.join(lacking)} {piece.read_name}"), text)
            yield replace(question, answered=question.offers(answers.get(question.id)))
