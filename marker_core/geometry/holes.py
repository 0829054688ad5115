"""Where a piece would overlap the others least: a raster of the cloth, correlated with the piece's own by FFT.

It only suggests places. The LP then makes room there, or finds that it cannot.
"""

import math

import numpy as np
import shapely

from marker_core.arrays import Floats, Ints
from marker_core.geometry.lying import true_outline
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout

CELLS_ACROSS_PIECE = 12
MOST_CELLS = 250_000


class Holes:
    def __init__(self, problem: Problem, length: float) -> None:
        """`length` is about the longest marker that will be asked about."""
        self.problem = problem
        self.cell = max(problem.size / CELLS_ACROSS_PIECE, math.sqrt(length * problem.bolt.width / MOST_CELLS))
        self._masks: dict[tuple[int, int], Floats] = {}

    def overlaps(self, layout: Layout, others: Ints, stance: int, length: float) -> tuple[Floats, Floats]:
        """Allowed positions for a stance within `length`, and the share of the piece that the others cover at each."""
        stances, mask = self.problem.stances, self._mask(stance)
        low = stances.low[stance]
        high = np.array([max(low[0], length - stances.end[stance]), stances.high[stance, 1]])
        xs, ys = (self._steps(*limits) for limits in zip(low, high, stances.pitch[stance], strict=True))
        half = np.array(mask.shape) // 2
        # Sizes are rounded up to ones at which the transform is quick.
        shape = tuple(int(n) for n in 16 * np.ceil((high / self.cell + 2 * half + 2) / 16))
        cover = np.zeros(shape)
        for item in others:
            theirs = self._mask(layout.stance[item])
            x, y = np.round(layout.position[item] / self.cell).astype(int) + half - np.array(theirs.shape) // 2
            part = theirs[max(-x, 0) : max(shape[0] - x, 0), max(-y, 0) : max(shape[1] - y, 0)]
            x, y = max(x, 0), max(y, 0)
            cover[x : x + part.shape[0], y : y + part.shape[1]] += part
        shared = np.fft.irfft2(np.fft.rfft2(cover) * np.fft.rfft2(mask, shape).conj(), shape)
        at = np.ix_(*(np.round(values / self.cell).astype(int) for values in (xs, ys)))
        positions = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
        return positions, shared[at].ravel() / mask.sum()

    def _steps(self, low: float, high: float, pitch: float) -> Floats:
        if pitch > 0:
            return np.arange(low, high + pitch * 1e-6, pitch * math.ceil(self.cell / pitch / 2))
        return np.linspace(low, high, math.ceil((high - low) / self.cell) + 1)

    def _mask(self, stance: int) -> Floats:
        """The share of each cell that a stance covers, from four samples. The middle cell is at its position."""
        key = self.problem.stances.shape[stance], self.problem.stances.flip[stance]
        if key not in self._masks:
            outline = true_outline(self.problem, stance).simplify(self.cell / 10).buffer(self.problem.bolt.gap / 2, 2)
            halves = np.ceil(np.array(outline.bounds[2:]) / self.cell).astype(int)
            xs, ys = ((np.arange(4 * half + 2) - 2 * half - 0.5) * self.cell / 2 for half in halves)
            inside = shapely.contains_xy(outline, xs[:, None], ys)
            mask = inside.reshape(len(xs) // 2, 2, len(ys) // 2, 2).mean(axis=(1, 3))
            if not mask.any():
                mask[tuple(halves)] = outline.area / self.cell**2
            self._masks[key] = mask
        return self._masks[key]
