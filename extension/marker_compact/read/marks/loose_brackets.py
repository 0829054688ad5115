"""Fold brackets that CAD draws as three strokes: a bar, and an arrow from each of its ends to the edge."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.read.ink import Figure
from marker_compact.read.marks.arrows import Shaft, shaft_of
from marker_compact.read.marks.drawing import Drawing
from marker_compact.svg.transforms import Points

SHORTEST_LEG_MM = 4.0
JOINT_MM = 1.0
"""The strokes of a bracket end this near each other."""
SQUARE = 0.1
"""The cosine of the angle between a leg and its bar, at most."""
MOST_STROKES = 100
"""Of those near the edge, the longest. The rest are notches and stitches."""


@dataclass(frozen=True)
class Bracket:
    tips: tuple[Points, Points]
    figures: tuple[Figure, ...]


def loose_brackets(drawing: Drawing, depth: float) -> Iterator[Bracket]:
    """Those within `depth` of the piece's edge."""
    lines = [figure for figure in drawing.lines if figure.extent > SHORTEST_LEG_MM and not figure.place.role]
    near = np.flatnonzero(shapely.dwithin(drawing.rim, [figure.line for figure in lines], depth)) if lines else ()
    longest = sorted((lines[at] for at in near), key=lambda figure: -figure.extent)[:MOST_STROKES]
    shafts = [shaft for figure in longest if not figure.pen.dashed and (shaft := shaft_of(figure))]
    legs = [leg for shaft in shafts if shaft.length < depth for leg in (shaft, _reversed(shaft))]
    tails = np.reshape([leg.start for leg in legs], (-1, 2))
    for bar in shafts:
        joined = ([legs[at] for at in _near(tails, end)] for end in (bar.start, bar.end))
        first, second = (next((leg for leg in own if _is_a_leg(leg, bar, drawing)), None) for own in joined)
        if first and second and first.way @ second.way > 0:
            heads = (figure for leg in (first, second) for figure in leg.head(drawing.lines, True, 1.0))
            yield Bracket((first.end, second.end), (bar.figure, *heads))


def _reversed(shaft: Shaft) -> Shaft:
    return Shaft(shaft.figure, shaft.end, shaft.start)


def _near(points: Points, point: Points) -> list[int]:
    return np.flatnonzero(np.hypot(*(points - point).T) < JOINT_MM).tolist()


def _is_a_leg(leg: Shaft, bar: Shaft, drawing: Drawing) -> bool:
    is_square = abs(float(leg.way @ bar.way)) < SQUARE
    return is_square and leg.length < bar.length and bool(leg.head(drawing.lines, True, 1.0))
