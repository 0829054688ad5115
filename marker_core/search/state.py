"""The state of one thread's search: where the items lie, which overlap, and what that costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from marker_core.arrays import Floats, Ints, Singles
from marker_core.geometry.fields import DepthFields
from marker_core.geometry.lanes import WIDTH
from marker_core.geometry.stances import Stances
from marker_core.jit import inlined, single

FAR = 1e30
BULK_POWER = 0.55
"""An overlap counts with this power of each item's bulk."""
CONTACT_CHARGE = 50
"""In the fields' steps. A flat charge for each contact makes one deep overlap cheaper than many shallow ones."""
CHARGE, SOFT_DEPTH, CURVATURE = range(3)
"""What `SearchState.price` holds."""


class SearchState(NamedTuple):
    x: Singles
    """These four are padded to whole lanes with items that are far away."""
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
    price: Singles
    """An overlap costs a flat charge, and its depth. Up to the soft depth, the cost rises as a parabola."""
    by_bulk: Ints
    """The items that may move, from the smallest on."""
    rank: Ints
    """Where each of them stands in `by_bulk`."""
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
    """The neighbours last gathered: the map from a position into each one's field, and its weight."""
    near_start: Ints
    """Where each one's field starts."""
    near_item: Ints
    order: Ints
    """Room for the items of a sweep."""
    missing: Ints
    """The keys of fields that were wanted and not there. They read as no overlap until they are made."""
    missing_count: Ints
    random: NDArray[np.uint64]


def new_state(choices: Ints, bulk: Floats, seed: int) -> SearchState:
    items = len(choices)
    padded = -(-items // WIDTH) * WIDTH
    by_bulk, rank = np.argsort(bulk, kind="stable"), np.zeros(items, np.int64)
    by_bulk = by_bulk[choices[by_bulk, 0] < choices[by_bulk, 1]]
    rank[by_bulk] = np.arange(len(by_bulk))
    return SearchState(
        x=np.full(padded, FAR, np.float32),
        y=np.zeros(padded, np.float32),
        half_x=np.zeros(padded, np.float32),
        half_y=np.zeros(padded, np.float32),
        stance=np.zeros(items, np.int64),
        shape=np.zeros(items, np.int64),
        flip=np.zeros(items, np.int64),
        choices=choices,
        bulk=(bulk**BULK_POWER).astype(np.float32),
        price=np.array([CONTACT_CHARGE, 0, 0], np.float32),
        by_bulk=by_bulk,
        rank=rank,
        depth=np.zeros((items, padded), np.float32),
        weight=np.ones((items, items), np.float32),
        contacts=np.zeros(items, np.int64),
        watched=np.zeros((items * (items - 1) // 2, 2), np.int32),
        is_watched=np.zeros((items, items), np.bool_),
        watched_count=np.zeros(1, np.int64),
        near=np.zeros((items, 5), np.float32),
        near_start=np.zeros(items, np.int64),
        near_item=np.zeros(items + 1, np.int64),
        order=np.zeros(items, np.int64),
        missing=np.zeros(256, np.int64),
        missing_count=np.zeros(1, np.int64),
        random=np.array([seed | 1], np.uint64),
    )


@inlined
def uniform(state: SearchState) -> float:
    """A random number in [0, 1), by Marsaglia's xorshift."""
    bits = state.random[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state.random[0] = bits
    return single(np.int32(bits >> np.uint64(40))) * single(2.0**-24)


@inlined
def put(state: SearchState, fields: DepthFields, stances: Stances, item: int, stance: int, x: float, y: float) -> None:
    shape = stances.shape[stance]
    state.x[item], state.y[item], state.stance[item] = x, y, stance
    state.shape[item], state.flip[item] = shape, stances.flip[stance]
    state.half_x[item], state.half_y[item] = fields.outlines.half[shape, 0], fields.outlines.half[shape, 1]
