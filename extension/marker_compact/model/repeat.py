"""A stripe or plaid as it is drawn on the cloth, and the letters by which its matches are shown."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from string import ascii_uppercase

from marker_compact.model.pattern import Bounds, Segment
from marker_compact.model.rules import name_key
from marker_core import Bolt

MOST_LINES = 2000
"""Along one axis. Of a finer repeat every second is drawn, or every third."""


@dataclass(frozen=True)
class Repeat:
    """Each is along the bolt, and then across it."""

    pitches: tuple[float, float] = (0.0, 0.0)
    """0 is none."""
    start: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def of(cls, bolt: Bolt) -> "Repeat":
        return cls(bolt.repeats, bolt.repeat_start)

    def __bool__(self) -> bool:
        return any(self.pitches)

    def moved_across(self, distance: float) -> "Repeat":
        return replace(self, start=(self.start[0], self.start[1] + distance))

    def stripes(self, axis: int, low: float, high: float, closest: float = 0.0) -> list[float]:
        """The middle of each main stripe between two places. Some are left out if they lie closer than `closest`."""
        if not (pitch := self.pitches[axis]):
            return []
        step = pitch * max(1, math.ceil(max(closest, (high - low) / MOST_LINES) / pitch))
        first, last = ((end - self.start[axis]) / step for end in (low - 1e-6, high + 1e-6))
        return [self.start[axis] + step * count for count in range(math.ceil(first), math.floor(last) + 1)]

    def lines(self, bounds: Bounds, closest: float = 0.0) -> list[Segment]:
        left, top, right, bottom = bounds
        across = [((x, top), (x, bottom)) for x in self.stripes(0, left, right, closest)]
        return [*across, *(((left, y), (right, y)) for y in self.stripes(1, top, bottom, closest))]


def letters_of(names: Iterable[str]) -> dict[str, str]:
    """By `name_key`, in the order of the alphabet. A point with no name has no letter."""
    keys = sorted({name_key(name) for name in names} - {""})
    count = len(ascii_uppercase)
    return {key: ascii_uppercase[at % count] + (str(at // count) if at >= count else "") for at, key in enumerate(keys)}
