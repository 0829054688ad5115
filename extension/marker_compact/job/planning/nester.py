"""Real markers of a project's patterns, for any garments, on new cloth from a roll."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from marker_compact import edits
from marker_compact.edits.applying import with_every_cloth
from marker_compact.edits.following import unpinned
from marker_compact.job.asking import with_material_codes
from marker_compact.job.planning.workers import Search, ThisMachine, Workers
from marker_compact.job.solve import LEAST_SHARE, load_engine
from marker_compact.job.unsettled import refuse_stray_answers, refuse_unsettled
from marker_compact.model.cloth import Cloth
from marker_compact.model.cloth_tables import Article, Articles
from marker_compact.model.message import Refusal, Setting, Text
from marker_compact.model.order import MaterialOrder, Order, Scope
from marker_compact.model.pattern import Pattern
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_compact.model.report import MarkerReport
from marker_compact.model.rules import Rules
from marker_compact.order.by_hand import open_changes
from marker_compact.order.contradictions import refuse_nothing_to_cut
from marker_compact.order.doubts import RECOVERED
from marker_compact.order.faults import faults_of
from marker_compact.order.make import order_of, queries_of
from marker_compact.order.material import refolded
from marker_compact.settings.options import Options
from marker_core import Marker
from marker_core.budget import Budget
from marker_core.errors import name_list

WIDE_ENOUGH = 100_000.0
"""Millimetres. On such a bolt every piece has room."""
LEAST_SECONDS = 0.02
"""The engine gives its first layout however short the time, but it must be given some."""
SPARE = 0.04
"""The share of the time that is kept back, as writing takes longer on a busy machine."""
PATIENCE, LEAST_PATIENCE = 0.01, 1.0
"""Seconds for the square of a marker's pieces, and for any marker. Past that, a search gains only by luck."""

Task = TypeVar("Task")


@dataclass(frozen=True)
class Listener:
    """How a front end follows a long job, and ends it early. It may be called from any thread."""

    on_step: Callable[[Text], None] = lambda text: None
    on_compile: Callable[[], None] = lambda: None
    stop: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True)
class Basis:
    """All of a project that a table or a plan is made from."""

    patterns: tuple[Pattern, ...]
    answers: Mapping[str, str]
    rules: Mapping[str, Rules]

    @classmethod
    def of(cls, project: Project) -> "Basis":
        rules = {cloth.material: replace(cloth.rules, length=None) for cloth in project.cloths}
        return cls(project.patterns, project.answers, rules)


@dataclass(frozen=True)
class EveryMaterial:
    """An edit: each material that any size is cut from has a cloth, and none waits."""

    def apply(self, project: Project) -> Project:
        in_all_sizes = (replace(each, sizes=dict.fromkeys(each.offered_sizes, 1)) for each in project.patterns)
        cloths = with_every_cloth(replace(project, patterns=tuple(in_all_sizes))).cloths
        return replace(project, cloths=tuple(replace(each, waiting=False) for each in cloths))


@dataclass(frozen=True)
class Wanted:
    """One marker to nest: a project in which all other materials wait, and its order."""

    project: Project
    order: Order

    @property
    def material(self) -> MaterialOrder:
        return self.order.materials[0]

    @property
    def area(self) -> float:
        return _area(self.material)

    @property
    def pieces_by_name(self) -> dict[str, int]:
        """The pieces of cloth that it gives."""
        counts: Counter[str] = Counter()
        for each in self.material.pieces:
            counts[each.piece.name] += each.pieces_cut
        return dict(counts)


def _area(material: MaterialOrder) -> float:
    return sum(each.piece.outline.area for each in material.pieces)


def patience(pieces: int) -> float:
    """The seconds in which a search finds nearly all that it will."""
    return max(PATIENCE * pieces**2, LEAST_PATIENCE)


def patterns_to_order(project: Project) -> list[Pattern]:
    """All but the pieces that were pasted into a marker, which go into each garment of its first pattern."""
    first, *others = project.patterns
    return [first, *(each for each in others if each.own_order or not each.pasted)]


def article_of(project: Project, pattern: Pattern, size: str | None) -> Article:
    is_alone = len(patterns_to_order(project)) == 1
    return Article(pattern.id, size, "" if is_alone else pattern.name or "first pattern")


