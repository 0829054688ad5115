"""What a job found, as data. The keys of the JSON are a contract."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from marker_compact.canvas.pointers import Places
from marker_compact.intake.placed import cuts_of
from marker_compact.model.folding import spread_of
from marker_compact.model.lay import Part
from marker_compact.model.message import Text, Wording
from marker_compact.model.order import Order
from marker_compact.model.pattern import NotCut
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_compact.model.report import MarkerReport, Tally
from marker_compact.model.rules import Rules
from marker_compact.model.summary import with_size
from marker_compact.order.changes import KINDS, Update
from marker_compact.svg.drawn import DrawnPattern, DrawnPiece
from marker_core import Fault, Marker

REPORT_FORMAT = 1
"""Keys are only ever added, so it does not change with the format of the marker file."""


@dataclass(frozen=True)
class Report:
    mode: str
    seconds: float
    markers: tuple[MarkerReport, ...]
    texts: tuple[Text, ...]
    """The text of each open question, and the warnings."""
    wording: Wording = field(default_factory=Wording)
    questions: tuple[Question, ...] = ()
    """The open ones. Their places are on the page of the marker that was written or, with none, of the drawing."""
    grain: str | None = None
    """The way that the grain was taken to run on the page, in pieces with no grain line."""
    left_off: tuple[tuple[str, str | None, NotCut], ...] = ()
    """The name and size of each piece that is on no marker, and why."""
    awaited: tuple[str, ...] = ()
    """The materials for which pieces are set aside."""
    stopped: bool = False
    update: Update | None = None
    patterns: tuple[str, ...] = ()
    """The names of those that are cut. One that came from no named file has none."""
    of_plan: bool = False

    def named_after(self, stem: str) -> "Report":
        """A pattern with no name takes that of its drawing."""
        return replace(self, patterns=tuple(name or stem for name in self.patterns))

    @property
    def unit(self) -> str:
        return self.wording.unit

    @property
    def uncut(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(with_size(name, size) for name, size, _ in self.left_off))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.wording, self.texts)))

    @property
    def legal(self) -> bool:
        return not any(marker.faults for marker in self.markers)

    @property
    def complete(self) -> bool:
        return all(marker.complete for marker in self.markers)

    def as_json(self) -> dict[str, Any]:
        return {
            "format": REPORT_FORMAT,
            "mode": self.mode,
            "seconds": round(self.seconds, 2),
            "warnings": list(self.warnings),
            "questions": [question_json(question, self.wording) for question in self.questions],
            "grain": self.grain,
            "uncut": list(self.uncut),
            "stopped": self.stopped,
            "markers": list(map(marker_json, self.markers)),
            **(_update_json(self.update, self.wording) if self.update else {}),
        }


def report_of(
    project: Project,
    order: Order,
    markers: Iterable[MarkerReport],
    mode: str,
    wording: Wording,
    places: Places | None = None,
) -> Report:
    """With no `places`, its questions have none."""
    prefixes = {pattern.id: pattern.prefix for pattern in project.patterns}
    open_questions = [(each.question, (places or {}).get(each, ())) for each in order.findings if each.question]
    return Report(
        mode,
        0.0,
        tuple(markers),
        tuple(finding.text for finding in order.findings),
        wording,
        tuple(replace(question, places=at) for question, at in open_questions),
        order.grain,
        tuple((prefixes[each.piece.id.pattern] + each.piece.name, each.piece.size, each.why) for each in order.uncut),
        () if project.of_plan else order.waiting,
        patterns=tuple(each.name for each in project.patterns if each.copies and not each.pasted),
        of_plan=project.of_plan,
    )


def _update_json(update: Update, wording: Wording) -> dict[str, Any]:
    changes: dict[str, Any] = {
        kind: [{"name": each.name, "size": each.size, "how": wording(each.how)} for each in update.of_kind(kind)]
        for kind in KINDS
    }
    return {**changes, "rearranged": list(update.rearranged)}


def _altered_json(report: MarkerReport) -> list[dict[str, Any]]:
    pieces = {(each.piece.name, each.drawn.size, each.drawn.altered): None for each in report.order.pieces}
    return [
        {"name": name, "size": size, "lengthened_mm": round(how.length, 4), "blend": how.sizes and list(how.sizes)}
        for name, size, how in pieces
        if how
    ]


def marker_json(report: MarkerReport) -> dict[str, Any]:
    marker, rules, counts = report.marker, report.order.rules, report.order.counts
    return {
        "material": report.material,
        "width_mm": round(rules.width, 4),
        "gap_mm": round(rules.gap, 4),
        "folded": rules.folded,
        "spread": rules.spread,
        "pieces": len(marker.placements),
        "area_mm2": round(marker.area),
        "length_mm": round(report.length, 3),
        "efficiency": round(report.efficiency, 3),
        "bed_mm": rules.bed and round(rules.bed, 4),
        "sections": [_section_json(part, rules) for part in report.sections],
        "spare_mm": None if report.spare is None else round(report.spare, 3),
        "remnants": [
            {"name": each.name, "area_mm2": round(each.outline.area), "pieces": count}
            for each, count in report.pieces_on_remnants
        ],
        "allowance_mm": round(max(report.order.allowances, default=0), 4),
        "blocks_mm": report.order.blocks,
        "shrink_length": rules.shrink_length or 0,
        "shrink_width": rules.shrink_width or 0,
        "altered": _altered_json(report),
        "legal": not report.faults,
        "faults": [_fault_json(fault, marker) for fault in report.faults],
        "complete": report.complete,
        "missing": _quantities((count.name, count.size, count.missing) for count in counts),
        "extra": _quantities((count.name, count.size, count.extra) for count in counts),
        "spare": _quantities((count.name, count.size, count.spare) for count in counts),
        "proved_optimal": marker.proved_optimal,
        "lower_bound_mm": None if marker.lower_bound is None else round(marker.lower_bound, 3),
        "before": None if report.before is None else _figures(report.before),
        "cut": [_tally_json(tally, rules) for tally in report.tallies(newly=True)],
    }


def _section_json(part: Part, rules: Rules) -> dict[str, Any]:
    start, _, end, _ = part.bounds
    section = {"from_mm": round(start, 3), "to_mm": round(end, 3), "spread": rules.spread}
    if folding := part.folding:
        depths = [round(folding.near, 3), round(folding.far, 3)]
        section |= {"spread": spread_of(folding, rules.width), "fold_depths_mm": depths}
    return section


def _tally_json(tally: Tally, rules: Rules) -> dict[str, Any]:
    return {key: value for key, value in vars(tally).items() if key != "doubled" or rules.refolded}


def _quantities(rows: Iterable[tuple[str, str | None, int]]) -> list[dict[str, Any]]:
    return [{"name": name, "size": size, "quantity": quantity} for name, size, quantity in rows if quantity]


def _fault_json(fault: Fault, marker: Marker) -> dict[str, Any]:
    return {
        "kind": fault.kind,
        "pieces": [marker.placements[index].piece.name for index in fault.pieces],
        "degrees" if fault.kind in ("grain", "garment") else "distance_mm": round(fault.amount, 3),
        "at_mm": [round(value, 2) for value in fault.at],
        "message": fault.message,
    }


def _figures(marker: Marker) -> dict[str, float]:
    return {"length_mm": round(marker.length, 3), "efficiency": round(marker.efficiency, 3)}


def question_json(question: Question, wording: Wording) -> dict[str, Any]:
    return {
        "id": question.id,
        "kind": question.kind,
        "pieces": list(question.pieces),
        "at_mm": [round(value, 2) for value in question.places[0]] if question.places else None,
        "text": wording(question.text),
        "choices": [{"id": choice.id, "text": wording(choice.text)} for choice in question.choices],
        "taken": question.taken,
    }


def pieces_json(pattern: DrawnPattern, wording: Wording | None = None) -> dict[str, Any]:
    """Each piece as it is drawn, and all that was read but is no piece."""
    wording = wording or Wording()
    still_open = [question for question in pattern.questions if not question.answered]
    texts = [*(question.text for question in still_open), *(warning.text for warning in pattern.warnings)]
    return {
        "format": REPORT_FORMAT,
        "warnings": list(dict.fromkeys(map(wording, texts))),
        "questions": [question_json(question, wording) for question in still_open],
        "ignored": [{"name": thing.name, "reason": thing.reason} for thing in pattern.ignored],
        "sizes": list(dict.fromkeys(each.size for each in pattern.every_piece if each.size)),
        "pieces": [_piece_json(drawn) for drawn in pattern.pieces],
    }


def _piece_json(drawn: DrawnPiece) -> dict[str, Any]:
    left, top, right, bottom = drawn.outline.bounds
    return {
        "name": drawn.name,
        "id": next(iter(drawn.ids), None),
        "size": drawn.size,
        "area_mm2": round(drawn.outline.area),
        "width_mm": round(right - left, 2),
        "height_mm": round(bottom - top, 2),
        "grain_line": drawn.grain is not None,
        "notches": sum(mark.role == "notch" for mark in drawn.markings),
        "cuts": [vars(cut) for cut in cuts_of(drawn)],
    }
