"""The compaction LP: all items move a little at once, each pair within one free region.

Its columns are each item's move in x and y, the length, and a slack for each pair that overlaps now. What it
minimises is up to a `Goal`.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.budget import Budget
from marker_core.compaction.programme import Programme, new_solver
from marker_core.geometry.outlines import Outlines
from marker_core.geometry.problem import Problem
from marker_core.geometry.regions import Rows, free_regions, new_store, no_rows
from marker_core.geometry.stances import Layout

TOUCH = 2e-4
"""Millimetres of overlap that are the solver's rounding."""
OVERLAP_PRICE = 30.0
"""The length that is worth paying to be rid of a millimetre of overlap."""
PRICED = 1e-7
"""A dual price below this is the solver's rounding."""
GAIN = 2e-5
"""A step that takes less than this share off the length has gained nothing."""


@dataclass(frozen=True)
class Step:
    """A solved programme."""

    layout: Layout
    overlap: float
    """The summed slack. A feasible LP is no proof: only the next regions' `depth` says that a layout is legal."""
    rows: Rows
    prices: Floats
    """The dual price of each row."""

    @property
    def pressed(self) -> Rows:
        return some_rows(self.rows, self.prices > PRICED)


class Moves(Programme):
    """What all modes share: the moves within reach, and the length, which costs 1."""

    def __init__(self, problem: Problem, layout: Layout, reach: float) -> None:
        super().__init__()
        self.problem, self.layout, self.reach = problem, layout, reach
        self.ends = layout.position[:, 0] + problem.stances.end[layout.stance]
        low, high = move_limits(problem, layout, reach)
        self.move = self.add_columns(low.size, 0.0, low.ravel(), high.ravel()).reshape(-1, 2)
        self.length = int(self.add_columns(1, 1.0, self.ends.max() - reach)[0])
        self.slack = np.empty(0, np.int64)
        if problem.phases:
            self._shift_groups()

    def _shift_groups(self) -> None:
        """Matched pieces may slide along a repeat if all of their group do, which has a column for its phase."""
        stances, (item, axis, group, sign) = self.problem.stances, self.problem.phases.members(self.layout, True)
        columns, own = self.move[item, axis], (self.layout.stance[item], axis)
        self.low[columns] = np.clip(stances.low[own] - self.layout.position[item, axis], -self.reach, 0)
        self.high[columns] = np.clip(stances.high[own] - self.layout.position[item, axis], 0, self.reach)
        groups, which = np.unique(group, return_inverse=True)
        phases = self.add_columns(len(groups), 0.0, -self.reach, self.reach)
        self.add_rows(np.column_stack([columns, phases[which]]), np.column_stack([np.ones(len(item)), -sign]), 0.0, 0.0)

    def keep_apart(self, rows: Rows) -> slice:
        columns = self.move[rows.pair].reshape(-1, 4)
        owners = rows.pair @ (len(self.move), 1)
        return self.add_yielding_rows(columns, np.hstack([-rows.normal, rows.normal]), rows.least, owners)

    def add_yielding_rows(self, columns: Ints, values: Floats, least: Floats, owners: Ints) -> slice:
        """Rows that hold if nothing moves: those that are broken now get a priced slack, one for each owner."""
        broken = least > TOUCH / 2
        if broken.any():
            distinct, which = np.unique(owners[broken], return_inverse=True)
            fresh, slack = self.add_columns(len(distinct), OVERLAP_PRICE), np.zeros(len(least), np.int64)
            slack[broken], self.slack = fresh[which], np.concatenate([self.slack, fresh])
            columns, values = np.column_stack([columns, slack]), np.column_stack([values, broken])
        return self.add_rows(columns, values, np.where(broken, least, np.minimum(least, 0)))

    def end_within_length(self) -> None:
        last = np.flatnonzero(self.ends > self.ends.max() - 2 * self.reach)
        columns, values = np.full((len(last), 2), self.length), np.ones((len(last), 2))
        columns[:, 0], values[:, 0] = self.move[last, 0], -1
        rides = self.problem.stances.rides[self.layout.stance[last]]
        self.add_rows(columns, values, self.ends[last], np.where(rides, self.ends[last], np.inf))


