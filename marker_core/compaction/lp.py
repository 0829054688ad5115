"""The compaction LP: all items move a little at once, each pair within one free region.

It runs thousands of times in a search, so it goes to HiGHS as arrays. Its columns are each item's move in x and y,
then the length, then a slack for each pair that overlaps now.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from marker_core.arrays import Floats
from marker_core.budget import Budget
from marker_core.geometry.outlines import Outlines
from marker_core.geometry.problem import Problem
from marker_core.geometry.regions import Rows, free_regions, new_store, no_rows
from marker_core.geometry.stances import Layout

TOUCH = 2e-4
"""Millimetres of overlap that are the solver's rounding."""
OVERLAP_PRICE = 30.0
"""The length that is worth paying to be rid of a millimetre of overlap."""
PRICED = 1e-7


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
        priced = self.prices > PRICED
        return Rows(self.rows.pair[priced], self.rows.normal[priced], self.rows.least[priced], self.rows.depth)


class Compactor:
    """A solver and the no-fit polygons that it has needed. Each thread has its own."""

    def __init__(self, outlines: Outlines) -> None:
        self.outlines = outlines
        self._store = new_store()
        self._highs = highspy.Highs()
        options = {"output_flag": False, "presolve": "off", "simplex_scale_strategy": 0}
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def regions(self, problem: Problem, layout: Layout, reach: float, last: Step | None = None) -> Rows:
        """Regions for moves up to `reach`. Where `last` pressed a pair to an edge's end, it gets the next edge."""
        stances = problem.stances
        fixed = (stances.low == stances.high).all(axis=1)[layout.stance]
        pressed = last.pressed if last else no_rows()
        return free_regions(self._store, self.outlines, stances, layout, np.where(fixed, 0.0, reach), pressed)

    def solve(
        self, problem: Problem, layout: Layout, rows: Rows, reach: float, budget: Budget, pull: float = 0.0
    ) -> Step | None:
        """The shortest layout within `reach`; None if time ran out. `pull` also draws every item to the start."""
        items, stances = len(layout.stance), problem.stances
        low, high = move_limits(problem, layout, reach)
        ends = layout.position[:, 0] + stances.end[layout.stance]
        rides = stances.rides[layout.stance]
        last = np.flatnonzero(ends > ends.max() - 2 * reach)

        overlapping = rows.least > TOUCH / 2
        _, slack = np.unique(rows.pair[overlapping] @ (items, 1), return_inverse=True)
        slacks = slack.max(initial=-1) + 1
        columns = np.zeros((len(rows.least) + len(last), 5), np.int32)
        values = np.zeros(columns.shape)
        pairs, lengths = slice(len(rows.least)), slice(len(rows.least), None)
        columns[pairs, :4] = 2 * rows.pair[:, (0, 0, 1, 1)] + (0, 1, 0, 1)
        values[pairs, :2], values[pairs, 2:4] = -rows.normal, rows.normal
        columns[pairs, 4][overlapping], values[pairs, 4] = 2 * items + 1 + slack, overlapping
        columns[lengths, 0], columns[lengths, 1], values[lengths, :2] = 2 * last, 2 * items, (-1, 1)
        row_low = np.concatenate([np.where(overlapping, rows.least, np.minimum(rows.least, 0)), ends[last]])
        row_high = np.full(len(row_low), np.inf)
        row_high[lengths][rides[last]] = ends[last][rides[last]]

        cost = np.concatenate([np.tile((pull / items, 0), items), [1], np.full(slacks, OVERLAP_PRICE)])
        column_low = np.concatenate([low.ravel(), [ends.max() - reach], np.zeros(slacks)])
        column_high = np.concatenate([high.ravel(), np.full(1 + slacks, np.inf)])
        used = np.abs(values) > 1e-9
        starts = np.concatenate([[0], np.cumsum(used.sum(axis=1))]).astype(np.int32)
        highs = self._highs
        highs.passModel(
            *(len(cost), len(row_low), int(starts[-1]), highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, 0.0),
            *(cost, column_low, column_high, row_low, row_high),
            *(starts, columns[used], values[used], np.zeros(len(cost), np.int32)),
        )
        # HiGHS counts its time limit over all runs of one solver.
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.left)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        found = np.array(solution.col_value)
        moved = Layout(layout.position + found[: 2 * items].reshape(-1, 2), layout.stance)
        return Step(moved, float(found[2 * items + 1 :].sum()), rows, np.array(solution.row_dual)[pairs])


def move_limits(problem: Problem, layout: Layout, reach: float) -> tuple[Floats, Floats]:
    """How far each item may move, down and up each axis. Along a repeat it may not slide at all."""
    stances, stance = problem.stances, layout.stance
    span = np.where(stances.pitch[stance] > 0, 0.0, reach)
    return (
        np.clip(stances.low[stance] - layout.position, -span, span),
        np.clip(stances.high[stance] - layout.position, -span, span),
    )


def is_legal(rows: Rows) -> bool:
    """Whether the layout that these regions were made for is free of overlap."""
    return bool(rows.depth.max() <= TOUCH)
