"""The one path from a drawing to its marker: open the project, solve it, verify, and draw it."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.faults import write_faults
from marker_compact.canvas.limits import refuse_too_large
from marker_compact.canvas.marker import write_marker
from marker_compact.canvas.pointers import locate
from marker_compact.canvas.selection import piece_to_slide
from marker_compact.edits import Answer, Edit, apply_as_it_lies
from marker_compact.job.changes import changes
from marker_compact.job.opening import Opened, in_unit, open_project, open_to_judge
from marker_compact.job.questioning import Asker, open_questions, until_answered
from marker_compact.job.report import Report, report_of
from marker_compact.job.solve import Solved, Solver, judged, load_engine, workable_order
from marker_compact.job.unsettled import refuse_another_order, refuse_stray_answers, refuse_unsettled, stray_answers
from marker_compact.job.updating import ready_to_update, what_changed, with_earlier_lengths
from marker_compact.model.lay import Lay
from marker_compact.model.message import Refusal, Setting, Text, Wording
from marker_compact.model.order import Finding, Order, OrderedPiece
from marker_compact.model.pattern import NotCut
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.order.findings import about
from marker_compact.order.lays import bare_lay
from marker_compact.read.formats.conversion import OnPage
from marker_compact.settings.options import Options
from marker_compact.store.record import with_project
from marker_core import Bolt, Marker
from marker_core.verify import TOLERANCE

WRITING_TO_READING = 0.5
"""Verifying and writing a marker take about this share of the time that reading its drawing did."""


@dataclass(frozen=True)
class Outcome:
    svg: bytes | None
    """None for a check, unless its faults were to be marked."""
    report: Report
    project: Project
    """As the job has left it."""
    canvas: Canvas
    """That it was opened from."""


def run(
    source: bytes,
    options: Options,
    more: Sequence[Edit] = (),
    *,
    on_progress: Callable[[Lay], None] | None = None,
    stop: threading.Event | None = None,
    mark_faults: bool = False,
    on_compile: Callable[[], None] | None = None,
    on_page: OnPage | None = None,
    wording: Callable[[str], Wording] = Wording,
    from_dialog: bool = False,
    ask: Asker | None = None,
    needs_length: bool = False,
) -> Outcome:
    """Do one job. Raises MarkerError, whose message is for the user, if there is no legal marker.

    `on_progress` may be called from any thread. `wording` gives the front end's words, in a unit. Options that are
    `from_dialog` may be left over from another drawing, so whatever they change is named. `ask` is given the open
    questions before the search, and the job's time starts anew with its last answer.
    """
    reading_seconds = 0.0

    def opened_with(answers: Mapping[str, str]) -> Opened:
        nonlocal reading_seconds
        begun, answered = time.monotonic(), replace(options, answers={**options.answers, **answers})
        if options.mode == "check" and not mark_faults:
            opened = open_to_judge(source, answered, on_page)
        else:
            opened = open_project(source, answered, more, on_page)
        if options.mode == "update":
            opened = ready_to_update(opened, takes_shapes=not more, is_asked=ask is not None)
        reading_seconds = time.monotonic() - begun
        return opened

    opened = until_answered(opened_with, lambda opened: open_questions(opened, source), ask)
    started = time.monotonic() - reading_seconds
    canvas, words = opened.canvas, wording(opened.project.unit)
    with in_unit(words.unit):
        if needs_length and not any(cloth.lying_rules.length for cloth in opened.project.cloths):
            raise Refusal("Say how much cloth you have, as in ", Setting("length", "1.7m"), ".")
        project, order = _settled(opened, options, from_dialog)
        if words.cannot_ask:
            order = replace(order, findings=(*order.findings, Finding(words.cannot_ask)))
        reserve = WRITING_TO_READING * (time.monotonic() - started)
        if options.mode != "check":
            refuse_too_large(canvas, project, order)
            started += load_engine(on_compile)
        solver = Solver(order, options, on_progress and (lambda *best: on_progress(bare_lay(*best))), stop)
        if options.mode == "slide":
            solver = _sliding(solver, canvas)
        solved = solver.solved(project, options.time - reserve - (time.monotonic() - started))
        update = what_changed(opened.before, solved) if options.mode == "update" else None
        if update:
            solved = with_earlier_lengths(opened, solved)
        outcome = _outcome(canvas, solved, solver, words, mark_faults, update.lines if update and from_dialog else ())
    stopped = stop is not None and stop.is_set()
    report = replace(outcome.report, seconds=time.monotonic() - started, stopped=stopped, update=update)
    return replace(outcome, report=report)


def save(canvas: Canvas, project: Project, wording: Wording) -> bytes:
    """A project that was opened to edit, drawn as it is. With nothing laid it is its first pattern's own drawing."""
    if not any(cloth.placements for cloth in project.cloths) and not canvas.record.is_marker:
        return with_project(project.patterns[0].reading.ink.svg, project)
    solved = judged(project)
    if not solved.markers:
        return with_project(project.patterns[0].reading.ink.svg, project)
    refuse_too_large(canvas, project, solved.order)
    return write_marker(canvas, project, solved.order, solved.markers, wording, nested=True)[0]


