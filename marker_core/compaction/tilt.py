"""Tilt: every piece turns a little at once, within its allowance from its true grain.

No-fit polygons hold for one pair of angles only, so here the rows come from the outlines themselves: each corner
stays outside the edges that face it, with the turns linearised within a trust region. The result is then mended and
confirmed on the no-fit polygons of the new angles.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from marker_core.arrays import Bools, Floats
from marker_core.budget import Budget
from marker_core.compaction.common_line import CommonLine
from marker_core.compaction.compact import PULL, slide_until_stuck
from marker_core.compaction.lp import TOUCH, Compactor, Moves, Shorten, some_rows
from marker_core.compaction.tighten import take_up
from marker_core.geometry.bodies import Bodies
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.model import Marker, Orientation, Piece, Placement, Pose

TRUST = 0.02
"""How far a piece may move in one step, and how far its turn may carry a corner, as a share of the typical size."""
FINE_TRUST = 0.004
"""Narrower steps take out the error of the wide ones."""
NOTICEABLE = 5e-5
"""A tilt that takes less than this share off the length is not worth leaving the grain for."""
MOST_TURN = 1.0
"""The radians that a piece may turn in one step, for each such share: small pieces would otherwise spin."""
NO_TURN = 1e-7
"""Radians that are the solver's rounding."""
STEPS = 30
"""The most in one descent, as the linearised turns may go round in circles."""
GAIN = 0.01
"""A step that shortens the marker by less than this share of its trust region has gained nothing."""
TURN_PRICE = 1e-3
"""The length that is worth turning all pieces by a radian, in typical sizes. A piece that need not tilt does not."""


def may_tilt(piece: Piece) -> bool:
    return piece.tilt > 0 and piece.pinned is None and not piece.on_fold and not piece.matches


class Tilting:
    """A legal marker, which is replaced whenever tilting finds a shorter one."""

    def __init__(self, marker: Marker, budget: Budget, on_gain: Callable[[Marker], None]) -> None:
        began = time.monotonic()
        self.marker, self.on_gain = marker, on_gain
        self.compactor, self.problem, self.layout = take_up(marker)
        # Confirming takes up a marker too, and solves a few programmes; then it is verified.
        taking_up = time.monotonic() - began
        self.working, self._budget = budget.less(4 * taking_up), budget.less(taking_up)

    def descend_from(self, layout: Layout) -> bool:
        """Tilt a layout of the present problem until no small move and turn gains. True if that is the new marker."""
        if self.working.spent:
            return False
        tilt, to_beat = _Tilt(self.compactor, self.problem, layout), self.marker.length * (1 - NOTICEABLE)
        if tilt.descend(TRUST, self.working.share(0.8), to_beat) > to_beat:
            return False
        tilt.descend(FINE_TRUST, self.working)
        if self._budget.spent:
            return False
        compactor, problem, rough = take_up(tilt.marker())
        mended = slide_until_stuck(compactor, problem, rough, 0.01 * problem.size, self._budget, patience=1, pull=PULL)
        if mended is None or problem.length(mended) > to_beat:
            return False
        self.compactor, self.problem, self.layout, self.marker = compactor, problem, mended, problem.marker(mended)
        self.on_gain(self.marker)
        return True


