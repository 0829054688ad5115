"""The last yardage table, cut plan and ways to fit. They are answers to look at, and no part of the project."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marker_compact.job.fitting.ways import WaysToFit
from marker_compact.job.planning.nester import patterns_to_order
from marker_compact.job.planning.papers import tables_of
from marker_compact.job.planning.plan import CutPlan, PlanLimits
from marker_compact.job.planning.yardage import Yardage
from marker_compact.model.message import Length
from marker_compact.model.project import Project
from marker_compact.model.units import tape_unit
from marker_compact.workbench.fields import Field, exact_length, plain_field, price_label
from marker_compact.workbench.history import File
from marker_compact.workbench.views.ways import ways_json
from marker_compact.workbench.wording import PageWording

YARDAGE_SECONDS, PLAN_SECONDS = "20", "60"
CLUSTER = plain_field(
    "cluster", "Dask scheduler", "To make the markers on other computers, on a network that you trust: tcp://HOST:8786."
)
DOCKET_FIELDS = [
    plain_field("style", "Style", "For the tickets. Otherwise as the pattern's file has it."),
    plain_field("order-number", "Order number", "For the tickets."),
]
"""They change no plan."""


def yardage_fields(unit: str) -> list[Field]:
    widths = "45 in, 60 in" if tape_unit(unit) == "in" else "115 cm, 150 cm"
    return [
        plain_field("widths", "Widths in the shop", "A material may have its own, as in 150 cm; lining=90 cm.", widths),
        plain_field("price", price_label(unit), "Such as 12.50, or 9/yd, or 12.50; lining=4."),
        plain_field("time", "Time (seconds)", "For the whole table.", YARDAGE_SECONDS),
        CLUSTER,
    ]


def plan_fields(unit: str) -> list[Field]:
    usual = PlanLimits()
    end_loss, lay_cost = (exact_length(Length(mm), unit) for mm in (usual.end_loss, usual.lay_cost))
    return [
        plain_field("max-plies", "Most plies", "The most layers that the knife cuts at once.", str(usual.max_plies)),
        plain_field("max-garments", "Most garments on a marker", "Otherwise 6, or what the table holds."),
        plain_field("max-length", "Length of the table", "Such as 8 m."),
        plain_field("end-loss", "End loss", "At each end of each ply.", end_loss),
        plain_field("overcut", "Overcut (percent)", "What may be cut beyond a size's order.", "0"),
        plain_field("lay-cost", "One more lay is worth", "The cloth that is worth the work of a lay.", lay_cost),
        plain_field("price", price_label(unit), "It gives the cost of a garment. Such as 12.50; lining=4."),
        plain_field("knife-speed", "The knife cuts in a minute", "On average. It gives the cutting time.", "6 m"),
        *DOCKET_FIELDS,
        plain_field("time", "Time (seconds)", "For the whole plan. Work it out again to go on from it.", PLAN_SECONDS),
        CLUSTER,
    ]


@dataclass(frozen=True)
class Spreadsheet:
    file: File
    account: str
    """Of the rows and columns that are used."""

    def as_json(self) -> dict[str, str]:
        return {"name": self.file.name, "account": self.account}


@dataclass(frozen=True)
class Answer:
    result: Yardage | CutPlan
    typed: Mapping[str, str]
    """Its dialog's fields, as they were. The page compares them with what is typed now."""
    spreadsheets: tuple[Mapping[str, Spreadsheet], Spreadsheet | None]


@dataclass
class Plans:
    answers: dict[str, Answer] = field(default_factory=dict)
    """Under "yardage" and "plan"."""
    orders: dict[str, Spreadsheet] = field(default_factory=dict)
    """Of the garments to cut, by their patterns' ids."""
    rolls: Spreadsheet | None = None
    ways: dict[str, tuple[Project, WaysToFit]] = field(default_factory=dict)
    """For each material, with the project that they were found for."""

    @property
    def spreadsheets(self) -> tuple[Mapping[str, Spreadsheet], Spreadsheet | None]:
        return dict(self.orders), self.rolls

    def earlier_markers(self) -> list[Project]:
        """Of the last plan, though it be out of date."""
        answer = self.answers.get("plan")
        return list(answer.result.markers.values()) if answer and isinstance(answer.result, CutPlan) else []

    def current_ways(self, project: Project) -> dict[str, WaysToFit]:
        return {material: found for material, (basis, found) in self.ways.items() if basis is project}

    def current(self, which: str, project: Project) -> Yardage | CutPlan | None:
        """None if there is none, or if it is out of date."""
        if (answer := self.answers.get(which)) is None or not answer.result.is_for(project):
            return None
        return answer.result if which == "yardage" or answer.spreadsheets == self.spreadsheets else None

    def as_json(self, project: Project) -> dict[str, Any]:
        files = {id: each.as_json() for id, each in self.orders.items()}
        wording = PageWording(project.unit)
        return {
            "yardage": {"fields": yardage_fields(project.unit), "result": self._result("yardage", project)},
            "plan": {"fields": plan_fields(project.unit), "result": self._result("plan", project)},
            "ways": {material: ways_json(found, wording) for material, found in self.current_ways(project).items()},
            "orders": [{"pattern": each.id, "file": files.get(each.id)} for each in patterns_to_order(project)],
            "rolls": self.rolls and self.rolls.as_json(),
        }

    def _result(self, which: str, project: Project) -> dict[str, Any] | None:
        if (answer := self.answers.get(which)) is None:
            return None
        return {
            "tables": [vars(table) for table in tables_of(answer.result)],
            "warnings": [*map(PageWording(answer.result.unit).about_shapes, answer.result.warnings)],
            "typed": answer.typed,
            "current": self.current(which, project) is not None,
        }
