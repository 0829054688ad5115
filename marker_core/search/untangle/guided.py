"""Guided local search: move and swap overlapping items, while overlaps that persist grow dearer."""

import math

from marker_core.arrays import Floats, Ints
from marker_core.geometry.fields import DepthFields
from marker_core.geometry.lanes import at_most, lane, least_of, lowest_bit, spread
from marker_core.geometry.phases import Groups
from marker_core.geometry.stances import Layout, Stances
from marker_core.jit import hot, hot_kernel, inlined, single
from marker_core.search.overlaps import make_missing, note_overlaps
from marker_core.search.rephase import shift_group, weigh_shifts
from marker_core.search.spots import confined, room
from marker_core.search.state import SearchState, put, uniform
from marker_core.search.untangle.moves import best_spot
from marker_core.search.untangle.swaps import swap

GROWTH, DEEPEST_GROWTH, DECAY = single(1.045), single(0.18), single(0.982)
"""Each sweep multiplies an overlapping pair's weight by 1.045 to 1.225, with its depth, and a free pair's by 0.982."""
RANKS = single(32)
"""How far from an item its partner may stand in the order of bulk."""
HEADWAY = 0.98
"""A sweep is idle unless it takes the least overlap below this share of what it was."""
LEAST, IDLE, MOVES = range(3)
"""What `progress` holds: the least overlap in millimetres (infinite to begin), the idle sweeps, and the moves made."""
FIELD_COST = 8
"""Making a field takes about as long as this many moves."""


@inlined
def lay_out(state: SearchState, fields: DepthFields, stances: Stances, layout: Layout, length: float) -> None:
    for item in range(len(layout.stance)):
        stance, x, y = layout.stance[item], single(layout.position[item, 0]), single(layout.position[item, 1])
        for other in range(state.choices[item, 0], state.choices[item, 1]):
            if stances.low[stance, 0] + stances.end[stance] > length:
                stance = other
        if stances.rides[stance]:
            x = single(length - stances.end[stance])
        elif state.choices[item, 0] < state.choices[item, 1]:
            limits = room(stances, stance, length)
            x = lane(confined(stances, stance, 0, spread(x), limits.left, max(limits.left, limits.right)), 0)
            y = lane(confined(stances, stance, 1, spread(y), limits.top, limits.bottom), 0)
        put(state, fields, stances, item, stance, x, y)
    for k in range(state.watched_count[0]):
        i, j = state.watched[k, 0], state.watched[k, 1]
        state.weight[i, j] = state.weight[j, i] = 1


@inlined
def _shuffle_overlapping(state: SearchState, order: Ints) -> int:
    """Write the items that overlap and may move, in random order. Returns how many."""
    count = 0
    for item in range(len(order)):
        if state.contacts[item] > 0 and state.choices[item, 0] < state.choices[item, 1]:
            place = int(uniform(state) * single(count + 1))
            order[count] = order[place]
            order[place] = item
            count += 1
    return count


@inlined
def _try_swap(state: SearchState, fields: DepthFields, stances: Stances, item: int, length: float) -> None:
    other = swap(state, fields, stances, item, length, min(RANKS, single(2 * len(state.by_bulk))), single(0))
    if other >= 0:
        for moved in (item, other):
            note_overlaps(state, fields, stances, moved)


@hot
def _rephase(state: SearchState, fields: DepthFields, stances: Stances, groups: Groups, length: float) -> None:
    """Shift each group that has a piece which overlaps, if that lowers the cost."""
    for group in groups.loose:
        members, contacts = groups.members[groups.first[group] : groups.first[group + 1]], 0
        for item in members:
            contacts += state.contacts[item]
        if contacts:
            shifts, cost = weigh_shifts(state, fields, stances, groups, group, length)
            best = lowest_bit(at_most(cost, least_of(cost)))
            if best and not state.missing_count[0]:
                shift_group(state, stances, groups, group, lane(shifts, best))
                for item in members:
                    note_overlaps(state, fields, stances, item)


@inlined
def _reweigh(state: SearchState) -> float:
    """Raise the weights of overlapping pairs, and let the others decay. Returns the overlap, by depth and bulk."""
    total, deepest = single(0), single(1e-9)
    for k in range(state.watched_count[0]):
        i, j = state.watched[k, 0], state.watched[k, 1]
        total += state.depth[i, j] * math.sqrt(state.bulk[i] * state.bulk[j])
        deepest = max(deepest, state.depth[i, j])
    kept = 0
    for k in range(state.watched_count[0]):
        i, j = state.watched[k, 0], state.watched[k, 1]
        depth = state.depth[i, j]
        factor = GROWTH + DEEPEST_GROWTH * depth / deepest if depth > 0 else DECAY
        weight = min(max(state.weight[i, j] * factor, single(1)), single(1e12))
        state.weight[i, j] = state.weight[j, i] = weight
        state.is_watched[i, j] = weight > 1
        state.watched[kept, 0], state.watched[kept, 1] = i, j
        kept += weight > 1
    state.watched_count[0] = kept
    return total


@inlined
def _work(fields: DepthFields, progress: Floats) -> float:
    return progress[MOVES] + FIELD_COST * fields.made[0]


@hot_kernel
def untangle(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    groups: Groups,
    best: Layout,
    length: float,
    progress: Floats,
    enough: float,
    patience: int,
    effort: int,
) -> bool:
    """Search for a layout of this length without overlap; `best` is the start, and becomes the least overlapping.

    Returns True once the overlap is down to `enough` or more than `patience` sweeps were idle. After about `effort`
    moves it pauses and returns False, and goes on when it is called again with the same `progress`.
    """
    if progress[LEAST] == math.inf:
        lay_out(state, fields, stances, best, length)
        for item in range(len(best.stance)):
            missed = True
            while missed:
                note_overlaps(state, fields, stances, item)
                missed = make_missing(state, fields)
    order = state.order
    pause = _work(fields, progress) + effort
    while progress[LEAST] > enough and progress[IDLE] <= patience:
        if _work(fields, progress) > pause:
            return False
        for k in range(_shuffle_overlapping(state, order)):
            item, draws = order[k], state.random[0]
            while state.contacts[item] and _work(fields, progress) <= pause:
                spot = best_spot(state, fields, stances, item, length)
                if not make_missing(state, fields):
                    put(state, fields, stances, item, spot.stance, spot.x, spot.y)
                    note_overlaps(state, fields, stances, item)
                    if state.contacts[item]:
                        _try_swap(state, fields, stances, item, length)
                        make_missing(state, fields)
                    progress[MOVES] += 1
                    break
                state.random[0] = draws
        _rephase(state, fields, stances, groups, length)
        make_missing(state, fields)
        overlap = _reweigh(state) * fields.quantum
        progress[IDLE] = 0 if overlap < HEADWAY * progress[LEAST] else progress[IDLE] + 1
        if overlap < progress[LEAST]:
            progress[LEAST] = overlap
            for item in range(len(order)):
                best.position[item, 0], best.position[item, 1] = state.x[item], state.y[item]
                best.stance[item] = state.stance[item]
    return True
