"""The cutting table that one thread searches on: where the items lie, which overlap, and what that costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from marker_core.arrays import Floats, Ints, Singles
from marker_core.geometry.fields import Fields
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
    root,
    spread,
    where_positive,
)
from marker_core.geometry.outlines import pair_key, signs
from marker_core.geometry.stances import Stances
from marker_core.jit import inlined, single

FAR = 1e30
KNOBS = dict(
    C0=20,
    SQ=0,
    WIN=0.5,
    NS=16,
    DR=3,
    UP=0.95,
    DN=0.5,
    S0=0.05,
    E0=0.01,
    S1=0.2,
    E1=0.02,
    S2=0.01,
    E2=0.002,
    NW=5,
    PR=1e6,
    WA=0,
    W0=1.2,
    W1=0.8,
    WD=0.95,
)


SCALE_U, SHIFT_U, SCALE_V, SHIFT_V, WEIGHT = range(5)


class Table(NamedTuple):
    x: Singles
    y: Singles
    half_x: Singles
    half_y: Singles
    stance: Ints
    shape: Ints
    flip: Ints
    choices: Ints
    """Item i may take the stances from choices[i, 0] up to choices[i, 1]; none if it is held."""
    bulk: Singles
    """How much an overlap with each item counts: large pieces are the hardest to find another place for."""
    depth: Singles
    """For each pair, its overlap in the fields' steps."""
    weight: Singles
    """For each pair, how stubborn its overlap has been; from 1 up."""
    contacts: Ints
    """For each item, how many others it overlaps."""
    watched: NDArray[np.int32]
    """The pairs that overlap or have a weight above 1, so that a sweep need not visit them all."""
    is_watched: NDArray[np.bool_]
    watched_count: Ints
    near: Singles
    """The neighbours last gathered."""
    near_start: Ints
    near_item: Ints
    order: Ints
    missing: Ints
    """The keys of fields that were wanted and not there. They read as no overlap until they are made."""
    missing_count: Ints
    random: NDArray[np.uint64]
    knobs: Singles


