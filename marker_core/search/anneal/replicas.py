"""One thread's annealing: soft pieces under pressure are cooled slowly, and so sort themselves into tight columns.

Where the large pieces lie is settled early, and by luck. So several replicas are cooled side by side, and copies of the
better ones take the place of the worse.
"""

import copy
from collections.abc import Iterator

import numpy as np

from marker_core.geometry.stances import Layout
from marker_core.search.anneal.cooling import Cooling
from marker_core.search.anneal.moves import COST, LENGTH, SWEEPS, TURNS, take_turns
from marker_core.search.schedule import Schedule
from marker_core.search.state import new_state

EFFORT = 3000
"""Turns between two looks at the clock."""
FIRST_FILL = 0.85
"""The layout is first squeezed until the pieces' hulls would fill at least this share of it."""
REPLICAS, MOST_REPLICAS, LAST_REPLICAS = 5000, 32, 2
"""There are REPLICAS times the seconds over the square of the pieces at first: luck evens out in a long marker."""
STAGES, KEPT = 40, 0.8
"""So many times, the replicas are ranked, and this share of them is kept."""
INTERIM_TURNS, INTERIM_EVERY, LAST_INTERIM = 1200, 25_000, 0.7
"""A copy is cooled in so many turns for each piece, once in so many, so that there is a marker to show or stop at."""


class Replica:
    def __init__(self, cooling: Cooling, seed: int) -> None:
        strip, problem = cooling.strip, cooling.strip.problem
        self.cooling, self.items, self.layout = cooling, strip.movable, strip.best.copy()
        self.state = new_state(strip.choices, strip.bulk, seed)
        self.state.bulk[:] = self.state.contacts[:] = 1  # The weights hold the bulk, and any item may overlap.
        cooling.relax(self.state.weight, 0.0, np.inf)
        filled = (strip.bulk[self.items] ** 2).sum() * problem.size**2 / float(problem.bolt.width)
        length = min(strip.length, max(filled / FIRST_FILL, strip.floor))
        self.layout.position[self.items, 0] *= length / strip.length
        self.stances, self.groups = problem.phases.confined(cooling.stances, self.layout, length)
        self.progress = np.array([length, 0.0, 0.0, 0.0])

    @property
    def result(self) -> tuple[Layout, float]:
        return self.layout, float(self.progress[LENGTH])

    @property
    def mean_cost(self) -> float:
        """Since the replicas were last ranked."""
        return float(self.progress[COST] / self.progress[SWEEPS]) if self.progress[SWEEPS] else np.inf

    def copied(self, seed: int) -> "Replica":
        other = copy.deepcopy(self, {id(self.cooling): self.cooling})
        other.state.random[0] = seed | 1
        return other

    def advance(self, done: float) -> int:
        """Returns the turns that were taken."""
        cooling, state, before = self.cooling, self.state, self.progress[TURNS]
        state.price[:], now = cooling.price(done), cooling.conditions(done)
        take_turns(
            state, cooling.fields, self.stances, self.groups, self.layout, self.items, now, self.progress, EFFORT
        )
        cooling.relax(state.weight, done, turns := int(self.progress[TURNS] - before))
        return turns


class Annealer:
    def __init__(self, cooling: Cooling, random: np.random.Generator) -> None:
        self.cooling, self.random = cooling, random
        self.turns = 0

    def run(self, schedule: Schedule, seconds: float) -> Iterator[tuple[Layout, float]]:
        """Layouts with little overlap left, each with its length. `seconds` is about how long the schedule takes."""
        pieces = len(self.cooling.strip.movable)
        first_count = float(np.clip(REPLICAS * seconds / pieces**2, 1, MOST_REPLICAS))
        last_count = min(first_count, LAST_REPLICAS)
        replicas = [Replica(self.cooling, self._seed()) for _ in range(round(first_count))]
        stage, interim = 0, INTERIM_EVERY * pieces
        for number, done in enumerate(schedule):
            if int(done * STAGES) > stage and all(replica.progress[SWEEPS] for replica in replicas):
                stage = int(done * STAGES)
                replicas = self._selected(replicas, round(first_count * (last_count / first_count) ** done))
            self.turns += replicas[number % len(replicas)].advance(done)
            if self.turns > interim and done < LAST_INTERIM:
                quick = Schedule(schedule.budget, 1 + INTERIM_TURNS * pieces // EFFORT, (done, 1))
                yield self._finished(replicas[0].copied(self._seed()), quick)
                interim = self.turns + INTERIM_EVERY * pieces
        for replica in sorted(replicas, key=lambda replica: replica.mean_cost)[:LAST_REPLICAS]:
            yield replica.result

    def _seed(self) -> int:
        return int(self.random.integers(2**62))

    def _selected(self, replicas: list[Replica], count: int) -> list[Replica]:
        """The best first."""
        kept = sorted(replicas, key=lambda replica: replica.mean_cost)[: min(count, round(KEPT * len(replicas)))]
        for replica in kept:
            replica.progress[[COST, SWEEPS]] = 0
        return kept + [kept[k % len(kept)].copied(self._seed()) for k in range(count - len(kept))]

    def _finished(self, replica: Replica, schedule: Schedule) -> tuple[Layout, float]:
        for done in schedule:
            self.turns += replica.advance(done)
        return replica.result
