"""The limits of a cut plan, and the plan that is found. The keys of `as_json` are a contract."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from marker_compact.job.planning.nester import Basis
from marker_compact.job.report import question_json
from marker_compact.model.cloth_tables import Article
from marker_compact.model.message import Length, Refusal, Setting, Text, Wording
from marker_compact.model.planned import Plan, PlannedLay, Roll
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
class CutPlan(Plan):
    markers: dict[str, Project]
    """By their files' names."""
    basis: Basis
    limits: PlanLimits
    unit: str
    accounts: tuple[str, ...] = ()
    """For each table that was read, the rows and columns that were used."""
    warnings: tuple[Text, ...] = ()
    questions: tuple[Question, ...] = ()
    seconds: float = 0.0
    stopped: bool = False

    def is_for(self, project: Project) -> bool:
        """Whether it is still up to date."""
        return self.basis == Basis.of(project)

    @property
    def cost(self) -> float:
        """What the plan minimises."""
        return self.cloth + self.limits.lay_cost * len(self.lays)

    def as_json(self, wording: Wording, folder: PurePath | None = None) -> dict[str, Any]:
        costs = self.costs().values()
        of_a_garment = {article: sum(each[article] for each in costs) for article in self.cut} if costs else {}
        return {
            "mode": "plan",
            "seconds": round(self.seconds, 2),
            "warnings": [wording(text) for text in self.warnings],
            "questions": [question_json(question, wording) for question in self.questions],
            "stopped": self.stopped,
            "tables_read": list(self.accounts),
            "lays": [self._lay_json(lay, folder) for lay in self.lays],
            "ordered": _by_name(self.ordered),
            "cut": _by_name(self.cut),
            "ordered_by_colour": {colour: _by_name(self.ordered_by_colour[colour]) for colour in self.colours},
            "cut_by_colour": {colour: _by_name(self.cut_by_colour[colour]) for colour in self.colours},
            "cloth_mm": round(self.cloth, 3),
            "cloth_by_material_mm": {
                material: round(sum(lay.cloth for lay in lays), 3) for material, lays in self.by_material.items()
            },
            "cost_mm": round(self.cost, 3),
            "ends": [_roll_json(roll) | {"length_mm": round(left, 3)} for roll, left in self.ends.items()],
            "garment_cost": round(self.mean_cost(of_a_garment), 4) if costs else None,
            "garment_costs": {article.name: round(cost, 4) for article, cost in of_a_garment.items()},
        }

    def _lay_json(self, lay: PlannedLay, folder: PurePath | None) -> dict[str, Any]:
        of = lay.of
        return {
            "material": of.material,
            "material_name": of.material_name,
            "plies": lay.plies,
            "plies_by_colour": {colour: plies for colour, plies in lay.plies_by_colour.items() if colour},
            "rolls": [_roll_json(run.roll) | {"plies": run.plies} for run in lay.runs if run.roll],
            "ratio": _by_name(of.ratio),
            "length_mm": round(of.marker.length, 3),
            "width_mm": round(of.width, 4),
            "spread": of.layout.spread,
            "efficiency": round(of.marker.efficiency, 3),
            "cloth_mm": round(lay.cloth, 3),
            "splices": [{"from_mm": round(start, 3), "to_mm": round(end, 3)} for start, end in of.splices],
            "knife_mm": round(of.knife_path, 1),
            "cutting_minutes": round(self.minutes(lay), 2),
            "file": str(folder / of.file) if folder else of.file,
        }


def _by_name(counts: Mapping[Article, float]) -> dict[str, float]:
    return {article.name: count for article, count in counts.items()}


def _roll_json(roll: Roll) -> dict[str, Any]:
    said = {"material": roll.material, "colour": roll.colour, "shade": roll.shade}
    return {"roll": roll.name} | {name: text or None for name, text in said.items()}
