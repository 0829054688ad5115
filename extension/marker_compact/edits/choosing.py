"""What the answer to a question of which pieces are cut does to a pattern."""

from collections.abc import Mapping

from marker_compact.edits.pieces import Correct
from marker_compact.model.pattern import NotCut
from marker_compact.model.project import Project
from marker_compact.order.alternatives import sets_among


def with_pieces_chosen(project: Project, answers: Mapping[str, str]) -> Project:
    """Alternatives that were not chosen are left out, in every size."""
    for pattern in project.patterns:
        for alternatives in sets_among(pattern.pieces):
            if (cut := alternatives.cut_under(answers.get(alternatives.id + pattern.suffix, ""))) is not None:
                changes = {
                    piece.id: {"not_cut": None if piece in cut else NotCut.LEFT_OUT} for piece in alternatives.pieces
                }
                project = Correct(changes).apply(project)
    return project
