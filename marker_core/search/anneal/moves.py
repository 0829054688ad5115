"""Annealing's moves. Each may raise the cost, by about the temperature at most.

The cost is the overlap plus the pressure times the length, so the marker finds its own length.
"""

from typing import NamedTuple

import numpy as np

from marker_core.arrays import Floats, Ints, Singles
from marker_core.geometry.fields import DepthFields
from marker_core.geometry.lanes import WIDTH, Lanes, at_most, floor, greater, lane, least_of, load, lowest_bit, spread
from marker_core.geometry.phases import Groups
from marker_core.geometry.stances import Layout, Stances
from marker_core.jit import hot, hot_kernel, inlined, integer, single
from marker_core.search.overlaps import WEIGHT, cost_in, depth_in, gather, make_missing, overlap_cost
from marker_core.search.rephase import any_group, shift_group, weigh_shifts
from marker_core.search.spots import SAMPLES, around, confined, descend, gather_in, reaches, room
from marker_core.search.state import FAR, SearchState, put, uniform
from marker_core.search.untangle.guided import FIELD_COST, lay_out
from marker_core.search.untangle.moves import sample_any_stance
from marker_core.search.untangle.swaps import SETTLE, swap

SECOND_SHIFT = single(0.4)
"""The reach of an item's second shift, as a share of the first one's."""
HOPELESS = single(3)
"""A sample that costs so many times what a jump may cost is not worth a descent."""
BY_REPEATS = single(0.5)
"""The share of the slides that are of one whole repeat. Matched pieces go along with these, and stay in the others."""
SWEEP = 3
"""The turns that each item has in a sweep, after which the weights grow."""
LENGTH, TURNS, COST, SWEEPS = range(4)
"""What `progress` holds: the marker's length, the turns taken, and the sum and number of the sweeps' costs."""

