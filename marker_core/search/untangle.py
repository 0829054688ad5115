"""Guided local search: move overlapping items one at a time, while overlaps that persist grow dearer."""

import math

from marker_core.arrays import Floats, Ints
from marker_core.geometry.fields import Fields, make_field
from marker_core.geometry.lanes import lane, spread
from marker_core.geometry.stances import Layout, Stances
from marker_core.jit import hot_kernel, inlined, pasted, single
from marker_core.search.moves import best_spot, confined, room
from marker_core.search.table import Table, note_overlaps, put, uniform

FIELD_COST = 8
"""Making a field takes about as long as this many moves."""


@inlined
def _lay_out(table: Table, fields: Fields, stances: Stances, layout: Layout, length: float) -> None:
    for item in range(len(layout.stance)):
        stance, x, y = layout.stance[item], single(layout.position[item, 0]), single(layout.position[item, 1])
        for other in range(table.choices[item, 0], table.choices[item, 1]):
            if stances.low[stance, 0] + stances.end[stance] > length:
                stance = other
        if stances.rides[stance]:
            x = single(length - stances.end[stance])
        elif table.choices[item, 0] < table.choices[item, 1]:
            limits = room(stances, stance, length)
            x = lane(confined(stances, stance, 0, spread(x), limits.left, max(limits.left, limits.right)), 0)
            y = lane(confined(stances, stance, 1, spread(y), limits.top, limits.bottom), 0)
        put(table, fields, stances, item, stance, x, y)
    for k in range(table.watched_count[0]):
        i, j = table.watched[k, 0], table.watched[k, 1]
        table.weight[i, j] = table.weight[j, i] = 1


@inlined
def _shuffle_overlapping(table: Table, order: Ints) -> int:
    """Write the items that overlap and may move, in random order. Returns how many."""
    count = 0
    for item in range(len(order)):
        if table.contacts[item] > 0 and table.choices[item, 0] < table.choices[item, 1]:
            place = int(uniform(table) * single(count + 1))
            order[count] = order[place]
            order[place] = item
            count += 1
    return count


@pasted
def _make_missing(table: Table, fields: Fields) -> bool:
    """Make the fields that were missed. If there were any, what was computed without them must be done again."""
    count = min(table.missing_count[0], len(table.missing))
    table.missing_count[0] = 0
    for k in range(count):
        if fields.slot[table.missing[k]] == 0:
            make_field(fields, table.missing[k])
    return count > 0


@inlined
def _reweigh(table: Table) -> float:
    """Raise the weights of overlapping pairs, the deepest most, and let the others decay. Returns the summed depth."""
    total, deepest = single(0), single(1e-9)
    for k in range(table.watched_count[0]):
        depth = table.depth[table.watched[k, 0], table.watched[k, 1]]
        total, deepest = total + depth, max(deepest, depth)
    kept = 0
    for k in range(table.watched_count[0]):
        i, j = table.watched[k, 0], table.watched[k, 1]
        depth = table.depth[i, j]
        factor = table.knobs[16] + table.knobs[17] * depth / deepest if depth > 0 else table.knobs[18]
        weight = min(max(table.weight[i, j] * factor, single(1)), single(1e12))
        table.weight[i, j] = table.weight[j, i] = weight
        table.is_watched[i, j] = weight > 1
        table.watched[kept, 0], table.watched[kept, 1] = i, j
        kept += weight > 1
    table.watched_count[0] = kept
    return total


@hot_kernel
def untangle(
    table: Table,
    fields: Fields,
    stances: Stances,
    best: Layout,
    length: float,
    progress: Floats,
    enough: float,
    patience: int,
    effort: int,
) -> bool:
    """Search for a layout of this length without overlap; `best` is the start, and becomes the least overlapping.

    `progress` has the least summed depth in millimetres (infinite to begin), the idle sweeps and the moves. Returns
    True once the depth is `enough` or more than `patience` sweeps were idle, and False for a pause after `effort` moves.
    """
    if progress[0] == math.inf:
        _lay_out(table, fields, stances, best, length)
        for item in range(len(best.stance)):
            missed = True
            while missed:
                note_overlaps(table, fields, stances, item)
                missed = _make_missing(table, fields)
    order = table.order
    pause = progress[2] + FIELD_COST * fields.made[0] + effort
    while progress[0] > enough and progress[1] <= patience:
        if progress[2] + FIELD_COST * fields.made[0] > pause:
            return False
        for k in range(_shuffle_overlapping(table, order)):
            item, state = order[k], table.random[0]
            while table.contacts[item]:
                spot = best_spot(table, fields, stances, item, length)
                if not _make_missing(table, fields):
                    put(table, fields, stances, item, spot.stance, spot.x, spot.y)
                    note_overlaps(table, fields, stances, item)
                    progress[2] += 1
                    break
                table.random[0] = state
        overlap = _reweigh(table) * fields.quantum
        progress[1] = 0 if overlap < 0.98 * progress[0] else progress[1] + 1
        if overlap < progress[0]:
            progress[0] = overlap
            for item in range(len(order)):
                best.position[item, 0], best.position[item, 1] = table.x[item], table.y[item]
                best.stance[item] = table.stance[item]
    return True