class _Tilt:
    """A layout whose pieces have each turned by some radians about a pivot."""

    def __init__(self, compactor: Compactor, problem: Problem, layout: Layout) -> None:
        self.random = np.random.default_rng(0)
        self.compactor, self.problem, self.layout = compactor, problem, layout
        count, joined = len(layout.stance), self._joined()
        self.turn, self.limits, self.pivots = np.zeros(count), np.zeros((count, 2)), np.zeros((count, 2))
        for item, piece in enumerate(problem.pieces):
            way = problem.orientations[layout.stance[item]]
            if may_tilt(piece) and not joined[item]:
                # At 45° exactly, a piece would be as near to the next quarter turn as to its own.
                allowance, off = min(piece.tilt, 44.99), way.degrees_from(piece.nearest_orientation(way))
                self.limits[item] = np.radians([min(-allowance - off, 0), max(allowance - off, 0)])
            if piece.match is not None and problem.stances.pitch[layout.stance[item]].any():
                self.pivots[item] = way.matrix @ piece.match - problem.centres[layout.stance[item]]
        self.upright = np.diff(self.limits).ravel() == 0
        self.bodies = Bodies(problem, layout, self.pivots)

    def _joined(self) -> Bools:
        """The pieces that share a line, which a turn would break."""
        if not isinstance(self.compactor, CommonLine):
            return np.zeros(len(self.layout.stance), bool)
        return Compactor.regions(self.compactor, self.problem, self.layout, TOUCH).depth > TOUCH

    def descend(self, trust: float, budget: Budget, to_beat: float = math.inf) -> float:
        """Step until nothing is gained, or the gains show that `to_beat` will stand. Returns the length."""
        length, idle = math.inf, 0
        for _ in range(STEPS):
            if idle > 1 or budget.spent or (found := self._step(trust, budget)) is None:
                break
            change, length = abs(found - length), found
            idle = idle + 1 if change < GAIN * trust * self.problem.size else 0
            if length - 3 * change > to_beat:
                break
        return length

    def _step(self, trust: float, budget: Budget) -> float | None:
        """Solve one programme and take its step. Returns the length."""
        problem, layout, bodies = self.problem, self.layout, self.bodies
        reach, count = trust * problem.size, len(self.turn)
        bodies.place(layout.position + self.pivots, self.turn)
        moves = Moves(problem, layout, reach)
        Shorten(PULL).steer(moves)
        # The bolt's edges hold a turning piece by its corners, and no longer by its box.
        slides = ~self.upright[:, None] & (problem.stances.pitch[layout.stance] == 0)
        moves.low[moves.move[slides]], moves.high[moves.move[slides]] = -reach, reach
        most = np.minimum(reach / bodies.radii, MOST_TURN * trust)
        low, high = np.clip(self.limits - self.turn[:, None], -most[:, None], most[:, None]).T
        turn = moves.add_columns(count, np.sign(self.turn) * TURN_PRICE * problem.size / count, low, high)
        body = np.column_stack([moves.move, turn])

        pair, values, clearance = bodies.contacts(2.5 * reach, self.random)
        turning = ~self.upright[pair].all(axis=1)
        pair, values, clearance = pair[turning], values[turning], clearance[turning]
        moves.add_yielding_rows(body[pair].reshape(-1, 6), values, -clearance, np.sort(pair) @ (count, 1))
        if self.upright.sum() > 1:
            rows = self.compactor.regions(problem, layout, np.where(self.upright, reach, 0.0))
            moves.keep_apart(some_rows(rows, self.upright[rows.pair].all(axis=1)))
        top, bottom = problem.bolt.span
        for inward, level in (((1, 0), 0.0), ((0, 1), top), ((0, -1), -bottom)):
            items, values, height = bodies.near_line(np.array(inward, float), level + 2 * reach)
            held = ~self.upright[items]
            moves.add_yielding_rows(body[items[held]], values[held], level - height[held], items[held])
        moves.low[moves.length] = bodies.length - 2 * reach
        items, values, height = bodies.near_line(np.array([-1.0, 0.0]), 4 * reach - bodies.length)
        ends = np.column_stack([body[items], np.full(len(items), moves.length)])
        moves.add_rows(ends, np.column_stack([values, np.ones(len(items))]), -height)

        if (solution := moves.optimum(self.compactor.highs, budget)) is None:
            return None
        found: Floats = solution[0]
        self.layout, self.turn = Layout(layout.position + found[moves.move], layout.stance), self.turn + found[turn]
        return float(found[moves.length])

    def marker(self) -> Marker:
        marker, placements = self.problem.marker(self.layout), []
        for placement, pivot, turn in zip(
            marker.placements, self.layout.position + self.pivots, self.turn, strict=False
        ):
            if abs(turn) > NO_TURN:
                pose, degrees = placement.pose, math.degrees(turn)
                x, y = pivot + Orientation(degrees).matrix @ (np.array([pose.x, pose.y]) - pivot)
                way = replace(pose.orientation, angle=pose.orientation.angle + degrees)
                placement = Placement(placement.piece, Pose(x, y, way))
            placements.append(placement)
        return Marker(marker.bolt, tuple(placements))
