"""Nesting: a first legal marker, a search that shortens it, and a last compaction on the fine outlines."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import KW_ONLY, dataclass, field
from functools import partial

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.budget import Budget
from marker_core.compaction.compact import slide_until_stuck
from marker_core.compaction.lp import Compactor
from marker_core.errors import MarkerError
from marker_core.geometry.fields import Fields, new_fields
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.model import Bolt, Marker, Piece
from marker_core.search import stretches
from marker_core.search.first import first_layout
from marker_core.search.garments import choices_for
from marker_core.search.schedule import Schedule
from marker_core.search.shrink import Shrinker
from marker_core.search.strip import Strip
from marker_core.verify import check

P = dict(K=24, EPS=0.001, BULK=1, ROUNDS=8)
POLISH_REACH = 0.01
"""As a share of the typical piece's size."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Search:
    pieces: Sequence[Piece]
    bolt: Bolt
    budget: Budget
    _: KW_ONLY
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    on_progress: Callable[[Marker], None] | None = None
    moves: list[int] = field(default_factory=list, init=False)
    """Of each search that has ended, for benchmarks."""

    def run(self, start: Marker | None = None) -> list[Marker]:
        """Candidates for the verifier, the best first."""
        for name in ("iterations", "threads"):
            if (count := getattr(self, name)) is not None and count < 1:
                raise MarkerError(f"The number of {name} is {count}. Give 1 or more.")
        self._random = np.random.default_rng(self.seed % 2**64)
        self._workers = min(self.threads or usable_cores(), usable_cores())
        self._halt = threading.Event()
        whole = self._first_strip(start)
        first, problem = whole.best, whole.problem
        self._report(problem, first)
        fields = new_fields(problem.shapes.coarse, problem.size, int(P["K"]), P["EPS"] * problem.size)
        budget = self.budget.less(min(0.3 * self.budget.left, 0.01 + 0.0005 * len(self.pieces)))
        searching = budget.less(min(0.1 * budget.left, 0.03 + 0.002 * len(self.pieces)))
        with ThreadPoolExecutor(self._workers) as self._pool:
            if stretches.stretch_count(whole) > 1:
                self._search_stretches(whole, fields, searching)
            else:
                schedule = Schedule(searching, self.iterations)
                self._together(
                    [
                        partial(self._shrink, whole, fields, schedule, random)
                        for random in self._random.spawn(self._workers)
                    ]
                )
            searched = whole.best
            self._on_stretches(whole, 0.0, budget, self._polish)
        return [problem.marker(layout) for layout in {id(one): one for one in (whole.best, searched, first)}.values()]

    def _report(self, problem: Problem, layout: Layout) -> None:
        if self.on_progress:
            self.on_progress(problem.marker(layout))

    def _together(self, tasks: Sequence[Callable[[], None]]) -> None:
        for future in [self._pool.submit(task) for task in tasks]:
            future.result()

    def _first_strip(self, start: Marker | None) -> Strip:
        """The shorter of a layout made afresh and the user's own, if that is legal or easily made so."""
        problem, given = Problem.around(start) if start else (Problem.of(self.pieces, self.bolt), None)
        outlines = [piece.outline for piece in self.pieces] + list(self.bolt.flaws)
        bulk = (np.sqrt([outline.convex_hull.area for outline in outlines]) / problem.size) ** P["BULK"]
        choices = choices_for(problem)
        layout = first_layout(
            problem.shapes.coarse, problem.stances, choices, _laying_order(bulk), float(self.bolt.width)
        )
        if (
            start
            and given
            and problem.length(given) < problem.length(layout)
            and (mended := self._mended(start, problem, given))
        ):
            if problem.length(mended) < problem.length(layout):
                layout, choices = mended, choices_for(problem, mended)
        stances = problem.stances
        choices[stances.low[layout.stance, 0] == stances.high[layout.stance, 0]] = 0
        by_area = sum(piece.outline.area for piece in self.pieces) / self.bolt.width
        return Strip(problem, layout, choices, bulk, by_area, partial(self._report, problem))

    def _mended(self, start: Marker, problem: Problem, layout: Layout) -> Layout | None:
        reach = 5 * POLISH_REACH * problem.size
        faults = [fault for fault in check(problem.marker(layout)) if fault.kind != "too_long"]
        if not faults:
            return layout
        if any(fault.kind == "garment" or (fault.kind == "overlap" and fault.amount > reach) for fault in faults):
            return None
        return slide_until_stuck(Compactor(problem.shapes.fine), problem, layout, reach, self.budget.share(0.2))

    def _shrink(self, strip: Strip, fields: Fields, schedule: Schedule, random: np.random.Generator) -> None:
        shrinker = Shrinker(strip, fields, Compactor(fields.outlines), random)
        shrinker.run(schedule)
        self.moves.append(shrinker.moves)

    def _polish(self, strip: Strip, budget: Budget, _: np.random.Generator) -> None:
        problem = strip.problem
        if not budget.spent:
            found = slide_until_stuck(
                Compactor(problem.shapes.fine), problem, strip.best, POLISH_REACH * problem.size, budget, patience=1
            )
            if found is not None:
                strip.offer(found)

    def _search_stretches(self, whole: Strip, fields: Fields, budget: Budget) -> None:
        rounds = int(P["ROUNDS"]) if self.iterations is None else min(int(P["ROUNDS"]), self.iterations)
        for number in range(rounds):
            each = self.iterations and math.ceil(self.iterations / rounds)
            span = number / rounds, (number + 1) / rounds

            def shrink(strip: Strip, share: Budget, random: np.random.Generator, each=each, span=span) -> None:
                self._shrink(strip, fields, Schedule(share, each, span), random)

            if not budget.spent:
                self._on_stretches(whole, (number * 0.382 + 0.5) % 1 - 0.5, budget.share(1 / (rounds - number)), shrink)

    def _on_stretches(
        self, whole: Strip, shift: float, budget: Budget, work: Callable[[Strip, Budget, np.random.Generator], None]
    ) -> None:
        """Share the time among the stretches, a stretch to each thread, and put the marker together again."""
        count = stretches.stretch_count(whole)
        if count == 1:
            return work(whole, budget, self._random)
        if count > self._workers:
            count -= count % self._workers
        parts = stretches.split(whole, count, shift)

        def visit(number: int, random: np.random.Generator) -> None:
            turns_left = math.ceil((len(parts) - number // self._workers * self._workers) / self._workers)
            work(parts[number].strip, budget.share(1 / turns_left), random)

        self._together([partial(visit, *numbered) for numbered in enumerate(self._random.spawn(len(parts)))])
        whole.offer(stretches.join(whole.best, parts))


def _laying_order(bulk: Floats) -> Ints:
    """Large pieces first. A long marker is dealt into hands, so that every stretch has small pieces for its holes."""
    order = np.argsort(-bulk, kind="stable")
    hands = max(1, len(order) // stretches.PIECES)
    return np.concatenate([order[hand::hands] for hand in range(hands)])
