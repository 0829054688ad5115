"""Looking for a cheap spot for one item: by sampling a window, and by stepping downhill."""

import math
from typing import NamedTuple

import numpy as np

from marker_core.geometry.fields import DepthFields
from marker_core.geometry.lanes import (
    WIDTH,
    Lanes,
    at_most,
    floor,
    greater,
    lane,
    least_of,
    lesser,
    load,
    lowest_bit,
    spread,
)
from marker_core.geometry.stances import Stances
from marker_core.jit import inlined, single
from marker_core.search.overlaps import gather, overlap_cost
from marker_core.search.state import FAR, SearchState, uniform

SAMPLES = 24
"""The most that a window takes."""
AFTER_GAIN, AFTER_MISS = single(0.8), single(0.45)
"""What a descent's step is multiplied by."""
DESCENT_RANGE = single(2.2)
"""A descent stays within so many first steps, so that its neighbours are gathered once."""
PROSPECT = single(3.5)
"""A descent gives up at a cost that is above its goal by this many times the goal, and by less as its steps shorten."""

COMPASSES = 16
_ANGLES = np.array(
    [
        [k * math.pi / 2 + (k >= WIDTH // 2) * (turn + 0.5) / COMPASSES * math.pi / 2 for k in range(WIDTH)]
        for turn in range(COMPASSES)
    ]
)
_COSINES, _SINES = np.cos(_ANGLES).astype(np.float32), np.sin(_ANGLES).astype(np.float32)
"""Sets of eight directions to step in: the four along and across the bolt, and four at a slant."""
_SPREAD_X, _SPREAD_Y = ((np.arange(SAMPLES) * step % 1).astype(np.float32) for step in (0.7548777, 0.5698403))
"""Points that cover a square evenly however many are taken (the R2 sequence)."""


class Spot(NamedTuple):
    cost: float
    stance: int
    x: float
    y: float


class Window(NamedTuple):
    left: float
    right: float
    top: float
    bottom: float


@inlined
def room(stances: Stances, stance: int, length: float) -> Window:
    """Where a stance may lie in a marker of this length. It is too long for it if `right` is less than `left`."""
    left, pitch = stances.low[stance, 0], stances.pitch[stance, 0]
    right = min(stances.high[stance, 0], length - stances.end[stance])
    if pitch > 0:
        right = left + pitch * math.floor((right - left) / pitch)
    return Window(single(left), single(right), single(stances.low[stance, 1]), single(stances.high[stance, 1]))


@inlined
def around(window: Window, x: float, y: float, reach_x: float, reach_y: float) -> Window:
    return Window(
        max(window.left, x - reach_x),
        min(window.right, x + reach_x),
        max(window.top, y - reach_y),
        min(window.bottom, y + reach_y),
    )


@inlined
def gather_in(state: SearchState, fields: DepthFields, stances: Stances, item: int, stance: int, window: Window) -> int:
    half = single(0.5)
    x, y = half * (window.left + window.right), half * (window.top + window.bottom)
    return gather(state, fields, stances, item, stance, x, y, window.right - x, window.bottom - y)


@inlined
def confined(stances: Stances, stance: int, axis: int, values: Lanes, least: float, most: float) -> Lanes:
    """The nearest positions on the repeat, if there is one, within limits that are on it."""
    pitch = single(stances.pitch[stance, axis])
    if pitch > 0:
        values = floor((values - least) * (single(1) / pitch) + 0.5) * pitch + least
    return lesser(greater(values, least), most)


@inlined
def _cheapest(cost: Lanes, x: Lanes, y: Lanes, best: Spot) -> Spot:
    least = least_of(cost)
    if least >= best.cost:
        return best
    k = lowest_bit(at_most(cost, least))
    return Spot(least, best.stance, lane(x, k), lane(y, k))


@inlined
def reaches(stances: Stances, stance: int, reach_x: float, reach_y: float) -> tuple[float, float]:
    """Along a repeat, a reach is a whole number of steps, so that a window's edges are on the repeat."""
    pitch_x, pitch_y = single(stances.pitch[stance, 0]), single(stances.pitch[stance, 1])
    if pitch_x > 0:
        reach_x = pitch_x * np.ceil(reach_x / pitch_x)
    if pitch_y > 0:
        reach_y = pitch_y * np.ceil(reach_y / pitch_y)
    return reach_x, reach_y


@inlined
def sample(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    item: int,
    length: float,
    centre: Spot,
    share: float,
    count: int,
) -> Spot:
    """The best of `count` positions in a window of this share of the item's size; `centre` if none costs less."""
    stance, best = centre.stance, centre
    limits = room(stances, stance, length)
    if limits.right < limits.left:
        return best
    x = lane(confined(stances, stance, 0, spread(centre.x), limits.left, limits.right), 0)
    y = lane(confined(stances, stance, 1, spread(centre.y), limits.top, limits.bottom), 0)
    half = fields.outlines.half[stances.shape[stance]]
    reach_x, reach_y = reaches(stances, stance, share * single(half[0]), share * single(half[1]))
    window = around(limits, x, y, reach_x, reach_y)
    near = gather_in(state, fields, stances, item, stance, window)
    shift_x, shift_y = uniform(state), uniform(state)
    for start in range(0, count, WIDTH):
        u, v = load(_SPREAD_X, start), load(_SPREAD_Y, start)
        u, v = u + shift_x - floor(u + shift_x), v + shift_y - floor(v + shift_y)
        xs = confined(stances, stance, 0, u * (reach_x + reach_x) + (x - reach_x), window.left, window.right)
        ys = confined(stances, stance, 1, v * (reach_y + reach_y) + (y - reach_y), window.top, window.bottom)
        best = _cheapest(overlap_cost(state, fields, near, xs, ys, best.cost), xs, ys, best)
    return best


@inlined
def descend(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    item: int,
    length: float,
    spot: Spot,
    steps: tuple[float, float],
    goal: float,
) -> Spot:
    """Step downhill from a spot, in eight directions at once, with ever shorter steps, while `goal` is in reach."""
    stance, size = spot.stance, single(2) * min(state.half_x[item], state.half_y[item])
    step, last_step = steps[0] * size, steps[1] * size
    reach_x, reach_y = reaches(stances, stance, DESCENT_RANGE * step, DESCENT_RANGE * step)
    window = around(room(stances, stance, length), spot.x, spot.y, reach_x, reach_y)
    count = gather_in(state, fields, stances, item, stance, window)
    if spot.cost == single(FAR):
        cost = overlap_cost(state, fields, count, spread(spot.x), spread(spot.y), single(FAR))
        spot = Spot(lane(cost, 0), stance, spot.x, spot.y)
    prospect = PROSPECT / step
    compass = int(uniform(state) * single(COMPASSES))
    while step > last_step and 0 < spot.cost < goal * (single(1) + prospect * step):
        compass = (compass + 7) % COMPASSES
        xs = confined(stances, stance, 0, load(_COSINES, compass * WIDTH) * step + spot.x, window.left, window.right)
        ys = confined(stances, stance, 1, load(_SINES, compass * WIDTH) * step + spot.y, window.top, window.bottom)
        better = _cheapest(overlap_cost(state, fields, count, xs, ys, spot.cost), xs, ys, spot)
        step *= AFTER_GAIN if better.cost < spot.cost else AFTER_MISS
        spot = better
    return spot
