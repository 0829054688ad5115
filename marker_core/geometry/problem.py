"""From pieces and their rules to the arrays that the kernels work on, and back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.errors import MarkerError, PieceTooWide, name_list
from marker_core.geometry.free_turns import squared_up, turns_freely
from marker_core.geometry.outlines import rings_of
from marker_core.geometry.phases import NOWHERE, Phases
from marker_core.geometry.shapes import SAME, Shapes
from marker_core.geometry.stances import Layout, Stances
from marker_core.matching import Hold, Matching, alike_ways
from marker_core.model import Bolt, Marker, Orientation, Piece, Placement, Pose

SQUEEZE = 0.008
"""Millimetres by which a piece may be wider than the bolt, as one drawn to fit exactly often is after rounding."""
ANGLE_NOISE = 0.005
"""Degrees by which a saved drawing may round an orientation."""
SAME_ANGLE = 1e-6
"""Degrees within which two orientations are one."""


@dataclass(frozen=True)
class Confined(Piece):
    """A piece that the search keeps between two places along the bolt. The verifier knows nothing of them."""

    between: tuple[float, float] = (0.0, math.inf)


@dataclass(frozen=True)
class Problem:
    pieces: tuple[Piece, ...]
    bolt: Bolt
    shapes: Shapes
    stances: Stances
    first: Ints
    """Item i has the stances from first[i] up to first[i + 1]."""
    orientations: tuple[Orientation, ...]
    centres: Floats
    """For each stance, the item's position less its pose's (x, y)."""
    phases: Phases

    @classmethod
    def of(cls, pieces: Sequence[Piece], bolt: Bolt, lying: Sequence[Orientation] | None = None) -> "Problem":
        """`lying` adds to each piece's stances the orientation that it has now, if that is within its tilt."""
        shapes = Shapes(bolt.gap, math.sqrt(sum(piece.outline.area for piece in pieces) / len(pieces)))
        flaws = [Piece("flaw", flaw, pinned=Pose()) for flaw in bolt.flaws]
        known: dict[tuple[int, Orientation], tuple[int, int, Floats, Floats]] = {}
        rows, first, (top, bottom), matching = [], [0], bolt.span, Matching.of(pieces, bolt)
        for index, item in enumerate([*pieces, *flaws]):
            is_piece, narrowest, points = index < len(pieces), math.inf, np.concatenate(rings_of(item.outline))
            for way in _ways(item, lying[index] if lying is not None and is_piece else None, bolt, bottom - top):
                if (key := (id(item.outline), way)) not in known or not is_piece:
                    known[key] = shapes.add(item.outline, points, way.matrix, is_piece)
                shape, flip, centre, half = known[key]
                narrowest = min(narrowest, 2 * half[1])
                if room := _room(item, way, centre, half, bolt, matching.holds[index] if is_piece else ()):
                    rows.append((shape, flip, *room, half[0] if is_piece else -math.inf, False, way, centre))
            if len(rows) == first[-1]:
                raise _misfit(index, item, narrowest, bolt)
            first.append(len(rows))
        *columns, ways, centres = zip(*rows, strict=True)
        kinds = (np.int64, np.int64, float, float, float, float, bool)
        stances = Stances(*(np.array(column, kind) for column, kind in zip(columns, kinds, strict=True)))
        problem = cls(
            tuple(pieces), bolt, shapes, stances, np.array(first, np.int64), ways, np.array(centres), Phases.none()
        )
        return replace(problem, phases=_phases_of(problem, matching)) if matching.groups else problem

    @classmethod
    def around(cls, marker: Marker) -> tuple["Problem", Layout]:
        """A marker's problem, and its layout with each piece put at the nearest place that its own rules allow."""
        problem = cls.of(marker.pieces, marker.bolt, [placement.pose.orientation for placement in marker.placements])
        stance = problem.first[:-1].copy()
        position = problem.stances.low[stance]
        for index, placement in enumerate(marker.placements):
            lying = placement.pose.orientation
            turns = [abs(lying.degrees_from(problem.orientations[s])) for s in problem.stances_of(index)]
            stance[index] += np.argmin(turns)
            position[index] = np.reshape(placement.outline.bounds, (2, 2)).mean(axis=0)
        return problem, problem.allowed(Layout(position, stance))

    @property
    def size(self) -> float:
        """The side of a square with the mean area of a piece. Distances in the engine are shares of it."""
        return self.shapes.size

    @property
    def repeat(self) -> float:
        """Along the bolt, where pieces are matched to it; or else 0."""
        return float(self.stances.pitch[:, 0].max())

    def stances_of(self, item: int) -> range:
        return range(self.first[item], self.first[item + 1])

    def phased(self, layout: Layout | None = None) -> "Problem":
        """With each group of matched pieces held to the phase that it has in a layout, or else to its usual one."""
        if not self.phases:
            return self
        return replace(self, stances=self.phases.confined(self.stances, layout)[0], phases=Phases.none())

    def allowed(self, layout: Layout) -> Layout:
        """Each item at the nearest position that is on the bolt, and on its fold or repeat."""
        if self.phases:
            phased = self.phased(layout)
            return phased.allowed(Layout(layout.position, phased._with_room(layout.stance)))
        low, high, pitch = (array[layout.stance] for array in self.stances[2:5])
        position = np.clip(layout.position, low, high)
        stepped = pitch > 0
        position[stepped] = low[stepped] + np.round((position - low)[stepped] / pitch[stepped]) * pitch[stepped]
        return Layout(position, layout.stance)

    def _with_room(self, stance: Ints) -> Ints:
        """Another of its item's in place of each that has no place on the bolt."""
        stance, starts = stance.copy(), self.stances.low[:, 0]
        for at in np.flatnonzero(starts[stance] >= NOWHERE):
            stance[at] = min(self.stances_of(self.item_of(stance[at])), key=starts.__getitem__)
        return stance

    def item_of(self, stance: int) -> int:
        return int(np.searchsorted(self.first, stance, "right")) - 1

    def length(self, layout: Layout) -> float:
        return float((layout.position[:, 0] + self.stances.end[layout.stance]).max())

    def marker(self, layout: Layout) -> Marker:
        origins = (layout.position - self.centres[layout.stance]).tolist()
        poses = (Pose(x, y, self.orientations[s]) for (x, y), s in zip(origins, layout.stance, strict=True))
        placed = (Placement(piece, piece.pinned or pose) for piece, pose in zip(self.pieces, poses, strict=False))
        return Marker(self.bolt, tuple(placed))

    def with_stances(self, **changes: np.ndarray) -> "Problem":
        return replace(self, stances=self.stances._replace(**changes))


