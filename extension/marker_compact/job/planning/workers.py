"""Where the markers of a table or a plan are searched for: on this machine's cores, unless a cluster is given."""

import threading
from dataclasses import dataclass
from typing import Protocol

from marker_compact.job.solve import Solver
from marker_compact.model.message import Refusal, Text, message_of
from marker_compact.model.order import Order
from marker_compact.model.report import MarkerReport
from marker_compact.settings.options import Options
from marker_core import MarkerError
from marker_core.budget import Budget


@dataclass(frozen=True)
class Search:
    """All that one marker is made from. It needs no file, and can be sent to another machine."""

    order: Order
    """Of one material."""
    options: Options

    def run(self, stop: threading.Event) -> MarkerReport:
        try:
            return Solver(self.order, self.options, stop=stop).verified(self.order.materials[0], self.options.time)
        except MarkerError as error:
            raise Refusal(message_of(error)) from None  # Not every kind of error can be sent back.


class Workers(Protocol):
    @property
    def cores(self) -> int:
        """That are at work now."""

    @property
    def warnings(self) -> list[Text]: ...

    def find(self, search: Search, budget: Budget) -> MarkerReport:
        """With as many cores as the search has threads. The budget is the whole job's."""


@dataclass(frozen=True)
class ThisMachine:
    threads: int | None
    stop: threading.Event

    @property
    def cores(self) -> int:
        from marker_core.search.threads import usable_cores  # It loads the engine.

        return usable_cores(self.threads)

    @property
    def warnings(self) -> list[Text]:
        return []

    def find(self, search: Search, budget: Budget) -> MarkerReport:
        return search.run(self.stop)
