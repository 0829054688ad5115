"""How far a search has come, by the clock or by count."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from marker_core.budget import Budget


@dataclass(frozen=True)
class Schedule:
    budget: Budget
    iterations: int | None = None
    span: tuple[float, float] = (0.0, 1.0)
    """The part of the whole search that this schedule covers."""

    def __iter__(self) -> Iterator[float]:
        """The share of the whole search that is done, before each attempt."""
        (start, end), seconds = self.span, self.budget.left
        for attempt in itertools.count() if self.iterations is None else range(self.iterations):
            if (left := self.budget.left) == 0:
                return
            done = 1 - left / seconds if self.iterations is None else attempt / self.iterations
            yield start + done * (end - start)
