"""Annealing a whole marker: whether it pays, and how it is shared among blocks and threads."""

import math
from dataclasses import dataclass

import numpy as np

from marker_core.budget import Budget
from marker_core.geometry.fields import DepthFields, new_fields
from marker_core.search.anneal import blocks
from marker_core.search.anneal.cooling import MEASURE, Cooling
from marker_core.search.anneal.replicas import EFFORT, Annealer
from marker_core.search.anneal.settle import settle
from marker_core.search.obstacles import with_obstacles, without_obstacles
from marker_core.search.schedule import Schedule
from marker_core.search.strip import Strip
from marker_core.search.threads import Threads

FEWEST = 36
"""With fewer pieces, cutting and untangling does as well or better."""
PIECES, SHARES = (60, 140), (0.45, 0.88)
"""Annealing's share of the time grows with the pieces, as cutting and untangling then adds less."""
LEAST_SECONDS = 0.006
"""For each piece and thread. In less time, cutting and untangling does better."""
LEAST_SECONDS_IN_BLOCKS = 0.03
"""The same for a marker of several blocks, each of which must first make its own fields."""
SETTLING = 0.001
"""Seconds for each piece that are kept back to make the layout legal."""
PAIR_SECONDS, DEAR_FIELDS = 2.5e-4, 0.12
"""About what the fields of two shapes take to make, and the share of the time at which all of them count as dear."""
ITERATION_SECONDS, TURN_SECONDS = 0.15, 2e-6
"""About what these take. A search that stops by count is planned with them, and not by the clock."""


@dataclass(frozen=True)
class Annealing:
    threads: Threads
    budget: Budget
    """Of the whole search. Annealing takes its share, and more only to make its layout legal."""
    iterations: int | None
    moves: list[int]

    def suits(self, whole: Strip) -> bool:
        """Not with few pieces or little time, nor where obstacles keep a long marker from being dealt."""
        count = len(whole.movable)
        if count < FEWEST:
            return False
        if blocks.PIECES < count < len(whole.choices) and not without_obstacles(whole):
            return False
        if self.iterations is not None:
            return self._seconds(self.budget) >= LEAST_SECONDS * min(count, blocks.PIECES)
        least = LEAST_SECONDS if count <= blocks.PIECES else LEAST_SECONDS_IN_BLOCKS
        return self.budget.left * min(self.threads.count, math.ceil(count / blocks.PIECES)) >= least * count

    def common_fields(self, whole: Strip) -> DepthFields | None:
        """Fields for untangling too, where a second set would cost more time than its own measure gains."""
        problem, seconds = whole.problem, self.budget.left * self.threads.count
        is_dear = PAIR_SECONDS * len(problem.shapes.coarse.half) ** 2 > DEAR_FIELDS * seconds
        if is_dear and len(whole.movable) <= blocks.PIECES:
            return new_fields(problem.shapes.coarse, problem.size, MEASURE)
        return None

    def run(self, whole: Strip, fields: DepthFields | None = None) -> None:
        if whole.is_shortest:
            return
        if len(whole.movable) == len(whole.choices):
            dealt = blocks.deal(whole, self.threads.count)
            for block in dealt:
                block.strip.on_gain = lambda _: whole.offer(blocks.join(whole, dealt))
            self._anneal([block.strip for block in dealt], fields)
        elif len(whole.movable) > blocks.PIECES and (bare := without_obstacles(whole)):
            bare.on_gain = lambda layout: whole.offer(with_obstacles(whole, layout))
            self.run(bare)
        else:
            self._anneal([whole], fields)

    def _seconds(self, budget: Budget) -> float:
        return budget.left if self.iterations is None else ITERATION_SECONDS * self.iterations

    def _anneal(self, strips: list[Strip], fields: DepthFields | None) -> None:
        """Threads that are to spare anneal a strip too, and the best result counts."""
        spare = len(strips) < self.threads.count
        shared = {strip: Cooling(strip, fields) for strip in strips if spare}

        def anneal(strip: Strip, share: Budget, random: np.random.Generator) -> None:
            cooling = shared.get(strip) or Cooling(strip, fields)
            share = share.less(min(0.3 * share.left, SETTLING * len(strip.choices)))
            annealer, seconds = Annealer(cooling, random), self._seconds(share)
            schedule = Schedule(share, self.iterations and math.ceil(seconds / TURN_SECONDS / EFFORT))
            for layout, length in annealer.run(schedule, seconds):
                settle(cooling, layout, length, self.budget, random)
            self.moves.append(annealer.turns)

        tasks = [strips[number % len(strips)] for number in range(max(len(strips), self.threads.count))]
        pieces = sum(len(strip.movable) for strip in strips)
        self.threads.in_turns(tasks, self.budget.share(float(np.interp(pieces, PIECES, SHARES))), anneal)
