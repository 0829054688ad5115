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
from marker_compact.order.by_hand import EVERY, KEEP, RESTORE, edit_questions, open_changes, trial_questions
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
    pieces = {piece.id for pattern in project.patterns for piece in pattern.reading.pieces}
    return {piece: shape for piece, shape in hand.shapes.items() if piece in pieces}


def _refuse_two_shapes(name: str, one: str, other: str) -> None:
    if one != other:
        raise MarkerError(
            f'Two of "{name}" were changed in different ways, and all can take only one shape. Choose one.'
        )
