"""All that one version shows."""

from dataclasses import dataclass, field
from typing import Any

from marker_compact import job
from marker_compact.model.message import NEST_IT, Message
from marker_compact.model.order import MaterialOrder, Order
from marker_compact.model.question import Question
from marker_compact.model.report import MarkerReport
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.make import queries_of
from marker_compact.order.matches.questions import even_question_id, offer_id
from marker_compact.order.material import bolt_of
from marker_compact.workbench.fields import cloth_fields
from marker_compact.workbench.history import Version
from marker_compact.workbench.views.markers import arrangement_json, lay_json
from marker_compact.workbench.views.pattern import pattern_json, question_json
from marker_compact.workbench.wording import PageWording
from marker_core import Marker, MarkerError

NO_PIECE = 'There is no piece to cut. Take "Click inside", and click inside each piece.'


@dataclass(frozen=True)
class Shown:
    """Outlines are much to send and seldom change, so the page fetches them only when their key is new."""

    patterns: dict[str, Any] = field(default_factory=lambda: {"key": 0, "patterns": []})
    markers: dict[str, Any] = field(default_factory=lambda: {"key": 0, "lays": [], "questions": [], "warnings": []})
    cloths: tuple[dict[str, Any], ...] = ()
    """For each of the lays: its fields, and where its pieces lie."""
    problem: str | None = None
    """Why no marker can be made."""
    reports: tuple[MarkerReport, ...] = ()
    questions: dict[str, Question] = field(default_factory=dict)

    def report(self, material: str) -> MarkerReport:
        for report in self.reports:
            if report.material == material:
                return report
        raise MarkerError("That cloth is no longer there.")

    def placement(self, material: str, id: int) -> int:
        """Its number in that cloth's marker."""
        for number, ordered in enumerate(self.report(material).order.pieces):
            if ordered.placed and ordered.placed.id == id:
                return number
        raise MarkerError("That piece is no longer on the marker.")


def shown_by(version: Version, before: Shown) -> Shown:
    project, wording = version.project, PageWording(version.project.unit)
    problem = None if any(map(ordered_pieces, project.patterns)) else NO_PIECE
    try:
        judged = job.judged(project)
        order, made = judged.order, {each.material: each for each in judged.markers if not each.order.idle}
    except MarkerError as error:
        problem = wording.refusal(error)
        order, made = Order((), project.unit, waiting=tuple(cloth.material for cloth in project.cloths)), {}
    cloths = [cloth for cloth in project.cloths if cloth.material in (*made, *order.waiting)]
    reports, of_cloths = [], []
    for cloth in cloths:
        bolt = bolt_of(cloth)
        report = made.get(cloth.material) or MarkerReport(MaterialOrder(cloth, bolt, ()), Marker(bolt, ()))
        fields = list(cloth_fields(cloth, [other for other in cloths if other is not cloth], project.unit))
        ids = [even_question_id(cloth.material), *(offer_id(each, cloth.material) for each in project.patterns)]
        answered = [question_json(each, wording) for each in order.asked if each.answered and each.id in ids]
        reports.append(report)
        shown = {"fields": fields, "answered": answered, "status": _status(report)}
        of_cloths.append(shown | arrangement_json(report, wording))

    questions, patterns = {question.id: question for question in order.asked}, []
    for pattern in project.patterns:
        queries = queries_of(project, pattern)
        # The order knows more: an allowance that is given for the cloth answers the question of one.
        asked = [questions.setdefault(question.id, question) for question in queries.questions]
        patterns.append(pattern_json(version, pattern, asked, queries.warnings, wording))

    # The page has its own words for a marker that is to be made, and would say it twice.
    is_all_made = all(each["status"] == "made" for each in of_cloths)
    warnings = [each.text for each in order.findings if each.question is None]
    of_markers = (each.question for each in order.findings if each.question and each.pattern is None)
    markers = {
        "lays": [lay_json(report, project.unit) for report in reports],
        "questions": [question_json(question, wording) for question in of_markers],
        "warnings": [
            wording.about_shapes(text) for text in warnings if is_all_made or NEST_IT not in Message(text).words
        ],
    }
    keyed = _keyed({"patterns": patterns}, before.patterns), _keyed(markers, before.markers)
    return Shown(*keyed, tuple(of_cloths), problem, tuple(reports), questions)


def _status(report: MarkerReport) -> str:
    cloth = report.order.cloth
    if cloth.waiting:
        return "waiting"
    if not report.marker.placements:
        return "unmade"
    return "out of date" if cloth.is_out_of_date else "made"


def _keyed(view: dict[str, Any], before: dict[str, Any]) -> dict[str, Any]:
    return before if view | {"key": before["key"]} == before else view | {"key": before["key"] + 1}
