"""Whether two outlines are one shape."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import axes, carry, heading, inverse, shift

SAME_SHAPE = 0.002
"""The share of their area in which two copies may differ."""
STARTS_TRIED = 12


def congruent(a: Polygon, b: Polygon) -> bool:
    """Whether a turn and a shift, with no mirroring, lay one on the other."""
    return next(overlays(a, b), None) is not None


def overlays(a: Polygon, b: Polygon) -> Iterator[Matrix]:
    """Each turn and shift that lays `a` on `b`. A rectangle has two."""
    if abs(a.area - b.area) > SAME_SHAPE * a.area:
        return
    (x, y), (to_x, to_y) = a.centroid.coords[0], b.centroid.coords[0]
    # A round outline has no farthest corner, so the turns that keep the grain are always tried.
    on_grain = (axes((to_x, to_y), turn) @ shift(-x, -y) for turn in (0, 180))
    from_a = inverse(_corner_axes(a, 1)[0])
    target = shapely.make_valid(b)
    for overlay in chain(on_grain, (to_b @ from_a for to_b in _corner_axes(b, STARTS_TRIED))):
        if (shapely.make_valid(carry(overlay, a)) ^ target).area <= SAME_SHAPE * a.area:
            yield overlay


def _corner_axes(outline: Polygon, most: int) -> list[Matrix]:
    """From the outline's centroid, through each of its farthest corners in turn."""
    centre = outline.centroid.coords[0]
    corners = shapely.get_coordinates(outline.exterior.simplify(0.05))[:-1]
    reach = np.hypot(*(corners - centre).T)
    farthest = [index for index in np.argsort(-reach)[:most] if reach[index] > reach.max() - 0.5]
    return [axes(centre, heading(centre, corners[index])) for index in farthest]