_DRAWS = 1024
_TABLES = np.random.default_rng(0)
_STEPS_X, _STEPS_Y = _TABLES.normal(0, 0.5, (2, _DRAWS // 4, WIDTH)).clip(-1, 1).astype(np.float32)
"""Sets of eight steps. The first of each is no step, and the next two run across and along the bolt."""
_STEPS_X[:, :2] = _STEPS_Y[:, 0] = _STEPS_Y[:, 2] = 0
_GUMBEL = _TABLES.gumbel(size=_DRAWS + WIDTH).astype(np.float32)
_EXPONENTIAL = _TABLES.exponential(size=_DRAWS).astype(np.float32)


class Conditions(NamedTuple):
    """Costs and depths are in the fields' steps, and reaches in millimetres."""

    temperature: Singles
    """Of each item's jumps and swaps."""
    sliding_temperature: float
    """Of shifts and slides."""
    pressure: float
    """What a millimetre of length costs."""
    shift_reach: Singles
    slide_reach: float
    repeat: float
    """Along the bolt, where pieces are matched to it; or else 0."""
    slides: float
    far_jumps: float
    swaps: float
    """These three are chances in each turn. A jump that is not far stays near the item."""
    rephasings: float
    """How often each group of matched pieces is shifted while each item has one turn."""
    ranks: float
    """How far from an item its partner in a swap may stand in the order of bulk."""
    jump_leeway: float
    """What a jump's sample may cost beyond HOPELESS times its allowance."""
    deep: float
    """A pair that overlaps by more than this has its weight multiplied by `growth`."""
    growth: float


@inlined
def _draw(state: SearchState, count: int) -> int:
    return int(uniform(state) * single(count))


@inlined
def _mostly_small(state: SearchState, least: float) -> float:
    share = uniform(state)
    return single(least) + share * share


@inlined
def _chosen(state: SearchState, cost: Lanes, temperature: float) -> int:
    """A lane, with a chance in proportion to exp(-cost / temperature)."""
    noisy = cost - load(_GUMBEL, _draw(state, _DRAWS)) * temperature
    return lowest_bit(at_most(noisy, least_of(noisy)))


@inlined
def _rise(state: SearchState, temperature: float) -> float:
    """By how much a move may raise the cost. This is Metropolis's rule, drawn first so that most moves fail early."""
    return single(temperature) * _EXPONENTIAL[_draw(state, _DRAWS)]


@inlined
def _shift(
    state: SearchState, fields: DepthFields, stances: Stances, item: int, length: float, reach: float, heat: float
) -> float:
    """Move an item a little, twice. Returns what it then costs."""
    stance, x, y, cost = state.stance[item], state.x[item], state.y[item], single(0)
    reach_x, reach_y = reaches(stances, stance, reach, reach)
    window = around(room(stances, stance, length), x, y, reach_x, reach_y)
    count = gather_in(state, fields, stances, item, stance, window)
    for _ in range(2):
        steps = WIDTH * _draw(state, len(_STEPS_X))
        xs = confined(stances, stance, 0, load(_STEPS_X, steps) * reach + x, window.left, window.right)
        ys = confined(stances, stance, 1, load(_STEPS_Y, steps) * reach + y, window.top, window.bottom)
        costs = overlap_cost(state, fields, count, xs, ys, single(FAR))
        k = _chosen(state, costs, heat)
        x, y, cost, reach = lane(xs, k), lane(ys, k), lane(costs, k), reach * SECOND_SHIFT
    if not state.missing_count[0]:
        state.x[item], state.y[item] = x, y
    return cost


@inlined
def _jump(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    item: int,
    length: float,
    allowance: float,
    now: Conditions,
) -> None:
    bound = HOPELESS * allowance + single(now.jump_leeway)
    spot = sample_any_stance(
        state, fields, stances, item, length, uniform(state) < now.far_jumps, bound, integer(SAMPLES)
    )
    if spot.cost < bound and not state.missing_count[0]:
        spot = descend(state, fields, stances, item, length, spot, SETTLE, allowance)
        if spot.cost < allowance and not state.missing_count[0]:
            put(state, fields, stances, item, spot.stance, spot.x, spot.y)


@inlined
def _slides(state: SearchState, stances: Stances, item: int, line: float, matched_too: bool) -> bool:
    is_beyond = (state.x[item] > line) & (state.choices[item, 0] < state.choices[item, 1])
    return is_beyond & (matched_too or stances.pitch[state.stance[item], 0] == 0)


@hot
def _slide(
    state: SearchState, fields: DepthFields, stances: Stances, length: float, longest: float, now: Conditions
) -> float:
    """Slide all that lies beyond a random line, and the marker's end with it. Returns the new length."""
    line, reach = uniform(state) * single(length), single(now.slide_reach) * _mostly_small(state, 0.1)
    by_repeat = now.repeat > 0 and uniform(state) < BY_REPEATS
    matched_too = by_repeat or now.repeat == 0
    if by_repeat:
        reach = single(now.repeat)
    least = -reach
    for item in range(len(state.stance)):
        stance, x = state.stance[item], state.x[item]
        moves = _slides(state, stances, item, line, matched_too)
        spare = x - stances.low[stance, 0] if moves else length - x - stances.end[stance]
        least = max(least, single(-spare))
    steps = load(_STEPS_X, WIDTH * _draw(state, len(_STEPS_X)))
    if by_repeat:
        slides = greater(floor(steps + 0.5) * reach, -reach if least <= -reach else single(0))
    else:
        slides = greater(steps * reach, min(least, single(0)))
    cost = slides * now.pressure
    for item in range(len(state.stance)):
        x, y = state.x[item], state.y[item]
        if x + state.half_x[item] + longest > line and not _slides(state, stances, item, line, matched_too):
            for k in range(gather(state, fields, stances, item, state.stance[item], x, y, reach, single(0))):
                other = state.near_item[k]
                if _slides(state, stances, other, line, matched_too):
                    state.near[k, WEIGHT] = max(state.weight[item, other], state.weight[other, item])
                    cost = cost + cost_in(state, fields, k, x - slides, spread(y))
    if state.missing_count[0]:
        return length
    slide = lane(slides, _chosen(state, cost, single(now.sliding_temperature)))
    for item in range(len(state.stance)):
        state.x[item] += slide if _slides(state, stances, item, line, matched_too) else single(0)
    return length + slide


@hot
def _reweigh(state: SearchState, fields: DepthFields, stances: Stances, now: Conditions) -> float:
    """Raise the weights of pairs that lie deep in each other. Returns what all the overlaps cost."""
    total = single(0)
    for item in range(len(state.stance)):
        x, y = state.x[item], state.y[item]
        for k in range(gather(state, fields, stances, item, state.stance[item], x, y, single(0), single(0))):
            other = state.near_item[k]
            if other < item:
                total += lane(cost_in(state, fields, k, spread(x), spread(y)), 0)
                if lane(depth_in(state, fields, k, spread(x), spread(y)), 0) > now.deep:
                    for i, j in ((item, other), (other, item)):
                        state.weight[i, j] = min(state.weight[i, j] * single(now.growth), single(1e12))
    return total


@hot_kernel
def take_turns(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    groups: Groups,
    layout: Layout,
    items: Ints,
    now: Conditions,
    progress: Floats,
    effort: int,
) -> None:
    """Give `items` their turns, over and over, for about `effort` turns. `layout` is the start, and the result."""
    if progress[TURNS] == 0:
        lay_out(state, fields, stances, layout, progress[LENGTH])
    length, turn, longest = progress[LENGTH], int(progress[TURNS]), 0.0
    for item in items:
        for stance in range(state.choices[item, 0], state.choices[item, 1]):
            longest = max(longest, fields.outlines.half[stances.shape[stance], 0])
    pause = turn + FIELD_COST * fields.made[0] + effort
    while turn + FIELD_COST * fields.made[0] < pause:
        item = items[turn % len(items)]
        reach = now.shift_reach[item] * _mostly_small(state, 0.1)
        cost = _shift(state, fields, stances, item, length, reach, single(now.sliding_temperature))
        _jump(state, fields, stances, item, length, cost + _rise(state, now.temperature[item]), now)
        if uniform(state) < now.swaps:
            ranks = single(now.ranks) * _mostly_small(state, 0.2)
            swap(state, fields, stances, item, length, ranks, _rise(state, now.temperature[item]))
        if uniform(state) < now.slides:
            length = _slide(state, fields, stances, length, longest, now)
        if len(groups.loose) and uniform(state) * single(len(items)) < now.rephasings * len(groups.loose):
            group = any_group(state, groups)
            shifts, costs = weigh_shifts(state, fields, stances, groups, group, length)
            if not state.missing_count[0]:
                shift = lane(shifts, _chosen(state, costs, single(now.sliding_temperature)))
                shift_group(state, stances, groups, group, shift)
        turn += 1
        if turn % (SWEEP * len(items)) == 0:
            progress[COST] += _reweigh(state, fields, stances, now) + now.pressure * length
            progress[SWEEPS] += 1
        make_missing(state, fields)
    progress[LENGTH], progress[TURNS] = length, turn
    for item in range(len(layout.stance)):
        layout.position[item, 0], layout.position[item, 1] = state.x[item], state.y[item]
        layout.stance[item] = state.stance[item]