def _phases_of(problem: Problem, matching: Matching) -> Phases:
    of = np.full((len(problem.orientations), 2), -1, np.int64)
    sign, origin = np.zeros(of.shape), np.zeros(of.shape)
    for number, group in enumerate(matching.groups):
        axis = group.axis
        for item in group.pieces:
            hold = matching.holds[item][axis]
            assert hold is not None
            for stance in problem.stances_of(item):
                way = problem.orientations[stance]
                of[stance, axis], sign[stance, axis] = number, hold.sign * way.sense(axis)
                origin[stance, axis] = problem.centres[stance, axis] + hold.origin(way, axis, problem.bolt)
    phases = Phases.among(matching.groups, of, sign, origin)
    items = np.repeat(np.arange(len(problem.first) - 1), np.diff(problem.first))
    for number in np.flatnonzero(phases.choose_usual(problem.stances, items)).tolist():
        names = name_list([problem.pieces[item].name for item in matching.groups[number].pieces])
        raise MarkerError(
            f"Wherever {names} match across the bolt, one of them leaves it. "
            "Let their match points count only along the bolt, or use a wider one."
        )
    return phases


def _ways(piece: Piece, lying: Orientation | None, bolt: Bolt, room: float) -> list[Orientation]:
    if piece.pinned is not None:
        return [piece.pinned.orientation]
    if piece.matches and any(bolt.repeats):
        return sorted(dict.fromkeys(alike_ways(piece, bolt)), key=lambda way: facing_of(piece, way))
    ways = list(dict.fromkeys(squared_up(piece, room) if turns_freely(piece) else piece.orientations))
    if lying is not None and not piece.on_fold:
        off = abs(lying.degrees_from(piece.nearest_orientation(lying)))
        is_new = all(abs(lying.degrees_from(way)) > SAME_ANGLE for way in ways)
        if is_new and off <= piece.tilt + ANGLE_NOISE:
            ways.append(lying)
    return sorted(ways, key=lambda way: facing_of(piece, way))


def facing_of(piece: Piece, way: Orientation) -> float:
    """The allowed turn that a way of lying belongs to. A piece's stances of one turn are adjacent."""
    return round(piece.nearest_orientation(way).angle, 6) % 360


def _room(
    piece: Piece, way: Orientation, centre: Floats, half: Floats, bolt: Bolt, holds: Sequence[Hold | None]
) -> tuple[Floats, ...] | None:
    """A stance's `low`, `high` and `pitch`; None if it has no place on the bolt."""
    pitch = np.zeros(2)
    if piece.pinned is not None:
        home = centre + np.array([piece.pinned.x, piece.pinned.y])
        return home, home, pitch
    top, bottom = bolt.span
    low, high = np.array([half[0], top + half[1]]), np.array([math.inf, bottom - half[1]])
    if isinstance(piece, Confined):
        low[0], high[0] = piece.between[0] + half[0], piece.between[1] - half[0]
    if piece.on_fold:
        on_far_fold = bolt.tubular and centre[1] < 0
        from_fold = -centre[1] if on_far_fold else centre[1]
        if not bolt.folded or way.angle % 180 != 0 or not half[1] - SQUEEZE <= from_fold <= high[1] + SQUEEZE:
            return None
        low[1] = high[1] = bolt.width - from_fold if on_far_fold else from_fold
    for axis, hold in enumerate(holds):
        if hold is not None:
            pitch[axis] = hold.pitch
        if hold is not None and hold.group is None:
            on_repeat = centre[axis] + hold.origin(way, axis, bolt)
            low[axis] = on_repeat + hold.pitch * np.ceil((low[axis] - SAME - on_repeat) / hold.pitch)
            high[axis] = on_repeat + hold.pitch * np.floor((high[axis] + SAME - on_repeat) / hold.pitch)
    if high[1] < low[1] - SQUEEZE:
        return None
    if high[1] < low[1]:
        low[1] = high[1] = (low[1] + high[1]) / 2
    return low, high, pitch


def _misfit(index: int, piece: Piece, across: float, bolt: Bolt) -> MarkerError:
    top, bottom = bolt.span
    room = bottom - (0 if piece.on_fold else top)
    if piece.on_fold and not bolt.folded:
        return MarkerError(f'"{piece.name}" is cut on the fold, and the cloth is open. Fold the cloth, or unfold it.')
    if across > room + SQUEEZE:
        return PieceTooWide(index, piece.name, across, room)
    if piece.on_fold and not (piece.matches and bolt.repeat_width):
        return MarkerError(
            f'"{piece.name}" cannot lie on the fold in any allowed orientation. '
            "Check that its fold line is an edge along the grain."
        )
    return MarkerError(
        f'"{piece.name}" leaves the bolt wherever its match point is on the repeat. '
        "Move the match point, or use a wider bolt."
    )
