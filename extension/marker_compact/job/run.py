"""The one path from a drawing to its marker, for every front end: read, order, solve, verify, write."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module

from marker_compact.canvas.faults import write_faults
from marker_compact.canvas.limits import refuse_too_large
from marker_compact.canvas.marker import write_marker
from marker_compact.canvas.pointers import Places, locate
from marker_compact.job.changes import changes
from marker_compact.job.judging import faults_of
from marker_compact.job.opening import in_unit, open_drawing, order_of, refuse_stray_answers, stray_answers
from marker_compact.job.report import Report
from marker_compact.job.sliding import piece_to_slide, unmoved
from marker_compact.job.solve import Solver
from marker_compact.job.unsettled import refuse_another_order, refuse_unsettled
from marker_compact.model.lay import Lay
from marker_compact.model.message import Refusal, Wording
from marker_compact.model.order import Finding, Order
from marker_compact.model.record import Drawing
from marker_compact.model.report import MarkerReport
from marker_compact.model.summary import fault_list, with_size
from marker_compact.order.lays import bare_lay
from marker_compact.read.formats.conversion import OnPage
from marker_compact.settings.options import Options
from marker_core import Marker, Placement, Pose

WRITING_TO_READING = 0.5
"""Verifying and writing a marker take about this share of the time that reading its drawing did."""


@dataclass(frozen=True)
class Outcome:
    svg: bytes | None
    """None for a check, unless its faults were to be marked."""
    report: Report


def run(
    source: bytes,
    options: Options,
    *,
    on_progress: Callable[[Lay], None] | None = None,
    stop: threading.Event | None = None,
    mark_faults: bool = False,
    on_compile: Callable[[], None] | None = None,
    on_page: OnPage | None = None,
    wording: Callable[[str], Wording] = Wording,
    resent: bool = False,
) -> Outcome:
    """Do one job. Raises MarkerError, whose message is for the user, if there is no legal marker.

    `on_progress` may be called from any thread. `wording` gives the front end's words, in a unit.
    With `resent`, the options may be left over from another drawing: whatever they change is named.
    """
    started = time.monotonic()
    with in_unit(options.unit):
        drawing, options = open_drawing(source, options, on_page)
    with in_unit(options.unit):
        order = _checked_order(drawing, options, resent)
        reserve = WRITING_TO_READING * (time.monotonic() - started)
        if options.mode != "check":
            refuse_too_large(drawing, order)
            started += _load_engine(on_compile)
        solver = Solver(
            order,
            options,
            on_progress=(lambda material, marker: on_progress(bare_lay(material, marker))) if on_progress else None,
            stop=stop,
            sliding=piece_to_slide(order.materials, options.selection) if options.mode == "slide" else None,
        )
        markers = solver.reports(options.time - reserve - (time.monotonic() - started))
        order = replace(order, findings=(*order.findings, *unmoved(solver.sliding, markers)))
        shown = [each for each in markers if not (each.as_it_lay if solver.sliding else each.order.idle)]
        if options.mode == "check":
            outcome = _judged(drawing, order, markers, shown, wording(order.unit), mark_faults)
        else:
            svg, places = write_marker(
                drawing.pattern, order, markers, wording(order.unit), not options.keeps_arrangement
            )
            outcome = Outcome(svg, _report(options.mode, order, shown, places, wording(order.unit)))
    stopped = stop is not None and stop.is_set()
    return replace(outcome, report=replace(outcome.report, seconds=time.monotonic() - started, stopped=stopped))


def arrange(
    source: bytes, options: Options, poses: Mapping[str, Sequence[Pose]], wording: Callable[[str], Wording] = Wording
) -> Outcome:
    """Write a marker with the poses given for some materials, in the order of the placements that `check` reports."""
    with in_unit(options.unit):
        drawing, options = open_drawing(source, replace(options, mode="check"))
    with in_unit(options.unit):
        order, markers = order_of(drawing, options), []
        for material in order.materials:
            assert material.start is not None
            marker = material.start
            if material.material in poses:
                pairs = zip(marker.pieces, poses[material.material], strict=True)
                marker = Marker(marker.bolt, tuple(Placement(piece, pose) for piece, pose in pairs))
            markers.append(MarkerReport(material, marker, faults_of(material, marker), material.material not in poses))
            if markers[-1].faults and material.material in poses:
                raise Refusal("The pieces cannot lie so.\n", fault_list(markers[-1].faults))
        svg, places = write_marker(drawing.pattern, order, markers, wording(order.unit), nested=False)
    shown = [each for each in markers if not each.order.idle]
    return Outcome(svg, _report("arrange", order, shown, places, wording(order.unit)))


def _checked_order(drawing: Drawing, options: Options, resent: bool) -> Order:
    order = order_of(drawing, options)
    if options.keeps_arrangement:
        refuse_another_order(order, options)
    if not resent:
        refuse_stray_answers(options.answers, order.asked, drawing)
    else:
        notices = [*changes(drawing.record, order, options), *stray_answers(options.answers, order.asked, drawing)]
        given = {each.id: each.taken for each in order.asked if each.answered}
        answers = {
            id: choice
            for id, choice in order.record.answers.items()
            if choice in (given.get(id), drawing.record.answers.get(id))
        }
        order = replace(
            order, findings=(*order.findings, *map(Finding, notices)), record=replace(order.record, answers=answers)
        )
    if options.strict and options.mode != "check":
        refuse_unsettled(order.materials, order.asked, order.unit)
    return order


def _judged(
    drawing: Drawing, order: Order, markers: list[MarkerReport], shown: list[MarkerReport], wording: Wording, mark: bool
) -> Outcome:
    places = locate(order.findings, markers, [each.order.to_page for each in markers])
    record = replace(drawing.record, answers=order.record.answers)
    svg = write_faults(drawing.pattern, record, shown, places, wording) if mark else None
    return Outcome(svg, _report("check", order, shown, places, wording))


def _report(mode: str, order: Order, markers: Sequence[MarkerReport], places: Places, wording: Wording) -> Report:
    return Report(
        mode,
        0.0,
        tuple(markers),
        tuple(finding.text for finding in order.findings),
        wording,
        tuple(replace(each.question, places=places[each]) for each in order.findings if each.question),
        order.grain,
        tuple(dict.fromkeys(with_size(each.drawn.name, each.drawn.size) for each in order.uncut)),
        () if order.record.of_plan else order.record.waiting,
    )


def _load_engine(on_compile: Callable[[], None] | None) -> float:
    """Returns the seconds of compiling, on the engine's first run. They are not the job's, though loading it is."""
    from marker_core import kernels

    started = time.monotonic()
    if not kernels.compiled():
        if on_compile:
            on_compile()
        kernels.compile_all()
    compiling = time.monotonic() - started
    import_module("marker_core.modes")
    return compiling
