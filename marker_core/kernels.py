"""Compiling the engine: once for each installation, and never inside a time limit."""

import contextlib
from dataclasses import replace
from functools import cache
from pathlib import Path

from marker_core.cache import kernel_files, kernel_folder, remove_outdated_kernels

__all__ = ["compile_all", "compiled"]

_STAMP = "complete"
"""It lists the files that were there when all was compiled."""


def compiled() -> bool:
    """Whether the kernels are ready, so that the next operation starts at once."""
    if compile_all.cache_info().currsize > 0:
        return True
    if (folder := kernel_folder()) is None:
        return False
    try:
        listed = set((folder / _STAMP).read_bytes().split())
    except OSError:
        return False
    return bool(listed) and listed <= set(_listing(folder).split())


def _listing(folder: Path) -> bytes:
    return "\n".join(path.name for path in kernel_files(folder)).encode()


@cache
def compile_all() -> None:
    """Compile every kernel that is not in the cache, by laying a tiny marker."""
    if compiled():
        return
    import numpy as np
    from shapely import Polygon

    from marker_core.budget import Budget
    from marker_core.geometry.nfp import no_fit_polygon
    from marker_core.geometry.problem import Problem
    from marker_core.model import Bolt, Match, Piece
    from marker_core.search.anneal.cooling import Cooling
    from marker_core.search.anneal.replicas import Replica
    from marker_core.search.nest import Search
    from marker_core.search.start import first_strip
    from marker_core.search.untangle.corrections import deepen

    wedge = Piece("wedge", Polygon([(0, 0), (90, 0), (60, 20), (10, 70)]))
    no_fit_polygon(wedge.outline, wedge.outline)
    Search([wedge] * 3, Bolt(100, 1), Budget(), iterations=3, threads=1).run()
    strip = first_strip(Problem.of([wedge] * 3, Bolt(100, 1)), None, Budget())
    cooling = Cooling(strip)
    Replica(cooling, seed=1).advance(0.0)
    tied = replace(wedge, matches=(Match((0, 0), name="tip"),))
    Problem.of([tied] * 2, Bolt(100, 1, repeat_length=10)).phased()
    deepen(cooling.fields, cooling.stances, strip.best, np.array([[0, 1]], np.int64))
    if folder := kernel_folder():
        with contextlib.suppress(OSError):
            (folder / _STAMP).write_bytes(_listing(folder))
            remove_outdated_kernels()
