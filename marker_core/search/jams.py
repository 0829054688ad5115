"""Where sliding cannot part the pieces that overlap, they look for other places, in as little length as may be."""

import numpy as np

from marker_core.budget import Budget
from marker_core.compaction.compact import slide_until_stuck
from marker_core.compaction.lp import Compactor
from marker_core.geometry.problem import Problem
from marker_core.model import Marker
from marker_core.search.anneal.cooling import Cooling
from marker_core.search.anneal.settle import EFFORT, settle
from marker_core.search.nest import POLISH_REACH
from marker_core.search.schedule import Schedule
from marker_core.search.start import strip_from
from marker_core.search.state import new_state
from marker_core.search.strip import Strip
from marker_core.search.threads import Threads, usable_cores
from marker_core.search.untangle.guided import LEAST
from marker_core.search.untangle.shrink import HOPEFUL, Shrinker, untangle_fully

STRETCH = 0.01
"""The share of the length that each attempt adds."""
SEARCHING = 0.85
"""The share of the time before the last compaction."""


def unjammed(
    tangled: Marker,
    length: float,
    legal: Marker,
    budget: Budget,
    iterations: int | None,
    seed: int,
    threads: int | None,
) -> Marker:
    """A candidate for the verifier. It starts from `tangled` at about `length`, and is no longer than `legal`."""
    problem, start = Problem.around(tangled)
    whole = strip_from(problem, start)
    if not len(whole.movable) or budget.spent:
        return legal
    # Only its length counts: it is the one to beat.
    whole.best = too_long = start.copy()
    too_long.position[whole.movable, 0] += legal.length - problem.length(start)
    whole.floor = max(whole.floor, length)
    cooling, scale = Cooling(whole), problem.size * len(whole.movable)

    def search(strip: Strip, share: Budget, random: np.random.Generator) -> None:
        layout, reach = start.copy(), length
        state = new_state(strip.choices, strip.bulk, int(random.integers(2**62)))
        while not share.spent and (reach := reach * (1 + STRETCH)) < strip.length:
            layout.position[strip.movable, 0] *= 1 + STRETCH
            progress = untangle_fully(
                state, cooling.fields, cooling.stances, problem.phases, layout, reach, 0.0, share, EFFORT
            )
            if progress[LEAST] < HOPEFUL * scale:
                settle(cooling, layout, reach, share, random)
                break
        if strip.best is not too_long:
            Shrinker(strip, cooling.fields, random).run(Schedule(share, iterations), 0.0)

    workers = usable_cores(threads)
    random = np.random.default_rng(seed % 2**64)
    Threads(workers, budget, random).in_turns([whole] * workers, budget.share(SEARCHING), search)
    if whole.best is too_long:
        return legal
    polished = slide_until_stuck(
        Compactor(problem.shapes.fine), problem, whole.best, POLISH_REACH * problem.size, budget
    )
    return problem.marker(polished or whole.best)
