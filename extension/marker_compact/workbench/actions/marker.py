"""Making the marker, and working on it by hand."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, cast

import shapely

from marker_compact import edits, job
from marker_compact.canvas.limits import refuse_too_large
from marker_compact.job.moving import HandMoves, Move
from marker_compact.model.order import Scope
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.order.make import order_of
from marker_compact.settings.options import Mode, Options
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.fields import OF_THE_SEARCH, row_named, typed_value
from marker_compact.workbench.values import BadRequest, Values
from marker_compact.workbench.views.markers import length_text, poses_json
from marker_core import MarkerError

SEARCHES = {"nest": "Search", "compact": "Tighten", "separate": "Move apart"}
COMPILING = "Preparing the engine for this computer. This takes a minute or two, once"
KEEPING_SECONDS = 1.0
"""So much of a search is lost if it is killed. Keeping its best takes time from it."""


def set_search(bench: Bench, values: Values) -> None:
    row = row_named(values.text("name"), OF_THE_SEARCH)
    bench.search = replace(bench.search, **{row.key: typed_value(row, values.text("text"), bench.unit)})


def load_engine(bench: Bench) -> None:
    job.load_engine(lambda: bench.activity.begin(COMPILING))


def search(bench: Bench, values: Values) -> None:
    """For every cloth that does not wait, or for the one that is named."""
    if (mode := values.text("mode")) not in SEARCHES:
        raise BadRequest("There is no such search.")
    if bench.shown.problem:
        raise MarkerError(bench.shown.problem)
    project, activity = bench.project, bench.activity
    # To search further is to try other layouts.
    options = replace(bench.search, mode=cast(Mode, mode), seed=bench.search.seed or bench.state["revision"])
    if values.has("material"):
        options = replace(options, material=values.text("material"))
        project = edits.apply(project, edits.SetWaiting(values.text("material"), False))
    refuse_too_large(bench.now.drawing.opened.canvas, project, order_of(project, Scope(mode)))
    load_engine(bench)
    activity.begin("Looking for the shortest marker", True, options.time if options.iterations is None else None)
    try:
        with _keeping_the_best(bench, SEARCHES[mode], project):
            solved = job.solve(project, options, activity.improve, activity.stop)
        bench.change(SEARCHES[mode], solved.project)
    finally:
        bench.keep()  # What a refused search had found is not kept.


@contextmanager
def _keeping_the_best(bench: Bench, change: str, project: Project) -> Iterator[None]:
    """While a search runs, the recovery folder holds its best markers so far."""
    ended = threading.Event()

    def keep() -> None:
        kept: tuple[MarkerReport, ...] = ()
        while bench.history and not ended.wait(KEEPING_SECONDS):
            if kept is not bench.activity.best:
                kept, best = bench.activity.best, project
                for report in kept:
                    best = job.laid_out(best, report.order, report.marker)
                bench.keep(bench.history.followed_by(replace(bench.now, project=best, change=change)))

    keeper = threading.Thread(target=keep, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        ended.set()
        keeper.join()


def _chosen(bench: Bench, values: Values) -> tuple[MarkerReport, int]:
    """The marker, and the number in it of the placement whose id is given."""
    material = values.text("material")
    return bench.shown.report(material), bench.shown.placement(material, values.whole("piece"))


def _hand(bench: Bench, values: Values) -> tuple[MarkerReport, HandMoves, Move]:
    report, piece = _chosen(bench, values)
    move = Move(piece, values.point("to"), values.whole("turns"), values.whole("flips"), values.switch("push"))
    if report.material not in bench.hand_moves:
        load_engine(bench)
        bench.hand_moves[report.material] = HandMoves(report.order, report.marker)
    bench.hand_moves[report.material].go_to(report.order, report.marker)
    return report, bench.hand_moves[report.material], move


def drag(bench: Bench, values: Values) -> dict[str, Any]:
    """Where the pieces would lie if the piece were let go here."""
    before, hand_moves, move = _hand(bench, values)
    way = None
    try:
        way = poses_json([hand_moves.wanted(move)])[0]
        marker = hand_moves.dropped(move) if values.switch("exact") else hand_moves.preview(move)
    except MarkerError as error:
        return {"way": way, "refusal": bench.wording.refusal(error)}
    length, unit = replace(before, marker=marker).length, bench.unit
    gain = length - before.length
    change = f"{length_text(abs(gain), unit)} {'longer' if gain > 0 else 'shorter'}" if abs(gain) >= 1 else "as before"
    poses = poses_json(placement.pose for placement in marker.placements)
    return {"way": way, "poses": poses, "end": marker.length, "words": f"{length_text(length, unit)}, {change}"}


def move(bench: Bench, values: Values) -> None:
    report, hand_moves, move = _hand(bench, values)
    dropped = hand_moves.dropped(move)
    laying = edits.LayOut(report.order, tuple(x.pose for x in dropped.placements), foldings=dropped.bolt.foldings)
    what = "Turn" if move.turns else "Flip" if move.flips else "Move"
    bench.edit(f"{what} {report.order.pieces[move.piece].piece.name}", laying)


def pin(bench: Bench, values: Values) -> None:
    (report, piece), pinned = _chosen(bench, values), values.switch("pinned")
    if pinned and any(piece in fault.pieces for fault in report.faults):
        name = report.order.pieces[piece].piece.name
        raise MarkerError(f'"{name}" breaks a rule where it lies. Move it clear before you pin it.')
    bench.edit("Pin" if pinned else "Unpin", edits.Pin(values.whole("piece"), pinned))


def add_flaw(bench: Bench, values: Values) -> None:
    """A box on the cloth. The pieces of a marker that is up to date move off it, if they can."""
    report = bench.shown.report(values.text("material"))
    box = shapely.LineString(values.line("corners")).envelope
    left, top, right, bottom = box.bounds
    left, top, bottom = max(left, 0), max(top, 0), min(bottom, report.marker.bolt.width)
    if right <= left or bottom <= top:
        raise MarkerError("That box is not on the cloth. Drag it over the part to keep clear.")
    project = edits.apply(bench.project, edits.AddFlaw(report.material, shapely.box(left, top, right, bottom)))
    if not report.order.cloth.is_out_of_date and any(box.intersects(each.outline) for each in report.marker.placements):
        load_engine(bench)
        bench.activity.begin("Moving the pieces off the flaw")
        with suppress(MarkerError):  # The flaw is there all the same, and the page shows what lies on it.
            project = job.solve(project, Options("separate", material=report.material)).project
    bench.change("Flaw", project)