class Nester:
    """Of the options it heeds the material, those of the search, and those that settle questions."""

    def __init__(self, project: Project, options: Options, listener: Listener, reading: float) -> None:
        """`reading` is the seconds of the options' time that opening the project took."""
        self.started = time.monotonic() - reading
        self.options, self.listener = replace(with_material_codes(options, project), mode="nest"), listener
        bolts = (
            Cloth(each.material, replace(each.rules, length=None), each.named)
            for each in EveryMaterial().apply(project).cloths
        )
        self.project = replace(project, cloths=tuple(bolts))
        """With no marker, pin, flaw or remnant."""
        self._by_hand = list(_changed_by_hand(project))
        self._workers: Workers = ThisMachine(options.threads, listener.stop)
        self.budget = Budget(stop=listener.stop)
        """Of the whole job, once it is at work."""

    def settle(self, each_garments: Sequence[Articles]) -> list[dict[str, float]]:
        """Accept or refuse what is open about these garments. Returns the area that each take of each material."""
        options, project = self.options, self.project
        if options.accept and any(pattern.recovered for pattern in project.patterns):
            self._answer([RECOVERED])  # Until then, its order cannot be changed.
        orders = [self.wanted(garments, options.material, width=WIDE_ENOUGH).order for garments in each_garments]
        refuse_nothing_to_cut(max(orders, key=lambda order: len(order.materials)))
        asked = [question for order in orders for question in order.asked]
        of_own_order = [each for pattern in project.patterns for each in queries_of(project, pattern).questions]
        refuse_stray_answers(options.answers, [*of_own_order, *asked], {})
        if options.accept:
            self._answer(open_questions(orders))
        elif options.strict:
            refuse_unsettled((), open_questions(orders), project.unit)
        return [{each.material: _area(each) for each in order.materials if each.pieces} for order in orders]

    def _answer(self, questions: Iterable[Question]) -> None:
        self.project = edits.apply_as_it_lies(self.project, edits.Answer({each.id: each.taken for each in questions}))

    def set_width(self, material: str, width: float) -> None:
        self.project = edits.apply_as_it_lies(self.project, edits.SetRules(material, {"width": width}))

    def wanted(self, garments: Articles, material: str | None, **rules: Any) -> Wanted:
        """These garments and no others, with some rules changed. With no material, none waits."""
        project = edits.apply_as_it_lies(self.project, *self._orders(garments), edits.SetRules(material, rules))
        if material is not None:
            own = project.cloth(material)
            if not own.rules.width:
                raise Refusal(
                    f"There is no bolt of {own.material}. Give its width, as in ", Setting("width", "150cm"), "."
                )
            others = (edits.SetWaiting(cloth.material, True) for cloth in project.cloths if cloth is not own)
            project = edits.apply_as_it_lies(project, *others)
        return Wanted(project, order_of(project, Scope("nest")))

    def _orders(self, garments: Articles) -> Iterator[edits.Edit]:
        """A pattern with no garment here is taken out, so that none of its questions holds the marker up."""
        first, ordered = self.project.patterns[0], {each.id for each in patterns_to_order(self.project)}
        is_first = True
        for pattern in self.project.patterns:
            leader = pattern.id if pattern.id in ordered else first.id
            counts = {article.size: count for article, count in garments.items() if article.pattern == leader}
            if not counts:
                yield edits.RemovePattern(pattern.id)
                continue
            sizes = {size: count for size, count in counts.items() if size is not None}
            yield edits.SetOrder(pattern.id, sizes, counts.get(None, 1), own=pattern.id in ordered and not is_first)
            is_first = False

    @contextmanager
    def at_work(self, cluster: str | None) -> Iterator[Budget]:
        """Reach any Dask scheduler at this address, and load the engine. It gives the time that is left."""
        with ExitStack() as stack:
            if cluster is not None:
                from marker_compact.job.planning.cluster import connected

                here = ThisMachine(self.options.threads, self.listener.stop)
                self._workers = workers = stack.enter_context(connected(cluster, here))
                self.started += workers.load_engine(self.listener.on_compile)
            self.started += load_engine(self.listener.on_compile)
            left = max(self.options.time - self.seconds, LEAST_SHARE * self.options.time)
            self.budget = Budget.of((1 - SPARE) * left, self.listener.stop)
            yield self.budget

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def cores(self) -> int:
        return self._workers.cores

    def nest(
        self, wanted: Wanted, seconds: float, threads: int, start: MarkerReport | None = None, tries: int = 0
    ) -> MarkerReport:
        """A verified marker, no longer than a legal `start`. Each further try searches another way."""
        iterations, seed = self.options.iterations, self.options.seed + tries
        options = Options(time=max(seconds, LEAST_SECONDS), threads=threads, seed=seed, iterations=iterations)
        search = Search(Order((starting_from(wanted.material, start),), wanted.order.unit), options)
        return self._workers.find(search, self.budget if iterations is None else Budget(stop=self.listener.stop))

    def as_it_lay(self, wanted: Wanted, cloth: Cloth) -> MarkerReport | None:
        """The marker on an earlier cloth, if it has just these pieces and is legal under today's rules."""
        placements = tuple(replace(unpinned(each), rules=None) for each in cloth.placements if not each.by_hand)
        own = replace(wanted.material.cloth, placements=placements, foldings=cloth.foldings)
        lying = order_of(wanted.project.with_cloth(own), Scope("nest")).materials[0]
        if lying.start is None or not all(each.placed for each in lying.pieces):
            return None
        order = starting_from(wanted.material, MarkerReport(lying, lying.start))
        return MarkerReport(order, order.start) if order.start and not faults_of(order, order.start) else None

    def side_by_side(
        self, weights: Mapping[Task, float], budget: Budget, work: Callable[[Task, Budget, int], None]
    ) -> None:
        """Give each task its share of the time, and its threads. A core gains more on a marker of its own."""
        cores = self.cores
        lanes: list[list[Task]] = [[] for _ in range(min(cores, len(weights)))]
        for task in sorted(weights, key=lambda task: -weights[task]):
            min(lanes, key=lambda lane: sum(weights[each] for each in lane)).append(task)

        def run(number: int) -> None:
            lane, threads = lanes[number], cores // len(lanes) + (number < cores % len(lanes))
            while lane:
                load, task = sum(weights[each] for each in lane), lane.pop()  # The light ones leave time to the heavy.
                work(task, budget.share(weights[task] / load), threads)

        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(run, range(len(lanes))))

    def warnings(self, orders: Iterable[Order]) -> list[Text]:
        findings = dict.fromkeys(each.text for order in orders for each in order.findings)
        return [*findings, *self._by_hand, *self._workers.warnings]


