"""Reports in words, for the terminal."""

from collections.abc import Iterable

from marker_compact.intake.placed import awaited, cuts_of
from marker_compact.job.report import Report
from marker_compact.model.message import Wording, message_of
from marker_compact.model.pattern import NotCut
from marker_compact.model.question import Question
from marker_compact.model.report import MarkerReport, Tally
from marker_compact.model.summary import (
    alterations,
    counted,
    cut_words,
    differences,
    headline,
    particulars,
    printable,
    remarks,
    thrift,
    verdicts,
    with_size,
)
from marker_compact.model.units import format_length
from marker_compact.svg.drawn import DrawnPattern
from marker_core.errors import name_list

TALLIES_SHOWN = 40


def summarise(report: Report) -> str:
    lines = []
    for marker in report.markers:
        details = [particulars(marker, report.unit), *verdicts(marker, report.unit)]
        details += alterations(marker, report.unit)
        if report.mode == "check":
            details += _judgement(marker, report.wording)
        elif report.mode in ("nest", "exact"):
            details += ["Each of these is cut through both plies:"] if marker.order.rules.two_plies else []
            details += _understood(marker.tallies(newly=False))
            details += map(report.wording, thrift(marker))
        lines += [headline(marker, report.unit), *(f"  {line}" for line in details)]
    lines += map(report.wording, report.update.lines if report.update else ())
    lines += map(report.wording, remarks(report.grain, report.awaited))
    if left_off := [with_size(name, size) for name, size, why in report.left_off if why is not NotCut.OTHER_SIZE]:
        lines.append(f"Not cut, and left off the bolt: {name_list(left_off)}.")
    if report.stopped:
        lines.append("Stopped early: this is the best marker so far.")
    return printable("\n".join([*lines, *finding_lines(report.warnings, report.questions, report.wording)]))


def _judgement(marker: MarkerReport, wording: Wording) -> list[str]:
    faults = [f"  {wording(message_of(fault))}" for fault in marker.faults]
    if marker.complete:
        return [f"{counted(len(faults), 'fault')}:" if faults else "Legal: no faults.", *faults]
    difference = differences(marker.order.counts) or "Its order is not known."
    legality = f"{counted(len(faults), 'fault')}:" if faults else "The pieces that are there lie legally."
    return [f"Not complete. {difference}", legality, *faults]


def finding_lines(warnings: Iterable[str], questions: Iterable[Question], wording: Wording) -> list[str]:
    """The warnings, and then each open question with its answers."""
    still_open = [question for question in questions if not question.answered]
    asked = {wording(question.text) for question in still_open}
    lines = [f"Warning: {warning}" for warning in warnings if warning not in asked]
    for question in still_open:
        lines.append(f"Question: {wording(question.text)}")
        for choice in question.choices:
            taken = " (taken for now)" * (choice.id == question.taken)
            lines.append(f"  --answer {question.id}={choice.id}  {wording(choice.text)}{taken}")
    return lines


def _understood(tallies: list[Tally]) -> list[str]:
    """A line for each piece that a rule applies to, and one line for all the plain ones."""
    lines, plain = [], []
    for tally in tallies:
        forms = {
            f"{tally.mirrored} mirrored": tally.mirrored,
            "unfolded": tally.unfolded,
            "on the fold": tally.on_fold,
            "through both plies": tally.doubled == tally.quantity and not tally.on_fold,
            f"{tally.doubled} through both plies": 0 < tally.doubled < tally.quantity,
            f"{tally.pinned} pinned": tally.pinned,
        }
        name = with_size(tally.name, tally.size)
        if tally.quantity == 1 and not any(forms.values()):
            plain.append(name)
        else:
            lines.append(", ".join([f"{tally.quantity} × {name}", *(form for form, holds in forms.items() if holds)]))
    if len(lines) > TALLIES_SHOWN:
        lines[TALLIES_SHOWN:] = [f"and {len(lines) - TALLIES_SHOWN} more, which --json lists"]
    return lines + ([f"1 × {name_list(plain)}"] if plain else [])


def list_pieces(pattern: DrawnPattern, unit: str) -> str:
    lines = [f"{counted(len(pattern.pieces), 'piece')}:"]
    for drawn in pattern.pieces:
        left, top, right, bottom = drawn.outline.bounds
        facts = [
            f"{format_length(round(right - left), unit).split()[0]} × {format_length(round(bottom - top), unit)}",
            *([f"size {drawn.size}"] if drawn.size else []),
            *map(cut_words, cuts_of(drawn)),
            *([] if drawn.grain or "piece" in drawn.settings else ["no grain line"]),
        ]
        lines.append(f"  {drawn.name}: {'; '.join(facts)}")
    if sizes := [drawn.size for drawn in pattern.unselected if drawn.size and not awaited(drawn)]:
        lines.append(f"Other sizes, which --size chooses: {', '.join(dict.fromkeys(sizes))}")
    wording, waiting = Wording(unit), dict.fromkeys(name for drawn in pattern.unselected for name in awaited(drawn))
    lines += map(wording, remarks(None, list(waiting)))
    lines += [f"Not a piece: {thing.name} ({thing.reason})" for thing in pattern.ignored]
    warnings = (wording(warning.text) for warning in pattern.warnings)
    return printable("\n".join([*lines, *finding_lines(warnings, pattern.questions, wording)]))
