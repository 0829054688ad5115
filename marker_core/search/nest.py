"""Nesting: a first legal marker, a search that shortens it, and a last compaction on the fine outlines."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from marker_core.budget import Budget
from marker_core.compaction.compact import compact_layout
from marker_core.compaction.lp import Compactor
from marker_core.geometry.problem import Problem
from marker_core.model import Bolt, Marker, Piece
from marker_core.search.first import first_layout


@dataclass
class Search:
    pieces: Sequence[Piece]
    bolt: Bolt
    budget: Budget
    _: KW_ONLY
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    on_progress: Callable[[Marker], None] | None = None

    def run(self, start: Marker | None = None) -> list[Marker]:
        """Candidates for the verifier, the best first."""
        problem = Problem.of(self.pieces, self.bolt)
        choices = np.column_stack([problem.first[:-1], problem.first[1:]])
        order = np.argsort([-piece.outline.area for piece in self.pieces])
        first = first_layout(problem.shapes.fine, problem.stances, choices, order, float(self.bolt.width))
        best = compact_layout(Compactor(problem.shapes.fine), problem, first, self.budget)
        return [problem.marker(layout) for layout in (best, first) if layout]
