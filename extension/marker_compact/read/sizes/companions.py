"""Lines that lie along each other, as one edge does in each size of a graded pattern."""

from collections.abc import Sequence

import numpy as np
import shapely

from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import Figure

GRADE_MM = 30.0
"""An edge seldom moves farther from one size to the next."""
LEAST_OVERLAP = 0.45
"""The share of their joint bounds, each grown by a grade, that two companions both cover."""
LEAST_LENGTH_RATIO = 0.6


def is_stroke(figure: Figure) -> bool:
    """A line that might be part of an outline."""
    drawn = figure.kind == "line" and figure.pen.stroke is not None and not figure.lettered
    return drawn and figure.place.role in (None, "outline") and figure.place.clone is None


def companions(lines: Sequence[shapely.Geometry]) -> list[tuple[int, int]]:
    """Each pair of lines of about one length in about one place."""
    pairs = np.array(near_pairs(lines, lines, GRADE_MM), dtype=int).reshape(-1, 2)
    one, other = pairs[pairs[:, 0] < pairs[:, 1]].T
    if not len(one):
        return []
    bounds = shapely.bounds(lines) + GRADE_MM * np.array([-1, -1, 1, 1])
    areas = (bounds[:, 2:] - bounds[:, :2]).prod(axis=1)
    shared_sides = np.minimum(bounds[one, 2:], bounds[other, 2:]) - np.maximum(bounds[one, :2], bounds[other, :2])
    shared = shared_sides.clip(0).prod(axis=1)
    lengths = shapely.length(lines)
    in_one_place = shared > LEAST_OVERLAP * (areas[one] + areas[other] - shared)
    as_long = np.minimum(lengths[one], lengths[other]) > LEAST_LENGTH_RATIO * np.maximum(lengths[one], lengths[other])
    alike = in_one_place & as_long
    return list(zip(one[alike].tolist(), other[alike].tolist(), strict=True))


def give_size(figure: Figure, size: str | None) -> None:
    """The lines of one path share a place, and may be of different sizes."""
    figure.place = figure.place.copy()
    figure.place.size = size
