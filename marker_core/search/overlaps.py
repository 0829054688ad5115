"""What an item overlaps, and what that costs, at eight positions at once."""

import numpy as np

from marker_core.geometry.fields import DepthFields, make_field
from marker_core.geometry.lanes import (
    WIDTH,
    Lanes,
    at_most,
    greater,
    interpolate,
    lane,
    lesser,
    load,
    lowest_bit,
    magnitude,
    spread,
    where_positive,
)
from marker_core.geometry.outlines import pair_key
from marker_core.geometry.stances import Stances
from marker_core.jit import inlined, single, source_inlined
from marker_core.search.state import CHARGE, CURVATURE, SOFT_DEPTH, SearchState

NO_DEPTH = 1e-3
"""In the fields' steps: the rounding of a look-up."""
SCALE_U, SHIFT_U, SCALE_V, SHIFT_V, WEIGHT = range(5)
"""The columns of `SearchState.near`."""


@inlined
def gather(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    item: int,
    stance: int,
    x: float,
    y: float,
    reach_x: float,
    reach_y: float,
) -> int:
    """Collect the items that this one could touch in a stance, within a reach of (x, y). Returns how many."""
    shape, flip = stances.shape[stance], stances.flip[stance]
    half_x, half_y = single(fields.outlines.half[shape, 0]), single(fields.outlines.half[shape, 1])
    count = 0
    # The boxes are tested 64 at a time, into the bits of one integer.
    for block in range(0, len(state.x), 64):
        bits = 0
        for start in range(block, min(block + 64, len(state.x)), WIDTH):
            off_x = magnitude(load(state.x, start) - x) - load(state.half_x, start) - (half_x + reach_x)
            off_y = magnitude(load(state.y, start) - y) - load(state.half_y, start) - (half_y + reach_y)
            bits |= at_most(greater(off_x, off_y), 0) << (start - block)
        while bits:
            other = block + lowest_bit(bits)
            bits &= bits - 1
            state.near_item[np.uint64(count)] = other
            count += other != item
    # Unsigned indices spare numba its test for negative ones.
    middle = single(0.5) * single(fields.side - 1)
    for k in range(np.uint64(count)):
        other = np.uint64(state.near_item[k])
        key, turn = pair_key(fields.outlines, state.shape[other], state.flip[other], shape, flip)
        slot = np.int64(fields.slot[np.uint64(key)])
        if slot == 0:
            state.missing[state.missing_count[0] % len(state.missing)] = key
            state.missing_count[0] += 1
        scale_u = (-middle if turn & 1 else middle) / (half_x + state.half_x[other])
        scale_v = (-middle if turn & 2 else middle) / (half_y + state.half_y[other])
        state.near[k, SCALE_U], state.near[k, SHIFT_U] = scale_u, middle - scale_u * state.x[other]
        state.near[k, SCALE_V], state.near[k, SHIFT_V] = scale_v, middle - scale_v * state.y[other]
        state.near[k, WEIGHT] = state.weight[np.uint64(item), other] * state.bulk[other]
        state.near_start[k] = slot * 2 * fields.side * fields.side
    return count


@inlined
def depth_in(state: SearchState, fields: DepthFields, k: int, x: Lanes, y: Lanes) -> Lanes:
    """How deep in neighbour k the item would lie. Off the field it reads the rim, which is never positive."""
    rim = single(fields.side) - single(1.001)
    u = lesser(greater(x * state.near[k, SCALE_U] + state.near[k, SHIFT_U], 0), rim)
    v = lesser(greater(y * state.near[k, SCALE_V] + state.near[k, SHIFT_V], 0), rim)
    return interpolate(fields.depths, state.near_start[k], fields.side, u, v)


@source_inlined
def make_missing(state: SearchState, fields: DepthFields) -> bool:
    """Make the fields that were missed. If there were any, what was computed without them must be done again."""
    count = min(state.missing_count[0], len(state.missing))
    state.missing_count[0] = 0
    for k in range(count):
        if fields.slot[state.missing[k]] == 0:
            make_field(fields, state.missing[k])
    return count > 0


@inlined
def cost_in(state: SearchState, fields: DepthFields, k: int, x: Lanes, y: Lanes) -> Lanes:
    depth = depth_in(state, fields, k, x, y)
    soft = lesser(depth, state.price[SOFT_DEPTH])
    cost = soft * (soft * state.price[CURVATURE] - 1) + (depth + state.price[CHARGE])
    return where_positive(depth, cost) * state.near[k, WEIGHT]


@inlined
def overlap_cost(state: SearchState, fields: DepthFields, count: int, x: Lanes, y: Lanes, bound: float) -> Lanes:
    """The weighted depth in the gathered neighbours, at eight positions. It gives up once all are past `bound`."""
    cost = spread(0)
    for k in range(np.uint64(count)):
        cost = cost + cost_in(state, fields, k, x, y)
        if not at_most(cost, bound):
            break
    return cost


@inlined
def note_overlaps(state: SearchState, fields: DepthFields, stances: Stances, item: int) -> None:
    """Bring the depths of an item's pairs up to date with where it lies."""
    start = 0
    while state.contacts[item]:
        bits = at_most(1e-30, load(state.depth, item * state.depth.shape[1] + start))
        while bits:
            other = start + lowest_bit(bits)
            bits &= bits - 1
            state.depth[item, other] = state.depth[other, item] = 0
            state.contacts[item] -= 1
            state.contacts[other] -= 1
        start += WIDTH
    x, y = state.x[item], state.y[item]
    held = state.choices[item, 0] == state.choices[item, 1]
    for k in range(gather(state, fields, stances, item, state.stance[item], x, y, single(0), single(0))):
        depth, other = lane(depth_in(state, fields, k, spread(x), spread(y)), 0), state.near_item[k]
        if depth > NO_DEPTH and not (held and state.choices[other, 0] == state.choices[other, 1]):
            state.depth[item, other] = state.depth[other, item] = depth
            state.contacts[item] += 1
            state.contacts[other] += 1
            low, high = min(item, other), max(item, other)
            if not state.is_watched[low, high]:
                state.is_watched[low, high] = True
                state.watched[state.watched_count[0], 0], state.watched[state.watched_count[0], 1] = low, high
                state.watched_count[0] += 1
