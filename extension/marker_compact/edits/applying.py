"""Applying edits, and all that follows from them."""

from dataclasses import replace
from typing import Protocol

from marker_compact.edits.following import with_markers_following
from marker_compact.edits.match_offers import with_matches_offered
from marker_compact.model.cloth import Cloth
from marker_compact.model.project import Project
from marker_compact.model.rules import DEFAULT_MATERIAL, Rules
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.lines import cut_list

SHARED_WITH_A_NEW_MATERIAL = ("width", "gap", "rotations", "spread", "allowance", "bed")
"""It is cut with the same blade and nap. Its print and its length are its own."""


class Edit(Protocol):
    def apply(self, project: Project) -> Project:
        """Raises MarkerError if it cannot be made."""


def apply(project: Project, *edits: Edit) -> Project:
    """Each marker follows the change, with its pins, and is out of date if it was made for something else."""
    return with_markers_following(project, apply_as_it_lies(project, *edits))


def apply_as_it_lies(project: Project, *edits: Edit) -> Project:
    """For a job that judges or tightens what lies, under whatever is asked now."""
    for edit in edits:
        patterns = project.patterns
        project = edit.apply(project)
        if project.patterns is not patterns:
            project = with_every_cloth(project)
    return with_matches_offered(project)


def with_every_cloth(project: Project) -> Project:
    """Each material that a piece is to be cut from has a cloth."""
    pieces = (piece for pattern in project.patterns for piece in ordered_pieces(pattern))
    listed = dict.fromkeys(
        cut.material for piece in pieces for cut in cut_list(piece) if cut.quantity or piece.as_drawn
    )
    for material in sorted(listed, key=lambda material: material != DEFAULT_MATERIAL):
        if not project.has_cloth(material):
            project = project.with_cloth(Cloth(material, rules_for_new(project, Cloth(material))))
    return project


def rules_for_new(project: Project, cloth: Cloth) -> Rules:
    """For a cloth that has no width yet: in what it has no word of its own, it is like the first that has one."""
    like = next((each.rules for each in project.cloths if each.rules.width), None)
    if like is None:
        return cloth.rules
    shared = {name: getattr(like, name) for name in SHARED_WITH_A_NEW_MATERIAL if name not in cloth.named}
    return replace(cloth.rules, **shared)
