"""A piece that was changed by hand on a marker: its shape goes to every such piece, stays its own, or is undone."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from marker_compact.edits.pieces import Correct
from marker_compact.edits.renewing import Renewal
from marker_compact.model.cloth import ByHand
from marker_compact.model.pattern import PieceId, Shape
from marker_compact.model.project import Project
from marker_compact.order.by_hand import (
    EVERY,
    KEEP,
    RESTORE,
    edit_question_id,
    edit_questions,
    open_changes,
    trial_questions,
)
from marker_core import MarkerError


@dataclass(frozen=True)
class TryShapes:
    """The choice that is taken while it is a question: every such piece has the new shape, until that is answered."""

    def apply(self, project: Project) -> Project:
        trials: dict[PieceId, dict[str, Any]] = {}
        for _, hand in open_changes(project):
            for piece, shape in _present(project, hand).items():
                trials.setdefault(piece, {"trial": shape})
        tried = Correct(trials).apply(project)
        return project if tried is project else Renewal(project, spares_changes=True).of(tried)


@dataclass(frozen=True)
class TakeShapes:
    """What was changed by hand on one piece goes to every such piece, unless it was kept for that one."""

    open_ones: bool = True
    """Whether new outlines do, which are questions. New marks are none, and always do."""

    def apply(self, project: Project) -> Project:
        answers: dict[str, str] = {}
        taken: set[PieceId] = set()
        for cloth in project.cloths:
            questions = edit_questions(cloth, project.answers)
            for placed in cloth.placements:
                hand, question = placed.by_hand, questions.get(placed.id)
                if not (hand and question and hand.shapes) or project.answers.get(question.id) == KEEP:
                    continue
                is_alone = not any(_rivals(hand, other.by_hand) for each in project.cloths for other in each.placements)
                is_meant = question.answered or (self.open_ones and question.taken == EVERY)
                if is_meant and is_alone and taken.isdisjoint(hand.shapes):
                    answers[question.id] = EVERY
                    taken.update(hand.shapes)
        return with_changes_settled(project, answers)[0] if answers else project


def _rivals(hand: ByHand, other: ByHand | None) -> bool:
    """Whether another copy of the piece was changed in another way, which would be lost."""
    if other is None or other.shapes.keys().isdisjoint(hand.shapes):
        return False
    return edit_question_id(other) != edit_question_id(hand)


def with_changes_settled(project: Project, answers: Mapping[str, str]) -> tuple[Project, set[str]]:
    """Also the ids of the answers that are done with: the same slip again is asked about again."""
    changes: dict[PieceId, dict[str, Any]] = {}
    done, before = set(), project
    for piece, question in trial_questions(project).items():
        if question.offers(choice := answers.get(question.id)):
            said = project.pattern(piece.pattern).correction(piece)
            changes[piece] = {"trial": None, "shape": said.trial if choice == EVERY else said.shape}
            done.add(question.id)
    chosen: dict[PieceId, str] = {}
    for cloth in project.cloths:
        questions, placements, ids = edit_questions(cloth, project.answers), [], count(project.next_id)
        for placed in cloth.placements:
            hand, asked = placed.by_hand, questions.get(placed.id)
            if hand and asked and asked.offers(choice := answers.get(asked.id)):
                for piece, shape in _present(project, hand).items():
                    if choice == EVERY:
                        _refuse_two_shapes(hand.name, chosen.setdefault(piece, asked.id), asked.id)
                        changes[piece] = {"trial": None, "shape": shape}
                    elif project.pattern(piece.pattern).correction(piece).trial == shape:
                        changes.setdefault(piece, {"trial": None})
                if choice != KEEP:
                    done.add(asked.id)
                if choice == RESTORE:
                    placed = replace(placed, id=next(ids), by_hand=None, provisional=True)
            placements.append(placed)
        project = project.with_cloth(replace(cloth, placements=tuple(placements)))
    if changes:
        project = Renewal(before, spares_changes=True, overruled=frozenset(chosen)).of(Correct(changes).apply(project))
    return project, done


def _present(project: Project, hand: ByHand) -> dict[PieceId, Shape]:
    """A piece's pattern may have gone since."""
    pieces = {piece.id for pattern in project.patterns for piece in pattern.uncorrected}
    return {piece: shape for piece, shape in hand.shapes.items() if piece in pieces}


def _refuse_two_shapes(name: str, one: str, other: str) -> None:
    if one != other:
        raise MarkerError(
            f'Two of "{name}" were changed in different ways, and all can take only one shape. Choose one.'
        )
