"""What the workbench is busy with. The working thread writes it, and the server's reads it."""

import threading
import time
from typing import Any

from marker_compact.model.order import MaterialOrder
from marker_compact.model.report import MarkerReport
from marker_core import Marker


class Activity:
    def __init__(self) -> None:
        self.stop = threading.Event()
        self.best: tuple[MarkerReport, ...] = ()
        """The best markers of the search so far."""
        self.revision = 0
        """Of the state that it began from. A page that has a later one knows it to be over."""
        self._doing: str | None = None
        self._share: float | None = None
        self._seconds: float | None = None
        self._started = 0.0
        self._stoppable = False
        self._lock = threading.Lock()

    def begin(self, doing: str, stoppable: bool = False, seconds: float | None = None) -> None:
        self.stop.clear()
        self._stoppable = stoppable
        self.say(doing, seconds=seconds)

    def end(self) -> None:
        self._doing, self.best = None, ()

    def say(self, doing: str, share: float | None = None, seconds: float | None = None) -> None:
        """With `seconds`, the share that is done follows the clock."""
        self._share, self._seconds, self._started = share, seconds, time.monotonic()
        self._doing = doing

    def step(self, doing: str) -> None:
        self._doing = doing

    def improve(self, order: MaterialOrder, marker: Marker) -> None:
        with self._lock:
            others = (each for each in self.best if each.material != order.material)
            self.best = (*others, MarkerReport(order, marker))

    def as_json(self) -> dict[str, Any] | None:
        revision, doing, share, seconds = self.revision, self._doing, self._share, self._seconds
        if doing is None:
            return None
        if seconds:
            share = min(1.0, (time.monotonic() - self._started) / seconds)
        if self.stop.is_set():
            doing = "Finishing"
        return {"doing": doing, "share": share and round(share, 2), "searching": self._stoppable, "revision": revision}
