"""A cut plan as data. The keys of `as_json` are a contract."""

import math
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from marker_compact.job.planning.nester import Basis
from marker_compact.job.report import question_json
from marker_compact.model.cloth_tables import Articles, PlannedLay
from marker_compact.model.message import Length, Refusal, Setting, Text, Wording
from marker_compact.model.project import Project
from marker_compact.model.question import Question

MOST_PLIES = 10_000
MOST_GARMENTS = 100
"""On one marker."""
MOST_OVERCUT = 100.0
LONGEST = 1e7
"""Millimetres: ten kilometres. Past this a length is a slip of the keyboard."""


@dataclass(frozen=True)
class PlanLimits:
    """What the cutting room allows."""

    max_plies: int = 50
    max_garments: int | None = None
    """On one marker. None is as many as the table's length holds, or a usual number if that is not given."""
    end_loss: float = 20.0
    """At each end of each ply."""
    overcut: float = 0.0
    """The percent by which a size may be cut beyond its order."""
    lay_cost: float = 2000.0
    """The cloth that one more lay is worth."""
    max_length: float | None = None
    """The table's. None leaves each cloth its own."""

    def __post_init__(self) -> None:
        counts = (("max-plies", self.max_plies, MOST_PLIES), ("max-garments", self.max_garments, MOST_GARMENTS))
        for name, count, most in counts:
            if count is not None and not 1 <= count <= most:
                raise Refusal(Setting(name), f" is {count}. Give a number from 1 to {most:,}.")
        for name, length in (("end-loss", self.end_loss), ("lay-cost", self.lay_cost), ("max-length", self.max_length)):
            if length is not None and not 0 <= length <= LONGEST:
                raise Refusal(Setting(name), " is ", Length(length), ". Give a length from 0 to 10 km.")
        if not 0 <= self.overcut <= MOST_OVERCUT:
            raise Refusal(Setting("overcut"), f" is {self.overcut:g}%. Give 0 to {MOST_OVERCUT:g}.")

    def most_of(self, ordered: int) -> int:
        return math.floor(round(ordered * (1 + self.overcut / 100), 6))


@dataclass(frozen=True)
class CutPlan:
    lays: tuple[PlannedLay, ...]
    markers: dict[str, Project]
    """By their files' names. Lays of one ratio share one."""
    ordered: Articles
    cut: Articles
    basis: Basis
    limits: PlanLimits
    unit: str
    warnings: tuple[Text, ...] = ()
    questions: tuple[Question, ...] = ()
    seconds: float = 0.0
    stopped: bool = False

    def is_for(self, project: Project) -> bool:
        """Whether it is still up to date."""
        return self.basis == Basis.of(project)

    @property
    def cloth(self) -> float:
        return sum(lay.cloth for lay in self.lays)

    @property
    def cost(self) -> float:
        """What the plan minimises."""
        return self.cloth + self.limits.lay_cost * len(self.lays)

    def as_json(self, wording: Wording, folder: PurePath | None = None) -> dict[str, Any]:
        materials = dict.fromkeys(lay.material for lay in self.lays)
        return {
            "mode": "plan",
            "seconds": round(self.seconds, 2),
            "warnings": [wording(text) for text in self.warnings],
            "questions": [question_json(question, wording) for question in self.questions],
            "stopped": self.stopped,
            "lays": [_lay_json(lay, str(folder / lay.file) if folder else lay.file) for lay in self.lays],
            "ordered": {article.name: count for article, count in self.ordered.items()},
            "cut": {article.name: count for article, count in self.cut.items()},
            "cloth_mm": round(self.cloth, 3),
            "cloth_by_material_mm": {
                name: round(sum(lay.cloth for lay in self.lays if lay.material == name), 3) for name in materials
            },
            "cost_mm": round(self.cost, 3),
        }


def _lay_json(lay: PlannedLay, file: str) -> dict[str, Any]:
    return {
        "material": lay.material,
        "plies": lay.plies,
        "ratio": {article.name: count for article, count in lay.ratio.items()},
        "length_mm": round(lay.marker.length, 3),
        "width_mm": round(lay.width, 4),
        "spread": lay.spread,
        "efficiency": round(lay.marker.efficiency, 3),
        "cloth_mm": round(lay.cloth, 3),
        "file": file,
    }
