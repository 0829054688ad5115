"""Shortening the markers of a plan, of all its materials side by side."""

import math
from collections.abc import Callable, Sequence

from marker_compact.job.planning.demand import MarkerKey
from marker_compact.job.planning.material_planner import MaterialPlanner
from marker_compact.job.planning.nester import Nester, patience
from marker_core.budget import Budget

WORTHWHILE_GAIN = 0.001
"""A marker that a whole round shortens by less than this share has stopped improving."""
FIRST_ROUND_SECONDS, LEAST_ROUND_SECONDS = 10.0, 0.5
"""A marker is searched for so long at first, and then for twice as long each time. A shorter round is all set-up."""

Task = tuple[MaterialPlanner, MarkerKey]


def shorten(planners: Sequence[MaterialPlanner], nester: Nester, budget: Budget, on_gain: Callable[[], None]) -> None:
    """In rounds, while any marker improves. `on_gain` may be called from any thread."""
    improving: dict[Task, float] = {}
    for planner in planners:
        for key, plies in planner.plies.items():
            improving[planner, key] = _worth(planner, key, sum(plies))
    tries = 0

    def shorten_one(task: Task, share: Budget, threads: int) -> None:
        planner, key = task
        before, left = planner.lengths.measured[key], share.left
        if not left:
            return
        whole_round = min(max(2 * planner.searched[key], FIRST_ROUND_SECONDS), patience(planner.pieces(key)))
        # One long search gains more than two short ones, so the last takes all that is left.
        seconds = whole_round if left >= 2 * whole_round else left
        planner.shorten(key, seconds, threads, tries)
        has_gained = planner.lengths.measured[key] < (1 - WORTHWHILE_GAIN) * before
        is_shortest = left - share.left < seconds / 2  # The engine stops at once when it knows that.
        if is_shortest or (seconds >= whole_round and not has_gained):
            del improving[task]
        if has_gained:
            on_gain()

    while improving and budget.left >= LEAST_ROUND_SECONDS:
        tries += 1
        nester.side_by_side(dict(improving), budget, shorten_one)


def _worth(planner: MaterialPlanner, key: MarkerKey, plies: int) -> float:
    """Each doubling of a search saves about the same share of its cloth, and more of it among many pieces."""
    return plies * planner.ply_cost(planner.lengths.measured[key]) * math.sqrt(planner.pieces(key))
