"""What the answer to a question of which pieces are cut does to a pattern."""

from collections.abc import Mapping

from marker_compact.edits.pieces import Correct
from marker_compact.model.pattern import NotCut, Pattern
from marker_compact.model.project import Project
from marker_compact.order.alternatives import sets_among
from marker_compact.order.listed import NO, OWN, measured, offer_id, offers, ways_to_add


def with_pieces_chosen(project: Project, answers: Mapping[str, str]) -> Project:
    for pattern in project.patterns:
        project = _with_alternatives_chosen(project, pattern, answers)
        project = _with_offers_settled(project, pattern, answers)
    return project


def offers_taken(pattern: Pattern) -> dict[str, str]:
    """The answers that added pieces, for a corrected pattern, whose text may give other measures."""
    return {each.id + pattern.suffix: each.taken for each in offers(pattern, {}) if each.taken not in (NO, OWN)}


def _with_alternatives_chosen(project: Project, pattern: Pattern, answers: Mapping[str, str]) -> Project:
    """The others are left out, in every size."""
    for alternatives in sets_among(pattern.pieces):
        if (cut := alternatives.cut_under(answers.get(alternatives.id + pattern.suffix, ""))) is not None:
            why = {piece.id: None if piece in cut else NotCut.LEFT_OUT for piece in alternatives.pieces}
            project = Correct({id: {"not_cut": each} for id, each in why.items()}).apply(project)
    return project


def _with_offers_settled(project: Project, pattern: Pattern, answers: Mapping[str, str]) -> Project:
    for listed in pattern.reading.listed:
        choice = answers.get(offer_id(listed) + pattern.suffix, "")
        if rectangle := ways_to_add(pattern, listed).get(choice):
            from marker_compact.mend.measuring import with_rectangle  # It loads the reader.

            project = project.with_pattern(with_rectangle(project.pattern(pattern.id), rectangle))
        elif choice == NO:
            added = measured(pattern, listed.name)
            project = Correct({piece.id: {"not_cut": NotCut.LEFT_OUT} for piece in added}).apply(project)
    return project
