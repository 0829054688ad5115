"""What lines a stripe or plaid up under a marker: its lines, and the match points with their letters."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.export.labels import Label
from marker_compact.export.notches import Polyline
from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.model.message import Length, Message, joined
from marker_compact.model.pattern import Bounds, Point, match_points
from marker_compact.model.repeat import Repeat
from marker_compact.model.rules import name_key

CLOSEST_LINES = 20.0
"""Millimetres at true size. Of a pinstripe every tenth line, or so, is enough to line it up by."""
ARM, RING, LETTER = 12.0, 3.0, 7.0


@dataclass(frozen=True)
class MatchMark:
    at: Point
    way: str
    name: str
    letter: str
    """It has neither if it lands on the repeat itself."""

    def strokes(self, scale: float = 1.0) -> list[Polyline]:
        """A ring, with a stroke along each stripe that it matches."""
        arms = [(0, ARM)] * (self.way != "across") + [(ARM, 0)] * (self.way != "along")
        ring = shapely.get_coordinates(shapely.Point(0, 0).buffer(RING, quad_segs=3))
        return [self.at + scale * line for line in (ring, *(np.outer((-1, 1), arm) for arm in arms))]

    @property
    def labels(self) -> list[Label]:
        return [Label(self.letter, (self.at[0] + RING, self.at[1] - RING), 0.0, LETTER)] * bool(self.letter)


def marks_on(laid: LaidPiece, lay: Lay) -> tuple[MatchMark, ...]:
    return tuple(
        MatchMark(point.points[0], point.kind, point.text, lay.match_letters.get(name_key(point.text), ""))
        for point in match_points(laid.markings)
    )


def lines_on(repeat: Repeat, bounds: Bounds, remnants: Iterable[shapely.Polygon], closest: float) -> list[Polyline]:
    lines = shapely.MultiLineString(repeat.lines(bounds, closest))
    cloth = list(remnants)
    parts = shapely.get_parts(lines)
    if cloth:
        parts = shapely.get_parts(shapely.intersection(parts, shapely.union_all(cloth)))
    return [shapely.get_coordinates(line) for line in parts if line.length]


def how_to_line_up(lay: Lay, top_edge: str = "its top edge") -> Message:
    """Empty on plain cloth. The first stripes are measured on this part of the marker."""
    repeat, (left, top, _, _) = Repeat.of(lay.marker.bolt), lay.bounds
    places = []
    for axis, (edge, words) in enumerate(((left, "its start"), (top, top_edge))):
        if pitch := repeat.pitches[axis]:
            first = round((repeat.start[axis] - edge) % pitch, 3) % pitch
            where = Message(Length(first), f" from {words}") if first else f"on {words}"
            places.append(Message("every ", Length(pitch), f" {'across' if axis else 'along'}, the first ", where))
    if not places:
        return Message()
    return Message("Line the middle of each main stripe up with the orange lines: ", joined("; ", places), ".")