def starting_from(order: MaterialOrder, earlier: MarkerReport | None) -> MaterialOrder:
    """With the poses and the folds of a marker of the same garments, on cloth that is no narrower. It may be none."""
    if earlier is None or len(earlier.order.cuttings) != len(order.cuttings):
        return replace(order, start=None)
    marker = Marker(order.bolt, earlier.marker.placements)
    if order.cuttings:
        from marker_core.refolds.improving import on_wider_cloth  # It loads the engine.

        marker = on_wider_cloth(earlier.marker, order.bolt)
        order = refolded(order, earlier.order.doubled, marker.bolt)
    pieces = [each.piece for each in order.pieces]
    return replace(order, start=marker.with_pieces(pieces) if len(pieces) == len(marker.placements) else None)


def open_questions(orders: Iterable[Order]) -> tuple[Question, ...]:
    return tuple({each.id: each for order in orders for each in order.asked if not each.answered}.values())


def _changed_by_hand(project: Project) -> Iterator[str]:
    taken_for_all = [hand for _, hand in open_changes(project)]
    for cloth in project.cloths:
        names = []
        for placed in cloth.placements:
            if placed.by_hand and placed.by_hand.outline is not None:
                names += [placed.by_hand.name] * (placed.by_hand not in taken_for_all)
            elif placed.rules is not None and placed.pattern:
                pieces = project.pattern(placed.pattern).pieces
                names += [piece.name for piece in pieces if piece.id.key == placed.key]
        if names:
            yield (
                f"What was done by hand to {name_list(names)} on the {cloth.material} marker does not count here. "
                "To have it count, change the pattern, or use that shape for every such piece."
            )
