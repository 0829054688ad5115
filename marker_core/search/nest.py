"""Nesting: a first legal marker, a search that shortens it, and a last compaction on the fine outlines."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial

import numpy as np

from marker_core.budget import Budget
from marker_core.compaction.compact import slide_until_stuck
from marker_core.compaction.lp import Compactor
from marker_core.errors import MarkerError
from marker_core.geometry.fields import DepthFields, new_fields
from marker_core.geometry.problem import Problem
from marker_core.guard import shortest_legal
from marker_core.model import Bolt, Marker, Piece
from marker_core.search import stretches
from marker_core.search.anneal.annealing import Annealing
from marker_core.search.many_angles import with_few_angles
from marker_core.search.obstacles import with_obstacles, without_obstacles
from marker_core.search.schedule import Schedule
from marker_core.search.start import first_strip
from marker_core.search.strip import Strip
from marker_core.search.threads import Threads, Work, usable_cores
from marker_core.search.untangle.shrink import Shrinker

LOOSE, MOST_LOOSE_CUT = 0.85, 0.08
"""A marker that is less efficient than LOOSE is first cut by half the difference, and by MOST_LOOSE_CUT at most."""
ROUNDS = (3, 6)
"""The least and most times that a long marker is split into stretches, each time at other places."""
VISIT = 0.5
"""Seconds that a stretch should have in each round, to be worth its set-up."""
BARE = 0.7
"""The share of the time for which a long marker is searched without its pins and flaws."""
POLISH_REACH = 0.01
"""As a share of the typical piece's size."""
POLISHING, VERIFYING = 0.0015, 0.0005
"""Seconds for each piece that are kept back for these."""
APART = 0.5
"""The share of the search for which each thread follows a marker of its own."""
BEFORE_ANNEALING = 0.06
"""The share of the search that first shortens the first marker, so that there is a fair one to show or stop at."""
FEW_ANGLES = 0.7
"""The share of the time for which pieces with many allowed angles are searched with a few."""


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
    """Of each thread's search that has ended, for benchmarks."""

    def __post_init__(self) -> None:
        for name, count in (("iterations", self.iterations), ("threads", self.threads)):
            if count is not None and count < 1:
                raise MarkerError(f"The number of {name} is {count}. Give 1 or more.")
        self._random = np.random.default_rng(self.seed % 2**64)
        self._workers = usable_cores(self.threads)
        self._threads = Threads(self._workers, self.budget, self._random)

    def run(self, start: Marker | None = None) -> list[Marker]:
        """Candidates for the verifier, the best first."""
        if not (few := with_few_angles(self.pieces, self.bolt)):
            return self._run(start, may_anneal=True)
        report = self.on_progress
        on_progress = (lambda marker: report(marker.with_pieces(self.pieces))) if report else None
        square = replace(self, pieces=few, budget=self.budget.share(FEW_ANGLES), on_progress=on_progress)
        found = [marker.with_pieces(self.pieces) for marker in square.run()]
        if self.budget.spent:
            return found
        return [*self._run(shortest_legal(start, *found), may_anneal=False), *found]

    def _run(self, start: Marker | None, may_anneal: bool) -> list[Marker]:
        problem, given = Problem.around(start) if start else (Problem.of(self.pieces, self.bolt), None)
        whole = first_strip(problem, given, self.budget.share(0.2))
        first = whole.best
        if report := self.on_progress:
            whole.on_gain = lambda layout: report(problem.marker(layout))
            whole.on_gain(first)
        fields, count = new_fields(problem.shapes.coarse, problem.size), len(self.pieces) + 20
        budget = self.budget.less(min(0.3 * self.budget.left, VERIFYING * count))
        searching = budget.less(min(0.1 * budget.left, POLISHING * count))
        annealing = Annealing(self._threads, searching, self.iterations, self.moves)
        if may_anneal and annealing.suits(whole):
            common = annealing.common_fields(whole)
            fields = common or fields
            if self.iterations is None:
                self._shorten(whole, fields, searching.share(BEFORE_ANNEALING))
            annealing.run(whole, common)
        self._shorten(whole, fields, searching)
        searched = whole.best
        self._on_stretches(whole, 0.0, budget, _polish)
        return [problem.marker(layout) for layout in (whole.best, searched, first)]

    def _shorten(self, whole: Strip, fields: DepthFields, budget: Budget) -> None:
        if stretches.count(whole) > 1:
            self._search_by_stretches(whole, fields, budget)
        else:
            if (bare := without_obstacles(whole)) and stretches.count(bare) > 1:
                self._search_by_stretches(bare, fields, budget.share(BARE))
                whole.offer(with_obstacles(whole, bare.best))
            self._search_together(whole, fields, budget)

    def _search_together(self, whole: Strip, fields: DepthFields, budget: Budget) -> None:
        """Each thread on its own marker at first, and then all on the best, each going on from what the others find."""

        def shrink(strips: list[Strip], schedule: Schedule) -> None:
            each = zip(strips, self._random.spawn(len(strips)), strict=True)
            self._threads.at_once(
                [partial(self._shrink, strip, fields, schedule, _loose_cut(whole), r) for strip, r in each]
            )

        apart = APART if self._workers > 1 and self.iterations is None else 0.0
        if apart:
            rivals = [copy.copy(whole) for _ in range(self._workers)]
            shrink(rivals, Schedule(budget.share(apart), span=(0, apart)))
            for rival in rivals:
                whole.offer(rival.best)
        shrink([whole] * self._workers, Schedule(budget, self.iterations, (apart, 1)))

    def _search_by_stretches(self, whole: Strip, fields: DepthFields, budget: Budget) -> None:
        visits = budget.left * self._workers / stretches.count(whole) / VISIT
        rounds = min(int(np.clip(visits, *ROUNDS)), self.iterations or ROUNDS[1])
        each = self.iterations and math.ceil(self.iterations / rounds)

        def shrink(
            span: tuple[float, float], loose_cut: float, strip: Strip, share: Budget, random: np.random.Generator
        ) -> None:
            self._shrink(strip, fields, Schedule(share, each, span), loose_cut, random)

        for number in range(rounds):
            # Steps of the golden section put each round's borders far from all earlier ones.
            shift = (number * 0.382 + 0.5) % 1 - 0.5
            work = partial(shrink, (number / rounds, (number + 1) / rounds), _loose_cut(whole))
            self._on_stretches(whole, shift, budget.share(1 / (rounds - number)), work)

    def _shrink(
        self, strip: Strip, fields: DepthFields, schedule: Schedule, loose_cut: float, random: np.random.Generator
    ) -> None:
        shrinker = Shrinker(strip, fields, random)
        shrinker.run(schedule, loose_cut)
        self.moves.append(shrinker.moves)

    def _on_stretches(self, whole: Strip, shift: float, budget: Budget, work: Work) -> None:
        """Share the time among the stretches, a stretch to each thread, and put the marker together again."""
        count, workers = stretches.count(whole), self._workers
        if budget.spent:
            return
        if count == 1:
            return work(whole, budget, self._random)
        parts = stretches.split(whole, count - count % workers if count > workers else count, shift)
        self._threads.in_turns([part.strip for part in parts], budget, work)
        whole.offer(stretches.join(whole.best, parts))


def _loose_cut(whole: Strip) -> float:
    area = sum(piece.outline.area for piece in whole.problem.pieces)
    return min((LOOSE - area / (whole.length * whole.problem.bolt.width)) / 2, MOST_LOOSE_CUT)


def _polish(strip: Strip, budget: Budget, _: np.random.Generator) -> None:
    problem = strip.problem
    compactor, reach = Compactor(problem.shapes.fine), POLISH_REACH * problem.size
    if found := slide_until_stuck(compactor, problem, strip.best, reach, budget, patience=1):
        strip.offer(found)
