"""One thread's search: cut a little off the best marker, untangle the pieces, and let the LP make that legal."""

import math
from typing import NamedTuple

import numpy as np

from marker_core.arrays import Floats
from marker_core.budget import Budget
from marker_core.compaction.compact import descend
from marker_core.compaction.lp import Compactor, Shorten
from marker_core.geometry.fields import DepthFields
from marker_core.geometry.phases import Phases
from marker_core.geometry.stances import Layout, Stances
from marker_core.search.schedule import Schedule
from marker_core.search.state import SearchState, new_state
from marker_core.search.strip import Strip
from marker_core.search.untangle.corrections import correct_fields
from marker_core.search.untangle.guided import LEAST, MOVES, untangle

FIRST_CUT, LAST_CUT = 0.009, 0.004
"""The share of the length that is cut off, as the search begins and as it ends."""
DEEP_CUT = 0.5
"""As a share of the typical piece's size."""
ENOUGH, HOPEFUL = 0.07, 0.004
"""Overlap for each piece, as a share of the typical size: untangling ends at ENOUGH times the cut, and the LP is also
tried on a layout below HOPEFUL, if it is the best at its length."""
PATIENCE = 220
"""The idle sweeps after which untangling gives up."""
POOL, POOL_SPREAD = 20, 0.2
"""How many tangled layouts are kept, and the share of them, from the best on, that is mostly drawn from."""
SWAPS, LARGE = 2, 0.9
"""How many pairs a shake swaps, and the share of the pieces, from the largest on, that it takes them from."""
ENDGAME = 0.8
"""From this share of the search on, every attempt starts from the best marker."""
REACH = 0.04
"""Of the LP, as a share of the typical piece's size."""
EFFORT = 10_000
"""Moves between two looks at the clock."""


class Tangle(NamedTuple):
    overlap: float
    layout: Layout


def untangle_fully(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    phases: Phases,
    layout: Layout,
    length: float,
    enough: float,
    budget: Budget,
    most_moves: float = math.inf,
) -> Floats:
    """Untangle until that ends, or the time or the moves do. Returns its `progress`."""
    progress, (stances, groups) = np.array([math.inf, 0, 0]), phases.confined(stances, layout, length)
    while not untangle(state, fields, stances, groups, layout, length, progress, enough, PATIENCE, EFFORT):
        if budget.spent or progress[MOVES] >= most_moves:
            break
    return progress


class Shrinker:
    def __init__(self, strip: Strip, fields: DepthFields, random: np.random.Generator) -> None:
        self.strip, self.fields, self.random = strip, fields, random
        self.moves = 0
        self._compactor = Compactor(fields.outlines)
        self._state = new_state(strip.choices, strip.bulk, int(random.integers(2**62)))
        movable = strip.movable
        self._large = movable[np.argsort(-strip.bulk[movable], kind="stable")][: max(2, int(LARGE * len(movable)))]

    def run(self, schedule: Schedule, loose_cut: float) -> None:
        """`loose_cut` is a larger cut for a marker that is still loose. It is halved whenever it fails."""
        strip, parent, length = self.strip, None, 0.0
        scale = strip.problem.size * len(strip.movable)
        pool: list[Tangle] = []
        for done in schedule:
            if not scale or strip.is_shortest:
                return
            best, cut = strip.best, FIRST_CUT * (LAST_CUT / FIRST_CUT) ** done
            shortest = strip.problem.length(best)
            target = max(shortest * (1 - max(cut, loose_cut)), strip.floor)
            if best is not parent or done > ENDGAME or target > length * (1 + LAST_CUT):
                parent, pool, length = best, [], target
                layout = self._squeezed(best, shortest - length)
            else:
                if target > length * (1 + LAST_CUT / 4):
                    # Overlaps at another length do not compare, so these go last.
                    length, pool = target, [Tangle(math.inf, tangle.layout) for tangle in pool[:3]]
                rank = int(abs(self.random.normal(0, POOL_SPREAD)) * len(pool))
                layout = self._shaken(pool[min(rank, len(pool) - 1)].layout)
            enough = ENOUGH * cut * scale
            overlap = self._untangle(layout, length, enough, schedule.budget)
            pool = sorted([*pool, Tangle(overlap, layout)], key=lambda tangle: tangle.overlap)[:POOL]
            if overlap <= enough or (overlap < HOPEFUL * scale and (pool[0].layout is layout or overlap < 3 * enough)):
                self._legalise(layout, length, schedule.budget)
            if overlap > enough or strip.best is parent:
                loose_cut /= 2

    def _squeezed(self, layout: Layout, cut: float) -> Layout:
        """All beyond a random line is moved back by `cut`. A deep cut is spread evenly, or it would make a heap."""
        layout, movable = layout.copy(), self.strip.movable
        x = layout.position[movable, 0]
        deep = cut > DEEP_CUT * self.strip.problem.size
        layout.position[movable, 0] -= cut * (x / x.max() if deep else x > self.random.uniform(0, x.max()))
        return layout

    def _shaken(self, layout: Layout) -> Layout:
        """Pairs of unlike pieces change places."""
        layout = layout.copy()
        for _ in range(SWAPS):
            one = self.random.choice(self._large)
            unlike = self._large[~np.isclose(self.strip.bulk[self._large], self.strip.bulk[one])]
            if len(unlike):
                other = self.random.choice(unlike)
                layout.position[[one, other]] = layout.position[[other, one]]
        return layout

    def _untangle(self, layout: Layout, length: float, enough: float, budget: Budget) -> float:
        stances, phases = self.strip.problem.stances, self.strip.problem.phases
        progress = untangle_fully(self._state, self.fields, stances, phases, layout, length, enough, budget)
        self.moves += int(progress[MOVES])
        return float(progress[LEAST])

    def _legalise(self, layout: Layout, length: float, budget: Budget) -> None:
        problem = self.strip.problem
        layout = problem.allowed(layout)
        # The state has single precision, and what rides must keep its shape exactly.
        rides = problem.stances.rides[layout.stance]
        layout.position[rides, 0] = length - problem.stances.end[layout.stance[rides]]
        reach = REACH * problem.size
        legal, last = descend(self._compactor, problem, layout, reach, budget, Shorten(), to_beat=self.strip.length)
        if legal:
            self.strip.offer(legal)
        else:
            correct_fields(self.fields, self._compactor, problem, last)
