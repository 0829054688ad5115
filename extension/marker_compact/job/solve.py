"""Runs the engine on each cloth of a project, and judges what lies on one."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import marker_core
from marker_compact.edits import LayOut, apply_as_it_lies
from marker_compact.job.refolding import nest_refolded
from marker_compact.model.message import Length, Message, Refusal, message_of
from marker_compact.model.order import MaterialOrder, Order, OrderedPiece, Scope
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.model.rules import same_name
from marker_compact.model.summary import counted, fault_list, tallied
from marker_compact.order.adjust.buffers import with_buffers
from marker_compact.order.contradictions import refuse_contradictions, refuse_nothing_to_cut, too_wide
from marker_compact.order.faults import faults_of
from marker_compact.order.make import order_of, with_materials
from marker_compact.settings.options import Options
from marker_core import Marker, MarkerError, MarkerTooLong, Piece, PiecesStuck, PieceTooWide, Placement, Pose, check
from marker_core.errors import name_list
from marker_core.remnants.cloth import usable

LEAST_SHARE = 0.5
"""The part of the time that the search keeps, however long the reading took."""
LONG_RUN, DRAFT_SECONDS = 15.0, 3.0
MOSTLY = 0.8
RULES_OF_LIE = ("grain", "garment", "fold")


OnProgress = Callable[[MaterialOrder, Marker], None]


@dataclass(frozen=True)
class Solved:
    project: Project
    """With the markers."""
    order: Order
    """That they were made for."""
    markers: tuple[MarkerReport, ...]


def judged(project: Project) -> Solved:
    """Each marker as it lies, with its faults."""
    order = order_of(project)
    return Solved(project, order, tuple(map(as_it_lies, order.materials)))


def as_it_lies(material: MaterialOrder) -> MarkerReport:
    assert material.start is not None
    return MarkerReport(material, material.start, faults_of(material, material.start), as_it_lay=True)


def solve(
    project: Project, options: Options, on_progress: OnProgress | None = None, stop: threading.Event | None = None
) -> Solved:
    """The project with a verified marker for each cloth that does not wait, or for the options' material alone.

    Of the options only the mode and those of the search count: the rules and the order are the project's.
    """
    others = (
        cloth.material for cloth in project.cloths if not same_name(cloth.material, options.material or cloth.material)
    )
    order = workable_order(project, Scope(options.mode, frozenset(others)))
    return Solver(order, options, on_progress, stop).solved(project, options.time)


def workable_order(project: Project, scope: Scope) -> Order:
    """Refused if there is nothing to cut, or if no marker can meet it."""
    order = order_of(project, scope)
    refuse_nothing_to_cut(order)
    for material in order.materials if scope.mode != "check" else ():
        refuse_contradictions(material, order.unit)
    return order


def laid_out(project: Project, material: MaterialOrder, marker: Marker) -> Project:
    """With a marker that a search has found."""
    poses = tuple(placement.pose for placement in marker.placements)
    return apply_as_it_lies(project, LayOut(material, poses, made=True, foldings=marker.bolt.foldings))


def load_engine(on_compile: Callable[[], None] | None = None) -> float:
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


@dataclass(frozen=True)
class Solver:
    order: Order
    options: Options
    on_progress: OnProgress | None = None
    stop: threading.Event | None = None
    sliding: OrderedPiece | None = None
    """The piece that `slide` moves, in the direction that the options give on the bolt."""

    def solved(self, project: Project, seconds: float) -> Solved:
        found = self._markers(seconds)
        reports = [found.get(id(material)) or as_it_lies(material) for material in self.order.materials]
        for report in (report for report in reports if not report.as_it_lay):
            project = laid_out(project, report.order, report.marker)
        return Solved(project, with_materials(self.order, [report.order for report in reports]), tuple(reports))

    def _markers(self, seconds: float) -> dict[int, MarkerReport]:
        """A verified marker for each material. Small ones go first, and leave what time they spare to the large."""
        deadline = time.monotonic() + max(seconds, LEAST_SHARE * self.options.time)
        markers = {}
        waiting = sorted((each for each in self.order.materials if not self.leaves(each)), key=_weight)
        if self.options.mode == "exact":
            waiting.sort(key=lambda each: -len(each.pieces))  # One with too many pieces is then refused at once.
        drafts = self._drafts(waiting)
        for index, material in enumerate(waiting):
            share = _weight(material) / sum(map(_weight, waiting[index:]))
            markers[id(material)] = self.verified(drafts[index], share * max(deadline - time.monotonic(), 0.01))
        return markers

    def _drafts(self, materials: list[MaterialOrder]) -> list[MaterialOrder]:
        """In a long run each material first gets a short search, so that an early stop leaves none rough."""
        options = self.options
        if options.mode != "nest" or options.iterations is not None or options.time < LONG_RUN or len(materials) < 2:
            return materials
        drafts = list(materials)
        for index, material in enumerate(materials):
            share = _weight(material) / sum(map(_weight, materials))
            with suppress(MarkerError):  # The full search may yet fit a maximum length, and will say so if not.
                draft = self._run(material, DRAFT_SECONDS * max(share, 0.1))
                drafts[index] = replace(draft.order, start=draft.marker)
        return drafts

    def leaves(self, material: MaterialOrder) -> bool:
        """Whether this job leaves a material's marker as it lies."""
        elsewhere = self.sliding is not None and self.sliding not in material.pieces
        is_unchanged = self.options.mode == "update" and _needs_no_room(material)
        return material.idle or not material.pieces or elsewhere or is_unchanged or self.options.mode == "check"

    def verified(self, material: MaterialOrder, seconds: float) -> MarkerReport:
        try:
            report = self._run(material, seconds)
        except MarkerError as error:
            raise self._explained(error, material) from None
        if faults := faults_of(report.order, report.marker):
            raise Refusal(f"No legal {material.material} marker was found.\n", fault_list(faults))
        return report

    def _run(self, material: MaterialOrder, seconds: float) -> MarkerReport:
        """On refolded cloth, a search gives another order than it was given: with other pieces cut in pairs."""
        if self.options.mode == "update":
            needs_a_lane = bool(material.cuttings) and any(not each.placed for each in material.pieces)
            if material.start is not None and not needs_a_lane:
                with suppress(PiecesStuck, MarkerTooLong):  # The arrangement does not fit any more.
                    return self._of_its_pieces(material, seconds)
            return replace(self, options=replace(self.options, mode="nest"))._run(material, seconds)
        if self.options.mode == "nest" and material.cuttings:
            limits = self._limits(seconds) | {"iterations": self.options.iterations, "seed": self.options.seed}
            return nest_refolded(material, self.order.unit, self.on_progress, threads=self.options.threads, **limits)
        return self._of_its_pieces(material, seconds)

    def _of_its_pieces(self, material: MaterialOrder, seconds: float) -> MarkerReport:
        pieces, report = [ordered.piece for ordered in material.pieces], self.on_progress
        on_progress = (lambda marker: report(material, marker.with_pieces(pieces))) if report else None
        marker = self._engine(material, with_buffers(material), seconds, on_progress)
        return MarkerReport(material, marker.with_pieces(pieces))

    def _limits(self, seconds: float) -> dict[str, Any]:
        return {"time_limit": seconds if self.options.iterations is None else self.options.time, "stop": self.stop}

    def _engine(
        self, material: MaterialOrder, pieces: list[Piece], seconds: float, on_progress: Callable[[Marker], None] | None
    ) -> Marker:
        options, start = self.options, material.start and material.start.with_pieces(pieces)
        limits: dict[str, Any] = self._limits(seconds) | {"on_progress": on_progress}
        search: dict[str, Any] = {"iterations": options.iterations, "seed": options.seed}
        if options.mode == "nest" and material.cloth.remnants:
            return _nest_on_remnants(material, pieces, start, threads=options.threads, **search, **limits)
        if options.mode == "nest":
            return marker_core.nest(
                pieces, material.bolt, start=_worth_mending(start), threads=options.threads, **search, **limits
            )
        if options.mode == "update" and start is not None:
            return _with_room_made(material, start, threads=options.threads, **search, **limits)
        marker = start or Marker(material.bolt, tuple(Placement(p, p.pinned or Pose()) for p in pieces))
        match options.mode:
            case "compact":
                return marker_core.compact(marker, **limits)
            case "separate":
                return marker_core.separate(marker, **limits)
            case "rotate":
                return marker_core.rotate(marker, **search, **limits)
            case "exact":
                return marker_core.exact(marker, threads=options.threads, **limits)
        return marker_core.slide(marker, material.pieces.index(self.sliding), options.direction, push=options.push)

    def _explained(self, error: MarkerError, material: MaterialOrder) -> MarkerError:
        """With the causes and the ways out that only the order knows."""
        if isinstance(error, PieceTooWide):
            pieces = with_buffers(material)
            widest = next(x for x in pieces if x.name == error.name) if material.cuttings else pieces[error.index]
            return too_wide(widest, material, self.order.unit)
        if isinstance(error, MarkerTooLong):
            return Refusal(
                Message(
                    f"{name_list(error.names)} did not fit within ", Length(error.limit), f" of {material.material}"
                ),
                Message(": the shortest marker found is ", Length(error.length), " long.\n"),
                "Allow more length or more time, or cut these from another length.",
            )
        if isinstance(error, PiecesStuck) and material.start is not None and self.options.keeps_arrangement:
            causes = [fault for fault in check(material.start) if fault.kind in RULES_OF_LIE]
            return Refusal(message_of(error), "\n" * bool(causes), fault_list(causes))
        return error