def new_table(choices: Ints, bulk: Floats, seed: int) -> Table:
    items = len(choices)
    padded = -(-items // WIDTH) * WIDTH
    return Table(
        *(np.full(padded, fill, np.float32) for fill in (FAR, 0, 0, 0)),
        *(np.zeros(items, np.int64) for _ in range(3)),
        choices=choices,
        bulk=bulk.astype(np.float32),
        depth=np.zeros((items, padded), np.float32),
        weight=np.ones((items, items), np.float32),
        contacts=np.zeros(items, np.int64),
        watched=np.zeros((items * (items - 1) // 2, 2), np.int32),
        is_watched=np.zeros((items, items), np.bool_),
        watched_count=np.zeros(1, np.int64),
        near=np.zeros((items, 8), np.float32),
        near_start=np.zeros(items, np.int64),
        near_item=np.zeros(items + 1, np.int64),
        order=np.zeros(items, np.int64),
        missing=np.zeros(256, np.int64),
        missing_count=np.zeros(1, np.int64),
        random=np.array([seed | 1], np.uint64),
        knobs=np.array(list(KNOBS.values()), np.float32),
    )


@inlined
def uniform(table: Table) -> float:
    """A random number in [0, 1), by Marsaglia's xorshift."""
    state = table.random[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    table.random[0] = state
    return single(np.int32(state >> np.uint64(40))) * single(2.0**-24)


@inlined
def gather(
    table: Table,
    fields: Fields,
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
    for block in range(0, len(table.x), 64):
        bits = 0
        for start in range(block, min(block + 64, len(table.x)), WIDTH):
            off_x = magnitude(load(table.x, start) - x) - load(table.half_x, start) - (half_x + reach_x)
            off_y = magnitude(load(table.y, start) - y) - load(table.half_y, start) - (half_y + reach_y)
            bits |= at_most(greater(off_x, off_y), 0) << (start - block)
        while bits:
            other = block + lowest_bit(bits)
            bits &= bits - 1
            table.near_item[np.uint64(count)] = other
            count += other != item
    middle = single(0.5) * single(fields.side - 1)
    for k in range(np.uint64(count)):
        other = np.uint64(table.near_item[k])
        key, turn = pair_key(fields.outlines, table.shape[other], table.flip[other], shape, flip)
        slot = np.int64(fields.slot[np.uint64(key)])
        if slot == 0:
            table.missing[table.missing_count[0] % len(table.missing)] = key
            table.missing_count[0] += 1
        sign_x, sign_y = signs(turn)
        scale_u = single(sign_x) * middle / (half_x + table.half_x[other])
        scale_v = single(sign_y) * middle / (half_y + table.half_y[other])
        table.near[k, SCALE_U], table.near[k, SHIFT_U] = scale_u, middle - scale_u * table.x[other]
        table.near[k, SCALE_V], table.near[k, SHIFT_V] = scale_v, middle - scale_v * table.y[other]
        table.near[k, WEIGHT] = table.weight[np.uint64(item), other] * table.bulk[other]
        table.near_start[k] = slot * 2 * fields.side * fields.side
    return count


@inlined
def depth_in(table: Table, fields: Fields, k: int, x: Lanes, y: Lanes) -> Lanes:
    """How deep in neighbour k the item would lie. Off the field it reads the rim, which is never positive."""
    rim = single(fields.side) - single(1.001)
    u = lesser(greater(x * table.near[k, SCALE_U] + table.near[k, SHIFT_U], 0), rim)
    v = lesser(greater(y * table.near[k, SCALE_V] + table.near[k, SHIFT_V], 0), rim)
    return interpolate(fields.table, table.near_start[k], fields.side, u, v)


@inlined
def overlap_cost(table: Table, fields: Fields, count: int, x: Lanes, y: Lanes) -> Lanes:
    """The weighted depth in the gathered neighbours, at eight positions."""
    cost = spread(0)
    for k in range(np.uint64(count)):
        depth = depth_in(table, fields, k, x, y)
        # A flat charge for each contact makes one deep overlap cheaper than many shallow ones.
        cost = (
            cost
            + where_positive(depth, depth + table.knobs[0] + root(greater(depth, 0) * table.knobs[1]))
            * table.near[k, WEIGHT]
        )
    return cost


@inlined
def put(table: Table, fields: Fields, stances: Stances, item: int, stance: int, x: float, y: float) -> None:
    shape = stances.shape[stance]
    table.x[item], table.y[item], table.stance[item] = x, y, stance
    table.shape[item], table.flip[item] = shape, stances.flip[stance]
    table.half_x[item], table.half_y[item] = fields.outlines.half[shape, 0], fields.outlines.half[shape, 1]


@inlined
def note_overlaps(table: Table, fields: Fields, stances: Stances, item: int) -> None:
    """Bring the depths of an item's pairs up to date with where it lies."""
    start = 0
    while table.contacts[item]:
        bits = at_most(1e-30, load(table.depth, item * table.depth.shape[1] + start))
        while bits:
            other = start + lowest_bit(bits)
            bits &= bits - 1
            table.depth[item, other] = table.depth[other, item] = 0
            table.contacts[item] -= 1
            table.contacts[other] -= 1
        start += WIDTH
    x, y = table.x[item], table.y[item]
    held = table.choices[item, 0] == table.choices[item, 1]
    for k in range(gather(table, fields, stances, item, table.stance[item], x, y, single(0), single(0))):
        depth, other = lane(depth_in(table, fields, k, spread(x), spread(y)), 0), table.near_item[k]
        if depth > 1e-3 and not (held and table.choices[other, 0] == table.choices[other, 1]):
            table.depth[item, other] = table.depth[other, item] = depth
            table.contacts[item] += 1
            table.contacts[other] += 1
            low, high = min(item, other), max(item, other)
            if not table.is_watched[low, high]:
                table.is_watched[low, high] = True
                table.watched[table.watched_count[0], 0], table.watched[table.watched_count[0], 1] = low, high
                table.watched_count[0] += 1
