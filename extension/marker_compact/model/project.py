"""The one home of a job. Files are read into it and written from it, and every feature is a view of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from marker_compact.model.cloth import Cloth
from marker_compact.model.pattern import Notice, Pattern, PatternPiece, PieceId
from marker_compact.model.question import Question
from marker_compact.model.rules import same_name
from marker_core import MarkerError
from marker_core.errors import name_list

DEFAULT_UNIT = "cm"


@dataclass(frozen=True)
class Project:
    patterns: tuple[Pattern, ...] = ()
    """Each with the garments that are wanted of it."""
    cloths: tuple[Cloth, ...] = ()
    """One for each material, with its marker. One that nothing is cut from any more keeps its rules."""
    answers: Mapping[str, str] = field(default_factory=dict)
    unit: str = DEFAULT_UNIT
    """Of its captions and messages."""
    of_plan: bool = False
    """It is one material's marker of a cutting plan, which has other markers for the materials that wait here."""
    removed_patterns: tuple[str, ...] = ()
    """Their ids, which no other pattern gets."""
    next_id: int = field(default=1, compare=False)
    """For a placement, a flaw or a remnant."""
    remarks: tuple[Notice | Question, ...] = field(default=(), compare=False, metadata={"stored": False})
    """About the canvas that it was opened from, with places on that page."""

    def pattern(self, id: str) -> Pattern:
        for pattern in self.patterns:
            if pattern.id == id:
                return pattern
        raise MarkerError("That pattern is no longer there.")

    def piece(self, id: PieceId) -> PatternPiece:
        for piece in self.pattern(id.pattern).pieces:
            if piece.id == id:
                return piece
        raise MarkerError("That piece is no longer there.")

    def has_cloth(self, material: str) -> bool:
        return any(same_name(cloth.material, material) for cloth in self.cloths)

    def cloth(self, material: str) -> Cloth:
        for cloth in self.cloths:
            if same_name(cloth.material, material):
                return cloth
        known = [cloth.material for cloth in self.cloths]
        offer = f" The materials are {name_list(known)}." if known else ""
        raise MarkerError(f'No piece is cut from "{material}".{offer}')

    def with_pattern(self, pattern: Pattern) -> "Project":
        """In place of the one with its id, or after the others."""
        patterns = {each.id: each for each in self.patterns} | {pattern.id: pattern}
        return replace(self, patterns=tuple(patterns.values()))

    def with_cloth(self, cloth: Cloth) -> "Project":
        """In place of the one for its material, or after the others."""
        cloths = {each.material: each for each in self.cloths} | {cloth.material: cloth}
        ids = [each.id for things in (cloth.placements, cloth.flaws, cloth.remnants) for each in things]
        return replace(self, cloths=tuple(cloths.values()), next_id=max(self.next_id, max(ids, default=0) + 1))

    def answers_for(self, suffix: str) -> dict[str, str]:
        """Those of one pattern, under the ids that its reader gives them."""
        return {id.removesuffix(suffix): choice for id, choice in self.answers.items() if id.endswith(suffix)}
