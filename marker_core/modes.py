"""The public operations. Each returns a verified marker, whose placements keep the order of the pieces given."""

import threading
from collections.abc import Callable, Sequence

from marker_core.budget import Budget
from marker_core.compaction.compact import compact_layout
from marker_core.compaction.lp import Compactor
from marker_core.errors import MarkerError
from marker_core.geometry.problem import Problem
from marker_core.guard import require_feasible, verified
from marker_core.kernels import compile_all
from marker_core.model import Bolt, Marker, Piece
from marker_core.search.nest import Search

OnProgress = Callable[[Marker], None] | None


def _begin(pieces: Sequence[Piece], bolt: Bolt, time_limit: float, stop: threading.Event | None) -> Budget:
    require_feasible(pieces, bolt, time_limit)
    compile_all()
    return Budget.of(time_limit, stop)


def nest(
    pieces: Sequence[Piece],
    bolt: Bolt,
    *,
    start: Marker | None = None,
    time_limit: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: OnProgress = None,
    stop: threading.Event | None = None,
) -> Marker:
    """The shortest marker that a search finds, and never a longer one than a legal `start`.

    `iterations` stops by count in place of time; with one thread, the same seed then gives the same marker.
    """
    if start is not None:
        if start.pieces != tuple(pieces):
            raise MarkerError("The start marker must have the same pieces as the order, in the same order.")
        start = Marker(bolt, start.placements)
    budget = _begin(pieces, bolt, time_limit, stop)
    if iterations is not None:
        budget = Budget(stop=stop)
    search = Search(pieces, bolt, budget, iterations=iterations, seed=seed, threads=threads, on_progress=on_progress)
    return verified(start, *search.run(start))


def compact(
    marker: Marker, *, time_limit: float = 10.0, on_progress: OnProgress = None, stop: threading.Event | None = None
) -> Marker:
    """Slide all pieces at once until no small move shortens the marker. Small overlaps are mended on the way."""
    budget = _begin(marker.pieces, marker.bolt, time_limit, stop)
    problem, layout = Problem.around(marker)
    on_gain = (lambda better: on_progress(problem.marker(better))) if on_progress else None
    found = compact_layout(Compactor(problem.shapes.fine), problem, layout, budget, on_gain)
    return verified(problem.marker(found) if found else None, Marker(marker.bolt, marker.placements))
