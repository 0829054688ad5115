"""The ends of bedfuls as flaws across the bolt, which the rest of the engine knows how to keep clear of."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import shapely
from shapely import Polygon
from shapely.affinity import translate

from marker_core.model import Bolt, Marker, Piece, Placement, Pose
from marker_core.sections import OVERHANG, sections_of

HAIR = 0.016
"""Millimetres. A piece across so thin a wall is at fault, and two that meet in its middle are not."""
THICK = 50.0
"""Millimetres, for a wall that is taken out afterwards. The search's coarse look-ups would miss a hair."""


def wall(start: float, end: float, bolt: Bolt) -> Polygon:
    return shapely.box(start, -THICK, end, bolt.width + THICK)


def hairs(places: Iterable[float], bolt: Bolt) -> tuple[Polygon, ...]:
    return tuple(wall(x - HAIR / 2, x + HAIR / 2, bolt) for x in places)


def endless(bolt: Bolt, flaws: Iterable[Polygon] = ()) -> Bolt:
    """With no bed and no end, and these for its only flaws."""
    return replace(bolt, bed=None, max_length=None, flaws=tuple(flaws))


def fences(marker: Marker) -> list[float]:
    """Where its bedfuls now part. The last may fill up, and one more may start."""
    bolt = marker.bolt
    if bolt.bed is None:
        return []
    sections, places = sections_of(marker.placements, bolt.bed), []
    lefts, _, rights, _ = shapely.bounds([placement.outline for placement in marker.placements]).T
    for section, following in pairwise(sections):
        reached = rights[rights <= section.end + OVERHANG].max(initial=section.start)
        onward = lefts[lefts >= section.end - OVERHANG].min(initial=following.end)
        latest = max((reached + onward) / 2, onward - bolt.gap / 2)
        places.append(min(latest, section.start + bolt.bed + bolt.gap / 2))
        if following.end - places[-1] > bolt.bed + bolt.gap:
            places.append(following.start - bolt.gap / 2)
    last = max(places[-1] + bolt.gap / 2, sections[-1].end - bolt.bed) if places else sections[-1].start
    return [*map(float, places), *(float(last + count * bolt.bed + bolt.gap / 2) for count in (1, 2))]


def on_remnants(remnants: Sequence[shapely.Geometry], bolt: Bolt) -> tuple[Polygon, ...]:
    """Walls that divide each remnant which is longer than the bed."""
    if bolt.bed is None:
        return ()
    shadows = shapely.union_all([wall(each.bounds[0], each.bounds[2], bolt) for each in remnants])
    places: list[float] = []
    for start, _, end, _ in shapely.bounds(shapely.get_parts(shadows)):
        places += [start + count * bolt.bed for count in range(1, math.ceil((end - start - HAIR) / bolt.bed))]
    return hairs(places, bolt)


def whole_repeats(distance: float, bolt: Bolt) -> float:
    """The least shift from this one on that keeps the print where it is."""
    repeat = bolt.repeat_length
    return repeat * math.ceil(distance / repeat - 1e-9) if repeat else distance


def shifted(pose: Pose, distance: float) -> Pose:
    return replace(pose, x=pose.x + distance)


class Window:
    """The cloth from `start` on, as a bolt of its own: with the flaws of one bedful, and a wall at `end` if given."""

    def __init__(self, bolt: Bolt, start: float, end: float | None = None, thick: float = THICK) -> None:
        assert bolt.bed is not None
        self.origin = -whole_repeats(-start, bolt)
        flaws = [flaw for flaw in bolt.flaws if flaw.bounds[2] > start and flaw.bounds[0] < start + 2 * bolt.bed]
        if start - self.origin > HAIR:
            flaws.append(wall(self.origin - THICK - bolt.gap, start - bolt.gap / 2, bolt))
        if end is not None:
            flaws.append(wall(end + bolt.gap / 2, end + bolt.gap / 2 + thick, bolt))
        self.bolt = endless(bolt, (translate(flaw, -self.origin) for flaw in flaws))

    def piece(self, piece: Piece) -> Piece:
        return replace(piece, pinned=shifted(piece.pinned, -self.origin)) if piece.pinned else piece

    def marker(self, placements: Iterable[Placement]) -> Marker:
        own = (Placement(self.piece(each.piece), shifted(each.pose, -self.origin)) for each in placements)
        return Marker(self.bolt, tuple(own))

    def on_bolt(self, pieces: Iterable[Piece], marker: Marker) -> list[Placement]:
        poses = (shifted(placement.pose, self.origin) for placement in marker.placements)
        return [Placement(piece, piece.pinned or pose) for piece, pose in zip(pieces, poses, strict=True)]
