"""Make a layout legal with the least movement, lengthening it only if it must."""

from dataclasses import dataclass

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.budget import Budget
from marker_core.compaction.compact import descend
from marker_core.compaction.lp import TOUCH, Compactor, Moves, movable
from marker_core.geometry.holes import Holes
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout

MOVEMENT_PRICE = 0.2
"""The length that is worth as much as moving every piece by a millimetre. Below 1, so that all give way first."""
REACHES = (0.02, 0.3)
"""The least and the most that a piece may move in one step, as shares of the typical piece's size."""
DISTANCE_PRICE = 0.03
"""When a jammed piece looks for a hole, each piece's size that it travels counts as this share of it overlapped."""
HEAP, SPREAD = 2.0, 0.75
"""Pieces with this many times the area of the cloth under them are a heap, and are spread to fill this share."""
STRIDES = (0.01, 0.2)
"""The first and the usual step of a piece that is pushed along the bolt, as shares of the typical piece's size."""
STRIDE_GROWTH, LONG_STRIDE = 1.5, 0.05
"""Far from its start, a step is LONG_STRIDE of the way gone, so that a tiny piece soon crosses a large flaw."""
LIFTS = 12
DEEP = (0.5, 0.25, 0.1)
"""Overlaps, as shares of the typical piece's size, beyond which a piece may rather be lifted out than eased out."""


@dataclass(frozen=True)
class StayNear:
    """Each item as near to its home as can be, within a length that is exceeded only if need be."""

    home: Floats
    length: float

    def steer(self, moves: Moves) -> None:
        moves.low[moves.length] = max(moves.low[moves.length], self.length)
        count, back = self.home.size, (self.home - moves.layout.position).ravel()
        beyond, short = (moves.add_columns(count, MOVEMENT_PRICE / len(self.home)) for _ in range(2))
        columns = np.column_stack([moves.move.ravel(), beyond, short])
        moves.add_rows(columns, np.tile((1.0, -1.0, 1.0), (count, 1)), back, back)

    def score(self, problem: Problem, layout: Layout) -> float:
        movement = float(np.abs(layout.position - self.home).sum(axis=1).mean())
        return max(problem.length(layout) - self.length, 0) + MOVEMENT_PRICE * movement

    def noticeable(self, score: float) -> float:
        return 0.01 * score + 1e-6


def separate_layout(compactor: Compactor, problem: Problem, layout: Layout, goal: StayNear, budget: Budget) -> Layout:
    """A legal layout near this one. There always is one, as the bolt is as long as it needs to be."""
    layout = spread_if_heaped(problem, layout)
    eased, jammed = ease(compactor, problem, layout, goal, budget.share(0.7))
    if eased is None:
        pushed = _push_along(compactor, problem, jammed, budget)
        eased = ease(compactor, problem, pushed, goal, budget.share(0.4), REACHES[1])[0] or pushed
        found = [eased, _lift_out(compactor, problem, jammed, TOUCH, goal, budget.share(0.6))]
    else:
        found = [eased]
    if problem.length(eased) > goal.length + DEEP[-1] * problem.size:
        # A piece that was dropped on others may find a hole, such as the one left by the piece it was swapped with.
        found += [_lift_out(compactor, problem, layout, deep * problem.size, goal, budget) for deep in DEEP]
    return min(filter(None, found), key=lambda candidate: goal.score(problem, candidate))


def spread_if_heaped(problem: Problem, layout: Layout) -> Layout:
    """A heap spread over the bolt in the order in which it lies, as nearly all of its pairs would overlap."""
    free = movable(problem, layout)
    free = free[np.argsort(layout.position[free, 0], kind="stable")]
    needs = np.array([problem.pieces[item].outline.area for item in free]) / problem.bolt.width
    if needs.sum() < HEAP * problem.length(layout):
        return layout
    layout = layout.copy()
    layout.position[free, 0] = np.maximum(layout.position[free, 0], (needs.cumsum() - needs / 2) / SPREAD)
    low, high = (limit[layout.stance[free], 1] for limit in (problem.stances.low, problem.stances.high))
    # Steps of the golden ratio put each piece where those just before it left room.
    layout.position[free, 1] = low + (high - low) * (np.arange(len(free)) * 0.618 % 1)
    return problem.allowed(layout)