class Goal(Protocol):
    def steer(self, moves: Moves) -> None:
        """Add to the programme what this goal wants."""

    def score(self, problem: Problem, layout: Layout) -> float:
        """Less is better."""

    def noticeable(self, score: float) -> float:
        """The least gain on this score that is worth another step."""


@dataclass(frozen=True)
class Shorten:
    pull: float = 0.0
    """Also draws every item toward the start."""

    def steer(self, moves: Moves) -> None:
        moves.cost[moves.move[:, 0]] = self.pull / len(moves.move)

    def score(self, problem: Problem, layout: Layout) -> float:
        return problem.length(layout)

    def noticeable(self, score: float) -> float:
        return GAIN * score


class Compactor:
    """A solver and the no-fit polygons that it has needed. Each thread has its own."""

    def __init__(self, outlines: Outlines) -> None:
        self.outlines = outlines
        self.highs = new_solver()
        self._store = new_store()

    def regions(self, problem: Problem, layout: Layout, reach: Floats | float, last: Step | None = None) -> Rows:
        """Regions for moves up to `reach`. Where `last` pressed a pair to an edge's end, it gets the next edge."""
        stances = problem.stances
        fixed = (stances.low == stances.high).all(axis=1)[layout.stance]
        pressed = last.pressed if last else no_rows()
        return free_regions(self._store, self.outlines, stances, layout, np.where(fixed, 0.0, reach), pressed)

    def solve(
        self, problem: Problem, layout: Layout, rows: Rows, reach: float, budget: Budget, pull: float = 0.0
    ) -> Step | None:
        """The shortest layout within `reach`; None if time ran out. `pull` also draws every item to the start."""
        return self.step_toward(Shorten(pull), problem, layout, rows, reach, budget)

    def step_toward(
        self, goal: Goal, problem: Problem, layout: Layout, rows: Rows, reach: float, budget: Budget
    ) -> Step | None:
        moves = Moves(problem, layout, reach)
        pairs = moves.keep_apart(rows)
        moves.end_within_length()
        goal.steer(moves)
        if (solution := moves.optimum(self.highs, budget)) is None:
            return None
        found, prices = solution
        moved = Layout(layout.position + found[moves.move], layout.stance)
        return Step(moved, float(found[moves.slack].sum()), rows, prices[pairs])

    def overlapping(self, problem: Problem, layout: Layout) -> Ints:
        """The pairs of items that overlap."""
        rows = self.regions(problem, layout, TOUCH)
        return np.unique(rows.pair[rows.least > TOUCH], axis=0)

    def is_clear(self, problem: Problem, layout: Layout, item: int, others: Ints) -> bool:
        """Whether one item overlaps none of these others."""
        half = self.outlines.half[problem.stances.shape[layout.stance]]
        near = (np.abs(layout.position[others] - layout.position[item]) <= half[others] + half[item]).all(axis=1)
        group = np.append(others[near & (others != item)], item)
        reach = np.where(group == item, TOUCH, 0.0)
        return is_legal(self.regions(problem, Layout(layout.position[group], layout.stance[group]), reach))


def move_limits(problem: Problem, layout: Layout, reach: float) -> tuple[Floats, Floats]:
    """How far each item may move, down and up each axis. Along a repeat it may not slide by itself."""
    stances, stance = problem.stances, layout.stance
    span = np.where(stances.pitch[stance] > 0, 0.0, reach)
    return (
        np.clip(stances.low[stance] - layout.position, -span, span),
        np.clip(stances.high[stance] - layout.position, -span, span),
    )


def movable(problem: Problem, layout: Layout) -> Ints:
    """The items that are neither pinned nor flaws."""
    return np.flatnonzero(np.isinf(problem.stances.high[layout.stance, 0]))


def some_rows(rows: Rows, which: np.ndarray) -> Rows:
    return Rows(rows.pair[which], rows.normal[which], rows.least[which], rows.depth)


def is_legal(rows: Rows) -> bool:
    """Whether the layout that these regions were made for is free of overlap."""
    return bool(rows.depth.max() <= TOUCH)
