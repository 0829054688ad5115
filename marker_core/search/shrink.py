"""One thread's search: cut a little off the best marker, untangle the pieces, and let the LP make that legal."""

import math

import numpy as np

from marker_core.budget import Budget
from marker_core.compaction.compact import slide_until_stuck
from marker_core.compaction.lp import Compactor
from marker_core.geometry.fields import Fields
from marker_core.geometry.stances import Layout
from marker_core.search.schedule import Schedule
from marker_core.search.strip import Strip
from marker_core.search.table import new_table
from marker_core.search.untangle import untangle

P = dict(TOL=0.0005, TRY=0.002, PAT=150, STEP=0.01, STEP1=0.002, FINAL=0.85, POOL=20, SWAP=1, D=0.03)
EFFORT = 10_000
"""Moves between two looks at the clock."""


class Shrinker:
    def __init__(self, strip: Strip, fields: Fields, compactor: Compactor, random: np.random.Generator) -> None:
        self.strip, self.fields, self.compactor, self.random = strip, fields, compactor, random
        self.table = new_table(strip.choices, strip.bulk, int(random.integers(2**62)))
        movable = strip.movable
        self.large = movable[np.argsort(-strip.bulk[movable], kind="stable")][: max(2, len(movable) // 2)]
        self.moves = 0

    def run(self, schedule: Schedule) -> None:
        strip, seen, length = self.strip, None, 0.0
        pool: list[tuple[float, Layout]] = []
        scale = strip.problem.size * len(strip.movable)
        for done in schedule:
            best = strip.best
            shortest = strip.problem.length(best)
            if shortest <= strip.floor * (1 + 1e-6) or not scale:
                return
            cut = P["STEP"] * (P["STEP1"] / P["STEP"]) ** done
            target = max(shortest * (1 - cut), strip.floor)
            if best is not seen or done > P["FINAL"]:
                seen, pool, length = best, [], target
                layout = self._squeezed(best, shortest - length)
            else:
                if target > length * 1.001:
                    length, pool = target, [(overlap + 1e5, layout) for overlap, layout in pool[:3]]
                layout = self._shaken(pool[min(int(abs(self.random.normal(0, 0.25)) * len(pool)), len(pool) - 1)][1])
            enough = P["TOL"] * scale * cut / 0.01
            overlap = self._untangle(layout, length, enough, schedule.budget)
            record = not pool or overlap < pool[0][0]
            pool = sorted([*pool, (overlap, layout)], key=lambda entry: entry[0])[: int(P["POOL"])]
            if overlap <= enough or (overlap < P["TRY"] * scale and (record or overlap < 3 * enough)):
                self._legalise(layout, length, schedule.budget)

    def _squeezed(self, layout: Layout, cut: float) -> Layout:
        """All that lies beyond a random line is moved back by `cut`."""
        layout, movable = layout.copy(), self.strip.movable
        x = layout.position[:, 0]
        x[movable[x[movable] > self.random.uniform(0, x.max())]] -= cut
        return layout

    def _shaken(self, layout: Layout) -> Layout:
        """Two large, unlike pieces change places."""
        layout = layout.copy()
        one = self.random.choice(self.large)
        unlike = self.large[self.strip.bulk[self.large] != self.strip.bulk[one]]
        if len(unlike) and P["SWAP"]:
            other = self.random.choice(unlike)
            layout.position[[one, other]] = layout.position[[other, one]]
        return layout

    def _untangle(self, layout: Layout, length: float, enough: float, budget: Budget) -> float:
        progress, stances = np.array([math.inf, 0, 0]), self.strip.problem.stances
        while not untangle(self.table, self.fields, stances, layout, length, progress, enough, int(P["PAT"]), EFFORT):
            if budget.spent:
                break
        self.moves += int(progress[2])
        return float(progress[0])

    def _legalise(self, layout: Layout, length: float, budget: Budget) -> None:
        problem = self.strip.problem
        layout = problem.allowed(layout)
        # The table has single precision, and what rides must keep its shape exactly.
        rides = problem.stances.rides[layout.stance]
        layout.position[rides, 0] = length - problem.stances.end[layout.stance[rides]]
        legal = slide_until_stuck(
            self.compactor, problem, layout, P["D"] * problem.size, budget, to_beat=self.strip.length
        )
        if legal is not None:
            self.strip.offer(legal)
