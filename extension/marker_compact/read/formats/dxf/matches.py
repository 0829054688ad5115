"""A piece's match points, from its stripe references on layer 9 and its plaid references on layer 10.

A stripe runs along the grain, so its reference holds the piece across the bolt, and a plaid's holds it along. A text
on the same layer names the nearest reference. One with no name lands on the repeat itself.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.model import limits
from marker_compact.read.formats.shapes import Shape
from marker_compact.svg.transforms import Points

STRIPE, PLAID = "9", "10"
NAME_REACH_MM = 50.0
SAME_POINT_MM = 0.01
LEAST_CROSSING = 0.2
"""The sine of the angle between a stripe and a plaid reference, below which they are one line."""
NUMBERED = "Match {}"
"""A name that is only a number gets a word, as 0 and 1 would be taken for no and yes."""


class _Reference(NamedTuple):
    at: Points
    heading: Points | None
    """Of a line."""
    way: str
    name: str


def match_points(shapes: list[Shape], grain: Points) -> list[Shape]:
    grain = grain / (math.hypot(*grain) or 1)
    stripes, plaids = (list(_references(shapes, layer, grain)) for layer in (STRIPE, PLAID))
    points = []
    for stripe in stripes:
        plaid = next((each for each in plaids if _crossing(stripe, each) is not None), None)
        plaids = [each for each in plaids if each is not plaid]
        at = None if plaid is None else _crossing(stripe, plaid)
        points.append(_shape(stripe if at is None else stripe._replace(at=at, way="both")))
    return [*points, *map(_shape, plaids)]


def _references(shapes: list[Shape], layer: str, grain: Points) -> Iterator[_Reference]:
    """A point says where on its line the match is. Of the lines with no name, the first stands for all the others."""
    own = [shape for shape in shapes if shape.layer == layer]
    drawn = [shape for shape in own if shape.text is None and not shape.is_stroke]
    drawn = drawn or [shape for shape in own if shape.text is None]
    texts = [shape for shape in own if shape.text and shape.text.strip() and not shape.text.startswith("#")]
    limits.hold(
        max(len(drawn), len(texts)), limits.MATCH_POINTS, "match points in one piece", "Keep one for each seam."
    )
    names = _names(drawn, texts)
    unnamed = [at for at in range(len(drawn)) if at not in names]
    for at in sorted([*names, *unnamed[:1]]):
        start, end = drawn[at].points[[0, -1]]
        heading = (end - start) / math.dist(start, end) if math.dist(start, end) else None
        is_along_the_grain = layer == STRIPE if heading is None else abs(heading @ grain) > math.sqrt(0.5)
        yield _Reference((start + end) / 2, heading, "across" if is_along_the_grain else "along", names.get(at, ""))


def _names(drawn: list[Shape], texts: list[Shape]) -> dict[int, str]:
    marks, names = [shapely.multipoints(shape.points).convex_hull for shape in drawn], dict[int, str]()
    for text in texts if marks else ():
        gaps = shapely.distance(marks, shapely.Point(text.points[0]))
        gaps[list(names)] = math.inf
        if gaps.min() <= NAME_REACH_MM:
            name = str(text.text).strip()
            names[int(gaps.argmin())] = NUMBERED.format(name) if name.isdecimal() else name
    return names


def _crossing(stripe: _Reference, plaid: _Reference) -> Points | None:
    """Where two of one name are one point for both repeats."""
    if stripe.name != plaid.name or stripe.way == plaid.way:
        return None
    if stripe.heading is None or plaid.heading is None:
        return stripe.at if math.dist(stripe.at, plaid.at) <= SAME_POINT_MM else None
    if abs(np.linalg.det(headings := np.column_stack([stripe.heading, -plaid.heading]))) < LEAST_CROSSING:
        return None
    return stripe.at + stripe.heading * np.linalg.solve(headings, plaid.at - stripe.at)[0]


def _shape(reference: _Reference) -> Shape:
    stated = ("match", reference.name or "true"), ("match-way", reference.way)
    return Shape(STRIPE, reference.at[None], role="match", settings=stated)
