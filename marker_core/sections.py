"""Sections: the stretches of a marker that no piece crosses, as a cutter's bed takes them or as the cloth is refolded.

Bedfuls are found from where the pieces lie, and are not stored, so they follow whatever moves a piece.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from marker_core.model import Folding, Marker, Placement

OVERHANG = 0.01
"""Millimetres by which a piece may pass a section's end: the rounding of a saved drawing."""
CROSSING = 1e6
"""What it costs to cross a piece, where one more section costs 1. A deep crossing costs up to twice that."""


@dataclass(frozen=True)
class Section:
    start: float
    end: float
    pieces: tuple[int, ...]
    """Indices into the placements: of those whose middles lie in it."""


@dataclass(frozen=True)
class FoldedSection(Section):
    folding: Folding


def folded_sections(marker: Marker) -> list[FoldedSection]:
    """One for each folding of refolded cloth, whether or not a piece lies in it. The last ends with the marker."""
    foldings = marker.bolt.foldings
    starts = [each.start for each in foldings]
    pieces: list[list[int]] = [[] for _ in foldings]
    for index, placement in enumerate(marker.placements if foldings else ()):
        left, _, right, _ = placement.outline.bounds
        pieces[max(bisect_right(starts, (left + right) / 2) - 1, 0)].append(index)
    ends = [*starts[1:], max([marker.length, *starts])]
    return [FoldedSection(x.start, end, tuple(own), x) for x, end, own in zip(foldings, ends, pieces, strict=False)]


def sections_of(placements: Sequence[Placement], bed: float | None) -> list[Section]:
    """The fewest that are no longer than the bed. Where that cannot be, they cross as few pieces as they can.

    Cloth comes off a roll, so a section ends with its last piece and the next starts there. Only bare cloth that the
    bed has no room for lies between two.
    """
    spans = np.array([placement.outline.bounds[::2] for placement in placements]).reshape(-1, 2)
    if bed is None or not placements:
        return [Section(0.0, float(spans.max(initial=0.0)), tuple(range(len(placements))))]
    # A pin cannot be moved, so any number of other pieces are crossed before one is.
    weights = np.array([len(placements) if each.piece.pinned else 1 for each in placements])
    ends = _ends(spans, weights, bed)
    homes = np.searchsorted(ends, spans.mean(axis=1))
    sections, reached = [], 0.0
    for home in np.unique(homes):
        own = np.flatnonzero(homes == home)
        end = float(min(ends[home], spans[own, 1].max()))
        sections.append(Section(min(max(reached, end - bed), end), end, tuple(own.tolist())))
        reached = end
    return sections


def _ends(spans: NDArray[np.float64], weights: NDArray[np.int64], bed: float) -> list[float]:
    """The cheapest path along the places where a piece starts or ends, in steps no longer than the bed."""
    places = np.unique(spans)
    costs, onward = np.zeros(len(places)), np.zeros(len(places), int)
    for at in reversed(range(len(places) - 1)):
        ahead = spans[:, 1] > places[at] + OVERHANG
        crossed = ahead & (spans[:, 0] < places[at] - OVERHANG)
        start = max(places[at], spans[ahead, 0].min(initial=math.inf))
        first, last = np.searchsorted(places, (start, start + bed + OVERHANG), side="right")
        first = min(first, len(places) - 1)
        within = costs[first : max(last, first + 1)]
        onward[at] = first + len(within) - 1 - within[::-1].argmin()
        overhangs = np.abs(spans[crossed] - places[at]).min(axis=1) / bed
        costs[at] = costs[onward[at]] + 1 + CROSSING * weights[crossed] @ (1 + np.minimum(overhangs, 1))
    ends, at = [], 0
    while at < len(places) - 1:
        at = onward[at]
        ends.append(float(places[at]))
    return ends
