"""Ink is counted as it is placed, and its pieces by their bounds alone, so that too much is refused quickly."""

from collections.abc import Iterator

import numpy as np
import shapely

from marker_compact.model import limits
from marker_compact.read.ink import Figure
from marker_compact.read.tolerances import MARK_MM

SPECK_MM = 5.0
BATCH = 500


class Tally:
    """Adds to a list of figures, within the limits."""

    def __init__(self, figures: list[Figure]) -> None:
        self.figures = figures
        self._vertices, self._next_count = 0, limits.PIECES + 1

    def add(self, figure: Figure) -> None:
        self._vertices += len(figure.points)
        limits.hold(self._vertices, limits.VERTICES, "points once curves are flattened", "Simplify its paths.")
        limits.hold(len(self.figures), limits.FIGURES, "lines and labels")
        if figure.place.clips and not _shows_through_its_clips(figure):
            return
        figure.order = len(self.figures)
        self.figures.append(figure)
        if len(self.figures) >= self._next_count:
            _refuse_too_many_pieces(self.figures)
            self._next_count += self._next_count // 4

    def take_back(self, first: int) -> None:
        """Forget the figures from `first` on."""
        self._vertices -= sum(len(figure.points) for figure in self.figures[first:])
        del self.figures[first:]

    def finish(self) -> None:
        _refuse_too_many_small_pieces(self.figures)


def _shows_through_its_clips(figure: Figure) -> bool:
    body = figure.line.convex_hull if figure.closed or figure.kind != "line" else figure.line
    return all(shapely.dwithin(clip.area, body, figure.font_size + 0.01) for clip in figure.place.clips)


def _refuse_too_many_pieces(figures: list[Figure]) -> None:
    """Of the figures drawn so far. Loose rings count if they hold no other, so seam lines and frames add nothing."""
    limits.hold_pieces(len({figure.place.unit for figure in figures if figure.closed} - {None}))
    bounds = np.unique([ring.bounds for ring in _loose_rings(figures) if ring.extent > MARK_MM], axis=0)
    if len(bounds) > limits.PIECES:
        limits.hold_pieces(len(bounds) - len({outer for outer, _ in _nested(bounds)}))


def _refuse_too_many_small_pieces(figures: list[Figure]) -> None:
    """Of a whole drawing: only then is it known that a small ring lies on no piece."""
    # An open line may be part of an outline round them.
    if len(figures) <= limits.PIECES or not all(figure.closed or figure.kind == "text" for figure in figures):
        return
    rings = (ring for ring in _loose_rings(figures) if ring.extent > (SPECK_MM if ring.pen.stroke else MARK_MM))
    if len(bounds := np.unique([ring.bounds for ring in rings], axis=0)) > limits.PIECES:
        limits.hold_pieces(len(bounds) - len({inner for _, inner in _nested(bounds)}))


def _loose_rings(figures: list[Figure]) -> Iterator[Figure]:
    loose = (figure for figure in figures if figure.place.unit is None and figure.place.role in (None, "outline"))
    return (figure for figure in loose if figure.closed and not figure.lettered)


def _nested(bounds: np.ndarray) -> Iterator[list[int]]:
    """Each box that holds another, with that other."""
    boxes = shapely.box(*bounds.T)
    tree, contacts = shapely.STRtree(boxes), 0
    for at in range(0, len(boxes), BATCH):
        pairs = tree.query(boxes[at : at + BATCH]).T + np.array([at, 0])
        limits.hold_contacts(contacts := contacts + len(pairs))
        outer, inner = pairs.T
        holds = ((bounds[inner] - bounds[outer]) * (1, 1, -1, -1) >= 0).all(axis=1) & (inner != outer)
        yield from pairs[holds].tolist()
