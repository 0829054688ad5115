"""Arrows, whether their heads are markers, loose shapes, or part of the line."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marker_compact.read.ink import Figure, is_round
from marker_compact.svg.transforms import Points

LARGEST_HEAD_MM = 40.0
BARB_ANGLES = (math.radians(5), math.radians(65))
JOINT_MM = 0.3
PLAIN_SHAFT_MM = 30.0
"""A shorter line with one barb may be a letter."""


@dataclass(frozen=True)
class Shaft:
    figure: Figure
    start: Points
    end: Points

    @cached_property
    def length(self) -> float:
        return float(np.hypot(*(self.end - self.start)))

    @cached_property
    def way(self) -> Points:
        return (self.end - self.start) / self.length

    def head(self, figures: list[Figure], at_end: bool, share: float = 0.45) -> list[Figure]:
        """The figures that draw a head at one end: they reach to both sides alike, and taper to a tip on the line."""
        tip, way = (self.end, self.way) if at_end else (self.start, -self.way)
        reach = min(LARGEST_HEAD_MM, self.length * share)
        drawn, spots = [], []
        for figure in dict.fromkeys([self.figure, *figures]):
            left, top, right, bottom = figure.bounds
            own = figure is self.figure
            at_tip = figure.extent <= reach and left - 2 <= tip[0] <= right + 2 and top - 2 <= tip[1] <= bottom + 2
            if own or (at_tip and not is_round(figure)):
                local = (figure.points - tip) @ np.array([way, [-way[1], way[0]]]).T
                drawn.append(figure)
                spots.append(local[np.hypot(*local.T) <= reach] if own else local)
        along, across = np.vstack(spots).T
        width = min(across.max(), -across.min())
        if width < 0.4 or np.ptp(across) > 3 * width:
            return []
        barbs = along[np.abs(across) > 0.9 * width].max()
        # A dot or a diamond is as long behind its widest part as before it.
        blunt = (
            len(along) > 12
            and abs((along.max() - barbs) - (barbs - along.min())) < width
            and np.ptp(along) < 2.2 * width
        )
        return drawn if along.max() - barbs > 0.6 * width and not blunt else []

    def barb(self, figures: list[Figure], at_end: bool) -> list[Figure]:
        """The figure that draws half a head at one end: a stroke that slants back from the tip."""
        tip, back = (self.end, -self.way) if at_end else (self.start, self.way)
        reach = min(LARGEST_HEAD_MM, self.length / 4)
        strokes = [figure for figure in figures if len(figure.points) == 2 and figure.extent <= reach]
        for figure in (self.figure, *strokes) if self.length >= PLAIN_SHAFT_MM else ():
            for loose, joint in (figure.points[:2], figure.points[:-3:-1]):
                if math.dist(joint, tip) > JOINT_MM or not 2 * JOINT_MM < (length := math.dist(loose, tip)) <= reach:
                    continue
                if math.cos(BARB_ANGLES[1]) <= (loose - tip) @ back / length <= math.cos(BARB_ANGLES[0]):
                    return [figure]
        return []


def shaft_of(figure: Figure, bent: bool = False) -> Shaft | None:
    """The straight run of a line that has at most a head at each end. With `bent`, any line has one."""
    points = figure.points
    whole = Shaft(figure, points[0], points[-1])
    if whole.length > 0 and (len(points) == 2 or figure.line.length < 1.002 * whole.length):
        return whole
    at = int(np.hypot(*np.diff(points, axis=0).T).argmax())
    shaft = Shaft(figure, points[at], points[at + 1])
    if shaft.length == 0:
        return None
    from_ends = np.minimum(np.hypot(*(points - shaft.start).T), np.hypot(*(points - shaft.end).T))
    if from_ends.max() <= min(LARGEST_HEAD_MM, 0.45 * shaft.length):
        return _through_tips(shaft)
    return (whole if whole.length > shaft.length else shaft) if bent else None


def _through_tips(shaft: Shaft) -> Shaft:
    """An arrow drawn as one filled outline has its longest edge beside its axis."""
    normal = np.array([-shaft.way[1], shaft.way[0]])
    across = (shaft.figure.points - shaft.start) @ normal
    shift = normal * (across.max() + across.min()) / 2 if shaft.figure.closed else 0
    return Shaft(shaft.figure, shaft.start + shift, shaft.end + shift)
