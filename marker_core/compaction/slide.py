"""Move one piece along a straight line as far as it goes, without lengthening the marker."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from marker_core.arrays import Floats
from marker_core.budget import Budget
from marker_core.compaction.compact import descend
from marker_core.compaction.lp import Moves
from marker_core.compaction.separate import StayNear
from marker_core.compaction.tighten import take_up
from marker_core.geometry.contacts import GRAZE
from marker_core.geometry.lying import crossings, edges_of
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.matching import Matching
from marker_core.model import Marker, Placement
from marker_core.verify import TOLERANCE, check

TRAVEL_PRICE = 0.5
"""The length that a millimetre of travel is worth: less than 1, and more than moving all the others."""
LENGTH_PRICE = 20.0
"""What a millimetre more of marker costs in a push: so much that no travel pays for it."""
REACHES = (0.3, 0.03)


def slide_alone(marker: Marker, index: int, direction: Floats) -> Marker:
    """A legal marker with one piece moved until it meets another, a flaw or an edge. It works on the true outlines."""
    bolt, outline = marker.bolt, marker.placements[index].outline
    room = _room(marker, index, direction, marker.length)
    path = shapely.union(outline, shapely.transform(outline, lambda points: points + room * direction)).convex_hull
    others = [p.outline for k, p in enumerate(marker.placements) if k != index and p.outline.dwithin(path, bolt.gap)]
    moving = edges_of(outline)

    def travel_to(obstacle: shapely.Geometry, gap: float) -> float:
        # The grazing test lets a piece slide along what it touches. Where it then stops, it backs off to the full gap.
        grazed, met = (_first_crossing(obstacle, clear, moving, direction) for clear in (gap - TOLERANCE * 0.9, gap))
        return min(room, met if grazed - met < 20 * TOLERANCE else grazed)

    touching = min([room, *(travel_to(obstacle, 0.0) for obstacle in (*others, *bolt.flaws))])
    stops = [min(travel_to(other, bolt.gap), touching) for other in others]
    # With common lines, the piece may go on through a gap to an edge that it can share.
    stops = sorted({touching, *stops}, reverse=True) if bolt.common_line else [min([touching, *stops])]
    for stop in stops:
        travel = _whole_steps(marker, index, direction, stop)
        for short in (0.0, 2 * TOLERANCE):
            if travel - short > GRAZE and not check(moved := _moved(marker, index, (travel - short) * direction)):
                return moved
    return marker


def slide_pushing(marker: Marker, index: int, direction: Floats, budget: Budget) -> Marker:
    """A legal marker with one piece moved as far as the others, moving least, can make way for it."""
    alone = slide_alone(marker, index, direction)
    compactor, problem, layout = take_up(alone)
    problem = problem.phased(layout)
    pitch = problem.stances.pitch.copy()
    pitch[layout.stance[index]] = 0
    problem = problem.with_stances(pitch=pitch)

    def pushed(limit: float) -> tuple[Layout, float]:
        goal, best = _Push(layout.position, marker.length, index, direction, limit), layout
        for share in REACHES:
            best = descend(compactor, problem, best, share * problem.size, budget, goal, patience=2)[0] or best
        return best, goal.travel(best)

    found, travel = pushed(_room(alone, index, direction, marker.length))
    # The LP keeps half a gap from a flaw, so a piece that lay nearer than that may have been sent backward.
    if travel <= TOLERANCE:
        return alone
    if (whole := _whole_steps(alone, index, direction, travel)) < travel:
        found, travel = pushed(whole)
    result = problem.marker(found)
    return result if travel > TOLERANCE and result.length <= marker.length + GRAZE and not check(result) else alone


@dataclass(frozen=True)
class _Push(StayNear):
    item: int
    direction: Floats
    limit: float

    def travel(self, layout: Layout) -> float:
        return float((layout.position - self.home)[self.item] @ self.direction)

    def steer(self, moves: Moves) -> None:
        super().steer(moves)
        moves.cost[moves.length] = LENGTH_PRICE
        own, across = moves.move[self.item], self.direction[::-1] * (1, -1)
        moves.cost[own] = -TRAVEL_PRICE * self.direction
        left = max(self.limit - self.travel(moves.layout), 0.0)
        moves.add_rows(
            np.array([own, own]), np.array([across, self.direction]), np.array([0, -np.inf]), np.array([0, left])
        )

    def score(self, problem: Problem, layout: Layout) -> float:
        longer = max(problem.length(layout) - self.length, 0)
        return super().score(problem, layout) + (LENGTH_PRICE - 1) * longer - TRAVEL_PRICE * self.travel(layout)

    def noticeable(self, score: float) -> float:
        return 1e-3


def _room(marker: Marker, index: int, direction: Floats, length: float) -> float:
    """How far the piece can travel before it leaves the used cloth, or its fold."""
    placement, (top, bottom) = marker.placements[index], marker.bolt.span
    low, high = np.reshape(placement.outline.bounds, (2, 2))
    if placement.piece.on_fold and direction[1] != 0:
        return 0.0
    ahead = np.where(direction > 0, (length, bottom) - high, low - (0, top))
    return max(0.0, min(space / abs(rate) for space, rate in zip(ahead, direction, strict=True) if rate != 0))


def _whole_steps(marker: Marker, index: int, direction: Floats, travel: float) -> float:
    """The longest travel up to this one that leaves a matched piece on the repeat."""
    holds = Matching.of(marker.pieces, marker.bolt).holds[index]
    steps = [hold.pitch / abs(rate) for hold, rate in zip(holds, direction, strict=True) if hold and rate != 0]
    if not steps:
        return travel
    travels = max(steps) * np.arange((travel + GRAZE) // max(steps) + 1)
    return max(t for t in travels.tolist() if abs(math.remainder(t, min(steps))) <= GRAZE)


def _first_crossing(obstacle: shapely.Geometry, clear: float, moving: Floats, direction: Floats) -> float:
    chord = 2 * math.acos(1 - min(1.0, 0.0005 / abs(clear))) if clear else math.pi / 2
    spans = crossings(edges_of(obstacle.buffer(clear, quad_segs=math.ceil(math.pi / 2 / chord))), moving, direction)
    return max(0.0, float(spans[spans[:, 1] > -GRAZE, 0].min(initial=math.inf)))


def _moved(marker: Marker, index: int, shift: Floats) -> Marker:
    placements = list(marker.placements)
    piece, pose = placements[index].piece, placements[index].pose
    placements[index] = Placement(piece, replace(pose, x=pose.x + float(shift[0]), y=pose.y + float(shift[1])))
    return Marker(marker.bolt, tuple(placements))
