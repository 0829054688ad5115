"""The move that changes a group's phase: all of its pieces shift at once, each in its own direction."""

import numpy as np

from marker_core.geometry.fields import DepthFields
from marker_core.geometry.lanes import WIDTH, Lanes, greater, lesser, load, spread
from marker_core.geometry.phases import Groups, confine
from marker_core.geometry.stances import Stances
from marker_core.jit import hot, inlined, single
from marker_core.search.overlaps import WEIGHT, cost_in, gather
from marker_core.search.state import SearchState, uniform

REACH = 0.5
"""Of a shift, as a share of the repeat. Any further, and the same phase lies nearer the other way."""
_SETS = 64
_SHIFTS = np.random.default_rng(0).uniform(-1, 1, (_SETS, WIDTH)) * 0.5 ** np.arange(-1, WIDTH - 1).clip(0) ** 0.9
_SHIFTS[:, 0] = 0
_SHIFTS = _SHIFTS.astype(np.float32)
"""Sets of eight shifts, from long ones to very short. The first of each is none."""


@inlined
def any_group(state: SearchState, groups: Groups) -> int:
    return groups.loose[int(uniform(state) * single(len(groups.loose)))]


@hot
def weigh_shifts(
    state: SearchState, fields: DepthFields, stances: Stances, groups: Groups, group: int, length: float
) -> tuple[Lanes, Lanes]:
    """Eight changes of a group's phase that keep its pieces on the cloth, and what they would then cost."""
    axis, members = groups.axis[group], groups.members[groups.first[group] : groups.first[group + 1]]
    reach = single(REACH * stances.pitch[state.stance[members[0]], axis])
    least, most = -reach, reach
    for item in members:
        stance = state.stance[item]
        at, high = (state.y[item], groups.high[stance, 1]) if axis else (state.x[item], length - stances.end[stance])
        back, on = single(min(groups.low[stance, axis] - at, 0)), single(max(high - at, 0))
        back, on = (back, on) if groups.sign[stance, axis] > 0 else (-on, -back)
        least, most = max(least, back), min(most, on)
    shifts = lesser(greater(load(_SHIFTS, WIDTH * int(uniform(state) * single(_SETS))) * reach, least), most)
    along, across = single(1 - axis), single(axis)
    cost = spread(0)
    for item in members:
        stance, x, y = state.stance[item], state.x[item], state.y[item]
        sign = groups.sign[stance, axis]
        for k in range(gather(state, fields, stances, item, stance, x, y, 2 * reach * along, 2 * reach * across)):
            theirs, apart = state.stance[state.near_item[k]], sign
            state.near[k, WEIGHT] *= state.bulk[item]
            if groups.of[theirs, axis] == group:
                apart -= groups.sign[theirs, axis]
                state.near[k, WEIGHT] *= single(0.5)  # The pair is met from both its sides.
            moves = shifts * single(apart)
            cost = cost + cost_in(state, fields, k, moves * along + x, moves * across + y)
    return shifts, cost


@hot
def shift_group(state: SearchState, stances: Stances, groups: Groups, group: int, shift: float) -> None:
    axis = groups.axis[group]
    groups.phase[group] += shift
    members = groups.members[groups.first[group] : groups.first[group + 1]]
    for item in members:
        for stance in range(state.choices[item, 0], state.choices[item, 1]):
            confine(stances, groups, stance)
        move = single(groups.sign[state.stance[item], axis] * shift)
        state.x[item] += move * single(1 - axis)
        state.y[item] += move * single(axis)
