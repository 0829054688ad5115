"""The places on a piece at which a match is made. All that are on its edge lie on its seam line."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Marking, PatternPiece, Point
from marker_compact.order.adjust.allowance import without_v_notches
from marker_compact.order.alter.edges import CORNER_DEGREES, STRAIGHT_MM, turns_of
from marker_compact.order.seams import BY_THE_FOLD_MM, SEAM_LINE_SHARE, notches_of, sewing_line, within_seam_lines

NOTICEABLE_MM = 0.02
"""A point that is no further outside the seam line is on it."""


def sewn_area(outline: Polygon, markings: Sequence[Marking]) -> Polygon:
    """Within the seam line, or else the outline. An unfolded piece has a seam line on each half, and they join up."""
    halves = [area for area in within_seam_lines(markings) if area.is_valid]
    if len(halves) > 1:
        joined = shapely.union_all(shapely.buffer(halves, BY_THE_FOLD_MM, join_style="mitre"))
        whole = joined.buffer(-BY_THE_FOLD_MM, join_style="mitre")
        is_larger = whole.area > 1.5 * max(half.area for half in halves)
        if isinstance(whole, Polygon) and is_larger and whole.area >= SEAM_LINE_SHARE * outline.area:
            return whole
    return sewing_line(outline, markings)


def on_the_seam_line(at: Point, outline: Polygon, markings: Sequence[Marking]) -> Point:
    """A point in the seam allowance stands for the nearest one that will show."""
    sewn = sewn_area(outline, markings)
    if sewn is outline or sewn.dwithin(shapely.Point(at), NOTICEABLE_MM):
        return at
    return nearest_spot([sewn.exterior], at, np.inf) or at


def spots_of(piece: PatternPiece) -> dict[str, shapely.Geometry]:
    """By their kinds, of which the earlier are the likelier to be meant."""
    rim = without_v_notches(sewn_area(piece.outline, piece.markings))[0].exterior
    knots = shapely.get_coordinates(rim.simplify(STRAIGHT_MM))
    corners = knots[:-1][turns_of(np.vstack([knots[-2], knots])) >= CORNER_DEGREES]
    return {
        "notch": shapely.MultiPoint([rim.interpolate(rim.project(notch)) for notch in notches_of(piece)]),
        "drill": shapely.MultiPoint([mark.points[0] for mark in piece.markings if mark.role == "drill"]),
        "corner": shapely.MultiPoint(corners),
        "seam": rim,
    }


def nearest_spot(kinds: Iterable[shapely.Geometry], at: Point, reach: float) -> Point | None:
    """Of the first kind that has one within reach."""
    for spots in kinds:
        if not spots.is_empty and (line := shapely.shortest_line(spots, shapely.Point(at))).length <= reach:
            return line.coords[0]
    return None
