"""One move: the cheapest place that can quickly be found for an item that overlaps."""

import math

from marker_core.geometry.fields import DepthFields
from marker_core.geometry.stances import Stances
from marker_core.jit import hot, inlined, integer, single
from marker_core.search.spots import Spot, descend, room, sample
from marker_core.search.state import FAR, SearchState, uniform

FAR_WINDOWS, MOST_FAR_WINDOWS = single(2.5), single(5)
"""A move samples a window where the item lies, and so many anywhere on the bolt. A small item gets more of those, as
it fits more holes."""
SLIGHT = single(300)
"""An item that costs this much gets half as many far windows: for a slight overlap, another place seldom pays."""
FEW_SAMPLES = 16
"""In each window."""
NEAR_WINDOW, FAR_WINDOW = single(0.5), single(1.2)
"""A window's size, as a share of the item's."""
HOPELESS = single(8)
"""A sample that costs so many times the best spot yet is not worth a descent."""
NUDGE, SETTLE, POLISH = ((single(first), single(last)) for first, last in ((0.09, 0.013), (0.17, 0.04), (0.01, 0.005)))
"""A descent's first and last step, as shares of the item's narrow side: from where it lies, a sample, the best."""
FROM_HERE, FROM_FIRST, FROM_SECOND, FROM_BEST = range(4)
"""The descents of one move, in their order."""


@inlined
def sample_any_stance(
    state: SearchState,
    fields: DepthFields,
    stances: Stances,
    item: int,
    length: float,
    anywhere: bool,
    bound: float,
    samples: int,
) -> Spot:
    """The best of a window, in a random stance; its cost is `bound` if no position is below that."""
    first, last = state.choices[item, 0], state.choices[item, 1]
    stance = first + int(uniform(state) * single(last - first))
    x, y, share = state.x[item], state.y[item], NEAR_WINDOW
    if anywhere:
        limits, share = room(stances, stance, length), FAR_WINDOW
        x = limits.left + uniform(state) * (limits.right - limits.left)
        y = limits.top + uniform(state) * (limits.bottom - limits.top)
    return sample(state, fields, stances, item, length, Spot(bound, stance, x, y), share, samples)


@inlined
def _two_best_samples(
    state: SearchState, fields: DepthFields, stances: Stances, item: int, length: float, staying: float
) -> tuple[Spot, Spot]:
    first = second = Spot(HOPELESS * staying, state.stance[item], single(0), single(0))
    far = min(FAR_WINDOWS / math.sqrt(state.bulk[item]), MOST_FAR_WINDOWS) * staying / (staying + SLIGHT)
    for window in range(1 + int(far + uniform(state))):
        spot = sample_any_stance(state, fields, stances, item, length, window > 0, second.cost, integer(FEW_SAMPLES))
        if spot.cost < first.cost:
            first, second = spot, first
        elif spot.cost < second.cost:
            second = spot
    return first, second


@hot
def best_spot(state: SearchState, fields: DepthFields, stances: Stances, item: int, length: float) -> Spot:
    """Descend from where the item lies and from the two best samples, and polish a sample that wins."""
    best = first = second = Spot(single(FAR), state.stance[item], state.x[item], state.y[item])
    staying = best.cost
    # One loop, and not four calls, so that the descent is compiled into this function only once.
    for descent in range(FROM_BEST + 1):
        start, steps, goal = best, NUDGE if descent == FROM_HERE else POLISH, single(FAR)
        if descent == FROM_BEST and best.cost == staying:
            break
        if descent == FROM_FIRST:
            staying = best.cost
            first, second = _two_best_samples(state, fields, stances, item, length, staying)
        if FROM_FIRST <= descent <= FROM_SECOND:
            start, steps, goal = first if descent == FROM_FIRST else second, SETTLE, best.cost
            if start.cost >= HOPELESS * best.cost:
                continue
        spot = descend(state, fields, stances, item, length, start, steps, goal)
        if spot.cost < best.cost:
            best = spot
        if best.cost == 0:
            break
    return best
