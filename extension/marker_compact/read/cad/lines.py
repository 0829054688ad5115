"""Geometry that the readers of marker files share, and its limits."""

import math

import numpy as np
import shapely

from marker_compact.svg.transforms import Points
from marker_core import MarkerError

TOUCH = 0.3
"""Millimetres within which two lines meet. The coarsest files are in steps of 0.254 mm."""
MAX_CONTACTS = 5_000_000
"""Pairs of segments whose boxes meet. Finding where lines cross takes time for each."""
BATCH = 200
"""Shapes whose neighbours are looked up at once, so that a limit is seen before memory runs out."""


def is_closed(points: Points) -> bool:
    return len(points) > 3 and math.dist(points[0], points[-1]) <= TOUCH


def without_repeats(points: Points) -> Points:
    return points[np.append(True, np.diff(points, axis=0).any(axis=1))]


def segments_of(lines: list[Points]) -> Points:
    """As an array of n × 2 ends × 2 coordinates."""
    return np.concatenate([np.zeros((0, 2, 2)), *(np.stack([line[:-1], line[1:]], axis=1) for line in lines)])


def refuse_tangle(lines: list[Points]) -> None:
    segments = segments_of(lines)
    boxes = shapely.box(*(segments.min(axis=1) - TOUCH).T, *(segments.max(axis=1) + TOUCH).T)
    tree, contacts = shapely.STRtree(boxes), 0
    for first in range(0, len(boxes), BATCH):
        contacts += tree.query(boxes[first : first + BATCH]).shape[1]
        # A line that is drawn in tiny steps meets a few of its own neighbours, which costs little.
        if contacts > MAX_CONTACTS + 10 * first:
            raise MarkerError(
                f"The file has over {MAX_CONTACTS:,} pairs of lines that lie on each other, which is the limit. "
                "Export one marker to a file."
            )


def middle_of(points: Points) -> shapely.Point:
    """Half way along a stroke."""
    if len(points) == 1:
        return shapely.Point(points[0])
    return shapely.linestrings(points).interpolate(0.5, normalized=True)


def enclosed(ring: Points) -> list[shapely.Polygon]:
    """What a ring encloses, the largest part first. It has several parts if the ring crosses itself."""
    if len(ring) < 3:
        return []
    polygon = shapely.Polygon(ring)
    valid = polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    parts = [shapely.Polygon(part.exterior) for part in shapely.get_parts(valid) if part.area > 0]
    return sorted(parts, key=lambda part: -part.area)
