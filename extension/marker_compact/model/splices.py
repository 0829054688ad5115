"""Splices: where a ply may end and the next roll overlap it, with every piece whole on one of the two."""

from bisect import bisect
from itertools import accumulate
from typing import NamedTuple

from marker_core import Marker

APART = 750.0
"""Millimetres between the middles of two. What lies past the last splice that a roll reaches is waste."""
LONGEST_OVERLAP = 1500.0
"""Beyond this it is no cheaper than going back to the splice before."""


class Splice(NamedTuple):
    """Along the bolt. Both lengths of cloth must cover all of it."""

    start: float
    end: float

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def splices_of(marker: Marker) -> tuple[Splice, ...]:
    """The shortest overlaps that are far enough apart, along the bolt. Refolded cloth is not spread from a roll."""
    if marker.bolt.foldings or not marker.placements:
        return ()
    spans = sorted(placement.outline.bounds[::2] for placement in marker.placements)
    reached = accumulate((right for _, right in spans), max)
    # The new cloth starts with some piece, and the old must hold all that start before that one.
    possible = [Splice(left, max(left, end)) for (left, _), end in zip(spans[1:], reached, strict=False)]
    middles = [0.0, marker.length]
    chosen: list[Splice] = []
    for splice in sorted(possible, key=lambda splice: splice.end - splice.start):
        place = bisect(middles, splice.middle, hi=len(middles) - 1)
        has_room = min(splice.middle - middles[place - 1], middles[place] - splice.middle) >= APART
        saves_cloth = splice.start > spans[0][0] and splice.end < marker.length
        is_clear = all(splice.start > other.end or splice.end < other.start for other in chosen)
        if has_room and saves_cloth and is_clear and splice.end - splice.start <= LONGEST_OVERLAP:
            middles.insert(place, splice.middle)
            chosen.append(splice)
    return tuple(sorted(chosen))