def stuck_items(compactor: Compactor, problem: Problem, layout: Layout, length: float, budget: Budget) -> Ints:
    """The pieces that still overlap when all have given way as far as they can within `length`."""
    problem = problem.phased(layout)
    stances = problem.stances
    high = stances.high.copy()
    room = np.maximum(length - stances.end - stances.low[:, 0], 0)
    pitch = np.where(stances.pitch[:, 0] > 0, stances.pitch[:, 0], TOUCH)
    # Room of exactly nothing would make the piece count as pinned, whose overlaps with its like are not looked for.
    farthest = stances.low[:, 0] + np.floor(room / pitch) * pitch + TOUCH
    high[:, 0] = np.where(np.isinf(high[:, 0]), farthest, high[:, 0])
    walled = problem.with_stances(high=high)
    _, jammed = ease(compactor, walled, walled.allowed(layout), StayNear(layout.position, length), budget)
    return np.flatnonzero(compactor.regions(walled, jammed, TOUCH).depth[: len(problem.pieces)] > TOUCH)


def ease(
    compactor: Compactor, problem: Problem, layout: Layout, goal: StayNear, budget: Budget, share: float = REACHES[0]
) -> tuple[Layout | None, Layout]:
    """Push overlapping pairs apart, each by its nearest way out. Returns a legal layout, if any, and the last one."""
    if budget.spent:
        return None, layout
    depth = float(compactor.regions(problem, layout, TOUCH).depth.max())
    reach = min(max(depth, share * problem.size), REACHES[1] * problem.size)
    best, layout = descend(compactor, problem, layout, reach, budget, goal, patience=2)
    if best is None and not budget.spent:
        best, layout = descend(compactor, problem, layout, REACHES[1] * problem.size, budget, goal, patience=3)
    return best, layout


def _push_along(compactor: Compactor, problem: Problem, layout: Layout, budget: Budget) -> Layout:
    """From the start of the bolt on, move each piece along it until it is clear of those before."""
    layout, free = layout.copy(), movable(problem, layout)
    xs, stances = layout.position[:, 0], problem.stances
    half = compactor.outlines.half[stances.shape[layout.stance]]
    laid = np.setdiff1d(np.arange(len(xs)), free)

    def advance(item: int, distance: float) -> None:
        pitch = stances.pitch[layout.stance[item], 0]
        xs[item] += pitch * np.ceil(distance / pitch) if pitch else distance

    for item in free[np.argsort(xs[free], kind="stable")]:
        start, stride = xs[item], STRIDES[0] * problem.size
        while not budget.spent and not compactor.is_clear(problem, layout, item, laid):
            advance(item, stride)
            stride = min(STRIDE_GROWTH * stride, max(STRIDES[1] * problem.size, LONG_STRIDE * (xs[item] - start)))
        # With no time left for no-fit polygons, boxes must do.
        while budget.spent:
            depth = half[laid] + half[item] - np.abs(layout.position[laid] - layout.position[item])
            if not len(met := laid[(depth > TOUCH / 2).all(axis=1)]):
                break
            advance(item, (xs + half[:, 0])[met].max() + half[item, 0] - xs[item])
        laid = np.append(laid, item)
    return layout


def _lift_out(
    compactor: Compactor, problem: Problem, layout: Layout, deeper: float, goal: StayNear, budget: Budget
) -> Layout | None:
    """Of each pair that overlaps `deeper`, move the smaller to the nearest place where it about fits; ease the rest."""
    if budget.spent:
        return None
    holes, waiting = Holes(problem, problem.length(layout)), set(movable(problem, layout).tolist())
    for lifts in range(LIFTS):
        rows, taken = compactor.regions(problem, layout, TOUCH), set[int]()
        for pair in (waiting.intersection(pair) for pair in rows.pair[rows.least > deeper].tolist()):
            if pair and not pair & taken:
                taken.add(min(pair, key=lambda item: (problem.pieces[item].outline.area, -item)))
        if not taken and not lifts:
            return None
        if not taken:
            break
        layout, waiting, deeper = layout.copy(), waiting - taken, TOUCH
        lying = np.setdiff1d(np.arange(len(layout.stance)), list(taken))
        for item in sorted(taken, key=lambda item: (-problem.pieces[item].outline.area, item)):
            if budget.spent:
                return None
            layout.position[item] = _nearest_hole(holes, layout, item, lying, goal)
            lying = np.append(lying, item)
        eased, layout = ease(compactor, problem, layout, goal, budget)
        if eased is not None:
            return eased
    if budget.spent:
        return None
    return ease(compactor, problem, _push_along(compactor, problem, layout, budget), goal, budget, REACHES[1])[0]


def _nearest_hole(holes: Holes, layout: Layout, item: int, others: Ints, goal: StayNear) -> Floats:
    problem, stance = holes.problem, layout.stance[item]
    end, length = problem.stances.end[stance], max(problem.length(layout), goal.length)
    places, covered = holes.overlaps(layout, others, stance, length + 2 * end + problem.bolt.gap)
    distance = np.hypot(*(places - goal.home[item]).T) / problem.size
    overhang = np.maximum(places[:, 0] + end - length, 0) / (2 * end)
    return places[np.argmin(covered + DISTANCE_PRICE * distance + overhang / 3)]
