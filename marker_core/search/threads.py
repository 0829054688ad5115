"""Sharing a search among threads."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from marker_core.budget import Budget
from marker_core.search.strip import Strip

Work = Callable[[Strip, Budget, np.random.Generator], None]


def usable_cores(asked: int | None = None) -> int:
    """All that this process may use, or as many of them as are asked for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(asked or cores, cores)


@dataclass(frozen=True)
class Threads:
    count: int
    budget: Budget
    """Of the whole search."""
    random: np.random.Generator

    def in_turns(self, strips: Sequence[Strip], budget: Budget, work: Work) -> None:
        """Each strip gets a thread, for an equal share of the time."""

        def visit(number: int, random: np.random.Generator) -> None:
            if not budget.spent:
                turns_left = math.ceil(len(strips) / self.count) - number // self.count
                work(strips[number], budget.share(1 / turns_left), random)

        self.at_once([partial(visit, *numbered) for numbered in enumerate(self.random.spawn(len(strips)))])

    def at_once(self, tasks: Sequence[Callable[[], None]]) -> None:
        with ThreadPoolExecutor(self.count) as pool:
            try:
                for future in [pool.submit(task) for task in tasks]:
                    future.result()
            except BaseException:
                self.budget.halt()  # Ctrl-C must not wait for the other threads to use up their time
                raise
