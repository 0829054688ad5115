"""Placed pieces that were changed by hand: what is asked about each, and the pairs that then differ."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from marker_compact.model.cloth import ByHand, Cloth, Placed
from marker_compact.model.message import Message
from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.pattern import Pattern, PatternPiece, PieceId
from marker_compact.model.project import Project
from marker_compact.model.question import Choice, Question, question_id
from marker_compact.model.summary import with_size
from marker_compact.order.alignment import difference_of_shape

EVERY, KEEP, RESTORE = "every", "keep", "restore"
SHAPE_LETTERS = 4


def edit_questions(cloth: Cloth, answers: Mapping[str, str]) -> dict[int, Question]:
    """By the placements' ids. Where copies of a piece were changed in different ways, none is taken for them all."""
    changed = [(placed, placed.by_hand) for placed in cloth.placements if placed.by_hand and placed.by_hand.change]
    questions = {placed.id: _edit_question(placed, hand) for placed, hand in changed}
    rivals: dict[PieceId, set[str]] = defaultdict(set)
    for placed, hand in changed:
        is_kept = questions[placed.id].answered or answers.get(questions[placed.id].id) == KEEP
        for piece in () if is_kept else hand.shapes:
            rivals[piece].add(questions[placed.id].id)
    for placed, hand in changed:
        if any(len(rivals[piece]) > 1 for piece in hand.shapes):
            questions[placed.id] = replace(questions[placed.id], taken=KEEP)
    return questions


def _edit_question(placed: Placed, hand: ByHand) -> Question:
    choices = [Choice(KEEP, "Keep it for this one piece alone"), Choice(RESTORE, "Restore it from the pattern")]
    if hand.shapes:
        size = next(iter(hand.shapes)).size
        choices.insert(0, Choice(EVERY, _for_every(hand.name, size)))
    text = Message(f'"{with_size(hand.name, placed.size)}" ', hand.change, ". Is it to be cut so?")
    question = Question(edit_question_id(hand), "edit", text, tuple(choices), choices[0].id, (hand.name,))
    # A mark that is drawn on one piece holds nothing up, and is that piece's own until it is asked for on them all.
    return question if hand.outline is not None else replace(question, taken=KEEP, answered=True)


def _for_every(name: str, size: str) -> str:
    return f"Use this shape for every {name}{' of this size' if size else ''}"


def edit_question_id(hand: ByHand) -> str:
    """It holds the new shape, so that no later edit gets its answer."""
    if hand.outline is not None:
        measures = f"{hand.outline.length:.0f} {math.sqrt(hand.outline.area):.1f}"
    else:
        marks = [mark for mark in hand.markings if mark.role != "label"]
        measures = f"{len(marks)} {sum(math.hypot(*mark.points[-1]) for mark in marks):.0f}"
    return f"{question_id('edit', hand.name)}-{hashlib.sha256(measures.encode()).hexdigest()[:SHAPE_LETTERS]}"


def open_changes(project: Project) -> Iterator[tuple[Question, ByHand]]:
    """Those that are taken, for now, for every such piece."""
    for cloth in project.cloths:
        questions = edit_questions(cloth, project.answers)
        for placed in cloth.placements:
            question = questions.get(placed.id)
            if placed.by_hand and question and question.taken == EVERY and project.answers.get(question.id) != KEEP:
                yield question, placed.by_hand


def trial_questions(project: Project) -> dict[PieceId, Question]:
    """Of the shapes that are on trial, though no changed piece asks about them any more. Twins share a question."""
    asked = [hand.shapes for _, hand in open_changes(project)]
    questions: dict[PieceId, Question] = {}
    for pattern in project.patterns:
        for piece in (piece for piece in pattern.pieces if piece.shape):
            trial = pattern.correction(piece.id).trial
            if trial and not any(shapes.get(piece.id) == trial for shapes in asked):
                questions[piece.id] = _trial_question(pattern, piece)
    return questions


def _trial_question(pattern: Pattern, piece: PatternPiece) -> Question:
    name = pattern.prefix + piece.name
    return Question(
        question_id("edit", f"shape {piece.read_name} {piece.id.size}") + pattern.suffix,
        "edit",
        f'"{with_size(name, piece.size)}" was given a shape on the marker that its pattern does not have. '
        "Is it to be cut so?",
        (Choice(EVERY, _for_every(name, piece.id.size)), Choice(RESTORE, "Restore it from the pattern")),
        EVERY,
        (name,),
    )


def unequal_pairs(order: MaterialOrder) -> Iterator[tuple[OrderedPiece, Message]]:
    """Each piece that is kept in a shape of its own, while another of it in its garment is not like it."""
    for ordered in order.pieces:
        hand = ordered.by_hand
        if hand is None or not hand.change or ordered.changed or ordered.extra:
            continue
        for other in order.pieces:
            is_partner = other.drawn.id in (ordered.drawn.id, *hand.shapes) and not other.extra
            if is_partner and other.garment_name == ordered.garment_name and not _is_changed_alike(other, hand):
                name = with_size(ordered.piece.name, ordered.size)
                opening = f'The pair of "{name}" in garment {ordered.garment} differs, as one was changed by hand: '
                yield ordered, Message(opening, difference_of_shape(ordered, other) or "other lines", ".")
                break


def _is_changed_alike(other: OrderedPiece, hand: ByHand) -> bool:
    return other.by_hand is not None and edit_question_id(other.by_hand) == edit_question_id(hand)
