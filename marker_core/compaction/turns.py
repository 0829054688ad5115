"""The rotation MIP: a few free pieces choose their orientations while all pieces slide.

A *copy* is an item in one of the stances open to it. Each copy of a free piece has a binary, and the rows of a copy
are switched off, when it is not chosen, by the smallest big-M that the reach allows.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pulp

from marker_core.budget import Budget
from marker_core.compaction.lp import Compactor, move_limits
from marker_core.compaction.mip import minimise, weighted_sum
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout

NODES = 200
"""The most that the MIP branches. It is one of many changes tried, so a quick answer is worth more than the best."""


def best_turns(
    compactor: Compactor,
    problem: Problem,
    layout: Layout,
    others: Mapping[int, Sequence[int]],
    reach: float,
    budget: Budget,
) -> Layout | None:
    """The shortest layout within reach of a legal one in which at least one free piece takes another stance.

    `others` gives the free pieces and their other stances. With none, this is the compaction LP.
    """
    problem, count = problem.phased(layout), len(layout.stance)
    owner = np.array([*range(count), *(item for item, stances in others.items() for _ in stances)])
    stance = np.array([*layout.stance, *(stance for stances in others.values() for stance in stances)])
    copies = problem.allowed(Layout(layout.position[owner], stance))
    low, high = move_limits(problem, copies, reach)
    ends = copies.position[:, 0] + problem.stances.end[stance]
    shortest = ends[:count].max() - reach

    model = pulp.LpProblem("rotate", pulp.LpMinimize)
    length = model.add_variable("length", shortest)
    model += length
    move = [[model.add_variable(f"move_{i}_{axis}", -reach, reach) for axis in "xy"] for i in range(count)]
    chosen = {c: model.add_variable(f"chosen_{c}", cat="Binary") for c, item in enumerate(owner) if item in others}

    for item in range(count):
        own = np.flatnonzero(owner == item).tolist()
        if item in others:
            model += pulp.lpSum(chosen[c] for c in own) == 1
        for axis in range(2):
            model += move[item][axis] >= pulp.lpSum(low[c, axis] * chosen.get(c, 1) for c in own)
            model += move[item][axis] <= pulp.lpSum(high[c, axis] * chosen.get(c, 1) for c in own)
        if ends[own].max() + reach > shortest:
            model += length >= move[item][0] + pulp.lpSum(ends[c] * chosen.get(c, 1) for c in own)
    if others:
        model += pulp.lpSum(chosen[item] for item in others) <= len(others) - 1

    rows = compactor.regions(problem, copies, reach)
    for (a, b), (nx, ny), least in zip(rows.pair.tolist(), rows.normal.tolist(), rows.least.tolist(), strict=True):
        if budget.spent:
            return None
        if owner[a] != owner[b]:
            (ax, ay), (bx, by) = move[owner[a]], move[owner[b]]
            apart = weighted_sum([(bx, nx), (by, ny), (ax, -nx), (ay, -ny)])
            big_m = least + 2 * reach * (abs(nx) + abs(ny))
            unchosen = sum(1 - chosen[c] for c in (a, b) if c in chosen)
            model += apart >= (min(least, 0) if b < count else least) - big_m * unchosen

    if not minimise(model, budget, threads=1, mip_max_nodes=NODES).solved:
        return None
    picked = np.arange(count)
    for c, binary in chosen.items():
        if round(binary.value()):
            picked[owner[c]] = c
    moved = np.array([[variable.value() for variable in pair] for pair in move])
    return problem.allowed(Layout(copies.position[picked] + moved, stance[picked]))