def _settled(opened: Opened, options: Options, from_dialog: bool) -> tuple[Project, Order]:
    """With the answers that hold, and refused if the options do not fit it."""
    project, record = opened.project, opened.canvas.record
    order, earlier = workable_order(project, opened.scope), {**opened.before.answers, **record.answers}
    if options.keeps_arrangement:
        refuse_another_order(project, options)
    notices: list[Text] = []
    if from_dialog:
        notices += changes(replace(opened.before, answers=earlier), project, order, options, record.is_marker)
        notices += stray_answers(options.answers, order.asked, earlier)
        given = {each.id: each.taken for each in order.asked if each.answered}
        answers = {id: choice for id, choice in project.answers.items() if given.get(id) == choice}
        project = replace(project, answers={**opened.before.answers, **answers})
    else:
        refuse_stray_answers(options.answers, order.asked, earlier)
    if options.accept and (taken := {each.id: each.taken for each in order.asked if not each.answered}):
        project = apply_as_it_lies(project, Answer(taken))
        order = workable_order(project, opened.scope)
    if options.strict and options.mode != "check":
        refuse_unsettled(order.materials, order.asked, order.unit, to_be_made=True)
    return project, replace(order, findings=(*order.findings, *map(Finding, notices)))


def _sliding(solver: Solver, canvas: Canvas) -> Solver:
    """The direction is given on the page, where a bolt may run downwards."""
    piece = piece_to_slide(canvas, solver.order.materials, solver.options.selection)
    material = next(each.material for each in solver.order.materials if piece in each.pieces)
    angle = math.radians(solver.options.direction)
    x, y = canvas.frames[material].to_bolt[:2, :2] @ (math.cos(angle), -math.sin(angle))
    direction = round(math.degrees(math.atan2(-y, x)), 9) % 360
    return replace(solver, options=replace(solver.options, direction=direction), sliding=piece)


def _outcome(
    canvas: Canvas, solved: Solved, solver: Solver, wording: Wording, mark_faults: bool, notices: Sequence[Text]
) -> Outcome:
    project, options = solved.project, solver.options
    markers = [replace(each, before=each.before or _before(canvas, each, options)) for each in solved.markers]
    order = replace(
        solved.order, findings=(*solved.order.findings, *map(Finding, notices), *_unmoved(solver.sliding, markers))
    )
    shown = [each for each in markers if not (each.as_it_lay if solver.sliding else each.order.idle)]
    if options.mode == "check":
        places = locate(canvas, project, order.findings, markers, [canvas.to_page(each.material) for each in markers])
        answers = {**canvas.record.answers, **project.answers}
        svg = write_faults(canvas, answers, shown, places, wording) if mark_faults else None
    else:
        svg, places = write_marker(canvas, project, order, markers, wording, not options.keeps_arrangement)
    report = report_of(project, order, shown, options.mode, wording, places)
    beside = ((each.name, each.size, NotCut.NOT_IN_ORDER) for each in canvas.in_no_pattern())
    return Outcome(svg, replace(report, left_off=(*report.left_off, *beside)), project, canvas)


def _before(canvas: Canvas, report: MarkerReport, options: Options) -> Marker | None:
    """If the pieces were a marker already: that, on the width that it was made for."""
    order, frame = report.order, canvas.frames.get(report.material)
    lying = [canvas.lying.get(each.placed.id) if each.placed else None for each in order.pieces]
    were_all_there = all(lying) or canvas.places is not None
    if not (order.start and frame and frame.holds_marker and lying and were_all_there) or order.cloth.remnants:
        return None
    is_nested_on_its_bolt = frame.drawn is not None and not options.keeps_arrangement
    if is_nested_on_its_bolt and not all(each and canvas.lies_on(each.drawn, report.material) for each in lying):
        return None
    start = order.start
    reach = max(placement.outline.bounds[3] for placement in start.placements)
    width = frame.memory.lying_width if frame.memory else max(start.bolt.width, round(reach))
    return start if width == start.bolt.width else Marker(Bolt(width), start.placements)


def _unmoved(sliding: OrderedPiece | None, markers: Sequence[MarkerReport]) -> Iterator[Finding]:
    for each in markers:
        if sliding and sliding.placed and sliding in each.order.pieces:
            old, new = sliding.placed.pose, each.marker.placements[each.order.pieces.index(sliding)].pose
            if math.hypot(new.x - old.x, new.y - old.y) < TOLERANCE:
                yield about(sliding, f'"{sliding.piece.name}" has no room to slide that way.')
