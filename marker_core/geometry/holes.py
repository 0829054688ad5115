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
MOST_CELLS, MOST_CELLS_ACROSS_BOLT = 250_000, 160
"""However small the pieces are, the raster of the cloth or of a flaw has no more cells than these."""


class Holes:
    def __init__(self, problem: Problem, length: float) -> None:
        """`length` is about the longest marker that will be asked about."""
        self.problem = problem
        width = problem.bolt.width
        area = max([length * width, *(flaw.envelope.area for flaw in problem.bolt.flaws)])
        finest = max(math.sqrt(area / MOST_CELLS), width / MOST_CELLS_ACROSS_BOLT)
        self.cell = max(problem.size / CELLS_ACROSS_PIECE, finest)
        self._looks = (4 * problem.stances.shape + problem.stances.flip).tolist()
        self._masks: dict[int, Floats] = {}

    def overlaps(
        self, layout: Layout, others: Ints, stance: int, length: float, window: tuple[Floats, float] | None = None
    ) -> tuple[Floats, Floats]:
        """Allowed positions for a stance within `length`, and the share of the piece that the others cover at each.

        A `window` keeps to the positions within some distance of a point, or as near to it as they come.
        """
        stances, mask = self.problem.phased(layout).stances, self._mask(stance)
        low = stances.low[stance]
        high = np.array([max(low[0], length - stances.end[stance]), stances.high[stance, 1]])
        axes = [self._steps(*limits) for limits in zip(low, high, stances.pitch[stance], strict=True)]
        if window:
            distances = [np.abs(values - middle) for values, middle in zip(axes, window[0], strict=True)]
            axes = [values[far <= far.min() + window[1]] for values, far in zip(axes, distances, strict=True)]
        xs, ys = (np.round(values / self.cell).astype(int) for values in axes)
        # Sizes are rounded up to ones at which the transform is quick.
        shape = [
            -(-int(cells[-1] - cells[0] + size) // 16) * 16 for cells, size in zip((xs, ys), mask.shape, strict=True)
        ]
        cover = np.zeros(shape)
        middles = np.round(layout.position[others] / self.cell).astype(int) - (xs[0], ys[0]) + np.array(mask.shape) // 2
        for (x, y), other in zip(middles.tolist(), layout.stance[others].tolist(), strict=True):
            theirs = self._mask(other)
            x, y = x - theirs.shape[0] // 2, y - theirs.shape[1] // 2
            if -theirs.shape[0] < x < shape[0] and -theirs.shape[1] < y < shape[1]:
                part = theirs[max(-x, 0) : shape[0] - x, max(-y, 0) : shape[1] - y]
                x, y = max(x, 0), max(y, 0)
                cover[x : x + part.shape[0], y : y + part.shape[1]] += part
        shared = np.fft.irfft2(np.fft.rfft2(cover) * np.fft.rfft2(mask, shape).conj(), shape)
        positions = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)
        return positions, shared[np.ix_(xs - xs[0], ys - ys[0])].ravel() / mask.sum()

    def _steps(self, low: float, high: float, pitch: float) -> Floats:
        if pitch > 0:
            return np.arange(low, high + pitch * 1e-6, pitch * math.ceil(self.cell / pitch / 2))
        return np.linspace(low, high, math.ceil((high - low) / self.cell) + 1)

    def _mask(self, stance: int) -> Floats:
        """The share of each cell that a stance covers, from four samples. The middle cell is at its position."""
        key = self._looks[stance]
        if key not in self._masks:
            outline = true_outline(self.problem, stance).simplify(self.cell / 10).buffer(self.problem.bolt.gap / 2, 2)
            halves = np.ceil(np.array(outline.bounds[2:]) / self.cell).astype(int)
            xs, ys = ((np.arange(4 * half + 2) - 2 * half - 0.5) * self.cell / 2 for half in halves)
            shapely.prepare(outline)
            inside = shapely.contains_xy(outline, xs[:, None], ys)
            mask = inside.reshape(len(xs) // 2, 2, len(ys) // 2, 2).mean(axis=(1, 3))
            if not mask.any():
                mask[tuple(halves)] = outline.area / self.cell**2
            self._masks[key] = mask
        return self._masks[key]
