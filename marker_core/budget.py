"""How long an operation may run."""

import math
import threading
import time
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf
    stop: threading.Event | None = None
    _halted: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def of(cls, seconds: float, stop: threading.Event | None = None) -> "Budget":
        return cls(time.monotonic() + seconds, stop)

    @classmethod
    def of_a_search(cls, seconds: float, iterations: int | None, stop: threading.Event | None) -> "Budget":
        """One that stops by count has no deadline."""
        return cls.of(seconds, stop) if iterations is None else cls(stop=stop)

    @property
    def left(self) -> float:
        """Seconds to go."""
        if self._halted.is_set() or (self.stop is not None and self.stop.is_set()):
            return 0.0
        return max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.left == 0

    def halt(self) -> None:
        """End this budget and all its shares, without touching the caller's `stop`."""
        self._halted.set()

    def share(self, fraction: float) -> "Budget":
        """A budget that ends when this fraction of the time left is used."""
        return replace(self, deadline=time.monotonic() + fraction * self.left)

    def less(self, seconds: float) -> "Budget":
        return replace(self, deadline=self.deadline - seconds)
