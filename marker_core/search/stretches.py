"""A long marker is shortened a stretch at a time, so that the work grows with its length and no faster.

The pieces wholly within a stretch are free. Those across its start are held. Those across its end ride with the end,
and so does the rest of the marker: what a stretch saves, the marker saves.
"""

import math
from dataclasses import dataclass

import numpy as np

from marker_core.arrays import Bools, Ints
from marker_core.geometry.stances import Layout
from marker_core.search.strip import Strip

PIECES = 70
"""In a stretch. Fewer leave too little to choose from, and more make the LP slow."""
LONGEST_PIECES = 3.0
"""A stretch is at least so many times the longest piece, or few pieces would lie wholly within it."""


@dataclass(frozen=True)
class Stretch:
    strip: Strip
    """In its own coordinates, which begin at `start`."""
    items: Ints
    start: float
    length: float
    """Before the search."""
    beyond: Bools
    """Which items of the whole marker move with its end."""


def count(whole: Strip) -> int:
    """How many stretches the marker makes; 1 if the rest of it could not slide up behind a shortened one."""
    stances = whole.problem.stances
    if len(whole.movable) < len(whole.choices) or stances.pitch[:, 0].any():
        return 1
    longest = 2 * stances.end[whole.best.stance].max()
    return max(1, int(min(len(whole.choices) / PIECES, whole.length / (LONGEST_PIECES * longest))))


def split(whole: Strip, parts: int, shift: float) -> list[Stretch]:
    """Stretches that can be searched at once. The inner borders are moved by `shift` times a stretch's length."""
    problem, layout = whole.problem.phased(whole.best), whole.best
    half = problem.stances.end[layout.stance]
    left, right = layout.position[:, 0] - half, layout.position[:, 0] + half
    clearance = (
        2 * float((problem.shapes.coarse.half[problem.stances.shape[layout.stance], 0] - half).max())
        + 0.05 * problem.size
    )
    inner = (np.arange(1, parts) + shift) * whole.length / parts
    stretches = []
    for start, end in zip([0.0, *(inner + clearance)], [*inner, whole.length], strict=True):
        items = np.flatnonzero((right > start - clearance) & (left < end + clearance))
        # Rounding must not hold a piece that lies against either end of the marker.
        beyond = right > end + 1e-6
        rides = beyond[items]
        held = ~rides & (left[items] < start) & (start > 0)
        part = Layout(layout.position[items] - (start, 0), layout.stance[items])
        low, high, ends, riding = (getattr(problem.stances, name).copy() for name in ("low", "high", "end", "rides"))
        low[part.stance[held | rides]] = high[part.stance[held | rides]] = part.position[held | rides]
        low[part.stance[rides], 0], high[part.stance[rides], 0] = -math.inf, math.inf
        ends[part.stance[rides]], riding[part.stance[rides]] = end - start - part.position[rides, 0], True
        choices = np.where((held | rides)[:, None], 0, whole.choices[items])
        # What rides must not run into the stretch before this one.
        floor = float((end - left[items][rides]).max(initial=0)) + clearance
        own = problem.with_stances(low=low, high=high, end=ends, rides=riding)
        if (choices[:, 0] < choices[:, 1]).any():
            strip = Strip(own, part, choices, whole.bulk[items], floor)
            stretches.append(Stretch(strip, items, start, strip.length, beyond))
    return stretches


def join(layout: Layout, stretches: list[Stretch]) -> Layout:
    """The whole layout, with each stretch as its search left it."""
    joined = layout.copy()
    for stretch in stretches:
        free = stretch.strip.movable
        joined.position[stretch.items[free]] = stretch.strip.best.position[free] + (stretch.start, 0)
        joined.stance[stretch.items[free]] = stretch.strip.best.stance[free]
    for stretch in stretches:
        joined.position[stretch.beyond, 0] -= stretch.length - stretch.strip.length
    return joined
