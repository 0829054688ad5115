"""A large order is annealed in blocks, which are then laid end to end. Blocks of the same pieces share one layout."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from marker_core.arrays import Ints
from marker_core.geometry.stances import Layout
from marker_core.search.first import first_layout
from marker_core.search.strip import Strip

PIECES = 240
"""The most in a block. More would slow each move, and the LP."""
DEALT = 2
"""Pieces are dealt so many at a time. Left and right then stay together, and a block has half as many shapes."""


@dataclass(frozen=True)
class Block:
    strip: Strip
    copies: Ints
    """Each row is a set of the whole marker's items, in the strip's order."""


def deal(whole: Strip, workers: int) -> list[Block]:
    """Blocks with like shares of large and small pieces. All the strip's items must be free to move."""
    copies = _repeats(whole)
    count = math.ceil(copies.shape[1] / PIECES)
    if count > workers:
        count += -count % workers
    order = np.argsort(-whole.bulk[copies[0]], kind="stable")
    hands = np.arange(len(order)) // DEALT % (2 * count)
    hands = np.minimum(hands, 2 * count - 1 - hands)  # to and fro, or the first block would get the largest of all
    if whole.problem.phases:
        hands = hands[_first_tied_to(whole, copies[0, order])]
    return [_block(whole, copies[:, order[hands == hand]]) for hand in np.unique(hands)]


def _first_tied_to(whole: Strip, items: Ints) -> Ints:
    """For each of some items, the place of the first that matches tie it to, directly or by way of others."""
    item, _, group, _ = whole.problem.phases.members(Layout(whole.best.position[items], whole.best.stance[items]))
    firsts = np.arange(len(items))
    while True:
        of_groups, before = np.full(len(whole.problem.phases.axis), len(items)), firsts.copy()
        np.minimum.at(of_groups, group, firsts[item])
        np.minimum.at(firsts, item, of_groups[group])
        if np.array_equal(firsts, before):
            return firsts


def _are_tied_alike(whole: Strip, rows: Ints) -> bool:
    """Whether each row has groups of its own, as the first row has them."""
    phases = whole.problem.phases
    of = phases.of[whole.best.stance[rows]].reshape(len(rows), -1)
    tied = of[0] >= 0
    _, firsts, which = np.unique(of[0, tied], return_index=True, return_inverse=True)
    groups = of[:, tied][:, firsts]
    return bool((of[:, tied] == groups[:, which]).all()) and len(np.unique(groups)) == groups.size


def _repeats(whole: Strip) -> Ints:
    """The items in rows of the same pieces: as few rows as make a row a block, or as many as there can be."""
    kinds, phases = defaultdict(list), whole.problem.phases
    columns = (*whole.problem.stances, phases.sign, phases.origin)
    for item, (first, last) in enumerate(whole.choices):
        kinds[tuple(column[first:last].tobytes() for column in columns)].append(item)
    most = math.gcd(*map(len, kinds.values()))
    rows = next((rows for rows in range(1, most) if most % rows == 0 and len(whole.choices) <= rows * PIECES), most)
    copies = np.hstack([np.reshape(items, (rows, -1)) for items in kinds.values()])
    return copies if not phases or _are_tied_alike(whole, copies) else copies.reshape(1, -1)


def _block(whole: Strip, copies: Ints) -> Block:
    problem, choices, order = whole.problem, whole.choices[copies[0]], np.arange(copies.shape[1])
    layout = first_layout(problem.shapes.coarse, problem.phased().stances, choices, order, float(problem.bolt.width))
    return Block(Strip(problem, layout, choices, whole.bulk[copies[0]], floor=0), copies)


def join(whole: Strip, blocks: list[Block]) -> Layout:
    problem, joined, end = whole.problem, whole.best.copy(), None
    for block in blocks:
        position, stance = block.strip.best
        half = problem.shapes.coarse.half[problem.stances.shape[stance], 0]
        for items in block.copies:
            start = 0.0 if end is None else end - (position[:, 0] - half).min()
            if repeat := problem.repeat:
                start = repeat * math.ceil(start / repeat)
            joined.position[items] = position + np.array([start, 0])
            joined.stance[items] = stance - block.strip.choices[:, 0] + whole.choices[items, 0]
            end = start + (position[:, 0] + half).max()
    return joined
