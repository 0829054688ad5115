"""Remnants side by side as one bolt, so that the engine can move pieces from one to another."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace

import shapely
from shapely.affinity import translate

import marker_core
from marker_core import Bolt, Marker, Piece, Placement, Pose
from marker_core.budget import Budget
from marker_core.remnants.cloth import bolt_round
from marker_core.verify import TOLERANCE

WALL = 50.0
"""Millimetres of flaw between two remnants, beyond the gap."""
LEAST_SECONDS = 0.05

Layout = dict[int, dict[int, Pose]]
"""For each remnant, the pose of each piece on it, by their indices."""


class Row:
    def __init__(self, remnants: Mapping[int, shapely.Geometry], like: Bolt) -> None:
        self.shifts: dict[int, tuple[float, float]] = {}
        self.lying: dict[int, shapely.Geometry] = {}
        start = 0.0
        for index, remnant in remnants.items():
            left, top, _, _ = remnant.bounds
            shift = _by_repeats(start - left, like.repeat_length), _by_repeats(-top, like.repeat_width)
            self.shifts[index], self.lying[index] = shift, translate(remnant, *shift)
            start = self.lying[index].bounds[2] + like.gap + WALL
        self.end = start - like.gap - WALL
        self.bolt = replace(bolt_round(list(self.lying.values()), replace(like, flaws=())), max_length=None)

    def nested(
        self, pieces: Mapping[int, Piece], start: Layout, budget: Budget, until_all_fit: bool, **search: int | None
    ) -> Layout:
        """The pieces that the engine gets onto the remnants. Pinned ones lie as in `start`; all do, if it has all."""
        poses = {
            index: self._moved(pose, remnant, 1) for remnant, laid in start.items() for index, pose in laid.items()
        }
        own = [replace(piece, pinned=poses[index]) if piece.pinned else piece for index, piece in pieces.items()]
        first = None
        if poses.keys() >= pieces.keys():
            first = Marker(self.bolt, tuple(map(Placement, own, map(poses.__getitem__, pieces))))
        stop = _Stop(budget)

        def on_progress(marker: Marker) -> None:
            if marker.length <= self.end + TOLERANCE:
                stop.set()

        marker = marker_core.nest(
            own,
            self.bolt,
            start=first,
            time_limit=max(budget.left, LEAST_SECONDS),
            on_progress=on_progress if until_all_fit else None,
            stop=stop,
            iterations=search["iterations"],
            seed=search["seed"] or 0,
            threads=search["threads"],
        )
        layout: Layout = {remnant: {} for remnant in self.lying}
        for index, placement in zip(pieces, marker.placements, strict=True):
            middle = placement.outline.representative_point()
            home = next((remnant for remnant, shape in self.lying.items() if shape.contains(middle)), None)
            if home is not None and placement.outline.bounds[2] <= self.end + TOLERANCE:
                layout[home][index] = pieces[index].pinned or self._moved(placement.pose, home, -1)
        return layout

    def _moved(self, pose: Pose, remnant: int, way: int) -> Pose:
        x, y = self.shifts[remnant]
        return replace(pose, x=pose.x + way * x, y=pose.y + way * y)


class _Stop(threading.Event):
    """Set by us when all pieces fit, or by the user's stop."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self._users = budget.stop

    def is_set(self) -> bool:
        return super().is_set() or (self._users is not None and self._users.is_set())


def _by_repeats(shift: float, repeat: float | None) -> float:
    """The least shift from this one on that keeps the print where it is."""
    return repeat * math.ceil(shift / repeat) if repeat else shift
