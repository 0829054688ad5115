"""Remnants, hides and sheets as a bolt: a rectangle round them all, in which all that is not cloth is a flaw."""

from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import Polygon

from marker_core import Bolt, MarkerError

SLIVER = 1e-3
"""Square millimetres. A smaller flaw is rounding."""


def usable(remnant: Polygon, margin: float) -> shapely.Geometry:
    """Less the margin along its outer edge."""
    if not margin:
        return remnant
    return Polygon(remnant.exterior).buffer(-margin, join_style="mitre") & remnant


def bolt_round(remnants: Sequence[shapely.Geometry], like: Bolt) -> Bolt:
    """It keeps the blade, the print and the flaws of `like`. The remnants are their `usable` parts, at x, y ≥ 0."""
    if all(remnant.is_empty for remnant in remnants):
        raise MarkerError("The margin leaves nothing of the remnants. Give a smaller one.")
    _, _, length, width = shapely.total_bounds(remnants)
    outside = shapely.box(0, 0, length, width) - shapely.union_all(remnants)
    flaws = (*polygons_of(outside), *like.flaws)
    return replace(like, width=float(width), max_length=float(length), margin=0.0, flaws=flaws)


def polygons_of(geometry: shapely.Geometry) -> list[Polygon]:
    return [part for part in shapely.get_parts(geometry) if isinstance(part, Polygon) and part.area > SLIVER]
