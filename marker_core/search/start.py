"""The legal layout that a search starts from: the user's own where it helps, or else one made afresh."""

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.budget import Budget
from marker_core.compaction.compact import slide_until_stuck
from marker_core.compaction.garments import facing, garments_of, shared_facings
from marker_core.compaction.lp import Compactor
from marker_core.errors import MarkerError, name_list
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.search.columns import in_columns
from marker_core.search.first import ROUNDING, first_layout
from marker_core.search.stretches import PIECES
from marker_core.search.strip import Strip
from marker_core.verify import faults

MENDABLE = 0.05
"""The deepest overlap in a user's layout that is mended, as a share of the typical piece's size."""


def first_strip(problem: Problem, given: Layout | None, budget: Budget) -> Strip:
    choices, floor, order = _choices(problem), _floor(problem), _laying_order(_bulk(problem))
    layout = _laid_afresh(problem, choices, order, floor)
    if not np.array_equal(across := _choices(problem, across=True), choices):
        other = _laid_afresh(problem, across, order, floor)
        if problem.length(other) < problem.length(layout):
            layout, choices = other, across
    layout = min(layout, in_columns(problem, layout.stance) or layout, key=problem.length)
    if given and problem.length(given) < problem.length(layout):
        mended = _mended(problem, given, budget)
        if mended and problem.length(mended) < problem.length(layout):
            return strip_from(problem, mended)
    return strip_from(problem, layout, choices)


def strip_from(problem: Problem, layout: Layout, choices: Ints | None = None) -> Strip:
    """Without `choices`, each garment that faces one way keeps the way that it has."""
    choices, stances = _choices(problem, layout) if choices is None else choices, problem.stances
    choices[stances.low[layout.stance, 0] == stances.high[layout.stance, 0]] = 0
    return Strip(problem, layout, choices, _bulk(problem), _floor(problem))


def _bulk(problem: Problem) -> Floats:
    outlines = [*(piece.outline for piece in problem.pieces), *problem.bolt.flaws]
    return np.sqrt([outline.convex_hull.area for outline in outlines]) / problem.size


def _floor(problem: Problem) -> float:
    """The length of a marker with no waste."""
    return sum(piece.outline.area for piece in problem.pieces) / float(problem.bolt.width)


def _laid_afresh(problem: Problem, choices: Ints, order: Ints, floor: float) -> Layout:
    """Strips that are longer than the marker need be all end it at once, so that turning one gains nothing.

    Where there are such, the marker is also laid without the stances in which they are so long.
    """
    outlines, stances, width = problem.shapes.coarse, problem.phased().stances, float(problem.bolt.width)
    layout = first_layout(outlines, stances, choices, order, width)
    needs = stances.low[:, 0] + stances.end
    overlong = needs > max(floor, *(needs[first:last].min() for first, last in choices))
    if not overlong[layout.stance].any():
        return layout
    low = stances.low.copy()
    low[overlong, 0] += problem.length(layout)
    return min(layout, first_layout(outlines, stances._replace(low=low), choices, order, width), key=problem.length)


def _mended(problem: Problem, layout: Layout, budget: Budget) -> Layout | None:
    reach, legal = MENDABLE * problem.size, True
    for fault in faults(problem.marker(layout)):
        if fault.kind == "garment" or (fault.kind == "overlap" and fault.amount > reach):
            return None
        legal &= fault.kind == "too_long"
    return layout if legal else slide_until_stuck(Compactor(problem.shapes.fine), problem, layout, reach, budget)


def _laying_order(bulk: Floats) -> Ints:
    """Large pieces first. A long marker is laid in groups, so that every stretch has small pieces for its holes."""
    order = np.argsort(-bulk, kind="stable")
    groups = max(1, len(order) // PIECES)
    return np.concatenate([order[group::groups] for group in range(groups)])


def _choices(problem: Problem, layout: Layout | None = None, across: bool = False) -> Ints:
    """For each item, its first stance and the one after its last.

    Garments that face one way keep the way that they have in `layout`. Without one they take the ways in turn, as
    pieces that face opposite ways interlock best; but not a way in which a piece alone would lengthen the marker.
    With `across`, they take only those ways in which their pieces, end to end, are shortest.
    """
    choices, floor = np.column_stack([problem.first[:-1], problem.first[1:]]), _floor(problem)
    for number, (garment, items) in enumerate(garments_of(problem).items()):
        if not (ways := shared_facings(problem, items)):
            counts = [len(shared_facings(problem, [item])) for item in items]
            names = [
                problem.pieces[item].name for item, count in zip(items, counts, strict=True) if count == min(counts)
            ]
            raise MarkerError(
                f"The pieces of garment {garment} cannot all face the same way, given the pins and turns of "
                f"{name_list(names)}. Allow them a turn in common, or let the garment's pieces face either way."
            )
        needs = [(sum if across else max)(_lengths_needed(problem, items, way)) for way in ways]
        most = min(needs) if across else max(floor, min(needs))
        ways = [way for way, need in zip(ways, needs, strict=True) if need <= most + ROUNDING]
        way = facing(problem, items[0], layout.stance[items[0]]) if layout else ways[number % len(ways)]
        for item in items:
            stances = [stance for stance in problem.stances_of(item) if facing(problem, item, stance) == way]
            choices[item] = stances[0], stances[-1] + 1
    return choices


def _lengths_needed(problem: Problem, items: list[int], way: float) -> list[float]:
    """By each of a garment's pieces, when they face one way."""
    stances = problem.stances
    return [
        min(stances.low[s, 0] + stances.end[s] for s in problem.stances_of(item) if facing(problem, item, s) == way)
        for item in items
    ]
