"""One swap: two items change places, which single moves could do only by way of a deep overlap."""

import numpy as np

from marker_core.geometry.fields import DepthFields
from marker_core.geometry.lanes import WIDTH, lane, spread
from marker_core.geometry.stances import Stances
from marker_core.jit import hot, inlined, integer, single
from marker_core.search.overlaps import gather, overlap_cost
from marker_core.search.spots import Spot, descend, sample
from marker_core.search.state import FAR, SearchState, put, uniform
from marker_core.search.untangle.moves import FEW_SAMPLES, sample_any_stance

DRAWS = 6
"""How often a partner is drawn, at most."""
STANCES = 4
"""The most that are tried in the other's place."""
WINDOW = single(0.32)
"""Sampled there, as a share of the item's size."""
ELSEWHERE = 2
"""Windows anywhere on the bolt, for a smaller item that does not fit the larger one's place."""
HOPELESS = single(4)
"""A sample that costs so many times what the swap may cost is not worth a descent."""
SETTLE = (single(0.15), single(0.02))
"""The descent's first and last step, as shares of the item's narrow side."""
LEEWAY = single(1.13)
"""A swap may cost so many times what the pair did, as their neighbours have yet to give way. At 1.7 nothing settles."""


@inlined
def _partner(state: SearchState, stances: Stances, item: int, ranks: float) -> int:
    """An unlike item that may move, at most `ranks` places away in the order of bulk; -1 if none is drawn."""
    own = state.choices[item, 0]
    for _ in range(DRAWS):
        rank = state.rank[item] + int(np.rint((uniform(state) - uniform(state)) * ranks))
        if 0 <= rank < len(state.by_bulk):
            theirs = state.choices[state.by_bulk[rank], 0]
            if stances.shape[theirs] != stances.shape[own] or stances.flip[theirs] != stances.flip[own]:
                return state.by_bulk[rank]
    return -1


@inlined
def _lift(state: SearchState, fields: DepthFields, stances: Stances, item: int) -> Spot:
    """Take an item out of the layout. Returns where it lay, and what it cost among those that are left."""
    stance, x, y, cost = state.stance[item], state.x[item], state.y[item], single(0)
    if state.contacts[item]:
        count = gather(state, fields, stances, item, stance, x, y, single(0), single(0))
        cost = lane(overlap_cost(state, fields, count, spread(x), spread(y), single(FAR)), 0)
    state.x[item] = FAR
    return Spot(cost, stance, x, y)


@inlined
def _sample_place(
    state: SearchState, fields: DepthFields, stances: Stances, item: int, length: float, place: Spot, bound: float
) -> Spot:
    """The best sample in the place that another item has left. Where their boxes differ, any alignment may fit."""
    first, count = state.choices[item, 0], state.choices[item, 1] - state.choices[item, 0]
    best, start = Spot(bound, first, place.x, place.y), int(uniform(state) * single(count))
    theirs = fields.outlines.half[stances.shape[place.stance]]
    for k in range(min(count, STANCES)):
        stance = first + (start + k) % count
        own = fields.outlines.half[stances.shape[stance]]
        x = place.x + (single(2) * uniform(state) - single(1)) * single(own[0] - theirs[0])
        y = place.y + (single(2) * uniform(state) - single(1)) * single(own[1] - theirs[1])
        spot = sample(state, fields, stances, item, length, Spot(best.cost, stance, x, y), WINDOW, integer(WIDTH))
        if spot.cost < best.cost:
            best = spot
    return best


@hot
def _lay(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    item: int,
    length: float,
    place: Spot,
    allowance: float,
    tries: int,
) -> float:
    """Lay a lifted item in a place, or at a second try anywhere, for less than `allowance`. Returns what is left of it.

    That is 0 if there is no such spot, and then the item is still lifted.
    """
    bound = HOPELESS * allowance
    for attempt in range(tries):
        best = Spot(bound, state.stance[item], place.x, place.y)
        if attempt == 0:
            best = _sample_place(state, fields, stances, item, length, place, bound)
        for _ in range(ELSEWHERE * attempt):
            spot = sample_any_stance(state, fields, stances, item, length, attempt > 0, best.cost, integer(FEW_SAMPLES))
            if spot.cost < best.cost:
                best = spot
        # A field that is still to be made reads as no overlap.
        if best.cost < bound and not state.missing_count[0]:
            best = descend(state, fields, stances, item, length, best, SETTLE, allowance)
            if best.cost < allowance and not state.missing_count[0]:
                put(state, fields, stances, item, best.stance, best.x, best.y)
                return allowance - best.cost
    return single(0)


@hot
def swap(
    state: SearchState, fields: DepthFields, stances: Stances, item: int, length: float, ranks: float, rise: float
) -> int:
    """Swap an item with a random partner if that costs less than LEEWAY and `rise` allow. Returns it, or else -1."""
    other = _partner(state, stances, item, ranks)
    if other < 0:
        return -1
    large, small = (item, other) if state.rank[item] > state.rank[other] else (other, item)
    large_place, small_place = _lift(state, fields, stances, large), _lift(state, fields, stances, small)
    # The larger goes first, as it is the likelier to fail.
    allowance = LEEWAY * (large_place.cost + small_place.cost) + rise
    left = _lay(state, fields, stances, large, length, small_place, allowance, integer(1))
    if left > 0 and _lay(state, fields, stances, small, length, large_place, left, integer(2)) > 0:
        return other
    put(state, fields, stances, large, large_place.stance, large_place.x, large_place.y)
    put(state, fields, stances, small, small_place.stance, small_place.x, small_place.y)
    return -1
