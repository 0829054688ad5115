"""From an annealed layout to a legal one."""

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.budget import Budget
from marker_core.compaction.compact import descend
from marker_core.compaction.lp import TOUCH, Compactor, Shorten, is_legal
from marker_core.geometry.stances import Layout
from marker_core.search.anneal.cooling import Cooling
from marker_core.search.obstacles import laid_at_end
from marker_core.search.state import new_state
from marker_core.search.strip import Strip
from marker_core.search.untangle.corrections import correct_fields
from marker_core.search.untangle.shrink import REACH, untangle_fully

ATTEMPTS = 12
EASING = 0.003
"""The share of the length that each further attempt adds."""
STEP = 0.005
"""By how much the bolt is narrowed each time, as a share of the main size."""
EFFORT = 8000
"""The most moves for untangling in one attempt."""


def settle(cooling: Cooling, layout: Layout, length: float, budget: Budget, random: np.random.Generator) -> None:
    """Offer the strip what the LP makes of the layout.

    The LP cannot mend a column that is too wide for the bolt, or only with much length. Then the bolt is narrowed
    for the pieces round it, so that the fields see the overlap, and they are untangled.
    """
    strip, problem, fields = cooling.strip, cooling.strip.problem, cooling.fields
    compactor, state = Compactor(fields.outlines), new_state(strip.choices, strip.bulk, int(random.integers(2**62)))
    step = STEP * cooling.main_size
    narrowing = np.zeros(len(strip.choices))
    for attempt in range(ATTEMPTS):
        legal, last = descend(compactor, problem, problem.allowed(layout), REACH * problem.size, budget, Shorten())
        pairs = np.empty((0, 2), np.int64) if legal else compactor.overlapping(problem, last)
        if mended := legal or _with_overlaps_at_end(strip, compactor, last, pairs):
            strip.offer(mended)
        if budget.spent or (legal and attempt) or strip.length <= length * (1 + EASING):
            return
        stuck_at = last.position[pairs, 0].mean(axis=1)
        if not legal:
            correct_fields(fields, compactor, problem, last)
            narrowing[(np.abs(last.position[:, :1] - stuck_at) < 2 * cooling.main_size).any(axis=1)] += step
        if attempt and len(pairs):
            length = _eased(strip, layout, length, stuck_at, random)
        untangle_fully(state, fields, strip.narrowed(narrowing), problem.phases, layout, length, 0.0, budget, EFFORT)


def _with_overlaps_at_end(strip: Strip, compactor: Compactor, layout: Layout, pairs: Ints) -> Layout | None:
    """The smaller piece of each pair goes to the end. That costs cloth, but far less than to lose the layout."""
    bulk = np.full(len(strip.choices), np.inf)
    bulk[strip.movable] = strip.bulk[strip.movable]
    smaller = np.where(bulk[pairs[:, 0]] < bulk[pairs[:, 1]], pairs[:, 0], pairs[:, 1])
    if not len(displaced := np.intersect1d(smaller, strip.movable)):
        return None
    mended = laid_at_end(strip, layout, displaced)
    return mended if is_legal(compactor.regions(strip.problem, mended, TOUCH)) else None


def _eased(strip: Strip, layout: Layout, length: float, stuck_at: Floats, random: np.random.Generator) -> float:
    """Stretch the layout; or on a repeat, open it by one repeat where it is stuck. Returns the new length."""
    movable, repeat = strip.movable, strip.problem.repeat
    if not repeat:
        layout.position[movable, 0] *= 1 + EASING
        return length * (1 + EASING)
    layout.position[movable[layout.position[movable, 0] > random.choice(stuck_at)], 0] += repeat
    return length + repeat