def _needs_no_room(material: MaterialOrder) -> bool:
    """Its marker is legal, and has just the pieces that it was made for."""
    has_others = len(material.pieces) != len(material.cloth.placements) or any(each.is_new for each in material.pieces)
    if has_others or material.cloth.is_out_of_date or material.start is None:
        return False
    return not faults_of(material, material.start)


def _with_room_made(order: MaterialOrder, start: Marker, **search: Any) -> Marker:
    from marker_core.updating import make_room  # It loads the engine.

    return make_room(start, [index for index, each in enumerate(order.pieces) if each.placed is None], **search)


def _worth_mending(start: Marker | None) -> Marker | None:
    """Pieces that mostly lie off the cloth are a pattern sheet, and no start for a marker."""
    if start is None:
        return None
    boxes = [placement.outline.bounds for placement in start.placements]
    on_cloth = sum(right > 0 and bottom > 0 and top < start.bolt.width for _, top, right, bottom in boxes)
    return start if on_cloth >= MOSTLY * len(boxes) else None


def _weight(material: MaterialOrder) -> float:
    """A point of efficiency is worth the cloth it saves, and takes longer to find among many pieces."""
    free = [ordered.piece for ordered in material.pieces if ordered.piece.pinned is None]
    return 1 + math.sqrt(sum(piece.outline.area for piece in free)) * len(free)


def _nest_on_remnants(order: MaterialOrder, pieces: list[Piece], start: Marker | None, **search: Any) -> Marker:
    from marker_core.remnants.search import lay_on_remnants  # It loads the engine.

    like = replace(order.bolt, flaws=tuple(area for _, area in order.cloth.lying_flaws))
    cloth = [part for each in order.cloth.remnants if not (part := usable(each.outline, order.rules.margin)).is_empty]
    found = lay_on_remnants(pieces, cloth, like, start=start, **search)
    if not found.left:
        return Marker(order.bolt, found.marker.placements)

    def listed(indices: Iterable[int]) -> str:
        return tallied((order.pieces[index].piece.name, order.pieces[index].size) for index in indices)

    crowded_out = listed(index for index in found.left if index not in found.too_large)
    lines = [
        f"{len(found.marker.placements)} of {counted(len(pieces), 'piece')} fit on "
        f"the {counted(len(order.cloth.remnants), 'remnant')} of {order.material}.",
        *([f"Left over: {crowded_out}."] if crowded_out else []),
        *([f"Too large for any remnant: {listed(found.too_large)}."] if found.too_large else []),
        "Add a remnant, allow more turns or more time, or leave these pieces out.",
    ]
    raise Refusal("\n".join(lines))
