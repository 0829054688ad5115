"""The edits that a canvas makes: what is drawn on it is taken as it is."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from marker_compact.edits.applying import rules_for_new
from marker_compact.model.cloth import Cloth
from marker_compact.model.pattern import Notice, Pattern
from marker_compact.model.project import Project
from marker_compact.model.question import Question


@dataclass(frozen=True)
class TakeIn:
    """The canvas's own pieces. Unless they were pasted into a marker, they are the first pattern."""

    pattern: Pattern

    def apply(self, project: Project) -> Project:
        if self.pattern.pasted:
            return project.with_pattern(self.pattern)
        others = (each for each in project.patterns if each.id != self.pattern.id)
        return replace(project, patterns=(self.pattern, *others))


@dataclass(frozen=True)
class AsDrawn:
    """Some fields of a cloth, which is new if the project has none of that material."""

    material: str
    values: Mapping[str, Any]

    def apply(self, project: Project) -> Project:
        if project.has_cloth(self.material):
            return project.with_cloth(replace(project.cloth(self.material), **self.values))
        new = Cloth(self.material, rules_for_new(project, Cloth(self.material)))
        return project.with_cloth(replace(new, **self.values))


@dataclass(frozen=True)
class Remark:
    remark: Notice | Question

    def apply(self, project: Project) -> Project:
        return replace(project, remarks=(*project.remarks, self.remark))
