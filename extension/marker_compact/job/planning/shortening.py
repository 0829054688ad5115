"""Shortening the markers of a plan, of all its materials side by side."""

import math
from collections.abc import Callable, Sequence

from marker_compact.job.planning.demand import MarkerKey
from marker_compact.job.planning.material_markers import MaterialMarkers
from marker_compact.job.planning.material_planner import MaterialPlanner
from marker_compact.job.planning.nester import Nester, patience
from marker_compact.model.cloth_tables import listed
from marker_core.budget import Budget

WORTHWHILE_GAIN = 0.001
"""A marker that a whole round shortens by less than this share has stopped improving."""
FIRST_ROUND_SECONDS, LEAST_ROUND_SECONDS = 10.0, 0.5
"""A marker is searched for so long at first, and then for twice as long each time. A shorter round is all set-up."""

Task = tuple[MaterialMarkers, MarkerKey]


def shorten(planners: Sequence[MaterialPlanner], nester: Nester, budget: Budget, on_gain: Callable[[], None]) -> None:
    """In rounds, while any marker improves. `on_gain` may be called from any thread."""
    improving: dict[Task, float] = {}
    for planner in planners:
        for key, plies in planner.plies.items():
            improving[planner.markers, key] = _worth(planner.markers, key, sum(plies))
    tries = 0

    def shorten_one(task: Task, share: Budget, threads: int) -> None:
        markers, key = task
        before, left = markers.lengths.measured[key], share.left
        if not left:
            return
        whole_round = min(max(2 * markers.searched[key], FIRST_ROUND_SECONDS), patience(markers.pieces(key)))
        # One long search gains more than two short ones, so the last takes all that is left.
        seconds = whole_round if left >= 2 * whole_round else left
        markers.say(f"shortening {listed(markers.garments(key))}")
        markers.nest(key, seconds, threads, tries)
        has_gained = markers.lengths.measured[key] < (1 - WORTHWHILE_GAIN) * before
        is_shortest = left - share.left < seconds / 2  # The engine stops at once when it knows that.
        if is_shortest or (seconds >= whole_round and not has_gained):
            del improving[task]
        if has_gained:
            on_gain()

    while improving and budget.left >= LEAST_ROUND_SECONDS:
        tries += 1
        nester.side_by_side(dict(improving), budget, shorten_one)


def _worth(markers: MaterialMarkers, key: MarkerKey, plies: int) -> float:
    """Each doubling of a search saves about the same share of its cloth, and more of it among many pieces."""
    return plies * markers.ply_costs([key])[key] * math.sqrt(markers.pieces(key))
