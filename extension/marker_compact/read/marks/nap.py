"""Which way a grain line with two heads points. On napped cloth, all the pieces of a garment must agree."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from marker_compact.model.pattern import Point
from marker_compact.read.labels import words
from marker_compact.read.marks.drawing import Drawing
from marker_compact.svg.transforms import Points

DOWN = np.array([0.4, 1.0])
"""Leaning to the right, so that level, upright and diagonal lines are all far from a tie."""
ALONG_THE_BOLT = DOWN[::-1]


def points_down(ends: tuple[Point, Point], drawing: Drawing) -> bool:
    """Whether a grain line runs down its piece or, if it is level, to the right."""
    way = np.subtract(ends[1], ends[0])
    if drawing.candidate.placed and drawing.candidate.unit is not None:
        return bool(way @ drawing.candidate.unit.place.matrix[:2, :2] @ ALONG_THE_BOLT >= 0)
    return bool(way @ _upright_axes(way, drawing) @ DOWN >= 0)


def mostly_down(arrows: Iterable[bool]) -> bool:
    """The way that two-headed lines point: as most of the one-headed ones do, and otherwise down."""
    votes = Counter(arrows)
    return votes[True] >= votes[False]


def _upright_axes(way: Points, drawing: Drawing) -> Points:
    """A piece stands as its producer drafted it, or as its label reads, or as the page does."""
    if drawing.source is not None:
        return drawing.source.place.matrix[:2, :2]
    names = (text for text in drawing.texts if not words.GRAIN.search(words.plain(text.text)))
    if (label := max(names, key=lambda text: (round(text.font_size, 1), len(text.text)), default=None)) is not None:
        run = label.points[1] - label.points[0]
        # A label that runs along the grain was turned to fit, and either way.
        if abs(run @ way) < 0.5 * np.hypot(*run) * np.hypot(*way):
            return label.place.matrix[:2, :2]
    return np.eye(2)
